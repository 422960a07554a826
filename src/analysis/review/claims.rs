//! Recomputes published values and a sheet's own results.

use std::collections::HashMap;

use super::checked::{Checked, Truth};
use super::printed::{is_named_by, printed_levels, stands_for};
use super::{own_statistics, published_anova, signal_noise};
use crate::analysis::specimens::WornBody;
use crate::analysis::statistics::Sample;
use crate::finding::{Finding, finding};
use crate::grouping::{Exactly, grouped};
use crate::maths::{Summary, finite};
use crate::results::{
    At, Body, Claim, GearLife, GearWear, Level, Method, Response, Results, Slip, SpecimenResult, TTest,
};
use crate::study::{Entry, Field, Part, Record, Role, Study};
use crate::text::folded;
use crate::units::significant;
use crate::variant::name_of;
use crate::vocabulary::{Marker, VOCABULARY};
use crate::wording::Phrase;

pub fn claims(
    study: &Study,
    bodies: &[WornBody],
    samples: &[Sample],
    results: &Results,
    findings: &mut Vec<Finding>,
) -> Vec<Claim> {
    let mut checked = Checked::default();
    for body in bodies {
        for entry in body.record.entries() {
            let Some(truth) = of_specimens(entry.slot.field, &[&body.result]) else { continue };
            let is_input = entry.slot.role != Role::Published && body.taken.contains(&entry.slot.field);
            // A "friction coefficient" that equals Archard's K is that K under the wrong name.
            let is_k = entry.slot.field == Field::Friction
                && body
                    .result
                    .archard_k
                    .zip(entry.number())
                    .is_some_and(|(k, value)| k < 0.005 && (value / k - 1.0).abs() < 0.01);
            if is_input && is_k {
                checked.add(entry, &body.result.id, None, Truth { value: None, ..truth });
            } else if !is_input && (truth.value.is_some() || entry.slot.role == Role::Published) {
                checked.add(entry, &body.result.id, None, truth);
            }
        }
    }
    for row in study.published.iter().filter(|row| !row.has(Field::Term)) {
        check_row(row, bodies, results, &mut checked);
    }
    own_statistics::check(study, &results.runs, &mut checked);
    signal_noise::check(bodies, &mut checked);
    published_anova::check(study, bodies, samples, &results.variables, &mut checked);
    check_gears(study, results, &mut checked);
    for ((meaning, _, agrees, slip), claims) in
        grouped(&checked.0, |(claim, _)| (claim.meaning, claim.source.clone(), claim.agrees, claim.explanation))
    {
        let ((first, origin), n) = (claims[0], claims.len());
        let name = crate::study::Slot { role: Role::Given, ..meaning }.phrase();
        let cause = slip.map_or(crate::wording::phrase!("slip.none"), |slip| Phrase::term("slip", slip));
        let computed = first.computed.map_or(f64::NAN, |value| significant(value, 5));
        findings.extend(match agrees {
            Some(true) => None,
            Some(false) => Some(
                finding!(
                    PublishedMismatch,
                    "claim_differs",
                    n = n,
                    name = name,
                    published = first.published,
                    computed = computed,
                    cause = cause
                )
                .at(origin),
            ),
            None => Some(finding!(MissingInput, "claim_unchecked", n = n, name = name).at(origin)),
        });
    }
    checked.0.into_iter().map(|(claim, _)| claim).collect()
}

/// The mean of a wear result over some specimens.
fn of_specimens(field: Field, specimens: &[&SpecimenResult]) -> Option<Truth> {
    let response = Response::KNOWN.into_iter().find(|response| response.field() == field && field.is_result())?;
    let mean = |value: &dyn Fn(&SpecimenResult) -> Option<f64>| {
        let values: Vec<f64> = specimens.iter().filter_map(|specimen| value(specimen)).collect();
        (!values.is_empty()).then(|| Summary::of(&values).mean())
    };
    let times_distance = mean(&|specimen| Some(response.of(specimen)? * specimen.setup.distance_m?.powi(2)));
    let products = [mean(&|specimen| specimen.mass_distance_mg_km), times_distance].into_iter().flatten();
    let slips = match field {
        Field::SpecificWearRate | Field::VolumeWearRate | Field::MassWearRate => products
            .flat_map(|product| [product, product * 1000.0, product / 1000.0])
            .map(|value| (Slip::ProductForRatio, value))
            .collect(),
        Field::Friction => {
            mean(&|specimen| specimen.archard_k).map(|k| (Slip::WearCoefficientForFriction, k)).into_iter().collect()
        }
        _ => Vec::new(),
    };
    Some(Truth {
        quantity: response.key().to_owned(),
        value: mean(&|specimen| response.of(specimen)),
        slips,
        has_suspect: specimens.len() > 1 && specimens.iter().any(|specimen| specimen.suspect),
        slack: 0.0,
    })
}

