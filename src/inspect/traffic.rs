//! Judges the form of every message in a capture, whichever end sent it, and hands it on to the monitors.

use std::net::SocketAddr;
use std::time::Instant;

use bytes::Bytes;

use super::recent::Recent;
use super::watch::{Viewpoint, Watch};
use super::{Blind, BlindSpots, FramePlace, Inspected, MessageKind};
use crate::check::Finding;
use crate::event::{Answered, Event, Fit, FloorEvent, Seal, SipEvent, What};
use crate::monitor::StandingRules;
use crate::result::Direction;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{BRANCH_COOKIE, Header, Message, is_keep_alive};
use crate::wire::{Fault, floor};

pub(super) struct Traffic<'a> {
    found: &'a mut dyn FnMut(Inspected),
    pub blind: BlindSpots,
    pub watch: Watch<'a>,
    standing: StandingRules,
    /// By transaction.
    requests: Recent<String, Message>,
    /// Sender and receiver of SIP datagrams.
    sip_flows: Recent<(SocketAddr, SocketAddr), ()>,
    floor_ports: Recent<SocketAddr, ()>,
}

/// Whether the first line was at least meant to be SIP.
pub(super) fn mentions_sip(bytes: &[u8]) -> bool {
    let line = bytes.split(|byte| *byte == b'\n').next().unwrap_or_default();
    line.starts_with(b"SIP/") || memchr::memmem::find(line, b" SIP/").is_some()
}

impl<'a> Traffic<'a> {
    pub fn new(viewpoint: &'a Viewpoint, found: &'a mut dyn FnMut(Inspected)) -> Self {
        let (blind, standing, requests, sip_flows, floor_ports) = Default::default();
        Self { found, blind, watch: Watch::new(viewpoint), standing, requests, sip_flows, floor_ports }
    }

    pub fn missed(&mut self, blind: Blind) {
        *self.blind.entry(blind).or_default() += 1;
        if blind != Blind::Tls {
            self.watch.miss();
        }
    }

    /// What the monitors found at a moment that has no message of its own.
    pub fn tell_the_rest(&mut self, place: Option<FramePlace>, summary: &str) {
        if !self.watch.findings.is_empty() {
            let (findings, summary) = (std::mem::take(&mut self.watch.findings), summary.into());
            (self.found)(Inspected {
                kind: MessageKind::Other,
                place,
                summary,
                bytes: Bytes::new(),
                floor: None,
                findings,
            });
        }
    }

    pub fn datagram(&mut self, place: FramePlace, bytes: &[u8]) {
        let flow = (place.hop.from, place.hop.to);
        if is_keep_alive(bytes) {
            return;
        }
        let is_sip_flow = self.sip_flows.get_mut(&flow).is_some();
        if !is_sip_flow {
            self.watch.datagram(place, bytes);
        }
        if floor::looks_like_floor(bytes) {
            self.floor(Some(place), bytes);
        } else if bytes[0].is_ascii() && mentions_sip(bytes.trim_ascii_start()) || is_sip_flow {
            match Message::parse(bytes) {
                Ok(message) => {
                    self.sip_flows.insert(flow, ());
                    self.sip_flows.insert((place.hop.to, place.hop.from), ());
                    self.sip(Some(place), message);
                }
                // Logs and traces that quote SIP travel over UDP too.
                Err(_) if !is_sip_flow && !bytes.starts_with(b"SIP/") => {}
                Err(fault) => self.unreadable(Some(place), Bytes::copy_from_slice(bytes), &fault),
            }
        } else if self.floor_ports.get_mut(&place.hop.to).is_some() {
            self.floor(Some(place), bytes);
        }
    }

