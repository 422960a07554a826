//! Reads OpenDocument spreadsheets, zipped or flat. The rows are streamed.

mod styles;

use std::io::BufRead;

use self::styles::Styles;
use super::package::Package;
use super::shown;
use super::stored::{Area, Content, Layout, MOST_COLUMNS, StoredCell, StoredRow, StoredRows, Style};
use super::text::{Font, RichText, Span};
use super::xml::{Mark, Node, Xml, days_of_iso};
use crate::input::formats::{ReadError, Visitor};

/// LibreOffice's longest sheet. A row that is repeated past it is cut off there.
const MOST_ROWS: u64 = 1 << 24;

pub fn read(package: &mut Package, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    const MANIFEST: &str = "META-INF/manifest.xml";
    if package.has(MANIFEST) && is_encrypted(&mut package.xml(MANIFEST)?)? {
        return Err(ReadError::Password);
    }
    let is_by_hand = package.has("settings.xml") && is_calculated_by_hand(&mut package.xml("settings.xml")?)?;

    let mut styles = Styles::default();
    if package.has("styles.xml") {
        styles.read(&mut package.xml("styles.xml")?)?;
    }
    read_content(&mut package.xml("content.xml")?, styles, is_by_hand, visit)
}

/// A document that has all the parts in one file.
pub fn read_flat(text: &str, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let is_by_hand = is_calculated_by_hand(&mut Xml::new(text.as_bytes()))?;
    read_content(&mut Xml::new(text.as_bytes()), Styles::default(), is_by_hand, visit)
}

fn is_encrypted(manifest: &mut Xml<impl BufRead>) -> Result<bool, ReadError> {
    while let Some(node) = manifest.next()? {
        if node.mark() == Mark::Open("encryption-data") {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_calculated_by_hand(settings: &mut Xml<impl BufRead>) -> Result<bool, ReadError> {
    while let Some(node) = settings.next()? {
        match node.mark() {
            Mark::Open("config-item") if node.is("name", "AutoCalculate") => return Ok(settings.text()? == "false"),
            Mark::Open("body") => break,
            _ => {}
        }
    }
    Ok(false)
}

fn read_content(
    xml: &mut Xml<impl BufRead>,
    mut styles: Styles,
    is_calculated_by_hand: bool,
    visit: &mut Visitor<'_>,
) -> Result<(), ReadError> {
    styles.read(xml)?;
    while let Some(node) = xml.next()? {
        if node.mark() != Mark::Open("table") {
            continue;
        }
        let layout = Layout {
            name: node.string("name").unwrap_or_default(),
            is_hidden: node.attribute("style-name").is_some_and(|name| styles.hides_sheet(&name)),
            strikes_by_rule: styles.strike_by_rule(),
            is_calculated_by_hand,
            ..Layout::default()
        };
        let depth = xml.depth();
        let mut rows = SheetRows { xml, styles: &mut styles, depth, layout, column_styles: Vec::new(), held: None };

        // The columns stand before the first row, so the layout is whole once that has been read.
        rows.held = rows.read_row(1)?;
        shown::show(std::mem::take(&mut rows.layout), &mut rows, visit)?;
        while xml.depth() >= depth && xml.next()?.is_some() {}
    }
    Ok(())
}

struct SheetRows<'a, R> {
    xml: &'a mut Xml<R>,
    styles: &'a mut Styles,
    /// That of the sheet's own element.
    depth: usize,
    layout: Layout,
    /// The style of the cells of each column that name none.
    column_styles: Vec<Style>,
    /// The next row, with the number of times that it is still to come.
    held: Option<StoredRow>,
}

impl<R: BufRead> StoredRows for SheetRows<'_, R> {
    fn next_row(&mut self) -> Result<Option<StoredRow>, ReadError> {
        let Some(mut row) = self.held.take() else { return Ok(None) };
        if row.count > 1 && !row.cells.is_empty() {
            self.held =
                Some(StoredRow { number: row.number + 1, count: row.count - 1, merges: Vec::new(), ..row.clone() });
            row.count = 1;
        } else {
            self.held = self.read_row(row.number + row.count)?;
        }
        Ok(Some(row))
    }
}

fn is_hidden(node: &Node<'_>) -> bool {
    node.is("visibility", "collapse") || node.is("visibility", "filter")
}

/// How many rows or columns an attribute counts.
fn count(node: &Node<'_>, name: &str) -> u32 {
    node.number(name).unwrap_or(1).max(1)
}

impl<R: BufRead> SheetRows<'_, R> {
    /// The next row of the sheet, and on the way to it any columns.
    fn read_row(&mut self, number: u64) -> Result<Option<StoredRow>, ReadError> {
        while let Some(node) = self.xml.next_within(self.depth)? {
            let style = node.attribute("default-cell-style-name").map(|name| self.styles.of_cell(&name));
            match node.mark() {
                Mark::Open("table-column") => {
                    let first = self.column_styles.len() as u32;
                    let end = first.saturating_add(count(&node, "number-columns-repeated")).min(MOST_COLUMNS);
                    self.column_styles.resize(end as usize, style.unwrap_or_default());
                    if is_hidden(&node) {
                        self.layout.hidden_columns.add(first..=end - 1);
                    }
                }
                Mark::Open("table-row") => {
                    let mut row = StoredRow { is_hidden: is_hidden(&node), ..StoredRow::new(number) };
                    row.count =
                        u64::from(count(&node, "number-rows-repeated")).min(MOST_ROWS.saturating_sub(number) + 1);
                    self.read_cells(&mut row, style)?;
                    return Ok(Some(row));
                }
                Mark::Open("shapes") => self.xml.skip()?,
                _ => {}
            }
        }
        Ok(None)
    }

    fn read_cells(&mut self, row: &mut StoredRow, row_style: Option<Style>) -> Result<(), ReadError> {
        let depth = self.xml.depth();
        let mut first = 0_u32;
        while let Some(node) = self.xml.next_within(depth)? {
            if !matches!(node.mark(), Mark::Open("table-cell" | "covered-table-cell")) {
                continue;
            }
            let end = first.saturating_add(count(&node, "number-columns-repeated")).min(MOST_COLUMNS);
            let down = count(&node, "number-rows-spanned") - 1;
            let across = count(&node, "number-columns-spanned") - 1;
            if down > 0 || across > 0 {
                row.merges.push(Area::spanned(row.number, first, down, across));
            }

            let own_style = node.attribute("style-name").map(|name| self.styles.of_cell(&name)).or(row_style.clone());
            let style_at = |column: u32| own_style.as_ref().or(self.column_styles.get(column as usize)).cloned();
            let value = Value::of(&node);
            let text = read_text(self.xml, self.styles, style_at(first).unwrap_or_default().font)?;

            if let Some(content) = value.content(text) {
                for column in first..end {
                    let style = style_at(column).unwrap_or_default().at_least(value.implied_format);
                    row.cells.push(StoredCell {
                        column,
                        content: content.clone(),
                        style,
                        is_formula: value.is_formula,
                    });
                }
            }
            first = end;
        }
        Ok(())
    }
}

