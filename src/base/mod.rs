//! What all the other folders build on: units, numbers, text, words, findings and the operating system.

pub mod cause;
pub mod digest;
pub mod error;
pub mod finding;
pub mod grouping;
pub mod maths;
pub mod origin;
pub mod platform;
pub mod text;
pub mod units;
pub mod variant;
pub mod vocabulary;
pub mod wording;
