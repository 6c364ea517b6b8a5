//! Steps that take a message from the device and judge it.

use std::time::{Duration, Instant};

use super::{
    inbox::{Arrival, Fit, What},
    run::{Mark, Run},
    sequence::{Progress, Start},
    sip::Taken,
    trace::summary,
};
use crate::{
    check::{Finding, Mismatch, Severity, diff, mismatches},
    population::Period,
    result::Verdict,
    rule::Rule,
    suite::case::{Awaited, Captured, Check, Claim, Expect, Never, RequestKind, Step, Timing},
    wire::sip::{Address, Method},
};

/// An optional step that waits in the background.
pub(super) struct Watcher<'c> {
    step: &'c Step,
    expect: &'c Expect,
    started: Instant,
}

impl<'c> Run<'c> {
    pub(super) fn expect(&mut self, step: &'c Step, expect: &'c Expect, start: Start, now: Instant) -> Progress {
        let Expect { selector, timing, optional, .. } = expect;
        if let Some(position) = self.find(selector, if *optional { Fit::Exact } else { Fit::AnyFinalStatus }, None) {
            return self.take(step, expect, position, start.at, now);
        }
        match &selector.awaited {
            Awaited::Repeat(label) if self.marks[label.0].as_ref().is_some_and(|mark| mark.is_reliable) => {
                return Progress::Done;
            }
            Awaited::Response { .. } if !optional && self.awaiting(selector).is_none() => {
                self.tally.halt(
                    Verdict::Error,
                    Rule::BENCH_ERROR,
                    "the case expects a response, but no request of this party awaits one",
                    Some(&step.claim),
                );
                return Progress::Stopped;
            }
            _ if *optional && timing.latest.is_none() => {
                self.watchers.push(Watcher { step, expect, started: start.at });
                return Progress::Done;
            }
            _ => {}
        }
        let patience = timing.latest.unwrap_or(timing.earliest.unwrap_or_default() + self.rig.message_timeout());
        // The default wait is no promise of the device, so it never ends sooner than it would without `since`.
        let since = self.time_of(timing.since).filter(|_| timing.latest.is_some());
        match self.deadline(start, since, patience, now) {
            Some(deadline) if now >= deadline && *optional => Progress::Done,
            Some(deadline) if now >= deadline => self.report_missing(step, expect, patience, now),
            deadline => Progress::Waiting(deadline),
        }
    }

    pub(super) fn serve_watchers(&mut self, now: Instant) {
        let mut index = 0;
        while let Some(&Watcher { step, expect, started }) = self.watchers.get(index) {
            match self.find(&expect.selector, Fit::Exact, None) {
                Some(position) => {
                    self.watchers.remove(index);
                    self.take(step, expect, position, started, now);
                }
                None => index += 1,
            }
        }
    }

    fn take(&mut self, step: &Step, expect: &Expect, position: usize, started: Instant, now: Instant) -> Progress {
        let arrival = self.inbox.remove(position);
        self.bind(step, expect, &arrival);
        if let (Awaited::Response { statuses, .. }, What::Response(status)) = (&expect.selector.awaited, &arrival.what)
            && !statuses.iter().any(|range| range.contains(*status))
        {
            return self.report_wrong_status(step, expect, &arrival);
        }
        self.time(step, &arrival);
        let mut wrong = mismatches(&expect.checks, &arrival.reading, &self.values());
        wrong.extend(self.capture(expect, &arrival));
        let on_time = self.judge_timing(&step.claim, &expect.timing, arrival.at, arrival.number, started, now);
        if self.judge(&step.claim, &expect.checks, wrong, &arrival) && on_time {
            self.tally.held(&step.claim);
        }
        for (claim, checks) in &expect.groups {
            if self.judge(claim, checks, mismatches(checks, &arrival.reading, &self.values()), &arrival) {
                self.tally.held(claim);
            }
        }
        for reply in &expect.replies {
            self.reply(arrival.transaction, arrival.leg, reply, now);
        }
        Progress::Done
    }