/// The mean of the lab's own result that a column of means is about: "Wear (µm/km)" for "Mean wear (µm/km)".
fn of_own_response(entry: &Entry, specimens: &[&SpecimenResult], results: &Results) -> Option<Truth> {
    let own = entry.own.as_ref()?;
    let mut words = VOCABULARY.words(&own.name);
    words.retain(|word| !VOCABULARY.is(Marker::Mean, word));
    let variable = results.variables.iter().find(|it| it.unit == own.unit && VOCABULARY.words(&it.name) == words)?;

    let values: Vec<f64> =
        specimens.iter().filter_map(|specimen| specimen.responses.get(&variable.key).copied()).collect();
    let value = (!values.is_empty()).then(|| Summary::of(&values).mean());
    Some(Truth { quantity: variable.key.as_str().to_owned(), value, ..Truth::default() })
}

fn check_row(row: &Record, bodies: &[WornBody], results: &Results, checked: &mut Checked) {
    let at = printed_levels(row);
    let is_named = |specimen: &SpecimenResult| is_named_by(&specimen.setup, row, &at);
    let subject = at.values().map(Level::to_string).collect::<Vec<_>>().join(", ");
    for entry in row.entries() {
        let field = entry.slot.field;
        let quantity = name_of(field);
        match field {
            Field::T | Field::P => {
                let (a, b) = (row.text(Field::LevelA).unwrap_or("?"), row.text(Field::LevelB).unwrap_or("?"));
                let test = claimed_test(a, b, &at, results);
                let value =
                    test.map(|(test, sign)| if field == Field::T { sign * test.outcome.t } else { test.outcome.p });
                let slips =
                    test.filter(|_| field == Field::T).map(|(test, sign)| t_slips(test, sign)).unwrap_or_default();
                checked.add(
                    entry,
                    &format!("{a} − {b}"),
                    Some(at.clone()),
                    Truth { quantity, value, slips, has_suspect: false, slack: 0.0 },
                );
            }
            Field::Mse | Field::Rmse | Field::Mae => {
                let model = row.text(Field::Model).unwrap_or("?");
                let found = results.comparisons.iter().find(|comparison| folded(&comparison.model) == folded(model));
                let value = found.map(|found| {
                    if field == Field::Mse {
                        found.mse
                    } else if field == Field::Rmse {
                        found.rmse
                    } else {
                        found.mae
                    }
                });
                let slips = found
                    .filter(|_| field == Field::Mse)
                    .map(|found| (Slip::RmseForMse, found.rmse))
                    .into_iter()
                    .collect();
                checked.add(entry, model, None, Truth { quantity, value, slips, has_suspect: false, slack: 0.0 });
            }
            _ if entry.slot.role == Role::Published => {
                let only_disks = bodies.iter().all(|body| body.result.body == Body::Disk);
                let body = if entry.slot.part == Some(Part::Disk) || only_disks { Body::Disk } else { Body::Pin };
                let members = bodies
                    .iter()
                    .map(|body| &body.result)
                    .filter(|specimen| specimen.body == body && specimen.excluded.is_none() && is_named(specimen));
                let members: Vec<&SpecimenResult> = members.collect();
                let truth = of_specimens(field, &members).or_else(|| of_own_response(entry, &members, results));
                let truth = truth.unwrap_or(Truth { quantity, ..Truth::default() });
                checked.add(entry, &subject, Some(at.clone()), truth);
            }
            _ => {}
        }
    }
}

