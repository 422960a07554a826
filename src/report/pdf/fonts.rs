//! The fonts of a report.

use std::sync::{Arc, LazyLock};

use typst::foundations::Bytes;
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;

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

    pub fn covers(&self, c: char) -> bool {
        c.is_ascii() || self.fonts.iter().any(|font| font.info().coverage.contains(c.into()))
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
