//! Leaves out backups, conflict copies and near copies, so that no test is counted twice.
//!
//! A copy is told by its name where that says so, and else by its numbers. Which of two versions is right, only a person
//! can tell, so leaving out anything that the original lacks is a warning.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::fingerprint::{Fingerprint, Likeness};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::{Location, Origin};
use crate::model::study::{CopyName, Entry, FileContent, SourceKind};

/// A sheet is compared with no more than so many of those that share one of its tests.
const MOST_RIVALS: usize = 8;

/// `paths` are those of the files whose contents these are. A file that `is_exempt` is not judged by its numbers.
pub fn leave_out_near_copies(contents: &mut [FileContent], paths: &[&str], is_exempt: impl Fn(&str) -> bool) {
    let names: Vec<CopyName> = paths.iter().map(|path| CopyName::of(path)).collect();
    leave_out_by_name(contents, paths, &names);
    leave_out_by_numbers(contents, paths, &names, is_exempt);
}

fn leave_out_by_name(contents: &mut [FileContent], paths: &[&str], names: &[CopyName]) {
    let mut originals: HashMap<&[Vec<String>], Vec<usize>> = HashMap::new();
    for (index, name) in
        names.iter().enumerate().filter(|(index, _)| contents[*index].interpretation.kind == SourceKind::Data)
    {
        originals.entry(&name.original).or_default().push(index);
    }

    for (index, name) in names.iter().enumerate().filter(|(_, name)| name.is_marked) {
        let Some(namesakes) = originals.get(name.original.as_slice()) else { continue };
        // `A1.csv` and `A1.xlsx` may both be there.
        let rank = |other: &&usize| {
            (
                names[**other].is_marked,
                contents[**other].interpretation.format != contents[index].interpretation.format,
                names[**other].rank(),
            )
        };
        let Some(&original) = namesakes.iter().min_by_key(rank) else { continue };
        if names[original].is_marked
            || !matches!(contents[index].interpretation.kind, SourceKind::Data | SourceKind::Unread)
        {
            continue;
        }

        let finding = if says_nothing_new(&contents[index], &contents[original]) {
            finding!(Cause::NamedCopy, original = paths[original])
        } else {
            finding!(Cause::NamedCopyDiffers, original = paths[original])
        };
        contents[index] = FileContent::of_kind(SourceKind::Copy, [finding.at(&Origin::file(paths[index]))]);
    }
}

/// Whether every test and every other value of a copy is in its original too.
fn says_nothing_new(copy: &FileContent, original: &FileContent) -> bool {
    let theirs = Fingerprint::of_sheets(original);
    let has_tests = |own: &Fingerprint| theirs.values().any(|other| own.is_within(other));

    // Plans and gear cases have no tests to go by, so their values are compared cell by cell.
    let known: HashMap<_, &Entry> = entries(original).map(|entry| (place_of(entry), entry)).collect();
    let has_entry = |entry: &Entry| known.get(&place_of(entry)).is_some_and(|other| other.value == entry.value);

    let own = Fingerprint::of_sheets(copy);
    let is_whole = copy.interpretation.kind == SourceKind::Data && copy.repeats_surfaces_of(original);
    is_whole && if own.is_empty() { entries(copy).all(has_entry) } else { own.values().all(has_tests) }
}

fn entries(content: &FileContent) -> impl Iterator<Item = &Entry> {
    content.tables.iter().flat_map(|table| table.rows.iter().chain([&table.shared])).flat_map(|record| record.entries())
}

/// Where a value stands within its file.
fn place_of(entry: &Entry) -> (Option<Arc<str>>, Option<u64>, Option<u32>) {
    (entry.origin.sheet.clone(), entry.origin.row, entry.origin.column)
}

/// A sheet of a workbook, or a text file.
struct Sheet {
    file: usize,
    origin: Origin,
    fingerprint: Fingerprint,
}

