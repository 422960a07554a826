//! The styles and shared texts of an xlsx workbook.

use std::io::BufRead;

use crate::input::formats::ReadError;
use crate::input::formats::workbook::number_format::NumberFormats;
use crate::input::formats::workbook::stored::Style;
use crate::input::formats::workbook::text::{Font, RichText, Span};
use crate::input::formats::workbook::xml::{Mark, Xml};

#[derive(Debug, Default)]
pub struct Styles {
    /// By the index that a cell gives.
    pub of_cells: Vec<Style>,
    /// The fonts that conditional formats can apply, by the index that a rule gives.
    pub of_rules: Vec<Font>,
}

pub fn read_styles(xml: &mut Xml<impl BufRead>) -> Result<Styles, ReadError> {
    let mut styles = Styles::default();
    let mut formats = NumberFormats::default();
    let mut fonts = Vec::new();
    while let Some(node) = xml.next()? {
        match node.mark() {
            Mark::Open("numFmt") => {
                if let (Some(id), Some(code)) = (node.number("numFmtId"), node.attribute("formatCode")) {
                    formats.define(id, &code);
                }
            }
            Mark::Open("font") => fonts.push(read_font(xml)?),
            Mark::Open("dxf") => styles.of_rules.push(read_font(xml)?),
            Mark::Open("xf") => {
                let font = node.number("fontId").and_then(|index: usize| fonts.get(index).copied());
                let format = formats.get(node.number("numFmtId").unwrap_or(0));
                styles.of_cells.push(Style { format, font: font.unwrap_or_default() });
            }
            // Named styles have a list of their own, and a fallback repeats what stands before it.
            Mark::Open("cellStyleXfs" | "Fallback" | "extLst") => xml.skip()?,
            _ => {}
        }
    }
    Ok(styles)
}

/// The font in the element that has just opened.
fn read_font(xml: &mut Xml<impl BufRead>) -> Result<Font, ReadError> {
    let depth = xml.depth();
    let mut font = Font::default();
    while let Some(node) = xml.next_within(depth)? {
        match node.mark() {
            Mark::Open("strike") => font.is_struck = node.flag("val").unwrap_or(true),
            Mark::Open("vertAlign") => font.is_raised = node.is("val", "superscript"),
            _ => {}
        }
    }
    Ok(font)
}

pub fn read_shared_texts(xml: &mut Xml<impl BufRead>) -> Result<Vec<RichText>, ReadError> {
    let mut texts = Vec::new();
    while let Some(node) = xml.next()? {
        if node.mark() == Mark::Open("si") {
            texts.push(read_text(xml)?);
        }
    }
    Ok(texts)
}

/// The text in the element that has just opened.
pub fn read_text(xml: &mut Xml<impl BufRead>) -> Result<RichText, ReadError> {
    let depth = xml.depth();
    let mut spans = Vec::new();
    let mut font = None;
    while let Some(node) = xml.next_within(depth)? {
        match node.mark() {
            Mark::Open("r") => font = None,
            Mark::Open("rPr") => font = Some(read_font(xml)?),
            Mark::Open("t") => spans.push(Span { text: unescaped(&xml.text()?), font }),
            // How a Japanese text is pronounced.
            Mark::Open("rPh") => xml.skip()?,
            _ => {}
        }
    }
    Ok(spans.into())
}

/// Excel writes a character that XML cannot hold as `_x000D_`.
pub fn unescaped(mut text: &str) -> String {
    const LENGTH: usize = "_x000D_".len();
    let mut plain = String::with_capacity(text.len());
    while let Some(at) = text.find("_x") {
        let digits = text.get(at + 2..at + LENGTH).and_then(|code| code.strip_suffix('_'));
        let character = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        plain.push_str(&text[..at]);
        plain.push(character.unwrap_or('_'));
        text = &text[at + if character.is_some() { LENGTH } else { 1 }..];
    }
    plain + text
}
