//! Tells a file's format from its first bytes. Extensions lie: an `.xls` is often HTML or text.

use std::fmt;

use super::Delimiter;
use super::workbook::is_bare_stream;
use crate::base::text::{TextEncoding, decode};
use crate::base::vocabulary::{Marker, VOCABULARY};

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
            Format::Xlsx => f.write_str("xlsx"),
            Format::Xlsb => f.write_str("xlsb"),
            Format::Xls => f.write_str("xls"),
            Format::Ods => f.write_str("ods"),
            Format::Photo => f.write_str("photo"),
            Format::Document => f.write_str("document"),
            Format::Archive => f.write_str("archive"),
            Format::Binary => f.write_str("binary"),
        }
    }
}

pub enum Kind {
    Empty,
    Zip,
    Compound,
    BareXls,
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

fn is_photo(head: &[u8]) -> bool {
    const SIGNATURES: [&[u8]; 6] = [b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"];
    let is_webp = head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP");
    // A text may begin with "BM" too, but has no zeros where a bitmap gives the size of its header.
    let is_bitmap = head.starts_with(b"BM") && head.get(15..18) == Some(&[0, 0, 0]);
    is_webp || is_bitmap || SIGNATURES.iter().any(|signature| head.starts_with(signature))
}

/// Whether over one character in fifty is none that a text holds.
fn is_binary(content: &str) -> bool {
    let is_foreign = |c: char| c.is_control() && !"\t\x0c\x1a\x1b".contains(c) || c == '\u{fffd}';
    let mut all = 0;
    let mut foreign = 0;
    // A serial line frames each line in control characters, and a power cut leaves one long run of zeros.
    for line in content.split(['\r', '\n']).map(|line| line.trim_matches(is_foreign)) {
        for run in line.split('\0').filter(|run| !run.is_empty()) {
            all += run.chars().count();
            foreign += run.matches(is_foreign).count();
        }
        foreign += line.split('\0').filter(|run| !run.is_empty()).count().saturating_sub(1);
    }
    foreign * 50 > all || all == 0
}

pub fn sniff(head: &[u8]) -> Kind {
    let starts = |signatures: &[&[u8]]| signatures.iter().any(|signature| head.starts_with(signature));
    if starts(&[b"PK\x03\x04", b"PK\x05\x06"]) {
        return Kind::Zip;
    } else if starts(&[b"\xd0\xcf\x11\xe0"]) {
        return Kind::Compound;
    } else if is_bare_stream(head) {
        return Kind::BareXls;
    } else if is_photo(head) {
        return Kind::Other(Format::Photo);
    } else if starts(&[b"%PDF", b"{\\rtf"]) {
        return Kind::Other(Format::Document);
    } else if starts(&[b"7z\xbc\xaf", b"Rar!\x1a", b"\x1f\x8b", b"\xfd7zXZ"]) || head.get(257..263) == Some(b"ustar\0")
    {
        return Kind::Other(Format::Archive);
    }

    let text = decode(head);
    let content = text.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}');
    if content.is_empty() && head.len() < 1 << 16 {
        Kind::Empty
    } else if is_binary(content) {
        Kind::Other(Format::Binary)
    } else if let Some(kind) = markup(content) {
        Kind::Markup(kind)
    } else {
        Kind::Text(TextEncoding::detect(head))
    }
}

const PHOTOS: [&str; 11] = ["png", "jpg", "jpeg", "jfif", "gif", "webp", "bmp", "tif", "tiff", "heic", "heif"];

const DOCUMENTS: [&str; 33] = [
    // Texts, slides and mail
    "pdf", "doc", "docx", "odt", "rtf", "md", "tex", "ppt", "pptx", "odp", "eml", "msg", "lnk", "url",
    // Drawings
    "svg", "eps", "dwg", "dxf", "step", "stp", "stl", // Videos
    "mp4", "m4v", "mov", "avi", "mkv", "webm", "wmv", "mpg", "mpeg", "mts", "m2ts", "3gp",
];

/// A file's name in lower case, before and after its last dot.
fn stem_and_extension(path: &str) -> (String, String) {
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    (stem.to_owned(), extension.to_owned())
}

pub fn is_named_as_photo(path: &str) -> bool {
    PHOTOS.contains(&stem_and_extension(path).1.as_str())
}

/// Whether a file's name marks it as a photo, a drawing, a video or a document rather than data.
pub fn is_document(path: &str) -> bool {
    let (stem, extension) = stem_and_extension(path);
    let is_prose = VOCABULARY.is(Marker::Prose, &stem) && matches!(extension.as_str(), "" | "txt");
    is_prose || DOCUMENTS.contains(&extension.as_str()) || is_named_as_photo(path)
}
