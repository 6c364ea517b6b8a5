//! What reached a listener: RTP at a client, or a recording of a radio's loudspeaker.

use std::time::Instant;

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
    Recording(Reply),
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
    On(Instant),
    Stopping(Errand),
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
            Self::Recording(reply) => vec![Track { sound: wav::read(&reply.wav()?.0)?, ..Track::default() }],
        })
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
            *self = Self::On(cx.now());
        }
        if let Self::On(since) = self { Some(*since) } else { None }
    }

    /// The recording, once it has come.
    pub fn stop(&mut self, radio: PartyId, claim: &Claim, cx: &mut StepContext) -> Option<Capture> {
        if let Self::On(_) = self {
            *self = Self::Stopping(Errand::new(Action::Recording { user: cx.scene.name(radio).to_owned() }, radio));
        }
        let Self::Stopping(errand) = self else { return None };
        let reply = errand.poll(claim, cx)?;
        *self = Self::Off;
        memory(cx).recorded.retain(|other| *other != radio);
        Some(Capture::Recording(reply))
    }
}
