//! One talk burst: speech that the harness sends in step with the clock, or that a radio plays.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;

use crate::audio::speech::Speech;
use crate::audio::{Codec, Encoder, FRAME, FRAME_SAMPLES};
use crate::event::LegId;
use crate::suite::cast::PartyId;

/// A packet this late may have missed the device's jitter buffer.
const LATE: Duration = Duration::from_millis(60);

/// What a burst is to say.
pub struct Utterance {
    pub speech: Arc<Speech>,
    /// Without one, it goes on until someone stops it.
    pub length: Option<Duration>,
    /// The speech in each codec that is in use.
    pub payloads: Vec<(Codec, Arc<[Bytes]>)>,
}

pub struct Burst {
    pub talker: PartyId,
    pub speech: Arc<Speech>,
    pub started: Instant,
    /// `None` until someone stops it.
    pub ends: Option<Instant>,
    /// A radio's burst has none.
    pub(super) sender: Option<Sender>,
}

pub(super) struct Sender {
    pub client: usize,
    pace: Punctuality,
    codings: Vec<(Codec, Coding)>,
    /// The calls that have had packets.
    pub reached: Vec<LegId>,
}

/// How well the harness kept time in sending.
#[derive(Clone, Copy, Default)]
pub struct Punctuality {
    /// Those that were due so far.
    pub frames: u32,
    pub late_frames: u32,
    pub worst_lateness: Duration,
}

enum Coding {
    Cached(Arc<[Bytes]>),
    /// For a call that joined or changed its codec during the burst.
    Live(Encoder),
}

impl Burst {
    /// `client` is the floor participant that sends it, unless the talker is a radio.
    pub(super) fn new(talker: PartyId, client: Option<usize>, utterance: Utterance, now: Instant) -> Self {
        let Utterance { speech, length, payloads } = utterance;
        let codings = payloads.into_iter().map(|(codec, payloads)| (codec, Coding::Cached(payloads))).collect();
        let sender = client.map(|client| Sender { client, pace: Punctuality::default(), codings, reached: Vec::new() });
        Self { talker, speech, started: now, ends: length.map(|length| now + length), sender }
    }

    pub fn is_over(&self, now: Instant) -> bool {
        self.ends.is_some_and(|end| end <= now)
    }

    pub fn is_played_by_radio(&self) -> bool {
        self.sender.is_none()
    }

    /// Whether the harness had nowhere to send it, or its own server did not let it through.
    pub fn was_never_sent(&self) -> bool {
        self.sender.as_ref().is_some_and(|sender| sender.reached.is_empty())
    }

    pub fn punctuality(&self) -> Punctuality {
        self.sender.as_ref().map(|sender| sender.pace).unwrap_or_default()
    }

    pub(super) fn next_frame(&self) -> Option<Instant> {
        let due = self.started + FRAME * self.sender.as_ref()?.pace.frames;
        (!self.is_over(due)).then_some(due)
    }

    /// No frame follows, not even one that is overdue.
    pub(super) fn end(&mut self, now: Instant) {
        self.ends = [self.ends, self.next_frame(), Some(now)].into_iter().flatten().min();
    }
}

impl Sender {
    /// Of the frame that is due.
    pub fn payload(&mut self, speech: &Speech, codec: Codec) -> Bytes {
        let frame = self.pace.frames as usize % (speech.sound().len() / FRAME_SAMPLES);
        let index = self.codings.iter().position(|(known, _)| *known == codec).unwrap_or_else(|| {
            self.codings.push((codec, Coding::Live(Encoder::new(codec))));
            self.codings.len() - 1
        });
        match &mut self.codings[index].1 {
            Coding::Cached(payloads) => payloads[frame].clone(),
            Coding::Live(encoder) => encoder.encode(&speech.sound()[frame * FRAME_SAMPLES..][..FRAME_SAMPLES]),
        }
    }

    pub fn count_frame(&mut self, lateness: Duration) {
        self.pace.frames += 1;
        self.pace.late_frames += u32::from(lateness > LATE);
        self.pace.worst_lateness = self.pace.worst_lateness.max(lateness);
    }
}
