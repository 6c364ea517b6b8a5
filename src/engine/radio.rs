//! Steps that use LMR control. One request is under way at a time, while SIP goes on.

use std::{
    borrow::Cow,
    pin::Pin,
    task::{Context, Poll},
    time::{Duration, Instant},
};

use thin_vec::ThinVec;

use super::{
    run::Run,
    sequence::{Progress, Start},
    trace::Entry,
};
use crate::{
    check::{
        Finding, Mismatch, Severity,
        matching::{Equality, describe, holds, show},
    },
    lmr::{Action, Control, ControlError, Reply},
    population::Period,
    result::{Direction, TraceKind, Verdict},
    rule::Rule,
    suite::{
        case::{Act, Claim, Observe, Patience, Step, WantedResult},
        cast::PartyId,
    },
};

const POLL_INTERVAL: Duration = Duration::from_millis(100);

pub(super) type Answer = Result<Reply, ControlError>;

/// Stands for one request until its answer is collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ticket(usize);

#[derive(Default)]
pub(super) struct Radio<'c> {
    underway: Option<Box<Underway<'c>>>,
    /// With the number of each in the trace.
    answers: ThinVec<(Ticket, Answer, usize)>,
    issued: usize,
    settled: Option<Instant>,
}

struct Underway<'c> {
    answer: Pin<Box<dyn Future<Output = Answer> + 'c>>,
    party: Option<PartyId>,
    ticket: Ticket,
    /// The step has gone on without waiting for the answer.
    step: Option<(&'c Step, &'c Act)>,
    /// Its time is not the device's.
    holds_the_clock: bool,
}

#[derive(Default)]
pub(super) struct Observing {
    asked: Option<(Ticket, Instant)>,
    next: Option<Instant>,
}

impl Radio<'_> {
    pub fn is_idle(&self) -> bool {
        self.underway.is_none()
    }

    /// `since`, or the end of the latest action if that is later; `None` while one is under way.
    pub fn settled_since(&self, since: Instant) -> Option<Instant> {
        let is_held = self.underway.as_ref().is_some_and(|underway| underway.holds_the_clock);
        (!is_held).then(|| self.settled.map_or(since, |settled| settled.max(since)))
    }

    pub fn poll_answer(&mut self, context: &mut Context<'_>) -> Poll<Answer> {
        self.underway.as_mut().map_or(Poll::Pending, |underway| underway.answer.as_mut().poll(context))
    }

    /// The answer, once it has come, and its number in the trace.
    pub fn collect(&mut self, ticket: Ticket) -> Option<(Answer, usize)> {
        let position = self.answers.iter().position(|(known, ..)| *known == ticket)?;
        let (_, answer, number) = self.answers.swap_remove(position);
        Some((answer, number))
    }

    pub fn abandon(&mut self) {
        self.underway = None;
    }
}

impl<'c> Run<'c> {
    /// Starts an action whose parties are names. `None` while another is under way, or without LMR control.
    pub(super) fn ask(&mut self, action: &Action, party: Option<PartyId>) -> Option<Ticket> {
        let control: &'c Control = self.rig.control.as_ref().filter(|_| self.radio.is_idle())?;
        self.trace.push(Entry::text(TraceKind::Lmr, Direction::Sent, party, action.to_string()));
        self.line.radios_are_fresh = false;
        self.radio.issued += 1;
        let ticket = Ticket(self.radio.issued);
        let holds_the_clock = control.is_manual() || !matches!(action, Action::Observe { .. });
        let action = action.map_parties(|name| self.cast.named(name).map(|party| &self.cast[party].id));
        let answer = Box::pin(async move { control.perform(&action).await });
        self.radio.underway = Some(Box::new(Underway { answer, party, ticket, step: None, holds_the_clock }));
        Some(ticket)
    }

    pub(super) fn on_radio_answer(&mut self, answer: Answer) {
        let Some(underway) = self.radio.underway.take() else { return };
        let text = answer.as_ref().map_or_else(ToString::to_string, ToString::to_string);
        let number = self.trace.push(Entry::text(TraceKind::Lmr, Direction::Received, underway.party, text));
        if underway.holds_the_clock {
            self.radio.settled = Some(Instant::now());
        }
        match underway.step {
            Some((step, act)) => self.judge_action(step, act, answer, number),
            None => self.radio.answers.push((underway.ticket, answer, number)),
        }
    }

    /// The reply, if it is the device's. One that is the adapter's own ends the case, unless the step is optional and
    /// merely unsupported.
    pub(super) fn device_reply(
        &mut self,
        answer: Answer,
        action: &Action,
        optional: bool,
        claim: &Claim,
    ) -> Option<Reply> {
        let (verdict, rule, cause) = match answer {
            Ok(reply @ (Reply::Ok(_) | Reply::Refused(_))) => return Some(reply),
            Ok(Reply::Unsupported(_)) if optional => return None,
            Ok(reply @ Reply::Unsupported(_)) => (Verdict::NotRun, Rule::BENCH_UNDECIDED, reply.to_string()),
            Ok(reply @ Reply::Error(_)) => (Verdict::Error, Rule::BENCH_ERROR, reply.to_string()),
            Err(error) => (Verdict::Error, Rule::BENCH_ERROR, error.to_string()),
        };
        self.tally.halt(verdict, rule, format!("LMR control could not `{action}`: {cause}"), Some(claim));
        None
    }

    pub(super) fn act(&mut self, step: &'c Step, act: &'c Act, now: Instant) -> Progress {
        if self.rig.control.is_none() {
            return Progress::Done;
        }
        if !self.radio.is_idle() {
            return Progress::Waiting(None);
        }
        self.stimulate(now);
        self.mark(step.label, now);
        self.before_lmr_action(&act.action, now);
        self.ask(&act.action, act.party);
        if let Some(underway) = &mut self.radio.underway {
            underway.step = Some((step, act));
        }
        Progress::Done
    }

