//! One table of samples, while its rows stream past.

use std::collections::BTreeMap;

use super::columns::{self, Channel, RunColumns};
use super::interruptions::{self, Statement};
use super::plain;
use super::preamble::{self, Start};
use super::summary::Summariser;
use super::summed::SummedLog;
use super::table_or_log::is_samples;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::base::wording::excerpt;
use crate::input::formats::{Calendar, Marks, Rows, Wanted};
use crate::input::recognise::cells::ClassifiedRow;
use crate::input::recognise::grid::{HeaderCell, HeaderRow};
use crate::input::recognise::header::{self, FoundHeader};
use crate::input::recognise::instruments::Instrument;
use crate::input::recognise::lexicon::Aliases;
use crate::input::recognise::mappings;
use crate::input::recognise::pairs::{Pair, pairs_in};
use crate::model::settings::DecimalMark;
use crate::model::study::{
    ColumnInterpretation, Field, Log, OwnStatistic, TableInterpretation, TableKind, UnusedReason,
};

/// Pairs are looked for beside so many of a log's first samples.
const ROWS_WITH_PAIRS: u64 = 100;

/// What decides how the logs of a sheet are read.
pub struct LogSettings<'a> {
    pub sheet: &'a Origin,
    /// The lab's names and the file's own.
    pub aliases: &'a Aliases,
    /// The file's own, which also beat an instrument's.
    pub own_columns: &'a BTreeMap<String, String>,
    pub steady_fraction: f64,
}

/// The columns of one run, and its samples so far.
struct OpenRun {
    track: RunColumns,
    summary: Summariser,
    /// A step has been announced, and its first sample is still to come.
    starts_step: bool,
    /// Its last two places on the log's axis, the later last.
    last_places: [f64; 2],
}

impl OpenRun {
    #[inline]
    fn push(&mut self, row: u64, read: impl FnMut(&Channel) -> f64) {
        let sample = self.track.sample(row, std::mem::take(&mut self.starts_step), read);
        self.last_places = [self.last_places[1], sample.place()];
        self.summary.push(sample);
    }
}

/// A log that is being read. It holds several runs where friction columns stand side by side.
pub struct OpenLog {
    pub header_height: usize,
    pub instrument: Option<&'static Instrument>,
    header: HeaderRow,
    origin: Origin,
    runs: Vec<OpenRun>,
    /// The runs that have ended.
    logs: Vec<Log>,
    /// A column of ids, where one table holds the samples of several specimens one after another.
    id_column: Option<u32>,
    /// The ids that the rows above it give, and whether one of those rows is a title.
    ids_above: Vec<String>,
    is_titled: bool,
    stated_above: Vec<Statement>,
    /// The first warning about a condition that is set anew among its samples, and about another decimal mark.
    first_change: Option<Finding>,
    first_other_mark: Option<Finding>,
    /// For each column of times.
    calendars: BTreeMap<u32, Calendar>,
    start: Option<Start>,
    statistics: Vec<OwnStatistic>,
    pairs: Vec<Pair>,
    steady_fraction: f64,
    rows: u64,
    /// What there is to say about its header.
    findings: Vec<Finding>,
    first_fault: Option<Finding>,
    faults: u64,
}

fn is_title(row: &ClassifiedRow, aliases: &Aliases) -> bool {
    row.cells.len() == 1 && row.numbers() == 0 && pairs_in(row, aliases).is_empty()
}

fn announces_step(rows: &[ClassifiedRow]) -> bool {
    let mut texts = rows.iter().flat_map(|row| &row.cells).filter_map(|placed| placed.words());
    texts.any(|text| VOCABULARY.says(Marker::Step, text))
}

