//! The harness's media plane: SDP, floor control and speech. docs/media-steps.md describes the steps.

mod evidence;
mod floor;
mod floor_steps;
mod hear;
mod job;
mod negotiation;
mod place;
mod port;
mod quality;
mod radio;
mod receive;
mod repeats;
mod stream;
mod talk;

use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use thin_vec::ThinVec;

use self::evidence::{Evidence, MOST_PACKET_BYTES, MOST_PACKETS};
use self::place::Seat;
use self::stream::{Flow, Stream};
use super::run::Run;
use super::sequence::{Progress, Start};
use super::sip::{LegId, LegState};
use super::tally::Phase;
use crate::lmr::Action;
use crate::result::{CaseResult, Measurement, Verdict};
use crate::rule::Rule;
use crate::suite::case::{ConfigureFloor, MediaStep, Step};
use crate::suite::cast::PartyId;

/// A stall this long during speech upsets the device's timers, so nothing that follows can be judged.
const RUINOUS_STALL: Duration = Duration::from_secs(1);
const LARGEST_DATAGRAM: usize = 65_535;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamId(usize);

pub struct Media {
    /// What arrival times and RTP timestamps count from.
    origin: Instant,
    streams: ThinVec<Stream>,
    conferences: ThinVec<floor::Conference>,
    clients: ThinVec<floor::Client>,
    floor_changes: ThinVec<ConfigureFloor>,
    floor_arrivals: ThinVec<floor_steps::FloorArrival>,
    /// The latest floor message of a step, or press or release of a radio.
    floor_stimulated: Instant,
    /// Counts the server's messages that steps have sent.
    written_sequence: u16,
    bursts: ThinVec<talk::Burst>,
    voices_used: usize,
    /// The radios that are being recorded.
    recorded: ThinVec<PartyId>,
    samples: ThinVec<quality::Recorded>,
    evidence: Evidence,
    /// The time that the harness had lost by the previous turn.
    lag_seen: Duration,
    job_done: Option<Box<job::Bell>>,
}

/// What a media step remembers between two polls.
#[derive(Default)]
pub struct StepState {
    /// From when on messages count. A stimulus in another branch does not move it.
    horizon: Option<Instant>,
    starting: talk::Starting,
    stopping: Option<radio::Errand>,
    hearing: hear::Hearing,
    sampling: quality::Sampling,
    scoring: quality::Scoring,
}

impl Media {
    pub fn new(origin: Instant) -> Self {
        Self {
            origin,
            streams: ThinVec::new(),
            conferences: ThinVec::new(),
            clients: ThinVec::new(),
            floor_changes: ThinVec::new(),
            floor_arrivals: ThinVec::new(),
            floor_stimulated: origin,
            written_sequence: 0,
            bursts: ThinVec::new(),
            voices_used: 0,
            recorded: ThinVec::new(),
            samples: ThinVec::new(),
            evidence: Evidence::default(),
            lag_seen: Duration::ZERO,
            job_done: None,
        }
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        let clients = self.clients.iter().filter_map(|client| client.participant.deadline());
        let servers = self.conferences.iter().filter_map(|conference| conference.server.deadline());
        clients.chain(servers).chain(self.bursts.iter().filter_map(talk::Burst::next_frame)).min()
    }

    /// Ready when `advance_media` or a step has something to do.
    pub fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<()> {
        let mut ports = self.streams.iter().flat_map(|stream| [&stream.rtp, &stream.floor]);
        // A flood keeps a socket readable for ever, but the runtime's budget then gives other tasks their turn.
        if ports.any(|port| port.poll_readable(context)) {
            return Poll::Ready(());
        }
        self.job_done.as_mut().map_or(Poll::Pending, |bell| bell.poll_rung(context))
    }

    pub fn measurements(&self) -> &[Measurement] {
        &self.evidence.measurements
    }

    pub fn finish(&mut self, started: Instant, result: &mut CaseResult) {
        std::mem::take(&mut self.evidence).finish(started, result);
    }

    fn clock(&self, at: Instant) -> Duration {
        at.saturating_duration_since(self.origin)
    }

    fn flow(&self, id: StreamId) -> Option<&Flow> {
        self.streams[id.0].flow.as_deref()
    }

    fn flow_mut(&mut self, id: StreamId) -> Option<&mut Flow> {
        self.streams[id.0].flow.as_deref_mut()
    }

    fn streams_of(&self, seat: Seat) -> Vec<StreamId> {
        let is_there = |id: &StreamId| match seat {
            Seat::Wire(stream) => stream == *id,
            Seat::Local(conference) => self.flow(*id).is_some_and(|flow| flow.conference == Some(conference)),
        };
        (0..self.streams.len()).map(StreamId).filter(is_there).collect()
    }
}

