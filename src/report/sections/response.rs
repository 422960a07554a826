//! Each response: its plots, its group means, and its sentences on page one.

use super::{Report, extremes, span, with_unit};
use crate::analysis::grouped;
use crate::report::plot::{Axis, Chart, MOST_SERIES, Point, Scale, Series};
use crate::report::table::{Digits, Table};
use crate::results::{Body, Condition, Design, Group, Level, Measurand, Response};
use crate::study::Field;
use crate::wording::{Phrase, capitalised, say};

const MOST_CATEGORIES: usize = 30;
const MOST_DOTS: usize = 60;
/// Suspects that are named in a plot.
const MOST_NAMED: usize = 6;

/// "wear volume", or "wear volume (disk)" where the body matters.
pub fn name(report: &Report<'_>, of: &Measurand) -> String {
    let name = match (&of.response, of.response.variable(&report.results.variables)) {
        (_, Some(own)) => own.name.clone(),
        (Response::FrictionSteady, _) => report.word("results.steady_friction").to_owned(),
        (Response::ScarMm, _) if of.body == Some(Body::Disk) => report.name(Field::TrackWidth),
        (response, _) => report.name(response.field()),
    };
    match of.body.filter(|_| report.results.specimens.iter().any(|specimen| specimen.body == Body::Disk)) {
        Some(body) => say!(report.wording, "word.of_part", name = name, part = Phrase::term("part", body)),
        None => name,
    }
}

pub fn unit(report: &Report<'_>, of: &Measurand) -> String {
    let written = report.written_unit(|slot| slot.field == Field::Value).filter(|_| of.response == Response::Value);
    written.unwrap_or(of.response.unit(&report.results.variables)).to_owned()
}

pub fn confidence(alpha: f64) -> f64 {
    crate::units::significant(100.0 * (1.0 - alpha), 6)
}

pub fn write(report: &mut Report<'_>) {
    for design in &report.results.designs {
        let mut groups: Vec<&Group> = report.results.groups.iter().filter(|group| group.of == design.of).collect();
        let order = grouped(
            groups.iter().flat_map(|group| group.at.values()).filter(|level| level.number().is_none()),
            |level| *level,
        );
        let rank = |level: &Level| {
            level.number().unwrap_or_else(|| order.iter().position(|(known, _)| *known == level).unwrap_or(0) as f64)
        };
        if groups.len() < 2000 {
            groups.sort_by(|a, b| {
                a.at.values().map(rank).partial_cmp(b.at.values().map(rank)).unwrap_or(std::cmp::Ordering::Equal)
            });
        }
        summarise(report, design, &groups);
        plot(report, design, &groups);
        tabulate(report, design, &groups);
    }
}

