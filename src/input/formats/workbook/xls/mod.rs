//! Reads xls, as Excel 5 to 2003 wrote it.

mod kind;
mod records;
mod sheet;

use self::records::{Characters, Fonts, Record, Records};
use super::binary::{self, Fields};
use super::damaged;
use super::number_format::{Epoch, NumberFormats};
use super::stored::{Layout, Style};
use super::text::RichText;
use crate::input::formats::{ReadError, Visitor};

/// What stands before the sheets.
struct Book {
    characters: Characters,
    epoch: Epoch,
    fonts: Fonts,
    formats: NumberFormats,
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

pub fn read(stream: &[u8], visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let book = Book::read(Records(Fields(stream)))?;
    for ListedSheet { name, is_hidden, start } in &book.sheets {
        let layout = Layout { name: name.clone(), is_hidden: *is_hidden, epoch: book.epoch, ..Layout::default() };
        sheet::read(Records(*Fields(stream).skip(*start)?), &book, layout, visit)?;
    }
    Ok(())
}

impl Book {
    fn read(mut records: Records<'_>) -> Result<Book, ReadError> {
        const EXCEL_5: u16 = 0x0500;
        let mut first = records.next()?;
        if first.kind != kind::BOF {
            return Err(damaged("it does not begin as a workbook of Excel 5 or later"));
        }
        let is_old = first.fields.u16()? == EXCEL_5;
        let mut book = Book {
            characters: if is_old { Characters::CodePage(encoding_rs::WINDOWS_1252) } else { Characters::Unicode },
            epoch: Epoch::Of1900,
            fonts: Fonts::default(),
            formats: NumberFormats::default(),
            styles: Vec::new(),
            texts: Vec::new(),
            sheets: Vec::new(),
        };

        loop {
            let record = records.next()?;
            match record.kind {
                kind::EOF => return Ok(book),
                kind::FILE_PASS => return Err(ReadError::Password),
                _ => book.take(record)?,
            }
        }
    }

    fn take(&mut self, mut record: Record<'_>) -> Result<(), ReadError> {
        const WORKSHEET: u8 = 0;
        let is_unicode = self.characters == Characters::Unicode;
        let fields = &mut record.fields;
        match record.kind {
            kind::CODE_PAGE if !is_unicode => {
                self.characters = codepage::to_encoding(fields.u16()?).map_or(self.characters, Characters::CodePage);
            }
            kind::DATE_1904 if fields.u16()? == 1 => self.epoch = Epoch::Of1904,
            kind::FONT => {
                let flags = fields.skip(2)?.u16()?;
                let script = fields.skip(4)?.u16()?;
                let length = fields.skip(4)?.u8()?;
                let name = String::from_utf16_lossy(&record.units(length.into(), self.characters)?);
                self.fonts.0.push(binary::font(flags, script, &name));
            }
            kind::FORMAT => {
                let id = fields.u16()?;
                let length = if is_unicode { fields.u16()? } else { fields.u8()?.into() };
                let code = record.units(length.into(), self.characters)?;
                self.formats.define(id.into(), &String::from_utf16_lossy(&code));
            }
            kind::XF => {
                let font = self.fonts.get(fields.u16()?);
                self.styles.push(Style { font, format: self.formats.get(fields.u16()?.into()) });
            }
            kind::BOUND_SHEET => {
                let start = fields.u32()? as usize;
                let state = fields.u8()?;
                let kind = fields.u8()?;
                let length = fields.u8()?;
                let name = String::from_utf16_lossy(&record.units(length.into(), self.characters)?);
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
}
