//! Sets a published value against the recomputed one, and names the slip behind a difference.

use super::digits::{mistyped, printed, transposed};
use crate::base::origin::Origin;
use crate::base::units::power_of_ten;
use crate::model::results::{At, Claim, Slip};
use crate::model::study::{Entry, Field, Role};

/// Whether a value is within half a unit of a published one's last digit, plus 0.1 %.
pub fn is_near(published: f64, step: f64, value: f64, slack: f64) -> bool {
    (published - value).abs() <= 0.5 * step + 0.001 * value.abs() + slack
}

/// What a published value should be, and what known slips would make of it.
#[derive(Default)]
pub struct Truth {
    /// The key of the result.
    pub quantity: String,
    pub value: Option<f64>,
    pub slips: Vec<(Slip, f64)>,
    /// It is a mean that takes in a suspect reading.
    pub has_suspect: bool,
    /// How far the rounding of its inputs may move the value.
    pub slack: f64,
}

impl Truth {
    /// One for which no slip is known.
    pub fn plain(quantity: impl Into<String>, value: Option<f64>) -> Truth {
        Truth { quantity: quantity.into(), value, ..Truth::default() }
    }
}

/// A published number, as it was printed.
struct Published<'a> {
    value: f64,
    entry: &'a Entry,
    slack: f64,
}

impl Published<'_> {
    fn matches(&self, computed: f64) -> bool {
        // A t is often printed without its sign.
        let unsigned = if self.entry.slot.field == Field::T { computed.abs() } else { computed };
        [computed, unsigned].into_iter().any(|value| is_near(self.value, self.entry.step, value, self.slack))
    }

    /// The wrong formula, label or power of ten that gives it.
    fn known_slip(&self, truth: &Truth) -> Option<Slip> {
        if self.value == 0.0 {
            return None;
        }
        if let Some((slip, _)) = truth.slips.iter().find(|(_, value)| self.matches(*value)) {
            return Some(*slip);
        }

        // A single digit matches some power of ten of almost anything.
        let computed = truth.value?;
        let has_digits = self.value.abs() >= 9.5 * self.entry.step;
        let is_scaled = has_digits && (-12..=12).any(|power| self.matches(computed * power_of_ten(power)));
        if is_scaled { Some(Slip::PowerOfTen) } else { None }
    }

    fn misprint(&self, computed: f64) -> Option<Slip> {
        let step = self.entry.step;
        if transposed(&printed(self.value, step)).into_iter().any(|other| is_near(other, step, computed, self.slack)) {
            return Some(Slip::TransposedDigits);
        }

        // With few digits, or with any tolerance, changing one digit would explain almost anything.
        let digits = format!("{:.0}", self.value.abs() / step);
        let is_one_off = digits.len() > 3 && mistyped(&digits).contains(&(computed / step).abs().round());
        if is_one_off { Some(Slip::OneDigit) } else { None }
    }
}

/// The claims so far, each with its cell.
#[derive(Default)]
pub struct Checked(pub Vec<(Claim, Origin)>);

impl Checked {
    pub fn add(&mut self, entry: &Entry, subject: &str, at: Option<At>, truth: Truth) {
        let Some(value) = entry.number() else { return };
        let published = Published { value, entry, slack: truth.slack };
        let known_slip = published.known_slip(&truth);

        // A known slip shows that a value is wrong even where the right one cannot be computed.
        let agrees = match truth.value {
            Some(computed) => Some(published.matches(computed)),
            None => known_slip.and(Some(false)),
        };
        let explanation = match known_slip {
            _ if agrees == Some(true) => None,
            Some(slip) => Some(slip),
            None if truth.has_suspect => Some(Slip::SuspectReading),
            None => truth.value.and_then(|computed| published.misprint(computed)),
        };

        let claim = Claim {
            quantity: truth.quantity,
            meaning: entry.slot,
            subject: subject.to_owned(),
            at,
            published: value,
            last_digit: entry.step,
            computed: truth.value,
            agrees,
            slip: explanation.filter(|slip| slip.is_of_formula()),
            explanation,
            own: entry.slot.role != Role::Published && !entry.slot.field.is_statistic(),
            source: entry.origin.source.to_string(),
            location: entry.origin.location(),
        };
        self.0.push((claim, entry.origin.clone()));
    }
}
