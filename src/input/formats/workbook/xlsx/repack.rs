//! Packs a workbook's parts as calamine expects them.
//!
//! The format lets a writer name the parts freely and encode them in UTF-16. calamine looks for the styles and the
//! shared texts under Excel's names only, and without a word reads a workbook as if it had no styles.

use std::fs::File;
use std::io::{self, BufReader, Write};

use quick_xml::escape::escape;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::input::formats::ReadError;
use crate::input::formats::workbook::damaged;
use crate::input::formats::workbook::package::{Package, Relation};

/// A copy of the parts that hold cells, in a temporary file.
pub fn with_usual_names(
    package: &mut Package,
    main: &str,
    relations: &[Relation],
) -> Result<BufReader<File>, ReadError> {
    let mut copy = ZipWriter::new(tempfile::tempfile()?);
    write_relations(&mut copy, "_rels/.rels", &relation_xml("main", "officeDocument", "xl/workbook.xml"))?;
    copy_part(package, main, &mut copy, "xl/workbook.xml")?;

    let mut listed = String::new();
    for (number, Relation { id, kind, part }) in relations.iter().enumerate() {
        let is_shared = matches!(kind.as_str(), "styles" | "sharedStrings");
        let is_first = relations.iter().position(|other| other.kind == *kind) == Some(number);
        let name = if is_shared && is_first { format!("{kind}.xml") } else { format!("part{number}.xml") };
        if (is_shared || kind == "worksheet") && package.has(part) {
            copy_part(package, part, &mut copy, &format!("xl/{name}"))?;
        }
        listed += &relation_xml(id, kind, &name);
    }
    write_relations(&mut copy, "xl/_rels/workbook.xml.rels", &listed)?;
    Ok(BufReader::new(copy.finish().map_err(damaged)?))
}

fn relation_xml(id: &str, kind: &str, target: &str) -> String {
    format!(r#"<Relationship Id="{}" Type="/relationships/{}" Target="{target}"/>"#, escape(id), escape(kind))
}

fn write_relations(copy: &mut ZipWriter<File>, name: &str, listed: &str) -> Result<(), ReadError> {
    copy.start_file(name, SimpleFileOptions::default()).map_err(damaged)?;
    Ok(write!(copy, "<Relationships>{listed}</Relationships>")?)
}

fn copy_part(package: &mut Package, part: &str, copy: &mut ZipWriter<File>, name: &str) -> Result<(), ReadError> {
    if !package.is_in_utf16(part)? {
        return copy.raw_copy_file_rename(package.part(part)?, name).map_err(damaged);
    }

    // Its declaration would still say UTF-16, and only the first declaration counts.
    copy.start_file(name, SimpleFileOptions::default()).map_err(damaged)?;
    copy.write_all(br#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    io::copy(&mut package.decoded(part, u64::MAX)?, copy)?;
    Ok(())
}
