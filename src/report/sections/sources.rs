//! The study's files with their hashes, its photos, and what changed since the report that this one replaces.

use super::{Report, level};
use crate::analysis::grouped;
use crate::report::document::{Block, Document, FileLine, Photo};
use crate::report::photo::Print;
use crate::report::table::Table;
use crate::results::diff::Diff;
use crate::results::{Level, Source};
use crate::study::SourceKind;
use crate::wording::{Wording, say};

const MOST_FILES: usize = 200;
const MOST_CHANGES: usize = 40;

fn describe(source: &Source, wording: &Wording) -> String {
    let reading = &source.reading;
    if reading.kind != SourceKind::Data {
        return wording.term("source", reading.kind);
    }
    let kinds = grouped(&reading.tables, |table| table.kind).into_iter().map(|(kind, tables)| {
        say!(
            wording,
            "sources.table",
            kind = wording.term("table_kind", kind),
            n = tables.iter().map(|table| table.rows).sum::<u64>()
        )
    });
    let unused = reading
        .tables
        .iter()
        .flat_map(|table| &table.columns)
        .filter(|column| !column.used && !column.header.is_empty());
    let unused: Vec<String> =
        grouped(unused, |column| column.header.clone()).into_iter().map(|(header, _)| format!("“{header}”")).collect();
    let unused = (!unused.is_empty()).then(|| say!(wording, "sources.unused", headers = unused));
    reading.instrument.iter().cloned().chain(kinds).chain(unused).collect::<Vec<_>>().join("; ")
}

pub fn write(report: &mut Report<'_>, photos: &[Print]) {
    let (sources, wording) = (&report.results.sources, report.wording);
    let mut items = Vec::new();
    for Print { name, bytes } in photos {
        let image = format!("/photos/{}", items.len());
        report.document.files.insert(image.clone(), bytes.clone());
        items.push(Photo { image, caption: name.clone() });
    }
    if !items.is_empty() {
        report.document.add("photos", Block::Photos { items });
    }
    let line = |source: &Source| FileLine {
        path: source.path.clone(),
        description: describe(source, wording),
        sha256: source.sha256.clone().unwrap_or_default().0,
    };
    report.document.add("sources", Block::Files { items: sources.iter().take(MOST_FILES).map(line).collect() });
    if sources.len() > MOST_FILES {
        report.document.note("sources", say!(wording, "results.first_only", shown = MOST_FILES, total = sources.len()));
    }
}

pub fn changes(document: &mut Document, diff: &Diff) {
    let wording = document.language.wording();
    document.paragraph(
        "changes",
        say!(
            wording,
            "changes.counts",
            inputs = diff.inputs.len(),
            results = diff.results.len(),
            conclusions = diff.conclusions.len()
        ),
    );
    let files: Vec<String> = diff
        .files
        .iter()
        .take(MOST_CHANGES)
        .map(|file| format!("{}: {}", file.path, wording.term("changes", file.change)))
        .collect();
    if files.is_empty() {
        document.paragraph("changes", say!(wording, "changes.same_files"));
    } else {
        document.add("changes", Block::List { items: files });
    }
    let rows = || diff.inputs.iter().take(MOST_CHANGES);
    let fields = wording.table("field");
    let shown = |value: &Option<Level>, unit: &str| {
        value.as_ref().map_or("–".to_owned(), |value| level(value, unit, wording))
    };
    let mut table = Table::new(say!(wording, "changes.inputs"), wording);
    table
        .text(
            wording.word("changes.place"),
            rows().map(|row| wording.place(Some(&row.source), row.location.as_deref())),
        )
        .text(wording.word("field.specimen"), rows().map(|row| row.of.clone()))
        .text(
            wording.word("changes.quantity"),
            rows().map(|row| {
                fields.get(row.quantity.as_str()).map_or(row.quantity.replace('_', " "), |name| (*name).to_owned())
            }),
        )
        .text(wording.word("changes.was"), rows().map(|row| shown(&row.old, &row.unit)))
        .text(wording.word("changes.now"), rows().map(|row| shown(&row.new, &row.unit)));
    if diff.inputs.len() > MOST_CHANGES {
        table.note(&say!(wording, "results.first_only", shown = MOST_CHANGES, total = diff.inputs.len()));
    }
    document.table("changes", table);
}
