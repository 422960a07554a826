//! What holds for each table or log of a sheet: the names of the file and the sheet, then the pairs and titles.
//!
//! A condition holds until it is given anew. A block's title, material and body end with the block.

mod blocks;
mod holding;
mod stated;
mod titles;

use self::blocks::{Block, Lead, blocks};
pub use self::blocks::{BlockKind, Item};
pub use self::holding::Scope;
use self::stated::{Leniency, Stated};
use self::titles::Titles;
pub use self::titles::{names_of_place, with_part};
use super::cells::Position;
use super::lexicon::Aliases;
use super::pairs::Pair;
use crate::base::finding::Finding;
use crate::base::origin::Origin;
use crate::input::formats::Marks;
use crate::model::study::{Entry, Field, Record};

/// The scopes of a sheet.
#[derive(Debug, Default)]
pub struct Scopes {
    /// One for each body among the items, and for each form, in order.
    pub blocks: Vec<(BlockKind, Scope)>,
    pub findings: Vec<Finding>,
    /// The values of pairs that were read, or that need not be.
    pub accounted: Vec<Position>,
}

/// What the blocks so far hand on to the next.
#[derive(Default)]
struct Inheritance {
    /// Stated for the sheet as a whole, above its first block.
    sheet: Record,
    /// Stated by the blocks so far.
    running: Record,
}

/// Whether a value belongs to what was tested in a block, and so ends with it.
fn is_of_material(entry: &Entry) -> bool {
    entry.slot.field.is_property() || names_subject(entry.slot.field)
}

fn names_subject(field: Field) -> bool {
    matches!(field, Field::Material | Field::Lubricant | Field::Group)
}

impl Inheritance {
    /// Takes in the pairs above the first block. `start` is the row from which they are that block's own.
    fn begin(&mut self, pairs: Record, start: u64) -> Record {
        let is_sheets = |entry: &Entry| is_of_material(entry) && entry.origin.row < Some(start);
        self.sheet = pairs.filtered(is_sheets);
        self.hand_on(&pairs.filtered(|entry| !is_sheets(entry)));
        pairs
    }

    /// Completes a further block's own pairs.
    fn complete(&mut self, own: Record, titles: &Titles<'_>) -> Record {
        // A condition in the block's own title is nearer than one that an earlier block stated.
        let is_retitled = titles.names_something_new();
        let has_ended = |entry: &Entry| titles.states_here(entry.slot.field) || is_retitled && is_of_material(entry);

        let mut shared = own;
        shared.inherit_from(&self.running.filtered(|entry| !has_ended(entry)));
        self.hand_on(&shared);
        shared.inherit_from(&self.sheet);
        shared
    }

    fn hand_on(&mut self, shared: &Record) {
        self.running = shared.filtered(|entry| !entry.slot.field.is_id() && !entry.slot.field.is_measurement());
    }
}

/// The row from which the pairs above the first block are that block's own, and no longer the sheet's: that of its
/// title, or else the start of the paragraph that names its material.
fn start_of_first_block(block: &Block) -> u64 {
    let title = block.lead.iter().rev().find_map(|lead| match lead {
        Lead::Title(title) => Some(title.position.row),
        Lead::Pair(_) => None,
    });
    let rows: Vec<u64> = block.pairs().map(|pair| pair.value.position.row).collect();
    let material = block.pairs().find(|pair| pair.is(names_subject)).map(|pair| {
        let mut start = pair.value.position.row;
        while rows.contains(&(start - 1)) {
            start -= 1;
        }
        start
    });
    title.max(material).unwrap_or(u64::MAX)
}

/// Reads the pairs and titles of a sheet, and gives each block its scope.
pub fn scopes(items: Vec<Item>, sheet: &Origin, aliases: &Aliases, marks: &Marks) -> Scopes {
    let (blocks, footer) = blocks(items);
    let mut scopes = Scopes::default();
    let mut titles = Titles::new(sheet, aliases, marks);
    let mut inheritance = Inheritance::default();

    for (index, block) in blocks.iter().enumerate() {
        let leniency = if block.body == BlockKind::Log { Leniency::Instrument } else { Leniency::Sheet };
        let mut stated = Stated::new(sheet, marks, leniency);
        titles.enter(block);
        for lead in &block.lead {
            match lead {
                Lead::Title(title) => titles.read(title),
                Lead::Pair(pair) => stated.add(pair, titles.stage(), titles.part_of_pairs()),
            }
        }
        for pair in &block.trailing {
            stated.add_below(pair, titles.stage(), titles.part_of_pairs(), block.body);
        }

        let mut scope = titles.scope(block);
        scope.shared = match index {
            0 => inheritance.begin(stated.record, start_of_first_block(block)),
            _ => inheritance.complete(stated.record, &titles),
        };
        scope.labels = stated.labels;
        scope.means = stated.means;

        scopes.findings.extend(stated.findings);
        scopes.accounted.extend(stated.accounted);
        scopes.blocks.push((block.body, scope));
    }
    add_footer(&footer, &mut scopes, sheet, marks);
    scopes
}

/// Pairs at the foot of a sheet hold for every block that lacks them.
fn add_footer(footer: &[Pair], scopes: &mut Scopes, sheet: &Origin, marks: &Marks) {
    let has_logs = scopes.blocks.iter().any(|(body, _)| *body == BlockKind::Log);
    let mut stated = Stated::new(sheet, marks, if has_logs { Leniency::Instrument } else { Leniency::Sheet });
    for pair in footer {
        stated.add(pair, None, None);
    }

    for (_, scope) in &mut scopes.blocks {
        scope.shared.inherit_from(&stated.record);
    }
    if let Some((_, last)) = scopes.blocks.last_mut() {
        last.labels.extend(stated.labels);
    }
    scopes.findings.extend(stated.findings);
    scopes.accounted.extend(stated.accounted);
}
