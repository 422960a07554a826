//! Finds the tests that a row of a publication is about, by the conditions that it prints.

use crate::analysis::setup::own_values;
use crate::base::text::folded;
use crate::model::results::{At, Condition, Level, Setup};
use crate::model::study::{Field, Glossary, Record};

/// Whether a level as a paper prints it, such as 10 N, stands for one of the study's, such as 9.9902 N.
pub fn stands_for(printed: &Level, own: &Level, glossary: &Glossary) -> bool {
    match (printed, own) {
        (Level::Text(a), Level::Text(b)) => folded(a) == folded(b),
        (Level::Number(a), Level::Number(b)) => (a - b).abs() <= 0.01 * b.abs(),
        (Level::Text(text), number) => {
            glossary.numbers.get(text).is_some_and(|&value| stands_for(&Level::Number(value), number, glossary))
        }
        (Level::Number(_), Level::Text(_)) => false,
    }
}

/// The conditions that a row states.
pub fn printed_levels(row: &Record) -> At {
    let level = |field: Field| Level::of(row.get(row.condition(field))?);
    let mut at = At::new();
    for condition in Condition::KNOWN {
        let sliding = if condition == Condition::Speed { level(Field::SlidingSpeed) } else { None };
        at.extend(level(condition.field()).or(sliding).map(|level| (condition, level)));
    }
    at.extend(own_values(row, Field::Factor, Level::of).into_iter().map(|(key, level)| (Condition::Own(key), level)));
    at
}

/// Whether a test has the conditions `at` that a row states. One that the test does not state excludes nothing.
pub fn is_named_by(setup: &Setup, row: &Record, at: &At, glossary: &Glossary) -> bool {
    let text = |text: &Option<String>| text.clone().map(Level::Text);
    let number = |number: Option<f64>| Vec::from_iter(number.map(Level::Number));
    // The materials of a table of means may be the titles of the blocks that it sums up.
    let or_group = |own: Vec<Level>| if own.is_empty() { Vec::from_iter(text(&setup.group)) } else { own };

    at.iter().all(|(condition, printed)| {
        let own: Vec<Level> = match condition {
            Condition::Group => Vec::from_iter(text(&setup.group)),
            Condition::Material => {
                or_group(text(&setup.material).into_iter().chain(text(&setup.counterface)).collect())
            }
            Condition::Lubricant => or_group(Vec::from_iter(text(&setup.lubricant))),
            Condition::Own(key) => or_group(Vec::from_iter(setup.factors.get(key).cloned())),
            Condition::Load => number(setup.load_n),
            Condition::Speed if row.has(row.condition(Field::Speed)) => number(setup.speed_rpm),
            Condition::Speed => number(setup.speed_m_per_s),
            Condition::Temperature => number(setup.temperature_c),
            Condition::Distance => number(setup.distance_m),
            Condition::Time => number(setup.time_s),
            Condition::Cycles => number(setup.cycles),
            Condition::Frequency => number(setup.frequency_hz),
            Condition::Stroke => number(setup.stroke_mm),
        };
        own.is_empty() || own.iter().any(|own| stands_for(printed, own, glossary))
    })
}
