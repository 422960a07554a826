//! The weaker sources of a value: sheets of conditions, `study.toml`, and tables of materials.

use std::collections::HashSet;

use super::merge::merge;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::model::settings::{LAB_FILE, STUDY_FILE};
use crate::model::study::{Entry, Field, NamedMaterial, Part, Record, RecordTable, Slot, StatedValues, TableKind};

/// The values that hold for every specimen that lacks its own.
pub struct Fallbacks {
    /// From files or sheets that hold nothing but pairs.
    conditions: Vec<Record>,
    /// The cells of the pairs that stand above or below a table.
    pairs: HashSet<Origin>,
    /// From `study.toml`.
    stated: Record,
    /// By exact name, the study's own before the lab's.
    materials: Vec<NamedMaterial>,
    used_materials: Record,
}

impl Fallbacks {
    pub fn new(tables: &[RecordTable], stated: StatedValues) -> Fallbacks {
        let of_kind = |kind| tables.iter().filter(move |table| table.kind == kind);

        let mut materials = Vec::new();
        for table in of_kind(TableKind::Materials) {
            for row in table.rows.iter().map(|row| table.completed(row)) {
                if let Some(name) = row.text(Field::Material) {
                    let properties = row.filtered(|entry| entry.slot.field != Field::Material);
                    materials.push(NamedMaterial { name: name.to_owned(), properties });
                }
            }
        }
        materials.extend(stated.materials);

        let pairs = tables.iter().filter(|table| !table.rows.is_empty()).flat_map(|table| table.shared.entries());
        Fallbacks {
            pairs: pairs.map(|entry| entry.origin.clone()).collect(),
            conditions: of_kind(TableKind::Conditions).map(|table| table.shared.clone()).collect(),
            stated: stated.conditions,
            materials,
            used_materials: Record::default(),
        }
    }

    /// Fills in what a record lacks.
    pub fn complete(&mut self, record: &mut Record, findings: &mut Vec<Finding>) {
        // A value in the row itself stands against a sheet of conditions; one above the table may conflict with it.
        let in_rows = record.entries().filter(|entry| !self.pairs.contains(&entry.origin));
        let own: Vec<Slot> = in_rows.map(|entry| entry.slot).collect();

        // A sheet that is about another material does not apply.
        for sheet in &self.conditions {
            if record.material().zip(sheet.material()).is_none_or(|(own, theirs)| own == theirs) {
                merge(record, &sheet.filtered(|entry| !own.contains(&entry.slot)), None, findings);
            }
        }
        record.inherit_from(&self.stated);
        self.add_material(record, findings);
    }

    /// Adds the properties of the materials, the abrasive and the kind of contact that a record names.
    pub fn add_material(&mut self, record: &mut Record, findings: &mut Vec<Finding>) {
        let names: Vec<(Option<Part>, String)> = record
            .entries()
            .filter(|entry| matches!(entry.slot.field, Field::Material | Field::Abrasive | Field::Contact))
            .filter_map(|entry| Some((entry.slot.part, record.text(entry.slot)?.to_owned())))
            .collect();
        for (part, name) in names {
            let before = record.0.len();
            for NamedMaterial { properties, .. } in self.materials.iter().filter(|known| known.name == name) {
                let of_part = properties
                    .entries()
                    .map(|entry| Entry { slot: Slot { part, ..entry.slot }, ..entry.clone() }.into());
                record.fill_from(&Record(of_part.collect()));
            }

            // Each is listed once, however many specimens take it. Only the lab's own are news to whoever wrote the files.
            for entry in &record.0[before..] {
                if self.used_materials.0.contains(entry) {
                    continue;
                }
                self.used_materials.0.push(entry.clone());
                if &*entry.origin.source == LAB_FILE {
                    let property = entry.slot.field.phrase();
                    let value = entry.shown();
                    findings.push(
                        finding!(Cause::FromMaterials, name = property, value = value, material = &name)
                            .at(&entry.origin),
                    );
                }
            }
        }
    }

    /// The values taken from the settings, for the list of all inputs.
    pub fn into_table(self) -> Option<RecordTable> {
        let shared = Record([self.stated.0, self.used_materials.0].concat());
        if shared.0.is_empty() {
            None
        } else {
            Some(RecordTable::of_pairs(TableKind::Conditions, Origin::file(STUDY_FILE), shared))
        }
    }
}

/// Whether a title or a name may give a value so: "10 N" may stand above 9.81 N.
pub fn is_rounded(value: f64, titled: f64) -> bool {
    (value / titled - 1.0).abs() <= 0.05
}

/// Adds the conditions that titles and names state, where nothing else gives them, and reports those that differ.
pub fn add_implied(record: &mut Record, implied: &Record, findings: &mut Vec<Finding>) {
    for implied in implied.entries() {
        let name = implied.name();
        let value = implied.shown();
        let finding = match record.get(record.condition(implied.slot.field)) {
            None => {
                record.push(implied.clone());
                finding!(Cause::FromTitle, name = name, value = value)
            }
            Some(stated) => match stated.number().zip(implied.number()) {
                Some((own, titled)) if !is_rounded(own, titled) => {
                    finding!(
                        Cause::TitleDiffers,
                        name = name,
                        value = value,
                        other = stated.shown(),
                        place = &stated.origin
                    )
                }
                _ => continue,
            },
        };
        findings.push(finding.at(&implied.origin));
    }
}
