//! Cuts a sheet into regions that can each be read from the top down.
//!
//! Most sheets are one region. Tables that stand side by side are cut apart, with the titles and pairs above each, and
//! are then read as if one stood below the other.

use std::borrow::Cow;

use super::cells::{ClassifiedRow, Placed};
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::Field;

/// A rectangle of a sheet.
#[derive(Debug, Clone)]
pub struct Region<'a> {
    pub rows: Cow<'a, [ClassifiedRow]>,
    /// It stands to the right of the region before it.
    pub is_beside: bool,
}

/// The regions of some rows, in the order in which a person reads them.
pub fn regions(rows: &[ClassifiedRow]) -> Vec<Region<'_>> {
    let mut regions = Vec::new();
    let mut start = 0;
    let mut at = 0;
    while at < rows.len() {
        let cuts = cuts_in_header(&rows[at..]);
        let Some(&first_cut) = cuts.first() else {
            at += 1;
            continue;
        };

        // The tables' own titles and pairs go up as far as something stands to the right of the cut.
        let reaches_right = |row: &&ClassifiedRow| {
            row.cells.last().is_some_and(|last| last.column() >= first_cut) && !crosses(row, &cuts)
        };
        let top = at - rows[start..at].iter().rev().take_while(reaches_right).count();
        let is_within = |row: &&ClassifiedRow| row.numbers() > 0 || !crosses(row, &cuts);
        let end = at + 1 + rows[at + 1..].iter().take_while(is_within).count();

        regions.push(Region { rows: rows[start..top].into(), is_beside: false });
        let lefts = [0].into_iter().chain(cuts.iter().copied());
        let rights = cuts.iter().copied().chain([u32::MAX]);
        for (left, right) in lefts.zip(rights) {
            let strip = rows[top..end].iter().filter_map(|row| row.only(|column| (left..right).contains(&column)));
            regions.push(Region { rows: strip.collect(), is_beside: left > 0 });
        }
        start = end;
        at = end;
    }
    regions.push(Region { rows: rows[start..].into(), is_beside: false });
    regions.retain(|region| !region.rows.is_empty());
    regions
}

/// Whether a row runs across a cut, other than as the same tables' next header does.
fn crosses(row: &ClassifiedRow, cuts: &[u32]) -> bool {
    let opens_table = |placed: &Placed| row.cells.first().is_some_and(|first| first.cell == placed.cell);
    let is_filled_before = |cut: u32| row.left_of(cut).is_some_and(|column| row.get(column).is_some());
    cuts.iter().any(|&cut| is_filled_before(cut) && row.get(cut).is_some_and(|placed| !opens_table(placed)))
}

/// The columns at which a further table begins, where the first row is the header of several.
fn cuts_in_header(rows: &[ClassifiedRow]) -> Vec<u32> {
    const WIDEST: usize = 1000;
    let [header, body @ ..] = rows else { return Vec::new() };
    let is_header = (4..=WIDEST).contains(&header.cells.len())
        && header.numbers() == 0
        && body.iter().take(2).any(|row| row.numbers() > 1);
    // Each model may have an x column of its own, and they are still one table.
    if !is_header || header.cells.iter().filter_map(Placed::words).any(|text| VOCABULARY.says(Marker::Model, text)) {
        return Vec::new();
    }

    let mut cuts = Vec::new();
    let mut start = 0;
    for at in 2..header.cells.len() - 1 {
        let left = &header.cells[start..at];
        let right = &header.cells[at..];
        if left.len() > 1 && begins_table(header, left, right, body) {
            cuts.push(right[0].column());
            start = at;
        }
    }
    cuts
}

/// Whether the names on the right head a table of their own, rather than further columns of the one on the left.
fn begins_table(header: &ClassifiedRow, left: &[Placed], right: &[Placed], body: &[ClassifiedRow]) -> bool {
    let first = &right[0];
    let is_id = first.field().is_some_and(Field::is_id);
    if is_id && left.iter().any(|name| name.field() == first.field()) {
        return true;
    }

    // Anything else needs an empty column between the two, and "Before, After" may repeat for the pin and the disk.
    let is_apart = left.last().is_some_and(|last| header.right_of(last.column()) < first.column());
    if !is_apart
        || first.field().is_some_and(Field::is_measurement)
        || header.right_of(first.column()) != right[1].column()
    {
        return false;
    }
    let length =
        |name: &Placed| body.iter().take_while(|row| row.numbers() > 0 && row.get(name.column()).is_some()).count();
    let own = length(first).max(length(&right[1]));
    let others = length(&left[0]).max(length(&left[1]));
    let is_other_length = own > 0 && !body[0].has_number_in(first.column()) && own != others;
    left.iter().any(|name| name.cell == first.cell) || is_other_length
}
