//! Traces the results of one specimen, run or gear case to their formulas and to the cells that went into them.

use serde::Serialize;

use super::{Input, Results, SpecimenResult, VolumeMethod};
use crate::base::origin::Location;
use crate::base::variant::name_of;
use crate::model::study::{Field, IdKey};

const GIVEN: &str = "as given";

/// The fields that a sliding distance, the shape of a mark, and the length of a track may come from.
const DISTANCE: [Field; 10] = {
    use Field::*;
    [Distance, Speed, SlidingSpeed, Time, Cycles, Hours, Minutes, Seconds, Frequency, WheelDiameter]
};
const SHAPE: [Field; 9] = {
    use Field::*;
    [ScarDiameter, TrackWidth, BallDiameter, BallRadius, TrackRadius, TrackDiameter, Stroke, RingDiameter, BlockWidth]
};
const SECTION: [Field; 5] =
    [Field::TrackArea, Field::TrackRadius, Field::TrackDiameter, Field::Stroke, Field::BlockWidth];

/// One result, its formula, and the cells that went into it.
#[derive(Serialize)]
pub struct Traced<'a> {
    pub subject: String,
    pub quantity: &'a str,
    pub value: f64,
    pub formula: &'static str,
    pub inputs: Vec<&'a Input>,
}

/// A formula, and the fields that may go into it.
struct Derivation {
    formula: &'static str,
    fields: Vec<Field>,
}

impl Derivation {
    fn new(formula: &'static str, fields: &[Field]) -> Derivation {
        Derivation { formula, fields: fields.to_vec() }
    }

    /// One that builds on this.
    fn extended(&self, formula: &'static str, fields: &[Field]) -> Derivation {
        Derivation { formula, fields: [&self.fields, fields].concat() }
    }
}

/// The steps of one specimen, as they are gathered.
struct Steps<'a> {
    specimen: &'a SpecimenResult,
    results: &'a Results,
    traced: Vec<Traced<'a>>,
}

impl<'a> Steps<'a> {
    fn add(&mut self, quantity: &'a str, value: Option<f64>, derivation: &Derivation) {
        let Some(value) = value else { return };
        let positions = derivation.fields.iter().filter_map(|field| self.specimen.inputs.get(field)).flatten();
        let mut inputs: Vec<&Input> = positions.filter_map(|&position| self.results.inputs.get(position)).collect();
        // All of the lab's own responses share one field.
        if derivation.fields == [Field::Response] {
            inputs.retain(|input| input.quantity == quantity);
        }

        let subject = format!("{} ({})", self.specimen.id, name_of(self.specimen.body));
        self.traced.push(Traced { subject, quantity, value, formula: derivation.formula, inputs });
    }

    /// Adds the volumes, and gives how the chosen one was found.
    fn volumes(&mut self, loss: &Derivation) -> Derivation {
        let it = self.specimen;
        let shape_formula = self.results.test_method.mark(it.body).map_or(GIVEN, |mark| mark.formula);
        let volume = match it.volume_method {
            Some(VolumeMethod::Mass) => loss.extended("V = Δm / ρ", &[Field::Density]),
            Some(VolumeMethod::Scar | VolumeMethod::Track) => Derivation::new(shape_formula, &SHAPE),
            Some(VolumeMethod::Profile) => Derivation::new("V = mean section × 2πR, or × the stroke", &SECTION),
            Some(VolumeMethod::Given) | None => Derivation::new(GIVEN, &[Field::Volume]),
        };
        let uncertainty = match it.volume_method {
            Some(VolumeMethod::Profile) => {
                Derivation::new("the standard error of the mean section, times the track's length", &[Field::TrackArea])
            }
            _ => Derivation::new("u = d / (ρ√6)", &[Field::Resolution, Field::Density]),
        };

        self.add(
            "section_um2",
            it.section_um2,
            &Derivation::new("the mean of the sections given, or else of those traced", &[Field::TrackArea]),
        );
        self.add("volume_mm3", it.volume_mm3, &volume);
        if volume.fields != SHAPE {
            self.add("volume_from_geometry_mm3", it.volume_from_geometry_mm3, &Derivation::new(shape_formula, &SHAPE));
        }
        self.add("volume_uncertainty_mm3", it.volume_uncertainty_mm3, &uncertainty);
        volume
    }

    fn rates(&mut self, loss: &Derivation, volume: &Derivation) {
        let it = self.specimen;
        let rate = if it.volume_mm3.is_some() && it.setup.load_n.is_some() && it.setup.distance_m.is_some() {
            volume.extended("k = V / (F·s)", &[&[Field::Load], &DISTANCE[..]].concat())
        } else {
            Derivation::new(GIVEN, &[Field::SpecificWearRate])
        };
        let archard = if it.inputs.contains_key(&Field::Hardness) {
            rate.extended("K = V·H / (F·s), H in MPa, s in mm", &[Field::Hardness])
        } else {
            rate.extended(GIVEN, &[Field::ArchardK])
        };

        self.add("mass_wear_rate_mg_per_m", it.mass_wear_rate_mg_per_m, &loss.extended("Δm / s", &DISTANCE));
        self.add("specific_wear_rate_mm3_per_nm", it.specific_wear_rate_mm3_per_nm, &rate);
        self.add("archard_k", it.archard_k, &archard);
    }
}

