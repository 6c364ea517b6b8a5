//! Plays events to the Floor and Speech monitors in tests.

use std::time::{Duration, Instant};

use super::MediaMonitors;
use crate::audio::{Codec, Encoder, FRAME_SAMPLES};
use crate::event::{Event, Fit, FloorEvent, LegId, RtpEvent, RtpFormat, Seal, SipEvent, What};
use crate::lmr::Action;
use crate::monitor::calls::Calls;
use crate::monitor::ledger::Ledger;
use crate::monitor::{Monitor, Rulings, Sight, Sighting, Surroundings};
use crate::result::Direction::{self, Received, Sent};
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::wire::floor::{self, Kind};
use crate::wire::mcptt::Info;
use crate::wire::rtp::RtpPacket;
use crate::wire::sip::Message;

pub const FLOOR: &str = "m=application 6 udp MCPTT\r\na=fmtp:MCPTT mc_queueing;mc_priority=5\r\n";

pub struct Rehearsal {
    pub sight: Sight,
    pub profile: Profile,
    cast: Cast,
    calls: Calls,
    monitors: MediaMonitors,
    rulings: Rulings,
    now: Instant,
    packets: u16,
}

impl Rehearsal {
    pub fn new() -> Self {
        let (profile, (calls, monitors, rulings)) = (Profile::default(), Default::default());
        let cast = Cast::new(profile.population.clone());
        Self { sight: Sight::Whole, profile, cast, calls, monitors, rulings, now: Instant::now(), packets: 0 }
    }

    /// Each is in the call of the device's group `fire`, whose number is their place in the list.
    pub fn with_members(members: &[&str]) -> Self {
        let mut rehearsal = Self::new();
        for (leg, member) in (0..).zip(members) {
            rehearsal.call(leg, member, "fire", FLOOR);
            rehearsal.device(leg, Kind::Idle, "sequence=1");
        }
        rehearsal
    }

    /// A call to a radio is one of the group `police`. `floor` ends both descriptions.
    pub fn call(&mut self, leg: u32, from: &str, to: &str, floor: &str) -> &mut Self {
        let mut info = Info::default();
        info.set("session-type", "prearranged").set("mcptt-request-uri", self.id(to));
        info.set("mcptt-calling-user-id", self.id(from));
        if to.starts_with("radio") {
            info.set("mcptt-calling-group-id", self.id("police"));
        }
        self.sip(leg, Sent, "INVITE sip:h SIP/2.0", "INVITE", Some(floor), Some(info));
        self.sip(leg, Received, "SIP/2.0 200 OK", "INVITE", Some(floor), None);
        self.sip(leg, Sent, "ACK sip:h SIP/2.0", "ACK", None, None)
    }

    pub fn sip(
        &mut self,
        leg: u32,
        way: Direction,
        start: &str,
        method: &str,
        sdp: Option<&str>,
        info: Option<Info>,
    ) -> &mut Self {
        let body = sdp.map(|rest| {
            format!("v=0\r\no=- 1 1 IN IP4 h\r\ns=-\r\nc=IN IP4 h\r\nt=0 0\r\nm=audio 4 RTP/AVP 0\r\n{rest}")
        });
        let (tag, body) = (if info.is_some() { "" } else { ";tag=2" }, body.unwrap_or_default());
        let message = Message::parse(format!(
            "{start}\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\nFrom: <sip:a@h>;tag=1\r\nTo: <sip:b@h>{tag}\r\nCall-ID: {leg}\r\n\
             CSeq: 1 {method}\r\n{}Content-Length: {}\r\n\r\n{body}",
            if sdp.is_some() { "Content-Type: application/sdp\r\n" } else { "" },
            body.len()
        ));
        let sip = SipEvent { message: message.unwrap(), protection: Seal::Off, transaction: None, fit: Fit::Own };
        self.event(Some(leg), way, What::Sip(sip), info)
    }

    /// `fields` are such as `cause=1 user=alice`.
    pub fn device(&mut self, leg: u32, kind: Kind, fields: &str) -> &mut Self {
        self.floor(leg, Received, kind, fields)
    }

    pub fn peer(&mut self, leg: u32, kind: Kind, fields: &str) -> &mut Self {
        self.floor(leg, Sent, kind, fields)
    }

    pub fn lmr(&mut self, action: Action) -> &mut Self {
        self.event(None, Sent, What::LmrRequest(Box::new(action)), None)
    }

    /// Each frame goes all of these ways, and 20 ms pass.
    pub fn sound(&mut self, sound: &[i16], ways: &[(u32, Direction)]) -> &mut Self {
        let mut encoder = Encoder::new(Codec::PCMU);
        for frame in sound.chunks_exact(FRAME_SAMPLES) {
            self.packets += 1;
            let (sequence, payload) = (self.packets, encoder.encode(frame));
            let timestamp = u32::from(sequence) * Codec::PCMU.frame_ticks();
            let packet = RtpPacket { marker: false, payload_type: 0, sequence, timestamp, ssrc: 1, payload };
            for &(leg, way) in ways {
                let (bytes, format) = (packet.to_bytes(), RtpFormat::Coded(Codec::PCMU));
                let rtp = RtpEvent { bytes, packet: Ok(packet.clone()), format, is_relayed: false, seal: None };
                self.event(Some(leg), way, What::Rtp(rtp), None);
            }
            self.wait(20);
        }
        self
    }

    pub fn wait(&mut self, milliseconds: u64) -> &mut Self {
        self.now += Duration::from_millis(milliseconds);
        self
    }

    /// The rules that were broken, once every due has had its time.
    pub fn broken(&mut self) -> Vec<String> {
        self.wait(10_000).event(None, Sent, What::Note(String::new()), None);
        self.rulings.findings.iter().map(|finding| finding.rule.to_string()).collect()
    }

    fn id(&self, name: &str) -> String {
        self.cast.named(name).map_or_else(|| name.to_owned(), |party| self.cast[party].id.to_string())
    }

    fn floor(&mut self, leg: u32, way: Direction, kind: Kind, fields: &str) -> &mut Self {
        let mut message = floor::Message::new(kind, if way == Sent { 1 } else { 2 });
        for (name, value) in fields.split(' ').filter_map(|field| field.split_once('=')) {
            let is_party = matches!(name, "user" | "granted-party");
            message.set(name.parse().unwrap(), &if is_party { self.id(value) } else { value.to_owned() }).unwrap();
        }
        let bytes = message.encode();
        let datagram =
            FloorEvent { decoded: floor::decode(&bytes), bytes: bytes.into(), repeats: vec![false], seal: None };
        self.event(Some(leg), way, What::Floor(datagram), None)
    }

    fn event(&mut self, leg: Option<u32>, way: Direction, what: What, info: Option<Info>) -> &mut Self {
        let event = Event { leg: leg.map(LegId::new), ..Event::new(self.wait(1).now, way, what) };
        let around = Surroundings { cast: Some(&self.cast), sight: self.sight, ..Surroundings::unknown(&self.profile) };
        self.calls.follow(&event, None, info.as_ref(), &around);
        let (calls, info) = (&self.calls, info.as_ref());
        let call = event.leg.and_then(|leg| calls.get(leg));
        self.monitors.observe(
            &Sighting { event: &event, number: None, info, call, calls, ledger: &Ledger::default(), around: &around },
            &mut self.rulings,
        );
        self
    }
}
