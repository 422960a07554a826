//! Reads xls, as Excel 5 to 2003 wrote it. The names of records are those of Microsoft's [MS-XLS].

use super::binary::{self, Fields};
use super::number_format::{Epoch, NumberFormats};
use super::stored::{Area, Content, HeldRows, Layout, StoredCell, Style, is_flat};
use super::text::RichText;
use super::xls_records::{Characters, Fonts, Record, Records, font_changes};
use super::{damaged, shown};
use crate::input::formats::{ReadError, Visitor};

const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000A;
const CALC_MODE: u16 = 0x000D;
const DATE_1904: u16 = 0x0022;
const FILE_PASS: u16 = 0x002F;
const FONT: u16 = 0x0031;
const CODE_PAGE: u16 = 0x0042;
const COL_INFO: u16 = 0x007D;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00BD;
const R_STRING: u16 = 0x00D6;
const XF: u16 = 0x00E0;
const MERGE_CELLS: u16 = 0x00E5;
const SST: u16 = 0x00FC;
const LABEL_SST: u16 = 0x00FD;
const CF: u16 = 0x01B1;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const STRING: u16 = 0x0207;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const BOF: u16 = 0x0809;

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
        let mut sheet =
            Sheet { book: &book, layout, rows: HeldRows::default(), last_formula_row: None, has_results: false };
        sheet.read(Records(*Fields(stream).skip(*start)?))?;
        shown::show(sheet.layout, &mut sheet.rows.in_order(), visit)?;
    }
    Ok(())
}

