//! The levels of the conditions in some tests: which tests are set up alike.

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::TAU;

use crate::base::grouping::grouped;
use crate::base::maths::Summary;
use crate::base::text::folded;
use crate::base::units::significant;
use crate::model::results::{Condition, Level, Setup};
use crate::model::study::Field;

/// Written values within this share are one level, as 9.81 N and 10 N are.
const WRITTEN_GAP: f64 = 0.025;
/// The means of logs scatter more round their set value.
const LOGGED_GAP: f64 = 0.05;
/// In °C, since a share of a temperature means nothing. A room drifts by as much between tests.
const TEMPERATURE_GAP: f64 = 4.0;

/// Each test's level of one condition.
#[derive(Debug, Clone)]
pub struct Levels {
    pub condition: Condition,
    pub of_tests: Vec<Option<Level>>,
}

impl Levels {
    /// How many different levels there are.
    pub fn count(&self) -> usize {
        count(&self.of_tests)
    }

    pub fn has_blanks(&self) -> bool {
        self.of_tests.contains(&None)
    }

    /// Whether tests that agree in the other condition always agree in this.
    fn is_settled_by(&self, other: &Levels) -> bool {
        grouped(self.of_tests.iter().zip(&other.of_tests), |pair| *pair).len()
            == grouped(&other.of_tests, |it| *it).len()
    }
}

fn count(levels: &[Option<Level>]) -> usize {
    grouped(levels.iter().flatten(), |level| *level).len()
}

/// The level of each value. Readings that scatter round one set value are one level: they lie within `gap` of their
/// neighbours, and all within two gaps. Values that each come back exactly were set, however close they lie.
pub fn cluster(values: &[f64], gap: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);

    let mut level_of = HashMap::new();
    for run in sorted.chunk_by(|a, b| b - a <= gap(*a)) {
        let first = run[0];
        let last = run[run.len() - 1];
        // 9.81 N and 10 N in two sheets, or readings that tie, lie closer than anybody sets two levels.
        let are_set = run.chunk_by(|a, b| a == b).all(|equal| equal.len() > 1) && last - first >= 0.8 * gap(first);
        let is_scatter = first != last && last - first <= 2.0 * gap(first) && !are_set;
        let mean = significant(Summary::of(run).mean(), 4);
        for &value in run {
            level_of.insert(value.to_bits(), if is_scatter { mean } else { value });
        }
    }
    values.iter().map(|value| level_of[&value.to_bits()]).collect()
}

/// Texts as levels, each in its first spelling.
pub fn spelt_alike(texts: impl Iterator<Item = Option<String>>) -> Vec<Option<Level>> {
    let mut spellings = HashMap::new();
    let mut first_spelling = |text: String| {
        let key = folded(text.trim_end_matches(['.', ',', ';']));
        Level::Text(spellings.entry(key).or_insert(text).clone())
    };
    texts.map(|text| text.map(&mut first_spelling)).collect()
}

/// Each test's level of one condition. `speed` tells whether that is a speed of rotation or of sliding.
pub fn levels(condition: &Condition, setups: &[&Setup], speed: Field) -> Levels {
    let texts = |text: &dyn Fn(&Setup) -> Option<String>| spelt_alike(setups.iter().map(|setup| text(setup)));
    let numbers = |number: &dyn Fn(&Setup) -> Option<f64>| {
        let is_logged = setups.iter().any(|setup| setup.logged.contains(condition));
        let share = if is_logged { LOGGED_GAP } else { WRITTEN_GAP };
        let gap = |value: f64| if *condition == Condition::Temperature { TEMPERATURE_GAP } else { share * value.abs() };
        let given: Vec<f64> = setups.iter().filter_map(|setup| number(setup)).collect();
        let mut clustered = cluster(&given, gap).into_iter();
        let round = |level: f64| Level::Number(if is_logged { significant(level, 4) } else { level });
        setups.iter().map(|setup| number(setup).and_then(|_| clustered.next()).map(round)).collect()
    };

    let of_tests = match condition {
        Condition::Group => texts(&|setup| setup.group.clone()),
        Condition::Lubricant => texts(&|setup| setup.lubricant.clone()),
        Condition::Material => materials(setups),
        Condition::Own(key) => {
            let given: Vec<Option<Level>> = setups.iter().map(|setup| setup.factors.get(key).cloned()).collect();
            let are_numbers = given.iter().flatten().all(|level| level.number().is_some());
            if are_numbers { given } else { spelt_alike(given.into_iter().map(|level| Some(level?.to_string()))) }
        }
        Condition::Load => numbers(&|setup| setup.load_n),
        Condition::Speed if speed == Field::Speed => numbers(&|setup| setup.speed_rpm),
        Condition::Speed => numbers(&sliding_speed),
        Condition::Temperature => numbers(&|setup| setup.temperature_c),
        Condition::Distance => numbers(&|setup| setup.distance_m),
        Condition::Time => numbers(&|setup| setup.time_s),
        Condition::Cycles => numbers(&|setup| setup.cycles),
        Condition::Frequency => numbers(&|setup| setup.frequency_hz),
        Condition::Stroke => numbers(&|setup| setup.stroke_mm),
    };
    Levels { condition: condition.clone(), of_tests }
}

