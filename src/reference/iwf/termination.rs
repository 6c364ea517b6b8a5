//! Leaving and ending calls (TS 24.379 6.3.8, TS 22.179 6.2.4, TS 23.283 10.4.4).

use super::call::{CallKind, RadioState};
use super::leg::Far;
use super::refusal::{SipRefusal, Warning};
use super::timers::deadline;
use super::{CallKey, GroupKey, Iwf, Timer, UserKey};
use crate::lmr::Notice;
use crate::population::{Ending, OnPreEmption};
use crate::reference::media::CallType;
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

impl Iwf {
    pub(super) fn end_call(&mut self, key: CallKey, cause: EndCause) {
        let Some(call) = self.calls.remove(&key) else { return };
        for timer in [Timer::Acknowledgement(key), Timer::DurationWarning(key), Timer::Duration(key)] {
            self.timers.stop(timer);
        }
        let refusal = match cause {
            // A redirection or a challenge makes no sense to anyone but its addressee.
            EndCause::Abandoned(300..=399 | 401 | 407) => SipRefusal::warning(480, Warning::ABANDONED),
            EndCause::Abandoned(status) => SipRefusal::warning(status, Warning::ABANDONED),
            EndCause::Declined => SipRefusal::warning(480, Warning::DECLINED),
            _ => SipRefusal::new(480),
        };
        for &leg in &call.legs {
            self.close_leg(leg, &refusal);
        }
        for &(key, _) in &call.radios {
            let radio = &mut self.directory[key];
            radio.call = None;
            match cause {
                EndCause::TimeLimit => radio.tell(Notice::TimeLimitReached),
                EndCause::Abandoned(_) if call.initiator == Some(key) => radio.tell(Notice::CallAbandoned),
                _ => {}
            }
            radio.tell(if cause == EndCause::Refused { Notice::CallRefused } else { Notice::CallEnded });
        }
        if let Some(group) = call.kind.hosted_group() {
            let state = &mut self.directory[group];
            state.call = None;
            // An emergency or imminent peril outlasts the call, unless it was the temporary group's.
            if call.kind == CallKind::NonControlling(group) {
                state.urgency = CallType::Normal;
                self.timers.stop(Timer::Emergency(group));
            }
            self.end_implicit_affiliations(group);
        }
    }

    /// Our INVITE has failed.
    pub(super) fn on_refused(&mut self, key: CallKey, far: Far, status: u16, response: Option<&Message>) {
        let warnings = || response.into_iter().flat_map(Message::warnings).filter_map(|warning| warning.mcptt_number());
        match (self.calls.get(&key).map(|call| call.kind), far) {
            (Some(CallKind::NonControlling(group)), Far::Controller) => self.take_control(key, group),
            (Some(CallKind::Controlling(_) | CallKind::NonControlling(_)), Far::Member(user)) => {
                self.on_withheld(key, user, status)
            }
            _ if warnings().any(|number| number == Warning::ABANDONED.0) => {
                self.end_call(key, EndCause::Abandoned(status))
            }
            _ => self.end_call(key, EndCause::Refused),
        }
    }

    /// Someone has left the call, or has given up calling.
    pub(super) fn on_departure(&mut self, key: CallKey, far: Far) {
        let Some(call) = self.calls.get(&key) else { return };
        let (Some(group), Far::Member(user)) = (call.kind.hosted_group(), far) else {
            return self.end_call(key, EndCause::Released);
        };
        let is_initiator = call.initiator == Some(user);
        let ends = match call.kind {
            _ if call.running_since.is_none() => is_initiator,
            CallKind::Controlling(_) => self.ends_without(key, group, is_initiator),
            // The rest is for the temporary group's controlling function to decide.
            _ => call.radios.is_empty() && call.legs.len() == self.legs_to(key, Far::Controller).len(),
        };
        if ends {
            self.end_call(key, EndCause::Released);
        } else if call.setup.is_some() {
            self.on_withheld(key, user, 480);
        }
    }

