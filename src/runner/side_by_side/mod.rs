//! Cases side by side on one device, each with its own copy of the users and groups. Whatever does not simply pass
//! is repeated alone, exactly as a run in turn would do it.

mod attempt;
mod company;
mod lane;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;

pub use company::jobs_on_device;

use self::attempt::Attempt;
use self::company::Need;
use self::lane::{Lane, Road};
use super::bench::Bench;
use super::on_device::give_up;
use super::parallel::Quota;
use super::start::not_started;
use super::{CutShort, SetupError, Steering, obstacle};
use crate::clock::{in_real_time, now};
use crate::engine::Rig;
use crate::net::{IdentitySet, Network, Sorter};
use crate::result::{CaseResult, Verdict};
use crate::suite::case::Case;
use crate::suite::profile::{HostPort, Profile};

/// All cases share one thread, however many cores there are.
const MOST_WITH_SPEECH: usize = 24;

const NO_RESET_APART: &str = "LMR control has no `reset-radios`, so the cases that use it run one at a time";

/// The run, from the first case to the last.
struct Crowd<'r> {
    road: Road<'r>,
    steering: &'r Steering<'r>,
    finished: &'r mut dyn FnMut(CaseResult),
    quota: Quota,
    /// Longest unused first, so that a late message of one case seldom meets the next.
    idle: VecDeque<Lane>,
    bench: Bench,
    to_repeat: Vec<(&'r Case, Attempt)>,
    /// Passes that rest on the absence of a request, while no request has yet been seen to come that way.
    unconfirmed: Vec<(&'r Case, CaseResult)>,
    /// Those with a copy for which the device has accepted nothing yet.
    among_strangers: Vec<(IdentitySet, &'r Case, Attempt)>,
    /// When the device has had time to finish with the cases so far.
    calm: Instant,
    /// Why no further case can run.
    trouble: Option<CutShort>,
}

/// Calls `finished` on this thread, so that writing the evidence holds up no case.
pub(super) fn run(
    cases: &[Arc<Case>],
    profile: &Arc<Profile>,
    device: &HostPort,
    steering: &Steering,
    finished: impl FnMut(CaseResult),
) -> Result<(), CutShort> {
    let (done, results) = mpsc::channel();
    let visit = move || {
        let mut finished = |result| drop(done.send(result));
        let ran = in_real_time(async {
            match Rig::open_sorted(profile.clone(), device, Network::System).await {
                Ok((rig, sorter)) => {
                    let ran = run_with(cases, (&rig, &sorter), steering, &mut finished).await;
                    rig.close().await;
                    ran
                }
                Err(error) => Err(give_up(cases, profile, SetupError::from(error).into(), steering, finished)),
            }
        });
        ran.map_err(SetupError::from)?
    };
    std::thread::scope(|scope| {
        let visit = scope.spawn(visit);
        results.into_iter().for_each(finished);
        visit.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

async fn run_with(
    cases: &[Arc<Case>],
    (rig, sorter): (&Rig, &Sorter),
    steering: &Steering<'_>,
    finished: &mut dyn FnMut(CaseResult),
) -> Result<(), CutShort> {
    let mut runnable = Vec::new();
    for case in cases {
        match obstacle(case, &rig.wiring.profile, false, steering.interrupt) {
            Some(result) => finished(result),
            None => runnable.push(case.clone()),
        }
    }
    let road = Road { rig, sorter, interrupt: steering.interrupt };
    let mut own = Lane::new(IdentitySet::Original, road);
    own.greet(&runnable, road).await;
    let uses_lmr = runnable.iter().any(|case| case.index.uses_lmr);
    let resets_apart = !uses_lmr || company::resets_apart(rig, &own.visit.cast).await;
    if !resets_apart {
        (steering.note)(NO_RESET_APART);
    }
    let mut waiting: Vec<_> = runnable.iter().map(|case| (&**case, Need::of(case, resets_apart))).collect();
    waiting.sort_by_key(|(_, need)| *need);
    let alone = waiting.iter().filter(|(_, need)| *need == Need::WholeDevice);
    alone.for_each(|(case, _)| steering.progress.set_aside(case));
    Crowd::new(own, road, steering, finished).run(waiting).await
}

impl<'r> Crowd<'r> {
    fn new(own: Lane, road: Road<'r>, steering: &'r Steering<'r>, finished: &'r mut dyn FnMut(CaseResult)) -> Self {
        let quota = Quota::for_cases(steering.device_jobs);
        let copies = (0..road.rig.wiring.profile.population.pool.size).take(quota.jobs);
        let mut idle: VecDeque<_> = copies.map(|index| Lane::new(IdentitySet::Copy(index), road)).collect();
        idle.iter_mut().for_each(|lane| lane.visit.pulse = own.visit.pulse.clone());
        idle.push_back(own);
        let quota = Quota { with_speech: quota.with_speech.min(MOST_WITH_SPEECH), ..quota };
        let (bench, to_repeat, unconfirmed, among_strangers, trouble) = Default::default();
        Self {
            road,
            steering,
            finished,
            quota,
            idle,
            bench,
            to_repeat,
            unconfirmed,
            among_strangers,
            calm: now(),
            trouble,
        }
    }

    async fn run(mut self, mut waiting: Vec<(&'r Case, Need)>) -> Result<(), CutShort> {
        loop {
            let seemed_down = self.run_together(&mut waiting).await;
            self.repeat_alone().await;
            if !seemed_down || self.trouble.is_some() {
                break;
            }
        }
        for (case, _) in waiting {
            let result = self.run_alone(case).await;
            (self.finished)(result);
        }
        for (case, mut result) in self.unconfirmed {
            self.bench.weigh_pass(case, &mut result, self.road.rig);
            (self.finished)(result);
        }
        self.trouble.map_or(Ok(()), Err)
    }

    /// Until none of the waiting cases can begin. Returns whether it stopped early because the device seemed to be down.
    async fn run_together(&mut self, waiting: &mut Vec<(&'r Case, Need)>) -> bool {
        let (road, mut running) = (self.road, FuturesUnordered::new());
        let (mut with_speech, mut seems_down) = (0, false);
        loop {
            while !seems_down
                && !*road.interrupt.borrow()
                && running.len() < self.quota.jobs
                && let Some((case, mut lane)) = self.take_next(waiting, with_speech < self.quota.with_speech)
            {
                with_speech += usize::from(case.index.has_speech());
                self.steering.progress.begin(case, now());
                running.push(async move { (case, lane.run_beside_others(case, road).await, lane) });
            }
            let Some((case, (attempt, trouble), lane)) = tending(&mut self.idle, road.rig, running.next()).await else {
                for (_, case, attempt) in std::mem::take(&mut self.among_strangers) {
                    self.take_in(case, attempt);
                }
                return seems_down;
            };
            with_speech -= usize::from(case.index.has_speech());
            self.bench.shown.learn(&attempt.result, &lane.visit.cast, road.rig);
            self.calm = now() + road.time_to_calm();
            seems_down |= trouble.is_some();
            self.steering.progress.finish(&attempt.result);
            self.among_strangers.push((lane.set, case, attempt));
            if lane.is_known_to_device() || lane.closure.is_some() {
                let of_lane: Vec<_> = self.among_strangers.extract_if(.., |(set, ..)| *set == lane.set).collect();
                for (_, case, mut attempt) in of_lane {
                    attempt.is_among_strangers = !lane.is_known_to_device();
                    self.take_in(case, attempt);
                }
            }
            self.idle.push_back(lane);
        }
    }

    fn take_next(&mut self, waiting: &mut Vec<(&'r Case, Need)>, may_speak: bool) -> Option<(&'r Case, Lane)> {
        let (place, lane) = waiting.iter().enumerate().find_map(|(place, (case, need))| {
            let may_begin = *need != Need::WholeDevice && (may_speak || !case.index.has_speech());
            let fits = |lane: &Lane| may_begin && lane.closure.is_none() && need.is_met_by(lane.set);
            Some((place, self.idle.iter().position(fits)?))
        })?;
        Some((waiting.remove(place).0, self.idle.remove(lane)?))
    }

    fn take_in(&mut self, case: &'r Case, attempt: Attempt) {
        if attempt.is_in_doubt() {
            self.steering.progress.set_aside(case);
            self.to_repeat.push((case, attempt));
        } else {
            self.unconfirmed.push((case, attempt.result));
        }
        let is_certain = |(case, result): &mut (&Case, CaseResult)| {
            result.verdict != Verdict::Pass || self.bench.has_shown_ways_of(case)
        };
        self.unconfirmed.extract_if(.., is_certain).for_each(|(_, result)| (self.finished)(result));
    }

    async fn repeat_alone(&mut self) {
        if !self.to_repeat.is_empty() {
            let mut interrupt = self.road.interrupt.clone();
            let interrupted = async {
                if interrupt.wait_for(|stop| *stop).await.is_err() {
                    std::future::pending().await
                }
            };
            tending(&mut self.idle, self.road.rig, tokio::time::timeout_at(self.calm.into(), interrupted)).await.ok();
        }
        for (case, attempt) in std::mem::take(&mut self.to_repeat) {
            let alone = self.run_alone(case).await;
            (self.finished)(attempt.beside(alone));
        }
    }

    /// With the profile's own users and groups.
    async fn run_alone(&mut self, case: &Case) -> CaseResult {
        let Road { rig, interrupt, .. } = self.road;
        let stopped = self.trouble.as_ref().map(|cause| not_started(case, Verdict::NotRun, cause));
        if let Some(result) = obstacle(case, &rig.wiring.profile, false, interrupt).or(stopped) {
            return result;
        }
        let own = self.idle.iter().position(|lane| lane.set == IdentitySet::Original);
        let mut own = own.and_then(|place| self.idle.remove(place)).expect("no case is running");
        self.steering.progress.begin(case, now());
        let (result, trouble) = tending(&mut self.idle, rig, own.run_alone(case, &mut self.bench, self.road)).await;
        self.idle.push_back(own);
        self.trouble = trouble;
        result
    }
}

/// Meanwhile answers what comes for the sets that no case has.
async fn tending<T>(idle: &mut VecDeque<Lane>, rig: &Rig, work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    poll_fn(|context| {
        let outcome = work.as_mut().poll(context);
        idle.iter_mut().for_each(|lane| lane.visit.line.turn_away(rig, context));
        outcome
    })
    .await
}
