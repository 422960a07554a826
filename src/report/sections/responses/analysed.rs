//! All that the results say about one response, ready to be worded.

use std::collections::HashMap;

use crate::base::grouping::distinct;
use crate::base::units::{magnitude, power_of_ten, significant};
use crate::base::wording::{Wording, capitalised, say, ten_to};
use crate::model::results::{
    AnovaTerm, Basis, Body, Coefficient, Condition, Design, Difference, Effect, Fit, Group, Level, LevelMean,
    Measurand, Response,
};
use crate::model::study::Field;
use crate::report::labels::{Labels, in_sentence, with_unit};
use crate::report::sections::{Report, extremes};
use crate::report::table::{Table, shared_power};

pub struct Analysed<'a> {
    pub wording: &'static Wording,
    pub labels: Labels<'a>,
    /// "wear volume", or "disk wear volume" where the body matters.
    pub name: String,
    pub unit: String,
    pub design: &'a Design,
    /// In the order of their levels.
    pub groups: Vec<&'a Group>,
    pub fit: Option<&'a Fit>,
    pub anova: Vec<&'a AnovaTerm>,
    pub effects: Vec<&'a Effect>,
    pub level_means: Vec<&'a LevelMean>,
    pub coefficients: Vec<&'a Coefficient>,
    pub differences: Vec<&'a Difference>,
    /// Whether the specimens' own materials differ, and not only those that they ran against.
    materials_differ: bool,
}

/// How much room a response has on page one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Room {
    /// It is the study's first response.
    Full,
    Short,
}

fn name(report: &Report<'_>, of: &Measurand) -> String {
    let method = report.results.test_method;
    let name = match (&of.response, of.response.variable(&report.results.variables)) {
        (_, Some(own)) => in_sentence(&own.name),
        (Response::FrictionSteady, _) => report.word("results.steady_friction").to_owned(),
        (Response::ScarMm, _) => report.wording.say(&method.mark_size(of.body.unwrap_or_default())),
        (response, _) => report.name(response.field()),
    };
    let has_disks = report.results.specimens.iter().any(|specimen| specimen.body == Body::Disk);
    match of.body {
        Some(body) if has_disks => say!(report.wording, "word.of_part", name = name, part = method.body(body)),
        _ => name,
    }
}

fn unit(report: &Report<'_>, of: &Measurand) -> String {
    let written =
        if of.response == Response::Value { report.written_unit(|slot| slot.field == Field::Value) } else { None };
    written.unwrap_or(of.response.unit(&report.results.variables)).to_owned()
}

/// Sorts groups by their levels: numbers as they rise, and texts as they first appear.
fn in_order(mut groups: Vec<&Group>) -> Vec<&Group> {
    let mut positions: HashMap<&str, f64> = HashMap::new();
    for level in groups.iter().flat_map(|&group| group.at.values()) {
        if let Level::Text(text) = level {
            let next = positions.len() as f64;
            positions.entry(text).or_insert(next);
        }
    }
    let rank = |level: &Level| match level {
        Level::Number(value) => *value,
        Level::Text(text) => positions[text.as_str()],
    };
    groups.sort_by(|a, b| {
        a.at.values().map(rank).partial_cmp(b.at.values().map(rank)).unwrap_or(std::cmp::Ordering::Equal)
    });
    groups
}

