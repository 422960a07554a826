//! Text from bytes, and text made fit for comparing.

mod encoding;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub use self::encoding::{TextEncoding, decode, decode_markup};

/// With each accent joined to its letter. macOS keeps them apart in the names of files, and other systems do not.
pub fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// With each accent apart from its letter.
pub fn decomposed(text: &str) -> String {
    text.nfd().collect()
}

/// Lower case, without accents.
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.nfkd().filter(|&c| !is_combining_mark(c)).collect::<String>().to_lowercase()
}
