//! Works out from the wire what the harness's SIP agent knows in a run: how a message fits, and whose call it is in.

use std::hash::{BuildHasher, Hash, RandomState};

use crate::event::{Answered, Fit, LegId};
use crate::inspect::recent::Recent;
use crate::result::Direction;
use crate::suite::cast::{Cast, PartyId};
use crate::wire::mcptt::{self, Info, resource_list};
use crate::wire::sip::{BRANCH_COOKIE, Header, Message, Method};

/// The different responses to one request that are told from their repeats.
const MOST_RESPONSES: usize = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Owner {
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
}

/// Keys are hashes, so that a sender's long identifiers take no room.
#[derive(Default)]
pub(super) struct SipTracker {
    hasher: RandomState,
    transactions: Recent<u64, Transaction>,
    /// By Call-ID, and the side and tag of whoever began it.
    dialogs: Recent<u64, Dialog>,
    legs: u32,
}

struct Transaction {
    request: Message,
    /// `None` if it is in a dialog that began before the capture did.
    owner: Option<Owner>,
    responses: Vec<u64>,
    final_status: Option<u16>,
}

struct Dialog {
    owner: Owner,
    /// The tag of the end that accepted it first.
    answerer: Option<u64>,
}

impl SipTracker {
    /// Whatever has its beginning outside the capture is a leftover, of which the monitors say nothing.
    pub fn follow(&mut self, message: &Message, direction: Direction, cast: Option<&Cast>) -> (Fit, Owner) {
        let followed = match message.is_request() {
            true => self.request(message, direction, cast),
            false => self.response(message, direction),
        };
        match followed {
            Some((Fit::Repeat, owner)) => (Fit::Repeat, owner),
            Some((_, owner)) if direction == Direction::Sent => (Fit::Own, owner),
            other => other.unwrap_or((Fit::Leftover, Owner::default())),
        }
    }

    /// The request of the other end that a response of the device is for.
    pub fn request_of(&self, response: &Message) -> Option<&Message> {
        Some(&self.transactions.get(&self.key(response, Direction::Sent)?)?.request)
    }

    fn hash(&self, value: impl Hash) -> u64 {
        self.hasher.hash_one(value)
    }

    /// The other end's requests go by branch and method (RFC 3261 17.1.3). For the device's, Call-ID and CSeq count
    /// too, so that one with a used branch is still a new one.
    fn key(&self, message: &Message, asked: Direction) -> Option<u64> {
        let cseq = message.cseq()?;
        // An ACK may be repeated with a new branch, and each end of a fork gets its own.
        let mark = if cseq.method == Method::Ack { message.to_tag() } else { message.branch() };
        let is_unique = asked == Direction::Sent
            && cseq.method != Method::Ack
            && mark.is_some_and(|mark| mark.starts_with(BRANCH_COOKIE));
        let further = (!is_unique).then(|| (message.call_id(), cseq.number));
        Some(self.hash((asked == Direction::Sent, mark, further, cseq.method)))
    }

    fn dialog_key(&self, message: &Message, beginner: Direction, tag: Option<&str>) -> u64 {
        self.hash((message.call_id(), beginner == Direction::Sent, tag))
    }

    fn request(&mut self, request: &Message, direction: Direction, cast: Option<&Cast>) -> Option<(Fit, Owner)> {
        let key = self.key(request, direction)?;
        if let Some(known) = self.transactions.get_mut(&key) {
            return Some((Fit::Repeat, known.owner?));
        }
        let owner = self.place(request, direction, cast);
        let transaction = Transaction { request: request.clone(), owner, responses: Vec::new(), final_status: None };
        self.transactions.insert_holding(key, transaction, request.bytes().len());
        Some((Fit::Request(None), owner?))
    }

    fn place(&mut self, request: &Message, direction: Direction, cast: Option<&Cast>) -> Option<Owner> {
        let own = self.dialog_key(request, direction, request.from_tag());
        let party = || cast.and_then(|cast| party_of(request, direction, cast));
        match (request.method()?, request.to_tag()) {
            (_, Some(to_tag)) => {
                let theirs = self.dialog_key(request, opposite(direction), Some(to_tag));
                [(own, Some(to_tag)), (theirs, request.from_tag())].into_iter().find_map(|(key, answerer)| {
                    let answerer = self.hash(answerer);
                    let dialog = self.dialogs.get_mut(&key)?;
                    dialog.answerer.is_none_or(|known| known == answerer).then_some(dialog.owner)
                })
            }
            (Method::Cancel | Method::Ack, None) => self.dialogs.get(&own).map(|dialog| dialog.owner),
            // One that is tried again after a refusal is the same call.
            (Method::Invite | Method::Subscribe, None) => {
                let retried =
                    self.dialogs.get(&own).filter(|dialog| dialog.answerer.is_none() && direction == Direction::Sent);
                let owner = retried.map(|dialog| dialog.owner).unwrap_or_else(|| {
                    self.legs = self.legs.wrapping_add(1);
                    Owner { party: party(), leg: Some(LegId::new(self.legs)) }
                });
                self.dialogs.insert(own, Dialog { owner, answerer: None });
                Some(owner)
            }
            (_, None) => Some(Owner { party: party(), leg: None }),
        }
    }

    fn response(&mut self, response: &Message, direction: Direction) -> Option<(Fit, Owner)> {
        let (status, asked) = (response.status()?, opposite(direction));
        let (key, dialog) = (self.key(response, asked)?, self.dialog_key(response, asked, response.from_tag()));
        let (mark, answerer) =
            (self.hash((status, response.to_tag(), response.header(Header::RSeq))), self.hash(response.to_tag()));
        let transaction = self.transactions.get_mut(&key)?;
        let owner = transaction.owner?;
        if transaction.responses.contains(&mark) {
            return Some((Fit::Repeat, owner));
        }
        if transaction.responses.len() < MOST_RESPONSES {
            transaction.responses.push(mark);
        }
        let request = &transaction.request;
        let accepts =
            (200..300).contains(&status) && request.to_tag().is_none() && request.method() != Some(&Method::Cancel);
        match transaction.final_status {
            Some(200..300) if accepts && request.method() == Some(&Method::Invite) => return Some((Fit::Fork, owner)),
            Some(_) => return Some((Fit::Late, owner)),
            None => transaction.final_status = Some(status).filter(|status| *status >= 200),
        }
        if accepts && let Some(dialog) = self.dialogs.get_mut(&dialog).filter(|_| owner.leg.is_some()) {
            dialog.answerer = Some(answerer);
        }
        Some((Fit::Response(Answered { request: request.clone(), is_by_harness: true, is_retried: false }), owner))
    }
}

fn opposite(direction: Direction) -> Direction {
    if direction == Direction::Sent { Direction::Received } else { Direction::Sent }
}

/// The user or group at the end that is not the device.
fn party_of(request: &Message, direction: Direction, cast: &Cast) -> Option<PartyId> {
    let info = Info::of(request).unwrap_or_default();
    let named = |element| info.get(element).map(|id| cast.with_id(id));
    let party = match direction {
        Direction::Received => {
            named("mcptt-request-uri").unwrap_or_else(|| match resource_list::of(request).as_deref() {
                Some([callee]) => cast.with_id(callee),
                _ => cast.with_id(request.request_uri()?),
            })
        }
        Direction::Sent => {
            let group = named("mcptt-calling-group-id").filter(|_| mcptt::is_from_focus(request));
            group.or(named("mcptt-calling-user-id")).unwrap_or_else(|| cast.with_id(request.address(Header::From)?.uri))
        }
    };
    party.filter(|party| direction == Direction::Received || !cast[*party].in_iwf)
}
