//! A map that forgets what has not been used for long, so that a capture of any size fits in memory.

use std::collections::HashMap;
use std::hash::Hash;

/// This many entries are sure to be remembered.
const GENERATION: usize = 10_000;

/// The newer entries, then the older.
pub(super) struct Recent<K, V>([HashMap<K, V>; 2]);

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<K: Hash + Eq, V> Recent<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        self.0.iter().find_map(|generation| generation.get(key))
    }

    /// Makes the entry a new one again.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        if let Some((key, value)) = self.0[1].remove_entry(key) {
            self.insert(key, value);
        }
        self.0[0].get_mut(key)
    }

    /// Returns what the key had before.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let earlier = self.remove(&key);
        if self.0[0].len() == GENERATION {
            self.0[1] = std::mem::take(&mut self.0[0]);
        }
        self.0[0].insert(key, value);
        earlier
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        self.0.iter_mut().find_map(|generation| generation.remove(key))
    }

    pub fn or_default(&mut self, key: K) -> &mut V
    where
        K: Clone,
        V: Default,
    {
        if self.get_mut(&key).is_none() {
            self.insert(key.clone(), V::default());
        }
        self.0[0].entry(key).or_default()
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
        assert!(recent.0.iter().map(HashMap::len).sum::<usize>() <= 2 * GENERATION);
        assert!(recent.get(&1).is_none() && recent.get(&(4 * GENERATION)).is_some());
    }
}
