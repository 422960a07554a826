//! Gives each quantity a column, where cells hold a condition in two units: `2 m/s (382 rpm)`.

use crate::input::formats::{Marks, Numeral};
use crate::input::recognise::cells::{Placed, unit_in};
use crate::input::recognise::grid::{Grid, HeaderCell};
use crate::input::recognise::lexicon::ParsedHeader;
use crate::input::recognise::values::Column;
use crate::model::study::Field;

/// Two spellings of one quantity may differ by this share, since one of them is rounded.
const ROUNDING: f64 = 0.03;

/// One quantity of a cell, and the field that it gives.
struct Quantity {
    field: Field,
    placed: Placed,
}

pub fn split_units(mut grid: Grid, marks: &Marks) -> Grid {
    for index in 0..grid.width() {
        let cell = grid.header.cells[index].clone();
        let has_units = grid
            .column(index)
            .any(|placed| placed.cell.text().is_some_and(|it| it.ends_with(|c: char| !c.is_ascii_digit())));
        if !cell.parsed.is_numeric() || !cell.is(|field| field.is_condition() || field.is_property()) || !has_units {
            continue;
        }

        // The first field stays in this column, and each further one gets a new column at the end.
        let mut columns: Vec<(Field, usize)> = Vec::new();
        for at in 0..grid.lines.len() {
            let Some(placed) = grid.lines[at].0[index].take() else { continue };
            for Quantity { field, placed } in quantities(placed, &cell, marks) {
                let target = match columns.iter().find(|(known, _)| *known == field) {
                    Some(&(_, target)) => target,
                    None if columns.is_empty() => index,
                    None => add_column(&mut grid, &cell, field),
                };
                if columns.iter().all(|(known, _)| *known != field) {
                    columns.push((field, target));
                }
                grid.lines[at].0[target] = Some(placed);
            }
        }
    }
    grid
}

fn add_column(grid: &mut Grid, source: &HeaderCell, field: Field) -> usize {
    grid.header.cells.push(HeaderCell::new(source.position, ParsedHeader::of_field(field).titled(source.text())));
    for line in &mut grid.lines {
        line.0.push(None);
    }
    grid.width() - 1
}

/// The quantities of a cell. One that cannot be taken apart stays whole, and is reported when it is converted.
fn quantities(placed: Placed, cell: &HeaderCell, marks: &Marks) -> Vec<Quantity> {
    let usual = cell.field().unwrap_or(Field::Value);
    let field_of = |part: &Placed| {
        let unit = unit_in(&part.cell);
        let fitting = cell.parsed.meaning(unit.as_deref()).ok().map(|meaning| meaning.slot.field);
        fitting.filter(|field| unit.as_ref().is_none_or(|unit| field.parse_unit(unit).is_some()))
    };

    let Some([first, second]) = placed.cell.text().and_then(Numeral::two_quantities) else {
        return vec![Quantity { field: field_of(&placed).unwrap_or(usual), placed }];
    };
    let first = placed.with_text(first);
    let second = placed.with_text(second);
    match (field_of(&first).or(first.condition()), field_of(&second).or(second.condition())) {
        (Some(one), Some(other)) if one != other => {
            vec![Quantity { field: one, placed: first }, Quantity { field: other, placed: second }]
        }
        (Some(field), Some(_)) if are_equal(&first, &second, cell, marks) => vec![Quantity { field, placed: first }],
        _ => vec![Quantity { field: usual, placed }],
    }
}

fn are_equal(first: &Placed, second: &Placed, cell: &HeaderCell, marks: &Marks) -> bool {
    let value = |placed: &Placed| {
        let column = Column::new(&cell.parsed, cell.unit.as_deref(), Some(&placed.cell)).ok()?;
        column.sample(&placed.cell, marks).ok()
    };
    value(first).zip(value(second)).is_some_and(|(first, second)| (first - second).abs() <= ROUNDING * first.abs())
}
