//! Plots of a response's model: its main effects, shares, interaction and residuals.

use super::analysed::Analysed;
use super::group_plots::{MOST_CATEGORIES, response_axis};
use crate::base::grouping::grouped;
use crate::base::maths::{Summary, normal_quantile};
use crate::base::wording::{abridged, capitalised, excerpt, say};
use crate::model::results::{Condition, Level, LevelMean};
use crate::report::plot::{Axis, Chart, Figure, GREY, Layer, MOST_STYLES, Scale, frame_width};
use crate::report::sections::extremes;

/// The width of a letter in a plot's labels, in mm.
const LETTER: f64 = 1.55;

/// The levels of a factor along an axis.
struct Along {
    axis: Axis,
    positions: Vec<f64>,
}

impl Along {
    fn new(it: &Analysed<'_>, factor: &Condition, levels: &[&Level]) -> Along {
        let name = it.labels.name(factor);
        let unit = it.labels.unit(factor);
        match levels.iter().map(|level| level.number()).collect::<Option<Vec<f64>>>() {
            Some(positions) if positions.len() > 4 => Along { axis: Axis::new(&name, unit, Scale::Tight), positions },
            _ => {
                let names = levels.iter().map(|level| crate::report::labels::level(level, "", it.wording)).collect();
                Along {
                    axis: Axis::new(&name, unit, Scale::Categories(names)),
                    positions: (0..levels.len()).map(|it| it as f64).collect(),
                }
            }
        }
    }

    /// Whether its labels have room in one of so many charts in a row.
    fn fits(&self, across: usize) -> bool {
        let Scale::Categories(names) = &self.axis.scale else { return true };
        let longest = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        (longest + 1) as f64 * LETTER * names.len() as f64 <= frame_width(across)
    }
}

fn along(it: &Analysed<'_>, factor: &Condition) -> Along {
    Along::new(it, factor, &it.levels_of(factor).iter().map(|entry| &entry.level).collect::<Vec<_>>())
}

/// A mean cannot be marked as its readings are, so the caption names the suspects in it.
fn with_suspects(caption: String, it: &Analysed<'_>) -> String {
    if it.design.suspects.is_empty() {
        return caption;
    }
    format!("{caption} {}", say!(it.wording, "results.means_with_suspects", ids = it.design.suspects.clone()))
}

/// The mean at each level of each factor, on one scale. A factor whose names need more room is ranked by itself.
pub fn main_effects(it: &Analysed<'_>) -> Vec<Figure> {
    if it.is_disconnected() {
        return Vec::new();
    }
    let (small, large): (Vec<&Condition>, Vec<&Condition>) =
        it.factors().into_iter().partition(|factor| along(it, factor).fits(2));
    let three_fit = small.len() != 4 && small.iter().all(|factor| along(it, factor).fits(3));

    let means: Vec<f64> = small.iter().flat_map(|factor| it.levels_of(factor)).map(LevelMean::fair_mean).collect();
    let y = Axis { includes: means.clone(), ..Axis::new(&it.name, &it.unit, Scale::Tight) };
    let chart = |factor: &&Condition| {
        let Along { axis, positions } = along(it, factor);
        let entries = it.levels_of(factor);
        let markers: Vec<[f64; 2]> = positions.iter().zip(&entries).map(|(&x, entry)| [x, entry.fair_mean()]).collect();
        let overall = Summary::of(&entries.iter().map(|entry| entry.fair_mean()).collect::<Vec<_>>()).mean();
        let guide = [positions[0], positions[positions.len() - 1]].map(|x| [x, overall]).to_vec();
        let layers = vec![
            Layer { style: GREY, line: guide, ..Layer::default() },
            Layer { line: markers.clone(), markers, ..Layer::default() },
        ];
        Chart { x: axis, y: y.clone(), layers, height: Some(40.0), ..Chart::default() }
    };

    let mut figures: Vec<Figure> = large.into_iter().filter_map(|factor| ranked(it, factor)).collect();
    for (row, factors) in small.chunks(if three_fit { 3 } else { 2 }).enumerate() {
        let key = if row == 0 { "model.main_effects" } else { "model.more_effects" };
        figures.push(Figure {
            caption: with_suspects(say!(it.wording, key, name = it.title()), it),
            charts: factors.iter().map(chart).collect(),
        });
    }
    figures
}

/// The levels of a factor from the lowest mean to the highest. Of very many, only the two ends are named.
pub fn ranked(it: &Analysed<'_>, factor: &Condition) -> Option<Figure> {
    let mut entries = it.levels_of(factor);
    entries.sort_by(|a, b| a.fair_mean().total_cmp(&b.fair_mean()));
    let name = |entry: &LevelMean| abridged(&it.labels.level(factor, &entry.level));
    let caption =
        say!(it.wording, "model.ranked", name = it.title(), n = entries.len(), factor = it.labels.name(factor));

    let chart = if entries.len() <= MOST_CATEGORIES {
        let markers = (0..).zip(&entries).map(|(row, entry)| [entry.fair_mean(), f64::from(row)]).collect();
        let y = Axis::new("", "", Scale::Categories(entries.iter().map(|entry| name(entry)).collect()));
        Chart { x: response_axis(it), y, layers: vec![Layer { markers, ..Layer::default() }], ..Chart::default() }
    } else {
        let dots: Vec<[f64; 2]> =
            (1..).zip(&entries).map(|(rank, entry)| [f64::from(rank), entry.fair_mean()]).collect();
        let names = [0, entries.len() - 1].map(|end| (dots[end], name(entries[end]))).to_vec();
        let x = Axis::new(it.wording.word("table.rank"), "", Scale::FromZero);
        Chart { x, y: response_axis(it), layers: vec![Layer { dots, names, ..Layer::default() }], ..Chart::default() }
    };
    if entries.is_empty() { None } else { Some(Figure { caption: with_suspects(caption, it), charts: vec![chart] }) }
}

