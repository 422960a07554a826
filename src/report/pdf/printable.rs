//! Makes users' texts such that an archive copy can be set from them. One missing glyph or one overlong text fails it.

use std::collections::BTreeSet;

use serde_json::Value;
use typst::layout::{Frame, FrameItem};
use typst_layout::PagedDocument;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::fonts::Fonts;

/// A word longer than this may break anywhere, or it would run out of its column.
pub const LONGEST_WORD: usize = 24;

/// In characters. PDF/A allows a string 32,767 bytes, and a figure's description joins several texts.
const LONGEST_TEXT: usize = 4000;

/// No name has so many characters without a space. Cutting there leaves the rest of its sentence standing.
const LONGEST_UNBROKEN: usize = 200;

const BOX: char = '□';

pub struct Printer<'a> {
    fonts: &'a Fonts,
    /// The characters that a font lists, but that Typst has found no glyph for where they stand.
    lacking: BTreeSet<char>,
    pub has_boxed: bool,
    pub has_shortened: bool,
}

impl Printer<'_> {
    pub fn new(fonts: &Fonts) -> Printer<'_> {
        Printer { fonts, lacking: BTreeSet::new(), has_boxed: false, has_shortened: false }
    }

    /// Makes every text in the data printable.
    pub fn prepare(&mut self, value: &mut Value) {
        match value {
            Value::String(text) => self.prepare_text(text),
            Value::Array(items) => items.iter_mut().for_each(|item| self.prepare(item)),
            Value::Object(fields) => {
                for (key, field) in fields {
                    if !matches!(key.as_str(), "image" | "sha256" | "attachments") {
                        self.prepare(field);
                    }
                }
            }
            _ => {}
        }
    }

    /// Notes the characters that got no glyph on some pages, and gives whether any of them is news.
    pub fn learn_from(&mut self, document: &PagedDocument) -> bool {
        let known = self.lacking.len();
        for page in document.pages() {
            self.learn_from_frame(&page.frame);
        }
        self.lacking.len() > known
    }

    fn learn_from_frame(&mut self, frame: &Frame) {
        const NO_GLYPH: u16 = 0;
        for (_, item) in frame.items() {
            match item {
                FrameItem::Group(group) => self.learn_from_frame(&group.frame),
                FrameItem::Text(run) => {
                    for glyph in run.glyphs.iter().filter(|glyph| glyph.id == NO_GLYPH) {
                        // A letter fails together with a mark that its font lacks, and is sound by itself.
                        let cluster = run.text.get(glyph.range()).unwrap_or_default();
                        let has_mark = cluster.contains(is_combining_mark);
                        let failed = cluster.chars().filter(|&c| is_combining_mark(c) || !has_mark && !c.is_ascii());
                        self.lacking.extend(failed);
                    }
                }
                _ => {}
            }
        }
    }

    fn prepare_text(&mut self, text: &mut String) {
        if text.len() <= LONGEST_WORD && text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
            return;
        }
        // These only choose between the looks of a character.
        let is_hint = |c: char| matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{200d}');
        let composed: String = text.nfc().filter(|&c| !is_hint(c)).collect();
        // A text in brackets is a part of a setting, to be copied as it stands.
        let may_break = !text.starts_with('[');

        let mut printable = String::with_capacity(composed.len());
        for word in composed.split_inclusive([' ', '\n']) {
            let word = self.shortened(word, LONGEST_UNBROKEN);
            let breaks = may_break && word.chars().count() > LONGEST_WORD;
            for (index, c) in word.chars().enumerate() {
                if breaks && index > 0 && index % 8 == 0 && !is_combining_mark(c) {
                    printable.push('\u{200b}');
                }
                printable.push(self.printed(c));
            }
        }
        *text = self.shortened(&printable, LONGEST_TEXT);
    }

    fn shortened(&mut self, text: &str, longest: usize) -> String {
        let Some((end, _)) = text.char_indices().nth(longest) else { return text.to_owned() };
        self.has_shortened = true;
        format!("{}… ", &text[..end])
    }

    fn printed(&mut self, c: char) -> char {
        let is_forbidden = c.is_control()
            || matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' | '\u{f0000}'..);
        if c == '\n' || !is_forbidden && self.fonts.covers(c) && !self.lacking.contains(&c) {
            c
        } else if c.is_whitespace() {
            ' '
        } else {
            self.has_boxed = true;
            BOX
        }
    }
}
