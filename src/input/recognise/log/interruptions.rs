//! What happens among a log's samples that its one set of conditions, and its one way of writing numbers, cannot hold.

use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::wording::excerpt;
use crate::input::formats::Marks;
use crate::input::recognise::cells::{ClassifiedRow, Placed};
use crate::input::recognise::lexicon::Aliases;
use crate::input::recognise::pairs::pairs_in;
use crate::model::study::{Field, IdKey};

/// The conditions that would change a run's results, were they set anew half-way.
const WATCHED: [Field; 5] = [Field::Specimen, Field::Load, Field::Speed, Field::SlidingSpeed, Field::Frequency];

/// A specimen, a load or a speed, as a line of text states it.
#[derive(Debug, Clone)]
pub struct Statement {
    pub field: Field,
    value: Placed,
}

impl Statement {
    /// The unit may stand in the label of one and in the value of the other, so only the numbers are compared.
    pub fn repeats(&self, other: &Statement, marks: &Marks) -> bool {
        let [own, theirs] = [self, other].map(|it| it.value.cell.shown());
        let is_same_value = match (marks.read(&own), marks.read(&theirs)) {
            (Ok(own), Ok(theirs)) => own.value == theirs.value,
            _ => IdKey::new(&own) == IdKey::new(&theirs),
        };
        self.field == other.field && is_same_value
    }

    pub fn warning(&self, sheet: &Origin) -> Finding {
        let name = self.field.phrase();
        let value = excerpt(&self.value.cell.shown());
        finding!(Cause::StatedAmongSamples, name = name, value = value).at(&self.value.position.within(sheet))
    }
}

/// What some rows state: as pairs, or in passing, as in "Load changed to 20 N".
pub fn statements(rows: &[ClassifiedRow], aliases: &Aliases) -> Vec<Statement> {
    let mut found = Vec::new();
    for row in rows {
        for pair in pairs_in(row, aliases).into_iter().filter(|pair| !pair.parsed.is_tentative()) {
            if let Some(field) = pair.field() {
                found.push(Statement { field, value: pair.value });
            }
        }
        for placed in &row.cells {
            found.extend(in_passing(placed));
        }
    }
    found.retain(|statement| WATCHED.contains(&statement.field));
    found
}

/// The quantities among the words of a text, with a space before their unit or without.
fn in_passing(placed: &Placed) -> Vec<Statement> {
    const MOST_WORDS: usize = 30;
    let text = placed.words().unwrap_or_default();
    let words: Vec<&str> = text.split([' ', '=', '(', ')']).take(MOST_WORDS).collect();

    let mut found = Vec::new();
    for quantity in words.windows(1).chain(words.windows(2)) {
        let value = placed.with_text(quantity.join(" ").trim_end_matches(['.', ',', ';']));
        if let Some(field) = value.condition() {
            found.push(Statement { field, value });
        }
    }
    found
}

/// The warning for a sample that has the other decimal mark than its file, as when a log was continued on another computer.
pub fn other_mark(placed: &Placed, marks: &Marks, sheet: &Origin) -> Option<Finding> {
    let text = placed.cell.text().filter(|text| marks.is_contradicted_by(text))?;
    Some(finding!(Cause::OtherDecimalMark, text = excerpt(text)).at(&placed.position.within(sheet)))
}
