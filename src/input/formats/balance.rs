//! The strings that balances send to a keyboard wedge or a terminal.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum BalanceState {
    Stable,
    Unsettled,
    Overload,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BalanceReading {
    /// The number and its unit, without the status.
    pub quantity: String,
    pub state: BalanceState,
}

/// Reads Mettler Toledo's `S S 8.0432 g`, Sartorius's `N + 8.043[2] g`, A&D's `ST,+008.0432 g` and Ohaus's
/// `8.0432 g ?`. A plain number gives `None`.
pub fn balance_reading(text: &str) -> Option<BalanceReading> {
    use BalanceState::*;
    const STATUS: [(&str, BalanceState); 9] = [
        ("S S ", Stable),
        ("S D ", Unsettled),
        ("S +", Overload),
        ("S -", Overload),
        ("ST,", Stable),
        ("US,", Unsettled),
        ("OL,", Overload),
        ("N ", Stable),
        ("G ", Stable),
    ];
    let status = STATUS.iter().find_map(|&(start, state)| Some((text.strip_prefix(start)?, state)));
    if status.is_none() && !text.contains(['?', '[']) {
        return None;
    }
    let (rest, mut state) = status.unwrap_or((text, Stable));
    let quantity = rest.replace(['[', ']', '?'], "");
    let quantity = quantity.trim().trim_end_matches(" N").trim_end_matches(" G").trim().to_owned();
    // A Sartorius balance leaves out the unit until the reading has settled.
    let unitless = text.starts_with("N ") && quantity.ends_with(|c: char| c.is_ascii_digit());
    if state == Stable && (text.contains('?') || unitless) {
        state = Unsettled;
    }
    let signed = !text.starts_with(['N', 'G']) || quantity.starts_with(['+', '-']);
    if state == Overload || signed && super::Numeral::is_quantity(&quantity) {
        Some(BalanceReading { quantity, state })
    } else {
        None
    }
}

/// An A&D balance writes `ST,+008.0432  g`, and its comma is no delimiter.
pub fn rejoin_balance_strings(cells: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::with_capacity(cells.len());
    for cell in cells {
        match joined.last_mut() {
            Some(status) if matches!(status.trim(), "ST" | "US" | "OL") && is_data_of_balance(&cell) => {
                *status = format!("{status},{cell}");
            }
            _ => joined.push(cell),
        }
    }
    joined
}

/// The balance writes a sign, a number that zeros pad to eight places, and a unit. `-20` behind a steel "ST" has less.
fn is_data_of_balance(cell: &str) -> bool {
    const PLACES: usize = 8;
    let Some(unsigned) = cell.strip_prefix(['+', '-']) else { return false };
    let behind = unsigned.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_overload = unsigned.starts_with("999999");
    is_overload || unsigned.len() - behind.len() >= PLACES && behind.trim().starts_with(char::is_alphabetic)
}
