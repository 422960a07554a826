//! `wearlab show`

use serde::Serialize;

use super::{Context, Exit, describe, print};
use crate::error::{Result, refused};
use crate::results::{Input, Results, SpecimenResult, VolumeMethod};
use crate::study::{Field, IdKey};
use crate::variant::name_of;

/// Show a stored result, or trace one specimen's results to their cells and formulas
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wearlab show ptfe-on-steel\n  wearlab show ptfe-on-steel --revision 1 --json\n  wearlab show ptfe-on-steel --specimen PR-10"
)]
pub struct Args {
    study: String,
    /// [default: the latest]
    #[arg(long, value_name = "N")]
    revision: Option<u32>,
    /// The id of a specimen, a run or a gear case
    #[arg(long, value_name = "ID")]
    specimen: Option<String>,
}

/// One result, its formula, and the cells that went into it.
#[derive(Serialize)]
struct Traced<'a> {
    subject: String,
    quantity: &'a str,
    value: f64,
    formula: &'static str,
    inputs: Vec<&'a Input>,
}

fn of_specimen<'a>(specimen: &'a SpecimenResult, results: &'a Results) -> Vec<Traced<'a>> {
    use Field::*;
    const GIVEN: &str = "as given";
    const DISTANCE: [Field; 10] =
        [Distance, Speed, SlidingSpeed, Time, Cycles, Hours, Minutes, Seconds, Frequency, WheelDiameter];
    let weighed = specimen.mass_before_g.and(specimen.mass_after_g).is_some();
    let (loss_formula, loss): (_, &[Field]) =
        if weighed { ("Δm = 1000 (initial − final)", &[MassBefore, MassAfter]) } else { (GIVEN, &[MassLoss]) };
    let shape = [
        ScarDiameter,
        TrackWidth,
        BallDiameter,
        BallRadius,
        TrackRadius,
        TrackDiameter,
        Stroke,
        RingDiameter,
        BlockWidth,
    ];
    let shape_formula = results.test_method.mark(specimen.body).map_or(GIVEN, |mark| mark.formula);
    let section = [TrackArea, TrackRadius, TrackDiameter, Stroke, BlockWidth];
    let (uncertainty_formula, uncertainty) = match specimen.volume_method {
        Some(VolumeMethod::Profile) => {
            ("the standard error of the mean section, times the track's length", vec![TrackArea])
        }
        _ => ("u = d / (ρ√6)", vec![Resolution, Density]),
    };
    let (volume_formula, volume) = match specimen.volume_method {
        Some(VolumeMethod::Mass) => ("V = Δm / ρ", [loss, &[Density]].concat()),
        Some(VolumeMethod::Scar | VolumeMethod::Track) => (shape_formula, shape.to_vec()),
        Some(VolumeMethod::Profile) => ("V = mean section × 2πR, or × the stroke", section.to_vec()),
        Some(VolumeMethod::Given) | None => (GIVEN, vec![Volume]),
    };
    let computed = specimen.volume_mm3.and(specimen.setup.load_n).and(specimen.setup.distance_m).is_some();
    let (rate_formula, rate) = if computed {
        ("k = V / (F·s)", [&volume[..], &[Load], &DISTANCE].concat())
    } else {
        (GIVEN, vec![SpecificWearRate])
    };
    let has_hardness = specimen.inputs.contains_key(&Hardness);
    let steps = [
        ("mass_loss_mg", specimen.mass_loss_mg, loss_formula, loss.to_vec()),
        (
            "section_um2",
            specimen.section_um2,
            "the mean of the sections given, or else of those traced",
            vec![TrackArea],
        ),
        ("volume_mm3", specimen.volume_mm3, volume_formula, volume.clone()),
        (
            "volume_from_geometry_mm3",
            specimen.volume_from_geometry_mm3.filter(|_| volume != shape),
            shape_formula,
            shape.to_vec(),
        ),
        ("volume_uncertainty_mm3", specimen.volume_uncertainty_mm3, uncertainty_formula, uncertainty),
        ("mass_wear_rate_mg_per_m", specimen.mass_wear_rate_mg_per_m, "Δm / s", [loss, &DISTANCE].concat()),
        ("specific_wear_rate_mm3_per_nm", specimen.specific_wear_rate_mm3_per_nm, rate_formula, rate.clone()),
        (
            "archard_k",
            specimen.archard_k,
            if has_hardness { "K = V·H / (F·s), H in MPa, s in mm" } else { GIVEN },
            [&rate[..], &[if has_hardness { Hardness } else { ArchardK }]].concat(),
        ),
        (
            "friction_steady",
            specimen.friction_steady.filter(|_| specimen.inputs.contains_key(&Friction)),
            GIVEN,
            vec![Friction],
        ),
        ("scar_mm", specimen.scar_mm, "the mean of its readings", vec![ScarDiameter, TrackWidth]),
        (
            "wear_index_mg_per_1000_cycles",
            specimen.wear_index_mg_per_1000_cycles,
            "1000 Δm / cycles, or as given",
            [loss, &[Cycles, WearIndex]].concat(),
        ),
        (
            "erosion_mm3_per_g",
            specimen.erosion_mm3_per_g,
            "V / mass of erodent, or as given",
            [&volume[..], &[ErodentMass, ErodentRate, Time, Erosion]].concat(),
        ),
        ("wear_depth_um", specimen.wear_depth_um, "as given, or else the mean depth of its traces", vec![WearDepth]),
        ("value", specimen.value, GIVEN, vec![Value]),
    ];
    let step = |(quantity, value, formula, fields): (_, Option<f64>, _, Vec<Field>)| {
        let inputs = fields
            .iter()
            .filter_map(|field| specimen.inputs.get(field))
            .flatten()
            .filter_map(|&position| results.inputs.get(position))
            .collect();
        Some(Traced {
            subject: format!("{} ({})", specimen.id, name_of(specimen.body)),
            quantity,
            value: value?,
            formula,
            inputs,
        })
    };
    let mut traced: Vec<Traced<'a>> = steps.into_iter().filter_map(step).collect();

    for (key, &value) in &specimen.responses {
        if let Some(mut own) = step((key.as_str(), Some(value), GIVEN, vec![Response])) {
            own.inputs.retain(|input| input.quantity == key.as_str());
            traced.push(own);
        }
    }
    traced
}