    /// Under load: how long after its request, or else the latest stimulus, the message came.
    fn time(&self, step: &Step, arrival: &Arrival) {
        let Some(share) = self.line.share() else { return };
        let request = self.sent.iter().find(|sent| sent.transaction == arrival.transaction);
        let is_call_setup = matches!(arrival.what, What::Response(200..300))
            && request.is_some_and(|sent| sent.kind == RequestKind::Method(Method::Invite));
        let took = arrival.at.saturating_duration_since(request.map_or(self.stimulated, |sent| sent.at));
        share.stopwatch.record(step, &|| self.name(arrival), took, is_call_setup);
    }

    /// Gives the message's transaction and call the names that later steps use.
    fn bind(&mut self, step: &Step, expect: &Expect, arrival: &Arrival) {
        let transaction = arrival.transaction;
        if let Some(label) = step.label {
            let is_reliable =
                arrival.reading.message.top_via().is_some_and(|via| !via.transport.eq_ignore_ascii_case("UDP"));
            self.marks[label.0] = Some(Mark { at: arrival.at, transaction: Some(transaction), is_reliable });
        }
        match &arrival.what {
            What::Response(200..) => {
                self.sent
                    .iter_mut()
                    .filter(|sent| sent.transaction == transaction)
                    .for_each(|sent| sent.awaited = false);
                // No step can select its provisional responses any more.
                self.inbox.retain(|other| other.transaction != transaction || other.what == What::Repeat);
            }
            What::Request(RequestKind::Method(Method::Ack)) | What::Response(_) | What::Repeat => {}
            What::Request(kind) => {
                self.taken.push(Taken { transaction, party: arrival.party, leg: arrival.leg });
                if let (Some(leg), RequestKind::Method(Method::Invite | Method::Subscribe)) = (arrival.leg, kind) {
                    self.legs.claim(leg, expect.selector.call);
                }
                if *kind == RequestKind::ReInvite {
                    // From here on, the call's ACK is that of this INVITE.
                    self.inbox
                        .retain(|other| !(other.is(Method::Ack) && other.leg == arrival.leg && other.at < arrival.at));
                }
            }
        }
    }

    /// Stores the captured values, and returns a mismatch for each that is not there.
    fn capture(&mut self, expect: &Expect, arrival: &Arrival) -> Vec<Mismatch> {
        let (reading, mut missing) = (&arrival.reading, Vec::new());
        for (variable, source) in &expect.captures {
            let (kind, name, value) = match source {
                Captured::Header(name) => ("header", name, reading.message.values(name).next()),
                Captured::Address(name) => (
                    "header",
                    name,
                    reading.message.values(name).next().and_then(Address::parse).map(|address| address.uri),
                ),
                Captured::Info(name) => ("info", name, reading.info().and_then(|info| info.get(name))),
            };
            match value {
                Some(value) => value.clone_into(&mut self.captures[variable.0]),
                None => missing.push(Mismatch {
                    at: format!("{kind} {name}"),
                    wanted: "(present)".into(),
                    got: "(absent)".into(),
                }),
            }
        }
        missing
    }

    fn judge(&mut self, claim: &Claim, checks: &[Check], mismatches: Vec<Mismatch>, arrival: &Arrival) -> bool {
        if let Some(witness) = &self.rig.witness {
            witness.sip(claim, checks, &arrival.reading, &self.values());
        }
        if mismatches.is_empty() {
            return true;
        }
        let finding = Finding {
            diff: diff(None, checks, &arrival.reading, &self.values()),
            message: Some(arrival.number),
            mismatches,
            ..Finding::new(Rule::STEP_MISMATCH, Severity::Error, format!("{} is not as wanted", self.describe(arrival)))
        };
        self.tally.broken(claim, finding);
        false
    }

