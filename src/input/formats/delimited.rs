//! Streams the rows of a text file.

use std::io::{Cursor, Read, SeekFrom};

use super::lines::Lines;
use super::{Cell, Delimiter, Format, ReadError, Row, Rows, Sheet, Visitor, Wanted};
use crate::base::text::{TextEncoding, decode};
use crate::model::settings::{DecimalMark, Limits};

pub fn read(
    file: impl Read + 'static,
    head: &[u8],
    encoding: TextEncoding,
    limits: &Limits,
    visit: &mut Visitor<'_>,
) -> Result<Format, ReadError> {
    let delimiter = Delimiter::detect(&decode(head));
    let input: Box<dyn Read> = match encoding.wide() {
        Some(wide) => Box::new(encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(wide)).build(file)),
        None => Box::new(file),
    };
    let longest = usize::try_from(limits.line_kib.saturating_mul(1024)).unwrap_or(usize::MAX);
    let sign = if let Delimiter::Byte(sign) = delimiter { sign } else { b' ' };
    let quoted =
        csv::ReaderBuilder::new().delimiter(sign).flexible(true).has_headers(false).from_reader(Cursor::default());
    let mut rows =
        TextRows { lines: Lines::new(input, longest), encoding, delimiter, sign, written: String::new(), quoted };
    visit(&Sheet { delimiter: Some(delimiter), ..Sheet::default() }, &mut rows)?;
    Ok(Format::Text(encoding, delimiter))
}

struct TextRows {
    lines: Lines<Box<dyn Read>>,
    encoding: TextEncoding,
    delimiter: Delimiter,
    sign: u8,
    written: String,
    /// Parses the lines that have quotes, one at a time, so that a stray quote cannot swallow the rest of the file.
    quoted: csv::Reader<Cursor<Vec<u8>>>,
}

impl TextRows {
    fn next_text(&mut self) -> Result<Option<String>, ReadError> {
        let encoding = self.encoding;
        Ok(self.lines.next_line()?.map(|line| encoding.line(line).trim_start_matches('\u{feff}').to_owned()))
    }

    /// How many more lines belong to a quoted cell that this line leaves open.
    fn continuation(&self, line: &str) -> usize {
        const MOST_LINES: usize = 20;
        let opens = |at: usize| at == 0 || line.as_bytes()[at - 1] == self.sign;
        if line.matches('"').count().is_multiple_of(2) || !line.match_indices('"').any(|(at, _)| opens(at)) {
            return 0;
        }
        let ahead = self.lines.buffered();
        let ahead = String::from_utf8_lossy(&ahead[..ahead.len().min(8192)]).replace("\r\n", "\n");
        let odd = |(_, line): &(usize, &str)| line.matches('"').count() % 2 == 1;
        let closing = ahead.split(['\r', '\n']).take(MOST_LINES).enumerate().find(odd);
        let closes = |line: &str| line.ends_with('"') || line.contains(&format!("\"{}", char::from(self.sign)));
        closing.filter(|(_, line)| closes(line)).map_or(0, |(index, _)| index + 1)
    }

    fn split_quoted(&mut self, line: &str) -> Vec<String> {
        let sign = char::from(self.sign);
        *self.quoted.get_mut() =
            Cursor::new(line.trim_start_matches(' ').replace(&format!("{sign} \""), &format!("{sign}\"")).into_bytes());
        let mut record = csv::StringRecord::new();
        let read = self
            .quoted
            .seek_raw(SeekFrom::Start(0), csv::Position::new())
            .and_then(|()| self.quoted.read_record(&mut record));
        if read.is_ok() { record.iter().map(str::to_owned).collect() } else { vec![line.to_owned()] }
    }

    fn split(&mut self, line: &str) -> Vec<String> {
        let balanced = line.matches('"').count().is_multiple_of(2);
        match (self.delimiter, line.contains('"') && balanced) {
            (Delimiter::Byte(_), true) => self.split_quoted(line),
            (Delimiter::Byte(sign), false) => {
                line.split(char::from(sign)).map(|part| part.trim_start_matches('"').to_owned()).collect()
            }
            (Delimiter::Spaces, true) => self.split_quoted(line).into_iter().filter(|part| !part.is_empty()).collect(),
            (Delimiter::Spaces, false) => {
                line.split([' ', '\t']).filter(|part| !part.is_empty()).map(str::to_owned).collect()
            }
        }
    }
}

