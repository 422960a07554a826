//! The records of a text file. The `csv` crate finds them, so a quoted cell may hold delimiters and line ends.
//!
//! `csv` never objects to a quote, and one that was typed as a ditto or an inch mark would swallow the lines below it.
//! So it is fed line by line, and where a record proves to be no record, its lines are read again.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};

use super::lines::Lines;
use super::{Delimiter, ReadError};
use crate::base::text::TextEncoding;

/// No note has more lines. The limit keeps the time in proportion where quote after quote is left open.
const MOST_LINES: usize = 500;

/// A disk loses whole sectors. Shorter runs of zero bytes only pad a cell.
pub const SECTOR: usize = 512;

const DITTO: &str = "\"";

pub struct Record {
    /// The number of its first line, and that line as it was written.
    pub number: u64,
    pub written: String,
    pub cells: Vec<String>,
}

pub struct Records {
    reader: csv::Reader<Feed>,
    /// How many cells the last record had.
    width: usize,
}

struct Line {
    number: u64,
    text: String,
}

/// Hands `csv` one decoded line at a time, so that it never holds more than the record that it is reading.
struct Feed {
    lines: Lines<Box<dyn Read>>,
    encoding: TextEncoding,
    delimiter: Delimiter,
    /// The lines of the record that is being read, and what is left to hand over of the last one.
    given: Vec<Line>,
    pending: VecDeque<u8>,
    /// The lines to be read again.
    returned: VecDeque<Line>,
    zeroed_lines: Vec<u64>,
    fault: Option<ReadError>,
}

impl Records {
    pub fn new(lines: Lines<Box<dyn Read>>, encoding: TextEncoding, delimiter: Delimiter) -> Records {
        let feed = Feed {
            lines,
            encoding,
            delimiter,
            given: Vec::new(),
            pending: VecDeque::new(),
            returned: VecDeque::new(),
            zeroed_lines: Vec::new(),
            fault: None,
        };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter.sign()).flexible(true).has_headers(false);
        Records { reader: builder.from_reader(feed), width: 0 }
    }

    /// The lines below the last record, unless some of them have been taken out already.
    pub fn lines(&mut self) -> Option<&mut Lines<Box<dyn Read>>> {
        let feed = self.reader.get_mut();
        if feed.returned.is_empty() { Some(&mut feed.lines) } else { None }
    }

    /// The lines that were left out because zero bytes stand for their data.
    pub fn zeroed_lines(&self) -> &[u64] {
        &self.reader.get_ref().zeroed_lines
    }

    pub fn next(&mut self) -> Result<Option<Record>, ReadError> {
        let mut found = csv::StringRecord::new();
        self.reader.read_record(&mut found).map_err(io::Error::from)?;
        let feed = self.reader.get_mut();
        if let Some(fault) = feed.fault.take() {
            return Err(fault);
        }

        let delimiter = feed.delimiter;
        let mut lines = std::mem::take(&mut feed.given);
        let mut cells: Vec<String> = found.iter().map(str::to_owned).collect();
        if has_stray_quote(&cells, &lines, delimiter, self.width) {
            for line in lines.drain(1..).rev() {
                feed.returned.push_front(line);
            }
            // It may have been told that the file has ended, and seeking makes it forget that.
            self.reader.seek_raw(SeekFrom::Start(0), csv::Position::new()).map_err(io::Error::from)?;
            cells = split_plainly(&lines[0].text, delimiter);
        }

        if delimiter == Delimiter::Spaces {
            cells.retain(|cell| !cell.is_empty());
        }
        self.width = cells.len();
        Ok(lines.into_iter().next().map(|first| Record { number: first.number, written: first.text, cells }))
    }
}

