//! A cell's text, whose parts may be struck out, raised, or set in the Symbol font.

use std::borrow::Cow;
use std::rc::Rc;

/// What there is to a font that changes the meaning of a text.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Font {
    pub is_struck: bool,
    pub is_raised: bool,
    /// It shows Greek letters for Latin ones, so that "mm" may be µm.
    pub is_symbol: bool,
}

/// Whether a font's name, or the first of a list, is that of Symbol. LibreOffice numbers its variants: `Symbol1`.
pub fn is_symbol_font(names: &str) -> bool {
    let first = names.split(',').next().unwrap_or_default();
    let name = first.trim_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    matches!(name.as_str(), "symbol" | "symbolmt" | "symbol mt" | "standard symbols l" | "standard symbols ps")
}

/// A part of a text in one font.
#[derive(Debug, Clone, PartialEq)]
pub struct Span {
    pub text: String,
    /// `None` where it has the font of its cell.
    pub font: Option<Font>,
}

/// It is cheap to clone, since many cells may share one.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RichText(Rc<[Span]>);

/// Where another font takes over in a text of a binary format.
#[derive(Debug, Clone, Copy)]
pub struct FontChange {
    /// Counted in UTF-16 code units.
    pub at: usize,
    pub font: Font,
}

/// A text as it is read.
#[derive(Debug, Default, PartialEq)]
pub struct Legible {
    pub text: String,
    pub has_struck_part: bool,
}

impl From<Vec<Span>> for RichText {
    fn from(spans: Vec<Span>) -> RichText {
        RichText(spans.into())
    }
}

impl RichText {
    pub fn plain(text: &str) -> RichText {
        vec![Span { text: text.to_owned(), font: None }].into()
    }

    pub fn of_utf16(units: &[u16], changes: &[FontChange]) -> RichText {
        let mut spans = Vec::new();
        let mut start = 0;
        let mut font = None;
        for change in changes {
            let end = change.at.clamp(start, units.len());
            spans.push(Span { text: String::from_utf16_lossy(&units[start..end]), font });
            start = end;
            font = Some(change.font);
        }
        spans.push(Span { text: String::from_utf16_lossy(&units[start..]), font });
        spans.into()
    }

    /// All its characters, whatever their fonts.
    pub fn unstyled(&self) -> String {
        self.0.iter().map(|span| span.text.as_str()).collect()
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|span| span.text.trim().is_empty())
    }

    /// Whether all of it is struck out.
    pub fn is_struck(&self, cell_font: Font) -> bool {
        self.0.iter().all(|span| span.font.unwrap_or(cell_font).is_struck || span.text.trim().is_empty())
    }

    /// The text without what is struck out, and with what is raised in raised characters.
    pub fn legible(&self, cell_font: Font) -> Legible {
        let mut legible = Legible::default();
        // A cell that is raised as a whole only sits higher.
        let is_mixed = self.0.iter().any(|span| !span.text.is_empty() && !span.font.unwrap_or(cell_font).is_raised);

        for (index, span) in self.0.iter().enumerate() {
            let font = span.font.unwrap_or(cell_font);
            let text: Cow<'_, str> =
                if font.is_symbol { span.text.chars().map(in_symbol).collect() } else { Cow::from(&span.text) };
            if font.is_struck {
                legible.has_struck_part |= !span.text.trim().is_empty();
            } else if font.is_raised && is_mixed {
                let next = self.0.get(index + 1).map_or("", |next| next.text.as_str());
                legible.text.push_str(&raised(&text, &legible.text, next));
            } else {
                legible.text.push_str(&text);
            }
        }
        legible
    }
}

/// What the Symbol font shows for a character, by Adobe's encoding of it. Capitals that look Latin stay so.
fn in_symbol(character: char) -> char {
    const KEYS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ£³´¸»Æ×";
    const SHOWN: &str = "αβχδεφγηιϕκλµνοπθρστυϖωξψζABXΔEΦΓHIϑKΛMNOΠΘPΣTYςΩΞΨZ≤≥×÷≈Ø·";
    // Word stores the same codes in the private use area.
    let key = match u32::from(character) {
        code @ 0xF020..=0xF0FF => char::from((code - 0xF000) as u8),
        _ => character,
    };
    KEYS.chars().zip(SHOWN.chars()).find(|&(known, _)| known == key).map_or(key, |(_, shown)| shown)
}

/// A raised text in plain characters, between the texts before and after it.
fn raised(text: &str, before: &str, after: &str) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

    // People who cannot find the degree sign raise a letter or a zero.
    let is_ring = matches!(text.trim(), "o" | "O") || text.trim() == "0" && after.starts_with(['C', 'F']);
    if is_ring {
        return text.replace(['o', 'O', '0'], "°");
    }
    // One letter behind a number marks a footnote, and must not pass for a unit.
    if before.ends_with(|c: char| c.is_ascii_digit()) && text.len() == 1 && text.starts_with(char::is_alphabetic) {
        return format!("^{text}");
    }

    let raise = |c: char| match c {
        '0'..='9' => DIGITS[c as usize - '0' as usize],
        '-' | '−' | '–' => '⁻',
        '+' => '⁺',
        _ => c,
    };
    text.chars().map(raise).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const RAISED: Option<Font> = Some(Font { is_raised: true, is_struck: false, is_symbol: false });
    const STRUCK: Option<Font> = Some(Font { is_raised: false, is_struck: true, is_symbol: false });

    fn read(spans: &[(&str, Option<Font>)]) -> Legible {
        let spans: Vec<Span> = spans.iter().map(|&(text, font)| Span { text: text.to_owned(), font }).collect();
        RichText::from(spans).legible(Font::default())
    }

    #[test]
    fn what_is_raised_stays_apart_from_what_it_follows() {
        assert_eq!(read(&[("2×10", None), ("-5", RAISED), (" mm", None), ("3", RAISED)]).text, "2×10⁻⁵ mm³");
        assert_eq!(read(&[("25", None), ("0", RAISED), ("C", None)]).text, "25°C");
        assert_eq!(read(&[("500", None), ("m", RAISED)]).text, "500^m");
        assert_eq!(read(&[("1", None), ("st", RAISED)]).text, "1st");
        assert_eq!(read(&[("12", RAISED)]).text, "12");
    }

    #[test]
    fn a_correction_beside_a_struck_value_is_what_is_read() {
        let corrected = Legible { text: " 8.0451".to_owned(), has_struck_part: true };
        assert_eq!(read(&[("8.0432", STRUCK), (" 8.0451", None)]), corrected);
    }

    #[test]
    fn the_symbol_font_shows_greek() {
        let symbol = Some(Font { is_symbol: true, ..Font::default() });
        assert_eq!(read(&[("D", symbol), ("h (", None), ("m", symbol), ("m)", None)]).text, "Δh (µm)");
        assert_eq!(read(&[("\u{f06d} = 0.3, 2´10", symbol)]).text, "µ = 0.3, 2×10");
        assert!(is_symbol_font("'Symbol', serif") && !is_symbol_font("Segoe UI Symbol"));
    }
}
