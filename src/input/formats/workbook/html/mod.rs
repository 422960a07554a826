//! Reads the tables of an HTML page as one sheet. A header or a paragraph between them is a row of its own.

mod css;

use std::collections::BTreeMap;
use std::rc::Rc;

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use self::css::{Element, Look, OpenElements};
use super::number_format::NumberFormat;
use super::shown;
use super::stored::{Area, Content, HeldRows, HiddenColumns, Layout, MOST_COLUMNS, StoredCell, Style};
use super::text::{Font, RichText, Span};
use crate::input::formats::{Numeral, ReadError, Visitor, clock_seconds};

pub fn read(text: &str, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let css = style_sheets(text);
    let mut elements = OpenElements::new(&css);
    let mut page = Page::default();

    // Within a script, `i<n` opens no tag.
    let mut emitter = DefaultEmitter::default();
    // XHTML may write `<script src="a.js"/>`, which no end tag follows.
    let lower = text.to_ascii_lowercase();
    emitter.naively_switch_states(lower.matches("<script").count() <= lower.matches("</script").count());
    for Ok(token) in Tokenizer::new_with_emitter(text, emitter) {
        match token {
            Token::String(text) => page.add_text(&String::from_utf8_lossy(&text), elements.look()),
            Token::StartTag(tag) => page.open(&tag, &mut elements),
            Token::EndTag(tag) => {
                let name = String::from_utf8_lossy(&tag.name);
                page.close(&name, elements.look());
                elements.close(&[&name]);
            }
            _ => {}
        }
    }
    page.end_text();

    let layout = Layout { name: "Sheet1".to_owned(), hidden_columns: page.hidden_columns(), ..Layout::default() };
    shown::show(layout, &mut page.rows.in_order(), visit)
}

/// The text of all `style` elements. Excel wraps each in a comment.
fn style_sheets(page: &str) -> String {
    let lower = page.to_ascii_lowercase();
    let mut css = String::new();
    let mut from = 0;
    while let Some(start) = lower[from..].find("<style").map(|at| from + at) {
        let Some(length) = lower[start..].find("</style") else { break };
        from = start + length;
        css.push_str(page[start..from].split_once('>').map_or("", |(_, inner)| inner));
    }
    css.replace("<!--", " ").replace("-->", " ")
}

/// The cell whose text is being gathered.
#[derive(Default)]
struct OpenCell {
    column: u32,
    is_hidden: bool,
    /// The number behind the text, where the writer gives it.
    value: Option<f64>,
}

#[derive(Default)]
struct Page {
    rows: HeldRows,
    /// The current row, counted from 1.
    row: u64,
    in_row: bool,
    next_column: u32,
    cell: OpenCell,
    spans: Vec<Span>,
    /// The areas that reach down into the current row.
    hanging: Vec<Area>,
    /// The columns that the current table has declared so far, and which of them it hides.
    declared_columns: u32,
    hidden_in_table: HiddenColumns,
    /// For each column with a cell, whether any of them is visible.
    is_column_visible: BTreeMap<u32, bool>,
}

impl Page {
    fn add_text(&mut self, text: &str, look: Look) {
        // What is hidden within a visible cell is a tooltip or a key for sorting.
        let is_hidden_part = look.is_hidden && !(self.in_row && self.cell.is_hidden);
        if !look.is_aside && !is_hidden_part {
            self.spans.push(Span { text: text.to_owned(), font: Some(look.font) });
        }
    }

    fn open(&mut self, tag: &StartTag<()>, elements: &mut OpenElements<'_>) {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let attributes = tag.attributes.iter().map(|(name, value)| (text(name), text(value))).collect();
        let element = Element { name: text(&tag.name), attributes };
        let name = element.name.clone();

        let further = |name: &str| {
            let count = element.attribute(name).and_then(|count| count.parse::<u32>().ok());
            count.unwrap_or(1).clamp(1, MOST_COLUMNS) - 1
        };
        let down = further("rowspan");
        let across = further("colspan");
        let further_columns = further("span");
        // Excel, LibreOffice and SheetJS each have an attribute for a cell's unrounded value.
        let value = ["x:num", "sdval", "data-v"].iter().find_map(|name| element.attribute(name)?.parse().ok());

        // The end tags of rows and cells may be left out.
        match name.as_str() {
            "tr" => elements.close(&["tr"]),
            "td" | "th" => elements.close(&["td", "th"]),
            _ => {}
        }
        let look = elements.open(element);
        if tag.self_closing {
            elements.close(&[&name]);
        }

        match name.as_str() {
            _ if look.is_aside => {}
            "table" => (self.declared_columns, self.hidden_in_table) = (0, HiddenColumns::default()),
            "col" => self.declare_columns(further_columns, look),
            "tr" => self.start_row(look),
            "td" | "th" if self.next_column < MOST_COLUMNS => self.start_cell(down, across, value, look),
            "br" | "p" | "div" => self.add_text(" ", look),
            _ => {}
        }
    }

