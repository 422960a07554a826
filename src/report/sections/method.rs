//! The methods that this study's results rest on, and no others.

use super::Report;
use crate::report::document::Block;
use crate::results::{Basis, Body, Results, SpecimenResult};
use crate::wording::say;

/// The key of the method's name, for the front of the report.
pub fn named(results: &Results) -> Option<&'static str> {
    let names = [
        (results.specimens.iter().any(|specimen| specimen.volume_mm3.or(specimen.mass_loss_mg).is_some()), "front.g99"),
        (!results.gear_life.is_empty(), "front.agma"),
        (!results.gear_wear.is_empty(), "front.gear_wear"),
    ];
    names.into_iter().find(|(used, _)| *used).map(|(_, key)| key)
}

pub fn write(report: &mut Report<'_>) {
    let (results, wording) = (report.results, report.wording);
    let any = |test: fn(&SpecimenResult) -> bool| results.specimens.iter().any(test);
    // Each entry is the name of a text in the language files, and of a formula in `method.typ` if it has one.
    let methods = [
        ("mass", true, any(|row| row.volume_method == Some(crate::results::VolumeMethod::Mass))),
        ("scar", true, any(|row| row.body == Body::Pin && row.volume_from_geometry_mm3.is_some())),
        ("track", true, any(|row| row.body == Body::Disk && row.volume_from_geometry_mm3.is_some())),
        ("rates", true, any(|row| row.specific_wear_rate_mm3_per_nm.is_some())),
        ("hertz", true, any(|row| row.hertz_pressure_mpa.is_some())),
        ("encoder", true, results.runs.iter().any(|run| run.samples.is_none() && run.distance_m.is_some())),
        ("friction", false, results.runs.iter().any(|run| run.friction_mean.is_some())),
        ("strokes", false, results.runs.iter().any(|run| run.cycles.is_some())),
        ("depth", false, results.runs.iter().any(|run| run.wear_depth_um.is_some())),
        ("t_test", true, report.has_t_tests),
        ("model", false, results.designs.iter().any(|design| design.basis == Some(Basis::Model))),
        ("ratio", false, results.differences.iter().any(|row| row.significant && row.ratio_low.is_some())),
        ("suspects", false, results.designs.iter().any(|design| !design.suspects.is_empty())),
        ("models", true, !results.comparisons.is_empty()),
        (
            "archard",
            true,
            results.gear_wear.iter().any(|row| row.archard_1_um_per_h.or(row.archard_2_um_per_h).is_some()),
        ),
        (
            "kragelsky",
            true,
            results.gear_wear.iter().any(|row| row.kragelsky_1_um_per_h.or(row.kragelsky_2_um_per_h).is_some()),
        ),
        ("stress", true, results.gear_life.iter().any(|row| row.geometry_factor.is_some())),
        ("life", true, results.gear_life.iter().any(|row| row.life_cycles.is_some())),
        ("claims", false, !results.claims.is_empty()),
    ];
    for (name, has_formula, _) in methods.into_iter().filter(|(_, _, used)| *used) {
        let text = say!(
            wording,
            format!("method.{name}"),
            percent = crate::units::significant(100.0 * (1.0 - results.steady_fraction), 4)
        );
        let title = wording.word(&format!("method_title.{name}")).to_owned();
        report.document.add("method", Block::Method { title, text, formula: has_formula.then_some(name) });
    }
}
