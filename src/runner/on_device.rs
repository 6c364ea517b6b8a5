//! Cases one after another against one device, which may stop answering.

use std::{sync::Arc, time::Duration};

use super::suspicion::Suspicion;
use crate::{
    engine::{Interrupt, Line, Probe, Rig, Source, cannot_start, not_started, probe, run_case},
    net::Sink,
    result::{CaseResult, Direction, TraceKind, Verdict},
    rule::Rule,
    suite::{
        case::Case,
        cast::Cast,
        profile::{HostPort, Profile},
    },
};

const SETTLE_TIME: Duration = Duration::from_millis(150);
const LONGEST_GREETING: Duration = Duration::from_secs(1);

struct Session {
    rig: Rig,
    line: Line,
    cast: Cast,
    suspicion: Suspicion,
    has_begun: bool,
    answers_options: bool,
}

/// Returns why the run was cut short, if it was.
pub async fn run(
    cases: &[Arc<Case>],
    profile: &Arc<Profile>,
    device: &HostPort,
    interrupt: &Interrupt,
    mut finished: impl FnMut(CaseResult),
) -> Option<String> {
    let mut session = Session::open(profile, device).await;
    let mut is_told = false;
    let has_lmr = profile.lmr.adapter() != crate::lmr::Adapter::None;
    for case in cases {
        let result = match (cannot_start(case, profile, has_lmr, interrupt), &mut session) {
            (Some(result), _) => result,
            // One error stands for the bench's trouble; the other cases merely did not run.
            (None, Err(cause)) => not_started(
                case,
                if std::mem::replace(&mut is_told, true) { Verdict::NotRun } else { Verdict::Error },
                cause,
            ),
            (None, Ok(open)) => {
                let (result, trouble) = open.run(case, interrupt).await;
                if let Some(cause) = trouble {
                    (session, is_told) = (Err(cause), true);
                }
                result
            }
        };
        finished(result);
    }
    match session {
        Ok(session) => {
            session.rig.socket.close().await;
            None
        }
        Err(cause) => Some(cause),
    }
}

impl Session {
    async fn open(profile: &Arc<Profile>, device: &HostPort) -> Result<Self, String> {
        let (sink, events) = Sink::queue();
        let mut rig = Rig::open(profile.clone(), device, sink).await.map_err(|error| error.to_string())?;
        rig.settle_time = SETTLE_TIME;
        let (line, cast) = (rig.line(Source::Socket(events)), Cast::new(profile.population.clone()));
        Ok(Self { rig, line, cast, suspicion: Suspicion::default(), has_begun: false, answers_options: false })
    }

    /// The result, and why no further case can run, if that is so.
    async fn run(&mut self, case: &Case, interrupt: &Interrupt) -> (CaseResult, Option<String>) {
        let timeout = Duration::from(self.rig.profile.timers.message);
        if !std::mem::replace(&mut self.has_begun, true) && case.index.uses_lmr {
            // The device speaks first in this case, and may not know yet where the harness is.
            self.answers_options =
                probe(&self.rig, &mut self.line, timeout.min(LONGEST_GREETING)).await == Probe::Answered;
        }
        let mut result = run_case(case, &self.rig, &self.cast, &mut self.line, interrupt.clone()).await;
        let missed = |rule: &Rule| [Rule::STEP_MISSING, Rule::BENCH_UNREACHABLE].contains(rule);
        let is_in_doubt =
            result.verdict != Verdict::Pass && result.findings.iter().any(|finding| missed(&finding.rule));
        let trouble = if is_in_doubt && !*interrupt.borrow() { self.why_down(&result, timeout).await } else { None };
        match &trouble {
            // Silence from a device that is down says nothing about its conformance.
            Some(cause) if result.findings.iter().all(|finding| !finding.is_error() || missed(&finding.rule)) => {
                (result.verdict, result.reason) = (Verdict::Error, Some(cause.clone()));
                result.findings.iter_mut().for_each(|finding| finding.requirements.clear());
            }
            _ => self.suspicion.weigh(case, &self.cast, &mut result),
        }
        (result, trouble)
    }

    async fn why_down(&mut self, result: &CaseResult, timeout: Duration) -> Option<String> {
        let has_spoken =
            result.trace.iter().any(|entry| entry.kind == TraceKind::Sip && entry.direction == Direction::Received);
        let cause = match probe(&self.rig, &mut self.line, timeout).await {
            Probe::Unreachable(cause) => cause,
            Probe::Silent if self.answers_options || !has_spoken => "it does not answer, not even OPTIONS".to_owned(),
            answer => {
                self.answers_options |= answer == Probe::Answered;
                return None;
            }
        };
        Some(format!("the device cannot be reached at {}: {cause}", self.rig.first_hop))
    }
}
