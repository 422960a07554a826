//! Takes the rows of traces out of a sheet as they pass.

use super::{OpenTraces, TraceSettings, is_instruments, may_head_traces};
use crate::input::formats::ReadError;
use crate::input::recognise::cells::ClassifiedRow;
use crate::input::recognise::lookahead::{LOOKAHEAD, Lookahead};
use crate::model::study::FileContent;

/// Reads the traces that the next row heads, if it does. They take the rows `above` too, where an instrument wrote those.
pub fn read(
    stream: &mut Lookahead<'_>,
    above: &mut Vec<ClassifiedRow>,
    settings: &TraceSettings<'_>,
) -> Result<Option<FileContent>, ReadError> {
    if !stream.has_numbers_ahead()? || !stream.waiting().first().is_some_and(|row| may_head_traces(row, stream.aliases))
    {
        return Ok(None);
    }
    stream.fill(LOOKAHEAD)?;
    let Some(mut open) = OpenTraces::detect(stream.waiting(), above, settings, &stream.seen.marks) else {
        return Ok(None);
    };
    stream.ahead.drain(..open.header_height());

    // One damaged row between two points is a gap, and not the end.
    loop {
        stream.fill(2)?;
        let is_header =
            stream.waiting().first().is_some_and(|row| row.numbers() == 0 && may_head_traces(row, stream.aliases));
        if is_header || !stream.waiting().iter().take(2).any(|row| open.takes(row)) {
            break;
        }
        let Some(row) = stream.ahead.pop_front() else { break };
        stream.seen.room = stream.seen.room.checked_sub(open.width()).ok_or(ReadError::Cells)?;
        open.take(&row, &stream.seen.marks);
    }

    let preamble = if is_instruments(above) { std::mem::take(above) } else { Vec::new() };
    Ok(Some(open.finish(&preamble, settings, &stream.seen.marks)))
}