impl OpenLog {
    /// The log whose header is the first row, if it is one. `positional` is a header given by the settings instead.
    pub fn detect(
        rows: &[ClassifiedRow],
        positional: Option<FoundHeader>,
        instrument: Option<&'static Instrument>,
        settings: &LogSettings<'_>,
        marks: &Marks,
    ) -> Option<OpenLog> {
        let mut aliases = settings.aliases.clone();
        if let Some(instrument) = instrument {
            aliases.add(&instrument.columns);
            aliases.add(settings.own_columns);
        }
        let FoundHeader { mut header, height } = positional.or_else(|| header::read(rows, &aliases))?;
        let body = columns::first_samples(&rows[height..])?;
        let mut findings = Vec::new();
        for cell in &mut header.cells {
            findings.extend(mappings::check(cell, body.first().and_then(|row| row.get(cell.column())), settings.sheet));
        }
        let mut tracks = columns::tracks(&header, body, marks)?;
        if !tracks.iter().all(|track| is_samples(track, &header, body, marks)) {
            return None;
        }

        if let Some(cell) = columns::greater_side_force(&header, &tracks[0], body, marks) {
            let side = excerpt(cell.text());
            let read = excerpt(&tracks[0].friction.column.header);
            let warning = finding!(Cause::GreaterSideForce, side = side, read = read);
            findings.push(warning.at(&cell.position.within(settings.sheet)));
        }

        // An id that stays the same from one row to the next names a run, and does not count its samples.
        let id_in = |row: usize, cell: &HeaderCell| Some(body.get(row)?.get(cell.column())?.cell.shown());
        let names_run =
            |cell: &&HeaderCell| cell.is(Field::is_id) && id_in(0, cell).is_some() && id_in(0, cell) == id_in(1, cell);
        let id_cell = header.cells.iter().find(names_run);
        for track in &mut tracks {
            track.label = id_cell.and_then(|cell| id_in(0, cell)).or(track.label.take());
        }

        // Pairs may stand beside the header as well as beside the samples.
        let mut log = OpenLog {
            header_height: height,
            instrument,
            origin: settings.sheet.line(header.row),
            runs: tracks
                .into_iter()
                .map(|track| OpenRun {
                    track,
                    summary: Summariser::default(),
                    starts_step: false,
                    last_places: [f64::NAN; 2],
                })
                .collect(),
            logs: Vec::new(),
            id_column: id_cell.map(HeaderCell::column),
            ids_above: Vec::new(),
            is_titled: false,
            stated_above: Vec::new(),
            first_change: None,
            first_other_mark: None,
            calendars: BTreeMap::new(),
            start: None,
            statistics: Vec::new(),
            pairs: Vec::new(),
            steady_fraction: settings.steady_fraction,
            rows: 0,
            findings,
            first_fault: None,
            faults: 0,
            header,
        };
        for row in &rows[..height] {
            log.take_pairs_beside(row, settings.aliases, |pair| pair.value.is_number());
        }
        Some(log)
    }

    /// Notes what the rows above say of it, to tell a further step from another run later.
    pub fn under(self, above: &[ClassifiedRow], aliases: &Aliases, marks: &Marks) -> OpenLog {
        let is_short_title =
            |row: &ClassifiedRow| is_title(row, aliases) && row.cells[0].cell.shown().split_whitespace().count() <= 4;
        let is_titled = self.instrument.is_none() && above.iter().any(is_short_title);
        let start = preamble::start(above);
        let statistics = preamble::statistics(above, &self.origin, marks);
        let stated_above = interruptions::statements(above, aliases);
        OpenLog { ids_above: self.ids_in(above, aliases), is_titled, stated_above, start, statistics, ..self }
    }

    fn ids_in(&self, rows: &[ClassifiedRow], aliases: &Aliases) -> Vec<String> {
        let pairs = match self.instrument {
            Some(instrument) => instrument.pairs_in(rows, aliases),
            None => rows.iter().flat_map(|row| pairs_in(row, aliases)).collect(),
        };
        pairs.iter().filter(|pair| pair.is(Field::is_id)).map(|pair| pair.value.cell.shown()).collect()
    }

    /// Whether `next`, after the rows `between`, is a further step of this run rather than another run.
    pub fn continues_with(&self, next: &OpenLog, between: &[ClassifiedRow], aliases: &Aliases) -> bool {
        let names =
            |log: &OpenLog| log.header.cells.iter().map(|it| (it.column(), it.text().to_owned())).collect::<Vec<_>>();
        let is_renamed = self.ids_in(between, aliases).iter().any(|id| !self.ids_above.contains(id));
        let is_retitled = self.is_titled && between.iter().any(|row| row.cells.len() == 1 && row.numbers() == 0);
        names(self) == names(next) && !is_renamed && (announces_step(between) || !is_retitled)
    }

    pub fn start_step(&mut self, between: &[ClassifiedRow], aliases: &Aliases, marks: &Marks) {
        self.take_weighings(between, aliases);
        self.notice_changes(between, aliases, marks);
        for run in &mut self.runs {
            run.starts_step = true;
        }
    }

    fn channels(&self) -> impl Iterator<Item = &Channel> {
        self.runs.iter().flat_map(|run| run.track.channels())
    }

    /// Takes rows for as long as the reader's short cut gives them.
    pub fn take_plain_rows(&mut self, rows: &mut dyn Rows, marks: &Marks) {
        if self.id_column.is_some() {
            return;
        }
        for run in self.runs.iter_mut().filter(|run| !run.summary.may_reciprocate()) {
            run.track.drop_stroke_channels();
        }
        let width = self.channels().map(|channel| channel.index as usize + 1).max().unwrap_or(0);
        let mut wanted = Wanted { columns: vec![false; width], mark: marks.mark().unwrap_or(DecimalMark::Point) };
        for channel in self.channels() {
            wanted.columns[channel.index as usize] = true;
        }

        let count = &mut self.rows;
        let runs = &mut self.runs;
        plain::read(rows, &wanted, |row, numbers| {
            *count += 1;
            for run in runs.iter_mut() {
                run.push(row, |channel| channel.conversion.apply(numbers[channel.index as usize]));
            }
        });
    }

