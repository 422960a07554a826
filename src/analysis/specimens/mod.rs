//! The wear of each body of each specimen.

use std::collections::BTreeMap;

use super::g99::{self, Elastic};
use super::inputs::Ledger;
use super::{finite, grouped, reference, setup};
use crate::finding::{Finding, Origin, finding};
use crate::results::{Body, Condition, RunResult, Setup, SpecimenResult, VolumeMethod};
use crate::study::{Entry, Field, Part, Record, Role, Slot, Specimen, Study, Value};
use crate::text::folded;
use crate::units::{
    CubicMillimetres, Dimension, GRAVITY, Grams, GramsPerCm3, Megapascals, Metres, Milligrams, Millimetres, Newtons,
    significant,
};

/// Mass and geometry may differ by this share of the larger before it is reported.
const AGREEMENT: f64 = 0.25;

/// A result, and the values that it came from.
pub struct WornBody {
    pub result: SpecimenResult,
    /// An index into [`Study::specimens`].
    pub specimen: usize,
    /// The specimen's values as they hold for this body, without their parts.
    pub record: Record,
    /// The results that were taken from the sheet, so are no claims.
    pub taken: Vec<Field>,
}

impl WornBody {
    /// The cell that best stands for its measurement.
    pub fn origin(&self) -> Option<&Origin> {
        use Field::*;
        let fields = [
            MassBefore,
            MassAfter,
            MassLoss,
            ScarDiameter,
            TrackWidth,
            Volume,
            SpecificWearRate,
            WearDepth,
            Value,
            Friction,
            Response,
        ];
        fields
            .into_iter()
            .find_map(|field| self.record.get(field))
            .or(self.record.entries().next())
            .map(|entry| &entry.origin)
    }
}

fn is_wear(field: Field) -> bool {
    field.is_reading() || field.is_result() && !matches!(field, Field::Friction | Field::Value | Field::Response)
}

/// The body that a measurement is of.
fn body_of(slot: Slot) -> Body {
    match (slot.part, slot.field) {
        (Some(Part::Disk), _) | (None, Field::TrackWidth) => Body::Disk,
        _ => Body::Pin,
    }
}

/// The bodies that were measured. A sheet's bare "Volume" beside a track width is no sign of a pin.
fn bodies(record: &Record) -> Vec<Body> {
    let of = |test: fn(&Entry) -> bool| {
        [Body::Pin, Body::Disk]
            .into_iter()
            .filter(|&body| record.entries().any(|entry| test(entry) && body_of(entry.slot) == body))
            .collect::<Vec<_>>()
    };
    let measured = of(|entry| {
        entry.slot.field.is_reading()
            || is_wear(entry.slot.field) && entry.slot.part.is_some()
            || entry.slot.field == Field::MassLoss
    });
    if measured.is_empty() { vec![Body::Pin] } else { measured }
}

/// The values that hold for one body: its own, then those without a part.
fn view(record: &Record, body: Body, alone: bool) -> Record {
    let part = if body == Body::Pin { Part::Pin } else { Part::Disk };
    let named = setup::setup(record, body);
    let other_material = body == Body::Disk
        && record.has(Field::Material.of(Part::Disk))
        && named.counterface != named.material
        && !alone;
    let holds = |entry: &Entry| match entry.slot.field {
        field if is_wear(field) => alone || body_of(entry.slot) == body,
        Field::Density | Field::Hardness => !other_material,
        _ => true,
    };
    let mut own = Record::default();
    for entry in record.entries().filter(|entry| entry.slot.part == Some(part)) {
        own.push(Entry { slot: Slot { part: None, ..entry.slot }, ..entry.clone() });
    }
    own.fill_from(&record.filtered(|entry| entry.slot.part.is_none() && holds(entry)));
    own
}

