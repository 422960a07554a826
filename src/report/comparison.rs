//! The report that compares studies.

use super::document::{Block, Document, FindingLine};
use super::labels::Labels;
use super::plot::{Axis, Chart, GREY, Scale, Series};
use super::table::{Digits, Table};
use crate::analysis::across::{ALPHA, Across, ControlChart, Dated, StudyGroup, is_compared};
use crate::config::Settings;
use crate::finding::Severity;
use crate::results::{At, Condition, Response};
use crate::wording::{Wording, capitalised, excerpt, say};

const MOST_ROWS_PLOTTED: usize = 24;

fn name(response: &Response, wording: &Wording) -> String {
    if response.is_wear() { wording.term("field", response.field()) } else { say!(wording, "results.steady_friction") }
}

fn labels<'a>(across: &'a Across, wording: &'static Wording) -> Labels<'a> {
    Labels { wording, variables: &across.variables, speed_unit: across.speed_unit }
}

/// The conditions under which a group was tested.
fn conditions_of(group: &StudyGroup) -> At {
    let mut at = group.at.clone();
    at.retain(|condition, _| !is_compared(condition));
    at
}

fn who(group: &StudyGroup, labels: Labels<'_>) -> String {
    let group_name = Some(labels.levels(&group.subject())).filter(|name| !name.is_empty());
    [Some(excerpt(&group.study)), group.material.clone(), group_name]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn comparison(across: &Across, studies: &[Dated], settings: &Settings, created: &jiff::ZonedDateTime) -> Document {
    let wording = settings.language.wording();
    let title = say!(wording, "compare.title", n = studies.len());
    let mut document = Document::new("compare.kind", title, settings.language, settings, created.timestamp());
    document.identifier = format!("{} · {}", document.kind, created.strftime("%F %H:%M"));
    let differing = across.t_tests.iter().filter(|test| test.significant).count();
    let key = if across.groups.is_empty() {
        "compare.nothing"
    } else if across.t_tests.is_empty() {
        "compare.no_tests"
    } else {
        "compare.tests"
    };
    let untested = (across.untested > 0).then(|| say!(wording, "compare.untested", n = across.untested));
    let sentences = [Some(say!(wording, key, n = across.t_tests.len(), shown = differing)), untested];
    document.paragraph("summary", sentences.into_iter().flatten().collect::<Vec<_>>().join(" "));
    let warning = |message: String, hint: &'static str| FindingLine {
        severity: Severity::Warning,
        label: wording.term("severity", Severity::Warning),
        place: String::new(),
        message,
        hint: wording.word(hint).to_owned(),
        code: String::new(),
    };
    // One study that is unlike all the others gets one line.
    let mentions = |name: &str| across.mismatches.iter().filter(|pair| pair.a == name || pair.b == name).count();
    let pairs = across.mismatches.iter().take(200).map(|pair| match mentions(&pair.b) > mentions(&pair.a) {
        true => (&pair.b, &pair.a, &pair.differs),
        false => (&pair.a, &pair.b, &pair.differs),
    });
    let odd = crate::grouping::grouped(pairs, |&(study, _, differs)| (study, differs));
    let untold = across.mismatches.len() - odd.iter().take(6).map(|(_, pairs)| pairs.len().min(8)).sum::<usize>();
    let unlike = odd.iter().take(6).map(|((study, differs), pairs)| {
        let others: Vec<String> = pairs.iter().take(8).map(|(_, other, _)| (*other).clone()).collect();
        let names: Vec<_> = differs.iter().map(|slot| slot.phrase()).collect();
        warning(say!(wording, "compare.mismatch", a = *study, b = others, names = names), "compare.mismatch_hint")
    });
    let more =
        (untold > 0).then(|| warning(say!(wording, "compare.more_mismatches", n = untold), "compare.mismatch_hint"));
    let unconfirmed: Vec<_> = across.unconfirmed.iter().map(|slot| slot.phrase()).collect();
    let unconfirmed = (!unconfirmed.is_empty())
        .then(|| warning(say!(wording, "compare.unconfirmed", names = unconfirmed), "compare.unconfirmed_hint"));
    let drifting = across.control_charts.iter().filter(|chart| !chart.outside.is_empty());
    let drifting = drifting.map(|chart| {
        warning(
            say!(
                wording,
                "compare.outside",
                studies = chart.outside.clone(),
                name = name(&across.groups[chart.groups[0]].response, wording)
            ),
            "compare.outside_hint",
        )
    });
    let mut items: Vec<FindingLine> = unlike.chain(more).chain(unconfirmed).chain(drifting).collect();
    (1..items.len()).for_each(|next| {
        if items[next].hint == items[next - 1].hint {
            items[next - 1].hint.clear();
        }
    });
    if !items.is_empty() {
        document.add("summary", Block::Findings { title: Some(say!(wording, "findings.attention")), items });
    }
    let mut table = Table::new(say!(wording, "compare.studies"), wording);
    table
        .text(wording.word("front.study"), studies.iter().map(|study| study.results.study.clone()))
        .counts(
            wording.word("front.revision"),
            studies.iter().map(|study| study.results.revision.unwrap_or(0) as usize),
        )
        .text(wording.word("field.date"), studies.iter().map(|study| study.date.clone()))
        .text(wording.word("compare.status"), studies.iter().map(|study| wording.term("status", study.results.status)));
    document.table("conditions", table);
    for response in [Response::SpecificWearRateMm3PerNm, Response::FrictionSteady] {
        side_by_side(&mut document, across, &response);
        tests(&mut document, across, &response);
    }
    across.control_charts.iter().take(12).for_each(|chart| control_chart(&mut document, across, chart));
    document.statements.push(say!(wording, "compare.statement", version = crate::VERSION));
    document
}

