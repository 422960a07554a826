//! Finds ids for the rows of a table that has no column named as one.

use std::collections::HashSet;

use super::heading::Heading;
use super::table::Line;
use super::values::{Column, is_numeric};
use crate::finding::Origin;
use crate::study::{Entry, Field, Record, Value};

/// Rows without a specimen column that are running weighings belong to the specimen that the title names.
pub fn name_running_weighings(rows: &mut [Record], title: Option<&str>, table: &Origin) {
    let records: Vec<&Record> = rows.iter().collect();
    if crate::join::is_running(&records) {
        let id = specimen(title.unwrap_or(table.stem()), table.clone());
        rows.iter_mut().for_each(|row| row.push(id.clone()));
    }
}

/// A first column of different texts holds the ids, whatever its header. Gives that column.
pub fn from_first_column(heading: &Heading, lines: &[Line], rows: &mut [Record], sheet: &Origin) -> Option<Column> {
    let cells: Vec<_> = lines.iter().filter_map(|line| line.0.first()?.as_ref()).collect();
    let texts: HashSet<&str> =
        cells.iter().filter(|placed| !is_numeric(&placed.cell)).filter_map(|placed| placed.cell.text()).collect();
    let is_unnamed = rows.len() == lines.len() && rows.iter().all(|row| row.id().is_none());
    if heading.ignored || heading.is_known() || !is_unnamed || texts.len() != lines.len() {
        return None;
    }
    for (row, placed) in rows.iter_mut().zip(cells) {
        row.push(specimen(&placed.cell.shown(), sheet.cell(placed.row, placed.column)));
    }
    Column::new(&Heading::of_meaning("specimen").titled(&heading.text), None, None).ok()
}

fn specimen(id: &str, origin: Origin) -> Entry {
    Entry { slot: Field::Specimen.into(), value: Value::Text(id.to_owned()), step: 0.0, origin }
}
