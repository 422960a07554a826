//! The spellings of `config/units.toml`.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::dimension::{Dimension, Unit};

/// A line of the file is a size, followed by the spellings of a unit of that size.
#[derive(Deserialize)]
#[serde(untagged)]
enum Item {
    Size(f64),
    Spelling(String),
}

#[derive(Deserialize)]
struct UnitsFile {
    per: Vec<String>,
    prefixed: Vec<String>,
    prefixes: BTreeMap<char, f64>,
    units: BTreeMap<Dimension, Vec<Vec<Item>>>,
}

pub struct Spellings {
    /// The words that stand for a slash.
    pub per: Vec<String>,
    /// The symbols that take a prefix.
    prefixed: Vec<String>,
    prefixes: BTreeMap<char, f64>,
    units: HashMap<String, Vec<Unit>>,
}

pub static SPELLINGS: LazyLock<Spellings> = LazyLock::new(|| {
    let file: UnitsFile =
        toml::from_str(include_str!("../../../config/units.toml")).expect("the built-in unit table is valid");

    let mut units: HashMap<String, Vec<Unit>> = HashMap::new();
    for (dimension, lines) in file.units {
        let mut size = 1.0;
        for item in lines.into_iter().flatten() {
            match item {
                Item::Size(next) => size = next,
                Item::Spelling(text) => units.entry(key(&text)).or_default().push(Unit { dimension, size }),
            }
        }
    }
    Spellings { per: file.per, prefixed: file.prefixed, prefixes: file.prefixes, units }
});

/// A spelling without what makes no difference to it: case, spaces, dots and brackets.
fn key(text: &str) -> String {
    let mut key = String::new();
    for c in text.replace('º', "°").nfkd().flat_map(char::to_lowercase) {
        match c {
            'μ' => key.push('u'),
            '−' => key.push('-'),
            '_' | '⁄' => key.push('/'),
            _ if c.is_whitespace() || ".·⋅*^()[]".contains(c) || is_combining_mark(c) => {}
            _ => key.push(c),
        }
    }
    key
}

impl Spellings {
    /// The units that are listed under this spelling.
    pub fn listed(&self, text: &str) -> &[Unit] {
        let key = key(text);

        // Vickers hardness is often followed by its test load, as in HV0.3.
        let is_test_load = |c: char| c.is_ascii_digit() || c == ',';
        let key = if key.starts_with("hv") { key.trim_end_matches(is_test_load) } else { &key };
        self.units.get(key).map_or(&[], Vec::as_slice)
    }

    /// The unit that a prefix and a symbol make, such as `cN`. Case matters here, as between milli and mega.
    pub fn with_prefix(&self, word: &str) -> Option<Unit> {
        let mut letters = word.chars();
        let factor = self.prefixes.get(&letters.next()?)?;
        let symbol = letters.as_str();
        if !self.prefixed.iter().any(|known| known == symbol) {
            return None;
        }
        let unit = self.listed(symbol).first()?;
        Some(Unit { size: unit.size * factor, ..*unit })
    }
}
