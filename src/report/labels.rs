//! Names the conditions of a study and their levels, be they known or the lab's own.

use std::collections::BTreeSet;

use super::table::Table;
use crate::base::wording::Wording;
use crate::model::results::{At, Condition, Level, Variable};
use crate::model::study::Field;

#[derive(Clone, Copy)]
pub struct Labels<'a> {
    pub wording: &'static Wording,
    pub variables: &'a [Variable],
    /// `rpm` or `m/s`.
    pub speed_unit: &'a str,
}

/// A number or a text with its unit.
pub fn with_unit(value: &str, unit: &str) -> String {
    match unit {
        "" => value.to_owned(),
        "°" => format!("{value}°"),
        _ => format!("{value}\u{a0}{unit}"),
    }
}

/// A header as it stands in a sentence: "heat treatment", but "SiC" and "Mo".
pub fn in_sentence(name: &str) -> String {
    let mut letters = name.chars();
    let first = letters.next().unwrap_or(' ');
    let is_word = letters.clone().take_while(|letter| letter.is_lowercase()).count() > 1;
    if is_word && !letters.clone().any(char::is_uppercase) {
        first.to_lowercase().chain(letters).collect()
    } else {
        name.to_owned()
    }
}

pub fn level(level: &Level, unit: &str, wording: &Wording) -> String {
    level.number().map_or_else(|| level.to_string(), |value| with_unit(&wording.number(value), unit))
}

impl<'a> Labels<'a> {
    pub fn name(&self, condition: &Condition) -> String {
        match condition.variable(self.variables) {
            Some(own) => in_sentence(&own.name),
            None if matches!(condition, Condition::Own(_)) => condition.key().to_owned(),
            None => self.wording.term(condition.field()),
        }
    }

    pub fn names(&self, conditions: &[Condition]) -> Vec<String> {
        conditions.iter().map(|condition| self.name(condition)).collect()
    }

    pub fn unit(&self, condition: &Condition) -> &'a str {
        match condition.variable(self.variables) {
            Some(own) => own.unit.as_deref().unwrap_or_default(),
            None if *condition == Condition::Speed => self.speed_unit,
            None => condition.field().unit(),
        }
    }

    /// A level in words that stand alone. A unit tells a load from a speed, but not one content from another.
    pub fn level(&self, condition: &Condition, value: &Level) -> String {
        let shown = level(value, self.unit(condition), self.wording);
        let is_mute = value.number().is_some() || *value == Level::blank() || shown.chars().count() == 1;
        match condition.field() {
            Field::Cycles => format!("{shown}\u{a0}{}", self.name(condition)),
            Field::Factor if is_mute => format!("{} {shown}", self.name(condition)),
            _ if *value == Level::blank() => format!("{} {shown}", self.name(condition)),
            _ => shown,
        }
    }

    /// "PTFE, 10 N, 250 m".
    pub fn levels(&self, at: &At) -> String {
        let parts: Vec<String> = at.iter().map(|(condition, value)| self.level(condition, value)).collect();
        parts.join(if self.wording.word("word.decimal_mark") == "," { "; " } else { ", " })
    }

    /// Adds a column for each condition that occurs.
    pub fn columns<'r>(&self, table: &mut Table, rows: impl Iterator<Item = &'r At> + Clone) {
        let conditions: BTreeSet<&Condition> = rows.clone().flat_map(At::keys).collect();
        for condition in conditions {
            table.levels(&self.name(condition), self.unit(condition), rows.clone().map(|at| at.get(condition)));
        }
    }
}
