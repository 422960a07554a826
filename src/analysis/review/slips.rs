//! Looks for the slip of the pen that would explain a suspect mass loss.

use super::digits::{mistyped, printed};
use super::outliers::Outlier;
use crate::analysis::specimens::WornBody;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::units::significant;
use crate::base::wording::{Arg, phrase};
use crate::model::results::Response;
use crate::model::study::{Entry, Field};

/// A mended loss explains a suspect if it lies within so many times the study's scatter of the expected one.
const SCATTERS_ALLOWED: f64 = 3.0;

/// A way to mend one reading.
struct Mend<'a> {
    entry: &'a Entry,
    value: f64,
    /// The loss that it would give, in mg.
    loss: f64,
    /// How much nearer it brings the reading to those of the other specimens.
    nearer: f64,
}

/// The bodies of the same kind and material, itself included.
fn kin<'a>(body: &WornBody, all: &'a [WornBody]) -> Vec<&'a WornBody> {
    let own = &body.result;
    all.iter()
        .filter(|other| other.result.body == own.body && other.result.setup.material == own.setup.material)
        .collect()
}

/// The response is the loss times a factor. Where the loss is zero, a replicate tells that factor, or else any of its kin.
fn response_per_mg(body: &WornBody, kin: &[&WornBody], response: &Response) -> Option<f64> {
    let replicates = kin.iter().filter(|other| other.result.setup == body.result.setup);
    let mut candidates = [&body].into_iter().chain(replicates).chain(kin);
    candidates
        .find_map(|other| Some(response.of(&other.result)? / other.result.mass_loss_mg.filter(|&loss| loss != 0.0)?))
}

fn median_mass(kin: &[&WornBody]) -> Option<f64> {
    let mut masses: Vec<f64> = kin.iter().filter_map(|other| other.result.mass_before_g).collect();
    masses.sort_by(f64::total_cmp);
    masses.get(masses.len() / 2).copied()
}

/// Every slip in any of a body's weighings: a wrong digit, two digits exchanged, or a misplaced decimal mark.
fn mends(body: &WornBody, loss: f64, usual_mass: f64) -> Vec<Mend<'_>> {
    let mut mends = Vec::new();
    for (field, sign) in [(Field::MassBefore, 1.0), (Field::MassAfter, -1.0)] {
        let readings = body.record.all(field).count() as f64;
        for entry in body.record.all(field) {
            let Some(read) = entry.number() else { continue };
            for value in mistyped(&printed(read, entry.step)).into_iter().chain([read * 10.0, read / 10.0]) {
                let loss = loss + sign * (value - read) * 1000.0 / readings;
                mends.push(Mend { entry, value, loss, nearer: (read - usual_mass).abs() - (value - usual_mass).abs() });
            }
        }
    }
    mends
}

/// The mend that comes nearest to the expected loss, and of equal ones that which makes the mass most usual.
fn likeliest(mut mends: Vec<Mend<'_>>, expected: f64, scatter: f64) -> Option<Mend<'_>> {
    let miss = |mend: &Mend<'_>| significant((mend.loss - expected).abs(), 6);
    mends.retain(|mend| miss(mend) <= SCATTERS_ALLOWED * scatter * expected.abs());
    mends.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)).then(b.nearer.total_cmp(&a.nearer)))
}

/// Names the other mass's cell where the two do not share a row, as in a form, since either may be the wrong one.
fn other_mass(this: &Entry, other: &Entry) -> Arg {
    let is_in_one_row = Origin { column: other.origin.column, ..this.origin.clone() } == other.origin;
    if is_in_one_row { "".into() } else { phrase!("findings.other_mass", place = &other.origin).into() }
}

/// The finding for a suspect that was weighed, with its likely cause where one is seen.
pub fn explain(body: &WornBody, all: &[WornBody], response: &Response, outlier: &Outlier) -> Option<Finding> {
    let result = &body.result;
    let kin = kin(body, all);
    let before = body.record.get(Field::MassBefore)?;
    let after = body.record.get(Field::MassAfter)?;
    let (Some(loss), Some(_), Some(_)) = (result.mass_loss_mg, result.mass_before_g, result.mass_after_g) else {
        return None;
    };
    let expected = outlier.expected / response_per_mg(body, &kin, response)?;
    let id = &result.id;
    let shown = significant(expected, 3);

    if loss == 0.0 {
        let finding =
            finding!(Cause::SuspectCopy, id = id, expected = shown, mass = before.shown(), place = &after.origin);
        return Some(finding.at(&before.origin));
    }
    let Some(mend) = likeliest(mends(body, loss, median_mass(&kin)?), expected, outlier.scatter) else {
        let finding =
            finding!(Cause::SuspectLoss, id = id, loss = loss, expected = shown, also = other_mass(before, after));
        return Some(finding.at(&before.origin));
    };

    let finding = finding!(
        Cause::SuspectDigit,
        id = id,
        loss = loss,
        expected = shown,
        name = mend.entry.slot.field.phrase(),
        read = mend.entry.shown(),
        value = mend.value,
        mended = significant(mend.loss, 4),
        also = if mend.entry.slot == before.slot { other_mass(before, after) } else { other_mass(after, before) },
    );
    Some(finding.at(&mend.entry.origin))
}
