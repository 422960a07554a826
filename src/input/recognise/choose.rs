//! Walks down a region, and takes the shape that fits best at each row. What no shape takes is a pair or a title.

use super::cells::{ClassifiedRow, Placed};
use super::grid::HeaderRow;
use super::lexicon::{Aliases, stage_named};
use super::pairs::{Pair, pairs_in};
use super::regions::{Region, regions};
use super::shapes::{self, Candidate, Context, SHAPES};
use crate::base::vocabulary::{Marker, VOCABULARY};

/// How deep tables beside tables are looked for.
const DEEPEST: usize = 4;

/// How a table stands to the one before it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sequel {
    /// It has a header of its own, further down.
    No,
    /// It goes on under the same header, or stands beside it.
    Yes,
}

/// Two shapes that fit some rows equally well, by their names. The first was taken.
#[derive(Debug, Clone, Copy)]
pub struct Tie {
    pub taken: &'static str,
    pub other: &'static str,
}

#[derive(Debug, Clone)]
pub struct Table {
    pub found: Candidate,
    pub sequel: Sequel,
    pub tie: Option<Tie>,
}

/// Something that stands in a sheet.
#[derive(Debug, Clone)]
pub enum Piece {
    Title(Placed),
    Pair(Pair),
    Table(Box<Table>),
}

/// The pieces of some rows, in reading order.
pub fn pieces(rows: &[ClassifiedRow], context: &Context<'_>) -> Vec<Piece> {
    pieces_within(rows, context, 0)
}

fn pieces_within(rows: &[ClassifiedRow], context: &Context<'_>, depth: usize) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut speaks_of_weighing = context.speaks_of_weighing;
    for Region { rows, is_beside } in regions(rows) {
        let mut last_header: Option<HeaderRow> = None;
        let mut sequel = if is_beside { Sequel::Yes } else { Sequel::No };
        let mut at = 0;
        while at < rows.len() {
            let context = Context { speaks_of_weighing, ..*context };
            // Rows are taken without a header only where they stand by themselves.
            let bare = || {
                let found = if at == 0 && depth == 0 { shapes::without_header(&rows) } else { None };
                Some(Table { found: found?, sequel: Sequel::No, tie: None })
            };
            let Some(mut table) = best_table(&rows[at..], last_header.as_ref(), &context).or_else(bare) else {
                let loose = loose_pieces(&rows[at], context.aliases);
                speaks_of_weighing |= loose.iter().any(names_a_weighing);
                pieces.extend(loose);
                at += 1;
                continue;
            };

            at += table.found.height;
            last_header = table.found.resumable.take();
            if std::mem::replace(&mut sequel, Sequel::No) == Sequel::Yes {
                table.sequel = Sequel::Yes;
            }
            pieces.extend(with_neighbours(table, &context, depth));
        }
    }
    pieces
}

fn names_a_weighing(piece: &Piece) -> bool {
    matches!(piece, Piece::Title(title) if stage_named(&VOCABULARY.words(&title.cell.shown())).is_some())
}

/// The table that starts at the first row, in the shape that fits it best.
fn best_table(rows: &[ClassifiedRow], last_header: Option<&HeaderRow>, context: &Context<'_>) -> Option<Table> {
    let mut best: Option<(&'static str, Candidate)> = None;
    let mut tie = None;
    for shape in &SHAPES {
        let Some(candidate) = (shape.detect)(rows, context) else { continue };
        match &best {
            Some((_, taken)) if candidate.fit() < taken.fit() => {}
            Some((name, taken)) if candidate.fit() == taken.fit() => tie = Some(Tie { taken: name, other: shape.name }),
            _ => (best, tie) = (Some((shape.name, candidate)), None),
        }
    }

    // A header in the sheet says more than a shape that needs none.
    let resumed = last_header.and_then(|header| shapes::resume(rows, header, context));
    match (best, resumed) {
        (Some((_, found)), Some(resumed)) if found.fit().named > resumed.fit().named || found.resumable.is_some() => {
            Some(Table { found, sequel: Sequel::No, tie })
        }
        (_, Some(found)) => Some(Table { found, sequel: Sequel::Yes, tie: None }),
        (Some((_, found)), None) => Some(Table { found, sequel: Sequel::No, tie }),
        (None, None) => None,
    }
}

/// A table with what stands beside it: the known pairs, which hold for it, and then any further tables.
fn with_neighbours(mut table: Table, context: &Context<'_>, depth: usize) -> Vec<Piece> {
    let beside = std::mem::take(&mut table.found.beside);
    let mut neighbours = if depth < DEEPEST { pieces_within(&beside, context, depth + 1) } else { Vec::new() };

    // From the title of a further table on, the pieces are that table's. Any other text beside a table is a remark.
    let first_table = neighbours.iter().position(|piece| matches!(piece, Piece::Table(_)));
    let own_title = first_table.and_then(|end| neighbours[..end].iter().rposition(|it| matches!(it, Piece::Title(_))));
    let others = neighbours.split_off(own_title.or(first_table).unwrap_or(neighbours.len()));
    neighbours.retain(|piece| matches!(piece, Piece::Pair(pair) if pair.parsed.is_known()));

    // A header with no rows under it waits for those below its first subtitle.
    if !table.found.grid.lines.is_empty() {
        neighbours.push(Piece::Table(Box::new(table)));
    }
    neighbours.extend(others);
    neighbours
}

/// The pairs or the title in a row that belongs to no table.
fn loose_pieces(row: &ClassifiedRow, aliases: &Aliases) -> Vec<Piece> {
    if is_bare_header(row) {
        return Vec::new();
    }
    let pairs = pairs_in(row, aliases);

    // "Series 2 | PEEK" is a title in two cells, where "Heat treatment | T6" is a pair.
    let is_titled = |pair: &Pair| !pair.parsed.is_known() && pair.parsed.text.contains(char::is_numeric);
    // A label whose value is struck out is no title either.
    let is_withdrawn = row.cells.iter().any(|placed| placed.cell == crate::input::formats::Cell::StruckOut);
    let is_title = !is_withdrawn && row.numbers() == 0 && pairs.iter().all(is_titled);
    let (Some(first), true) = (row.cells.first(), is_title) else {
        return pairs.into_iter().map(Piece::Pair).collect();
    };

    let text = row.cells.iter().map(|placed| placed.cell.shown()).collect::<Vec<_>>().join(" ");
    let is_remark = VOCABULARY.words(&text).first().is_none_or(|word| VOCABULARY.is(Marker::Note, word));
    if is_remark || text.starts_with('*') { Vec::new() } else { vec![Piece::Title(first.with_text(&text))] }
}

/// Whether a row is column names with no table under them. Read as pairs, each would be the value of the one before.
fn is_bare_header(row: &ClassifiedRow) -> bool {
    let known = row.cells.iter().filter(|placed| placed.parsed().is_some()).count();
    let names_numbers =
        row.cells.iter().skip(1).filter_map(Placed::parsed).any(|name| name.is_numeric() && !name.is_tentative());
    row.numbers() == 0 && known * 2 > row.cells.len() && names_numbers
}
