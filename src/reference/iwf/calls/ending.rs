//! Ending a call, and the ways out of one that the IWF does not host, which all end it (TS 23.283 10.4.4).

use super::{Calls, Far, RadioState};
use crate::lmr::Notice;
use crate::reference::iwf::directory::UserKey;
use crate::reference::iwf::keys::CallKey;
use crate::reference::iwf::sip::{SipRefusal, Warning};
use crate::reference::iwf::timers::Timer;
use crate::reference::iwf::turn::Turn;
use crate::wire::sip::Message;

/// RFC 4411: generic pre-emption.
const PRE_EMPTION: &str = "preemption;cause=3;text=\"Generic Preemption\"";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndCause {
    Released,
    TimeLimit,
    /// For lack of acknowledgements, with the status for the caller.
    Abandoned(u16),
    /// The far end would not take a radio's call.
    Refused,
    /// A radio's user would not take the call.
    Declined,
}

impl EndCause {
    /// For a radio's call whose INVITE has failed.
    pub fn of_refusal(status: u16, response: Option<&Message>) -> Self {
        let mut warnings = response.into_iter().flat_map(Message::warnings);
        let is_abandoned = warnings.any(|warning| warning.mcptt_number() == Some(Warning::ABANDONED.0));
        if is_abandoned { Self::Abandoned(status) } else { Self::Refused }
    }

    /// For the INVITEs that are still open.
    fn refusal(self) -> SipRefusal {
        match self {
            // A redirection or a challenge makes no sense to anyone but its addressee.
            Self::Abandoned(300..=399 | 401 | 407) => SipRefusal::warning(480, Warning::ABANDONED),
            Self::Abandoned(status) => SipRefusal::warning(status, Warning::ABANDONED),
            Self::Declined => SipRefusal::warning(480, Warning::DECLINED),
            _ => SipRefusal::new(480),
        }
    }
}

impl Calls {
    /// A hosted call is ended through its `GroupCall`, so that its group learns of it.
    pub fn end(&mut self, key: CallKey, cause: EndCause, turn: &mut Turn) {
        let Some(call) = self.calls.remove(&key) else { return };
        for timer in [Timer::Acknowledgement(key), Timer::DurationWarning(key), Timer::Duration(key)] {
            turn.timers.stop(timer);
        }
        let refusal = cause.refusal();
        for &leg in call.legs() {
            self.with_leg(leg, turn, |leg| leg.close(&refusal));
        }
        for &(radio, _) in call.radios() {
            self.radios.remove(&radio);
            match cause {
                EndCause::TimeLimit => turn.tell(radio, Notice::TimeLimitReached),
                EndCause::Abandoned(_) if call.initiator() == Some(radio) => turn.tell(radio, Notice::CallAbandoned),
                _ => {}
            }
            turn.tell(radio, if cause == EndCause::Refused { Notice::CallRefused } else { Notice::CallEnded });
        }
    }

    /// As the radio's user wishes.
    pub fn hang_up(&mut self, key: CallKey, radio: UserKey, turn: &mut Turn) {
        match self.get(key).and_then(|call| call.radio_state(radio)) {
            Some(RadioState::Ringing) => self.end(key, EndCause::Declined, turn),
            Some(_) => self.end(key, EndCause::Released, turn),
            None => {}
        }
    }

    /// Takes a user out of the call, unasked.
    pub fn remove_user(&mut self, key: CallKey, user: UserKey, turn: &mut Turn) {
        if self.radios.get(&user) == Some(&key) {
            turn.tell(user, Notice::CallEnded);
            self.hang_up(key, user, turn);
        }
        if let Some(&leg) = self.legs_to(key, Far::Member(user)).first() {
            self.with_leg(leg, turn, |leg| leg.close(&SipRefusal::new(480)));
            self.end(key, EndCause::Released, turn);
        }
    }

    pub fn pre_empt(&mut self, key: CallKey, user: UserKey, turn: &mut Turn) {
        let talker = self.announce_pre_emption(key, user, Far::Controller, turn);
        self.remove_user(key, user, turn);
        talker.inspect(|&talker| turn.tell(talker, Notice::ListenerPreEmpted));
    }

    /// Tells the user, and gives the reason to the legs to `far`, in a call of any kind (R-6.2.4-001 and -002).
    /// Returns the talker who loses a listener.
    pub fn announce_pre_emption(&mut self, key: CallKey, user: UserKey, far: Far, turn: &mut Turn) -> Option<UserKey> {
        let talker = self.get(key)?.media().talker().and_then(|talker| turn.directory.user(&talker));
        turn.tell(user, Notice::PreEmpted);
        self.with_legs_to(key, far, turn, |leg| leg.give_reason(PRE_EMPTION));
        talker.filter(|&talker| talker != user)
    }
}
