//! A published analysis of variance: a row for each term, with its degrees of freedom, sum of squares, F and p.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::candidate::{Candidate, Context};
use crate::base::variant::named;
use crate::base::vocabulary::VOCABULARY;
use crate::input::recognise::cells::{ClassifiedRow, Placed};
use crate::input::recognise::grid::{Grid, GridLine, HeaderCell, HeaderRow};
use crate::input::recognise::lexicon::{Aliases, ParsedHeader};
use crate::model::study::Field;

static FIELDS: LazyLock<HashMap<Vec<String>, Field>> = LazyLock::new(|| {
    let names = VOCABULARY.anova_names().iter();
    names.filter_map(|name| Some((VOCABULARY.written_words(&name.text), named(&name.quantity)?))).collect()
});

/// What a cell of the header stands for. Papers write the share as "P (%)", beside or in place of the p value.
fn field_of(placed: &Placed) -> Option<Field> {
    let text = placed.words().filter(|text| text.len() < 40)?;
    let name = text.split_once(" (").map_or(text, |(name, _)| name);
    let field =
        FIELDS.get(&VOCABULARY.written_words(name)).or_else(|| FIELDS.get(&VOCABULARY.written_words(text))).copied();
    if text.contains('%') && field.is_none_or(|field| field == Field::P) { Some(Field::Contribution) } else { field }
}

/// The header, if a row is that of such a table.
pub fn header(row: &ClassifiedRow) -> Option<HeaderRow> {
    if row.cells.len() < 3 || row.numbers() > 0 || field_of(&row.cells[0]) != Some(Field::Term) {
        return None;
    }
    let fields: Vec<Option<Field>> = row.cells.iter().map(field_of).collect();
    let has = |field: Field| fields.contains(&Some(field));
    if !(has(Field::SumOfSquares) || has(Field::F) && (has(Field::Df) || has(Field::P))) {
        return None;
    }

    let mut cells = Vec::new();
    for (index, (placed, field)) in row.cells.iter().zip(&fields).enumerate() {
        // Minitab prints the sequential sums and then the adjusted ones, which are those of the tests.
        let is_superseded = field.is_some() && fields[index + 1..].contains(field);
        let parsed = if is_superseded {
            ParsedHeader::of_meaning(Aliases::IGNORE)
        } else {
            field.map(ParsedHeader::of_field).unwrap_or_default()
        };
        cells.push(HeaderCell::new(placed.position, parsed.titled(&placed.cell.shown())));
    }
    Some(HeaderRow { row: row.number, cells })
}

pub fn detect(rows: &[ClassifiedRow], _: &Context<'_>) -> Option<Candidate> {
    let header = header(rows.first()?)?;
    let side = header.cells[0].column();
    let is_term =
        |pair: &&[ClassifiedRow]| pair[1].follows(&pair[0]) && pair[1].numbers() > 0 && !pair[1].has_number_in(side);

    let mut lines = Vec::new();
    for pair in rows.windows(2).take_while(is_term) {
        // "<0.001" and the stars of significance are not checked.
        let GridLine(cells) = GridLine::of_row(&pair[1], &header);
        lines.push(GridLine(
            cells.into_iter().map(|cell| cell.filter(|it| it.is_number() || it.column() == side)).collect(),
        ));
    }
    let height = 1 + lines.len();
    if height > 1 { Some(Candidate::new(Grid { header, lines }, height)) } else { None }
}