    /// Whether a row is a sample. A label or a statistic may have its number in the column of the time.
    fn is_sample(&self, row: &ClassifiedRow) -> bool {
        let has_axis = self.runs.iter().any(|run| row.has_number_in(run.track.axis().index));
        let Some(text) = row.cells.first().and_then(|first| first.words()) else { return has_axis };

        let has_friction = self.runs.iter().any(|run| row.has_number_in(run.track.friction.index));
        let is_statistic = matches!(VOCABULARY.written_words(text).as_slice(), [word, ..] if word.len() > 1 && VOCABULARY.statistic(word).is_some());
        let is_own_id = self.id_column == Some(row.cells[0].column()) && text.contains(char::is_numeric);
        has_axis && (!is_statistic || is_own_id) && (has_friction || row.label().is_none())
    }

    /// Whether a row below a line of text goes on where the samples stopped, so that the line is a remark and no header.
    pub fn goes_on_below(&self, text: &ClassifiedRow, next: &ClassifiedRow, marks: &Marks) -> bool {
        /// A logger may miss a sample or two while it writes the line.
        const MOST_INTERVALS: f64 = 3.0;
        let Some(run) = self.runs.first().filter(|_| self.is_sample(next)) else { return false };

        // After a pause the clock tells nothing, but two words head no three columns.
        if text.cells.len() < next.cells.len() && next.cells.len() == self.header.cells.len() {
            return true;
        }
        let axis = run.track.axis();
        let [before, last] = run.last_places;
        let place = next.get(axis.index).and_then(|placed| axis.column.sample(&placed.cell, marks).ok());
        place.is_some_and(|place| place > last && place - last <= MOST_INTERVALS * (last - before))
    }

    /// Takes a row if it is a sample. `skipped` are the rows since the last sample.
    pub fn take_row(
        &mut self,
        row: &ClassifiedRow,
        skipped: &[ClassifiedRow],
        aliases: &Aliases,
        marks: &Marks,
    ) -> bool {
        if !self.is_sample(row) {
            return false;
        }
        self.rows += 1;
        self.change_specimen(row);
        self.take_weighings(skipped, aliases);
        self.notice_changes(skipped, aliases, marks);
        self.notice_other_mark(row, marks);
        if self.rows <= ROWS_WITH_PAIRS {
            self.take_pairs_beside(row, aliases, |_| true);
        }

        let mut faults = Vec::new();
        let mut read = |channel: &Channel, row: &ClassifiedRow| {
            let Some(placed) = row.get(channel.index).filter(|placed| !placed.is_nothing()) else { return f64::NAN };
            if channel.column.field() == Field::Time
                && let Some(text) = placed.cell.text()
                && let Some(seconds) = self.calendars.entry(channel.index).or_default().seconds(text)
            {
                return seconds;
            }
            channel.column.sample(&placed.cell, marks).unwrap_or_else(|fault| {
                faults.push(fault.at(&placed.position.within(&self.origin)));
                f64::NAN
            })
        };
        let starts_step = announces_step(skipped);
        for run in &mut self.runs {
            let track = &run.track;
            // Between two samples, a row with friction but no readable time is a damaged sample, not a remark.
            for damaged in skipped.iter().filter(|row| row.has_number_in(track.friction.index) && row.label().is_none())
            {
                read(track.axis(), damaged);
            }
            run.starts_step |= starts_step;
            if row.has_number_in(track.axis().index) && row.get(track.friction.index).is_some() {
                run.push(row.number, |channel| read(channel, row));
            }
        }

        self.faults += faults.len() as u64;
        self.first_fault = self.first_fault.take().or(faults.into_iter().next());
        true
    }

    /// Keeps the known pairs that an empty column parts from the log.
    fn take_pairs_beside(&mut self, row: &ClassifiedRow, aliases: &Aliases, is_wanted: fn(&Pair) -> bool) {
        let last = self.channels().map(|channel| channel.index).max().unwrap_or(0);
        let is_label = |run: &&[_]| matches!(run, [first, _, ..] if is_label_beyond(first, last));
        let Some(start) = row.runs().find(is_label).map(|run| run[0].column()) else { return };

        let pairs = row.only(|column| column >= start).map(|beside| pairs_in(&beside, aliases)).unwrap_or_default();
        self.pairs.extend(pairs.into_iter().filter(|pair| pair.parsed.is_known() && is_wanted(pair)));
    }