/// The material that varies: the worn body's, the counterface's, or the pair.
fn materials(setups: &[&Setup]) -> Vec<Option<Level>> {
    let own = spelt_alike(setups.iter().map(|setup| setup.material.clone()));
    let other = spelt_alike(setups.iter().map(|setup| setup.counterface.clone()));
    let pair = |setup: &&Setup| Some(format!("{} / {}", setup.material.as_ref()?, setup.counterface.as_ref()?));
    match (count(&own) > 1, count(&other) > 1) {
        (_, false) => own,
        (false, true) => other,
        (true, true) => spelt_alike(setups.iter().map(pair)),
    }
}

/// The speed of sliding in m/s: as it is stated, or else from the speed of rotation and the track.
fn sliding_speed(setup: &Setup) -> Option<f64> {
    let on_track = || Some(significant(TAU * setup.track_radius_mm? * setup.speed_rpm? / 60_000.0, 4));
    setup.speed_m_per_s.or_else(on_track)
}

/// The speed to compare tests by. On different tracks that is the speed of sliding, whatever the speed of rotation.
pub fn telling_speed(setups: &[&Setup]) -> Field {
    let [turning, sliding] = [Field::Speed, Field::SlidingSpeed].map(|speed| levels(&Condition::Speed, setups, speed));
    let given = |levels: &Levels| levels.of_tests.iter().flatten().count();
    let is_logged = setups.iter().any(|setup| setup.logged.contains(&Condition::Speed));
    let has_tracks = setups.iter().any(|setup| setup.track_radius_mm != setups[0].track_radius_mm);
    let tells_more =
        given(&sliding) == given(&turning) && (sliding.count() > turning.count() || has_tracks) && !is_logged;
    if given(&sliding) > given(&turning) || tells_more { Field::SlidingSpeed } else { Field::Speed }
}

/// The levels of each condition that any of the tests has, but for those that only restate others.
pub fn all_levels(setups: &[&Setup], speed: Field) -> Vec<Levels> {
    let own = setups.iter().flat_map(|setup| setup.factors.keys()).cloned().map(Condition::Own);
    let conditions: BTreeSet<Condition> = Condition::KNOWN.into_iter().chain(own).collect();

    let mut all: Vec<Levels> =
        conditions.iter().map(|condition| levels(condition, setups, speed)).filter(|it| it.count() > 0).collect();
    let is_continuous = |field: Field| {
        let is_it = |other: &Field| *other == field || field == Field::Speed && *other == Field::SlidingSpeed;
        setups.iter().any(|setup| setup.continuous.iter().any(is_it))
    };
    all.retain(|levels| !is_continuous(levels.condition.field()));
    let restated = restated_lengths(&all);
    all.retain(|levels| !restated.contains(&levels.condition));
    all
}

/// Distance, time and cycles all give the length of a test. Gives those that follow from the one that was set.
fn restated_lengths(all: &[Levels]) -> Vec<Condition> {
    use Condition::*;
    let lengths: Vec<&Levels> =
        all.iter().filter(|levels| matches!(levels.condition, Distance | Time | Cycles)).collect();
    let paces: Vec<&Levels> = all.iter().filter(|levels| matches!(levels.condition, Speed | Frequency)).collect();

    // Where the pace varies too, the length that was set is the one with the fewest levels.
    let mut complete = lengths.iter().filter(|levels| !levels.has_blanks());
    let has_paces = paces.iter().any(|levels| levels.count() > 1);
    let set = if has_paces { complete.min_by_key(|levels| levels.count()) } else { complete.next() };
    let Some(set) = set else { return Vec::new() };

    let mut restated = Vec::new();
    for other in lengths.iter().filter(|other| other.condition != set.condition) {
        // A distance that grows with the speed, in tests of one duration, stays: the two are confounded.
        let is_confounded = other.condition == Distance && set.count() == 1;
        // Durations that were clocked scatter, and are no levels.
        let is_clocked = grouped(&other.of_tests, |level| *level).iter().any(|(_, tests)| tests.len() == 1);
        // With a speed, one length gives the others.
        let follows = !paces.is_empty() || other.is_settled_by(set);
        let has_no_levels = is_clocked || other.has_blanks();
        if !is_confounded && (follows || has_no_levels) {
            restated.push(other.condition.clone());
        }
    }
    restated
}

#[cfg(test)]
mod tests {
    use super::cluster;

    #[test]
    fn scatter_is_one_level_and_a_sweep_is_not() {
        let gap = |value: f64| 0.025 * value;
        assert_eq!(cluster(&[9.98, 20.0, 10.02, 10.0], gap), [10.0, 20.0, 10.0, 10.0]);
        let sweep: Vec<f64> = (100..120).map(f64::from).collect();
        assert_eq!(cluster(&sweep, gap), sweep);
    }

    #[test]
    fn close_values_that_each_come_back_were_set() {
        let set = [20.0, 20.0, 24.0, 24.0];
        assert_eq!(cluster(&set, |_| 4.0), set);
        assert_eq!(cluster(&[22.0, 22.0, 23.0, 23.0], |_| 4.0), [22.5; 4]);
    }
}
