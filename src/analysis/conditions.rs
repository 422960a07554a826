//! The test's conditions, against its method's usual ones and against what a full report states.

use std::collections::BTreeMap;

use crate::base::finding::{Cause, Finding, finding};
use crate::base::grouping::grouped;
use crate::base::units::significant;
use crate::model::methods::{TestMethod, Usual};
use crate::model::results::{Level, RunResult, StatedCondition};
use crate::model::study::{Entry, Field, Record, Role, Run, Slot, Study, Value};

/// The conditions that are listed, in order.
const LISTED: [Field; 36] = {
    use Field::*;
    [
        Group,
        Material,
        Density,
        Hardness,
        Modulus,
        Poisson,
        PinDiameter,
        BallDiameter,
        BallRadius,
        DiskDiameter,
        DiskThickness,
        RingDiameter,
        BlockWidth,
        WheelDiameter,
        Roughness,
        Preparation,
        Lubricant,
        Factor,
        Load,
        Speed,
        SlidingSpeed,
        Distance,
        Time,
        Cycles,
        Frequency,
        Stroke,
        ErodentMass,
        ErodentRate,
        TrackRadius,
        TrackDiameter,
        Temperature,
        RoomTemperature,
        Humidity,
        Atmosphere,
        Resolution,
        Detail,
    ]
};

/// The conditions that a log measured, to three digits. In a study of logs alone, nothing else may state them.
fn measured(run: &Run, result: &RunResult) -> Record {
    let radius = run.log.as_ref().and_then(|log| log.recording.channels.radius.mean());
    let speed = if result.sweep.is_empty() { result.speed_m_per_s } else { None };
    let values = [
        (Field::Load, result.load_n),
        (Field::SlidingSpeed, speed),
        (Field::Distance, result.distance_m),
        (Field::Frequency, result.frequency_hz),
        (Field::Stroke, result.stroke_mm),
        (Field::TrackRadius, radius),
        (Field::Temperature, result.temperature_c.map(|extent| extent.mean)),
        (Field::Humidity, result.humidity_percent.map(|extent| extent.mean)),
    ];

    let mut record = Record::default();
    for (field, value) in values {
        let is_stated = [&run.plan, &run.record].iter().any(|stated| stated.has(stated.condition(field)));
        if let Some(value) = value
            && !is_stated
        {
            let value = Value::Number(significant(value, 3));
            let origin = run.origin.clone();
            record.push(Entry { slot: field.into(), value, step: 0.0, origin, own: None });
        }
    }
    record
}

/// What a study says of its conditions.
pub struct Conditions {
    pub stated: Vec<StatedCondition>,
    /// What a full report of its method states and this study does not.
    pub not_stated: Vec<Field>,
}

pub fn state(study: &Study, method: TestMethod, runs: &[RunResult], findings: &mut Vec<Finding>) -> Conditions {
    // A log's preamble adds what the plan does not state.
    let mut of_logs = Vec::new();
    for (run, result) in study.runs.iter().zip(runs).filter(|(run, _)| run.log.is_some()) {
        let mut record = run.plan.clone();
        record.fill_from(&run.record);
        if study.specimens.is_empty() {
            record.fill_from(&measured(run, result));
        }
        of_logs.push(record);
    }
    let records: Vec<&Record> = study.specimens.iter().map(|specimen| &specimen.record).chain(&of_logs).collect();

    let mut conditions = Conditions { stated: Vec::new(), not_stated: Vec::new() };
    for entries in by_quantity(&records) {
        conditions.stated.extend(stated(&entries, method, findings));
    }

    // A table of finished results is a summary of tests that are reported elsewhere.
    let is_measured = |record: &&Record| record.has_any(|field| field.is_reading() || field == Field::MassLoss);
    if records.iter().any(is_measured) || study.has_recordings() {
        let is_known = |field: &Field| is_stated(*field, &conditions.stated) || is_logged(*field, runs);
        let lacking = method.expected().iter().filter(|fields| !fields.iter().any(is_known));
        conditions.not_stated = lacking.map(|fields| fields[0]).collect();
    }
    conditions
}

/// The entries of each listed quantity, in the order of [`LISTED`].
fn by_quantity<'a>(records: &[&'a Record]) -> impl Iterator<Item = Vec<&'a Entry>> {
    let mut quantities: BTreeMap<_, Vec<&Entry>> = BTreeMap::new();
    for entry in records.iter().flat_map(|record| record.entries()).filter(|entry| entry.slot.role != Role::Published) {
        let Some(order) = LISTED.iter().position(|&field| field == entry.slot.field) else { continue };
        let name = entry.own.as_ref().map(|own| own.name.as_str());

        let entries = quantities.entry((order, entry.slot.part, name, entry.unit())).or_default();
        if entries.last().is_none_or(|last| last.value != entry.value) {
            entries.push(entry);
        }
    }
    quantities.into_values()
}

/// The values of one quantity, against what is usual.
fn stated(entries: &[&Entry], method: TestMethod, findings: &mut Vec<Finding>) -> Option<StatedCondition> {
    let levels = grouped(entries.iter().filter_map(|entry| Level::of(entry)), Level::clone);
    let mut values: Vec<Level> = levels.into_iter().map(|(level, _)| level).collect();
    values.sort_by(|a, b| a.number().partial_cmp(&b.number()).unwrap_or(std::cmp::Ordering::Equal));
    if values.is_empty() {
        return None;
    }

    let first = entries[0];
    let mut condition = StatedCondition {
        quantity: Slot { role: Role::Given, ..first.slot },
        name: first.own.as_ref().map(|own| own.name.clone()),
        unit: first.unit().to_owned(),
        values,
        usual_min: None,
        usual_max: None,
        usual_values: Vec::new(),
        within: None,
    };
    let Some(usual) = method.usual(first.slot.field) else { return Some(condition) };
    match usual {
        Usual::UpTo(max) => condition.usual_max = Some(max),
        Usual::Between(min, max) => (condition.usual_min, condition.usual_max) = (Some(min), Some(max)),
        Usual::OneOf(values) => condition.usual_values = values.to_vec(),
    }

    let outside = entries.iter().find(|entry| entry.number().is_some_and(|value| !usual.holds(value)));
    condition.within = Some(outside.is_none());
    if let Some(entry) = outside {
        let name = condition.quantity.phrase();
        let standard = method.standard().unwrap_or_default();
        let usual = condition.usual()?;
        let note = finding!(Cause::OffStandard, name = name, value = entry.shown(), standard = standard, usual = usual);
        findings.push(note.at(&entry.origin));
    }
    Some(condition)
}

fn is_stated(field: Field, stated: &[StatedCondition]) -> bool {
    stated.iter().any(|condition| condition.quantity.field == field)
}

fn is_logged(field: Field, runs: &[RunResult]) -> bool {
    runs.iter().any(|run| match field {
        Field::Load => run.load_n.is_some(),
        Field::Distance => run.samples.and(run.distance_m).is_some(),
        Field::Time => run.samples.and(run.duration_s).is_some(),
        Field::Speed => run.samples.and(run.speed_m_per_s).is_some(),
        Field::Frequency => run.frequency_hz.is_some(),
        Field::Stroke => run.stroke_mm.is_some(),
        Field::Temperature => run.temperature_c.is_some(),
        Field::Humidity => run.humidity_percent.is_some(),
        _ => false,
    })
}
