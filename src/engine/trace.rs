//! Everything that was sent and received in a case, in order.

use std::time::Instant;

use bytes::Bytes;
use thin_vec::ThinVec;

use crate::result::{Carrier, Direction, Hop, TraceEntry, TraceKind};
use crate::{
    population::{Home, Keyring},
    stack::{Peer, Transport},
    suite::cast::{Cast, PartyId},
    wire::sip::{Message, Method},
};

pub const MOST_ENTRIES: usize = 10_000;
pub const MOST_BYTES: usize = 16 << 20;
/// Room for a plain call.
const USUAL_ENTRIES: usize = 7;
const LOOK_BACK: usize = 500;
const LONGEST_SUMMARY: usize = 80;

/// Text is made only when the trace is wanted: under load, most never are.
pub enum Content {
    Sip(Message),
    Other(Box<Other>),
}

pub struct Other {
    pub kind: TraceKind,
    pub summary: String,
    pub bytes: Bytes,
    pub decoded: Option<String>,
}

pub struct Entry {
    pub at: Instant,
    pub direction: Direction,
    pub party: Option<PartyId>,
    pub hop: Option<Hop>,
    pub repeat: bool,
    pub content: Content,
}

impl Entry {
    /// Something that is not a message on a socket.
    pub fn text(kind: TraceKind, direction: Direction, party: Option<PartyId>, summary: String) -> Self {
        let content = Content::Other(Box::new(Other { kind, summary, bytes: Bytes::new(), decoded: None }));
        Self { at: Instant::now(), direction, party, hop: None, repeat: false, content }
    }
}

#[derive(Default)]
pub struct Trace {
    entries: ThinVec<Entry>,
    bytes: u32,
    /// Entries that came before these.
    forgotten: u32,
}

impl Trace {
    /// Returns the entry's number. A full trace takes no more, and gives the number of its last.
    pub fn push(&mut self, entry: Entry) -> usize {
        if !self.is_full() {
            let bytes = match &entry.content {
                Content::Sip(message) => message.bytes().len(),
                Content::Other(other) => other.bytes.len() + other.summary.len(),
            };
            self.bytes = self.bytes.saturating_add(u32::try_from(bytes).unwrap_or(u32::MAX));
            if self.entries.is_empty() {
                self.entries.reserve(USUAL_ENTRIES);
            }
            self.entries.push(entry);
        }
        self.forgotten() + self.entries.len()
    }

    /// Drops the entries so far. Later ones keep their numbers, and they all still count towards the limits.
    pub fn forget(&mut self) {
        self.forgotten += std::mem::take(&mut self.entries).len() as u32;
    }

    pub fn forgotten(&self) -> usize {
        self.forgotten as usize
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.push(Entry::text(TraceKind::Note, Direction::Sent, None, text.into()));
    }

    pub fn entry(&mut self, number: usize) -> Option<&mut Entry> {
        let index = number.checked_sub(self.forgotten() + 1)?;
        self.entries.get_mut(index)
    }

    /// The party that recent messages with this Call-ID were for.
    pub fn party_with_call_id(&self, call_id: &str) -> Option<PartyId> {
        let shares_it =
            |entry: &&Entry| matches!(&entry.content, Content::Sip(message) if message.call_id() == Some(call_id));
        self.entries.iter().rev().take(LOOK_BACK).filter(shares_it).find_map(|entry| entry.party)
    }

    pub fn is_full(&self) -> bool {
        self.forgotten() + self.entries.len() >= MOST_ENTRIES || self.bytes as usize >= MOST_BYTES
    }

    pub fn finish(self, started: Instant, cast: &Cast, keyring: Option<&Keyring>) -> Vec<TraceEntry> {
        let finished = |entry: Entry| {
            let Other { kind, summary, bytes, decoded } = match entry.content {
                Content::Other(other) => *other,
                Content::Sip(message) => Other {
                    kind: TraceKind::Sip,
                    summary: summary(&message),
                    bytes: Bytes::copy_from_slice(message.bytes()),
                    decoded: keyring.and_then(|keyring| decrypted(&message, entry.direction, keyring)),
                },
            };
            TraceEntry {
                micros: entry.at.saturating_duration_since(started).as_micros() as u64,
                direction: entry.direction,
                party: entry.party.map(|party| cast[party].name.clone()),
                hop: entry.hop,
                repeat: entry.repeat,
                kind,
                summary,
                bytes,
                decoded,
            }
        };
        self.entries.into_iter().map(finished).collect()
    }
}

fn decrypted(wire: &Message, direction: Direction, keyring: &Keyring) -> Option<String> {
    let opened = keyring.open(wire, if direction == Direction::Sent { Home::Mcptt } else { Home::Iwf });
    (!opened.observed.seals.is_empty()).then(|| String::from_utf8_lossy(opened.plain.body()).into_owned())
}

pub fn summary(message: &Message) -> String {
    let text = match (message.method(), message.status(), message.cseq()) {
        (Some(Method::Invite), ..) if message.to_tag().is_some() => "re-INVITE".to_owned(),
        (Some(method), ..) => method.to_string(),
        (None, status, cseq) => {
            let method = cseq.map(|cseq| format!(" ({})", cseq.method)).unwrap_or_default();
            format!("{} {}{method}", status.unwrap_or_default(), message.reason().unwrap_or_default())
        }
    };
    text.chars().take(LONGEST_SUMMARY).collect()
}

pub fn hop(direction: Direction, local: std::net::SocketAddr, peer: Peer) -> Hop {
    let transport = match peer.transport {
        Transport::Udp => Carrier::Udp,
        Transport::Tcp => Carrier::Tcp,
        Transport::Tls => Carrier::Tls,
    };
    match direction {
        Direction::Sent => Hop { transport, from: local, to: peer.address },
        Direction::Received => Hop { transport, from: peer.address, to: local },
    }
}