impl<'a> Analysed<'a> {
    pub fn new(report: &Report<'a>, design: &'a Design) -> Analysed<'a> {
        let results = report.results;
        let of = &design.of;
        let pins = results.specimens.iter().filter(|specimen| specimen.body == Body::Pin);
        Analysed {
            wording: report.wording,
            labels: report.labels(design),
            name: name(report, of),
            unit: unit(report, of),
            design,
            groups: in_order(results.groups.iter().filter(|row| row.of == *of).collect()),
            fit: results.fits.iter().find(|row| row.of == *of),
            anova: results.anova.iter().filter(|row| row.of == *of).collect(),
            effects: results.effects.iter().filter(|row| row.of == *of).collect(),
            level_means: results.level_means.iter().filter(|row| row.of == *of).collect(),
            coefficients: results.coefficients.iter().filter(|row| row.of == *of).collect(),
            differences: results.differences.iter().filter(|row| row.of == *of).collect(),
            materials_differ: pins
                .clone()
                .any(|pin| Some(&pin.setup.material) != pins.clone().next().map(|it| &it.setup.material)),
        }
    }

    /// Its name at the start of a caption.
    pub fn title(&self) -> String {
        capitalised(&self.name)
    }

    /// The power of ten that its unit has in every table and figure, if it needs one.
    pub fn power(&self) -> Option<i32> {
        shared_power(
            &self.groups.iter().map(|group| group.mean).collect::<Vec<_>>(),
            self.groups.iter().map(|group| group.sd),
        )
    }

    /// A table that has columns in its unit.
    pub fn table(&self, caption: String) -> Table {
        Table::new(caption, self.wording).sharing(&self.unit, self.power())
    }

    /// The confidence of its intervals, in percent.
    pub fn confidence(&self) -> f64 {
        significant(100.0 * (1.0 - self.design.alpha), 6)
    }

    /// The title of a column of half widths.
    pub fn interval_title(&self) -> String {
        say!(self.wording, "table.interval", confidence = self.confidence())
    }

    /// A value with its unit, and with enough digits to tell the groups apart.
    pub fn shown(&self, value: f64) -> String {
        let means = extremes(self.groups.iter().map(|group| (*group, group.mean)));
        let needed = means.map_or(3, |[(low, least), (_, most)]| {
            let spread = if self.groups.len() > 1 { most - least } else { low.ci_half_width.unwrap_or(0.0) };
            if spread > 0.0 { magnitude(most) - magnitude(spread) + 2 } else { 3 }
        });
        with_unit(&self.wording.digits(value, needed.clamp(3, 10) as usize), &self.unit)
    }

    /// The half width of an interval, with its unit.
    pub fn margin(&self, half_width: f64) -> String {
        with_unit(&self.wording.digits(half_width, 2), &self.unit)
    }

    /// "2.75 ± 0.05 mm³": a value and its margin end at the same digit, and share their power of ten.
    pub fn with_margin(&self, value: f64, half_width: f64) -> String {
        let power = if (-3..7).contains(&magnitude(value)) { 0 } else { magnitude(value) };
        let decimals = (power + 1 - magnitude(half_width)).clamp(0, 10) as usize;
        let [value, half] =
            [value, half_width].map(|number| self.wording.fixed(number / power_of_ten(power), decimals));
        let both = format!("{value}\u{a0}±\u{a0}{half}");
        with_unit(&if power == 0 { both } else { format!("({both})\u{a0}×\u{a0}{}", ten_to(power)) }, &self.unit)
    }

    /// Whether a factor's numbers only tell its levels apart, as those of holders or days do: they count from 1.
    pub fn is_label(&self, factor: &Condition) -> bool {
        let entries = self.levels_of(factor);
        let counts = (1..).zip(&entries).all(|(count, entry)| entry.level.number() == Some(f64::from(count)));
        matches!(factor, Condition::Own(_)) && self.labels.unit(factor).is_empty() && !entries.is_empty() && counts
    }

    /// Effects that multiply, when added up, can predict less than no wear.
    pub fn is_possible(&self, predicted: f64) -> bool {
        predicted > 0.0 || self.groups.iter().any(|group| group.mean < 0.0)
    }

    pub fn rests_on_model(&self) -> bool {
        self.design.basis == Some(Basis::Model)
    }

    /// Whether a factor's levels are kinds of the body that wears.
    pub fn is_of_worn_body(&self, factor: &Condition) -> bool {
        *factor == Condition::Material && self.materials_differ
    }

    pub fn is_significant(&self, term: &AnovaTerm) -> bool {
        term.p < self.design.alpha
    }

    pub fn is_surface(&self) -> bool {
        self.coefficients.iter().any(|row| self.effects.iter().any(|it| row.term == format!("{}^2", it.factor.key())))
    }

    /// The fitted response where the numeric conditions have these values.
    pub fn surface_at(&self, values: &[(&Condition, f64)]) -> f64 {
        let coefficient =
            |term: &str| self.coefficients.iter().find(|row| row.term == term).map_or(0.0, |row| row.estimate);
        let mut sum = coefficient("intercept");
        for (condition, value) in values {
            let key = condition.key();
            sum += coefficient(key) * value + coefficient(&format!("{key}^2")) * value * value;
            for (other, other_value) in values {
                sum += coefficient(&format!("{key}:{}", other.key())) * value * other_value;
            }
        }
        sum
    }

    /// The confounded conditions that a factor's level settles.
    pub fn companions(&self, factor: &Condition) -> Vec<Condition> {
        if self.levels_of(factor).is_empty() {
            return Vec::new();
        }
        let levels = distinct(self.groups.iter().map(|group| group.at.get(factor))).len();
        let is_settled = |other: &&Condition| {
            distinct(self.groups.iter().map(|group| (group.at.get(factor), group.at.get(other)))).len() == levels
        };
        self.fit.iter().flat_map(|fit| &fit.confounded).filter(is_settled).cloned().collect()
    }

    /// A level with those that always go with it: "A (10 N)".
    pub fn level_name(&self, factor: &Condition, level: &Level) -> String {
        let name = self.labels.level(factor, level);
        let companions = self.companions(factor);
        let Some(group) = self.groups.iter().find(|group| group.at.get(factor) == Some(level)) else { return name };
        let mut at = group.at.clone();
        at.retain(|condition, _| companions.contains(condition));
        if at.is_empty() { name } else { format!("{name} ({})", self.labels.levels(&at)) }
    }

    /// Whether the design falls into parts that share no conditions, so that their levels cannot be compared.
    pub fn is_disconnected(&self) -> bool {
        self.effects.len() > 1 && self.level_means.iter().any(|entry| entry.adjusted_mean.is_none())
    }

    /// The significant interaction with the largest share.
    pub fn weightiest_interaction(&self) -> Option<&'a AnovaTerm> {
        let significant = self.anova.iter().copied().filter(|term| term.is_interaction && self.is_significant(term));
        significant.max_by(|a, b| a.sum_of_squares.total_cmp(&b.sum_of_squares))
    }

    /// The entries of one factor. A covariate has none.
    pub fn levels_of(&self, factor: &Condition) -> Vec<&'a LevelMean> {
        self.level_means.iter().copied().filter(|entry| entry.factor == *factor).collect()
    }

    /// The conditions that are taken level by level.
    pub fn factors(&self) -> Vec<&'a Condition> {
        self.effects.iter().filter(|effect| effect.delta.is_some()).map(|effect| &effect.factor).collect()
    }

    /// The conditions that are taken as numbers, the weightiest first.
    pub fn slopes(&self) -> Vec<&'a Condition> {
        self.by_share().into_iter().filter(|effect| effect.delta.is_none()).map(|effect| &effect.factor).collect()
    }

    pub fn by_share(&self) -> Vec<&'a Effect> {
        let mut effects = self.effects.clone();
        effects.sort_by(|a, b| b.contribution_percent.unwrap_or(0.0).total_cmp(&a.contribution_percent.unwrap_or(0.0)));
        effects
    }

    /// "load", "load × speed" or "load²".
    pub fn term_name(&self, term: &AnovaTerm) -> String {
        let name = self.labels.names(&term.conditions).join(" × ");
        if term.is_square { format!("{name}²") } else { name }
    }

    /// What becomes of `total` conclusions without the suspects.
    pub fn without_suspects(&self, changed: usize, total: usize) -> String {
        let ids = self.design.suspects.clone();
        match changed {
            0 => say!(self.wording, "summary.suspects_harmless", ids = ids),
            _ => say!(self.wording, "summary.suspects_matter", ids = ids, n = changed, total = total),
        }
    }
}

/// A percentage with as many digits as a reader needs. One that is nearly all or nothing is not rounded to that.
pub fn percent(value: f64, wording: &Wording) -> String {
    let distance = value.abs().min((100.0 - value).abs());
    let decimals = match distance {
        0.005..0.1 => 2,
        0.1..3.0 => 1,
        _ => 0,
    };
    wording.fixed(value, decimals)
}