    fn judge_action(&mut self, step: &Step, act: &Act, answer: Answer, number: usize) {
        let Some(reply) = self.device_reply(answer, &act.action, act.optional, &step.claim) else { return };
        let is_manual = self.rig.control.as_ref().is_some_and(Control::is_manual);
        self.tally.asked_operator |= is_manual && !step.claim.requirements.is_empty();
        if is_manual {
            self.mark(step.label, Instant::now());
        }
        let wanted = match (act.wanted, &reply) {
            (WantedResult::Ok, Reply::Refused(_)) => "ok",
            (WantedResult::Refused, Reply::Ok(_)) => "refused",
            _ => return self.tally.held(&step.claim),
        };
        let text = format!("the radio side answered `{}` with: {reply}", act.action);
        if step.claim.requirements.is_empty() {
            return self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, text, Some(&step.claim));
        }
        let mismatches = vec![Mismatch { at: "result".into(), wanted: wanted.into(), got: reply.to_string() }];
        self.tally.broken(
            &step.claim,
            Finding { mismatches, message: Some(number), ..Finding::new(Rule::STEP_LMR, Severity::Error, text) },
        );
        self.tally.halted |= step.claim.severity == Severity::Error && act.wanted == WantedResult::Ok;
    }

    pub(super) fn observe(
        &mut self,
        step: &Step,
        observe: &Observe,
        state: &mut Observing,
        start: Start,
        now: Instant,
    ) -> Progress {
        let Some(control) = &self.rig.control else { return Progress::Done };
        let is_manual = control.is_manual();
        let (Patience::Within(length) | Patience::Throughout(length)) = observe.patience;
        let must_last = matches!(observe.patience, Patience::Throughout(_));
        let since = self.time_of(observe.since);
        // Lost time lengthens a wait, but not the time for which something has to hold.
        let end = match must_last {
            true => since.or(self.radio.settled_since(start.at)).map(|from| from + length),
            false => self.deadline(start, since, length, now),
        };
        let Some((ticket, asked)) = state.asked else {
            // An operator is asked once, and about a lasting state when the time is over.
            let due = if is_manual && must_last { end } else { state.next };
            if due.is_some_and(|due| now < due) {
                return Progress::Waiting(due);
            }
            state.asked = self.ask(&observe.action, observe.party).map(|ticket| (ticket, now));
            return Progress::Waiting(None);
        };
        let Some((answer, number)) = self.radio.collect(ticket) else { return Progress::Waiting(None) };
        let reply = match self.device_reply(answer, &observe.action, observe.optional, &step.claim) {
            Some(reply @ Reply::Ok(_)) => reply,
            Some(reply) => {
                self.tally.halt(
                    Verdict::Error,
                    Rule::BENCH_ERROR,
                    format!("LMR control could not `{}`: {reply}", observe.action),
                    Some(&step.claim),
                );
                return Progress::Stopped;
            }
            None => return Progress::Done,
        };
        self.tally.asked_operator |= is_manual;
        let named = |value: &'_ String| Cow::Owned(self.cast.population.name_of(value).unwrap_or(value).to_owned());
        let values: Vec<Cow<str>> = reply.values().iter().map(named).collect();
        let is_met = holds(&observe.matcher, &values, Equality::Exact, &self.values());
        let is_last = is_manual || end.is_some_and(|end| asked >= end);
        if is_met == must_last && !is_last {
            let next = end.map_or(now + POLL_INTERVAL, |end| end.min(now + POLL_INTERVAL));
            *state = Observing { asked: None, next: Some(next) };
            return Progress::Waiting(state.next);
        }
        self.mark(step.label, now);
        if is_met {
            self.tally.held(&step.claim);
            return Progress::Done;
        }
        if must_last
            && !is_manual
            && self.is_excused(
                end.map_or(Duration::ZERO, |end| end.saturating_duration_since(now))
                    + Duration::from(self.rig.profile.timers.tolerance) / 2,
                &step.claim,
                now,
            )
        {
            return Progress::Stopped;
        }
        let when = format!("{} {}", if must_last { "throughout" } else { "within" }, Period(length));
        let mismatch = Mismatch {
            at: observe.action.to_string(),
            wanted: describe(&observe.matcher, &self.values()),
            got: show(&values),
        };
        let finding = Finding::new(Rule::STEP_LMR, Severity::Error, format!("the radio side was not as wanted {when}"));
        self.tally.broken(&step.claim, Finding { mismatches: vec![mismatch], message: Some(number), ..finding });
        Progress::after_miss(step.claim.severity)
    }

    /// What earlier cases left on the radios, such as a notice, must not count for this one.
    pub(super) async fn prepare_radios(&mut self) {
        if self.case.index.uses_lmr && !self.line.radios_are_fresh {
            self.reset_radios().await;
        }
        self.line.radios_are_fresh = false;
    }

    pub(super) async fn reset_radios(&mut self) {
        // A reset would end the other calls of a load too.
        if self.line.share().is_some() {
            return;
        }
        let Some(ticket) = self.ask(&Action::Reset {}, None) else { return };
        while !self.radio.is_idle() && !self.tally.halted {
            self.pause(None).await;
        }
        let cause = match self.radio.collect(ticket) {
            Some((Ok(Reply::Ok(_) | Reply::Unsupported(_)), _)) => return self.line.radios_are_fresh = true,
            Some((answer, _)) => answer.map_or_else(|error| error.to_string(), |reply| reply.to_string()),
            None => return,
        };
        self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, format!("LMR control could not `reset`: {cause}"), None);
    }
}
