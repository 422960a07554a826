//! Streams the rows of a sheet. The samples of logs and the points of traces are taken as they pass; the other rows are kept.

use super::cells::{ClassifiedRow, Placed};
use super::lexicon::Aliases;
use super::log::{LogSettings, OpenLog, SummedLog, mentions_friction};
use super::lookahead::{LOOKAHEAD, Lookahead, Seen};
use super::trace::{self, TraceSettings};
use super::{header, instruments};
use crate::input::formats::{Marks, ReadError, Rows};
use crate::model::settings::FileSettings;
use crate::model::study::{Field, FileContent};

/// A portion of a sheet: rows that are no samples, and the log that follows them, if one does.
pub struct Portion {
    pub rows: Vec<ClassifiedRow>,
    pub log: Option<SummedLog>,
}

/// What came of a sheet.
pub struct Streamed {
    pub portions: Vec<Portion>,
    /// What needs no further stage: its traces.
    pub finished: FileContent,
    pub seen: Seen,
}

/// A log that is still being read, and the rows above it.
struct Open {
    rows: Vec<ClassifiedRow>,
    log: OpenLog,
}

/// What has been taken from a sheet so far.
#[derive(Default)]
struct Taken {
    portions: Vec<Portion>,
    open: Option<Open>,
    /// The rows since the last sample.
    kept: Vec<ClassifiedRow>,
    traces: FileContent,
    /// Whether a log has begun, or its columns have been tried by position. Only a sheet's first log can lack a header.
    is_past_start: bool,
}

impl Taken {
    fn close_log(&mut self) {
        if let Some(Open { rows, log }) = self.open.take() {
            self.portions.push(Portion { rows, log: Some(log.finish()) });
        }
    }

    /// Hands the next rows to the open log, by the reader's short cut where it has one. Gives whether any that waited
    /// was a sample.
    fn take_samples(&mut self, stream: &mut Lookahead<'_>) -> Result<bool, ReadError> {
        let Some(Open { log, .. }) = &mut self.open else { return Ok(false) };
        if stream.ahead.is_empty() && self.kept.is_empty() {
            log.take_plain_rows(stream.rows, &stream.seen.marks);
        }

        stream.fill(2)?;
        let took = feed(stream, log, &self.kept);
        if took {
            self.kept.clear();
        }
        Ok(took)
    }

    /// Takes the header of a log, if one is next. It begins another log, or a further step of the open one.
    fn take_header(&mut self, stream: &mut Lookahead<'_>, settings: &LogSettings<'_>) -> Result<bool, ReadError> {
        let aliases = settings.aliases;
        let positional = if self.is_past_start { None } else { header::by_position(&stream.waiting()[0], aliases) };
        if positional.is_some() {
            self.is_past_start = true;
        } else if !stream.has_numbers_ahead()? || !may_head_log(stream.waiting(), aliases) {
            return Ok(false);
        }

        stream.fill(LOOKAHEAD)?;
        let signed = instruments::identify(self.kept.iter().take(LOOKAHEAD).chain(stream.waiting().first()));
        let instrument = signed.or(self.open.as_ref().and_then(|open| open.log.instrument));
        let Some(next) = OpenLog::detect(stream.waiting(), positional, instrument, settings, &stream.seen.marks) else {
            return Ok(false);
        };
        stream.ahead.drain(..next.header_height);
        self.is_past_start = true;

        let above = std::mem::take(&mut self.kept);
        if let Some(Open { log, .. }) = &mut self.open
            && log.continues_with(&next, &above, aliases)
        {
            log.start_step(&above, aliases, &stream.seen.marks);
        } else {
            self.close_log();
            let log = next.under(&above, aliases, &stream.seen.marks);
            self.open = Some(Open { rows: above, log });
        }
        Ok(true)
    }
}

/// Reads a sheet to its end.
pub fn stream(
    rows: &mut dyn Rows,
    settings: &LogSettings<'_>,
    file: &FileSettings,
    seen: Seen,
) -> Result<Streamed, ReadError> {
    let mut stream = Lookahead::new(rows, settings.aliases, seen);
    let trace_settings =
        TraceSettings { sheet: settings.sheet, aliases: settings.aliases, edges: file.track_edges.as_ref() };
    let mut taken = Taken::default();

    loop {
        if taken.take_samples(&mut stream)? {
            continue;
        }
        stream.fill(2)?;
        if stream.waiting().is_empty() {
            break;
        }
        if taken.take_header(&mut stream, settings)? {
            continue;
        }
        if let Some(traces) = trace::read(&mut stream, &mut taken.kept, &trace_settings)? {
            taken.close_log();
            taken.traces.append(traces);
            continue;
        }

        // The header of any other table ends the open log, so that its rows are not taken for samples.
        if taken.open.as_ref().is_some_and(|open| heads_another_table(stream.waiting(), &open.log, &stream.seen.marks))
        {
            taken.close_log();
        }
        taken.kept.extend(stream.keep()?);
    }

    taken.close_log();
    let Taken { mut portions, mut kept, traces, .. } = taken;
    // A profilometer may also write its settings below its trace.
    if !traces.interpretation.tables.is_empty() && trace::is_instruments(&kept) {
        kept.clear();
    }
    portions.push(Portion { rows: kept, log: None });
    Ok(Streamed { portions, finished: traces, seen: stream.seen })
}

/// Whether the first row has names, and it or the next mentions friction.
fn may_head_log(rows: &[ClassifiedRow], aliases: &Aliases) -> bool {
    rows[0].numbers() < rows[0].cells.len() && rows.iter().take(2).any(|row| mentions_friction(row, aliases))
}

/// Whether the first row is all names: those of a balance sheet, or any over a row of numbers.
fn heads_another_table(rows: &[ClassifiedRow], log: &OpenLog, marks: &Marks) -> bool {
    let [row, below @ ..] = rows else { return false };
    if row.cells.len() < 2 || row.numbers() > 0 || row.cells.iter().all(Placed::is_unit) {
        return false;
    }
    let fields: Vec<Field> = row.cells.iter().filter_map(Placed::field).collect();
    let is_balance_sheet = fields.len() > 1 && fields.iter().any(|field| field.is_id() || field.is_reading());

    // A word for each channel between two samples is a damaged sample, and has no blank row or other name about it.
    let is_over_numbers =
        below.first().is_some_and(|next| row.cells.iter().filter(|it| next.has_number_in(it.column())).count() > 1);
    let differ = row.cells.windows(2).all(|pair| pair[0].cell != pair[1].cell && !pair[0].is_nothing());
    let is_remark = below.first().is_some_and(|next| log.goes_on_below(row, next, marks));
    is_balance_sheet || is_over_numbers && differ && !is_remark
}

/// Hands the waiting rows to a log for as long as they are its samples. Gives whether any was.
fn feed(stream: &mut Lookahead<'_>, log: &mut OpenLog, skipped: &[ClassifiedRow]) -> bool {
    let mut skipped = skipped;
    let mut took = false;
    while stream.ahead.front().is_some_and(|row| log.take_row(row, skipped, stream.aliases, &stream.seen.marks)) {
        stream.ahead.pop_front();
        skipped = &[];
        took = true;
    }
    took
}
