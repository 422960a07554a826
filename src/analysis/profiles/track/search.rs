//! Looks for hollows of every width that stand out from the surface beside them.
//!
//! A window slides along the trace. A line is laid through the surface on both sides of it, and the window's mean depth
//! below that line is held against how far that surface strays from the line. Waves and bows stray as far as they are
//! deep, so only a hollow in an otherwise straight surface stands out.

use std::ops::Range;

use super::line::{Line, Sums, binned};

/// The widths that are tried, as shares of the trace, and the factor from one to the next.
const NARROWEST: f64 = 0.005;
const WIDEST: f64 = 0.8;
const WIDTH_FACTOR: f64 = 1.15;

/// The fewest points across a hollow.
pub const FEWEST_POINTS: usize = 8;

/// The room that is left for ridges on each side, in widths of the window.
const GAPS: [f64; 3] = [0.1, 0.45, 1.0];

/// How much surface a window is judged against, and how many times deeper than that is uneven a hollow must be.
#[derive(Debug, Clone, Copy)]
struct Demand {
    /// The shortest flank, as a share of the trace.
    flank: f64,
    contrast: f64,
}

/// Smooth waves reach a contrast of about 3. Short flanks let a narrow track be found on a wave, but may also be
/// straight by luck, so more is asked of them.
const DEMANDS: [Demand; 2] = [Demand { flank: 0.1, contrast: 4.5 }, Demand { flank: 0.03, contrast: 7.0 }];

/// A stretch that lies clearly below the surface on both sides. Its places are indices into the trace.
#[derive(Debug, Clone)]
pub struct Hollow {
    pub window: Range<usize>,
    /// The surface that it was judged against, to its left and right.
    pub flanks: [Range<usize>; 2],
    /// Its mean depth times its number of points.
    pub area: f64,
    /// Its mean depth over the unevenness of its flanks.
    pub contrast: f64,
}

impl Hollow {
    fn overlaps(&self, other: &Hollow) -> bool {
        self.window.start < other.window.end && other.window.start < self.window.end
    }
}

/// The separate hollows of a trace, the largest first.
pub fn hollows(heights: &[f64]) -> Vec<Hollow> {
    let heights = &Line::through_all(heights).level(heights);

    // A perfectly smooth surface would give any dip an infinite contrast.
    let (low, high) = heights.iter().fold((f64::MAX, f64::MIN), |(low, high), &it| (low.min(it), high.max(it)));
    let least_unevenness = (high - low) * 1e-4;

    let mut found = Vec::new();
    let mut width = (NARROWEST * heights.len() as f64).max(FEWEST_POINTS as f64);
    while width <= WIDEST * heights.len() as f64 && least_unevenness > 0.0 {
        found.extend(Coarse::new(heights, width as usize, least_unevenness).hollows());
        width *= WIDTH_FACTOR;
    }
    distinct(found)
}

/// The steepest fall outside some stretch, over a distance of so many points. It shows a further groove, or the wall of
/// one, even where that has no flanks to be judged by.
pub fn steepest_fall_outside(heights: &[f64], stretch: &Range<usize>, distance: usize) -> f64 {
    const BINS: usize = 4;
    let mut steepest: f64 = 0.0;
    for side in [&heights[..stretch.start], &heights[stretch.end..]] {
        // Dust and ridges fall steeply too. Taking the lowest about each bin, and then the highest, cuts them off.
        let bins = binned(side, (distance / BINS).max(1));
        let about = |index: usize| index.saturating_sub(BINS / 2)..(index + BINS / 2 + 1).min(bins.len());
        let lowest: Vec<f64> =
            (0..bins.len()).map(|it| bins[about(it)].iter().copied().fold(f64::MAX, f64::min)).collect();
        let floor: Vec<f64> =
            (0..bins.len()).map(|it| lowest[about(it)].iter().copied().fold(f64::MIN, f64::max)).collect();

        for near in floor.windows((BINS + 1).min(floor.len()).max(1)) {
            steepest = steepest.max((near[0] - near[near.len() - 1]).abs());
        }
    }
    steepest
}