    /// The findings of a datagram go with its first message.
    pub fn floor(&mut self, place: Option<FramePlace>, bytes: &[u8]) {
        let (decoded, bytes) = (floor::decode(bytes), Bytes::copy_from_slice(bytes));
        let mut messages: Vec<_> = decoded.messages.iter().cloned().map(Some).collect();
        let repeats = vec![false; messages.len()];
        let mut findings = self.judge(place, What::Floor(FloorEvent { bytes: bytes.clone(), decoded, repeats }));
        if messages.is_empty() && !findings.is_empty() {
            messages.push(None);
        }
        for floor in messages {
            let summary = floor.as_ref().map_or("unreadable floor control".into(), |message| message.kind.to_string());
            let findings = std::mem::take(&mut findings);
            (self.found)(Inspected { kind: MessageKind::Floor, place, summary, bytes: bytes.clone(), floor, findings });
        }
    }

    pub fn unreadable(&mut self, place: Option<FramePlace>, bytes: Bytes, fault: &Fault) {
        self.watch.miss();
        let findings = self.judge(place, What::NotSip(bytes.clone(), Some(Box::new(fault.clone()))));
        let summary = "unreadable SIP".into();
        (self.found)(Inspected { kind: MessageKind::Sip, place, summary, bytes, floor: None, findings });
    }

    pub fn sip(&mut self, place: Option<FramePlace>, message: Message) {
        place.inspect(|place| self.watch.sip(*place, &message));
        let sip =
            SipEvent { message: message.clone(), protection: Seal::Off, transaction: None, fit: self.fit(&message) };
        let findings = self.judge(place, What::Sip(sip));
        if let Some(sdp) = Sdp::of(&message) {
            self.learn_ports(&sdp);
        }
        let summary = match (message.method(), message.status()) {
            (Some(method), _) => method.to_string(),
            (_, status) => {
                let method = message.cseq().map_or("?".into(), |cseq| cseq.method.to_string());
                format!("{} {} ({method})", status.unwrap_or_default(), message.reason().unwrap_or_default())
            }
        };
        (self.found)(Inspected {
            kind: MessageKind::Sip,
            place,
            summary,
            bytes: Bytes::copy_from_slice(message.bytes()),
            floor: None,
            findings,
        });
        if let Some(key) = transaction(&message).filter(|_| message.is_request()) {
            self.requests.insert(key, message);
        }
    }

    /// A retransmission is not told from its first copy, so that each frame has its own findings.
    fn fit(&self, message: &Message) -> Fit {
        if message.is_request() {
            return Fit::Request(None);
        }
        let request = transaction(message).and_then(|key| self.requests.get(&key));
        request.map_or(Fit::Stray, |request| {
            Fit::Response(Answered { request: request.clone(), is_by_harness: false, is_retried: false })
        })
    }

    fn judge(&mut self, place: Option<FramePlace>, what: What) -> Vec<Finding> {
        let event =
            Event { hop: place.map(|place| place.hop), ..Event::new(Instant::now(), Direction::Received, what) };
        let mut findings = Vec::new();
        self.standing.judge(&event, None, &mut findings);
        findings.append(&mut self.watch.findings);
        findings
    }

    fn learn_ports(&mut self, sdp: &Sdp<'_>) {
        // Under SRTCP floor control is ciphertext, which is no fault.
        let encrypted =
            sdp.lines.iter().filter_map(|line| line.attribute()).any(|(name, _)| matches!(name, "key-mgmt" | "crypto"));
        for (media, address) in sdp.media().filter_map(|media| Some((media, media.address()?))) {
            if media.is_floor() && !encrypted {
                self.floor_ports.insert(address, ());
            } else {
                self.floor_ports.remove(&address);
            }
        }
    }
}

/// What a response has in common with its request (RFC 3261 17.1.3). Where the branch is not unique, Call-ID helps.
fn transaction(message: &Message) -> Option<String> {
    let (via, cseq) = (message.top_via()?, message.cseq()?);
    Some(match via.branch().filter(|branch| branch.starts_with(BRANCH_COOKIE)) {
        Some(branch) => format!("{} {:?} {branch}", cseq.method, via.sent_by),
        None => format!("{cseq:?} {:?} {}", via.sent_by, message.header(Header::CallId)?),
    })
}
