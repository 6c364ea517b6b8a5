//! The harness's end of LMR control. One request is under way at a time, while SIP goes on.

use std::time::Instant;

use super::{Output, Turn};
use crate::event::{Event, LmrAnswer, What};
use crate::lmr::{Action, ControlError, Reply};
use crate::result::Direction;
use crate::suite::cast::{Cast, PartyId};

/// Who makes the radios act.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RadioSide {
    Nobody,
    Adapter,
    /// An operator takes any time to act, and should be asked for an observation only once.
    Operator,
}

pub struct RadioLink<'c> {
    side: RadioSide,
    /// Nothing has happened since the radio side was last reset. It outlasts the case.
    is_fresh: &'c mut bool,
    /// Most calls of a load ask for nothing.
    asked: Option<Box<Asked>>,
}

#[derive(Default)]
struct Asked {
    underway: Option<Underway>,
    /// When the latest action ended whose time is not the device's.
    settled: Option<Instant>,
}

struct Underway {
    action: Action,
    party: Option<PartyId>,
    /// Its time is not the device's.
    holds_the_clock: bool,
}

impl<'c> RadioLink<'c> {
    pub fn new(side: RadioSide, is_fresh: &'c mut bool) -> Self {
        Self { side, is_fresh, asked: None }
    }

    pub fn side(&self) -> RadioSide {
        self.side
    }

    pub fn is_idle(&self) -> bool {
        self.asked.as_ref().is_none_or(|asked| asked.underway.is_none())
    }

    /// Whether nothing has happened since the latest reset. The caller is about to change that.
    pub fn take_freshness(&mut self) -> bool {
        std::mem::take(self.is_fresh)
    }

    /// `since`, or the end of the latest action if that is later; `None` while one is under way.
    pub fn settled_since(&self, since: Instant) -> Option<Instant> {
        let Some(asked) = &self.asked else { return Some(since) };
        let is_held = asked.underway.as_ref().is_some_and(|underway| underway.holds_the_clock);
        (!is_held).then(|| asked.settled.map_or(since, |settled| since.max(settled)))
    }

    /// Starts an action whose parties are names, unless another is under way or there is nobody to ask.
    pub fn ask(&mut self, action: &Action, party: Option<PartyId>, cast: &Cast, turn: &mut Turn) -> bool {
        if self.side == RadioSide::Nobody || !self.is_idle() {
            return false;
        }
        *self.is_fresh = false;
        turn.announce(Event {
            party,
            ..Event::new(turn.now, Direction::Sent, What::LmrRequest(Box::new(action.clone())))
        });
        let with_ids = action.map_parties(|name| cast.named(name).map(|party| &cast[party].id));
        turn.outputs.push(Output::AskRadio(Box::new(with_ids)));
        let holds_the_clock = self.side == RadioSide::Operator || !matches!(action, Action::Observe { .. });
        self.asked.get_or_insert_default().underway = Some(Underway { action: action.clone(), party, holds_the_clock });
        true
    }

    pub fn receive(&mut self, reply: Result<Reply, ControlError>, turn: &mut Turn) {
        let asked = self.asked.get_or_insert_default();
        let Some(Underway { action, party, holds_the_clock }) = asked.underway.take() else {
            return;
        };
        if holds_the_clock {
            asked.settled = Some(turn.now);
        }
        *self.is_fresh = matches!((&action, &reply), (Action::Reset {}, Ok(Reply::Ok(_) | Reply::Unsupported(_))));
        let what = What::LmrAnswer(Box::new(LmrAnswer { action, reply }));
        turn.announce(Event { party, ..Event::new(turn.now, Direction::Received, what) });
    }

    pub fn abandon(&mut self, turn: &mut Turn) {
        if self.asked.as_mut().and_then(|asked| asked.underway.take()).is_some() {
            turn.outputs.push(Output::AbandonRadio);
        }
    }
}
