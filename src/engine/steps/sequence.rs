//! Steps in order, side by side, or as alternatives.

use std::time::Instant;

use thin_vec::ThinVec;

use super::expect::{self, expect};
use super::never::never;
use super::observe::Observing;
use super::rekey::rekey;
use super::speech::{self, Hearing, Sampling, Scoring, Starting, Stopping};
use super::{Progress, Start, StepContext, radio, report, send};
use crate::engine::halt::Undecided;
use crate::suite::case::{MediaStep, Step, StepKind};

pub(super) struct Sequence<'c> {
    rest: &'c [Step],
    current: Option<(Start, StepState<'c>)>,
}

/// What a step remembers between two polls.
enum StepState<'c> {
    /// From when on messages count, for the steps that look at any.
    Simple(Option<Instant>),
    SideBySide {
        running: ThinVec<Sequence<'c>>,
        stopped: bool,
    },
    Chosen(Box<Sequence<'c>>),
    Observing(Box<Observing>),
    Talking(Box<Starting>),
    Stopping(Box<Stopping>),
    Hearing(Box<Hearing>),
    Sampling(Box<Sampling>),
    Scoring(Box<Scoring>),
}

impl<'c> Sequence<'c> {
    pub fn new(steps: &'c [Step]) -> Self {
        Self { rest: steps, current: None }
    }

    pub fn poll(&mut self, cx: &mut StepContext<'_, 'c>) -> Progress {
        let Some((step, rest)) = self.rest.split_first() else { return Progress::Done };
        let (start, state) = self.current.get_or_insert_with(|| (cx.start(), StepState::of(step)));
        match state.poll(step, *start, cx) {
            Progress::Done => {
                (self.rest, self.current) = (rest, None);
                Progress::Advanced
            }
            other => other,
        }
    }
}

impl<'c> StepState<'c> {
    fn of(step: &'c Step) -> Self {
        match &step.kind {
            StepKind::AnyOrder(branches) => Self::SideBySide {
                running: branches.iter().map(|steps| Sequence::new(steps)).collect(),
                stopped: false,
            },
            StepKind::Observe(_) => Self::Observing(Box::default()),
            StepKind::Media(media) => match **media {
                MediaStep::Talk(_) => Self::Talking(Box::default()),
                MediaStep::Stop(_) => Self::Stopping(Box::default()),
                MediaStep::Hear(_) => Self::Hearing(Box::default()),
                MediaStep::Sample(_) => Self::Sampling(Box::default()),
                MediaStep::Score(_) => Self::Scoring(Box::default()),
                _ => Self::Simple(None),
            },
            _ => Self::Simple(None),
        }
    }

    fn poll(&mut self, step: &'c Step, start: Start, cx: &mut StepContext<'_, 'c>) -> Progress {
        match (&mut *self, &step.kind) {
            _ if is_stimulus(step) && cx.peers.radio.settled_since(start.at).is_none() => Progress::Waiting(None),
            (Self::SideBySide { running, stopped }, _) => side_by_side(running, stopped, cx),
            (Self::Chosen(branch), _) => branch.poll(cx),
            (_, StepKind::OneOf { branches, within, otherwise }) => {
                let deadline = cx.deadline(start, None, *within);
                let branch = match (expect::opened_branch(branches, cx), otherwise) {
                    (Some(branch), _) => branch,
                    (None, _) if !cx.has_come(deadline) => return Progress::Waiting(deadline),
                    (None, Some(otherwise)) => otherwise,
                    (None, None) => return expect::miss_every_branch(step, branches, *within, cx),
                };
                *self = Self::Chosen(Box::new(Sequence::new(branch)));
                self.poll(step, start, cx)
            }
            (state, StepKind::Media(media)) => state.poll_media(step, media, start, cx),
            (Self::Simple(horizon), StepKind::Expect(wanted)) => expect(step, &**wanted, horizon, start, cx),
            (Self::Simple(stimulus), StepKind::Never(unwanted)) => never(step, &**unwanted, stimulus, start, cx),
            (Self::Observing(state), StepKind::Observe(observe)) => state.poll(step, observe, start, cx),
            (Self::Simple(notified), StepKind::Rekey(change)) => rekey(step, change, notified, start, cx),
            (_, StepKind::Request(request)) => send::request(step, request, start, cx),
            (_, StepKind::Respond(response)) => send::response(step, response, cx),
            (_, StepKind::Raw { from, bytes }) => send::raw(step, *from, bytes, cx),
            (_, StepKind::Resend(label)) => send::again(step, *label, cx),
            (_, StepKind::Act(act)) => radio::act(step, act, cx),
            (_, StepKind::Wait { length, since }) => {
                let end = cx.origin(start, cx.time_of(*since)).map(|from| from + *length);
                if !cx.has_come(end) {
                    return Progress::Waiting(end);
                }
                cx.mark(step.label);
                Progress::Done
            }
            (_, StepKind::Undo(steps)) => {
                cx.memory.undo.push(steps);
                Progress::Done
            }
            (_, StepKind::Inconclusive(reason)) => cx.halt(Undecided::Declared(reason.clone()), &step.claim),
            (
                _,
                StepKind::Expect(_)
                | StepKind::Never(_)
                | StepKind::Observe(_)
                | StepKind::AnyOrder(_)
                | StepKind::Rekey(_),
            ) => {
                unreachable!("the state was made for this step")
            }
        }
    }

