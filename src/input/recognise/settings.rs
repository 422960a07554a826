//! Reads the values that the settings state, as if they stood in a sheet.

use std::collections::BTreeMap;

use super::lexicon::ParsedHeader;
use super::values::{Column, wrong_unit};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::wording::{Language, excerpt};
use crate::input::formats::{Cell, Marks};
use crate::model::settings::layout::AUTO;
use crate::model::settings::{LAB_FILE, Scalar, Settings, StudySettings, nearest};
use crate::model::study::{NamedMaterial, Record, StatedValues};

/// The column that a setting's key or meaning stands for.
fn column_for(key: &str, sample: Option<&Cell>) -> Result<Column, Finding> {
    let parsed = ParsedHeader::of_meaning(key);
    Column::new(&parsed, None, sample).map_err(|_| match parsed.field() {
        Some(field) => wrong_unit(key, parsed.unit.as_deref().unwrap_or_default(), field),
        None => unknown_key(key),
    })
}

fn unknown_key(key: &str) -> Finding {
    let name = key.split('(').next().unwrap_or(key).trim();
    let fields = Language::default().wording().table("field");
    let nearest = nearest(name, fields.keys().copied().filter(|field| *field != name)).unwrap_or_default();
    finding!(Cause::UnknownKey, key = excerpt(name), nearest = nearest)
}

fn record_of(
    pairs: &BTreeMap<String, Scalar>,
    origin_of: impl Fn(&str) -> Origin,
    findings: &mut Vec<Finding>,
) -> Record {
    let mut record = Record::default();
    for (key, value) in pairs {
        let Some(cell) = Cell::from_text(&value.0) else { continue };
        let origin = origin_of(key);
        match column_for(key, Some(&cell)) {
            Ok(column) if column.field().is_own() => findings.push(unknown_key(key).at(&origin)),
            Ok(mut column) => {
                column.meet([&cell].into_iter());
                let converted = column.convert(&cell, origin.clone(), &Marks::default());
                findings.extend(converted.findings.into_iter().chain(column.assumption(&origin)));
                if let Some(entry) = converted.entry {
                    record.push(entry);
                }
            }
            Err(finding) => findings.push(finding.at(&origin)),
        }
    }
    record
}

pub fn check_meanings<'a>(
    meanings: impl Iterator<Item = &'a String>,
    origin_of: impl Fn(&str) -> Origin,
) -> Vec<Finding> {
    let wrong = meanings.filter(|meaning| !ParsedHeader::of_meaning(meaning).is_ignored);
    wrong
        .filter_map(|meaning| Some(column_for(meaning, None).err()?.at(&origin_of(&format!("\"{meaning}\"")))))
        .collect()
}

/// What is wrong with the names and materials in the lab's settings.
pub fn check_lab_settings(lab: &Settings) -> Vec<Finding> {
    let origin = |_: &str| Origin::file(LAB_FILE);
    let mut findings = check_meanings(lab.names.keys(), origin);
    for properties in lab.materials.values() {
        record_of(properties, origin, &mut findings);
    }
    findings.retain(|finding| finding.code.severity() == crate::base::finding::Severity::Error);
    findings
}

/// The conditions of `study.toml` and the materials of the lab. Mistakes in the former become findings.
pub fn stated_values(study: &StudySettings, lab: &Settings, findings: &mut Vec<Finding>) -> StatedValues {
    let meanings = study.files.values().flat_map(|file| file.columns.values()).filter(|meaning| *meaning != AUTO);
    findings.extend(check_meanings(meanings, |word| study.origin_of(word)));

    let mut materials = Vec::new();
    for (name, pairs) in &lab.materials {
        // The lab's settings were checked when they were loaded.
        let properties = record_of(pairs, |_| Origin::file(LAB_FILE), &mut Vec::new());
        materials.push(NamedMaterial { name: name.clone(), properties });
    }
    StatedValues { conditions: record_of(&study.conditions, |key| study.origin_of(key), findings), materials }
}
