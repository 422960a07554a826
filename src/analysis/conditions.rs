//! The test's conditions, against G99's usual ranges and against what a full report states.

use super::grouped;
use crate::finding::{Finding, finding};
use crate::results::{Level, Results, RunResult, StatedCondition};
use crate::study::{Entry, Field, Record, Role, Run, Slot, Study, Value};
use crate::units::significant;

/// The conditions that are listed, in order.
const LISTED: [Field; 31] = {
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

/// What a full report states. Any one field of a line will do, and the first names it.
const EXPECTED: [&[Field]; 13] = {
    use Field::*;
    [
        &[Material],
        &[Hardness],
        &[PinDiameter, BallDiameter, BallRadius],
        &[DiskDiameter],
        &[Roughness],
        &[Preparation],
        &[Lubricant],
        &[Load],
        &[Speed, SlidingSpeed],
        &[Distance],
        &[TrackRadius, TrackDiameter],
        &[Temperature, RoomTemperature],
        &[Humidity],
    ]
};

/// G99's usual range, in the field's unit.
fn usual(field: Field) -> Option<(Option<f64>, f64)> {
    match field {
        Field::PinDiameter | Field::BallDiameter | Field::DiskThickness => Some((Some(2.0), 10.0)),
        Field::DiskDiameter => Some((Some(30.0), 100.0)),
        Field::Speed => Some((Some(60.0), 600.0)),
        Field::Roughness => Some((None, 0.8)),
        Field::Resolution => Some((None, 0.0001)),
        _ => None,
    }
}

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
            let (value, origin) = (Value::Number(significant(value, 3)), run.origin.clone());
            record.push(Entry { slot: field.into(), value, step: 0.0, origin, own: None });
        }
    }
    record
}

pub fn state(study: &Study, results: &mut Results, findings: &mut Vec<Finding>) {
    // A log's preamble adds what the plan does not state.
    let mut of_logs = Vec::new();
    for (run, result) in study.runs.iter().zip(&results.runs).filter(|(run, _)| run.log.is_some()) {
        let mut record = run.plan.clone();
        record.fill_from(&run.record);
        if study.specimens.is_empty() {
            record.fill_from(&measured(run, result));
        }
        of_logs.push(record);
    }
    let records: Vec<&Record> = study.specimens.iter().map(|specimen| &specimen.record).chain(&of_logs).collect();
    let listed = records
        .iter()
        .flat_map(|record| record.entries())
        .filter(|entry| entry.slot.role != Role::Published && LISTED.contains(&entry.slot.field));
    let mut by_slot: std::collections::BTreeMap<_, Vec<&Entry>> = std::collections::BTreeMap::new();
    for entry in listed {
        let order = LISTED.iter().position(|&field| field == entry.slot.field);
        let name = entry.own.as_ref().map(|own| own.name.as_str());
        let entries = by_slot.entry((order, Slot { role: Role::Given, ..entry.slot }, name, entry.unit())).or_default();
        entries.extend(Some(entry).filter(|entry| entries.last().is_none_or(|last| last.value != entry.value)));
    }
    for ((_, quantity, name, unit), entries) in by_slot {
        let mut values: Vec<Level> = grouped(entries.iter().filter_map(|entry| Level::of(entry)), Level::clone)
            .into_iter()
            .map(|(level, _)| level)
            .collect();
        values.sort_by(|a, b| a.number().partial_cmp(&b.number()).unwrap_or(std::cmp::Ordering::Equal));
        let range = usual(quantity.field);
        let is_outside = |entry: &&&Entry| {
            range
                .zip(entry.number())
                .is_some_and(|((min, max), value)| value > max * (1.0 + 1e-9) || min.is_some_and(|min| value < min))
        };
        let outside = entries.iter().find(is_outside);
        if let Some((entry, (min, max))) = outside.zip(range) {
            let finding = finding!(
                OffStandard,
                "off_standard",
                name = quantity.phrase(),
                value = entry.shown(),
                min = min.unwrap_or(0.0),
                max = max,
                unit = unit
            );
            findings.push(finding.at(&entry.origin));
        }
        let (usual_min, usual_max) = (range.and_then(|(min, _)| min), range.map(|(_, max)| max));
        let within = range.map(|_| outside.is_none());
        results.conditions.extend((!values.is_empty()).then(|| StatedCondition {
            quantity,
            name: name.map(str::to_owned),
            unit: unit.to_owned(),
            values,
            usual_min,
            usual_max,
            within,
        }));
    }
    let logged = |field: Field| {
        results.runs.iter().any(|run| match field {
            Field::Load => run.load_n.is_some(),
            Field::Distance => run.samples.and(run.distance_m).is_some(),
            Field::Speed => run.samples.and(run.speed_m_per_s).is_some(),
            Field::Temperature => run.temperature_c.is_some(),
            // A reciprocating test has no radius to state.
            Field::TrackRadius => run.stroke_mm.is_some(),
            Field::Humidity => run.humidity_percent.is_some(),
            _ => false,
        })
    };
    let stated =
        |field: &Field| logged(*field) || results.conditions.iter().any(|condition| condition.quantity.field == *field);
    if records.iter().any(|record| record.has_any(|field| field.is_reading() || field == Field::MassLoss))
        || results.runs.iter().any(|run| run.samples.is_some())
    {
        results.not_stated =
            EXPECTED.iter().filter(|fields| !fields.iter().any(stated)).map(|fields| fields[0]).collect();
    }
}
