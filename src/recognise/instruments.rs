//! The instruments of `config/instruments.toml`, whose logs need more than the vocabulary.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::cells::ClassifiedRow;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Instrument {
    pub name: String,
    signature: Vec<String>,
    #[serde(default)]
    pub columns: BTreeMap<String, String>,
    #[serde(default)]
    pub labels: BTreeMap<String, String>,
}

static INSTRUMENTS: LazyLock<Vec<Instrument>> = LazyLock::new(|| {
    let mut file: BTreeMap<String, Vec<Instrument>> =
        toml::from_str(include_str!("../../config/instruments.toml")).expect("the built-in instrument list is valid");
    file.remove("instrument").unwrap_or_default()
});

/// The instrument whose signature is in a log's preamble and header.
pub fn identify<'a>(rows: impl Iterator<Item = &'a ClassifiedRow>) -> Option<&'static Instrument> {
    let texts: Vec<&str> = rows.flat_map(|row| &row.cells).filter_map(|placed| placed.cell.text()).collect();
    let signed =
        |instrument: &&Instrument| instrument.signature.iter().all(|sign| texts.iter().any(|text| text.contains(sign)));
    INSTRUMENTS.iter().find(signed)
}
