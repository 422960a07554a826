//! Reads xlsb, which has the parts of xlsx in binary records. The names are those of Microsoft's [MS-XLSB].

use std::io::{BufRead, BufReader, Read};

use super::binary::{self, Fields};
use super::number_format::{Epoch, NumberFormats};
use super::package::{Package, Relation, part_of_kind};
use super::stored::{Area, Content, Layout, StoredCell, StoredRow, StoredRows, Style};
use super::text::{Font, FontChange, RichText};
use super::{damaged, shown};
use crate::input::formats::{ReadError, Visitor};

const ROW_HDR: u32 = 0;
const CELL_BLANK: u32 = 1;
const CELL_RK: u32 = 2;
const CELL_ERROR: u32 = 3;
const CELL_BOOL: u32 = 4;
const CELL_REAL: u32 = 5;
const CELL_ST: u32 = 6;
const CELL_ISST: u32 = 7;
const FMLA_STRING: u32 = 8;
const FMLA_NUM: u32 = 9;
const FMLA_BOOL: u32 = 10;
const FMLA_ERROR: u32 = 11;
/// These and the five between them are `CELL_BLANK` to `CELL_ISST` without a column.
const SHORT_BLANK: u32 = 12;
const SHORT_ISST: u32 = 18;
const SST_ITEM: u32 = 19;
const FONT: u32 = 43;
const FMT: u32 = 44;
const XF: u32 = 47;
const COL_INFO: u32 = 60;
const CELL_R_STRING: u32 = 62;
const WB_PROP: u32 = 153;
const BUNDLE_SH: u32 = 156;
const CALC_PROP: u32 = 157;
const MERGE_CELL: u32 = 176;
const BEGIN_CELL_XFS: u32 = 617;

/// What the main part of a workbook says.
#[derive(Default)]
struct Book {
    sheets: Vec<ListedSheet>,
    epoch: Epoch,
    is_calculated_by_hand: bool,
}

struct ListedSheet {
    name: String,
    is_hidden: bool,
    /// The id of the [`Relation`] to its part.
    relation: String,
}

impl Book {
    /// The part of each sheet that is no chart, dialog or macro, with as much of its layout as the main part tells.
    fn worksheets<'a>(&self, relations: &'a [Relation]) -> Vec<(&'a str, Layout)> {
        let mut worksheets = Vec::new();
        for sheet in &self.sheets {
            let relation = relations.iter().find(|relation| relation.id == sheet.relation);
            let Some(relation) = relation.filter(|relation| relation.kind == "worksheet") else { continue };
            let layout = Layout {
                name: sheet.name.clone(),
                is_hidden: sheet.is_hidden,
                epoch: self.epoch,
                is_calculated_by_hand: self.is_calculated_by_hand,
                ..Layout::default()
            };
            worksheets.push((relation.part.as_str(), layout));
        }
        worksheets
    }
}

struct Records<R> {
    input: BufReader<R>,
    buffer: Vec<u8>,
}

struct Record<'a> {
    kind: u32,
    fields: Fields<'a>,
}

impl<R: Read> Records<R> {
    fn new(input: R) -> Records<R> {
        Records { input: BufReader::new(input), buffer: Vec::new() }
    }

    /// A number in groups of seven bits, each but the last with the eighth set.
    fn packed_number(&mut self) -> Result<u32, ReadError> {
        let mut number = 0;
        for shift in [0, 7, 14, 21] {
            let mut byte = [0];
            self.input.read_exact(&mut byte).map_err(damaged)?;
            number |= u32::from(byte[0] & 0x7F) << shift;
            if byte[0] < 0x80 {
                break;
            }
        }
        Ok(number)
    }

    fn next(&mut self) -> Result<Option<Record<'_>>, ReadError> {
        if self.input.fill_buf().map_err(damaged)?.is_empty() {
            return Ok(None);
        }
        let kind = self.packed_number()?;
        let size = self.packed_number()?;
        self.buffer.clear();
        if self.input.by_ref().take(size.into()).read_to_end(&mut self.buffer).map_err(damaged)? < size as usize {
            return Err(damaged("a record ends early"));
        }
        Ok(Some(Record { kind, fields: Fields(&self.buffer) }))
    }
}

fn wide_text(fields: &mut Fields<'_>) -> Result<Vec<u16>, ReadError> {
    const ABSENT: u32 = u32::MAX;
    match fields.u32()? {
        ABSENT => Ok(Vec::new()),
        count => fields.utf16(count as usize),
    }
}

fn string(fields: &mut Fields<'_>) -> Result<String, ReadError> {
    Ok(String::from_utf16_lossy(&wide_text(fields)?))
}

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Shared {
    fonts: Vec<Font>,
    styles: Vec<Style>,
    texts: Vec<RichText>,
}

