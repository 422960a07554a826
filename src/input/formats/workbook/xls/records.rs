//! The records of an xls workbook, and the texts in them. The names are those of Microsoft's [MS-XLS].

use super::kind;
use std::collections::VecDeque;

use crate::base::text::TextEncoding;
use crate::input::formats::ReadError;
use crate::input::formats::workbook::binary::Fields;
use crate::input::formats::workbook::text::{Font, FontChange, RichText};

/// The flag of a text with two bytes for each character.
const IS_WIDE: u8 = 0x01;

/// A record holds about 8 KiB. A longer one goes on in others.
pub struct Record<'a> {
    pub kind: u16,
    pub fields: Fields<'a>,
    continued: VecDeque<&'a [u8]>,
}

/// The records from some place in the workbook's stream.
pub struct Records<'a>(pub Fields<'a>);

impl<'a> Records<'a> {
    /// The next record. Every run of records has one that ends it, so the end of the stream is an error.
    pub fn next(&mut self) -> Result<Record<'a>, ReadError> {
        let kind = self.0.u16()?;
        let mut record = Record { kind, fields: Fields(self.body()?), continued: VecDeque::new() };
        while self.0.0.starts_with(&kind::CONTINUE.to_le_bytes()) {
            self.0.skip(2)?;
            record.continued.push_back(self.body()?);
        }
        Ok(record)
    }

    fn body(&mut self) -> Result<&'a [u8], ReadError> {
        let size = self.0.u16()?;
        self.0.bytes(size.into())
    }
}

/// How a workbook writes its texts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Characters {
    /// Since Excel 97.
    Unicode,
    /// Before that.
    CodePage(TextEncoding),
}

/// The fonts of a workbook, in the order of their records.
#[derive(Debug, Default)]
pub struct Fonts(pub Vec<Font>);

impl Fonts {
    pub fn get(&self, index: u16) -> Font {
        // No font has the index 4.
        let position = if index > 4 { index - 1 } else { index };
        self.0.get(usize::from(position)).copied().unwrap_or_default()
    }
}

impl<'a> Record<'a> {
    /// Goes on to the next part once this one is used up. Gives whether anything is left.
    pub fn has_more(&mut self) -> bool {
        while self.fields.0.is_empty() {
            let Some(next) = self.continued.pop_front() else { return false };
            self.fields = Fields(next);
        }
        true
    }

    /// A text whose length has been read.
    pub fn units(&mut self, length: usize, characters: Characters) -> Result<Vec<u16>, ReadError> {
        match characters {
            Characters::Unicode if length == 0 => {
                // Some writers leave out the flags of an empty text.
                self.fields.u8().ok();
                Ok(Vec::new())
            }
            Characters::Unicode => {
                let flags = self.fields.u8()?;
                self.unicode(length, flags)
            }
            Characters::CodePage(encoding) => Ok(encoding.line(self.fields.bytes(length)?).encode_utf16().collect()),
        }
    }

    /// A text whose length stands in one byte before it.
    pub fn short_text(&mut self, characters: Characters) -> Result<String, ReadError> {
        let length = self.fields.u8()?;
        Ok(String::from_utf16_lossy(&self.units(length.into(), characters)?))
    }

    /// The text that ends a record, as far as it is there.
    pub fn last_text(&mut self, characters: Characters) -> String {
        let length =
            if characters == Characters::Unicode { self.fields.u16() } else { self.fields.u8().map(u16::from) };
        let room = match (characters, self.fields.0) {
            (Characters::Unicode, [flags, text @ ..]) if flags & IS_WIDE != 0 => text.len() / 2,
            (Characters::Unicode, [_, text @ ..]) => text.len(),
            (_, text) => text.len(),
        };
        let length = usize::from(length.unwrap_or(0)).min(room);
        String::from_utf16_lossy(&self.units(length, characters).unwrap_or_default())
    }

    /// A text in one or two bytes for each character. Where it goes on in another part, that says anew which.
    fn unicode(&mut self, length: usize, mut flags: u8) -> Result<Vec<u16>, ReadError> {
        let mut units = Vec::new();
        loop {
            let missing = length - units.len();
            let left = self.fields.0.len();
            if flags & IS_WIDE != 0 {
                units.extend(self.fields.utf16(missing.min(left / 2))?);
            } else {
                units.extend(self.fields.bytes(missing.min(left))?.iter().map(|&byte| u16::from(byte)));
            }
            if units.len() == length {
                return Ok(units);
            }
            self.fields = Fields(self.continued.pop_front().unwrap_or_default());
            flags = self.fields.u8()?;
        }
    }

    /// One text of the table of shared texts.
    pub fn shared_text(&mut self, fonts: &Fonts) -> Result<RichText, ReadError> {
        const HAS_PHONETICS: u8 = 0x04;
        const HAS_FONTS: u8 = 0x08;
        let length = self.fields.u16()?;
        let flags = self.fields.u8()?;
        let changes = if flags & HAS_FONTS != 0 { self.fields.u16()? } else { 0 };
        let phonetics = if flags & HAS_PHONETICS != 0 { self.fields.u32()? } else { 0 };

        let units = self.unicode(length.into(), flags)?;
        let changes = self.gathered(usize::from(changes) * 4)?;
        self.gathered(phonetics as usize)?;
        Ok(RichText::of_utf16(&units, &font_changes(Fields(&changes), Characters::Unicode, fonts)?))
    }

    /// So many bytes, from as many parts as they take.
    fn gathered(&mut self, count: usize) -> Result<Vec<u8>, ReadError> {
        let mut bytes = Vec::new();
        while bytes.len() < count {
            self.has_more();
            bytes.extend(self.fields.bytes((count - bytes.len()).min(self.fields.0.len()).max(1))?);
        }
        Ok(bytes)
    }
}

/// The changes of font that fill some fields.
pub fn font_changes(
    mut fields: Fields<'_>,
    characters: Characters,
    fonts: &Fonts,
) -> Result<Vec<FontChange>, ReadError> {
    let mut changes = Vec::new();
    while !fields.0.is_empty() {
        let (at, font) = match characters {
            Characters::Unicode => (fields.u16()?, fields.u16()?),
            Characters::CodePage(_) => (fields.u8()?.into(), fields.u8()?.into()),
        };
        changes.push(FontChange { at: at.into(), font: fonts.get(font) });
    }
    Ok(changes)
}