impl Run<'_> {
    pub(super) fn advance_media(&mut self, now: Instant) {
        if self.media.streams.iter().any(|stream| stream.flow.is_some()) {
            self.serve_media(now);
        }
    }

    /// Apart from its caller, so that a case without media does not pay for the buffer.
    #[inline(never)]
    fn serve_media(&mut self, now: Instant) {
        self.send_speech(now);
        let mut buffer = [0; LARGEST_DATAGRAM];
        for id in (0..self.media.streams.len()).map(StreamId) {
            self.begin_if_confirmed(id, now);
            self.receive_media(id, &mut buffer);
        }
        self.media.clients.iter_mut().for_each(|client| client.participant.advance(now));
        self.media.conferences.iter_mut().for_each(|conference| conference.server.advance(now));
        self.run_floor(now);
        if self.case.index.uses_media && !self.tally.halted && self.tally.phase != Phase::CleanUp {
            self.check_own_health(now);
        }
    }

    fn check_own_health(&mut self, now: Instant) {
        let lag = self.lag(now);
        let stall = lag.saturating_sub(std::mem::replace(&mut self.media.lag_seen, lag));
        let was_talking = self.media.bursts.iter().any(|burst| burst.ends.is_none_or(|end| end + stall > now));
        let senders = self.media.bursts.iter().filter_map(|burst| burst.sender.as_ref());
        let worst = senders.map(|sender| sender.worst_lateness).chain(was_talking.then_some(stall)).max();
        if let Some(worst) = worst.filter(|worst| *worst > RUINOUS_STALL) {
            self.fell_behind(worst, "the speech", None);
        } else if self.media.evidence.is_full() {
            let reason =
                format!("the speech reached its limit of {MOST_PACKETS} packets or {} MiB", MOST_PACKET_BYTES >> 20);
            self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, None);
        }
    }

    /// A call begins with its ACK: before that, the device may not know where our floor messages belong.
    fn begin_if_confirmed(&mut self, id: StreamId, now: Instant) {
        let leg = &self.legs[self.media.streams[id.0].leg];
        let is_confirmed = leg.state == LegState::Established && leg.awaiting_ack.is_none();
        if self.media.flow_mut(id).is_some_and(|flow| is_confirmed && !std::mem::replace(&mut flow.is_live, true)) {
            self.join_floor(id, now);
        }
    }

    /// The sockets stay open, and whoever is talking goes on, so that a case can show that nothing flows any more.
    pub(super) fn on_call_ended(&mut self, leg: LegId, now: Instant) {
        let Some((id, flow)) = self.legs[leg].stream.and_then(|id| Some((id, self.media.flow_mut(id)?))) else {
            return;
        };
        flow.is_live = false;
        if let Some(conference) = flow.conference {
            self.media.conferences[conference].server.leave(floor::call_member(id), now);
            self.run_floor(now);
        }
    }

    pub(super) fn before_lmr_action(&mut self, action: &Action, now: Instant) {
        if matches!(action, Action::Press { .. } | Action::Release { .. }) {
            self.media.floor_stimulated = now;
        }
    }

    /// The steps are over, and the clean-up begins.
    pub(super) fn stop_media(&mut self) {
        self.end_bursts(|_| true, Instant::now());
    }

    pub(super) fn media_opened_at(&self, media: &MediaStep) -> Option<Instant> {
        if let MediaStep::Expect(expect) = media { self.floor_opened_at(expect) } else { None }
    }

    /// What a step that opens a branch waits for.
    pub(super) fn media_wanted(&self, media: &MediaStep) -> String {
        if let MediaStep::Expect(expect) = media { self.floor_wanted(expect) } else { String::new() }
    }

    pub(super) fn media_step(
        &mut self,
        step: &Step,
        media: &MediaStep,
        state: &mut StepState,
        start: Start,
        now: Instant,
    ) -> Progress {
        match media {
            MediaStep::Configure(change) => {
                self.configure_floor(*change, now);
                Progress::Done
            }
            MediaStep::Send(_) if self.radio.settled_since(now).is_none() => Progress::Waiting(None),
            MediaStep::Send(send) => self.send_floor(step, send, now).map_or(Progress::Stopped, |()| Progress::Done),
            MediaStep::Expect(expect) => self.expect_floor(step, expect, &mut state.horizon, start, now),
            MediaStep::Never(never) => self.never_media(step, never, &mut state.horizon, start, now),
            MediaStep::Talk(talk) => self.talk(step, talk, &mut state.starting, now),
            MediaStep::Stop(talker) => self.stop_talker(step, *talker, &mut state.stopping, now),
            MediaStep::Hear(hear) => self.hear(step, hear, &mut state.hearing, start, now),
            MediaStep::Sample(talk) => self.talk_sample(step, talk, &mut state.sampling, start, now),
            MediaStep::Score(score) => self.score(step, score, &mut state.scoring, now),
        }
    }
}
