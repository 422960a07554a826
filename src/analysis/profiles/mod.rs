//! The track in each of a study's traces.

mod track;

use std::collections::HashMap;
use std::ops::Range;

use self::track::{Line, Refusal, Track};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::units::significant;
use crate::model::results::{Derivation, Profile, TrackOutline};
use crate::model::study::{Study, Trace};

/// What may be amiss by this share of a groove's area is worth a warning.
const DOUBTFUL_SHARE: f64 = 0.2;

pub fn analyse(study: &Study, findings: &mut Vec<Finding>) -> Vec<Profile> {
    let mut profiles = Vec::new();
    for (trace, name) in study.traces.iter().zip(names(&study.traces)) {
        let specimen = trace.specimen.map(|index| &study.specimens[index]);
        let mut own = Vec::new();
        let profile = Profile { name, specimen: specimen.map(|it| it.id.clone()), ..measure(trace, &mut own) };

        // What is wrong with the trace of an excluded specimen needs nobody's attention.
        if specimen.is_none_or(|specimen| specimen.exclusion.is_none()) {
            findings.extend(own.into_iter().map(|it| it.at(&trace.origin).about(profile.specimen.as_deref())));
        }
        profiles.push(profile);
    }
    profiles
}

fn names(traces: &[Trace]) -> Vec<String> {
    let mut per_file: HashMap<&str, Vec<&Trace>> = HashMap::new();
    for trace in traces {
        per_file.entry(&trace.origin.source).or_default().push(trace);
    }
    let within_file =
        |trace: &Trace| [trace.origin.sheet.as_deref(), trace.label.as_deref()].map(|it| it.map(str::to_owned));

    let mut names = Vec::new();
    for trace in traces {
        let source = &*trace.origin.source;
        let neighbours = &per_file[&*trace.origin.source];
        let mut parts = vec![source.to_owned()];
        if neighbours.len() > 1 {
            parts.extend(within_file(trace).into_iter().flatten());
        }
        let alike: Vec<&&Trace> = neighbours.iter().filter(|other| within_file(other) == within_file(trace)).collect();
        if alike.len() > 1 {
            parts.extend(
                alike.iter().position(|other| std::ptr::eq(**other, trace)).map(|place| (place + 1).to_string()),
            );
        }
        names.push(parts.join(": "));
    }
    names
}

/// A trace's heights the right way up, and the track in them.
struct Found {
    heights: Vec<f64>,
    track: Result<Track, Refusal>,
}

fn find(trace: &Trace, findings: &mut Vec<Finding>) -> Found {
    let edges = trace.edges.map(|[left, right]| trace.index(left).zip(trace.index(right)));
    let search = |heights: Vec<f64>| {
        let track = match edges {
            None => track::find(&heights),
            Some(Some((left, right))) if right > left + 1 => track::between(&heights, left..right),
            Some(_) => Err(Refusal::EdgesOutside),
        };
        Found { heights, track }
    };

    let upright = search(trace.heights.clone());
    if !trace.may_be_inverted {
        return upright;
    }

    // A column of depths counts downwards in some labs and upwards in others. A track is a hollow in one of the two.
    let inverted = search(trace.heights.iter().map(|height| -height).collect());
    let area = |found: &Found| found.track.as_ref().map_or(0.0, |track| track.groove_area);
    if area(&inverted) > area(&upright) {
        findings.push(finding!(Cause::DepthCountsDown));
        return inverted;
    }
    upright
}