/// The pooled test that a row names, and −1 where it names the levels the other way round.
fn claimed_test<'a>(a: &str, b: &str, at: &At, results: &'a Results) -> Option<(&'a TTest, f64)> {
    let is = |name: &str, level: &Level| stands_for(&Level::Text(name.to_owned()), level);
    let in_block = |test: &&TTest| match &test.at {
        Some(block) => {
            block.iter().all(|(condition, own)| at.get(condition).is_some_and(|named| stands_for(named, own)))
        }
        None => true,
    };
    let pooled = results.t_tests.iter().filter(|test| test.outcome.method == Method::Student).filter(in_block);
    pooled.into_iter().find_map(|test| {
        let forward = (is(a, &test.a) && is(b, &test.b)).then_some(1.0);
        Some((test, forward.or((is(a, &test.b) && is(b, &test.a)).then_some(-1.0))?))
    })
}

/// The t with standard deviations where variances belong: each sample's own, or each taken over n₁ + n₂ − 2.
fn t_slips(test: &TTest, sign: f64) -> Vec<(Slip, f64)> {
    let outcome = &test.outcome;
    let (n_a, n_b) = (outcome.n_a as f64, outcome.n_b as f64);
    let over_both = |sd: f64, n: f64| sd * ((n - 1.0) / (n_a + n_b - 2.0)).sqrt();
    let spreads = [(outcome.sd_a, outcome.sd_b), (over_both(outcome.sd_a, n_a), over_both(outcome.sd_b, n_b))];
    spreads
        .into_iter()
        .filter_map(|(a, b)| {
            Some((Slip::SdForVariance, finite(sign * outcome.difference / (a / n_a + b / n_b).sqrt())?))
        })
        .collect()
}

fn check_gears(study: &Study, results: &Results, checked: &mut Checked) {
    let wear: HashMap<usize, &GearWear> = results.gear_wear.iter().map(|wear| (wear.case, wear)).collect();
    let life: HashMap<usize, &GearLife> = results.gear_life.iter().map(|life| (life.case, life)).collect();
    let helix = |record: &Record| libm::cos(record.number(Field::HelixAngle).unwrap_or(0.0).to_radians());
    let angles: Vec<f64> = grouped(&study.gear_cases, |case| Exactly::new(helix(&case.record)))
        .into_iter()
        .map(|(cosine, _)| cosine.value())
        .take(20)
        .collect();
    for (index, case) in study.gear_cases.iter().enumerate() {
        let (wear, life) = (wear.get(&index), life.get(&index));
        for entry in case.record.entries() {
            let second = entry.slot.part == Some(Part::Gear2);
            let (quantity, value) = match entry.slot.field {
                Field::ArchardRate if second => ("archard_2_um_per_h", wear.and_then(|wear| wear.archard_2_um_per_h)),
                Field::ArchardRate => ("archard_1_um_per_h", wear.and_then(|wear| wear.archard_1_um_per_h)),
                Field::KragelskyRate if second => {
                    ("kragelsky_2_um_per_h", wear.and_then(|wear| wear.kragelsky_2_um_per_h))
                }
                Field::KragelskyRate => ("kragelsky_1_um_per_h", wear.and_then(|wear| wear.kragelsky_1_um_per_h)),
                Field::TangentialLoad => (
                    "tangential_load_n",
                    life.and_then(|life| life.tangential_load_n.filter(|_| life.power_kw.is_some())),
                ),
                Field::GeometryFactor => ("geometry_factor", life.and_then(|life| life.geometry_factor)),
                Field::ContactStress => ("contact_stress_mpa", life.and_then(|life| life.contact_stress_mpa)),
                Field::SafetyFactor => ("safety_factor", life.and_then(|life| life.safety_factor)),
                Field::LifeCycles => ("life_cycles", life.and_then(|life| life.life_cycles)),
                Field::LifeHours => ("life_hours", life.and_then(|life| life.life_hours)),
                _ => continue,
            };
            // Archard's rate goes with cos ψ, so the rate of another helix angle in the same sheet is easily had.
            let exchanged = value.filter(|_| entry.slot.field == Field::ArchardRate).into_iter();
            let slips = exchanged
                .flat_map(|rate| {
                    angles.iter().map(move |other| (Slip::SpurForHelical, rate * other / helix(&case.record)))
                })
                .collect();
            let was_taken = entry.slot.role != Role::Published && (value.is_none() || value == entry.number());
            if !was_taken {
                checked.add(
                    entry,
                    &case.id,
                    None,
                    Truth { quantity: quantity.to_owned(), value, slips, has_suspect: false, slack: 0.0 },
                );
            }
        }
    }
}
