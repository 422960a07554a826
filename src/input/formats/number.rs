//! Numbers as people write them: either decimal mark, thousands marks, powers of ten, and a unit behind.

use unicode_normalization::UnicodeNormalization;

use super::{Cell, Delimiter, Row};
use crate::base::units::{Unit, power_of_ten};
use crate::model::settings::DecimalMark;

/// A number, the size of its last printed digit, and the text that follows it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Number<'a> {
    pub value: f64,
    pub step: f64,
    pub rest: &'a str,
}

/// A written number under each decimal mark that can be meant.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Numeral<'a> {
    point: Option<Number<'a>>,
    comma: Option<Number<'a>>,
}

const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const RAISED: &str = "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹";
const MINUS: [char; 5] = ['-', '−', '–', '‐', '‑'];

impl<'a> Numeral<'a> {
    pub fn parse(text: &'a str) -> Option<Numeral<'a>> {
        let text = text.trim_start_matches('\'');
        let negative = text.starts_with(MINUS);
        let unsigned = text.strip_prefix(MINUS).or(text.strip_prefix('+')).unwrap_or(text).trim_start();
        let groups = |at: usize, c: char| {
            let digits = unsigned[at + c.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count();
            at > 0 && GROUPING.contains(&c) && digits == 3
        };
        let end =
            unsigned.char_indices().find(|&(at, c)| !(c.is_ascii_digit() || c == '.' || c == ',' || groups(at, c)));
        let (body, tail) = unsigned.split_at(end.map_or(unsigned.len(), |(at, _)| at));
        let (body, (exponent, rest)) = match bare_power(body, tail) {
            Some(power) => ("1", power),
            None => (body, exponent(tail).unwrap_or((0, tail))),
        };
        // A tolerance is not part of the value: "10 ± 0.1 N".
        let tolerance = rest.trim_start().strip_prefix('±').or(rest.trim_start().strip_prefix("+/-"));
        let rest = tolerance
            .map_or(rest, |rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || " .,".contains(c)))
            .trim();
        let under = |mark, thousands| {
            let (digits, decimals) = digits(body, mark, thousands)?;
            let power = exponent - decimals;
            let value: f64 = format!("{digits}e{power}").parse().ok().filter(|value: &f64| value.is_finite())?;
            Some(Number { value: if negative { -value } else { value }, step: power_of_ten(power).min(f64::MAX), rest })
        };
        let numeral = Numeral { point: under('.', ','), comma: under(',', '.') };
        numeral.any().map(|_| numeral)
    }

    /// The number under one mark or the other.
    pub fn any(&self) -> Option<Number<'a>> {
        self.point.or(self.comma)
    }

    /// Whether a text is a number, alone or with a unit.
    pub fn is_quantity(text: &str) -> bool {
        // Nearly every cell is plain digits, and need not be parsed to tell.
        let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
        let is_digits = |part: &str| part.len() < 100 && part.bytes().all(|byte| byte.is_ascii_digit());
        let is_plain = !whole.is_empty() && is_digits(whole) && is_digits(decimals);
        // `10⁻⁶` and `10³ cycles` are units too, and far more often stand under a name as such.
        let is_unit = |number: Number<'_>| {
            text.starts_with("10")
                && bare_power("10", &text[2..]).is_some()
                && (number.value < 1.0 || !number.rest.is_empty())
        };
        is_plain
            || Numeral::parse(text).is_some_and(|numeral| numeral.is_measured() && !numeral.any().is_some_and(is_unit))
    }

    /// The two quantities of a text such as `2 m/s (382 rpm)` or `1m/s 191 RPM`. The second has a unit.
    pub fn two_quantities(text: &'a str) -> Option<[&'a str; 2]> {
        const LONGEST: usize = 48;
        const BETWEEN: [char; 9] = [' ', '(', '[', '/', ',', ';', '=', '~', '≈'];
        if text.len() > LONGEST || !text.starts_with(|c: char| c.is_ascii_digit()) || Numeral::is_quantity(text) {
            return None;
        }
        let has_unit = |part: &str| {
            let number = Numeral::parse(part).and_then(|numeral| numeral.any());
            number.is_some_and(|number| number.rest.starts_with(|c: char| c.is_alphabetic() || c == '°'))
        };

        for (at, _) in text.match_indices(|c: char| c.is_ascii_digit()).filter(|(at, _)| text[..*at].ends_with(BETWEEN))
        {
            let first = text[..at].trim_end_matches(BETWEEN);
            let second = text[at..].trim_end_matches([')', ']']);
            // Without a unit of its own, the first ends where a bracket opens.
            let ends = has_unit(first) || text[first.len()..at].contains(['(', '[']);
            if ends && has_unit(second) && Numeral::is_quantity(first) && Numeral::is_quantity(second) {
                return Some([first, second]);
            }
        }
        None
    }

    /// Whether it is how a value is written when rounded, under one mark or the other.
    pub fn rounds(&self, value: f64) -> bool {
        [self.point, self.comma].iter().flatten().any(|number| (number.value - value).abs() <= 0.501 * number.step)
    }

    fn is_measured(&self) -> bool {
        self.any().is_some_and(|number| number.rest.is_empty() || Unit::is_spelt(number.rest))
    }
}

