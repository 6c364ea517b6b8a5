//! `expect` and `one_of`, for every kind of message: wait for one, take it, and judge its time and its content.

use std::time::{Duration, Instant};

use super::{Progress, Start, StepContext};
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::halt::Undecided;
use crate::population::Period;
use crate::rule::Rule;
use crate::suite::case::{Claim, MediaStep, Step, StepKind, Timing};

/// What differs from one kind of message to another.
pub(super) trait Expectation {
    fn timing(&self) -> &Timing;
    fn is_optional(&self) -> bool;
    /// What the default wait has to allow for.
    fn holdback(&self) -> Duration {
        Duration::ZERO
    }
    /// From when on a message counts, if the step begins now.
    fn horizon(&self, cx: &StepContext) -> Option<Instant>;
    /// The oldest message that fits.
    fn find(&self, need: Need, horizon: Option<Instant>, cx: &StepContext) -> Option<Found>;
    /// How the step ends, if there is no point in waiting.
    fn dead_end(&self, claim: &Claim, cx: &mut StepContext) -> Option<Progress>;
    /// Takes the message out of the inbox, labels it, and holds it to the checks.
    fn take(&self, step: &Step, found: Found, cx: &mut StepContext) -> Taking<'_>;
    /// Such as `INVITE for alice`.
    fn wanted(&self, cx: &StepContext) -> String;
    /// What it breaks when the message is not there at all.
    fn whole_claim(&self, step: &Step) -> Claim;
    /// What is likelier to have kept this kind of message away than a fault of the device.
    fn excuse(&self, _cx: &StepContext) -> Option<Undecided> {
        None
    }
    fn explain_absence(&self, waited: Duration, horizon: Option<Instant>, cx: &StepContext) -> Finding;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// The step must be met, so it also takes a wrong answer to its request, to report it.
    Required,
    IfItComes,
}

#[derive(Clone, Copy)]
pub(super) struct Found {
    /// In its part of the inbox.
    pub position: usize,
    pub at: Instant,
    /// In the trace.
    pub number: usize,
}

pub(super) enum Taking<'e> {
    /// What the step's own checks object to, and what each further group does.
    Checked(Option<Finding>, Vec<(&'e Claim, Option<Finding>)>),
    /// It stands where the wanted message should have.
    WrongAnswer(Finding),
}

/// An optional step that waits in the background.
pub(super) struct Background<'c> {
    step: &'c Step,
    start: Start,
    horizon: Option<Instant>,
}

pub(super) fn expectation(step: &Step) -> Option<&dyn Expectation> {
    match &step.kind {
        StepKind::Expect(expect) => Some(&**expect),
        StepKind::Media(media) if let MediaStep::Expect(expect) = &**media => Some(expect),
        _ => None,
    }
}

/// `horizon` is fixed at the first poll, so that a stimulus in another branch does not move it.
pub(super) fn expect<'c>(
    step: &'c Step,
    wanted: &dyn Expectation,
    horizon: &mut Option<Instant>,
    start: Start,
    cx: &mut StepContext<'_, 'c>,
) -> Progress {
    *horizon = horizon.or_else(|| wanted.horizon(cx));
    let (timing, is_optional, horizon) = (wanted.timing(), wanted.is_optional(), *horizon);
    if let Some(found) = wanted.find(if is_optional { Need::IfItComes } else { Need::Required }, horizon, cx) {
        return take(step, wanted, found, start, cx);
    }
    if let Some(progress) = wanted.dead_end(&step.claim, cx) {
        return progress;
    }
    if is_optional && timing.latest.is_none() {
        cx.memory.background.push(Background { step, start, horizon });
        return Progress::Done;
    }
    let usual = cx.scene.message_timeout() + wanted.holdback();
    let patience = timing.latest.unwrap_or(timing.earliest.unwrap_or_default() + usual);
    // The default wait is no promise of the device, so it never ends sooner than it would without `since`.
    let deadline = cx.deadline(start, latest_start(timing, cx).filter(|_| timing.latest.is_some()), patience);
    if !cx.has_come(deadline) {
        return Progress::Waiting(deadline);
    } else if is_optional {
        return Progress::Done;
    }
    let claim = wanted.whole_claim(step);
    // A label read late makes the device look no later, but a stalled machine may have stalled the device too.
    if timing.since.is_some() && cx.is_excused(cx.scene.tolerance(), &claim) {
        return Progress::Stopped;
    }
    if let Some(excuse) = cx
        .memory
        .excuse
        .take()
        .map(|excuse| *excuse)
        .or_else(|| wanted.excuse(cx).filter(|_| claim.severity == Severity::Error))
    {
        return cx.halt(excuse, &claim);
    }
    let finding = wanted.explain_absence(patience, horizon, cx);
    cx.miss(&claim, finding)
}

