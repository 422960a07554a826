//! Dates in their usual spellings.

use jiff::civil::Date;

use crate::base::text::folded;
use crate::base::vocabulary::VOCABULARY;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ParsedDate {
    pub date: Date,
    /// Day and month could be exchanged; the day was taken to come first.
    pub ambiguous: bool,
}

impl ParsedDate {
    /// The date as it is meant where the month comes first.
    pub fn month_first(self) -> Date {
        let exchanged = Date::new(self.date.year(), self.date.day(), self.date.month());
        exchanged.ok().filter(|_| self.ambiguous).unwrap_or(self.date)
    }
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
}
