//! Recomputes published values and a sheet's own results.

use super::checked::Checked;
use super::{gear_claims, own_statistics, published_anova, published_rows, signal_noise, wear_claims};
use crate::analysis::gears::Gears;
use crate::analysis::statistics::{Dataset, Measured};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::grouping::grouped;
use crate::base::units::significant;
use crate::base::wording::{Phrase, phrase};
use crate::model::results::{Claim, Comparison, TTest};
use crate::model::study::{Role, Slot, Study};

/// All that wearlab has computed, and that a file may claim to know too.
pub struct Recomputed<'a> {
    pub measured: Measured<'a>,
    pub datasets: &'a [Dataset],
    pub t_tests: &'a [TTest],
    pub comparisons: &'a [Comparison],
    pub gears: &'a Gears,
}

pub fn claims(study: &Study, computed: &Recomputed<'_>, findings: &mut Vec<Finding>) -> Vec<Claim> {
    let Measured { bodies, runs, variables, .. } = computed.measured;
    let mut checked = Checked::default();
    wear_claims::check(bodies, &mut checked);
    published_rows::check(study, computed, &mut checked);
    own_statistics::check(study, runs, &mut checked);
    signal_noise::check(bodies, &mut checked);
    published_anova::check(study, bodies, computed.datasets, variables, &mut checked);
    gear_claims::check(study, computed.gears, &mut checked);

    for (claim, origin) in &mut checked.0 {
        claim.own |= study.own_means.contains(origin);
    }

    report(&checked, findings);
    checked.0.into_iter().map(|(claim, _)| claim).collect()
}

/// One finding for all the values of a quantity in a file that fail in one way.
fn report(checked: &Checked, findings: &mut Vec<Finding>) {
    let failing = checked.0.iter().filter(|(claim, _)| claim.agrees != Some(true));
    for (_, alike) in
        grouped(failing, |(claim, _)| (claim.meaning, &claim.source, claim.agrees, claim.explanation, claim.own))
    {
        let (first, origin) = alike[0];
        let n = alike.len();
        let name = Slot { role: Role::Given, ..first.meaning }.phrase();
        if first.agrees.is_none() {
            let cause = if first.own { Cause::OwnResultUnchecked } else { Cause::ClaimUnchecked };
            findings.push(finding!(cause, n = n, name = name).at(origin));
            continue;
        }

        let slip = first.explanation.map_or(phrase!("slip.none"), Phrase::term);
        let published = first.published;
        let computed = first.computed.map_or(f64::NAN, |value| significant(value, 5));
        let cause = if first.own { Cause::OwnResultDiffers } else { Cause::ClaimDiffers };
        let finding = finding!(cause, n = n, name = name, published = published, computed = computed, cause = slip);
        findings.push(finding.at(origin));
    }
}
