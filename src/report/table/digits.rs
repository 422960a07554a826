//! How the numbers of a column are printed: to which digit, and with which power of ten.

use crate::base::units::{last_digit, magnitude, power_of_ten, significant};
use crate::base::wording::{Wording, scaled_unit};

/// How many digits a column shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Digits {
    /// As the values were given.
    Given,
    /// So many, for a typical value.
    Significant(usize),
    /// Down to a digit of this size.
    To(f64),
}

impl Digits {
    /// As the values were typed, or four digits where a formula gave them or they are very small.
    pub fn as_given(mut values: impl Iterator<Item = f64>) -> Digits {
        let is_typed = |value: f64| value == significant(value, 6) && (value == 0.0 || value.abs() >= 1e-3);
        if values.all(is_typed) { Digits::Given } else { Digits::Significant(4) }
    }

    /// Enough to show two digits of a typical spread, and one of the least, as of a ceramic among polymers.
    /// `Significant(3)` where there is none.
    pub fn of_spread(spreads: impl Iterator<Item = Option<f64>>) -> Digits {
        let spreads: Vec<f64> = spreads.flatten().collect();
        let Some(usual) = typical(spreads.iter().copied()) else { return Digits::Significant(3) };

        // What is left of a tie after rounding is no spread.
        let least = spreads.into_iter().filter(|&spread| spread > 1e-5 * usual).fold(usual, f64::min);
        Digits::To(power_of_ten((magnitude(usual) - 1).min(magnitude(least))))
    }
}

/// The power of ten for some means, and for every other number of their quantity. `None` if they need none.
pub fn shared_power(means: &[f64], spreads: impl Iterator<Item = Option<f64>>) -> Option<i32> {
    Some(Notation::of(means, "", Digits::of_spread(spreads), None).power).filter(|&power| power != 0)
}

/// The median size of the values that are not zero.
fn typical(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut sizes: Vec<f64> = values.map(f64::abs).filter(|&size| size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len().saturating_sub(1) / 2).copied()
}

/// The form that all numbers of a column are printed in.
#[derive(Debug, Clone)]
pub struct Notation {
    unit: String,
    digits: Digits,
    /// The power of ten that goes with the unit.
    power: i32,
    /// The size of the last digit.
    step: f64,
    /// The values span several powers of ten, so each gets its own digits.
    is_wide: bool,
}

impl Notation {
    /// `beside` is that of the column before.
    pub fn of(values: &[f64], unit: &str, digits: Digits, beside: Option<&Notation>) -> Notation {
        let sizes = || values.iter().map(|value| value.abs()).filter(|&size| size > 0.0);
        let usual = typical(sizes()).unwrap_or(1.0);
        let step = match digits {
            Digits::Given => values.iter().map(|&value| last_digit(significant(value, 8))).fold(1.0, f64::min),
            Digits::Significant(count) => power_of_ten(magnitude(usual) + 1 - count as i32),
            Digits::To(step) => step,
        };

        // A power of ten spares a reader counting zeros.
        let has_many_zeros = step < 1e-5 && usual < 0.01 || step < 1e-3 && usual < 1e-3;
        let power = match (digits, beside) {
            // A mean and its scatter stand side by side, with one unit and one last digit. They share their power.
            (Digits::To(_), Some(last)) if last.unit == unit && last.digits == digits => last.power,
            (Digits::To(_), _) if has_many_zeros => magnitude(usual.max(step)),
            (Digits::Significant(_), _) if !(0.01..1e7).contains(&usual) => magnitude(usual),
            _ => 0,
        };
        let is_wide = sizes().fold(0.0, f64::max) > 20.0 * sizes().fold(usual, f64::min);
        Notation { unit: unit.to_owned(), digits, power, step, is_wide }
    }

    /// The same, with a power of ten that was settled elsewhere.
    pub fn with_power(self, power: i32) -> Notation {
        Notation { power, ..self }
    }

    /// With its power of ten.
    pub fn unit(&self) -> String {
        scaled_unit(self.power, &self.unit)
    }

    pub fn show(&self, value: f64, wording: &Wording) -> String {
        let scale = power_of_ten(self.power);
        let value = value / scale;
        match self.digits {
            Digits::Significant(count) if self.is_wide && value != 0.0 => {
                let decimals = count as i32 - 1 - magnitude(value);
                // One that is far from all the rest gets a power of its own.
                if (-5..10).contains(&decimals) {
                    wording.fixed(significant(value, count), decimals.max(0) as usize)
                } else {
                    wording.digits(value, count)
                }
            }
            Digits::Significant(count) if self.step / scale > 1.0 => wording.fixed(significant(value, count + 1), 0),
            _ => wording.fixed(value, (self.power - magnitude(self.step)).clamp(0, 12) as usize),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Digits;

    #[test]
    fn the_least_spread_keeps_a_digit() {
        let digits = |spreads: [f64; 3]| Digits::of_spread(spreads.into_iter().map(Some));
        assert_eq!(digits([26.0, 31.0, 0.004]), Digits::To(0.001));
        assert_eq!(digits([26.0, 31.0, 1e-14]), Digits::To(1.0));
    }
}
