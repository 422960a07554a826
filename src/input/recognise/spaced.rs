//! Regroups the words of a space-separated line into cells, by what they mean.

use super::cells::is_numeric;
use super::lexicon::{Aliases, ParsedHeader};
use crate::base::units::Unit;
use crate::input::formats::{Cell, Row, balance_reading};
use crate::model::study::Field;

/// The most words in the name of a column, its unit included.
const LONGEST_NAME: usize = 6;

/// A line with more words than this is prose or a spectrum, and trying each stretch of it as a name would be slow.
const MOST_WORDS: usize = 200;

/// What some neighbouring words make together.
#[derive(Debug, Clone, Copy, PartialEq)]
enum PieceKind {
    /// A name that the vocabulary knows: `Mass before (g)`.
    Name,
    /// A number, or what a balance prints: `8.04 g`, `S S 8.0412 g`.
    Value,
    Other,
}

/// The text of one cell.
struct Piece {
    kind: PieceKind,
    text: String,
}

/// The words of one line.
struct Words<'a> {
    words: Vec<String>,
    /// Whether each word is a number.
    are_numeric: Vec<bool>,
    aliases: &'a Aliases,
}

/// Makes cells of a row that has one word in each. `written` is its line as it stands in the file. `header_width` is
/// the number of names in the last header, and is kept up to date.
pub fn regroup(row: Row, written: &str, header_width: &mut usize, aliases: &Aliases) -> Row {
    let line = Words {
        words: row.cells.iter().map(|(_, cell)| cell.shown()).collect(),
        are_numeric: row.cells.iter().map(|(_, cell)| is_numeric(cell)).collect(),
        aliases,
    };
    if line.has_one_word_to_a_cell() {
        return row;
    }

    // Put together the words that make one name or one value.
    let pieces = line.pieces();
    let names = pieces.iter().filter(|piece| piece.kind == PieceKind::Name).count();
    let numbers = pieces.iter().filter(|piece| is_numeric(&Cell::Text(piece.text.clone()))).count();
    let starts_with_name = pieces.first().is_some_and(|piece| piece.kind == PieceKind::Name);
    let mut cells: Vec<String> = pieces.into_iter().map(|piece| piece.text).collect();

    // Words that mostly name nothing and are no numbers are one text: a title, or the value of a label.
    let is_title = (names + numbers) * 2 < cells.len();
    let is_labelled_text = starts_with_name && names == 1 && numbers < 2 && !line.ends_with_number();
    if (is_title || is_labelled_text) && !line.has_several_units() && cells.len() > 2 {
        let text = cells.split_off(if starts_with_name { 1 } else { 0 }).join(" ");
        cells.push(text);
    }

    let is_header = names > 2 && numbers == 0;
    if is_header {
        *header_width = cells.len();
    } else {
        rejoin_texts(&mut cells, written, *header_width);
    }
    Row { cells: (0..).zip(cells.into_iter().map(Cell::Text)).collect(), ..row }
}

impl Words<'_> {
    /// Whether the line is to stay as it is: a row of numbers, a row of units, or one that is too long.
    fn has_one_word_to_a_cell(&self) -> bool {
        self.are_numeric.iter().all(|&is_numeric| is_numeric)
            || self.words.len() > MOST_WORDS
            || self.words.iter().all(|word| Unit::is_spelt(word))
    }

    fn ends_with_number(&self) -> bool {
        self.are_numeric.last() == Some(&true)
    }

    /// Two units in brackets show a header, even if the vocabulary knows none of its names.
    fn has_several_units(&self) -> bool {
        self.words.iter().filter(|word| word.ends_with([')', ']'])).count() > 1
    }

    /// The line's cells, from left to right. A leading `#` only marks a comment.
    fn pieces(&self) -> Vec<Piece> {
        let first = if self.words[0] == "#" { 1 } else { 0 };
        let mut pieces = Vec::new();
        let mut start = first;
        while start < self.words.len() {
            let (kind, mut end) = self.piece_at(start, start == first);
            if kind != PieceKind::Name {
                end += self.words[end..].iter().take(2).take_while(|word| is_suffix(word, kind)).count();
            }
            pieces.push(Piece { kind, text: self.words[start..end].join(" ") });
            start = end;
        }
        pieces
    }

    /// The kind and the end of the piece that begins at a word: the longest name, else the shortest reading of a
    /// balance, else that word alone.
    fn piece_at(&self, start: usize, is_first: bool) -> (PieceKind, usize) {
        let ends = start + 1..=self.words.len().min(start + LONGEST_NAME);
        if !self.are_numeric[start]
            && let Some(end) = ends.clone().rfind(|&end| self.is_name(start, end, is_first))
        {
            return (PieceKind::Name, end);
        }

        let mut readings = ends.filter(|&end| balance_reading(&self.words[start..end].join(" ")).is_some());
        let end = readings.next().unwrap_or(start + 1);
        let is_value = self.are_numeric[start] || end > start + 1;
        (if is_value { PieceKind::Value } else { PieceKind::Other }, end)
    }

    /// Whether the words from `start` up to `end` are one name that the vocabulary knows.
    fn is_name(&self, start: usize, end: usize, is_first: bool) -> bool {
        // A name does not go on behind its unit or a colon.
        if self.words[start..end - 1].iter().any(|word| word.ends_with([')', ']', ':'])) {
            return false;
        }
        // A name may end in the number of a gear or a reading. But a line of just `Teeth 2` is a label and its value.
        if is_first && end == self.words.len() && self.ends_with_number() {
            return false;
        }

        let parsed = ParsedHeader::parse(&self.words[start..end].join(" "), self.aliases);
        parsed.is_known()
            && parsed.conditions.is_empty()
            && parsed.meaning(None).is_ok()
            && !starts_with_id(&self.words[start..], &parsed)
    }
}

/// Whether a word belongs to the piece before it: something in brackets, a balance's mark for an unsettled reading, or
/// the unit of a value. `-` and `1` are spellings of "no unit", but behind a value they are the next cell.
fn is_suffix(word: &str, before: PieceKind) -> bool {
    let is_unit = Unit::is_spelt(word) && !word.starts_with(['-', '1']);
    word.starts_with(['(', '[']) || word == "?" || before == PieceKind::Value && is_unit
}

/// Rejoins "PR 1" or "Al 6061" in a row that has just so many cells too many. Only one space among wider gaps shows
/// that two words belong together; without it the extra cell may as well be a stray number.
fn rejoin_texts(cells: &mut Vec<String>, written: &str, header_width: usize) {
    let mut first_words = Vec::new();
    for (index, pair) in cells.windows(2).enumerate() {
        let joined = pair.join(" ");
        if pair[0].chars().all(char::is_alphabetic) && written.split("  ").any(|text| text.trim() == joined) {
            first_words.push(index);
        }
    }
    if header_width == 0 || cells.len() != header_width + first_words.len() {
        return;
    }

    for index in first_words.into_iter().rev() {
        let second = cells.remove(index + 1);
        cells[index] = format!("{} {second}", cells[index]);
    }
}

/// "Specimen Load" is two names, although "specimen" can also qualify one.
fn starts_with_id(words: &[String], whole: &ParsedHeader) -> bool {
    let qualified =
        whole.meaning(None).is_ok_and(|meaning| meaning.strength.is_qualified() && meaning.slot.part.is_none());
    qualified && ParsedHeader::of_meaning(&words[0]).field().is_some_and(Field::is_id)
}
