//! Where SIP enters and leaves the agent: every message passes through here, once each way.

use std::time::Instant;

use bytes::Bytes;

use super::legs::LegState;
use super::owners::Owner;
use super::{SipAgent, Taken, protection};
use crate::engine::halt::{Caveat, Halt, Undecided};
use crate::engine::peers::{Output, Turn};
use crate::event::{Event, Fit, LegId, Seal, SipEvent, What, sip_hop};
use crate::net::{self, Cause, Failure, NetEvent, Unreadable};
use crate::result::{Direction, Hop};
use crate::stack::{self, Peer, Transmit, TxId};
use crate::suite::cast::PartyId;
use crate::wire::sip::{Message, Method};

pub struct SipOutput {
    pub payload: SipPayload,
    pub peer: Peer,
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
}

pub enum SipPayload {
    Message(SipEvent),
    Raw(Bytes),
}

/// A message that has come, until the agent knows what it belongs to.
pub(super) struct Receipt {
    at: Instant,
    hop: Hop,
    message: Message,
    pub protection: Seal,
}

impl Receipt {
    /// Call it before the agent reacts, so that the message comes ahead of what it causes.
    pub fn announce(self, owner: Owner, transaction: Option<TxId>, fit: Fit, turn: &mut Turn) {
        let Self { at, hop, message, protection } = self;
        let doubt = protection::doubt(&protection).filter(|_| !matches!(fit, Fit::Repeat | Fit::Leftover));
        let what = What::Sip(SipEvent { message, protection, transaction, fit });
        let Owner { party, leg } = owner;
        turn.announce(Event { at, direction: Direction::Received, hop: Some(hop), party, leg, what });
        if let Some(doubt) = doubt {
            turn.halt(doubt);
        }
    }
}

