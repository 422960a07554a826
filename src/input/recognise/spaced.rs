//! Regroups the words of a space-separated line into cells, by what they mean.

use super::cells::is_numeric;
use super::lexicon::{Aliases, ParsedHeader};
use crate::base::units::Unit;
use crate::input::formats::{Cell, Row, balance_reading};
use crate::model::study::Field;

const LONGEST_NAME: usize = 6;

/// `columns` is the number of names in the last header, and is kept up to date.
pub fn regroup(row: Row, written: &str, columns: &mut usize, aliases: &Aliases) -> Row {
    let words: Vec<String> = row.cells.iter().map(|(_, cell)| cell.shown()).collect();
    let numeric: Vec<bool> = row.cells.iter().map(|(_, cell)| is_numeric(cell)).collect();
    if numeric.iter().all(|&numeric| numeric) || words.len() > 200 || words.iter().all(|word| Unit::is_spelt(word)) {
        return row;
    }
    let mut cells: Vec<String> = Vec::new();
    let mut names = Vec::new();
    let mut at = usize::from(words[0] == "#");
    while at < words.len() {
        let joined = |length: usize| words[at..at + length].join(" ");
        let lengths = || (1..=LONGEST_NAME.min(words.len() - at)).rev();
        let is_name = |&length: &usize| {
            let text = joined(length);
            let parsed = ParsedHeader::parse(&text, aliases);
            // A bracket ends a name, and a number inside one is a gear's or a reading's.
            let ends = !words[at..at + length - 1].iter().any(|word| word.ends_with([')', ']', ':']));
            let numbered = numeric[at + length - 1] && at + length == words.len() && cells.is_empty();
            ends && !numbered
                && parsed.is_known()
                && parsed.conditions.is_empty()
                && parsed.meaning(None).is_ok()
                && !starts_with_id(&words[at..], &parsed)
        };
        let name = if numeric[at] { None } else { lengths().find(is_name) };
        let reading = || lengths().rfind(|&length| balance_reading(&joined(length)).is_some());
        let mut length = name.or_else(reading).unwrap_or(1);
        let is_value = name.is_none() && (numeric[at] || length > 1);
        let follows = |word: &String| {
            word.starts_with(['(', '['])
                || word == "?"
                || is_value && Unit::is_spelt(word) && !word.starts_with(['-', '1'])
        };
        length += words[at + length..]
            .iter()
            .take(2)
            .take_while(|word| follows(word) && (is_value || name.is_none()))
            .count();
        names.push(name.is_some());
        cells.push(joined(length));
        at += length;
    }
    // Words that mostly name nothing and are no numbers are one text: a title, or the value of a label.
    let known = names.iter().filter(|&&name| name).count();
    let numbers = cells.iter().filter(|cell| is_numeric(&Cell::Text((*cell).clone()))).count();
    let has_units = words.iter().filter(|word| word.ends_with([')', ']'])).count() > 1;
    let is_text =
        (known + numbers) * 2 < cells.len() || known == 1 && names[0] && !numeric[words.len() - 1] && numbers < 2;
    if is_text && !has_units && cells.len() > 2 {
        let rest = cells.split_off(usize::from(names[0])).join(" ");
        cells.push(rest);
    }
    if known > 2 && numbers == 0 {
        *columns = cells.len();
    } else {
        rejoin_texts(&mut cells, written, *columns);
    }
    Row { cells: (0..).zip(cells.into_iter().map(Cell::Text)).collect(), ..row }
}

/// Rejoins "PR 1" or "Al 6061" in a row that has just so many cells too many. Only one space among wider gaps shows
/// that two words belong together; without it the extra cell may as well be a stray number.
fn rejoin_texts(cells: &mut Vec<String>, written: &str, columns: usize) {
    let is_one_text = |&at: &usize| {
        let whole = || format!("{} {}", cells[at], cells[at + 1]);
        cells[at].chars().all(char::is_alphabetic) && written.split("  ").any(|part| part.trim() == whole())
    };
    let words: Vec<usize> = (0..cells.len().saturating_sub(1)).filter(is_one_text).collect();
    if columns > 0 && cells.len() == columns + words.len() {
        for at in words.into_iter().rev() {
            let next = cells.remove(at + 1);
            cells[at] = format!("{} {next}", cells[at]);
        }
    }
}

/// "Specimen Load" is two names, although "specimen" can also qualify one.
fn starts_with_id(words: &[String], whole: &ParsedHeader) -> bool {
    let qualified =
        whole.meaning(None).is_ok_and(|meaning| meaning.strength.is_qualified() && meaning.slot.part.is_none());
    qualified && ParsedHeader::of_meaning(&words[0]).field().is_some_and(Field::is_id)
}
