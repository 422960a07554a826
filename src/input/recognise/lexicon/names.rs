//! Looks a name up in the vocabulary, taking off the words that only qualify it.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use crate::base::variant::named;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{Field, Part, Role, Slot};

/// How well a name matches a field. Of two columns for one thing, the one with the lesser value is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// The settings say so.
    Stated,
    Named {
        /// How many words had to be taken off.
        qualifiers: usize,
        /// The name's place in the field's list.
        place: usize,
    },
}

impl Strength {
    pub fn is_qualified(self) -> bool {
        matches!(self, Strength::Named { qualifiers: 1.., .. })
    }
}

/// One thing that a name can stand for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Meaning {
    pub slot: Slot,
    pub strength: Strength,
    /// The name is so short or so common (`Mn`, `Start`) that its neighbours and its values must agree.
    pub is_tentative: bool,
}

/// A field under one of its names.
#[derive(Debug, Clone, Copy)]
struct Listed {
    field: Field,
    place: usize,
}

struct Index {
    /// By the words of a name, in any order.
    fields: HashMap<String, Vec<Listed>>,
    /// Every word that occurs in a name, but for numbers.
    words: HashSet<String>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index { fields: HashMap::new(), words: HashSet::new() };
    let mut counts: HashMap<Field, usize> = HashMap::new();
    for name in VOCABULARY.names() {
        let field: Field = named(&name.quantity).expect("the built-in vocabulary names only fields");
        let words = VOCABULARY.words(&name.text);
        let place = counts.entry(field).or_default();

        let listed = index.fields.entry(key(&words)).or_default();
        listed.push(Listed { field, place: *place });
        listed.sort_by_key(|listed| listed.field);
        index.words.extend(words.into_iter().filter(|word| !is_small_number(word)));
        *place += 1;
    }
    index
});

fn key(words: &[String]) -> String {
    let mut sorted: Vec<&str> = words.iter().map(String::as_str).collect();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.join(" ")
}

