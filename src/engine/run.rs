//! One case from start to result: its state, and the loop that waits for whatever comes next.

use std::{
    future::{pending, poll_fn},
    task::{Context, Poll},
    time::{Duration, Instant},
};

use thin_vec::{ThinVec, thin_vec};
use tokio::sync::watch;

use super::{
    Ending, Line, Rig,
    expect::Watcher,
    fetches::Fetches,
    inbox::{Arrival, What},
    media::Media,
    radio::Radio,
    sequence::{Progress, Sequence},
    sip::{Legs, Link, Sent, Taken},
    tally::{Phase, Tally},
    trace::{self, Trace},
};
use crate::{
    result::{CaseResult, Verdict},
    rule::Rule,
    stack::TxId,
    suite::{
        case::{Case, Label, Step},
        cast::{Cast, PartyId},
        profile::{Feature, Profile},
    },
};

/// Events handled before the steps and their deadlines get a turn, so that a flood cannot stall a case.
const EVENTS_PER_TURN: usize = 256;

/// Becomes true when the user stops the run.
pub type Interrupt = watch::Receiver<bool>;

/// What a label stands for.
pub(super) struct Mark {
    pub at: Instant,
    pub transaction: Option<TxId>,
    /// The request came over a transport that does not retransmit.
    pub is_reliable: bool,
}

/// A load holds thousands of these, most with few lists in use, and an empty `ThinVec` takes one word.
pub(super) struct Run<'c> {
    pub case: &'c Case,
    pub rig: &'c Rig,
    pub cast: &'c Cast,
    pub line: &'c mut Line,
    pub tally: Tally<'c>,
    pub trace: Trace,
    pub inbox: ThinVec<Arrival>,
    pub legs: Legs,
    pub sent: ThinVec<Sent>,
    /// Requests that a step took, and that may still need their final response.
    pub taken: ThinVec<Taken>,
    pub watchers: ThinVec<Watcher<'c>>,
    pub undo: ThinVec<&'c [Step]>,
    pub marks: ThinVec<Option<Mark>>,
    pub captures: ThinVec<String>,
    pub radio: Radio<'c>,
    pub media: Media,
    pub link: Option<Box<Link>>,
    /// What registrars have told clients to route by.
    pub service_routes: ThinVec<(PartyId, Box<str>)>,
    pub started: Instant,
    /// The latest request or LMR action.
    pub stimulated: Instant,
    pub last_heard: Instant,
    has_stimulated_in_steps: bool,
    lag_at_start: Duration,
    fetches: Option<Box<Fetches>>,
    interrupt: &'c Interrupt,
}

/// Runs the case to its end, clean-up included.
pub async fn run_case(case: &Case, rig: &Rig, cast: &Cast, line: &mut Line, interrupt: Interrupt) -> CaseResult {
    if let Some(result) = cannot_start(case, &rig.profile, rig.control.is_some(), &interrupt) {
        return result;
    }
    let mut watched = interrupt.clone();
    let wake_at_interrupt = async {
        watched.wait_for(|stop| *stop).await.ok();
        pending().await
    };
    tokio::select! {
        result = play_case(case, rig, cast, line, &interrupt, |ending| ending.into_result()) => result,
        never = wake_at_interrupt => never,
    }
}

/// Runs a case that can start, and hands its ending to `conclude`. Whoever interrupts it also has to wake its task.
pub fn play_case<'c, T>(
    case: &'c Case,
    rig: &'c Rig,
    cast: &'c Cast,
    line: &'c mut Line,
    interrupt: &'c Interrupt,
    conclude: impl FnOnce(Ending) -> T,
) -> impl Future<Output = T> {
    let mut run = Run::new(case, rig, cast, line, interrupt);
    async move {
        run.prepare_speech().await;
        run.prepare_radios().await;
        let mut completed = run.play(&run.case.given).await;
        if completed {
            run.tally.phase = Phase::Steps;
            completed = run.play(&run.case.steps).await;
        }
        run.tally.cut_short = !completed;
        if run.end_steps() {
            // Its state would otherwise be part of every waiting case.
            Box::pin(run.clean_up()).await;
        }
        conclude(Ending { run: &mut run })
    }
}

/// The result of a case that is known beforehand not to run.
pub fn cannot_start(case: &Case, profile: &Profile, has_lmr: bool, interrupt: &Interrupt) -> Option<CaseResult> {
    let (verdict, reason) = match &case.not_applicable {
        Some(reason) => (Verdict::NotApplicable, reason.as_str()),
        None if case.index.protection.is_some_and(|safeguard| !profile.protection.has(safeguard)) => {
            (Verdict::NotApplicable, "the case needs protection that the profile does not turn on")
        }
        None if !case.index.clients.is_empty() && !profile.claims(Feature::ClientAccess) => {
            (Verdict::NotApplicable, "the profile does not claim client-access")
        }
        None if case.index.needs_lmr && !has_lmr => {
            (Verdict::NotRun, "the case needs LMR control, and the profile has none")
        }
        None if *interrupt.borrow() => (Verdict::NotRun, "the run was interrupted"),
        None => (Verdict::NotRun, case.index.missing_tool?),
    };
    Some(not_started(case, verdict, reason))
}

/// The result of a case that was never begun.
pub fn not_started(case: &Case, verdict: Verdict, reason: &str) -> CaseResult {
    CaseResult {
        id: case.id.clone(),
        purpose: case.purpose.clone(),
        source: case.source.clone(),
        verdict,
        reason: Some(reason.to_owned()),
        requirements: case.index.requirements.iter().map(|claimed| claimed.id.clone()).collect(),
        proved: Vec::new(),
        findings: Vec::new(),
        started: jiff::Timestamp::now(),
        seconds: 0.0,
        operator: false,
        measurements: Vec::new(),
        recordings: Vec::new(),
        trace: Vec::new(),
        packets: Vec::new(),
    }
}

