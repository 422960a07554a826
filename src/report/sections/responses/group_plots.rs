//! Plots of a response's groups as they were measured: along a condition, or side by side.

use super::analysed::Analysed;
use crate::grouping::grouped;
use crate::report::plot::{Axis, Chart, Figure, Layer, MOST_STYLES, Point, Scale};
use crate::report::sections::extremes;
use crate::results::{At, Condition, Group, Level};
use crate::wording::{excerpt, say};

pub const MOST_CATEGORIES: usize = 30;
const MOST_DOTS: usize = 60;
/// Suspects that are named in a plot.
const MOST_NAMED: usize = 6;

/// The interval of two replicates is so wide that it would flatten everything else.
fn shows_intervals(it: &Analysed<'_>) -> bool {
    it.groups.iter().all(|group| group.n != 2) && it.design.suspects.is_empty()
}

/// The sentence of a caption that explains the marks.
fn marks(it: &Analysed<'_>) -> String {
    match (it.groups.iter().any(|group| group.n > 1), shows_intervals(it)) {
        (false, _) => String::new(),
        (true, true) => say!(it.wording, "results.bars_interval", confidence = it.confidence()),
        (true, false) => say!(it.wording, "results.bars_sd"),
    }
}

/// The axis of the response. It starts at zero, unless that would hide the differences.
pub fn response_axis(it: &Analysed<'_>) -> Axis {
    let values = it.groups.iter().flat_map(|group| &group.values).map(|&value| ((), value));
    let is_narrow = extremes(values).is_some_and(|[(_, low), (_, high)]| high - low < 0.05 * high.abs() && low != high);
    Axis::new(&it.name, &it.unit, if is_narrow { Scale::Tight } else { Scale::FromZero })
}

/// Adds a group's mean, its replicates and its bar. `point` places a value.
fn add_group(series: &mut Layer, group: &Group, it: &Analysed<'_>, point: impl Fn(f64) -> Point) {
    series.markers.push(point(group.mean));
    for (id, &value) in group.ids.iter().zip(&group.values) {
        if it.design.suspects.iter().take(MOST_NAMED).any(|suspect| suspect == id) {
            series.names.push((point(value), id.clone()));
        }
    }
    if group.n > 1 {
        series.dots.extend(group.values.iter().take(MOST_DOTS).map(|&value| point(value)));
    }
    let half = if shows_intervals(it) { group.ci_half_width } else { group.sd };
    series.bars.extend(half.map(|half| [point(group.mean - half), point(group.mean + half)]));
}

/// Up to two plots against a numeric condition, with a line for each combination of the others.
pub fn along_conditions(it: &Analysed<'_>) -> Vec<Figure> {
    let is_numeric = |condition: &&Condition| {
        it.groups.iter().all(|group| group.at.get(condition).and_then(Level::number).is_some())
    };
    let mut conditions: Vec<&Condition> =
        it.groups.iter().take(1).flat_map(|group| group.at.keys()).filter(is_numeric).collect();

    // Wear grows with the length of a test, so that comes first.
    conditions.sort_by_key(|condition| !condition.field().is_progress());
    conditions.into_iter().filter_map(|condition| along(it, condition)).take(2).collect()
}

fn along(it: &Analysed<'_>, condition: &Condition) -> Option<Figure> {
    let x = |group: &Group| group.at.get(condition).and_then(Level::number).unwrap_or_default();
    let others = |group: &&Group| {
        let mut at: At = group.at.clone();
        at.remove(condition);
        at
    };
    let lines = grouped(it.groups.iter().copied(), others);
    if lines.len() > MOST_STYLES || lines.iter().all(|(_, members)| members.len() < 2) || it.groups.len() > 300 {
        return None;
    }

    let mut all = Vec::new();
    for (style, (at, mut members)) in lines.into_iter().enumerate() {
        let mut series = Layer { label: (!at.is_empty()).then(|| it.labels.levels(&at)), style, ..Layer::default() };
        members.sort_by(|a, b| x(a).total_cmp(&x(b)));
        for group in members {
            add_group(&mut series, group, it, |value| [x(group), value]);
        }
        all.push(Layer { line: series.markers.clone(), ..series });
    }

    let name = it.labels.name(condition);
    let axis = Axis::new(&name, it.labels.unit(condition), Scale::FromZero);
    let caption = say!(it.wording, "results.against", name = it.title(), condition = name, marks = marks(it));
    Some(Figure { caption, charts: vec![Chart { x: axis, y: response_axis(it), series: all, ..Chart::default() }] })
}

/// One row for each group, or for each specimen of the only group.
pub fn side_by_side(it: &Analysed<'_>) -> Option<Figure> {
    if it.groups.iter().map(|group| group.n).sum::<usize>() < 2 || it.groups.len() > MOST_CATEGORIES {
        return None;
    }

    let mut series = Layer::default();
    let (names, caption) = match it.groups[..] {
        [only] if only.n <= MOST_CATEGORIES => {
            series.markers = (0..).zip(&only.values).map(|(row, &value)| [value, f64::from(row)]).collect();
            (only.ids.clone(), say!(it.wording, "results.by_specimen", name = it.title()))
        }
        _ => {
            for (row, group) in (0..).zip(&it.groups) {
                add_group(&mut series, group, it, |value| [value, f64::from(row)]);
            }
            let names = it.groups.iter().map(|group| excerpt(&it.labels.levels(&group.at))).collect();
            (names, say!(it.wording, "results.by_group", name = it.title(), marks = marks(it)))
        }
    };
    let y = Axis::new("", "", Scale::Categories(names));
    Some(Figure { caption, charts: vec![Chart { x: response_axis(it), y, series: vec![series], ..Chart::default() }] })
}

/// The response against each of its weightiest covariates, as it was measured.
pub fn against_covariates(it: &Analysed<'_>) -> Option<Figure> {
    const MOST_POINTS: usize = 600;
    let chart = |condition: &Condition| {
        let groups = it.groups.iter().step_by(it.groups.len().div_ceil(MOST_POINTS));
        let dots = groups.filter_map(|group| Some([group.at.get(condition)?.number()?, group.mean])).collect();
        let x = Axis::new(&it.labels.name(condition), it.labels.unit(condition), Scale::Tight);
        Chart { x, y: response_axis(it), series: vec![Layer::scatter(dots)], ..Chart::default() }
    };
    let slopes: Vec<&Condition> = it.slopes().into_iter().take(3).collect();
    let names: Vec<String> = slopes.iter().map(|slope| it.labels.name(slope)).collect();
    let caption = say!(it.wording, "results.against", name = it.title(), condition = names, marks = "");
    (!slopes.is_empty()).then(|| Figure { caption, charts: slopes.into_iter().map(chart).collect() })
}
