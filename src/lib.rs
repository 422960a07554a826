//! Wear, friction and gear calculations for tribology labs, from the files that labs write.
//!
//! Most people want the `wearlab` command, which adds the database, the watcher and the audit. This library analyses
//! one study and gives its results as JSON and as a PDF.
//!
//! ```
//! let analysis = wearlab::check("sample-data/ptfe-on-steel")?;
//! assert_eq!(analysis.status(), wearlab::Status::Ok);
//! for finding in analysis.findings() {
//!     println!("{finding}");
//! }
//! let results: serde_json::Value = serde_json::from_str(&analysis.to_json()?)?;
//! assert_eq!(results["specimens"][0]["mass_loss_mg"], 5.0);
//! assert!(analysis.to_pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The work is done in the calling process, without the limits on time and memory that the command sets.

#![warn(missing_docs)]

mod analysis;
mod base;
mod cli;
mod formulas;
mod input;
mod model;
mod pipeline;
mod records;
mod report;

use std::path::Path;

pub use crate::base::error::Error;
use crate::base::error::{Failure, refused};
pub use crate::base::finding::{PublicFinding as Finding, Severity, Status};
use crate::model::results::Results;
use crate::model::settings::Config;
use crate::pipeline::lab::{Lab, LabLayouts};
use crate::pipeline::task::Computed;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The results of one study.
pub struct Analysis {
    lab: Lab,
    photos: Vec<report::PreparedPhoto>,
    results: Results,
    findings: Vec<Finding>,
}

/// Analyses a study folder, or one file, with the default settings.
///
/// # Errors
/// Only if `path` cannot be listed. What is wrong inside it is among the [findings](Analysis::findings).
pub fn check(path: impl AsRef<Path>) -> Result<Analysis, Error> {
    Ok(Analysis::new(path.as_ref(), &Config::default(), &LabLayouts::default())?)
}

/// As [`check`], with the settings of a `wearlab.toml`.
///
/// # Errors
/// If `path` cannot be listed, or the settings cannot be read.
pub fn check_with(path: impl AsRef<Path>, settings: impl AsRef<Path>) -> Result<Analysis, Error> {
    let config = Config::load(Some(settings.as_ref()))?;
    Ok(Analysis::new(path.as_ref(), &config, &LabLayouts::load(&config)?)?)
}

impl Analysis {
    fn new(path: &Path, config: &Config, layouts: &LabLayouts) -> Result<Analysis, Failure> {
        let lab = Lab::load(config)?;
        let task = pipeline::check::task(path, lab.settings.clone(), layouts)?;
        let Computed { results, photos, .. } = task.analyse(&mut |_stage| {});
        let findings = results.findings.iter().cloned().map(Finding::from).collect();
        Ok(Analysis { lab, photos, results, findings })
    }

    /// The state of the study, from its worst finding.
    pub fn status(&self) -> Status {
        self.results.status
    }

    /// What a person should know about the study, errors first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The document that `wearlab check --json` prints.
    ///
    /// # Errors
    /// None are known.
    pub fn to_json(&self) -> Result<String, Error> {
        Ok(serde_json::to_string(&self.results).map_err(Failure::from)?)
    }

    /// A draft report, dated now. It has no revision number, since nothing is stored.
    ///
    /// # Errors
    /// If one of the lab's own templates fails.
    pub fn to_pdf(&self) -> Result<Vec<u8>, Error> {
        Ok(pipeline::check::draft(&self.results, &self.photos, &self.lab).map_err(|error| refused!("{error}"))?)
    }
}

impl std::fmt::Debug for Analysis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Analysis")
            .field("study", &self.results.study)
            .field("status", &self.status())
            .finish_non_exhaustive()
    }
}

/// The entry point of the `wearlab` binary. It starts copies of the running program, so no other may call it.
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
