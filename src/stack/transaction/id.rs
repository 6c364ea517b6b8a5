//! Which transaction a message belongs to.

use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU64;
use std::sync::LazyLock;

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;

use crate::stack::token;
use crate::wire::sip::{Message, Method};

/// A hash of what identifies the transaction, so that no text has to be kept. Its key is random.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TxId(NonZeroU64);

impl nohash_hasher::IsEnabled for TxId {}

pub(super) fn fingerprint(value: impl Hash) -> NonZeroU64 {
    static SEED: LazyLock<SharedSeed> = LazyLock::new(|| SharedSeed::from_u64(token::number()));
    static KEY: LazyLock<SeedableRandomState> =
        LazyLock::new(|| SeedableRandomState::with_seed(token::number(), &SEED));
    token::nonzero(KEY.hash_one(value))
}

impl TxId {
    /// The To tag for responses to this request.
    pub fn tag(self) -> String {
        format!("{:x}", self.0)
    }

    pub(super) fn token(self) -> token::Token {
        token::Token(self.0)
    }

    pub(super) fn random() -> Self {
        Self(token::nonzero(token::number()))
    }

    /// RFC 3261 17.1.3.
    pub(super) fn of_client(message: &Message, method: &Method) -> Option<Self> {
        Some(Self(fingerprint((message.branch()?, method))))
    }

    /// RFC 3261 17.2.3, and Call-ID and CSeq besides: a peer that reuses or omits the branch is still understood.
    pub(super) fn of_server(request: &Message, method: &Method) -> Option<Self> {
        let via = request.top_via()?;
        let sender = (via.branch(), via.sent_by.host, via.sent_by.port);
        Some(Self(fingerprint((sender, request.call_id()?, request.cseq()?.number, method))))
    }

    /// Names the INVITE with this CSeq in the dialog of `message`.
    pub(super) fn alias(message: &Message, cseq: u32) -> Self {
        Self(fingerprint((message.call_id(), message.from_tag(), message.to_tag(), cseq)))
    }
}
