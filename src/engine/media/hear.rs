//! The `hear` step: listen, recognise, and listen again until the talkers are heard or the time is up.

use std::time::{Duration, Instant};

use bytes::Bytes;

use super::evidence::TimeLimit;
use super::job::Job;
use super::radio::{Recorder, recorded_track};
use super::stream::Channel;
use crate::audio::recognise::Heard;
use crate::audio::track::{self, Arrival, Reception, Track};
use crate::audio::wav;
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::run::Run;
use crate::engine::sequence::{Progress, Start};
use crate::lmr::Reply;
use crate::population::Period;
use crate::result::Verdict;
use crate::rule::Rule;
use crate::suite::case::{Claim, Excluded, Hear, Place, Step};

/// How much of a talker has to arrive, unless the burst is shorter than twice this.
const ENOUGH: Duration = Duration::from_millis(400);
const LONGEST_GAP: Duration = Duration::from_millis(300);
/// How long RTP is collected before the first look, and a radio is recorded each time.
const FIRST_LOOK: Duration = Duration::from_millis(550);
const RADIO_PIECE: Duration = Duration::from_millis(800);
const NEXT_LOOK: Duration = Duration::from_millis(250);
/// Recognition is vague by about this much at either end of a passage.
const EDGE: Duration = Duration::from_millis(100);
/// Packets from this long before a stretch show where its sound lies in time.
const LEAD_IN: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Hearing {
    window: Option<Window>,
    recorder: Recorder,
    next_look: Option<Instant>,
    /// With the time until which it listened.
    look: Option<(Job<Result<Listened, String>>, Instant)>,
}

#[derive(Clone)]
struct Window {
    /// Sound counts from here.
    from: Instant,
    /// The step's own times count from here.
    begun: Instant,
    /// Bursts, by their number.
    wanted: Vec<usize>,
    excluded: Vec<usize>,
}

/// What reached a listener.
pub(super) enum Capture {
    Packets(Vec<Arrival>),
    Recording(Reply),
}

impl Capture {
    /// Slow.
    pub fn tracks(&self) -> Result<Vec<Track>, String> {
        match self {
            Self::Packets(arrivals) => Ok(track::tracks(arrivals)),
            Self::Recording(reply) => recorded_track(reply).map(|track| vec![track]),
        }
    }
}

struct Listened {
    wanted: Vec<Heard>,
    excluded: Vec<Heard>,
    reception: Reception,
    wav: Bytes,
}

/// How a wanted talker fell short.
enum Shortfall {
    Unheard(Duration),
    Gap { length: Duration, may_close: bool },
}

