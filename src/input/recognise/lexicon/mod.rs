//! Names and units: from the text of a header or a label to what it can mean.

mod aliases;
mod conditions;
mod names;
mod parsed;

pub use self::aliases::Aliases;
pub use self::conditions::{condition_field, says_room_temperature, take_conditions};
pub use self::names::{Meaning, Strength, may_name, part_named, stage_named};
pub use self::parsed::{NoMeaning, ParsedHeader, name_words, split_brackets};
