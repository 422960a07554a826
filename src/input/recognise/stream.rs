//! Streams the rows of a sheet. The samples of logs and the points of traces are taken as they pass; the other rows are kept.

use std::collections::VecDeque;

use super::cells::{ClassifiedRow, Placed};
use super::lexicon::Aliases;
use super::log::{LogSettings, OpenLog, SummedLog, mentions_friction};
use super::trace::{self, OpenTraces, TraceSettings};
use super::{header, instruments, spaced};
use crate::input::formats::{Delimiter, Marks, ReadError, Rows};
use crate::model::study::{Field, FileContent};

/// How many rows below a header are looked at to tell what its columns hold.
const LOOKAHEAD: usize = 200;

/// A portion of a sheet: rows that are no samples, and the log that follows them, if one does.
pub struct Portion {
    pub rows: Vec<ClassifiedRow>,
    pub log: Option<SummedLog>,
}

/// What came of a sheet.
pub struct Streamed {
    pub portions: Vec<Portion>,
    /// Its traces, which need no further stage.
    pub traces: FileContent,
    pub seen: Seen,
}

/// What the sheets of a file have shown so far.
#[derive(Debug, Clone)]
pub struct Seen {
    pub marks: Marks,
    /// How many more cells may be kept in memory.
    pub room: usize,
}

/// The rows of a sheet, classified, with some read ahead.
struct Stream<'a> {
    rows: &'a mut dyn Rows,
    aliases: &'a Aliases,
    seen: Seen,
    /// Where spaces part the cells, the number of columns in the last header: 0 before the first.
    spaced: Option<usize>,
    ahead: VecDeque<ClassifiedRow>,
}

impl Stream<'_> {
    /// Reads on until `count` rows are waiting or the sheet has ended.
    fn fill(&mut self, count: usize) -> Result<(), ReadError> {
        while self.ahead.len() < count {
            let Some(mut row) = self.rows.next_row()? else { break };
            if let Some(columns) = &mut self.spaced {
                row = spaced::regroup(row, self.rows.written(), columns, self.aliases);
            }
            self.seen.marks.observe(&row);
            self.ahead.push_back(ClassifiedRow::new(row, self.aliases));
        }
        self.ahead.make_contiguous();
        Ok(())
    }

    /// The rows that are waiting, right after [`Stream::fill`].
    fn waiting(&self) -> &[ClassifiedRow] {
        self.ahead.as_slices().0
    }

    /// Hands the waiting rows to a log for as long as they are its samples. Gives whether any was.
    fn feed(&mut self, log: &mut OpenLog, skipped: &[ClassifiedRow]) -> bool {
        let mut skipped = skipped;
        let mut took = false;
        while self.ahead.front().is_some_and(|row| log.take_row(row, skipped, self.aliases, &self.seen.marks)) {
            self.ahead.pop_front();
            (skipped, took) = (&[], true);
        }
        took
    }

    /// Reads the traces that the next row heads, if it does. They take the rows `above` too, where an instrument wrote those.
    fn read_traces(
        &mut self,
        above: &mut Vec<ClassifiedRow>,
        settings: &TraceSettings<'_>,
    ) -> Result<Option<FileContent>, ReadError> {
        if !self.waiting().first().is_some_and(|row| trace::may_head_traces(row, self.aliases)) {
            return Ok(None);
        }
        self.fill(LOOKAHEAD)?;
        let Some(mut open) = OpenTraces::detect(self.waiting(), above, settings, &self.seen.marks) else {
            return Ok(None);
        };
        self.ahead.drain(..open.header_height());

        // One damaged row between two points is a gap, and not the end.
        loop {
            self.fill(2)?;
            let is_header = self
                .waiting()
                .first()
                .is_some_and(|row| row.numbers() == 0 && trace::may_head_traces(row, self.aliases));
            if is_header || !self.waiting().iter().take(2).any(|row| open.takes(row)) {
                break;
            }
            let Some(row) = self.ahead.pop_front() else { break };
            self.seen.room = self.seen.room.checked_sub(open.width()).ok_or(ReadError::Cells)?;
            open.take(&row, &self.seen.marks);
        }

        let preamble = if trace::is_instruments(above) { std::mem::take(above) } else { Vec::new() };
        Ok(Some(open.finish(&preamble, settings, &self.seen.marks)))
    }

    /// Takes the next row out, to be kept.
    fn keep(&mut self) -> Result<Option<ClassifiedRow>, ReadError> {
        let Some(row) = self.ahead.pop_front() else { return Ok(None) };
        self.seen.room = self.seen.room.checked_sub(row.cells.len()).ok_or(ReadError::Cells)?;
        Ok(Some(row))
    }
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
    fn take_samples(&mut self, stream: &mut Stream<'_>) -> Result<bool, ReadError> {
        let Some(Open { log, .. }) = &mut self.open else { return Ok(false) };
        if stream.ahead.is_empty() && self.kept.is_empty() {
            log.take_plain_rows(stream.rows, &stream.seen.marks);
        }

        stream.fill(2)?;
        let took = stream.feed(log, &self.kept);
        if took {
            self.kept.clear();
        }
        Ok(took)
    }

    /// Takes the header of a log, if one is next. It begins another log, or a further step of the open one.
    fn take_header(&mut self, stream: &mut Stream<'_>, settings: &LogSettings<'_>) -> Result<bool, ReadError> {
        let aliases = settings.aliases;
        let positional = if self.is_past_start { None } else { header::by_position(&stream.waiting()[0], aliases) };
        if positional.is_some() {
            self.is_past_start = true;
        } else if !may_head_log(stream.waiting(), aliases) {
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
    trace_settings: &TraceSettings<'_>,
    seen: Seen,
) -> Result<Streamed, ReadError> {
    let spaced = if seen.marks.delimiter == Some(Delimiter::Spaces) { Some(0) } else { None };
    let mut stream = Stream { rows, aliases: settings.aliases, seen, spaced, ahead: VecDeque::new() };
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
        if let Some(traces) = stream.read_traces(&mut taken.kept, trace_settings)? {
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
    if !traces.reading.tables.is_empty() && trace::is_instruments(&kept) {
        kept.clear();
    }
    portions.push(Portion { rows: kept, log: None });
    Ok(Streamed { portions, traces, seen: stream.seen })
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
