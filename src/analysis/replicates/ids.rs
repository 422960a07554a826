//! What ids say was tested.
//!
//! A column headed "Sample" as often holds what was tested as which piece of it: `PTFE-1` and `PEEK-1`, or `A` on each
//! of three rows. Such ids give their specimens a caption, so that they are not pooled as replicates.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::base::text::folded;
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
    let ids: Vec<&str> = written.iter().map(|id| id.text.as_str()).collect();

    let mut numbers: HashMap<String, BTreeSet<u64>> = HashMap::new();
    for id in &ids {
        if let Some((stem, number)) = stem_of(id).zip(last_number(id)) {
            numbers.entry(folded(stem)).or_default().insert(number);
        }
    }
    let contents: HashSet<&String> =
        numbers.keys().filter(|stem| !stem.is_empty() && are_contents(&numbers[*stem])).collect();

    // Serial numbers lie close together, which those of Al 6061 and Al 7075 do not. "Alloy B" is no piece of "Alloy".
    let is_name = |id: &str, stem: &str| {
        let key = folded(stem);
        let is_alone = |number: u64| numbers[&key].range(number.saturating_sub(10)..=number + 10).count() == 1;
        let is_kind = matches!(VOCABULARY.words(stem).as_slice(), [word] if VOCABULARY.is(Marker::Subject, word));
        is_grade(id) && last_number(id).is_some_and(is_alone) || contents.contains(&key) || is_kind
    };
    let subjects: Vec<&str> =
        ids.iter().map(|id| stem_of(id).filter(|stem| !is_name(id, stem)).unwrap_or(id)).collect();

    // Among A1 and B2, or 1 and 2, an id that looks otherwise is still just an id.
    let are_codes = subjects.iter().any(|subject| subject.chars().count() < 2);
    let are_specimens = written.iter().all(|id| id.is_of_specimen);
    if are_codes || !are_specimens {
        return vec![None; subjects.len()];
    }
    subjects.into_iter().map(|subject| Some(subject.to_owned())).collect()
}

/// Whether the numbers behind one name are amounts, as in "SiC 0", "SiC 5" and "SiC 10": none follows another.
fn are_contents(numbers: &BTreeSet<u64>) -> bool {
    let gaps: Vec<u64> = numbers.iter().zip(numbers.iter().skip(1)).map(|(low, high)| high - low).collect();
    let is_even =
        gaps.len() > 1 && gaps.iter().all(|&gap| gap == gaps[0]) && numbers.iter().all(|it| it % gaps[0] == 0);
    let are_round = numbers.contains(&0) || numbers.iter().all(|number| number % 5 == 0);
    !gaps.is_empty() && !gaps.contains(&1) && (is_even || are_round)
}

fn last_number(id: &str) -> Option<u64> {
    id[id.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse::<u32>().ok().map(u64::from)
}

/// Whether an id ends in a number of three to five digits behind some letters, as the grades of alloys do.
fn is_grade(id: &str) -> bool {
    stem_of(id) != Some("") && last_number(id).is_some_and(|number| (100..100_000).contains(&number))
}
