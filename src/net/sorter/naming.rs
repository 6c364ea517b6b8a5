//! Whose identities a message has in it.

use std::cmp::Reverse;
use std::sync::Arc;

use percent_encoding::percent_decode;

use super::{IdentitySet, PoolIndex};
use crate::population::{Home, Keyring, Population, Protection};
use crate::wire::mcptt::{Info, resource_list};
use crate::wire::sip::Message;

const ADDRESSEE: &str = "mcptt-request-uri";
/// No message has a use for more, and a device must not make the sorting slow.
const MOST_NAMES: usize = 256;

pub struct Naming {
    pub index: PoolIndex,
    pub keyring: Option<Keyring>,
}

impl Naming {
    /// For these users and groups with all their copies.
    pub fn new(population: &Population, protection: &Protection) -> Self {
        let everybody = protection.is_on().then(|| Arc::new(population.with_pool()));
        let keyring = everybody.and_then(|everybody| Keyring::new(protection, &everybody));
        Self { index: PoolIndex::new(population), keyring }
    }

    /// The sets that the MCPTT bodies name, the likeliest to have caused the message first: the one that is named most
    /// often, and rather the caller's than the addressee's. With `may_search`, an identity anywhere else will do.
    pub fn sets_in(&self, message: &Message, may_search: bool) -> Vec<IdentitySet> {
        let keyring = self.keyring.as_ref().filter(|_| !message.body().is_empty());
        let opened = keyring.map(|keyring| keyring.open(message, Home::Iwf).plain);
        let plain = opened.as_ref().unwrap_or(message);
        let (info, listed) = (Info::of(plain).unwrap_or_default(), resource_list::of(plain).unwrap_or_default());
        let others = info.iter().filter(|(element, _)| *element != ADDRESSEE).map(|(_, value)| value);
        let ids =
            others.take(MOST_NAMES).chain(info.get(ADDRESSEE)).chain(listed.iter().map(|id| &**id).take(MOST_NAMES));
        let mut counted: Vec<(IdentitySet, usize)> = Vec::new();
        for set in ids.filter_map(|id| self.index.find(id)) {
            match counted.iter_mut().find(|(known, _)| *known == set) {
                Some((_, count)) => *count += 1,
                None => counted.push((set, 1)),
            }
        }
        if counted.is_empty() && may_search {
            return Vec::from_iter(self.search(plain));
        }
        counted.sort_by_key(|(_, count)| Reverse(*count));
        counted.into_iter().map(|(set, _)| set).collect()
    }

    /// In a header, the path of a document, or a body that cannot be read.
    fn search(&self, message: &Message) -> Option<IdentitySet> {
        let text = percent_decode(message.bytes()).decode_utf8_lossy();
        let words = text.split(|character: char| character.is_whitespace() || "<>\"',/".contains(character));
        words.filter(|word| word.contains(':')).find_map(|word| self.index.find(word))
    }
}
