//! Tells what a table is about.

use crate::recognise::grid::{Grid, HeaderCell};
use crate::recognise::lexicon::name_words;
use crate::recognise::numbers::Numbers;
use crate::study::{Field, Role, TableKind};
use crate::units::Unit;
use crate::vocabulary::{Marker, VOCABULARY};

/// A series of tests has no more lines than this, where each is further on than the last.
const LONGEST_SERIES_OF_TESTS: usize = 20;

/// Whether a column only numbers the lines: it runs 1, 2, 3, under no name or under one such as "No." or "Exp".
pub fn is_counter(cell: &HeaderCell, figures: &Numbers) -> bool {
    let text = cell.text();
    let is_named_so = name_words(text).iter().all(|word| VOCABULARY.is(Marker::Counter, word) || word == "0");
    let are_whole = figures.count() > 0 && figures.values().all(|value| value.fract() == 0.0 && value >= 0.0);
    if !is_named_so || !are_whole || cell.unit().is_some_and(Unit::is_spelt) {
        return false;
    }
    if figures.is_count() {
        return true;
    }

    // An index keeps its numbers where rows were filtered out.
    if text.is_empty() {
        return figures.rises();
    }
    // "N" is also nitrogen or a speed, and "Exp" a measurement, so under those the values must be a full count.
    let is_symbol = text.chars().count() == 1 && text != "#" || VOCABULARY.is_element(text);
    !is_symbol && !cell.heading.says(Marker::Measured) && figures.values().all(|value| value <= 1e4)
}

/// Whether a grid's lines are moments of one run, as those of a trace or of a log without friction are.
fn is_moments(grid: &Grid, figures: &[Numbers]) -> bool {
    let cells = &grid.header.cells;
    let progresses = cells.iter().zip(figures).any(|(cell, figures)| cell.is(Field::is_progress) && figures.rises());
    let has_clock = (0..cells.len())
        .any(|index| cells[index].is(Field::is_progress) && grid.column(index).any(|it| it.is_moment()));

    // A sensor's volts may be called "Friction", but are no result.
    let is_signal =
        |cell: &HeaderCell| cell.unit().is_some_and(|unit| VOCABULARY.is(Marker::Signal, &unit.to_lowercase()));
    let has_result = cells.iter().any(|cell| cell.names_a_measurement() && !is_signal(cell));
    let is_few_tests = has_result && grid.lines.len() <= LONGEST_SERIES_OF_TESTS;
    let is_weighed =
        grid.header.has(|field| field.is_measurement() && !matches!(field, Field::WearDepth | Field::Value));
    (progresses || has_clock) && grid.lines.len() > 2 && !grid.header.has(Field::is_id) && !is_few_tests && !is_weighed
}

/// What a table is about. `None` means that it is not plainly about tests or gears.
pub fn kind_of(grid: &Grid, figures: &[Numbers], is_gear_sheet: bool) -> Option<TableKind> {
    use Field::*;
    let cells = &grid.header.cells;
    let slots: Vec<_> = cells.iter().filter_map(HeaderCell::slot).collect();
    let given =
        |test: &dyn Fn(Field) -> bool| slots.iter().any(|slot| slot.role != Role::Published && test(slot.field));
    let has = |field: Field| given(&|other| other == field);

    let is_own_number = |(cell, figures): &(&HeaderCell, &Numbers)| {
        let is_own = cell.field().is_none_or(|field| field.is_own() || !field.serves_specimens());
        is_own && !cell.heading.is_ignored && figures.count() > 0 && !is_counter(cell, figures)
    };
    let own_numbers: Vec<(&HeaderCell, &Numbers)> = cells.iter().zip(figures).filter(is_own_number).collect();
    let has_own_result =
        own_numbers.iter().any(|(cell, _)| cell.names_a_measurement() || cell.is(|it| it == FrictionForce));
    let is_named = given(&Field::is_id);
    let is_measured =
        given(&Field::is_measurement) || has_own_result || cells.iter().any(|it| !it.conditions.is_empty());

    // A wear rate or a helix angle can be a gear's, but a loss that was measured is a specimen's.
    let is_tested = given(&|field| field.is_measurement() && !matches!(field, ArchardK | Value | Friction | WearDepth));
    let has_gears = is_gear_sheet || given(&Field::is_gear);
    if has_gears && !given(&Field::is_reading) && !slots.is_empty() && (is_gear_sheet || has(Teeth) || !is_tested) {
        let is_case = is_named || has(Teeth) || has(Power) || has(HelixAngle) || is_gear_sheet;
        return Some(if has(Material) && !is_case { TableKind::Materials } else { TableKind::GearCases });
    }

    let is_claim =
        |slot: &crate::study::Slot| slot.role == Role::Published || slot.field.is_statistic() || slot.field == LevelA;
    if slots.iter().any(is_claim) && !is_measured && !is_named {
        return Some(TableKind::Published);
    }
    let counts_turns = has(Counts) || has(Cycles) && !has(Specimen) && (has(Time) || has(Seconds) || has(TrackRadius));
    if counts_turns && !is_measured {
        return Some(TableKind::Runs);
    }
    if is_moments(grid, figures) {
        return None;
    }
    if is_measured || is_named && cells.len() > 1 {
        return Some(TableKind::Specimens);
    }
    if has(Material) && !has(Load) && given(&Field::is_property) {
        return Some(TableKind::Materials);
    }
    if grid.lines.len() == 1 {
        return (grid.header.slots() > 1).then_some(TableKind::Conditions);
    }
    (given(&Field::is_condition) && !own_numbers.is_empty()).then_some(TableKind::Specimens)
}