pub fn analyse(study: &Study, runs: &[RunResult], ledger: &Ledger, findings: &mut Vec<Finding>) -> Vec<WornBody> {
    let mut runs_of = vec![Vec::new(); study.specimens.len()];
    for (run, result) in study.runs.iter().zip(runs) {
        run.specimen.into_iter().for_each(|index| runs_of[index].push(result));
    }
    let mut worn = Vec::new();
    for (index, specimen) in study.specimens.iter().enumerate() {
        let bodies = bodies(&specimen.record);
        let first = worn.len();
        for &body in &bodies {
            let result = SpecimenResult {
                id: specimen.id.clone(),
                body,
                setup: setup_with_logs(specimen, body, &runs_of[index]),
                excluded: specimen.exclusion.clone(),
                ..SpecimenResult::default()
            };
            let mut body = WornBody {
                result,
                specimen: index,
                record: view(&specimen.record, body, bodies.len() == 1),
                taken: Vec::new(),
            };
            measure(&mut body, specimen, findings);
            rates(&mut body, findings);
            body.result.wear_depth_um = take(&mut body, Field::WearDepth);

            // Friction, `value` and the lab's own results belong to the test, and are kept with its first body.
            if worn.len() == first {
                let logged: Vec<f64> = runs_of[index]
                    .iter()
                    .filter(|run| run.excluded == specimen.exclusion)
                    .filter_map(|run| run.friction_steady)
                    .collect();
                body.result.friction_steady = finite(logged.iter().sum::<f64>() / logged.len() as f64)
                    .or_else(|| take(&mut body, Field::Friction));
                body.result.value = take(&mut body, Field::Value);
                body.result.responses = setup::own_values(&body.record, Field::Response, Entry::number);
            }
            body.result.hertz_pressure_mpa = hertz_pressure(&specimen.record, body.result.setup.load_n);
            body.result.inputs = trace(&body.record, ledger);
            worn.push(body);
        }
        note_two_bodies(&worn[first..], findings);
    }
    report_missing(&worn, findings);
    note_shared_density(&worn, findings);
    worn
}

fn setup_with_logs(specimen: &Specimen, body: Body, runs: &[&RunResult]) -> Setup {
    let mut setup = setup::setup(&specimen.record, body);
    let Some(run) = runs.iter().find(|run| run.samples.is_some()).or(runs.first()).map(|run| &run.plan) else {
        return setup;
    };
    let record = &specimen.record;
    let stand_ins = [
        (Condition::Load, &mut setup.load_n, run.load_n),
        (Condition::Distance, &mut setup.distance_m, run.distance_m),
        (Condition::Speed, &mut setup.speed_rpm, run.speed_rpm),
        (Condition::Speed, &mut setup.speed_m_per_s, run.speed_m_per_s),
        (Condition::Frequency, &mut setup.frequency_hz, run.frequency_hz),
        (Condition::Stroke, &mut setup.stroke_mm, run.stroke_mm),
    ];
    for (condition, own, logged) in stand_ins {
        if own.is_none() && logged.is_some() && !record.has(record.condition(condition.field())) {
            *own = logged;
            setup.logged.extend(run.logged.contains(&condition).then_some(condition));
        }
    }
    setup
}

/// Takes a result from the sheet, for want of the inputs that would determine it.
fn take(body: &mut WornBody, field: Field) -> Option<f64> {
    let value = body.record.number(field)?;
    body.taken.push(field);
    Some(value)
}

fn end_radius(record: &Record) -> Option<Millimetres> {
    record.number(Field::BallRadius).or_else(|| Some(record.number(Field::BallDiameter)? / 2.0)).map(Millimetres)
}

