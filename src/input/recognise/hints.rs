//! Findings on columns that were assumed or left out. A layout settles each of them.

use super::cells::Placed;
use super::grid::{Grid, HeaderCell};
use super::numbers::Numbers;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::wording::{excerpt, phrase};
use crate::model::study::Field;

fn headers(cells: &[HeaderCell]) -> Vec<String> {
    cells.iter().filter(|cell| !cell.text().is_empty()).map(|cell| format!("“{}”", excerpt(cell.text()))).collect()
}

pub fn assumed_role(grid: &Grid, index: usize, field: Field, sheet: &Origin) -> Finding {
    let cell = &grid.header.cells[index];
    let header = excerpt(&cell.parsed.without_conditions());
    let role = match field {
        Field::Response => phrase!("role.response"),
        Field::Covariate => phrase!("role.covariate"),
        Field::Block => phrase!("role.block"),
        _ => phrase!("role.factor"),
    };

    // One of several columns for a result has no one meaning that would settle them all.
    let finding = if cell.conditions.is_empty() {
        finding!(Cause::AssumedRole, header = header, role = role)
    } else {
        finding!(Cause::AssumedRoleOfSeveral, header = header, role = role)
    };
    finding.at(&cell.position.within(sheet))
}

/// The warning for a column whose numbers reach no result. There is none if it has no numbers.
pub fn unused_column(grid: &Grid, index: usize, sheet: &Origin) -> Option<Finding> {
    let cell = &grid.header.cells[index];
    let numbers = grid.column(index).filter(|placed| placed.is_number());
    let first = numbers.clone().next()?;

    Some(if cell.text().is_empty() {
        unused_numbers(&numbers.collect::<Vec<_>>()).at(&first.position.within(sheet))
    } else {
        finding!(Cause::UnusedColumn, n = numbers.count(), header = excerpt(cell.text()))
            .at(&cell.position.within(sheet))
    })
}

/// The warning for some numbers that stand under no name.
pub fn unused_numbers(numbers: &[&Placed]) -> Finding {
    let first: Vec<String> = numbers.iter().take(3).map(|placed| excerpt(&placed.cell.shown())).collect();
    finding!(Cause::UnusedNumbers, n = numbers.len(), values = first)
}

/// Two adjacent columns that are plainly a balance's readings before and after, by their indices.
///
/// They have a balance's four or five decimals, or a unit of mass; and the second is a little less on nearly every line.
fn weighings(grid: &Grid, figures: &[Numbers]) -> Option<[usize; 2]> {
    const LARGEST_SHARE_LOST: f64 = 0.02;
    let is_balance = |index: usize| {
        let cell = &grid.header.cells[index];
        let is_mass = match cell.unit() {
            Some(unit) => Field::Mass.parse_unit(unit).is_some(),
            None => figures[index].0.iter().flatten().any(|figure| (1e-5..=1e-4).contains(&figure.step)),
        };
        !cell.parsed.is_known() && is_mass
    };

    (1..grid.width()).map(|second| [second - 1, second]).find(|&[first, second]| {
        let lines = figures[first].0.iter().zip(&figures[second].0);
        let shares: Vec<f64> =
            lines.filter_map(|(before, after)| Some(1.0 - (*after)?.value / (*before)?.value)).collect();
        let lost = shares.iter().filter(|&&share| share > 0.0 && share < LARGEST_SHARE_LOST).count();
        let has_one_unit = grid.header.cells[first].unit() == grid.header.cells[second].unit();
        is_balance(first) && is_balance(second) && has_one_unit && lost > 1 && lost * 5 >= shares.len() * 4
    })
}

/// The warning for two columns that look like masses before and after, if there are such.
pub fn unnamed_masses(grid: &Grid, figures: &[Numbers], sheet: &Origin) -> Option<Finding> {
    let columns = weighings(grid, figures)?;
    let names = headers(&grid.header.cells[columns[0]..=columns[1]]);
    let origin = grid.header.cells[columns[0]].position.within(sheet);
    Some(finding!(Cause::UnnamedMasses, headers = names).at(&origin))
}

/// The warning for a table that is not plainly about tests.
pub fn unknown_table(grid: &Grid, sheet: &Origin) -> Finding {
    let cells = &grid.header.cells;
    let cause =
        if cells.iter().all(|cell| cell.field().is_some()) { Cause::NoResultColumn } else { Cause::UnknownTable };
    finding!(cause, headers = headers(cells)).at(&grid.header.position().within(sheet))
}
