//! The roles of the columns that have no known name. They are still data, and their values say of which kind.

use std::collections::HashSet;

use super::computed::is_computed;
use super::kind::is_counter;
use super::role::{ColumnRole, NamedRoles, Roles};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::{Origin, column_name};
use crate::base::text::folded;
use crate::base::units::{Dimension, Unit, leading_dimensions};
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::base::wording::excerpt;
use crate::input::formats::parse_date;
use crate::input::recognise::cells::{Placed, unit_in};
use crate::input::recognise::grid::{Grid, HeaderCell};
use crate::input::recognise::hints;
use crate::input::recognise::lexicon::ParsedHeader;
use crate::input::recognise::numbers::Numbers;
use crate::input::recognise::scope::Scope;
use crate::input::recognise::values::Column;
use crate::model::study::{Field, TableKind, UnusedReason};

/// All that a column is judged by.
pub struct Evidence<'a> {
    pub grid: &'a Grid,
    pub figures: &'a [Numbers],
    pub kind: TableKind,
    pub scope: &'a Scope,
    pub sheet: &'a Origin,
}

/// What a column's name and values show, before the other columns are taken into account.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Pattern {
    /// It holds no data, for this reason.
    Idle(UnusedReason),
    /// Different texts at the start of each line.
    Ids,
    /// The same on every line.
    Constant,
    /// A few levels that come back, or texts that name what was tested.
    Levels,
    /// Different numbers that look chosen.
    Settings,
    /// Different numbers that look measured.
    Readings,
    /// Different numbers under a name such as "Laser power" or "pH".
    Inputs,
    /// The signal-to-noise ratios of some result, to be checked.
    SignalNoise,
    /// Numbers under a name that speaks of wear or friction.
    Result,
}

