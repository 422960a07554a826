//! The list of every value that was read, which results point into.

use std::collections::HashMap;

use crate::base::origin::Origin;
use crate::base::variant::name_of;
use crate::model::results::{Input, Level, OwnKey};
use crate::model::study::{Entry, Field, Record, Study, ValueKey};

#[derive(Default)]
pub struct InputList {
    inputs: Vec<Input>,
    positions: HashMap<InputKey, usize>,
    /// For a value that the join has renamed or added up: the first input from its cell.
    by_cell: HashMap<Origin, usize>,
}

/// What tells one input from another. One cell may hold several, and the lab's settings have no cells at all.
#[derive(PartialEq, Eq, Hash)]
struct InputKey {
    origin: Origin,
    quantity: String,
    value: Option<ValueKey>,
}

impl InputKey {
    fn of(entry: &Entry) -> InputKey {
        let quantity = entry.own_key().map_or_else(|| name_of(entry.slot.field), str::to_owned);
        let value = if entry.origin.row.is_none() { Some(entry.value.key()) } else { None };
        InputKey { origin: entry.origin.clone(), quantity, value }
    }
}

impl InputList {
    pub fn new(study: &Study) -> InputList {
        let mut input_list = InputList::default();
        for table in &study.tables {
            input_list.add(&table.shared, None);
            input_list.add(&table.implied, None);
            for row in &table.rows {
                input_list.add(row, row.id().or(table.shared.id()));
            }
        }
        for record in study.records_beside_tables() {
            input_list.add(record, None);
        }
        for series in &study.series {
            input_list.inputs.extend(series.points.iter().map(|point| Input {
                of: Some(format!("{} at {}", series.name, point.x)),
                quantity: name_of(Field::Value),
                value: Some(Level::Number(point.y)),
                unit: series.unit.clone().unwrap_or_default(),
                source: point.origin.source.to_string(),
                location: point.origin.location(),
            }));
        }
        input_list
    }

    fn add(&mut self, record: &Record, of: Option<&str>) {
        for entry in record.entries().filter(|entry| !entry.slot.field.is_id()) {
            let next = self.inputs.len();
            if *self.positions.entry(InputKey::of(entry)).or_insert(next) != next {
                continue;
            }

            self.by_cell.entry(entry.origin.clone()).or_insert(next);
            self.inputs.push(Input {
                of: of.map(str::to_owned),
                quantity: entry.own_key().map_or_else(|| entry.slot.key(), |own| OwnKey::new(own).as_str().to_owned()),
                value: Level::of(entry),
                unit: entry.unit().to_owned(),
                source: entry.origin.source.to_string(),
                location: entry.origin.location(),
            });
        }
    }

    pub fn position(&self, entry: &Entry) -> Option<usize> {
        self.positions.get(&InputKey::of(entry)).or_else(|| self.by_cell.get(&entry.origin)).copied()
    }

    pub fn into_inputs(self) -> Vec<Input> {
        self.inputs
    }
}
