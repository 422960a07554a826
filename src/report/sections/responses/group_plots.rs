//! Plots of a response's groups as they were measured: along a condition, or side by side.

use super::analysed::Analysed;
use crate::base::grouping::grouped;
use crate::base::wording::{abridged, say};
use crate::model::results::{At, Condition, Group, Level};
use crate::report::plot::{Axis, Chart, Figure, Layer, MOST_STYLES, OffScale, Point, Scale};
use crate::report::sections::extremes;

pub const MOST_CATEGORIES: usize = 30;
const MOST_DOTS: usize = 60;
/// Suspects that are named in a plot.
const MOST_NAMED: usize = 6;

/// The interval of two replicates is so wide that it would flatten everything else.
fn shows_intervals(it: &Analysed<'_>) -> bool {
    it.groups.iter().all(|group| group.n != 2) && it.design.suspects.is_empty()
}

fn is_suspect(it: &Analysed<'_>, id: &str) -> bool {
    it.design.suspects.iter().take(MOST_NAMED).any(|suspect| suspect == id)
}

fn off_scale(it: &Analysed<'_>) -> OffScale {
    let all = it.groups.iter().flat_map(|group| group.ids.iter().zip(&group.values));
    OffScale::beside(all.filter(|(id, _)| !is_suspect(it, id)).map(|(_, &value)| value))
}

/// The sentences of a caption that explain the marks.
fn marks(it: &Analysed<'_>) -> String {
    let mut sentences = Vec::new();
    if it.groups.iter().any(|group| group.n > 1) {
        let key = if shows_intervals(it) { "results.bars_interval" } else { "results.bars_sd" };
        sentences.push(say!(it.wording, key, confidence = it.confidence()));
    }
    let off_scale = off_scale(it);
    if it.groups.iter().any(|group| off_scale.holds_any(&group.values)) {
        sentences.push(say!(it.wording, "results.off_scale"));
    }
    sentences.join(" ")
}

/// The axis of the response. It starts at zero, unless that would hide the differences.
pub fn response_axis(it: &Analysed<'_>) -> Axis {
    let values = it.groups.iter().flat_map(|group| &group.values).map(|&value| ((), value));
    let is_narrow = extremes(values).is_some_and(|[(_, low), (_, high)]| high - low < 0.05 * high.abs() && low != high);
    Axis { power: it.power(), ..Axis::new(&it.name, &it.unit, if is_narrow { Scale::Tight } else { Scale::FromZero }) }
}

/// That axis, fitted to the values that are on the scale and to their bars.
fn axis_of_groups(it: &Analysed<'_>) -> Axis {
    let mut axis = response_axis(it);
    let off_scale = off_scale(it);
    if !it.groups.iter().any(|group| off_scale.holds_any(&group.values)) {
        return axis;
    }
    let mut on_scale = Vec::new();
    for group in &it.groups {
        on_scale.extend(group.values.iter().filter(|&&value| !off_scale.holds(value)));
        on_scale.extend(bar(group, it, &off_scale).into_iter().flatten());
    }
    axis.leave_room_beyond(on_scale);
    axis
}

/// The ends of a group's error bar. With a value off the scale, that would only run through the whole plot.
fn bar(group: &Group, it: &Analysed<'_>, off_scale: &OffScale) -> Option<[f64; 2]> {
    let half = if shows_intervals(it) { group.ci_half_width } else { group.sd }?;
    if off_scale.holds_any(&group.values) { None } else { Some([group.mean - half, group.mean + half]) }
}

/// Names a group's suspects. One that is off the scale is given with its value.
fn name_suspects(
    layer: &mut Layer,
    group: &Group,
    it: &Analysed<'_>,
    off_scale: &OffScale,
    point: impl Fn(usize, f64) -> Point,
) {
    for (index, (id, &value)) in group.ids.iter().zip(&group.values).enumerate() {
        if is_suspect(it, id) {
            let name = if off_scale.holds(value) { format!("{id}: {}", it.shown(value)) } else { id.clone() };
            layer.names.push((point(index, value), name));
        }
    }
}

