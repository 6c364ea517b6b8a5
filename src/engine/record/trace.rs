//! The events of a case as its reports show them, in order and numbered.

use std::time::{Duration, Instant};

use bytes::Bytes;
use thin_vec::ThinVec;

use crate::audio::Codec;
use crate::event::{Event, Fit, FloorEvent, LegId, LmrAnswer, MediaSeal, RtpEvent, What, summary};
use crate::lmr::{Action, Reply};
use crate::population::{Home, Keyring};
use crate::result::{Direction, Hop, TraceEntry, TraceKind};
use crate::suite::cast::{Cast, PartyId};
use crate::wire::rtp::RtpPacket;
use crate::wire::sip::Message;

pub const MOST_ENTRIES: usize = 10_000;
pub const MOST_TRACE_BYTES: usize = 16 << 20;
/// Room for a plain call.
const USUAL_ENTRIES: usize = 7;
/// A pause that makes what follows a new burst. Comfort noise comes every 160 ms.
const BETWEEN_BURSTS: Duration = Duration::from_millis(500);
/// How many talkers can be interleaved in one call and still have one entry each.
const RECENT_BURSTS: usize = 8;

#[derive(Default)]
pub struct Trace {
    entries: ThinVec<Traced>,
    bursts: ThinVec<TracedBurst>,
    bytes: u32,
    /// Entries that came before these.
    forgotten: u32,
}

struct Traced {
    at: Instant,
    direction: Direction,
    party: Option<PartyId>,
    hop: Option<Hop>,
    repeat: bool,
    content: Matter,
}

/// Text is made only when the trace is wanted: under load, most never are.
enum Matter {
    Sip(Message),
    /// By its place among the bursts.
    Speech(usize),
    Other(Box<Shown>),
}

struct Shown {
    kind: TraceKind,
    summary: String,
    bytes: Bytes,
    decoded: Option<String>,
}

/// RTP packets that are shown as one entry.
struct TracedBurst {
    way: (Option<LegId>, Direction),
    ssrc: u32,
    number: usize,
    last: Instant,
    packets: usize,
    /// Of the latest packet.
    payload: (u8, Option<Codec>),
}

impl Trace {
    /// Returns the number of the event's entry. A full trace takes no more, and gives the number of its last.
    pub fn enter(&mut self, event: &Event) -> Option<usize> {
        let other = |kind, summary: String, bytes: Bytes| {
            Matter::Other(Box::new(Shown { kind, summary, bytes, decoded: None }))
        };
        let (content, repeat) = match &event.what {
            What::Sip(sip) => (Matter::Sip(sip.message.clone()), matches!(sip.fit, Fit::Repeat)),
            What::NotSip(bytes, fault) => {
                let summary = if fault.is_some() { "not SIP" } else { "raw bytes" };
                (other(TraceKind::Sip, summary.into(), bytes.clone()), false)
            }
            What::Floor(floor) => (floor_content(floor), !floor.repeats.is_empty() && !floor.repeats.contains(&false)),
            What::Rtp(RtpEvent { packet: Ok(packet), format, is_relayed: false, .. }) => {
                return Some(self.enter_speech(event, packet, format.codec()));
            }
            What::Rtp(_) | What::BrokenStream(_) => return None,
            What::LmrRequest(action) => (other(TraceKind::Lmr, action.to_string(), Bytes::new()), false),
            What::LmrAnswer(answer) => (other(TraceKind::Lmr, answer_summary(answer), Bytes::new()), false),
            What::Note(text) => (other(TraceKind::Note, text.clone(), Bytes::new()), false),
        };
        Some(self.push(event, content, repeat))
    }

    fn enter_speech(&mut self, event: &Event, packet: &RtpPacket, codec: Option<Codec>) -> usize {
        let (way, payload) = ((event.leg, event.direction), (packet.payload_type, codec));
        let continues = |burst: &&mut TracedBurst| match event.direction {
            Direction::Sent => burst.ssrc == packet.ssrc && !packet.marker,
            Direction::Received => burst.ssrc == packet.ssrc && event.at - burst.last < BETWEEN_BURSTS,
        };
        if let Some(burst) =
            self.bursts.iter_mut().rev().filter(|burst| burst.way == way).take(RECENT_BURSTS).find(continues)
        {
            (burst.last, burst.packets, burst.payload) = (event.at, burst.packets + 1, payload);
            return burst.number;
        }
        let number = self.push(event, Matter::Speech(self.bursts.len()), false);
        self.bursts.push(TracedBurst { way, ssrc: packet.ssrc, number, last: event.at, packets: 1, payload });
        number
    }

