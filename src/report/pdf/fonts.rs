//! The fonts of a report, and what becomes of text that they cannot show.

use std::sync::{Arc, LazyLock};

use typst::foundations::Bytes;
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;

/// A word longer than this may break anywhere, or it would run out of its column.
pub const LONGEST_WORD: usize = 24;

/// The places, among Typst's bundled fonts, of Libertinus Serif (regular, bold, italic, bold italic), New Computer
/// Modern Math and DejaVu Sans Mono. The rest are never parsed, and so never reach a PDF: one of them is under the GPL.
const USED: [usize; 6] = [0, 1, 2, 3, 7, 16];

pub struct Fonts {
    pub fonts: Vec<Font>,
    pub book: LazyHash<FontBook>,
}

static BUILT_IN: LazyLock<Arc<Fonts>> = LazyLock::new(|| {
    let used = typst_assets::fonts().enumerate().filter(|(index, _)| USED.contains(index));
    Fonts::of(used.filter_map(|(_, data)| Font::new(Bytes::new(data), 0)).collect())
});

impl Fonts {
    fn of(fonts: Vec<Font>) -> Arc<Fonts> {
        Arc::new(Fonts { book: LazyHash::new(FontBook::from_fonts(&fonts)), fonts })
    }

    /// The built-in fonts and the lab's.
    pub fn with(extra: &[Vec<u8>]) -> Arc<Fonts> {
        let extra: Vec<Font> = extra.iter().flat_map(|data| Font::iter(Bytes::new(data.clone()))).collect();
        if extra.is_empty() { BUILT_IN.clone() } else { Fonts::of([BUILT_IN.fonts.clone(), extra].concat()) }
    }

    fn shows(&self, c: char) -> bool {
        let forbidden = c.is_control()
            || matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' | '\u{f0000}'..);
        c == '\n'
            || !forbidden && (c.is_ascii() || self.fonts.iter().any(|font| font.info().coverage.contains(c.into())))
    }

    /// Puts a box for each character that no font has, since one missing glyph fails a PDF/A export.
    /// Says whether it did.
    pub fn make_printable(&self, text: &mut String) -> bool {
        use unicode_normalization::UnicodeNormalization;
        use unicode_normalization::char::is_combining_mark;
        if text.len() <= LONGEST_WORD && text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
            return false;
        }
        let mut printable = String::with_capacity(text.len());
        let mut replaced = false;
        // A mark that did not compose with its letter needs a font that has both, which the built-in ones may not be.
        let stray_mark =
            |c: char| is_combining_mark(c) && BUILT_IN.shows(c) || matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{200d}');
        for word in text.nfc().filter(|&c| !stray_mark(c)).collect::<String>().split_inclusive([' ', '\n']) {
            let long = word.chars().count() > LONGEST_WORD && !text.starts_with('[');
            for (index, c) in word.chars().enumerate() {
                if long && index > 0 && index % 8 == 0 && !is_combining_mark(c) {
                    printable.push('\u{200b}');
                }
                replaced |= !self.shows(c) && !c.is_whitespace();
                printable.push(if self.shows(c) {
                    c
                } else if c.is_whitespace() {
                    ' '
                } else {
                    '□'
                });
            }
        }
        *text = printable;
        replaced
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_fonts_named_in_the_notice_are_loaded() {
        let mut families: Vec<&str> = BUILT_IN.fonts.iter().map(|font| font.info().family.as_str()).collect();
        families.dedup();
        assert_eq!(families, ["Libertinus Serif", "New Computer Modern Math", "DejaVu Sans Mono"]);
    }
}
