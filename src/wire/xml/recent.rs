//! Reads a document once, though the sorter, the peers, the monitors and the steps each ask for it in turn.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::Element;
use crate::wire::Fault;

const REMEMBERED: usize = 32;
/// A tree can take forty times the room of its text.
const LARGEST_REMEMBERED: usize = 4096;

struct Read {
    bytes: Vec<u8>,
    root: Rc<Element>,
}

thread_local! {
    static RECENT: RefCell<[Option<Read>; REMEMBERED]> = const { RefCell::new([const { None }; REMEMBERED]) };
}

impl Element {
    /// Like [`parse`](Self::parse), for a body that has probably just been read.
    pub fn parse_shared(bytes: &[u8]) -> Result<Rc<Self>, Fault> {
        if bytes.len() > LARGEST_REMEMBERED {
            return Self::parse(bytes).map(Rc::new);
        }
        RECENT.with_borrow_mut(|recent| {
            let place = &mut recent[FixedState::default().hash_one(bytes) as usize % REMEMBERED];
            if let Some(read) = place.as_ref().filter(|read| read.bytes == bytes) {
                return Ok(read.root.clone());
            }
            let root = Rc::new(Self::parse(bytes)?);
            *place = Some(Read { bytes: bytes.to_owned(), root: root.clone() });
            Ok(root)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_text_gives_its_own_tree_and_only_small_ones_are_kept() {
        let read = |text: &str| Element::parse_shared(format!("<a>{text}</a>").as_bytes()).unwrap();
        assert!((0..500).chain(0..500).map(|number| number.to_string()).all(|text| read(&text).text == text));
        let is_kept = |length| Rc::ptr_eq(&read(&"x".repeat(length)), &read(&"x".repeat(length)));
        assert_eq!([is_kept(4089), is_kept(4090)], [true, false]);
        assert!(Element::parse_shared(b"<a>").is_err() && Element::parse_shared(b"<a>").is_err());
    }
}
