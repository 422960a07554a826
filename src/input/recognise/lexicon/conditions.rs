//! Conditions that are written into a header or a title: the load in "Mass loss at 5 N (mg)".

use super::names::meanings;
use crate::base::units::Unit;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::input::formats::Numeral;
use crate::model::study::Field;

/// A condition, and its quantity as it was written.
#[derive(Debug, Clone, PartialEq)]
pub struct Embedded {
    pub field: Field,
    pub quantity: String,
}

/// The condition that a quantity in this unit can only be.
pub fn condition_field(unit: &str) -> Option<Field> {
    use Field::*;
    // "8 g" is a mass sooner than a load, and "316 F" a steel sooner than a temperature.
    if Mass.parse_unit(unit).is_some() || matches!(unit, "C" | "F" | "K" | "c" | "f" | "k" | "H" | "S" | "M") {
        return None;
    }
    if unit.eq_ignore_ascii_case("hz") {
        return Some(Frequency);
    }
    if VOCABULARY.words(unit) == ["cycles"] {
        return Some(Cycles);
    }

    // A length in anything smaller than feet is a size, not a sliding distance.
    let fits = |field: &Field| field.parse_unit(unit).is_some_and(|unit: Unit| *field != Distance || unit.size >= 0.3);
    [Load, Distance, Speed, SlidingSpeed, Temperature, Time].into_iter().find(fits)
}

/// Whether a text is "RT" or "room temperature", in place of a number.
pub fn says_room_temperature(text: &str) -> bool {
    let words = VOCABULARY.words(text);
    words.len() <= 2 && VOCABULARY.has(Marker::Room, &words)
}

/// The condition that stands at the start of a text, and the text behind it.
fn leading_condition(text: &str) -> Option<(Embedded, &str)> {
    let digits = text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')?;
    let spelt = text[digits..].trim_start();
    let (unit, rest) =
        spelt.split_at(spelt.find(|c: char| !c.is_alphabetic() && !"°/".contains(c)).unwrap_or(spelt.len()));

    // A digit or a power behind the word makes it another unit: 5 m3.
    if unit.is_empty() || rest.starts_with(|c: char| c.is_numeric() || c == '^' || c == '⁻') {
        return None;
    }
    let quantity = &text[..text.len() - rest.len()];
    let field = condition_field(unit)?;
    if !Numeral::is_quantity(quantity) {
        return None;
    }
    Some((Embedded { field, quantity: quantity.to_owned() }, rest))
}

/// Whether a number behind this text stands by itself, and is not part of a unit, a power, an id or a list.
fn stands_alone(before: &str) -> bool {
    if before.is_empty() {
        return true;
    }
    let last_word = before.trim_end().rsplit(' ').next().unwrap_or_default();
    let is_listed =
        last_word.trim_end_matches([',', '-', '–']).parse::<f64>().is_ok() && last_word.ends_with([',', '-', '–']);
    let is_divisor = last_word.ends_with('/') || last_word == "per";
    before.ends_with([' ', '(', '[', '_', '@', '=', ':']) && !is_listed && !is_divisor
}

/// A text without the words at its end that only lead to a condition: "at", or "load =".
fn without_lead(text: &str, field: Field) -> &str {
    let mut text = text.trim_end_matches([' ', '_', '@', '=', ':', ',']);
    // Three words are enough for "at normal load".
    for _ in 0..3 {
        let start = text.rfind([' ', '(', '[', '_']).map_or(0, |at| at + 1);
        let word = &text[start..];
        let names_it = meanings(word).first().is_some_and(|meaning| meaning.slot.field == field);
        let leads = VOCABULARY.words(word).iter().all(|word| VOCABULARY.is(Marker::BeforeCondition, word));
        if word.is_empty() || !(names_it || leads) {
            break;
        }
        text = text[..start].trim_end_matches([' ', '_']);
    }
    text
}

/// Takes the conditions out of a text, and gives what is left.
pub fn take_conditions(text: &str) -> (String, Vec<Embedded>) {
    /// In bytes. No title or remark is longer, and each number makes it look at all that stands before.
    const LONGEST: usize = 1000;
    if text.len() > LONGEST {
        return (text.to_owned(), Vec::new());
    }

    let mut left = String::new();
    let mut conditions: Vec<Embedded> = Vec::new();
    let mut rest = text;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        left.push_str(&rest[..start]);
        rest = &rest[start..];
        match leading_condition(rest) {
            Some((condition, tail)) if stands_alone(&left) => {
                left = format!("{} ", without_lead(&left, condition.field));
                conditions.push(condition);
                rest = tail;
            }
            _ => {
                left.push_str(&rest[..1]);
                rest = &rest[1..];
            }
        }
    }
    left.push_str(rest);

    if let Some(word) =
        left.split([' ', '_', '(', ')', ',']).find(|word| word.len() == 2 && says_room_temperature(word))
    {
        let at = left.rfind(word).unwrap_or(0);
        conditions.push(Embedded { field: Field::Temperature, quantity: word.to_owned() });
        left = format!("{} {}", without_lead(&left[..at], Field::Temperature), &left[at + 2..]);
    }

    // Two values of one condition are a range or a list, and state neither.
    let repeats = |(at, one): (usize, &Embedded)| conditions[..at].iter().any(|other| other.field == one.field);
    if conditions.is_empty() || conditions.iter().enumerate().any(repeats) {
        return (text.to_owned(), Vec::new());
    }
    let tidy = left.split_whitespace().collect::<Vec<_>>().join(" ");
    let tidy = tidy.replace("( )", "").replace("[ ]", "").replace("( , ", "(").replace(" )", ")");
    (tidy.trim_matches([' ', ',', ';', '-', '–', '_']).to_owned(), conditions)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_come_out_and_the_name_stays() {
        let cases: [(&str, &str, &[&str]); 9] = [
            ("Mass loss 5N (mg)", "Mass loss (mg)", &["5N"]),
            ("COF (Load = 10 N)", "COF", &["10 N"]),
            ("Masa a los 250 m (g)", "Masa (g)", &["250 m"]),
            ("Wear at 20 N, 0.5 m/s (mg)", "Wear (mg)", &["20 N", "0.5 m/s"]),
            ("PTFE - 10 N", "PTFE", &["10 N"]),
            ("Wear (mg/1000 m)", "Wear (mg/1000 m)", &[]),
            ("Wear rate (10^-14 m3/N m)", "Wear rate (10^-14 m3/N m)", &[]),
            ("Tests at 10, 20 N", "Tests at 10, 20 N", &[]),
            ("From 10 N to 30 N", "From 10 N to 30 N", &[]),
        ];
        for (text, name, quantities) in cases {
            let (left, conditions) = take_conditions(text);
            let found: Vec<&str> = conditions.iter().map(|condition| condition.quantity.as_str()).collect();
            assert_eq!((left.as_str(), found.as_slice()), (name, quantities), "{text}");
        }
    }
}
