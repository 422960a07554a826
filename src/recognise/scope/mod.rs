//! What holds for each table or log of a sheet: the names of the file and the sheet, then the pairs and titles.
//!
//! A condition holds until it is given anew. A block's title, material and body end with the block.

mod blocks;
mod stated;
mod titles;

use self::blocks::{Block, Lead, blocks};
pub use self::blocks::{Body, Item};
use self::stated::{Leniency, Stated};
use self::titles::Titles;
pub use self::titles::{names_of_place, with_part};
use super::cells::Position;
use super::lexicon::{Aliases, Heading};
use super::pairs::Pair;
use crate::finding::{Finding, Origin};
use crate::read::Marks;
use crate::study::{Caption, ColumnReading, Entry, Field, Part, Record};

/// What holds for one block.
#[derive(Debug, Clone, Default)]
pub struct Scope {
    /// The values of its pairs, and of those that it inherits.
    pub shared: Record,
    /// The conditions that its titles or its sheet's name state in passing.
    pub implied: Record,
    /// How its own pairs were understood.
    pub labels: Vec<ColumnReading>,
    /// What a column named just "Mass" holds.
    pub stage: Option<Field>,
    pub part: Option<Part>,
    /// The unit of measurements that have none of their own.
    pub unit: Option<String>,
    /// The result that its title names.
    pub result: Option<Heading>,
    pub captions: Vec<Caption>,
    /// The specimen that its title may name.
    pub title_id: Option<String>,
    /// Means that are stated below its table.
    pub means: Record,
}

/// The scopes of a sheet.
#[derive(Debug, Default)]
pub struct Scopes {
    /// One for each body among the items, and for each form, in order.
    pub blocks: Vec<(Body, Scope)>,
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
    entry.slot.field.is_property() || entry.slot.field == Field::Material
}

impl Inheritance {
    /// Completes a block's own pairs. `is_retitled` tells whether its title names something new.
    fn complete(&mut self, own: Record, is_retitled: bool) -> Record {
        if is_retitled {
            self.running = self.running.filtered(|entry| !is_of_material(entry));
        }
        let mut shared = own;
        shared.inherit_from(&self.running);
        self.running = shared.filtered(|entry| !entry.slot.field.is_id() && !entry.slot.field.is_measurement());
        shared.inherit_from(&self.sheet);
        shared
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
    let material = block.pairs().find(|pair| pair.field() == Some(Field::Material)).map(|pair| {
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
        let leniency = if block.body == Body::Log { Leniency::Instrument } else { Leniency::Sheet };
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

        let mut own = std::mem::take(&mut stated.record);
        if index == 0 {
            let start = Some(start_of_first_block(block));
            let is_sheets = |entry: &Entry| is_of_material(entry) && entry.origin.row < start;
            inheritance.sheet = own.filtered(is_sheets);
        }
        let mut scope = titles.scope(block);
        scope.shared = if index == 0 {
            inheritance.complete(own.filtered(|entry| inheritance.sheet.like(entry).is_none()), false);
            std::mem::take(&mut own)
        } else {
            // A condition in the block's own title is nearer than one that an earlier block stated.
            inheritance.running = inheritance.running.filtered(|entry| !titles.states_here(entry.slot.field));
            inheritance.complete(own, titles.names_something_new())
        };
        (scope.labels, scope.means) = (stated.labels, stated.means);

        scopes.findings.extend(stated.findings);
        scopes.accounted.extend(stated.accounted);
        scopes.blocks.push((block.body, scope));
    }
    add_footer(&footer, &mut scopes, sheet, marks);
    scopes
}

/// Pairs at the foot of a sheet hold for every block that lacks them.
fn add_footer(footer: &[Pair], scopes: &mut Scopes, sheet: &Origin, marks: &Marks) {
    let has_logs = scopes.blocks.iter().any(|(body, _)| *body == Body::Log);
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
