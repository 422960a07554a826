//! The numbers that a slip of the pen makes of another.

use crate::base::units::magnitude;

/// A number with all the digits that it was printed with. `step` is the size of its last.
pub fn printed(value: f64, step: f64) -> String {
    format!("{value:.*}", (-magnitude(step)).clamp(0, 15) as usize)
}

fn digit_places(text: &str) -> Vec<usize> {
    text.match_indices(|c: char| c.is_ascii_digit()).map(|(place, _)| place).collect()
}

/// The number that a text is after some change, unless that leaves it as it was.
fn changed(text: &str, change: impl FnOnce(&mut [u8])) -> Option<f64> {
    let mut bytes = text.as_bytes().to_vec();
    change(&mut bytes);
    String::from_utf8(bytes).ok().filter(|other| other != text)?.parse().ok()
}

/// Every number that has two neighbouring digits of this one exchanged.
pub fn transposed(text: &str) -> Vec<f64> {
    digit_places(text).windows(2).filter_map(|pair| changed(text, |bytes| bytes.swap(pair[0], pair[1]))).collect()
}

/// Those, and every number that differs in one digit.
pub fn mistyped(text: &str) -> Vec<f64> {
    let mut numbers = transposed(text);
    for place in digit_places(text) {
        numbers.extend((b'0'..=b'9').filter_map(|digit| changed(text, |bytes| bytes[place] = digit)));
    }
    numbers
}