    fn poll_media(
        &mut self,
        step: &'c Step,
        media: &MediaStep,
        start: Start,
        cx: &mut StepContext<'_, 'c>,
    ) -> Progress {
        match (self, media) {
            (_, MediaStep::Configure(change)) => {
                cx.peers.media.configure_floor(*change, &cx.turn);
                Progress::Done
            }
            (_, MediaStep::SendMalformedRtp(from)) => send::malformed_rtp(step, *from, cx),
            (_, MediaStep::ExpectReport(wanted)) => report::expect(step, wanted, start, cx),
            (_, MediaStep::Send(message)) => send::floor(step, message, cx),
            (Self::Simple(horizon), MediaStep::Expect(wanted)) => expect(step, wanted, horizon, start, cx),
            (Self::Simple(stimulus), MediaStep::Never(unwanted)) => never(step, unwanted, stimulus, start, cx),
            (Self::Talking(state), MediaStep::Talk(talk)) => speech::talk(step, talk, state, cx),
            (Self::Stopping(state), MediaStep::Stop(talker)) => state.poll(step, *talker, cx),
            (Self::Hearing(state), MediaStep::Hear(hear)) => state.poll(step, hear, start, cx),
            (Self::Sampling(state), MediaStep::Sample(talk)) => state.poll(step, talk, start, cx),
            (Self::Scoring(state), MediaStep::Score(score)) => state.poll(step, score, cx),
            _ => unreachable!("the state was made for this step"),
        }
    }
}

/// Such a step must not overtake an action that LMR control has not finished.
fn is_stimulus(step: &Step) -> bool {
    match &step.kind {
        StepKind::Media(media) => matches!(**media, MediaStep::Send(_) | MediaStep::SendMalformedRtp(_)),
        kind => matches!(kind, StepKind::Request(_) | StepKind::Raw { .. } | StepKind::Resend(_)),
    }
}

/// A branch that stops does not stop the others, so that every missing message is reported.
fn side_by_side<'c>(running: &mut ThinVec<Sequence<'c>>, stopped: &mut bool, cx: &mut StepContext<'_, 'c>) -> Progress {
    let (mut earliest, mut index) = (None, 0);
    while let Some(branch) = running.get_mut(index).filter(|_| !cx.tally.halted) {
        match branch.poll(cx) {
            Progress::Advanced => return Progress::Advanced,
            Progress::Waiting(deadline) => (earliest, index) = (earliest.into_iter().chain(deadline).min(), index + 1),
            ended => {
                *stopped |= ended == Progress::Stopped;
                running.remove(index);
            }
        }
    }
    match (running.is_empty(), *stopped) {
        (false, _) => Progress::Waiting(earliest),
        (true, true) => Progress::Stopped,
        (true, false) => Progress::Done,
    }
}