    fn push(&mut self, &Event { at, direction, party, hop, .. }: &Event, content: Matter, repeat: bool) -> usize {
        if !self.is_full() {
            let bytes = match &content {
                Matter::Sip(message) => message.bytes().len(),
                Matter::Speech(_) => 0,
                Matter::Other(other) => other.bytes.len() + other.summary.len(),
            };
            self.bytes = self.bytes.saturating_add(u32::try_from(bytes).unwrap_or(u32::MAX));
            if self.entries.is_empty() {
                self.entries.reserve(USUAL_ENTRIES);
            }
            self.entries.push(Traced { at, direction, party, hop, repeat, content });
        }
        self.forgotten() + self.entries.len()
    }

    /// Drops the entries so far. Later ones keep their numbers, and they all still count towards the limits.
    pub fn forget(&mut self) {
        self.forgotten += std::mem::take(&mut self.entries).len() as u32;
    }

    /// The SIP message with this number, unless it is forgotten.
    pub fn message(&self, number: usize) -> Option<&Message> {
        let entry = self.entries.get(number.checked_sub(self.forgotten() + 1)?)?;
        if let Matter::Sip(message) = &entry.content { Some(message) } else { None }
    }

    pub fn forgotten(&self) -> usize {
        self.forgotten as usize
    }

    pub fn is_full(&self) -> bool {
        self.forgotten() + self.entries.len() >= MOST_ENTRIES || self.bytes as usize >= MOST_TRACE_BYTES
    }

    pub fn finish(self, started: Instant, cast: &Cast, keyring: Option<&Keyring>) -> Vec<TraceEntry> {
        let finished = |entry: Traced| {
            let Shown { kind, summary, bytes, decoded } = match entry.content {
                Matter::Other(other) => *other,
                Matter::Speech(burst) => self.bursts[burst].shown(),
                Matter::Sip(message) => Shown {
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

impl TracedBurst {
    fn shown(&self) -> Shown {
        let (payload_type, codec) = self.payload;
        let codec = codec.map_or_else(|| format!("payload type {payload_type}"), |codec| codec.name().into());
        let summary = format!("RTP, {codec}, {} packets", self.packets);
        Shown { kind: TraceKind::Speech, summary, bytes: Bytes::new(), decoded: None }
    }
}

fn floor_content(FloorEvent { bytes, decoded, seal, .. }: &FloorEvent) -> Matter {
    let summary = match seal.as_deref() {
        Some(MediaSeal::Spoilt(how, Some(kind))) => format!("{kind} ({how})"),
        _ => decoded.messages.first().map_or("unreadable floor message", |message| message.kind.name()).to_owned(),
    };
    let lines = decoded.messages.iter().map(ToString::to_string).chain(seal.as_ref().map(ToString::to_string));
    let decoded = Some(lines.collect::<Vec<_>>().join("\n"));
    Matter::Other(Box::new(Shown { kind: TraceKind::Floor, summary, bytes: bytes.clone(), decoded }))
}

fn answer_summary(LmrAnswer { action, reply }: &LmrAnswer) -> String {
    match (action, reply) {
        (Action::Recording { .. }, Ok(Reply::Ok(Some(_)))) => "ok: a WAV file".to_owned(),
        (_, Ok(reply)) => reply.to_string(),
        (_, Err(error)) => error.to_string(),
    }
}

fn decrypted(wire: &Message, direction: Direction, keyring: &Keyring) -> Option<String> {
    let opened = keyring.open(wire, if direction == Direction::Sent { Home::Mcptt } else { Home::Iwf });
    (!opened.observed.seals.is_empty()).then(|| String::from_utf8_lossy(opened.plain.body()).into_owned())
}
