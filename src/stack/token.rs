//! Identifiers that have to be unique, though not secret.

use std::cell::RefCell;
use std::fmt;
use std::num::NonZeroU64;

use crate::wire::Text;
use crate::wire::sip::BRANCH_COOKIE;

thread_local! {
    // Seeded by the system, so that two processes started together do not collide.
    static RANDOM: RefCell<fastrand::Rng> =
        RefCell::new(getrandom::u64().map_or_else(|_| fastrand::Rng::new(), fastrand::Rng::with_seed));
}

pub fn number() -> u64 {
    RANDOM.with_borrow_mut(|random| random.u64(..))
}

/// Twelve random letters and digits, which hold 60 bits.
#[derive(Clone, Copy)]
pub struct Token(pub(super) NonZeroU64);

pub fn branch() -> impl Text {
    (BRANCH_COOKIE, tag())
}

pub fn tag() -> Token {
    Token(nonzero(number()))
}

/// An `Option` of it takes no more room.
pub(super) fn nonzero(random: u64) -> NonZeroU64 {
    NonZeroU64::new(random).unwrap_or(NonZeroU64::MIN)
}

pub fn call_id() -> impl Text {
    (tag(), tag())
}

impl Text for Token {
    fn write_to(&self, out: &mut String) {
        const DIGITS: &[u8; 32] = b"0123456789abcdefghijklmnopqrstuv";
        // The mask lets the compiler see that each is one byte.
        out.extend((0..12).map(|place| char::from(DIGITS[(self.0.get() >> (place * 5)) as usize % 32] & 0x7F)));
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_text())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn branches_carry_the_cookie_and_differ_across_threads() {
        let batch = || std::thread::spawn(|| (0..5000).map(|_| branch().to_text()).collect::<Vec<_>>()).join().unwrap();
        let branches: HashSet<_> = batch().into_iter().chain(batch()).collect();
        assert_eq!(branches.len(), 10_000);
        assert!(branches.iter().all(|branch| branch.starts_with("z9hG4bK")));
    }
}