fn side_by_side(document: &mut Document, across: &Across, response: &Response) {
    let (wording, unit) = (document.language.wording(), response.field().unit());
    let groups: Vec<&StudyGroup> = across.groups.iter().filter(|group| group.response == *response).collect();
    let name = name(response, wording);
    // With too many groups for a row each, a row shows all of one material in one study.
    let detailed = groups.len() <= MOST_ROWS_PLOTTED;
    let varying: Vec<Condition> = Condition::KNOWN
        .into_iter()
        .filter(|condition| groups.iter().any(|group| group.at.get(condition) != groups[0].at.get(condition)))
        .collect();
    let label = |group: &&StudyGroup| {
        let at = group
            .at
            .iter()
            .filter(|(condition, _)| detailed && **condition != Condition::Group && varying.contains(condition))
            .map(|(condition, level)| (condition.clone(), level.clone()))
            .collect();
        format!("{} {}", who(group, labels(across, wording)), labels(across, wording).levels(&at)).trim().to_owned()
    };
    let rows = crate::grouping::grouped(groups.iter().copied(), label);
    let mut series = Series::default();
    for (y, (_, members)) in (0..).map(f64::from).zip(rows.iter().take(MOST_ROWS_PLOTTED)) {
        series.markers.extend(members.iter().map(|group| [group.mean, y]));
        series
            .dots
            .extend(members.iter().filter(|_| detailed).flat_map(|group| &group.values).map(|&value| [value, y]));
        series.bars.extend(
            members
                .iter()
                .filter(|_| detailed)
                .filter_map(|group| group.sd.map(|sd| [[group.mean - sd, y], [group.mean + sd, y]])),
        );
    }
    let y = Axis::new(
        "",
        "",
        Scale::Categories(rows.iter().take(MOST_ROWS_PLOTTED).map(|(label, _)| label.clone()).collect()),
    );
    let caption = say!(
        wording,
        "results.by_group",
        name = capitalised(&name),
        marks = wording.word(if detailed { "results.bars_sd" } else { "compare.means_only" })
    );
    document.add_figure(
        "results",
        caption,
        vec![Chart { x: Axis::new(&name, unit, Scale::FromZero), y, series: vec![series], ..Chart::default() }],
    );
    let digits = Digits::of_spread(groups.iter().map(|group| group.sd));
    let mut table = Table::new(say!(wording, "results.means", name = capitalised(&name)), wording);
    table.text(wording.word("front.study"), groups.iter().map(|group| who(group, labels(across, wording))));
    let conditions: Vec<At> = groups.iter().map(|group| conditions_of(group)).collect();
    labels(across, wording).columns(&mut table, conditions.iter());
    table
        .counts("n", groups.iter().map(|group| group.n))
        .numbers(wording.word("table.mean"), unit, digits, groups.iter().map(|group| group.mean))
        .numbers(
            &say!(wording, "table.interval", confidence = 100.0 * (1.0 - ALPHA)),
            unit,
            digits,
            groups.iter().map(|group| group.ci_half_width),
        );
    document.table("results", table);
}

