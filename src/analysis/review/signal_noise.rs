//! Checks a sheet's own signal-to-noise ratios.
//!
//! Their header seldom says which result they are of, in which unit, or which way is better. So each choice is tried,
//! and the one that reproduces most of the column is taken for what was meant.

use super::checked::{Checked, Truth, is_near};
use crate::analysis::specimens::WornBody;
use crate::analysis::statistics::model::signal_to_noise;
use crate::base::grouping::grouped;
use crate::base::units::last_digit;
use crate::model::results::{Goal, Response};
use crate::model::study::{Entry, Field};

/// A result in another unit moves every ratio by 20 dB for each power of ten.
const POWERS_OF_TEN: [i32; 13] = [0, 3, -3, 1, -1, 2, -2, 4, -4, 5, -5, 6, -6];

/// One printed ratio, and the specimens of its row.
struct Run<'a> {
    entry: &'a Entry,
    bodies: Vec<&'a WornBody>,
}

/// One way in which a column may have been computed.
struct Choice {
    response: Response,
    goal: Goal,
    power: i32,
}

impl Choice {
    fn truth(&self, run: &Run<'_>) -> Truth {
        let values: Option<Vec<f64>> = run.bodies.iter().map(|body| self.response.of(&body.result)).collect();
        let values = values.unwrap_or_default();

        // The ratio may come from more digits than the sheet prints: 20 / ln 10 dB for each share of the value.
        let rounding = values.iter().map(|&value| 0.5 * last_digit(value) / value.abs()).fold(0.0, f64::max);
        let value = signal_to_noise(&values, self.goal).map(|ratio| ratio + 20.0 * f64::from(self.power));
        Truth { quantity: "sn_db".to_owned(), value, slack: 8.686 * rounding.min(0.005), ..Truth::default() }
    }

    fn reproduces(&self, run: &Run<'_>) -> bool {
        let truth = self.truth(run);
        run.entry
            .number()
            .zip(truth.value)
            .is_some_and(|(printed, value)| is_near(printed, run.entry.step, value, truth.slack))
    }
}

pub fn check(bodies: &[WornBody], checked: &mut Checked) {
    let printed = bodies.iter().flat_map(|body| body.record.all(Field::SignalNoise).map(move |entry| (entry, body)));
    for (_, column) in grouped(printed, |(entry, _)| entry.own_key()) {
        let mut runs = Vec::new();
        for (_, members) in grouped(column, |(entry, _)| &entry.origin) {
            runs.push(Run { entry: members[0].0, bodies: members.iter().map(|(_, body)| *body).collect() });
        }

        let choice = likeliest(&runs);
        for run in &runs {
            let unknown = || Truth { quantity: "sn_db".to_owned(), ..Truth::default() };
            checked.add(
                run.entry,
                &run.bodies[0].result.id,
                None,
                choice.as_ref().map_or_else(unknown, |it| it.truth(run)),
            );
        }
    }
}

/// The choice that reproduces the most of a column's first rows, if that is a third of them or more.
fn likeliest(runs: &[Run<'_>]) -> Option<Choice> {
    let runs = &runs[..runs.len().min(50)];
    let mut likeliest = None;
    let mut most = 0;
    for power in POWERS_OF_TEN {
        for goal in [Goal::Smaller, Goal::Larger] {
            for response in runs.first()?.bodies[0].result.measured() {
                let choice = Choice { response, goal, power };
                let count = runs.iter().filter(|run| choice.reproduces(run)).count();
                if count > most {
                    likeliest = Some(choice);
                    most = count;
                }
            }
        }
    }
    if most * 3 >= runs.len() { likeliest } else { None }
}
