//! Knows wearlab's own exports again. Read as data, they would count every specimen twice.

use std::io::Read;
use std::path::Path;

use crate::input::formats::Row;

/// How the header of each table of results begins. A test holds these against what is exported.
const SIGNATURES: [&[&str]; 12] = [
    &["id", "body", "group", "material", "counterface", "lubricant", "load_n"],
    &["id", "source", "location", "specimen", "samples"],
    &["run", "step", "samples", "sliding_samples"],
    &["source", "location", "name", "specimen", "points"],
    &["response", "body"],
    &["set", "model", "reference", "unit"],
    &["set", "model", "case", "gear"],
    &["id", "case", "archard_1_um_per_h"],
    &["id", "case", "tangential_load_n"],
    &["material", "helix_angle_deg", "max_power_kw", "highest_case_kw"],
    &["quantity", "meaning", "subject"],
    &["code", "severity", "source"],
];

/// Whether the first row of a sheet is the header of an exported table.
pub fn heads_export(row: &Row) -> bool {
    let names: Vec<&str> = row.cells.iter().filter_map(|(_, cell)| cell.text()).collect();
    // `export` puts two columns in front, which the tables attached to a report do not have.
    let table = names.strip_prefix(&["study", "revision"]).unwrap_or(&names);
    row.number == 1 && SIGNATURES.iter().any(|signature| table.starts_with(signature))
}

/// Whether a file holds the results as JSON, of one study or of several.
pub fn is_result_document(path: &Path) -> bool {
    let mut head = Vec::new();
    if std::fs::File::open(path).and_then(|file| file.take(2048).read_to_end(&mut head)).is_err() {
        return false;
    }
    let text: String = crate::base::text::decode(&head).split_whitespace().collect();
    text.trim_start_matches(['\u{feff}', '[']).starts_with("{\"study\":")
        && [",\"revision\":", ",\"status\":", ",\"language\":"].iter().all(|key| text.contains(key))
}
