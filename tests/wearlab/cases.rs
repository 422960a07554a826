//! Runs the cases in `tests/cases`: each is a study beside the checks that its result must pass.
//!
//! `docs/architecture.md` describes `expected.json`. `WEARLAB_CASE=titled cargo test cases` runs only the cases whose
//! names hold that text.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value};
use wearlab::Status;

use crate::lab::{check, project};

/// The content of an `expected.json`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Expected {
    /// What the case is there to show.
    why: String,
    /// The status of each of its studies.
    status: Status,
    checks: Vec<Check>,
}

/// One demand on the result document.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Check {
    /// The list whose rows are looked at. Without it, the document is the one row.
    #[serde(rename = "in")]
    list: Option<String>,
    /// The values that pick the rows.
    #[serde(rename = "where", default)]
    filter: Map<String, Value>,
    /// The values that each picked row must have.
    #[serde(default)]
    is: Map<String, Value>,
    count: Option<usize>,
    at_least: Option<usize>,
    /// A text that one of the picked rows must hold.
    says: Option<String>,
    /// A regular expression that no text of the picked rows may match.
    never: Option<String>,
    /// How far a number may be off, as a share of the expected one.
    tolerance: Option<f64>,
}

const USUAL_TOLERANCE: f64 = 1e-6;

/// Whether a value is the wanted one. A list stands for any one of its items.
fn is_same(got: &Value, want: &Value, tolerance: f64) -> bool {
    match (got, want) {
        (_, Value::Array(choices)) => choices.iter().any(|choice| is_same(got, choice, tolerance)),
        (Value::Object(got), Value::Object(want)) => {
            got.len() == want.len()
                && want.iter().all(|(key, want)| got.get(key).is_some_and(|got| is_same(got, want, tolerance)))
        }
        _ => match got.as_f64().zip(want.as_f64()) {
            Some((got, 0.0)) => got.abs() <= 1e-9,
            Some((got, want)) => (got - want).abs() <= tolerance * want.abs(),
            None => got == want,
        },
    }
}

/// A row's value under a key, or under a JSON pointer such as `/wear_curve/0/mass_loss_mg`.
fn value_of<'a>(row: &'a Value, key: &str) -> &'a Value {
    if key.starts_with('/') { row.pointer(key).unwrap_or(&Value::Null) } else { &row[key] }
}

fn texts_of(rows: &[&Value]) -> String {
    let values = rows.iter().filter_map(|row| row.as_object()).flat_map(Map::values);
    values.filter_map(Value::as_str).collect::<Vec<_>>().join("\n").replace('\u{a0}', " ")
}

impl Check {
    fn rows<'a>(&self, result: &'a Value) -> Result<Vec<&'a Value>, String> {
        let Some(list) = &self.list else { return Ok(vec![result]) };
        let rows = result[list].as_array().ok_or("there is no such list")?;
        let is_picked =
            |row: &&Value| self.filter.iter().all(|(key, want)| is_same(value_of(row, key), want, USUAL_TOLERANCE));
        Ok(rows.iter().filter(is_picked).collect())
    }

    fn run(&self, result: &Value) -> Result<(), String> {
        let rows = self.rows(result)?;
        let texts = texts_of(&rows);
        if let Some(found) = self.never.as_ref().and_then(|pattern| regex::Regex::new(pattern).unwrap().find(&texts)) {
            return Err(format!("holds {:?}", found.as_str()));
        }
        if let Some(text) = self.says.as_ref().filter(|text| !texts.contains(*text)) {
            return Err(format!("does not say {text:?}"));
        }
        if let Some(least) = self.at_least.filter(|&least| rows.len() < least) {
            return Err(format!("{} rows, not {least}", rows.len()));
        }

        // Unless the check says how many rows it is about, it is about one.
        let is_about_any =
            self.is.is_empty() && (self.never.is_some() || self.says.is_some()) || self.at_least.is_some();
        let count = self.count.unwrap_or(if is_about_any { rows.len() } else { 1 });
        if rows.len() != count {
            return Err(format!("{} rows, not {count}", rows.len()));
        }
        for row in rows {
            for (key, want) in &self.is {
                let got = value_of(row, key);
                if !is_same(got, want, self.tolerance.unwrap_or(USUAL_TOLERANCE)) {
                    return Err(format!("{key} is {got}, not {want}"));
                }
            }
        }
        Ok(())
    }
}

fn folders_in(folder: &Path) -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    folders.retain(|path| path.is_dir());
    folders.sort();
    folders
}

/// What is wrong with one case. It has one study, or in `formats` the same study in several files.
fn faults_of(case: &Path) -> Vec<String> {
    let text = fs::read_to_string(case.join("expected.json")).unwrap();
    let expected: Expected = serde_json::from_str(&text).unwrap_or_else(|error| panic!("{case:?}: {error}"));
    assert!(!expected.checks.is_empty(), "{case:?} checks nothing");

    let studies = match fs::read_dir(case.join("formats")) {
        Ok(files) => files.map(|entry| entry.unwrap().path()).collect(),
        Err(_) => vec![case.join("study")],
    };
    studies.iter().filter_map(|study| fault_of(study, &expected)).collect()
}

fn fault_of(study: &Path, expected: &Expected) -> Option<String> {
    let result = check(study);

    let mut lines = Vec::new();
    let status = Status::deserialize(&result["status"]).unwrap();
    if status != expected.status {
        lines.push(format!("  the status is {status:?}, not {:?}", expected.status));
    }
    for check in &expected.checks {
        if let Err(fault) = check.run(&result) {
            let list = check.list.as_deref().unwrap_or("the document");
            lines.push(format!("  {list} {}: {fault}", Value::from(check.filter.clone())));
        }
    }
    if lines.is_empty() {
        return None;
    }

    for finding in result["findings"].as_array().unwrap() {
        lines.push(format!("    found {} at {}: {}", finding["code"], finding["location"], finding["message"]));
    }
    Some(format!("{}: {}\n{}", study.display(), expected.why, lines.join("\n")))
}

#[test]
fn every_case_gives_what_is_expected() {
    let wanted = std::env::var("WEARLAB_CASE").unwrap_or_default();
    let mut cases: Vec<PathBuf> = folders_in(&project("tests/cases")).iter().flat_map(|it| folders_in(it)).collect();
    cases.retain(|case| case.to_string_lossy().contains(&wanted));
    assert!(!cases.is_empty(), "no case is named like {wanted:?}");

    let faults: Vec<String> = cases.iter().flat_map(|case| faults_of(case)).collect();
    assert!(faults.is_empty(), "{} of {} cases fail\n{}", faults.len(), cases.len(), faults.join("\n"));
}
