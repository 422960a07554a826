//! A cell as a person sees it, whatever the file's format.

use std::fmt;

use crate::base::units::significant;

/// Dates from 1954 to 2119, in the days that workbooks count.
pub const DATES: std::ops::Range<f64> = 20_000.0..80_000.0;

/// The content of a cell that is not empty.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    /// Trimmed text. Every cell of a text file is one.
    Text(String),
    Number(f64),
    /// A number whose format shows a unit or a percent sign behind it.
    Quantity {
        value: f64,
        unit: String,
    },
    /// A date, perhaps with its time, as one of [`DATES`].
    Date {
        days: f64,
    },
    Time(Time),
    /// An error such as `#DIV/0!`.
    Error(String),
    /// A formula whose result was never stored.
    NoResult,
    /// It holds no value, but unlike a blank it does not repeat the one above it.
    StruckOut,
}

impl Cell {
    /// A text cell, unless the text is blank. Invisible characters go, and line breaks become spaces.
    pub fn from_text(text: &str) -> Option<Cell> {
        let invisible =
            |c: char| matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{1a}' | '\0');
        let spaced = |c: char| match c {
            // The full-width forms of ASCII, which East Asian keyboards type.
            '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
            _ if c.is_control() || c == '\u{a0}' => ' ',
            _ => c,
        };
        let clean: String = text.chars().filter(|&c| !invisible(c)).map(spaced).collect();
        let clean = clean.trim();
        // Exports write ="007" to keep a spreadsheet from reading it as a number.
        let clean = clean.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(clean);
        if clean.is_empty() { None } else { Some(Cell::Text(clean.to_owned())) }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Cell::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The cell as a person would quote it.
    pub fn shown(&self) -> String {
        match self {
            Cell::Text(text) | Cell::Error(text) => text.clone(),
            Cell::Quantity { value, unit } => format!("{} {unit}", Cell::Number(*value).shown()),
            Cell::Date { days } => date_of_days(*days).to_string(),
            Cell::Time(time) => time.to_string(),
            Cell::StruckOut => "–".to_owned(),
            Cell::Number(value) if value.abs() >= 1e15 => format!("{value:e}"),
            Cell::Number(value) => significant(*value, 15).to_string(),
            Cell::NoResult => "=".to_owned(),
        }
    }
}

/// The date that a workbook means by a number of days.
pub fn date_of_days(days: f64) -> jiff::civil::Date {
    let days = jiff::Span::new().try_days(days as i64).unwrap_or_default();
    jiff::civil::date(1899, 12, 30).saturating_add(days)
}

/// A length of time, or a time of day.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Time {
    pub seconds: f64,
    /// It shows as `15:30`, which its writer may have meant as minutes and seconds.
    pub is_hours_and_minutes: bool,
    /// Its format counts on past 24 hours, which that of a time of day does not.
    pub is_elapsed: bool,
}

impl Time {
    pub fn hours(self) -> f64 {
        significant(self.seconds / 3600.0, 15)
    }

    /// Whether it cannot be a time of day.
    pub fn is_length(self) -> bool {
        self.is_elapsed || self.hours() >= 24.0
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.seconds < 0.0 { "-" } else { "" };
        let whole = self.seconds.abs().round() as u64;
        write!(f, "{sign}{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
    }
}
