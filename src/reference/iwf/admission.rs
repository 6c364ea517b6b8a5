//! Who may start or join a call of one of the IWF's groups (TS 24.379 10.1.1.4.2, 10.1.2.4.1.1 and 6.3.5).

use super::call::{CallKind, RadioState};
use super::compose::{ASSOCIATED_GROUP, CALLING_USER, EMERGENCY, REQUEST_URI, SESSION_TYPE, session_type};
use super::directory::Affiliated;
use super::dispatch::Request;
use super::in_dialog::check_session_interval;
use super::leg::{Far, Stage};
use super::refusal::{SipRefusal, Warning, require};
use super::urgency::{AlertChange, Change};
use super::{CallKey, GroupKey, Iwf, LegKey, UserKey};
use crate::reference::media::{CallType, Offer, Role};
use crate::wire::mcptt::{has_icsi_tag, has_mcptt_tag, is_from_focus};
use crate::wire::sip::Header;

/// How a user comes to a call.
pub enum Entrance<'a> {
    Invite(&'a Request, Offer),
    Radio { waits_for_acknowledgements: bool },
}

impl Iwf {
    /// The checks are in the order of TR 24.883 110.1.1.5.5.
    pub(super) fn on_group_invite(&mut self, request: &Request, group: Option<GroupKey>) -> Result<(), SipRefusal> {
        let message = &request.message;
        self.check_congestion(request.info.flag(EMERGENCY) == Some(true))?;
        let offer = self.read_offer(message, group)?;
        if !has_mcptt_tag(message, Header::AcceptContact) || !has_icsi_tag(message, Header::AcceptContact) {
            return Err(SipRefusal::new(403));
        }
        check_session_interval(request, Far::Controller)?;
        let group = group.ok_or(SipRefusal::warning(404, Warning::NO_GROUP_DOCUMENT))?;
        if self.site.fetches_documents && self.directory[group].call.is_none() {
            self.fetch_document(request, group, offer);
            return Ok(());
        }
        self.on_invite_for_known_group(request, group, offer)
    }

    pub(super) fn on_invite_for_known_group(
        &mut self,
        request: &Request,
        group: GroupKey,
        offer: Offer,
    ) -> Result<(), SipRefusal> {
        if is_from_focus(&request.message) {
            return self.on_invite_from_temporary_group(request, group, offer);
        }
        let user = match self.directory[group].temporary_group {
            Some(temporary) => self.caller_of_regrouped_group(group, temporary, request)?,
            None => self.caller_of_own_group(group, request)?,
        };
        let change = self.judge_request(group, user, request)?;
        self.enter_group(group, user, change.raising_only(), Entrance::Invite(request, offer))
    }

    /// The checks of 6.3.5.2 step 5.
    fn caller_of_own_group(&self, group: GroupKey, request: &Request) -> Result<UserKey, SipRefusal> {
        let user = self.member(group, request.element(CALLING_USER))?;
        if request.info.get(SESSION_TYPE).is_some_and(|asked| asked != session_type(self.directory[group].kind)) {
            let warning = if self.is_prearranged(group) { Warning::IS_PREARRANGED } else { Warning::IS_CHAT };
            return Err(SipRefusal::warning(404, warning));
        }
        Ok(user)
    }

    /// A non-controlling function leaves 6.3.5.2 at step 4a, so membership is first tested in 6.3.5.4.
    fn caller_of_regrouped_group(
        &self,
        group: GroupKey,
        temporary: GroupKey,
        request: &Request,
    ) -> Result<UserKey, SipRefusal> {
        if request.info.get(ASSOCIATED_GROUP).is_some() {
            let asked_for = self.directory.group(request.element(REQUEST_URI));
            require(asked_for == Some(temporary), 403, Warning::MAY_NOT_START)?;
        } else {
            require(self.directory[group].called_through().is_none(), 403, Warning::REGROUPED)?;
        }
        let user = self.directory.user(request.element(CALLING_USER));
        let user = user.filter(|user| self.directory[group].members.contains(user));
        let user = user.ok_or(SipRefusal::warning(403, Warning::MAY_NOT_START))?;
        require(self.directory.is_in_area(user, group), 403, Warning::OUTSIDE_AREA)?;
        Ok(user)
    }

    /// The member with this ID, if the group is in service (6.3.5.2).
    pub(super) fn member(&self, group: GroupKey, id: &str) -> Result<UserKey, SipRefusal> {
        require(!self.directory[group].disabled, 403, Warning::DISABLED)?;
        let user = self.directory.user(id).filter(|user| self.directory[group].members.contains(user));
        let user = user.ok_or(SipRefusal::warning(403, Warning::NOT_A_MEMBER))?;
        require(self.directory.is_in_area(user, group), 403, Warning::OUTSIDE_AREA)?;
        Ok(user)
    }

