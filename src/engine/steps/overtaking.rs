//! Any floor message can be overtaken, so the order of arrival does not always show which one is news.

use std::time::{Duration, Instant};

use thin_vec::ThinVec;

use crate::event::LegId;
use crate::wire::floor::{Field, FieldId, Kind, Message};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Novelty {
    News,
    /// News in one order of sending, and old in another. It satisfies `expect`, and does not offend `never`.
    Doubtful,
    Repeat,
}

/// The latest message of each thread in each call.
#[derive(Default)]
pub(super) struct Overtaking(ThinVec<Latest>);

/// Messages that outdate one another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Thread {
    WhoTalks,
    Answers,
}

struct Latest {
    of: (LegId, Thread),
    message: Message,
    at: Instant,
    /// It came so soon after another that it may be the older of the two.
    may_be_late: bool,
    /// The message that is known to have overtaken it.
    overtaken_by: Option<Kind>,
}

impl Overtaking {
    /// `is_repeat` goes by the order of arrival. A message is overtaken by no more than `window`.
    pub fn weigh(&mut self, leg: LegId, message: &Message, is_repeat: bool, at: Instant, window: Duration) -> Novelty {
        let threads: &[Thread] = match message.kind {
            Kind::Idle | Kind::Taken => &[Thread::WhoTalks],
            Kind::Granted => &[Thread::WhoTalks, Thread::Answers],
            _ => &[Thread::Answers],
        };
        let doubts = threads.iter().filter(|thread| self.follow((leg, **thread), message, is_repeat, at, window));
        match (doubts.count(), is_repeat) {
            (1.., _) => Novelty::Doubtful,
            (0, true) => Novelty::Repeat,
            (0, false) => Novelty::News,
        }
    }

    /// Whether another order of sending would make something else of the message.
    fn follow(
        &mut self,
        of: (LegId, Thread),
        message: &Message,
        is_repeat: bool,
        at: Instant,
        window: Duration,
    ) -> bool {
        let mut next = Latest { of, message: message.clone(), at, may_be_late: false, overtaken_by: None };
        let Some(latest) = self.0.iter_mut().find(|latest| latest.of == of) else {
            self.0.push(next);
            return false;
        };
        let is_close = at <= latest.at + window;
        if is_repeat {
            let is_copy = is_close && latest.message == *message;
            return !is_copy && std::mem::take(&mut latest.may_be_late);
        }
        next.may_be_late = is_close;
        next.overtaken_by = (is_close && seems_older(message, &latest.message)).then_some(latest.message.kind);
        let is_in_doubt = next.overtaken_by.is_some() || latest.overtaken_by == Some(message.kind);
        *latest = next;
        is_in_doubt
    }
}

/// Floor Granted has no sequence number to compare.
fn seems_older(message: &Message, other: &Message) -> bool {
    let sequence = |message: &Message| match message.field(FieldId::SEQUENCE) {
        Some(Field::Sequence(number)) => Some(*number),
        _ => None,
    };
    match (sequence(message), sequence(other)) {
        (Some(own), Some(other)) => own.wrapping_sub(other).cast_signed() < 0,
        _ => matches!((message.kind, other.kind), (Kind::Idle | Kind::Taken, Kind::Granted)),
    }
}

#[cfg(test)]
mod tests {
    use super::Novelty::*;
    use super::*;
    use crate::engine::Repeats;

    /// Each message is a kind, a sequence number and the milliseconds at which it comes.
    fn weighed<const N: usize>(messages: [(Kind, Option<u16>, u64); N]) -> [Novelty; N] {
        let (mut repeats, mut overtaking, start) = (Repeats::default(), Overtaking::default(), Instant::now());
        messages.map(|(kind, sequence, time)| {
            let message = Message::new(kind, 1).with_optional(sequence.map(Field::Sequence));
            let at = start + Duration::from_millis(time);
            overtaking.weigh(LegId::new(0), &message, repeats.received(&message), at, Duration::from_millis(750))
        })
    }

    #[test]
    fn the_idle_after_a_burst_is_not_lost_behind_one_that_was_overtaken() {
        let listener = [(Kind::Taken, Some(2), 0), (Kind::Idle, Some(1), 150), (Kind::Idle, Some(3), 2000)];
        assert_eq!(weighed(listener), [News, Doubtful, Doubtful]);
        let talker = [(Kind::Granted, None, 0), (Kind::Idle, Some(1), 150), (Kind::Idle, Some(3), 4000)];
        assert_eq!(weighed(talker), [News, Doubtful, Doubtful]);
    }

    #[test]
    fn a_release_that_the_next_request_has_overtaken_does_not_hide_the_next_release() {
        let messages = [(Kind::Request, None, 0), (Kind::Release, None, 100), (Kind::Release, None, 2000)];
        assert_eq!(weighed(messages), [News, News, Doubtful]);
    }

    #[test]
    fn the_repeat_of_an_idle_that_overtook_a_taken_is_no_sure_news() {
        let messages = [(Kind::Idle, Some(0), 0), (Kind::Taken, Some(65535), 100), (Kind::Idle, Some(1), 1000)];
        assert_eq!(weighed(messages), [News, Doubtful, Doubtful]);
    }

    #[test]
    fn messages_that_are_far_apart_or_copies_leave_no_doubt() {
        let apart = [(Kind::Taken, Some(2), 0), (Kind::Idle, Some(1), 800), (Kind::Idle, Some(3), 1800)];
        assert_eq!(weighed(apart), [News, News, Repeat]);
        let copied = [(Kind::Idle, Some(1), 0), (Kind::Taken, Some(2), 10), (Kind::Taken, Some(2), 10)];
        assert_eq!(weighed(copied), [News, News, Repeat]);
    }
}
