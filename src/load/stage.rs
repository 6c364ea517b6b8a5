//! What the calls of a load share, and what becomes of each.

use std::{
    cell::{OnceCell, RefCell},
    io,
    rc::Rc,
    sync::Arc,
    time::{Duration, Instant},
};

use tokio::sync::watch;

use super::{
    LoadOrder,
    identities::{Identities, Rest, Taken, needs_own_identities},
    refusals::RefusedCopies,
    statistics::{Counts, MEDIA_MEASURES, Statistics},
    summary::Shortage,
};
use crate::{
    engine::{CaseEnd, Interrupt, Line, MediaAddresses, Policy, Rig, Scene, Switchboard, Tap, play_case},
    lmr::{Action, Control},
    monitor::Sight,
    net::{Failure, MediaSockets},
    result::{CaseResult, Verdict},
    runner::{Serving, SetupError, Target, cannot_start, serve_reference},
    suite::{case::Case, cast::Cast},
};

pub(super) const MOST_RUNNING: u64 = 200_000;
/// While more are running, new ones keep a lean trace.
const MOST_TRACED: u64 = 128;
const MOST_EXAMPLES: usize = 5;

/// Why a load cannot begin.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error("{case} cannot run: {reason}")]
    CannotRun { case: String, reason: String },
    #[error("a load cannot ask an operator: this case needs the http or command adapter")]
    NeedsOperator,
    #[error("cannot open media ports: {0}")]
    MediaPorts(io::Error),
}

pub(super) struct Arena {
    pub rig: Rig,
    pub board: Switchboard,
    pub began: Instant,
    pub statistics: Rc<RefCell<Statistics>>,
    /// The first calls that did not pass.
    pub examples: RefCell<Vec<CaseResult>>,
    cases: Vec<Arc<Case>>,
    identities: RefCell<Identities>,
    pub refusals: RefCell<RefusedCopies>,
    /// Why the device cannot be reached, once it cannot.
    unreachable: OnceCell<String>,
    stop: watch::Sender<bool>,
    is_stopped: Interrupt,
    /// One for each sight, with and without a trace.
    policies: [Policy; 4],
    /// Holds the ports that every call announces, if none of them uses its media.
    _shared_media: Option<MediaSockets>,
    _reference: Option<Serving>,
}

/// A call that is about to start.
pub(super) struct Admitted<'a> {
    ticket: Ticket<'a>,
    cast: Rc<Cast>,
    line: Line,
}

struct Ticket<'a> {
    arena: &'a Arena,
    number: u64,
    /// Of identities.
    set: u32,
    /// Its place among the policies.
    policy: u8,
}

struct Excuse {
    verdict: Verdict,
    /// The same for every call with this trouble.
    cause: String,
    reason: String,
}

impl Arena {
    /// Also returns the tap for what belongs to no call.
    pub async fn set(job: &LoadOrder<'_>, interrupt: &Interrupt) -> Result<(Self, Tap), LoadError> {
        let LoadOrder { cases, profile, target, .. } = *job;
        let cast = Cast::new(profile.population.clone());
        let exclusive = cases.iter().any(|case| needs_own_identities(case, &cast));
        let identities = Identities::new(profile.population.clone(), exclusive);
        let (mut rig, board, unclaimed) = Rig::open_shared(profile.clone(), &target.address(profile), job.batching)
            .await
            .map_err(SetupError::from)?;
        board.make_room(job.schedule.count.min(MOST_RUNNING) as usize);
        let reference = match target {
            Target::Reference { setup, .. } => Some(serve_reference(setup, &mut rig)?),
            Target::Device(_) => None,
        };
        let has_lmr = rig.control.is_some();
        if let Some(refused) = cases.iter().find_map(|case| cannot_start(case, profile, has_lmr, interrupt)) {
            return Err(LoadError::CannotRun { case: refused.id, reason: refused.reason.unwrap_or_default() });
        }
        if cases.iter().any(|case| case.index.uses_lmr) && rig.control.as_ref().is_some_and(Control::is_manual) {
            return Err(LoadError::NeedsOperator);
        }
        let uses_media = cases.iter().any(|case| case.index.uses_media);
        let shared_media =
            (!uses_media).then(|| rig.media_ports.allocate()).transpose().map_err(LoadError::MediaPorts)?;
        let (began, (stop, is_stopped)) = (Instant::now(), watch::channel(false));
        let statistics = Rc::new(RefCell::new(Statistics::new(cases.iter().map(|case| &**case), began)));
        let policy = |(sight, is_lean)| Policy {
            resets_radios: false,
            keeps_acks: false,
            keeps_proofs: false,
            excuses_congestion: false,
            sight,
            is_lean,
            shared_media: shared_media.as_ref().map(MediaAddresses::from),
            stopwatch: Some(statistics.clone()),
            ..Policy::default()
        };
        let stage = Self {
            policies: [(Sight::Whole, false), (Sight::Whole, true), (Sight::Partial, false), (Sight::Partial, true)]
                .map(policy),
            statistics,
            _shared_media: shared_media,
            identities: RefCell::new(identities),
            refusals: RefCell::default(),
            cases: cases.to_vec(),
            examples: RefCell::default(),
            unreachable: OnceCell::new(),
            _reference: reference,
            stop,
            is_stopped,
            began,
            board,
            rig,
        };
        Ok((stage, unclaimed))
    }