/// Whether `csv` has taken a quote for the start of a cell that was never meant as one.
fn has_stray_quote(cells: &[String], lines: &[Line], delimiter: Delimiter, width_above: usize) -> bool {
    // Two ditto marks make a well-formed cell, but each stands alone in a row that is whole without it.
    let is_row_with_ditto = |line: &Line| {
        let plain = split_plainly(&line.text, delimiter);
        plain.len() == width_above && plain.iter().any(|cell| cell.trim() == DITTO)
    };
    let [first, rest @ ..] = lines else { return false };
    let Some(last) = rest.last().or(cells.iter().any(|cell| cell.contains('\n')).then_some(first)) else {
        return cells.len() != width_above && first.text.contains(DITTO) && is_row_with_ditto(first);
    };

    // A real cell stands between two quotes, with its own quotes doubled (RFC 4180).
    let written: String = lines.iter().enumerate().map(|(index, line)| for_csv(&line.text, index, delimiter)).collect();
    let mut long_cells = cells.iter().filter(|cell| cell.contains('\n'));
    let is_well_formed = long_cells.all(|cell| written.contains(&format!("\"{}\"", cell.replace('"', "\"\""))));
    !is_well_formed || is_row_with_ditto(first) && is_row_with_ditto(last)
}

fn split_plainly(line: &str, delimiter: Delimiter) -> Vec<String> {
    let cells: Vec<&str> = match delimiter {
        Delimiter::Byte(sign) => line.split(char::from(sign)).collect(),
        Delimiter::Spaces => line.split_ascii_whitespace().collect(),
    };
    cells.into_iter().map(|cell| if cell == DITTO { cell } else { cell.trim_start_matches('"') }.to_owned()).collect()
}

/// Whether zero bytes stand in place of data. Those that pad a cell are few, and end with it.
fn has_lost_bytes(line: &[u8], delimiter: Delimiter) -> bool {
    /// A serial line may pause with a few.
    const FEWEST: usize = 4;
    let mut rest = line;
    while let Some(start) = memchr::memchr(0, rest) {
        let zeros = rest[start..].iter().take_while(|&&byte| byte == 0).count();
        rest = &rest[start + zeros..];
        if zeros >= SECTOR || zeros >= FEWEST && rest.first().is_some_and(|&next| next != delimiter.sign()) {
            return true;
        }
    }
    false
}

/// Whether a line of a file in UTF-16 is really lines of ASCII, which another program has appended.
fn is_appended_ascii(line: &str) -> bool {
    let bytes: Vec<u8> = line.encode_utf16().filter(|&unit| unit != 0xFFFD).flat_map(u16::to_le_bytes).collect();
    let has_ended = bytes.ends_with(b"\n") || line.ends_with('\u{fffd}');
    has_ended && bytes.len() > 4 && bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}

/// A line with its end, and without the spaces that people put between a delimiter and an opening quote.
///
/// Every line of a record but its first begins within a quoted cell.
fn for_csv(line: &str, index: usize, delimiter: Delimiter) -> String {
    let mut tidy = String::with_capacity(line.len() + 1);
    let mut is_within_quotes = index > 0;
    for piece in line.split_inclusive('"') {
        let before_quote = piece.strip_suffix('"').map(|text| text.trim_end_matches(' '));
        let opens_cell =
            |text: &&str| text.ends_with(char::from(delimiter.sign())) || text.is_empty() && tidy.is_empty();
        match before_quote.filter(|text| !is_within_quotes && opens_cell(text)) {
            Some(text) => tidy.extend([text, "\""]),
            None => tidy.push_str(piece),
        }
        is_within_quotes = !is_within_quotes;
    }
    tidy.push('\n');
    if delimiter == Delimiter::Spaces { tidy.replace('\t', " ") } else { tidy }
}

impl Feed {
    fn next_line(&mut self) -> Result<Option<Line>, ReadError> {
        if let Some(line) = self.returned.pop_front() {
            return Ok(Some(line));
        }
        while let Some(bytes) = self.lines.next_line()? {
            let is_damaged = has_lost_bytes(bytes, self.delimiter);
            let text = self.encoding.line(bytes).trim_start_matches('\u{feff}').to_owned();
            let number = self.lines.number;

            if self.encoding.wide().is_some() && is_appended_ascii(&text) {
                return Err(ReadError::Damaged(format!("from line {number} on, it is no longer in UTF-16")));
            }

            // What stands beside the zeros is cut off, perhaps within a number.
            if is_damaged || self.lines.has_ended_in_zeros() {
                self.zeroed_lines.push(number);
            } else if number > 1 || Delimiter::declared(&text).is_none() {
                return Ok(Some(Line { number, text }));
            }
        }
        Ok(None)
    }

