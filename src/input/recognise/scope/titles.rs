//! What the titles above a block, its sheet's name and its file's name say about it.

use super::blocks::{Block, BlockKind, Lead};
use super::holding::Scope;
use crate::base::origin::Origin;
use crate::base::units::Unit;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::input::formats::{Cell, Marks};
use crate::input::recognise::cells::Placed;
use crate::input::recognise::choose::Sequel;
use crate::input::recognise::lexicon::{
    Aliases, ParsedHeader, name_words, part_named, split_brackets, stage_named, take_conditions,
};
use crate::input::recognise::values::Column;
use crate::model::study::{Caption, CaptionKind, Field, Part, Record, Slot};

/// Gives a body's measurement or property to the part that a title or a `Body` cell names.
pub fn with_part(slot: Slot, part: Option<Part>) -> Slot {
    let is_of_body = slot.field.is_measurement() && slot.field != Field::Friction || slot.field.is_property();
    if is_of_body { Slot { part: slot.part.or(part), ..slot } } else { slot }
}

/// The folders of a sheet's file, that file without its extension, and the sheet's own name.
pub fn names_of_place(sheet: &Origin) -> impl Iterator<Item = &str> {
    let path = sheet.source.rsplit_once('.').map_or(&*sheet.source, |(stem, _)| stem);
    path.split('/').chain(sheet.sheet.as_deref())
}

/// A title that may say what was tested.
#[derive(Debug, Clone)]
struct Naming {
    /// The title without its conditions. It is empty if it had nothing else.
    name: String,
    conditions: Record,
    origin: Origin,
    /// It opens the sheet, so it may be that of the whole.
    is_first: bool,
}

/// The titles that hold at one point of a walk down a sheet.
pub struct Titles<'a> {
    sheet: &'a Origin,
    aliases: &'a Aliases,
    marks: &'a Marks,
    /// From the names of the file and the sheet.
    sheet_part: Option<Part>,
    stage: Option<Field>,
    unit: Option<String>,
    part: Option<Part>,
    /// The nearest naming title, and the one above it.
    nearest: Option<Naming>,
    upper: Option<Naming>,
    /// Of the present block: its last title, how many of its titles were naming ones, and the parts that they named.
    last: Option<String>,
    namings: usize,
    parts: Vec<Part>,
    is_at_top: bool,
}

/// The body that a title is about. "Disk: AISI 304" names the counterface; "Disk masses" says what was weighed.
fn part_in(words: &[String]) -> Option<Part> {
    let says_what_was_weighed = words.len() == 1 || stage_named(words).is_some() || VOCABULARY.has(Marker::Mass, words);
    part_named(words).filter(|part| says_what_was_weighed && matches!(part, Part::Pin | Part::Disk))
}

/// The unit in "Masses (g)" or "Masses in g".
fn unit_in_title(title: &str) -> Option<String> {
    let bracketed = split_brackets(title).map(|(_, unit)| unit);
    let mut words = title.rsplit(' ');
    let last = match (words.next(), words.next()) {
        (last, Some(before)) if VOCABULARY.is(Marker::BeforeUnit, &before.to_lowercase()) => last,
        _ => None,
    };
    let unit = bracketed.into_iter().chain(last).find(|unit| Unit::is_spelt(unit))?;
    Some(unit.trim_end_matches('.').to_owned())
}

