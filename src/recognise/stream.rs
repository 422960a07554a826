//! Streams the rows of a sheet. The samples of logs and the points of traces are taken as they pass; the other rows are kept.

use std::collections::VecDeque;

use super::cells::{ClassifiedRow, Placed};
use super::lexicon::Aliases;
use super::log::{LogSettings, OpenLog, SummedLog, mentions_friction};
use super::trace::{self, OpenTraces, TraceSettings};
use super::{header, instruments, spaced};
use crate::read::{Delimiter, Marks, ReadError, Rows};
use crate::study::{Field, FileContent};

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
    /// Where spaces part the cells, the number of columns in the last header.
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

impl Open {
    fn close(self) -> Portion {
        Portion { rows: self.rows, log: Some(self.log.finish()) }
    }
}

/// Reads a sheet to its end.
pub fn stream(
    rows: &mut dyn Rows,
    settings: &LogSettings<'_>,
    trace_settings: &TraceSettings<'_>,
    seen: Seen,
) -> Result<Streamed, ReadError> {
    let spaced = (seen.marks.delimiter == Some(Delimiter::Spaces)).then_some(0);
    let mut stream = Stream { rows, aliases: settings.aliases, seen, spaced, ahead: VecDeque::new() };
    let mut portions = Vec::new();
    let mut traces = FileContent::default();
    let mut open: Option<Open> = None;
    let mut kept: Vec<ClassifiedRow> = Vec::new();
    let mut may_lack_header = true;

    loop {
        // Samples go to the open log, by the reader's short cut where it has one.
        if stream.ahead.is_empty()
            && kept.is_empty()
            && let Some(Open { log, .. }) = &mut open
        {
            log.take_plain_rows(stream.rows, &stream.seen.marks);
        }
        stream.fill(2)?;
        if let Some(Open { log, .. }) = &mut open
            && stream.feed(log, &kept)
        {
            kept.clear();
            continue;
        }
        let Some(row) = stream.waiting().first() else { break };

        // The header of a log begins another log, or a further step of the open one.
        let positional = if may_lack_header { header::by_position(row, settings.aliases) } else { None };
        may_lack_header &= positional.is_none();
        if positional.is_some() || may_head_log(stream.waiting(), settings.aliases) {
            stream.fill(LOOKAHEAD)?;
            let signed = instruments::identify(kept.iter().take(LOOKAHEAD).chain(stream.waiting().first()));
            let instrument = signed.or(open.as_ref().and_then(|open| open.log.instrument));

            if let Some(next) = OpenLog::detect(stream.waiting(), positional, instrument, settings, &stream.seen.marks)
            {
                stream.ahead.drain(..next.header_height);
                may_lack_header = false;
                let above = std::mem::take(&mut kept);
                match &mut open {
                    Some(Open { log, .. }) if log.continues_with(&next, &above, settings.aliases) => {
                        log.start_step(&above, settings.aliases);
                    }
                    _ => {
                        let log = next.under(&above, settings.aliases, &stream.seen.marks);
                        portions.extend(open.replace(Open { rows: above, log }).map(Open::close));
                    }
                }
                continue;
            }
        }

        if let Some(found) = stream.read_traces(&mut kept, trace_settings)? {
            portions.extend(open.take().map(Open::close));
            traces.append(found);
            continue;
        }

        // The header of any other table ends the open log, so that its rows are not taken for samples.
        portions.extend(open.take_if(|_| heads_another_table(stream.waiting())).map(Open::close));
        kept.extend(stream.keep()?);
    }

    portions.extend(open.map(Open::close));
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
fn heads_another_table(rows: &[ClassifiedRow]) -> bool {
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
    is_balance_sheet || is_over_numbers && differ
}