fn summarise<'a>(report: &mut Report<'a>, design: &'a Design, groups: &[&Group]) {
    let (wording, name, unit) = (report.wording, name(report, &design.of), unit(report, &design.of));
    let Some([(low, least), (high, most)]) = extremes(groups.iter().map(|group| (*group, group.mean))) else { return };
    let spread = if groups.len() > 1 { most - least } else { low.ci_half_width.unwrap_or(0.0) };
    let needed = if spread > 0.0 { crate::units::magnitude(most) - crate::units::magnitude(spread) + 2 } else { 3 };
    let shown = |value: f64| with_unit(&wording.digits(value, needed.clamp(3, 10) as usize), &unit);
    let labels = report.labels(design);
    let at = |group: &Group| labels.levels(&group.at);
    report.summary.push(match (groups.len(), low.ci_half_width) {
        (1, None) => say!(wording, "summary.single", name = &name, value = shown(least)),
        (1, Some(half)) => {
            say!(
                wording,
                "summary.mean",
                name = &name,
                value = shown(least),
                half = with_unit(&wording.digits(half, 2), &unit),
                confidence = confidence(design.alpha)
            )
        }
        _ => {
            let key = if groups.iter().any(|group| group.n > 1) { "summary.means" } else { "summary.values" };
            say!(
                wording,
                key,
                name = &name,
                low = shown(least),
                low_at = at(low),
                high = shown(most),
                high_at = at(high)
            )
        }
    });
    if design.of.response == Response::VolumeMm3 {
        let own = report
            .results
            .specimens
            .iter()
            .filter(|specimen| Some(specimen.body) == design.of.body && specimen.excluded.is_none());
        let mut rates: Vec<f64> = own.filter_map(|specimen| specimen.specific_wear_rate_mm3_per_nm).collect();
        rates.sort_by(f64::total_cmp);
        let median =
            rates.get(rates.len() / 2).zip(rates.get(rates.len().saturating_sub(1) / 2)).map(|(a, b)| (a + b) / 2.0);
        let rate = span(median.into_iter(), Field::SpecificWearRate.unit(), wording)
            .filter(|_| design.factor.as_ref().is_none_or(|factor| *factor >= Condition::Load));
        report.summary.extend(rate.map(|rate| say!(wording, "summary.rate", n = rates.len(), rate = rate)));
    }
    if let Some(factor) = design.factor.as_ref().filter(|_| design.comparisons > 0) {
        let key = match design.significant {
            0 => "summary.no_difference",
            all if all == design.comparisons => "summary.all_differ",
            _ => "summary.some_differ",
        };
        report.summary.push(say!(
            wording,
            key,
            name = &name,
            factor = labels.name(factor),
            n = design.comparisons,
            shown = design.significant
        ));
        report.summary.extend(design.changed_without_suspects.map(|changed| without_suspects(report, design, changed)));
    }
}

pub fn without_suspects(report: &Report<'_>, design: &Design, changed: usize) -> String {
    let ids = design.suspects.clone();
    match changed {
        0 => say!(report.wording, "summary.suspects_harmless", ids = ids),
        _ => say!(report.wording, "summary.suspects_matter", ids = ids, n = changed, total = design.comparisons),
    }
}

/// The conditions that a response can be plotted against. The length of a test comes first, since wear grows with it.
fn numeric_conditions(groups: &[&Group]) -> Vec<Condition> {
    let is_numeric =
        |condition: &&Condition| groups.iter().all(|group| group.at.get(condition).and_then(Level::number).is_some());
    let mut conditions: Vec<Condition> =
        groups.iter().take(1).flat_map(|group| group.at.keys()).filter(is_numeric).cloned().collect();
    conditions.sort_by_key(|condition| !condition.field().is_progress());
    conditions
}

