//! What an instrument writes above its log that is no `Label | value` pair: when it started, and its own statistics.

use crate::base::origin::Origin;
use crate::base::vocabulary::{Marker, Statistic, VOCABULARY};
use crate::input::formats::{Cell, Marks, clock_seconds, parse_date};
use crate::input::recognise::cells::{ClassifiedRow, Placed};
use crate::input::recognise::lexicon::{Aliases, ParsedHeader};
use crate::input::recognise::values::Column;
use crate::model::study::{Entry, Field, OwnStatistic};

/// When a run began.
#[derive(Debug, Clone)]
pub struct Start {
    /// The date as it is written, and where.
    pub date: Placed,
    /// Since 1970, where a time of day is given too.
    pub seconds: Option<f64>,
}

/// The first date in a row that speaks of a start or a date: "Test started at 19:54:05 on 2019-04-12".
pub fn start(rows: &[ClassifiedRow]) -> Option<Start> {
    let starts: Vec<Start> = rows.iter().filter_map(start_in).collect();
    starts.iter().find(|start| start.seconds.is_some()).or(starts.first()).cloned()
}

fn start_in(row: &ClassifiedRow) -> Option<Start> {
    let at = row.cells.iter().position(|placed| placed.cell.text().is_some_and(names_start))?;
    let cells = &row.cells[at..];
    if let Some(placed @ Placed { cell: Cell::Date { days }, .. }) = cells.get(1) {
        const FROM_1900_TO_1970: f64 = 25_569.0;
        let seconds = if days.fract() > 0.0 { Some((days - FROM_1900_TO_1970) * 86_400.0) } else { None };
        return Some(Start { date: placed.clone(), seconds });
    }

    // The date and the time may share a cell with their label, have one each, or end a row of other values.
    let texts: Vec<String> = cells.iter().map(|placed| placed.cell.shown()).collect();
    let near = texts[..texts.len().min(3)].join(" ");
    [near.as_str(), &texts[0], texts.get(1).unwrap_or(&texts[0]), texts.last()?]
        .into_iter()
        .find_map(|text| start_of(text, &cells[0]))
}

/// Whether a text begins with words for a start or a date, and not for a calibration's or a program's.
fn names_start(text: &str) -> bool {
    let label = text.split(|c: char| c.is_ascii_digit() || c == ':').next().unwrap_or_default();
    let words = VOCABULARY.words(label);
    let is_date = ParsedHeader::parse(label.trim(), &Aliases::default()).field() == Some(Field::Date);
    is_date || VOCABULARY.has(Marker::Started, &words) && words.len() <= 4
}

fn start_of(text: &str, place: &Placed) -> Option<Start> {
    let is_clock = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit()) && word.contains(':');
    let is_half_of_day = |word: &&str| word.eq_ignore_ascii_case("am") || word.eq_ignore_ascii_case("pm");
    let is_of_date =
        |word: &&str| word.contains(|c: char| c.is_ascii_digit()) || VOCABULARY.month(&word.to_lowercase()).is_some();

    let first_digit = text.find(|c: char| c.is_ascii_digit())?;
    let spaced = text[first_digit..].replace('T', " ");
    let words: Vec<&str> = spaced.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    let date: Vec<&str> = words.iter().copied().filter(|word| is_of_date(word) && !is_clock(word)).collect();
    let clock: Vec<&str> = words.iter().copied().filter(|word| is_clock(word) || is_half_of_day(word)).collect();

    let date = date.join(" ");
    let clock = clock.join(" ");
    let day = parse_date(&date)?.date;
    Some(Start { date: place.with_text(&date), seconds: clock_seconds(&format!("{day} {clock}")) })
}

/// A row of the names of statistics over a row of their values, as in "Start | min | max | mean | std. dev.".
pub fn statistics(rows: &[ClassifiedRow], sheet: &Origin, marks: &Marks) -> Vec<OwnStatistic> {
    let statistic_of =
        |placed: &Placed| VOCABULARY.written_words(placed.words()?).iter().find_map(|word| VOCABULARY.statistic(word));
    // Beside any other name, they may be the statistics of another channel.
    let is_statistics = |names: &ClassifiedRow| {
        let is_first_value = |placed: &Placed| placed.words().is_some_and(|text| VOCABULARY.says(Marker::Before, text));
        let is_plain =
            |placed: &Placed| statistic_of(placed).is_some() && placed.parsed().is_none_or(ParsedHeader::is_tentative);
        names.cells.len() > 2 && names.cells.iter().all(|placed| is_plain(placed) || is_first_value(placed))
    };
    let Some([names, values]) = rows.array_windows().find(|[names, _]| is_statistics(names)) else { return Vec::new() };
    let Ok(column) = Column::new(&ParsedHeader::of_field(Field::Friction), None, None) else { return Vec::new() };

    let mut found = Vec::new();
    for name in &names.cells {
        let Some((statistic, value)) = statistic_of(name).zip(values.get(name.column())) else { continue };
        let entry = column.convert(&value.cell, value.position.within(sheet), marks).entry;
        if let Some(entry) = entry.filter(|entry: &Entry| entry.number().is_some())
            && matches!(statistic, Statistic::Mean | Statistic::Least | Statistic::Greatest | Statistic::Deviation)
        {
            found.push(OwnStatistic { statistic, entry });
        }
    }
    found
}
