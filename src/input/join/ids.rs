//! What ids say besides telling specimens apart.
//!
//! A column headed "Sample" as often holds what was tested as which piece of it: `PTFE-1` and `PEEK-1`, or `A` on each
//! of three rows. Such ids give their specimens a caption, so that they are not pooled as replicates.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::fragments::{Fragment, Stated};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::text::folded;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{Caption, CaptionKind, Field, Specimen, ValueKey, WearCurve, stem_of};

/// One specimen, under the id that its rows have.
pub struct NamedSpecimen {
    pub id: String,
    pub fragment: Fragment,
    pub curves: Vec<WearCurve>,
}

/// Why several specimens have one id.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Sharing {
    /// Only one has it.
    No,
    /// The id names what was tested.
    Subject,
    /// Each material or block counts its own specimens.
    Numbering,
    /// Nothing explains it.
    Unexplained,
}

/// Makes the specimens. `found` has those of each id together.
pub fn name(found: Vec<Vec<NamedSpecimen>>, findings: &mut Vec<Finding>) -> Vec<Specimen> {
    // One id that is used twice is a slip. Where most are, it is the sheet's way.
    let total: usize = found.iter().map(Vec::len).sum();
    let repeated: usize = found.iter().map(Vec::len).filter(|&count| count > 1).sum();
    let is_habit = repeated * 3 >= total * 2 && total > 3;
    let subjects = subjects(&found);

    let mut specimens = Vec::new();
    for (namesakes, subject) in found.into_iter().zip(subjects) {
        let sharing = sharing(&namesakes, is_habit);
        findings.extend(duplicates(&namesakes, sharing));

        for NamedSpecimen { id, fragment, curves } in namesakes {
            let mut captions = fragment.captions.clone();
            let text = if sharing == Sharing::Subject { Some(id.clone()) } else { subject.clone() };
            captions.extend(text.map(|text| Caption { kind: CaptionKind::Id, text, origin: fragment.origin.clone() }));

            let (text, origin) =
                (fragment.table.location().map(String::from).unwrap_or_default(), fragment.table.clone());
            captions.push(Caption { kind: CaptionKind::Table, text, origin });

            let id = match suffix(&fragment) {
                Some(suffix) if sharing != Sharing::No => format!("{id}/{suffix}"),
                _ => id,
            };
            let (record, implied) = (fragment.record, fragment.implied);
            specimens.push(Specimen { id, record, wear_curves: curves, captions, implied, exclusion: None });
        }
    }
    specimens
}

/// The replicate or the run that tells a specimen from its namesakes.
fn suffix(fragment: &Fragment) -> Option<&str> {
    let record = &fragment.record;
    if !record.has(Field::Specimen) {
        return None;
    }
    record.text(Field::Replicate).or(record.text(Field::Run))
}

fn is_bare_number(id: &str) -> bool {
    stem_of(id) == Some("")
}

/// What a fragment says was tested: in its columns, in its titles, and in passing.
#[derive(PartialEq, Eq, Hash)]
struct Subject {
    named: Vec<Stated>,
    captions: Vec<String>,
    implied: Vec<ValueKey>,
}

impl Subject {
    fn of(fragment: &Fragment) -> Subject {
        Subject {
            named: fragment
                .values_of(|field| matches!(field, Field::Material | Field::Group | Field::Lubricant | Field::Factor)),
            captions: fragment.captions.iter().map(|caption| caption.text.clone()).collect(),
            implied: fragment.implied.entries().map(|entry| entry.value.key()).collect(),
        }
    }
}

/// How many different keys some namesakes have.
fn count<K: Eq + std::hash::Hash>(namesakes: &[NamedSpecimen], key: impl Fn(&Fragment) -> K) -> usize {
    namesakes.iter().map(|found| key(&found.fragment)).collect::<HashSet<_>>().len()
}

/// | The sheet has | Sharing |
/// |---|---|
/// | `A3` twice, among ids that are used once | `Unexplained` |
/// | `1` in the table of PTFE and `1` in that of PEEK | `Numbering` |
/// | `PTFE` on each of its rows, or `A1` on three rows with one load | `Subject` |
/// | `Alloy 1` and `Alloy 2`, each once at each load | `Subject` |
fn sharing(namesakes: &[NamedSpecimen], is_habit: bool) -> Sharing {
    let [first, _, ..] = namesakes else { return Sharing::No };
    let subjects = count(namesakes, Subject::of);
    let is_one_for_each_table = count(namesakes, |fragment| fragment.table.clone()) == namesakes.len();

    // A column of replicates, or several tests on one row, repeat an id on purpose.
    let is_told_apart = namesakes.iter().all(|found| suffix(&found.fragment).is_some())
        || namesakes.iter().all(|found| found.fragment.origin == first.fragment.origin);
    if !is_habit && !is_told_apart {
        return if is_one_for_each_table && subjects == namesakes.len() {
            Sharing::Numbering
        } else {
            Sharing::Unexplained
        };
    }

    // An id that stands on replicates, or has no number, names no single piece.
    let setups = count(namesakes, |fragment| (Subject::of(fragment), fragment.values_of(Field::is_condition)));
    if setups < namesakes.len() || !first.id.ends_with(|c: char| c.is_ascii_digit()) {
        return Sharing::Subject;
    }

    let is_run = !first.fragment.record.has(Field::Specimen);
    if subjects > 1 || is_run || is_told_apart {
        return Sharing::Numbering;
    }
    if !is_bare_number(&first.id) {
        return Sharing::Subject;
    }
    // In one table, 1, 2 and 3 at each load may be three replicates or three alloys.
    if is_one_for_each_table { Sharing::Numbering } else { Sharing::Unexplained }
}

/// The warnings for an id that is used again by mistake, or for a row that was entered twice.
fn duplicates(namesakes: &[NamedSpecimen], sharing: Sharing) -> Vec<Finding> {
    if sharing == Sharing::No {
        return Vec::new();
    }

    let mut findings = Vec::new();
    let mut weighings = HashSet::new();
    for (index, NamedSpecimen { id, fragment, .. }) in namesakes.iter().enumerate() {
        // Two losses may tie, but two pairs of masses do not.
        let is_copy = fragment.record.has(Field::MassBefore)
            && !weighings.insert(fragment.values_of(|field| field.is_reading() || field.is_condition()));
        if index > 0 && suffix(fragment).is_none() && (sharing == Sharing::Unexplained || is_copy) {
            let warning = finding!(Cause::DuplicateId, id = id, place = &namesakes[0].fragment.origin);
            findings.push(warning.at(&fragment.origin).about(id.as_str()));
        }
    }
    findings
}

/// For each id, the part of it that names what was tested.
fn subjects(found: &[Vec<NamedSpecimen>]) -> Vec<Option<String>> {
    let ids: Vec<&str> = found.iter().map(|namesakes| namesakes[0].id.as_str()).collect();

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
    let are_specimens = found.iter().all(|namesakes| namesakes[0].fragment.record.has(Field::Specimen));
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
    !is_bare_number(id) && last_number(id).is_some_and(|number| (100..100_000).contains(&number))
}
