//! Reads xls, as Excel 2 to 2003 wrote it and as the programs of instruments imitate it.
//!
//! Those programs mix the records of several versions, so a record is read by its kind wherever that is enough.

mod cipher;
mod kind;
mod records;
mod sheet;

use std::rc::Rc;

use self::records::{Characters, Fonts, Record, Records};
use super::binary::{self, Fields};
use super::damaged;
use super::number_format::{Epoch, NumberFormat, NumberFormats};
use super::stored::{Layout, Style};
use super::text::{Font, RichText};
use crate::base::text::TextEncoding;
use crate::input::formats::{ReadError, Visitor};

/// The versions of the format, as far as records of one kind differ between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Version {
    Excel2,
    Excel3Or4,
    Excel5,
    Excel97,
}

/// What the cells of all sheets refer to.
struct Book {
    version: Version,
    characters: Characters,
    epoch: Epoch,
    fonts: Fonts,
    formats: NumberFormats,
    /// Before Excel 5, a format is known by its place among the others.
    listed_formats: Vec<Rc<NumberFormat>>,
    styles: Vec<Style>,
    texts: Vec<RichText>,
    sheets: Vec<ListedSheet>,
}

struct ListedSheet {
    name: String,
    is_hidden: bool,
    /// Where its records begin in the stream.
    start: usize,
}

/// Whether a file begins with the record that opens a workbook or a sheet, and so has no compound file around it.
pub fn is_bare_stream(head: &[u8]) -> bool {
    matches!(*head, [low, high, 4..=20, 0, ..] if kind::is_bof(u16::from_le_bytes([low, high])))
}

pub fn read(mut stream: Vec<u8>, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    cipher::unlock(&mut stream)?;
    let book = Book::read(Records(Fields(&stream)))?;
    for ListedSheet { name, is_hidden, start } in &book.sheets {
        let layout = Layout { name: name.clone(), is_hidden: *is_hidden, epoch: book.epoch, ..Layout::default() };
        sheet::read(Records(*Fields(&stream).skip(*start)?), &book, layout, visit)?;
    }
    Ok(())
}

impl Book {
    fn read(mut records: Records<'_>) -> Result<Book, ReadError> {
        const EXCEL_97: u16 = 0x0600;
        const WORKSHEET: u16 = 0x0010;
        const WORKSPACE: u16 = 0x0100;
        let mut first = records.next()?;
        let version = match (first.kind, first.fields.u16()?) {
            (kind::BOF, EXCEL_97) => Version::Excel97,
            (kind::BOF, _) => Version::Excel5,
            (kind::BOF_3 | kind::BOF_4, _) => Version::Excel3Or4,
            (kind::BOF_2, _) => Version::Excel2,
            _ => return Err(damaged("it does not begin as a workbook does")),
        };
        let sheets = match first.fields.u16()? {
            // A sheet that stands alone has its fonts and formats among its own records.
            WORKSHEET => vec![ListedSheet { name: "Sheet1".to_owned(), is_hidden: false, start: 0 }],
            WORKSPACE => return Err(damaged("it is a bundle of sheets of Excel 4, or a workspace")),
            _ => Vec::new(),
        };

        let is_unicode = version == Version::Excel97;
        let mut book = Book {
            version,
            characters: if is_unicode {
                Characters::Unicode
            } else {
                Characters::CodePage(TextEncoding::Standard(encoding_rs::WINDOWS_1252))
            },
            epoch: Epoch::Of1900,
            fonts: Fonts::default(),
            formats: NumberFormats::default(),
            listed_formats: Vec::new(),
            styles: Vec::new(),
            texts: Vec::new(),
            sheets,
        };
        loop {
            let record = records.next()?;
            if record.kind == kind::EOF {
                return Ok(book);
            }
            book.take(record)?;
        }
    }

    fn take(&mut self, mut record: Record<'_>) -> Result<(), ReadError> {
        const WORKSHEET: u8 = 0;
        let fields = &mut record.fields;
        match record.kind {
            kind::CODE_PAGE if self.characters != Characters::Unicode => {
                let encoding = match fields.u16()? {
                    437 | 850 => Some(TextEncoding::Dos),
                    number => codepage::to_encoding(number).map(TextEncoding::Standard),
                };
                self.characters = encoding.map_or(self.characters, Characters::CodePage);
            }
            kind::DATE_1904 if fields.u16()? == 1 => self.epoch = Epoch::Of1904,
            kind::FONT | kind::FONT_3 => self.fonts.0.push(self.font(record).unwrap_or_default()),
            kind::FORMAT | kind::FORMAT_2 => self.take_format(record),
            kind::XF => {
                let font = self.fonts.get(fields.u16()?);
                self.styles.push(Style { font, format: self.formats.get(fields.u16()?.into()) });
            }
            kind::XF_3 | kind::XF_4 => self.styles.push(self.listed_style(fields.u8()?, fields.u8()?)),
            kind::BOUND_SHEET => {
                let start = fields.u32()? as usize;
                let state = fields.u8()?;
                let kind = fields.u8()?;
                let name = record.short_text(self.characters)?;
                if kind == WORKSHEET {
                    self.sheets.push(ListedSheet { name, is_hidden: state & 0x03 != 0, start });
                }
            }
            kind::SST => {
                // Writers get the count wrong, so the texts are read for as long as there are any.
                fields.skip(8)?;
                while record.has_more()
                    && let Ok(text) = record.shared_text(&self.fonts)
                {
                    self.texts.push(text);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn font(&self, mut record: Record<'_>) -> Result<Font, ReadError> {
        let fields = &mut record.fields;
        let flags = fields.skip(2)?.u16()?;
        let mut script = 0;
        if record.kind == kind::FONT_3 {
            fields.skip(2)?;
        } else if self.version >= Version::Excel5 {
            script = fields.skip(4)?.u16()?;
            fields.skip(4)?;
        }
        Ok(binary::font(flags, script, &record.short_text(self.characters).unwrap_or_default()))
    }

    /// A record that is shorter than it says gives as much of its code as it has.
    fn take_format(&mut self, mut record: Record<'_>) {
        let id = if record.kind == kind::FORMAT { record.fields.u16().ok() } else { None };
        let code = record.last_text(self.characters);
        match id {
            Some(id) if self.version >= Version::Excel5 => self.formats.define(id.into(), &code),
            _ => self.listed_formats.push(Rc::new(NumberFormat::parse(&code))),
        }
    }

    fn listed_style(&self, font: u8, format: u8) -> Style {
        let format = self.listed_formats.get(usize::from(format)).cloned().unwrap_or_default();
        Style { font: self.fonts.get(font.into()), format }
    }
}
