//! What stands around a table: its titles, and `Label | value` pairs.

use super::heading::{Heading, is_unit, part_named, split_brackets};
use super::values::{is_numeric, unit_in};
use super::vocabulary::{Aliases, Marker, VOCABULARY};
use crate::finding::Origin;
use crate::read::{Cell, Row};
use crate::study::{Field, Part};

/// A label and its value, not yet converted: a log's preamble is read more leniently than a sheet's.
#[derive(Debug, Clone)]
pub struct Pair {
    pub heading: Heading,
    pub cell: Cell,
    /// A unit in a cell of its own.
    pub unit: Option<String>,
    pub origin: Origin,
}

/// Whether a row starts with a label. Short names are not taken for one, since `M1` or `T` may as well be an id.
pub fn starts_with_label(row: &Row, aliases: &Aliases) -> bool {
    let label = row.cells.first().and_then(|(_, cell)| cell.text()).filter(|text| text.len() > 3);
    let field = label.and_then(|text| Heading::parse(text, aliases).field());
    field.is_some_and(|field| !field.is_id() || label.is_some_and(|text| text.ends_with(':')))
}

/// The condition that a quantity by itself stands for, such as the title "10 N".
pub fn condition_in(cell: &Cell) -> Option<Field> {
    // A bare "8 g" is a mass, and "2 mm" a size.
    let unit = unit_in(cell).filter(|unit| Field::Mass.parse_unit(unit).is_none())?;
    let fits =
        |&field: &Field| field.parse_unit(&unit).is_some_and(|unit| field != Field::Distance || unit.size >= 0.3);
    [Field::Load, Field::Distance, Field::Speed, Field::SlidingSpeed, Field::Temperature].into_iter().find(fits)
}

/// A known label and its value in one text.
fn joined(text: &str, aliases: &Aliases) -> Option<(Heading, Cell)> {
    let (label, value) = text.split_once(['=', ':'])?;
    Some((Heading::parse(label.trim(), aliases), Cell::from_text(value)?)).filter(|(heading, _)| heading.is_known())
}

/// The pairs in one text, such as "Load: 10 N; Distance: 500 m".
fn all_joined(text: &str, aliases: &Aliases) -> Vec<(Heading, Cell)> {
    let marked = text.replace("  ", ";").replace(", ", ";");
    let parts: Vec<&str> = marked.split([';', '|']).filter(|part| !part.trim().is_empty()).collect();
    if parts.len() > 1
        && parts.iter().all(|part| part.split_once(['=', ':']).is_some_and(|(_, value)| !value.trim().is_empty()))
    {
        parts.iter().filter_map(|part| joined(part, aliases)).collect()
    } else {
        joined(text, aliases).into_iter().collect()
    }
}

/// The pairs in a row: in adjacent cells, or as `Label: value` or `label = value` in one.
pub fn pairs_in(row: &Row, sheet: &Origin, aliases: &Aliases) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let mut cells = row.cells.iter().peekable();
    while let Some((column, cell)) = cells.next() {
        let Some(text) = cell.text().map(|text| text.trim_start_matches(['#', '%', ' '])) else { continue };
        let mut joined = all_joined(text, aliases);
        joined.extend(
            condition_in(cell).filter(|_| row.cells.len() == 1).map(|field| (Heading::of_field(field), cell.clone())),
        );
        if !joined.is_empty() {
            let origin = sheet.cell(row.number, *column);
            pairs.extend(joined.into_iter().map(|(heading, cell)| Pair {
                heading,
                cell,
                unit: None,
                origin: origin.clone(),
            }));
            continue;
        }
        let heading = Heading::parse(text, aliases);
        let is_label = |cell: &Cell| cell.text().is_some_and(|text| text.ends_with(':'));
        if is_numeric(cell) || !(heading.is_known() || is_label(cell) || row.cells.len() == 2) {
            continue;
        }
        let numeric = heading.field().is_some_and(|field| field.measure().is_some());
        let unit_cell = |(_, cell): &&(u32, Cell)| numeric && !is_numeric(cell) && cell.text().is_some_and(is_unit);
        let before = cells.next_if(|next| unit_cell(next) && row.cells.last() != Some(next));
        let Some((column, value)) = cells.next_if(|(_, cell)| !is_label(cell)) else { continue };
        let unit = before.or_else(|| cells.next_if(unit_cell)).map(|(_, cell)| cell.shown());
        pairs.push(Pair { heading, cell: value.clone(), unit, origin: sheet.cell(row.number, *column) });
    }
    pairs
}

/// What the titles above a table, its sheet's name and its file's name say about it.
#[derive(Debug, Clone, Default)]
pub struct Titles {
    /// What a column named just "Mass" holds.
    pub stage: Option<Field>,
    pub part: Option<Part>,
    pub unit: Option<String>,
    /// The nearest title, which may name a specimen.
    pub last: Option<String>,
}

/// Whether some words speak of before or of after the test.
pub fn stage_named(words: &[String]) -> Option<Field> {
    match (VOCABULARY.has(Marker::Before, words), VOCABULARY.has(Marker::After, words)) {
        (true, false) => Some(Field::MassBefore),
        (false, true) => Some(Field::MassAfter),
        _ => None,
    }
}

impl Titles {
    pub fn read(&mut self, title: &str) {
        let words = VOCABULARY.words(title);
        let stage = stage_named(&words);
        self.stage = stage.or(self.stage);
        // "Disk: AISI 304" names the counterface; "Disk masses" says what was weighed.
        if words.len() == 1 || stage.is_some() || words.iter().any(|word| word == "mass") {
            self.part = part_named(&words).filter(|part| matches!(part, Part::Pin | Part::Disk)).or(self.part);
        }
        let bracketed = split_brackets(title).map(|(_, unit)| unit);
        let after_in = title
            .rsplit_once(' ')
            .filter(|(start, _)| [" in", " en", " em"].iter().any(|word| start.to_lowercase().ends_with(word)));
        let unit = bracketed.into_iter().chain(after_in.map(|(_, unit)| unit)).find(|unit| is_unit(unit));
        self.unit = unit.map(|unit| unit.trim_end_matches('.').to_owned()).or(self.unit.take());
    }

    /// The specimen that the nearest title names: "Specimen PR-1" gives "PR-1".
    pub fn specimen(&self) -> Option<&str> {
        let title = self.last.as_deref().filter(|title| title.split_whitespace().count() <= 4)?;
        let id = title.split_once([' ', ':']).filter(|(first, _)| VOCABULARY.words(first) == ["specimen"]);
        Some(id.map_or(title, |(_, id)| id.trim_start_matches([':', ' '])))
    }
}

/// Whether a cell labels a row of averages, totals or deviations.
pub fn is_summary(cell: &Cell) -> bool {
    let Some(text) = cell.text().filter(|text| text.len() < 40) else { return false };
    let words = VOCABULARY.written_words(text);
    let numbered = words.len() == 2 && words[1].starts_with(|c: char| c.is_ascii_digit());
    words.iter().take(2).any(|word| word.len() > 1 && VOCABULARY.statistic(word).is_some()) && !numbered
}
