//! Number formats, as far as they change what a number means: dates, times, percentages and units.
//!
//! The codes are Excel's (ECMA-376 part 1, 18.8.31). Rounding is not applied: a cell counts with all its digits.

use std::collections::HashMap;
use std::rc::Rc;

use crate::base::units::{Unit, power_of_ten, significant};
use crate::input::formats::{Cell, DATES, Numeral, Time};

/// The letters that stand in for ⌀ on a keyboard.
const DIAMETER_SIGNS: &str = "ØøΦφϕФф";

/// The day from which a workbook counts its dates.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Epoch {
    #[default]
    Of1900,
    /// That of Excel for the Macintosh until 2008.
    Of1904,
}

impl Epoch {
    pub fn days_since_1900(self) -> f64 {
        if self == Epoch::Of1904 { 1462.0 } else { 0.0 }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct NumberFormat {
    /// None for the general format.
    sections: Vec<Section>,
}

/// One of the parts that semicolons divide a code into.
#[derive(Debug, Clone, Default, PartialEq)]
struct Section {
    condition: Option<Condition>,
    /// The texts before and after the digits.
    prefix: String,
    suffix: String,
    has_digits: bool,
    has_decimals: bool,
    is_percent: bool,
    /// Each comma behind the digits divides by a thousand.
    thousands: i32,
    /// The letters that stand for parts of a date or a time, in lower case.
    clock_letters: String,
    /// It counts hours or minutes without starting again, as `[h]:mm` does.
    is_elapsed: bool,
}

/// Such as `[>=1000]`.
#[derive(Debug, Clone, PartialEq)]
struct Condition {
    relation: String,
    bound: f64,
}

impl Condition {
    fn parse(text: &str) -> Option<Condition> {
        let bound = text.trim_start_matches(['<', '>', '=']);
        let relation = text[..text.len() - bound.len()].to_owned();
        if relation.is_empty() { None } else { Some(Condition { relation, bound: bound.trim().parse().ok()? }) }
    }

    fn holds(&self, value: f64) -> bool {
        let sign = match value.total_cmp(&self.bound) {
            std::cmp::Ordering::Less => '<',
            std::cmp::Ordering::Equal => '=',
            std::cmp::Ordering::Greater => '>',
        };
        self.relation.contains(sign)
    }
}

impl NumberFormat {
    pub fn parse(code: &str) -> NumberFormat {
        if code.is_empty() || code.eq_ignore_ascii_case("general") {
            return NumberFormat::default();
        }
        let mut sections = Vec::new();
        let mut rest = Some(code);
        while let Some(code) = rest {
            let mut section = Section::default();
            rest = section.read(code);
            sections.push(section);
        }
        NumberFormat { sections }
    }

    /// The format of a cell that shows nothing.
    pub fn invisible() -> NumberFormat {
        NumberFormat::parse(";;;")
    }

    pub fn is_general(&self) -> bool {
        self.sections.is_empty()
    }

    pub fn hides_numbers(&self) -> bool {
        self.sections.len() > 1 && self.sections.iter().take(3).all(Section::is_empty)
    }

    /// A fourth section is that of texts.
    pub fn hides_texts(&self) -> bool {
        self.sections.get(3).is_some_and(Section::is_empty)
    }

    /// A text with the unit that its format puts behind it, as `@" kgf"` does.
    pub fn dress(&self, text: String) -> String {
        let unit = self.sections.last().and_then(|section| section.prefix.split_once('@')).map(|(_, unit)| unit.trim());
        match unit {
            Some(unit) if is_unit(unit) && Numeral::is_quantity(text.trim()) => format!("{} {unit}", text.trim()),
            _ => text,
        }
    }

    /// The cell that a person sees for a number.
    pub fn show(&self, value: f64, epoch: Epoch) -> Cell {
        // Without conditions, the further sections only dress negative numbers and zero.
        let holds = |section: &&Section| section.condition.as_ref().is_none_or(|condition| condition.holds(value));
        match self.sections.iter().find(holds) {
            Some(section) if section.has_digits => section.number(value),
            Some(section) if !section.clock_letters.is_empty() => section.moment(value, epoch),
            _ => Cell::Number(value),
        }
    }
}

impl Section {
    /// Reads up to the next semicolon, and gives what follows that.
    fn read<'a>(&mut self, mut code: &'a str) -> Option<&'a str> {
        const GENERAL: &str = "general";
        loop {
            if code.get(..GENERAL.len()).is_some_and(|word| word.eq_ignore_ascii_case(GENERAL)) {
                self.add_digit();
                code = &code[GENERAL.len()..];
            }

            let mut chars = code.chars();
            let sign = chars.next()?;
            code = chars.as_str();
            match sign {
                ';' => return Some(code),
                '"' | '[' => {
                    let (inner, rest) = code.split_once(if sign == '"' { '"' } else { ']' }).unwrap_or((code, ""));
                    if sign == '"' {
                        self.add_text(inner)
                    } else {
                        self.add_bracket(inner)
                    }
                    code = rest;
                }
                // The character after `_` or `*` only makes room: `0.0_%` shows no percent sign.
                '\\' | '_' | '*' => {
                    let next = chars.next()?;
                    if sign == '\\' {
                        self.add_text(&next.to_string());
                    }
                    code = chars.as_str();
                }
                'E' | 'e' if self.has_digits && code.starts_with(['+', '-']) => code = &code[1..],
                _ => self.add_sign(sign),
            }
        }
    }

