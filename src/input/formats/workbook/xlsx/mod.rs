//! Reads xlsx and xlsm (ECMA-376). The rows are streamed, so a pasted log or a stray far cell costs no memory.

mod styles;

use std::io::BufRead;

use self::styles::Styles;
use super::number_format::Epoch;
use super::package::{Book, ListedSheet, Package, part_of_kind};
use super::stored::{Area, Content, Layout, StoredCell, StoredRow, StoredRows, is_flat};
use super::text::RichText;
use super::xml::{Mark, Xml, days_of_iso};
use super::{damaged, shown};
use crate::input::formats::{ReadError, Visitor};

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Shared {
    styles: Styles,
    texts: Vec<RichText>,
    /// The zeros that its formulas give were never worked out.
    zeros_are_placeholders: bool,
}

pub fn read(package: &mut Package, main: &str, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let book = read_book(&mut package.xml(main)?)?;
    let relations = package.relations(main)?;
    let mut shared = Shared::default();
    if let Some(part) = part_of_kind(&relations, "styles").filter(|part| package.has(part)) {
        shared.styles = styles::read_styles(&mut package.xml(part)?)?;
    }
    if let Some(part) = part_of_kind(&relations, "sharedStrings").filter(|part| package.has(part)) {
        shared.texts = styles::read_shared_texts(&mut package.xml(part)?)?;
    }

    // A sheet lists its merges behind its rows, so it takes a pass of its own to learn its layout.
    let mut sheets = book.worksheets(&relations);
    let mut has_results = false;
    for (part, layout) in sheets.iter_mut().filter(|(_, layout)| !layout.is_hidden) {
        has_results |= survey(&mut package.xml(part)?, &shared.styles, layout)?;
    }

    // Libraries that cannot calculate store 0 for every formula, and leave the work to Excel.
    shared.zeros_are_placeholders = book.awaits_calculation && !has_results;
    for (part, layout) in sheets {
        shown::show(layout, &mut SheetRows { xml: package.xml(part)?, shared: &shared, last_row: 0 }, visit)?;
    }
    Ok(())
}

fn read_book(xml: &mut Xml<impl BufRead>) -> Result<Book, ReadError> {
    let mut book = Book::default();
    while let Some(node) = xml.next()? {
        match node.mark() {
            Mark::Open("workbookPr") if node.is_set("date1904") => book.epoch = Epoch::Of1904,
            Mark::Open("sheet") => book.sheets.push(ListedSheet {
                name: styles::unescaped(&node.string("name").unwrap_or_default()),
                is_hidden: node.is("state", "hidden") || node.is("state", "veryHidden"),
                relation: node.string("id").unwrap_or_default(),
            }),
            Mark::Open("calcPr") => {
                book.is_calculated_by_hand = node.is("calcMode", "manual");
                book.awaits_calculation = node.is_set("fullCalcOnLoad");
            }
            _ => {}
        }
    }
    Ok(book)
}

/// Completes a sheet's layout, and tells whether any of its formulas has a result other than 0.
fn survey(xml: &mut Xml<impl BufRead>, styles: &Styles, layout: &mut Layout) -> Result<bool, ReadError> {
    let mut in_formula_cell = false;
    let mut has_results = false;
    while let Some(node) = xml.next()? {
        match node.mark() {
            Mark::Open("c") => in_formula_cell = false,
            Mark::Open("f") => in_formula_cell = true,
            Mark::Open("v") if in_formula_cell && !has_results => has_results = !matches!(xml.text()?.trim(), "" | "0"),
            Mark::Open("col") if node.is_set("hidden") || node.number("width") == Some(0.0) => {
                if let (Some(first @ 1..), Some(last @ 1..)) = (node.number::<u32>("min"), node.number::<u32>("max")) {
                    layout.hidden_columns.add(first - 1..=last - 1);
                }
            }
            Mark::Open("mergeCell") => layout.merges.extend(node.attribute("ref").and_then(|text| area(&text))),
            Mark::Open("cfRule") => {
                let font = node.number("dxfId").and_then(|index: usize| styles.of_rules.get(index));
                layout.strikes_by_rule |= font.is_some_and(|font| font.is_struck);
            }
            _ => {}
        }
    }
    Ok(has_results)
}

/// A cell's address, such as `D22`.
struct Address {
    row: u64,
    column: u32,
}

fn address(text: &str) -> Option<Address> {
    let (letters, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let mut column: u32 = 0;
    for letter in letters.bytes().filter(u8::is_ascii_alphabetic) {
        column = column.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)?;
    }
    Some(Address { row: digits.parse::<u32>().ok()?.into(), column: column.checked_sub(1)? })
}

