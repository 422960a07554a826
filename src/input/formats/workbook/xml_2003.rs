//! Reads the XML spreadsheets of Excel 2002 and 2003.

use std::collections::HashMap;
use std::rc::Rc;

use super::number_format::NumberFormat;
use super::shown;
use super::stored::{Area, Content, HeldRows, Layout, MOST_COLUMNS, StoredCell, StoredRow, Style, is_flat};
use super::text::{Font, RichText, Span, is_symbol_font};
use super::xml::{Mark, Node, Xml, days_of_iso};
use crate::input::formats::{ReadError, Visitor, clock_seconds};

type Document<'a> = Xml<&'a [u8]>;

/// The styles by their ids.
type Styles = HashMap<String, Style>;

pub fn read(text: &str, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let mut xml = Xml::new(text.as_bytes());
    let mut styles = Styles::new();
    let mut is_calculated_by_hand = false;
    while let Some(node) = xml.next()? {
        match node.mark() {
            Mark::Open("Calculation") => is_calculated_by_hand = xml.text()?.trim() == "ManualCalculation",
            Mark::Open("Style") => {
                let id = node.string("ID").unwrap_or_default();
                let parent = node.attribute("Parent").and_then(|id| styles.get(id.as_ref()).cloned());
                styles.insert(id, read_style(&mut xml, parent.unwrap_or_default())?);
            }
            Mark::Open("Worksheet") => {
                let name = node.string("Name").unwrap_or_else(|| "Sheet1".to_owned());
                let layout = Layout { name, is_calculated_by_hand, ..Layout::default() };
                let mut sheet = Sheet { styles: &styles, layout, rows: HeldRows::default(), column_styles: Vec::new() };
                sheet.read(&mut xml)?;
                shown::show(sheet.layout, &mut sheet.rows.in_order(), visit)?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn read_style(xml: &mut Document<'_>, mut style: Style) -> Result<Style, ReadError> {
    let depth = xml.depth();
    while let Some(node) = xml.next_within(depth)? {
        match node.mark() {
            Mark::Open("Font") => {
                style.font.is_struck = node.is_set("StrikeThrough");
                style.font.is_symbol = node.attribute("FontName").is_some_and(|name| is_symbol_font(&name));
            }
            Mark::Open("NumberFormat") => {
                style.format = Rc::new(NumberFormat::parse(code_of(&node.attribute("Format").unwrap_or_default())));
            }
            _ => {}
        }
    }
    Ok(style)
}

/// A format is given by its code, or by one of a few names.
fn code_of(format: &str) -> &str {
    match format {
        "Percent" => "0%",
        "Short Time" | "Medium Time" => "h:mm",
        "Long Time" => "h:mm:ss",
        "General Date" | "Short Date" | "Medium Date" | "Long Date" => "yyyy-mm-dd h:mm:ss",
        "General Number" | "Fixed" | "Standard" | "Scientific" | "Currency" | "Euro Currency" => "General",
        "Yes/No" | "True/False" | "On/Off" => "General",
        code => code,
    }
}

struct Sheet<'a> {
    styles: &'a Styles,
    layout: Layout,
    rows: HeldRows,
    /// The style of the cells of each column that name none.
    column_styles: Vec<Option<Style>>,
}

/// Where a row, a column or a cell stands, counted from 1. Without an index it follows the one before it.
fn index(node: &Node<'_>, next: u32) -> u32 {
    node.number("Index").unwrap_or(next).max(next)
}

impl Sheet<'_> {
    fn style_of(&self, node: &Node<'_>) -> Option<Style> {
        self.styles.get(node.attribute("StyleID")?.as_ref()).cloned()
    }

    fn read(&mut self, xml: &mut Document<'_>) -> Result<(), ReadError> {
        let depth = xml.depth();
        let mut next_row = 1;
        while let Some(node) = xml.next_within(depth)? {
            match node.mark() {
                Mark::Open("Column") => self.add_columns(&node),
                Mark::Open("Row") => {
                    let number = index(&node, next_row);
                    let further = node.number("Span").unwrap_or(0_u32);
                    next_row = number.saturating_add(further).saturating_add(1);
                    let is_hidden = node.is_set("Hidden") || node.number("Height").is_some_and(is_flat);
                    let mut row = StoredRow { is_hidden, ..StoredRow::new(number.into()) };
                    row.count += u64::from(further);
                    let style = self.style_of(&node);
                    self.read_cells(xml, &mut row, style)?;
                    *self.rows.row(number.into()) = row;
                }
                Mark::Open("Visible") => self.layout.is_hidden = xml.text()?.contains("Hidden"),
                Mark::Open("Format") => {
                    self.layout.strikes_by_rule |= node.attribute("Style").is_some_and(|css| strikes(&css));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn add_columns(&mut self, node: &Node<'_>) {
        let first = (index(node, self.column_styles.len() as u32 + 1) - 1).min(MOST_COLUMNS);
        let last = first.saturating_add(node.number("Span").unwrap_or(0)).min(MOST_COLUMNS);
        self.column_styles.resize(first as usize, None);
        self.column_styles.resize(last as usize + 1, self.style_of(node));
        if node.is_set("Hidden") {
            self.layout.hidden_columns.add(first..=last);
        }
    }

    fn read_cells(
        &self,
        xml: &mut Document<'_>,
        row: &mut StoredRow,
        row_style: Option<Style>,
    ) -> Result<(), ReadError> {
        let depth = xml.depth();
        let mut next = 1;
        while let Some(node) = xml.next_within(depth)? {
            if node.mark() != Mark::Open("Cell") {
                continue;
            }
            let column = index(&node, next).min(MOST_COLUMNS) - 1;
            let [down, across] = ["MergeDown", "MergeAcross"].map(|name| node.number(name).unwrap_or(0_u32));
            next = (column + 2).saturating_add(across);
            if down > 0 || across > 0 {
                row.merges.push(Area::spanned(row.number, column, down, across));
            }

            let of_column = self.column_styles.get(column as usize).cloned().flatten();
            let style = self.style_of(&node).or(row_style.clone()).or(of_column).unwrap_or_default();
            let is_formula = node.attribute("Formula").is_some();
            let mut cell = StoredCell { column, content: Content::NoResult, style, is_formula };
            read_data(xml, &mut cell)?;
            if is_formula || cell.content != Content::NoResult {
                row.cells.push(cell);
            }
        }
        Ok(())
    }
}

/// Whether the style of a conditional format strikes cells out.
fn strikes(css: &str) -> bool {
    css.contains("text-line-through") && !css.contains("text-line-through:none")
}

/// Gives the cell that has just opened its content, if it has any.
fn read_data(xml: &mut Document<'_>, cell: &mut StoredCell) -> Result<(), ReadError> {
    let depth = xml.depth();
    while let Some(node) = xml.next_within(depth)? {
        match node.mark() {
            Mark::Open("Comment" | "PhoneticText") => xml.skip()?,
            Mark::Open("Data") => {
                let value_type = node.string("Type").unwrap_or_default();
                let text = read_text(xml, cell.style.font)?;
                let written = text.unstyled();
                cell.content = match (value_type.as_str(), days_of(&written)) {
                    ("Number", _) if written.trim().is_empty() => Content::NoResult,
                    ("Number", _) => Content::of_written_number(&written),
                    ("Boolean", _) => Content::of_truth(written.trim() != "0"),
                    ("Error", _) => Content::Error(written),
                    ("DateTime", Some(days)) => {
                        cell.style = cell.style.clone().at_least("yyyy-mm-dd h:mm:ss");
                        Content::Number(days)
                    }
                    _ => Content::Text(text),
                };
            }
            _ => {}
        }
    }
    Ok(())
}

/// The days that a date and time stand for. A length of time is written as a moment after the start of 31 December
/// 1899, and may have more than 24 hours.
fn days_of(written: &str) -> Option<f64> {
    /// Excel counts a 29 February in 1900, so its days before that are one off.
    const MARCH_1900: f64 = 61.0;
    let (date, clock) = written.trim().split_once('T').unwrap_or((written, "0:00:00"));
    let days = days_of_iso(date)?;
    let days = if (1.0..MARCH_1900).contains(&days) { days - 1.0 } else { days };
    Some(days + clock_seconds(clock)? / 86_400.0)
}

/// The text in the element that has just opened. Its fonts are given in the tags of HTML.
fn read_text(xml: &mut Document<'_>, cell_font: Font) -> Result<RichText, ReadError> {
    let depth = xml.depth();
    let mut spans = Vec::new();
    // The font within each tag that is open. A text with any tags spells out all its fonts, whatever its cell's is.
    let mut fonts: Vec<Font> = Vec::new();
    while let Some(node) = xml.next_within(depth)? {
        match node.mark() {
            Mark::Open(tag) => {
                let around = fonts.last().copied().unwrap_or_default();
                fonts.push(Font {
                    is_struck: around.is_struck || tag == "S",
                    is_raised: around.is_raised || tag == "Sup",
                    is_symbol: node.attribute("Face").map_or(around.is_symbol, |name| is_symbol_font(&name)),
                });
            }
            Mark::Close(_) => drop(fonts.pop()),
            Mark::Other => {
                spans.push(Span {
                    text: node.text().into_owned(),
                    font: Some(fonts.last().copied().unwrap_or(cell_font)),
                });
            }
        }
    }
    Ok(spans.into())
}
