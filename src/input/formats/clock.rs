//! Clock times, with or without a date, and lengths of time that are written like them.

use jiff::SignedDuration;
use jiff::civil::{Date, Time};
use jiff::fmt::strtime::BrokenDownTime;

use super::date::{ParsedDate, parse_date};
use crate::base::units::Unit;

const DAY: f64 = 86_400.0;

/// How locales mark the halves of a day, without dots and spaces. East Asian ones stand before the time.
const HALVES: [(&str, &str); 10] = [
    ("am", "AM"),
    ("pm", "PM"),
    ("vorm", "AM"),
    ("nachm", "PM"),
    ("上午", "AM"),
    ("下午", "PM"),
    ("午前", "AM"),
    ("午後", "PM"),
    ("오전", "AM"),
    ("오후", "PM"),
];

/// The seconds in `1:23:45.6`, `23:45` or `1 day, 12:00:00`; with a date, the seconds since 1970.
pub fn clock_seconds(text: &str) -> Option<f64> {
    let Parts { before, digits, after } = Parts::of(text)?;
    if after.is_empty() {
        if let Some(seconds) = length(digits).filter(|_| before.is_empty()) {
            return Some(seconds);
        }
        if let Some(days) = days_in(before) {
            // Behind days come hours.
            let scale = if digits.matches(':').count() == 1 { 60.0 } else { 1.0 };
            return Some(days * DAY + length(digits)? * scale);
        }
    }
    let stamp = Stamp::parse(text)?;
    Some(stamp.seconds_on(stamp.date.map(|parsed| parsed.date)))
}

/// A text, cut at both ends of the digits that colons part.
struct Parts<'a> {
    before: &'a str,
    digits: &'a str,
    after: &'a str,
}

impl Parts<'_> {
    fn of(text: &str) -> Option<Parts<'_>> {
        let start = text[..text.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let after = text[start..].trim_start_matches(|c: char| c.is_ascii_digit() || ":.,".contains(c));
        let digits = &text[start..text.len() - after.len()];
        let is_clock = !digits.starts_with(':') && !digits.ends_with(':');
        if is_clock { Some(Parts { before: text[..start].trim(), digits, after: after.trim() }) } else { None }
    }
}

/// `h:mm:ss` or `mm:ss`. Unlike a time of day it has no greatest value, so jiff cannot read it.
fn length(digits: &str) -> Option<f64> {
    let number = |part: &str| part.replace(',', ".").parse::<f64>().ok().filter(|part| *part < 1e6);
    let parts: Vec<f64> = digits.split(':').map(number).collect::<Option<_>>()?;
    if parts.len() <= 3 { Some(parts.iter().fold(0.0, |total, part| total * 60.0 + part)) } else { None }
}

/// The days in `1`, `1d` or `2 days,`.
fn days_in(text: &str) -> Option<f64> {
    let word = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let days: u16 = text[..text.len() - word.len()].parse().ok().filter(|&days| days < 1000)?;
    let word = word.trim_matches([' ', ',']);
    let names_days = matches!(word, "" | "d") || Unit::change(word, "days").is_some_and(|change| change.factor == 1.0);
    if names_days { Some(days.into()) } else { None }
}

/// What a wall clock showed.
#[derive(Debug, Clone, Copy)]
struct Stamp {
    date: Option<ParsedDate>,
    time: Time,
    /// How far that clock is ahead of UTC, where it says so.
    offset: SignedDuration,
}

impl Stamp {
    fn parse(text: &str) -> Option<Stamp> {
        let Parts { mut before, digits, after } = Parts::of(text)?;
        let compact = after.replace(['.', ' ', '\u{202f}'], "");
        let mut after = compact.as_str();

        let mut half = None;
        for (written, meant) in HALVES {
            if after.get(..written.len()).is_some_and(|start| start.eq_ignore_ascii_case(written)) {
                after = &after[written.len()..];
                half = Some(meant);
            } else if let Some(date) = before.strip_suffix(written) {
                before = date;
                half = Some(meant);
            }
        }
        let time = time_of_day(digits, half)?;

        // C writes the year last: "Wed Mar 4 23:55:00 2026".
        let is_year = after.len() == 4 && after.bytes().all(|byte| byte.is_ascii_digit());
        let (year, zone) = if is_year { (after, "") } else { ("", after) };
        let before = before.trim_end_matches(['T', ' ', ',', '_']);
        if before.is_empty() {
            let stands_alone = matches!(after, "" | "Z");
            return if stands_alone { Some(Stamp { date: None, time, offset: SignedDuration::ZERO }) } else { None };
        }
        Some(Stamp { date: Some(parse_date(&format!("{before} {year}"))?), time, offset: offset_of(zone)? })
    }

    fn seconds_on(&self, date: Option<Date>) -> f64 {
        let start = jiff::civil::date(1970, 1, 1);
        let moment = date.unwrap_or(start).to_datetime(self.time);
        (moment.duration_since(start.into()) - self.offset).as_secs_f64()
    }
}

