//! Identifiers that have to be unique, though not secret.

use std::cell::RefCell;

/// Marks a branch as made by the rules of RFC 3261.
pub const BRANCH_COOKIE: &str = "z9hG4bK";

thread_local! {
    // Seeded by the system, so that two processes started together do not collide.
    static RANDOM: RefCell<fastrand::Rng> =
        RefCell::new(getrandom::u64().map_or_else(|_| fastrand::Rng::new(), fastrand::Rng::with_seed));
}

pub fn number() -> u64 {
    RANDOM.with_borrow_mut(|random| random.u64(..))
}

pub fn branch() -> String {
    with_digits(BRANCH_COOKIE, 1)
}

pub fn tag() -> String {
    with_digits("", 1)
}

pub fn call_id() -> String {
    with_digits("", 2)
}

/// `prefix`, then twelve random letters and digits (60 bits) for each of `words`.
fn with_digits(prefix: &str, words: usize) -> String {
    const DIGITS: &[u8; 32] = b"0123456789abcdefghijklmnopqrstuv";
    let mut token = String::with_capacity(prefix.len() + words * 12);
    token.push_str(prefix);
    for _ in 0..words {
        let bits = number();
        token.extend((0..12).map(|place| char::from(DIGITS[(bits >> (place * 5)) as usize % 32])));
    }
    token
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn branches_carry_the_cookie_and_differ_across_threads() {
        let batch = || std::thread::spawn(|| (0..5000).map(|_| branch()).collect::<Vec<_>>()).join().unwrap();
        let branches: HashSet<_> = batch().into_iter().chain(batch()).collect();
        assert_eq!(branches.len(), 10_000);
        assert!(branches.iter().all(|branch| branch.starts_with("z9hG4bK")));
    }
}