impl<'c> Run<'c> {
    fn new(case: &'c Case, rig: &'c Rig, cast: &'c Cast, line: &'c mut Line, interrupt: &'c Interrupt) -> Self {
        let now = Instant::now();
        Self {
            tally: Tally::new(&case.index.requirements),
            trace: Trace::default(),
            inbox: ThinVec::new(),
            legs: Legs::default(),
            sent: ThinVec::new(),
            taken: ThinVec::new(),
            watchers: ThinVec::new(),
            undo: ThinVec::new(),
            marks: case.index.labels.iter().map(|_| None).collect(),
            captures: thin_vec![String::new(); case.index.captures.len()],
            radio: Radio::default(),
            media: Media::new(now),
            link: None,
            service_routes: ThinVec::new(),
            started: now,
            stimulated: now,
            last_heard: now,
            has_stimulated_in_steps: false,
            fetches: rig.group_server.as_ref().map(|server| Box::new(Fetches::watch(server))),
            lag_at_start: rig.lag.total(now),
            case,
            rig,
            cast,
            line,
            interrupt,
        }
    }

    /// Runs the steps, and says whether they came to their end.
    pub async fn play(&mut self, steps: &'c [Step]) -> bool {
        let mut sequence = Sequence::new(steps);
        while !self.tally.halted {
            let now = Instant::now();
            self.serve_watchers(now);
            let deadline = match sequence.poll(self, now) {
                Progress::Stopped => return false,
                Progress::Done if self.radio.is_idle() => return !self.tally.halted,
                Progress::Done => None,
                Progress::Waiting(_) if self.tally.halted => break,
                Progress::Waiting(deadline) => deadline,
            };
            self.pause(deadline).await;
        }
        false
    }

    /// Waits until something happens or the deadline has come, and deals with all that did.
    pub fn pause(&mut self, deadline: Option<Instant>) -> impl Future<Output = ()> + use<'_, 'c> {
        if self.line.share().is_some_and(|share| share.is_lean) && self.tally.verdict == Verdict::Pass {
            self.shed();
        }
        let timers =
            [deadline, self.line.transactions.next_deadline(), self.legs.next_deadline(), self.media.next_deadline()];
        let wake = timers.into_iter().flatten().min();
        poll_fn(move |context| self.poll_news(wake, context).map(|()| self.catch_up()))
    }

    /// Deals with the first thing that has happened.
    fn poll_news(&mut self, wake: Option<Instant>, context: &mut Context<'_>) -> Poll<()> {
        if self.tally.phase != Phase::CleanUp && self.is_interrupted() {
            self.tally.halt(Verdict::NotRun, Rule::BENCH_UNDECIDED, "the run was interrupted", None);
        } else if let Poll::Ready(answer) = self.radio.poll_answer(context) {
            self.on_radio_answer(answer);
        } else if let Some(Poll::Ready(fetch)) = self.fetches.as_mut().map(|fetches| fetches.poll_next(context)) {
            self.trace.note(format!("group document {} was asked for: {}", fetch.document, fetch.status));
        } else if let Poll::Ready(event) = self.line.poll_event(context) {
            self.on_net_event(event);
        } else if self.media.poll_ready(context).is_pending() {
            return wake.map_or(Poll::Pending, |wake| self.line.poll_until(wake, context));
        }
        Poll::Ready(())
    }

    /// Deals with the other messages that have come, and with the timers that are due.
    fn catch_up(&mut self) {
        for _ in 0..EVENTS_PER_TURN {
            let Some(event) = self.line.try_event() else { break };
            self.on_net_event(event);
        }
        let may_stop = self.tally.phase != Phase::CleanUp;
        let now = Instant::now();
        self.advance_sip(now);
        self.advance_media(now);
        if self.trace.is_full() && !may_stop {
            // A flood goes on through the clean-up, which needs only responses.
            self.inbox.retain(|arrival| matches!(arrival.what, What::Response(200..)));
        }
        if self.trace.is_full() && !self.tally.halted && may_stop {
            let (entries, mebibytes) = (trace::MOST_ENTRIES, trace::MOST_BYTES >> 20);
            let reason = format!("the trace reached its limit of {entries} messages or {mebibytes} MiB");
            self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, None);
        }
    }

    /// Gives back the memory that a case can do without, for when thousands wait at once.
    fn shed(&mut self) {
        self.trace.forget();
        self.inbox.shrink_to_fit();
        self.sent.shrink_to_fit();
        self.line.transactions.shrink();
    }

    pub fn is_interrupted(&self) -> bool {
        *self.interrupt.borrow()
    }

    /// The time that the harness has lost since the case began.
    pub fn lag(&self, now: Instant) -> Duration {
        self.rig.lag.total(now).saturating_sub(self.lag_at_start)
    }

    /// Call it just before a step gives the device something to react to.
    pub fn stimulate(&mut self, now: Instant) {
        if self.tally.phase != Phase::Given && !std::mem::replace(&mut self.has_stimulated_in_steps, true) {
            self.forget_leftovers();
        }
        self.stimulated = now;
    }

    pub fn mark(&mut self, label: Option<Label>, at: Instant) {
        if let Some(label) = label {
            self.marks[label.0] = Some(Mark { at, transaction: None, is_reliable: false });
        }
    }

    /// `None` also for a label whose step was optional, and did not happen.
    pub fn time_of(&self, label: Option<Label>) -> Option<Instant> {
        self.marks[label?.0].as_ref().map(|mark| mark.at)
    }
}
