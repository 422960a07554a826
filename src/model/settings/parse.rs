//! Reads a settings file, and explains each mistake in it without losing the rest.

use serde::de::DeserializeOwned;

use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;

/// One mistake in a settings file.
#[derive(Debug, Clone, PartialEq)]
pub struct Mistake {
    pub line: u64,
    pub kind: MistakeKind,
}

#[derive(Debug, Clone, PartialEq)]
pub enum MistakeKind {
    Unknown { key: String, nearest: String },
    Missing { key: String },
    Other(String),
}

impl Mistake {
    pub fn finding(self, file: &str) -> Finding {
        let finding = match self.kind {
            MistakeKind::Unknown { key, nearest } => finding!(Cause::UnknownKey, key = key, nearest = nearest),
            MistakeKind::Missing { key } => finding!(Cause::MissingKey, key = key),
            MistakeKind::Other(detail) => finding!(Cause::BadSetting, detail = detail),
        };
        finding.at(&Origin::file(file).line(self.line))
    }
}

/// The candidate that is spelt most like `word`.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());
    candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

fn kind_of(message: &str) -> MistakeKind {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let key = quoted.next().unwrap_or_default().to_owned();
    match nearest(&key, quoted) {
        Some(nearest) if message.starts_with("unknown field") || message.starts_with("unknown variant") => {
            MistakeKind::Unknown { nearest: nearest.to_owned(), key }
        }
        _ if message.starts_with("missing field") => MistakeKind::Missing { key },
        _ => MistakeKind::Other(message.trim().to_owned()),
    }
}

/// Parses `text`. A line that is wrong is reported and left out; a wrong table is left out whole.
pub fn lenient<T: DeserializeOwned + Default>(text: &str) -> (T, Vec<Mistake>) {
    const MOST_MISTAKES: usize = 25;
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let mut lines: Vec<&str> = text.lines().collect();
    let mut mistakes = Vec::new();
    while mistakes.len() < MOST_MISTAKES {
        let current = lines.join("\n");
        let error = match toml::from_str(&current) {
            Ok(value) => return (value, mistakes),
            Err(error) => error,
        };
        let start = error.span().map_or(0, |span| span.start);
        let index = current.bytes().take(start).filter(|&byte| byte == b'\n').count();
        mistakes.push(Mistake { line: index as u64 + 1, kind: kind_of(error.message()) });
        let is_table = |line: &str| line.trim_start().starts_with('[');
        let Some(wrong) = lines.get(index).filter(|line| !line.is_empty()) else { break };
        let body =
            if is_table(wrong) { lines[index + 1..].iter().take_while(|line| !is_table(line)).count() } else { 0 };
        lines[index..=index + body].fill("");
    }
    (T::default(), mistakes)
}

/// Deserialises a number that must lie strictly between 0 and 1.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "f64")]
pub struct Fraction(pub f64);

impl TryFrom<f64> for Fraction {
    type Error = &'static str;

    fn try_from(value: f64) -> Result<Fraction, Self::Error> {
        if value > 0.0 && value < 1.0 { Ok(Fraction(value)) } else { Err("the value must lie between 0 and 1") }
    }
}
