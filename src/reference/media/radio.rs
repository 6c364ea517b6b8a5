//! A radio: its button, its microphone and its loudspeaker. The air interface is G.711.

use std::sync::{Arc, Mutex, Weak};
use std::time::Instant;

use tokio::task::AbortHandle;

use super::session::SharedCall;
use super::speech::SoundFrame;
use super::{lock, now};
use crate::audio::{self, Codec, Decoder, Encoder, FRAME, FRAME_SAMPLES, RATE, wav};
use crate::lmr::{Action, FloorState, Notice, Observation, Reply, Wav};

/// A recording stops growing after two minutes.
const MAX_RECORDED_SAMPLES: usize = 120 * RATE as usize;
/// Most talkers that a recording follows at once; the oldest goes first.
const MAX_TRACKS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Button {
    #[default]
    Up,
    Down,
    /// The radio transmits, and cannot be told to stop (TS 23.283 10.5.4).
    Unstoppable,
}

/// Locked after a call, never before one.
pub struct Radio {
    id: String,
    state: Mutex<RadioState>,
}

#[derive(Default)]
struct RadioState {
    button: Button,
    /// The calls that it is in, the latest last.
    calls: Vec<Weak<SharedCall>>,
    microphone: Option<AbortHandle>,
    recording: Option<Tape>,
    notices: Vec<Notice>,
}

struct Tape {
    began: Instant,
    sound: Vec<i16>,
    tracks: Vec<TapeTrack>,
}

/// Where a talker's next frame goes in the recording.
struct TapeTrack {
    ssrc: u32,
    position: usize,
    air: Air,
}

struct Air(Encoder, Decoder);

impl Air {
    fn new() -> Self {
        Self(Encoder::new(Codec::PCMU), Decoder::new(Codec::PCMU))
    }

    fn carry(&mut self, frame: &[i16]) -> Vec<i16> {
        self.1.decode(&self.0.encode(frame)).unwrap_or_default()
    }
}

impl Radio {
    pub(super) fn new(id: &str) -> Arc<Self> {
        Arc::new(Self { id: id.into(), state: Mutex::default() })
    }

    /// Does what LMR control asks, if that concerns the button, the sound or the floor.
    pub fn perform(self: &Arc<Self>, action: &Action, unstoppable: bool) -> Option<Reply> {
        match action {
            Action::Press { .. } => self.set_button(if unstoppable { Button::Unstoppable } else { Button::Down }),
            Action::Release { .. } => self.release(),
            Action::Play { wav, .. } => match wav::read(&wav.0) {
                Ok(sound) => self.set_microphone(Some(tokio::spawn(self.clone().speak(sound)).abort_handle())),
                Err(error) => return Some(Reply::Error(error.to_string())),
            },
            Action::Record { .. } => {
                lock(&self.state).recording = Some(Tape { began: now(), sound: Vec::new(), tracks: Vec::new() });
            }
            Action::Recording { .. } => return Some(self.end_recording()),
            Action::Observe { what: Observation::Floor, .. } => return Some(Reply::one(self.display().0)),
            Action::Observe { what: Observation::Talker, .. } => return Some(Reply::many(self.display().1)),
            _ => return None,
        }
        Some(Reply::OK)
    }

    /// The denials and revocations that its user was told of since the last reset, each once.
    pub fn notices(&self) -> Vec<Notice> {
        lock(&self.state).notices.clone()
    }

    pub(super) fn notify(&self, notice: Notice) {
        let mut state = lock(&self.state);
        if state.button != Button::Unstoppable && !state.notices.contains(&notice) {
            state.notices.push(notice);
        }
    }

    pub(super) fn reset(&self) {
        self.release();
        let mut state = lock(&self.state);
        (state.recording, state.notices) = (None, Vec::new());
    }

    pub(super) fn button(&self) -> Button {
        lock(&self.state).button
    }

    pub(super) fn is_recording(&self) -> bool {
        lock(&self.state).recording.is_some()
    }

    pub(super) fn enter(&self, call: Weak<SharedCall>) {
        lock(&self.state).calls.push(call);
    }

    pub(super) fn leave(&self, call: &Weak<SharedCall>) {
        lock(&self.state).calls.retain(|known| !known.ptr_eq(call));
    }

    /// A burst starts at the time of the clock and goes on by its samples, so a late frame leaves no hole.
    pub(super) fn hear(&self, frame: &SoundFrame) {
        let Some(Tape { began, sound, tracks }) = &mut lock(&self.state).recording else { return };
        let clock = audio::samples_in(now() - *began);
        let mut track = match tracks.iter().position(|track| track.ssrc == frame.ssrc) {
            Some(index) => tracks.remove(index),
            None => TapeTrack { ssrc: frame.ssrc, position: clock, air: Air::new() },
        };
        if frame.starts_burst {
            track.position = track.position.max(clock);
        }
        let heard = track.air.carry(&frame.sound);
        let end = track.position + heard.len();
        if end <= MAX_RECORDED_SAMPLES {
            sound.resize(sound.len().max(end), 0);
            for (mixed, sample) in sound[track.position..].iter_mut().zip(heard) {
                *mixed = mixed.saturating_add(sample);
            }
        }
        tracks.insert(0, TapeTrack { position: end, ..track });
        tracks.truncate(MAX_TRACKS);
    }

    fn release(&self) {
        self.set_microphone(None);
        self.set_button(Button::Up);
    }

    fn end_recording(&self) -> Reply {
        let Some(Tape { began, mut sound, .. }) = lock(&self.state).recording.take() else {
            return Reply::Error("the radio is not recording".into());
        };
        sound.resize(sound.len().max(audio::samples_in(now() - began).min(MAX_RECORDED_SAMPLES)), 0);
        Reply::one(Wav(wav::write(&sound).as_ref().into()))
    }

    /// The floor in its latest call, and the MCPTT ID of anyone else who is talking.
    fn display(&self) -> (FloorState, Option<String>) {
        self.call().and_then(|call| call.with(|call| call.display(&self.id))).unwrap_or((FloorState::Idle, None))
    }

    async fn speak(self: Arc<Self>, sound: Vec<i16>) {
        let (mut air, mut ticks, mut in_burst) = (Air::new(), tokio::time::interval(FRAME), false);
        for frame in sound.chunks(FRAME_SAMPLES) {
            ticks.tick().await;
            let frame = air.carry(frame);
            in_burst =
                self.call().is_some_and(|call| call.with(|call| call.speech_from_radio(&self.id, frame, !in_burst)));
        }
    }

    fn call(&self) -> Option<Arc<SharedCall>> {
        lock(&self.state).calls.last()?.upgrade()
    }

    fn set_button(&self, button: Button) {
        lock(&self.state).button = button;
        if let Some(call) = self.call() {
            call.with(|call| call.follow_button(&self.id));
        }
    }

    fn set_microphone(&self, speaking: Option<AbortHandle>) {
        if let Some(earlier) = std::mem::replace(&mut lock(&self.state).microphone, speaking) {
            earlier.abort();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_recording_stops_growing_at_its_bound() {
        let radio = Radio::new("sip:radio@iwf.example.org");
        radio.perform(&Action::Record { user: String::new() }, false);
        tokio::time::advance(std::time::Duration::from_secs(600)).await;
        let seconds = radio.end_recording().wav().unwrap().0.len() / 2 / RATE as usize;
        assert_eq!(seconds, 120);
    }
}
