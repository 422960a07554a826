//! The conditions of one test, from its record.

use std::collections::BTreeMap;

use super::workings::{AS_GIVEN, Derived};
use crate::model::methods::TestMethod;
use crate::model::results::{Body, Level, OwnKey, Setup};
use crate::model::study::{Entry, Field, Part, Record, Slot};

/// What one body is made of, and what it slid against.
pub struct Pairing {
    pub material: Option<String>,
    pub counterface: Option<String>,
}

impl Pairing {
    pub fn of(record: &Record, body: Body) -> Pairing {
        let text = |slot: Slot| record.text(slot).map(str::to_owned);
        let bare = text(Field::Material.into());
        let pin = text(Field::Material.of(Part::Pin));
        let disk = text(Field::Material.of(Part::Disk));

        // A bare "Material" is the worn body's, unless that has a name of its own.
        let (material, counterface) = match body {
            Body::Pin if pin.is_some() => (pin.clone(), disk.or(bare.filter(|bare| Some(bare) != pin.as_ref()))),
            Body::Pin => (bare, disk),
            Body::Disk if disk.is_some() => (disk, pin.or(bare)),
            Body::Disk => (bare, pin),
        };
        Pairing { material, counterface }
    }
}

/// The conditions that a record states, for one body.
pub fn setup(record: &Record, body: Body, method: TestMethod) -> Setup {
    let number = |field| record.number(record.condition(field));
    let text = |slot: Slot| record.text(slot).map(str::to_owned);
    let Pairing { material, counterface } = Pairing::of(record, body);
    let mut factors = own_values(record, Field::Factor, Level::of);
    factors.extend(own_values(record, Field::Block, Level::of));

    Setup {
        group: text(Field::Group.into()),
        material,
        counterface,
        lubricant: text(Field::Lubricant.into()),
        load_n: number(Field::Load),
        speed_rpm: number(Field::Speed),
        speed_m_per_s: number(Field::SlidingSpeed),
        temperature_c: number(Field::Temperature),
        distance_m: distance(record, method).map(|distance| distance.value),
        time_s: record.duration(),
        cycles: number(Field::Cycles),
        frequency_hz: number(Field::Frequency),
        stroke_mm: number(Field::Stroke),
        track_radius_mm: record.track_radius(),
        factors,
        covariates: own_values(record, Field::Covariate, Entry::number),
        logged: Vec::new(),
        continuous: continuous(record),
    }
}

/// The known quantities whose cells give a covariate too.
fn continuous(record: &Record) -> Vec<Field> {
    let is_covariate = |entry: &&Entry| record.all(Field::Covariate).any(|covariate| covariate.origin == entry.origin);
    record.entries().filter(|entry| entry.own.is_none()).filter(is_covariate).map(|entry| entry.slot.field).collect()
}

/// The distance of sliding in m: as stated, or else from the cycles, or else from the speed and the time.
pub fn distance(record: &Record, method: TestMethod) -> Option<Derived> {
    let stated = record.condition(Field::Distance);
    if record.has(stated) {
        return Some(Derived::new(record.number(stated)?, AS_GIVEN).using(record, &[Field::Distance]));
    }
    if let Some(metres) = record.cycles().and_then(|cycles| method.distance(record, cycles)) {
        let derived = Derived::new(metres.0, "s = cycles × the path of one turn or double stroke");
        return Some(derived.using(record, &[Field::Cycles, method.path_size(record)]));
    }
    if !method.slides() {
        return None;
    }
    let metres = record.number(record.condition(Field::SlidingSpeed))? * record.duration()?;
    Some(Derived::new(metres, "s = v·t").using(record, &[Field::SlidingSpeed, Field::Time]))
}

/// The usable values that a record has for the lab's own quantities of one kind.
pub fn own_values<T>(record: &Record, field: Field, value: impl Fn(&Entry) -> Option<T>) -> BTreeMap<OwnKey, T> {
    record.all(field).filter_map(|entry| Some((OwnKey::new(entry.own_key()?), value(entry)?))).collect()
}
