//! One user's side of floor control: the floor participant of TS 24.380 6.2.4.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::Timers;
use super::settings::SENDINGS;
use crate::wire::floor::{Field, Indicator, Kind, Message, QueueInfo, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    NoPermission,
    Requesting,
    Queued,
    Granted,
    Releasing,
}

#[derive(Debug)]
struct Unanswered {
    message: Message,
    again_at: Instant,
    sendings: u8,
}

#[derive(Debug)]
pub struct Participant {
    ssrc: u32,
    /// For the User ID field, which a gateway needs and a client leaves out.
    user: Option<String>,
    repeat: Duration,
    /// The type of the call, for the Floor Indicator of requests and releases.
    pub indicator: Indicator,
    state: State,
    /// Whether the permission is the second of a dual floor.
    overriding: bool,
    granted_at: Option<Instant>,
    /// The other talkers, oldest first; an empty name stands for one who is not disclosed.
    others: Vec<String>,
    unanswered: Option<Unanswered>,
    output: VecDeque<Message>,
}

impl Participant {
    pub fn new(ssrc: u32, user: Option<String>, timers: &Timers) -> Self {
        Self {
            ssrc,
            user,
            repeat: timers.repeat,
            indicator: Indicator::NORMAL,
            state: State::NoPermission,
            overriding: false,
            granted_at: None,
            others: Vec::new(),
            unanswered: None,
            output: VecDeque::new(),
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    /// The MCPTT ID of someone else who has the floor; of two, the overriding one.
    pub fn talker(&self) -> Option<&str> {
        self.others.last().map(String::as_str)
    }

    /// Asks for the floor, unless that is done already.
    pub fn press(&mut self, priority: Option<u8>, now: Instant) {
        if matches!(self.state, State::NoPermission | State::Releasing) {
            let request = Message::new(Kind::Request, self.ssrc).with_optional(priority.map(Field::Priority));
            self.send(State::Requesting, request, now);
        }
    }

    /// The INVITE asked for the floor, so a grant can come with no Floor Request.
    pub fn pressed_implicitly(&mut self) {
        self.enter(State::Requesting);
    }

    /// Gives up the floor, or the request for it.
    pub fn release(&mut self, now: Instant) {
        if matches!(self.state, State::Requesting | State::Queued | State::Granted) {
            self.send(State::Releasing, Message::new(Kind::Release, self.ssrc), now);
        }
    }

    /// A message that the present state has no procedure for is dropped.
    pub fn receive(&mut self, message: &Message, now: Instant) {
        use State::*;
        self.output.extend(message.acknowledgement(self.ssrc, Source::PARTICIPANT));
        let dual = message.is_dual_floor();
        // The grant has overtaken it. TS 24.380 6.2.4.5.7 takes no permission away for a Floor Idle.
        let is_fresh = self.state == Granted && self.granted_at.is_some_and(|at| now < at + self.repeat);
        if message.kind == Kind::Idle && !dual && is_fresh {
            return;
        }
        if matches!(message.kind, Kind::Idle | Kind::Taken | Kind::Granted) && !dual {
            self.others.clear();
            self.overriding = false;
        }
        match message.kind {
            Kind::Taken => {
                self.others.truncate(1);
                self.others.push(message.granted_party().unwrap_or_default().to_owned());
            }
            Kind::Idle => drop(self.others.pop()),
            _ => {}
        }
        match (message.kind, self.state) {
            (Kind::Granted, Requesting | Queued) => {
                self.enter(Granted);
                self.granted_at = Some(now);
                self.overriding = dual;
            }
            (Kind::Deny, Requesting | Queued) => self.enter(NoPermission),
            (Kind::QueuePositionInfo, Requesting | Queued) => {
                let queued = message.queue_info().is_none_or(|info| info.position != QueueInfo::NOT_QUEUED);
                self.enter(if queued { Queued } else { NoPermission });
            }
            (Kind::Revoke, Granted) => {
                self.overriding = dual;
                self.release(now);
            }
            // A request that crossed someone else's grant is not repeated, but its answer can still come.
            (Kind::Taken, Requesting) => self.unanswered = None,
            (Kind::Idle | Kind::Taken, Releasing) => self.enter(NoPermission),
            (Kind::Idle | Kind::Taken, Granted) | (Kind::Idle, Queued) if !dual => self.enter(NoPermission),
            (Kind::Idle, Requesting) if !dual && self.unanswered.is_none() => self.enter(NoPermission),
            _ => {}
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.unanswered.as_ref().map(|unanswered| unanswered.again_at)
    }

    pub fn advance(&mut self, now: Instant) {
        match &mut self.unanswered {
            Some(unanswered) if now < unanswered.again_at => {}
            Some(unanswered) if unanswered.sendings < SENDINGS => {
                (unanswered.again_at, unanswered.sendings) = (now + self.repeat, unanswered.sendings + 1);
                self.output.push_back(unanswered.message.clone());
            }
            Some(_) => self.enter(State::NoPermission),
            None => {}
        }
    }

    pub fn poll(&mut self) -> Option<Message> {
        self.output.pop_front()
    }

    fn enter(&mut self, state: State) {
        self.state = state;
        self.unanswered = None;
    }

    fn send(&mut self, state: State, message: Message, now: Instant) {
        let dual = if std::mem::take(&mut self.overriding) { Indicator::DUAL_FLOOR } else { Indicator::NONE };
        let message =
            message.with_optional(self.user.clone().map(Field::User)).with(Field::Indicator(self.indicator | dual));
        self.output.push_back(message.clone());
        self.state = state;
        self.unanswered = Some(Unanswered { message, again_at: now + self.repeat, sendings: 1 });
    }
}
