//! What the later stages are told about a block.

use crate::input::recognise::lexicon::ParsedHeader;
use crate::model::study::{Caption, ColumnInterpretation, Field, Part, Record};

/// What holds for one block.
#[derive(Debug, Clone, Default)]
pub struct Scope {
    /// The values of its pairs, and of those that it inherits.
    pub shared: Record,
    /// The conditions that its titles or its sheet's name state in passing.
    pub implied: Record,
    /// How its own pairs were understood.
    pub labels: Vec<ColumnInterpretation>,
    /// What a column named just "Mass" holds.
    pub stage: Option<Field>,
    pub part: Option<Part>,
    /// The unit of measurements that have none of their own.
    pub unit: Option<String>,
    /// The result that its title names.
    pub result: Option<ParsedHeader>,
    pub captions: Vec<Caption>,
    /// The specimen that its title may name.
    pub title_id: Option<String>,
    /// Means that are stated below its table.
    pub means: Record,
}