    pub fn counts(&self) -> Counts {
        self.statistics.borrow().counts
    }

    /// Whether no more calls may start.
    pub fn is_closed(&self) -> bool {
        self.unreachable.get().is_some() || *self.is_stopped.borrow()
    }

    /// Sends the running calls to their clean-up, and says whether that was news.
    pub fn stop(&self) -> bool {
        let is_news = !*self.is_stopped.borrow();
        if is_news {
            self.stop.send_replace(true);
            self.board.wake_all();
        }
        is_news
    }

    pub fn lose_device(&self, failure: &Failure) {
        self.unreachable.get_or_init(|| format!("the device cannot be reached at {failure}"));
        self.board.broadcast(failure);
    }

    /// What is known of the device's being there, if that is not all well.
    pub fn absence(&self) -> Option<String> {
        let silence = self.board.last_heard().map(|heard| heard.elapsed()).filter(|_| self.counts().failed > 0);
        let silence = silence.filter(|silence| *silence >= self.rig.wiring.profile.timers.message.0);
        let fell_silent = silence.map(|silence| format!("the device sent nothing in the last {silence:.1?}"));
        self.unreachable.get().cloned().or(fell_silent)
    }

    pub async fn reset_radios(&self) {
        if let Some(control) = self.rig.control.as_ref().filter(|_| self.cases.iter().any(|case| case.index.uses_lmr)) {
            control.perform(&Action::Reset {}).await.ok();
        }
    }

    pub fn admit(&self, now: Instant) -> Result<Admitted<'_>, Shortage> {
        let counts = self.counts();
        if counts.running() >= MOST_RUNNING {
            return Err(Shortage::Room);
        }
        let Taken { set, is_own, cast, sight } = self.identities.borrow_mut().take(now).ok_or(Shortage::Identities)?;
        self.statistics.borrow_mut().start(now);
        let line = self.rig.shared_line(self.board.connect(is_own.then_some(set)));
        let policy = 2 * u8::from(sight == Sight::Partial) + u8::from(counts.running() >= MOST_TRACED);
        Ok(Admitted { ticket: Ticket { arena: self, number: counts.started, set: set as u32, policy }, cast, line })
    }

    /// A load resets no radio, so one may stay in its call.
    fn rest_after(&self, ending: &CaseEnd) -> Rest {
        match ending.is_tidy() && !ending.scene().case.index.uses_lmr {
            true => Rest::From(Instant::now() + self.rig.wiring.profile.timers.message.0),
            false => Rest::Disturbed,
        }
    }

    /// Why the bench, and not the device, is to blame for a call that did not pass.
    fn excuse(&self, ticket: &Ticket, ending: &CaseEnd) -> Option<Excuse> {
        // A device that has never said a word is not there, rather than wrong.
        if ending.verdict() == Verdict::Fail && ending.has_only_missed() && self.board.last_heard().is_none() {
            let hop = self.rig.wiring.first_hop;
            let never = || format!("the device cannot be reached at {hop}: it has never answered");
            let reason = self.unreachable.get_or_init(never).clone();
            return Some(Excuse { verdict: Verdict::Error, cause: ending.cause(), reason });
        }
        let copy = (self.rig.wiring.profile.population.pool.size > 0).then_some(ticket.set)?;
        let reason = self.refusals.borrow_mut().weigh(copy, ending)?;
        Some(Excuse { verdict: Verdict::Inconclusive, cause: RefusedCopies::CAUSE.to_owned(), reason })
    }

    fn account(&self, ticket: &Ticket, ending: CaseEnd) -> Rest {
        let (rest, excuse) = (self.rest_after(&ending), self.excuse(ticket, &ending));
        let verdict = excuse.as_ref().map_or(ending.verdict(), |excuse| excuse.verdict);
        let statistics = &mut *self.statistics.borrow_mut();
        statistics.finish(verdict, Instant::now());
        for measurement in ending.measurements() {
            if let Some((name, _)) = MEDIA_MEASURES.iter().find(|(_, words)| measurement.name.starts_with(words)) {
                statistics.measure(name, Duration::try_from_secs_f64(measurement.value / 1000.0).unwrap_or_default());
            }
        }
        if matches!(verdict, Verdict::Pass | Verdict::Fail) {
            statistics.warn(ending.warnings());
        }
        match verdict {
            Verdict::Pass => {}
            Verdict::NotRun if self.unreachable.get().is_some() => statistics.blame("the load was given up".into()),
            Verdict::NotRun => statistics.blame(ending.cause()),
            _ => {
                let (cause, reason) = excuse.map(|excuse| (excuse.cause, excuse.reason)).unzip();
                statistics.blame(cause.unwrap_or_else(|| ending.cause()));
                self.keep_example(ticket.number, verdict, reason, ending);
            }
        }
        rest
    }

    fn keep_example(&self, number: u64, verdict: Verdict, excuse: Option<String>, ending: CaseEnd) {
        let mut examples = self.examples.borrow_mut();
        // A failure says more than a call that was left undecided.
        let weaker = examples.iter().position(|example| verdict == Verdict::Fail && example.verdict != Verdict::Fail);
        if let Some(position) = weaker.filter(|_| examples.len() == MOST_EXAMPLES) {
            examples.remove(position);
        }
        if examples.len() < MOST_EXAMPLES {
            let mut result = ending.into_result();
            if excuse.is_some() {
                (result.verdict, result.reason) = (verdict, excuse);
            }
            examples.push(CaseResult { id: format!("{}/call-{}", result.id, number + 1), ..result });
        }
    }
}

