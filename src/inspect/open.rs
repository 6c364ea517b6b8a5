//! Streams and packets that are still being put together, within bounds that hold for all of them at once.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

pub(super) const MAX_OPEN: usize = 20_000;
pub(super) const MAX_OPEN_BYTES: usize = 64 << 20;

/// Unlike [`Recent`](super::recent::Recent) it hands back what it gives up, so that the loss can be counted.
pub(super) struct Open<K, V> {
    turns: HashMap<K, u64>,
    /// By the turn of their latest use, with the bytes that each holds.
    entries: BTreeMap<u64, (K, Box<V>, usize)>,
    turn: u64,
    bytes: usize,
}

impl<K, V> Default for Open<K, V> {
    fn default() -> Self {
        Self { turns: HashMap::new(), entries: BTreeMap::new(), turn: 0, bytes: 0 }
    }
}

impl<K: Hash + Eq + Copy, V> Open<K, V> {
    pub fn take(&mut self, key: &K) -> Option<V> {
        let (_, value, bytes) = self.entries.remove(&self.turns.remove(key)?)?;
        self.bytes -= bytes;
        Some(*value)
    }

    /// For a key that is not in it. Returns those that had to make room, which have been idle longest.
    pub fn put(&mut self, key: K, value: V, bytes: usize) -> Vec<V> {
        (self.turn, self.bytes) = (self.turn + 1, self.bytes + bytes);
        self.turns.insert(key, self.turn);
        self.entries.insert(self.turn, (key, Box::new(value), bytes));
        let oldest_if_full = || {
            let is_full = self.entries.len() > MAX_OPEN || self.bytes > MAX_OPEN_BYTES;
            let oldest = self.entries.values().next().filter(|_| is_full)?.0;
            self.take(&oldest)
        };
        std::iter::from_fn(oldest_if_full).collect()
    }

    pub fn take_all(&mut self) -> impl Iterator<Item = V> + use<K, V> {
        std::mem::take(self).entries.into_values().map(|(_, value, _)| *value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_either_limit_the_longest_idle_are_handed_back() {
        let mut open = Open::default();
        assert!((0..MAX_OPEN).all(|key| open.put(key, key, 1).is_empty()));
        let used = open.take(&0).unwrap();
        assert!(open.put(0, used, 1).is_empty());
        assert_eq!(open.put(MAX_OPEN, MAX_OPEN, 1), [1]);
        assert_eq!(open.put(1, 1, MAX_OPEN_BYTES - 2).len(), MAX_OPEN - 2);
        assert_eq!(open.take_all().collect::<Vec<_>>(), [0, MAX_OPEN, 1]);
    }
}