impl Evidence<'_> {
    fn cell(&self, index: usize) -> &HeaderCell {
        &self.grid.header.cells[index]
    }

    /// The unit in a column's header, in the units row or in its cells.
    fn unit(&self, index: usize) -> Option<String> {
        let cell = self.cell(index);
        let in_cells = self.grid.column(index).find_map(|placed| unit_in(&placed.cell));
        cell.parsed.own_name(cell.unit.as_deref().or(in_cells.as_deref())).unit
    }

    fn pattern(&self, index: usize, named: &[Option<ColumnRole>]) -> Pattern {
        let filled = self.grid.column(index).count();
        let numbers = self.grid.column(index).filter(|placed| placed.is_number() && !placed.is_moment()).count();
        if filled == 0 {
            return Pattern::Idle(UnusedReason::Empty);
        }

        // A few words among results are bad values. Among levels, one "none" makes them all texts.
        let cell = self.cell(index);
        let is_result = cell.names_a_measurement() || !cell.conditions.is_empty();
        let are_readings = numbers * 2 > filled && !self.figures[index].repeat();
        if numbers == filled || numbers > 0 && (is_result || are_readings) {
            self.pattern_of_numbers(index, named)
        } else {
            self.pattern_of_texts(index, named)
        }
    }

    fn pattern_of_texts(&self, index: usize, named: &[Option<ColumnRole>]) -> Pattern {
        let cell = self.cell(index);
        let lines = self.grid.lines.len();
        let filled = self.grid.column(index).count();
        let distinct = self.grid.column(index).map(|placed| folded(&placed.cell.shown())).collect::<HashSet<_>>().len();

        let is_date = |placed: &Placed| placed.is_moment() || placed.words().is_some_and(is_written_date);
        let says = |marker| cell.parsed.says(marker);
        // What was seen on the worn surface is an outcome, and parts no replicates.
        let is_remark = says(Marker::Result) || says(Marker::Note) || says(Marker::Paperwork) && !says(Marker::Subject);
        let has_id = named.iter().flatten().any(|role| role.is(Field::is_id)) || self.scope.shared.has(Field::Specimen);

        // A few times that come back are levels, such as those of ageing, unless they say when tests began or ended.
        let are_lengths = self.grid.column(index).all(Placed::is_clock)
            && distinct * 2 <= filled
            && !says(Marker::Before)
            && !says(Marker::After);

        if filled * 2 < lines || self.grid.column(index).all(is_date) && !are_lengths {
            Pattern::Idle(UnusedReason::Remark)
        } else if index == 0 && distinct == lines && !has_id && !says(Marker::Subject) {
            Pattern::Ids
        } else if is_remark {
            Pattern::Idle(UnusedReason::Remark)
        } else if distinct == 1 && filled == lines {
            Pattern::Constant
        } else if distinct * 3 <= filled * 2 || says(Marker::Subject) {
            Pattern::Levels
        } else {
            Pattern::Idle(UnusedReason::Remark)
        }
    }

    fn pattern_of_numbers(&self, index: usize, named: &[Option<ColumnRole>]) -> Pattern {
        let cell = self.cell(index);
        let figures = &self.figures[index];
        if !cell.conditions.is_empty() {
            return Pattern::Result;
        }
        // "S/N" over whole numbers is a serial number.
        if VOCABULARY.holds(Marker::SignalNoise, cell.text()) && figures.values().any(|value| value.fract() != 0.0) {
            return Pattern::SignalNoise;
        }
        if is_counter(cell, figures) || self.counts_lines(index) {
            return Pattern::Idle(UnusedReason::Counter);
        }

        if let Some(reason) = self.restates_others(index, named) {
            return Pattern::Idle(reason);
        }

        // `Wear (µm)` is a result, unless it holds a few round levels beside another, as `Initial wear` might.
        let lines = self.grid.lines.len();
        let levels = figures.levels().len();
        let is_chosen = figures.repeat() && figures.look_set();
        if cell.names_a_measurement() && !(is_chosen && self.has_another_result(index)) {
            return Pattern::Result;
        }
        // Numbers under no name, or on few of the lines, are somebody's side calculation.
        if figures.count() * 2 < lines || cell.text().is_empty() {
            return Pattern::Idle(if self.is_computed(index, named) {
                UnusedReason::Computed
            } else {
                UnusedReason::Unknown
            });
        }
        if levels == 1 && figures.count() == lines && lines > 1 {
            return Pattern::Constant;
        }

        // Up to three levels fit some formula by chance, and the contents of an alloy add up to 100 by design.
        let is_content = self.unit(index).is_some_and(|unit| Unit::parse(&unit, &[Dimension::Content]).is_some());
        let are_few_levels = levels <= 3 && figures.repeat();
        if !are_few_levels && !is_content && self.is_computed(index, named) {
            return Pattern::Idle(UnusedReason::Computed);
        }

        // What is left is told by its values: 0, 5, 0, 5 are levels; 0, 5, 10, 15 settings; 3.17, 4.02, 2.88 readings.
        let looks_chosen = is_content || figures.look_set();
        if figures.repeat() || looks_chosen && levels < figures.count() {
            Pattern::Levels
        } else if looks_chosen {
            Pattern::Settings
        } else if cell.parsed.says(Marker::Setting) {
            Pattern::Inputs
        } else {
            Pattern::Readings
        }
    }

    /// A second column for a known result, or the mean or the scatter of others, is checked but never analysed.
    fn restates_others(&self, index: usize, named: &[Option<ColumnRole>]) -> Option<UnusedReason> {
        let cell = self.cell(index);
        let mut known = named.iter().flatten().filter_map(ColumnRole::column);
        let has_rival = known.any(|column| Some(column.slot) == cell.slot());
        let has_stacks = self.grid.header.cells.iter().any(|other| !other.conditions.is_empty());
        let is_derived = cell.parsed.says(Marker::Spread) || has_stacks && cell.parsed.says(Marker::Mean);

        let is_prediction = has_rival && cell.parsed.says(Marker::Model);
        if is_prediction || (has_rival || is_derived) && self.is_computed(index, named) {
            return Some(UnusedReason::Computed);
        }
        if is_derived || has_rival && has_stacks || self.figures[index].count() == 0 {
            return Some(UnusedReason::Unknown);
        }
        None
    }

    /// Whether a first column runs 1, 2, 3 under an unknown name. Up to five may as well be grades or layers.
    fn counts_lines(&self, index: usize) -> bool {
        let figures = &self.figures[index];
        let has_conditions = self.grid.header.has(Field::is_condition) || self.grid.header.has(Field::is_id);
        let is_plain = self.unit(index).is_none() && !self.cell(index).parsed.says(Marker::Subject);
        index == 0 && is_plain && figures.is_count() && figures.rises() && (figures.count() > 5 || has_conditions)
    }

    fn has_another_result(&self, index: usize) -> bool {
        self.grid.header.cells.iter().enumerate().any(|(other, cell)| other != index && cell.names_a_measurement())
    }

    /// A formula draws on the columns to its left, and on known ones anywhere.
    fn is_computed(&self, index: usize, named: &[Option<ColumnRole>]) -> bool {
        let is_source = |&other: &usize| match &named[other] {
            Some(role) => role.column().is_some_and(|column| !column.holds_texts),
            None => other < index && !is_counter(self.cell(other), &self.figures[other]),
        };
        let sources: Vec<&Numbers> = (0..named.len()).filter(is_source).map(|other| &self.figures[other]).collect();
        is_computed(&self.figures[index], &sources)
    }

    /// Whether a known condition takes several values, in a column or across the headers.
    fn has_varying_condition(&self, named: &[Option<ColumnRole>]) -> bool {
        let varies = |index: usize| {
            let mut cells = self.grid.column(index).map(|placed| &placed.cell);
            cells.next().is_some_and(|first| cells.any(|other| other != first))
        };
        let is_condition = |index: usize| named[index].as_ref().is_some_and(|role| role.is(Field::is_condition));
        let mut in_headers = self.grid.header.cells.iter().flat_map(|cell| &cell.conditions);
        (0..named.len()).any(|index| is_condition(index) && varies(index))
            || in_headers.any(|it| it.field.is_condition())
    }
}

