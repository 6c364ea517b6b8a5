//! A request that we sent (RFC 3261 17.1).

use std::num::NonZeroU64;
use std::time::{Duration, Instant};

use super::id::fingerprint;
use super::schedule::Repetition;
use super::{Timers, TxDue, TxEvent, TxId, TxTurn};
use crate::stack::{Peer, Transport, reliable_sequence};
use crate::wire::sip::{Draft, Header, Message, Method};

/// Different responses that one transaction remembers, so as to know their repeats.
const MAX_REMEMBERED: usize = 32;

#[derive(Debug)]
pub(super) struct ClientTx {
    state: ClientState,
}

#[derive(Debug)]
enum ClientState {
    Waiting(Box<Waiting>),
    /// It has its final response, and absorbs repeats. Only an INVITE has ACKs.
    Answered {
        until: Instant,
        seen: Vec<Seen>,
    },
    Ended,
}

#[derive(Debug)]
struct Waiting {
    request: Message,
    peer: Peer,
    /// `None` while an INVITE rings.
    schedule: Option<Repetition>,
    left_udp: bool,
    cancel: Cancel,
    provisionals: Vec<Provisional>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cancel {
    Unwanted,
    Wanted,
    Sent,
}

#[derive(Debug)]
struct Provisional {
    fingerprint: NonZeroU64,
    /// The To tag and RSeq of a reliable one.
    sequence: Option<(NonZeroU64, u32)>,
}

#[derive(Debug)]
struct Seen {
    fingerprint: NonZeroU64,
    /// Of the To tag, if it is a 2xx.
    accepted_by: Option<NonZeroU64>,
    ack: Option<Box<Ack>>,
}

/// Kept as bytes, which take half the room of a message: it lives for half a minute, and is seldom needed.
#[derive(Debug)]
struct Ack {
    bytes: Box<[u8]>,
    peer: Peer,
}

impl Ack {
    fn keep(ack: &Message, peer: Peer) -> Option<Box<Self>> {
        Some(Box::new(Self { bytes: ack.bytes()[..].into(), peer }))
    }
}

impl ClientTx {
    pub fn new(request: Message, peer: Peer, left_udp: bool, timers: Timers, now: Instant) -> Self {
        let schedule = Some(Repetition::new(now, timers, !peer.transport.is_reliable()));
        let waiting = Waiting { request, peer, schedule, left_udp, cancel: Cancel::Unwanted, provisionals: Vec::new() };
        Self { state: ClientState::Waiting(Box::new(waiting)) }
    }

    pub fn due(&self) -> TxDue {
        match &self.state {
            ClientState::Waiting(waiting) => {
                waiting.schedule.map_or(TxDue::Never, |schedule| TxDue::At(schedule.deadline()))
            }
            ClientState::Answered { until, .. } => TxDue::At(*until),
            ClientState::Ended => TxDue::Ended,
        }
    }

    pub fn pending(&self) -> Option<&Message> {
        match &self.state {
            ClientState::Waiting(waiting) => Some(&waiting.request),
            _ => None,
        }
    }

    pub fn waits_for(&self, peer: Peer) -> bool {
        matches!(&self.state, ClientState::Waiting(waiting) if waiting.peer == peer)
    }

    pub fn is_unheard(&self) -> bool {
        matches!(&self.state, ClientState::Waiting(waiting) if waiting.provisionals.is_empty())
    }

    pub fn is_finished(&self) -> bool {
        self.pending().is_none()
    }

    pub fn advance(&mut self, turn: &mut TxTurn) {
        if let ClientState::Waiting(waiting) = &mut self.state {
            let longest = if waiting.is_invite() { Duration::MAX } else { turn.timers.t2 };
            if waiting.schedule.as_mut().is_some_and(|schedule| schedule.repeats(turn.now, longest)) {
                return turn.outputs.again(turn.id, &waiting.request, waiting.peer);
            }
            turn.outputs.event(TxEvent::Timeout { transaction: turn.id, request: waiting.request.clone() });
        }
        self.state = ClientState::Ended;
    }

