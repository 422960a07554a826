//! Finds the edges of a groove, its ridges and the unworn shoulders, once it is roughly known where it lies.

use std::ops::Range;

use super::line::{Line, smoothed};
use super::search::Hollow;

/// The edges move the shoulders, and the shoulders the line that gives the edges. So many rounds settle that.
const ROUNDS: usize = 3;

/// Where a groove comes back to the line for this share of its width, it is two grooves.
const NARROWEST_LAND: f64 = 0.15;

/// The parts of a track, as indices into its trace. Pairs are the left one and the right one.
#[derive(Debug, Clone)]
pub struct Outline {
    pub groove: Range<usize>,
    /// Empty where the surface does not rise beside the groove.
    pub ridges: [Range<usize>; 2],
    pub shoulders: [Range<usize>; 2],
    /// The area of the largest other groove that a land parts from this one, as a share of its own.
    pub rival_share: f64,
}

/// A trace above its reference line.
pub struct Levelled {
    /// Smoothed over a fortieth of the groove's width, so that one noisy point makes no edge.
    pub heights: Vec<f64>,
    /// Their scatter on the shoulders.
    pub roughness: f64,
}

impl Levelled {
    pub fn new(heights: &[f64], shoulders: &[Range<usize>; 2], width: usize) -> Levelled {
        let line = Line::robustly_through(heights, shoulders);
        let heights = smoothed(&line.level(heights), width / 80);
        let roughness = Line::default().scatter(&heights, shoulders);
        Levelled { heights, roughness }
    }

    pub fn depth(&self, within: &Range<usize>) -> f64 {
        -self.heights[within.clone()].iter().copied().fold(0.0, f64::min)
    }

    fn area_below(&self, within: &Range<usize>) -> f64 {
        -self.heights[within.clone()].iter().map(|height| height.min(0.0)).sum::<f64>()
    }

    /// The grooves between two shoulders that reach into a window.
    fn grooves(&self, window: &Range<usize>, shoulders: &[Range<usize>; 2]) -> Vec<Range<usize>> {
        let clearly = (2.5 * self.roughness).max(0.05 * self.depth(window)).min(0.5 * self.depth(window));
        let land = ((NARROWEST_LAND * window.len() as f64) as usize).max(2);

        let mut grooves: Vec<Range<usize>> = Vec::new();
        let mut level_points = 0;
        for index in shoulders[0].start..shoulders[1].end {
            if self.heights[index] >= -clearly {
                level_points += 1;
                continue;
            }
            match grooves.last_mut() {
                Some(groove) if level_points < land && self.is_one_floor(groove, index, window) => {
                    groove.end = index + 1
                }
                _ => grooves.push(index..index + 1),
            }
            level_points = 0;
        }
        grooves.retain(|groove| groove.start < window.end && window.start < groove.end);
        grooves
    }

    /// Whether a deep point belongs to the groove before it. Outside the window, the groove ends where it meets the line.
    fn is_one_floor(&self, groove: &Range<usize>, index: usize, window: &Range<usize>) -> bool {
        let is_inside = groove.end > window.start && index < window.end;
        is_inside || self.heights[groove.end..index].iter().all(|&height| height < 0.0)
    }

    /// Widens a groove to where it meets the line. A wave may keep the surface below the line for long, so not far.
    fn to_edges(&self, groove: &Range<usize>) -> Range<usize> {
        let reach = (groove.len() / 6).max(1);
        let is_below = |index: &usize| self.heights[*index] < 0.0;
        let left = (0..groove.start).rev().take(reach).take_while(is_below).count();
        let right = (groove.end..self.heights.len()).take(reach).take_while(is_below).count();
        groove.start - left..groove.end + right
    }

    /// How many points a ridge takes of those that lead away from an edge.
    fn ridge_length(&self, outwards: &[usize], groove: &Range<usize>) -> usize {
        // Half of what lies beyond the edge must be left for the shoulder.
        let longest = (groove.len() * 3 / 2).min(outwards.len() * 3 / 5);
        let clearly = (2.5 * self.roughness).max(0.01 * self.depth(groove));

        let mut near = outwards.iter().take((groove.len() / 3).max(2).min(longest));
        let Some(foot) = near.position(|&index| self.heights[index] > clearly) else { return 0 };
        let fades = 0.2 * clearly;
        foot + outwards[foot..longest].iter().take_while(|&&index| self.heights[index] > fades).count()
    }
}

impl Outline {
    /// `None` where nothing is left of the hollow once the trace is levelled on its shoulders.
    pub fn of(heights: &[f64], hollow: &Hollow) -> Option<Outline> {
        let mut shoulders = hollow.flanks.clone();
        let mut outline = None;
        for _ in 0..ROUNDS {
            let levelled = Levelled::new(heights, &shoulders, hollow.window.len());
            let mut grooves = levelled.grooves(&hollow.window, &shoulders);
            grooves.sort_by(|a, b| levelled.area_below(b).total_cmp(&levelled.area_below(a)));

            let mut next = Outline::around(levelled.to_edges(grooves.first()?), &levelled);
            let rival = grooves.get(1).map_or(0.0, |rival| levelled.area_below(rival));
            next.rival_share = rival / levelled.area_below(&next.groove);

            let is_lacking = next.shoulders.iter().any(|shoulder| shoulder.len() < 3);
            shoulders = next.shoulders.clone();
            outline = Some(next);
            if is_lacking {
                break;
            }
        }
        outline
    }

    /// The outline of a groove whose edges a person gave.
    pub fn between(heights: &[f64], groove: Range<usize>) -> Outline {
        // The first line is laid as far out as there may be ridges.
        let room = [groove.start, heights.len() - groove.end].map(|room| groove.len().min(room / 2));
        let mut outline = Outline::with_ridges(groove.clone(), room, heights.len());
        for _ in 0..ROUNDS {
            outline = Outline::around(groove.clone(), &Levelled::new(heights, &outline.shoulders, groove.len()));
        }
        outline
    }

    fn around(groove: Range<usize>, levelled: &Levelled) -> Outline {
        let points = levelled.heights.len();
        let outwards: [Vec<usize>; 2] = [(0..groove.start).rev().collect(), (groove.end..points).collect()];
        let lengths = outwards.map(|side| levelled.ridge_length(&side, &groove));
        Outline::with_ridges(groove, lengths, points)
    }

    /// Lays the shoulders outside ridges of these lengths, in a trace of so many points.
    fn with_ridges(groove: Range<usize>, [left, right]: [usize; 2], points: usize) -> Outline {
        let ridges = [groove.start - left..groove.start, groove.end..groove.end + right];

        // Longer shoulders would average more roughness, but also follow the waves further away from the track.
        let length = (groove.len() * 3 / 4).max(points / 40).max(5);
        // The foot of a ridge is lost in the roughness, so a margin is kept where there is room.
        let margin = |room: usize| (groove.len() / 10).min(room / 5);
        let left_end = ridges[0].start - margin(ridges[0].start);
        let right_start = ridges[1].end + margin(points - ridges[1].end);

        let shoulders = [left_end.saturating_sub(length)..left_end, right_start..(right_start + length).min(points)];
        Outline { groove, ridges, shoulders, rival_share: 0.0 }
    }
}
