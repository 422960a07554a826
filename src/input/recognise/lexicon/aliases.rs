//! The lab's and the study's own names for columns.

use std::collections::{BTreeMap, HashMap};

use crate::base::text::folded;
use crate::model::settings::layout::AUTO;

/// Names that take precedence over the vocabulary, each with the meaning that the settings give it.
#[derive(Debug, Clone, Default)]
pub struct Aliases {
    /// By the name as written, which alone tells `Wear` from `Wear (%)`.
    exact: HashMap<String, String>,
    /// By the name's letters and digits.
    loose: HashMap<String, String>,
}

fn loose_key(name: &str) -> String {
    folded(name).chars().filter(|&c| c.is_alphanumeric() || c == '#' || c == '%').collect()
}

impl Aliases {
    /// The meaning that leaves a column out.
    pub const IGNORE: &str = "ignore";

    /// The lab's `[names]`.
    pub fn of_lab(names: &BTreeMap<String, Vec<String>>) -> Aliases {
        let mut aliases = Aliases::default();
        for (meaning, names) in names {
            aliases.add(names.iter().map(|name| (name, meaning)));
        }
        aliases
    }

    /// Adds names with their meanings. They replace any that are there.
    pub fn add<'a>(&mut self, pairs: impl IntoIterator<Item = (&'a String, &'a String)>) {
        let mut added = Aliases::default();
        for (name, meaning) in pairs.into_iter().filter(|(_, meaning)| *meaning != AUTO) {
            added.exact.insert(name.clone(), meaning.clone());
            added.loose.insert(loose_key(name), meaning.clone());
        }
        self.exact.retain(|name, _| !added.loose.contains_key(&loose_key(name)));
        self.exact.extend(added.exact);
        self.loose.extend(added.loose);
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        if self.loose.is_empty() {
            return None;
        }
        self.exact.get(name).or_else(|| self.loose.get(&loose_key(name))).map(String::as_str)
    }

    /// The meaning given to a column by its position, as `#1` for the first.
    pub fn at(&self, column: u32) -> Option<&str> {
        self.get(&format!("#{}", column + 1))
    }
}
