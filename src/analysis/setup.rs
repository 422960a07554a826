//! The conditions of one test, from its record.

use std::collections::BTreeMap;

use super::g99;
use crate::results::{Body, Level, OwnKey, Setup};
use crate::study::{Entry, Field, Part, Record, Slot};
use crate::units::{Millimetres, significant};

/// The conditions that a record states, for one body.
pub fn setup(record: &Record, body: Body) -> Setup {
    let number = |field| record.number(record.condition(field));
    let text = |slot: Slot| record.text(slot).map(str::to_owned);
    let (bare, pin, disk) =
        (text(Field::Material.into()), text(Field::Material.of(Part::Pin)), text(Field::Material.of(Part::Disk)));
    // A bare "Material" is the worn body's, unless that has a name of its own.
    let (material, counterface) = match body {
        Body::Pin if pin.is_some() => (pin.clone(), disk.or(bare.filter(|bare| Some(bare) != pin.as_ref()))),
        Body::Pin => (bare, disk),
        Body::Disk if disk.is_some() => (disk, pin.or(bare)),
        Body::Disk => (bare, pin),
    };

    let (rpm, linear, radius) =
        (number(Field::Speed), number(Field::SlidingSpeed), record.track_radius().map(Millimetres));
    // A cycle is a turn of the disk, or a stroke there and back. The crank that drives one turns once for it.
    let cycles = |per_second: Option<f64>| number(Field::Cycles).or_else(|| Some(per_second? * record.duration()?));
    let turns_per_second = rpm.map(|rpm| rpm / 60.0);
    let by_cycles = match number(Field::Stroke) {
        Some(stroke) => {
            cycles(number(Field::Frequency).or(turns_per_second)).map(|it| reciprocated(Millimetres(stroke), it))
        }
        None => radius.zip(cycles(turns_per_second)).map(|(radius, turns)| g99::sliding_distance(radius, turns).0),
    };
    let derived = || by_cycles.or_else(|| Some(linear? * record.duration()?));

    Setup {
        group: text(Field::Group.into()),
        material,
        counterface,
        lubricant: text(Field::Lubricant.into()),
        load_n: number(Field::Load),
        speed_rpm: rpm,
        speed_m_per_s: linear,
        temperature_c: number(Field::Temperature),
        distance_m: if record.has(record.condition(Field::Distance)) { number(Field::Distance) } else { derived() },
        time_s: record.duration(),
        cycles: number(Field::Cycles),
        frequency_hz: number(Field::Frequency),
        stroke_mm: number(Field::Stroke),
        track_radius_mm: record.track_radius(),
        factors: own_values(record, Field::Factor, Level::of),
        covariates: own_values(record, Field::Covariate, Entry::number),
        logged: Vec::new(),
    }
}

/// The distance of a reciprocating test, in m: each cycle is two strokes.
pub fn reciprocated(stroke: Millimetres, cycles: f64) -> f64 {
    significant(2.0 * stroke.0 * cycles / 1000.0, 14)
}

/// The usable values that a record has for the lab's own quantities of one kind.
pub fn own_values<T>(record: &Record, field: Field, value: impl Fn(&Entry) -> Option<T>) -> BTreeMap<OwnKey, T> {
    record.all(field).filter_map(|entry| Some((OwnKey::new(entry.own_key()?), value(entry)?))).collect()
}
