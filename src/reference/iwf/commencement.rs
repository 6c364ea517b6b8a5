//! Inviting a group's members, and waiting for those whom the call needs (TS 24.379 6.3.3.3, TS 22.179 6.2.1.1).

use std::collections::BTreeSet;

use super::call::{CallKind, RadioState};
use super::compose::{CALLING_GROUP, CALLING_USER, NOT_ACKNOWLEDGED, REQUEST_URI, SESSION_TYPE, session_type};
use super::directory::Affiliated;
use super::leg::{CallLeg, Far};
use super::refusal::Warning;
use super::termination::EndCause;
use super::timers::deadline;
use super::{CallKey, GroupKey, Iwf, Timer, UserKey};
use crate::lmr::Notice;
use crate::population::{Commencement, InvitePolicy, OnTimeout};
use crate::reference::media::CallType;
use crate::wire::mcptt::Info;

/// One round of acknowledgements: at the start of a call, or again at a significant event.
pub struct Setup {
    required: BTreeSet<UserKey>,
    minimum: usize,
    /// Everyone who was asked. The user who caused the round is not.
    asked: BTreeSet<UserKey>,
    acknowledged: BTreeSet<UserKey>,
    /// Who will not acknowledge, each with a SIP status.
    withheld: Vec<(UserKey, u16)>,
    is_overdue: bool,
}

impl Iwf {
    /// Invites the members of a call that the IWF controls, and lets it proceed once its conditions are met.
    pub(super) fn commence(&mut self, key: CallKey, group: GroupKey, waits: bool) {
        let initiator = self.calls.get(&key).and_then(|call| call.initiator);
        if self.is_prearranged(group) {
            if self.directory[group].temporary_affiliation {
                for user in self.directory[group].required.clone() {
                    self.affiliate(group, user, Affiliated::Implicit, None);
                }
            }
            if waits {
                self.begin_round(key, group, initiator);
            }
            self.invite_members(key, group);
        }
        if self.calls.get(&key).is_some_and(|call| call.setup.is_some()) {
            if !self.site.holds_answer {
                self.answer_initiator(key, &[]);
            }
            self.review(key);
        } else {
            self.proceed(key, &[]);
        }
    }

    /// Applies the conditions again. A joined member confirms by accepting the re-INVITE that the event has caused.
    pub(super) fn confirm_continuation(&mut self, key: CallKey, group: GroupKey, cause: Option<UserKey>) {
        let has_commenced = self
            .calls
            .get(&key)
            .is_some_and(|call| call.running_since.is_some() && call.kind == CallKind::Controlling(group));
        if !self.directory[group].continuation || !has_commenced || !self.begin_round(key, group, cause) {
            return;
        }
        let radios = self.calls.get(&key).map(|call| call.radios.clone()).unwrap_or_default();
        for (radio, _) in radios.into_iter().filter(|&(radio, state)| state.is_joined() && Some(radio) != cause) {
            if self.directory[radio].acknowledges == Commencement::Manual {
                self.set_radio(key, radio, RadioState::Confirming);
            } else if self.directory[radio].present {
                self.note_acknowledgement(key, radio);
            }
        }
        for user in self.directory.audience(group).into_iter().filter(|&user| Some(user) != cause) {
            self.invite_member(key, group, user);
        }
        self.review(key);
    }

    /// Holds speech, if the group has any condition.
    fn begin_round(&mut self, key: CallKey, group: GroupKey, cause: Option<UserKey>) -> bool {
        let state = &self.directory[group];
        if state.required.is_empty() && state.required_area.is_none() && state.minimum_to_start == 0 {
            return false;
        }
        let asked: BTreeSet<_> =
            self.directory.audience(group).into_iter().filter(|&user| Some(user) != cause).collect();
        let is_in_area =
            |user: UserKey| state.required_area.is_some() && state.required_area == self.directory[user].area;
        let required = asked
            .iter()
            .copied()
            .filter(|&user: &UserKey| state.required.contains(&user) || is_in_area(user))
            .collect();
        let Some(call) = self.calls.get_mut(&key) else { return false };
        let (minimum, acknowledged, withheld) = (state.minimum_to_start as usize, BTreeSet::new(), Vec::new());
        call.setup = Some(Setup { required, minimum, asked, acknowledged, withheld, is_overdue: false });
        call.media.hold_speech(true);
        self.timers.set(Timer::Acknowledgement(key), deadline(self.now, state.acknowledgement_timeout));
        true
    }

