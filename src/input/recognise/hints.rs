//! Findings on columns that were assumed or left out, with the lines of `study.toml` that would settle them.
//!
//! People paste these lines as they are printed. So a line is offered only on evidence; otherwise it is a comment that
//! waits for a choice.

use super::cells::Placed;
use super::grid::{Grid, HeaderCell};
use super::numbers::Numbers;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::text::folded;
use crate::base::variant::name_of;
use crate::base::wording::{excerpt, phrase};
use crate::model::study::Field;

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// How the settings name a column: by its header, unless that is empty or stands twice, and else by its position.
pub fn key_of(grid: &Grid, index: usize) -> String {
    let cell = &grid.header.cells[index];
    let namesakes = grid.header.cells.iter().filter(|other| folded(other.text()) == folded(cell.text())).count();
    quoted(&if cell.text().is_empty() || namesakes > 1 {
        format!("#{}", cell.column() + 1)
    } else {
        cell.text().to_owned()
    })
}

pub fn with_table(sheet: &Origin, lines: &[String]) -> String {
    format!("[files.{}.columns]\n{}", quoted(&sheet.source), lines.join("\n"))
}

fn open_line(key: &str) -> String {
    format!("# {key} = \"…\"")
}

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

    // One of several columns for a result has no line that would settle them all.
    let finding = if cell.conditions.is_empty() {
        let lines = with_table(sheet, &[format!("{} = \"{}\"", key_of(grid, index), name_of(field))]);
        finding!(Cause::AssumedRole, header = header, role = role, lines = lines)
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
    let lines = with_table(sheet, &[open_line(&key_of(grid, index))]);

    Some(if cell.text().is_empty() {
        unused_numbers(&numbers.collect::<Vec<_>>()).at(&first.position.within(sheet))
    } else {
        finding!(Cause::UnusedColumn, n = numbers.count(), header = excerpt(cell.text()), lines = lines)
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

/// The lines that map a balance's two columns.
fn mass_lines(grid: &Grid, [before, after]: [usize; 2]) -> Vec<String> {
    let line = |index: usize, field: Field| {
        let cell = &grid.header.cells[index];
        // A unit that the sheet gives is left to the sheet.
        let unit = if cell.unit().is_some() { "" } else { " (g)" };
        format!("{} = \"{}{unit}\"", key_of(grid, index), name_of(field))
    };
    vec![line(before, Field::MassBefore), line(after, Field::MassAfter)]
}

/// The warning for two columns that look like masses before and after, if there are such.
pub fn unnamed_masses(grid: &Grid, figures: &[Numbers], sheet: &Origin) -> Option<Finding> {
    let columns = weighings(grid, figures)?;
    let names = headers(&grid.header.cells[columns[0]..=columns[1]]);
    let lines = with_table(sheet, &mass_lines(grid, columns));
    let origin = grid.header.cells[columns[0]].position.within(sheet);
    Some(finding!(Cause::UnnamedMasses, headers = names, lines = lines).at(&origin))
}

/// The warning for a table that is not plainly about tests.
pub fn unknown_table(grid: &Grid, figures: &[Numbers], sheet: &Origin) -> Finding {
    const MOST_LINES: usize = 8;
    let cells = &grid.header.cells;
    let masses = weighings(grid, figures);

    let mut lines = masses.map(|columns| mass_lines(grid, columns)).unwrap_or_default();
    let is_open =
        |index: &usize| cells[*index].field().is_none() && masses.is_none_or(|columns| !columns.contains(index));
    lines.extend((0..cells.len()).filter(is_open).take(MOST_LINES).map(|index| open_line(&key_of(grid, index))));

    let finding = if lines.is_empty() {
        finding!(Cause::NoResultColumn, headers = headers(cells))
    } else {
        finding!(Cause::UnknownTable, headers = headers(cells), lines = with_table(sheet, &lines))
    };
    finding.at(&grid.header.position().within(sheet))
}

/// The warning for rows of numbers that have no header. `columns` are those of the first row.
pub fn no_header(columns: impl Iterator<Item = u32>, rows: usize, sheet: &Origin) -> Finding {
    let lines: Vec<String> = columns.take(8).map(|column| open_line(&quoted(&format!("#{}", column + 1)))).collect();
    finding!(Cause::NoHeader, n = rows, lines = with_table(sheet, &lines))
}