/// Whether a text is a date with its year in full. "1-2-3" and "Mar 5 10" are more likely codes.
fn is_written_date(text: &str) -> bool {
    let has_year = text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() == 4);
    has_year && parse_date(text).is_some()
}

/// What the table as a whole has, which decides about the columns that could be several things.
#[derive(Debug, Clone, Copy)]
struct Design {
    has_result: bool,
    has_factor: bool,
    has_readings: bool,
}

/// The field for a column of this pattern, or why it has none.
fn field_for(pattern: Pattern, design: Design, has_unit: bool) -> Result<Field, UnusedReason> {
    match pattern {
        Pattern::Idle(reason) => Err(reason),
        Pattern::SignalNoise => Ok(Field::SignalNoise),
        Pattern::Ids => Ok(Field::Specimen),
        Pattern::Constant => Ok(Field::Detail),
        Pattern::Levels => Ok(Field::Factor),
        Pattern::Result => Ok(Field::Response),
        Pattern::Readings | Pattern::Settings | Pattern::Inputs => field_for_open(pattern, design, has_unit),
    }
}

/// The field for different numbers under a name that tells nothing, which could be set or measured.
fn field_for_open(pattern: Pattern, design: Design, has_unit: bool) -> Result<Field, UnusedReason> {
    // Something must be the result. Readings are the likeliest, and else whatever there is.
    if !design.has_result && (pattern == Pattern::Readings || !design.has_readings) {
        return Ok(Field::Response);
    }
    // Where nothing else varies, the result was measured against this.
    if pattern == Pattern::Inputs || !design.has_factor {
        return Ok(Field::Covariate);
    }
    if pattern == Pattern::Settings {
        return Ok(Field::Factor);
    }
    // Beside a factor and a result, only a unit shows that readings are a further result.
    if has_unit { Ok(Field::Response) } else { Err(UnusedReason::Unknown) }
}

/// Outside a table of specimens, only published values can be told apart by a factor of the lab's own.
fn field_elsewhere(pattern: Pattern, kind: TableKind, has_numbers: bool) -> Result<Field, UnusedReason> {
    match pattern {
        Pattern::Idle(reason) => Err(reason),
        Pattern::Result | Pattern::SignalNoise if has_numbers => Err(UnusedReason::Unknown),
        _ if kind == TableKind::Published => Ok(Field::Factor),
        _ if has_numbers => Err(UnusedReason::Unknown),
        _ => Err(UnusedReason::Remark),
    }
}

pub fn assign(named: NamedRoles, evidence: &Evidence<'_>) -> Roles {
    let NamedRoles { roles: named, mut findings } = named;
    let open: Vec<usize> = (0..named.len()).filter(|&index| named[index].is_none()).collect();
    let mut patterns: Vec<Pattern> = open.iter().map(|&index| evidence.pattern(index, &named)).collect();
    let has = |test: fn(Field) -> bool| named.iter().flatten().any(|role| role.is(test));

    // Scores tie often. In a table with no ids and nothing else to analyse, the last numbers are the result.
    let may_be_result = |pattern: &Pattern| {
        matches!(pattern, Pattern::Result | Pattern::Readings | Pattern::Settings | Pattern::Inputs)
    };
    if !has(Field::is_measurement) && !has(Field::is_id) && !patterns.iter().any(may_be_result) {
        let is_numeric = |at: &usize| patterns[*at] == Pattern::Levels && evidence.grid.has_numbers_in(open[*at]);
        if let Some(last) = (0..open.len()).rev().find(is_numeric) {
            patterns[last] = Pattern::Result;
        }
    }
    let design = Design {
        has_result: has(Field::is_measurement) || patterns.contains(&Pattern::Result),
        has_factor: evidence.has_varying_condition(&named) || patterns.contains(&Pattern::Levels),
        has_readings: patterns.contains(&Pattern::Readings),
    };

    let mut roles: Vec<ColumnRole> =
        named.iter().map(|role| role.clone().unwrap_or(ColumnRole::Unused(UnusedReason::Unknown))).collect();
    for (&index, &pattern) in open.iter().zip(&patterns) {
        let field = match evidence.kind {
            TableKind::Specimens => field_for(pattern, design, evidence.unit(index).is_some()),
            kind => field_elsewhere(pattern, kind, evidence.grid.has_numbers_in(index)),
        };
        roles[index] = match field {
            Ok(field) => own_column(index, field, &roles, evidence)
                .map_or(ColumnRole::Unused(UnusedReason::Unknown), ColumnRole::Read),
            Err(reason) => ColumnRole::Unused(reason),
        };
        findings.extend(findings_on(index, &roles[index], evidence));
    }

    // Two weighings under unknown names would pass for two results.
    if !has(Field::is_measurement) && evidence.kind == TableKind::Specimens {
        findings.extend(hints::unnamed_masses(evidence.grid, evidence.figures, evidence.sheet));
    }
    Roles { roles, findings }
}

