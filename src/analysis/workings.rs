//! A value together with how it came about, and the list of those that one row of the results has.

use std::borrow::Cow;

use super::inputs::InputList;
use crate::model::results::Derivation;
use crate::model::study::{Field, Record};

/// The formula of a result that a file states, and that nothing else determines.
pub const AS_GIVEN: &str = "as given";

/// A value, the formula that gave it, and the cells that went into it.
#[derive(Debug, Clone)]
pub struct Derived {
    pub value: f64,
    pub formula: &'static str,
    pub cells: Record,
}

impl Derived {
    /// A value that has no cells of its own: it comes from samples or points, or its cells are still to be added.
    pub fn new(value: f64, formula: &'static str) -> Derived {
        Derived { value, formula, cells: Record::default() }
    }

    /// A value as a record states it.
    pub fn stated(record: &Record, field: Field) -> Option<Derived> {
        Some(Derived::read(record.number(field)?, record.entries_giving(&[field])))
    }

    /// A value that stands in one cell, or is the mean of several.
    pub fn read(value: f64, cells: Record) -> Derived {
        Derived { value, formula: if cells.0.len() > 1 { "the mean of its readings" } else { AS_GIVEN }, cells }
    }

    /// Adds the cells that give some of a record's quantities.
    pub fn using(self, record: &Record, fields: &[Field]) -> Derived {
        self.with_cells(&record.entries_giving(fields))
    }

    /// Adds the cells of an earlier value that this one builds on.
    pub fn building_on(self, earlier: &Derived) -> Derived {
        self.with_cells(&earlier.cells)
    }

    pub fn with_cells(mut self, cells: &Record) -> Derived {
        self.cells.0.extend(cells.0.iter().cloned());
        self
    }
}

/// The derived values of one row, each under its key in that row, in the order in which they were worked out.
#[derive(Debug, Clone, Default)]
pub struct Workings(Vec<(Cow<'static, str>, Derived)>);

impl Workings {
    /// Notes how a result came about, if there is one, and gives its value.
    pub fn note(&mut self, key: impl Into<Cow<'static, str>>, derived: Option<Derived>) -> Option<f64> {
        let derived = derived?;
        let value = derived.value;
        self.0.push((key.into(), derived));
        Some(value)
    }

    /// A result that has been noted.
    pub fn get(&self, key: &str) -> Option<&Derived> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, derived)| derived)
    }

    /// The workings as results hold them.
    pub fn derivations(&self, input_list: &InputList) -> Vec<Derivation> {
        let mut derivations = Vec::new();
        for (key, Derived { value, formula, cells }) in self.0.iter().filter(|(_, derived)| derived.value.is_finite()) {
            let mut inputs = Vec::new();
            for position in cells.entries().filter_map(|entry| input_list.position(entry)) {
                if !inputs.contains(&position) {
                    inputs.push(position);
                }
            }
            derivations.push(Derivation { quantity: key.clone(), value: *value, formula: (*formula).into(), inputs });
        }
        derivations.shrink_to_fit();
        derivations
    }
}
