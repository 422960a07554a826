//! Sets a published value against the recomputed one, and names the slip behind a difference.

use super::slips::{neighbours, printed};
use crate::origin::Origin;
use crate::results::{At, Claim, Slip};
use crate::study::{Entry, Field};
use crate::units::power_of_ten;

/// Whether a value is within half a unit of a published one's last digit, plus 0.1 %.
pub fn is_near(published: f64, step: f64, value: f64, slack: f64) -> bool {
    (published - value).abs() <= 0.5 * step + 0.001 * value.abs() + slack
}

/// What a published value should be, and what known slips would make of it.
#[derive(Default)]
pub struct Truth {
    pub quantity: String,
    pub value: Option<f64>,
    pub slips: Vec<(Slip, f64)>,
    pub has_suspect: bool,
    /// How far the rounding of its inputs may move the value.
    pub slack: f64,
}

#[derive(Default)]
pub struct Checked(pub Vec<(Claim, Origin)>);

impl Checked {
    pub fn add(&mut self, entry: &Entry, subject: &str, at: Option<At>, truth: Truth) {
        let Some(published) = entry.number() else { return };
        let near = |published: f64, value: f64| is_near(published, entry.step, value, truth.slack);
        // A t is often printed without its sign.
        let matches =
            |value: f64| near(published, value) || entry.slot.field == Field::T && near(published, value.abs());
        let agrees = truth.value.map(matches);
        let scaled = truth
            .value
            .into_iter()
            .flat_map(|value| (-12..=12).map(move |power| (Slip::PowerOfTen, value * power_of_ten(power))));
        let has_digits = published.abs() >= 9.5 * entry.step;
        let known = truth
            .slips
            .iter()
            .copied()
            .chain(scaled.filter(|_| has_digits))
            .find(|(_, value)| published != 0.0 && matches(*value))
            .map(|(slip, _)| slip);
        let exchanged = || {
            truth.value.filter(|&value| {
                neighbours(&printed(published, entry.step), true).into_iter().any(|other| near(other, value))
            })
        };
        // With few digits, or with any tolerance, changing one digit would explain almost anything.
        let misprinted = |value: f64| {
            let digits = format!("{:.0}", published.abs() / entry.step);
            digits.len() > 3 && neighbours(&digits, false).contains(&(value / entry.step).abs().round())
        };
        let explanation = known
            .or(truth.has_suspect.then_some(Slip::SuspectReading))
            .or_else(|| exchanged().map(|_| Slip::TransposedDigits))
            .or_else(|| truth.value.filter(|&value| misprinted(value)).map(|_| Slip::OneDigit))
            .filter(|_| agrees != Some(true));
        let claim = Claim {
            quantity: truth.quantity,
            meaning: entry.slot,
            subject: subject.to_owned(),
            at,
            published,
            last_digit: entry.step,
            computed: truth.value,
            agrees: agrees.or(known.map(|_| false)),
            slip: explanation.filter(|slip| slip.is_of_formula()),
            explanation,
            source: entry.origin.source.to_string(),
            location: entry.origin.location(),
        };
        self.0.push((claim, entry.origin.clone()));
    }
}