    fn ends_without(&self, key: CallKey, group: GroupKey, was_initiator: bool) -> bool {
        let (group, remaining) = (&self.directory[group], self.participants(key).len());
        let is_met = |ending: &Ending| match ending {
            Ending::LastLeaves => remaining == 0,
            Ending::SecondLastLeaves => remaining <= 1,
            Ending::InitiatorLeaves => was_initiator,
        };
        remaining < group.minimum_to_remain.max(1) as usize || group.ends_when.iter().any(is_met)
    }

    /// Takes a radio out of its call, as its user wishes.
    pub(super) fn hang_up(&mut self, key: CallKey, radio: UserKey) {
        let Some(call) = self.calls.get_mut(&key) else { return };
        let Some(state) = call.radio_state(radio) else { return };
        if call.kind.hosted_group().is_none() {
            return self
                .end_call(key, if state == RadioState::Ringing { EndCause::Declined } else { EndCause::Released });
        }
        call.radios.retain(|&(other, _)| other != radio);
        call.media.remove_radio(&self.directory[radio].id);
        self.directory[radio].call = None;
        if state == RadioState::Ringing {
            self.on_withheld(key, radio, 480);
        } else {
            self.on_departure(key, Far::Member(radio));
        }
    }

    /// Takes a user out of a call, unasked.
    pub(super) fn remove_user(&mut self, key: CallKey, user: UserKey) {
        if self.directory[user].call == Some(key) {
            self.directory[user].tell(Notice::CallEnded);
            self.hang_up(key, user);
        }
        for leg in self.legs_to(key, Far::Member(user)) {
            if self.legs.get(&leg).is_some_and(|leg| leg.is_joined())
                || self.calls.get(&key).is_some_and(|call| call.initiator == Some(user))
            {
                self.drop_leg(leg, &SipRefusal::new(480));
            } else {
                self.close_leg(leg, &SipRefusal::new(480));
                self.on_withheld(key, user, 480);
            }
        }
    }

    /// R-6.2.4-001 and -002.
    pub(super) fn pre_empt(&mut self, key: CallKey, user: UserKey) {
        let Some(call) = self.calls.get(&key) else { return };
        let ends =
            call.kind.hosted_group().is_some_and(|group| self.directory[group].on_pre_emption == OnPreEmption::End);
        let talker =
            call.media.talker().and_then(|talker| self.directory.user(&talker)).filter(|&talker| talker != user);
        self.directory[user].tell(Notice::PreEmpted);
        let far = if call.kind.hosted_group().is_some() { Far::Member(user) } else { Far::Controller };
        for leg in self.legs_to(key, far) {
            self.legs.entry(leg).and_modify(|leg| leg.reason = Some(PRE_EMPTION));
        }
        self.remove_user(key, user);
        if ends {
            self.end_call(key, EndCause::Released);
        } else if let Some(talker) = talker {
            self.directory[talker].tell(Notice::ListenerPreEmpted);
        }
    }

    /// Sets the hang time and TNG3 by the group's present settings. TNG3 does not run in an emergency.
    pub(super) fn apply_time_limits(&mut self, key: CallKey) {
        let Some(call) = self.calls.get(&key) else { return };
        let Some(group) = call.kind.hosted_group() else { return };
        let since = call.running_since.filter(|_| call.kind == CallKind::Controlling(group));
        let state = &self.directory[group];
        call.media.set_hang_time(state.hang_time.duration().filter(|_| since.is_some() && self.is_prearranged(group)));
        let end = since
            .filter(|_| state.urgency != CallType::Emergency)
            .and_then(|since| deadline(since, state.max_duration));
        let warning = end.zip(state.duration_warning).map(|(end, ahead)| end.checked_sub(ahead.0).unwrap_or(self.now));
        self.timers.set(Timer::Duration(key), end);
        self.timers.set(Timer::DurationWarning(key), warning);
    }

    /// R-6.2.4-005 has no form on the wire, so only radios are told.
    pub(super) fn warn_of_time_limit(&mut self, key: CallKey) {
        self.tell_radios(key, Notice::TimeLimitNear);
    }
}
