//! Footnotes are not read. But one that speaks of another load, distance or speed than the sheet's must not be missed.

use super::cells::ClassifiedRow;
use super::lexicon::{ParsedHeader, take_conditions};
use super::values::Column;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::base::wording::excerpt;
use crate::input::formats::{Cell, Marks};
use crate::model::study::{Field, FileContent};

/// Further footnotes of a sheet are not looked at.
const MOST_FOOTNOTES: usize = 20;

/// A footnote rounds: "10 N" may stand below 9.81 N.
const ROUNDING: f64 = 0.05;

fn is_footnote(row: &&ClassifiedRow) -> bool {
    let ([first] | [first, _]) = &row.cells[..] else { return false };
    let Some(text) = first.words() else { return false };
    let first_word = text.split([' ', ':']).next().unwrap_or_default();
    text.starts_with('*') || VOCABULARY.says(Marker::Note, first_word)
}

pub fn contradicting(rows: &[ClassifiedRow], content: &FileContent, sheet: &Origin, marks: &Marks) -> Vec<Finding> {
    let records = content.tables.iter().flat_map(|table| table.rows.iter().chain([&table.shared]));
    let mut findings = Vec::new();
    for placed in rows.iter().filter(is_footnote).take(MOST_FOOTNOTES).flat_map(|row| &row.cells) {
        for condition in take_conditions(placed.words().unwrap_or_default()).1 {
            let field = condition.field;
            let cell = Cell::Text(condition.quantity.clone());
            let column = Column::new(&ParsedHeader::of_field(field), None, Some(&cell)).ok();
            let Some(value) = column.and_then(|column| column.sample(&cell, marks).ok()) else { continue };

            let mut stated = records.clone().filter_map(|record| record.number(field)).peekable();
            let is_other = stated.peek().is_some() && stated.all(|own| (own / value - 1.0).abs() > ROUNDING);
            if is_other && matches!(field, Field::Load | Field::Distance | Field::Speed | Field::SlidingSpeed) {
                let warning = finding!(Cause::Footnote, name = field.phrase(), value = excerpt(&condition.quantity));
                findings.push(warning.at(&placed.position.within(sheet)));
            }
        }
    }
    findings
}