fn of_specimen<'a>(it: &'a SpecimenResult, results: &'a Results) -> Vec<Traced<'a>> {
    use Field::*;
    let mut steps = Steps { specimen: it, results, traced: Vec::new() };
    let loss = if it.mass_before_g.is_some() && it.mass_after_g.is_some() {
        Derivation::new("Δm = 1000 (initial − final)", &[MassBefore, MassAfter])
    } else {
        Derivation::new(GIVEN, &[MassLoss])
    };
    steps.add("mass_loss_mg", it.mass_loss_mg, &loss);
    let volume = steps.volumes(&loss);
    steps.rates(&loss, &volume);

    // The friction of a log is traced with its run.
    if it.inputs.contains_key(&Friction) {
        steps.add("friction_steady", it.friction_steady, &Derivation::new(GIVEN, &[Friction]));
    }
    steps.add("scar_mm", it.scar_mm, &Derivation::new("the mean of its readings", &[ScarDiameter, TrackWidth]));
    steps.add(
        "wear_index_mg_per_1000_cycles",
        it.wear_index_mg_per_1000_cycles,
        &loss.extended("1000 Δm / cycles, or as given", &[Cycles, WearIndex]),
    );
    steps.add(
        "erosion_mm3_per_g",
        it.erosion_mm3_per_g,
        &volume.extended("V / mass of erodent, or as given", &[ErodentMass, ErodentRate, Time, Erosion]),
    );
    steps.add(
        "wear_depth_um",
        it.wear_depth_um,
        &Derivation::new("as given, or else the mean depth of its traces", &[WearDepth]),
    );
    steps.add("value", it.value, &Derivation::new(GIVEN, &[Value]));
    for (key, &value) in &it.responses {
        steps.add(key.as_str(), Some(value), &Derivation::new(GIVEN, &[Response]));
    }
    steps.traced
}

/// The key of a result, its value and its formula.
type Computed = (&'static str, Option<f64>, &'static str);

/// The results of a run, a trace or a gear case. The first lists all the values of its row and of the pairs above it.
fn of_row<'a>(
    subject: &str,
    key: &IdKey,
    source: Option<&str>,
    computed: &[Computed],
    results: &'a Results,
) -> Vec<Traced<'a>> {
    let is_own = |input: &Input| input.of.as_deref().is_some_and(|id| IdKey::new(id) == *key);
    let source = source.or_else(|| Some(&results.inputs.iter().find(|input| is_own(input))?.source));
    let is_pair = |input: &Input| input.of.is_none() && source.is_none_or(|source| source == input.source);
    let mut inputs: Vec<&Input> = results.inputs.iter().filter(|input| is_own(input) || is_pair(input)).collect();
    inputs.retain(|input| !input.quantity.starts_with("published"));

    let mut traced = Vec::new();
    for &(quantity, value, formula) in computed {
        if let Some(value) = value {
            traced.push(Traced {
                subject: subject.to_owned(),
                quantity,
                value,
                formula,
                inputs: std::mem::take(&mut inputs),
            });
        }
    }
    traced
}

/// Everything that goes by an id.
pub fn trace<'a>(key: &IdKey, results: &'a Results) -> Vec<Traced<'a>> {
    let is = |id: &str| IdKey::new(id) == *key;
    let mut traced = Vec::new();
    for specimen in results.specimens.iter().filter(|specimen| is(&specimen.id)) {
        traced.extend(of_specimen(specimen, results));
    }

    for run in results.runs.iter().filter(|run| is(&run.id) || run.specimen.as_deref().is_some_and(is)) {
        let subject = format!(
            "run {} ({}, from {})",
            run.id,
            run.source,
            run.location.as_ref().map_or("its start".to_owned(), Location::to_string)
        );
        let computed = [
            ("distance_m", run.distance_m, "the log's last reading, else s = 2πR · counts / slots, else ∫ v dt"),
            (
                "friction_mean",
                run.friction_mean,
                "mean of |µ|, or of |friction force / load|, over the sliding samples",
            ),
            ("friction_steady", run.friction_steady, "the same mean over the steady part of the run"),
        ];
        traced.extend(of_row(&subject, key, Some(&run.source), &computed, results));
    }

    for profile in results.profiles.iter().filter(|profile| profile.specimen.as_deref().is_some_and(is)) {
        let subject = format!("trace {} ({} points)", profile.name, profile.points);
        let computed = [
            ("groove_area_um2", profile.groove_area_um2, "below the line through the shoulders, between the edges"),
            ("pile_up_area_um2", profile.pile_up_area_um2, "above that line, beside the edges"),
        ];
        traced.extend(of_row(&subject, key, Some(&profile.source), &computed, results));
    }

    for wear in results.gear_wear.iter().filter(|wear| is(&wear.id)) {
        const ARCHARD: &str = "K (19100 P / Dₑ) sin α cos ψ (z m n / 2) / HB";
        const KRAGELSKY: &str = "C · A · 0.106 n · G / (e^t · HBᵢ^1.5 · HBⱼ)";
        let computed = [
            ("archard_1_um_per_h", wear.archard_1_um_per_h, ARCHARD),
            ("archard_2_um_per_h", wear.archard_2_um_per_h, ARCHARD),
            ("kragelsky_1_um_per_h", wear.kragelsky_1_um_per_h, KRAGELSKY),
            ("kragelsky_2_um_per_h", wear.kragelsky_2_um_per_h, KRAGELSKY),
        ];
        traced.extend(of_row(&wear.id, key, None, &computed, results));
    }

    for life in results.gear_life.iter().filter(|life| is(&life.id)) {
        let computed = [
            ("contact_stress_mpa", life.contact_stress_mpa, "σH = ZE √(Wt Ko Kv Ks KH ZR / (d₁ b ZI)), or as given"),
            ("safety_factor", life.safety_factor, "S = σHP ZW / (Yθ YZ σH)"),
            ("life_cycles", life.life_cycles, "N from ZN = SH / S on the stress-cycle curve"),
            ("life_hours", life.life_hours, "N / (60 n)"),
        ];
        traced.extend(of_row(&life.id, key, None, &computed, results));
    }
    traced
}
