//! Lays the recordings of a run's segments end to end.

use crate::model::study::{
    Counter, Depth, FrictionLoop, LIFTED, Recording, Steady, Step, Stretch, StrokeSpan, Strokes,
};

/// The steady mean is exact where no segment has more samples than a curve has points. Else one point is shared.
pub fn splice<'a>(segments: impl Iterator<Item = &'a Recording> + Clone) -> Recording {
    let loaded = segments.clone().filter_map(|segment| segment.channels.load.mean()).fold(0.0, f64::max);
    let is_driven = segments.clone().any(|segment| segment.drive.is_some());

    let mut whole = Recording::default();
    for segment in segments {
        // Each segment was gauged by itself, so one in which nothing slid took its noise for the run.
        let sliding = segment.whole().sliding;
        if segment.channels.load.mean().is_some_and(|load| load < LIFTED * loaded) {
            whole.left_out.lifted += sliding;
            append(&mut whole, &without_sliding(segment));
        } else if is_driven && segment.drive.is_none() {
            whole.left_out.at_rest += sliding;
            append(&mut whole, &without_sliding(segment));
        } else {
            append(&mut whole, segment);
        }
    }

    whole.steady = Steady::of(&whole.stretches, whole.steady.fraction);
    if let Some(strokes) = &mut whole.strokes {
        strokes.mid_stroke = StrokeSpan::steady(&strokes.spans, whole.steady.start);
        strokes.spans = StrokeSpan::thinned(&strokes.spans);
    }

    // The end of a file is no step, unless the load or the speed changes there.
    let all = Stretch::of(&whole.stretches);
    if whole.announced_steps == 1 && whole.steps.iter().all(|step| !step.whole.is_at_other_level(&all)) {
        whole.steps = vec![Step { number: 1, whole: all, steady: whole.steady.friction }];
    }
    Recording { stretches: Stretch::thinned(&whole.stretches), ..whole }
}

fn without_sliding(segment: &Recording) -> Recording {
    let stretches = segment.stretches.iter().map(Stretch::without_sliding).collect();
    let Recording { signal, axis, steady, left_out, distance, cycles, counts, announced_steps, .. } = *segment;
    Recording {
        signal,
        axis,
        stretches,
        steady,
        left_out,
        distance,
        cycles,
        counts,
        announced_steps,
        ..Recording::default()
    }
}

/// What is added to a segment's readings to put them behind those before it.
struct Shift {
    axis: f64,
    distance_m: f64,
    cycles: f64,
}

impl Shift {
    fn apply(&self, stretch: &Stretch) -> Stretch {
        Stretch {
            from: stretch.from + self.axis,
            to: stretch.to + self.axis,
            distance_m: stretch.distance_m + self.distance_m,
            cycles: stretch.cycles + self.cycles,
            ..*stretch
        }
    }
}

/// Adds a segment's counter to the whole's. Gives whether the segment's went on from there, rather than from zero.
fn count_on(whole: &mut Option<Counter>, segment: Option<Counter>) -> bool {
    let (Some(so_far), Some(segment)) = (whole.as_mut(), segment) else {
        *whole = whole.or(segment);
        return false;
    };
    let goes_on = segment.first >= 0.9 * so_far.total;
    so_far.total = if goes_on { segment.total } else { so_far.total + segment.total };
    goes_on
}

fn append(whole: &mut Recording, segment: &Recording) {
    let (Some(&end), own) = (whole.stretches.last(), segment.whole()) else {
        let left_out = whole.left_out;
        *whole = segment.clone();
        whole.left_out.lifted += left_out.lifted;
        whole.left_out.at_rest += left_out.at_rest;
        return;
    };

    // The segment begins one interval after the end of the last, however long the wait between them was.
    let interval = (own.to - own.from) / own.samples.saturating_sub(1).max(1) as f64;
    let so_far = |goes_on: bool, reached: f64| if goes_on || reached.is_nan() { 0.0 } else { reached };
    let shift = Shift {
        axis: end.to + interval - own.from,
        distance_m: so_far(count_on(&mut whole.distance, segment.distance), end.distance_m),
        cycles: so_far(count_on(&mut whole.cycles, segment.cycles), end.cycles),
    };
    count_on(&mut whole.counts, segment.counts);
    whole.stretches.extend(segment.stretches.iter().map(|stretch| shift.apply(stretch)));

    // The drive ran on through that interval.
    let stretched = if own.to > own.from { 1.0 + interval / (own.to - own.from) } else { 1.0 };
    whole.integrals.seconds += stretched * segment.integrals.seconds;
    whole.integrals.metres += stretched * segment.integrals.metres;
    whole.integrals.revolutions += stretched * segment.integrals.revolutions;
    whole.integrals.cycles += stretched * segment.integrals.cycles;

    whole.drive = whole.drive.or(segment.drive);
    whole.channels.merge(&segment.channels);
    whole.left_out.lifted += segment.left_out.lifted;
    whole.left_out.at_rest += segment.left_out.at_rest;
    whole.breaks.extend(segment.breaks.iter().cloned());
    if let Some(own) = segment.depth {
        let start = whole.depth.unwrap_or(Depth { from: own.from + shift.axis, ..own });
        whole.depth = Some(Depth { last: own.last, to: own.to + shift.axis, ..start });
    }

    if segment.announced_steps > 1 {
        whole.announced_steps += segment.announced_steps;
    }
    for step in &segment.steps {
        let number = whole.steps.last().map_or(1, |last| last.number + 1);
        whole.steps.push(Step { number, whole: shift.apply(&step.whole), ..*step });
    }
    if let Some(strokes) = &segment.strokes {
        append_strokes(&mut whole.strokes, strokes, shift.axis);
    }
}

fn append_strokes(whole: &mut Option<Strokes>, segment: &Strokes, shift: f64) {
    let whole = whole.get_or_insert(Strokes { spans: Vec::new(), cycles: 0.0, loops: Vec::new(), ..*segment });
    let share = segment.cycles / (whole.cycles + segment.cycles);
    let blend = |so_far: f64, own: f64| so_far + share * (own - so_far);
    whole.period = blend(whole.period, segment.period);
    whole.samples_per_cycle = blend(whole.samples_per_cycle, segment.samples_per_cycle);
    whole.length_mm = whole.length_mm.zip(segment.length_mm).map(|(so_far, own)| blend(so_far, own));
    whole.spans.extend(segment.spans.iter().map(|span| StrokeSpan {
        from: span.from + shift,
        to: span.to + shift,
        ..*span
    }));

    // The last loop is kept, and of the others one in each decade.
    if let Some(last) = segment.loops.last() {
        if let [.., before, latest] = &whole.loops[..]
            && latest.cycle < 10 * before.cycle
        {
            whole.loops.pop();
        }
        whole.loops.push(FrictionLoop { cycle: last.cycle + whole.cycles as u64, points: last.points.clone() });
    }
    whole.cycles += segment.cycles;
}
