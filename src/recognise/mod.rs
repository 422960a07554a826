//! Rows to the study model: each file by itself.

mod context;
mod forms;
mod header;
mod heading;
mod ids;
mod instruments;
mod layout;
mod log;
mod scan;
mod series;
mod settings;
mod spaced;
mod table;
mod unrecognised;
mod values;
mod vocabulary;
mod wide;

use std::path::Path;

pub use self::settings::{check_lab_settings, stated_values};

use self::vocabulary::Aliases;
use crate::config::{FileSettings, Limits, Settings};
use crate::finding::{Finding, Origin, finding};
use crate::read::{self, Format, Marks, ReadError};
use crate::study::{FileContent, SourceKind};

/// All that decides how one file is read, besides its bytes and its name.
#[derive(Debug, Clone, serde::Serialize)]
pub struct ReadSettings<'a> {
    pub lab: &'a Settings,
    pub file: FileSettings,
    pub steady_fraction: f64,
}

/// The state that the sheets of one file share.
struct FileReader<'a> {
    settings: &'a ReadSettings<'a>,
    aliases: Aliases,
    marks: Marks,
    content: FileContent,
    /// Cells that were held in memory, which a limit bounds.
    cells: usize,
    /// The first line of text, for a file in which nothing is recognised.
    first_words: Option<Vec<String>>,
}

/// Reads the file at `path`, known in its study as `name`. Whatever is wrong with it becomes a finding.
pub fn read_file(path: &Path, name: &str, settings: &ReadSettings<'_>) -> FileContent {
    let origin = Origin::file(name);
    let mut aliases = Aliases::of_lab(&settings.lab.names);
    aliases.add(&settings.file.columns);
    let marks = Marks::new(settings.file.decimal_mark);
    let mut reader =
        FileReader { settings, aliases, marks, content: FileContent::default(), cells: 0, first_words: None };
    let is_document = read::is_document(name);
    let outcome = read::read_file(path, &settings.lab.limits, &mut |sheet, rows| {
        if is_document { Ok(()) } else { scan::scan(&mut reader, &origin, sheet, rows) }
    });
    let mut content = reader.content;
    let format = match outcome {
        Ok(format) => format,
        Err(_) if is_document => Format::Document,
        // Half a file would give numbers that look whole.
        Err(error) => {
            return FileContent {
                findings: vec![fault(error, &origin, &settings.lab.limits)],
                ..FileContent::default()
            };
        }
    };
    content.reading.format = Some(format.to_string());
    let is_prose = name.to_lowercase().ends_with(".txt") && content.findings.is_empty();
    content.reading.kind = match format {
        Format::Photo => SourceKind::Photo,
        _ if !content.reading.tables.is_empty() => SourceKind::Data,
        Format::Binary if !is_document => {
            let expected = ["xlsx", "xls", "ods", "csv", "tsv"].iter().any(|end| name.to_lowercase().ends_with(end));
            let finding =
                if expected { finding!(UnreadableFile, "not_a_table") } else { finding!(UnrecognisedFile, "binary") };
            content.findings.push(finding.at(&origin));
            SourceKind::Unread
        }
        _ if is_document || is_prose || format == Format::Document => SourceKind::Attachment,
        _ => {
            if content.findings.iter().all(|finding| finding.code == crate::finding::Code::Skipped) {
                content.findings.push(unrecognised::no_table(reader.first_words).at(&origin));
            }
            SourceKind::Unread
        }
    };
    if reader.marks.is_guess() && content.reading.kind == SourceKind::Data {
        content.findings.push(finding!(AssumedValue, "decimal_comma").at(&origin));
    }
    content
}

fn fault(error: ReadError, file: &Origin, limits: &Limits) -> Finding {
    match error {
        ReadError::Empty => finding!(UnreadableFile, "empty"),
        ReadError::Password => finding!(UnreadableFile, "password"),
        ReadError::Damaged(detail) => finding!(UnreadableFile, "damaged", detail = detail),
        ReadError::Io(error) => finding!(UnreadableFile, "cannot_open", detail = error.to_string()),
        ReadError::Unzipped(bytes) => {
            finding!(OverLimit, "workbook_size", size = bytes.div_ceil(1 << 20), limit = limits.workbook_mib)
        }
        ReadError::Cells => finding!(OverLimit, "cell_count", limit = limits.cells),
        ReadError::LongLine(line) => {
            return finding!(OverLimit, "line_length", limit = limits.line_kib).at(&file.line(line));
        }
    }
    .at(file)
}