fn measure(body: &mut WornBody, specimen: &Specimen, findings: &mut Vec<Finding>) {
    let record = &body.record;
    let (before, after) = (record.number(Field::MassBefore), record.number(Field::MassAfter));
    let weighed = before.zip(after).map(|(before, after)| g99::mass_loss(Grams(before), Grams(after)).0);
    let resolution = record.number(Field::Resolution).map(|grams| significant(grams * 1000.0, 12));
    let printed = record.all(Field::MassBefore).chain(record.all(Field::MassAfter)).map(|entry| entry.step * 1000.0);
    let step = printed
        .chain(record.all(Field::MassLoss).map(|entry| entry.step).filter(|_| weighed.is_none()))
        .filter(|&step| step > 0.0)
        .reduce(f64::min);
    let density = record.number(Field::Density).map(GramsPerCm3);
    let geometry = geometry(body, findings);
    let loss = weighed.or_else(|| take(body, Field::MassLoss));
    let from_mass =
        |loss: Option<f64>| loss.zip(density).map(|(loss, density)| g99::volume_from_mass(Milligrams(loss), density).0);
    let by_shape = if body.result.body == Body::Pin { VolumeMethod::Scar } else { VolumeMethod::Track };
    let volume = (from_mass(loss).map(|volume| (volume, VolumeMethod::Mass)))
        .or(geometry.map(|volume| (volume, by_shape)))
        .or_else(|| Some((take(body, Field::Volume)?, VolumeMethod::Given)));
    let origin = body.origin().cloned();
    let result = &mut body.result;
    (result.mass_before_g, result.mass_after_g, result.mass_loss_mg) = (before, after, loss);
    (result.volume_mm3, result.volume_method) = volume.unzip();
    result.mass_step_mg = resolution.or(step.map(|step| significant(step, 12))).filter(|_| loss.is_some());
    result.volume_from_geometry_mm3 = geometry;
    result.volume_uncertainty_mm3 =
        from_mass(resolution.filter(|_| loss.is_some()).map(|step| g99::mass_uncertainty(Milligrams(step)).0));
    let curves =
        specimen.wear_curves.iter().filter(|curve| (curve.part == Some(Part::Disk)) == (result.body == Body::Disk));
    result.wear_curve = curves.flat_map(|curve| curve.points.clone()).collect();
    let mut report = |finding: Finding| findings.push(finding.at(origin.as_ref()).about(specimen.id.as_str()));
    if let Some((loss, resolution)) =
        loss.zip(resolution).filter(|(loss, resolution)| *loss > 0.0 && *loss < 10.0 * resolution)
    {
        report(finding!(OffStandard, "small_loss", loss = loss, resolution = resolution));
    }
    if let Some((mass, shape)) = from_mass(loss).zip(geometry) {
        let explained = AGREEMENT * mass.max(shape) + 2.0 * result.volume_uncertainty_mm3.unwrap_or(0.0);
        if (mass - shape).abs() > explained {
            report(finding!(
                MethodsDisagree,
                "mass_against_geometry",
                mass = significant(mass, 3),
                geometry = significant(shape, 3)
            ));
        }
    }
}

/// The volume from a scar or a track.
fn geometry(body: &mut WornBody, findings: &mut Vec<Finding>) -> Option<f64> {
    let record = &body.record;
    let field = [Field::ScarDiameter, Field::TrackWidth].into_iter().find(|&field| record.has(field))?;
    let size = Millimetres(record.number(field)?);
    body.result.scar_mm = Some(size.0);
    let radius = end_radius(record)?;
    let volume = |size: Millimetres| match body.result.body {
        Body::Pin => Some(g99::pin_volume(size, radius)),
        Body::Disk => Some(g99::disk_volume(size, radius, Millimetres(record.track_radius()?))),
    };
    if let Some(entry) =
        record.all(field).find(|entry| entry.number().is_some_and(|size| volume(Millimetres(size)) == Some(None)))
    {
        let finding = finding!(
            BadValue,
            "impossible_geometry",
            name = field.phrase(),
            value = entry.shown(),
            diameter = 2.0 * radius.0
        );
        findings.push(finding.at(&entry.origin).about(body.result.id.as_str()));
        return None;
    }
    volume(size)?.map(|volume| volume.0)
}

fn hardness(record: &Record, findings: &mut Vec<Finding>) -> Option<Megapascals> {
    let entry = record.get(Field::Hardness)?;
    let mut note = |finding: Finding| findings.push(finding.at(&entry.origin));
    let kgf_per_mm2 = match entry.value {
        Value::Number(value) => return Some(Megapascals(value)),
        Value::Scaled(value, Dimension::Brinell | Dimension::Vickers) => Some(value),
        Value::Scaled(value, Dimension::Plain) => {
            note(finding!(AssumedUnit, "assumed_scale", scale = "HV"));
            Some(value)
        }
        Value::Scaled(value, scale) => {
            let vickers = reference::vickers(value, scale);
            note(match vickers {
                Some(vickers) => finding!(
                    AssumedValue,
                    "hardness_converted",
                    value = entry.shown(),
                    converted = vickers.round(),
                    scale = "HV"
                ),
                None => finding!(Skipped, "hardness_not_converted", value = entry.shown()),
            });
            vickers
        }
        _ => None,
    };
    kgf_per_mm2.map(|value| Megapascals(value * GRAVITY))
}

