//! The instruments of `config/instruments.toml`, whose logs need more than the vocabulary.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::cells::ClassifiedRow;
use super::lexicon::Aliases;
use super::pairs::{Pair, pairs_in};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Instrument {
    pub name: String,
    signature: Vec<String>,
    #[serde(default)]
    pub columns: BTreeMap<String, String>,
    #[serde(default)]
    labels: BTreeMap<String, String>,
    #[serde(default)]
    sections: Vec<Section>,
}

/// Labels that mean something else under one title of a preamble.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    title: String,
    /// A text that one of its lines must hold.
    with: Option<String>,
    labels: BTreeMap<String, String>,
}

impl Instrument {
    /// The pairs in the rows above one of its logs. It writes no tables there.
    pub fn pairs_in(&self, rows: &[ClassifiedRow], aliases: &Aliases) -> Vec<Pair> {
        let is_title =
            |row: &ClassifiedRow| matches!(&row.cells[..], [only] if !only.cell.shown().contains([':', '=']));
        let mut pairs = Vec::new();
        for lines in rows.chunk_by(|_, next| !is_title(next)) {
            let has = |text: &str| lines.iter().flat_map(|row| &row.cells).any(|it| it.cell.shown().contains(text));
            let mut aliases = aliases.clone();
            aliases.add(&self.labels);
            for section in &self.sections {
                if lines[0].cells[0].cell.text() == Some(&section.title) && section.with.as_deref().is_none_or(has) {
                    aliases.add(&section.labels);
                }
            }
            pairs.extend(lines.iter().flat_map(|row| pairs_in(&row.reclassified(&aliases), &aliases)));
        }
        pairs
    }
}

static INSTRUMENTS: LazyLock<Vec<Instrument>> = LazyLock::new(|| {
    let mut file: BTreeMap<String, Vec<Instrument>> = toml::from_str(include_str!("../../../config/instruments.toml"))
        .expect("the built-in instrument list is valid");
    file.remove("instrument").unwrap_or_default()
});

/// The instrument whose signature is in a log's preamble and header.
pub fn identify<'a>(rows: impl Iterator<Item = &'a ClassifiedRow>) -> Option<&'static Instrument> {
    let texts: Vec<&str> = rows.flat_map(|row| &row.cells).filter_map(|placed| placed.cell.text()).collect();
    let signed =
        |instrument: &&Instrument| instrument.signature.iter().all(|sign| texts.iter().any(|text| text.contains(sign)));
    INSTRUMENTS.iter().find(signed)
}