impl Run<'_> {
    pub(super) fn hear(
        &mut self,
        step: &Step,
        hear: &Hear,
        state: &mut Hearing,
        start: Start,
        now: Instant,
    ) -> Progress {
        if state.window.is_none() {
            state.window = self.open_window(hear, &step.claim, start);
        }
        let Some(window) = state.window.clone() else { return Progress::Waiting(None) };
        if let Some((job, until)) = &mut state.look {
            let until = *until;
            match self.result_of(job) {
                None => return Progress::Waiting(None),
                Some(Err(cause)) => self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, cause, Some(&step.claim)),
                Some(Ok(listened)) => {
                    let is_last =
                        self.deadline(start, Some(window.begun), hear.length + hear.within, now) <= Some(until);
                    if let Some(progress) = self.judge_hearing(step, hear, &window, listened, (until, is_last), now) {
                        return progress;
                    }
                }
            }
            // Each look takes in all that came so far, so a long wait has fewer of them.
            (state.look, state.next_look) = (None, Some(until + NEXT_LOOK.max((until - window.begun) / 4)));
        }
        let capture = match self.listen(step, hear, &window, state, start, now) {
            Ok(capture) => capture,
            Err(deadline) => return Progress::Waiting(deadline),
        };
        let speeches =
            |bursts: &[usize]| bursts.iter().map(|burst| self.media.bursts[*burst].speech.clone()).collect::<Vec<_>>();
        let (wanted, excluded) = (speeches(&window.wanted), speeches(&window.excluded));
        let from = (hear.without_gap && matches!(capture, Capture::Packets(_))).then(|| self.media.clock(window.from));
        let job = self.compute(move || {
            let mut tracks = capture.tracks()?;
            tracks.iter_mut().for_each(|track| track.skip_to(from.unwrap_or_default()));
            let find =
                |speeches: Vec<std::sync::Arc<_>>| speeches.iter().map(|speech| Heard::find(speech, &tracks)).collect();
            let (reception, wav) = (track::reception(&tracks), wav::write(&track::mix(&tracks)));
            Ok(Listened { wanted: find(wanted), excluded: find(excluded), reception, wav })
        });
        state.look = Some((job, now));
        Progress::Waiting(None)
    }

    /// `None` while LMR control is busy, or if the case has to end.
    fn open_window(&mut self, hear: &Hear, claim: &Claim, start: Start) -> Option<Window> {
        let begun = self.radio.settled_since(start.at)?;
        let is_radio = self.cast[hear.at.party].in_iwf;
        if !is_radio {
            self.usable_seat(hear.at, Channel::Speech, claim)?;
        }
        let bursts = &self.media.bursts;
        let latest = |talker| bursts.iter().rposition(|burst| burst.talker == talker && burst.speech.voice.is_some());
        let of = |talkers: &[_]| talkers.iter().map(|talker| latest(*talker)).collect::<Option<Vec<_>>>();
        let excluded = match &hear.excluded {
            Excluded::Everybody => Some((0..bursts.len()).rev().take(crate::audio::speech::VOICES).collect()),
            Excluded::Talkers(talkers) => of(talkers),
        };
        let ended = |wanted: &[usize]| {
            wanted
                .iter()
                .map(|burst| &bursts[*burst])
                .filter(|burst| burst.is_over(begun))
                .map(|burst| burst.started)
                .min()
        };
        let reason = match (of(&hear.talkers), excluded) {
            (Some(wanted), Some(excluded)) if !(is_radio && ended(&wanted).is_some()) => {
                let from = self.time_of(hear.since).or(ended(&wanted)).unwrap_or(start.at);
                return Some(Window { from, begun, wanted, excluded });
            }
            (Some(_), Some(_)) => "the talker had stopped before the radio was recorded",
            _ => "a talker of this step has not begun to talk",
        };
        self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, Some(claim));
        None
    }

    /// What has reached the listener, or else until when to wait.
    fn listen(
        &mut self,
        step: &Step,
        hear: &Hear,
        window: &Window,
        state: &mut Hearing,
        start: Start,
        now: Instant,
    ) -> Result<Capture, Option<Instant>> {
        let wait_for = |due: Option<Instant>| if due.is_some_and(|due| now >= due) { Ok(()) } else { Err(due) };
        if self.cast[hear.at.party].in_iwf {
            if !matches!(state.recorder, Recorder::Stopping(_)) {
                let since = self.start_recording(&mut state.recorder, hear.at.party, &step.claim, now).ok_or(None)?;
                wait_for(self.deadline(start, Some(since), hear.length.max(RADIO_PIECE), now))?;
            }
            return self
                .stop_recording(&mut state.recorder, hear.at.party, &step.claim)
                .map(Capture::Recording)
                .ok_or(None);
        }
        let length = if hear.without_gap { hear.length + EDGE } else { hear.length };
        let first = self.deadline(start, Some(window.begun), length, now).max(Some(window.from + FIRST_LOOK));
        wait_for(state.next_look.or(first))?;
        let from = window.from.checked_sub(LEAD_IN).filter(|_| hear.without_gap).unwrap_or(window.from);
        Ok(self.packets_at(hear.at, from))
    }

    pub(super) fn packets_at(&self, place: Place, since: Instant) -> Capture {
        let since = self.media.clock(since);
        let flows = self.streams_at(place).into_iter().filter_map(|id| self.media.flow(id));
        Capture::Packets(flows.flat_map(|flow| &flow.arrivals).filter(|arrival| arrival.at >= since).cloned().collect())
    }

    /// `None` to go on listening.
    fn judge_hearing(
        &mut self,
        step: &Step,
        hear: &Hear,
        window: &Window,
        listened: Listened,
        (until, is_last): (Instant, bool),
        now: Instant,
    ) -> Option<Progress> {
        let listener = &self.cast[hear.at.party].name;
        let name = |run: &Self, burst: usize| &run.cast[run.media.bursts[burst].talker].name;
        let intruder = window.excluded.iter().zip(&listened.excluded).find(|(_, heard)| heard.span().is_some());
        let shortfalls = window.wanted.iter().zip(&listened.wanted);
        let shortfall = { shortfalls }
            .find_map(|(burst, heard)| Some((*burst, self.shortfall(hear, window, *burst, heard, until)?)));
        let millis = |length: Duration| format!("{} ms", length.as_millis());
        let breach = match (intruder, shortfall) {
            (Some((burst, heard)), _) => Some((
                Rule::STEP_FORBIDDEN,
                format!("{} must not be heard at {listener}", name(self, *burst)),
                "none".to_owned(),
                millis(heard.length()),
            )),
            (None, None) => None,
            (None, Some((_, Shortfall::Unheard(_) | Shortfall::Gap { may_close: true, .. }))) if !is_last => {
                return None;
            }
            (None, Some((burst, _)))
                if self.media.bursts[burst].has_run_out(window.begun + hear.length + RADIO_PIECE) =>
            {
                let reason = format!("the speech that {} was given to play ran out during the step", name(self, burst));
                self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, Some(&step.claim));
                return Some(Progress::Stopped);
            }
            (None, Some((burst, _))) if self.media.bursts[burst].was_never_sent() => {
                let reason = format!(
                    "no speech of {} went to the device, for lack of the floor or of an address",
                    name(self, burst)
                );
                self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, Some(&step.claim));
                return Some(Progress::Stopped);
            }
            (None, Some((burst, Shortfall::Unheard(length)))) => {
                let text = format!(
                    "{} was not heard at {listener} within {}{}",
                    name(self, burst),
                    Period(hear.length + hear.within),
                    self.packets_note(hear.at, &listened)
                );
                Some((Rule::STEP_MISSING, text, format!("{} or more", millis(ENOUGH)), millis(length)))
            }
            (None, Some((burst, Shortfall::Gap { length, .. }))) => {
                let doubt = self.doubt_about(&self.media.bursts[burst], now);
                if length <= LONGEST_GAP + doubt {
                    self.fell_behind(doubt, "a gap in the speech", Some(&step.claim));
                    return Some(Progress::Stopped);
                }
                let text = format!("the speech of {} was interrupted at {listener}", name(self, burst));
                Some((
                    Rule::STEP_MISMATCH,
                    text,
                    format!("no gap over {}", millis(LONGEST_GAP)),
                    format!("a gap of {}", millis(length)),
                ))
            }
        };
        self.media.evidence.recording(
            format!("heard at {listener}, line {}", step.claim.source.first().map_or(0, |source| source.line)),
            listened.wav.clone(),
        );
        self.mark(step.label, now);
        let Some((rule, text, wanted, got)) = breach else {
            self.measure_hearing(hear, window, &listened, now);
            self.tally.held(&step.claim);
            return Some(Progress::Done);
        };
        let mismatches = vec![Mismatch { at: "speech".into(), wanted, got }];
        self.tally.broken(&step.claim, Finding { mismatches, ..Finding::new(rule, Severity::Error, text) });
        Some(Progress::after_miss(step.claim.severity))
    }

    fn shortfall(
        &self,
        hear: &Hear,
        window: &Window,
        burst: usize,
        heard: &Heard,
        until: Instant,
    ) -> Option<Shortfall> {
        let burst = &self.media.bursts[burst];
        let enough = burst.ends.map_or(ENOUGH, |end| ENOUGH.min(end.saturating_duration_since(burst.started) / 2));
        let Some(span) = heard.span().filter(|_| heard.length() >= enough) else {
            return Some(Shortfall::Unheard(heard.length()));
        };
        if !hear.without_gap {
            return None;
        }
        if self.cast[hear.at.party].in_iwf {
            let length = heard.longest_gap().max(hear.length.saturating_sub(span.end - span.start + EDGE));
            return (length > LONGEST_GAP).then_some(Shortfall::Gap { length, may_close: false });
        }
        let length = heard.longest_gap().max(span.start.saturating_sub(self.media.clock(window.from)));
        if length > LONGEST_GAP {
            return Some(Shortfall::Gap { length, may_close: false });
        }
        // The rest may only be late, as after a stall.
        let has_reached_end = span.end + EDGE >= self.media.clock(window.begun + hear.length);
        (!has_reached_end)
            .then(|| Shortfall::Gap { length: self.media.clock(until).saturating_sub(span.end), may_close: true })
    }

    fn packets_note(&self, listener: Place, listened: &Listened) -> String {
        match listened.reception.received {
            _ if self.cast[listener.party].in_iwf => String::new(),
            0 => "; no RTP came".into(),
            count => format!("; {count} RTP packets came, with other sound"),
        }
    }

    fn measure_hearing(&mut self, hear: &Hear, window: &Window, listened: &Listened, now: Instant) {
        let listener = &self.cast[hear.at.party];
        for (burst, heard) in window.wanted.iter().zip(&listened.wanted).filter(|_| !listener.in_iwf) {
            let burst = &self.media.bursts[*burst];
            let (subject, doubt) =
                (format!("{} to {}", self.cast[burst.talker].name, listener.name), self.doubt_about(burst, now));
            if let Some(delay) = heard.delay(self.media.clock(burst.started)).filter(|_| burst.sender.is_some()) {
                self.measure_time(TimeLimit::MouthToEar, &subject, delay, doubt);
            }
            self.measure_reception(&subject, listened.reception, doubt);
        }
    }
}