    /// Starts the group's call or joins it. `change` is what the member's request does to the group's state.
    pub(super) fn enter_group(
        &mut self,
        group: GroupKey,
        user: UserKey,
        mut change: Change,
        entrance: Entrance,
    ) -> Result<(), SipRefusal> {
        let waits = !matches!(entrance, Entrance::Radio { waits_for_acknowledgements: false });
        let running = self.directory[group].call;
        self.admit(group, user, running, change.asks_for_priority)?;
        let is_regrouped = self.directory[group].temporary_group.is_some();
        if running.is_none() && waits && !is_regrouped {
            self.check_attendance(group, user)?;
        }
        self.affiliate(group, user, Affiliated::Implicit, None);
        let key = running.unwrap_or_else(|| self.open_group_call(group, Some(user), is_regrouped));
        let leg = match entrance {
            Entrance::Invite(request, offer) => {
                self.withdraw_invitation(key, user);
                let leg = self.take_invite(key, Far::Member(user), request, offer);
                self.prepare_answer(leg, request, group, &mut change);
                Some((leg, request))
            }
            Entrance::Radio { .. } => {
                self.set_radio(key, user, RadioState::Calling);
                None
            }
        };
        if let (None, Some(call), AlertChange::Raise(location)) = (running, self.calls.get_mut(&key), &change.alert) {
            call.location.clone_from(location);
        }
        change.is_unannounced = running.is_none() && self.is_prearranged(group);
        self.apply_change(group, Some(Far::Member(user)), change);
        match running {
            Some(_) => self.join_running_call(key, group, user, leg.map(|(leg, _)| leg)),
            None if is_regrouped => self.invite_temporary_group(key, group),
            None => self.commence(key, group, waits),
        }
        if let Some((leg, request)) = leg
            && self.legs.get_mut(&leg).and_then(|leg| leg.offered()).is_some_and(|offered| offered.correction.is_none())
        {
            self.reply(request, 100);
        }
        Ok(())
    }

    fn admit(
        &self,
        group: GroupKey,
        user: UserKey,
        running: Option<CallKey>,
        is_urgent: bool,
    ) -> Result<(), SipRefusal> {
        let (state, may) = (&self.directory[group], self.directory[user].may);
        let may_start = may.start_group_call && !state.may_not_start.contains(&user);
        let may_join = may.join_group_call && !state.may_not_join.contains(&user);
        let is_affiliated = state.is_affiliated(user) || is_urgent || !self.is_prearranged(group);
        match running {
            // The non-controlling procedure checks the right before the affiliation.
            None if state.temporary_group.is_some() && !may_start => {
                Err(SipRefusal::warning(403, Warning::MAY_NOT_START))
            }
            _ if !is_affiliated => Err(SipRefusal::warning(403, Warning::NOT_AFFILIATED)),
            None if self.is_prearranged(group) => require(may_start, 403, Warning::MAY_NOT_START),
            None => require(may_join, 403, Warning::MAY_NOT_JOIN),
            Some(call) => {
                require(may_join, 403, Warning::MAY_NOT_JOIN)?;
                require(
                    state.max_participants.is_none_or(|most| self.participants(call).len() < most as usize),
                    486,
                    Warning::FULL,
                )
            }
        }
    }

    /// A call whose conditions cannot be met is refused before anyone is invited.
    fn check_attendance(&self, group: GroupKey, caller: UserKey) -> Result<(), SipRefusal> {
        let state = &self.directory[group];
        if !self.is_prearranged(group) {
            return Ok(());
        }
        // A required member counts only while affiliated (6.3.3.3).
        let drafted = state.required.iter().filter(|&&user| state.temporary_affiliation && !state.is_affiliated(user));
        let others = state.affiliated.keys().chain(drafted).filter(|&&user| user != caller).count();
        require(others >= state.minimum_to_start as usize, 480, Warning::ABANDONED)
    }

    pub(super) fn open_group_call(
        &mut self,
        group: GroupKey,
        initiator: Option<UserKey>,
        is_regrouped: bool,
    ) -> CallKey {
        let (kind, role) = if is_regrouped {
            (CallKind::NonControlling(group), Role::Relay)
        } else {
            (CallKind::Controlling(group), Role::Arbiter)
        };
        let key = self.open_call(kind, self.directory[group].controlling.clone(), initiator, role);
        self.directory[group].call = Some(key);
        self.set_call_urgency(key, self.directory[group].urgency);
        key
    }

    /// A member who calls in needs no invitation any more.
    fn withdraw_invitation(&mut self, key: CallKey, user: UserKey) {
        for leg in self.legs_to(key, Far::Member(user)) {
            if self.legs.get(&leg).is_some_and(|leg| matches!(leg.stage, Stage::Inviting(_))) {
                self.close_leg(leg, &SipRefusal::new(487));
            }
        }
    }

    /// Sees to it that the caller learns where the call differs from what was asked for.
    fn prepare_answer(&mut self, leg: LegKey, request: &Request, group: GroupKey, change: &mut Change) {
        if let (Some(leg), Some(info)) = (self.legs.get_mut(&leg), change.correction.take()) {
            leg.follow_with(info);
        }
        let urgency = change.urgency.unwrap_or(self.directory[group].urgency);
        let (message, priority) = (&request.message, self.priority(urgency));
        let is_wrong = urgency != CallType::Normal && !message.has_token(Header::ResourcePriority, priority.as_str());
        let takes_prack =
            message.has_token(Header::Supported, "100rel") || message.has_token(Header::Require, "100rel");
        // Only the chat procedures correct it (10.1.2.4.1).
        if is_wrong && takes_prack && !self.is_prearranged(group) {
            self.correct_priority(leg, priority.clone());
        }
    }

    fn join_running_call(&mut self, key: CallKey, group: GroupKey, user: UserKey, leg: Option<LegKey>) {
        let is_regrouped = self.calls.get(&key).is_some_and(|call| call.kind == CallKind::NonControlling(group));
        let is_prearranged = self.is_prearranged(group);
        match leg {
            Some(leg) => {
                self.legs.entry(leg).and_modify(|leg| {
                    leg.warnings.extend(is_prearranged.then_some(Warning::SESSION_EXISTS));
                    leg.warnings.extend(is_regrouped.then_some(Warning::REGROUPED));
                });
                self.accept(leg);
            }
            None => self.set_radio(key, user, RadioState::Active),
        }
        self.on_acknowledged(key, user);
    }
}