fn area(text: &str) -> Option<Area> {
    let (first, last) = text.split_once(':')?;
    let first = address(first)?;
    let last = address(last)?;
    Some(Area { rows: first.row..=last.row, columns: first.column..=last.column })
}

struct SheetRows<'a, R> {
    xml: Xml<R>,
    shared: &'a Shared,
    last_row: u64,
}

/// What a cell says that its value is.
#[derive(Clone, Copy, PartialEq)]
enum ValueType {
    Number,
    SharedText,
    Text,
    Truth,
    Error,
    Date,
}

impl<R: BufRead> StoredRows for SheetRows<'_, R> {
    fn next_row(&mut self) -> Result<Option<StoredRow>, ReadError> {
        while let Some(node) = self.xml.next()? {
            match node.mark() {
                Mark::Open("row") => {
                    // A row or a cell without an address follows the one before it.
                    let mut row = StoredRow::new(node.number::<u32>("r").map_or(self.last_row + 1, u64::from));
                    row.is_hidden =
                        node.is_set("hidden") || node.number("ht").is_some_and(is_flat) && node.is_set("customHeight");
                    self.read_cells(&mut row)?;
                    self.last_row = row.number;
                    return Ok(Some(row));
                }
                // The anchors of controls have elements named "row" too.
                Mark::Close("sheetData") => while self.xml.next()?.is_some() {},
                _ => {}
            }
        }
        Ok(None)
    }
}

impl<R: BufRead> SheetRows<'_, R> {
    fn read_cells(&mut self, row: &mut StoredRow) -> Result<(), ReadError> {
        let depth = self.xml.depth();
        let mut column = 0;
        while let Some(node) = self.xml.next_within(depth)? {
            if node.mark() != Mark::Open("c") {
                continue;
            }
            if let Some(address) = node.attribute("r").and_then(|text| address(&text)) {
                row.number = address.row;
                column = address.column;
            }
            let style = self.shared.styles.of_cells.get(node.number("s").unwrap_or(0));
            let mut style = style.cloned().unwrap_or_default();
            let value_type = match node.attribute("t").as_deref() {
                Some("s") => ValueType::SharedText,
                Some("str" | "inlineStr") => ValueType::Text,
                Some("b") => ValueType::Truth,
                Some("e") => ValueType::Error,
                Some("d") => ValueType::Date,
                _ => ValueType::Number,
            };
            if value_type == ValueType::Date {
                style = style.at_least("yyyy-mm-dd h:mm:ss");
            }

            let mut is_formula = false;
            if let Some(content) = self.read_content(value_type, &mut is_formula)? {
                row.cells.push(StoredCell { column, content, style, is_formula });
            }
            column = column.saturating_add(1);
        }
        Ok(())
    }

    /// The content of the cell that has just opened, unless it is empty.
    fn read_content(&mut self, value_type: ValueType, is_formula: &mut bool) -> Result<Option<Content>, ReadError> {
        let depth = self.xml.depth();
        let mut value = None;
        let mut inline = None;
        while let Some(node) = self.xml.next_within(depth)? {
            match node.mark() {
                Mark::Open("f") => *is_formula = true,
                Mark::Open("v") => value = Some(self.xml.text()?),
                Mark::Open("is") => inline = Some(styles::read_text(&mut self.xml)?),
                _ => {}
            }
        }
        if let Some(text) = inline {
            return Ok(Some(Content::Text(text)));
        }

        // A formula may well give an empty text, but no empty number.
        let Some(value) = value.filter(|value| value_type == ValueType::Text || !value.trim().is_empty()) else {
            return Ok(if *is_formula { Some(Content::NoResult) } else { None });
        };
        Ok(Some(match value_type {
            _ if *is_formula && self.shared.zeros_are_placeholders => Content::NoResult,
            ValueType::Number => Content::of_written_number(&value),
            ValueType::SharedText => {
                let text = value.trim().parse().ok().and_then(|index: usize| self.shared.texts.get(index));
                Content::Text(text.ok_or_else(|| damaged("a cell refers to a text that is missing"))?.clone())
            }
            ValueType::Text => Content::Text(RichText::plain(&styles::unescaped(&value))),
            ValueType::Truth => Content::of_truth(!matches!(value.trim(), "0" | "false")),
            ValueType::Error => Content::Error(value),
            ValueType::Date => {
                days_of_iso(&value).map_or_else(|| Content::Text(RichText::plain(&value)), Content::Number)
            }
        }))
    }
}
