//! The styles of an OpenDocument spreadsheet.

use std::collections::HashMap;
use std::io::BufRead;
use std::rc::Rc;

use crate::input::formats::ReadError;
use crate::input::formats::workbook::number_format::NumberFormat;
use crate::input::formats::workbook::stored::Style;
use crate::input::formats::workbook::text::{Font, is_symbol_font};
use crate::input::formats::workbook::xml::{Mark, Node, Xml};

/// Styles inherit from one another, and a chain longer than this is a loop.
const LONGEST_CHAIN: usize = 16;

/// A style of a cell, a span of text or a sheet. What it leaves open, its parent says.
#[derive(Debug, Default)]
struct Declared {
    parent: Option<String>,
    number_style: Option<String>,
    is_struck: Option<bool>,
    is_raised: Option<bool>,
    is_symbol: Option<bool>,
    is_hidden: bool,
    /// The styles that it applies under conditions.
    alternatives: Vec<Alternative>,
}

#[derive(Debug)]
struct Alternative {
    /// For a number style, such as `value()>=1000`.
    condition: String,
    style: String,
}

#[derive(Debug, Default)]
struct NumberStyle {
    /// In Excel's notation, so that one parser serves all formats.
    code: String,
    alternatives: Vec<Alternative>,
}

#[derive(Debug, Default)]
pub struct Styles {
    declared: HashMap<String, Declared>,
    numbers: HashMap<String, NumberStyle>,
    /// The styles of cells that have been asked for.
    resolved: HashMap<String, Style>,
}

impl Styles {
    /// Reads the styles in a document, up to its body if it has one.
    pub fn read(&mut self, xml: &mut Xml<impl BufRead>) -> Result<(), ReadError> {
        while let Some(node) = xml.next()? {
            let name = node.string("name").unwrap_or_default();
            match node.mark() {
                Mark::Open("body") => break,
                Mark::Open("style") => {
                    let parent = node.string("parent-style-name");
                    let number_style = node.string("data-style-name");
                    let declared = read_properties(xml, Declared { parent, number_style, ..Declared::default() })?;
                    self.declared.insert(name, declared);
                }
                Mark::Open(kind @ ("number-style" | "percentage-style" | "currency-style" | "text-style"))
                | Mark::Open(kind @ ("date-style" | "time-style")) => {
                    let is_percent = kind == "percentage-style";
                    let is_elapsed = node.flag("truncate-on-overflow") == Some(false);
                    self.numbers.insert(name, read_number_style(xml, is_percent, is_elapsed)?);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A style, its parent, and so on.
    fn chain(&self, name: &str) -> impl Iterator<Item = &Declared> {
        let parent = |style: &&Declared| self.declared.get(style.parent.as_ref()?);
        std::iter::successors(self.declared.get(name), parent).take(LONGEST_CHAIN)
    }

    /// The font that a style makes of the one around it.
    pub fn font(&self, name: &str, around: Font) -> Font {
        Font {
            is_struck: self.chain(name).find_map(|style| style.is_struck).unwrap_or(around.is_struck),
            is_raised: self.chain(name).find_map(|style| style.is_raised).unwrap_or(around.is_raised),
            is_symbol: self.chain(name).find_map(|style| style.is_symbol).unwrap_or(around.is_symbol),
        }
    }

    pub fn hides_sheet(&self, name: &str) -> bool {
        self.chain(name).any(|style| style.is_hidden)
    }

    /// Whether any conditional format strikes cells out.
    pub fn strike_by_rule(&self) -> bool {
        let mut alternatives = self.declared.values().flat_map(|style| &style.alternatives);
        alternatives.any(|alternative| self.font(&alternative.style, Font::default()).is_struck)
    }

    pub fn of_cell(&mut self, name: &str) -> Style {
        if let Some(style) = self.resolved.get(name) {
            return style.clone();
        }
        let number_style = self.chain(name).find_map(|style| self.numbers.get(style.number_style.as_ref()?));
        let format = number_style.map(|style| self.number_format(style)).unwrap_or_default();
        let style = Style { format: Rc::new(format), font: self.font(name, Font::default()) };
        self.resolved.insert(name.to_owned(), style.clone());
        style
    }

    fn number_format(&self, style: &NumberStyle) -> NumberFormat {
        let mut code = String::new();
        for Alternative { condition, style } in &style.alternatives {
            if let Some(other) = self.numbers.get(style) {
                code += &format!("[{}]{};", condition.trim_start_matches("value()").replace("!=", "<>"), other.code);
            }
        }
        code += &style.code;
        if code.is_empty() { NumberFormat::invisible() } else { NumberFormat::parse(&code) }
    }
}

fn alternative(node: &Node<'_>) -> Option<Alternative> {
    Some(Alternative { condition: node.string("condition")?, style: node.string("apply-style-name")? })
}

fn read_properties(xml: &mut Xml<impl BufRead>, mut style: Declared) -> Result<Declared, ReadError> {
    let depth = xml.depth();
    while let Some(node) = xml.next_within(depth)? {
        match node.mark() {
            Mark::Open("text-properties") => {
                // A line is given by its style, its type, or both.
                let line = ["text-line-through-style", "text-line-through-type"].map(|name| node.attribute(name));
                style.is_struck = line.iter().flatten().map(|line| line != "none").reduce(|one, other| one && other);
                style.is_raised = node.attribute("text-position").map(|position| is_raised(&position));
                let font = node.attribute("font-name").or(node.attribute("font-family"));
                style.is_symbol = font.map(|name| is_symbol_font(&name));
            }
            Mark::Open("table-properties") => style.is_hidden = node.flag("display") == Some(false),
            Mark::Open("map") => style.alternatives.extend(alternative(&node)),
            _ => {}
        }
    }
    Ok(style)
}

/// A position is `super`, `sub` or a share of the font's height, and then a size: `33% 58%`.
fn is_raised(position: &str) -> bool {
    let height = position.split('%').next().and_then(|share| share.parse::<f64>().ok());
    position.starts_with("super") || height.is_some_and(|height| height > 0.0)
}

fn read_number_style(
    xml: &mut Xml<impl BufRead>,
    is_percent: bool,
    is_elapsed: bool,
) -> Result<NumberStyle, ReadError> {
    let depth = xml.depth();
    let mut style = NumberStyle::default();
    while let Some(node) = xml.next_within(depth)? {
        let Mark::Open(part) = node.mark() else { continue };
        let code = &mut style.code;
        match part {
            "number" | "scientific-number" | "fraction" => {
                // Without a count of decimals it is the general format.
                code.push_str(if node.number::<u32>("decimal-places").is_some_and(|places| places > 0) {
                    "0.0"
                } else {
                    "0"
                });
                match node.number::<f64>("display-factor") {
                    Some(1e3) => code.push(','),
                    Some(1e6) => code.push_str(",,"),
                    _ => {}
                }
            }
            "text" | "currency-symbol" => {
                for character in xml.text()?.chars() {
                    if !(is_percent && character == '%') {
                        code.push('\\');
                    }
                    code.push(character);
                }
            }
            "text-content" => code.push('@'),
            "year" | "month" | "day" | "day-of-week" => code.push('d'),
            "hours" if is_elapsed => code.push_str("[h]"),
            "hours" => code.push('h'),
            "minutes" if is_elapsed => code.push_str("[m]"),
            "minutes" => code.push('m'),
            "seconds" => code.push('s'),
            "map" => style.alternatives.extend(alternative(&node)),
            _ => {}
        }
    }
    Ok(style)
}