    /// Keeps the masses among the rows between two samples. The rest of those are the settings of a step.
    fn take_weighings(&mut self, between: &[ClassifiedRow], aliases: &Aliases) {
        let pairs = between.iter().flat_map(|row| pairs_in(row, aliases));
        self.pairs.extend(pairs.filter(|pair| pair.is(Field::is_reading) && !pair.parsed.is_tentative()));
    }

    /// Whether its own columns would show a change of this condition.
    fn records(&self, field: Field) -> bool {
        use Field::*;
        let shows = |channel: &Channel| match field {
            Load => channel.column.field() == Load,
            _ => matches!(
                channel.column.field(),
                Speed | SlidingSpeed | Frequency | Distance | Cycles | Counts | Position
            ),
        };
        if field == Specimen { self.id_column.is_some() } else { self.channels().any(shows) }
    }

    /// Warns of the first condition that the rows between two samples set anew, where no column records it.
    fn notice_changes(&mut self, between: &[ClassifiedRow], aliases: &Aliases, marks: &Marks) {
        if self.first_change.is_some() {
            return;
        }
        for statement in interruptions::statements(between, aliases) {
            if !self.records(statement.field) && !self.stated_above.iter().any(|above| statement.repeats(above, marks))
            {
                self.first_change = Some(statement.warning(&self.origin));
                return;
            }
        }
    }

    fn notice_other_mark(&mut self, row: &ClassifiedRow, marks: &Marks) {
        if self.first_other_mark.is_none() {
            // A clock may have a point before its milliseconds, whatever the other columns have.
            let warning = self
                .channels()
                .filter(|it| it.column.field() != Field::Time)
                .filter_map(|it| row.get(it.index))
                .find_map(|placed| interruptions::other_mark(placed, marks, &self.origin));
            self.first_other_mark = warning;
        }
    }

    /// Ends the runs so far where the id column names another specimen.
    fn change_specimen(&mut self, row: &ClassifiedRow) {
        let Some(id) = self.id_column.and_then(|column| row.get(column)).map(|placed| placed.cell.shown()) else {
            return;
        };
        if self.runs.iter().any(|run| run.track.label.as_ref() != Some(&id)) {
            self.end_runs();
            self.origin = self.origin.line(row.number);
            for run in &mut self.runs {
                run.track.label = Some(id.clone());
            }
        }
    }

    fn end_runs(&mut self) {
        for OpenRun { track, summary, .. } in &mut self.runs {
            let mut recording = std::mem::take(summary).finish(&self.origin, self.steady_fraction);
            recording.signal = track.signal();
            if let Some(strokes) = &mut recording.strokes {
                strokes.is_length_assumed = track.channel(Field::Position).is_some_and(|it| it.column.is_unit_assumed);
            } else if self.id_column.is_none() {
                track.drop_stroke_channels();
            }

            let origin = Origin { column: Some(track.axis().index), ..self.origin.clone() };
            self.logs.push(Log {
                label: track.label.clone(),
                started: self.start.as_ref().and_then(|start| start.seconds),
                statistics: self.statistics.clone(),
                ..Log::new(origin, recording)
            });
        }
    }

    pub fn finish(mut self) -> SummedLog {
        self.end_runs();

        let assumption =
            |channel: &Channel| channel.column.assumption(&self.origin.cell(self.header.row, channel.index));
        // A position may serve only to tell the strokes apart. Where its unit matters, the analysis says what it assumed.
        let scaled = self.channels().filter(|channel| channel.column.field() != Field::Position);
        let mut findings: Vec<Finding> = scaled.filter_map(assumption).collect();
        findings.extend(self.findings.iter().chain(&self.first_fault).cloned());
        findings.extend(self.first_change.iter().chain(&self.first_other_mark).cloned());
        if self.faults > 1 {
            let sheet = Origin { row: None, ..self.origin.clone() };
            findings.push(finding!(Cause::MoreBadSamples, n = self.faults - 1).at(&sheet));
        }

        let mut columns = Vec::new();
        for cell in &self.header.cells {
            let reason = if cell.parsed.is_ignored { UnusedReason::Ignored } else { UnusedReason::SpareChannel };
            let read = match self.channels().find(|channel| channel.index == cell.column()) {
                Some(channel) => channel.column.interpretation(),
                None => ColumnInterpretation::unused(cell.text(), reason),
            };
            columns.push(read.in_column(cell.column(), cell.text()));
        }
        let location = self.origin.line(self.header.row).location();
        let interpretation =
            TableInterpretation { kind: TableKind::Log, location, rows: self.rows, columns, summary_rows: Vec::new() };
        SummedLog {
            instrument: self.instrument,
            pairs: self.pairs,
            logs: self.logs,
            start: self.start,
            interpretation,
            findings,
        }
    }
}

fn is_label_beyond(placed: &crate::input::recognise::cells::Placed, last_channel: u32) -> bool {
    placed.column() > last_channel && placed.parsed().is_some()
}
