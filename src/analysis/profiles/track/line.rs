//! Straight lines through heights. Positions are counted in points of the trace, which lie evenly.

use std::ops::Range;

/// A median absolute deviation times this is the standard deviation of normal scatter.
const MAD_TO_SD: f64 = 1.4826;

#[derive(Debug, Clone, Copy, Default)]
pub struct Line {
    intercept: f64,
    pub slope: f64,
}

impl Line {
    pub fn at(self, index: usize) -> f64 {
        self.intercept + self.slope * index as f64
    }

    /// The least-squares line through some stretches of a trace.
    pub fn through(heights: &[f64], stretches: &[Range<usize>]) -> Line {
        let mut sums = Sums::default();
        for index in stretches.iter().cloned().flatten() {
            sums = sums.plus(Sums::of_point(index, heights[index]), 1.0);
        }
        sums.line()
    }

    /// As [`Line::through`], but scratches and dust count for nothing: Tukey's biweight.
    pub fn robustly_through(heights: &[f64], stretches: &[Range<usize>]) -> Line {
        const ROUNDS: usize = 6;
        const CUT_OFF: f64 = 4.685;

        let mut line = Line::through(heights, stretches);
        for _ in 0..ROUNDS {
            let limit = CUT_OFF * line.scatter(heights, stretches);
            if limit <= 0.0 {
                break;
            }
            let mut sums = Sums::default();
            for index in stretches.iter().cloned().flatten() {
                let share = (heights[index] - line.at(index)) / limit;
                sums = sums.plus(Sums::of_point(index, heights[index]), (1.0 - share * share).max(0.0).powi(2));
            }
            line = sums.line();
        }
        line
    }

    /// The standard deviation of some stretches about the line, unmoved by a few outliers.
    pub fn scatter(self, heights: &[f64], stretches: &[Range<usize>]) -> f64 {
        let indices = stretches.iter().cloned().flatten();
        MAD_TO_SD * median(indices.map(|index| (heights[index] - self.at(index)).abs()).collect())
    }

    /// A line through a whole trace. It only takes out the tilt, which would swamp every sum.
    pub fn through_all(heights: &[f64]) -> Line {
        Line::through(heights, std::slice::from_ref(&(0..heights.len())))
    }

    /// Each height above the line.
    pub fn level(self, heights: &[f64]) -> Vec<f64> {
        heights.iter().enumerate().map(|(index, height)| height - self.at(index)).collect()
    }
}

/// The sums that a least-squares line needs. Those of a stretch are a difference of running ones, so a line takes no loop.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sums {
    count: f64,
    at: f64,
    at_squared: f64,
    height: f64,
    height_squared: f64,
    product: f64,
}

impl Sums {
    /// The sums before each point, and after the last.
    pub fn running(heights: &[f64]) -> Vec<Sums> {
        let mut running = vec![Sums::default()];
        for (index, &height) in heights.iter().enumerate() {
            running.push(running[index].plus(Sums::of_point(index, height), 1.0));
        }
        running
    }

    fn of_point(index: usize, height: f64) -> Sums {
        let at = index as f64;
        Sums { count: 1.0, at, at_squared: at * at, height, height_squared: height * height, product: at * height }
    }

    /// These sums and a multiple of others.
    pub fn plus(self, other: Sums, factor: f64) -> Sums {
        Sums {
            count: self.count + factor * other.count,
            at: self.at + factor * other.at,
            at_squared: self.at_squared + factor * other.at_squared,
            height: self.height + factor * other.height,
            height_squared: self.height_squared + factor * other.height_squared,
            product: self.product + factor * other.product,
        }
    }

    pub fn line(&self) -> Line {
        if self.count <= 0.0 {
            return Line::default();
        }
        let spread = self.at_squared - self.at * self.at / self.count;
        let slope = if spread > 1e-6 { (self.product - self.at * self.height / self.count) / spread } else { 0.0 };
        Line { intercept: (self.height - slope * self.at) / self.count, slope }
    }

    /// The sum of the squared distances of its points from their own line.
    pub fn misfit(&self) -> f64 {
        let Line { intercept, slope } = self.line();
        (self.height_squared - intercept * self.height - slope * self.product).max(0.0)
    }

    /// How far its points lie below a line, on average.
    pub fn depth_below(&self, line: Line) -> f64 {
        line.intercept + (line.slope * self.at - self.height) / self.count
    }
}

/// The medians of consecutive bins of so many points. Fine roughness, scratches and dust are gone from them.
pub fn binned(heights: &[f64], points_per_bin: usize) -> Vec<f64> {
    heights.chunks_exact(points_per_bin).map(|bin| median(bin.to_vec())).collect()
}

/// Zero for no values.
fn median(mut values: Vec<f64>) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let middle = values.len() / 2;
    let is_even = values.len().is_multiple_of(2);
    let (below, &mut upper, _) = values.select_nth_unstable_by(middle, f64::total_cmp);
    if is_even { (below.iter().copied().fold(f64::MIN, f64::max) + upper) / 2.0 } else { upper }
}

/// The mean of each height and so many on either side of it.
pub fn smoothed(heights: &[f64], reach: usize) -> Vec<f64> {
    let mut sums = vec![0.0];
    for height in heights {
        sums.push(sums[sums.len() - 1] + height);
    }

    let mut means = Vec::with_capacity(heights.len());
    for index in 0..heights.len() {
        let from = index.saturating_sub(reach);
        let to = (index + reach + 1).min(heights.len());
        means.push((sums[to] - sums[from]) / (to - from) as f64);
    }
    means
}
