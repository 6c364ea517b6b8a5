//! Starts calls when they are due, and gathers what becomes of them.

use std::{
    cell::RefCell,
    future::poll_fn,
    rc::Rc,
    sync::Arc,
    task::Poll,
    time::{Duration, Instant},
};

use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::sync::watch;

use super::{
    Limit, Schedule, Summary,
    identities::{Identities, needs_own_identities},
    statistics::{Counts, MEDIA_MEASURES, Statistics},
    strays::Strays,
    summary::Pace,
};
use crate::{
    engine::{
        Ending, Interrupt, Line, Rig, Share, Source, Switchboard, Tap, cannot_start, play_case,
        result::{CaseResult, Verdict},
    },
    lmr::{Action, Control},
    net::next_beat,
    runner::{Target, serve_reference},
    suite::{case::Case, cast::Cast, profile::Profile},
};

/// Calls that are due within one beat start together, up to this many.
const LARGEST_GROUP: u64 = 24;
/// Calls started before the answers get a turn.
const LARGEST_BURST: usize = 32;
const MOST_RUNNING: u64 = 200_000;
/// While more are running, new ones keep a lean trace.
const MOST_TRACED: u64 = 256;
const MOST_EXAMPLES: usize = 5;
const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);

pub struct Job<'a> {
    /// Calls take them in turn.
    pub cases: &'a [Arc<Case>],
    pub profile: &'a Arc<Profile>,
    pub target: &'a Target,
    pub schedule: Schedule,
    pub limits: &'a [Limit],
}

pub struct Progress {
    pub elapsed: Duration,
    pub counts: Counts,
}

/// What the calls share.
struct Stage {
    rig: Rig,
    cases: Vec<Arc<Case>>,
    board: Switchboard,
    identities: RefCell<Identities>,
    statistics: Rc<RefCell<Statistics>>,
    /// The first calls that did not pass.
    examples: RefCell<Vec<CaseResult>>,
    stop: watch::Sender<bool>,
    is_stopped: Interrupt,
}

/// Returns the summary and the examples, or why the load could not begin.
pub async fn drive(
    job: Job<'_>,
    interrupt: Interrupt,
    progress: impl FnMut(Progress),
) -> Result<(Summary, Vec<CaseResult>), String> {
    let Job { cases, profile, target, schedule, limits } = job;
    let cast = Cast::new(profile.population.clone());
    let exclusive = cases.iter().any(|case| needs_own_identities(case, &cast));
    let identities = Identities::new(profile.population.clone(), exclusive);
    let (board, operator) = Switchboard::new(identities.addressing());
    let mut rig =
        Rig::open_shared(profile.clone(), &target.address(), &board).await.map_err(|error| error.to_string())?;
    let _reference = match target {
        Target::Reference { setup, .. } => Some(serve_reference(setup, &mut rig)?),
        Target::Device(_) => None,
    };
    if let Some(refused) = cases.iter().find_map(|case| cannot_start(case, profile, rig.control.is_some(), &interrupt))
    {
        return Err(format!("{} cannot run: {}", refused.id, refused.reason.unwrap_or_default()));
    }
    let uses_lmr = cases.iter().any(|case| case.index.uses_lmr);
    if uses_lmr && rig.control.as_ref().is_some_and(Control::is_manual) {
        return Err("a load cannot ask an operator: this case needs the http or command adapter".into());
    }
    if cases.iter().all(|case| !case.index.uses_media) {
        rig.share_media_ports().map_err(|error| format!("cannot open media ports: {error}"))?;
    }
    let began = Instant::now();
    let (stop, is_stopped) = watch::channel(false);
    let stage = Stage {
        statistics: Rc::new(RefCell::new(Statistics::new(cases.iter().map(|case| &**case), began))),
        identities: RefCell::new(identities),
        cases: cases.to_vec(),
        examples: RefCell::default(),
        stop,
        is_stopped,
        board,
        rig,
    };
    let (pace, strays) = stage.conduct(schedule, began, operator, interrupt, progress).await;
    if let Some(control) = stage.rig.control.as_ref().filter(|_| uses_lmr) {
        control.perform(&Action::Reset {}).await.ok();
    }
    let summary = Summary::new(&stage.statistics.borrow(), schedule, began.elapsed(), &pace, &strays, limits);
    Ok((summary, stage.examples.take()))
}

