//! Places the numbers that differ from specimen to specimen: as further results, or as what the results depend on.

use super::Table;
use super::column::{Observed, Says};
use super::factors::may_be_factor;
use super::results::follows_from_others;
use crate::model::study::{Field, Purpose, UnusedReason};

/// Among fewer specimens, different values of a known condition are its levels.
const FEWEST_FOR_A_SLOPE: usize = 6;

pub fn place(table: &mut Table<'_>) {
    let scattered = table.select(is_scattered);
    let has_stacks = table.columns.iter().any(|column| !column.cell.conditions.is_empty());
    let has_factors = has_stacks || table.select(may_be_factor).iter().any(|index| !scattered.contains(index));

    for index in table.select(|column| column.is_open()) {
        place_own(table, index, has_factors);
    }
    if table.first_result().is_some() {
        for index in scattered {
            place_known(table, index, has_factors);
        }
    }

    // `fz` is a load in one lab, and a feed in the next.
    for column in &mut table.columns {
        let is_bare_symbol = column.cell.parsed.is_tentative() && column.unit.is_none();
        if is_bare_symbol && column.verdict.is_none() && column.is(|field| field.is_condition() && field.needs_unit()) {
            column.guess(Purpose::AsNamed, Purpose::Factor);
        }
    }
}

/// Whether a known input has a value of its own for most specimens, and does not just scatter round a few set ones.
fn is_scattered(column: &Observed<'_>) -> bool {
    /// Readings of one set value lie closer together than this share.
    const SAME_LEVEL: f64 = 0.025;
    let is_input = column.is(|field| {
        field.is_condition() && !field.is_progress() && !field.is_own()
            || field.is_property()
            || field == Field::Roughness
    });
    if !is_input || column.is_stated() || column.looks_chosen() || column.numbers.count() < FEWEST_FOR_A_SLOPE {
        return false;
    }

    let levels = column.numbers.levels();
    let gaps = levels.windows(2).filter(|pair| pair[1] - pair[0] > SAME_LEVEL * pair[0].abs()).count();
    let is_wide = levels[levels.len() - 1] > 1.25 * levels[0];
    // Among many values the gaps close, but only readings of set values leave a wide one.
    let has_no_wide_gap =
        levels.windows(2).all(|pair| pair[1] - pair[0] < 0.2 * (levels[levels.len() - 1] - levels[0]));
    let is_never_set = !column.is(Field::is_condition);
    is_wide
        && levels.len() * 3 >= column.numbers.count() * 2
        && (is_never_set || gaps * 2 >= levels.len() || has_no_wide_gap)
}

fn place_known(table: &mut Table<'_>, index: usize, has_factors: bool) {
    let is_behind = table.is_behind_result(index);
    let column = &mut table.columns[index];
    let may_be_result = column.is(|field| matches!(field, Field::Roughness | Field::Temperature));

    if has_factors && is_behind && may_be_result {
        column.settle(Purpose::Response);
    } else if !has_factors || column.is(Field::is_condition) {
        column.settle(Purpose::Covariate);
    }
}

fn place_own(table: &mut Table<'_>, index: usize, has_factors: bool) {
    let column = &table.columns[index];
    let is_behind = table.is_behind_result(index);

    // The contents of an alloy add up to 100 by design, and round values were set.
    if !column.looks_chosen() && follows_from_others(table, index) {
        return table.columns[index].leave_out(UnusedReason::Computed);
    }
    // Numbers under no name, or on few of the lines, are somebody's side calculation.
    let has_header = table.columns.iter().any(|other| !other.cell.text().is_empty());
    if column.filled * 2 < table.lines || column.cell.text().is_empty() && has_header {
        return table.columns[index].leave_out(UnusedReason::Unknown);
    }

    // With nothing else to depend on, a result that is named as one depends on what stands before it.
    let is_named_result =
        |other: &Observed<'_>| other.is_result() && other.says == Says::Result && other.unit != column.unit;
    let leads_to_result =
        !has_factors && !is_behind && column.unit.is_some() && table.columns[index..].iter().any(is_named_result);
    let is_input = matches!(column.says, Says::Input | Says::Axis) || leads_to_result;
    let column = &mut table.columns[index];
    if column.looks_chosen() {
        column.settle(if has_factors { Purpose::Factor } else { Purpose::Covariate });
    } else if is_input {
        column.settle(Purpose::Covariate);
    } else if !has_factors && is_behind {
        column.guess(Purpose::Response, Purpose::Covariate);
    } else if !has_factors {
        column.guess(Purpose::Covariate, Purpose::Response);
    } else if is_behind && column.unit.is_some() {
        // It differs where the design is the same, or in each of its cells.
        column.settle(Purpose::Response);
    } else {
        column.guess(Purpose::Response, Purpose::Covariate);
    }
}
