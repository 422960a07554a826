//! Reads xlsx and xlsm with calamine, which gives the values, number formats, fonts and merges.
//!
//! The rows are streamed, so a pasted log or a stray far cell costs no memory. What calamine does not give comes from
//! a [`survey`] before that.

mod repack;
mod rich_text;
mod survey;

use std::io::{Read, Seek};
use std::rc::Rc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader};

use self::survey::{Address, BookSurvey, SheetSurvey};
use super::number_format::{Epoch, NumberFormat, built_in};
use super::package::Package;
use super::stored::{Area, Content, Layout, StoredCell, StoredRow, StoredRows, Style};
use super::text::{Font, RichText, is_symbol_font};
use super::xml::days_of_iso;
use super::{damaged, shown};
use crate::input::formats::{ReadError, Sheet, Visitor};

pub fn read(package: &mut Package, main: &str, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let relations = package.relations(main)?;
    let mut workbook = Xlsx::new(repack::with_usual_names(package, main, &relations)?).map_err(damaged)?;
    let epoch = if workbook.has_1904_epoch() { Epoch::Of1904 } else { Epoch::Of1900 };
    let book = BookSurvey::of(package, main, &relations)?;

    let mut worksheets = Vec::new();
    for (sheet, part) in workbook.sheets_metadata().iter().zip(&book.parts) {
        if sheet.typ == SheetType::WorkSheet {
            let is_visible = sheet.visible == SheetVisible::Visible;
            let survey = if is_visible { Some(SheetSurvey::of(&mut package.xml(part)?, &book)?) } else { None };
            worksheets.push((sheet.name.clone(), survey));
        }
    }

    // Libraries that cannot calculate store 0 for every formula, and leave the work to Excel.
    let has_results = worksheets.iter().flat_map(|(_, survey)| survey).any(|survey| survey.has_results);
    let zeros_are_placeholders = book.awaits_calculation && !has_results;

    for (name, survey) in worksheets {
        let shown_name = rich_text::unescaped(&name);
        let Some(mut survey) = survey else {
            visit(&Sheet { name: Some(shown_name), hidden: true, delimiter: None }, &mut std::iter::empty())?;
            continue;
        };
        let layout = Layout {
            name: shown_name,
            is_hidden: false,
            hidden_columns: std::mem::take(&mut survey.hidden_columns),
            merges: workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?.iter().map(area).collect(),
            epoch,
            is_calculated_by_hand: book.is_calculated_by_hand,
            strikes_by_rule: survey.strikes_by_rule,
        };

        let cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let styles = cells.styles().iter().map(style).collect();
        let mut rows =
            SheetRows { cells, styles, survey, epoch, zeros_are_placeholders, ahead: None, has_ended: false };
        shown::show(layout, &mut rows, visit)?;
    }
    Ok(())
}

fn area(merged: &calamine::Dimensions) -> Area {
    let (first_row, first_column) = merged.start;
    let (last_row, last_column) = merged.end;
    Area { rows: u64::from(first_row) + 1..=u64::from(last_row) + 1, columns: first_column..=last_column }
}

fn style(style: &calamine::Style) -> Style {
    let code = match &style.number_format {
        // calamine has no codes for the built-in dates and times of East Asia.
        Some(format) if format.format_code == "General" => built_in(format.format_id.unwrap_or(0)),
        Some(format) => &format.format_code,
        None => "",
    };
    let font = style.font.as_ref().map(|font| Font {
        is_struck: font.strikethrough,
        is_raised: false,
        is_symbol: font.name.as_deref().is_some_and(is_symbol_font),
    });
    Style { format: Rc::new(NumberFormat::parse(code)), font: font.unwrap_or_default() }
}

/// Gathers calamine's cells into rows.
struct SheetRows<'a, R: Read + Seek> {
    cells: XlsxCellReader<'a, R>,
    styles: Vec<Style>,
    survey: SheetSurvey,
    epoch: Epoch,
    /// The zeros that its formulas give were never worked out.
    zeros_are_placeholders: bool,
    /// The next cell, which has been read to see which row it is in.
    ahead: Option<ReadCell>,
    has_ended: bool,
}

struct ReadCell {
    row: u64,
    /// `None` for one that has only a style.
    stored: Option<StoredCell>,
}

impl<R: Read + Seek> StoredRows for SheetRows<'_, R> {
    fn next_row(&mut self) -> Result<Option<StoredRow>, ReadError> {
        if self.ahead.is_none() {
            self.ahead = self.next_cell()?;
        }
        let Some(next) = &self.ahead else { return Ok(None) };

        // A hidden row counts even if it has no cells.
        let hidden = self.survey.hidden_rows.pop_front_if(|hidden| *hidden <= next.row);
        let mut row = StoredRow { is_hidden: hidden.is_some(), ..StoredRow::new(hidden.unwrap_or(next.row)) };
        while let Some(cell) = self.ahead.take_if(|cell| cell.row == row.number) {
            row.cells.extend(cell.stored);
            self.ahead = self.next_cell()?;
        }
        Ok(Some(row))
    }
}

impl<R: Read + Seek> SheetRows<'_, R> {
    fn next_cell(&mut self) -> Result<Option<ReadCell>, ReadError> {
        let next = if self.has_ended { None } else { self.cells.next_cell_with_style_id().map_err(damaged)? };
        let Some((cell, style)) = next else {
            self.has_ended = true;
            return Ok(None);
        };
        let (row, column) = cell.get_position();
        let address = Address { row: u64::from(row) + 1, column };

        let mut style = self.styles.get(style).cloned().unwrap_or_default();
        if matches!(cell.get_value(), DataRef::DateTimeIso(_)) {
            style = style.at_least("yyyy-mm-dd h:mm:ss");
        }

        let is_formula = self.survey.has_formula_at(address);
        let content = match self.content(cell.get_value(), address) {
            _ if is_formula && self.zeros_are_placeholders => Some(Content::NoResult),
            None if is_formula => Some(Content::NoResult),
            content => content,
        };
        let stored = content.map(|content| StoredCell { column, content, style, is_formula });
        Ok(Some(ReadCell { row: address.row, stored }))
    }

    fn content(&self, value: &DataRef<'_>, address: Address) -> Option<Content> {
        let text = |plain: &str| {
            Content::Text(self.survey.rich_texts.get(&address).cloned().unwrap_or_else(|| RichText::plain(plain)))
        };
        Some(match value {
            DataRef::Empty => return None,
            DataRef::Float(number) => Content::Number(*number),
            DataRef::Int(number) => Content::Number(*number as f64),
            // Whether it is a date is for its format to say: calamine takes `0.0 mg` for one.
            DataRef::DateTime(moment) => Content::Number(moment.as_f64()),
            DataRef::String(plain) | DataRef::DurationIso(plain) => text(plain),
            DataRef::SharedString(plain) => text(plain),
            DataRef::Bool(is_true) => Content::of_truth(*is_true),
            DataRef::Error(error) => Content::Error(error.to_string()),
            DataRef::DateTimeIso(written) => match days_of_iso(written) {
                Some(days) => Content::Number(days - self.epoch.days_since_1900()),
                None => text(written),
            },
        })
    }
}
