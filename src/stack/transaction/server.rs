//! A request that we received (RFC 3261 17.2, 13.3.1.4 and 18.2).

use std::collections::VecDeque;
use std::fmt::Write;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use super::schedule::Repetition;
use super::{Timers, TxDue, TxEvent, TxId, TxTurn};
use crate::stack::{Peer, token};
use crate::wire::sip::grammar::{split, split_params};
use crate::wire::sip::{Draft, Header, Message, Method};

#[derive(Debug)]
pub(super) struct ServerTx {
    /// Whose tag its responses get: its own, or for a CANCEL that of the INVITE.
    pub tag: TxId,
    /// Set once an INVITE has a response that is acknowledged outside the transaction.
    pub alias: Option<TxId>,
    peer: Peer,
    /// The RSeq of a provisional response that has had no PRACK. That can still come after the final one.
    unacknowledged: Option<u32>,
    state: ServerState,
}

#[derive(Debug)]
enum ServerState {
    Open(Box<Open>),
    /// An INVITE has its final response, but not the ACK.
    Answered {
        response: Message,
        schedule: Repetition,
    },
    /// An INVITE has its ACK, and absorbs repeats.
    Acknowledged {
        until: Instant,
    },
    /// Any other request has its final response, and repeats get it again.
    Completed {
        response: Message,
        until: Instant,
    },
    Ended,
}

#[derive(Debug)]
struct Open {
    request: Message,
    source: SocketAddr,
    /// When its sender has given up; never for an INVITE.
    expires: Option<Instant>,
    provisional: Option<Message>,
    reliable: Option<(Message, Repetition)>,
    next_rseq: u32,
    /// Responses that wait for a PRACK.
    held: VecDeque<Draft>,
}

impl ServerTx {
    pub fn new(request: Message, source: Peer, tag: TxId, timers: Timers, now: Instant) -> Self {
        let peer = response_peer(&request, source);
        let expires = (request.method() != Some(&Method::Invite)).then(|| now + timers.patience());
        let next_rseq = 1 + (token::number() % 1_000_000) as u32;
        let (provisional, reliable, held) = Default::default();
        let open = Open { request, source: source.address, expires, provisional, reliable, next_rseq, held };
        Self { tag, alias: None, peer, unacknowledged: None, state: ServerState::Open(Box::new(open)) }
    }

    pub fn due(&self) -> TxDue {
        match &self.state {
            ServerState::Open(open) => {
                let repeat = open.reliable.as_ref().map(|(_, schedule)| schedule.deadline());
                repeat.or(open.expires).map_or(TxDue::Never, TxDue::At)
            }
            ServerState::Answered { schedule, .. } => TxDue::At(schedule.deadline()),
            ServerState::Acknowledged { until } | ServerState::Completed { until, .. } => TxDue::At(*until),
            ServerState::Ended => TxDue::Ended,
        }
    }

    pub fn pending(&self) -> Option<&Message> {
        match &self.state {
            ServerState::Open(open) => Some(&open.request),
            _ => None,
        }
    }

    pub fn is_finished(&self) -> bool {
        !matches!(self.state, ServerState::Open(_) | ServerState::Answered { .. })
    }

    pub fn awaits_prack(&self, rseq: u32) -> bool {
        self.unacknowledged == Some(rseq)
    }

    pub fn advance(&mut self, turn: &mut TxTurn) {
        match &mut self.state {
            ServerState::Open(open) => {
                if let Some((response, mut schedule)) = open.reliable.take() {
                    if schedule.repeats(turn.now, Duration::MAX) {
                        turn.outputs.again(turn.id, &response, self.peer);
                        open.reliable = Some((response, schedule));
                    } else {
                        open.held.clear();
                        turn.outputs.event(TxEvent::Unacknowledged { invite: turn.id, response });
                    }
                    return;
                }
            }
            ServerState::Answered { response, schedule } => {
                if schedule.repeats(turn.now, turn.timers.t2) {
                    return turn.outputs.again(turn.id, response, self.peer);
                }
                turn.outputs.event(TxEvent::Unacknowledged { invite: turn.id, response: response.clone() });
            }
            _ => {}
        }
        self.state = ServerState::Ended;
    }