/// Each term's share of the variation, as a bar.
pub fn shares(it: &Analysed<'_>) -> Option<Figure> {
    const MOST_BARS: usize = 12;
    let mut bars: Vec<(String, f64)> = if it.anova.is_empty() {
        it.effects
            .iter()
            .filter_map(|effect| Some((it.labels.name(&effect.factor), effect.contribution_percent?)))
            .collect()
    } else {
        it.anova.iter().filter_map(|term| Some((it.term_name(term), term.contribution_percent?))).collect()
    };
    if bars.len() < 3 {
        return None;
    }
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    bars.truncate(MOST_BARS);
    if let Some(explained) = it.fit?.r_squared
        && !it.anova.is_empty()
    {
        bars.push((say!(it.wording, "statistics.residual"), 100.0 * (1.0 - explained)));
    }

    let mut layer = Layer::default();
    for (row, &(_, share)) in (0..).map(f64::from).zip(&bars) {
        layer.areas.push(vec![[0.0, row - 0.3], [share, row - 0.3], [share, row + 0.3], [0.0, row + 0.3]]);
        layer.markers.push([share, row]);
    }
    let x = Axis::new(it.wording.word("model.share"), "%", Scale::FromZero);
    let y = Axis::new("", "", Scale::Categories(bars.iter().map(|(name, _)| excerpt(&capitalised(name))).collect()));
    let chart = Chart { x, y, layers: vec![layer], ..Chart::default() };
    Some(Figure { caption: say!(it.wording, "model.shares", name = it.title()), charts: vec![chart] })
}

/// The weightiest significant interaction of two factors: the means along one, with a line for each level of the other.
pub fn interaction(it: &Analysed<'_>) -> Option<Figure> {
    let term = it.weightiest_interaction()?;
    let [first, second] = &term.conditions[..] else { return None };
    let can_draw = |&(lines, x): &(&Condition, &Condition)| {
        (2..=MOST_STYLES).contains(&it.levels_of(lines).len()) && along(it, x).fits(1)
    };
    let (lines, x) = [(first, second), (second, first)].into_iter().find(can_draw)?;

    let Along { axis, positions } = along(it, x);
    let levels = it.levels_of(x);
    let mut layers = Vec::new();
    for (style, (level, groups)) in grouped(&it.groups, |group| &group.at[lines]).into_iter().enumerate() {
        let mut markers = Vec::new();
        for (&position, entry) in positions.iter().zip(&levels) {
            let means: Vec<f64> =
                groups.iter().filter(|group| group.at[x] == entry.level).map(|group| group.mean).collect();
            if !means.is_empty() {
                markers.push([position, Summary::of(&means).mean()]);
            }
        }
        layers.push(Layer {
            label: Some(it.labels.level(lines, level)),
            style,
            line: markers.clone(),
            markers,
            ..Layer::default()
        });
    }

    let caption = say!(
        it.wording,
        "model.interaction",
        name = it.title(),
        factor = it.labels.name(lines),
        other = it.labels.name(x)
    );
    Some(Figure {
        caption: with_suspects(caption, it),
        charts: vec![Chart { x: axis, y: response_axis(it), layers, height: Some(44.0), ..Chart::default() }],
    })
}

/// The residuals against the fitted values, and against what a normal distribution would give.
pub fn residuals(it: &Analysed<'_>) -> Option<Figure> {
    let fit = it.fit.filter(|fit| fit.residual_df >= 2.0)?;
    let [(_, low), (_, high)] = extremes(fit.residuals.iter().map(|it| ((), it.fitted)))?;
    let y = Axis::new(it.wording.word("statistics.residual"), &it.unit, Scale::Tight);
    let chart = |x: Axis, guide: [[f64; 2]; 2], dots: Vec<[f64; 2]>| {
        let layers = vec![Layer { style: GREY, line: guide.to_vec(), ..Layer::default() }, Layer::scatter(dots)];
        Chart { x, y: y.clone(), layers, ..Chart::default() }
    };

    let x = Axis::new(it.wording.word("model.fitted"), &it.unit, Scale::Tight);
    let by_fit = chart(x, [[low, 0.0], [high, 0.0]], fit.residuals.iter().map(|it| [it.fitted, it.residual]).collect());

    // Blom's plotting positions.
    let mut sorted: Vec<f64> = fit.residuals.iter().map(|it| it.residual).collect();
    sorted.sort_by(f64::total_cmp);
    let score = |rank: usize| normal_quantile((rank as f64 + 0.625) / (sorted.len() as f64 + 0.25));
    let spread = Summary::of(&sorted).sd()?;
    let guide = [score(0), score(sorted.len() - 1)].map(|score| [score, score * spread]);
    let dots = sorted.iter().enumerate().map(|(rank, &residual)| [score(rank), residual]).collect();
    let normal = chart(Axis::new(it.wording.word("model.normal_score"), "", Scale::Tight), guide, dots);

    Some(Figure { caption: say!(it.wording, "model.residuals", name = it.title()), charts: vec![by_fit, normal] })
}
