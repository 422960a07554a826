//! Converts the pairs of one block.

use super::blocks::BlockKind;
use super::titles::with_part;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::vocabulary::Marker;
use crate::base::wording::excerpt;
use crate::input::formats::{Cell, Marks};
use crate::input::recognise::cells::{Position, unit_in};
use crate::input::recognise::lexicon::{NoMeaning, ParsedHeader};
use crate::input::recognise::pairs::Pair;
use crate::input::recognise::values::{Column, wrong_unit};
use crate::model::study::{ColumnInterpretation, Entry, Field, Part, Record, Role, Slot, UnusedReason, stem_of};

/// Who wrote some pairs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Leniency {
    /// A person, whose every number matters.
    Sheet,
    /// An instrument, around its log. A pair that makes no sense is one of its settings.
    Instrument,
}

/// The pairs of a block, as far as they have been read.
pub struct Stated<'a> {
    sheet: &'a Origin,
    marks: &'a Marks,
    leniency: Leniency,
    pub record: Record,
    /// Results below a table that call themselves its means.
    pub means: Record,
    pub labels: Vec<ColumnInterpretation>,
    pub findings: Vec<Finding>,
    pub accounted: Vec<Position>,
}

/// Whether a wrong value under this label would change a result, and so must be reported.
fn is_essential(field: Field) -> bool {
    use Field::*;
    let is_incidental = matches!(field, Mass | Time | Temperature | RoomTemperature | Humidity | Roughness | T | P);
    field == ArchardK || !field.is_result() && !is_incidental
}

