//! The IWF as the participating function of its radios, in calls that the MCPTT system controls.

use super::actions::Wish;
use super::call::{CallKind, RadioState};
use super::compose::{
    ALERT, ALERT_RECEIVED, CALLING_GROUP, CALLING_USER, CLIENT, EMERGENCY, EMERGENCY_RECEIVED, Enclosures,
    NOT_ACKNOWLEDGED, ORIGINATED_BY, PERIL, REQUEST_URI, SESSION_TYPE, radio_location, session_type,
};
use super::dispatch::Request;
use super::in_dialog::check_session_interval;
use super::leg::{CallLeg, Far};
use super::refusal::{SipRefusal, Warning, require};
use super::termination::EndCause;
use super::urgency::{AlertChange, indicated};
use super::{CallKey, GroupKey, Iwf, Pending, UserKey};
use crate::lmr::Notice;
use crate::population::{Commencement, lookup_key};
use crate::reference::media::{CallType, Role};
use crate::wire::mcptt::{Info, is_from_focus};
use crate::wire::sip::grammar::split_params;
use crate::wire::sip::{Header, Message, Method};

impl Iwf {
    /// A private or group call to a radio (TS 24.379 11.1.1.3.2, 10.1.1.3.2).
    pub(super) fn on_invite_for_radio(&mut self, request: &Request) -> Result<(), SipRefusal> {
        let message = &request.message;
        self.check_congestion(request.info.flag(EMERGENCY) == Some(true))?;
        require(is_from_focus(message), 403, Warning::NOT_FROM_FOCUS)?;
        let radio = self.addressed_radio(request)?;
        let group = match request.info.get(CALLING_GROUP) {
            Some(id) => Some(self.directory.group(id).ok_or(SipRefusal::warning(404, Warning::UNKNOWN_GROUP))?),
            None => None,
        };
        let offer = self.read_offer(message, group)?;
        check_session_interval(request, Far::Controller)?;
        let state = &self.directory[radio];
        if !state.present || group.is_some_and(|group| !self.directory.is_in_area(radio, group)) {
            return Err(SipRefusal::new(480));
        }
        if state.call.is_some() {
            return Err(SipRefusal::new(486));
        }
        // The caller of a group has no say in how its members answer.
        let mode = if group.is_some() { state.acknowledges } else { commencement(message, state.answer_mode) };
        let is_manual = mode == Commencement::Manual;
        let waits_for_user = is_manual && !state.answers_by_itself;

        let role = if offer.has_floor() { Role::Participant } else { Role::NoFloorControl };
        let caller = self.directory.user(request.element(CALLING_USER));
        let key = self.open_call(
            group.map_or(CallKind::PrivateToRadio, CallKind::Participating),
            state.participating.clone(),
            caller,
            role,
        );
        let controller = request.element(if group.is_some() { CALLING_GROUP } else { CALLING_USER });
        self.calls.entry(key).and_modify(|call| call.controller = controller.to_owned());
        let leg = self.take_invite(key, Far::Controller, request, offer);
        self.set_radio(key, radio, RadioState::Ringing);
        let urgency = indicated(&request.info, CallType::Normal);
        self.set_call_urgency(key, urgency);
        if let Some(group) = group {
            self.directory[group].urgency = urgency;
            self.mirror(group, Some(key), &request.info);
            self.tell_of_setup(radio, urgency);
        } else if request.info.flag(ALERT) == Some(true) {
            self.directory[radio].tell(Notice::Alert);
        }
        if is_manual {
            self.progress(leg, if group.is_some() { 183 } else { 180 }, |_| {});
        } else {
            self.progress(leg, 183, |draft| _ = draft.add(Header::PAnswerState, "Unconfirmed"));
            if let Some(offered) = self.legs.get_mut(&leg).and_then(CallLeg::offered) {
                offered.answer_state = Some("Confirmed");
            }
        }
        if !waits_for_user {
            self.answer_call(key, radio);
        }
        Ok(())
    }

    pub(super) fn answer_call(&mut self, key: CallKey, radio: UserKey) {
        for leg in self.calls.get(&key).map(|call| call.legs.clone()).unwrap_or_default() {
            self.accept(leg);
        }
        self.set_radio(key, radio, RadioState::Active);
        let group = self.calls.get(&key).and_then(|call| call.kind.group());
        for other in group.map(|group| self.radios_behind_one_id(group)).unwrap_or_default() {
            if self.directory[other].call.is_none() {
                let is_manual = self.directory[other].acknowledges == Commencement::Manual;
                self.set_radio(key, other, if is_manual { RadioState::Ringing } else { RadioState::Active });
            }
        }
    }

