//! Checks the statistics that an instrument prints above or below its log.

use super::checked::{Checked, Truth};
use crate::base::maths::Tally;
use crate::base::vocabulary::Statistic;
use crate::model::results::RunResult;
use crate::model::study::{OwnStatistic, Study};

pub fn check(study: &Study, runs: &[RunResult], checked: &mut Checked) {
    for (run, result) in study.runs.iter().zip(runs) {
        let Some(log) = &run.log else { continue };
        let recording = &log.recording;
        let sliding = recording.whole().friction;
        // The log's values are forces where it has no load.
        let Some(scale) = result.friction_mean.zip(sliding.mean()).map(|(coefficient, value)| coefficient / value)
        else {
            continue;
        };

        for OwnStatistic { statistic, entry } in &log.statistics {
            // Nothing says which samples the instrument took: all, the sliding ones or the steady ones.
            let candidates = [recording.friction_of_all, sliding, recording.steady.friction];
            let values = candidates.iter().filter_map(|tally| Some(value_of(*statistic, tally)? * scale));
            let off = |value: &f64| (value - entry.number().unwrap_or(0.0)).abs();
            let value = values.min_by(|one, other| off(one).total_cmp(&off(other)));

            // It may also have seen more samples than it wrote, which moves an extreme further than a mean.
            let (quantity, share) = match statistic {
                Statistic::Least => ("friction_min", 0.1),
                Statistic::Greatest => ("friction_max", 0.1),
                Statistic::Deviation => ("friction_sd", 0.02),
                _ => ("friction_mean", 0.01),
            };
            let slack = share * result.friction_mean.unwrap_or(0.0);
            checked.add(
                entry,
                &result.id,
                None,
                Truth { quantity: quantity.to_owned(), value, slack, ..Truth::default() },
            );
        }
    }
}

fn value_of(statistic: Statistic, tally: &Tally) -> Option<f64> {
    match statistic {
        Statistic::Least => Some(tally.extent()?.min),
        Statistic::Greatest => Some(tally.extent()?.max),
        Statistic::Deviation => tally.sd(),
        _ => tally.mean(),
    }
}