/// Adds a group's mean, its replicates and its bar. `point` places a value.
fn add_group(layer: &mut Layer, group: &Group, it: &Analysed<'_>, off_scale: &OffScale, point: impl Fn(f64) -> Point) {
    layer.markers.push(point(group.mean));
    name_suspects(layer, group, it, off_scale, |_, value| point(value));
    if group.n > 1 {
        layer.dots.extend(group.values.iter().take(MOST_DOTS).map(|&value| point(value)));
    }
    layer.bars.extend(bar(group, it, off_scale).map(|ends| ends.map(&point)));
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
    let off_scale = off_scale(it);
    for (style, (at, mut members)) in lines.into_iter().enumerate() {
        let mut layer = Layer { label: (!at.is_empty()).then(|| it.labels.levels(&at)), style, ..Layer::default() };
        members.sort_by(|a, b| x(a).total_cmp(&x(b)));
        for group in members {
            add_group(&mut layer, group, it, &off_scale, |value| [x(group), value]);
        }
        all.push(Layer { line: layer.markers.clone(), ..layer });
    }

    let name = it.labels.name(condition);
    let axis = Axis::new(&name, it.labels.unit(condition), Scale::FromZero);
    let caption = say!(it.wording, "results.against", name = it.title(), condition = name, marks = marks(it));
    Some(Figure { caption, charts: vec![Chart { x: axis, y: axis_of_groups(it), layers: all, ..Chart::default() }] })
}

/// One row for each group, or for each specimen of the only group.
pub fn side_by_side(it: &Analysed<'_>) -> Option<Figure> {
    if it.groups.iter().map(|group| group.n).sum::<usize>() < 2 || it.groups.len() > MOST_CATEGORIES {
        return None;
    }

    let mut layer = Layer::default();
    let off_scale = off_scale(it);
    let (names, caption) = match it.groups[..] {
        [only] if only.n <= MOST_CATEGORIES => {
            layer.markers = (0..).zip(&only.values).map(|(row, &value)| [value, f64::from(row)]).collect();
            name_suspects(&mut layer, only, it, &off_scale, |row, value| [value, row as f64]);
            let mut caption = say!(it.wording, "results.by_specimen", name = it.title());
            if off_scale.holds_any(&only.values) {
                caption = format!("{caption} {}", it.wording.word("results.arrowhead"));
            }
            (only.ids.clone(), caption)
        }
        _ => {
            for (row, group) in (0..).zip(&it.groups) {
                add_group(&mut layer, group, it, &off_scale, |value| [value, f64::from(row)]);
            }
            let names = it.groups.iter().map(|group| abridged(&it.labels.levels(&group.at))).collect();
            (names, say!(it.wording, "results.by_group", name = it.title(), marks = marks(it)))
        }
    };
    let y = Axis::new("", "", Scale::Categories(names));
    Some(Figure { caption, charts: vec![Chart { x: axis_of_groups(it), y, layers: vec![layer], ..Chart::default() }] })
}

/// The response against each of its weightiest covariates, as it was measured.
pub fn against_covariates(it: &Analysed<'_>) -> Option<Figure> {
    const MOST_POINTS: usize = 600;
    let chart = |condition: &Condition| {
        let groups = it.groups.iter().step_by(it.groups.len().div_ceil(MOST_POINTS));
        let dots = groups.filter_map(|group| Some([group.at.get(condition)?.number()?, group.mean])).collect();
        let x = Axis::new(&it.labels.name(condition), it.labels.unit(condition), Scale::Tight);
        Chart { x, y: response_axis(it), layers: vec![Layer::scatter(dots)], ..Chart::default() }
    };
    let slopes: Vec<&Condition> = it.slopes().into_iter().take(3).collect();
    let names: Vec<String> = slopes.iter().map(|slope| it.labels.name(slope)).collect();
    let caption = say!(it.wording, "results.against", name = it.title(), condition = names, marks = "");
    if slopes.is_empty() { None } else { Some(Figure { caption, charts: slopes.into_iter().map(chart).collect() }) }
}
