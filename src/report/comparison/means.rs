//! One response across studies: its groups side by side, their means, and the tests between them.

use super::Compared;
use crate::base::grouping::grouped;
use crate::base::wording::{capitalised, say};
use crate::model::results::across::{ALPHA, StudyGroup};
use crate::model::results::{At, Condition, Response};
use crate::report::document::{Document, SectionName};
use crate::report::plot::{Axis, Chart, Layer, OffScale, Scale};
use crate::report::table::{Digits, Table};

const MOST_ROWS_PLOTTED: usize = 24;

pub(super) fn write(document: &mut Document, it: Compared<'_>, response: &Response) {
    let groups: Vec<&StudyGroup> = it.across.groups.iter().filter(|group| group.response == *response).collect();
    plot(document, it, response, &groups);
    document.table(SectionName::Results, means(it, response, &groups));
    document.table(SectionName::Statistics, tests(it, response));
}

/// Who a group is, with those of its conditions that are not the same for all.
fn full_name(it: Compared<'_>, group: &StudyGroup, all: &[&StudyGroup]) -> String {
    let mut at = group.conditions();
    at.retain(|condition: &Condition, level| all.iter().any(|other| other.at.get(condition) != Some(level)));
    format!("{} {}", it.who(group), it.labels.levels(&at)).trim().to_owned()
}

fn plot(document: &mut Document, it: Compared<'_>, response: &Response, groups: &[&StudyGroup]) {
    // With too many groups for a row each, a row shows the means of one material in one study.
    let is_detailed = groups.len() <= MOST_ROWS_PLOTTED;
    let mut rows = grouped(groups, |group| if is_detailed { full_name(it, group, groups) } else { it.who(group) });
    rows.truncate(MOST_ROWS_PLOTTED);

    let off_scale = OffScale::beside(groups.iter().flat_map(|group| group.trusted()));
    let mut layer = Layer::default();
    for (y, (_, members)) in (0..).map(f64::from).zip(&rows) {
        for group in members {
            layer.markers.push([group.mean, y]);
            layer.names.extend(group.suspects.iter().map(|suspect| ([suspect.value, y], suspect.id.clone())));
            if !is_detailed {
                continue;
            }
            layer.dots.extend(group.values.iter().map(|&value| [value, y]));
            if let Some(sd) = group.sd
                && !off_scale.holds_any(&group.values)
            {
                layer.bars.push([[group.mean - sd, y], [group.mean + sd, y]]);
            }
        }
    }

    let name = it.name(response);
    let mut marks = say!(it.wording, if is_detailed { "results.bars_sd" } else { "compare.means_only" });
    let mut x = Axis { power: it.power(response), ..Axis::new(&name, response.field().unit(), Scale::FromZero) };
    if groups.iter().any(|group| off_scale.holds_any(&group.values)) {
        let values = groups.iter().flat_map(|group| group.values.iter().copied());
        let bar_ends = layer.bars.iter().flatten().map(|[end, _]| *end);
        x.leave_room_beyond(values.filter(|&value| !off_scale.holds(value)).chain(bar_ends).collect());
        marks = format!("{marks} {}", it.wording.word("results.off_scale"));
    }
    let y = Axis::new("", "", Scale::Categories(rows.into_iter().map(|(name, _)| name).collect()));
    let caption = say!(it.wording, "results.by_group", name = capitalised(&name), marks = marks);
    document.add_figure(SectionName::Results, caption, vec![Chart { x, y, layers: vec![layer], ..Chart::default() }]);
}

fn means(it: Compared<'_>, response: &Response, groups: &[&StudyGroup]) -> Table {
    let wording = it.wording;
    let unit = response.field().unit();
    let digits = Digits::of_spread(groups.iter().map(|group| group.sd));
    let interval = say!(wording, "table.interval", confidence = 100.0 * (1.0 - ALPHA));
    let conditions: Vec<At> = groups.iter().map(|group| group.conditions()).collect();

    let mut table = Table::new(say!(wording, "results.means", name = capitalised(&it.name(response))), wording)
        .sharing(response.field().unit(), it.power(response));
    table.text(wording.word("front.study"), groups.iter().map(|group| it.who(group)));
    it.labels.columns(&mut table, conditions.iter());
    table
        .counts("n", groups.iter().map(|group| group.n))
        .numbers(wording.word("table.mean"), unit, digits, groups.iter().map(|group| group.mean))
        .numbers(&interval, unit, digits, groups.iter().map(|group| group.ci_half_width));
    table
}

fn tests(it: Compared<'_>, response: &Response) -> Table {
    let wording = it.wording;
    let groups = &it.across.groups;
    let tests: Vec<_> = it.across.t_tests.iter().filter(|test| test.response == *response).collect();
    let digits = Digits::of_spread(tests.iter().map(|test| groups[test.a].sd));
    let verdicts =
        tests.iter().map(|test| say!(wording, if test.significant { "word.yes" } else { "statistics.not_shown" }));

    let mut table = Table::new(say!(wording, "compare.test_table", name = capitalised(&it.name(response))), wording)
        .sharing(response.field().unit(), it.power(response));
    table
        .text("A", tests.iter().map(|test| it.who(&groups[test.a])))
        .text("B", tests.iter().map(|test| it.who(&groups[test.b])))
        .text(
            wording.word("section.conditions"),
            tests.iter().map(|test| it.labels.levels(&groups[test.a].conditions())),
        )
        .numbers("A − B", response.field().unit(), digits, tests.iter().map(|test| test.outcome.difference))
        .numbers("t", "", Digits::To(0.01), tests.iter().map(|test| test.outcome.t))
        .p_values(wording.word("statistics.p_holm"), tests.iter().map(|test| test.outcome.p_holm))
        .text(wording.word("statistics.differ"), verdicts);
    table
}
