//! Results on standard output, as text or as JSON. A closed pipe is an error here, never a panic.

use std::io::{BufWriter, Write};

use serde_json::Value;

use crate::base::error::Result;
use crate::base::units::significant;

/// A text without the control characters that would let a file name forge a line or drive the terminal.
pub fn plain(text: &str) -> String {
    text.chars().flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] }).collect()
}

pub fn lines(lines: impl IntoIterator<Item = String>) -> Result<()> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    for line in lines {
        writeln!(out, "{}", plain(line.trim_end()))?;
    }
    Ok(out.flush()?)
}

pub fn json(value: &impl serde::Serialize) -> Result<()> {
    Ok(writeln!(std::io::stdout().lock(), "{}", serde_json::to_string_pretty(value)?)?)
}

/// A document that is JSON already.
pub fn document(json: &str) -> Result<()> {
    Ok(writeln!(std::io::stdout().lock(), "{json}")?)
}

/// A value as a cell of a table, with numbers to seven digits.
pub fn cell(value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::Null, _) => "-".to_owned(),
        (Value::String(text), _) => text.clone(),
        (_, Some(number)) if value.is_f64() => {
            let rounded = significant(number, 7);
            let is_plain = number == 0.0 || (1e-4..1e9).contains(&number.abs());
            if is_plain { rounded.to_string() } else { format!("{rounded:e}") }
        }
        (other, _) => other.to_string(),
    }
}

/// Rows in aligned columns.
pub fn table(rows: &[Vec<String>], indent: usize) -> Vec<String> {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count().min(60)).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..count).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).fold(" ".repeat(indent), |line, (cell, width)| format!("{line}{cell:width$}  "))
    };
    rows.iter().map(line).collect()
}

pub fn titles(titles: &[&str]) -> Vec<String> {
    titles.iter().map(|title| (*title).to_owned()).collect()
}
