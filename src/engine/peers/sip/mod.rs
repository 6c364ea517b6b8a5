//! The harness as an MCPTT server and its clients: what it sends, and what it does by itself with what it receives.

mod compose;
mod congestion;
mod description;
mod dispatch;
mod edge;
mod entity_tags;
mod group_keys;
mod legs;
mod notifier;
mod owners;
mod private_keys;
mod protection;
mod rekeying;
mod release;
mod request;
mod requests_in;
mod respond;
mod responses_in;
mod retry;
mod session;
mod subscriptions;
mod values;

use std::time::Instant;

use thin_vec::{ThinVec, thin_vec};

pub use edge::{SipOutput, SipPayload};
pub use rekeying::KeySubscription;
pub use respond::Unanswerable;

use self::compose::Composer;
use self::entity_tags::EntityTags;
use self::legs::{LegState, Legs};
use self::notifier::Notifier;
use self::owners::Owners;
use self::retry::Postponed;
use self::values::Values;
use crate::engine::Scene;
use crate::event::LegId;
use crate::stack::digest::Authenticator;
use crate::stack::{Peer, Transactions, TxId};
use crate::suite::case::{CaptureId, Label, RequestKind};
use crate::suite::cast::PartyId;
use crate::wire::sip::Message;

/// A load holds thousands of these, most with few lists in use, and an empty `ThinVec` takes one word.
pub struct SipAgent<'c> {
    scene: &'c Scene<'c>,
    transactions: &'c mut Transactions,
    legs: Legs,
    sent: ThinVec<Sent>,
    /// Requests that a step took, and that may still need their final response.
    taken: ThinVec<Taken>,
    owners: Owners,
    captures: ThinVec<String>,
    granted: Option<Box<Granted>>,
    notifier: Option<Box<Notifier>>,
    postponed: Option<Box<Postponed>>,
    /// The steps are over: nothing is held for them, and no new call is taken.
    is_closing: bool,
    /// A step of the clean-up waits for a new call all the same.
    pub awaits_call: bool,
}

/// What responses have given the harness for its later requests.
#[derive(Default)]
struct Granted {
    /// What registrars have told clients to route by.
    service_routes: Vec<(PartyId, Box<str>)>,
    entity_tags: EntityTags,
}

#[derive(Clone)]
pub struct OwnRequest {
    /// That of its first try, under which events tell of every try.
    pub transaction: TxId,
    pub kind: RequestKind,
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
}

struct Sent {
    request: OwnRequest,
    /// The transaction of its latest try.
    current: TxId,
    label: Option<Label>,
    is_answered: bool,
    /// It has had a provisional response other than 100, or the device has since called or told someone.
    has_had_effect: bool,
    acknowledge: bool,
    /// Its 2xx has had an ACK of which there is no copy.
    must_rewrite_ack: bool,
    /// It is an INVITE without SDP, and the offer that a response has to bring has not been answered yet.
    owes_answer: bool,
    /// A step has set Expires, so the device is not given a longer one.
    has_written_expiry: bool,
    glares: u8,
    authenticator: Authenticator,
    /// Its latest try as it left, kept if it has a label.
    copy: Option<Box<(Message, Peer)>>,
}

/// A request of the device's that a step has taken.
struct Taken {
    transaction: TxId,
    party: Option<PartyId>,
    leg: Option<LegId>,
    label: Option<Label>,
    /// Our final response as it left, kept if the request has a label.
    copy: Option<Box<(Message, Peer)>>,
}

impl<'c> SipAgent<'c> {
    /// The transactions outlast the case, so that the next one knows a late retransmission for what it is.
    pub fn new(scene: &'c Scene<'c>, transactions: &'c mut Transactions) -> Self {
        let (legs, sent, taken, owners, granted, notifier, postponed) = Default::default();
        let captures = thin_vec![String::new(); scene.case.index.captures.len()];
        Self {
            scene,
            transactions,
            legs,
            sent,
            taken,
            owners,
            captures,
            granted,
            notifier,
            postponed,
            is_closing: false,
            awaits_call: false,
        }
    }

    pub fn legs(&self) -> &Legs {
        &self.legs
    }

    /// Whether the call is established, and its ACK has passed.
    pub fn is_confirmed(&self, leg: LegId) -> bool {
        self.legs[leg].state == LegState::Established && self.legs[leg].awaiting_ack.is_none()
    }

    /// Whether the transaction's request has no final response yet.
    pub fn is_pending(&self, transaction: TxId) -> bool {
        self.transactions.pending(transaction).is_some()
    }

    /// What the case's variables stand for just now.
    pub fn values(&self) -> Values<'_> {
        Values { scene: self.scene, legs: &self.legs, captures: &self.captures }
    }

    pub fn capture(&mut self, variable: CaptureId, value: &str) {
        value.clone_into(&mut self.captures[variable.0]);
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        let retries = self.postponed.iter().flat_map(|postponed| &postponed.waiting).map(|request| request.due);
        let rare = retries.chain(self.lasting_subscriptions().iter().map(|(_, ends)| *ends));
        self.transactions.next_deadline().into_iter().chain(self.legs.next_deadline()).chain(rare).min()
    }

    /// `since`, or the end of the agent's latest wait for a retry if that is later; `None` during such a wait.
    pub fn settled_since(&self, since: Instant) -> Option<Instant> {
        let Some(postponed) = &self.postponed else { return Some(since) };
        postponed.waiting.is_empty().then(|| postponed.resumed.map_or(since, |resumed| resumed.max(since)))
    }

    /// Gives back the memory that it can do without while it waits.
    pub fn shrink(&mut self) {
        self.sent.shrink_to_fit();
        self.transactions.shrink();
    }

    fn composer(&self) -> Composer<'c> {
        Composer(self.scene)
    }

    fn position_of(&self, transaction: TxId) -> Option<usize> {
        self.sent.iter().position(|sent| sent.current == transaction)
    }
}
