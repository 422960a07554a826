//! Tells what a table is about, and turns its lines into records.

use std::collections::BTreeMap;

use super::context::{is_summary, stage_named};
use super::header::{Header, HeaderCell};
use super::heading::{Mismatch, part_named};
use super::layout::{Layout, Shared};
use super::values::{Column, ignored, is_blank, is_numeric, wrong_unit};
use super::vocabulary::VOCABULARY;
use super::{FileReader, ids, unrecognised};
use crate::finding::{Finding, Origin, finding};
use crate::read::{Cell, Row};
use crate::study::{Entry, Field, Part, Record, RecordTable, Role, Slot, TableKind, TableReading, Value};
use crate::units::{magnitude, power_of_ten};
use crate::wording::excerpt;

#[derive(Debug, Clone)]
pub struct Placed {
    pub cell: Cell,
    pub row: u64,
    pub column: u32,
}

impl Placed {
    /// The cell that a person sees in this column, which may be merged from the left.
    pub fn seen(row: &Row, column: u32) -> Option<Placed> {
        Some(Placed { cell: row.seen(column)?.clone(), row: row.number, column })
    }
}

/// The cells of one specimen or case, in the order of the header's cells.
#[derive(Debug, Clone)]
pub struct Line(pub Vec<Option<Placed>>);

impl Line {
    pub fn of_row(row: &Row, header: &Header) -> Line {
        let placed = |column: u32| Some(Placed { cell: row.get(column)?.clone(), row: row.number, column });
        Line(header.cells.iter().map(|cell| placed(cell.column)).collect())
    }

    pub fn cell(&self, index: usize) -> Option<&Cell> {
        self.0.get(index)?.as_ref().map(|placed| &placed.cell)
    }
}

/// A table in any layout, brought into one shape.
#[derive(Debug, Clone)]
pub struct Grid {
    pub header: Header,
    pub lines: Vec<Line>,
    /// The header's columns are not the sheet's.
    pub transposed: bool,
}

pub fn is_measurement(field: Field) -> bool {
    field.is_reading() || field.is_result()
}

/// What a table with this header is about, if anything.
pub fn kind(header: &Header, gear_sheet: bool) -> Option<TableKind> {
    use Field::*;
    let slots: Vec<Slot> =
        header.cells.iter().filter_map(|cell| Some(cell.heading.meaning(cell.unit.as_deref()).ok()?.slot)).collect();
    let given =
        |test: &dyn Fn(Field) -> bool| slots.iter().any(|slot| slot.role != Role::Published && test(slot.field));
    let has = |field: Field| given(&|other| other == field);
    let (named, measured) = (given(&Field::is_id), given(&is_measurement));
    let claims = slots
        .iter()
        .any(|slot| slot.role == Role::Published || matches!(slot.field, T | P | Mse | Rmse | Mae | LevelA));
    Some(match () {
        () if (gear_sheet || given(&Field::is_gear)) && !given(&Field::is_reading) && !slots.is_empty() => {
            let properties = has(Material) && !named && !has(Teeth) && !has(Power) && !has(HelixAngle) && !gear_sheet;
            if properties { TableKind::Materials } else { TableKind::GearCases }
        }
        () if claims && !measured && !named => TableKind::Published,
        () if !measured
            && (has(Counts) || has(Cycles) && !has(Specimen) && (has(Time) || has(Seconds) || has(TrackRadius))) =>
        {
            TableKind::Runs
        }
        () if measured || named && header.slots() > 1 => TableKind::Specimens,
        () if has(Material) && !has(Load) && given(&|field| matches!(field, Density | Hardness | Modulus)) => {
            TableKind::Materials
        }
        () if header.slots() > 1 => TableKind::Conditions,
        () => return None,
    })
}

/// Gives a body's property to the part that a title or a `Body` cell names.
pub fn with_part(slot: Slot, part: Option<Part>) -> Slot {
    let of_body = is_measurement(slot.field) && slot.field != Field::Friction
        || matches!(slot.field, Field::Density | Field::Hardness);
    Slot { part: slot.part.or(part.filter(|_| of_body)), ..slot }
}

