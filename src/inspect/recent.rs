//! A map that forgets what has not been used for long, so that a capture of any size fits in memory.

use std::collections::HashMap;
use std::hash::Hash;

/// This many entries are sure to be remembered.
const GENERATION: usize = 10_000;
/// Unless they hold more than this.
const GENERATION_BYTES: usize = 64 << 20;

pub(super) struct Recent<K, V> {
    /// The newer entries, then the older, each with the bytes that it holds.
    generations: [HashMap<K, (V, usize)>; 2],
    /// What has gone into the newer.
    bytes: usize,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { generations: Default::default(), bytes: 0 }
    }
}

impl<K: Hash + Eq, V> Recent<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        self.generations.iter().find_map(|generation| generation.get(key)).map(|(value, _)| value)
    }

    /// Makes the entry a new one again.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        if let Some((key, (value, bytes))) = self.generations[1].remove_entry(key) {
            self.insert_holding(key, value, bytes);
        }
        self.generations[0].get_mut(key).map(|(value, _)| value)
    }

    /// Returns what the key had before.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        self.insert_holding(key, value, 0)
    }

    /// For an entry whose size is the sender's choice.
    pub fn insert_holding(&mut self, key: K, value: V, bytes: usize) -> Option<V> {
        let earlier = self.remove(&key);
        if self.generations[0].len() == GENERATION || self.bytes + bytes > GENERATION_BYTES {
            (self.generations[1], self.bytes) = (std::mem::take(&mut self.generations[0]), 0);
        }
        self.bytes += bytes;
        self.generations[0].insert(key, (value, bytes));
        earlier
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        self.generations.iter_mut().find_map(|generation| generation.remove(key)).map(|(value, _)| value)
    }

    pub fn or_default(&mut self, key: K) -> &mut V
    where
        K: Clone,
        V: Default,
    {
        if self.get_mut(&key).is_none() {
            self.insert(key.clone(), V::default());
        }
        &mut self.generations[0].entry(key).or_default().0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_bounded_and_keeps_what_is_in_use() {
        let mut recent = Recent::default();
        for key in 0..5 * GENERATION {
            recent.insert(key, ());
            assert!(recent.get_mut(&0).is_some());
        }
        assert!(recent.generations.iter().map(HashMap::len).sum::<usize>() <= 2 * GENERATION);
        assert!(recent.get(&1).is_none() && recent.get(&(4 * GENERATION)).is_some());
    }

    #[test]
    fn large_entries_are_forgotten_sooner() {
        let mut recent = Recent::default();
        for key in 0..5 {
            recent.insert_holding(key, (), GENERATION_BYTES / 2);
        }
        assert_eq!([0, 1, 2, 3, 4].map(|key| recent.get(&key).is_some()), [false, false, true, true, true]);
    }
}
