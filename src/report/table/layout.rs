//! The widths of a table's columns, and the alignment of their numbers. Working these out here spares Typst measuring
//! every cell.

use super::{Column, NOTHING};
use crate::base::units::significant;
use crate::base::wording::Wording;
use crate::report::pdf::LONGEST_WORD;

// Lengths are in average characters of the table's font.
const LINE: f64 = 108.0;
const PADDING: f64 = 2.0;
const BOLD: f64 = 1.08;

/// A table of more columns than this is set smaller, and so much more fits on its line.
const MOST_AT_FULL_SIZE: usize = 10;
const SMALL_LINE: f64 = 118.0;

/// A word that may break gets this much.
const BROKEN_WORD: f64 = 16.0;
/// A text, or a title, longer than this wraps even where there is room.
const LONGEST_TEXT: f64 = 70.0;
const LONGEST_TITLE: f64 = 20.0;
/// A text as short as this is kept on one line.
const SHORT_TEXT: f64 = 8.0;
/// A narrow table is spread by up to this for each column: any more, and the eye loses the row.
const MOST_SPARE: f64 = 12.0;

fn length(text: &str) -> f64 {
    let of_character = |c: char| match c {
        _ if c.is_uppercase() || "mw×<>−%□".contains(c) => 1.4,
        _ if "il.,()·/ ⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c) => 0.7,
        _ => 1.05,
    };
    text.chars().map(of_character).sum()
}

fn longest_word(text: &str) -> f64 {
    let need = |word: &str| if word.chars().count() > LONGEST_WORD { BROKEN_WORD } else { length(word) };
    text.split(' ').map(need).fold(0.0, f64::max)
}

/// The width that a column must have, and the one that it could use.
struct Need {
    least: f64,
    most: f64,
}

impl Need {
    /// Numbers and the longest word of a title must fit; long texts wrap in what is left.
    fn of(column: &Column) -> Need {
        let whole = column.cells.iter().map(|cell| length(cell)).fold(0.0, f64::max);
        let unbroken = if column.numeric {
            whole
        } else {
            column.cells.iter().map(|cell| longest_word(cell)).fold(whole.min(SHORT_TEXT), f64::max)
        };

        let least = unbroken.max(BOLD * longest_word(&column.title)).max(longest_word(&column.unit));
        let most = least.max(whole.min(LONGEST_TEXT)).max(BOLD * length(&column.title).min(LONGEST_TITLE));
        let padding = if column.indented { 2.0 * PADDING } else { PADDING };
        Need { least: least + padding, most: most + padding }
    }
}

/// Whether each of some columns can have the width that it must.
pub fn fit<'a>(columns: impl Iterator<Item = &'a Column>) -> bool {
    let needs: Vec<f64> = columns.map(|column| Need::of(column).least).collect();
    needs.iter().sum::<f64>() <= if needs.len() > MOST_AT_FULL_SIZE { SMALL_LINE } else { LINE }
}

/// Each column gets what it must have, and the same share of what more it could use.
pub fn share_width(columns: &mut [Column]) {
    let needs: Vec<Need> = columns.iter().map(Need::of).collect();
    let (least, most): (f64, f64) =
        (needs.iter().map(|need| need.least).sum(), needs.iter().map(|need| need.most).sum());
    let granted = ((LINE - least) / (most - least).max(1.0)).clamp(0.0, 1.0);
    let spare = ((LINE - most).max(0.0) / needs.len() as f64).min(MOST_SPARE);

    for (column, need) in columns.iter_mut().zip(needs) {
        column.width = significant((need.least + granted * (need.most - need.least) + spare) / LINE.max(least), 4);
    }
}

/// For each cell, the characters by which it ends short of the column's longest decimals.
pub fn pads(column: &Column, wording: &Wording) -> Vec<usize> {
    let tail = |cell: &str| match cell.rfind(wording.word("word.decimal_mark")) {
        Some(mark) if column.numeric && !cell.contains('×') => cell[mark..].chars().count(),
        _ => 0,
    };
    let longest = column.cells.iter().map(|cell| tail(cell)).max().unwrap_or(0);

    // A dash, and a number with a power of its own, have no decimal mark to align.
    let is_aligned = |cell: &str| cell != NOTHING && !cell.contains(['×', '⁰', '⁴']);
    column.cells.iter().map(|cell| if is_aligned(cell) { longest - tail(cell) } else { 0 }).collect()
}

/// Whether each cell stays on one line, also in a wider font: it has nowhere to break, or ample room.
pub fn is_one_line(column: &Column) -> bool {
    let is_one_word =
        |cell: &str| cell.chars().all(|c| c.is_ascii_alphanumeric() || ".,<>−×*†\u{a0}\u{202f}".contains(c));
    column.cells.iter().all(|cell| {
        cell.len() <= 24 && is_one_word(cell)
            || !cell.contains('\n') && 1.4 * length(cell) + PADDING <= column.width * LINE
    })
}