/// Adds a pair's value. The same label twice with different values is a conflict.
pub fn add_pair(record: &mut Record, entry: Entry, findings: &mut Vec<Finding>) {
    let field = entry.slot.field;
    match record.get(entry.slot).filter(|_| !field.is_reading()).cloned() {
        None => record.push(entry),
        Some(first) if field.is_descriptive() || first.agrees_with(&entry) => {}
        Some(first) => {
            findings.extend(first.conflict_with(&entry));
            record.remove(entry.slot);
            record.push(Entry { value: Value::Unusable, ..first });
        }
    }
}

/// A row of a text file with more numbers than the header has names has probably been split at a decimal comma.
pub fn report_overflow(header: &Header, body: &[Row], file: &Origin, findings: &mut Vec<Finding>) {
    let Some(next) = header.cells.last().map(|cell| cell.column + 1) else { return };
    let overflows = |row: &&Row| row.get(next).is_some_and(is_numeric) && row.get(next - 1).is_some_and(is_numeric);
    findings
        .extend(body.iter().filter(overflows).map(|row| finding!(BadValue, "extra_cell").at(&file.line(row.number))));
}

/// The settled meaning of each header cell.
fn columns(grid: &Grid, kind: TableKind, layout: &Layout, findings: &mut Vec<Finding>) -> Vec<Option<Column>> {
    let from_zero = grid.header.cells.iter().enumerate().any(|(index, cell)| {
        cell.field() == Some(Field::Distance)
            && grid.lines.iter().any(|line| line.cell(index).is_some_and(|cell| cell.shown() == "0"))
    });
    let mut columns: Vec<Option<Column>> = Vec::new();
    for (index, cell) in grid.header.cells.iter().enumerate() {
        let sample = grid.lines.iter().find_map(|line| line.cell(index));
        let mut column = match Column::new(&cell.heading, cell.unit.as_deref(), sample) {
            Ok(column) => column.outside_log(),
            Err(mismatch) => {
                if let Mismatch::Unit(meaning) = mismatch
                    && cell.heading.text.len() > 8
                    && (!meaning.slot.field.is_result()
                        || meaning.slot.field == Field::MassLoss
                            && meaning.rank < 3
                            && !grid.header.has(|field| field.is_reading() || field == Field::MassLoss))
                    && meaning.slot.field.measure().is_some()
                {
                    findings.push(
                        wrong_unit(&cell.heading.text, cell.unit().unwrap_or_default(), meaning.slot.field)
                            .at(&header_origin(grid, index, layout)),
                    );
                }
                columns.push(None);
                continue;
            }
        };
        if let (Field::Mass, Some(stage), None, false) =
            (column.field(), layout.titles.stage, cell.heading.at_distance, from_zero)
        {
            column.slot.field = if grid.header.has(|field| field == Field::Stage) { Field::Mass } else { stage };
        }
        if column.field() == Field::MassBefore && follows_mass_zero(cell, &grid.header) {
            column.slot.field = Field::MassAfter;
        }
        if column.field() == Field::Time
            && cell.heading.text.eq_ignore_ascii_case("t")
            && grid.header.has(|field| field == Field::LevelA)
        {
            column.slot.field = Field::T;
        }
        column.slot.part = match (kind, column.slot.part) {
            (TableKind::Specimens, Some(Part::Gear1)) => Some(Part::Pin),
            (TableKind::Specimens, Some(Part::Gear2)) => Some(Part::Disk),
            _ => with_part(column.slot, layout.titles.part).part,
        };
        if let Some(unit) =
            layout.titles.unit.as_ref().filter(|_| is_measurement(column.field()) && column.field() != Field::Value)
        {
            column.offer_unit(unit);
        }
        // Of two columns for one thing the better name is read; readings are all read, and averaged.
        let rival = columns.iter_mut().find(|other| other.as_ref().is_some_and(|other| other.slot == column.slot));
        let kept = match rival.filter(|_| !column.field().is_reading()) {
            Some(rival) => rival.take_if(|rival| column.rank < rival.rank && sample.is_some()).is_some(),
            None => true,
        };
        columns.push(kept.then_some(column));
    }
    columns
}

