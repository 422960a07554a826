//! The lines around a trace. Most are the profilometer's settings: its force and speed are not those of the wear test.

use crate::base::origin::Origin;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::input::formats::Marks;
use crate::input::recognise::cells::{ClassifiedRow, Placed};
use crate::input::recognise::lexicon::Aliases;
use crate::input::recognise::pairs::pairs_in;
use crate::input::recognise::values::Column;
use crate::model::study::{Entry, Field, Record};

/// Whether some rows beside a trace are only what an instrument writes, and hold no table that must be read.
pub fn is_instruments(rows: &[ClassifiedRow]) -> bool {
    const LONGEST_SUMMARY: usize = 12;
    let is_of_tests = |placed: &&Placed| {
        placed.field().is_some_and(|field| field.is_id() || field.is_condition() || field.is_measurement())
            || placed.words().is_some_and(|text| VOCABULARY.says(Marker::Result, text))
    };
    let heads_tests = |pair: &[ClassifiedRow]| {
        let known = pair[0].cells.iter().filter(is_of_tests).count();
        pair[0].numbers() == 0 && pair[1].numbers() > 0 && (known > 1 || known == 1 && pair[0].cells.len() > 2)
    };
    let is_weighing = |row: &ClassifiedRow| row.label().is_some_and(Field::is_reading) && row.numbers() > 0;
    let is_numbers = |row: &&ClassifiedRow| row.cells.len() > 1 && row.numbers() == row.cells.len();

    !rows.windows(2).any(heads_tests)
        && !rows.iter().any(is_weighing)
        && rows.iter().filter(is_numbers).count() <= LONGEST_SUMMARY
}

/// Whether a value is one of the wear test. A stylus presses with millinewtons, travels millimetres, and has a radius of
/// micrometres.
fn is_of_test(entry: &Entry) -> bool {
    use Field::*;
    let is_at_least = |least: f64| entry.number().is_some_and(|value| value >= least);
    match entry.slot.field {
        Specimen | Material | Group | Lubricant | Density | Hardness | Cycles => true,
        Load => is_at_least(0.1),
        Distance => is_at_least(1.0),
        TrackRadius | TrackDiameter | BallDiameter | Stroke => is_at_least(0.5),
        _ => false,
    }
}

/// What some rows say of the specimen and its test.
pub fn record(rows: &[ClassifiedRow], sheet: &Origin, aliases: &Aliases, marks: &Marks) -> Record {
    let mut record = Record::default();
    for pair in rows.iter().flat_map(|row| pairs_in(row, aliases)) {
        let Ok(mut column) = Column::new(&pair.parsed, pair.unit.as_deref(), Some(&pair.value.cell)) else { continue };
        column.meet([&pair.value.cell].into_iter());
        // Without its unit, a "Radius" of 2 may well be the tip's. A bare "ID" numbers the instrument's scans.
        if column.is_unit_assumed || pair.parsed.text.eq_ignore_ascii_case("id") {
            continue;
        }

        let converted = column.convert(&pair.value.cell, pair.value.position.within(sheet), marks);
        if let Some(entry) = converted.entry.filter(|entry| converted.findings.is_empty() && is_of_test(entry)) {
            record.remove(entry.slot);
            record.push(entry);
        }
    }
    record
}

/// Whether some rows say that the heights below them went through a filter: "Profile, R", "Cutoff, 0.8 mm".
pub fn says_filtered(rows: &[ClassifiedRow]) -> bool {
    let words_of = |row: &ClassifiedRow| {
        VOCABULARY.words(&row.cells.iter().map(|placed| placed.cell.shown()).collect::<Vec<_>>().join(" "))
    };
    // An instrument lists its filter even where it exports the primary profile.
    if rows.iter().map(words_of).any(|words| words == ["profile", "p"] || words == ["profile", "primary"]) {
        return false;
    }

    rows.iter().any(|row| {
        let words = words_of(row);
        let has = |word: &str| words.iter().any(|other| other == word);

        // A roughness among the results says nothing of the heights, and a short cut-off only takes out noise.
        let names_profile = has("profile") && (has("roughness") || words == ["profile", "r"]);
        let names_filter = VOCABULARY.has(Marker::Filtered, &words) && !has("roughness") && !has("waviness");
        let is_short = has("short") || has("ls") || has("λs") || has("low");
        let is_zero = row.cells.last().is_some_and(|value| value.cell.shown().parse() == Ok(0.0));
        (names_profile || names_filter && !is_short) && !is_zero && !VOCABULARY.has(Marker::Unfiltered, &words)
    })
}