    /// Makes the next line pending, unless the file has ended or the record has grown beyond belief.
    fn refill(&mut self) -> Result<(), ReadError> {
        let length: usize = self.given.iter().map(|line| line.text.len()).sum();
        if self.given.len() >= MOST_LINES || length > self.lines.longest {
            return Ok(());
        }
        while let Some(line) = self.next_line()? {
            let is_blank = line.text.trim_start_matches(' ').is_empty();
            if !is_blank || !self.given.is_empty() {
                self.pending = for_csv(&line.text, self.given.len(), self.delimiter).into_bytes().into();
                self.given.push(line);
                break;
            }
        }
        Ok(())
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.is_empty() && self.fault.is_none() {
            self.fault = self.refill().err();
        }
        self.pending.read(buffer)
    }
}

/// The returned lines are what takes it back, so there is nothing to move.
impl Seek for Feed {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Ok(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each record as its line's number and its cells, between bars.
    fn records(text: &str) -> Vec<String> {
        let lines: Lines<Box<dyn Read>> = Lines::new(Box::new(io::Cursor::new(text.to_owned())), 1 << 20);
        let mut records = Records::new(lines, TextEncoding::detect(b""), Delimiter::Byte(b','));
        let found = std::iter::from_fn(|| records.next().unwrap());
        found.map(|record| format!("{}|{}", record.number, record.cells.join("|"))).collect()
    }

    #[test]
    fn a_quoted_cell_holds_delimiters_quotes_and_blank_lines() {
        let text = "id,note\r\n\r\nA1,\"a, \"\"b\"\"\r\n\r\nc\"\r\nA2, \"d,e\"";
        assert_eq!(records(text), ["1|id|note", "3|A1|a, \"b\"\n\nc", "6|A2|d,e"]);
        // Each of its lines has as many commas as a row.
        assert_eq!(records("id,note\nA1,\"Noisy\nat 3, 4\""), ["1|id|note", "2|A1|Noisy\nat 3, 4"]);
    }

    #[test]
    fn a_stray_quote_swallows_no_line() {
        assert_eq!(records("a,\"b\nc,d\ne,f\n"), ["1|a|b", "2|c|d", "3|e|f"]);
        assert_eq!(records("a,\"b\nc,\"d,e\"\n"), ["1|a|b", "2|c|d,e"]);
        assert_eq!(records("a,PTFE,1\nb,\",2\nc,\",3\n"), ["1|a|PTFE|1", "2|b|\"|2", "3|c|\"|3"]);
        assert_eq!(records("a,PTFE,10,1\nb,\",\",2\n"), ["1|a|PTFE|10|1", "2|b|\"|\"|2"]);
        assert_eq!(records("a,1/4\" ball,\"x,y\"\n"), ["1|a|1/4\" ball|x,y"]);

        let long = format!("\"open\n{}", "1,2\n".repeat(2 * MOST_LINES));
        assert_eq!(records(&long).len(), 2 * MOST_LINES + 1);
    }

    #[test]
    fn what_a_writer_of_csv_wrote_comes_back() {
        let mut random = fastrand::Rng::with_seed(24);
        for _ in 0..300 {
            let mut note =
                || (0..random.usize(..8)).map(|_| random.choice(["a", " ", "\"", "\n", ","]).unwrap()).collect();
            let rows: Vec<[String; 2]> = (0..4).map(|row| [format!("A{row}"), note()]).collect();
            // Eight further cells keep a line of a note from looking like a whole row.
            let written: Vec<String> =
                rows.iter().map(|[id, note]| format!("{id},,,,,,,,,\"{}\"\n", note.replace('"', "\"\""))).collect();

            let found = records(&written.concat());
            let cells: Vec<&str> = found.iter().map(|record| record.split_once('|').unwrap().1).collect();
            assert_eq!(cells, rows.iter().map(|[id, note]| format!("{id}|||||||||{note}")).collect::<Vec<_>>());
        }
    }
}