fn time_of_day(digits: &str, half: Option<&str>) -> Option<Time> {
    let digits = digits.replace(',', ".");
    let rest = match digits.matches(':').count() {
        1 => "%M",
        2 => "%M:%S%.f",
        _ => "%M:%S:%f",
    };
    // Japanese clocks show noon as 0:00 of the afternoon, and some programs add "PM" to hours that run to 24.
    let in_halves = half.and_then(|half| {
        let digits = digits.strip_prefix("0:").map_or(digits.clone(), |rest| format!("12:{rest}"));
        Time::strptime(format!("%I:{rest} %p"), format!("{digits} {half}")).ok()
    });
    in_halves.or_else(|| Time::strptime(format!("%H:{rest}"), &digits).ok())
}

/// The offset in `Z`, `+01:00`, `GMT-0300` or `+01`. A zone's letters alone, such as `CET`, are passed over.
fn offset_of(zone: &str) -> Option<SignedDuration> {
    const LONGEST_NAME: usize = 4;
    let offset = zone.trim_start_matches(|c: char| c.is_ascii_uppercase());
    if offset.is_empty() {
        return if zone.len() <= LONGEST_NAME { Some(SignedDuration::ZERO) } else { None };
    }
    // `GMT+1` has one digit.
    let offset = if offset.len() == 2 { offset.replace('+', "+0").replace('-', "-0") } else { offset.to_owned() };
    let parsed = ["%:z", "%z", "%:::z"].into_iter().find_map(|format| BrokenDownTime::parse(format, &offset).ok())?;
    Some(SignedDuration::from_secs(parsed.offset()?.seconds().into()))
}

/// Reads a column of dates with times.
///
/// Whether `3/4/2026` is in March or April shows only at midnight. So each stamp is taken in the order of day and
/// month that puts it nearest to the one before it.
#[derive(Debug, Clone, Default)]
pub struct Calendar {
    /// The last stamp with its day first, and with its month first.
    last: Option<[f64; 2]>,
    /// What is added to a stamp with its day first.
    correction: f64,
}

impl Calendar {
    /// The seconds since 1970, unless the text has no date.
    pub fn seconds(&mut self, text: &str) -> Option<f64> {
        let stamp = Stamp::parse(text)?;
        let date = stamp.date?;
        let day_first = stamp.seconds_on(Some(date.date));
        let month_first = stamp.seconds_on(Some(date.month_first()));

        if let Some([last_day_first, last_month_first]) = self.last.replace([day_first, month_first]) {
            let by_day = day_first - last_day_first;
            let by_month = month_first - last_month_first;
            if by_month.abs() < by_day.abs() {
                self.correction += ((by_month - by_day) / DAY).round() * DAY;
            }
        }
        Some(day_first + self.correction)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_of_time_count_seconds() {
        assert_eq!(clock_seconds("1:02:03,5"), Some(3723.5));
        assert_eq!(clock_seconds("6:55"), Some(415.0));
        assert_eq!(clock_seconds("1 12:00"), Some(129_600.0));
        assert_eq!(clock_seconds("2 days, 0:00:10"), Some(172_810.0));
        for text in ["a:b", "Load: 10", "Ratio 1:2", "1:2 PTFE", "10:30-11:00", "12:", "1:2:3:4:5"] {
            assert_eq!(clock_seconds(text), None, "{text}");
        }
    }

    #[test]
    fn each_locale_gives_the_same_afternoon() {
        for text in [
            "1:00:00 PM",
            "1:00PM",
            "01:00:00 p. m.",
            "1:00 p.m.",
            "下午1:00:00",
            "13:00:00 PM",
            "13:00:00Z",
            "13:00:00:000",
        ] {
            assert_eq!(clock_seconds(text), Some(46_800.0), "{text}");
        }
        assert_eq!(clock_seconds("12:00:01 a. m."), Some(1.0));
    }

    #[test]
    fn a_date_and_an_offset_give_the_seconds_since_1970() {
        // As `date -u -d 2026-03-24T22:55:00Z +%s` gives it.
        for text in [
            "2026-03-24T22:55:00Z",
            "2026-03-24T23:55:00+01:00",
            "2026-03-24 19:55:00.000 -0300",
            "2026-03-24 23:55:00+01",
            "2026-03-24 23:55:00 GMT+1",
            "24/03/2026 10:55:00 p. m.",
            "3/24/26, 10:55 PM",
            "2026/3/24 下午 10:55:00",
            "24.03.2026 22:55:00:000 UTC",
            "Tue Mar 24 22:55:00 2026",
        ] {
            assert_eq!(clock_seconds(text), Some(1_774_392_900.0), "{text}");
        }
    }

    #[test]
    fn midnight_is_one_second_in_either_order_of_day_and_month() {
        for (evening, morning) in [("3/4", "3/5"), ("4/3", "5/3"), ("3/12", "3/13"), ("3/31", "4/1"), ("31/3", "1/4")] {
            let mut calendar = Calendar::default();
            let before = calendar.seconds(&format!("{evening}/2026 23:59:59")).unwrap();
            let after = calendar.seconds(&format!("{morning}/2026 0:00:00")).unwrap();
            assert_eq!(after - before, 1.0, "{evening}");
        }
    }
}
