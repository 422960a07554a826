//! Gives each specimen its id, and tells why several have one: by a slip, or because the sheet means them to.

use super::totals::Curves;
use std::collections::HashSet;

use super::fragments::{Fragment, Stated};
use crate::base::finding::{Cause, Finding, finding};
use crate::model::study::{Caption, CaptionKind, Field, Specimen, ValueKey, WrittenId, stem_of};

/// One specimen, under the id that its rows have.
pub struct NamedSpecimen {
    pub id: String,
    pub fragment: Fragment,
    pub curves: Curves,
}

/// Why several specimens have one id.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Sharing {
    /// Only one has it.
    No,
    /// The id names what was tested.
    Subject,
    /// Each material or block counts its own specimens, or one piece was tested under several conditions.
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

    let mut specimens = Vec::new();
    for namesakes in found {
        let sharing = sharing(&namesakes, is_habit);
        findings.extend(duplicates(&namesakes, sharing));

        for NamedSpecimen { id, fragment, curves } in namesakes {
            let mut captions = fragment.captions.clone();
            captions.reserve_exact(2);
            let text = fragment.table.location().map(String::from).unwrap_or_default();
            let origin = fragment.table.clone();
            captions.push(Caption { kind: CaptionKind::Table, text, origin });

            let written_id = Some(WrittenId {
                text: id.clone(),
                origin: fragment.origin.clone(),
                is_of_specimen: fragment.record.has(Field::Specimen),
                is_shared_by_replicates: sharing == Sharing::Subject,
                is_stated: fragment.has_stated_id,
            });
            let id = match suffix(&fragment) {
                Some(suffix) if sharing != Sharing::No => format!("{id}/{suffix}"),
                _ => id,
            };
            let record = fragment.record;
            let implied = fragment.implied;
            specimens.push(Specimen {
                id,
                written_id,
                record,
                wear_curves: curves.of_mass,
                courses: curves.of_results,
                captions,
                implied,
                exclusion: None,
            });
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
    if subjects > 1 || is_run || is_told_apart || first.fragment.rows_are.tests {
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