/// The digits of `body` and how many are decimals, if it is well formed under these marks.
fn digits(body: &str, mark: char, thousands: char) -> Option<(String, i32)> {
    let (whole, fraction) = body.split_once(mark).unwrap_or((body, ""));
    let groups: Vec<&str> = whole.split(|c| c == thousands || GROUPING.contains(&c)).collect();
    let grouped_well = match groups.as_slice() {
        [first, rest @ ..] if !rest.is_empty() => {
            (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
        }
        _ => true,
    };
    let digits: String = body.chars().filter(char::is_ascii_digit).collect();
    let decimals = fraction.bytes().filter(u8::is_ascii_digit).count();
    if grouped_well && !fraction.contains(['.', ',']) && (1..400).contains(&digits.len()) {
        Some((digits, decimals as i32))
    } else {
        None
    }
}

/// Reads `E-05`, `×10^-5` or `·10⁻⁵`.
fn exponent(tail: &str) -> Option<(i32, &str)> {
    let times_ten = || {
        Some(
            tail.trim_start()
                .strip_prefix(['x', 'X', '×', '·', '*'])?
                .trim_start()
                .strip_prefix("10")?
                .trim_start_matches('^'),
        )
    };
    power(tail.strip_prefix(['e', 'E']).or_else(times_ten)?)
}

/// Reads the power of `10⁴` or `10^4`, where `body` is what stands before `tail`.
fn bare_power<'a>(body: &str, tail: &'a str) -> Option<(i32, &'a str)> {
    let is_raised = tail.starts_with(|c| c == '^' || RAISED.contains(c));
    if body == "10" && is_raised { power(tail.trim_start_matches('^')) } else { None }
}