    /// The radios that are attached to a group in which the IWF affiliates once for all of them. Those that
    /// answer by themselves come first.
    pub(super) fn radios_behind_one_id(&self, group: GroupKey) -> Vec<UserKey> {
        let mut members = self.directory.audience(group);
        members.retain(|&user| self.directory[group].affiliates_as.is_some() && self.directory[user].is_radio());
        members.sort_by_key(|&radio| self.directory[radio].acknowledges == Commencement::Manual);
        members
    }

    /// A notification or a receipt for a radio (TS 24.379 12.1.2.2, 12.1.2.3).
    pub(super) fn on_message_for_radio(&mut self, request: &Request) -> Result<(), SipRefusal> {
        let (radio, info) = (self.addressed_radio(request)?, &request.info);
        self.reply(request, 200);
        if info.flag(ALERT_RECEIVED).or(info.flag(EMERGENCY_RECEIVED)).is_none() {
            if let Some(raised) = info.flag(ALERT) {
                self.directory[radio].tell(if raised { Notice::Alert } else { Notice::AlertCancelled });
            }
            if let Some(group) = self.directory.group(request.element(CALLING_GROUP)) {
                self.mirror(group, None, info);
            }
        }
        Ok(())
    }

    fn addressed_radio(&self, request: &Request) -> Result<UserKey, SipRefusal> {
        let (id, group) = (request.element(REQUEST_URI), self.directory.group(request.element(CALLING_GROUP)));
        let radio = match group.and_then(|group| Some((group, self.directory[group].affiliates_as.as_ref()?))) {
            Some((group, shared)) if lookup_key(shared) == lookup_key(id) => {
                self.radios_behind_one_id(group).first().copied()
            }
            Some(_) => None,
            None => self.directory.radio(id),
        };
        radio.ok_or(SipRefusal::warning(404, Warning::UNKNOWN_USER))
    }

    /// Keeps up with the state of a group that the MCPTT system controls.
    pub(super) fn mirror(&mut self, group: GroupKey, call: Option<CallKey>, info: &Info) {
        let owner = info.get(ORIGINATED_BY).or(info.get(CALLING_USER)).and_then(|id| self.directory.user(id));
        let state = &mut self.directory[group];
        let urgency = indicated(info, state.urgency);
        state.urgency = urgency;
        match info.flag(ALERT) {
            Some(true) => {
                state.alerts.extend(owner);
                call.inspect(|&call| self.tell_radios(call, Notice::Alert));
            }
            // Beside a new emergency it only says that no alert comes with it.
            Some(false) if call.is_none() || info.flag(EMERGENCY) == Some(false) => {
                state.alerts.retain(|&user| Some(user) != owner)
            }
            _ => {}
        }
        call.inspect(|&call| self.set_call_urgency(call, urgency));
    }

    /// A radio starts or joins a call of a group in the MCPTT system (TS 24.379 10.1.1.3.1.1).
    pub(super) fn call_foreign_group(&mut self, group: GroupKey, radio: UserKey, wish: Wish) -> Result<(), SipRefusal> {
        require(self.directory.is_in_area(radio, group), 403, Warning::OUTSIDE_AREA)?;
        let state = &self.directory[group];
        let content = self.foreign_request(group, radio, wish)?.with(SESSION_TYPE, session_type(state.kind));
        let (controller, service) = (state.id.to_string(), state.controlling.clone());
        let key = self.open_call(
            CallKind::Participating(group),
            self.directory[radio].participating.clone(),
            Some(radio),
            Role::Participant,
        );
        self.calls.entry(key).and_modify(|call| call.controller = controller);
        self.set_radio(key, radio, RadioState::Calling);
        self.set_call_urgency(key, wish.urgency);
        if !self.invite(key, Far::Controller, &service, &content) {
            self.end_call(key, EndCause::Refused);
            return Err(SipRefusal::new(503));
        }
        Ok(())
    }

    pub(super) fn upgrade_foreign_call(
        &mut self,
        key: CallKey,
        group: GroupKey,
        radio: UserKey,
        wish: Wish,
    ) -> Result<(), SipRefusal> {
        let content = self.foreign_request(group, radio, wish)?;
        self.reinvite_controller(key, &content);
        Ok(())
    }