/// Whether a column is the m1 of "m0, m1". Beside m2 it is the mass before.
fn follows_mass_zero(cell: &HeaderCell, header: &Header) -> bool {
    let is_symbol = |cell: &HeaderCell, number: &str| {
        let words = VOCABULARY.words(&cell.heading.text);
        matches!(words.as_slice(), [letter, own, ..] if letter.len() == 1 && own == number)
    };
    is_symbol(cell, "1")
        && header.cells.iter().any(|other| is_symbol(other, "0") && other.field() == Some(Field::MassBefore))
        && !header.has(|field| field == Field::MassAfter)
}

fn header_origin(grid: &Grid, index: usize, layout: &Layout) -> Origin {
    match grid.lines.iter().find_map(|line| line.0[index].as_ref()).filter(|_| grid.transposed) {
        Some(placed) => layout.origin.line(placed.row),
        None => layout.origin.cell(grid.header.row, grid.header.cells[index].column),
    }
}

/// Whether a line sums up others. A line with an id of its own does so only if the id says it.
fn sums_up(line: &Line, id: Option<usize>) -> bool {
    match id.and_then(|index| line.cell(index)) {
        Some(cell) => is_summary(cell),
        None => line
            .0
            .iter()
            .flatten()
            .find(|placed| !is_numeric(&placed.cell))
            .is_some_and(|placed| is_summary(&placed.cell)),
    }
}

/// Repeats a value down the blank cells below it, where a whole column is written that way.
fn fill_down(lines: &mut [Line], index: usize) -> bool {
    let filled: Vec<bool> = lines.iter().map(|line| line.0[index].is_some()).collect();
    let dittoed = filled.first() == Some(&true)
        && filled.last() == Some(&false)
        && !filled.windows(2).any(|pair| pair == [true, true]);
    for at in (1..lines.len()).filter(|&at| dittoed && !filled[at]) {
        lines[at].0[index] = lines[at - 1].0[index].clone();
    }
    dittoed
}

pub fn read(grid: &Grid, kind: TableKind, shared: Shared, layout: &Layout, reader: &mut FileReader<'_>) -> RecordTable {
    use Field::*;
    let findings = &mut reader.content.findings;
    let origin = layout.origin.cell(grid.header.row, grid.header.cells.first().map_or(0, |cell| cell.column));
    let mut columns = columns(grid, kind, layout, findings);

    let id = [Specimen, Case, Run].into_iter().find_map(|field| position_of(&columns, field));
    let is_used = |line: &&Line| {
        line.0
            .iter()
            .zip(&columns)
            .any(|(placed, column)| column.is_some() && placed.as_ref().is_some_and(|placed| !is_blank(&placed.cell)))
    };
    let mut lines: Vec<Line> = grid.lines.iter().filter(is_used).filter(|line| !sums_up(line, id)).cloned().collect();
    for (index, column) in columns.iter().enumerate().filter_map(|(index, column)| Some((index, column.as_ref()?))) {
        let is_condition = matches!(
            column.field(),
            Specimen
                | Group
                | Material
                | Lubricant
                | Load
                | Speed
                | SlidingSpeed
                | Distance
                | Temperature
                | Density
                | Hardness
        );
        if is_condition && !shared.record.has(column.slot) && lines.len() > 2 && fill_down(&mut lines, index) {
            findings.push(
                finding!(AssumedValue, "filled_down", header = excerpt(&column.header))
                    .at(&header_origin(grid, index, layout)),
            );
        }
    }
    let mut rows = Vec::new();
    for line in &lines {
        let first_finding = findings.len();
        let (mut record, mut weighings) = (Record::default(), Vec::new());
        for ((placed, column), header) in line.0.iter().zip(&mut columns).zip(&grid.header.cells) {
            let (Some(placed), Some(column)) = (placed, column) else { continue };
            // A sheet's own result columns are only checked, so one that was never computed costs nothing.
            if placed.cell == Cell::NoResult && column.field().is_result() && grid.header.has(Field::is_reading) {
                findings.push(
                    finding!(Skipped, "no_result", header = excerpt(&column.header))
                        .at(&layout.origin.cell(placed.row, placed.column)),
                );
                continue;
            }
            let entry =
                column.entry(&placed.cell, layout.origin.cell(placed.row, placed.column), &reader.marks, findings);
            match (entry, header.heading.at_distance) {
                (Some(entry), Some(distance)) => weighings.push((distance, entry)),
                (Some(entry), None) => record.push(entry),
                (None, _) => {}
            }
        }
        findings[first_finding..].iter_mut().for_each(|finding| finding.specimen = record.id().map(str::to_owned));
        let record = by_stage_and_body(record);
        rows.extend(weighings.iter().map(|(distance, mass)| {
            let mut row = record.clone();
            row.remove(Distance);
            row.push(Entry {
                slot: Distance.into(),
                value: crate::study::Value::Number(*distance),
                step: 1.0,
                ..mass.clone()
            });
            row.push(mass.clone());
            row
        }));
        rows.extend(weighings.is_empty().then_some(record));
    }
    if layout.origin.sheet.is_some() {
        level_steps(&mut rows);
    }
    if kind == TableKind::Specimens && position_of(&columns, Specimen).is_none() && !shared.record.has(Specimen) {
        ids::name_running_weighings(&mut rows, shared.title.as_deref().or(layout.origin.sheet.as_deref()), &origin);
        if let (None, Some(column @ None)) = (id, columns.first_mut()) {
            *column = ids::from_first_column(&grid.header.cells[0].heading, &lines, &mut rows, &layout.origin);
        }
    }
    let assumptions = columns
        .iter()
        .enumerate()
        .filter_map(|(index, column)| column.as_ref()?.assumption(&header_origin(grid, index, layout)));
    findings.extend(assumptions);
    let unused_numbers = (0..columns.len())
        .any(|index| columns[index].is_none() && lines.iter().any(|line| line.cell(index).is_some_and(is_numeric)));
    if kind == TableKind::Specimens && unused_numbers {
        reader.content.doubts.push(unrecognised::table(&grid.header, &layout.origin));
    }
    let described = columns
        .iter()
        .zip(&grid.header.cells)
        .map(|(column, cell)| column.as_ref().map_or_else(|| ignored(&cell.heading.text), Column::reading));
    let reading = TableReading {
        kind,
        location: origin.location(),
        rows: lines.len() as u64,
        columns: described.chain(shared.labels).collect(),
    };
    reader.content.reading.tables.push(reading);
    RecordTable { kind, origin, shared: shared.record, rows }
}