fn tests(document: &mut Document, across: &Across, response: &Response) {
    let wording = document.language.wording();
    let tests: Vec<_> = across.t_tests.iter().filter(|test| test.response == *response).collect();
    let mut table =
        Table::new(say!(wording, "compare.test_table", name = capitalised(&name(response, wording))), wording);
    table
        .text("A", tests.iter().map(|test| who(&across.groups[test.a], labels(across, wording))))
        .text("B", tests.iter().map(|test| who(&across.groups[test.b], labels(across, wording))))
        .text(
            wording.word("section.conditions"),
            tests.iter().map(|test| labels(across, wording).levels(&conditions_of(&across.groups[test.a]))),
        )
        .numbers(
            "A − B",
            response.field().unit(),
            Digits::of_spread(tests.iter().map(|test| across.groups[test.a].sd)),
            tests.iter().map(|test| test.outcome.difference),
        )
        .numbers("t", "", Digits::To(0.01), tests.iter().map(|test| test.outcome.t))
        .p_values(wording.word("statistics.p_holm"), tests.iter().map(|test| test.outcome.p_holm))
        .text(
            wording.word("statistics.differ"),
            tests.iter().map(|test| say!(wording, if test.significant { "word.yes" } else { "statistics.not_shown" })),
        );
    document.table("statistics", table);
}

fn control_chart(document: &mut Document, across: &Across, chart: &ControlChart) {
    let wording = document.language.wording();
    let groups: Vec<&StudyGroup> = chart.groups.iter().map(|&index| &across.groups[index]).collect();
    let (first, last) = (groups[0], groups.len() as f64 - 0.6);
    let points: Vec<_> = (0..).zip(&groups).map(|(at, group)| [f64::from(at), group.mean]).collect();
    let guide = |y: f64, style: usize, label: Option<&'static str>| Series {
        label: label.map(|key| say!(wording, key)),
        style,
        line: vec![[-0.4, y], [last, y]],
        ..Series::default()
    };
    let series = vec![
        Series {
            label: Some(say!(wording, "compare.study_mean")),
            line: points.clone(),
            markers: points,
            ..Series::default()
        },
        guide(chart.centre, GREY, Some("table.mean")),
        guide(chart.upper, 1, Some("compare.limits")),
        guide(chart.lower, 1, None),
    ];
    let every = groups.len().div_ceil(7);
    let dates = groups
        .iter()
        .enumerate()
        .map(|(at, group)| if at % every == 0 { group.date.clone() } else { String::new() })
        .collect();
    let (x, y) = (
        Axis::new(wording.word("field.date"), "", Scale::Categories(dates)),
        Axis::new(&name(&first.response, wording), first.response.field().unit(), Scale::Tight),
    );
    let caption = say!(
        wording,
        "compare.chart",
        material = first.material.clone().unwrap_or_default(),
        at = labels(across, wording).levels(&first.at),
        n = groups.len()
    );
    document.add_figure("control", caption, vec![Chart { x, y, series, height: Some(45.0), title: None }]);
}
