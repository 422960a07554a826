//! Reads workbooks as a person sees them.
//!
//! Each format has a module that gives the cells as they are [`stored`]. One module, [`shown`], then applies number
//! formats and merges and leaves out what is hidden, so that no format can differ from the others in this.

mod binary;
mod html;
mod merges;
mod number_format;
mod ods;
mod package;
mod shown;
mod stored;
mod text;
mod xls;
mod xlsb;
mod xlsx;
mod xml;
mod xml_2003;

use std::fs::File;
use std::io::{BufReader, Read};

use self::package::{Package, PackageKind};
pub use self::stored::HiddenColumns;
pub use self::xls::is_bare_stream;
use super::sniff::Markup;
use super::{Format, ReadError, Visitor};
use crate::base::text::decode_markup;
use crate::model::settings::Limits;

fn damaged(error: impl std::fmt::Display) -> ReadError {
    ReadError::Damaged(error.to_string())
}

fn largest_size(limits: &Limits) -> u64 {
    limits.workbook_mib.saturating_mul(1 << 20)
}

/// Refuses a workbook that is not zipped, and too large to be held in memory.
fn check_size(file: &File, limits: &Limits) -> Result<(), ReadError> {
    let size = file.metadata()?.len();
    if size > largest_size(limits) { Err(ReadError::Unzipped(size)) } else { Ok(()) }
}

/// A zip file: a workbook, another office document, or a plain archive.
pub fn read_zipped(file: File, limits: &Limits, visit: &mut Visitor<'_>) -> Result<Format, ReadError> {
    let mut package = Package::open(file)?;
    let kind = package.kind()?;
    if !matches!(kind, PackageKind::Document | PackageKind::Archive) {
        package.check_size(largest_size(limits))?;
    }

    match kind {
        PackageKind::Xlsx { main } => xlsx::read(&mut package, &main, visit).map(|()| Format::Xlsx),
        PackageKind::Xlsb { main } => xlsb::read(&mut package, &main, visit).map(|()| Format::Xlsb),
        PackageKind::Ods => ods::read(&mut package, visit).map(|()| Format::Ods),
        PackageKind::Document => Ok(Format::Document),
        PackageKind::Archive => Ok(Format::Archive),
    }
}

/// A compound file: an old Excel workbook, a new one that is encrypted, or another office document.
pub fn read_compound(file: File, limits: &Limits, visit: &mut Visitor<'_>) -> Result<Format, ReadError> {
    check_size(&file, limits)?;
    let mut compound = cfb::CompoundFile::open(BufReader::new(file)).map_err(damaged)?;
    if compound.is_stream("EncryptedPackage") {
        return Err(ReadError::Password);
    }

    // Excel 5 and 95 call it "Book".
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| compound.is_stream(name)) else {
        return Ok(if compound.is_stream("WordDocument") { Format::Document } else { Format::Binary });
    };
    let mut stream = Vec::new();
    compound.open_stream(name).map_err(damaged)?.read_to_end(&mut stream).map_err(damaged)?;
    xls::read(stream, visit)?;
    Ok(Format::Xls)
}

/// The records of an old Excel workbook, without a compound file around them.
pub fn read_bare_stream(mut file: File, limits: &Limits, visit: &mut Visitor<'_>) -> Result<Format, ReadError> {
    check_size(&file, limits)?;
    let mut stream = Vec::new();
    file.read_to_end(&mut stream)?;
    xls::read(stream, visit)?;
    Ok(Format::Xls)
}

/// A workbook in one file of markup, which programs often export under the name `.xls`.
pub fn read_markup(
    mut file: File,
    kind: Markup,
    limits: &Limits,
    visit: &mut Visitor<'_>,
) -> Result<Format, ReadError> {
    check_size(&file, limits)?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    let text = decode_markup(&bytes);

    match kind {
        Markup::Html => html::read(&text, visit)?,
        Markup::Excel2003 => xml_2003::read(&text, visit)?,
        Markup::FlatOds => ods::read_flat(&text, visit)?,
    }
    Ok(Format::Markup)
}

#[cfg(test)]
mod tests;
