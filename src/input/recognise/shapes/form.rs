//! A weighing form: under a title such as "Initial masses", rows of ids, each over one or more rows of masses.

use super::candidate::{Candidate, Context};
use super::list::masses;
use crate::input::recognise::cells::{ClassifiedRow, Placed};
use crate::input::recognise::grid::GridLine;

pub fn detect(rows: &[ClassifiedRow], context: &Context<'_>) -> Option<Candidate> {
    let first = rows.first()?;
    if !context.speaks_of_weighing || first.cells.len() < 2 {
        return None;
    }

    let mut lines = Vec::new();
    let mut at = 0;
    while let Some(ids) = rows.get(at).filter(|row| is_ids(row)) {
        let weighings: Vec<&ClassifiedRow> = rows[at + 1..].iter().take_while(|row| is_masses(row, ids)).collect();
        if weighings.is_empty() {
            break;
        }
        for id in &ids.cells {
            for row in &weighings {
                lines.push(GridLine(vec![Some(id.clone()), row.seen(id.column()).cloned()]));
            }
        }
        at += 1 + weighings.len();
    }
    if at > 0 { Some(Candidate::new(masses(first, lines), at)) } else { None }
}

/// Whether a cell is a small whole number, or a short text with a digit. "3 g" is an id too, if it is that short.
fn is_id(placed: &Placed) -> bool {
    const LONGEST_ID: usize = 24;
    let text = placed.cell.shown();
    if !placed.is_number() || text.ends_with(char::is_alphabetic) && text.len() < 4 {
        text.len() <= LONGEST_ID && (text.contains(|c: char| c.is_ascii_digit()) || text.len() <= 2)
    } else {
        text.parse::<u16>().is_ok()
    }
}

fn is_ids(row: &ClassifiedRow) -> bool {
    row.cells.iter().all(is_id)
}

/// Whether a row is mostly numbers, all under ids.
fn is_masses(row: &ClassifiedRow, ids: &ClassifiedRow) -> bool {
    let is_under_ids = row.cells.iter().all(|placed| ids.get(placed.column()).is_some());
    !is_ids(row) && row.numbers() * 2 > row.cells.len() && is_under_ids
}