/// What the attributes of a cell say of its value.
struct Value {
    /// `None` for a text, which stands in the cell's paragraphs.
    content: Option<Content>,
    /// The format that goes with its type.
    implied_format: &'static str,
    is_typed: bool,
    is_formula: bool,
}

impl Value {
    fn of(node: &Node<'_>) -> Value {
        let value_type = node.attribute("value-type");
        let number = || node.attribute("value").map(|text| Content::of_written_number(&text));
        let (content, implied_format) = match value_type.as_deref() {
            Some("float" | "currency") => (number(), "General"),
            Some("percentage") => (number(), "0%"),
            Some("boolean") => (node.flag("boolean-value").map(Content::of_truth), "General"),
            Some("date") => {
                let days = node.attribute("date-value").and_then(|text| days_of_iso(&text));
                (days.map(Content::Number), "yyyy-mm-dd h:mm:ss")
            }
            Some("time") => {
                let length: Option<jiff::SignedDuration> = node.number("time-value");
                (length.map(|length| Content::Number(length.as_secs_f64() / 86_400.0)), "[h]:mm:ss")
            }
            _ => {
                let text = node.attribute("string-value").filter(|text| !text.is_empty());
                (text.map(|text| Content::Text(RichText::plain(&text))), "General")
            }
        };
        let is_formula = node.attribute("formula").is_some();
        Value { content, implied_format, is_typed: value_type.is_some(), is_formula }
    }

    /// The cell's content, given the text in its paragraphs if it has any.
    fn content(&self, text: Option<RichText>) -> Option<Content> {
        if self.is_formula {
            // A formula that fails may have the value 0 beside its message. Hashes alone mean a narrow column.
            let written = text.as_ref().map(RichText::unstyled).unwrap_or_default();
            if written.starts_with("Err:") || written.starts_with('#') && written.contains(char::is_alphabetic) {
                return Some(Content::Error(written));
            }
            if !self.is_typed && text.is_none() {
                return Some(Content::NoResult);
            }
        }
        self.content.clone().or(text.map(Content::Text))
    }
}

/// The paragraphs of the cell that has just opened, without its comment or any drawing.
fn read_text(xml: &mut Xml<impl BufRead>, styles: &Styles, cell_font: Font) -> Result<Option<RichText>, ReadError> {
    let depth = xml.depth();
    let mut spans: Vec<Span> = Vec::new();
    // The font of each span that is open.
    let mut fonts: Vec<Font> = Vec::new();
    let mut paragraphs = 0;
    let mut in_paragraph = false;

    while let Some(node) = xml.next_within(depth)? {
        let font = fonts.last().copied();
        match node.mark() {
            Mark::Open("p") => {
                if paragraphs > 0 {
                    spans.push(Span { text: " ".to_owned(), font });
                }
                paragraphs += 1;
                in_paragraph = true;
            }
            Mark::Close("p") => in_paragraph = false,
            Mark::Open("span") => {
                fonts.push(styles.font(&node.attribute("style-name").unwrap_or_default(), font.unwrap_or(cell_font)));
            }
            Mark::Close("span") => drop(fonts.pop()),
            Mark::Open("s" | "tab" | "line-break") => spans.push(Span { text: " ".to_owned(), font }),
            Mark::Open(name) if !in_paragraph || name == "annotation" => xml.skip()?,
            Mark::Other if in_paragraph => spans.push(Span { text: node.text().into_owned(), font }),
            _ => {}
        }
    }
    Ok(if paragraphs > 0 { Some(spans.into()) } else { None })
}