impl<'a> Stated<'a> {
    pub fn new(sheet: &'a Origin, marks: &'a Marks, leniency: Leniency) -> Stated<'a> {
        let record = Record::default();
        let means = Record::default();
        Stated {
            sheet,
            marks,
            leniency,
            record,
            means,
            labels: Vec::new(),
            findings: Vec::new(),
            accounted: Vec::new(),
        }
    }

    /// Adds a pair. `stage` and `part` are what the titles above it say.
    pub fn add(&mut self, pair: &Pair, stage: Option<Field>, part: Option<Part>) {
        let Some(entry) = self.entry(pair, stage, part) else { return };
        let field = entry.slot.field;

        // The same label twice with different values is a conflict. Several readings are averaged.
        let earlier = if field.is_reading() { None } else { self.record.like(&entry).cloned() };
        match earlier {
            None => self.record.push(entry),
            Some(first) if field.is_descriptive() || first.agrees_with(&entry) => {}
            Some(_) if field == Field::Detail && entry.number().is_none() => {}
            Some(first) => {
                self.findings.extend(first.conflict_with(&entry));
                self.record.spoil(&first);
            }
        }
    }

    /// Adds a pair that stands below its block.
    pub fn add_below(&mut self, pair: &Pair, stage: Option<Field>, part: Option<Part>, body: BlockKind) {
        if body == BlockKind::Log {
            // An instrument's footer repeats what was set as it was measured.
            let is_repeated =
                pair.field().is_some_and(|field| !field.is_reading() && self.record.has_any(|it| it == field));
            if !is_repeated {
                self.add(pair, stage, part);
            }
        } else if !pair.is_measurement() {
            self.add(pair, stage, part);
        } else if pair.is(Field::is_result) && pair.parsed.says(Marker::Mean) {
            // Any other measurement below a table is that of none of its rows, and is left to be reported.
            if let Some(entry) = self.entry(pair, stage, part) {
                self.means.push(Entry { slot: Slot { role: Role::Published, ..entry.slot }, ..entry });
            }
        }
    }

    fn leave_out(&mut self, pair: &Pair, reason: UnusedReason) {
        if reason != UnusedReason::Unknown {
            self.accounted.push(pair.value.position);
        }
        if self.leniency == Leniency::Sheet {
            self.labels.push(ColumnInterpretation::unused(&pair.parsed.text, reason));
        }
    }

    /// A pair's entry, if it gives one.
    fn entry(&mut self, pair: &Pair, stage: Option<Field>, part: Option<Part>) -> Option<Entry> {
        let mut column = match self.column(pair) {
            Ok(column) => column,
            Err(reason) => {
                self.leave_out(pair, reason);
                return None;
            }
        };
        column.slot = match (column.field(), stage) {
            (Field::Mass, Some(field)) => with_part(Slot { field, ..column.slot }, part),
            (Field::Material, _) => Slot { part: column.slot.part.or(part), ..column.slot },
            _ => with_part(column.slot, part),
        };

        // Rigs whose axis points up set a negative load.
        let cell = match column.field() {
            Field::Load if self.leniency == Leniency::Instrument => {
                Cell::Text(pair.value.cell.shown().trim_start_matches('-').to_owned())
            }
            _ => pair.value.cell.clone(),
        };
        if self.leniency == Leniency::Instrument && !self.makes_sense(&column, &cell) {
            return None;
        }

        let origin = pair.value.position.within(self.sheet);
        column.meet([&cell].into_iter());
        let converted = column.convert(&cell, origin.clone(), self.marks);
        self.findings.extend(converted.findings);
        self.findings.extend(self.note_on(&column, pair, &origin));
        self.labels.push(column.interpretation());
        self.accounted.push(pair.value.position);
        converted.entry
    }

    fn note_on(&self, column: &Column, pair: &Pair, origin: &Origin) -> Option<Finding> {
        let header = excerpt(&column.header);
        if column.field() == Field::Detail && pair.value.is_number() {
            let value = excerpt(&pair.value.cell.shown());
            Some(finding!(Cause::AssumedDetail, header = header, value = value).at(origin))
        } else if column.is_unit_assumed && column.field().is_result() {
            Some(finding!(Cause::AssumedResultUnit, header = header, unit = column.field().unit()).at(origin))
        } else {
            column.assumption(origin)
        }
    }

    /// Whether an instrument's pair holds a possible value of its field.
    fn makes_sense(&self, column: &Column, cell: &Cell) -> bool {
        let Some(measure) = column.field().measure() else { return true };
        // A bare "Time" is the wall clock's, and a "Depth" a limit at which to stop.
        let is_clock = column.field() == Field::Time && column.header.eq_ignore_ascii_case("time");
        let is_possible = column.sample(cell, self.marks).is_ok_and(|value| measure.range.holds(value));
        is_possible && !is_clock && column.field() != Field::WearDepth
    }

    /// What a pair's label means, or why it is left out.
    fn column(&mut self, pair: &Pair) -> Result<Column, UnusedReason> {
        let parsed = &pair.parsed;
        let value = &pair.value;
        if parsed.is_ignored {
            return Err(UnusedReason::Ignored);
        }

        match Column::new(parsed, pair.unit.as_deref(), Some(&value.cell)).map(Column::outside_log) {
            // A label for a number with words beside it may be a header or a remark: "Wear | see below".
            Ok(column) if !value.is_number() && parsed.is_numeric() && !is_essential(column.field()) => {
                Err(UnusedReason::Remark)
            }
            // "M1 | 8.04" is more likely a specimen, and "Start | 10:15" a time of day.
            Ok(column) if column.field().is_reading() && parsed.is_tentative() && value.is_moment() => {
                Err(UnusedReason::Setting)
            }

            // Beside a log, a friction that is not called a mean may be the limit at which to stop.
            Ok(column)
                if self.leniency == Leniency::Instrument
                    && column.field() == Field::Friction
                    && !parsed.says(Marker::Mean) =>
            {
                Err(UnusedReason::Setting)
            }
            // Only a log has a position along a stroke. Above a table it is where on the part a specimen was cut.
            Ok(column) if column.field() == Field::Position => own_detail(pair),
            Ok(column) if column.field() == Field::Standard && value.is_number() => own_detail(pair),
            Ok(column) if column.field().is_id() && value.looks_measured() => Err(UnusedReason::Unknown),
            Ok(column) => Ok(column),
            Err(_) if self.leniency == Leniency::Instrument => Err(UnusedReason::Setting),
            Err(NoMeaning::Unit(meaning))
                if is_essential(meaning.slot.field) && !parsed.is_tentative() && value.is_number() =>
            {
                let unit = parsed.unit.as_deref().or(pair.unit.as_deref()).unwrap_or_default();
                let origin = value.position.within(self.sheet);
                self.findings.push(wrong_unit(&parsed.text, unit, meaning.slot.field).at(&origin));
                self.accounted.push(value.position);
                Err(UnusedReason::Unknown)
            }
            Err(_) => own_detail(pair),
        }
    }
}

/// A pair under a label of the lab's own states a detail of the test, unless it may be a stray measurement.
fn own_detail(pair: &Pair) -> Result<Column, UnusedReason> {
    let parsed = &pair.parsed;
    let value = &pair.value;
    let is_paperwork = parsed.says(Marker::Paperwork) && !parsed.says(Marker::Result) && !value.looks_measured();
    if is_paperwork || value.is_moment() || pair.is_split_title() {
        return Err(UnusedReason::Setting);
    }

    let detail = ParsedHeader::of_field(Field::Detail).titled(&parsed.text);
    let column = Column::new(&detail, pair.unit.as_deref(), Some(&value.cell)).map_err(|_| UnusedReason::Unknown)?;
    if !value.is_number() {
        return if parsed.says(Marker::Note) || value.is_nothing() { Err(UnusedReason::Remark) } else { Ok(column) };
    }

    // "B1 | 5.2" is a row that lost its table, and so is any bare number.
    let has_unit = column.unit_text.is_some() || unit_in(&value.cell).is_some();
    let is_stray = stem_of(&parsed.text).is_some() || parsed.says(Marker::Result) || parsed.says(Marker::Mean);
    if has_unit && !is_stray { Ok(column) } else { Err(UnusedReason::Unknown) }
}
