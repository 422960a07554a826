//! When two spellings name the same specimen.

use crate::base::text::folded;

/// A specimen's id reduced to what identifies it: `PR-1`, `pr 01` and `PR1` are equal, `1-1` and `11` are not.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdKey(String);

/// The words, numbers and distinguishing signs of a name.
pub fn tokens(text: &str) -> Vec<String> {
    let chars: Vec<char> = folded(text).chars().collect();
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(&first) = chars.get(start) {
        let run = |from: usize, test: fn(char) -> bool| from + chars[from..].iter().take_while(|&&c| test(c)).count();
        let digit = |c: char| c.is_ascii_digit();
        let mut end = start + 1;
        if digit(first) {
            end = run(start, digit);
            let zeros = chars[start..end - 1].iter().take_while(|&&c| c == '0').count();
            // The decimals of a number keep their zeros: 2.5 is not 2.05.
            if matches!(chars.get(end), Some('.' | ',')) && chars.get(end + 1).is_some_and(|&c| digit(c)) {
                end = run(end + 1, digit);
            }
            tokens.push(chars[start + zeros..end].iter().map(|&c| if c == ',' { '.' } else { c }).collect());
        } else if first.is_alphabetic() {
            end = run(start, char::is_alphabetic);
            tokens.push(chars[start..end].iter().collect());
        } else if "+*'′".contains(first) {
            tokens.push(first.to_string());
        }
        start = end;
    }
    tokens
}

/// An id without the serial number or letter that ends it: `PR` for `PR-12`, `PTFE` for `PTFE b`, nothing for `7`.
/// `None` where it ends in neither.
pub fn stem_of(id: &str) -> Option<&str> {
    const BETWEEN: [char; 6] = [' ', '-', '_', '.', '/', '#'];
    let unnumbered = id.trim_end_matches(|c: char| c.is_ascii_digit());
    if unnumbered.len() < id.len() {
        return Some(unnumbered.trim_end_matches(BETWEEN));
    }
    let unlettered = id.strip_suffix(|c: char| c.is_ascii_alphabetic())?;
    unlettered.ends_with(BETWEEN).then(|| unlettered.trim_end_matches(BETWEEN))
}

impl IdKey {
    pub fn new(id: &str) -> IdKey {
        let tokens = tokens(id);
        if tokens.is_empty() { IdKey(id.to_owned()) } else { IdKey::from_tokens(&tokens) }
    }

    pub fn from_tokens(tokens: &[String]) -> IdKey {
        let mut key = String::new();
        for token in tokens {
            if key.ends_with(|c: char| c.is_ascii_digit()) && token.starts_with(|c: char| c.is_ascii_digit()) {
                key.push('-');
            }
            key.push_str(token);
        }
        IdKey(key)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::IdKey;

    #[test]
    fn spellings_of_one_id_are_equal_and_others_are_not() {
        for (a, b) in [("PR-1", "pr 01"), ("PR-1", "PR1"), ("Ñ_7", "n7"), ("1-1", "1/01")] {
            assert_eq!(IdKey::new(a), IdKey::new(b));
        }
        for (a, b) in [("1-1", "11"), ("A2.5", "A2.05"), ("A1", "A1'"), ("PR-1", "PR-10"), ("#", "$")] {
            assert_ne!(IdKey::new(a), IdKey::new(b));
        }
    }
}
