//! The digits of a number: rounding, and the size of the first and the last.

/// The number nearest to 10ⁿ.
pub fn power_of_ten(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().unwrap_or(f64::NAN)
}

/// Rounds to a number of significant digits.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// The power of ten of a number's first digit; 0 for zero.
pub fn magnitude(value: f64) -> i32 {
    if value == 0.0 || !value.is_finite() { 0 } else { (libm::log10(value.abs()) + 1e-12).floor() as i32 }
}

/// The size of the last digit in the shortest spelling of a number: 0.01 for 2.16, and 1 for 250.
pub fn last_digit(value: f64) -> f64 {
    let text = significant(value, 15).to_string();
    power_of_ten(-(text.split_once('.').map_or(0, |(_, decimals)| decimals.len()) as i32))
}
