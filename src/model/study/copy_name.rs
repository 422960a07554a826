//! What the name of a file says about its being a copy of another.

use super::tokens;
use crate::base::vocabulary::{Marker, VOCABULARY};

/// A path, without what copying has added to it.
#[derive(Debug, Clone, PartialEq)]
pub struct CopyName {
    /// The words of each folder and of the file's name, without its extensions.
    pub original: Vec<Vec<String>>,
    /// It says "copy", "backup", "conflict" or the like.
    pub is_marked: bool,
    length: usize,
}

/// How unlikely a file is to be the original. Of several, the least is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    is_marked: bool,
    folders: usize,
    /// Copying only ever makes a name longer.
    length: usize,
}

fn is_mark(word: &str) -> bool {
    VOCABULARY.is(Marker::Copy, word)
}

impl CopyName {
    pub fn of(path: &str) -> CopyName {
        let mut name = CopyName { original: Vec::new(), is_marked: false, length: path.len() };
        let (folders, file) = path.rsplit_once('/').unwrap_or(("", path));
        for folder in folders.split('/') {
            let words = name.unmarked(folder, false);
            if !words.is_empty() {
                name.original.push(words);
            }
        }

        // There may be two extensions: `masses.csv.bak`.
        let mut stem = file;
        while let Some((before, extension)) = stem.rsplit_once('.')
            && extension.len() <= 6
            && extension.starts_with(char::is_alphabetic)
        {
            name.is_marked |= is_mark(&extension.to_lowercase());
            stem = before;
        }
        let words = name.unmarked(stem, true);
        name.original.push(words);
        name
    }

    /// The words of one name that were there before it was copied.
    fn unmarked(&mut self, name: &str, is_file: bool) -> Vec<String> {
        // Dropbox names a person before the mark: "masses (Ana's conflicted copy 2025-03-04)".
        if let Some((before, bracketed)) = name.split_once('(')
            && tokens(bracketed).iter().any(|word| is_mark(word))
        {
            self.is_marked = true;
            return self.unmarked(before, is_file);
        }

        let mut words = tokens(name);
        let Some(at) = words.iter().position(|word| is_mark(word)) else { return words };
        self.is_marked = true;
        if at > 0 {
            // Syncthing writes "masses.sync-conflict-20250304-101500-ABCDEFG".
            words.truncate(if words[at - 1] == "sync" { at - 1 } else { at });
            return words;
        }

        // "Copy (2) of masses", "Copia de seguridad de masas". A folder "Backup 2025-03-04" is no part of the path.
        let is_link = |word: &String| matches!(word.as_str(), "of" | "de" | "von");
        let rest = match words.iter().take(4).rposition(is_link) {
            Some(link) => link + 1,
            None if is_file => 1,
            None => words.len(),
        };
        words.split_off(rest)
    }

    pub fn rank(&self) -> Rank {
        Rank { is_marked: self.is_marked, folders: self.original.len(), length: self.length }
    }

    /// Whether one file's name begins with all of the other's, as `masses (1)` and `masses_v2` do with `masses`.
    pub fn is_like(&self, other: &CopyName) -> bool {
        let own = self.original.concat();
        let theirs = other.original.concat();
        own.starts_with(&theirs) || theirs.starts_with(&own)
    }

    /// Whether each names something that the other does not, as the names of two tests do: `A1` and `A2`, or `PTFE`
    /// and `PEEK`. `masses` and `results` name nothing.
    pub fn names_another_test(&self, other: &CopyName) -> bool {
        let own = self.original.concat();
        let theirs = other.original.concat();
        let is_telling = |word: &String| {
            let is_general = VOCABULARY.words(word).iter().all(|word| VOCABULARY.is(Marker::General, word));
            word.starts_with(|c: char| c.is_ascii_digit()) || word.chars().count() > 1 && !is_general
        };
        let has_own =
            |words: &[String], others: &[String]| words.iter().any(|it| is_telling(it) && !others.contains(it));
        !self.is_marked && !other.is_marked && has_own(&own, &theirs) && has_own(&theirs, &own)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_that_programs_give_to_copies_lead_back_to_the_original() {
        let original = CopyName::of("logs/PR 1.csv");
        for path in [
            "logs/PR 1 - Copy (2).csv",
            "logs/PR 1 copy 3.csv",
            "logs/Copy (2) of PR 1.csv",
            "logs/Copia de seguridad de PR 1.xlk",
            "logs/PR 1 (Ana's conflicted copy 2025-03-04).csv",
            "logs/PR 1.sync-conflict-20250304-101500-ABCDEFG.csv",
            "logs/PR 1-DESKTOP-4F7K2.csv",
            "logs/PR 1.csv.bak",
            "logs/Backup 2025-03-04/PR 1.csv",
            "logs - Kopie/PR 1.csv",
            "old/logs/PR 1.csv",
        ] {
            let copy = CopyName::of(path);
            assert!(copy.is_marked && copy.original == original.original, "{path}: {copy:?}");
        }
        for path in ["logs/PR 1 (2).csv", "logs/PR 1 copper.csv", "logs/gold PR 1.csv"] {
            assert!(!CopyName::of(path).is_marked, "{path}");
        }
    }
}
