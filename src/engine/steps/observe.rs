//! The `observe` step: ask the radio side again and again, until it is as wanted or the time is up.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use super::radio::{self, Ticket};
use super::{Progress, Start, StepContext};
use crate::check::matching::{Equality, describe, holds, show};
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::halt::BrokenBench;
use crate::engine::peers::RadioSide;
use crate::lmr::Reply;
use crate::population::Period;
use crate::rule::Rule;
use crate::suite::case::{Observe, Patience, Step};

const POLL_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Observing {
    asked: Option<(Ticket, Instant)>,
    next: Option<Instant>,
    /// The adapter cannot say, so the radio side is given until then to get there.
    blind_until: Option<Instant>,
}

impl Observing {
    pub fn poll(&mut self, step: &Step, observe: &Observe, start: Start, cx: &mut StepContext) -> Progress {
        let is_manual = match cx.peers.radio.side() {
            RadioSide::Nobody => return Progress::Done,
            side => side == RadioSide::Operator,
        };
        if let Some(until) = self.blind_until {
            return if cx.now() < until { Progress::Waiting(Some(until)) } else { Progress::Done };
        }
        let (Patience::Within(length) | Patience::Throughout(length)) = observe.patience;
        let must_last = matches!(observe.patience, Patience::Throughout(_));
        let (since, now) = (cx.time_of(observe.since), cx.now());
        // Lost time lengthens a wait, but not the time for which something has to hold.
        let end = match must_last {
            true => cx.origin(start, since).map(|from| from + length),
            false => cx.deadline(start, since, length),
        };
        let Some((ticket, asked)) = self.asked else {
            // An operator is asked once, and about a lasting state when the time is over.
            let due = if is_manual && must_last { end } else { self.next };
            if due.is_some_and(|due| now < due) {
                return Progress::Waiting(due);
            }
            self.asked = radio::ask(&observe.action, observe.party, cx).map(|ticket| (ticket, now));
            return Progress::Waiting(None);
        };
        let Some((answer, number)) = radio::collect(ticket, cx) else { return Progress::Waiting(None) };
        let reply = match radio::device_reply(answer, observe.optional, &step.claim, cx) {
            Some(reply @ Reply::Ok(_)) => reply,
            Some(reply) => return cx.halt(BrokenBench::LmrReply(Box::new(observe.action.clone()), reply), &step.claim),
            None if must_last || cx.tally.halted => return Progress::Done,
            None => {
                self.blind_until = Some(start.at + cx.scene.channel_time().min(length));
                return self.poll(step, observe, start, cx);
            }
        };
        cx.tally.asked_operator |= is_manual;
        let mismatch = mismatch(observe, &reply, cx);
        // Once the time since a label is over, the state may rightly have changed.
        let is_stale = must_last && !is_manual && since.is_some() && end.is_some_and(|end| now > end + POLL_INTERVAL);
        if is_stale && mismatch.is_some() {
            cx.mark(step.label);
            return Progress::Done;
        }
        let is_last = is_manual || end.is_some_and(|end| asked >= end);
        if mismatch.is_none() == must_last && !is_last {
            (self.asked, self.next) = (None, end.into_iter().chain([now + POLL_INTERVAL]).min());
            return Progress::Waiting(self.next);
        }
        cx.mark(step.label);
        let Some(mismatch) = mismatch else {
            cx.tally.held_in_silence(&step.claim);
            return Progress::Done;
        };
        let margin = end.map_or(Duration::ZERO, |end| end.saturating_duration_since(now)) + cx.scene.tolerance() / 2;
        if must_last && !is_manual && cx.is_excused(margin, &step.claim) {
            return Progress::Stopped;
        }
        let text = format!(
            "the radio side was not as wanted {} {}",
            if must_last { "throughout" } else { "within" },
            Period(length)
        );
        let finding = Finding::new(Rule::STEP_LMR, Severity::Error, text);
        cx.miss(&step.claim, Finding { mismatches: vec![mismatch], message: number, ..finding })
    }
}

fn mismatch(observe: &Observe, reply: &Reply, cx: &StepContext) -> Option<Mismatch> {
    let (population, variables) = (&cx.scene.cast.population, cx.peers.sip.values());
    let values: Vec<Cow<str>> =
        reply.values().iter().map(|value| population.name_of(value).unwrap_or(value).into()).collect();
    (!holds(&observe.matcher, &values, Equality::Exact, &variables))
        .then(|| Mismatch::new(observe.action.to_string(), describe(&observe.matcher, &variables), show(&values)))
}
