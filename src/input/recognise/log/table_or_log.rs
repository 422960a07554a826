//! Tells samples in time from a table of results with one friction value for each test.

use super::columns::RunColumns;
use crate::base::vocabulary::Marker;
use crate::input::formats::Marks;
use crate::input::recognise::cells::{ClassifiedRow, Placed};
use crate::input::recognise::grid::{HeaderCell, HeaderRow};
use crate::input::recognise::numbers::{Number, Numbers};
use crate::model::study::Field;

/// A table of results is seldom longer than this, unless it shows its factors.
const LONGEST_PLAIN_TABLE: usize = 50;

pub fn is_samples(track: &RunColumns, header: &HeaderRow, body: &[ClassifiedRow], marks: &Marks) -> bool {
    let axis = &track.axis().first_values;
    let advancing = axis.windows(2).filter(|pair| pair[1] > pair[0]).count();
    let falling = axis.windows(2).filter(|pair| pair[1] < pair[0]).count();
    let has_axis = track.axis().index != track.friction.index;
    if !has_axis && track.friction.column.field() == Field::Torque {
        return false;
    }
    let always_advances = has_axis && advancing + 1 == axis.len();

    let starts_promptly = track.axis().column.field() == Field::Time && axis[0] < 10.0 && always_advances;
    if header.cells.iter().any(|cell| names_rows(cell, body, starts_promptly)) {
        return false;
    }
    // A log may follow the depth of the wear, but no other measure of it.
    let is_result =
        |cell: &HeaderCell| cell.is(|field| field.is_result() && !matches!(field, Field::Friction | Field::WearDepth));
    if axis.len() < LONGEST_PLAIN_TABLE && header.cells.iter().any(is_result) {
        return false;
    }
    if !always_advances && is_set_force(track, header, body, marks) {
        return false;
    }
    if !has_axis && is_said_to_be_samples(track, header) {
        return true;
    }
    if !always_advances && is_designed(track, header, body, marks) {
        return false;
    }

    match track.axis().column.field() {
        Field::Time => advancing > falling || axis.len() == 1 || axis.len() > 100,
        Field::Distance | Field::Cycles | Field::Counts => {
            advancing > 0
                && falling * 20 <= advancing
                && (advancing * 2 >= axis.len() || axis.len() > LONGEST_PLAIN_TABLE)
        }
        _ if axis.len() > LONGEST_PLAIN_TABLE => true,
        _ => track.friction.column.field() == Field::FrictionForce && axis.len() > 2 && !has_several_loads(track),
    }
}

/// Whether columns without a time or a distance are samples all the same.
fn is_said_to_be_samples(track: &RunColumns, header: &HeaderRow) -> bool {
    // Whoever maps one column of coefficients and nothing else has a curve. A table of tests has conditions too.
    let is_mapped_alone = matches!(header.cells.iter().filter(|cell| cell.parsed.is_known()).collect::<Vec<_>>()[..], [only] if only.parsed.is_stated());
    // A rheometer counts its "Meas. Pts.", and writes its forces beside their ratio.
    let counts_points = header.cells.first().is_some_and(|cell| cell.parsed.says(Marker::Point));
    let has_speed = track.channel(Field::SlidingSpeed).or(track.channel(Field::Speed)).is_some();
    let has_forces = [Field::Friction, Field::FrictionForce, Field::Load].iter().all(|&field| header.has_field(field));
    is_mapped_alone || counts_points && has_speed && has_forces
}

/// Whether the force is at a few set values, beside some measure of wear. It is then the load of each test.
fn is_set_force(track: &RunColumns, header: &HeaderRow, body: &[ClassifiedRow], marks: &Marks) -> bool {
    let forces = Numbers(body.iter().map(|row| Number::of(row.get(track.friction.index)?, marks)).collect());
    let are_set = forces.repeat() && forces.values().all(|force| force > 0.0 && (force * 2.0).fract() == 0.0);
    track.friction.column.field() == Field::FrictionForce
        && are_set
        && header.cells.iter().any(HeaderCell::names_a_measurement)
}

fn cells_under<'a>(cell: &HeaderCell, body: &'a [ClassifiedRow]) -> Vec<&'a Placed> {
    body.iter().filter_map(|row| row.get(cell.column())).collect()
}

fn changes(cells: &[&Placed]) -> usize {
    cells.windows(2).filter(|pair| pair[0].cell != pair[1].cell).count()
}

/// Whether a column gives most rows an id, a material or a group of their own.
fn names_rows(cell: &HeaderCell, body: &[ClassifiedRow], starts_promptly: bool) -> bool {
    if !cell.is(|field| field.is_id() || matches!(field, Field::Material | Field::Group)) {
        return false;
    }
    let names = cells_under(cell, body);
    // A column of numbers may just count the samples.
    let counts = names.iter().all(|placed| placed.is_number()) && (names.len() >= 20 || starts_promptly);
    changes(&names) * 3 >= names.len() && !counts
}

/// Whether the rows step through the levels of a design: some column comes back to a few set values again and again.
fn is_designed(track: &RunColumns, header: &HeaderRow, body: &[ClassifiedRow], marks: &Marks) -> bool {
    const MOST_LEVELS: usize = 12;
    let has_clock = track.axis().column.field() == Field::Time;

    header.cells.iter().filter(|cell| cell.column() != track.friction.index).any(|cell| {
        let cells = cells_under(cell, body);
        let is_axis = cell.column() == track.axis().index;
        // A direction or a step changes often in a log too, so beside a clock only the clock's own values count.
        if has_clock && !is_axis || cell.is(|field| !field.is_condition()) || changes(&cells) < 2 {
            return false;
        }
        if !cells.iter().all(|placed| placed.is_number()) {
            return !has_clock && track.friction.column.field() == Field::Friction;
        }

        // Set values lie well apart, where the last digit of a steady reading only flickers. None is a position.
        let figures = Numbers(cells.iter().map(|placed| Number::of(placed, marks)).collect());
        let levels = figures.levels();
        let are_apart =
            levels.windows(2).all(|pair| pair[1] >= 1.08 * pair[0]) && levels.first().is_some_and(|&it| it >= 0.0);
        let starts_runs = is_axis && levels.first() == Some(&0.0);
        let is_coefficient = track.friction.column.field() == Field::Friction || cell.is(Field::is_condition);
        (2..=MOST_LEVELS).contains(&levels.len()) && figures.repeat() && are_apart && !starts_runs && is_coefficient
    })
}

/// Whether a few rows of forces were each taken at a load of their own.
fn has_several_loads(track: &RunColumns) -> bool {
    let Some(load) = track.channel(Field::Load) else { return false };
    let sizes = || load.first_values.iter().map(|value| value.abs());
    let least = sizes().fold(f64::INFINITY, f64::min);
    let greatest = sizes().fold(0.0, f64::max);
    least > 0.05 * greatest && greatest > 1.4 * least
}
