//! Names and units: from the text of a header or a label to what it can mean.

mod aliases;
mod conditions;
mod heading;
mod names;

pub use self::aliases::Aliases;
pub use self::conditions::{condition_field, says_room_temperature, take_conditions};
pub use self::heading::{Heading, Mismatch, name_words, split_brackets};
pub use self::names::{Meaning, Strength, may_name, part_named, stage_named};
