//! What calamine does not tell of an xlsx workbook (ECMA-376): what is hidden, which cells are formulas and whether
//! those were worked out, and the fonts within texts.

use std::collections::{HashMap, HashSet, VecDeque};
use std::io::BufRead;

use super::rich_text::{read_font, read_rich_text};
use crate::input::formats::ReadError;
use crate::input::formats::workbook::package::{Package, Relation, part_of_kind};
use crate::input::formats::workbook::stored::{Area, HiddenColumns, is_flat};
use crate::input::formats::workbook::text::{Font, RichText};
use crate::input::formats::workbook::xml::{Mark, Node, Xml};

#[derive(Default)]
pub struct BookSurvey {
    /// The part of each sheet, in the order of their tabs.
    pub parts: Vec<String>,
    pub is_calculated_by_hand: bool,
    /// Its writer asks for every formula to be worked out when the workbook is next opened.
    pub awaits_calculation: bool,
    /// The fonts that conditional formats can apply, by the index that a rule gives.
    fonts_of_rules: Vec<Font>,
    /// The shared texts, where they have fonts of their own.
    rich_texts: Vec<Option<RichText>>,
}

impl BookSurvey {
    pub fn of(package: &mut Package, main: &str, relations: &[Relation]) -> Result<BookSurvey, ReadError> {
        let mut book = BookSurvey::default();
        book.read(&mut package.xml(main)?, relations)?;
        for kind in ["styles", "sharedStrings"] {
            if let Some(part) = part_of_kind(relations, kind).filter(|part| package.has(part)) {
                book.read(&mut package.xml(part)?, relations)?;
            }
        }
        Ok(book)
    }

    fn read(&mut self, xml: &mut Xml<impl BufRead>, relations: &[Relation]) -> Result<(), ReadError> {
        while let Some(node) = xml.next()? {
            match node.mark() {
                Mark::Open("sheet") => {
                    let relation = relations.iter().find(|relation| node.is("id", &relation.id));
                    self.parts.push(relation.map(|relation| relation.part.clone()).unwrap_or_default());
                }
                Mark::Open("calcPr") => {
                    self.is_calculated_by_hand = node.is("calcMode", "manual");
                    self.awaits_calculation = node.is_set("fullCalcOnLoad");
                }
                Mark::Open("dxf") => self.fonts_of_rules.push(read_font(xml)?),
                Mark::Open("si") => self.rich_texts.push(read_rich_text(xml)?),
                // A fallback repeats what stands before it.
                Mark::Open("Fallback" | "extLst") => xml.skip()?,
                _ => {}
            }
        }
        Ok(())
    }
}

/// A cell's address, such as `D22`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Address {
    /// Counted from 1.
    pub row: u64,
    pub column: u32,
}

impl Address {
    fn parse(text: &str) -> Option<Address> {
        let (letters, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let mut column: u32 = 0;
        for letter in letters.bytes().filter(u8::is_ascii_alphabetic) {
            column = column.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)?;
        }
        Some(Address { row: digits.parse::<u32>().ok()?.into(), column: column.checked_sub(1)? })
    }
}

#[derive(Default)]
pub struct SheetSurvey {
    /// From the top down.
    pub hidden_rows: VecDeque<u64>,
    pub hidden_columns: HiddenColumns,
    pub rich_texts: HashMap<Address, RichText>,
    pub strikes_by_rule: bool,
    /// Some formula has a result other than 0.
    pub has_results: bool,
    formulas: HashSet<Address>,
    /// The cells that array formulas fill, as far as those reach the current row. Only the first spells one out.
    arrays: Vec<Area>,
}

impl SheetSurvey {
    pub fn of(xml: &mut Xml<impl BufRead>, book: &BookSurvey) -> Result<SheetSurvey, ReadError> {
        let mut sheet = SheetSurvey::default();
        // A row or a cell without an address follows the one before it.
        let mut next = Address::default();
        while let Some(node) = xml.next()? {
            match node.mark() {
                Mark::Open("col") => sheet.take_columns(&node),
                Mark::Open("row") => {
                    next = Address { row: node.number::<u32>("r").map_or(next.row + 1, u64::from), column: 0 };
                    let is_pressed_flat = node.number("ht").is_some_and(is_flat) && node.is_set("customHeight");
                    if node.is_set("hidden") || is_pressed_flat {
                        sheet.hidden_rows.push_back(next.row);
                    }
                    sheet.arrays.retain(|array| *array.rows.end() >= next.row);
                }
                Mark::Open("c") => {
                    let address = node.attribute("r").and_then(|text| Address::parse(&text)).unwrap_or(next);
                    let is_shared_text = node.is("t", "s");
                    sheet.read_cell(xml, address, is_shared_text, book)?;
                    next.column = address.column.saturating_add(1);
                }
                Mark::Open("cfRule") => {
                    let font = node.number("dxfId").and_then(|index: usize| book.fonts_of_rules.get(index));
                    sheet.strikes_by_rule |= font.is_some_and(|font| font.is_struck);
                }
                _ => {}
            }
        }
        Ok(sheet)
    }

    pub fn has_formula_at(&self, address: Address) -> bool {
        self.formulas.contains(&address)
    }

    fn take_columns(&mut self, node: &Node<'_>) {
        let is_hidden = node.is_set("hidden") || node.number("width") == Some(0.0);
        if is_hidden
            && let (Some(first @ 1..), Some(last @ 1..)) = (node.number::<u32>("min"), node.number::<u32>("max"))
        {
            self.hidden_columns.add(first - 1..=last - 1);
        }
    }

    fn read_cell(
        &mut self,
        xml: &mut Xml<impl BufRead>,
        address: Address,
        is_shared_text: bool,
        book: &BookSurvey,
    ) -> Result<(), ReadError> {
        let covers = |array: &Area| array.rows.contains(&address.row) && array.columns.contains(&address.column);
        let mut is_formula = self.arrays.iter().any(covers);
        let mut rich_text = None;

        let depth = xml.depth();
        while let Some(node) = xml.next_within(depth)? {
            match node.mark() {
                Mark::Open("f") => {
                    is_formula = true;
                    if node.is("t", "array") {
                        self.arrays.extend(node.attribute("ref").and_then(|text| area(&text)));
                    }
                }
                Mark::Open("v") if is_formula => self.has_results |= !matches!(xml.text()?.trim(), "" | "0"),
                Mark::Open("v") if is_shared_text => {
                    let index: Option<usize> = xml.text()?.trim().parse().ok();
                    rich_text = index.and_then(|index| book.rich_texts.get(index)?.clone());
                }
                Mark::Open("is") => rich_text = read_rich_text(xml)?,
                _ => {}
            }
        }

        if is_formula {
            self.formulas.insert(address);
        }
        self.rich_texts.extend(rich_text.map(|text| (address, text)));
        Ok(())
    }
}

fn area(text: &str) -> Option<Area> {
    let (first, last) = text.split_once(':')?;
    let first = Address::parse(first)?;
    let last = Address::parse(last)?;
    Some(Area { rows: first.row..=last.row, columns: first.column..=last.column })
}