    fn close(&mut self, name: &str, look: Look) {
        match name {
            _ if look.is_aside => {}
            "tr" | "table" => {
                self.end_text();
                self.in_row = false;
            }
            "p" | "div" | "caption" | "h1" | "h2" | "h3" if !self.in_row => self.end_text(),
            _ => {}
        }
    }

    fn declare_columns(&mut self, further: u32, look: Look) {
        let last = self.declared_columns.saturating_add(further);
        if look.is_hidden {
            self.hidden_in_table.add(self.declared_columns..=last);
        }
        self.declared_columns = last.saturating_add(1);
    }

    fn start_row(&mut self, look: Look) {
        self.end_text();
        self.row += 1;
        self.in_row = true;
        self.next_column = 0;
        self.rows.row(self.row).is_hidden = look.is_hidden;
        let row = self.row;
        self.hanging.retain(|area| area.rows.contains(&row));
    }

    fn start_cell(&mut self, down: u32, across: u32, value: Option<f64>, look: Look) {
        self.end_text();
        if !self.in_row {
            self.start_row(Look::default());
        }
        let mut column = self.next_column;
        while let Some(area) = self.hanging.iter().find(|area| area.columns.contains(&column)) {
            column = area.columns.end() + 1;
        }
        self.next_column = column + across + 1;

        if down > 0 || across > 0 {
            let area = Area::spanned(self.row, column, down, across);
            self.hanging.push(area.clone());
            self.rows.row(self.row).merges.push(area);
        }
        let is_in_hidden_columns = (column..self.next_column).all(|column| self.hidden_in_table.contains(column));
        self.cell = OpenCell { column, is_hidden: look.is_hidden || is_in_hidden_columns, value };
    }

    /// Ends the text gathered so far: a cell, or a header or paragraph.
    fn end_text(&mut self) {
        let OpenCell { column, is_hidden, value } = std::mem::take(&mut self.cell);
        let text = collapsed(std::mem::take(&mut self.spans));
        if text.is_blank() {
            return;
        }
        if !self.in_row {
            self.row += 1;
        }

        let row = self.rows.row(self.row);
        let mut cell = cell_of(text, value, column);
        if !row.is_hidden {
            *self.is_column_visible.entry(column).or_default() |= !is_hidden;
            if is_hidden {
                cell.style.format = Rc::new(NumberFormat::invisible());
            }
        }
        row.cells.push(cell);
    }

    /// The columns in which every cell is hidden.
    fn hidden_columns(&self) -> HiddenColumns {
        let mut hidden = HiddenColumns::default();
        for (&column, &is_visible) in &self.is_column_visible {
            if !is_visible {
                hidden.add(column..=column);
            }
        }
        hidden
    }
}

/// A text with each run of white space as one space.
fn collapsed(mut spans: Vec<Span>) -> RichText {
    let mut follows_space = true;
    for span in &mut spans {
        let mut text = String::new();
        for character in span.text.chars() {
            if !character.is_whitespace() {
                text.push(character);
            } else if !follows_space {
                text.push(' ');
            }
            follows_space = character.is_whitespace();
        }
        span.text = text;
    }
    spans.into()
}

/// A cell is its text, unless the number behind that tells more: further digits, or what the parts of a time are.
fn cell_of(text: RichText, value: Option<f64>, column: u32) -> StoredCell {
    let legible = text.legible(Font::default());
    let written = legible.text.trim();
    let code = match value {
        Some(value) if !legible.has_struck_part => format_behind(written, value),
        _ => None,
    };

    let (content, style) = match value.zip(code) {
        Some((value, code)) => (Content::Number(value), Style::default().at_least(&code)),
        None => (Content::Text(text), Style::default()),
    };
    StoredCell { column, content, style, is_formula: false }
}

/// The code of a format that shows a number as this text, if one can be told.
fn format_behind(text: &str, value: f64) -> Option<String> {
    if clock_seconds(text).is_some() {
        // Of two parts, only the number tells whether they are hours and minutes.
        let minute = format!(":{:02}", (value * 1440.0).round() % 60.0);
        let ends_in_minutes = text.matches(':').count() == 1 && text.ends_with(&minute);
        return Some(if ends_in_minutes { "h:mm" } else { "h:mm:ss" }.to_owned());
    }

    let numeral = Numeral::parse(text)?;
    let unit = numeral.any()?.rest;
    if unit == "%" && numeral.rounds(value * 100.0) {
        Some("0%".to_owned())
    } else if numeral.rounds(value) && Numeral::is_quantity(text) && !unit.contains('"') {
        Some(format!("0.0\"{unit}\""))
    } else {
        None
    }
}
