//! Steps in order, side by side, or as alternatives. Nothing here waits: a step says what it is waiting for.

use std::time::{Duration, Instant};

use super::{inbox::Fit, media, radio::Observing, run::Run};
use crate::{
    check::Severity,
    result::Verdict,
    rule::Rule,
    suite::case::{Step, StepKind},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Done,
    /// Until something happens, or at most until then.
    Waiting(Option<Instant>),
    /// The steps that follow cannot run.
    Stopped,
}

impl Progress {
    /// After a message that did not come, only a step that merely warns lets the case go on.
    pub fn after_miss(severity: Severity) -> Self {
        if severity == Severity::Error { Self::Stopped } else { Self::Done }
    }
}

/// When a step began.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub at: Instant,
    pub lag: Duration,
}

impl Run<'_> {
    /// When a wait of this length ends. It starts once LMR control has acted, and time that the harness lost is added.
    pub(super) fn deadline(
        &self,
        start: Start,
        since: Option<Instant>,
        length: Duration,
        now: Instant,
    ) -> Option<Instant> {
        let from = since.or(self.radio.settled_since(start.at))?;
        Some(from + length + self.lag(now).saturating_sub(start.lag))
    }
}

pub(super) struct Sequence<'c> {
    rest: &'c [Step],
    current: Option<(Start, State<'c>)>,
}

enum State<'c> {
    Simple,
    SideBySide { running: Vec<Sequence<'c>>, stopped: bool },
    Chosen(Box<Sequence<'c>>),
    Observing(Box<Observing>),
    Media(Box<media::StepState>),
}

impl<'c> Sequence<'c> {
    pub fn new(steps: &'c [Step]) -> Self {
        Self { rest: steps, current: None }
    }

    pub fn poll(&mut self, run: &mut Run<'c>, mut now: Instant) -> Progress {
        while let Some((step, rest)) = self.rest.split_first() {
            if run.tally.halted {
                return Progress::Stopped;
            }
            let (start, state) =
                self.current.get_or_insert_with(|| (Start { at: now, lag: run.lag(now) }, State::of(step)));
            match state.poll(step, *start, run, now) {
                Progress::Done => (self.rest, self.current, now) = (rest, None, Instant::now()),
                other => return other,
            }
        }
        Progress::Done
    }
}

impl<'c> State<'c> {
    fn of(step: &'c Step) -> Self {
        match &step.kind {
            StepKind::AnyOrder(branches) => Self::SideBySide {
                running: branches.iter().map(|steps| Sequence::new(steps)).collect(),
                stopped: false,
            },
            StepKind::Observe(_) => Self::Observing(Box::default()),
            StepKind::Media(_) => Self::Media(Box::default()),
            _ => Self::Simple,
        }
    }

    fn poll(&mut self, step: &'c Step, start: Start, run: &mut Run<'c>, now: Instant) -> Progress {
        match (&mut *self, &step.kind) {
            (Self::SideBySide { running, stopped }, _) => side_by_side(running, stopped, run, now),
            (Self::Chosen(branch), _) => branch.poll(run, now),
            (Self::Observing(state), StepKind::Observe(observe)) => run.observe(step, observe, state, start, now),
            (Self::Media(state), StepKind::Media(media)) => run.media_step(step, media, state, start, now),
            (_, StepKind::OneOf { branches, within, otherwise }) => {
                let chosen = branches
                    .iter()
                    .filter_map(|branch| Some((run.opened_at(branch.first()?)?, branch)))
                    .min_by_key(|(at, _)| *at);
                let branch = match (chosen, run.deadline(start, None, *within, now), otherwise) {
                    (Some((_, branch)), ..) => branch,
                    (None, deadline, _) if deadline.is_none_or(|deadline| now < deadline) => {
                        return Progress::Waiting(deadline);
                    }
                    (None, _, Some(otherwise)) => otherwise,
                    (None, _, None) => return run.report_no_branch(step, branches, *within),
                };
                *self = Self::Chosen(Box::new(Sequence::new(branch)));
                self.poll(step, start, run, now)
            }
            _ => run.simple_step(step, start, now),
        }
    }
}

/// A branch that stops does not stop the others, so that every missing message is reported.
fn side_by_side<'c>(running: &mut Vec<Sequence<'c>>, stopped: &mut bool, run: &mut Run<'c>, now: Instant) -> Progress {
    let mut earliest = None;
    running.retain_mut(|branch| match branch.poll(run, now) {
        Progress::Waiting(deadline) => {
            earliest = earliest.into_iter().chain(deadline).min();
            true
        }
        ended => {
            *stopped |= ended == Progress::Stopped;
            false
        }
    });
    match (running.is_empty(), *stopped) {
        (false, _) => Progress::Waiting(earliest),
        (true, true) => Progress::Stopped,
        (true, false) => Progress::Done,
    }
}

impl<'c> Run<'c> {
    /// When the message came that this step would take now.
    fn opened_at(&self, step: &Step) -> Option<Instant> {
        match &step.kind {
            StepKind::Expect(expect) => {
                self.find(&expect.selector, Fit::Exact, None).map(|position| self.inbox[position].at)
            }
            StepKind::Media(media) => self.media_opened_at(media),
            _ => None,
        }
    }

    fn simple_step(&mut self, step: &'c Step, start: Start, now: Instant) -> Progress {
        let is_stimulus = matches!(step.kind, StepKind::Request(_) | StepKind::Raw { .. } | StepKind::Resend(_));
        if is_stimulus && self.radio.settled_since(now).is_none() {
            return Progress::Waiting(None);
        }
        match &step.kind {
            StepKind::Request(request) => return self.send_request(step, request, start, now),
            StepKind::Expect(expect) => return self.expect(step, expect, start, now),
            StepKind::Never(never) => return self.never(step, never, start, now),
            StepKind::Act(act) => return self.act(step, act, now),
            StepKind::Respond(response) => self.send_response(step, response, now),
            StepKind::Raw { from, bytes } => self.send_raw(step, *from, bytes, now),
            StepKind::Resend(label) => self.resend(step, *label, now),
            StepKind::Wait { length, since } => match self.time_of(*since).or(self.radio.settled_since(start.at)) {
                Some(from) if now >= from + *length => self.mark(step.label, now),
                from => return Progress::Waiting(from.map(|from| from + *length)),
            },
            StepKind::Undo(steps) => self.undo.push(steps),
            StepKind::Inconclusive(reason) => {
                self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, Some(&step.claim))
            }
            // These have a state of their own, and never come here.
            StepKind::AnyOrder(_) | StepKind::OneOf { .. } | StepKind::Observe(_) | StepKind::Media(_) => {}
        }
        Progress::Done
    }
}