impl SipAgent<'_> {
    pub fn receive(&mut self, event: NetEvent, turn: &mut Turn) {
        let wiring = self.scene.wiring;
        match event {
            NetEvent::Message(arrival) if wiring.is_on_bench(arrival.source) => self.receive_message(arrival, turn),
            NetEvent::Message(arrival) => turn.caveat(Caveat::Stranger(arrival.source.address.ip())),
            NetEvent::Unreadable(Unreadable { bytes, fault, source, local, at }) if wiring.is_on_bench(source) => {
                let (direction, what) = (Direction::Received, What::NotSip(bytes, Some(Box::new(fault))));
                turn.announce(Event {
                    hop: Some(sip_hop(direction, local, source)),
                    ..Event::new(at, direction, what)
                });
            }
            NetEvent::Unreadable(_) => {}
            NetEvent::Failure(failure) => self.on_failure(failure, turn),
        }
    }

    pub fn advance(&mut self, turn: &mut Turn) {
        self.transactions.advance(turn.now);
        self.flush(turn);
        self.keep_sessions_alive(turn);
        self.resume_postponed(turn);
        self.end_expired_subscriptions(turn);
    }

    fn receive_message(&mut self, net::Arrival { message, source, local, at }: net::Arrival, turn: &mut Turn) {
        let protection = protection::open(self.scene, &message, source, turn);
        let plain = if let Seal::Opened(opening) = &protection { &opening.opened.plain } else { &message };
        self.transactions.receive(plain.clone(), source, at);
        self.drain(Some(Receipt { at, hop: sip_hop(Direction::Received, local, source), message, protection }), turn);
    }

    /// Carries out what the transactions ask for. Call it after anything that touches them.
    pub(super) fn flush(&mut self, turn: &mut Turn) {
        self.drain(None, turn);
    }

    /// A received message gives one event, and it comes first.
    fn drain(&mut self, mut receipt: Option<Receipt>, turn: &mut Turn) {
        while let Some(output) = self.transactions.poll() {
            match output {
                stack::TxOutput::Transmit(transmit) => self.transmit(transmit, turn),
                stack::TxOutput::Event(event) => match receipt.take() {
                    Some(receipt) => self.on_message(event, receipt, turn),
                    None => self.on_silence(event, turn),
                },
            }
        }
    }

    fn on_message(&mut self, event: stack::TxEvent, receipt: Receipt, turn: &mut Turn) {
        match event {
            stack::TxEvent::Request { transaction, request, source, invite } => {
                self.on_request(transaction, &request, source, invite, receipt, turn)
            }
            stack::TxEvent::Ack { invite, request, .. } => self.on_ack(invite, &request, receipt, turn),
            stack::TxEvent::Response { transaction, request, response } => {
                self.on_response(transaction, &request, &response, receipt, turn)
            }
            stack::TxEvent::LateResponse { transaction, response } => {
                self.on_late_response(transaction, &response, receipt, turn)
            }
            stack::TxEvent::RepeatedRequest { transaction, request: message }
            | stack::TxEvent::RepeatedResponse { transaction, response: message } => {
                let first_try =
                    self.position_of(transaction).map_or(transaction, |index| self.sent[index].request.transaction);
                receipt.announce(self.owners.of(&message), Some(first_try), Fit::Repeat, turn);
                self.acknowledge_again(transaction, &message, turn);
            }
            stack::TxEvent::Stray { message, .. } => receipt.announce(self.owners.of(&message), None, Fit::Stray, turn),
            other => self.on_silence(other, turn),
        }
    }

    fn on_silence(&mut self, event: stack::TxEvent, turn: &mut Turn) {
        match event {
            stack::TxEvent::Timeout { transaction, request } | stack::TxEvent::Undelivered { transaction, request } => {
                self.on_no_response(transaction, &request, turn)
            }
            stack::TxEvent::Unacknowledged { invite, .. } => {
                if let Some(leg) = self.legs.find(|leg| leg.awaiting_ack == Some(invite)) {
                    self.legs[leg].awaiting_ack = None;
                    if self.legs[leg].state == LegState::Established {
                        self.hang_up(leg, turn);
                    }
                }
            }
            _ => {}
        }
    }

    pub(super) fn owner_of(&self, sent: usize) -> Owner {
        Owner { party: self.sent[sent].request.party, leg: self.sent[sent].request.leg }
    }

    fn transmit(&mut self, Transmit { transaction, message, peer, repeat, left_udp }: Transmit, turn: &mut Turn) {
        let owner = match self.position_of(transaction) {
            Some(index) => {
                let sent = &mut self.sent[index];
                if sent.label.is_some() && message.method() != Some(&Method::Ack) {
                    sent.copy = Some(Box::new((message.clone(), peer)));
                }
                self.owners.learn(&message, self.owner_of(index));
                self.owner_of(index)
            }
            None => self.owners.of(&message),
        };
        let is_labelled = |taken: &&mut Taken| taken.transaction == transaction && taken.label.is_some();
        if let Some(taken) = self.taken.iter_mut().find(is_labelled).filter(|_| message.status() >= Some(200)) {
            taken.copy = Some(Box::new((message.clone(), peer)));
        }
        if left_udp {
            turn.note("the next request is too large for UDP, and goes over TCP");
        }
        self.emit(message, transaction, repeat, peer, owner, turn);
    }

    pub(super) fn emit(
        &self,
        message: Message,
        transaction: TxId,
        repeat: bool,
        peer: Peer,
        owner: Owner,
        turn: &mut Turn,
    ) {
        let keyring = self.scene.wiring.keyring.as_ref().filter(|_| peer.socket == 0);
        let protection = keyring.map_or(Seal::Off, |keyring| Seal::of_sent(&message, keyring));
        let fit = if repeat { Fit::Repeat } else { Fit::Own };
        let payload = SipPayload::Message(SipEvent { message, protection, transaction: Some(transaction), fit });
        turn.outputs.push(Output::Sip(SipOutput { payload, peer, party: owner.party, leg: owner.leg }));
    }

    fn on_failure(&mut self, Failure { peer, cause }: Failure, turn: &mut Turn) {
        let has_ended_a_request = cause.is_undelivered() && self.transactions.transport_failed(peer, turn.now);
        match cause {
            Cause::NotAllowed(refusal) => turn.halt(Undecided::ForeignHost(refusal)),
            Cause::Framing(cause) => {
                turn.announce(Event::new(turn.now, Direction::Received, What::BrokenStream(cause)))
            }
            // The response can still come, on a connection that the device opens (RFC 3261 18.2.2).
            Cause::Reset => {
                turn.note(format!("{peer}: {cause}"));
                if !self.is_every_request_answered() {
                    turn.excuse(Undecided::ConnectionReset(peer));
                }
            }
            _ if has_ended_a_request || matches!(cause, Cause::Tls(_)) => turn.halt(Halt::Unreachable(peer, cause)),
            _ => turn.note(format!("{peer}: {cause}")),
        }
        self.flush(turn);
    }
}
