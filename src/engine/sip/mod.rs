//! The harness as an MCPTT server: what it sends, and what it does by itself with what it receives.

mod client;
mod content;
mod defaults;
mod dispatch;
mod edge;
mod legs;
mod protection;
mod raw;
mod release;
mod request;
mod requests_in;
mod respond;
mod responses_in;

pub(super) use legs::{LegId, LegState, Legs};

pub(super) use protection::Link;

use crate::{
    stack::{Peer, TxId, digest::Authenticator},
    suite::{
        case::{Label, RequestKind},
        cast::PartyId,
    },
    wire::sip::Message,
};

/// A request of ours.
pub(super) struct Sent {
    pub transaction: TxId,
    pub at: std::time::Instant,
    pub kind: RequestKind,
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
    pub label: Option<Label>,
    /// A step sent it, and none has taken its final response yet.
    pub awaited: bool,
    is_answered: bool,
    acknowledge: bool,
    /// Its 2xx has had an ACK of which there is no copy.
    must_rewrite_ack: bool,
    authenticator: Authenticator,
    /// As it left, kept if it has a label.
    copy: Option<Box<(Message, Peer)>>,
}

/// A request of the device's that a step has taken.
pub(super) struct Taken {
    pub transaction: TxId,
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
}
