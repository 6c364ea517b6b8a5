//! One user's side of floor control: the floor participant of TS 24.380 6.2.4, or of TS 29.380 6.4.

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

/// Whose procedures a participant follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Procedures {
    /// TS 24.380 6.2.4. Only a revoke or its own release ends a client's permission (6.2.4.5.7, 6.2.4.5.8).
    Client,
    /// TS 29.380 6.4.4, which has no states: Floor Idle and Floor Taken change nothing, and the rest act at any time.
    Gateway,
    /// Inside a server or relay, where no message is overtaken, so Floor Idle and Floor Taken end a permission.
    Internal,
}

#[derive(Debug)]
struct Unanswered {
    message: Message,
    again_at: Instant,
    sendings: u8,
}

#[derive(Debug)]
pub struct Participant {
    procedures: Procedures,
    ssrc: u32,
    /// For the User ID field, which a gateway needs and a client leaves out.
    user: Option<String>,
    repeat: Duration,
    /// The type of the call, for the Floor Indicator of requests and releases.
    pub indicator: Indicator,
    /// Whether it is a broadcast or a system call, as the server has last said.
    announced: Indicator,
    state: State,
    /// Whether the permission is the second of a dual floor.
    overriding: bool,
    /// The other talkers, oldest first; an empty name stands for one who is not disclosed.
    others: Vec<String>,
    unanswered: Option<Unanswered>,
    output: VecDeque<Message>,
}

impl Participant {
    pub fn new(ssrc: u32, user: Option<String>, timers: &Timers) -> Self {
        Self {
            procedures: Procedures::Client,
            ssrc,
            user,
            repeat: timers.repeat,
            indicator: Indicator::NORMAL,
            announced: Indicator::NONE,
            state: State::NoPermission,
            overriding: false,
            others: Vec::new(),
            unanswered: None,
            output: VecDeque::new(),
        }
    }

    pub fn following(self, procedures: Procedures) -> Self {
        Self { procedures, ..self }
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
        self.note_talkers(message);
        if self.procedures != Procedures::Client && message.indicator() != Indicator::NONE {
            self.announced = message.indicator() & (Indicator::BROADCAST | Indicator::SYSTEM);
        }
        let (is_gateway, is_internal) =
            (self.procedures == Procedures::Gateway, self.procedures == Procedures::Internal);
        match (message.kind, self.state) {
            (Kind::Granted, Requesting | Queued) => {
                self.enter(Granted);
                self.overriding = dual;
            }
            (Kind::Deny, Requesting | Queued) => self.enter(NoPermission),
            (Kind::Deny, Granted) if is_gateway => self.enter(NoPermission),
            (Kind::QueuePositionInfo, Requesting | Queued) => {
                let queued = message.queue_info().is_none_or(|info| info.position != QueueInfo::NOT_QUEUED);
                let is_untold = message.queue_info().is_some_and(|info| info.position == QueueInfo::UNTOLD);
                // For a radio the IWF asks once for a place that it was not told (TS 29.380 6.5.4.4A).
                if is_untold && self.state == Requesting && self.procedures != Procedures::Client {
                    self.output.push_back(Message::new(Kind::QueuePositionRequest, self.ssrc));
                }
                self.enter(if queued { Queued } else { NoPermission });
            }
            // A gateway gives back a grant for which it has no talker, and answers every revoke.
            (Kind::Revoke, Granted) => self.give_back(dual, now),
            (Kind::Granted, NoPermission) | (Kind::Revoke, _) if is_gateway => self.give_back(dual, now),
            // A request that crossed someone else's grant is not repeated, but its answer can still come.
            (Kind::Taken, Requesting) => self.unanswered = None,
            (Kind::Idle | Kind::Taken, Releasing) => self.enter(NoPermission),
            (Kind::Idle | Kind::Taken, _) if dual || is_gateway => {}
            (Kind::Idle | Kind::Taken, Granted) if is_internal => self.enter(NoPermission),
            (Kind::Idle, Granted) => self.overriding = false,
            (Kind::Idle, Queued) => self.enter(NoPermission),
            (Kind::Idle, Requesting) if self.unanswered.is_none() && is_internal => self.enter(NoPermission),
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

    fn note_talkers(&mut self, message: &Message) {
        if matches!(message.kind, Kind::Idle | Kind::Taken | Kind::Granted) && !message.is_dual_floor() {
            self.others.clear();
        }
        match message.kind {
            Kind::Taken => {
                self.others.truncate(1);
                self.others.push(message.granted_party().unwrap_or_default().to_owned());
            }
            Kind::Idle => drop(self.others.pop()),
            _ => {}
        }
    }

    fn give_back(&mut self, dual: bool, now: Instant) {
        self.overriding = dual;
        self.send(State::Releasing, Message::new(Kind::Release, self.ssrc), now);
    }

    fn enter(&mut self, state: State) {
        self.state = state;
        self.overriding = false;
        self.unanswered = None;
    }

    fn send(&mut self, state: State, message: Message, now: Instant) {
        let dual = if std::mem::take(&mut self.overriding) { Indicator::DUAL_FLOOR } else { Indicator::NONE };
        let message = message
            .with_optional(self.user.clone().map(Field::User))
            .with(Field::Indicator(self.indicator | self.announced | dual));
        self.output.push_back(message.clone());
        self.state = state;
        self.unanswered = Some(Unanswered { message, again_at: now + self.repeat, sendings: 1 });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn granted(procedures: Procedures, now: Instant) -> Participant {
        let mut participant = Participant::new(1, None, &Timers::default()).following(procedures);
        participant.press(None, now);
        participant.receive(&Message::new(Kind::Granted, 2), now);
        while participant.poll().is_some() {}
        participant
    }

    #[test]
    fn floor_idle_and_floor_taken_end_only_an_internal_permission_however_late_they_come() {
        let now = Instant::now();
        for kind in [Kind::Idle, Kind::Taken] {
            let states = [Procedures::Client, Procedures::Gateway, Procedures::Internal].map(|procedures| {
                let mut participant = granted(procedures, now);
                participant.receive(&Message::new(kind, 2), now + Duration::from_secs(10));
                participant.state()
            });
            assert_eq!(states, [State::Granted, State::Granted, State::NoPermission], "{kind}");
        }
    }

    #[test]
    fn only_a_gateway_is_silenced_by_a_deny_and_answers_a_revoke_without_the_floor() {
        let now = Instant::now();
        for (procedures, is_gateway) in [(Procedures::Client, false), (Procedures::Gateway, true)] {
            let mut talker = granted(procedures, now);
            talker.receive(&Message::new(Kind::Deny, 2), now);
            assert_eq!(talker.state() == State::NoPermission, is_gateway);
            let mut listener = Participant::new(1, None, &Timers::default()).following(procedures);
            listener.receive(&Message::new(Kind::Revoke, 2), now);
            assert_eq!(listener.poll().map(|answer| answer.kind), is_gateway.then_some(Kind::Release));
        }
    }
}
