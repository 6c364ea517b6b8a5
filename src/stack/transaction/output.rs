//! What transactions ask of the network and tell their user.

use std::collections::VecDeque;

use super::TxId;
use crate::stack::Peer;
use crate::wire::sip::Message;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TxOutput {
    Transmit(Transmit),
    Event(TxEvent),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transmit {
    /// For an ACK, its INVITE.
    pub transaction: TxId,
    pub message: Message,
    pub peer: Peer,
    /// A retransmission.
    pub repeat: bool,
    /// It goes over TCP because of its size.
    pub left_udp: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TxEvent {
    /// A new request other than ACK, which the user has to answer. For CANCEL and PRACK, `invite` is what it belongs
    /// to, and without one the answer is 481. The 487 to a cancelled INVITE is left to the user, too.
    Request { transaction: TxId, request: Message, source: Peer, invite: Option<TxId> },
    /// A retransmitted request or ACK. It has had its last response again.
    RepeatedRequest { transaction: TxId, request: Message },
    /// The first ACK of a final response; `accepted` if that was a 2xx.
    Ack { invite: TxId, request: Message, accepted: bool },
    /// A new provisional response, or the final one. The user acknowledges a 2xx to INVITE and a reliable provisional.
    Response { transaction: TxId, request: Message, response: Message },
    /// A retransmitted response. It has had its ACK again, if there is one yet.
    RepeatedResponse { transaction: TxId, response: Message },
    /// A different response after the final one: an overtaken provisional, the 2xx of another fork, or a second verdict.
    LateResponse { transaction: TxId, response: Message },
    /// No final response came in time.
    Timeout { transaction: TxId, request: Message },
    /// The transport could not deliver the request.
    Undelivered { transaction: TxId, request: Message },
    /// No ACK or PRACK came in time. After a 2xx the user sends BYE; after a provisional, a 5xx.
    Unacknowledged { invite: TxId, response: Message },
    /// It belongs to no transaction and cannot start one.
    Stray { message: Message, source: Peer },
}

/// Behind one word, since each waiting call of a load has an empty one.
#[derive(Debug, Default)]
#[expect(clippy::box_collection)]
pub(super) struct Outputs(Option<Box<VecDeque<TxOutput>>>);

impl Outputs {
    pub fn event(&mut self, event: TxEvent) {
        self.push(TxOutput::Event(event));
    }

    pub fn first(&mut self, transaction: TxId, message: Message, peer: Peer, left_udp: bool) {
        self.push(TxOutput::Transmit(Transmit { transaction, message, peer, repeat: false, left_udp }));
    }

    pub fn again(&mut self, transaction: TxId, message: &Message, peer: Peer) {
        let message = message.clone();
        self.push(TxOutput::Transmit(Transmit { transaction, message, peer, repeat: true, left_udp: false }));
    }

    pub fn pop(&mut self) -> Option<TxOutput> {
        self.0.as_mut()?.pop_front()
    }

    pub fn shrink(&mut self) {
        self.0.take_if(|queue| queue.is_empty());
    }

    fn push(&mut self, output: TxOutput) {
        self.0.get_or_insert_default().push_back(output);
    }
}