/// The results of runs and gear cases, each with all the values of its row and of the pairs above it.
fn of_rows<'a>(key: &IdKey, results: &'a Results) -> Vec<Traced<'a>> {
    let is = |id: &str| IdKey::new(id) == *key;
    let mut steps = Vec::new();
    let mut add = |subject: String, source: Option<&str>, values: &[(&'static str, Option<f64>, &'static str)]| {
        let source = source.or_else(|| {
            results.inputs.iter().find(|input| input.of.as_deref().is_some_and(is)).map(|input| input.source.as_str())
        });
        let holds = |input: &&Input| {
            input.of.as_deref().map_or(source.is_none_or(|source| source == input.source), is)
                && !input.quantity.starts_with("published")
        };
        let mut inputs: Vec<&Input> = results.inputs.iter().filter(holds).collect();
        for (quantity, value, formula) in values {
            steps.extend(value.map(|value| Traced {
                subject: subject.clone(),
                quantity,
                value,
                formula,
                inputs: std::mem::take(&mut inputs),
            }));
        }
    };
    for run in results.runs.iter().filter(|run| is(&run.id) || run.specimen.as_deref().is_some_and(is)) {
        let values = [
            ("distance_m", run.distance_m, "the log's last reading, else s = 2πR · counts / slots, else ∫ v dt"),
            (
                "friction_mean",
                run.friction_mean,
                "mean of |µ|, or of |friction force / load|, over the sliding samples",
            ),
            ("friction_steady", run.friction_steady, "the same mean over the steady part of the run"),
        ];
        add(
            format!("run {} ({}, from {})", run.id, run.source, run.location.as_deref().unwrap_or("its start")),
            Some(&run.source),
            &values,
        );
    }
    for profile in results.profiles.iter().filter(|profile| profile.specimen.as_deref().is_some_and(is)) {
        let values = [
            ("groove_area_um2", profile.groove_area_um2, "below the line through the shoulders, between the edges"),
            ("pile_up_area_um2", profile.pile_up_area_um2, "above that line, beside the edges"),
        ];
        add(format!("trace {} ({} points)", profile.name, profile.points), Some(&profile.source), &values);
    }
    for wear in results.gear_wear.iter().filter(|wear| is(&wear.id)) {
        const ARCHARD: &str = "K (19100 P / Dₑ) sin α cos ψ (z m n / 2) / HB";
        const KRAGELSKY: &str = "C · A · 0.106 n · G / (e^t · HBᵢ^1.5 · HBⱼ)";
        let values = [
            ("archard_1_um_per_h", wear.archard_1_um_per_h, ARCHARD),
            ("archard_2_um_per_h", wear.archard_2_um_per_h, ARCHARD),
            ("kragelsky_1_um_per_h", wear.kragelsky_1_um_per_h, KRAGELSKY),
            ("kragelsky_2_um_per_h", wear.kragelsky_2_um_per_h, KRAGELSKY),
        ];
        add(wear.id.clone(), None, &values);
    }
    for life in results.gear_life.iter().filter(|life| is(&life.id)) {
        let values = [
            ("contact_stress_mpa", life.contact_stress_mpa, "σH = ZE √(Wt Ko Kv Ks KH ZR / (d₁ b ZI)), or as given"),
            ("safety_factor", life.safety_factor, "S = σHP ZW / (Yθ YZ σH)"),
            ("life_cycles", life.life_cycles, "N from ZN = SH / S on the stress-cycle curve"),
            ("life_hours", life.life_hours, "N / (60 n)"),
        ];
        add(life.id.clone(), None, &values);
    }
    steps
}

