//! The study's files with their hashes, and its photos.

use super::Report;
use crate::base::grouping::grouped;
use crate::base::wording::{Wording, say};
use crate::model::results::Source;
use crate::model::study::SourceKind;
use crate::report::document::{Block, FileLine, Photo, SectionName};
use crate::report::photo::PreparedPhoto;

const MOST_FILES: usize = 200;

fn describe(source: &Source, wording: &Wording) -> String {
    let interpretation = &source.interpretation;
    if interpretation.kind != SourceKind::Data {
        return wording.term(interpretation.kind);
    }
    let kinds = grouped(&interpretation.tables, |table| table.kind).into_iter().map(|(kind, tables)| {
        say!(
            wording,
            "sources.table",
            kind = wording.term(kind),
            n = tables.iter().map(|table| table.rows).sum::<u64>()
        )
    });
    let unused = interpretation
        .tables
        .iter()
        .flat_map(|table| &table.columns)
        .filter(|column| !column.used && !column.header.is_empty());
    let unused: Vec<String> =
        grouped(unused, |column| column.header.clone()).into_iter().map(|(header, _)| format!("“{header}”")).collect();
    let unused = if unused.is_empty() { None } else { Some(say!(wording, "sources.unused", headers = unused)) };
    let layouts = Some(&interpretation.layouts)
        .filter(|all| !all.is_empty())
        .map(|all| say!(wording, "sources.layout", layouts = all.clone()));
    interpretation.instrument.iter().cloned().chain(kinds).chain(layouts).chain(unused).collect::<Vec<_>>().join("; ")
}

pub fn write(report: &mut Report<'_>, photos: &[PreparedPhoto]) {
    let sources = &report.results.sources;
    let wording = report.wording;
    let mut items = Vec::new();
    for PreparedPhoto { name, bytes } in photos {
        let image = format!("/photos/{}", items.len());
        report.document.files.insert(image.clone(), bytes.clone());
        items.push(Photo { image, caption: name.clone() });
    }
    if !items.is_empty() {
        report.document.add(SectionName::Photos, Block::Photos { items });
    }
    let line = |source: &Source| FileLine {
        path: source.path.clone(),
        description: describe(source, wording),
        sha256: source.sha256.clone().unwrap_or_default().0,
    };
    report
        .document
        .add(SectionName::Sources, Block::Files { items: sources.iter().take(MOST_FILES).map(line).collect() });
    if sources.len() > MOST_FILES {
        report
            .document
            .note(SectionName::Sources, say!(wording, "results.first_only", shown = MOST_FILES, total = sources.len()));
    }
}
