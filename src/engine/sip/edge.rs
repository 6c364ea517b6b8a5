//! Where SIP meets the socket: every message passes through here, once each way, and into the trace.

use std::time::Instant;

use super::legs::LegState;
use crate::{
    check::{Finding, Severity, rules},
    engine::{
        Rig,
        run::Run,
        trace::{Content, Entry, Other, hop},
    },
    net::{self, Cause, Failure, NetEvent},
    result::{Direction, TraceKind, Verdict},
    rule::Rule,
    stack::{Event, Output, Peer, Transmit},
    suite::cast::PartyId,
    wire::sip::{Draft, Header, Message},
};

/// Where and when a message came.
#[derive(Clone, Copy)]
pub(super) struct Receipt {
    pub at: Instant,
    /// In the trace.
    pub number: usize,
}

impl Rig {
    /// Sends a request outside a dialog through the SIP core, if there is one.
    pub(in crate::engine) fn route(&self, request: &mut Draft) {
        if let Some(core) = &self.profile.network.sip_core {
            request.add(Header::Route, format_args!("<sip:{core}{};lr>", self.first_hop.transport.uri_param()));
        }
    }
}

impl Run<'_> {
    pub(in crate::engine) fn on_net_event(&mut self, event: NetEvent) {
        match event {
            NetEvent::Message(arrival) => self.receive(arrival),
            NetEvent::Unreadable(unreadable) if self.is_from_bench(unreadable.source) => {
                let other =
                    Other { kind: TraceKind::Sip, summary: "not SIP".into(), bytes: unreadable.bytes, decoded: None };
                let hop = Some(hop(Direction::Received, unreadable.local, unreadable.source));
                let content = Content::Other(Box::new(other));
                let number = self.trace.push(Entry {
                    at: unreadable.at,
                    direction: Direction::Received,
                    party: None,
                    hop,
                    repeat: false,
                    content,
                });
                self.tally.standing([rules::unreadable(&unreadable.fault)], Some(number));
            }
            NetEvent::Unreadable(_) => {}
            NetEvent::Failure(failure) => self.on_failure(failure),
        }
    }

    fn is_from_bench(&self, source: Peer) -> bool {
        self.rig.socket.guard().check(source.address).is_ok()
    }

    fn receive(&mut self, net::Arrival { message, source, local, at }: net::Arrival) {
        if !self.is_from_bench(source) {
            // It could not be answered, and a stranger's message must not decide a verdict.
            let text = format!(
                "a message from {} was ignored; if that is the device, add it to `network.allow-hosts`",
                source.address.ip()
            );
            return self.tally.standing([Finding::new(Rule::BENCH_UNDECIDED, Severity::Warning, text)], None);
        }
        self.last_heard = at;
        let (direction, content) = (Direction::Received, Content::Sip(message.clone()));
        let number = self.trace.push(Entry {
            at,
            direction,
            party: None,
            hop: Some(hop(direction, local, source)),
            repeat: false,
            content,
        });
        let message = self.open(message, source);
        self.line.transactions.receive(message, source, at);
        self.drain(Some(Receipt { at, number }));
    }

    /// Carries out what the transactions ask for. Call it after anything that touches them.
    pub(super) fn flush(&mut self) {
        self.drain(None);
    }

    /// A received message gives one event, and it comes first.
    fn drain(&mut self, mut receipt: Option<Receipt>) {
        while let Some(output) = self.line.transactions.poll() {
            match (output, receipt.take()) {
                (Output::Transmit(transmit), unused) => {
                    receipt = unused;
                    self.transmit(transmit);
                }
                (Output::Event(event), Some(receipt)) => self.on_message(event, receipt),
                (Output::Event(event), None) => self.on_silence(event),
            }
        }
    }

    fn on_message(&mut self, event: Event, receipt: Receipt) {
        match event {
            Event::Request { transaction, request, source, invite } => {
                self.on_request(transaction, request, source, invite, receipt)
            }
            Event::Ack { invite, request, .. } => self.on_ack(invite, request, receipt),
            Event::Response { transaction, request, response } => {
                self.on_response(transaction, &request, response, receipt)
            }
            Event::LateResponse { transaction, response } => self.on_late_response(transaction, response, receipt),
            Event::RepeatedRequest { transaction, request: message }
            | Event::RepeatedResponse { transaction, response: message } => {
                self.on_repeat(transaction, message, receipt)
            }
            Event::Stray { message, .. } => self.on_stray(message, receipt),
            other => self.on_silence(other),
        }
    }

    fn on_silence(&mut self, event: Event) {
        match event {
            Event::Timeout { transaction, request } | Event::Undelivered { transaction, request } => {
                self.on_no_response(transaction, &request)
            }
            Event::Unacknowledged { invite, .. } => {
                if let Some(leg) = self.legs.find(|leg| leg.awaiting_ack == Some(invite)) {
                    self.legs[leg].awaiting_ack = None;
                    if self.legs[leg].state == LegState::Established {
                        self.hang_up(leg, Instant::now());
                    }
                }
            }
            _ => {}
        }
    }

    /// Completes a received message's entry in the trace.
    pub(super) fn attribute(&mut self, receipt: Receipt, party: Option<PartyId>, repeat: bool) {
        if let Some(entry) = self.trace.entry(receipt.number) {
            (entry.party, entry.repeat) = (party, repeat);
        }
    }

    /// Whose call or request a message belongs to.
    pub(super) fn party_of(&self, message: &Message) -> Option<PartyId> {
        self.trace.party_with_call_id(message.call_id()?)
    }

    fn transmit(&mut self, Transmit { transaction, message, peer, repeat, left_udp }: Transmit) {
        let sent = self.sent.iter_mut().find(|sent| sent.transaction == transaction);
        let party = sent.as_ref().map(|sent| sent.party);
        if let Some(sent) = sent.filter(|sent| sent.label.is_some() && sent.copy.is_none()) {
            sent.copy = Some(Box::new((message.clone(), peer)));
        }
        if left_udp {
            self.trace.note("the next request is too large for UDP, and goes over TCP");
        }
        if let Some(share) = self.line.share().filter(|_| party.is_some() && !repeat) {
            share.tap.adopt(message.call_id().unwrap_or_default());
        }
        let party = party.unwrap_or_else(|| self.party_of(&message));
        self.emit(message.bytes(), Content::Sip(message.clone()), peer, party, repeat);
    }

    pub(super) fn emit(&mut self, bytes: &[u8], content: Content, peer: Peer, party: Option<PartyId>, repeat: bool) {
        let at = Instant::now();
        match self.rig.socket_for(peer).send(bytes, peer) {
            Ok(local) => {
                let direction = Direction::Sent;
                self.trace.push(Entry {
                    at,
                    direction,
                    party,
                    hop: Some(hop(direction, local, peer)),
                    repeat,
                    content,
                });
            }
            Err(failure) => self.on_failure(failure),
        }
    }

    fn on_failure(&mut self, Failure { peer, cause }: Failure) {
        let has_ended_a_request =
            cause.is_undelivered() && self.line.transactions.transport_failed(peer, Instant::now());
        match cause {
            _ if self.tally.halted => {}
            Cause::NotAllowed(refusal) => {
                self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, refusal.to_string(), None)
            }
            Cause::Framing(text) => {
                self.tally.standing([Finding::new(Rule::SIP_SYNTAX_FRAMING, Severity::Error, text)], None)
            }
            _ if has_ended_a_request || matches!(cause, Cause::Tls(_)) => {
                self.tally.halt(Verdict::Error, Rule::BENCH_UNREACHABLE, format!("cannot reach {peer}: {cause}"), None);
            }
            _ => self.trace.note(format!("{peer}: {cause}")),
        }
        self.flush();
    }

    pub(in crate::engine) fn advance_sip(&mut self, now: Instant) {
        self.line.transactions.advance(now);
        self.flush();
        self.keep_sessions_alive(now);
    }
}
