//! One thing that happened between the harness and a device. A live run and a capture give the same stream of these.

mod media_seal;

use std::time::Instant;

use bytes::Bytes;

pub use media_seal::{MediaSeal, UnopenedMedia};

use crate::audio::Codec;
use crate::lmr::{Action, ControlError, Reply};
use crate::ordinal::Ordinal;
use crate::population::{Home, Keyring};
use crate::result::{Carrier, Direction, Hop};
use crate::stack::{Peer, Rejection, Transport, TxId};
use crate::suite::cast::{Cast, PartyId};
use crate::wire::protection::{KeyId, Opened, Options};
use crate::wire::rtp::{RtpError, RtpPacket};
use crate::wire::sip::{Message, Method};
use crate::wire::{Fault, floor};

const LONGEST_SUMMARY: usize = 80;

/// A call or subscription between the harness and the device, by its number within the case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LegId(Ordinal);

impl LegId {
    pub fn new(number: u32) -> Self {
        Self(Ordinal::of(number as usize))
    }

    pub fn number(self) -> u32 {
        self.0.index() as u32
    }
}

pub struct Event {
    pub at: Instant,
    /// Received is what the device sent.
    pub direction: Direction,
    pub hop: Option<Hop>,
    /// The user or group at the harness's end, where one is known.
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
    pub what: What,
}

pub enum What {
    Sip(SipEvent),
    /// Bytes on a SIP port that are no message: a device's, with their fault, or those that a step wrote.
    NotSip(Bytes, Option<Box<Fault>>),
    /// A TCP or TLS stream could not be cut into messages, for this cause.
    BrokenStream(String),
    Floor(FloorEvent),
    Rtp(RtpEvent),
    /// An action or observation, with parties by name.
    LmrRequest(Box<Action>),
    LmrAnswer(Box<LmrAnswer>),
    /// Something that the harness did or saw which is not a message.
    Note(String),
}

pub struct SipEvent {
    /// As it travelled.
    pub message: Message,
    pub protection: Seal,
    /// For an ACK, that of its INVITE; for a request that was mended, that of its first try. A capture has none.
    pub transaction: Option<TxId>,
    pub fit: Fit,
}

pub enum Seal {
    Off,
    Opened(Box<Opening>),
    /// The link is protected, and the bodies are as they travelled.
    Unopened,
}

pub struct Opening {
    pub opened: Opened,
    /// What has to be protected on this link, and under which key.
    pub agreed: Options,
    pub key: KeyId,
    /// It could not be read, and the likelier cause is a slip in the profile, or a form that the harness lacks.
    pub is_key_in_doubt: bool,
}

/// How a message belongs with those before it.
pub enum Fit {
    /// The harness sends it, for the first time.
    Own,
    /// A new request, with why its dialog would not take it.
    Request(Option<Rejection>),
    /// A new provisional response, or the final one.
    Response(Answered),
    /// A different response after the final one.
    Late,
    /// A 2xx to an INVITE that another end has already answered.
    Fork,
    /// A retransmission.
    Repeat,
    /// It belongs to no transaction, or to one that the harness does not follow.
    Stray,
    /// It answers a probe, or a request of an earlier case.
    Leftover,
}

/// The request that a response is for.
pub struct Answered {
    pub request: Message,
    pub is_by_harness: bool,
    /// Because of this response the harness sends it again, mended.
    pub is_retried: bool,
}

/// One datagram of floor control.
pub struct FloorEvent {
    /// As it travelled.
    pub bytes: Bytes,
    /// `None` where it need not be protected.
    pub seal: Option<Box<MediaSeal>>,
    pub decoded: floor::Decoded,
    /// For each message, whether it only says again what an earlier one said.
    pub repeats: Vec<bool>,
}

/// One datagram on a speech port.
pub struct RtpEvent {
    /// As it travelled.
    pub bytes: Bytes,
    /// `None` where it need not be protected.
    pub seal: Option<Box<MediaSeal>>,
    pub packet: Result<RtpPacket, RtpError>,
    pub format: RtpFormat,
    /// The harness passes it on from another call.
    pub is_relayed: bool,
}

/// What the SDP says of a packet's payload type.
#[derive(Clone, Copy)]
pub enum RtpFormat {
    NotNegotiated,
    /// It names a codec that the harness does not have.
    Foreign,
    Coded(Codec),
}

pub struct LmrAnswer {
    pub action: Action,
    pub reply: Result<Reply, ControlError>,
}

impl Event {
    /// Of no party, call or socket.
    pub fn new(at: Instant, direction: Direction, what: What) -> Self {
        Self { at, direction, hop: None, party: None, leg: None, what }
    }

    /// An adapter of LMR control can answer for a device that is down, and so can a proxy with these statuses.
    pub fn shows_device_alive(&self) -> bool {
        match &self.what {
            _ if self.direction == Direction::Sent => false,
            What::Sip(sip) => !matches!(sip.message.status(), Some(100 | 408 | 503)),
            What::LmrAnswer(_) => false,
            _ => true,
        }
    }
}

impl SipEvent {
    /// Decrypted, if it could be.
    pub fn plain(&self) -> &Message {
        match &self.protection {
            Seal::Opened(opening) => &opening.opened.plain,
            Seal::Off | Seal::Unopened => &self.message,
        }
    }
}

impl Seal {
    /// Of a message to the device. One that a case has spoilt on purpose stays unopened.
    pub fn of_sent(message: &Message, keyring: &Keyring) -> Self {
        let (opened, key) = (keyring.open(message, Home::Mcptt), keyring.key_id(message, Home::Mcptt));
        match opened.failure {
            None => Self::Opened(Box::new(Opening { opened, agreed: keyring.options(), key, is_key_in_doubt: false })),
            Some(_) => Self::Unopened,
        }
    }
}

impl RtpFormat {
    pub fn codec(self) -> Option<Codec> {
        if let Self::Coded(codec) = self { Some(codec) } else { None }
    }
}

/// The way of a SIP message between our socket and a peer.
pub fn sip_hop(direction: Direction, local: std::net::SocketAddr, peer: Peer) -> Hop {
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

/// Such as `re-INVITE` or `200 OK (BYE)`.
pub fn summary(message: &Message) -> String {
    let text = match (message.method(), message.status(), message.cseq()) {
        (Some(Method::Invite), ..) if message.to_tag().is_some() => "re-INVITE".to_owned(),
        (Some(method), ..) => method.to_string(),
        (None, status, cseq) => {
            let method = cseq.map(|cseq| format!(" ({})", cseq.method)).unwrap_or_default();
            format!("{} {}{method}", status.unwrap_or_default(), message.reason().unwrap_or_default())
        }
    };
    match text.char_indices().nth(LONGEST_SUMMARY) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// The status of a response with its warnings, such as `404 Not Found, warning "141 user unknown"`.
pub fn refusal_text(response: &Message) -> String {
    let warnings: String = response.warnings().map(|warning| format!(", warning \"{}\"", warning.text)).collect();
    format!("{} {}{warnings}", response.status().unwrap_or_default(), response.reason().unwrap_or_default())
}

/// Such as ` for alice`, to follow a summary.
pub fn for_party(party: Option<PartyId>, cast: &Cast) -> String {
    party.map(|party| format!(" for {}", cast[party].name)).unwrap_or_default()
}