    /// Returns whether that is the end of it.
    pub fn undelivered(&mut self, turn: &mut TxTurn) -> bool {
        let ClientState::Waiting(waiting) = &mut self.state else { return false };
        if std::mem::take(&mut waiting.left_udp) {
            waiting.peer.transport = Transport::Udp;
            waiting.request = over(&waiting.request, Transport::Udp);
            waiting.schedule = Some(Repetition::new(turn.now, turn.timers, true));
            turn.outputs.first(turn.id, waiting.request.clone(), waiting.peer, false);
            return false;
        }
        turn.outputs.event(TxEvent::Undelivered { transaction: turn.id, request: waiting.request.clone() });
        self.state = ClientState::Ended;
        true
    }

    /// Returns whether a CANCEL was waiting for this response.
    pub fn receive(&mut self, response: Message, source: Peer, turn: &mut TxTurn) -> bool {
        match std::mem::replace(&mut self.state, ClientState::Ended) {
            ClientState::Waiting(mut waiting) if response.status() < Some(200) => {
                waiting.proceed(response, source, turn);
                let cancel = waiting.cancel;
                self.state = ClientState::Waiting(waiting);
                return cancel == Cancel::Wanted;
            }
            ClientState::Waiting(waiting) => self.conclude(*waiting, response, turn),
            ClientState::Answered { until, mut seen } => {
                absorb(&mut seen, response, turn);
                self.state = ClientState::Answered { until, seen };
            }
            ClientState::Ended => {}
        }
        false
    }

    fn conclude(&mut self, waiting: Waiting, response: Message, turn: &mut TxTurn) {
        let mut last = Seen::of(&response);
        let is_success = last.accepted_by.is_some();
        let linger = match (waiting.is_invite(), waiting.peer.transport.is_reliable()) {
            (true, _) if is_success => turn.timers.patience(),
            (_, true) => Duration::ZERO,
            (true, false) => turn.timers.patience().max(Duration::from_secs(32)),
            (false, false) => turn.timers.t4,
        };
        let ack = (waiting.is_invite() && !is_success).then(|| companion(&waiting.request, Method::Ack, &response));
        turn.outputs.event(TxEvent::Response { transaction: turn.id, request: waiting.request, response });
        if let Some(ack) = ack {
            last.ack = Ack::keep(&ack, waiting.peer);
            turn.outputs.first(turn.id, ack, waiting.peer, false);
        }
        if !linger.is_zero() {
            let provisional =
                |earlier: &Provisional| Seen { fingerprint: earlier.fingerprint, accepted_by: None, ack: None };
            let seen = waiting.provisionals.iter().map(provisional).chain([last]).collect();
            self.state = ClientState::Answered { until: turn.now + linger, seen };
        }
    }

    pub fn keep_ack(&mut self, ack: &Message, peer: Peer) {
        let ClientState::Answered { seen, .. } = &mut self.state else { return };
        let tag = fingerprint(ack.to_tag());
        if let Some(answer) = seen.iter_mut().find(|seen| seen.accepted_by == Some(tag)) {
            answer.ack = Ack::keep(ack, peer);
        }
    }

    pub fn want_cancel(&mut self) -> Option<TxId> {
        let ClientState::Waiting(waiting) = &mut self.state else { return None };
        let id = TxId::of_client(&waiting.request, &Method::Cancel).filter(|_| waiting.is_invite())?;
        if waiting.cancel == Cancel::Unwanted {
            waiting.cancel = Cancel::Wanted;
        }
        Some(id)
    }

    /// RFC 3261 9.1: not before a provisional response, and from then on the INVITE does not wait for ever.
    pub fn due_cancel(&mut self, turn: &mut TxTurn) -> Option<(Message, Peer)> {
        let ClientState::Waiting(waiting) = &mut self.state else { return None };
        (waiting.cancel == Cancel::Wanted && !waiting.provisionals.is_empty()).then(|| {
            waiting.cancel = Cancel::Sent;
            waiting.schedule = Some(Repetition::new(turn.now, turn.timers, false));
            (companion(&waiting.request, Method::Cancel, &waiting.request), waiting.peer)
        })
    }
}

impl Waiting {
    fn is_invite(&self) -> bool {
        self.request.method() == Some(&Method::Invite)
    }

