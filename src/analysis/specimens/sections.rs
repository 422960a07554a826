//! The mean section of a body's track, from its traces or as given.

use super::WornBody;
use crate::analysis::workings::Derived;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::grouping::grouped;
use crate::base::maths::Summary;
use crate::base::units::significant;
use crate::model::results::{Profile, VolumeMethod};
use crate::model::study::{Entry, Field};

/// Sections that a person gave stand against those found in traces, which then only check them.
pub fn average(body: &mut WornBody, profiles: &[&Profile], findings: &mut Vec<Finding>) {
    let traced: Vec<f64> = profiles.iter().filter_map(|profile| profile.groove_area_um2).collect();
    let given: Vec<f64> = body.record.all(Field::TrackArea).filter_map(Entry::number).collect();
    let sections = if given.is_empty() { &traced } else { &given };
    if sections.is_empty() {
        return;
    }

    let summary = Summary::of(sections);
    let formula =
        if given.is_empty() { "the mean groove area of its traces" } else { "the mean of the sections given" };
    let section = Derived::new(summary.mean(), formula).using(&body.record, &[Field::TrackArea]);
    body.result.section_um2 = body.workings.note("section_um2", Some(section));
    body.result.sections = Some(summary.n);
    if summary.n > 1 {
        body.section_uncertainty = Some((summary.squares / (summary.n * (summary.n - 1)) as f64).sqrt());
    }

    // Along one track, sections seldom differ by half. Those that differ threefold are hardly of one.
    let least = sections.iter().copied().fold(f64::INFINITY, f64::min);
    let greatest = sections.iter().copied().fold(0.0, f64::max);
    if greatest > 3.0 * least {
        let least = significant(least, 3);
        let greatest = significant(greatest, 3);
        findings.push(body.about(finding!(Cause::SectionsDiffer, least = least, greatest = greatest)));
    }

    if !given.is_empty() && !traced.is_empty() {
        let given = significant(summary.mean(), 3);
        let traced = significant(Summary::of(&traced).mean(), 3);
        if (given - traced).abs() > super::volume::AGREEMENT * given.max(traced) {
            findings.push(body.about(finding!(Cause::GivenAgainstTraced, given = given, traced = traced)));
        }
    }
}

/// The mean depth of a body's track. Where there is no volume, specimens are compared by it.
pub fn depth(body: &mut WornBody, profiles: &[&Profile]) -> Option<Derived> {
    let depths: Vec<f64> = profiles.iter().filter_map(|profile| profile.depth_um).collect();
    if depths.is_empty() {
        return None;
    }
    if body.result.volume_mm3.is_none() {
        body.taken.push(Field::WearDepth);
    }
    Some(Derived::new(Summary::of(&depths).mean(), "the mean depth of its traces"))
}

/// A profile sees material that was only pushed aside, and a balance does not. Mixing the two can make a difference.
pub fn report_mixed(worn: &[WornBody], findings: &mut Vec<Finding>) {
    let included = worn.iter().filter(|body| body.result.excluded.is_none() && body.result.volume_mm3.is_some());
    for (_, bodies) in grouped(included, |body| body.result.body) {
        let (traced, others): (Vec<&WornBody>, Vec<&WornBody>) =
            bodies.into_iter().partition(|body| body.result.volume_method == Some(VolumeMethod::Profile));
        if !traced.is_empty() && !others.is_empty() {
            let ids: Vec<&str> = others.iter().map(|body| body.result.id.as_str()).collect();
            findings.push(finding!(Cause::MixedVolumes, ids = ids).at(others[0].origin()));
        }
    }
}
