//! Seeded synthetic traces whose areas are known from their shapes.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;

use super::{Refusal, between, find};

const POINTS: usize = 1500;

/// A shape across a groove, with a depth of 1 and edges at ±1.
#[derive(Debug, Clone, Copy)]
enum Section {
    Round,
    Flat,
    Vee,
    Bell,
}

impl Section {
    fn depth(self, across: f64) -> f64 {
        match self {
            _ if across.abs() >= 1.0 => 0.0,
            Section::Round => 1.0 - across * across,
            Section::Flat => (5.0 * (1.0 - across.abs())).min(1.0),
            Section::Vee => 1.0 - across.abs(),
            Section::Bell => 0.5 + 0.5 * (PI * across).cos(),
        }
    }
}

/// A trace in the making, in units of its groove's depth.
struct Synthetic {
    random: Rng,
    heights: Vec<f64>,
    /// The area that was cut below the original surface, and the area piled on it.
    groove_area: f64,
    pile_up_area: f64,
}

impl Synthetic {
    /// A tilted surface with a roughness that is correlated over up to 10 points.
    fn new(seed: u64, roughness: f64) -> Synthetic {
        let mut trace =
            Synthetic { random: Rng::with_seed(seed), heights: Vec::new(), groove_area: 0.0, pile_up_area: 0.0 };
        let tilt = trace.between(-30.0, 30.0);
        let memory = (-1.0 / trace.between(0.5, 10.0)).exp();
        let mut rough = 0.0;
        for index in 0..POINTS {
            let normal = (0..12).map(|_| trace.random.f64()).sum::<f64>() - 6.0;
            rough = memory * rough + (1.0 - memory * memory).sqrt() * normal;
            trace.heights.push(50.0 + tilt * index as f64 / POINTS as f64 + roughness * rough);
        }
        trace
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.f64()
    }

    /// A wave from a third of the trace to twice its length.
    fn wave(&mut self, amplitude: f64) {
        let length = self.between(0.33, 2.0) * POINTS as f64;
        let phase = self.between(0.0, TAU);
        for (index, height) in self.heights.iter_mut().enumerate() {
            *height += amplitude * (TAU * index as f64 / length + phase).sin();
        }
    }

    /// Lowers the surface, and gives the area removed. Places are in points.
    fn cut(&mut self, section: Section, middle: f64, width: f64, depth: f64) -> f64 {
        let mut area = 0.0;
        for (index, height) in self.heights.iter_mut().enumerate() {
            let removed = depth * section.depth((index as f64 - middle) / (width / 2.0));
            *height -= removed;
            area += removed;
        }
        area
    }

    /// A groove of any section with three scratches in it, between ridges up to so high.
    fn track(&mut self, middle: f64, width: f64, ridge: f64) {
        let section = [Section::Round, Section::Flat, Section::Vee, Section::Bell][self.random.usize(..4)];
        self.groove_area = self.cut(section, middle, width, 1.0);
        for _ in 0..3 {
            let at = middle + self.between(-0.35, 0.35) * width;
            let depth = self.between(0.0, 0.6);
            self.groove_area += self.cut(Section::Vee, at, 0.06 * width, depth);
        }

        for side in [-0.5, 0.5] {
            let foot = (self.between(0.15, 0.7) * width).min(0.08 * POINTS as f64);
            let height = self.between(0.5, 1.0) * ridge;
            self.pile_up_area -= self.cut(Section::Round, middle + side * (width + foot), foot, -height);
        }
    }

    /// A track of 3 to 60 % of the trace, anywhere that leaves a shoulder on both sides.
    fn with_track(seed: u64, roughness: f64, waviness: f64, ridge: f64) -> Synthetic {
        let mut trace = Synthetic::new(seed, roughness);
        trace.wave(waviness);
        let share = 0.03 * 20f64.powf(trace.random.f64());
        let middle = 0.5 + trace.between(-1.0, 1.0) * (0.31 - share / 2.0);
        trace.track(middle * POINTS as f64, share * POINTS as f64, ridge);
        trace
    }
}

/// What came of many traces of one kind. Errors are in percent of the true area, without their sign.
#[derive(Debug)]
struct Errors {
    refused: usize,
    median: f64,
    /// That which 95 in 100 stay below.
    high: f64,
}

const TRACES: u64 = 100;

