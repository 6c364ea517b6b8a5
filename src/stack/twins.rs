//! One allocation for a value that many calls have word for word.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use foldhash::fast::FixedState;

const REMEMBERED: usize = 64;

/// It remembers a fixed number of recent values, so nothing that a device sends can make it grow.
pub struct Twins<T>(RefCell<[Option<Arc<T>>; REMEMBERED]>);

impl<T: Hash + Eq> Twins<T> {
    pub const fn new() -> Self {
        Self(RefCell::new([const { None }; REMEMBERED]))
    }

    /// An equal value from before, or else this one.
    pub fn share(&self, value: T) -> Arc<T> {
        let place = &mut self.0.borrow_mut()[FixedState::default().hash_one(&value) as usize % REMEMBERED];
        match place {
            Some(twin) if **twin == value => twin.clone(),
            _ => place.insert(Arc::new(value)).clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_values_share_and_different_ones_never_do() {
        let twins = Twins::new();
        assert!(Arc::ptr_eq(&twins.share(7), &twins.share(7)));
        let kept: Vec<_> = (0..1000).map(|value| twins.share(value)).collect();
        assert!(kept.iter().map(|value| **value).eq(0..1000));
        assert_eq!(kept.iter().filter(|value| Arc::strong_count(value) > 1).count(), REMEMBERED);
    }
}
