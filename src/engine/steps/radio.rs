//! Steps that make a radio act, and the way in which every step gets its answer from LMR control.

use std::time::Instant;

use super::{Progress, StepContext};
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::halt::{BrokenBench, Halt, Undecided};
use crate::engine::peers::RadioSide;
use crate::event::LmrAnswer;
use crate::lmr::{Action, Reply};
use crate::rule::Rule;
use crate::suite::case::{Act, Claim, Step, WantedResult};
use crate::suite::cast::PartyId;

/// Stands for one request until its answer is collected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket(usize);

#[derive(Default)]
pub(super) struct RadioRequests<'c> {
    /// The latest is the one that is under way.
    issued: usize,
    /// Its step, if that has gone on without waiting for the answer.
    acting: Option<(&'c Step, &'c Act)>,
    /// With the number of each in the trace.
    answers: Vec<(Ticket, LmrAnswer, Option<usize>)>,
}

/// An action that waits for its turn, and then for its answer.
pub(super) struct Errand {
    action: Action,
    radio: PartyId,
    ticket: Option<Ticket>,
    /// When its turn came.
    pub asked: Option<Instant>,
}

/// A reset of the radio side that is under way.
pub(super) struct Reset(Option<Ticket>);

/// Starts an action whose parties are names. `None` while another is under way, or without LMR control.
pub(super) fn ask(action: &Action, party: Option<PartyId>, cx: &mut StepContext) -> Option<Ticket> {
    cx.peers.radio.ask(action, party, cx.scene.cast, &mut cx.turn).then(|| {
        let requests = cx.memory.radio.get_or_insert_default();
        (requests.issued, requests.acting) = (requests.issued + 1, None);
        Ticket(requests.issued)
    })
}

pub(super) fn take_answer(answer: LmrAnswer, number: Option<usize>, cx: &mut StepContext) {
    let requests = cx.memory.radio.get_or_insert_default();
    match requests.acting.take() {
        Some((step, act)) => judge_action(step, act, answer, number, cx),
        None => requests.answers.push((Ticket(requests.issued), answer, number)),
    }
}

/// The answer, once it has come, and its number in the trace.
pub(super) fn collect(ticket: Ticket, cx: &mut StepContext) -> Option<(LmrAnswer, Option<usize>)> {
    let answers = &mut cx.memory.radio.as_mut()?.answers;
    let (_, answer, number) = answers.swap_remove(answers.iter().position(|(known, ..)| *known == ticket)?);
    Some((answer, number))
}

/// The reply, if it is the device's. One that is the adapter's own ends the case, unless the step is optional and
/// merely unsupported.
pub(super) fn device_reply(answer: LmrAnswer, optional: bool, claim: &Claim, cx: &mut StepContext) -> Option<Reply> {
    let action = Box::new(answer.action);
    let halt = match answer.reply {
        Ok(reply @ (Reply::Ok(_) | Reply::Refused(_))) => return Some(reply),
        Ok(Reply::Unsupported(_)) if optional => return None,
        Ok(reply @ Reply::Unsupported(_)) => Halt::Unsupported(action, reply),
        Ok(reply @ Reply::Error(_)) => BrokenBench::LmrReply(action, reply).into(),
        Err(error) => BrokenBench::LmrControl(action, error).into(),
    };
    cx.halt(halt, claim);
    None
}

pub(super) fn act<'c>(step: &'c Step, act: &'c Act, cx: &mut StepContext<'_, 'c>) -> Progress {
    if cx.peers.radio.side() == RadioSide::Nobody {
        return Progress::Done;
    } else if ask(&act.action, act.party, cx).is_none() {
        return Progress::Waiting(None);
    }
    cx.memory.radio.get_or_insert_default().acting = Some((step, act));
    cx.stimulate();
    cx.mark(step.label);
    if matches!(act.action, Action::Press { .. } | Action::Release { .. }) {
        cx.stimulate_floor();
    }
    Progress::Done
}

fn judge_action(step: &Step, act: &Act, answer: LmrAnswer, number: Option<usize>, cx: &mut StepContext) {
    let claim = &step.claim;
    let Some(reply) = device_reply(answer, act.optional, claim, cx) else { return };
    if cx.peers.radio.side() == RadioSide::Operator {
        cx.tally.asked_operator |= !claim.requirements.is_empty();
        cx.mark(step.label);
    }
    let wanted = match (act.wanted, &reply) {
        (WantedResult::Ok, Reply::Refused(_)) => "ok",
        (WantedResult::Refused, Reply::Ok(_)) => "refused",
        _ => return cx.tally.held(claim),
    };
    let mismatches = vec![Mismatch::new("result", wanted, reply.to_string())];
    let surprise = Undecided::RadioAnswer(Box::new(act.action.clone()), reply);
    if claim.requirements.is_empty() {
        return cx.tally.halt(surprise, Some(claim));
    }
    let finding = Finding::new(Rule::STEP_LMR, Severity::Error, surprise.to_string());
    cx.tally.broken(claim, Finding { mismatches, message: number, ..finding });
    cx.tally.halted |= claim.severity == Severity::Error && act.wanted == WantedResult::Ok;
}

impl Errand {
    pub fn new(action: Action, radio: PartyId) -> Self {
        Self { action, radio, ticket: None, asked: None }
    }

    /// The reply, once it has come and is `ok`. Any other ends the case.
    pub fn poll(&mut self, claim: &Claim, cx: &mut StepContext) -> Option<Reply> {
        self.ticket = self.ticket.or_else(|| ask(&self.action, Some(self.radio), cx));
        self.asked = self.asked.or(self.ticket.map(|_| cx.now()));
        let (answer, _) = collect(self.ticket?, cx)?;
        match device_reply(answer, false, claim, cx)? {
            reply @ Reply::Ok(_) => return Some(reply),
            reply => cx.halt(Undecided::RadioAnswer(Box::new(self.action.clone()), reply), claim),
        };
        None
    }
}

impl Reset {
    /// Only if `is_needed`, and the policy allows it.
    pub fn begin(is_needed: bool, cx: &mut StepContext) -> Self {
        Self((is_needed && cx.scene.policy.resets_radios).then(|| ask(&Action::Reset {}, None, cx)).flatten())
    }

    pub fn is_over(&self, cx: &mut StepContext) -> bool {
        let Some(ticket) = self.0 else { return true };
        let Some((LmrAnswer { action, reply }, _)) = collect(ticket, cx) else { return cx.tally.halted };
        match reply {
            Ok(Reply::Ok(_) | Reply::Unsupported(_)) => {}
            Ok(reply) => cx.tally.halt(BrokenBench::LmrReply(Box::new(action), reply), None),
            Err(error) => cx.tally.halt(BrokenBench::LmrControl(Box::new(action), error), None),
        }
        true
    }
}
