//! What reached a listener: RTP at a client, or a recording of a radio's loudspeaker.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::memory;
use crate::audio::track::{self, TimedPacket, Track};
use crate::audio::wav::{self, WavError};
use crate::engine::steps::StepContext;
use crate::engine::steps::radio::Errand;
use crate::lmr::{Action, BadWav, Reply};
use crate::suite::case::{Claim, Place};
use crate::suite::cast::PartyId;

pub(super) enum Capture {
    Packets(Vec<TimedPacket>),
    Recording(Reply, Taping),
}

/// When LMR control was asked to start a recording, and when it was asked to stop and answered. On the media plane's clock.
pub(super) struct Taping {
    start: Duration,
    stop: Range<Duration>,
}

#[derive(Debug, thiserror::Error)]
pub enum UnusableRecording {
    #[error(transparent)]
    Coding(#[from] BadWav),
    #[error("LMR control gave a recording that cannot be used: {0}")]
    Sound(#[from] WavError),
}

/// One recording at a radio.
#[derive(Default)]
pub(super) enum RadioRecorder {
    #[default]
    Off,
    Starting(Errand),
    /// From the request until its answer.
    On(Range<Instant>),
    Stopping(Instant, Errand),
}

impl Capture {
    pub fn packets(place: Place, since: Instant, cx: &StepContext) -> Self {
        let came = cx.peers.legs_at(place).into_iter().flat_map(|leg| cx.memory.inbox.rtp_since(leg, since));
        let timed = came.map(|came| TimedPacket {
            at: cx.peers.media.clock(came.at),
            codec: came.codec,
            packet: came.packet.clone(),
        });
        Self::Packets(timed.collect())
    }

    /// Slow.
    pub fn tracks(&self) -> Result<Vec<Track>, UnusableRecording> {
        Ok(match self {
            Self::Packets(arrivals) => track::tracks(arrivals),
            Self::Recording(reply, _) => vec![Track { sound: wav::read(&reply.wav()?.0)?, ..Track::default() }],
        })
    }
}

impl Taping {
    /// The earliest and the latest time at which a recording of this length began. A recorder may start after it has
    /// answered, so the end says more than the start.
    pub fn beginning(&self, length: Duration) -> Range<Duration> {
        let earliest = self.start.max(self.stop.start.saturating_sub(length));
        earliest..earliest.max(self.stop.end.saturating_sub(length))
    }
}

impl RadioRecorder {
    /// Since when the radio is being recorded. Steps that run side by side take turns at one radio.
    pub fn start(&mut self, radio: PartyId, claim: &Claim, cx: &mut StepContext) -> Option<Instant> {
        if matches!(self, Self::Off) && !memory(cx).recorded.contains(&radio) {
            memory(cx).recorded.push(radio);
            *self = Self::Starting(Errand::new(Action::Record { user: cx.scene.name(radio).to_owned() }, radio));
        }
        if let Self::Starting(errand) = self {
            errand.poll(claim, cx)?;
            *self = Self::On(errand.asked?..cx.now());
        }
        if let Self::On(start) = self { Some(start.end) } else { None }
    }

    /// The recording, once it has come.
    pub fn stop(&mut self, radio: PartyId, claim: &Claim, cx: &mut StepContext) -> Option<Capture> {
        if let Self::On(start) = self {
            let stop = Action::Recording { user: cx.scene.name(radio).to_owned() };
            *self = Self::Stopping(start.start, Errand::new(stop, radio));
        }
        let Self::Stopping(start, errand) = self else { return None };
        let (reply, clock) = (errand.poll(claim, cx)?, |time| cx.peers.media.clock(time));
        let taping = Taping { start: clock(*start), stop: clock(errand.asked?)..clock(cx.now()) };
        *self = Self::Off;
        memory(cx).recorded.retain(|other| *other != radio);
        Some(Capture::Recording(reply, taping))
    }
}
