//! What ids say was tested.
//!
//! A column headed "Sample" as often holds what was tested as which piece of it: `PTFE-1` and `PEEK-1`, or `A` on each
//! of three rows. Such ids give their specimens a caption, so that they are not pooled as replicates.

use std::collections::BTreeSet;

use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{Caption, CaptionKind, Specimen, WrittenId, stem_of};

pub fn add_captions(specimens: &mut [Specimen]) {
    let written: Vec<WrittenId> = specimens.iter().filter_map(|specimen| specimen.written_id.clone()).collect();
    let subjects = subjects(&written);

    let with_ids = specimens.iter_mut().filter(|specimen| specimen.written_id.is_some());
    for ((specimen, id), subject) in with_ids.zip(written).zip(subjects) {
        let text = if id.is_shared_by_replicates { Some(id.text) } else { subject };
        if let Some(text) = text {
            specimen.captions.push(Caption { kind: CaptionKind::Id, text, origin: id.origin });
        }
    }
}

/// For each id, the part of it that names what was tested.
fn subjects(written: &[WrittenId]) -> Vec<Option<String>> {
    // "Alloy B" is no piece of "Alloy".
    let is_kind =
        |stem: &&str| matches!(VOCABULARY.words(stem).as_slice(), [word] if VOCABULARY.is(Marker::Subject, word));
    let subjects: Vec<&str> =
        written.iter().map(|id| stem_of(&id.text).filter(|stem| !is_kind(stem)).unwrap_or(&id.text)).collect();

    // Among A1 and B2, or 1 and 2, an id that looks otherwise is still just an id.
    let are_codes = subjects.iter().any(|subject| subject.chars().count() < 2);
    let are_specimens = written.iter().all(|id| id.is_of_specimen);
    if are_codes || !are_specimens {
        return vec![None; subjects.len()];
    }
    subjects.into_iter().map(|subject| Some(subject.to_owned())).collect()
}

/// Whether some ids with one stem look like "SiC 0" and "SiC 5", or like "Al 6061" and "Al 7075".
pub fn may_be_grades_or_contents(ids: &[&str]) -> bool {
    let Some(stem) = ids.first().and_then(|id| stem_of(id)).filter(|stem| !stem.is_empty()) else { return false };
    let numbered = |id: &&str| last_number(id).filter(|_| stem_of(id) == Some(stem));
    let Some(numbers) = ids.iter().map(numbered).collect::<Option<BTreeSet<u64>>>() else { return false };

    // Serial numbers have three digits or more too, but follow a prefix that names no material.
    let names_material = VOCABULARY.is_element(stem) && stem.len() > 1 || VOCABULARY.says(Marker::Grade, stem);
    let lie_apart = numbers.iter().zip(numbers.iter().skip(1)).all(|(low, high)| high - low > 1);
    numbers.len() > 1 && (are_contents(&numbers) || names_material && lie_apart)
}

/// Whether the numbers behind one name are amounts, as in "SiC 0", "SiC 5" and "SiC 10": none follows another.
fn are_contents(numbers: &BTreeSet<u64>) -> bool {
    let gaps: Vec<u64> = numbers.iter().zip(numbers.iter().skip(1)).map(|(low, high)| high - low).collect();
    let is_even =
        gaps.len() > 1 && gaps.iter().all(|&gap| gap == gaps[0]) && numbers.iter().all(|it| it % gaps[0] == 0);
    let are_round = numbers.contains(&0) || numbers.iter().all(|number| number % 5 == 0);
    numbers.last().is_some_and(|&most| most <= 100) && !gaps.is_empty() && !gaps.contains(&1) && (is_even || are_round)
}

fn last_number(id: &str) -> Option<u64> {
    id[id.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse::<u32>().ok().map(u64::from)
}