impl Shared {
    fn read_styles(&mut self, mut records: Records<impl Read>) -> Result<(), ReadError> {
        let mut formats = NumberFormats::default();
        while let Some(Record { kind, mut fields }) = records.next()? {
            match kind {
                FMT => formats.define(fields.u16()?.into(), &string(&mut fields)?),
                FONT => {
                    let flags = fields.skip(2)?.u16()?;
                    let script = fields.skip(2)?.u16()?;
                    let name = fields.skip(13).and_then(string).unwrap_or_default();
                    self.fonts.push(binary::font(flags, script, &name));
                }
                // The records before this one were those of named styles.
                BEGIN_CELL_XFS => self.styles.clear(),
                XF => {
                    let format = formats.get(fields.skip(2)?.u16()?.into());
                    self.styles.push(Style { format, font: self.font(fields.u16()?) });
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn read_texts(&mut self, mut records: Records<impl Read>) -> Result<(), ReadError> {
        while let Some(Record { kind, mut fields }) = records.next()? {
            if kind == SST_ITEM {
                self.texts.push(self.rich_text(&mut fields)?);
            }
        }
        Ok(())
    }

    fn font(&self, index: u16) -> Font {
        self.fonts.get(usize::from(index)).copied().unwrap_or_default()
    }

    fn rich_text(&self, fields: &mut Fields<'_>) -> Result<RichText, ReadError> {
        let has_fonts = fields.u8()? & 1 != 0;
        let units = wide_text(fields)?;
        let mut changes = Vec::new();
        if has_fonts {
            for _ in 0..fields.u32()? {
                changes.push(FontChange { at: fields.u16()?.into(), font: self.font(fields.u16()?) });
            }
        }
        Ok(RichText::of_utf16(&units, &changes))
    }

    /// The cell in a record, behind its column.
    fn cell(&self, kind: u32, column: u32, mut fields: Fields<'_>) -> Result<Option<StoredCell>, ReadError> {
        let style = self.styles.get((fields.u32()? & 0x00FF_FFFF) as usize).cloned().unwrap_or_default();
        let content = match kind {
            CELL_RK => Content::Number(fields.short_number()?),
            CELL_REAL | FMLA_NUM => Content::Number(fields.f64()?),
            CELL_ERROR | FMLA_ERROR => binary::error(fields.u8()?),
            CELL_BOOL | FMLA_BOOL => Content::of_truth(fields.u8()? != 0),
            CELL_ST | FMLA_STRING => Content::Text(RichText::plain(&string(&mut fields)?)),
            CELL_R_STRING => Content::Text(self.rich_text(&mut fields)?),
            CELL_ISST => {
                let text = self.texts.get(fields.u32()? as usize);
                Content::Text(text.ok_or_else(|| damaged("a cell refers to a text that is missing"))?.clone())
            }
            _ => return Ok(None),
        };
        Ok(Some(StoredCell { column, content, style, is_formula: (FMLA_STRING..=FMLA_ERROR).contains(&kind) }))
    }
}

pub fn read(package: &mut Package, main: &str, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let relations = package.relations(main)?;
    let mut shared = Shared::default();
    if let Some(part) = part_of_kind(&relations, "styles").filter(|part| package.has(part)) {
        shared.read_styles(Records::new(package.part(part)?))?;
    }
    if let Some(part) = part_of_kind(&relations, "sharedStrings").filter(|part| package.has(part)) {
        shared.read_texts(Records::new(package.part(part)?))?;
    }

    let book = read_book(Records::new(package.part(main)?))?;
    for (part, mut layout) in book.worksheets(&relations) {
        survey(Records::new(package.part(part)?), &mut layout)?;

        let mut rows = SheetRows { records: Records::new(package.part(part)?), shared: &shared, row: None };
        shown::show(layout, &mut rows, visit)?;
    }
    Ok(())
}

fn read_book(mut records: Records<impl Read>) -> Result<Book, ReadError> {
    let mut book = Book::default();
    while let Some(Record { kind, mut fields }) = records.next()? {
        match kind {
            WB_PROP if fields.u32()? & 1 != 0 => book.epoch = Epoch::Of1904,
            CALC_PROP => book.is_calculated_by_hand = fields.skip(4)?.u32()? == 0,
            BUNDLE_SH => {
                let is_hidden = fields.u32()? != 0;
                let relation = string(fields.skip(4)?)?;
                book.sheets.push(ListedSheet { name: string(&mut fields)?, is_hidden, relation });
            }
            _ => {}
        }
    }
    Ok(book)
}

/// Completes a sheet's layout. Its merges stand behind its rows.
fn survey(mut records: Records<impl Read>, layout: &mut Layout) -> Result<(), ReadError> {
    while let Some(Record { kind, mut fields }) = records.next()? {
        match kind {
            COL_INFO => {
                let columns = fields.u32()?..=fields.u32()?;
                let width = fields.u32()?;
                if fields.skip(4)?.u16()? & 1 != 0 || width == 0 {
                    layout.hidden_columns.add(columns);
                }
            }
            MERGE_CELL => {
                let rows = u64::from(fields.u32()?) + 1..=u64::from(fields.u32()?) + 1;
                layout.merges.push(Area { rows, columns: fields.u32()?..=fields.u32()? });
            }
            _ => {}
        }
    }
    Ok(())
}

struct SheetRows<'a, R> {
    records: Records<R>,
    shared: &'a Shared,
    /// The row that has begun, and ends where the next one begins.
    row: Option<StoredRow>,
}

impl<R: Read> StoredRows for SheetRows<'_, R> {
    fn next_row(&mut self) -> Result<Option<StoredRow>, ReadError> {
        const IS_HIDDEN: u8 = 0x10;
        let mut next_column = 0;
        while let Some(Record { kind, mut fields }) = self.records.next()? {
            let (kind, column) = match kind {
                ROW_HDR => {
                    let mut row = StoredRow::new(u64::from(fields.u32()?) + 1);
                    row.is_hidden = fields.skip(7)?.u8()? & IS_HIDDEN != 0;
                    match self.row.replace(row) {
                        Some(ended) => return Ok(Some(ended)),
                        None => continue,
                    }
                }
                CELL_BLANK..=FMLA_ERROR | CELL_R_STRING => (kind, fields.u32()?),
                SHORT_BLANK..=SHORT_ISST => (kind - SHORT_BLANK + CELL_BLANK, next_column),
                _ => continue,
            };

            next_column = column.saturating_add(1);
            if let Some(row) = &mut self.row {
                row.cells.extend(self.shared.cell(kind, column, fields)?);
            }
        }
        Ok(self.row.take())
    }
}
