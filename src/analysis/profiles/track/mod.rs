//! Levels one trace on its unworn surface, and measures the track in it. `docs/profiles.md` describes the method.
//!
//! Heights lie evenly along the trace. Widths here are counted in points, and areas in heights times points.

mod line;
mod outline;
mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use self::line::Line;
use self::outline::Levelled;
use self::outline::Outline;

/// A second groove with this share of the area of the first may as well be the track.
const RIVAL_SHARE: f64 = 1.0 / 3.0;

/// Why a trace gives no area.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Refusal {
    NoTrack,
    RivalTracks,
    MissingShoulder,
    /// The edges that a person gave are not in the trace.
    EdgesOutside,
}

#[derive(Debug, Clone)]
pub struct Track {
    pub outline: Outline,
    /// The reference: the surface as it was before the test.
    pub line: Line,
    pub depth: f64,
    pub groove_area: f64,
    pub pile_up_area: f64,
    /// The standard deviation of the shoulders about the line.
    pub roughness: f64,
    /// How much the groove's area would change if the surface had been as bowed under it as its shoulders suggest.
    pub bow_area: f64,
}

/// Finds the one track in a trace.
pub fn find(heights: &[f64]) -> Result<Track, Refusal> {
    let hollows = search::hollows(heights);
    let Some(largest) = hollows.first() else {
        return Err(if sunken_end(heights).is_some() { Refusal::MissingShoulder } else { Refusal::NoTrack });
    };

    let outline = Outline::of(heights, largest).ok_or(Refusal::NoTrack)?;
    let mut others =
        hollows.iter().filter(|it| it.window.end <= outline.groove.start || outline.groove.end <= it.window.start);
    if outline.rival_share > RIVAL_SHARE || others.any(|other| other.area > RIVAL_SHARE * largest.area) {
        return Err(Refusal::RivalTracks);
    }

    let track = measure(heights, outline)?;
    if !has_level_shoulders(heights, &track) || ends_on_a_ridge(&track.outline, heights.len()) {
        return Err(Refusal::MissingShoulder);
    }
    if is_scratch_in_sunken_end(heights, &track) {
        return Err(Refusal::MissingShoulder);
    }
    if has_further_groove(heights, &track) {
        return Err(Refusal::RivalTracks);
    }
    Ok(track)
}

/// Measures the track between edges that a person gave.
pub fn between(heights: &[f64], edges: Range<usize>) -> Result<Track, Refusal> {
    measure(heights, Outline::between(heights, edges))
}

fn area_below(line: Line, heights: &[f64], within: &Range<usize>) -> f64 {
    within.clone().map(|index| (line.at(index) - heights[index]).max(0.0)).sum()
}

fn slope_of(heights: &[f64], stretch: &Range<usize>) -> f64 {
    Line::robustly_through(heights, std::slice::from_ref(stretch)).slope
}

fn measure(heights: &[f64], outline: Outline) -> Result<Track, Refusal> {
    let Outline { groove, ridges, shoulders, .. } = &outline;
    if shoulders.iter().any(|shoulder| shoulder.len() < (groove.len() / 15).max(3)) {
        return Err(Refusal::MissingShoulder);
    }

    let line = Line::robustly_through(heights, shoulders);
    let groove_area = area_below(line, heights, groove);
    let in_ridges = ridges.iter().cloned().flatten();
    let pile_up_area = in_ridges.map(|index| heights[index] - line.at(index)).sum::<f64>().max(0.0);

    // Shoulders that tilt towards each other by an angle a, a distance d apart, lie on a bow with a sag of a·d/8.
    let [left, right] = shoulders;
    let [left_slope, right_slope] = [left, right].map(|shoulder| slope_of(heights, shoulder));
    let distance = (right.start + right.end - left.start - left.end) as f64 / 2.0;
    let sag = (right_slope - left_slope).abs() * distance / 8.0;

    Ok(Track {
        depth: Levelled::new(heights, shoulders, groove.len()).depth(groove),
        roughness: line.scatter(heights, shoulders),
        bow_area: sag * groove.len() as f64,
        outline,
        line,
        groove_area,
        pile_up_area,
    })
}

/// Whether both shoulders lie along the line. Where a trace begins on a wall or a ridge of the track, one does not.
fn has_level_shoulders(heights: &[f64], track: &Track) -> bool {
    track.outline.shoulders.iter().all(|shoulder| {
        let is_cut_short = shoulder.start == 0 || shoulder.end == heights.len();
        // The wall of a groove falls by its depth over a quarter of its width.
        let slope = (slope_of(heights, shoulder) - track.line.slope).abs();
        let is_level = slope * (shoulder.len() as f64) < 0.25 * track.depth;
        !is_cut_short || is_level && slope * (track.outline.groove.len() as f64) < track.depth
    })
}

/// Whether the trace has no ridge on one side, and ends there before a ridge like that on the other side would.
fn ends_on_a_ridge(outline: &Outline, points: usize) -> bool {
    let [left, right] = &outline.ridges;
    let is_cut_short = |room: usize, other: &Range<usize>| room < other.len() * 3 / 2;
    left.is_empty() && is_cut_short(outline.groove.start, right)
        || right.is_empty() && is_cut_short(points - outline.groove.end, left)
}

/// Whether another groove lies in a shoulder, or the surface falls elsewhere as far and as steeply as in this one.
fn has_further_groove(heights: &[f64], track: &Track) -> bool {
    let Outline { groove, ridges, shoulders, .. } = &track.outline;
    let mean_depth = track.groove_area / groove.len() as f64;
    let levelled = track.line.level(heights);

    let sunken = shoulders.iter().cloned().flatten().map(|index| -levelled[index]);
    let in_shoulders: f64 = sunken.filter(|&depth| depth > 0.5 * mean_depth).sum();
    in_shoulders > RIVAL_SHARE * track.groove_area
        || search::steepest_fall_outside(&levelled, &(ridges[0].start..ridges[1].end), groove.len()) > mean_depth
}

/// An end of a trace that lies far below the line of its other half, as where a track runs off it.
struct SunkenEnd {
    half: Range<usize>,
    /// The area of that half below the line.
    area: f64,
}

fn sunken_end(heights: &[f64]) -> Option<SunkenEnd> {
    let points = heights.len();
    let first = 0..points / 2;
    let second = points / 2..points;
    for (end, half, other) in [(0..points / 10, &first, &second), (points - points / 10..points, &second, &first)] {
        let other = std::slice::from_ref(other);
        let line = Line::robustly_through(heights, other);
        // An even bow sinks by less than 30 times the scatter that it leaves about that line.
        if area_below(line, heights, &end) > 30.0 * line.scatter(heights, other) * end.len() as f64 {
            return Some(SunkenEnd { half: half.clone(), area: area_below(line, heights, half) });
        }
    }
    None
}

/// Whether what was found is only a scratch in the wall of a larger track, which runs off the trace.
fn is_scratch_in_sunken_end(heights: &[f64], track: &Track) -> bool {
    let is_around =
        |end: SunkenEnd| end.half.contains(&track.outline.groove.start) && end.area > 5.0 * track.groove_area;
    sunken_end(heights).is_some_and(is_around)
}
