//! Leaves the device as the case found it, whatever the verdict.

use std::time::Instant;

use super::course::Playing;
use super::inbox::SipClass;
use super::radio::Reset;
use super::{Progress, Start, StepContext};
use crate::check::{Finding, Severity};
use crate::engine::peers::RadioSide;
use crate::engine::record::Phase;
use crate::rule::Rule;
use crate::suite::case::{Awaited, RequestKind, Step, StepKind};
use crate::wire::sip::Method;

pub(super) struct CleanUp<'c> {
    chore: CleanUpStage<'c>,
    /// The run was interrupted, so nobody would answer a prompt.
    operator_has_left: bool,
    has_work: bool,
    /// Every call has ended in time so far.
    is_released: bool,
}

/// In their order.
enum CleanUpStage<'c> {
    AwaitRadio,
    Release(Start),
    Undo(Playing<'c>),
    Reset(Reset),
    /// Notifications that the clean-up set off must reach this case, not the next.
    AwaitSilence(Instant),
    /// The calls that came meanwhile.
    ReleaseAgain(Start),
}

/// Ends the steps, and says whether they have left anything to clean up.
pub(super) fn end_steps(cx: &mut StepContext) -> bool {
    note_unclaimed_requests(cx);
    cx.memory.background.clear();
    cx.memory.inbox.sip.clear();
    if let Some(media) = cx.peers.media.if_made_mut() {
        media.end_bursts(|_| true, cx.turn.now);
    }
    let sip = &cx.peers.sip;
    let is_settled = cx.peers.radio.is_idle() && !sip.may_owe_responses() && sip.is_every_request_answered();
    has_changed_device(cx) || !is_settled
}

impl<'c> CleanUp<'c> {
    pub fn begin(is_interrupted: bool, cx: &mut StepContext) -> Self {
        let operator_has_left = is_interrupted && cx.peers.radio.side() == RadioSide::Operator;
        if operator_has_left {
            cx.peers.radio.abandon(&mut cx.turn);
        }
        (cx.tally.phase, cx.tally.halted) = (Phase::CleanUp, false);
        cx.peers.sip.close(&mut cx.turn);
        let has_work = has_changed_device(cx);
        if has_work {
            cx.turn.note("clean-up");
        }
        Self { chore: CleanUpStage::AwaitRadio, operator_has_left, has_work, is_released: true }
    }

    pub fn poll(&mut self, cx: &mut StepContext<'_, 'c>) -> Progress {
        self.chore = match &mut self.chore {
            CleanUpStage::AwaitRadio if !cx.peers.radio.is_idle() => return Progress::Waiting(None),
            CleanUpStage::AwaitRadio => CleanUpStage::Release(cx.start()),
            CleanUpStage::Release(start) | CleanUpStage::ReleaseAgain(start)
                if let Some(deadline) = release_calls(*start, cx) =>
            {
                return Progress::Waiting(Some(deadline));
            }
            CleanUpStage::Release(_) => {
                self.is_released = !cx.peers.sip.legs().any_open();
                self.next_undo(cx)
            }
            CleanUpStage::Undo(playing) => match playing.poll(cx) {
                Progress::Done | Progress::Stopped => self.next_undo(cx),
                going_on => return going_on,
            },
            CleanUpStage::Reset(reset) if !reset.is_over(cx) => return Progress::Waiting(None),
            CleanUpStage::Reset(_) => CleanUpStage::AwaitSilence(cx.now()),
            CleanUpStage::AwaitSilence(since) => {
                let quiet = cx.memory.last_heard.max(*since) + cx.scene.policy.settle_time;
                let end = quiet.min(*since + cx.scene.message_timeout());
                if self.has_work && cx.now() < end {
                    return Progress::Waiting(Some(end));
                } else if !self.is_released {
                    return finish(false, cx);
                }
                CleanUpStage::ReleaseAgain(cx.start())
            }
            CleanUpStage::ReleaseAgain(_) => return finish(!cx.peers.sip.legs().any_open(), cx),
        };
        Progress::Advanced
    }

    /// Trouble in one list of steps does not keep the next from being tried.
    fn next_undo(&self, cx: &mut StepContext<'_, 'c>) -> CleanUpStage<'c> {
        cx.tally.halted = false;
        let steps = cx.memory.undo.pop().filter(|_| !self.operator_has_left);
        cx.peers.sip.awaits_call = steps.is_some_and(|steps| steps.iter().any(expects_call));
        match steps {
            Some(steps) => {
                cx.memory.inbox.sip.clear();
                CleanUpStage::Undo(Playing::new(steps))
            }
            None => CleanUpStage::Reset(Reset::begin(cx.scene.case.index.uses_lmr && !self.operator_has_left, cx)),
        }
    }
}

fn expects_call(step: &Step) -> bool {
    match &step.kind {
        StepKind::Expect(expect) if let Awaited::Request(kinds) = &expect.selector.awaited => {
            kinds.contains(&RequestKind::Method(Method::Invite))
        }
        StepKind::AnyOrder(branches) | StepKind::OneOf { branches, .. } => branches.iter().flatten().any(expects_call),
        _ => false,
    }
}

fn has_changed_device(cx: &StepContext) -> bool {
    cx.peers.sip.legs().any_open() || !cx.memory.undo.is_empty() || cx.scene.case.index.uses_lmr
}

/// Until when to wait, if calls are still ending and there is time left.
fn release_calls(start: Start, cx: &mut StepContext) -> Option<Instant> {
    let deadline = start.at + cx.scene.message_timeout() + cx.lag_since(start);
    let (is_overdue, sip) = (cx.turn.now >= deadline, &mut cx.peers.sip);
    sip.end_everything(is_overdue, &mut cx.turn);
    (!is_overdue && (sip.legs().any_open() || !sip.is_every_request_answered())).then_some(deadline)
}

fn finish(is_released: bool, cx: &mut StepContext) -> Progress {
    if !is_released {
        let text = "in the clean-up, the device did not confirm the end of every call";
        cx.tally.keep(Finding::new(Rule::CLEAN_UP_INCOMPLETE, Severity::Warning, text));
    }
    Progress::Done
}

fn note_unclaimed_requests(cx: &mut StepContext) {
    let is_routine = |method: &Method| matches!(method, Method::Ack | Method::Prack | Method::Options | Method::Update);
    for arrival in &cx.memory.inbox.sip {
        match &arrival.class {
            SipClass::Request(RequestKind::Method(method)) if is_routine(method) => {}
            SipClass::Request(_) => {
                let text = format!("no step asked for the {}", arrival.name(cx.scene.cast));
                let finding = Finding::new(Rule::SIP_UNCLAIMED, Severity::Note, text);
                cx.tally.keep(Finding { message: Some(arrival.number), ..finding });
            }
            SipClass::Response(_) | SipClass::Repeat => {}
        }
    }
}
