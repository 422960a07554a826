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