    pub fn respond(&mut self, mut draft: Draft, turn: &mut TxTurn) -> bool {
        let (ServerState::Open(open), Some(status)) = (&mut self.state, draft.status()) else { return false };
        let is_invite = open.expires.is_none();
        let is_reliable =
            is_invite && (101..200).contains(&status) && draft.finish().has_token(Header::Require, "100rel");
        if let Some((outstanding, _)) = &open.reliable
            && (is_reliable || (200..300).contains(&status) && !(outstanding.body().is_empty() && open.held.is_empty()))
        {
            open.held.push_back(draft);
            return true;
        }
        if is_reliable {
            let rseq = draft.header(Header::RSeq).and_then(|rseq| rseq.parse().ok()).unwrap_or(open.next_rseq);
            draft.set(Header::RSeq, rseq);
            (self.unacknowledged, open.next_rseq) = (Some(rseq), rseq.wrapping_add(1));
        }
        note_source(&mut draft, &open.request, open.source);
        let response = draft.finish();
        turn.outputs.first(turn.id, response.clone(), self.peer, false);
        let is_success = (200..300).contains(&status);
        if is_reliable || is_invite && is_success {
            self.alias = response.cseq().map(|cseq| TxId::alias(&response, cseq.number));
        }
        let is_datagram = !self.peer.transport.is_reliable();
        if status < 200 {
            if is_reliable {
                open.reliable = Some((response.clone(), Repetition::new(turn.now, turn.timers, true)));
            }
            open.provisional = Some(response);
        } else if is_invite {
            // A 2xx is repeated on any transport, as a later hop may be UDP.
            let schedule = Repetition::new(turn.now, turn.timers, is_success || is_datagram);
            self.state = ServerState::Answered { response, schedule };
        } else if is_datagram {
            self.state = ServerState::Completed { response, until: turn.now + turn.timers.patience() };
        } else {
            self.state = ServerState::Ended;
        }
        true
    }

    pub fn repeat(&mut self, request: Message, turn: &mut TxTurn) {
        turn.outputs.event(TxEvent::RepeatedRequest { transaction: turn.id, request });
        let last = match &self.state {
            ServerState::Open(open) => open.provisional.as_ref(),
            ServerState::Answered { response, .. } | ServerState::Completed { response, .. } => Some(response),
            ServerState::Acknowledged { .. } | ServerState::Ended => None,
        };
        if let Some(response) = last {
            turn.outputs.again(turn.id, response, self.peer);
        }
    }

    pub fn prack(&mut self, turn: &mut TxTurn) {
        self.unacknowledged = None;
        let ServerState::Open(open) = &mut self.state else { return };
        open.reliable = None;
        for draft in std::mem::take(&mut open.held) {
            self.respond(draft, turn);
        }
    }

    pub fn ack(&mut self, request: Message, source: Peer, has_our_branch: bool, turn: &mut TxTurn) {
        let event = match &self.state {
            // The ACK of a refusal is part of the transaction, so it needs the INVITE's branch.
            ServerState::Answered { response, .. } if has_our_branch || response.status() < Some(300) => {
                let accepted = response.status() < Some(300);
                let linger = if accepted { turn.timers.patience() } else { turn.timers.t4 };
                self.state = ServerState::Acknowledged { until: turn.now + linger };
                TxEvent::Ack { invite: turn.id, request, accepted }
            }
            ServerState::Acknowledged { .. } => TxEvent::RepeatedRequest { transaction: turn.id, request },
            _ => TxEvent::Stray { message: request, source },
        };
        turn.outputs.event(event);
    }
}

/// Always the source host. Over UDP the port is the one in Via, unless that asks for `rport` (RFC 3581).
pub(super) fn response_peer(request: &Message, source: Peer) -> Peer {
    let Some(via) = request.top_via() else { return source };
    let port = via.sent_by.port.unwrap_or(source.transport.default_port());
    let mut peer = source;
    if source.transport.is_reliable() {
        peer.reopen_port = Some(port);
    } else if !via.params.has("rport") {
        peer.address.set_port(port);
    }
    peer
}

/// Fills in `received` and `rport`, unless the user wrote a Via of its own.
fn note_source(response: &mut Draft, request: &Message, source: SocketAddr) {
    let (Some(via), Some(line)) = (request.top_via(), request.header(Header::Via)) else { return };
    let wants_rport = via.params.has("rport");
    if !wants_rport && via.sent_by.ip() == Some(source.ip()) || response.header(Header::Via) != Some(line) {
        return;
    }
    let mut values = split(line, b',');
    let mut noted = split_params(values.next().unwrap_or_default()).0.to_owned();
    for param in via
        .params
        .iter()
        .filter(|param| !["received", "rport"].iter().any(|ours| param.name.eq_ignore_ascii_case(ours)))
    {
        noted.extend([";", param.name]);
        noted.extend(param.value.into_iter().flat_map(|value| ["=", value]));
    }
    let _ = write!(noted, ";received={}", source.ip());
    if wants_rport {
        let _ = write!(noted, ";rport={}", source.port());
    }
    noted.extend(values.chain(request.lines(Header::Via).skip(1)).flat_map(|value| [", ", value]));
    response.set(Header::Via, noted);
}
