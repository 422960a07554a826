//! Checks the rows of a publication's tables: means by their conditions, t tests by their levels, errors by their model.

use super::checked::{Checked, Truth};
use super::claims::Recomputed;
use super::printed::{is_named_by, printed_levels, stands_for};
use super::wear_claims;
use crate::analysis::specimens::WornBody;
use crate::base::maths::finite;
use crate::base::text::folded;
use crate::base::variant::name_of;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::results::{At, Body, Level, PairwiseMethod, Slip, SpecimenResult, TOutcome, TTest};
use crate::model::study::{Entry, Field, Glossary, Part, Record, Role, Study};

/// One published row, and what it is checked against.
struct Row<'a> {
    record: &'a Record,
    /// The conditions that it prints.
    at: At,
    glossary: &'a Glossary,
    computed: &'a Recomputed<'a>,
}

pub fn check(study: &Study, computed: &Recomputed<'_>, checked: &mut Checked) {
    // A row with a term belongs to an analysis of variance, which is checked as a whole.
    for record in study.published.iter().filter(|record| !record.has(Field::Term)) {
        let row = Row { record, at: printed_levels(record), glossary: &study.glossary, computed };
        for entry in record.entries() {
            match entry.slot.field {
                Field::T | Field::P => row.check_test(entry, checked),
                Field::Mse | Field::Rmse | Field::Mae => row.check_error(entry, checked),
                _ if entry.slot.role == Role::Published => row.check_mean(entry, computed.measured.bodies, checked),
                _ => {}
            }
        }
    }
}

impl Row<'_> {
    fn check_test(&self, entry: &Entry, checked: &mut Checked) {
        let [a, b] = [Field::LevelA, Field::LevelB].map(|field| self.record.text(field).unwrap_or("?"));
        let mut truth = Truth::plain(name_of(entry.slot.field), None);
        match self.claimed_test(a, b) {
            Some((test, sign)) if entry.slot.field == Field::T => {
                truth.value = Some(sign * test.outcome.t);
                truth.slips = t_slips(&test.outcome, sign);
            }
            Some((test, _)) => truth.value = Some(test.outcome.p),
            None => {}
        }
        checked.add(entry, &format!("{a} − {b}"), Some(self.at.clone()), truth);
    }

    /// The pooled test of two printed levels, and −1 where the row names them the other way round.
    fn claimed_test(&self, a: &str, b: &str) -> Option<(&TTest, f64)> {
        let is = |name: &str, level: &Level| stands_for(&Level::Text(name.to_owned()), level, self.glossary);
        for test in self.computed.t_tests {
            let mut block = test.at.iter().flatten();
            let is_in_block = block.all(|(condition, own)| {
                self.at.get(condition).is_some_and(|named| stands_for(named, own, self.glossary))
            });
            if test.outcome.method != PairwiseMethod::Student || !is_in_block {
                continue;
            }

            if is(a, &test.a) && is(b, &test.b) {
                return Some((test, 1.0));
            }
            if is(a, &test.b) && is(b, &test.a) {
                return Some((test, -1.0));
            }
        }
        None
    }

    fn check_error(&self, entry: &Entry, checked: &mut Checked) {
        let model = self.record.text(Field::Model).unwrap_or("?");
        let mut truth = Truth::plain(name_of(entry.slot.field), None);
        if let Some(errors) =
            self.computed.comparisons.iter().find(|comparison| folded(&comparison.model) == folded(model))
        {
            match entry.slot.field {
                Field::Mse => (truth.value, truth.slips) = (Some(errors.mse), vec![(Slip::RmseForMse, errors.rmse)]),
                Field::Rmse => truth.value = Some(errors.rmse),
                _ => truth.value = Some(errors.mae),
            }
        }
        checked.add(entry, model, None, truth);
    }

    fn check_mean(&self, entry: &Entry, bodies: &[WornBody], checked: &mut Checked) {
        let has_only_disks = bodies.iter().all(|body| body.result.body == Body::Disk);
        let body = if entry.slot.part == Some(Part::Disk) || has_only_disks { Body::Disk } else { Body::Pin };
        let mut members: Vec<&SpecimenResult> = bodies.iter().map(|body| &body.result).collect();
        members.retain(|it| {
            it.body == body && it.excluded.is_none() && is_named_by(&it.setup, self.record, &self.at, self.glossary)
        });

        let field = entry.slot.field;
        let truth = wear_claims::truth(field, &members).or_else(|| self.own_response(entry, &members));
        let subject = self.at.values().map(Level::to_string).collect::<Vec<_>>().join(", ");
        checked.add(entry, &subject, Some(self.at.clone()), truth.unwrap_or(Truth::plain(name_of(field), None)));
    }

    /// The mean of the lab's own result that a column of means is about: "Wear (µm/km)" for "Mean wear (µm/km)".
    fn own_response(&self, entry: &Entry, specimens: &[&SpecimenResult]) -> Option<Truth> {
        let own = entry.own.as_ref()?;
        let mut words = VOCABULARY.words(&own.name);
        words.retain(|word| !VOCABULARY.is(Marker::Mean, word));

        let key = &self
            .computed
            .measured
            .variables
            .iter()
            .find(|it| it.unit == own.unit && VOCABULARY.words(&it.name) == words)?
            .key;
        Some(Truth::plain(key.as_str(), wear_claims::mean(specimens, |specimen| specimen.responses.get(key).copied())))
    }
}

/// The t with standard deviations where variances belong: each sample's own, or each taken over n₁ + n₂ − 2.
fn t_slips(outcome: &TOutcome, sign: f64) -> Vec<(Slip, f64)> {
    let n_a = outcome.n_a as f64;
    let n_b = outcome.n_b as f64;
    let over_both = |sd: f64, n: f64| sd * ((n - 1.0) / (n_a + n_b - 2.0)).sqrt();

    let mut slips = Vec::new();
    for (a, b) in [(outcome.sd_a, outcome.sd_b), (over_both(outcome.sd_a, n_a), over_both(outcome.sd_b, n_b))] {
        slips.extend(finite(sign * outcome.difference / (a / n_a + b / n_b).sqrt()).map(|t| (Slip::SdForVariance, t)));
    }
    slips
}
