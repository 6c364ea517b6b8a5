//! What is kept of a message in place of its text.

use std::hash::{BuildHasher, Hash, Hasher};
use std::num::NonZeroU16;

use foldhash::quality::FixedState;

use crate::event::{Seal, SipEvent};
use crate::result::Hop;
use crate::wire::sip::{Header, Message, Uri};

/// A short hash. Only a difference between two is ever a breach, so a collision can hide one and not invent one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Digest(NonZeroU16);

/// A hash that is long enough to tell things apart by.
pub(super) fn key(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// Text whose case does not matter.
pub(super) struct Caseless<'a>(pub &'a str);

impl Hash for Caseless<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // This bit is all that parts a letter from its capital. It joins a few signs too, which is a collision like any.
        const SMALL: u64 = u64::from_ne_bytes([0x20; 8]);
        let (words, rest) = self.0.as_bytes().as_chunks();
        words.iter().for_each(|word| state.write_u64(u64::from_ne_bytes(*word) | SMALL));
        state.write_u64(rest.iter().fold(0, |word, byte| word << 8 | u64::from(byte | 0x20)));
    }
}

impl Digest {
    pub fn of(value: impl Hash) -> Self {
        Self(NonZeroU16::new(key(value) as u16).unwrap_or(NonZeroU16::MIN))
    }

    pub fn of_all(values: impl Iterator<Item = impl Hash>) -> Self {
        Self::of(values.fold(0, |so_far, value| key((so_far, value))))
    }

    /// A tag, a branch or their like.
    pub fn of_token(token: Option<&str>) -> Option<Self> {
        token.map(|token| Self::of(Caseless(token)))
    }

    /// Whom a URI names, whatever its port and parameters.
    pub fn of_identity(uri: &str) -> Self {
        Self::of(Uri::parse(uri).map(|uri| identity(&uri)))
    }

    /// Where a URI leads.
    pub fn of_place(uri: &Uri) -> Self {
        Self::of((identity(uri), uri.address.port.filter(|port| ![5060, 5061].contains(port))))
    }

    /// The identities in these two headers, in this order.
    pub fn of_parties(message: &Message, headers: [Header; 2]) -> Self {
        Self::of(headers.map(|header| message.address(header).map(|address| Self::of_identity(address.uri))))
    }

    /// The same for both ways of one connection.
    pub fn of_link(hop: Option<Hop>) -> Self {
        Self::of(hop.map(|hop| (hop.transport as u8, hop.from.port() ^ hop.to.port())))
    }

    /// All that a retransmission has to repeat. Via changes with the transport, and a body may be protected anew.
    pub fn of_content(sip: &SipEvent) -> Self {
        let (message, is_plain) = (&sip.message, matches!(sip.protection, Seal::Off));
        let mut hasher = FixedState::default().build_hasher();
        for field in message.fields() {
            match field.header {
                Some(Header::Via | Header::Date | Header::ContentLength | Header::ContentType) => {}
                None if field.name.eq_ignore_ascii_case("Timestamp") => {}
                _ => hasher.write(field.value.as_bytes()),
            }
        }
        Self::of((hasher.finish(), message.request_uri(), is_plain.then(|| message.body())))
    }
}

fn identity(uri: &Uri) -> u64 {
    let user = uri.user.unwrap_or_default();
    let host = Caseless(if uri.address.host.starts_with('[') { "" } else { uri.address.host });
    match user.contains('%') {
        _ if !uri.is_sip() => key(Caseless(uri.scheme)),
        true => key((&*percent_encoding::percent_decode_str(user).decode_utf8_lossy(), host)),
        false => key((user, host)),
    }
}