fn rates(body: &mut WornBody, findings: &mut Vec<Finding>) {
    let SpecimenResult { mass_loss_mg: loss, volume_mm3: volume, .. } = body.result;
    let (load, distance) = (body.result.setup.load_n, body.result.setup.distance_m.filter(|&distance| distance > 0.0));
    let computed = || finite(g99::specific_wear_rate(CubicMillimetres(volume?), Newtons(load?), Metres(distance?)));
    let per_metre =
        volume.zip(distance).map(|(volume, distance)| volume / distance).or_else(|| take(body, Field::VolumeWearRate));
    let rate = computed().or_else(|| Some(per_metre? / load?)).or_else(|| take(body, Field::SpecificWearRate));
    body.result.volume_wear_rate_mm3_per_m = per_metre;
    let coefficient = rate.and_then(|rate| Some(g99::archard_coefficient(rate, hardness(&body.record, findings)?)));
    body.result.specific_wear_rate_mm3_per_nm = rate;
    body.result.archard_k = coefficient.or_else(|| take(body, Field::ArchardK));
    body.result.mass_wear_rate_mg_per_m =
        loss.zip(distance).map(|(loss, distance)| loss / distance).or_else(|| take(body, Field::MassWearRate));
    body.result.mass_distance_mg_km =
        loss.zip(distance).map(|(loss, distance)| loss * distance / 1000.0).or_else(|| take(body, Field::MassDistance));
}

/// The initial Hertz pressure under a ball, where the moduli and Poisson's ratios of both bodies are known.
fn hertz_pressure(record: &Record, load: Option<f64>) -> Option<f64> {
    let elastic = |part: Part| {
        let number = |field| record.number(record.slot_for(field, part));
        Some(Elastic { modulus: Megapascals(number(Field::Modulus)? * 1000.0), poisson: number(Field::Poisson)? })
    };
    // One modulus for two different materials is the modulus of one of them.
    let named = setup::setup(record, Body::Pin);
    let distinct = named.counterface.is_some() && named.counterface != named.material;
    if distinct && record.slot_for(Field::Modulus, Part::Pin) == record.slot_for(Field::Modulus, Part::Disk) {
        return None;
    }
    finite(g99::hertz_pressure(Newtons(load?), end_radius(record)?, [elastic(Part::Pin)?, elastic(Part::Disk)?]).0)
}

fn trace(record: &Record, ledger: &Ledger) -> BTreeMap<Field, Vec<usize>> {
    use Field::*;
    let mut inputs: BTreeMap<Field, Vec<usize>> = BTreeMap::new();
    let counts = |entry: &&Entry| {
        let field = entry.slot.field;
        let is_input = matches!(
            field,
            Load | Distance | Density | Hardness | Resolution | BallDiameter | BallRadius | TrackRadius | TrackDiameter
        );
        let gives_distance = !record.has(Distance)
            && matches!(field, Speed | SlidingSpeed | Time | Cycles | Hours | Minutes | Seconds | Stroke | Frequency);
        entry.slot.role != Role::Published && (is_input || gives_distance || field.is_reading() || field.is_result())
    };
    for entry in record.entries().filter(counts) {
        inputs.entry(entry.slot.field).or_default().extend(ledger.position(entry));
    }
    inputs
}