fn plot<'a>(report: &mut Report<'a>, design: &'a Design, groups: &[&Group]) {
    let (wording, name, unit) = (report.wording, name(report, &design.of), unit(report, &design.of));
    // The interval of two replicates is so wide that it would flatten everything else.
    let by_interval = groups.iter().all(|group| group.n != 2) && design.suspects.is_empty();
    let add = |series: &mut Series, group: &Group, point: &dyn Fn(f64) -> Point| {
        series.markers.push(point(group.mean));
        let suspects = group
            .ids
            .iter()
            .zip(&group.values)
            .filter(|(id, _)| design.suspects.iter().take(MOST_NAMED).any(|suspect| suspect == *id));
        series.names.extend(suspects.map(|(id, &value)| (point(value), id.clone())));
        series.dots.extend(group.values.iter().filter(|_| group.n > 1).take(MOST_DOTS).map(|&value| point(value)));
        series.bars.extend(
            if by_interval { group.ci_half_width } else { group.sd }
                .map(|half| [point(group.mean - half), point(group.mean + half)]),
        );
    };
    let marks = match (groups.iter().any(|group| group.n > 1), by_interval) {
        (false, _) => String::new(),
        (true, true) => say!(wording, "results.bars_interval", confidence = confidence(design.alpha)),
        (true, false) => say!(wording, "results.bars_sd"),
    };
    let values = || groups.iter().flat_map(|group| &group.values).map(|&value| ((), value));
    let is_narrow =
        extremes(values()).is_some_and(|[(_, low), (_, high)]| high - low < 0.05 * high.abs() && low != high);
    let measure = Axis::new(&name, &unit, if is_narrow { Scale::Tight } else { Scale::FromZero });
    let mut drawn = 0;
    let labels = report.labels(design);
    for condition in numeric_conditions(groups) {
        let x = |group: &Group| group.at.get(&condition).and_then(Level::number);
        let mut lines = grouped(groups.iter().copied(), |group| {
            group
                .at
                .iter()
                .filter(|(other, _)| **other != condition)
                .map(|(other, level)| (other.clone(), level.clone()))
                .collect::<crate::results::At>()
        });
        if drawn == 2 || lines.len() > MOST_SERIES || lines.iter().all(|(_, members)| members.len() < 2) {
            continue;
        }
        let series = lines.iter_mut().enumerate().map(|(style, (at, members))| {
            let mut series = Series { label: (!at.is_empty()).then(|| labels.levels(at)), style, ..Series::default() };
            members.sort_by(|a, b| x(a).unwrap_or(0.0).total_cmp(&x(b).unwrap_or(0.0)));
            members.iter().for_each(|group| add(&mut series, group, &|value| [x(group).unwrap_or(0.0), value]));
            Series { line: series.markers.clone(), ..series }
        });
        let along = labels.name(&condition);
        let chart = Chart {
            x: Axis::new(&along, labels.unit(&condition), Scale::FromZero),
            y: measure.clone(),
            series: series.collect(),
            ..Chart::default()
        };
        report.figure(
            "results",
            say!(wording, "results.against", name = capitalised(&name), condition = along, marks = &marks),
            vec![chart],
        );
        drawn += 1;
    }
    if drawn > 0 || groups.iter().map(|group| group.n).sum::<usize>() < 2 {
        return;
    }
    let mut series = Series::default();
    let (names, caption) = match groups {
        [only] if only.n <= MOST_CATEGORIES => {
            series.markers = (0..).zip(&only.values).map(|(row, &value)| [value, f64::from(row)]).collect();
            (only.ids.clone(), say!(wording, "results.by_specimen", name = capitalised(&name)))
        }
        _ => {
            let shown = &groups[..groups.len().min(MOST_CATEGORIES)];
            (0..).zip(shown).for_each(|(row, group)| add(&mut series, group, &|value| [value, f64::from(row)]));
            let cut = if shown.len() < groups.len() {
                say!(wording, "results.first_only", shown = shown.len(), total = groups.len())
            } else {
                String::new()
            };
            let names = shown.iter().map(|group| crate::wording::excerpt(&labels.levels(&group.at))).collect();
            (
                names,
                say!(wording, "results.by_group", name = capitalised(&name), marks = format!("{marks} {cut}").trim()),
            )
        }
    };
    report.figure(
        "results",
        caption,
        vec![Chart {
            x: measure,
            y: Axis::new("", "", Scale::Categories(names)),
            series: vec![series],
            ..Chart::default()
        }],
    );
}

fn tabulate<'a>(report: &mut Report<'a>, design: &'a Design, groups: &[&Group]) {
    if groups.iter().all(|group| group.n < 2) {
        return;
    }
    let (wording, name, unit) = (report.wording, name(report, &design.of), unit(report, &design.of));
    let digits = Digits::of_spread(groups.iter().map(|group| group.sd));
    let mut table = Table::new(say!(wording, "results.means", name = capitalised(&name)), wording);
    report.labels(design).columns(&mut table, groups.iter().map(|group| &group.at));
    table
        .counts("n", groups.iter().map(|group| group.n))
        .numbers(report.word("table.mean"), &unit, digits, groups.iter().map(|group| group.mean))
        .numbers(report.word("table.sd"), &unit, digits, groups.iter().map(|group| group.sd))
        .numbers(
            &say!(wording, "table.interval", confidence = confidence(design.alpha)),
            &unit,
            digits,
            groups.iter().map(|group| group.ci_half_width),
        );
    report.document.table("results", table);
}