    /// The participating function checks the radio's rights before it passes a request on.
    fn foreign_request(&self, group: GroupKey, radio: UserKey, wish: Wish) -> Result<Enclosures, SipRefusal> {
        let content = self.urgent_content(wish.urgency);
        let content = match self.judge_wish(group, radio, wish)?.alert {
            AlertChange::Raise(location) => self.with_alert(content, radio, location),
            _ => content,
        };
        Ok(self.sent_by_radio(content, group, radio))
    }

    fn sent_by_radio(&self, content: Enclosures, group: GroupKey, radio: UserKey) -> Enclosures {
        let (radio, group) = (&self.directory[radio], &self.directory[group]);
        let caller = group.affiliates_as.as_ref().unwrap_or(&radio.id);
        content.with(REQUEST_URI, &group.id).with(CALLING_USER, caller).with(CLIENT, &radio.client)
    }

    pub(super) fn reinvite_controller(&mut self, key: CallKey, content: &Enclosures) {
        for leg in self.legs_to(key, Far::Controller) {
            self.reinvite(leg, content.clone());
        }
    }

    pub(super) fn on_radio_call_accepted(
        &mut self,
        key: CallKey,
        group: GroupKey,
        request: &Message,
        response: &Message,
    ) {
        let Some((Some(radio), urgency)) = self.calls.get(&key).map(|call| (call.initiator, call.urgency)) else {
            return;
        };
        self.set_radio(key, radio, RadioState::Active);
        self.tell_of_setup(radio, urgency);
        if urgency != CallType::Normal {
            self.mirror(group, Some(key), &Info::of(request).unwrap_or_default());
        }
        if response.warnings().any(|warning| warning.mcptt_number() == Some(Warning::PROCEEDED.0)) {
            self.directory[radio].tell(Notice::MembersMissing);
        }
    }

    pub(super) fn on_controller_info(&mut self, key: CallKey, info: &Info) {
        let missing: Vec<_> = info.values(NOT_ACKNOWLEDGED).filter_map(|id| self.directory.user(id)).collect();
        self.report_missing(key, &missing);
    }

    /// TS 24.379 12.1.2.1.
    pub(super) fn alert_foreign_group(&mut self, group: GroupKey, radio: UserKey) -> Result<(), SipRefusal> {
        if !self.may_raise_alert(group, radio) {
            return Err(SipRefusal::new(403));
        }
        let content = self.with_alert(Enclosures::default(), radio, Some(radio_location()));
        self.message_controller(group, radio, content)
    }

    /// An emergency or imminent peril is cancelled in the radio's call if it has one; anything else by MESSAGE.
    pub(super) fn cancel_in_foreign_group(
        &mut self,
        group: GroupKey,
        radio: UserKey,
        flags: Info,
    ) -> Result<(), SipRefusal> {
        let content = Enclosures { info: flags, ..Enclosures::default() };
        let is_in_call =
            |key: &CallKey| self.calls.get(key).is_some_and(|call| call.kind == CallKind::Participating(group));
        let ends_urgency = content.info.get(EMERGENCY).or(content.info.get(PERIL)).is_some();
        let Some(key) = self.directory[radio].call.filter(|call| ends_urgency && is_in_call(call)) else {
            return self.message_controller(group, radio, content);
        };
        let priority = Some(self.priority(CallType::Normal).clone());
        self.reinvite_controller(key, &self.sent_by_radio(Enclosures { priority, ..content }, group, radio));
        Ok(())
    }

    fn message_controller(&mut self, group: GroupKey, radio: UserKey, content: Enclosures) -> Result<(), SipRefusal> {
        let content = self.sent_by_radio(content, group, radio);
        let draft = self.service_request(
            Method::Message,
            &self.directory[radio].participating,
            &self.directory[group].controlling,
        );
        let transaction = self.send_new(draft, &content).ok_or(SipRefusal::new(503))?;
        self.awaited.insert(transaction, Pending::Alert(group));
        Ok(())
    }
}

/// A caller can ask for a manual answer, and can force an automatic one; otherwise the callee's setting holds (RFC 5373).
pub(super) fn commencement(invite: &Message, setting: Commencement) -> Commencement {
    let says = |header, mode: &str| {
        invite.header(header).is_some_and(|value| split_params(value).0.eq_ignore_ascii_case(mode))
    };
    if says(Header::PrivAnswerMode, "Auto") {
        Commencement::Automatic
    } else if says(Header::AnswerMode, "Manual") || says(Header::PrivAnswerMode, "Manual") {
        Commencement::Manual
    } else {
        setting
    }
}
