//! The types that the stages hand to one another: the settings, a study as it was read, its test method, and its results.

pub mod methods;
pub mod results;
pub mod settings;
pub mod stored_file;
pub mod study;
