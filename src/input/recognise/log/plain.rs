//! Takes a log's plain rows from the reader's short cut. A long run of them is parsed on one core and summed on another.

use std::sync::mpsc::sync_channel;

use crate::input::formats::{Rows, Wanted};

/// A block stays in the processor's cache.
const ROWS_IN_A_BLOCK: usize = 2048;

/// So many blocks may wait to be summed.
const QUEUE: usize = 16;

/// After so many blocks the caller may choose other columns.
const MOST_BLOCKS: usize = 256;

/// Some rows of numbers.
struct Block {
    /// Where each stands in its file.
    rows: Vec<u64>,
    /// Row by row, with a place for each column up to the last that is wanted.
    numbers: Vec<f64>,
    width: usize,
}

impl Block {
    fn read(source: &mut dyn Rows, wanted: &Wanted) -> Block {
        let width = wanted.columns.len().max(1);
        let mut block = Block { rows: Vec::new(), numbers: Vec::new(), width };
        while !block.is_full() {
            let start = block.numbers.len();
            block.numbers.resize(start + width, f64::NAN);
            let Some(row) = source.numbers(wanted, &mut block.numbers[start..]) else { break };
            block.rows.push(row);
        }
        block
    }

    fn is_full(&self) -> bool {
        self.rows.len() == ROWS_IN_A_BLOCK
    }

    fn hand_to(&self, take: &mut impl FnMut(u64, &[f64])) {
        for (&row, numbers) in self.rows.iter().zip(self.numbers.chunks_exact(self.width)) {
            take(row, numbers);
        }
    }
}

/// Gives `take` each row's place in the file and its numbers by column, in order, for as long as the short cut has any.
pub fn read(source: &mut dyn Rows, wanted: &Wanted, mut take: impl FnMut(u64, &[f64]) + Send) {
    // Most runs of plain rows end before another thread would be of use.
    let first = Block::read(source, wanted);
    first.hand_to(&mut take);
    if !first.is_full() {
        return;
    }

    let (sender, blocks) = sync_channel::<Block>(QUEUE);
    std::thread::scope(|scope| {
        let summing = std::thread::Builder::new().spawn_scoped(scope, move || {
            for block in blocks {
                block.hand_to(&mut take);
            }
        });
        // Without a thread nothing more is read here, and the caller comes back for it.
        if summing.is_err() {
            return;
        }

        for _ in 0..MOST_BLOCKS {
            let block = Block::read(source, wanted);
            let is_last = !block.is_full();
            if sender.send(block).is_err() || is_last {
                break;
            }
        }
        drop(sender);
    });
}