    /// Required members come first, in case there is not room for all (6.3.5.5).
    pub(super) fn invite_members(&mut self, key: CallKey, group: GroupKey) {
        let mut members = self.directory.audience(group);
        members.sort_by_key(|user| !self.directory[group].required.contains(user));
        for user in members {
            self.invite_member(key, group, user);
        }
    }

    /// Does nothing for a member who is in the call or on the way there.
    pub(super) fn invite_member(&mut self, key: CallKey, group: GroupKey, user: UserKey) {
        let (Some(call), state, member) = (self.calls.get(&key), &self.directory[group], &self.directory[user]) else {
            return;
        };
        let is_barred = call.kind == CallKind::NonControlling(group)
            && state.invite_policy == InvitePolicy::RadiosOnly
            && !member.is_radio();
        if is_barred || member.call == Some(key) || !self.legs_to(key, Far::Member(user)).is_empty() {
            return;
        }
        let seats_taken = || call.legs.len() - self.legs_to(key, Far::Controller).len() + call.radios.len();
        if state.max_participants.is_some_and(|most| seats_taken() >= most as usize) {
            self.warn_waiting_caller(key, Warning::FULL);
            self.note_withheld(key, user, 486);
        } else if member.is_radio() {
            self.page(key, user);
        } else {
            let mut content = self.urgent_content(call.urgency);
            if let Some(caller) = call.initiator {
                if call.urgency == CallType::Emergency && state.alerts.contains(&caller) {
                    content = self.with_alert(content, caller, call.location.clone());
                }
                content = content.with(CALLING_USER, &self.directory[caller].id);
            }
            let content = content
                .with(SESSION_TYPE, session_type(state.kind))
                .with(REQUEST_URI, &member.id)
                .with(CALLING_GROUP, &state.id);
            if !self.invite(key, Far::Member(user), &member.participating.clone(), &content) {
                self.note_withheld(key, user, 500);
            }
        }
    }

    /// Calls a radio over the air.
    fn page(&mut self, key: CallKey, radio: UserKey) {
        let state = &self.directory[radio];
        if !state.present {
            // It gives no answer at all, and may yet come back.
            self.report_missing(key, &[radio]);
        } else if state.call.is_some() {
            self.note_withheld(key, radio, 486);
        } else {
            let is_manual = state.acknowledges == Commencement::Manual;
            self.set_radio(key, radio, if is_manual { RadioState::Ringing } else { RadioState::Active });
            if !is_manual {
                self.note_acknowledgement(key, radio);
            }
            if let Some(call) = self.calls.get(&key).filter(|call| call.running_since.is_some()) {
                self.tell_of_setup(radio, call.urgency);
            }
        }
    }

    pub(super) fn on_acknowledged(&mut self, key: CallKey, user: UserKey) {
        self.note_acknowledgement(key, user);
        self.review(key);
    }

    /// A member has refused, or has left before the round was over.
    pub(super) fn on_withheld(&mut self, key: CallKey, user: UserKey, status: u16) {
        self.note_withheld(key, user, status);
        self.review(key);
    }

    pub(super) fn on_acknowledgement_timeout(&mut self, key: CallKey) {
        if let Some(setup) = self.setup_mut(key) {
            setup.is_overdue = true;
        }
        self.review(key);
    }

    fn setup_mut(&mut self, key: CallKey) -> Option<&mut Setup> {
        self.calls.get_mut(&key)?.setup.as_mut()
    }

    fn note_acknowledgement(&mut self, key: CallKey, user: UserKey) {
        if let Some(setup) = self.setup_mut(key) {
            setup.withheld.retain(|&(other, _)| other != user);
            setup.asked.insert(user);
            setup.acknowledged.insert(user);
        }
    }

    fn note_withheld(&mut self, key: CallKey, user: UserKey, status: u16) {
        if let Some(setup) = self.setup_mut(key) {
            setup.acknowledged.remove(&user);
            setup.withheld.push((user, status));
        }
        self.report_missing(key, &[user]);
    }

    /// Who has not acknowledged, of those whom the call waits for.
    pub(super) fn still_awaited(&self, key: CallKey) -> Vec<UserKey> {
        let Some(call) = self.calls.get(&key) else { return Vec::new() };
        let (Some(setup), CallKind::Controlling(group)) = (&call.setup, call.kind) else { return Vec::new() };
        let is_short = setup.asked.iter().filter(|&&user| self.counts(setup, group, user)).count() < setup.minimum;
        let needed = if is_short { &setup.asked } else { &setup.required };
        needed.iter().copied().filter(|&user| !self.counts(setup, group, user)).collect()
    }

    fn counts(&self, setup: &Setup, group: GroupKey, user: UserKey) -> bool {
        let has_withheld = || setup.withheld.iter().any(|&(other, _)| other == user);
        setup.acknowledged.contains(&user)
            || self.directory[group].presence_counts && self.directory[user].present && !has_withheld()
    }

