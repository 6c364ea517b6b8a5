//! Judges messages in the light of those that came before them.

use std::collections::{HashMap, HashSet};
use std::net::SocketAddr;

use bytes::Bytes;

use super::{Blind, BlindSpots, Inspected, Kind, Place};
use crate::check::{Finding, rules};
use crate::wire::sdp::Sdp;
use crate::wire::sip::{BRANCH_COOKIE, Header, Message, Method};
use crate::wire::{Fault, floor};

/// Requests that are sure to be remembered when their response comes.
const REMEMBERED_REQUESTS: usize = 10_000;
const STUN_COOKIE: &[u8] = b"\x21\x12\xa4\x42";

pub(super) struct Traffic<'a> {
    found: &'a mut dyn FnMut(Inspected),
    pub blind: BlindSpots,
    /// By transaction: the newer ones, then the older.
    requests: [HashMap<String, Message>; 2],
    /// Sender and receiver of SIP datagrams.
    sip_flows: HashSet<(SocketAddr, SocketAddr)>,
    floor_ports: HashSet<SocketAddr>,
}

/// Whether the first line was at least meant to be SIP.
pub(super) fn mentions_sip(bytes: &[u8]) -> bool {
    let line = bytes.split(|byte| *byte == b'\n').next().unwrap_or_default();
    line.starts_with(b"SIP/") || memchr::memmem::find(line, b" SIP/").is_some()
}

impl<'a> Traffic<'a> {
    pub fn new(found: &'a mut dyn FnMut(Inspected)) -> Self {
        let (sip_flows, floor_ports) = Default::default();
        Self { found, blind: BlindSpots::new(), requests: Default::default(), sip_flows, floor_ports }
    }

    pub fn missed(&mut self, blind: Blind) {
        *self.blind.entry(blind).or_default() += 1;
    }

    pub fn datagram(&mut self, place: Place, bytes: &[u8]) {
        let flow = (place.hop.from, place.hop.to);
        let is_keep_alive =
            bytes.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace()) || bytes.get(4..8) == Some(STUN_COOKIE);
        if is_keep_alive {
            return;
        }
        if floor::looks_like_floor(bytes) {
            self.floor(Some(place), bytes);
        } else if bytes[0].is_ascii() && mentions_sip(bytes.trim_ascii_start()) || self.sip_flows.contains(&flow) {
            match Message::parse(bytes) {
                Ok(message) => {
                    self.sip_flows.insert(flow);
                    self.sip_flows.insert((place.hop.to, place.hop.from));
                    self.sip(Some(place), message);
                }
                // Logs and traces that quote SIP travel over UDP too.
                Err(_) if !self.sip_flows.contains(&flow) && !bytes.starts_with(b"SIP/") => {}
                Err(fault) => self.unreadable(Some(place), Bytes::copy_from_slice(bytes), &fault),
            }
        } else if self.floor_ports.contains(&place.hop.to) {
            self.floor(Some(place), bytes);
        }
    }

    /// The findings of a datagram go with its first message.
    pub fn floor(&mut self, place: Option<Place>, bytes: &[u8]) {
        let decoded = floor::decode(bytes);
        let mut findings = rules::floor::judge(&decoded);
        let bytes = Bytes::copy_from_slice(bytes);
        let mut messages: Vec<_> = decoded.messages.into_iter().map(Some).collect();
        if messages.is_empty() && !findings.is_empty() {
            messages.push(None);
        }
        for floor in messages {
            let summary = floor.as_ref().map_or("unreadable floor control".into(), |message| message.kind.to_string());
            let findings = std::mem::take(&mut findings);
            (self.found)(Inspected { kind: Kind::Floor, place, summary, bytes: bytes.clone(), floor, findings });
        }
    }

    pub fn unreadable(&mut self, place: Option<Place>, bytes: Bytes, fault: &Fault) {
        let (summary, findings) = ("unreadable SIP".into(), vec![rules::unreadable(fault)]);
        (self.found)(Inspected { kind: Kind::Sip, place, summary, bytes, floor: None, findings });
    }

    pub fn sip(&mut self, place: Option<Place>, message: Message) {
        let mut findings = rules::sip(&message);
        let sdp = Sdp::of(&message);
        if let Some(sdp) = &sdp {
            self.learn_ports(sdp);
        }
        let summary = match (message.method(), message.status()) {
            (Some(method), _) => method.to_string(),
            (_, status) => {
                findings.extend(self.against_request(&message, sdp.as_ref()));
                let method = message.cseq().map_or("?".into(), |cseq| cseq.method.to_string());
                format!("{} {} ({method})", status.unwrap_or_default(), message.reason().unwrap_or_default())
            }
        };
        drop(sdp);
        (self.found)(Inspected {
            kind: Kind::Sip,
            place,
            summary,
            bytes: Bytes::copy_from_slice(message.bytes()),
            floor: None,
            findings,
        });
        if let Some(key) = transaction(&message).filter(|_| message.is_request()) {
            if self.requests[0].len() == REMEMBERED_REQUESTS {
                self.requests[1] = std::mem::take(&mut self.requests[0]);
            }
            self.requests[0].insert(key, message);
        }
    }

    fn against_request(&self, response: &Message, answer: Option<&Sdp<'_>>) -> Vec<Finding> {
        let request = transaction(response).and_then(|key| self.requests.iter().find_map(|known| known.get(&key)));
        let Some(request) = request else { return Vec::new() };
        let mut findings = rules::response(request, response);
        if matches!(
            (request.method(), response.status()),
            (Some(Method::Invite | Method::Update | Method::Prack), Some(101..300))
        ) && let (Some(offer), Some(answer)) = (Sdp::of(request), answer)
        {
            findings.extend(rules::answer(&offer, answer));
        }
        findings
    }

    fn learn_ports(&mut self, sdp: &Sdp<'_>) {
        // Under SRTCP floor control is ciphertext, which is no fault.
        let encrypted =
            sdp.lines.iter().filter_map(|line| line.attribute()).any(|(name, _)| matches!(name, "key-mgmt" | "crypto"));
        for (media, address) in sdp.media().filter_map(|media| Some((media, media.address()?))) {
            if media.is_floor() && !encrypted {
                self.floor_ports.insert(address);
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
