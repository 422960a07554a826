//! Tells which method a study used: by its settings, by its titles, or by the quantities that it has.

use std::collections::BTreeSet;

use super::{METHODS, TestMethod};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::vocabulary::VOCABULARY;
use crate::model::study::{Field, Headline, Part, Record};

/// The quantities that a study's tests have between them.
#[derive(Debug, Default)]
pub struct Quantities {
    fields: BTreeSet<Field>,
    /// A measurement is said to be a pin's or a disk's.
    pub names_bodies: bool,
}

impl Quantities {
    pub fn add(&mut self, field: Field) {
        self.fields.insert(field);
    }

    pub fn add_record(&mut self, record: &Record) {
        for entry in record.entries() {
            self.add(entry.slot.field);
            self.names_bodies |= entry.slot.field.is_measurement() && entry.slot.part == Some(Part::Disk);
        }
    }

    pub fn has(&self, field: Field) -> bool {
        self.fields.contains(&field)
    }

    pub fn has_any(&self, fields: &[Field]) -> bool {
        fields.iter().any(|&field| self.has(field))
    }
}

/// The methods that a text names.
fn named_in(text: &str) -> Vec<TestMethod> {
    let words = VOCABULARY.written_words(text);
    let is_said = |title: &&str| {
        let title: Vec<&str> = title.split(' ').collect();
        words.windows(title.len()).any(|window| window == title)
    };
    METHODS.into_iter().filter(|method| method.titles().iter().any(is_said)).collect()
}

/// A method, and the first title that names it and no other.
struct Named<'a> {
    method: TestMethod,
    origin: &'a Origin,
}

pub fn choose(headlines: &[Headline], quantities: &Quantities, findings: &mut Vec<Finding>) -> TestMethod {
    let shown = METHODS.into_iter().find(|method| method.is_shown_by(quantities));

    // One title may name two: "Reciprocating pin-on-disk test". The quantities decide, or else the more specific.
    let mut named: Vec<Named<'_>> = Vec::new();
    for Headline { text, origin } in headlines {
        let methods = named_in(text);
        let best = methods.iter().copied().find(|&method| Some(method) == shown).or(methods.first().copied());
        if let Some(method) = best
            && named.iter().all(|earlier| earlier.method != method)
        {
            named.push(Named { method, origin });
        }
    }

    let Some(first) = named.iter().find(|named| Some(named.method) == shown).or(named.first()) else {
        return shown.unwrap_or(TestMethod::UNSTATED);
    };
    if let Some(other) = named.iter().find(|other| other.method != first.method) {
        let taken = first.method.key();
        let origin = other.origin;
        let other = other.method.key();
        findings.push(finding!(Cause::SeveralMethods, taken = taken, other = other).at(origin));
    }

    // Labs call any tribometer a pin-on-disk, so what only another method has counts for more.
    match shown {
        Some(shown) if first.method == TestMethod::PIN_ON_DISK && shown != first.method => {
            findings.push(finding!(Cause::MethodByQuantities, taken = shown.key()).at(first.origin));
            shown
        }
        _ => first.method,
    }
}