impl Stage {
    async fn conduct(
        &self,
        schedule: Schedule,
        began: Instant,
        operator: Tap,
        mut interrupt: Interrupt,
        mut progress: impl FnMut(Progress),
    ) -> (Pace, Strays) {
        let (mut pace, mut strays) = (Pace::default(), Strays::default());
        let mut next_progress = began + PROGRESS_INTERVAL;
        let mut calls = FuturesUnordered::new();
        loop {
            let now = Instant::now();
            if (*interrupt.borrow() || strays.unreachable.is_some()) && !self.stop.send_replace(true) {
                pace.interrupted = strays.unreachable.is_none();
                self.board.wake_all();
            }
            let next_start = self.start_due_calls(schedule, began, now, &mut pace, |number, cast, line| {
                calls.push(self.call(number, cast, line));
            });
            let counts = self.statistics.borrow().counts;
            if calls.is_empty() && (*self.stop.borrow() || counts.started == schedule.count) {
                return (pace, strays);
            }
            if now >= next_progress {
                progress(Progress { elapsed: now - began, counts });
                next_progress = now + PROGRESS_INTERVAL;
            }
            let until_one_ends = poll_fn(|context| {
                let mut has_ended = false;
                while calls.poll_next_unpin(context) == Poll::Ready(Some(())) {
                    has_ended = true;
                }
                if has_ended && next_start.is_none() { Poll::Ready(()) } else { Poll::Pending }
            });
            let until_due = async {
                match next_start {
                    Some(start) if start == now => tokio::task::yield_now().await,
                    _ => tokio::time::sleep_until(next_start.unwrap_or(next_progress).min(next_progress).into()).await,
                }
            };
            tokio::select! {
                biased;
                () = until_one_ends => {}
                () = until_due => {}
                Ok(()) = interrupt.changed() => {}
                event = poll_fn(|context| operator.poll_next(context)) => strays.take(event, &self.rig),
            }
        }
    }

    /// Returns when to come back: `None` if no call can start before another has ended.
    fn start_due_calls(
        &self,
        schedule: Schedule,
        began: Instant,
        now: Instant,
        pace: &mut Pace,
        mut start: impl FnMut(u64, Rc<Cast>, Line),
    ) -> Option<Instant> {
        for _ in 0..LARGEST_BURST {
            let counts = self.statistics.borrow().counts;
            if counts.started == schedule.count || *self.stop.borrow() {
                return None;
            }
            let due = began + schedule.due(counts.started);
            if due > now {
                let group_is_due = began + schedule.due((counts.started + LARGEST_GROUP).min(schedule.count) - 1);
                return Some(due.max(next_beat(now).min(group_is_due)));
            }
            let identities = (counts.running() < MOST_RUNNING).then(|| self.identities.borrow_mut().take()).flatten();
            let Some((set, cast)) = identities else {
                pace.lacked_identities = counts.running() < MOST_RUNNING;
                return None;
            };
            pace.record(now - due, now - began);
            self.statistics.borrow_mut().start(now);
            let (tap, stopwatch) = (self.board.connect(set), self.statistics.clone());
            let share = Share { tap, stopwatch, is_lean: counts.running() >= MOST_TRACED };
            start(counts.started, cast, self.rig.line(Source::Shared(share)));
        }
        Some(now)
    }

    #[expect(clippy::manual_async_fn, reason = "an async fn would hold its arguments twice, in every call")]
    fn call(&self, number: u64, cast: Rc<Cast>, mut line: Line) -> impl Future<Output = ()> {
        async move {
            let case = &self.cases[(number % self.cases.len() as u64) as usize];
            play_case(case, &self.rig, &cast, &mut line, &self.is_stopped, |ending| self.account(number, ending)).await;
            self.identities.borrow_mut().give_back(line.identities());
        }
    }

    fn account(&self, number: u64, ending: Ending) {
        let (statistics, verdict) = (&mut *self.statistics.borrow_mut(), ending.verdict());
        statistics.finish(verdict, Instant::now());
        for measurement in ending.measurements() {
            if let Some((name, _)) = MEDIA_MEASURES.iter().find(|(_, words)| measurement.name.starts_with(words)) {
                statistics.measure(name, Duration::try_from_secs_f64(measurement.value / 1000.0).unwrap_or_default());
            }
        }
        if verdict == Verdict::Pass {
            return;
        }
        statistics.blame(ending.cause());
        let mut examples = self.examples.borrow_mut();
        // A failure says more than a call that was left undecided.
        let weaker = examples.iter().position(|example| verdict == Verdict::Fail && example.verdict != Verdict::Fail);
        if let Some(position) = weaker.filter(|_| examples.len() == MOST_EXAMPLES) {
            examples.remove(position);
        }
        if examples.len() < MOST_EXAMPLES && verdict != Verdict::NotRun {
            let result = ending.into_result();
            examples.push(CaseResult { id: format!("{}/call-{}", result.id, number + 1), ..result });
        }
    }
}