impl Rows for TextRows {
    fn next_row(&mut self) -> Result<Option<Row>, ReadError> {
        while let Some(mut line) = self.next_text()? {
            let number = self.lines.number;
            if number == 1 && Delimiter::declared(&line).is_some() {
                continue;
            }
            for _ in 0..self.continuation(&line) {
                line = line + " " + &self.next_text()?.unwrap_or_default();
            }
            let parts = rejoin_balance_strings(self.split(&line));
            let cells: Vec<_> =
                (0..).zip(parts).filter_map(|(column, part)| Some((column, Cell::from_text(&part)?))).collect();
            if !cells.is_empty() {
                if self.delimiter == Delimiter::Spaces {
                    self.written = line;
                }
                return Ok(Some(Row { number, cells, ..Row::default() }));
            }
        }
        Ok(None)
    }

    fn written(&self) -> &str {
        &self.written
    }

    fn numbers(&mut self, wanted: &Wanted, out: &mut [f64]) -> Option<u64> {
        let bytes = self.lines.refilled();
        let mark = if wanted.mark == DecimalMark::Comma && self.sign != b',' { b',' } else { b'.' };
        let skip_spaces = |mut at: usize| {
            while bytes.get(at) == Some(&b' ') {
                at += 1;
            }
            at
        };
        let mut at = 0;
        for (column, (&read, out)) in wanted.columns.iter().zip(out).enumerate() {
            if column > 0 {
                if *bytes.get(at)? != self.sign {
                    return None;
                }
                at += 1;
            }
            at = skip_spaces(at);
            if read {
                (*out, at) = plain_number(bytes, at, mark)?;
                at = if self.sign == b' ' { at } else { skip_spaces(at) };
            } else {
                at += bytes[at..].iter().position(|&byte| byte == self.sign || matches!(byte, b'\n' | b'\r' | b'"'))?;
            }
        }
        match *bytes.get(at)? {
            b'\n' | b'\r' => {}
            sign if sign == self.sign => at += memchr::memchr2(b'\n', b'\r', &bytes[at..])?,
            _ => return None,
        }
        self.lines.consume(at);
        Some(self.lines.number)
    }
}

/// An A&D balance writes `ST,+008.0432  g`, and its comma is no delimiter.
fn rejoin_balance_strings(parts: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::with_capacity(parts.len());
    for part in parts {
        match joined.last_mut() {
            Some(last) if matches!(last.trim(), "ST" | "US" | "OL") && part.starts_with(['+', '-']) => {
                *last = format!("{last},{part}")
            }
            _ => joined.push(part),
        }
    }
    joined
}

/// Parses `-12.5e3` at `start`, and gives the value and where it ends.
#[inline]
fn plain_number(bytes: &[u8], start: usize, mark: u8) -> Option<(f64, usize)> {
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let mut mantissa = 0u64;
    let mut digits_from = |mut at: usize| {
        while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            mantissa = mantissa.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        at
    };
    let negative = *bytes.get(start)? == b'-';
    let first = start + usize::from(negative || bytes[start] == b'+');
    let point = digits_from(first);
    let end = if *bytes.get(point)? == mark { digits_from(point + 1) } else { point };
    let decimals = (end - point).saturating_sub(1);
    let digits = point - first + decimals;
    if (1..POWERS.len()).contains(&digits) && *bytes.get(end)? | 0x20 != b'e' {
        // Both operands are exact, so the quotient is correctly rounded.
        let value = mantissa as i64 as f64 / POWERS[decimals];
        return Some((if negative { -value } else { value }, end));
    }
    let end = end + bytes[end..].iter().take_while(|byte| byte.is_ascii_digit() || b"eE+-".contains(byte)).count();
    let text = std::str::from_utf8(&bytes[start..end]).ok()?;
    let value: f64 = if mark == b',' { text.replace(',', ".").parse().ok()? } else { text.parse().ok()? };
    if value.abs() < 1e15 { Some((value, end)) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_agrees_with_the_standard_parser() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..5000 {
            let value = (random.f64() - 0.5) * 10f64.powi(random.i32(-6..9));
            let text = if random.bool() { format!("{value:.*}", random.usize(..18)) } else { format!("{value:.5E}") };
            let line = format!("{};", text.replace('.', ","));
            assert_eq!(plain_number(line.as_bytes(), 0, b','), Some((text.parse().unwrap(), text.len())), "{text}");
        }
        for text in ["NaN;", "-;", ";", ",;", "1e999;"] {
            assert_eq!(plain_number(text.as_bytes(), 0, b','), None, "{text}");
        }
    }
}