fn position_of(columns: &[Option<Column>], field: Field) -> Option<usize> {
    columns.iter().position(|column| column.as_ref().is_some_and(|column| column.field() == field))
}

/// Applies a row's `Stage` and `Body` cells to its values.
fn by_stage_and_body(record: Record) -> Record {
    let words = |field: Field| record.text(field).map(|text| VOCABULARY.words(text));
    let stage = [Field::Stage, Field::Weighing].into_iter().find_map(|field| stage_named(&words(field)?));
    let part = words(Field::Body).and_then(|words| part_named(&words));
    if stage.is_none() && part.is_none() {
        return record;
    }
    let mut placed = Record::default();
    for entry in record.entries() {
        let field = stage.filter(|_| entry.slot.field == Field::Mass).unwrap_or(entry.slot.field);
        let slot = with_part(Slot { field, ..entry.slot }, part);
        placed
            .push(Entry { slot: if field == Field::Material { Slot { part, ..slot } } else { slot }, ..entry.clone() });
    }
    placed
}

/// A workbook drops trailing zeros, so each value is given the precision of its column.
fn level_steps(rows: &mut [Record]) {
    let mut finest: BTreeMap<Slot, (f64, i32)> = BTreeMap::new();
    for entry in rows.iter().flat_map(Record::entries).filter(|entry| entry.step > 0.0) {
        let digits = magnitude(entry.number().unwrap_or(0.0)) - magnitude(entry.step);
        let (step, most) = finest.entry(entry.slot).or_insert((entry.step, digits));
        (*step, *most) = (step.min(entry.step), digits.max(*most));
    }
    for entry in rows.iter_mut().flat_map(|row| &mut row.0) {
        if let (Some(&(step, digits)), Some(value)) = (finest.get(&entry.slot), entry.number()) {
            let levelled = step.max(power_of_ten(magnitude(value) - digits)).min(entry.step);
            std::sync::Arc::make_mut(entry).step = levelled;
        }
    }
}
