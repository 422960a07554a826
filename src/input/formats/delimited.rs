//! Streams the rows of a text file.

use std::io::Read;

use super::balance::rejoin_balance_strings;
use super::caveats::{Caveat, CaveatKind, Caveats};
use super::lines::Lines;
use super::records::Records;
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
    let records = Records::new(Lines::new(input, longest), encoding, delimiter);

    let mut rows = TextRows { records, delimiter, written: String::new() };
    visit(&Sheet { delimiter: Some(delimiter), ..Sheet::default() }, &mut rows)?;
    Ok(Format::Text(encoding, delimiter))
}

struct TextRows {
    records: Records,
    delimiter: Delimiter,
    written: String,
}

impl Rows for TextRows {
    fn next_row(&mut self) -> Result<Option<Row>, ReadError> {
        while let Some(record) = self.records.next()? {
            let is_by_commas = self.delimiter == Delimiter::Byte(b',');
            let texts = if is_by_commas { rejoin_balance_strings(record.cells) } else { record.cells };
            let cells: Vec<_> =
                (0..).zip(texts).filter_map(|(column, text)| Some((column, Cell::from_text(&text)?))).collect();
            if !cells.is_empty() {
                if self.delimiter == Delimiter::Spaces {
                    self.written = record.written;
                }
                return Ok(Some(Row { number: record.number, cells, ..Row::default() }));
            }
        }
        Ok(None)
    }

    fn written(&self) -> &str {
        &self.written
    }

    fn caveats(&self) -> Vec<Caveat> {
        let mut caveats = Caveats::default();
        for &line in self.records.zeroed_lines() {
            caveats.add_line(CaveatKind::ZeroedLines, line);
        }
        caveats.listed()
    }

    fn numbers(&mut self, wanted: &Wanted, out: &mut [f64]) -> Option<u64> {
        let sign = self.delimiter.sign();
        let lines = self.records.lines()?;
        let bytes = lines.refilled();
        let mark = if wanted.mark == DecimalMark::Comma && sign != b',' { b',' } else { b'.' };
        let skip_spaces = |mut at: usize| {
            while bytes.get(at) == Some(&b' ') {
                at += 1;
            }
            at
        };

        let mut at = 0;
        for (column, (&read, out)) in wanted.columns.iter().zip(out).enumerate() {
            if column > 0 {
                if *bytes.get(at)? != sign {
                    return None;
                }
                at += 1;
            }
            at = skip_spaces(at);
            if read {
                (*out, at) = plain_number(bytes, at, mark)?;
                at = if sign == b' ' { at } else { skip_spaces(at) };
            } else {
                at += bytes[at..].iter().position(|&byte| byte == sign || matches!(byte, b'\n' | b'\r' | b'"' | 0))?;
            }
        }

        match *bytes.get(at)? {
            b'\n' | b'\r' => {}
            next if next == sign => at += plain_rest(&bytes[at..])?,
            _ => return None,
        }
        lines.consume(at);
        Some(lines.number)
    }
}

/// The length of what is left of a line, unless that holds zero bytes or leaves a quote open.
#[inline]
fn plain_rest(bytes: &[u8]) -> Option<usize> {
    let rest = &bytes[..memchr::memchr2(b'\n', b'\r', bytes)?];
    if memchr::memchr2(b'"', 0, rest).is_none() {
        return Some(rest.len());
    }
    let quotes = rest.iter().filter(|&&byte| byte == b'"').count();
    if quotes.is_multiple_of(2) && !rest.contains(&0) { Some(rest.len()) } else { None }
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
