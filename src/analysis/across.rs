//! Compares studies with one another: like with like by t tests, and a material with itself over time.

use std::collections::BTreeSet;

use serde::Serialize;

use super::levels::{Levels, all_levels};
use super::statistics::{holm, two_sample};
use crate::grouping::grouped;
use crate::maths::{Summary, critical_t};
use crate::results::{At, Body, Condition, Level, Method, Response, Results, Setup, TOutcome, Variable};
use crate::study::{Field, Part, Role, Slot};

pub const ALPHA: f64 = 0.05;
const OFTEN_UNSTATED: [Condition; 6] = [
    Condition::Speed,
    Condition::Temperature,
    Condition::Time,
    Condition::Cycles,
    Condition::Frequency,
    Condition::Stroke,
];
const COUNTERFACE: Slot = Slot { field: Field::Material, part: Some(Part::Disk), role: Role::Given };

/// Whether a condition says what was tested. Such a one parts groups, but need not match between two studies.
pub fn is_compared(condition: &Condition) -> bool {
    matches!(condition, Condition::Group | Condition::Own(_))
}

/// A study and the day of its tests.
pub struct Dated {
    pub results: Results,
    pub date: String,
}

/// The replicates of one material under one set of conditions in one study.
#[derive(Debug, Clone, Serialize)]
pub struct StudyGroup {
    pub study: String,
    pub date: String,
    pub response: Response,
    pub body: Body,
    pub material: Option<String>,
    pub counterface: Option<String>,
    pub at: At,
    pub n: usize,
    pub mean: f64,
    pub sd: Option<f64>,
    pub ci_half_width: Option<f64>,
    pub values: Vec<f64>,
}

impl StudyGroup {
    /// All that must match for a comparison to be fair. What was tested is what is compared.
    fn conditions(&self) -> (Response, Body, Option<String>, At) {
        let mut at = self.at.clone();
        at.retain(|condition, _| !is_compared(condition));
        (self.response.clone(), self.body, self.folded_counterface(), at)
    }

    /// The levels that say what was tested, besides the material.
    pub fn subject(&self) -> At {
        let mut at = self.at.clone();
        at.retain(|condition, _| is_compared(condition));
        at
    }

    fn folded_counterface(&self) -> Option<String> {
        self.counterface.as_deref().map(crate::text::folded)
    }

    /// The conditions that two groups must share even where one of them does not state it.
    fn essentials(&self) -> (Response, Body, At) {
        let (response, body, _, mut at) = self.conditions();
        at.retain(|condition, _| !OFTEN_UNSTATED.contains(condition));
        (response, body, at)
    }