impl Book {
    fn read(mut records: Records<'_>) -> Result<Book, ReadError> {
        const EXCEL_5: u16 = 0x0500;
        let mut first = records.next()?;
        if first.kind != BOF {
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
                EOF => return Ok(book),
                FILE_PASS => return Err(ReadError::Password),
                _ => book.take(record)?,
            }
        }
    }

    fn take(&mut self, mut record: Record<'_>) -> Result<(), ReadError> {
        const WORKSHEET: u8 = 0;
        let is_unicode = self.characters == Characters::Unicode;
        let fields = &mut record.fields;
        match record.kind {
            CODE_PAGE if !is_unicode => {
                self.characters = codepage::to_encoding(fields.u16()?).map_or(self.characters, Characters::CodePage);
            }
            DATE_1904 if fields.u16()? == 1 => self.epoch = Epoch::Of1904,
            FONT => self.fonts.0.push(binary::font(fields.skip(2)?.u16()?, fields.skip(4)?.u16()?)),
            FORMAT => {
                let id = fields.u16()?;
                let length = if is_unicode { fields.u16()? } else { fields.u8()?.into() };
                let code = record.units(length.into(), self.characters)?;
                self.formats.define(id.into(), &String::from_utf16_lossy(&code));
            }
            XF => {
                let font = self.fonts.get(fields.u16()?);
                self.styles.push(Style { font, format: self.formats.get(fields.u16()?.into()) });
            }
            BOUND_SHEET => {
                let start = fields.u32()? as usize;
                let state = fields.u8()?;
                let kind = fields.u8()?;
                let length = fields.u8()?;
                let name = String::from_utf16_lossy(&record.units(length.into(), self.characters)?);
                if kind == WORKSHEET {
                    self.sheets.push(ListedSheet { name, is_hidden: state & 0x03 != 0, start });
                }
            }
            SST => {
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

/// A sheet, while its records are read.
struct Sheet<'a> {
    book: &'a Book,
    layout: Layout,
    rows: HeldRows,
    /// The text that a formula gives stands in a record of its own, behind it.
    last_formula_row: Option<u64>,
    /// Some formula has been worked out by a program that can calculate.
    has_results: bool,
}

impl Sheet<'_> {
    fn read(&mut self, mut records: Records<'_>) -> Result<(), ReadError> {
        // A chart within the sheet has records of its own, with copies of cells among them.
        let mut depth = 0;
        loop {
            let record = records.next()?;
            match record.kind {
                BOF => depth += 1,
                EOF if depth <= 1 => break,
                EOF => depth -= 1,
                _ if depth <= 1 => self.take(record)?,
                _ => {}
            }
        }

        if !self.has_results {
            for cell in self.rows.cells().filter(|cell| cell.is_formula) {
                cell.content = Content::NoResult;
            }
        }
        Ok(())
    }

    fn take(&mut self, mut record: Record<'_>) -> Result<(), ReadError> {
        const ROW_IS_HIDDEN: u16 = 0x20;
        const HAS_OWN_HEIGHT: u16 = 0x40;
        let fields = &mut record.fields;
        match record.kind {
            CALC_MODE => self.layout.is_calculated_by_hand = fields.u16()? == 0,
            CF => self.layout.strikes_by_rule |= rule_strikes(*fields).unwrap_or(false),
            ROW => {
                let row = self.rows.row(u64::from(fields.u16()?) + 1);
                let twentieths = fields.skip(4)?.u16()?;
                let flags = fields.skip(4)?.u16()?;
                let is_pressed_flat = flags & HAS_OWN_HEIGHT != 0 && is_flat(f64::from(twentieths) / 20.0);
                row.is_hidden = flags & ROW_IS_HIDDEN != 0 || is_pressed_flat;
            }
            COL_INFO => {
                let columns = fields.u16()?.into()..=fields.u16()?.into();
                let width = fields.u16()?;
                if fields.skip(2)?.u8()? & 1 != 0 || width == 0 {
                    self.layout.hidden_columns.add(columns);
                }
            }
            MERGE_CELLS => {
                for _ in 0..fields.u16()? {
                    let rows = u64::from(fields.u16()?) + 1..=u64::from(fields.u16()?) + 1;
                    self.layout.merges.push(Area { rows, columns: fields.u16()?.into()..=fields.u16()?.into() });
                }
            }
            STRING => {
                let length = fields.u16()?;
                let text = RichText::of_utf16(&record.units(length.into(), self.book.characters)?, &[]);
                if let Some(cell) = self.last_formula_row.take().and_then(|row| self.rows.row(row).cells.last_mut()) {
                    cell.content = Content::Text(text);
                }
            }
            NUMBER | RK | MUL_RK | LABEL | R_STRING | LABEL_SST | BOOL_ERR | FORMULA => self.take_cells(record)?,
            _ => {}
        }
        Ok(())
    }

    fn take_cells(&mut self, mut record: Record<'_>) -> Result<(), ReadError> {
        /// The index of a style, and a short number.
        const FURTHER_CELL: usize = 6;
        let row = u64::from(record.fields.u16()?) + 1;
        let first = u32::from(record.fields.u16()?);
        let is_formula = record.kind == FORMULA;
        self.last_formula_row = if is_formula { Some(row) } else { None };

        for column in first.. {
            let style = self.book.styles.get(usize::from(record.fields.u16()?)).cloned().unwrap_or_default();
            let content = self.content(&mut record)?;
            self.rows.row(row).cells.push(StoredCell { column, content, style, is_formula });
            if record.kind != MUL_RK || record.fields.0.len() < FURTHER_CELL {
                break;
            }
        }
        Ok(())
    }

    fn content(&mut self, record: &mut Record<'_>) -> Result<Content, ReadError> {
        let Book { characters, fonts, texts, .. } = self.book;
        let fields = &mut record.fields;
        Ok(match record.kind {
            NUMBER => Content::Number(fields.f64()?),
            RK | MUL_RK => Content::Number(fields.short_number()?),
            FORMULA => self.result(fields)?,
            BOOL_ERR => match (fields.u8()?, fields.u8()?) {
                (value, 0) => Content::of_truth(value != 0),
                (code, _) => binary::error(code),
            },
            LABEL_SST => {
                let text = texts.get(fields.u32()? as usize);
                Content::Text(text.ok_or_else(|| damaged("a cell refers to a text that is missing"))?.clone())
            }
            _ => {
                let length = fields.u16()?;
                let units = record.units(length.into(), *characters)?;
                let mut changes = Vec::new();
                if record.kind == R_STRING {
                    let count_size = if *characters == Characters::Unicode { 2 } else { 1 };
                    changes = font_changes(*record.fields.skip(count_size)?, *characters, fonts)?;
                }
                Content::Text(RichText::of_utf16(&units, &changes))
            }
        })
    }

    /// The stored result of a formula: a number, unless it ends in two bytes that no number has.
    fn result(&mut self, fields: &mut Fields<'_>) -> Result<Content, ReadError> {
        const ALWAYS_CALCULATE: u16 = 0x01;
        let value = fields.f64()?;
        let flags = fields.u16()?;

        // Libraries that cannot calculate store 0 or an empty text for every formula, and leave the work to Excel.
        let (content, is_placeholder) = match value.to_le_bytes() {
            [1, _, truth, _, _, _, 0xFF, 0xFF] => (Content::of_truth(truth != 0), false),
            [2, _, code, _, _, _, 0xFF, 0xFF] => (binary::error(code), false),
            [3, .., 0xFF, 0xFF] => (Content::Text(RichText::default()), !spells_empty_text(fields)),
            [.., 0xFF, 0xFF] => (Content::NoResult, false),
            _ => (Content::Number(value), value == 0.0 && flags & ALWAYS_CALCULATE != 0),
        };
        self.has_results |= !is_placeholder;
        Ok(content)
    }
}

/// Whether a formula has a `""` among its tokens, as nearly all have that give an empty text.
fn spells_empty_text(formula: &Fields<'_>) -> bool {
    const EMPTY_TEXT: [u8; 2] = [0x17, 0x00];
    formula.0.windows(2).any(|token| token == EMPTY_TEXT)
}

/// Whether the rule of a conditional format sets a font that is struck out.
fn rule_strikes(mut fields: Fields<'_>) -> Result<bool, ReadError> {
    const SETS_NUMBER_FORMAT: u32 = 1 << 25;
    const SETS_FONT: u32 = 1 << 26;
    const STRUCK_OUT: u32 = 0x80;
    let parts = fields.skip(6)?.u32()?;
    let has_own_code = fields.u16()? & 1 != 0;
    if parts & SETS_NUMBER_FORMAT != 0 {
        let size = if has_own_code { fields.u16()?.saturating_sub(2) } else { 2 };
        fields.skip(size.into())?;
    }
    if parts & SETS_FONT == 0 {
        return Ok(false);
    }

    let style = fields.skip(68)?.u32()?;
    let left_as_it_is = fields.skip(16)?.u32()?;
    Ok(style & STRUCK_OUT != 0 && left_as_it_is & STRUCK_OUT == 0)
}
