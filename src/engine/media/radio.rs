//! Playing and recording at a radio, through LMR control.

use std::time::Instant;

use crate::audio::track::Track;
use crate::audio::wav;
use crate::engine::radio::Ticket;
use crate::engine::run::Run;
use crate::lmr::{Action, Reply};
use crate::result::Verdict;
use crate::rule::Rule;
use crate::suite::case::Claim;
use crate::suite::cast::PartyId;

/// An action that waits for its turn, and then for its answer.
pub(super) struct Errand {
    action: Action,
    radio: PartyId,
    ticket: Option<Ticket>,
}

impl Errand {
    pub fn new(action: Action, radio: PartyId) -> Self {
        Self { action, radio, ticket: None }
    }
}

/// One recording of a radio's loudspeaker.
#[derive(Default)]
pub(super) enum Recorder {
    #[default]
    Off,
    Starting(Errand),
    On(Instant),
    Stopping(Errand),
}

/// The sound in the answer to `recording`. Slow.
pub(super) fn recorded_track(reply: &Reply) -> Result<Track, String> {
    let sound = wav::read(&reply.wav()?.0)
        .map_err(|error| format!("LMR control gave a recording that cannot be used: {error}"))?;
    Ok(Track { sound, ..Track::default() })
}

impl Run<'_> {
    /// The answer, once it has come and is `ok`. Any other ends the case.
    pub(super) fn run_errand(&mut self, errand: &mut Errand, claim: &Claim) -> Option<Reply> {
        if errand.ticket.is_none() {
            errand.ticket = self.ask(&errand.action, Some(errand.radio));
        }
        let (answer, number) = self.radio.collect(errand.ticket?)?;
        let reply = self.device_reply(answer, &errand.action, false, claim)?;
        if let Reply::Ok(value) = &reply {
            self.summarise(number, if value.is_some() { "ok: a WAV file" } else { "ok" }.into());
            return Some(reply);
        }
        let reason = format!("the radio side answered `{}` with: {reply}", errand.action);
        self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, Some(claim));
        None
    }

    /// Since when the radio is being recorded. Steps that run side by side take turns at one radio.
    pub(super) fn start_recording(
        &mut self,
        recorder: &mut Recorder,
        radio: PartyId,
        claim: &Claim,
        now: Instant,
    ) -> Option<Instant> {
        if matches!(recorder, Recorder::Off) && !self.media.recorded.contains(&radio) {
            self.media.recorded.push(radio);
            *recorder = Recorder::Starting(Errand::new(Action::Record { user: self.cast[radio].name.clone() }, radio));
        }
        if let Recorder::Starting(errand) = recorder {
            self.run_errand(errand, claim)?;
            *recorder = Recorder::On(now);
        }
        if let Recorder::On(since) = recorder { Some(*since) } else { None }
    }

    /// The answer that holds the recording, once it has come.
    pub(super) fn stop_recording(&mut self, recorder: &mut Recorder, radio: PartyId, claim: &Claim) -> Option<Reply> {
        if let Recorder::On(_) = recorder {
            *recorder =
                Recorder::Stopping(Errand::new(Action::Recording { user: self.cast[radio].name.clone() }, radio));
        }
        let Recorder::Stopping(errand) = recorder else { return None };
        let reply = self.run_errand(errand, claim)?;
        *recorder = Recorder::Off;
        self.media.recorded.retain(|other| *other != radio);
        Some(reply)
    }
}
