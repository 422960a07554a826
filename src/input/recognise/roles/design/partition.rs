//! How a column parts the lines of a table, and how two such partings relate.

use std::collections::HashMap;
use std::hash::Hash;

/// The group of each line. Groups are numbered from 0, in the order in which they first appear.
#[derive(Debug, Clone, PartialEq)]
pub struct Partition {
    of_lines: Vec<usize>,
    count: usize,
}

impl Partition {
    /// Lines with equal keys are one group.
    pub fn by<K: Eq + Hash>(keys: impl IntoIterator<Item = K>) -> Partition {
        let mut numbers = HashMap::new();
        let mut of_lines = Vec::new();
        for key in keys {
            let next = numbers.len();
            of_lines.push(*numbers.entry(key).or_insert(next));
        }
        Partition { of_lines, count: numbers.len() }
    }

    /// Lines that agree in all of some partitions are one group.
    pub fn jointly<'a>(lines: usize, partitions: impl IntoIterator<Item = &'a Partition>) -> Partition {
        let whole = Partition::by(std::iter::repeat_n((), lines));
        partitions.into_iter().fold(whole, |joint, partition| joint.with(partition))
    }

    pub fn with(&self, other: &Partition) -> Partition {
        Partition::by(self.of_lines.iter().zip(&other.of_lines))
    }

    /// The same parting of only some lines.
    pub fn only(&self, lines: &[usize]) -> Partition {
        Partition::by(lines.iter().map(|&line| self.of_lines[line]))
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn repeats(&self) -> bool {
        self.count < self.of_lines.len()
    }

    /// The lines of each group.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.count];
        for (line, &group) in self.of_lines.iter().enumerate() {
            groups[group].push(line);
        }
        groups
    }

    /// Whether lines that agree in this always agree in the other.
    pub fn settles(&self, other: &Partition) -> bool {
        let mut seen = vec![None; self.count];
        self.of_lines.iter().zip(&other.of_lines).all(|(&own, &theirs)| *seen[own].get_or_insert(theirs) == theirs)
    }

    /// Whether each of its groups meets each group of the other equally often, as the factors of a planned design do.
    pub fn crosses_evenly(&self, other: &Partition) -> bool {
        let cells = self.with(other).groups();
        cells.len() == self.count * other.count && cells.iter().all(|cell| cell.len() == cells[0].len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_latin_square_crosses_and_a_counter_settles_all() {
        let [rows, columns, letters, counter] =
            ["111222333", "123123123", "ABCBCACAB", "123456789"].map(|text| Partition::by(text.chars()));
        assert!(rows.crosses_evenly(&columns) && letters.crosses_evenly(&rows) && !counter.crosses_evenly(&rows));
        assert!(counter.settles(&letters) && !rows.settles(&letters) && rows.with(&columns).settles(&letters));
    }
}
