//! Tells which table or log each title and pair belongs to.

use std::collections::HashSet;

use crate::base::vocabulary::VOCABULARY;
use crate::input::recognise::cells::Placed;
use crate::input::recognise::choose::Sequel;
use crate::input::recognise::lexicon::{part_named, stage_named};
use crate::input::recognise::pairs::Pair;
use crate::model::study::{Field, Slot};

/// What a block's pairs and titles are about.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum BlockKind {
    Table(Sequel),
    Log,
    /// Nothing but the pairs themselves: one specimen, one gear case, or conditions for the whole study.
    Form,
}

/// Something in a sheet, in reading order.
#[derive(Debug, Clone)]
pub enum Item {
    Title(Placed),
    Pair(Pair),
    Block(BlockKind),
}

/// What can stand above a body.
#[derive(Debug, Clone)]
pub enum Lead {
    Title(Placed),
    Pair(Pair),
}

#[derive(Debug, Clone)]
pub struct Block {
    pub lead: Vec<Lead>,
    pub body: BlockKind,
    /// The pairs below it that are its own.
    pub trailing: Vec<Pair>,
}

fn pairs_of(lead: &[Lead]) -> impl Iterator<Item = &Pair> {
    lead.iter().filter_map(|lead| match lead {
        Lead::Pair(pair) => Some(pair),
        Lead::Title(_) => None,
    })
}

impl Block {
    fn new(lead: Vec<Lead>, body: BlockKind) -> Block {
        Block { lead, body, trailing: Vec::new() }
    }

    /// The pairs above it.
    pub fn pairs(&self) -> impl Iterator<Item = &Pair> {
        pairs_of(&self.lead)
    }
}

/// What a pair gives, so that two pairs for one thing can be told.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Subject {
    Known(Slot),
    Own(String),
}

fn subject(pair: &Pair) -> Subject {
    match pair.parsed.meaning(None) {
        Ok(meaning) => Subject::Known(meaning.slot),
        Err(_) => Subject::Own(pair.parsed.text.to_lowercase()),
    }
}

/// The titles and pairs since the last body, which may turn out to be a form.
#[derive(Default)]
struct Gathered {
    lead: Vec<Lead>,
    /// What has been given since the last title that divides a form, such as "After" or "Disk".
    subjects: HashSet<Subject>,
    has_id: bool,
    has_measurement: bool,
}

impl Gathered {
    /// Whether a pair belongs to a further form: it names a second specimen, or repeats what a measured one has had.
    fn is_complete_before(&self, pair: &Pair) -> bool {
        let has =
            |field: Field| self.subjects.iter().any(|it| matches!(it, Subject::Known(slot) if slot.field == field));
        let repeats = self.subjects.contains(&subject(pair)) && pair.parsed.is_known();
        match pair.field() {
            Some(Field::Specimen) => self.has_id,
            // Readings may be repeated, until a second initial mass comes after a final one.
            Some(Field::MassBefore) => repeats && has(Field::MassAfter) && !pair.parsed.text.contains(char::is_numeric),
            Some(field) if field.is_reading() => false,
            _ => repeats && self.has_measurement,
        }
    }

    fn push(&mut self, lead: Lead) {
        match &lead {
            Lead::Title(title) if divides_form(title) => self.subjects.clear(),
            Lead::Title(_) => {}
            Lead::Pair(pair) => {
                self.subjects.insert(subject(pair));
                self.has_id |= pair.field() == Some(Field::Specimen);
                self.has_measurement |= pair.is_measurement();
            }
        }
        self.lead.push(lead);
    }

    /// Ends a form. What stands after a gap or a title below its last measurement is the start of the next.
    fn close(&mut self) -> Block {
        let is_measured = |lead: &Lead| matches!(lead, Lead::Pair(pair) if pair.is_measurement());
        let mut end = self.lead.iter().rposition(is_measured).map_or(self.lead.len(), |last| last + 1);
        while let [Lead::Pair(last), Lead::Pair(next), ..] = &self.lead[end.saturating_sub(1)..]
            && next.value.position.row <= last.value.position.row + 1
        {
            end += 1;
        }

        let mut lead = std::mem::take(self).lead;
        for next in lead.split_off(end) {
            self.push(next);
        }
        Block::new(lead, BlockKind::Form)
    }
}

fn divides_form(title: &Placed) -> bool {
    let words = VOCABULARY.words(&title.cell.shown());
    stage_named(&words).is_some() || words.len() == 1 && part_named(&words).is_some()
}

/// The blocks of a sheet, and the pairs at its foot that hold for all of them.
pub fn blocks(items: Vec<Item>) -> (Vec<Block>, Vec<Pair>) {
    let mut blocks = Vec::new();
    let mut gathered = Gathered::default();
    for item in items {
        match item {
            Item::Title(title) => gathered.push(Lead::Title(title)),
            Item::Pair(pair) => {
                if gathered.is_complete_before(&pair) {
                    blocks.push(gathered.close());
                }
                gathered.push(Lead::Pair(pair));
            }
            Item::Block(body) => blocks.push(Block::new(std::mem::take(&mut gathered).lead, body)),
        }
    }

    // What is left is a last form, unless it stands below a table or a log whose own specimen it describes.
    let is_form = match blocks.last().map(|block| block.body) {
        None | Some(BlockKind::Form) => true,
        Some(BlockKind::Table(_)) => gathered.has_id && gathered.has_measurement,
        Some(BlockKind::Log) => false,
    };
    if is_form {
        blocks.push(Block::new(gathered.lead, BlockKind::Form));
        return (blocks, Vec::new());
    }
    let footer = share_out_pairs_below(&mut blocks, pairs_of(&gathered.lead).cloned().collect());
    (blocks, footer)
}

/// Gives the pairs below the last block to it or to all, and gives back the latter.
///
/// A label that stands below the last block but not above the first is written below its block throughout the sheet.
fn share_out_pairs_below(blocks: &mut [Block], below: Vec<Pair>) -> Vec<Pair> {
    let above_first: HashSet<Subject> = blocks.iter().take(1).flat_map(Block::pairs).map(subject).collect();
    let written_below: HashSet<Subject> = below.iter().map(subject).filter(|it| !above_first.contains(it)).collect();

    let mut per_block = above_first;
    for next in 1..blocks.len() {
        let mut is_past_title = false;
        let trails = |lead: &mut Lead| {
            is_past_title |= matches!(lead, Lead::Title(_));
            matches!(lead, Lead::Pair(pair) if !is_past_title && written_below.contains(&subject(pair)))
        };
        let moved: Vec<Lead> = blocks[next].lead.extract_if(.., trails).collect();
        blocks[next - 1].trailing.extend(pairs_of(&moved).cloned());
        per_block.extend(pairs_of(&moved).chain(blocks[next].pairs()).map(subject));
    }

    let is_own = |pair: &Pair| per_block.contains(&subject(pair)) || pair.is(|it| it.is_measurement() || it.is_id());
    let (own, footer) = below.into_iter().partition::<Vec<Pair>, _>(is_own);
    if let Some(last) = blocks.last_mut() {
        last.trailing.extend(own);
    }
    footer
}