/// Of all the windows about one hollow, keeps the one that fits it best.
fn distinct(mut found: Vec<Hollow>) -> Vec<Hollow> {
    found.sort_by(|a, b| b.contrast.total_cmp(&a.contrast));

    let mut kept: Vec<Hollow> = Vec::new();
    for hollow in found {
        // A scratch in the floor of a groove may stand out more than the groove, but is far smaller.
        let swallows = kept.iter().filter(|other| other.overlaps(&hollow)).all(|other| hollow.area > 3.0 * other.area);
        if swallows {
            kept.retain(|other| !other.overlaps(&hollow));
            kept.push(hollow);
        }
    }
    kept.sort_by(|a, b| b.area.total_cmp(&a.area));
    kept
}

/// A trace as it looks at the scale of one window: the medians of bins.
struct Coarse {
    bins: Vec<f64>,
    running: Vec<Sums>,
    points_per_bin: usize,
    /// The window's width in bins.
    width: usize,
    least_unevenness: f64,
}

impl Coarse {
    fn new(heights: &[f64], width: usize, least_unevenness: f64) -> Coarse {
        // Beside a wide window, the little surface that is left must still make several bins.
        let points_per_bin = (width / FEWEST_POINTS).min(heights.len() / 100).max(1);
        let bins = binned(heights, points_per_bin);
        Coarse { running: Sums::running(&bins), bins, points_per_bin, width: width / points_per_bin, least_unevenness }
    }

    fn sums(&self, bins: &Range<usize>) -> Sums {
        self.running[bins.end].plus(self.running[bins.start], -1.0)
    }

    fn hollows(&self) -> Vec<Hollow> {
        let mut found = Vec::new();
        for start in 0..self.bins.len().saturating_sub(self.width) {
            for gap in GAPS {
                let gap = (gap * self.width as f64).round() as usize;
                found.extend(DEMANDS.into_iter().find_map(|demand| self.judge(start..start + self.width, gap, demand)));
            }
        }
        found
    }

    /// The hollow in a window, if there is one.
    fn judge(&self, window: Range<usize>, gap: usize, demand: Demand) -> Option<Hollow> {
        let length = (self.width * 3 / 2).max((demand.flank * self.bins.len() as f64) as usize);
        let left_end = window.start.checked_sub(gap)?;
        let right_start = window.end + gap;
        let flanks =
            [left_end.saturating_sub(length)..left_end, right_start..(right_start + length).min(self.bins.len())];
        if flanks.iter().any(|flank| flank.len() < (self.width / 10).max(3)) {
            return None;
        }

        let in_flanks = self.sums(&flanks[0]).plus(self.sums(&flanks[1]), 1.0);
        let line = in_flanks.line();
        let depth = self.sums(&window).depth_below(line);
        let count = (flanks[0].len() + flanks[1].len()) as f64;
        let contrast_at = |misfit: f64| depth / (misfit / count).sqrt().max(self.least_unevenness);
        if contrast_at(in_flanks.misfit()) < demand.contrast {
            return None;
        }

        // Ridges may rise in the gaps. What sinks there is more of the hollow, which the window then fails to cover.
        let gaps = (left_end..window.start).chain(window.end..right_start);
        let in_gaps: f64 = gaps.map(|index| (self.bins[index] - line.at(index)).min(0.0).powi(2)).sum();
        let contrast = contrast_at(in_flanks.misfit() + in_gaps);
        if contrast < demand.contrast {
            return None;
        }

        let in_points = |bins: Range<usize>| bins.start * self.points_per_bin..bins.end * self.points_per_bin;
        let window = in_points(window);
        Some(Hollow { area: depth * window.len() as f64, window, flanks: flanks.map(in_points), contrast })
    }
}
