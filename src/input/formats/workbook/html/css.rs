//! The open elements of an HTML page, and how its style sheets make each of them look.

use std::collections::BTreeMap;

use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, StyleSheet};

use crate::input::formats::workbook::text::{Font, is_symbol_font};

/// A page with more open elements has forgotten to close them. Further ones are passed over.
const DEEPEST: usize = 256;

#[derive(Debug, Clone, Copy, Default)]
pub struct Look {
    pub font: Font,
    pub is_hidden: bool,
    /// It is no part of the page's text: a script, say, or the comment on a cell.
    pub is_aside: bool,
}

#[derive(Debug)]
pub struct Element {
    pub name: String,
    pub attributes: BTreeMap<String, String>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(String::as_str)
    }

    /// Whether it is one of the elements that have no content and no end tag.
    pub fn is_void(&self) -> bool {
        matches!(self.name.as_str(), "br" | "col" | "hr" | "img" | "input" | "link" | "meta" | "wbr" | "area" | "base")
    }

    fn is_aside(&self) -> bool {
        // LibreOffice writes a cell's comment in an element of that name, and Excel in some with these classes.
        matches!(self.name.as_str(), "style" | "script" | "title" | "xml" | "template" | "comment")
            || self.attribute("class").is_some_and(|class| class.starts_with("msocom"))
    }
}

pub struct OpenElements<'a> {
    sheet: StyleSheet<'a>,
    /// From the outermost in.
    elements: Vec<Element>,
    looks: Vec<Look>,
}

impl<'a> OpenElements<'a> {
    pub fn new(css: &'a str) -> OpenElements<'a> {
        let mut sheet = StyleSheet::parse(css);
        // Excel writes a rule for every style of cell, and few of them matter here.
        let has_symbol = css.to_lowercase().contains("symbol");
        let matters = |declaration: &Declaration<'_>| {
            matches!(declaration.name, "display" | "visibility" | "vertical-align")
                && matches!(declaration.value, "none" | "hidden" | "collapse" | "super")
                || declaration.value.contains("line-through")
                || has_symbol && declaration.name == "font-family"
        };
        sheet.rules.retain(|rule| rule.declarations.iter().any(matters));
        OpenElements { sheet, elements: Vec::new(), looks: Vec::new() }
    }

    /// The look of the text at this point.
    pub fn look(&self) -> Look {
        self.looks.last().copied().unwrap_or_default()
    }

    /// Opens an element, and gives its look.
    pub fn open(&mut self, element: Element) -> Look {
        let mut look = self.look();
        look.is_aside |= element.is_aside();
        look.is_hidden |= element.attribute("hidden").is_some();
        look.font.is_struck |= matches!(element.name.as_str(), "s" | "strike" | "del");
        look.font.is_raised |= element.name == "sup";
        look.font.is_symbol = element.attribute("face").map_or(look.font.is_symbol, is_symbol_font);

        let stays_open = !element.is_void() && self.elements.len() < DEEPEST;
        let inline = element.attribute("style").unwrap_or_default().to_lowercase();
        self.elements.push(element);
        let rules = self.sheet.rules.iter().filter(|rule| rule.selector.matches(&Path(&self.elements)));
        let declared = rules.flat_map(|rule| rule.declarations.iter().copied());
        for declaration in declared.chain(DeclarationTokenizer::from(inline.as_str())) {
            apply(&declaration, &mut look);
        }

        if stays_open {
            self.looks.push(look);
        }
        self.elements.truncate(self.looks.len());
        look
    }

    /// Closes the innermost element with one of these names, and all within it. Nothing beyond the table is closed.
    pub fn close(&mut self, names: &[&str]) {
        let is_named = |element: &Element| names.contains(&element.name.as_str());
        let nearest = self.elements.iter().rposition(|element| is_named(element) || element.name == "table");
        if let Some(position) = nearest.filter(|&position| is_named(&self.elements[position])) {
            self.elements.truncate(position);
            self.looks.truncate(position);
        }
    }
}

fn apply(declaration: &Declaration<'_>, look: &mut Look) {
    match (declaration.name, declaration.value) {
        ("display", "none") | ("visibility", "hidden" | "collapse") => look.is_hidden = true,
        ("font-family", names) => look.font.is_symbol = is_symbol_font(names),
        ("vertical-align", "super") => look.font.is_raised = true,
        ("text-decoration" | "text-decoration-line", line) => look.font.is_struck |= line.contains("line-through"),
        _ => {}
    }
}

/// An element with those around it, the outermost first.
struct Path<'a>(&'a [Element]);

impl simplecss::Element for Path<'_> {
    fn parent_element(&self) -> Option<Self> {
        match self.0 {
            [around @ .., _] if !around.is_empty() => Some(Path(around)),
            _ => None,
        }
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        None
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.last().is_some_and(|element| element.name.eq_ignore_ascii_case(name))
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.last().and_then(|element| element.attribute(name)).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, _: PseudoClass<'_>) -> bool {
        false
    }
}
