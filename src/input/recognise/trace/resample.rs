//! Puts the points of a trace on an even grid of bounded size.

/// A groove of half a percent of such a trace is still 50 points wide.
const MOST_HEIGHTS: usize = 10_000;

#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub position: f64,
    pub height: f64,
}

/// Heights that lie evenly from the first point to the last.
pub struct Resampled {
    pub heights: Vec<f64>,
    /// The stretches in which three points or more are missing.
    pub gaps: Vec<[f64; 2]>,
}

/// `points` are at least two, in the order of their positions, and not all at one.
pub fn resample(points: &[Point]) -> Resampled {
    let start = points[0].position;
    let end = points[points.len() - 1].position;
    let step = (end - start) / (points.len() - 1) as f64;

    // Instruments round their positions, some more coarsely than their step. They still moved evenly.
    let rounding = (end - start) / 2000.0;
    let is_even = points
        .iter()
        .enumerate()
        .all(|(index, point)| (point.position - start - index as f64 * step).abs() <= rounding);
    let mut resampled = Resampled { heights: points.iter().map(|point| point.height).collect(), gaps: Vec::new() };
    if !is_even {
        resampled.heights = interpolated(points, step);
        let wide = points.windows(2).filter(|pair| pair[1].position - pair[0].position > 3.5 * step);
        resampled.gaps = wide.map(|pair| [pair[0].position, pair[1].position]).collect();
    }

    // Means keep every area.
    let all = resampled.heights;
    let count = points.len().min(MOST_HEIGHTS);
    let mean = |bin: &[f64]| bin.iter().sum::<f64>() / bin.len() as f64;
    resampled.heights =
        (0..count).map(|bin| mean(&all[bin * all.len() / count..(bin + 1) * all.len() / count])).collect();
    resampled
}

fn interpolated(points: &[Point], step: f64) -> Vec<f64> {
    let mut heights = Vec::with_capacity(points.len());
    let mut next = 1;
    for index in 0..points.len() {
        let position = points[0].position + index as f64 * step;
        while next + 1 < points.len() && points[next].position < position {
            next += 1;
        }

        let before = points[next - 1];
        let after = points[next];
        let span = after.position - before.position;
        let share = if span > 0.0 { ((position - before.position) / span).clamp(0.0, 1.0) } else { 0.0 };
        heights.push(before.height + share * (after.height - before.height));
    }
    heights
}
