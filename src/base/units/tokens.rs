//! Cuts the spelling of a unit into its words, powers and signs.

use unicode_normalization::UnicodeNormalization;

use super::digits::power_of_ten;
use super::spellings::SPELLINGS;

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    Word(String),
    /// The exponent of the word or bracket before it.
    Power(i32),
    /// A power of ten, as in `×10⁻⁵`.
    Scale(f64),
    /// Any other number, as in `mg/1000 m`.
    Number(f64),
    Slash,
    Open,
    Close,
}

/// No unit has a higher power. The limit keeps names such as the oil grade 10W-40 from being quantities.
const HIGHEST_POWER: i32 = 4;

/// The same text with plain digits and hyphens. A caret marks where digits were raised, so that 10⁴ is not 104.
fn flattened(text: &str) -> String {
    let is_raised = |c: char| "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c);
    let mut marked = String::new();
    for c in text.chars() {
        if is_raised(c) && !marked.ends_with(is_raised) {
            marked.push('^');
        }
        marked.push(c);
    }
    let plain: String = marked.nfkc().collect();
    plain.replace(['−', '–', '‐'], "-").replace('⁄', "/").replace("^^", "^").replace("-^", "-")
}

/// A whole number with its sign, and what follows it.
fn integer(text: &str) -> Option<(i32, &str)> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}

/// An exponent behind a caret, bare or in brackets: `^-5`, `^(-5)`, `^{-5}`.
fn after_caret(text: &str) -> Option<(i32, &str)> {
    let raised = text.strip_prefix('^').or(text.strip_prefix("**"))?;
    match raised.strip_prefix(['(', '{']) {
        Some(inner) => integer(inner).and_then(|(power, rest)| Some((power, rest.strip_prefix([')', '}'])?))),
        None => integer(raised),
    }
}

/// A power of ten at the start of a text: `×10^-5`, `10-5`, `1E-5` or `E-5`.
fn scale(text: &str) -> Option<(f64, &str)> {
    let body = text.strip_prefix(['x', 'X', '×']).unwrap_or(text).trim_start();
    let (power, rest) = match body.strip_prefix("10") {
        // A raised exponent that lost its raising is still told by its sign.
        Some(tail) if tail.starts_with('-') => integer(tail)?,
        Some(tail) => after_caret(tail)?,
        None => {
            let tail = body.strip_prefix('1').unwrap_or(body).strip_prefix(['e', 'E'])?;
            // A bare "E5" is more likely a name.
            if !body.starts_with('1') && !tail.starts_with(['-', '+']) {
                return None;
            }
            integer(tail)?
        }
    };
    if (-20..=20).contains(&power) { Some((power_of_ten(power), rest)) } else { None }
}

/// The word at the start of a text. It ends before the `x` of a scale, as in `Nmx10-5`.
fn word(text: &str) -> Option<(&str, &str)> {
    let ends = |&(at, c): &(usize, char)| {
        !(c.is_alphabetic() || c == '%') || matches!(c, 'x' | 'X') && scale(&text[at..]).is_some()
    };
    let end = text.char_indices().find(ends).map_or(text.len(), |(at, _)| at);
    if end > 0 { Some(text.split_at(end)) } else { None }
}

/// The tokens of a unit, or `None` where the text holds something that no unit does.
pub fn tokens(text: &str) -> Option<Vec<Token>> {
    let flat = flattened(text);
    let mut rest = flat.trim();
    let mut tokens = Vec::new();

    while let Some(first) = rest.chars().next() {
        let mut takes_power = false;
        if let Some((factor, tail)) = scale(rest) {
            tokens.push(Token::Scale(factor));
            rest = tail;
        } else if let Some((word, tail)) = word(rest) {
            let is_per = SPELLINGS.per.iter().any(|per| per == word);
            tokens.push(if is_per { Token::Slash } else { Token::Word(word.to_owned()) });
            takes_power = !is_per;
            rest = tail;
        } else if first.is_ascii_digit() {
            let (number, tail) = integer(rest)?;
            tokens.push(Token::Number(number.into()));
            rest = tail;
        } else {
            match first {
                '/' => tokens.push(Token::Slash),
                '(' | '[' => tokens.push(Token::Open),
                ')' | ']' => tokens.push(Token::Close),
                // A hyphen joins the parts of `N-m`. At the start it is the rest of a date or of an id.
                '-' if !tokens.is_empty() => {}
                ' ' | '.' | ',' | '·' | '⋅' | '∙' | '*' | '×' | '_' => {}
                _ => return None,
            }
            takes_power = matches!(first, ')' | ']');
            rest = &rest[first.len_utf8()..];
        }

        if takes_power && let Some((power, tail)) = after_caret(rest).or_else(|| integer(rest)) {
            if power == 0 || !(-HIGHEST_POWER..=HIGHEST_POWER).contains(&power) {
                return None;
            }
            tokens.push(Token::Power(power));
            rest = tail;
        }
    }
    Some(tokens)
}