/// Lets the first optional step whose message has come take it, and says whether there was one.
pub(super) fn serve_background(cx: &mut StepContext) -> bool {
    let met = cx.memory.background.iter().enumerate().find_map(|(index, waiting)| {
        let wanted = expectation(waiting.step)?;
        Some((index, wanted, wanted.find(Need::IfItComes, waiting.horizon, cx)?))
    });
    let Some((index, wanted, found)) = met else { return false };
    let Background { step, start, .. } = cx.memory.background.remove(index);
    take(step, wanted, found, start, cx);
    true
}

/// The branch whose first step has had its message for longest.
pub(super) fn opened_branch<'c>(branches: &'c [Vec<Step>], cx: &StepContext) -> Option<&'c [Step]> {
    let opened = |branch: &'c Vec<Step>| {
        let wanted = expectation(branch.first()?)?;
        Some((wanted.find(Need::IfItComes, wanted.horizon(cx), cx)?.at, &branch[..]))
    };
    branches.iter().filter_map(opened).min_by_key(|(at, _)| *at).map(|(_, branch)| branch)
}

pub(super) fn miss_every_branch(
    step: &Step,
    branches: &[Vec<Step>],
    waited: Duration,
    cx: &mut StepContext,
) -> Progress {
    let (mut claim, mut names) = (Claim { severity: Severity::Note, ..step.claim.clone() }, Vec::new());
    for (opener, wanted) in branches.iter().filter_map(|branch| Some((branch.first()?, expectation(branch.first()?)?)))
    {
        // A floor message that opens a branch stands only for the step's own claim.
        claim.join(&if matches!(opener.kind, StepKind::Media(_)) {
            opener.claim.clone()
        } else {
            wanted.whole_claim(opener)
        });
        names.push(wanted.wanted(cx));
    }
    let came = super::sip_miss::what_came(cx);
    let text = format!("none of these came within {}: {}{came}", Period(waited), names.join("; "));
    cx.miss(&claim, Finding::new(Rule::STEP_MISSING, Severity::Error, text))
}

/// Such as `; instead came the BYE (message 7)`, to end the text about a message that did not come.
pub(super) fn instead(others: impl Iterator<Item = String>) -> String {
    let listed: Vec<_> = others.collect();
    if listed.is_empty() { String::new() } else { format!("; instead came {}", listed.join(", ")) }
}

fn take(step: &Step, wanted: &dyn Expectation, found: Found, start: Start, cx: &mut StepContext) -> Progress {
    let (own, groups) = match wanted.take(step, found, cx) {
        Taking::Checked(own, groups) => (own, groups),
        Taking::WrongAnswer(finding) => return cx.miss(&wanted.whole_claim(step), finding),
    };
    let is_on_time = judge_timing(&step.claim, wanted, found, start, cx);
    let mut conclude = |claim, objection, may_hold| match objection {
        Some(finding) => cx.tally.broken(claim, finding),
        None if may_hold => cx.tally.held(claim),
        None => {}
    };
    conclude(&step.claim, own, is_on_time);
    groups.into_iter().for_each(|(claim, objection)| conclude(claim, objection, true));
    Progress::Done
}

/// What a step's longest time counts from, if a label says.
fn latest_start(timing: &Timing, cx: &StepContext) -> Option<Instant> {
    cx.time_of(timing.since).max(cx.time_of(timing.started_by))
}

/// Whether the message was within its bounds. If the harness's own lag could explain why not, the case is inconclusive.
fn judge_timing(claim: &Claim, awaited: &dyn Expectation, found: Found, start: Start, cx: &mut StepContext) -> bool {
    let timing = awaited.timing();
    let from = cx.origin(start, cx.time_of(timing.since)).unwrap_or(found.at);
    let took = found.at.saturating_duration_since(from);
    let leeway = latest_start(timing, cx).map_or(Duration::ZERO, |latest| latest.saturating_duration_since(from));
    let (word, wanted, margin) = match (timing.earliest, timing.latest.map(|latest| latest + leeway)) {
        (Some(earliest), _) if took < earliest => {
            ("early", format!("not before {}", Period(earliest)), earliest - took)
        }
        (_, Some(latest)) if took > latest => ("late", format!("within {}", Period(latest)), took - latest),
        _ => return true,
    };
    if !cx.is_excused(margin, claim) {
        let mismatches = vec![Mismatch::new("time", wanted, format!("after {}", Period(took)))];
        let finding =
            Finding::new(Rule::STEP_TIMING, Severity::Error, format!("{} came too {word}", awaited.wanted(cx)));
        cx.tally.broken(claim, Finding { mismatches, message: Some(found.number), ..finding });
    }
    false
}
