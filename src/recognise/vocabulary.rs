//! The fields that the vocabulary's names stand for, with the lab's own names added.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use crate::finding::named;
use crate::study::Field;
use crate::text::folded;
pub use crate::vocabulary::{Marker, VOCABULARY};

/// A field that a name can stand for, and the name's place in that field's list.
#[derive(Debug, Clone, Copy)]
pub struct Named {
    pub field: Field,
    pub rank: usize,
}

static NAMES: LazyLock<HashMap<String, Vec<Named>>> = LazyLock::new(|| {
    let mut names: HashMap<String, Vec<Named>> = HashMap::new();
    let mut counts: HashMap<Field, usize> = HashMap::new();
    for name in VOCABULARY.names() {
        let field: Field = named(&name.quantity).expect("the built-in vocabulary names only fields");
        let rank = counts.entry(field).or_default();
        let meanings = names.entry(key(&VOCABULARY.words(&name.text))).or_default();
        meanings.push(Named { field, rank: *rank });
        meanings.sort_by_key(|named| named.field);
        *rank += 1;
    }
    names
});

fn key(words: &[String]) -> String {
    let mut sorted: Vec<&str> = words.iter().map(String::as_str).collect();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.join(" ")
}

pub fn fields(words: &[String]) -> &'static [Named] {
    NAMES.get(&key(words)).map_or(&[], Vec::as_slice)
}

/// Names that take precedence over the vocabulary, each with the built-in name that it stands for.
#[derive(Debug, Clone, Default)]
pub struct Aliases(HashMap<String, String>);

impl Aliases {
    /// The meaning that leaves a column out.
    pub const IGNORE: &str = "ignore";

    /// The lab's `[names]`.
    pub fn of_lab(names: &BTreeMap<String, Vec<String>>) -> Aliases {
        let mut aliases = Aliases::default();
        aliases.add(names.iter().flat_map(|(meaning, names)| names.iter().map(move |name| (name, meaning))));
        aliases
    }

    pub fn add<'a>(&mut self, pairs: impl IntoIterator<Item = (&'a String, &'a String)>) {
        self.0.extend(pairs.into_iter().map(|(name, meaning)| (Self::key(name), meaning.clone())));
    }

    fn key(name: &str) -> String {
        folded(name).chars().filter(|&c| c.is_alphanumeric() || c == '#').collect()
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        if self.0.is_empty() { None } else { self.0.get(&Self::key(name)).map(String::as_str) }
    }

    /// The meaning given to a column by its position, as `#1` for the first.
    pub fn at(&self, column: u32) -> Option<&str> {
        self.get(&format!("#{}", column + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wording::Language;

    #[test]
    fn every_field_has_a_name_a_label_and_a_unit_that_parses() {
        let named: std::collections::HashSet<Field> = NAMES.values().flatten().map(|named| named.field).collect();
        let labels = Language::default().wording().table("field");
        for &field in Field::ALL {
            assert!(named.contains(&field), "{field:?}");
            assert!(labels.contains_key(crate::finding::name_of(field).as_str()), "{field:?}");
            assert!(field.measure().is_none() || field.parse_unit(field.unit()).is_some(), "{field:?}");
        }
    }
}
