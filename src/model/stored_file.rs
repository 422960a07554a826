//! The files that a report is made from: the study's own, and the lab's logo, templates, fonts and layouts.

use serde::{Deserialize, Serialize};

use crate::base::digest::Sha256;

/// What a file is to a report.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FileRole {
    /// A file of the study. The others are the lab's, as they were when the report was made.
    Input,
    Logo,
    Template,
    Font,
    Layout,
}

/// A file by its path and its hash, as a revision lists it.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StoredFile {
    pub role: FileRole,
    pub path: String,
    /// `None` where the file could not be copied.
    pub sha256: Option<Sha256>,
    pub size: u64,
}