fn measure(trace: &Trace, findings: &mut Vec<Finding>) -> Profile {
    let Found { heights, track } = find(trace, findings);
    let plain = Profile {
        source: trace.origin.source.to_string(),
        location: trace.origin.location(),
        points: trace.points,
        length_um: significant(trace.length, 12),
        ..Profile::default()
    };

    let track = match track {
        Ok(track) => track,
        Err(refusal) => {
            findings.push(refused(refusal, trace));
            return Profile { curve: curve(trace, &Line::through_all(&heights).level(&heights), &(0..0)), ..plain };
        }
    };
    findings.extend(doubts(&track, trace));

    let outline = &track.outline;
    let step = trace.step();
    let stretch = |indices: &Range<usize>| {
        [indices.start, indices.end].map(|index| significant(trace.position(index) - step / 2.0, 7))
    };
    let groove_area = track.groove_area * step;
    let pile_up_area = track.pile_up_area * step;
    let of_points = |quantity: &'static str, value, formula: &'static str| Derivation {
        quantity: quantity.into(),
        value,
        formula: formula.into(),
        inputs: Vec::new(),
    };
    Profile {
        derivations: vec![
            of_points("groove_area_um2", groove_area, "below the line through the shoulders, between the edges"),
            of_points("pile_up_area_um2", pile_up_area, "above that line, beside the edges"),
        ],
        depth_um: Some(track.depth),
        width_um: Some(outline.groove.len() as f64 * step),
        groove_area_um2: Some(groove_area),
        pile_up_area_um2: Some(pile_up_area),
        roughness_um: Some(track.roughness),
        outline: Some(TrackOutline {
            groove: stretch(&outline.groove),
            ridges: outline.ridges.each_ref().map(stretch),
            shoulders: outline.shoulders.each_ref().map(stretch),
        }),
        curve: curve(trace, &track.line.level(&heights), &(outline.shoulders[0].start..outline.shoulders[1].end)),
        ..plain
    }
}

fn refused(refusal: Refusal, trace: &Trace) -> Finding {
    let file = toml::Value::from(&*trace.origin.source).to_string();
    match refusal {
        Refusal::NoTrack => finding!(Cause::NoTrack, file = file),
        Refusal::RivalTracks => finding!(Cause::RivalTracks, file = file),
        Refusal::MissingShoulder => finding!(Cause::MissingShoulder),
        Refusal::EdgesOutside => finding!(Cause::BadEdges),
    }
}

/// What a person should look at before trusting an area.
fn doubts(track: &Track, trace: &Trace) -> Vec<Finding> {
    let percent = |share: f64| (100.0 * share).round();
    let mut findings = Vec::new();

    let bow_share = track.bow_area / track.groove_area;
    if bow_share > DOUBTFUL_SHARE {
        findings.push(finding!(Cause::BowedSurface, percent = percent(bow_share)));
    }
    if track.outline.rival_share > DOUBTFUL_SHARE / 2.0 {
        findings.push(finding!(Cause::FurtherGroove, percent = percent(track.outline.rival_share)));
    }

    // No stylus or lens can follow walls so steep, so this is a wrong unit or a mark for missing readings.
    if track.depth > track.outline.groove.len() as f64 * trace.step() / 2.0 {
        findings.push(finding!(Cause::SteepTrack));
    }

    let [left, right] = [track.outline.groove.start, track.outline.groove.end].map(|index| trace.position(index));
    let bridged: f64 = trace.gaps.iter().map(|[from, to]| (to.min(right) - from.max(left)).max(0.0)).sum();
    if bridged > DOUBTFUL_SHARE * (right - left) {
        findings.push(finding!(Cause::GapsInTrack, percent = percent(bridged / (right - left))));
    }
    findings
}

/// Enough points to draw a trace: the lowest and the highest of each bin, in bins that are finer within `detailed`.
fn curve(trace: &Trace, heights: &[f64], detailed: &Range<usize>) -> Vec<[f64; 2]> {
    const BINS: usize = 120;
    let mut points = Vec::new();
    let mut start = 0;
    while start < heights.len() {
        let span = if detailed.contains(&start) { detailed.len() } else { heights.len() };
        let limit = if start < detailed.start { detailed.start } else { heights.len() };
        let bin = start..(start + span.div_ceil(BINS)).min(limit);

        let by_height = |a: &usize, b: &usize| heights[*a].total_cmp(&heights[*b]);
        let mut ends: Vec<usize> =
            bin.clone().min_by(by_height).into_iter().chain(bin.clone().max_by(by_height)).collect();
        ends.sort_unstable();
        ends.dedup();
        points.extend(
            ends.into_iter().map(|index| [significant(trace.position(index), 7), significant(heights[index], 4)]),
        );
        start = bin.end;
    }
    points
}