/// Reads a whole number, raised or not, and gives what follows it.
fn power(written: &str) -> Option<(i32, &str)> {
    let part_of_power = |c: char| c.is_ascii_digit() || MINUS.contains(&c) || c == '+' || RAISED.contains(c);
    let (power, rest) = written.split_at(written.find(|c| !part_of_power(c)).unwrap_or(written.len()));
    let power: i16 = power.nfkc().collect::<String>().replace(MINUS, "-").parse().ok()?;
    Some((power.into(), rest))
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum NumberFault {
    NotANumber,
    /// Such as `1,250` where nothing tells the decimal mark.
    Ambiguous,
}

/// The evidence for a file's decimal mark, gathered as its rows go by.
#[derive(Debug, Clone, Default)]
pub struct Marks {
    stated: Option<DecimalMark>,
    pub delimiter: Option<Delimiter>,
    points: u64,
    commas: u64,
    /// Numbers like `8,043`, which could hold a thousands mark but do not end in 0 as counts in thousands tend to.
    uneven_commas: u64,
}

impl Marks {
    pub fn new(stated: Option<DecimalMark>) -> Marks {
        Marks { stated, ..Marks::default() }
    }

    /// Takes the mark that the settings give, if they give one.
    pub fn state(&mut self, mark: Option<DecimalMark>) {
        self.stated = mark.or(self.stated);
    }

    pub fn observe(&mut self, row: &Row) {
        let texts = row.cells.iter().filter_map(|(_, cell)| Cell::text(cell)).filter(|text| text.contains(['.', ',']));
        for text in texts {
            let reading = super::balance_reading(text);
            let text = reading.as_ref().map_or(text, |reading| &reading.quantity);
            match Numeral::parse(text).filter(Numeral::is_measured) {
                Some(Numeral { point: Some(_), comma: None }) => self.points += 1,
                Some(Numeral { point: None, comma: Some(_) }) => self.commas += 1,
                Some(Numeral { point: Some(a), comma: Some(b) }) if b.step < a.step && a.value % 10.0 != 0.0 => {
                    self.uneven_commas += 1;
                }
                _ => {}
            }
        }
    }

    fn proven(&self) -> Option<DecimalMark> {
        let point = if self.points > 2 * self.commas { Some(DecimalMark::Point) } else { None };
        self.stated.or(point).or((self.commas > 2 * self.points).then_some(DecimalMark::Comma))
    }

    /// Whether the comma is taken for the decimal mark on likelihood alone.
    pub fn is_guess(&self) -> bool {
        let enough = match self.delimiter {
            Some(Delimiter::Byte(b',')) => u64::MAX,
            Some(Delimiter::Byte(b';')) => 1,
            _ => 3,
        };
        self.proven().is_none() && self.uneven_commas >= enough
    }

    pub fn mark(&self) -> Option<DecimalMark> {
        self.proven().or(self.is_guess().then_some(DecimalMark::Comma))
    }

    /// Whether a number can only have been written with the other decimal mark than the file's.
    pub fn is_contradicted_by(&self, text: &str) -> bool {
        match self.proven() {
            Some(DecimalMark::Point) if text.contains(',') => Numeral::parse(text).is_some_and(|it| it.point.is_none()),
            Some(DecimalMark::Comma) if text.contains('.') => Numeral::parse(text).is_some_and(|it| it.comma.is_none()),
            _ => false,
        }
    }

    pub fn read<'a>(&self, text: &'a str) -> Result<Number<'a>, NumberFault> {
        let numeral = Numeral::parse(text).ok_or(NumberFault::NotANumber)?;
        let (Some(point), Some(comma)) = (numeral.point, numeral.comma) else {
            return numeral.any().ok_or(NumberFault::NotANumber);
        };
        // Semicolons are the delimiter of the locales that write 1.000 for a thousand.
        let may_be_thousands = self.delimiter == Some(Delimiter::Byte(b';')) && comma.value % 10.0 == 0.0;
        match self.mark() {
            _ if point == comma => Ok(point),
            Some(DecimalMark::Point) => Ok(point),
            Some(DecimalMark::Comma) => Ok(comma),
            None if point.step < comma.step && !may_be_thousands => Ok(point),
            None => Err(NumberFault::Ambiguous),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_that_can_mean_one_thing_need_no_evidence() {
        let cases = [
            ("8,0432", 8.0432, 1e-4, ""),
            ("1.234,5 m", 1234.5, 0.1, "m"),
            ("1,234.5", 1234.5, 0.1, ""),
            ("12 000", 12000.0, 1.0, ""),
            ("0,250", 0.25, 1e-3, ""),
            ("1800,", 1800.0, 1.0, ""),
            ("−2,4998E-05", -2.4998e-5, 1e-9, ""),
            ("2.5 × 10⁻⁵", 2.5e-5, 1e-6, ""),
            ("10⁴", 1e4, 1e4, ""),
            ("10^-2 mm", 0.01, 0.01, "mm"),
            ("10 ± 0.1 N", 10.0, 1.0, "N"),
            ("10 1/in", 10.0, 1.0, "1/in"),
        ];
        for (text, value, step, rest) in cases {
            assert_eq!(Marks::default().read(text), Ok(Number { value, step, rest }), "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_comma_follow_the_evidence() {
        let after = |other: &str| {
            let mut marks = Marks::default();
            marks.observe(&Row { cells: vec![(0, Cell::Text(other.into()))], ..Row::default() });
            marks.read("1,250").map(|number| number.value)
        };
        assert_eq!(after("2.16 g/cm3"), Ok(1250.0));
        assert_eq!(after("2,16"), Ok(1.25));
        assert_eq!(after("12.05.2022"), Err(NumberFault::Ambiguous));
    }

    #[test]
    fn words_are_not_numbers() {
        for text in ["NaN", "inf", "1e999", "1.2.3", ".", "PR-1"] {
            assert_eq!(Marks::default().read(text), Err(NumberFault::NotANumber), "{text}");
        }
    }
}