fn is_small_number(word: &str) -> bool {
    word.len() <= 2 && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a text could hold a name at all. Most cells are ids and remarks, and this spares them the search.
pub fn may_name(text: &str) -> bool {
    text.contains(['.', '_']) || VOCABULARY.words(text).iter().any(|word| INDEX.words.contains(word))
}

/// The kinds of word that can be taken off a name.
#[derive(Clone, Copy)]
enum Qualifier {
    Role,
    Part,
    Number,
    Filler,
    Direction,
}

const QUALIFIERS: [Qualifier; 5] =
    [Qualifier::Role, Qualifier::Part, Qualifier::Number, Qualifier::Filler, Qualifier::Direction];

const PARTS: [(Marker, Part); 4] =
    [(Marker::Pin, Part::Pin), (Marker::Disk, Part::Disk), (Marker::Gear1, Part::Gear1), (Marker::Gear2, Part::Gear2)];

const PARTS_IN_HEADERS: [(Marker, Part); 2] = [(Marker::Block, Part::Pin), (Marker::Ring, Part::Disk)];

impl Qualifier {
    fn covers(self, word: &str) -> bool {
        match self {
            Qualifier::Role => VOCABULARY.is(Marker::Published, word) || VOCABULARY.is(Marker::Set, word),
            Qualifier::Part => PARTS.iter().chain(&PARTS_IN_HEADERS).any(|&(marker, _)| VOCABULARY.is(marker, word)),
            Qualifier::Number => is_small_number(word),
            Qualifier::Filler => VOCABULARY.is(Marker::Filler, word),
            Qualifier::Direction => VOCABULARY.is(Marker::Direction, word),
        }
    }
}

/// The meanings of a name, which may be spelt out letter by letter (`C.O.F.`, `F_N`) or be followed by its symbol.
pub fn meanings(name: &str) -> Vec<Meaning> {
    let found = look_up(name);
    if !found.is_empty() {
        return found;
    }

    let letters: Vec<&str> = name.split(['.', '_']).filter(|part| !part.is_empty()).collect();
    if letters.len() > 1 && letters.iter().all(|part| part.len() == 1) {
        return look_up(&letters.concat());
    }

    // "Normal load Fn": the symbol must stand for the same thing, and not be its unit.
    let Some((name, symbol)) = name.rsplit_once(' ').filter(|(_, symbol)| symbol.len() <= 3) else { return found };
    let of_symbol = look_up(&symbol.replace('_', ""));
    let mut found = look_up(name.trim_end_matches([',', ' ']));
    found.retain(|meaning| {
        let field = meaning.slot.field;
        of_symbol.iter().any(|other| other.slot.field == field) && field.parse_unit(symbol).is_none()
    });
    found
}

/// Looks a name up, taking off as few kinds of qualifier as will do.
fn look_up(name: &str) -> Vec<Meaning> {
    let words = without_channel(VOCABULARY.words(name));
    let is_present = |kind: &Qualifier| words.iter().any(|word| kind.covers(word));
    let present: Vec<Qualifier> = QUALIFIERS.into_iter().filter(is_present).collect();

    // Each choice of the kinds that are present is one bit pattern.
    let mut choices: Vec<u8> = (0..1 << present.len()).collect();
    choices.sort_by_key(|choice| choice.count_ones());
    for choice in choices {
        let is_taken =
            |word: &String| present.iter().enumerate().any(|(bit, kind)| choice >> bit & 1 == 1 && kind.covers(word));
        let (qualifiers, core): (Vec<String>, Vec<String>) = words.iter().cloned().partition(is_taken);

        let mut found = Vec::new();
        for listed in INDEX.fields.get(&key(&core)).into_iter().flatten() {
            if let Some(slot) = qualify(*listed, &qualifiers) {
                let strength = Strength::Named { qualifiers: qualifiers.len(), place: listed.place };
                found.push(Meaning { slot, strength, is_tentative: is_tentative(&core) });
            }
        }
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

/// Whether a name is a symbol of one or two letters, or a bare word for before or after.
fn is_tentative(core: &[String]) -> bool {
    core.iter().map(|word| word.chars().count()).sum::<usize>() <= 2 || core.len() == 1 && stage_named(core).is_some()
}

/// Drops the number from "Ch 1" or "AI0".
fn without_channel(mut words: Vec<String>) -> Vec<String> {
    let is_socket = |pair: &[String]| VOCABULARY.is(Marker::Channel, &pair[0]) && is_small_number(&pair[1]);
    while let Some(at) = words.windows(2).position(is_socket) {
        words.remove(at + 1);
    }
    words
}

/// The one part that some words name.
pub fn part_named(words: &[String]) -> Option<Part> {
    let mut parts = PARTS.iter().filter(|(marker, _)| VOCABULARY.has(*marker, words));
    match (parts.next(), parts.next()) {
        (Some((_, part)), None) => Some(*part),
        _ => None,
    }
}

/// The mass that some words speak of: that before the test, or that after it.
pub fn stage_named(words: &[String]) -> Option<Field> {
    match (VOCABULARY.has(Marker::Before, words), VOCABULARY.has(Marker::After, words)) {
        (true, false) => Some(Field::MassBefore),
        (false, true) => Some(Field::MassAfter),
        _ => None,
    }
}

/// Whether each gear of a pair has its own.
fn is_of_a_gear(field: Field) -> bool {
    use Field::*;
    matches!(field, Teeth | Hardness | Material | Modulus | Poisson | Elongation | AllowableStress | Speed | Torque)
        || matches!(field, HardnessFactor | ArchardRate | KragelskyRate | ArchardK | KragelskyConstant)
}

/// Whether the pin and the disk each have their own.
fn is_of_a_body(field: Field) -> bool {
    field.is_measurement() && field != Field::Friction || matches!(field, Field::Density | Field::Roughness)
}

/// Whether a number behind its name counts the readings or the replicates.
fn is_numbered(field: Field) -> bool {
    field.is_measurement() && !matches!(field, Field::ArchardK | Field::Value) || field == Field::FrictionForce
}

/// The slot for a field with these qualifiers, unless they make no sense for it.
fn qualify(Listed { field, place }: Listed, qualifiers: &[String]) -> Option<Slot> {
    let in_header = PARTS_IN_HEADERS.iter().find(|(marker, _)| VOCABULARY.has(*marker, qualifiers));
    if in_header.is_some() && !is_of_a_body(field) && !field.is_property() && field != Field::Material {
        return None;
    }
    let named = part_named(qualifiers).or(in_header.map(|(_, part)| *part));
    let numbers_gears = is_of_a_gear(field) && !matches!(named, Some(Part::Pin | Part::Disk));
    let part = match qualifiers.iter().find(|word| is_small_number(word)).map(String::as_str) {
        None => named,
        Some(_) if is_numbered(field) => named,
        Some("1") if numbers_gears => Some(Part::Gear1),
        Some("2") if numbers_gears => Some(Part::Gear2),
        Some(_) => return None,
    };

    let role = if VOCABULARY.has(Marker::Published, qualifiers) {
        Role::Published
    } else if VOCABULARY.has(Marker::Set, qualifiers) {
        Role::Set
    } else {
        Role::Given
    };
    if role == Role::Published && !(field.is_result() || field.is_statistic() || field.is_gear_result()) {
        return None;
    }
    if VOCABULARY.has(Marker::Direction, qualifiers)
        && !matches!(field, Field::ScarDiameter | Field::TrackWidth | Field::TrackArea)
    {
        return None;
    }

    match (field, part) {
        // Only the first two names say "track". "Disk radius" is the size of the disk.
        (Field::TrackRadius, Some(_)) if place > 1 => None,
        (Field::Speed, Some(Part::Pin | Part::Disk)) => Some(Slot { field, part: None, role }),
        _ if is_of_a_gear(field) || is_of_a_body(field) => Some(Slot { field, part, role }),
        _ => Some(Slot { field, part: None, role }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::wording::Language;

    #[test]
    fn every_field_has_a_name_a_label_and_a_unit_that_parses() {
        let named: HashSet<Field> = INDEX.fields.values().flatten().map(|listed| listed.field).collect();
        let labels = Language::default().wording().table("field");
        for &field in Field::ALL {
            assert!(
                named.contains(&field) || field.is_own() || field.is_of_anova() || field.is_of_trace(),
                "{field:?}"
            );
            assert!(labels.contains_key(crate::base::variant::name_of(field).as_str()), "{field:?}");
            assert!(field.measure().is_none() || field.parse_unit(field.unit()).is_some(), "{field:?}");
        }
    }
}
