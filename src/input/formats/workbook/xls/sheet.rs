//! The cells and the layout of one sheet of an xls workbook.

use super::records::{Characters, Record, Records, font_changes};
use super::{Book, Version, kind};
use crate::input::formats::workbook::binary::{self, Fields};
use crate::input::formats::workbook::stored::{Area, Content, HeldRows, Layout, StoredCell, Style, is_flat};
use crate::input::formats::workbook::text::RichText;
use crate::input::formats::workbook::{damaged, shown};
use crate::input::formats::{ReadError, Visitor};

pub fn read(records: Records<'_>, book: &Book, layout: Layout, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let mut sheet = Sheet { book, layout, rows: HeldRows::default(), last_formula_row: None, has_results: false };
    sheet.read(records)?;
    shown::show(sheet.layout, &mut sheet.rows.in_order(), visit)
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
                opening if kind::is_bof(opening) => depth += 1,
                kind::EOF if depth <= 1 => break,
                kind::EOF => depth -= 1,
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
            kind::CALC_MODE => self.layout.is_calculated_by_hand = fields.u16()? == 0,
            kind::CF => self.layout.strikes_by_rule |= rule_strikes(*fields).unwrap_or(false),
            kind::ROW => {
                let row = self.rows.row(u64::from(fields.u16()?) + 1);
                let twentieths = fields.skip(4)?.u16()?;
                let flags = fields.skip(4)?.u16()?;
                let is_pressed_flat = flags & HAS_OWN_HEIGHT != 0 && is_flat(f64::from(twentieths) / 20.0);
                row.is_hidden = flags & ROW_IS_HIDDEN != 0 || is_pressed_flat;
            }
            kind::ROW_2 => {
                let row = self.rows.row(u64::from(fields.u16()?) + 1);
                row.is_hidden = fields.skip(4)?.u16()? == 0;
            }
            kind::COLUMN_WIDTH_2 => {
                let columns = fields.u8()?.into()..=fields.u8()?.into();
                if fields.u16()? == 0 {
                    self.layout.hidden_columns.add(columns);
                }
            }
            kind::COL_INFO => {
                let columns = fields.u16()?.into()..=fields.u16()?.into();
                let width = fields.u16()?;
                if fields.skip(2)?.u8()? & 1 != 0 || width == 0 {
                    self.layout.hidden_columns.add(columns);
                }
            }
            kind::MERGE_CELLS => {
                for _ in 0..fields.u16()? {
                    let rows = u64::from(fields.u16()?) + 1..=u64::from(fields.u16()?) + 1;
                    self.layout.merges.push(Area { rows, columns: fields.u16()?.into()..=fields.u16()?.into() });
                }
            }
            kind::STRING | kind::STRING_2 => {
                let length = if record.kind == kind::STRING { fields.u16()? } else { fields.u8()?.into() };
                let text = RichText::of_utf16(&record.units(length.into(), self.book.characters)?, &[]);
                if let Some(cell) = self.last_formula_row.take().and_then(|row| self.rows.row(row).cells.last_mut()) {
                    cell.content = Content::Text(text);
                }
            }
            kind::NUMBER
            | kind::RK
            | kind::MUL_RK
            | kind::LABEL
            | kind::R_STRING
            | kind::LABEL_SST
            | kind::BOOL_ERR
            | kind::FORMULA
            | kind::FORMULA_3
            | kind::FORMULA_4
            | kind::INTEGER_2
            | kind::NUMBER_2
            | kind::LABEL_2
            | kind::BOOL_ERR_2 => self.take_cells(record)?,
            _ => {}
        }
        Ok(())
    }

    fn take_cells(&mut self, mut record: Record<'_>) -> Result<(), ReadError> {
        /// The index of a style, and a short number.
        const FURTHER_CELL: usize = 6;
        let row = u64::from(record.fields.u16()?) + 1;
        let first = u32::from(record.fields.u16()?);
        let is_formula = matches!(record.kind, kind::FORMULA | kind::FORMULA_3 | kind::FORMULA_4);
        self.last_formula_row = if is_formula { Some(row) } else { None };

        for column in first.. {
            let style = self.style(&mut record)?;
            let content = self.content(&mut record)?;
            self.rows.row(row).cells.push(StoredCell { column, content, style, is_formula });
            if record.kind != kind::MUL_RK || record.fields.0.len() < FURTHER_CELL {
                break;
            }
        }
        Ok(())
    }

    fn style(&self, record: &mut Record<'_>) -> Result<Style, ReadError> {
        let is_of_excel_2 = match record.kind {
            kind::FORMULA => self.book.version == Version::Excel2,
            other => matches!(other, kind::INTEGER_2 | kind::NUMBER_2 | kind::LABEL_2 | kind::BOOL_ERR_2),
        };
        if is_of_excel_2 {
            // The second of three bytes has two bits for the font and six for the format.
            let packed = record.fields.bytes(3)?[1];
            return Ok(self.book.listed_style(packed >> 6, packed & 0x3F));
        }
        Ok(self.book.styles.get(usize::from(record.fields.u16()?)).cloned().unwrap_or_default())
    }

    fn content(&mut self, record: &mut Record<'_>) -> Result<Content, ReadError> {
        let Book { characters, fonts, texts, .. } = self.book;
        let fields = &mut record.fields;
        Ok(match record.kind {
            kind::NUMBER | kind::NUMBER_2 => Content::Number(fields.f64()?),
            kind::INTEGER_2 => Content::Number(fields.u16()?.into()),
            kind::LABEL_2 => Content::Text(RichText::plain(&record.short_text(*characters)?)),
            kind::RK | kind::MUL_RK => Content::Number(fields.short_number()?),
            kind::FORMULA | kind::FORMULA_3 | kind::FORMULA_4 => self.result(fields)?,
            kind::BOOL_ERR | kind::BOOL_ERR_2 => match (fields.u8()?, fields.u8()?) {
                (value, 0) => Content::of_truth(value != 0),
                (code, _) => binary::error(code),
            },
            kind::LABEL_SST => {
                let text = texts.get(fields.u32()? as usize);
                Content::Text(text.ok_or_else(|| damaged("a cell refers to a text that is missing"))?.clone())
            }
            _ => {
                let length = fields.u16()?;
                let units = record.units(length.into(), *characters)?;
                let mut changes = Vec::new();
                if record.kind == kind::R_STRING {
                    let count_size = if *characters == Characters::Unicode { 2 } else { 1 };
                    changes = font_changes(*record.fields.skip(count_size)?, *characters, fonts)?;
                }
                Content::Text(RichText::of_utf16(&units, &changes))
            }
        })
    }

    /// The stored result of a formula: a number, unless it ends in two bytes that no number has.
    fn result(&mut self, fields: &mut Fields<'_>) -> Result<Content, ReadError> {
        /// Most libraries set the first, and Apache POI the second.
        const CALCULATE_ALWAYS_OR_ON_LOAD: u8 = 0x03;
        let value = fields.f64()?;
        let flags = fields.u8()?;

        // Libraries that cannot calculate store 0 or an empty text for every formula, and leave the work to Excel.
        let (content, is_placeholder) = match value.to_le_bytes() {
            [1, _, truth, _, _, _, 0xFF, 0xFF] => (Content::of_truth(truth != 0), false),
            [2, _, code, _, _, _, 0xFF, 0xFF] => (binary::error(code), false),
            [3, .., 0xFF, 0xFF] => (Content::Text(RichText::default()), !spells_empty_text(fields)),
            [.., 0xFF, 0xFF] => (Content::NoResult, false),
            _ => (Content::Number(value), value == 0.0 && flags & CALCULATE_ALWAYS_OR_ON_LOAD != 0),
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