    /// Decides whether the call proceeds, is abandoned or waits on.
    pub(super) fn review(&mut self, key: CallKey) {
        let Some(call) = self.calls.get(&key) else { return };
        let (Some(setup), CallKind::Controlling(group)) = (&call.setup, call.kind) else { return };
        let status_of =
            |user: &UserKey| setup.withheld.iter().find(|(other, _)| other == user).map(|&(_, status)| status);
        let counted = setup.asked.iter().filter(|&&user| self.counts(setup, group, user)).count();
        let reachable = setup.asked.iter().filter(|user| status_of(user).is_none()).count();
        let missing = self.still_awaited(key);
        let abandons = self.directory[group].on_timeout == OnTimeout::Abandon;
        if let Some(status) = setup.required.iter().find_map(status_of).filter(|_| abandons) {
            self.report_missing(key, &missing);
            self.end_call(key, EndCause::Abandoned(status));
        } else if reachable < setup.minimum || setup.is_overdue && abandons && !missing.is_empty() {
            self.report_missing(key, &missing);
            self.end_call(key, EndCause::Abandoned(480));
        } else if counted >= setup.minimum && (setup.is_overdue || missing.iter().all(|user| status_of(user).is_some()))
            // With required members the timer is TNG1, which never waives the minimum number.
            || setup.is_overdue && setup.required.is_empty()
        {
            self.proceed(key, &missing);
        }
    }

    /// Lets speech flow, and answers the caller if that is still to do.
    pub(super) fn proceed(&mut self, key: CallKey, missing: &[UserKey]) {
        self.timers.stop(Timer::Acknowledgement(key));
        self.report_missing(key, missing);
        let Some(call) = self.calls.get_mut(&key) else { return };
        let was_held = call.setup.take().is_some();
        for (_, state) in call.radios.iter_mut().filter(|(_, state)| *state == RadioState::Confirming) {
            *state = RadioState::Active;
        }
        if call.running_since.is_none() {
            call.running_since = Some(self.now);
            if !missing.is_empty() {
                self.warn_waiting_caller(key, Warning::PROCEEDED);
            }
            self.answer_initiator(key, missing);
            self.apply_time_limits(key);
        }
        if let Some(call) = self.calls.get(&key).filter(|_| was_held) {
            call.media.hold_speech(false);
        }
    }

    fn answer_initiator(&mut self, key: CallKey, missing: &[UserKey]) {
        let Some(call) = self.calls.get(&key) else { return };
        let (urgency, radios, initiator) = (call.urgency, call.radios.clone(), call.initiator);
        let is_unconfirmed = matches!(call.kind, CallKind::Controlling(group) if self.is_prearranged(group))
            && self.participants(key).is_empty();
        for (radio, state) in radios {
            if state == RadioState::Calling {
                self.set_radio(key, radio, RadioState::Active);
            }
            self.tell_of_setup(radio, urgency);
        }
        let Some(initiator) = initiator else { return };
        let mut info = Info::default();
        for &user in missing.iter().filter(|_| self.directory[initiator].may.see_missing_members) {
            info.add(NOT_ACKNOWLEDGED, &self.directory[user].id);
        }
        for key in self.legs_to(key, Far::Member(initiator)) {
            let Some(leg) = self.legs.get_mut(&key) else { continue };
            let Some(offered) = leg.offered() else { continue };
            offered.answer_state = is_unconfirmed.then_some("Unconfirmed");
            leg.infos.extend((!info.is_empty()).then(|| info.clone()));
            self.accept(key);
        }
    }

    pub(super) fn warn_waiting_caller(&mut self, key: CallKey, warning: Warning) {
        for leg in self.calls.get(&key).into_iter().flat_map(|call| &call.legs) {
            let waiting = self.legs.get_mut(leg).and_then(|leg: &mut CallLeg| leg.offered().is_some().then_some(leg));
            if let Some(leg) = waiting.filter(|leg| !leg.warnings.contains(&warning)) {
                leg.warnings.push(warning);
            }
        }
    }

    /// Tells the radio that started the call.
    pub(super) fn report_missing(&mut self, key: CallKey, missing: &[UserKey]) {
        let Some(initiator) = self.calls.get(&key).and_then(|call| call.initiator) else { return };
        let radio = &mut self.directory[initiator];
        if radio.call == Some(key) && !missing.is_empty() {
            radio.tell(Notice::MembersMissing);
            if radio.may.see_missing_members {
                radio.missing.extend(missing);
            }
        }
    }
}