    fn add_sign(&mut self, sign: char) {
        let follows_digits = self.has_digits && self.suffix.is_empty();
        match sign {
            // The zeros of `ss.00` are parts of a second.
            '0' if self.clock_letters.ends_with('s') && !self.has_digits => {}
            '0' | '#' | '?' => self.add_digit(),
            ',' if follows_digits => self.thousands += 1,
            '.' if follows_digits => self.has_decimals = true,
            _ => {
                self.is_percent |= sign == '%';
                // Beside digits these letters are a unit, as in `0.0 mg`, so they are kept as both.
                if "ymdhs".contains(sign.to_ascii_lowercase()) {
                    self.clock_letters.push(sign.to_ascii_lowercase());
                }
                self.add_text(&sign.to_string());
            }
        }
    }

    fn add_digit(&mut self) {
        // What stands between digits only groups them.
        self.has_digits = true;
        self.thousands = 0;
        self.suffix.clear();
    }

    fn add_text(&mut self, text: &str) {
        if self.has_digits { self.suffix.push_str(text) } else { self.prefix.push_str(text) }
    }

    /// Brackets hold a condition, an elapsed time, a currency sign, a language or a colour.
    fn add_bracket(&mut self, inner: &str) {
        let lower = inner.to_lowercase();
        if let Some(currency) = inner.strip_prefix('$') {
            self.add_text(currency.split('-').next().unwrap_or_default());
        } else if !lower.is_empty() && lower.chars().all(|c| "hms".contains(c)) {
            self.clock_letters.push_str(&lower);
            self.is_elapsed = true;
        } else if let Some(condition) = Condition::parse(inner) {
            self.condition = Some(condition);
        }
    }

    fn is_empty(&self) -> bool {
        !self.has_digits && !self.is_elapsed && self.prefix.trim().is_empty()
    }

    fn moment(&self, days: f64, epoch: Epoch) -> Cell {
        let has = |letter: char| self.clock_letters.contains(letter);
        let since_1900 = days + epoch.days_since_1900();

        if !self.is_elapsed && DATES.contains(&since_1900) {
            Cell::Date { days: since_1900 }
        } else if (self.is_elapsed || has('h') || has('s')) && days.abs() < DATES.end {
            // A day and a half shows as "1 12:00" or as 1 January 1900, 12:00. Both are lengths of time.
            Cell::Time(Time {
                seconds: (days * 86_400_000.0).round() / 1000.0,
                is_hours_and_minutes: has('h') && has('m') && !has('s'),
                is_elapsed: self.is_elapsed,
            })
        } else {
            // No test was made in 1900: this is a number in a cell that once held a date.
            Cell::Number(days)
        }
    }

    fn number(&self, value: f64) -> Cell {
        let prefix = self.prefix.trim();
        let suffix = self.suffix.trim();
        if self.is_percent {
            let unit = if Unit::is_spelt(suffix) && suffix.contains('%') { suffix } else { "%" };
            return Cell::Quantity { value: significant(value * 100.0, 14), unit: unit.to_owned() };
        }

        // `0,"k"` shows 15000 as 15k, which is the same number. `0.0,"km"` shows 1500 as 1.5 km, which is another.
        let names_multiple = matches!(suffix, "k" | "K" | "M" | "mil") || !suffix.is_empty() && !is_unit(suffix);
        let is_scaled = self.thousands > 0 && !names_multiple;
        let value = if is_scaled { significant(value / power_of_ten(3 * self.thousands), 15) } else { value };
        let cell = if self.thousands > 0 && names_multiple { Cell::Number(value) } else { with_suffix(value, suffix) };

        // `"Load: "0` makes a pair, and `"P"0` an id. Any other prefix, such as Ø or a currency, is an ornament.
        let is_id = prefix.contains(|c: char| c.is_alphabetic() && !DIAMETER_SIGNS.contains(c))
            && !self.has_decimals
            && suffix.is_empty();
        if prefix.ends_with([':', '=']) || is_id && value.fract() == 0.0 {
            return Cell::Text(format!("{}{}", self.prefix.trim_start(), cell.shown()));
        }
        cell
    }
}

fn is_unit(text: &str) -> bool {
    text.contains(|c: char| c.is_alphabetic() || "%°\"".contains(c)) && Unit::is_spelt(text)
}

