//! Tells what separates the cells of a text file.

use super::Numeral;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Delimiter {
    Byte(u8),
    Spaces,
}

impl Delimiter {
    pub fn name(self) -> &'static str {
        match self {
            Delimiter::Byte(b'\t') => "tabs",
            Delimiter::Byte(b';') => "semicolons",
            Delimiter::Byte(b',') => "commas",
            Delimiter::Byte(_) => "bars or other signs",
            Delimiter::Spaces => "spaces",
        }
    }

    pub fn sign(self) -> u8 {
        if let Delimiter::Byte(sign) = self { sign } else { b' ' }
    }

    /// The delimiter that Excel's `sep=;` line names.
    pub fn declared(line: &str) -> Option<Delimiter> {
        let line = line.trim_start_matches(['\u{feff}', '"']);
        let sign = line.get(..4).filter(|start| start.eq_ignore_ascii_case("sep=")).and(line.as_bytes().get(4))?;
        if sign.is_ascii_punctuation() || *sign == b'\t' { Some(Delimiter::Byte(*sign)) } else { None }
    }

    /// The delimiter of a file that begins with this text.
    pub fn detect(head: &str) -> Delimiter {
        if let Some(declared) = Delimiter::declared(head) {
            return declared;
        }
        let head = outside_quotes(head);
        let lines = head.split(['\r', '\n']).map(|line| line.trim_matches(' ')).filter(|line| !line.is_empty());
        let lines: Vec<String> = lines.take(MOST_LINES).map(str::to_owned).collect();

        if let Some(sign) = plain_sign(&lines) {
            return Delimiter::Byte(sign);
        }

        // Lines such as `Load: 10 N` are pairs, which are kept whole by a delimiter that they do not hold.
        let are_pairs = lines.iter().filter(|line| line.contains([':', '='])).count() * 2 > lines.len();
        if are_pairs {
            return Delimiter::Byte(if lines.iter().any(|line| has_parting_comma(line)) { b',' } else { b'\t' });
        }
        if spaces_beat_commas(&lines) { Delimiter::Spaces } else { Delimiter::Byte(b',') }
    }
}

/// So many lines reach past any preamble.
const MOST_LINES: usize = 400;

/// A tab that only indents a line or trails it parts nothing.
fn lines_with(sign: u8, lines: &[String]) -> usize {
    lines.iter().filter(|line| line.trim_matches('\t').contains(char::from(sign))).count()
}

fn lines_with_parting_comma(lines: &[String]) -> usize {
    lines.iter().filter(|line| has_parting_comma(line)).count()
}

/// Tabs, semicolons and bars are seldom anything else, so one wins if it has over half as many lines as any rival.
fn plain_sign(lines: &[String]) -> Option<u8> {
    const SIGNS: [u8; 3] = [b';', b'\t', b'|'];
    let most = SIGNS.into_iter().map(|sign| lines_with(sign, lines)).fold(lines_with_parting_comma(lines), usize::max);
    let sign = SIGNS.into_iter().find(|&sign| lines_with(sign, lines) * 2 > most && !is_within_cells(sign, lines))?;

    // In `1.0,<tab>2.0` the tab only lines the columns up.
    let is_padding =
        sign == b'\t' && lines.iter().all(|line| line.matches('\t').count() == line.matches(",\t").count());
    Some(if is_padding { b',' } else { sign })
}

/// Whichever gives more numbers wins.
fn spaces_beat_commas(lines: &[String]) -> bool {
    let numbers = |line: &str, sign: char| line.split(sign).filter(|part| Numeral::is_quantity(part.trim())).count();
    let mut by_commas = 0;
    let mut by_spaces = 0;
    for line in lines {
        if line.contains(',') {
            by_commas += numbers(line, ',');
        }
        if line.contains(' ') && !has_parting_comma(line) {
            by_spaces += numbers(line, ' ');
        }
    }

    // Splitting `A1 8,04 8,03` at its decimal commas makes up to two numbers of each, so there half as many will do.
    let commas_are_decimal = lines_with_parting_comma(lines) * 3 < lines_with(b',', lines);
    by_spaces > by_commas || commas_are_decimal && by_spaces * 2 >= by_commas.max(1)
}

/// Whether a sign is only punctuation in the notes of a comma-separated table: the header above its first use does
/// without it, and every line that has it has that header's commas too.
fn is_within_cells(sign: u8, lines: &[String]) -> bool {
    let has_sign = |line: &&String| line.contains(char::from(sign));
    let Some(above) = lines.iter().take_while(|line| !has_sign(line)).last() else { return false };
    let commas = above.matches(',').count();

    has_parting_comma(above)
        && lines.iter().filter(has_sign).all(|line| line.matches(',').count() >= commas && has_parting_comma(line))
}

/// Whether a line has a comma that cannot be a decimal mark.
fn has_parting_comma(line: &str) -> bool {
    let between_digits = |at: usize| {
        line[..at].ends_with(|c: char| c.is_ascii_digit()) && line[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    line.match_indices(',').any(|(at, _)| !between_digits(at))
        || line.split(' ').any(|word| word.matches(',').count() > 1)
}

/// The text with a `0` for each quoted cell, since neither the signs nor the lines within one part anything.
fn outside_quotes(text: &str) -> String {
    const BOUNDS: [char; 7] = [',', ';', '\t', '|', ' ', '\r', '\n'];
    let text = text.trim_start_matches('\u{feff}').replace("\"\"", "0");
    let mut pieces = text.split('"').peekable();
    let mut outside = pieces.next().unwrap_or_default().to_owned();
    while let Some(piece) = pieces.next() {
        let opens = outside.is_empty() || outside.ends_with(BOUNDS);
        match pieces.next_if(|behind| opens && (behind.is_empty() || behind.starts_with(BOUNDS))) {
            Some(behind) => outside.extend(["0", behind]),
            None => outside.extend(["\"", piece]),
        }
    }
    outside
}
