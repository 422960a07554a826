//! What the texts in published tables stand for.

use std::collections::HashMap;

use super::Field;

/// A condition, as a publication names it.
#[derive(Debug, Clone)]
pub struct PrintedName {
    /// Without its unit and its letter.
    pub words: Vec<String>,
    /// The known quantity of that name, if any.
    pub field: Option<Field>,
}

/// What a row of a published analysis of variance is about.
#[derive(Debug, Clone)]
pub enum PrintedTerm {
    Total,
    Residual,
    /// One condition, or the product of several. A square has its condition twice.
    Product(Vec<PrintedName>),
}

/// Both are by the text as it was written.
#[derive(Debug, Clone, Default)]
pub struct Glossary {
    /// 10 for "10 N".
    pub numbers: HashMap<String, f64>,
    pub terms: HashMap<String, PrintedTerm>,
}