/// A number with the text behind it, which may be a power of ten, a unit, or both.
fn with_suffix(value: f64, suffix: &str) -> Cell {
    if suffix.is_empty() {
        return Cell::Number(value);
    }
    let one = format!("1{suffix}");
    let power = if suffix.starts_with(['E', 'e', 'x', '×', '·']) { Numeral::parse(&one) } else { None };
    let (value, unit) = match power.and_then(|numeral| numeral.any()) {
        Some(power) => (significant(value * power.value, 15), power.rest),
        None => (value, suffix),
    };

    let unit = unit.strip_prefix(['[', '(']).and_then(|inner| inner.strip_suffix([']', ')'])).unwrap_or(unit);
    if is_unit(unit) { Cell::Quantity { value, unit: unit.to_owned() } } else { Cell::Number(value) }
}

/// The formats of an Excel workbook, by the numbers that its styles know them by.
#[derive(Debug, Default)]
pub struct NumberFormats(HashMap<u32, Rc<NumberFormat>>);

impl NumberFormats {
    pub fn define(&mut self, id: u32, code: &str) {
        self.0.insert(id, Rc::new(NumberFormat::parse(code)));
    }

    pub fn get(&mut self, id: u32) -> Rc<NumberFormat> {
        self.0.entry(id).or_insert_with(|| Rc::new(NumberFormat::parse(built_in(id)))).clone()
    }
}

/// A code like that of a format which workbooks do not spell out (ECMA-376 part 1, 18.8.30).
pub fn built_in(id: u32) -> &'static str {
    match id {
        9 | 10 | 67 | 68 => "0%",
        14..=17 | 27..=31 | 36 | 50..=58 | 71..=74 | 81 => "yyyy-mm-dd",
        18 | 20 | 32 | 34 | 75 => "h:mm",
        19 | 21 | 33 | 35 | 76 => "h:mm:ss",
        22 | 77 => "yyyy-mm-dd h:mm",
        45 | 47 | 78 | 80 => "mm:ss",
        46 | 79 => "[h]:mm:ss",
        _ => "General",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(code: &str, value: f64) -> String {
        NumberFormat::parse(code).show(value, Epoch::Of1900).shown()
    }

    #[test]
    fn a_number_means_what_its_format_shows() {
        let cases = [
            ("0.0%", 0.18, "18 %"),
            ("0.0_%", 18.0, "18"),
            ("0\"%\"", 18.0, "18 %"),
            ("0\\%", 18.0, "18 %"),
            ("0.0 mg", 8043.2, "8043.2 mg"),
            ("0.0\\ \\k\\m;[Red]-0.0\\ \\k\\m", 1.5, "1.5 km"),
            ("General\" kgf\"", 1.0, "1 kgf"),
            ("#,##0\\ [$mm-407]", 1250.0, "1250 mm"),
            ("0.00E+00\" mm³/Nm\"", 2.5e-5, "0.000025 mm³/Nm"),
            ("0.0\"×10⁻⁵\"", 2.5, "0.000025"),
            ("0.0,\" km\"", 1500.0, "1.5 km"),
            ("0,\"K\"", 15000.0, "15000"),
            ("[>=1000]0.0,\" km\";0\" m\"", 1500.0, "1.5 km"),
            ("[>=1000]0.0,\" km\";0\" m\"", 500.0, "500 m"),
            ("\"P\"0", 3.0, "P3"),
            ("\"Ø\"0", 6.0, "6"),
            ("\"Load: \"0\" N\"", 10.0, "Load: 10 N"),
            ("\"Ø\"0\" mm\"", 6.0, "6 mm"),
            ("_(* #,##0.00_);_(* (#,##0.00);_(* \"-\"??_);_(@_)", -3.5, "-3.5"),
            ("# ?/?", 0.5, "0.5"),
        ];
        for (code, value, text) in cases {
            assert_eq!(shown(code, value), text, "{code}");
        }
    }

    #[test]
    fn times_run_past_a_day_and_dates_follow_the_epoch() {
        for code in ["[h]:mm:ss", "h:mm:ss", "d hh:mm:ss", "[mm]:ss.00", "yyyy-mm-dd hh:mm:ss", "[$-F400]h:mm:ss AM/PM"]
        {
            assert_eq!(shown(code, 1.5), "36:00:00", "{code}");
        }
        assert_eq!(shown("dd/mm/yyyy", 42254.0), "2015-09-07");
        assert_eq!(NumberFormat::parse("d-mmm-yy").show(40792.0, Epoch::Of1904).shown(), "2015-09-07");
    }

    #[test]
    fn a_number_typed_as_text_takes_the_unit_of_its_format() {
        assert_eq!(NumberFormat::parse("@\" kgf\"").dress("2".to_owned()), "2 kgf");
        assert_eq!(NumberFormat::parse("0\" kgf\";@").dress("2".to_owned()), "2");
    }

    #[test]
    fn only_empty_sections_hide_a_cell() {
        assert!(NumberFormat::invisible().hides_numbers() && NumberFormat::invisible().hides_texts());
        assert!(NumberFormat::parse(";;").hides_numbers() && !NumberFormat::parse(";;").hides_texts());
        assert!(!NumberFormat::parse("0;-0;;@").hides_numbers() && !NumberFormat::parse("0;-0;;@").hides_texts());
    }
}