impl Admitted<'_> {
    #[expect(clippy::manual_async_fn, reason = "an async fn would hold its arguments twice, in every call")]
    pub fn play(mut self) -> impl Future<Output = ()> {
        async move {
            let (ticket, arena) = (&self.ticket, self.ticket.arena);
            let case = &arena.cases[(ticket.number % arena.cases.len() as u64) as usize];
            let policy = &arena.policies[usize::from(ticket.policy)];
            let scene = Scene { case, cast: &self.cast, wiring: &arena.rig.wiring, policy };
            let account = move |ending: CaseEnd| Arena::account(ticket.arena, ticket, ending);
            let rest = play_case(&scene, &arena.rig, &mut self.line, &arena.is_stopped, account).await;
            self.ticket.arena.identities.borrow_mut().give_back(self.ticket.set as usize, rest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::load::{Length, Schedule};
    use crate::runner::{ReferenceSetup, never_interrupted};
    use crate::suite::{Suite, profile::Profile};

    #[cfg(target_os = "linux")]
    #[test]
    fn a_running_call_fits_three_quarters_of_a_kibibyte() {
        fn size_of_call<'a, Call>(_: fn(Admitted<'a>) -> Call) -> usize {
            size_of::<Call>()
        }
        // The list of running calls adds this to each, and the allocator rounds anything larger up by a sixth.
        const LINKS: usize = 72;
        let size = size_of_call(Admitted::play) + LINKS;
        assert!(size <= 768, "{size} bytes");
    }

    #[test]
    fn a_call_past_the_bound_waits_until_another_has_ended() {
        let profile = Arc::new(Profile::reference());
        let case =
            "id: trial\npurpose: p\nsteps: [{ send: OPTIONS, from: alice, to: fire }, { expect: 200, at: alice }]";
        let suite = Suite::of_text("case.yaml", case, &profile).unwrap_or_else(|problems| panic!("{problems}"));
        let target = Target::Reference { setup: Box::new(ReferenceSetup::plain(&profile)), jobs: 1 };
        let schedule = Schedule::new(1.0, 1.0, Length::Count(1));
        let job = LoadOrder {
            cases: &suite.cases,
            profile: &profile,
            target: &target,
            schedule,
            limits: &[],
            batching: crate::net::Batching::On,
        };
        let trial = async {
            let (arena, _unclaimed) = Arena::set(&job, &never_interrupted()).await.unwrap();
            let has_room = || !matches!(arena.admit(Instant::now()), Err(Shortage::Room));
            arena.statistics.borrow_mut().counts.started = 199_999;
            assert_eq!([has_room(), has_room()], [true, false]);
            arena.statistics.borrow_mut().finish(Verdict::Pass, Instant::now());
            assert!(has_room());
        };
        crate::clock::in_real_time(trial).unwrap();
    }
}
