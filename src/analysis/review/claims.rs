//! Recomputes published values and a sheet's own results.

use super::checked::Checked;
use super::{gear_claims, own_statistics, published_anova, published_rows, signal_noise, wear_claims};
use crate::analysis::specimens::WornBody;
use crate::analysis::statistics::Sample;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::grouping::grouped;
use crate::base::units::significant;
use crate::base::wording::{Phrase, phrase};
use crate::model::results::{Claim, Results};
use crate::model::study::{Role, Slot, Study};

pub fn claims(
    study: &Study,
    bodies: &[WornBody],
    samples: &[Sample],
    results: &Results,
    findings: &mut Vec<Finding>,
) -> Vec<Claim> {
    let mut checked = Checked::default();
    wear_claims::check(bodies, &mut checked);
    published_rows::check(study, bodies, results, &mut checked);
    own_statistics::check(study, &results.runs, &mut checked);
    signal_noise::check(bodies, &mut checked);
    published_anova::check(study, bodies, samples, &results.variables, &mut checked);
    gear_claims::check(study, results, &mut checked);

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
        let ((first, origin), n) = (alike[0], alike.len());
        let name = Slot { role: Role::Given, ..first.meaning }.phrase();
        if first.agrees.is_none() {
            let cause = if first.own { Cause::OwnResultUnchecked } else { Cause::ClaimUnchecked };
            findings.push(finding!(cause, n = n, name = name).at(origin));
            continue;
        }

        let slip = first.explanation.map_or(phrase!("slip.none"), Phrase::term);
        let (published, computed) = (first.published, first.computed.map_or(f64::NAN, |value| significant(value, 5)));
        let cause = if first.own { Cause::OwnResultDiffers } else { Cause::ClaimDiffers };
        let finding = finding!(cause, n = n, name = name, published = published, computed = computed, cause = slip);
        findings.push(finding.at(origin));
    }
}
