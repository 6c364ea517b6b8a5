//! Private calls from a radio, which the IWF controls (TR 24.883 111.1.1.4.1), and private emergencies.

use super::actions::Wish;
use super::call::{CallKind, RadioState};
use super::compose::{ALERT, CALLING_USER, EMERGENCY, Enclosures, REQUEST_URI, SESSION_TYPE, radio_location};
use super::leg::Far;
use super::refusal::{SipRefusal, Warning, require};
use super::termination::EndCause;
use super::timers::deadline;
use super::{CallKey, Iwf, Timer, UserKey};
use crate::lmr::CallMode;
use crate::reference::media::{CallType, Role};
use crate::wire::mcptt::Info;
use crate::wire::sip::Header;

impl Iwf {
    pub(super) fn call_user(
        &mut self,
        radio: UserKey,
        callee: UserKey,
        wish: Wish,
        mode: Option<CallMode>,
        floor: bool,
    ) -> Result<(), SipRefusal> {
        let may = self.directory[radio].may;
        require(may.private_call, 403, Warning::NO_PRIVATE_CALLS)?;
        require(may.force_answer || mode != Some(CallMode::Forced), 403, Warning::MAY_NOT_FORCE)?;
        // Step 3 does not refuse an unauthorised emergency: the call goes out as an ordinary one.
        let is_emergency = wish.urgency == CallType::Emergency && may.emergency_private_call;
        let mut content = if is_emergency { self.private_emergency(radio, wish.alert) } else { Enclosures::default() };
        if is_emergency {
            self.private_emergencies.insert((radio, callee));
        }
        let is_in_emergency = self.private_emergencies.contains(&(radio, callee));
        content.priority = is_in_emergency.then(|| self.directory.population.priority.emergency_private.clone());
        content.answer_mode = mode.map(|mode| match mode {
            CallMode::Automatic => (Header::AnswerMode, "Auto"),
            CallMode::Manual => (Header::AnswerMode, "Manual"),
            CallMode::Forced => (Header::PrivAnswerMode, "Auto"),
        });
        let (caller, called) = (&self.directory[radio], &self.directory[callee]);
        let content =
            content.with(SESSION_TYPE, "private").with(CALLING_USER, &caller.id).with(REQUEST_URI, &called.id);
        let (service, limit) = (called.participating.clone(), caller.private_call_limit);

        let identity = self.directory.population.services.iwf_private.clone();
        let role = if floor { Role::Arbiter } else { Role::NoFloorControl };
        let key = self.open_call(CallKind::PrivateFromRadio { radio, callee }, identity, Some(radio), role);
        self.set_radio(key, radio, RadioState::Calling);
        self.set_call_urgency(key, if is_in_emergency { CallType::Emergency } else { CallType::Normal });
        if !self.invite(key, Far::Member(callee), &service, &content) {
            self.end_call(key, EndCause::Refused);
            return Err(SipRefusal::new(503));
        }
        self.timers.set(Timer::Duration(key), deadline(self.now, limit));
        Ok(())
    }

    /// Steps 3a to 3c.
    fn private_emergency(&self, radio: UserKey, alert: bool) -> Enclosures {
        let priority = Some(self.directory.population.priority.emergency_private.clone());
        let content = Enclosures { priority, ..Enclosures::default() }.with(EMERGENCY, true);
        if alert && self.directory[radio].may.raise_alert {
            self.with_alert(content, radio, Some(radio_location()))
        } else {
            content.with(ALERT, false)
        }
    }

    /// A radio makes its private call an emergency call (TS 24.379 11.1.1.4.5).
    pub(super) fn upgrade_private_call(&mut self, key: CallKey, radio: UserKey, wish: Wish) -> Result<(), SipRefusal> {
        if wish.urgency != CallType::Emergency || !self.directory[radio].may.emergency_private_call {
            return Err(SipRefusal::new(403));
        }
        self.change_private_call(key, radio, self.private_emergency(radio, wish.alert));
        Ok(())
    }

    /// Ends the radio's emergency private call states, and tells the other user of a running call (11.1.1.4.6).
    pub(super) fn cancel_private_emergency(&mut self, radio: UserKey, flags: Info) {
        if flags.get(EMERGENCY).is_some() {
            self.private_emergencies.retain(|&(other, _)| other != radio);
        }
        if let Some(key) = self.directory[radio].call {
            let priority = flags.get(EMERGENCY).map(|_| self.priority(CallType::Normal).clone());
            self.change_private_call(key, radio, Enclosures { info: flags, priority, ..Enclosures::default() });
        }
    }

    fn change_private_call(&mut self, key: CallKey, radio: UserKey, content: Enclosures) {
        let content = content.with(CALLING_USER, &self.directory[radio].id);
        let Some(CallKind::PrivateFromRadio { callee, .. }) = self.calls.get(&key).map(|call| call.kind) else {
            return self.reinvite_controller(key, &content);
        };
        self.set_private_urgency(key, &content.info);
        for leg in self.legs_to(key, Far::Member(callee)) {
            self.reinvite(leg, content.clone().with(REQUEST_URI, &self.directory[callee].id));
        }
    }

    pub(super) fn check_private_upgrade(&self, user: UserKey, info: &Info) -> Result<(), SipRefusal> {
        if info.flag(EMERGENCY) == Some(true) && !self.directory[user].may.emergency_private_call {
            return Err(SipRefusal::new(403).with_flag(EMERGENCY, false).with_flag(ALERT, false));
        }
        Ok(())
    }

    /// The state between the two users is kept by whoever controls the call.
    pub(super) fn set_private_urgency(&mut self, key: CallKey, info: &Info) {
        let Some(is_emergency) = info.flag(EMERGENCY) else { return };
        self.set_call_urgency(key, if is_emergency { CallType::Emergency } else { CallType::Normal });
        if let Some(CallKind::PrivateFromRadio { radio, callee }) = self.calls.get(&key).map(|call| call.kind) {
            if is_emergency {
                self.private_emergencies.insert((radio, callee));
            } else {
                self.private_emergencies.remove(&(radio, callee));
            }
        }
    }
}