fn trace(id: &str, results: &Results, json: bool) -> Result<()> {
    let key = IdKey::new(id);
    let specimens: Vec<&SpecimenResult> =
        results.specimens.iter().filter(|specimen| IdKey::new(&specimen.id) == key).collect();
    let steps: Vec<Traced<'_>> =
        specimens.iter().flat_map(|specimen| of_specimen(specimen, results)).chain(of_rows(&key, results)).collect();
    if steps.is_empty() && specimens.is_empty() {
        return Err(refused!(
            "`{}` has no specimen, run or gear case `{id}`; `wearlab show` lists them",
            results.study
        ));
    }
    let findings: Vec<_> = results
        .findings
        .iter()
        .filter(|finding| finding.specimen.as_deref().is_some_and(|own| IdKey::new(own) == key))
        .collect();
    if json {
        return print::json(
            &serde_json::json!({ "study": results.study, "revision": results.revision, "specimens": specimens, "trace": steps, "findings": findings }),
        );
    }
    let mut lines = vec![format!("{}, revision {}", results.study, results.revision.unwrap_or(0))];
    for (index, step) in steps.iter().enumerate() {
        if index == 0 || steps[index - 1].subject != step.subject {
            lines.extend([String::new(), step.subject.clone()]);
        }
        lines.push(format!("  {} = {}    {}", step.quantity, print::cell(&step.value.into()), step.formula));
        let row = |input: &&Input| {
            let value = input.value.as_ref().map_or("unusable".to_owned(), ToString::to_string);
            vec![
                input.quantity.clone(),
                format!("{value} {}", input.unit),
                input.source.clone(),
                input.location.clone().unwrap_or_default(),
            ]
        };
        lines.extend(print::table(&step.inputs.iter().map(row).collect::<Vec<_>>(), 6));
    }
    print::lines(lines.into_iter().chain(findings.iter().flat_map(|finding| [String::new(), finding.to_string()])))
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let revision = store.find(&args.study, args.revision)?;
    match &args.specimen {
        Some(id) => trace(id, &store.results(&revision)?, context.json)?,
        None if context.json => print::document(&store.document(&revision)?)?,
        None => describe::print(&store.document(&revision)?, false)?,
    }
    Ok(Exit::Done)
}
