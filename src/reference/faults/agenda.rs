//! What the operations have left for an instance to do, in the order in which it is due.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::{Delivery, Edge, Item, Passage, Way};
use crate::lmr::Action;
use crate::stack::{Peer, Transport};
use crate::wire::sip::Message;

const PIECE_GAP: Duration = Duration::from_millis(1);
const PIECES_PER_MESSAGE: usize = 12;

pub enum Chore {
    Receive(Message, Peer),
    Send(Bytes, Peer),
    /// From a socket that is closed at once.
    SendFromNewPort(Bytes, Peer),
    Act(Action),
}

pub struct Agenda {
    pub edge: Edge,
    chores: BTreeMap<(Instant, u64), Chore>,
    entered: u64,
    /// When the last piece of a split message leaves. Nothing else may get between the pieces.
    stream_free: Option<Instant>,
}

impl Agenda {
    pub fn new(edge: Edge) -> Self {
        Self { edge, chores: BTreeMap::new(), entered: 0, stream_free: None }
    }

    /// `trigger` is the way and peer of the message behind the passages, and `server` is where new requests go.
    pub fn enter(&mut self, passages: Vec<Passage>, trigger: Option<(Way, Peer)>, server: Option<Peer>, now: Instant) {
        for Passage { after, item } in passages {
            let due = now + after;
            match (item, trigger, server) {
                (Item::Act(action), ..) => self.add(due, Chore::Act(action)),
                (Item::Onward(message, _), Some((Way::In, peer)), _) => self.add(due, Chore::Receive(message, peer)),
                (Item::Onward(message, delivery), Some((Way::Out, peer)), _) => {
                    self.send(due, &message, delivery, peer)
                }
                (Item::Response(message), Some((_, peer)), _) | (Item::Request(message), _, Some(peer)) => {
                    self.send(due, &message, Delivery::Whole, peer);
                }
                // There is nowhere to send it yet.
                (Item::Onward(..) | Item::Response(_) | Item::Request(_), ..) => {}
            }
        }
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.chores.first_key_value().map(|((due, _), _)| *due)
    }

    pub fn take_due(&mut self, now: Instant) -> Option<Chore> {
        self.chores.first_entry().filter(|first| first.key().0 <= now).map(|first| first.remove())
    }

    fn send(&mut self, due: Instant, message: &Message, delivery: Delivery, peer: Peer) {
        let (mut rest, mut due) =
            (Bytes::copy_from_slice(message.bytes()), self.stream_free.map_or(due, |free| free.max(due)));
        match (delivery, peer.transport) {
            (Delivery::FromNewPort, Transport::Udp) => self.add(due, Chore::SendFromNewPort(rest, peer)),
            (Delivery::InPieces, Transport::Tcp | Transport::Tls) => {
                let longest = (2 * rest.len() / PIECES_PER_MESSAGE).max(1);
                let mut random = fastrand::Rng::with_seed(self.entered);
                while !rest.is_empty() {
                    due += PIECE_GAP;
                    self.add(due, Chore::Send(rest.split_to(random.usize(1..=longest).min(rest.len())), peer));
                }
                self.stream_free = Some(due);
            }
            _ => self.add(due, Chore::Send(rest, peer)),
        }
    }

    fn add(&mut self, due: Instant, chore: Chore) {
        self.entered += 1;
        self.chores.insert((due, self.entered), chore);
    }
}
