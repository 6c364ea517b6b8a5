//! A group of the IWF as part of a temporary group (TR 24.883 110.1.1.5).

use super::call::CallKind;
use super::compose::{CALLING_GROUP, CALLING_USER, Enclosures, REQUEST_URI, SESSION_TYPE, session_type};
use super::dispatch::Request;
use super::leg::{Far, LegKey};
use super::refusal::{SipRefusal, Warning, require};
use super::{CallKey, GroupKey, Iwf, Timer};
use crate::reference::media::{CallType, Offer, Role};

impl Iwf {
    /// 110.1.1.5.5, steps 8 and 9.
    pub(super) fn invite_temporary_group(&mut self, key: CallKey, group: GroupKey) {
        let state = &self.directory[group];
        let (Some(call), Some(temporary)) = (self.calls.get_mut(&key), state.temporary_group) else { return };
        let temporary = &self.directory[temporary];
        call.controller = temporary.id.to_string();
        let (urgency, initiator, location) = (call.urgency, call.initiator, call.location.clone());
        let mut content = self.urgent_content(urgency);
        if let Some(caller) = initiator {
            if urgency == CallType::Emergency && state.alerts.contains(&caller) {
                content = self.with_alert(content, caller, location);
            }
            content = content.with(CALLING_USER, &self.directory[caller].id);
        }
        if !state.required.is_empty() {
            content = content.with("required", true);
        }
        let content = content
            .with(SESSION_TYPE, session_type(state.kind))
            .with(REQUEST_URI, &temporary.id)
            .with(CALLING_GROUP, &state.id);
        if !self.invite(key, Far::Controller, &temporary.controlling.clone(), &content) {
            self.take_control(key, group);
        }
    }

    /// What the 200 to the temporary group's controlling function says (TS 24.379 6.3.4.2.2.2).
    pub(super) fn state_for_temporary_group(&self, key: LegKey) -> Option<Enclosures> {
        let call = self.calls.get(&self.legs.get(&key).filter(|leg| leg.far == Far::Controller)?.call?)?;
        let group = &self.directory[call.kind.hosted_group()?];
        let floor = if call.media.talker().is_some() { "floor-taken" } else { "floor-idle" };
        Some(Enclosures::default().with("mcptt-called-party-id", &group.id).with("floor-state", floor))
    }

    pub(super) fn on_temporary_group_joined(&mut self, key: CallKey, group: GroupKey) {
        self.warn_waiting_caller(key, Warning::REGROUPED);
        self.proceed(key, &[]);
        if self.is_prearranged(group) {
            self.invite_members(key, group);
        }
    }

    /// The temporary group's controlling function has refused, and the call goes on among the group's own members.
    pub(super) fn take_control(&mut self, key: CallKey, group: GroupKey) {
        let Some(call) = self.calls.get_mut(&key) else { return };
        call.kind = CallKind::Controlling(group);
        call.media.set_role(Role::Arbiter);
        self.commence(key, group, true);
    }

    /// An INVITE with `isfocus`: the temporary group calls, and a running call becomes part of it (TS 24.379 10.1.1.5.2).
    pub(super) fn on_invite_from_temporary_group(
        &mut self,
        request: &Request,
        group: GroupKey,
        offer: Offer,
    ) -> Result<(), SipRefusal> {
        require(!self.directory[group].disabled, 403, Warning::DISABLED)?;
        let running = self.directory[group].call;
        if running.is_some_and(|call| !self.legs_to(call, Far::Controller).is_empty()) {
            return Err(SipRefusal::warning(486, Warning::SESSION_EXISTS));
        }
        let caller = self.directory.user(request.element(CALLING_USER));
        let key = running.unwrap_or_else(|| self.open_group_call(group, caller, true));
        if let Some(call) = self.calls.get_mut(&key) {
            call.controller = request.element(CALLING_GROUP).to_owned();
            if std::mem::replace(&mut call.kind, CallKind::NonControlling(group)) == CallKind::Controlling(group) {
                call.media.set_role(Role::Relay);
            }
        }
        let leg = self.take_invite(key, Far::Controller, request, offer);
        self.accept(leg);
        let mut change = self.dictated_change(group, &request.info);
        change.is_unannounced = running.is_none();
        self.apply_change(group, Some(Far::Controller), change);
        self.timers.stop(Timer::Emergency(group));
        self.proceed(key, &[]);
        self.apply_time_limits(key);
        if running.is_none() && self.is_prearranged(group) {
            // The caller is in the temporary group's call by another way.
            for user in self.directory.audience(group).into_iter().filter(|&user| Some(user) != caller) {
                self.invite_member(key, group, user);
            }
        }
        Ok(())
    }
}