/// The column for a field of the lab's own. Its key is its header, made unique by its letter if need be.
fn own_column(index: usize, field: Field, roles: &[ColumnRole], evidence: &Evidence<'_>) -> Option<Column> {
    let cell = evidence.cell(index);
    let mut text = cell.parsed.without_conditions();
    let is_taken = |(other, role): (usize, &ColumnRole)| {
        role.column().is_some_and(|column| column.header == text) && evidence.cell(other).levels() == cell.levels()
    };
    if text.is_empty() || roles.iter().enumerate().any(is_taken) {
        text = format!("{} {text}", column_name(cell.column())).trim().to_owned();
    }

    let numbers = evidence.grid.column(index).filter(|placed| placed.is_number());
    let sample = numbers.clone().next().or(evidence.grid.column(index).next()).map(|placed| &placed.cell);
    let lacks_unit = field == Field::Response && evidence.unit(index).is_none();
    let of_title = if lacks_unit { evidence.scope.unit.as_deref() } else { None };
    let mut column =
        Column::new(&ParsedHeader::of_field(field).titled(&text), cell.unit.as_deref().or(of_title), sample).ok()?;

    // Levels in different units, such as "30 min" and "2 h", are kept as they are written.
    if matches!(field, Field::Factor | Field::Detail) {
        let of_header = || evidence.cell(index).unit().map(str::to_owned);
        let units: HashSet<Option<String>> = numbers.map(|placed| unit_in(&placed.cell).or_else(of_header)).collect();
        column.holds_texts = units.len() > 1 || evidence.grid.column(index).any(|it| !it.is_number() || it.is_moment());
    }
    Some(column)
}

fn findings_on(index: usize, role: &ColumnRole, evidence: &Evidence<'_>) -> Vec<Finding> {
    let cell = evidence.cell(index);
    let origin = cell.position.within(evidence.sheet);
    let is_repeat = |other: &HeaderCell| {
        !cell.conditions.is_empty() && other.parsed.without_conditions() == cell.parsed.without_conditions()
    };

    match role {
        ColumnRole::Unused(UnusedReason::Unknown) => {
            hints::unused_column(evidence.grid, index, evidence.sheet).into_iter().collect()
        }
        // The other columns of one result need no note of their own.
        ColumnRole::Read(_) if evidence.grid.header.cells[..index].iter().any(is_repeat) => Vec::new(),
        ColumnRole::Read(column) if evidence.kind == TableKind::Specimens => match column.field() {
            Field::Specimen | Field::Detail | Field::SignalNoise => Vec::new(),
            field => {
                let doubt = if field == Field::Response { doubt_on_unit(cell, column) } else { None };
                [hints::assumed_role(evidence.grid, index, field, evidence.sheet)]
                    .into_iter()
                    .chain(doubt.map(|it| it.at(&origin)))
                    .collect()
            }
        },
        _ => Vec::new(),
    }
}

/// The warning for a result that has no unit, or one in which no wear can be measured.
fn doubt_on_unit(cell: &HeaderCell, column: &Column) -> Option<Finding> {
    let header = excerpt(&column.header);
    let Some(unit) = column.unit_text.as_deref().or(cell.unit()) else {
        return if cell.parsed.says(Marker::Ratio) {
            None
        } else {
            Some(finding!(Cause::NoResultUnit, header = header))
        };
    };

    use Dimension::*;
    let fitting: &[Dimension] = match cell.parsed.field() {
        Some(Field::MassLoss) if !cell.parsed.is_ambiguous() => &[Mass, Percent, Content],
        Some(Field::Volume | Field::WearDepth) => &[Length, Volume, Percent],
        Some(Field::Friction) => &[Force, Torque, Percent, Plain],
        Some(field) if field.is_result() => &[Mass, Length, Volume, Percent, Content, Plain],
        // Nothing is known of what the lab's own results are measured in.
        _ => return None,
    };
    let is_sound = Unit::is_spelt(unit) && leading_dimensions(unit).iter().any(|found| fitting.contains(found));
    if is_sound { None } else { Some(finding!(Cause::OddResultUnit, header = header, unit = excerpt(unit))) }
}