    /// Whether a message that came `at` was within its bounds. If the harness's own lag could explain why not, the
    /// case is inconclusive.
    pub(super) fn judge_timing(
        &mut self,
        claim: &Claim,
        timing: &Timing,
        at: Instant,
        number: usize,
        started: Instant,
        now: Instant,
    ) -> bool {
        let from = self.time_of(timing.since).or(self.radio.settled_since(started)).unwrap_or(at);
        let took = at.saturating_duration_since(from);
        let (word, wanted, margin) = match (timing.earliest, timing.latest) {
            (Some(earliest), _) if took < earliest => {
                ("early", format!("not before {}", Period(earliest)), earliest - took)
            }
            (_, Some(latest)) if took > latest => ("late", format!("within {}", Period(latest)), took - latest),
            _ => return true,
        };
        if !self.is_excused(margin, claim, now) {
            let mismatches = vec![Mismatch { at: "time".into(), wanted, got: format!("after {}", Period(took)) }];
            let finding = Finding::new(Rule::STEP_TIMING, Severity::Error, format!("the message came too {word}"));
            self.tally.broken(claim, Finding { mismatches, message: Some(number), ..finding });
        }
        false
    }

    /// Ends the case as inconclusive if the harness has lost more time than the margin by which the device missed.
    pub(super) fn is_excused(&mut self, margin: Duration, claim: &Claim, now: Instant) -> bool {
        let lag = self.lag(now);
        if lag > margin {
            let reason =
                format!("the harness itself fell behind by {}, so the device's timing cannot be judged", Period(lag));
            self.tally.halt(Verdict::Inconclusive, Rule::BENCH_OVERLOADED, reason, Some(claim));
        }
        lag > margin
    }

    pub(super) fn never(&mut self, step: &Step, never: &Never, start: Start, now: Instant) -> Progress {
        let since = self.time_of(never.since);
        let length = never.length;
        // Only what came in the stated time counts, even if the harness got round to it later.
        let end = since.or(self.radio.settled_since(start.at)).map(|from| from + length);
        if let Some(position) =
            self.find(&never.selector, Fit::Exact, Some(since.unwrap_or(self.stimulated.min(start.at))))
            && end.is_none_or(|end| self.inbox[position].at <= end)
        {
            let arrival = &self.inbox[position];
            let got = summary(&arrival.reading.message);
            let finding = Finding {
                mismatches: vec![Mismatch { at: "message".into(), wanted: "none".into(), got }],
                message: Some(arrival.number),
                ..Finding::new(
                    Rule::STEP_FORBIDDEN,
                    Severity::Error,
                    format!("{} must not come", self.describe(arrival)),
                )
            };
            self.tally.broken(&step.claim, finding);
            return Progress::after_miss(step.claim.severity);
        }
        match self.deadline(start, since, length, now) {
            Some(deadline) if now >= deadline => {
                if end.is_some_and(|end| self.is_blind_spot(never, end)) {
                    let reason = format!(
                        "the harness itself fell behind by {}, and cannot tell when a message came",
                        Period(self.lag(now))
                    );
                    self.tally.halt(Verdict::Inconclusive, Rule::BENCH_OVERLOADED, reason, Some(&step.claim));
                    return Progress::Stopped;
                }
                self.tally.held(&step.claim);
                self.mark(step.label, now);
                Progress::Done
            }
            deadline => Progress::Waiting(deadline),
        }
    }

    /// Whether a forbidden message was read just after `end`, while the harness was making up for lost time.
    fn is_blind_spot(&self, never: &Never, end: Instant) -> bool {
        !self.lag(Instant::now()).is_zero() && self.find(&never.selector, Fit::Exact, Some(end)).is_some()
    }

    /// Such as `INVITE for alice`.
    fn name(&self, arrival: &Arrival) -> String {
        let party = arrival.party.map(|party| format!(" for {}", self.cast[party].name)).unwrap_or_default();
        format!("{}{party}", summary(&arrival.reading.message))
    }

    pub(super) fn describe(&self, arrival: &Arrival) -> String {
        format!("the {}", self.name(arrival))
    }
}
