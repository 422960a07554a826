//! `Label | value` pairs: in adjacent cells, or as `Label: value` or `label = value` in one.

use super::cells::{ClassifiedRow, Placed};
use super::lexicon::{Aliases, ParsedHeader};
use crate::input::formats::{Cell, Numeral};
use crate::model::study::Field;

/// A label and its value, not yet converted: a log's preamble is read more leniently than a sheet's.
#[derive(Debug, Clone)]
pub struct Pair {
    pub parsed: ParsedHeader,
    pub value: Placed,
    /// A unit in a cell of its own.
    pub unit: Option<String>,
}

impl Pair {
    pub fn field(&self) -> Option<Field> {
        self.parsed.field()
    }

    pub fn is(&self, test: impl Fn(Field) -> bool) -> bool {
        self.field().is_some_and(test)
    }

    /// Whether it is a title that the comma of a text file cut in two: "Taber abrasion, ASTM D4060".
    pub fn is_split_title(&self) -> bool {
        let first_word = self.value.words().and_then(|text| text.split_whitespace().next());
        !self.parsed.is_known() && first_word.is_some_and(|word| matches!(word, "ASTM" | "ISO" | "DIN"))
    }

    /// Whether it gives something that was measured. A label with words beside it is a remark: "Wear | see below".
    pub fn is_measurement(&self) -> bool {
        self.is(Field::is_measurement) && self.value.is_number()
    }
}

/// A label and its value in one text. The label must be known, unless the value is a number.
fn joined_pair(placed: &Placed, text: &str, aliases: &Aliases) -> Option<Pair> {
    let (label, value) = text.split_once(['=', ':'])?;
    let parsed = ParsedHeader::parse(label.trim(), aliases);
    let value = placed.with_text(&Cell::from_text(value)?.shown());
    let is_short = label.split_whitespace().count() <= 5 && label.contains(char::is_alphabetic);
    if parsed.is_known() || parsed.is_ignored || is_short && value.is_number() && !label.contains(char::is_numeric) {
        Some(Pair { parsed, value, unit: None })
    } else {
        None
    }
}

/// The pairs in one text, such as "Load: 10 N; Distance: 500 m".
fn joined_pairs(placed: &Placed, text: &str, aliases: &Aliases) -> Vec<Pair> {
    if !text.contains(['=', ':']) {
        return Vec::new();
    }
    let marked = text.replace("  ", ";").replace(", ", ";");
    let parts: Vec<&str> = marked.split([';', '|']).filter(|part| !part.trim().is_empty()).collect();
    let is_pair = |part: &&str| part.split_once(['=', ':']).is_some_and(|(_, value)| !value.trim().is_empty());
    if parts.len() > 1 && parts.iter().all(is_pair) {
        parts.iter().filter_map(|part| joined_pair(placed, part, aliases)).collect()
    } else {
        joined_pair(placed, text, aliases).into_iter().collect()
    }
}

fn ends_with_colon(placed: &Placed) -> bool {
    placed.words().is_some_and(|text| text.ends_with(':'))
}

/// Whether a row is one label and its value, perhaps with a unit. Only there can a label be one that is not known.
fn is_one_pair(row: &ClassifiedRow) -> bool {
    match row.cells.as_slice() {
        [_, _] => true,
        [_, value, unit] => value.is_number() && unit.is_unit(),
        _ => false,
    }
}

/// The pairs in a row.
pub fn pairs_in(row: &ClassifiedRow, aliases: &Aliases) -> Vec<Pair> {
    // A quantity that stands alone needs no label: "10 N".
    if let [only] = row.cells.as_slice()
        && let Some(field) = only.condition().filter(|&field| field != Field::Time)
    {
        return vec![Pair { parsed: ParsedHeader::of_field(field), value: only.clone(), unit: None }];
    }

    let mut pairs = Vec::new();
    // A value that is struck out has its correction beside it.
    let mut cells = row.cells.iter().filter(|placed| placed.cell != Cell::StruckOut).peekable();
    while let Some(label) = cells.next() {
        let Some(text) = label.words() else { continue };
        let joined = joined_pairs(label, text.trim_start_matches(['#', '%', '-', '•', ' ']), aliases);
        if !joined.is_empty() {
            pairs.extend(joined);
            continue;
        }
        if !(label.parsed().is_some() || ends_with_colon(label) || is_one_pair(row)) {
            continue;
        }

        // The unit may stand before the value or behind it.
        let parsed = label.parsed().cloned().unwrap_or_else(|| ParsedHeader::parse(text, aliases));
        let takes_unit = parsed.is_numeric() || !parsed.is_known();
        let is_unit = |placed: &&Placed| takes_unit && placed.is_unit();
        let is_last = |placed: &&Placed| row.cells.last().is_some_and(|last| last.position == placed.position);
        let unit_before = cells.next_if(|next| is_unit(next) && !is_last(next));
        let Some(value) = cells.next_if(|next| !ends_with_colon(next)) else { continue };
        let unit = unit_before.or_else(|| cells.next_if(is_unit)).map(|placed| placed.cell.shown());
        pairs.push(Pair { parsed, value: value.clone(), unit });
    }
    pairs.into_iter().flat_map(one_for_each_quantity).collect()
}

/// Makes two pairs of "Speed | 2 m/s (382 rpm)".
fn one_for_each_quantity(pair: Pair) -> Vec<Pair> {
    let quantities = pair.value.cell.text().and_then(Numeral::two_quantities);
    let (Some([first, second]), true) = (quantities, pair.parsed.is_numeric()) else { return vec![pair] };

    let second = pair.value.with_text(second);
    let parsed = second.condition().map_or_else(|| pair.parsed.clone(), ParsedHeader::of_field);
    vec![Pair { value: pair.value.with_text(first), ..pair }, Pair { parsed, value: second, unit: None }]
}
