//! Dates and clock times in their usual spellings.

use jiff::civil::Date;

use crate::base::text::folded;
use crate::base::units::Unit;
use crate::base::vocabulary::VOCABULARY;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ParsedDate {
    pub date: Date,
    /// Day and month could be exchanged; the day was taken to come first.
    pub ambiguous: bool,
}

/// Reads `2015-09-07`, `07/09/2015`, `7.9.15`, `7 Sep 2015`, `September 7, 2015` or `7 de septiembre de 2015`.
/// A time beside the date is passed over.
pub fn parse_date(text: &str) -> Option<ParsedDate> {
    let text = folded(&text.replace('T', " T"));
    let words =
        text.split_whitespace().filter(|word| !word.contains(':')).collect::<Vec<_>>().join(" ").replace(" t", "t");
    let parts: Vec<&str> = words.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
    let named = parts.iter().rev().find_map(|part| VOCABULARY.month(part));
    let numbers: Vec<i32> =
        parts.iter().filter_map(|part| part.trim_end_matches(char::is_alphabetic).parse().ok()).collect();
    let (year, month, day, ambiguous) = match (named, numbers.as_slice()) {
        (Some(month), &[year, day]) if year > 31 => (year, month, day, false),
        (Some(month), &[day, year]) => (year, month, day, false),
        (None, &[compact]) if compact > 19_000_000 => (compact / 10_000, compact / 100 % 100, compact % 100, false),
        (None, &[year, month, day]) if year > 31 => (year, month, day, false),
        (None, &[month, day, year]) if day > 12 => (year, month, day, false),
        (None, &[day, month, year]) => (year, month, day, day <= 12 && day != month),
        _ => return None,
    };
    let year = year
        + if year < 70 {
            2000
        } else if year < 100 {
            1900
        } else {
            0
        };
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(ParsedDate { date, ambiguous })
}

/// The days and the rest of `1 12:00:00`, `1d 12:00` or `2 days, 3:00:00`.
fn split_days(text: &str) -> Option<(f64, &str)> {
    let (before, clock) = text.rsplit_once(' ')?;
    let word = before.trim_start_matches(|c: char| c.is_ascii_digit());
    let days: u16 = before[..before.len() - word.len()].parse().ok().filter(|&days| days < 1000)?;
    let word = word.trim_matches([' ', ',']);
    let names_days = matches!(word, "" | "d") || Unit::change(word, "days").is_some_and(|change| change.factor == 1.0);
    if names_days && clock.contains(':') { Some((days.into(), clock)) } else { None }
}

/// The seconds in `1:23:45.6`, `23:45` or `1 day, 12:00:00`; with a date in front, the seconds since 1970.
pub fn clock_seconds(text: &str) -> Option<f64> {
    let before_colon = text.split_once(':')?.0;
    if let Some((days, clock)) = split_days(text).filter(|(_, clock)| !clock.contains(char::is_alphabetic)) {
        // Behind days come hours.
        let scale = if clock.matches(':').count() == 1 { 60.0 } else { 1.0 };
        return Some(days * 86_400.0 + clock_seconds(clock)? * scale);
    }

    let (date, clock) = match before_colon.rfind([' ', 'T']) {
        Some(at) => (Some(parse_date(&text[..at])?.date), &text[at + 1..]),
        None => (None, text),
    };
    let lower = clock.trim_end_matches('Z').to_lowercase();
    let (clock, half) = lower.split_once(' ').unwrap_or((&lower, ""));
    let number = |part: &str| part.replace(',', ".").parse::<f64>().ok().filter(|part| (0.0..1e6).contains(part));
    let mut parts: Vec<f64> = clock.split(':').map(number).collect::<Option<_>>()?;
    if parts.len() == 2 && (date.is_some() || !half.is_empty()) {
        parts.push(0.0);
    }
    match (half, parts.as_mut_slice()) {
        ("am" | "pm", [hour, _, _]) => *hour = *hour % 12.0 + if half == "pm" { 12.0 } else { 0.0 },
        ("", [_, _] | [_, _, _]) => {}
        _ => return None,
    }
    let days = date.map_or(0.0, |date| date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs_f64());
    Some(days + parts.iter().fold(0.0, |total, part| total * 60.0 + part))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_give_the_same_day() {
        for text in [
            "2015-09-27",
            "2015-09-27T10:00:00",
            "27/09/2015",
            "9/27/15",
            "27.9.15 10:15",
            "27-Sep-2015",
            "27 SEPT 2015",
            "September 27th, 2015",
            "martes 27 de septiembre de 2015",
            "27 de setembro de 2015",
            "27. September 2015",
            "27 sept. 2015",
            "20150927",
        ] {
            assert_eq!(
                parse_date(text),
                Some(ParsedDate { date: jiff::civil::date(2015, 9, 27), ambiguous: false }),
                "{text}"
            );
        }
        assert!(parse_date("07/09/2015").unwrap().ambiguous);
        assert_eq!(parse_date("31/02/2015"), None);
    }

    #[test]
    fn clocks_count_seconds() {
        assert_eq!(clock_seconds("1:02:03,5"), Some(3723.5));
        assert_eq!(clock_seconds("6:55"), Some(415.0));
        assert_eq!(clock_seconds("1:00:00 PM"), Some(46800.0));
        assert_eq!(clock_seconds("1970-01-02 00:00:10"), Some(86410.0));
        assert_eq!(clock_seconds("1 12:00"), Some(129_600.0));
        assert_eq!(clock_seconds("2 days, 0:00:10"), Some(172_810.0));
        assert_eq!(clock_seconds("a:b"), None);
    }
}
