//! Tells a text's encoding, and decodes it.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The upper half of code page 850, which Excel writes as "CSV (MS-DOS)" and encoding_rs lacks.
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀\
    ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TextEncoding {
    Standard(&'static Encoding),
    Dos,
}

impl TextEncoding {
    pub fn detect(head: &[u8]) -> TextEncoding {
        // One stray byte, or a sequence that the head cuts off, does not make a UTF-8 text anything else.
        let (sound, stray) = head.utf8_chunks().fold((0, 0), |(sound, stray), chunk| {
            (sound + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), stray + chunk.invalid().len())
        });
        let is_utf8 = stray == 0 || sound > stray;
        match Encoding::for_bom(head).map(|(encoding, _)| encoding).or_else(|| utf16_without_mark(head)) {
            Some(encoding) => TextEncoding::Standard(encoding),
            None if is_utf8 => TextEncoding::Standard(UTF_8),
            None => legacy(head),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            TextEncoding::Standard(encoding) => encoding.name(),
            TextEncoding::Dos => "cp850",
        }
    }

    /// The encoding, if its line ends are not single bytes.
    pub fn wide(self) -> Option<&'static Encoding> {
        [UTF_16LE, UTF_16BE].into_iter().find(|&wide| self == TextEncoding::Standard(wide))
    }

    /// Decodes one line. A line that is valid UTF-8 is taken as such, since files get appended to by other programs.
    pub fn line(self, bytes: &[u8]) -> Cow<'_, str> {
        let mended = |chunk: std::str::Utf8Chunk<'_>| format!("{}{}", chunk.valid(), self.narrow(chunk.invalid()));
        match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) if self == TextEncoding::Standard(UTF_8) => {
                bytes.utf8_chunks().map(mended).collect::<String>().into()
            }
            Err(_) => self.narrow(bytes),
        }
    }

    fn narrow(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            TextEncoding::Dos => {
                let letter = |&byte: &u8| {
                    byte.checked_sub(0x80).and_then(|i| CP850.chars().nth(i.into())).unwrap_or(byte.into())
                };
                bytes.iter().map(letter).collect::<String>().into()
            }
            TextEncoding::Standard(encoding) => {
                let encoding = if encoding == UTF_8 || self.wide().is_some() { WINDOWS_1252 } else { encoding };
                encoding.decode_without_bom_handling(bytes).0
            }
        }
    }
}

fn utf16_without_mark(head: &[u8]) -> Option<&'static Encoding> {
    let mostly =
        |pattern: fn(&[u8]) -> bool| head.chunks_exact(2).filter(|pair| pattern(pair)).count() * 3 > head.len();
    if mostly(|pair| pair[0] != 0 && pair[1] == 0) {
        Some(UTF_16LE)
    } else {
        mostly(|pair| pair[0] == 0 && pair[1] != 0).then_some(UTF_16BE)
    }
}

/// A lab's file may hold no more than one `µ` or `³`, which is too little for a statistical detector. So the Western
/// code pages are tried first, and the detector is asked only where whole words are not ASCII.
fn legacy(head: &[u8]) -> TextEncoding {
    const USUAL: &str = "áéíóúñãõçâêôàüäöÁÉÍÓÚÑÃÕÇ°ºªµ²³·±×\u{a0}";
    if head.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(head, false);
        return TextEncoding::Standard(detector.guess(None, Utf8Detection::Deny));
    }
    let usual = |encoding: &TextEncoding| encoding.narrow(head).chars().filter(|&c| USUAL.contains(c)).count();
    // Of equals, the last wins.
    let candidates = [TextEncoding::Standard(MACINTOSH), TextEncoding::Dos, TextEncoding::Standard(WINDOWS_1252)];
    candidates.into_iter().max_by_key(usual).unwrap_or(TextEncoding::Standard(WINDOWS_1252))
}

/// Decodes a whole text, whatever its encoding.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = TextEncoding::detect(&bytes[..bytes.len().min(1 << 16)]);
    match encoding.wide() {
        Some(wide) => wide.decode_with_bom_removal(bytes).0,
        None => encoding.line(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
    }
}

/// Decodes HTML or XML in the encoding that it declares.
///
/// Pages get saved anew with their old declaration, so bytes that are plainly Unicode are taken as such.
pub fn decode_markup(bytes: &[u8]) -> Cow<'_, str> {
    let head = &bytes[..bytes.len().min(1 << 16)];
    let is_unicode = TextEncoding::detect(head).wide().is_some() || std::str::from_utf8(bytes).is_ok();
    match declared_in(head).filter(|declared| !is_unicode && declared.output_encoding() != UTF_8) {
        Some(declared) => declared.decode(bytes).0,
        None => decode(bytes),
    }
}

/// The encoding in `<meta charset=…>`, `content="…; charset=…"` or `<?xml encoding=…?>`.
fn declared_in(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    ["charset", "encoding"].into_iter().find_map(|key| {
        let value = head.split_once(key)?.1.trim_start_matches([' ', '=', '"', '\'']);
        Encoding::for_label(value.split(['"', '\'', ' ', '>', ';', '/']).next()?.as_bytes())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_sign_decides_the_code_page() {
        assert_eq!(CP850.chars().count(), 128);
        assert_eq!(decode(b"Densidad (g/cm\xb3)"), "Densidad (g/cm³)");
        assert_eq!(decode(b"Tefl\xa2n 20 \xf8C"), "Teflón 20 °C");
        assert_eq!(decode(b"Tefl\x97n di\x87metro"), "Teflón diámetro");
        assert_eq!(decode(b"Tefl\xc3\xb3n \xc2\xb5m 20 \xb0C"), "Teflón µm 20 °C");
        assert_eq!(decode(b"a\0,\0\xb5\0"), "a,µ");
    }

    #[test]
    fn a_declared_encoding_beats_a_guess_but_not_plain_utf8() {
        assert!(decode_markup(b"<meta charset=gb2312>\xa6\xccm").ends_with(">μm"));
        assert!(decode_markup(b"<?xml encoding='ISO-8859-7'?>\xecm").ends_with(">μm"));
        assert!(decode_markup("<meta charset=\"windows-1252\">µm".as_bytes()).ends_with(">µm"));
    }
}