    /// Of the conditions that sheets often leave out, those that one of the two groups states and the other does not.
    fn unconfirmed(&self, other: &StudyGroup) -> Vec<Slot> {
        let one_sided = OFTEN_UNSTATED
            .into_iter()
            .filter(|condition| self.at.contains_key(condition) != other.at.contains_key(condition));
        let counterface = (self.counterface.is_some() != other.counterface.is_some()).then_some(COUNTERFACE);
        one_sided.map(|condition| condition.field().into()).chain(counterface).collect()
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct StudyTest {
    pub response: Response,
    /// Positions in the list of groups.
    pub a: usize,
    pub b: usize,
    #[serde(flatten)]
    pub outcome: TOutcome,
    pub significant: bool,
}

/// Two studies that share no conditions.
#[derive(Debug, Clone, Serialize)]
pub struct Mismatch {
    pub a: String,
    pub b: String,
    /// What differs between their most alike groups.
    #[serde(serialize_with = "by_key")]
    pub differs: Vec<Slot>,
}

/// An individuals chart of study means, with limits at 2.66 mean moving ranges.
#[derive(Debug, Clone, Serialize)]
pub struct ControlChart {
    /// Positions in the list of groups, by date.
    pub groups: Vec<usize>,
    pub centre: f64,
    pub lower: f64,
    pub upper: f64,
    pub outside: Vec<String>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Across {
    pub studies: Vec<String>,
    pub speed_unit: &'static str,
    /// The factors of those studies that have no fixed key.
    pub variables: Vec<Variable>,
    pub groups: Vec<StudyGroup>,
    pub t_tests: Vec<StudyTest>,
    /// Pairs with like conditions that could not be tested, or that lie beyond the limit on tests.
    pub untested: usize,
    pub mismatches: Vec<Mismatch>,
    /// What was taken to be the same in some test, though only one of its two groups states it.
    #[serde(serialize_with = "by_key")]
    pub unconfirmed: BTreeSet<Slot>,
    pub control_charts: Vec<ControlChart>,
}

fn by_key<'a, S: serde::Serializer>(slots: impl IntoIterator<Item = &'a Slot>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(slots.into_iter().map(|&slot| slot.key()))
}

fn groups(studies: &[Dated]) -> (Vec<StudyGroup>, Field) {
    let mut tests: Vec<(&Dated, Response, Body, &Setup, f64)> = Vec::new();
    for study in studies {
        let included = || study.results.specimens.iter().filter(|specimen| specimen.excluded.is_none());
        for response in [Response::SpecificWearRateMm3PerNm, Response::FrictionSteady] {
            tests.extend(included().filter_map(|specimen| {
                Some((study, response.clone(), specimen.body, &specimen.setup, response.of(specimen)?))
            }));
        }
        let loose = study
            .results
            .runs
            .iter()
            .filter(|run| run.excluded.is_none() && included().all(|specimen| specimen.friction_steady.is_none()));
        tests.extend(
            loose.filter_map(|run| Some((study, Response::FrictionSteady, Body::Pin, &run.plan, run.friction_steady?))),
        );
    }
    let setups: Vec<&Setup> = tests.iter().map(|test| test.3).collect();
    let speed = if setups.iter().any(|setup| setup.speed_rpm.is_none() && setup.speed_m_per_s.is_some()) {
        Field::SlidingSpeed
    } else {
        Field::Speed
    };
    let mut ats = vec![At::new(); tests.len()];
    for Levels { condition, of_tests } in all_levels(&setups, speed) {
        if condition == Condition::Material {
            continue;
        }
        for (at, level) in ats.iter_mut().zip(of_tests) {
            at.extend(level.map(|level| (condition.clone(), level)));
        }
    }
    // Among sliding speeds, one that is known only in rpm must still tell its group from others.
    for (at, rpm) in ats.iter_mut().zip(&setups).filter_map(|(at, setup)| Some((at, setup.speed_rpm?))) {
        at.entry(Condition::Speed).or_insert_with(|| Level::Text(format!("{rpm:.0} rpm")));
    }
    let key = |((study, response, body, setup, _), at): &((&Dated, Response, Body, &Setup, f64), At)| {
        (
            study.results.study.clone(),
            study.date.clone(),
            response.clone(),
            *body,
            setup.material.clone(),
            setup.counterface.clone(),
            at.clone(),
        )
    };
    let groups = grouped(tests.into_iter().zip(ats), key).into_iter().map(
        |((study, date, response, body, material, counterface, at), members)| {
            let values: Vec<f64> = members.iter().map(|(test, _)| test.4).collect();
            let (summary, n) = (Summary::of(&values), values.len());
            let ci_half_width = summary.sd().map(|sd| critical_t(ALPHA, n as f64 - 1.0) * sd / (n as f64).sqrt());
            StudyGroup {
                study,
                date,
                response,
                body,
                material,
                counterface,
                at,
                n,
                mean: summary.mean(),
                sd: summary.sd(),
                ci_half_width,
                values,
            }
        },
    );
    (groups.collect(), speed)
}

fn differences(a: &StudyGroup, b: &StudyGroup) -> Vec<Slot> {
    let differ = |condition: &Condition| *condition != Condition::Group && a.at.get(condition) != b.at.get(condition);
    let counterface = (a.folded_counterface() != b.folded_counterface() || a.body != b.body).then_some(COUNTERFACE);
    let unequal =
        Condition::KNOWN.into_iter().filter(differ).map(|condition| condition.field().into()).chain(counterface);
    let unconfirmed = a.unconfirmed(b);
    unequal.filter(|slot| !unconfirmed.contains(slot)).collect()
}

pub fn compare(studies: &[Dated], most_tests: usize) -> Across {
    let (groups, speed) = groups(studies);
    let names: Vec<String> = studies.iter().map(|study| study.results.study.clone()).collect();
    let variables = grouped(studies.iter().flat_map(|study| &study.results.variables), |variable| &variable.key);
    let variables = variables.into_iter().map(|(_, alike)| alike[0].clone()).collect();
    let mut across = Across { speed_unit: speed.unit(), variables, ..Across::default() };
    for (_, alike) in grouped(0..groups.len(), |&index| groups[index].essentials()) {
        let pairs = alike.iter().enumerate().flat_map(|(at, &a)| alike[at + 1..].iter().map(move |&b| (a, b)));
        for (a, b) in
            pairs.filter(|&(a, b)| groups[a].study != groups[b].study && differences(&groups[a], &groups[b]).is_empty())
        {
            match (across.t_tests.len() < most_tests)
                .then(|| two_sample(Method::Welch, &groups[a].values, &groups[b].values, ALPHA))
            {
                Some(Ok(outcome)) => {
                    across.unconfirmed.extend(groups[a].unconfirmed(&groups[b]));
                    across.t_tests.push(StudyTest {
                        response: groups[a].response.clone(),
                        a,
                        b,
                        outcome,
                        significant: false,
                    })
                }
                _ => across.untested += 1,
            }
        }
    }
    for response in Response::KNOWN {
        holm(across.t_tests.iter_mut().filter(|test| test.response == response).map(|test| &mut test.outcome));
    }
    across.t_tests.iter_mut().for_each(|test| test.significant = test.outcome.p_holm < ALPHA);
    let by_study = grouped(&groups, |group| group.study.clone());
    for ((a, own), (b, other)) in
        by_study.iter().enumerate().flat_map(|(at, a)| by_study[at + 1..].iter().map(move |b| (a, b))).take(most_tests)
    {
        let differs = own
            .iter()
            .flat_map(|own| other.iter().map(|other| differences(own, other)))
            .min_by_key(Vec::len)
            .unwrap_or_default();
        across.mismatches.extend((!differs.is_empty()).then(|| Mismatch { a: a.clone(), b: b.clone(), differs }));
    }
    across.control_charts = charts(&groups);
    Across { studies: names, groups, ..across }
}

/// For each material and response, a chart at the conditions that most studies share, if at least three do.
fn charts(groups: &[StudyGroup]) -> Vec<ControlChart> {
    let named = (0..groups.len()).filter(|&index| groups[index].material.is_some());
    let chart = |(_, members): (_, Vec<usize>)| {
        let alike = grouped(members, |&index| (groups[index].conditions(), groups[index].subject()));
        let (_, mut points) =
            alike.into_iter().rev().max_by_key(|(_, points)| points.len()).filter(|(_, points)| points.len() >= 3)?;
        points.sort_by_key(|&index| &groups[index].date);
        let means: Vec<f64> = points.iter().map(|&index| groups[index].mean).collect();
        let moving_range =
            means.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>() / (means.len() - 1) as f64;
        let centre = Summary::of(&means).mean();
        let (lower, upper) = (centre - 2.66 * moving_range, centre + 2.66 * moving_range);
        let outside = points
            .iter()
            .map(|&index| &groups[index])
            .filter(|group| !(lower..=upper).contains(&group.mean))
            .map(|group| group.study.clone())
            .collect();
        Some(ControlChart { groups: points, centre, lower, upper, outside })
    };
    grouped(named, |&index| {
        (groups[index].response.clone(), groups[index].material.as_deref().map(crate::text::folded))
    })
    .into_iter()
    .filter_map(chart)
    .collect()
}