fn leave_out_by_numbers(
    contents: &mut [FileContent],
    paths: &[&str],
    names: &[CopyName],
    is_exempt: impl Fn(&str) -> bool,
) {
    let mut sheets = Vec::new();
    for (file, content) in contents.iter().enumerate().filter(|(file, _)| !is_exempt(paths[*file])) {
        for (sheet, fingerprint) in Fingerprint::of_sheets(content) {
            sheets.push(Sheet { file, origin: Origin { sheet, ..Origin::file(paths[file]) }, fingerprint });
        }
    }
    // Of two versions the fuller one is kept, and of two that are as full, the one with the plainer name.
    let length = |sheet: &Sheet| {
        let logs = contents[sheet.file].logs.iter().filter(|log| log.origin.sheet == sheet.origin.sheet);
        (
            sheet.fingerprint.test_count(),
            logs.map(|log| log.recording.whole().samples).sum::<u64>(),
            sheet.fingerprint.digits(),
        )
    };
    let sheet_name = |sheet: &Sheet| sheet.origin.sheet.as_ref().map(|name| name.len());
    sheets.sort_by_cached_key(|sheet| (std::cmp::Reverse(length(sheet)), names[sheet.file].rank(), sheet_name(sheet)));

    let mut kept_with_key: HashMap<_, Vec<usize>> = HashMap::new();
    let mut unnamed_rows = HashMap::new();
    for (index, sheet) in sheets.iter().enumerate() {
        let rivals: BTreeSet<usize> =
            sheet.fingerprint.keys().filter_map(|key| kept_with_key.get(&key)).flatten().copied().collect();
        match rivals.into_iter().find_map(|rival| judge(sheet, &sheets[rival], names)) {
            Some(Verdict::LeaveOut(finding)) => {
                leave_out(&mut contents[sheet.file], &sheet.origin, finding);
                continue;
            }
            Some(Verdict::Join(finding)) => contents[sheet.file].findings.push(finding),
            None => {}
        }

        // One row or block may have been pasted twice, in one sheet or in two. The first such row stands for all.
        let mut repeats = Vec::new();
        for (key, row) in sheet.fingerprint.unnamed_rows() {
            repeats.extend(unnamed_rows.insert(key, row).map(|first| (row, first)));
        }
        if let Some(&(row, first)) = repeats.first() {
            contents[sheet.file].findings.push(finding!(Cause::RepeatedReadings, original = first).at(row));
        }

        for key in sheet.fingerprint.keys() {
            let kept = kept_with_key.entry(key).or_default();
            if kept.len() < MOST_RIVALS && kept.last() != Some(&index) {
                kept.push(index);
            }
        }
    }
}

enum Verdict {
    LeaveOut(Finding),
    /// The sheet is kept, but a person should know.
    Join(Finding),
}

/// What to do about a sheet, given one that is kept. `None` where there is nothing to say.
fn judge(sheet: &Sheet, kept: &Sheet, names: &[CopyName]) -> Option<Verdict> {
    let own = &sheet.fingerprint;
    let theirs = &kept.fingerprint;
    let is_one_file = sheet.file == kept.file;
    let (name, kept_name) = match (&sheet.origin.sheet, &kept.origin.sheet) {
        (Some(own), Some(theirs)) if is_one_file => (CopyName::of(own), CopyName::of(theirs)),
        _ => (names[sheet.file].clone(), names[kept.file].clone()),
    };
    let is_named_alike = name.is_like(&kept_name);
    let names_another_test = name.names_another_test(&kept_name);
    let is_identical = own.is_within(theirs) && theirs.is_within(own);

    match own.likeness(theirs, is_named_alike) {
        Likeness::Distinct => None,
        Likeness::OtherSpecimens => {
            Some(Verdict::Join(finding!(Cause::SameReadings, original = &kept.origin).at(&sheet.origin)))
        }
        Likeness::SameSpecimens if is_identical && names_another_test => {
            Some(Verdict::Join(finding!(Cause::NamedAsOtherTest, original = &kept.origin).at(&sheet.origin)))
        }
        // Between two files, joining makes a conflict of each difference. Within one, it would make another specimen.
        Likeness::SameSpecimens if !(is_one_file && own.contradicts(theirs)) => {
            let are_versions = own.test_count() * 2 > theirs.test_count() && !own.has_ids_of(theirs);
            let finding = finding!(Cause::TwoVersions, original = &kept.origin).at(&sheet.origin);
            if are_versions && (!is_one_file || is_named_alike) { Some(Verdict::Join(finding)) } else { None }
        }
        _ if is_identical && !names_another_test => {
            Some(Verdict::LeaveOut(finding!(Cause::SameData, original = &kept.origin).at(&sheet.origin)))
        }
        _ => Some(Verdict::LeaveOut(finding!(Cause::NearCopy, original = &kept.origin).at(&sheet.origin))),
    }
}

/// Takes all that one sheet gave out of its file's content.
fn leave_out(content: &mut FileContent, sheet: &Origin, finding: Finding) {
    content.retain(|origin| origin.sheet != sheet.sheet);
    content.findings.push(finding);

    content
        .interpretation
        .tables
        .retain(|table| table.location.as_ref().and_then(Location::sheet) != sheet.sheet.as_ref());
    if content.interpretation.tables.is_empty() {
        content.interpretation.kind = SourceKind::Copy;
        content.title = None;
    }
}