/// Whether a word says only what kind of table this is, or when or of which body.
fn is_general(word: &str) -> bool {
    [Marker::General, Marker::Before, Marker::After, Marker::Pin, Marker::Disk]
        .iter()
        .any(|&it| VOCABULARY.is(it, word))
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a title can tell its block from others. "Series 2" can; "Masses" and "Trial 2" cannot.
fn can_name_block(title: &str) -> bool {
    let words = name_words(title);
    let is_repeat =
        VOCABULARY.has(Marker::Repeat, &words) && words.iter().all(|word| is_general(word) || is_number(word));
    let is_paperwork = title.contains(':') && VOCABULARY.has(Marker::Paperwork, &words);
    let has_more = split_brackets(title).is_some_and(|(_, inner)| !Unit::is_spelt(inner));
    !is_repeat && !is_paperwork && (has_more || !words.iter().all(|word| is_general(word)))
}

/// Whether the name of a sheet or a file may say what was tested. These are numbered or lettered out of mere habit,
/// but a letter and a number together, as in "T6" or "200C", are a name.
fn can_name_subject(name: &str) -> bool {
    let mut words = VOCABULARY.words(name);
    words.retain(|word| !is_general(word) && VOCABULARY.month(word).is_none());
    let has_letter = words.iter().any(|word| !is_number(word));
    has_letter && (words.len() > 1 || words[0].chars().count() > 1)
}

/// The conditions that a title may state. A time or a temperature there is as often a treatment's.
fn is_of_test(field: Field) -> bool {
    matches!(field, Field::Load | Field::Distance | Field::Speed | Field::SlidingSpeed)
}

fn is_of_run(field: Field) -> bool {
    is_of_test(field) || field == Field::Frequency
}

/// The name of a log as one would write it in a title: `PPS 0.5N 0.2m/s` for `PPS-0p5N_0.2mps`.
fn spaced_out(name: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    for word in name.split(['_', '-', '/', ' ']).filter(|word| !word.is_empty()) {
        let unit = word.trim_start_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
        let number = &word[..word.len() - unit.len()];
        let is_quantity = unit.len() < word.len() && !unit.is_empty();
        let word = match unit {
            // No specimen in a log's name weighs kilograms, but its dead weight does.
            "kg" | "Kg" | "KG" if is_quantity => format!("{number}kgf"),
            "mps" if is_quantity => format!("{number}m/s"),
            _ if is_quantity && unit.starts_with('p') && unit[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                format!("{number}.{}", &unit[1..])
            }
            _ => word.to_owned(),
        };
        match words.last_mut() {
            // `0_5N` is half a newton. Nobody writes a tenth as `0_10N`, so there the 0 is a content.
            Some(last) if last == "0" && is_quantity && !number.ends_with('0') => *last = format!("0.{word}"),
            _ => words.push(word),
        }
    }
    words.join(" ")
}

impl<'a> Titles<'a> {
    pub fn new(sheet: &'a Origin, aliases: &'a Aliases, marks: &'a Marks) -> Titles<'a> {
        let mut titles = Titles {
            sheet,
            aliases,
            marks,
            sheet_part: None,
            stage: None,
            unit: None,
            part: None,
            nearest: None,
            upper: None,
            last: None,
            namings: 0,
            parts: Vec::new(),
            is_at_top: true,
        };
        for name in names_of_place(sheet) {
            let words = VOCABULARY.words(name);
            titles.stage = stage_named(&words).or(titles.stage);
            titles.sheet_part = part_in(&words).or(titles.sheet_part);
            titles.unit = unit_in_title(name).or(titles.unit);
        }
        titles
    }

    /// Ends what held for the last block alone.
    pub fn enter(&mut self, block: &Block) {
        self.last = None;
        self.namings = 0;
        self.parts.clear();

        // "Before" and "After" divide the block of one body, and so does a subtitle between its rows.
        let is_stage = |lead: &Lead| match lead {
            Lead::Title(title) => stage_named(&VOCABULARY.words(&title.cell.shown())).is_some(),
            Lead::Pair(_) => true,
        };
        let goes_on =
            block.body == BlockKind::Table(Sequel::Yes) || !block.lead.is_empty() && block.lead.iter().all(is_stage);
        if !goes_on {
            self.part = None;
        }

        // A table with nothing above it is not under the title of the one before.
        if block.lead.is_empty() && !goes_on && self.nearest.as_ref().is_some_and(|naming| !naming.is_first) {
            self.nearest = None;
        }
        if matches!(block.lead.first(), Some(Lead::Pair(_)) | None) {
            self.is_at_top = false;
        }
    }

    pub fn read(&mut self, title: &Placed) {
        let text = title.cell.shown();
        let words = VOCABULARY.words(&text);
        self.stage = stage_named(&words).or(self.stage);
        self.unit = unit_in_title(&text).or(self.unit.take());
        if let Some(part) = part_in(&words) {
            self.part = Some(part);
            self.parts.push(part);
        }

        if can_name_block(&text) {
            let naming = self.naming(&text, title.position.within(self.sheet), is_of_test);
            let replaced = self.nearest.replace(naming);
            if self.namings > 0 {
                self.upper = replaced;
            }
            self.namings += 1;
        }
        self.last = Some(text);
        self.is_at_top = false;
    }

    /// Takes the conditions that `is_wanted` picks out of a title.
    fn naming(&self, text: &str, origin: Origin, is_wanted: fn(Field) -> bool) -> Naming {
        let (name, found) = take_conditions(text);

        let mut conditions = Record::default();
        for condition in found.iter().filter(|condition| is_wanted(condition.field)) {
            let cell = Cell::Text(condition.quantity.clone());
            let Ok(column) = Column::new(&ParsedHeader::of_field(condition.field), None, Some(&cell)) else { continue };
            if let Some(entry) =
                column.convert(&cell, origin.clone(), self.marks).entry.filter(|it| it.number().is_some())
            {
                conditions.push(entry);
            }
        }
        let name = if conditions.0.len() == found.len() { name } else { text.to_owned() };
        Naming { name, conditions, origin, is_first: self.is_at_top }
    }

    pub fn stage(&self) -> Option<Field> {
        self.stage
    }

    /// The body that the pairs below the last title describe.
    pub fn part_of_pairs(&self) -> Option<Part> {
        self.part.or(self.sheet_part)
    }

    /// Whether the present block's own title says more than which table it is: "PEEK", but not "Day 2".
    pub fn names_something_new(&self) -> bool {
        let is_new =
            |naming: &Naming| !VOCABULARY.words(&naming.name).iter().all(|word| is_general(word) || is_number(word));
        self.namings > 0 && self.nearest.as_ref().is_some_and(is_new)
    }

    /// Whether the present block's own title states a condition.
    pub fn states_here(&self, field: Field) -> bool {
        self.namings > 0 && self.nearest.as_ref().is_some_and(|naming| naming.conditions.has(field))
    }

    /// What the titles say of the present block, once they have all been read.
    pub fn scope(&self, block: &Block) -> Scope {
        // With "Pin" and "Disk" both above a table, they head the two bodies' pairs, and the table is neither's.
        let heads_pairs =
            self.parts.windows(2).any(|pair| pair[0] != pair[1]) && matches!(block.lead.last(), Some(Lead::Pair(_)));
        let result = self.last.as_ref().map(|title| ParsedHeader::parse(title, self.aliases));

        let mut scope = Scope {
            stage: self.stage,
            part: if heads_pairs { self.sheet_part } else { self.part_of_pairs() },
            unit: self.unit.clone(),
            result: result.filter(|parsed| parsed.says(Marker::Result) || parsed.field().is_some_and(Field::is_result)),
            title_id: self.last.as_deref().and_then(specimen_in),
            ..Scope::default()
        };

        let file = self.sheet.source.rsplit_once('.').map_or(&*self.sheet.source, |(stem, _)| stem);
        let of_place = |name: &str, origin: Origin| match block.body {
            BlockKind::Log => Some(self.naming(&spaced_out(name), origin, is_of_run)),
            _ if can_name_subject(name) => Some(self.naming(name, origin, is_of_test)),
            _ => None,
        };
        let of_sheet = self.sheet.sheet.as_deref().and_then(|name| of_place(name, self.sheet.clone()));
        let of_file = of_place(file, Origin::file(&self.sheet.source));
        let namings = [
            (CaptionKind::Title, &self.nearest),
            (CaptionKind::UpperTitle, &self.upper),
            (CaptionKind::Sheet, &of_sheet),
            (CaptionKind::File, &of_file),
        ];
        for (kind, naming) in namings {
            let Some(naming) = naming else { continue };
            scope.implied.fill_from(&naming.conditions);
            if !naming.name.is_empty() {
                scope.captions.push(Caption { kind, text: naming.name.clone(), origin: naming.origin.clone() });
            }
        }
        scope
    }
}

/// The specimen that a short title may name: "Specimen PR-1" gives "PR-1".
fn specimen_in(title: &str) -> Option<String> {
    if title.split_whitespace().count() > 4 {
        return None;
    }
    let is_label =
        |word: &str| matches!(VOCABULARY.words(word).as_slice(), [word] if VOCABULARY.is(Marker::Specimen, word));
    let id = title.split_once([' ', ':']).filter(|(first, _)| is_label(first));
    Some(id.map_or(title, |(_, id)| id.trim_start_matches([':', ' '])).to_owned())
}
