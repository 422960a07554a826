//! The study model to results. Pure functions: nothing here reads or writes.

pub mod across;
mod conditions;
mod factors;
mod gears;
mod inputs;
mod levels;
mod method;
mod models;
mod profiles;
mod reference;
mod review;
mod runs;
mod setup;
mod specimens;
pub mod statistics;

use crate::base::finding::Finding;
use crate::base::wording::Language;
use crate::model::results::Results;
use crate::model::settings::{Limits, StudySettings};
use crate::model::study::Study;

/// Computes all that the study's values allow. The caller adds its name, its sources and its findings.
pub fn analyse(
    study: &Study,
    settings: &StudySettings,
    limits: &Limits,
    language: Language,
    findings: &mut Vec<Finding>,
) -> Results {
    let ledger = inputs::Ledger::new(study);
    let mut results = Results { particulars: study.particulars.clone(), language, ..Results::default() };

    // The method says how a torque becomes friction, and the logs may then show that the test went to and fro.
    results.test_method = method::of(study, settings, &[], &mut Vec::new());
    runs::analyse(study, &mut results, findings);
    results.test_method = method::of(study, settings, &results.runs, findings);

    results.profiles = profiles::analyse(study, findings);
    let mut bodies = specimens::analyse(study, &results, &ledger, findings);
    results.variables = factors::own_variables(study);
    results.variables.extend(factors::promote(study, &mut bodies, language.wording(), findings));
    review::gains(&bodies, findings);
    review::implausible(&bodies, findings);

    let measured = statistics::Measured {
        bodies: &bodies,
        runs: &results.runs,
        variables: &results.variables,
        method: results.test_method,
    };
    let mut observed = statistics::observe(&measured, settings, findings);
    review::suspects(&mut observed, settings.statistics.model, &mut bodies, &mut results, findings);
    for sample in &observed {
        statistics::analyse(sample, &settings.statistics, limits, &mut results, findings);
    }

    review::pooled_runs(study, &results, findings);

    conditions::state(study, &mut results, findings);
    gears::analyse(study, settings.life_curve, &mut results, findings);
    models::compare(study, &mut results, findings);
    results.claims = review::claims(study, &bodies, &observed, &results, findings);
    results.specimens = bodies.into_iter().map(|body| body.result).collect();
    results.inputs = ledger.into_inputs();
    results
}
