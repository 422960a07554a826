//! Reads the files of a study, each content once.

use std::collections::HashMap;
use std::path::Path;

use super::{CachedContent, Task, TaskFile, WORTH_CACHING};
use crate::base::digest::Sha256;
use crate::base::finding::{Cause, finding};
use crate::base::origin::Origin;
use crate::input::recognise;
use crate::model::results::Source;
use crate::model::settings::layout::{Layout, is_layout_file};
use crate::model::settings::{LAB_FILE, StudySettings, is_study_file};
use crate::model::study::{CopyName, FileContent, SourceKind};
use crate::pipeline::setback::Stage;

/// What the files of a study give, in the order of its files.
pub struct ReadFiles {
    pub contents: Vec<FileContent>,
    pub sources: Vec<Source>,
    pub to_cache: Vec<CachedContent>,
}

pub fn read(task: &Task, study: &StudySettings, layouts: &[Layout], enter: &mut dyn FnMut(Stage)) -> ReadFiles {
    let files: Vec<&TaskFile> = task.inputs().collect();
    let paths: Vec<&str> = files.iter().map(|file| file.stored.path.as_str()).collect();
    let mut hashes = hashes_of_equal_sizes(&files, enter);
    let originals = originals(&files, &hashes, study);

    // Read each file that is no copy.
    let mut contents = vec![FileContent::default(); files.len()];
    let mut to_cache = Vec::new();
    for (index, file) in files.iter().enumerate().filter(|(index, _)| originals[*index] == *index) {
        enter(Stage::File(file.stored.path.clone()));
        contents[index] = read_and_hash(task, file, study, layouts, &mut hashes[index]);
        to_cache.extend(worth_remembering(file, &contents[index]));
    }

    // Leave out the copies: first those with the same bytes, then those with much the same data.
    for (index, &original) in originals.iter().enumerate().filter(|(index, original)| index != *original) {
        contents[index] = content_of_copy(paths[index], paths[original], &contents[original]);
    }
    if !task.failed(&Stage::Analysis) {
        enter(Stage::Analysis);
        crate::input::join::leave_out_near_copies(&mut contents, &paths, |path| is_said_to_be_part(path, study));
        crate::input::join::set_aside(&mut contents);
    }

    let mut sources = Vec::new();
    for ((file, sha256), content) in files.iter().zip(hashes).zip(&contents) {
        let path = file.stored.path.clone();
        let size = file.stored.size;
        sources.push(Source { path, sha256, size, interpretation: content.interpretation.clone() });
    }
    ReadFiles { contents, sources, to_cache }
}

fn hash(file: &TaskFile) -> Option<Sha256> {
    Sha256::of_file(file.local.as_ref()?).ok()
}

/// The hashes that are known, and those of the files that may be copies. Any other is found as its file is read.
fn hashes_of_equal_sizes(files: &[&TaskFile], enter: &mut dyn FnMut(Stage)) -> Vec<Option<Sha256>> {
    let mut counts: HashMap<u64, usize> = HashMap::new();
    for file in files {
        *counts.entry(file.stored.size).or_default() += 1;
    }

    let mut hashes = Vec::new();
    for file in files {
        if file.stored.sha256.is_none() && counts[&file.stored.size] > 1 {
            enter(Stage::File(file.stored.path.clone()));
            hashes.push(hash(file));
        } else {
            hashes.push(file.stored.sha256.clone());
        }
    }
    hashes
}

/// For each file, the index of the one with its bytes that is to be read. For most that is their own.
fn originals(files: &[&TaskFile], hashes: &[Option<Sha256>], study: &StudySettings) -> Vec<usize> {
    let mut alike: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, file) in files.iter().enumerate() {
        let path = file.stored.path.as_str();
        if let Some(sha256) = &hashes[index]
            && file.stored.size > 0
            && !study.for_file(path).ignore
            && !holds_settings(path)
            && !is_said_to_be_part(path, study)
        {
            alike.entry(&sha256.0).or_default().push(index);
        }
    }

    let mut originals: Vec<usize> = (0..files.len()).collect();
    for indices in alike.into_values().filter(|indices| indices.len() > 1) {
        // The file whose columns the settings map is the one that a person means.
        let rank = |index: &&usize| {
            let path = &files[**index].stored.path;
            (study.for_file(path).columns.is_empty(), CopyName::of(path).rank())
        };
        let Some(&original) = indices.iter().min_by_key(rank) else { continue };
        for index in indices {
            originals[index] = original;
        }
    }
    originals
}