    fn proceed(&mut self, response: Message, source: Peer, turn: &mut TxTurn) {
        match (self.is_invite(), &mut self.schedule) {
            (true, schedule) if self.cancel != Cancel::Sent => *schedule = None,
            (false, Some(schedule)) => schedule.slow_to(turn.timers.t2),
            _ => {}
        }
        let (transaction, fingerprint) = (turn.id, identity(&response));
        if self.provisionals.iter().any(|earlier| earlier.fingerprint == fingerprint) {
            return turn.outputs.event(TxEvent::RepeatedResponse { transaction, response });
        }
        let sequence = reliable_sequence(&response).map(|rseq| (super::id::fingerprint(response.to_tag()), rseq));
        if let Some((tag, rseq)) = sequence
            && let Some((_, last)) =
                self.provisionals.iter().filter_map(|earlier| earlier.sequence).rfind(|earlier| earlier.0 == tag)
            && last.checked_add(1) != Some(rseq)
        {
            // RFC 3262 4: out of sequence, it must be neither acknowledged nor used.
            return turn.outputs.event(TxEvent::Stray { message: response, source });
        }
        if self.provisionals.len() == MAX_REMEMBERED {
            self.provisionals.remove(0);
        }
        self.provisionals.push(Provisional { fingerprint, sequence });
        turn.outputs.event(TxEvent::Response { transaction, request: self.request.clone(), response });
    }
}

impl Seen {
    fn of(response: &Message) -> Self {
        let accepted_by = matches!(response.status(), Some(200..300)).then(|| fingerprint(response.to_tag()));
        Self { fingerprint: identity(response), accepted_by, ack: None }
    }
}

/// Equal for a response and its retransmission, even if the sender wrote it anew.
fn identity(response: &Message) -> NonZeroU64 {
    let rseq = reliable_sequence(response);
    let is_unnumbered = matches!(response.status(), Some(101..200)) && rseq.is_none();
    fingerprint((response.status(), response.to_tag(), rseq, is_unnumbered.then(|| response.bytes())))
}

fn absorb(seen: &mut Vec<Seen>, response: Message, turn: &mut TxTurn) {
    let (transaction, this) = (turn.id, Seen::of(&response));
    if let Some(earlier) = seen.iter().find(|earlier| earlier.fingerprint == this.fingerprint) {
        turn.outputs.event(TxEvent::RepeatedResponse { transaction, response });
        if let Some(ack) = &earlier.ack
            && let Ok(message) = Message::parse(&ack.bytes)
        {
            turn.outputs.again(transaction, &message, ack.peer);
        }
        return;
    }
    if seen.len() < 2 * MAX_REMEMBERED {
        seen.push(this);
    }
    turn.outputs.event(TxEvent::LateResponse { transaction, response });
}

/// The CANCEL of an INVITE, or the ACK of its refusal (RFC 3261 9.1, 17.1.1.3).
fn companion(invite: &Message, method: Method, to_from: &Message) -> Message {
    let mut draft = Draft::request(method.clone(), invite.request_uri().unwrap_or_default());
    draft.add(Header::Via, invite.values(Header::Via).next().unwrap_or_default()).add(Header::MaxForwards, 70);
    draft.copy(invite, Header::Route).copy(invite, Header::From).copy(to_from, Header::To).copy(invite, Header::CallId);
    draft.add(Header::CSeq, format_args!("{} {method}", invite.cseq().map_or(1, |cseq| cseq.number))).finish()
}

/// The same request, with our own Via naming another transport.
pub(super) fn over(request: &Message, transport: Transport) -> Message {
    let rest = request.header(Header::Via).and_then(|via| via.split_once(' ')).map_or("", |(_, rest)| rest);
    Draft::from(request).set(Header::Via, format_args!("SIP/2.0/{transport} {rest}")).finish()
}
