//! Tells a file's format from its first bytes. Extensions lie: an `.xls` is often HTML or text.

use std::fmt;

use super::Delimiter;
use crate::text::{TextEncoding, decode};
use crate::vocabulary::{Marker, VOCABULARY};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Xlsx,
    Xlsb,
    Xls,
    Ods,
    Markup,
    Text(TextEncoding, Delimiter),
    /// An image that a report can show.
    Photo,
    /// A PDF, a word-processor file or the like.
    Document,
    /// Other files, packed into one.
    Archive,
    Binary,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Format::Text(encoding, delimiter) => write!(f, "text, {}, {}", encoding.name(), delimiter.name()),
            Format::Markup => f.write_str("html or xml"),
            other => f.write_str(&format!("{other:?}").to_lowercase()),
        }
    }
}

pub enum Kind {
    Empty,
    Zip,
    Compound,
    Markup(Markup),
    Text(TextEncoding),
    Other(Format),
}

pub enum Markup {
    Html,
    Excel2003,
    FlatOds,
}

/// The kind of workbook that a text is the start of, if it is one.
fn markup(text: &str) -> Option<Markup> {
    if !text.starts_with('<') {
        return None;
    }
    let lower = text.to_lowercase();
    let tags = lower.split('<').filter_map(|tag| tag.split(|c: char| c.is_whitespace() || c == '>').next());
    // An element may have any prefix: `<ss:Workbook>`.
    let root = tags.clone().find(|tag| tag.starts_with(char::is_alphabetic))?.rsplit(':').next();

    if root == Some("workbook") {
        Some(Markup::Excel2003)
    } else if root == Some("document") && lower.contains("opendocument.spreadsheet") {
        Some(Markup::FlatOds)
    } else if tags.clone().any(|tag| matches!(tag, "html" | "table")) {
        Some(Markup::Html)
    } else {
        None
    }
}

pub fn sniff(head: &[u8]) -> Kind {
    let starts = |signatures: &[&[u8]]| signatures.iter().any(|signature| head.starts_with(signature));
    if starts(&[b"PK\x03\x04", b"PK\x05\x06"]) {
        return Kind::Zip;
    } else if starts(&[b"\xd0\xcf\x11\xe0"]) {
        return Kind::Compound;
    } else if starts(&[b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"])
        || starts(&[b"RIFF"]) && head.get(8..12) == Some(b"WEBP")
    {
        return Kind::Other(Format::Photo);
    } else if starts(&[b"%PDF", b"{\\rtf", b"II*\0", b"MM\0*"]) {
        return Kind::Other(Format::Document);
    }
    let text = decode(head);
    let content = text.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}');
    let controls = content.chars().filter(|&c| c < ' ' && !"\t\r\n\x0c\x1a\x1b".contains(c)).count();
    if content.is_empty() && head.len() < 1 << 16 {
        Kind::Empty
    } else if controls * 50 > content.len() {
        Kind::Other(Format::Binary)
    } else if let Some(kind) = markup(content) {
        Kind::Markup(kind)
    } else {
        Kind::Text(TextEncoding::detect(head))
    }
}

/// Whether a file's name marks it as a photo, a drawing or a document rather than data.
pub fn is_document(path: &str) -> bool {
    const EXTENSIONS: [&str; 33] = [
        "pdf", "doc", "docx", "odt", "rtf", "md", "ppt", "pptx", "odp", "png", "jpg", "jpeg", "gif", "webp", "bmp",
        "tif", "tiff", "heic", "svg", "eps", "mp4", "mov", "avi", "dwg", "dxf", "step", "stp", "stl", "eml", "msg",
        "lnk", "url", "tex",
    ];
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let prose = VOCABULARY.is(Marker::Prose, stem);
    EXTENSIONS.contains(&extension) || prose && matches!(extension, "" | "txt")
}
