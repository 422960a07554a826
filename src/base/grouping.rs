//! Groups items by a key, in the order in which they came, and compares sets of them.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

/// The groups are in order of first appearance, so that what is reported follows the lab's own sheet.
pub fn grouped<T, K: Eq + Hash>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<(K, Vec<T>)> {
    let mut positions: HashMap<K, usize> = HashMap::new();
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        let position = *positions.entry(key(&item)).or_insert(groups.len());
        match groups.get_mut(position) {
            Some(members) => members.push(item),
            None => groups.push(vec![item]),
        }
    }

    let mut keys: Vec<(K, usize)> = positions.into_iter().collect();
    keys.sort_by_key(|(_, position)| *position);
    keys.into_iter().map(|(key, _)| key).zip(groups).collect()
}

/// Each item once, in order of first appearance.
pub fn distinct<T: Eq + Hash + Clone>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    grouped(items, T::clone).into_iter().map(|(item, _)| item).collect()
}

/// Whether both state something, and have none of it in common.
pub fn differ<T: Ord>(one: &BTreeSet<T>, other: &BTreeSet<T>) -> bool {
    !one.is_empty() && !other.is_empty() && one.is_disjoint(other)
}

/// A number as a key. Two are the same key if they are equal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exactly(u64);

impl Exactly {
    pub fn new(value: f64) -> Exactly {
        // Adding zero turns −0 into 0, whose bits differ.
        Exactly((value + 0.0).to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}
