//! The texts of an xlsx workbook whose parts have fonts of their own. calamine joins those, so that 10⁴ reads as 104.

use std::io::BufRead;

use crate::input::formats::ReadError;
use crate::input::formats::workbook::text::{Font, RichText, Span, is_symbol_font};
use crate::input::formats::workbook::xml::{Mark, Xml};

/// The font in the element that has just opened.
pub fn read_font(xml: &mut Xml<impl BufRead>) -> Result<Font, ReadError> {
    let depth = xml.depth();
    let mut font = Font::default();
    while let Some(node) = xml.next_within(depth)? {
        match node.mark() {
            Mark::Open("strike") => font.is_struck = node.flag("val").unwrap_or(true),
            Mark::Open("vertAlign") => font.is_raised = node.is("val", "superscript"),
            Mark::Open("rFont") => font.is_symbol = node.attribute("val").is_some_and(|name| is_symbol_font(&name)),
            _ => {}
        }
    }
    Ok(font)
}

/// The text in the element that has just opened, unless all of it has the font of its cell.
pub fn read_rich_text(xml: &mut Xml<impl BufRead>) -> Result<Option<RichText>, ReadError> {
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
    Ok(if spans.iter().any(|span| span.font.is_some()) { Some(spans.into()) } else { None })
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