/// The cycles of one test may be as alike as copies are. Where the settings join them, only a name makes one a copy.
fn is_said_to_be_part(path: &str, study: &StudySettings) -> bool {
    study.joining(path).is_some_and(|(_, is_joined)| is_joined) && !CopyName::of(path).is_marked
}

fn content_of_copy(path: &str, original: &str, content: &FileContent) -> FileContent {
    if content.interpretation.kind == SourceKind::Attachment {
        return FileContent::of_kind(SourceKind::Attachment, None);
    }
    let origin = Origin::file(path);
    let mut findings = vec![finding!(Cause::SameBytes, original = original).at(&origin)];

    // Each folder of a study may well have the same sheet of conditions.
    if content.has_tests() && CopyName::of(path).names_another_test(&CopyName::of(original)) {
        findings.push(finding!(Cause::NamedAsOtherTest, original = original).at(&origin));
    }
    FileContent::of_kind(SourceKind::Copy, findings)
}

/// Reads a file, and hashes it if that is still to do. For a large one both go on at once.
fn read_and_hash(
    task: &Task,
    file: &TaskFile,
    study: &StudySettings,
    layouts: &[Layout],
    sha256: &mut Option<Sha256>,
) -> FileContent {
    if let Some(content) = file.cached_content.as_deref().and_then(|json| serde_json::from_str(json).ok()) {
        return content;
    }
    let path = file.stored.path.as_str();
    let local = match &file.local {
        Some(local) if !task.failed(&Stage::File(path.to_owned())) => local,
        _ if study.for_file(path).ignore || crate::input::formats::is_document(path) => {
            return FileContent::of_kind(SourceKind::Attachment, None);
        }
        _ => return FileContent::of_kind(SourceKind::Unread, None),
    };

    if sha256.is_none() && file.stored.size >= WORTH_CACHING {
        return std::thread::scope(|scope| {
            let hashing = scope.spawn(|| hash(file));
            let content = read_one(task, path, local, study, layouts);
            *sha256 = hashing.join().ok().flatten();
            content
        });
    }
    *sha256 = sha256.take().or_else(|| hash(file));
    read_one(task, path, local, study, layouts)
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Whether a file is named as settings are, wherever it lies.
fn holds_settings(path: &str) -> bool {
    is_study_file(file_name(path)) || is_layout_file(path) || path.to_lowercase().ends_with(".toml")
}

fn read_one(task: &Task, path: &str, local: &Path, study: &StudySettings, layouts: &[Layout]) -> FileContent {
    let settings = task.read_settings(study, layouts, path);
    let origin = Origin::file(path);
    if is_study_file(path) && task.settings_path() == Some(path) || is_layout_file(path) {
        return FileContent::of_kind(SourceKind::Settings, None);
    }
    if settings.file.ignore {
        return FileContent::of_kind(SourceKind::Attachment, [finding!(Cause::FileIgnored).at(&origin)]);
    }
    if !holds_settings(path) {
        return recognise::read_file(local, path, &settings, &task.bytes_read);
    }

    let finding = match task.settings_path() {
        Some(used) if is_study_file(path) => finding!(Cause::RivalSettings, used = used),
        _ if is_study_file(file_name(path)) => finding!(Cause::NestedSettings),
        _ if file_name(path).eq_ignore_ascii_case(LAB_FILE) => finding!(Cause::LabSettingsInStudy),
        _ => finding!(Cause::MisnamedSettings),
    };
    FileContent::of_kind(SourceKind::Unread, [finding.at(&origin)])
}

/// The content of a large log or attachment is small, and saves copying the file the next time.
fn worth_remembering(file: &TaskFile, content: &FileContent) -> Option<CachedContent> {
    // A photo's bytes are needed for each report.
    let is_attachment = content.interpretation.kind == SourceKind::Attachment
        && !crate::input::formats::is_named_as_photo(&file.stored.path);
    if file.stored.size < WORTH_CACHING
        || file.cached_content.is_some()
        || !(content.is_only_recordings() || is_attachment)
    {
        return None;
    }
    Some(CachedContent { path: file.stored.path.clone(), content: serde_json::to_string(content).ok()? })
}
