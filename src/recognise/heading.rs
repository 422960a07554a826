//! What the text of a header or a label means: a field, its qualifiers and its unit.

use super::vocabulary::{Aliases, Marker, Named, VOCABULARY};
use crate::finding::{name_of, named};
use crate::read::Numeral;
use crate::study::{Field, Part, Role, Slot};
use crate::units::{Dimension, Unit};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Meaning {
    pub slot: Slot,
    /// Of two columns for one slot, the lower rank wins.
    pub rank: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Heading {
    pub text: String,
    /// The meanings that the name allows; the unit picks one.
    meanings: Vec<Meaning>,
    /// As written. It may be no known unit.
    pub unit: Option<String>,
    /// The distance in m at which a mass was taken, as in "Mass at 250 m".
    pub at_distance: Option<f64>,
    /// A setting says to leave it out.
    pub ignored: bool,
}

/// A header's name and its unit, where the unit stands in brackets.
pub fn split_brackets(text: &str) -> Option<(String, &str)> {
    let close = text.rfind([')', ']'])?;
    let mut depth = 0;
    let (open, _) = text[..close].char_indices().rev().find(|&(_, c)| {
        depth += i32::from(matches!(c, ')' | ']')) - i32::from(matches!(c, '(' | '['));
        depth < 0
    })?;
    Some((
        format!("{} {}", text[..open].trim(), text[close + 1..].trim()).trim().to_owned(),
        text[open + 1..close].trim(),
    ))
}

/// The words of a header, without what stands in its brackets.
pub fn name_words(text: &str) -> Vec<String> {
    VOCABULARY.words(split_brackets(text).as_ref().map_or(text, |(name, _)| name))
}

pub fn is_unit(text: &str) -> bool {
    !Unit::readings(text).is_empty()
}

/// Drops the "± 0.1 mg" of a header. Its unit need not be that of the values.
fn without_tolerance(text: &str) -> String {
    let Some((name, rest)) = text.split_once('±').or_else(|| text.split_once("+/-")) else { return text.to_owned() };
    let closing = rest.find([')', ']']).filter(|&at| !rest[..at].contains(['(', '[']));
    let rest = closing.or(rest.find(['(', '['])).map_or("", |at| &rest[at..]);
    format!("{}{rest}", name.trim_end()).replace("()", "").replace("[]", "").trim_end().to_owned()
}

impl Heading {
    const LONGEST: usize = 120;

    pub fn parse(text: &str, aliases: &Aliases) -> Heading {
        let trimmed = text.trim_end_matches([':', '=', ' ']);
        let bracketed = split_brackets(trimmed);
        let alias = aliases.get(trimmed).or_else(|| aliases.get(&bracketed.as_ref()?.0));
        let mut heading = match alias {
            Some(meaning) => Heading::of_meaning(meaning),
            None if trimmed.len() > Self::LONGEST => Heading::default(),
            None => Heading::of_text(&without_tolerance(trimmed)),
        };
        if alias.is_some() && heading.unit.is_none() {
            heading.unit = bracketed.map(|(_, unit)| unit.to_owned()).filter(|unit| is_unit(unit));
        }
        Heading { text: trimmed.to_owned(), ..heading }
    }

    /// Reads a meaning as the settings write it: `mass_before (mg)`, any name of the vocabulary, or `ignore`.
    pub fn of_meaning(meaning: &str) -> Heading {
        let (name, unit) =
            split_brackets(meaning).map_or((meaning.to_owned(), None), |(name, unit)| (name, Some(unit.to_owned())));
        let exact = named::<Field>(&name).map(|field| Meaning { slot: field.into(), rank: 0 });
        let heading = match exact {
            Some(exact) => Heading { meanings: vec![exact], unit, ..Heading::default() },
            None => Heading::of_text(meaning),
        };
        let meanings = heading.meanings.iter().map(|meaning| Meaning { rank: 0, ..*meaning }).collect();
        Heading { text: meaning.to_owned(), ignored: meaning == Aliases::IGNORE, meanings, ..heading }
    }

    pub fn of_field(field: Field) -> Heading {
        Heading::of_meaning(&name_of(field))
    }

    fn of_text(text: &str) -> Heading {
        let of = |name: &str, unit: Option<&str>| {
            let heading = Heading { meanings: meanings(name), unit: unit.map(str::to_owned), ..Heading::default() };
            let is_bare_symbol =
                || matches!(VOCABULARY.words(name).as_slice(), [word] if VOCABULARY.is(Marker::Symbol, word));
            (heading.is_known() && (unit.is_some() || !is_bare_symbol())).then_some(heading)
        };
        let fitting = |name: &str, unit: &str| of(name, Some(unit)).filter(|heading| heading.meaning(None).is_ok());
        let bracketed = split_brackets(text);
        let in_brackets = || bracketed.as_ref().and_then(|(name, unit)| fitting(name, unit));
        // "Load N", "mass_loss_mg", "Distance in m", "Speed / rpm"
        let trailing = || {
            text.match_indices([' ', '_', '/', ',', '-']).find_map(|(at, _)| {
                let (name, unit) = (text[..at].trim_end_matches(" in"), text[at + 1..].trim());
                let spellings = [unit.to_owned(), unit.replace('_', ""), unit.replace("_per_", "/").replace('_', "")];
                spellings
                    .iter()
                    .filter(|unit| is_unit(unit) && unit.as_str() != "1")
                    .find_map(|unit| fitting(name, unit))
            })
        };
        // "Wear rate ×10⁻⁵ (mm³/Nm)". A positive power is left alone, since it may as well be what the values were multiplied by.
        let scaled = || {
            let (name, unit) = bracketed.as_ref()?;
            let at = name.rfind(['x', 'X', '×', '*']).filter(|&at| name[at..].contains(['-', '−', '⁻']))?;
            fitting(&name[..at], &format!("{} {unit}", name[at..].replace(' ', "")))
        };
        let wrong_unit = || bracketed.as_ref().and_then(|(name, unit)| of(name, Some(unit)));
        // "DAQ.Fz (N)", "Rig: Load"
        let prefixed = || {
            let (prefix, name) = text.split_once([':', '.', '/', '\\'])?;
            let is_channel = !prefix.is_empty() && !prefix.contains([' ', '(', '[']) && name.trim().len() > 1;
            // "Max. load" is an abbreviation, not a channel.
            let is_channel = is_channel && !text.contains(". ");
            Some(Heading::of_text(name.trim()))
                .filter(|heading| is_channel && heading.field().is_some_and(|field| field.measure().is_some()))
        };
        let unknown = || Heading { unit: bracketed.as_ref().map(|(_, unit)| (*unit).to_owned()), ..Heading::default() };
        let whole = || of(text, None).filter(|_| bracketed.as_ref().is_none_or(|(_, unit)| !is_unit(unit)));
        (scaled()
            .or_else(in_brackets)
            .or_else(whole)
            .or_else(trailing)
            .or_else(|| mass_at_distance(text))
            .or_else(wrong_unit)
            .or_else(prefixed))
        .unwrap_or_else(unknown)
    }

    /// The same meaning under another header.
    pub fn titled(self, text: &str) -> Heading {
        Heading { text: text.to_owned(), ..self }
    }

    pub fn is_known(&self) -> bool {
        !self.meanings.is_empty()
    }

    /// The field that it stands for, failing other evidence.
    pub fn field(&self) -> Option<Field> {
        self.meaning(None).ok().or(self.meanings.first().copied()).map(|meaning| meaning.slot.field)
    }

    /// The meaning that fits the header's own unit, or else `other`: the unit of a units row or of the values.
    pub fn meaning(&self, other: Option<&str>) -> Result<Meaning, Mismatch> {
        let first = *self.meanings.first().ok_or(Mismatch::Name)?;
        let Some(unit) = self.unit.as_deref().or(other) else { return Ok(first) };
        let fits = |meaning: &&Meaning| meaning.slot.field.parse_unit(unit).is_some();
        // Brackets behind a text or a pure number may hold a remark or a symbol.
        let unitless = |meaning: &&Meaning| match meaning.slot.field {
            Field::Value | Field::Mse | Field::Rmse | Field::Mae => true,
            field => {
                !is_unit(unit)
                    && !VOCABULARY.is(Marker::Signal, &unit.to_lowercase())
                    && field.measure().is_none_or(|measure| measure.dimensions == [Dimension::Plain])
            }
        };
        let found = self.meanings.iter().find(fits).or_else(|| self.meanings.iter().find(unitless));
        found.copied().ok_or(Mismatch::Unit(first))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mismatch {
    Name,
    /// The name is known, but its unit is not one for this meaning.
    Unit(Meaning),
}

fn mass_at_distance(text: &str) -> Option<Heading> {
    let start = text.find(|c: char| c.is_ascii_digit())?;
    let number = Numeral::parse(&text[start..])?.any()?;
    let (length, rest) =
        number.rest.split_at(number.rest.find(|c: char| !c.is_alphabetic()).unwrap_or(number.rest.len()));
    let distance = number.value * Unit::parse(length, &[Dimension::Length]).filter(|unit| unit.size >= 0.3)?.size;
    let name = text[..start].trim_end_matches([' ', '(', '_', '@']);
    let name =
        [" at", " a", " after", " tras", " a los"].iter().find_map(|word| name.strip_suffix(word)).unwrap_or(name);
    let heading = Heading::of_text(&format!("{name} {}", rest.trim_start_matches(')')));
    (heading.field() == Some(Field::Mass)).then_some(Heading { at_distance: Some(distance), ..heading })
}

/// The kinds of qualifier that can be taken off a name.
#[derive(Clone, Copy)]
enum Qualifier {
    Role,
    Part,
    Number,
    Filler,
    Direction,
}

/// The meanings of a name, which may be spelt out letter by letter (`C.O.F.`, `F_N`) or be followed by its symbol.
fn meanings(name: &str) -> Vec<Meaning> {
    let mut found = look_up(name);
    let letters: Vec<&str> = name.split(['.', '_']).filter(|part| !part.is_empty()).collect();
    if found.is_empty() && letters.len() > 1 && letters.iter().all(|part| part.len() == 1) {
        found = look_up(&letters.concat());
    }
    let with_symbol = name.rsplit_once(' ').filter(|(_, symbol)| symbol.len() <= 3);
    if let (true, Some((name, symbol))) = (found.is_empty(), with_symbol) {
        let own = look_up(&symbol.replace('_', ""));
        found = look_up(name.trim_end_matches([',', ' ']));
        let is_symbol =
            |field: Field| own.iter().any(|other| other.slot.field == field) && field.parse_unit(symbol).is_none();
        found.retain(|meaning| is_symbol(meaning.slot.field));
    }
    found
}

/// Looks a name up, taking off as few kinds of qualifier as will do.
fn look_up(name: &str) -> Vec<Meaning> {
    use Qualifier::*;
    const KINDS: [Qualifier; 5] = [Role, Part, Number, Filler, Direction];
    let subsets = (0..=KINDS.len() as u32)
        .flat_map(|count| (0u8..1 << KINDS.len()).filter(move |subset| subset.count_ones() == count));
    let words = without_channel(VOCABULARY.words(name));
    let present = |kind: Qualifier| words.iter().any(|word| kind.covers(word));
    let absent =
        KINDS.iter().enumerate().filter(|&(_, &kind)| !present(kind)).fold(0, |mask, (bit, _)| mask | 1 << bit);
    let attempt = |subset: u8| {
        let taken =
            |word: &String| KINDS.iter().enumerate().any(|(bit, kind)| subset >> bit & 1 == 1 && kind.covers(word));
        let (qualifiers, core): (Vec<String>, Vec<String>) = words.iter().cloned().partition(taken);
        let qualified = super::vocabulary::fields(&core).iter().filter_map(|named| {
            Some(Meaning { slot: qualify(*named, &qualifiers)?, rank: 1 + named.rank + 100 * qualifiers.len() })
        });
        Some(qualified.collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    subsets.filter(|subset| subset & absent == 0).find_map(attempt).unwrap_or_default()
}

/// Drops the number from "Ch 1" or "AI0".
fn without_channel(mut words: Vec<String>) -> Vec<String> {
    let channel =
        |word: &String| matches!(word.as_str(), "ch" | "chan" | "channel" | "canal" | "ai" | "dev" | "sensor");
    while let Some(at) = words.windows(2).position(|pair| channel(&pair[0]) && Qualifier::Number.covers(&pair[1])) {
        words.remove(at + 1);
    }
    words
}

const PARTS: [(Marker, Part); 4] =
    [(Marker::Pin, Part::Pin), (Marker::Disk, Part::Disk), (Marker::Gear1, Part::Gear1), (Marker::Gear2, Part::Gear2)];

impl Qualifier {
    fn covers(self, word: &str) -> bool {
        match self {
            Qualifier::Role => VOCABULARY.is(Marker::Published, word) || VOCABULARY.is(Marker::Set, word),
            Qualifier::Part => PARTS.iter().any(|&(marker, _)| VOCABULARY.is(marker, word)),
            Qualifier::Number => word.len() <= 2 && word.bytes().all(|byte| byte.is_ascii_digit()),
            Qualifier::Filler => VOCABULARY.is(Marker::Filler, word),
            Qualifier::Direction => VOCABULARY.is(Marker::Direction, word),
        }
    }
}

/// The one part that some words name.
pub fn part_named(words: &[String]) -> Option<Part> {
    let mut parts = PARTS.iter().filter(|(marker, _)| VOCABULARY.has(*marker, words));
    parts.next().filter(|_| parts.next().is_none()).map(|&(_, part)| part)
}

/// The slot for a field with these qualifiers, unless they make no sense for it.
fn qualify(Named { field, rank }: Named, qualifiers: &[String]) -> Option<Slot> {
    use Field::*;
    let of_gear =
        matches!(field, Teeth | Hardness | Material | Modulus | Poisson | Elongation | AllowableStress | Speed)
            || matches!(field, HardnessFactor | ArchardRate | KragelskyRate | ArchardK | KragelskyConstant | Torque);
    let of_body = field.is_reading()
        || field.is_result() && field != Friction
        || matches!(field, Density | Roughness | WearDepth);
    let named = part_named(qualifiers);
    let part = match qualifiers.iter().find(|word| Qualifier::Number.covers(word)).map(String::as_str) {
        Some(_) if field.is_reading() || matches!(field, Friction | FrictionForce) => named,
        Some("1") if of_gear && !matches!(named, Some(Part::Pin | Part::Disk)) => Some(Part::Gear1),
        Some("2") if of_gear && !matches!(named, Some(Part::Pin | Part::Disk)) => Some(Part::Gear2),
        Some(_) if matches!(field, MassLoss | Volume | SpecificWearRate | VolumeWearRate | MassWearRate) => named,
        Some(_) => return None,
        None => named,
    };
    let role = match () {
        () if VOCABULARY.has(Marker::Published, qualifiers) => Role::Published,
        () if VOCABULARY.has(Marker::Set, qualifiers) => Role::Set,
        () => Role::Given,
    };
    let is_claimable =
        field.is_result() || matches!(field, T | P | Mse | Rmse | Mae | ContactStress) || field >= ArchardRate;
    match (field, part) {
        _ if role == Role::Published && !is_claimable => None,
        _ if VOCABULARY.has(Marker::Direction, qualifiers) && !matches!(field, ScarDiameter | TrackWidth) => None,
        // "Disk radius" is the size of the disk, not of its track.
        (TrackRadius, Some(_)) if rank > 1 => None,
        (Speed, Some(Part::Pin | Part::Disk)) => Some(Slot { field, part: None, role }),
        _ => Some(Slot { field, part: part.filter(|_| of_gear || of_body), role }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<(Slot, Option<String>)> {
        let heading = Heading::parse(text, &Aliases::default());
        Some((heading.meaning(None).ok()?.slot, heading.unit))
    }

    #[test]
    fn names_are_matched_whatever_their_dress() {
        let published = |slot: Slot| Slot { role: Role::Published, ..slot };
        let cases: [(&str, Slot, Option<&str>); 34] = [
            ("Mass loss x 10^-3 (g)", Field::MassLoss.into(), Some("x10^-3 g")),
            ("Normal Load Fn [N]", Field::Load.into(), Some("N")),
            ("Final weight W2 (g)", Field::MassAfter.into(), Some("g")),
            ("Weight before wear (g)", Field::MassBefore.into(), Some("g")),
            ("F_T/N", Field::FrictionForce.into(), Some("N")),
            ("C.O.F.", Field::Friction.into(), None),
            ("P.I. (g)", Field::MassBefore.into(), Some("g")),
            ("Coeficiente de fricción dinámico", Field::Friction.into(), None),
            ("Initial mass (g) ±0.0001", Field::MassBefore.into(), Some("g")),
            ("Final mass (g +/- 0.1 mg)", Field::MassAfter.into(), Some("g")),
            ("Final mass (±0.1 mg)", Field::MassAfter.into(), None),
            ("Load ± 0.1 (N)", Field::Load.into(), Some("N")),
            ("Scar d1 (µm)", Field::ScarDiameter.into(), Some("µm")),
            ("WSD Y (mm)", Field::ScarDiameter.into(), Some("mm")),
            ("Peso inicial (gr)", Field::MassBefore.into(), Some("gr")),
            ("MASSA APÓS O ENSAIO [mg]", Field::MassAfter.into(), Some("mg")),
            ("mass_before_g", Field::MassBefore.into(), Some("g")),
            ("Mass (g) after 2", Field::MassAfter.into(), Some("g")),
            ("Mass (before)", Field::MassBefore.into(), None),
            ("FinalMass", Field::MassAfter.into(), None),
            ("Δm / mg", Field::MassLoss.into(), Some("mg")),
            ("Disk mass before", Field::MassBefore.of(Part::Disk), None),
            ("Distance in m", Field::Distance.into(), Some("m")),
            ("Set distance (m)", Field::Distance.set(), Some("m")),
            ("Velocidad (m/s)", Field::SlidingSpeed.into(), Some("m/s")),
            ("T (°C)", Field::Temperature.into(), Some("°C")),
            ("µ", Field::Friction.into(), None),
            ("Coeficiente de atrito (µ)", Field::Friction.into(), Some("µ")),
            ("CH1: Fz [N]", Field::Load.into(), Some("N")),
            ("DAQ.Fx (N)", Field::FrictionForce.into(), Some("N")),
            ("k (mm³/(N·m))", Field::SpecificWearRate.into(), Some("mm³/(N·m)")),
            ("Dientes del piñón", Field::Teeth.of(Part::Gear1), None),
            ("Coeficiente de desgaste publicado", published(Field::ArchardK.into()), None),
            ("Published Archard 2 (µm/h)", published(Field::ArchardRate.of(Part::Gear2)), Some("µm/h")),
        ];
        for (text, slot, unit) in cases {
            assert_eq!(read(text), Some((slot, unit.map(str::to_owned))), "{text}");
        }
    }

    #[test]
    fn near_misses_are_not_matched() {
        for text in [
            "Disc Speed 1",
            "Rolling Force (N)",
            "Zero traction force (N)",
            "X_Value",
            "Friction (mV)",
            "Force Y (N)",
            "Load (furlongs)",
            "Contact Potential",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
