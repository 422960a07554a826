//! Finds the specimen that a log or a trace is of, by the plan or by the names around it.

use std::collections::HashMap;

use crate::base::origin::Origin;
use crate::base::text::folded;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{Field, IdKey, Log, RunFiles, Specimen, tokens};

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.rsplit_once('.')
        .filter(|(_, extension)| extension.starts_with(char::is_alphabetic))
        .map_or(name, |(stem, _)| stem)
}

/// The positions of the specimens, by their ids and by the log files that a plan names for them.
pub struct Finder {
    by_id: HashMap<IdKey, usize>,
    by_log: HashMap<String, usize>,
}

impl Finder {
    pub fn new(specimens: &[Specimen]) -> Finder {
        let numbered = || specimens.iter().enumerate().rev();
        let log = |(index, specimen): (usize, &Specimen)| {
            Some((folded(&specimen.record.text(Field::LogFile)?.replace('\\', "/")), index))
        };
        Finder {
            by_id: numbered()
                .filter(|(_, specimen)| !specimen.id.starts_with('#'))
                .map(|(index, specimen)| (IdKey::new(&specimen.id), index))
                .collect(),
            by_log: numbered().filter_map(log).collect(),
        }
    }

    pub fn with_id(&self, id: &str) -> Option<usize> {
        self.by_id.get(&IdKey::new(id)).copied()
    }

    /// The key under which a plan's `Log file` column names this file.
    pub fn planned(&self, path: &str) -> Option<(String, usize)> {
        [path, file_name(path), stem(path)]
            .into_iter()
            .map(folded)
            .find_map(|name| Some((name.clone(), *self.by_log.get(&name)?)))
    }

    /// The one specimen whose id is the longest run of words in a name. A bare number must stand alone or last,
    /// since names are full of loads and speeds.
    pub fn named_in(&self, name: &str) -> Option<usize> {
        // No id has more words, and a long name would take long to try in every length.
        const MOST_WORDS: usize = 8;
        let is_number = |word: &String| word.starts_with(|c: char| c.is_ascii_digit());
        let words = tokens(name);
        let numbers = words.iter().filter(|word| is_number(word)).count();

        for length in (1..=words.len().min(MOST_WORDS)).rev() {
            let mut found = Vec::new();
            for (start, window) in words.windows(length).enumerate() {
                let is_last_and_only_number = start + length == words.len() && numbers == length;
                if window.iter().all(is_number) && !is_last_and_only_number {
                    continue;
                }
                found.extend(self.by_id.get(&IdKey::from_tokens(window)));
            }

            found.dedup();
            match found[..] {
                [] => {}
                [only] => return Some(only),
                // A name with two ids is of neither.
                _ => return None,
            }
        }
        None
    }

    pub fn specimen_of(&self, log: &Log) -> Option<usize> {
        let Origin { source, sheet, .. } = &log.origin;
        let stated =
            [Field::Specimen, Field::Run].into_iter().find_map(|field| self.with_id(log.preamble.text(field)?));
        // The number that counts the parts of a run is no specimen's.
        let file = if let RunFiles::Joined { name, .. } = &log.files { file_name(name) } else { stem(source) };
        let names = [
            log.label.as_deref(),
            sheet.as_deref().filter(|name| !is_default_sheet(name)),
            Some(file),
            source.rsplit('/').nth(1),
        ];
        self.planned(source)
            .map(|(_, index)| index)
            .or(stated)
            .or_else(|| names.into_iter().flatten().find_map(|name| self.named_in(name)))
    }
}

/// The number in "Sheet1" is no specimen's.
fn is_default_sheet(name: &str) -> bool {
    VOCABULARY.words(name).first().is_some_and(|word| VOCABULARY.is(Marker::Sheet, word))
}
