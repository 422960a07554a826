//! Reads the texts of published rows: the levels that they compare, and the terms of an analysis of variance.

use super::lexicon::{Aliases, ParsedHeader};
use crate::base::vocabulary::{Marker, Statistic, VOCABULARY};
use crate::input::formats::Marks;
use crate::model::study::{Field, Glossary, PrintedName, PrintedTerm, Record, Value};

pub fn glossary(published: &[Record]) -> Glossary {
    let mut glossary = Glossary::default();
    for entry in published.iter().flat_map(Record::entries) {
        let Value::Text(text) = &entry.value else { continue };
        if entry.slot.field == Field::Term {
            glossary.terms.insert(text.clone(), term(text));
        } else if let Ok(number) = Marks::default().read(text).map(|it| it.value).or(text.replace(',', ".").parse()) {
            glossary.numbers.insert(text.clone(), number);
        }
    }
    glossary
}

/// "Load", "A-Load (N)", "Load*Speed", "Load²", "Error" or "Total".
fn term(text: &str) -> PrintedTerm {
    let words = VOCABULARY.written_words(text);
    if words.iter().any(|word| VOCABULARY.statistic(word) == Some(Statistic::Sum)) {
        return PrintedTerm::Total;
    }
    if !words.is_empty() && words.iter().all(|word| VOCABULARY.is(Marker::Residual, word)) {
        return PrintedTerm::Residual;
    }

    let spelt = text.replace(" x ", "*");
    PrintedTerm::Product(match spelt.strip_suffix("^2").or(spelt.strip_suffix('²')) {
        Some(base) => vec![name(base); 2],
        None => spelt.split(['*', '×', ':']).map(name).collect(),
    })
}

fn name(text: &str) -> PrintedName {
    let mut words = VOCABULARY.words(text.split(['(', '[']).next().unwrap_or(text));
    // Design software gives each factor a letter.
    if words.len() > 1 {
        words.retain(|word| word.chars().count() > 1);
    }
    PrintedName { field: ParsedHeader::parse(&words.join(" "), &Aliases::default()).field(), words }
}