fn note_two_bodies(bodies: &[WornBody], findings: &mut Vec<Finding>) {
    let [pin, disk] = bodies else { return };
    let wore = |body: &WornBody| body.result.volume_mm3.or(body.result.mass_loss_mg).is_some_and(|wear| wear > 0.0);
    if wore(pin) && wore(disk) && bodies.iter().any(|body| body.result.volume_from_geometry_mm3.is_some()) {
        findings.push(finding!(OffStandard, "both_wore").at(pin.origin()).about(pin.result.id.as_str()));
    }
    let density = |body: &WornBody| {
        body.record.get(Field::Density).filter(|_| body.result.volume_method == Some(VolumeMethod::Mass)).cloned()
    };
    if let Some((entry, _)) =
        density(pin).zip(density(disk)).filter(|(pin, disk)| pin.origin == disk.origin && pin.value == disk.value)
    {
        findings.push(finding!(AssumedValue, "one_density", value = entry.shown()).at(&entry.origin));
    }
}

/// One density above the table may have been meant for only one of its materials.
fn note_shared_density(worn: &[WornBody], findings: &mut Vec<Finding>) {
    let by_mass = worn.iter().filter(|body| body.result.volume_method == Some(VolumeMethod::Mass));
    let used =
        by_mass.filter_map(|body| Some((body.record.get(Field::Density)?, body.result.setup.material.as_deref()?)));
    for (_, users) in grouped(used, |(entry, _)| (&entry.origin, &entry.value)) {
        let names: Vec<&str> = grouped(&users, |(_, name)| folded(name)).iter().map(|(_, alike)| alike[0].1).collect();
        if names.len() > 1 {
            let entry = users[0].0;
            findings.push(
                finding!(AssumedValue, "shared_density", value = entry.shown(), materials = names).at(&entry.origin),
            );
        }
    }
}

/// One finding for each missing input, naming the specimens that lack it.
fn report_missing(worn: &[WornBody], findings: &mut Vec<Finding>) {
    use Field::*;
    let is_measured = |body: &WornBody| {
        body.record.has_any(|field| field.is_reading() || field.is_result()) || body.result.friction_steady.is_some()
    };
    let any_measured = worn.iter().any(is_measured);
    let lacks = |body: &WornBody| {
        let (record, result) = (&body.record, &body.result);
        let has = |field: Field| record.has(record.condition(field));
        let (marked, wore) =
            (has(ScarDiameter) || has(TrackWidth), result.volume_mm3.or(result.mass_loss_mg).is_some());
        let needs = [
            (has(MassAfter) && !has(MassBefore) && !has(MassLoss), "no_mass", MassBefore),
            (has(MassBefore) && !has(MassAfter) && !has(MassLoss), "no_mass", MassAfter),
            (has(Mass) && !has(MassBefore) && !has(MassAfter) && !wore, "no_stage", Mass),
            (result.mass_loss_mg.is_some() && result.volume_mm3.is_none() && !has(Density), "no_density", Density),
            (marked && !has(BallDiameter) && !has(BallRadius), "no_geometry", BallDiameter),
            (
                marked && result.body == crate::results::Body::Disk && !has(TrackRadius) && !has(TrackDiameter),
                "no_geometry",
                TrackRadius,
            ),
            (wore && result.setup.load_n.is_none() && !has(Load), "no_rate", Load),
            (wore && result.setup.distance_m.map_or(!has(Distance), |distance| distance == 0.0), "no_rate", Distance),
            (any_measured && !is_measured(body) && !has(LogFile), "not_measured", Specimen),
        ];
        needs.into_iter().filter(|(lacking, ..)| *lacking).map(|(_, key, field)| (key, field)).collect::<Vec<_>>()
    };
    let all = worn
        .iter()
        .filter(|body| body.result.excluded.is_none())
        .flat_map(|body| lacks(body).into_iter().map(move |lack| (lack, body)));
    for ((key, field), bodies) in grouped(all, |(lack, _)| *lack) {
        let ids: Vec<&str> = bodies.iter().map(|(_, body)| body.result.id.as_str()).collect();
        let whom = if ids.len() == worn.len() && ids.len() > 1 {
            crate::wording::phrase!("word.any_specimen").into()
        } else {
            crate::wording::Arg::from(ids.clone())
        };
        let finding = finding!(MissingInput, key, name = field.phrase(), ids = whom).at(bodies[0].1.origin());
        findings.push(finding.about(Some(ids[0]).filter(|_| ids.len() == 1)));
    }
}