fn errors(roughness: f64, waviness: f64, ridge: f64) -> Errors {
    let mut errors = Vec::new();
    for seed in 0..TRACES {
        let trace = Synthetic::with_track(seed, roughness, waviness, ridge);
        if let Ok(track) = find(&trace.heights) {
            errors.push(100.0 * (track.groove_area / trace.groove_area - 1.0).abs());
        }
    }
    errors.sort_by(f64::total_cmp);
    let count = errors.len();
    Errors { refused: TRACES as usize - count, median: errors[count / 2], high: errors[count * 95 / 100] }
}

#[track_caller]
fn stays_within(errors: Errors, median: f64, high: f64, refused: usize) {
    assert!(errors.median <= median && errors.high <= high && errors.refused <= refused, "{errors:?}");
    println!("{errors:?}");
}

// These four are the table in `docs/profiles.md`. `cargo test profiles -- --nocapture` prints its figures.

#[test]
fn a_track_in_a_smooth_surface_is_measured_to_about_a_percent() {
    stays_within(errors(0.01, 0.0, 0.3), 0.5, 1.5, 0);
}

#[test]
fn ridges_higher_than_the_groove_is_deep_do_not_raise_the_line() {
    stays_within(errors(0.05, 0.0, 3.0), 2.0, 7.0, 0);
}

#[test]
fn a_track_ten_times_as_deep_as_the_roughness_is_still_found() {
    stays_within(errors(0.1, 0.0, 0.3), 4.0, 20.0, 3);
}

#[test]
fn a_wavy_surface_costs_some_percent() {
    stays_within(errors(0.02, 0.05, 0.3), 3.0, 13.0, 0);
}

#[test]
fn the_pile_up_is_measured_apart() {
    for seed in 0..10 {
        let trace = Synthetic::with_track(seed, 0.01, 0.0, 2.0);
        let track = find(&trace.heights).unwrap();
        assert!((track.pile_up_area / trace.pile_up_area - 1.0).abs() < 0.03, "seed {seed}: {track:?}");
    }
}

/// How many of 40 traces give an area, and no sign that the surface is too bowed to trust it.
fn accepted(make: impl Fn(&mut Synthetic)) -> usize {
    let gives_area = |seed: &u64| {
        let mut trace = Synthetic::new(*seed, 0.02);
        make(&mut trace);
        find(&trace.heights).is_ok_and(|track| track.bow_area < 0.2 * track.groove_area)
    };
    (0..40).filter(gives_area).count()
}

#[test]
fn roughness_and_waves_are_no_track() {
    assert_eq!(accepted(|_| {}), 0);
    assert_eq!(accepted(|trace| trace.wave(0.5)), 0);
}

#[test]
fn a_track_that_runs_off_the_trace_gives_no_area() {
    let cut_off = |trace: &mut Synthetic| {
        let width = trace.between(100.0, 800.0);
        let middle = trace.between(0.0, 0.45) * width;
        trace.track(middle, width, 0.3);
    };
    assert_eq!(accepted(cut_off), 0);
}

#[test]
fn of_two_tracks_a_person_must_choose() {
    let mut trace = Synthetic::new(1, 0.02);
    trace.cut(Section::Round, 400.0, 200.0, 0.8);
    let second = trace.cut(Section::Round, 1100.0, 200.0, 1.0);
    assert_eq!(find(&trace.heights).unwrap_err(), Refusal::RivalTracks);
    assert!((between(&trace.heights, 1000..1200).unwrap().groove_area / second - 1.0).abs() < 0.02);
}

#[test]
fn no_heights_at_all_can_cause_a_panic() {
    let mut random = Rng::with_seed(7);
    for _ in 0..300 {
        let levels = random.u32(1..4);
        let mut heights = vec![0.0];
        for _ in 0..random.usize(29..120) {
            let last = heights[heights.len() - 1];
            heights.push(if random.u32(..12) == 0 { f64::from(random.u32(..levels)) } else { last });
        }
        let left = random.usize(..heights.len() - 3);
        let edges = left..random.usize(left + 2..heights.len());
        for track in [find(&heights), between(&heights, edges)].into_iter().flatten() {
            assert!(track.groove_area >= 0.0 && track.depth >= 0.0 && track.pile_up_area >= 0.0);
        }
    }
}
