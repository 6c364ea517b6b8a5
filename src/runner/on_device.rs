//! Cases one after another against one device, which may stop answering.

use std::sync::Arc;

use super::bench::Bench;
use super::pulse::Pulse;
use super::start::not_started;
use super::suspicion::Suspicion;
use super::{CutShort, SetupError, obstacle};
use crate::check::{Finding, has_only_missed};
use crate::engine::{Interrupt, Line, Policy, Rig, Scene, run_case};
use crate::net::Network;
use crate::result::{CaseResult, Verdict};
use crate::rule::Rule;
use crate::suite::case::Case;
use crate::suite::cast::Cast;
use crate::suite::profile::{HostPort, Profile};

/// The harness's dealings with the device, from the first case to the last.
struct Visit {
    rig: Rig,
    line: Line,
    cast: Cast,
    bench: Bench,
    suspicion: Suspicion,
    pulse: Pulse,
}

pub async fn run(
    cases: &[Arc<Case>],
    profile: &Arc<Profile>,
    device: &HostPort,
    interrupt: &Interrupt,
    mut finished: impl FnMut(CaseResult),
) -> Result<(), CutShort> {
    let mut visit = Visit::open(profile, device).await.map_err(CutShort::from);
    let mut is_told = false;
    for case in cases {
        let result = match (obstacle(case, profile, false, interrupt), &mut visit) {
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
                    (visit, is_told) = (Err(cause), true);
                }
                result
            }
        };
        finished(result);
    }
    visit?.rig.close().await;
    Ok(())
}

impl Visit {
    async fn open(profile: &Arc<Profile>, device: &HostPort) -> Result<Self, SetupError> {
        let (rig, line) = Rig::open(profile.clone(), device, Network::System).await?;
        let cast = Cast::new(profile.population.clone());
        Ok(Self { rig, line, cast, bench: Bench::default(), suspicion: Suspicion::default(), pulse: Pulse::default() })
    }

    /// The result, and why no further case can run, if that is so.
    async fn run(&mut self, case: &Case, interrupt: &Interrupt) -> (CaseResult, Option<CutShort>) {
        self.pulse.greet(case, &self.rig, &mut self.line).await;
        let policy = Policy::on_device();
        let scene = Scene { case, cast: &self.cast, wiring: &self.rig.wiring, policy: &policy };
        let mut result = run_case(&scene, &self.rig, &mut self.line, interrupt).await;
        let is_silence = |finding: &Finding| finding.is_miss() || finding.rule == Rule::BENCH_UNREACHABLE;
        let (is_pass, is_interrupted) = (result.verdict == Verdict::Pass, *interrupt.borrow());
        let trouble = if is_pass && result.ends_in_silence {
            self.pulse.confirm(&mut result, &self.rig, &mut self.line).await
        } else if !is_pass && !is_interrupted && result.findings.iter().any(is_silence) {
            self.pulse.why_down(&result, &self.rig, &mut self.line).await
        } else {
            None
        };
        match &trouble {
            // Silence from a device that is down says nothing about its conformance.
            Some(cause) if has_only_missed(&result.findings) => {
                (result.verdict, result.reason) = (Verdict::Error, Some(cause.to_string()));
                result.proved.clear();
                result.findings.iter_mut().for_each(|finding| finding.requirements.clear());
            }
            Some(_) => self.suspicion.weigh(case, &self.cast, &mut result),
            None => {
                self.suspicion.weigh(case, &self.cast, &mut result);
                self.bench.weigh((case, &self.cast), &mut result, (&self.rig, &mut self.line), interrupt).await;
            }
        }
        (result, trouble)
    }
}
