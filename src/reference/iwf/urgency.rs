//! The emergency and imminent peril state of the IWF's groups: who may change it, and who is told.

use super::compose::{ALERT, CALLING_GROUP, CALLING_USER, EMERGENCY, Enclosures, ORIGINATED_BY, PERIL, REQUEST_URI};
use super::dispatch::Request;
use super::leg::Far;
use super::refusal::{SipRefusal, Warning, require};
use super::timers::deadline;
use super::{CallKey, GroupKey, Iwf, Timer, UserKey};
use crate::lmr::Notice;
use crate::reference::media::CallType;
use crate::wire::body::{self, NewPart};
use crate::wire::mcptt::{Info, content_type};
use crate::wire::sip::{Header, Message};

#[derive(Clone, Default)]
pub enum AlertChange {
    #[default]
    None,
    /// With the user's location.
    Raise(Option<NewPart>),
    /// With the MCPTT ID for `originated-by`.
    Cancel(Option<String>),
}

/// What a request, as far as it is authorised, does to a group.
#[derive(Default)]
pub struct Change {
    pub by: Option<UserKey>,
    /// The new state, if it differs from the old.
    pub urgency: Option<CallType>,
    pub alert: AlertChange,
    /// It is an authorised emergency or imminent peril request, whether or not that changes the state.
    pub asks_for_priority: bool,
    /// For the requester: how things stand, where only a part was granted.
    pub correction: Option<Info>,
    /// The members are to hear that the emergency goes on.
    pub confirms_emergency: bool,
    /// No MESSAGE goes out, as when the members learn of it from the INVITE of a new call.
    pub is_unannounced: bool,
}

impl Change {
    /// A new INVITE cancels nothing.
    pub fn raising_only(self) -> Self {
        if self.asks_for_priority { self } else { Self::default() }
    }
}

pub fn location_in(message: &Message) -> Option<NewPart> {
    body::find(message, content_type::LOCATION).map(|document| NewPart::new(content_type::LOCATION, document.to_vec()))
}

/// The state that a controlling function's indicators lead to from `old`.
pub fn indicated(info: &Info, old: CallType) -> CallType {
    match (info.flag(EMERGENCY), info.flag(PERIL), old) {
        (Some(true), ..) => CallType::Emergency,
        (_, Some(true), _) => CallType::ImminentPeril,
        (Some(false), _, CallType::Emergency) | (_, Some(false), CallType::ImminentPeril) => CallType::Normal,
        _ => old,
    }
}

fn flags(flags: &[(&str, bool)]) -> Option<Info> {
    let mut info = Info::default();
    for (element, value) in flags {
        info.set(element, value);
    }
    Some(info)
}

impl Iwf {
    /// Judges the indicators of a member's INVITE or re-INVITE (TS 24.379 6.3.3.1.13, .14 and .17).
    pub(super) fn judge_request(
        &self,
        group: GroupKey,
        user: UserKey,
        request: &Request,
    ) -> Result<Change, SipRefusal> {
        let (message, [emergency, alert, peril]) =
            (&request.message, [EMERGENCY, ALERT, PERIL].map(|name| request.info.flag(name)));
        let is_valid = if emergency == Some(true) { alert.is_some() && peril.is_none() } else { alert != Some(true) };
        require(is_valid, 403, Warning::INVALID_COMBINATION)?;
        let state = self.directory[group].urgency;
        let claims = |urgency| {
            let value = self.priority(urgency);
            value != self.priority(CallType::Normal) && message.has_token(Header::ResourcePriority, value.as_str())
        };
        match (emergency, peril) {
            (Some(true), _) => {
                let alert =
                    if alert == Some(true) { AlertChange::Raise(location_in(message)) } else { AlertChange::None };
                self.judge_emergency(group, user, alert)
            }
            (_, Some(true)) => self.judge_peril(group, user),
            _ if state == CallType::Normal && (claims(CallType::Emergency) || claims(CallType::ImminentPeril)) => {
                Err(SipRefusal::new(403))
            }
            _ if message.to_tag().is_none() => Ok(Change::default()),
            (Some(false), _) if state == CallType::Emergency => {
                let change = self.judge_emergency_cancel(group, user)?;
                Ok(if alert == Some(false) {
                    self.with_alert_cancel(change, group, user, &request.info)
                } else {
                    change
                })
            }
            (_, Some(false)) => self.judge_peril_cancel(group, user),
            _ => Ok(Change::default()),
        }
    }

    pub(super) fn judge_emergency(
        &self,
        group: GroupKey,
        user: UserKey,
        alert: AlertChange,
    ) -> Result<Change, SipRefusal> {
        if !(self.directory[user].may.emergency_group_call && self.directory[group].allows.emergency_call) {
            return Err(SipRefusal::new(403).with_flag(EMERGENCY, false).with_flag(ALERT, false));
        }
        let change = self.raised(group, user, CallType::Emergency);
        Ok(match alert {
            AlertChange::Raise(_) if !self.may_raise_alert(group, user) => {
                Change { correction: flags(&[(EMERGENCY, true), (ALERT, false)]), ..change }
            }
            alert => Change { alert, ..change },
        })
    }

    pub(super) fn judge_peril(&self, group: GroupKey, user: UserKey) -> Result<Change, SipRefusal> {
        if !(self.directory[user].may.imminent_peril_call && self.directory[group].allows.imminent_peril_call) {
            return Err(SipRefusal::new(403).with_flag(PERIL, false));
        }
        let change = self.raised(group, user, CallType::ImminentPeril);
        Ok(match self.directory[group].urgency {
            CallType::Emergency => {
                Change { urgency: None, correction: flags(&[(EMERGENCY, true), (PERIL, false)]), ..change }
            }
            _ => change,
        })
    }

    fn raised(&self, group: GroupKey, user: UserKey, urgency: CallType) -> Change {
        let urgency = Some(urgency).filter(|&urgency| urgency != self.directory[group].urgency);
        Change { by: Some(user), urgency, asks_for_priority: true, ..Change::default() }
    }

    pub(super) fn judge_emergency_cancel(&self, group: GroupKey, user: UserKey) -> Result<Change, SipRefusal> {
        let is_running = self.directory[group].urgency == CallType::Emergency;
        if !self.may_cancel_emergency(group, user) {
            return Err(SipRefusal::new(403).with_flag(EMERGENCY, is_running));
        }
        Ok(Change { by: Some(user), urgency: is_running.then_some(CallType::Normal), ..Change::default() })
    }

    pub(super) fn judge_peril_cancel(&self, group: GroupKey, user: UserKey) -> Result<Change, SipRefusal> {
        let is_running = self.directory[group].urgency == CallType::ImminentPeril;
        if is_running
            && !(self.directory[user].may.cancel_imminent_peril && self.directory[group].members.contains(&user))
        {
            return Err(SipRefusal::new(403).with_flag(PERIL, true));
        }
        Ok(Change { by: Some(user), urgency: is_running.then_some(CallType::Normal), ..Change::default() })
    }

    /// `alert-ind` false in a re-INVITE is a cancel only if there is such an alert.
    fn with_alert_cancel(&self, change: Change, group: GroupKey, user: UserKey, info: &Info) -> Change {
        let origin = info.get(ORIGINATED_BY);
        let owner = origin.map_or(Some(user), |id| self.directory.user(id));
        if !owner.is_some_and(|owner| self.directory[group].alerts.contains(&owner)) {
            change
        } else if self.may_cancel_alert(group, user) {
            Change { alert: AlertChange::Cancel(origin.map(str::to_owned)), ..change }
        } else {
            Change { correction: flags(&[(EMERGENCY, false), (ALERT, true)]), ..change }
        }
    }

    /// What a temporary group's controlling function says needs no authorisation here.
    pub(super) fn dictated_change(&self, group: GroupKey, info: &Info) -> Change {
        let old = self.directory[group].urgency;
        let by = info.get(CALLING_USER).and_then(|id| self.directory.user(id));
        Change { by, urgency: Some(indicated(info, old)).filter(|&new| new != old), ..Change::default() }
    }

    /// TNG2 (TS 24.379 6.3.3.1.16).
    pub(super) fn on_emergency_timeout(&mut self, group: GroupKey) {
        self.apply_change(group, None, Change { urgency: Some(CallType::Normal), ..Change::default() });
    }

    /// Changes the group's state and tells its members. `origin` asked for it, and needs no re-INVITE.
    pub(super) fn apply_change(&mut self, group: GroupKey, origin: Option<Far>, change: Change) {
        if change.urgency.is_none() && matches!(change.alert, AlertChange::None) {
            return;
        }
        let news = self.news_of(group, &change);
        self.record_alert(group, &change);
        let call = self.directory[group].call;
        if let Some(urgency) = change.urgency {
            self.set_urgency(group, urgency);
            self.directory[group].urgent_user = change.by.filter(|_| urgency != CallType::Normal);
            call.inspect(|&call| self.reinvite_others(call, origin, &news));
        }
        let is_raised = change.urgency.is_some_and(|urgency| urgency != CallType::Normal);
        match call {
            _ if change.is_unannounced => {}
            // The members of a chat group are called in (TS 24.379 6.3.3.1.7).
            Some(call) if is_raised && !self.is_prearranged(group) => self.invite_members(call, group),
            _ => self.notify_members(group, &change, Enclosures { priority: None, ..news }),
        }
        if let (Some(call), Some(_)) = (call, change.urgency) {
            self.confirm_continuation(call, group, change.by);
        }
        if matches!(change.alert, AlertChange::Cancel(_)) {
            self.end_implicit_affiliations(group);
        }
    }

    /// The indicators for re-INVITE and MESSAGE alike (TS 24.379 6.3.3.1.6, .10, .11 and .15).
    fn news_of(&self, group: GroupKey, change: &Change) -> Enclosures {
        let state = &self.directory[group];
        let mut news = match change.urgency {
            Some(CallType::Normal) => {
                let ended = if state.urgency == CallType::ImminentPeril { PERIL } else { EMERGENCY };
                Enclosures { priority: Some(self.priority(CallType::Normal).clone()), ..Enclosures::default() }
                    .with(ended, false)
            }
            Some(CallType::Emergency) if state.urgency == CallType::ImminentPeril => {
                self.urgent_content(CallType::Emergency).with(PERIL, false)
            }
            Some(urgency) => self.urgent_content(urgency),
            None if change.confirms_emergency => Enclosures::default().with(EMERGENCY, true),
            None => Enclosures::default(),
        };
        match (&change.alert, change.by) {
            (AlertChange::Raise(location), Some(user)) => news = self.with_alert(news, user, location.clone()),
            (AlertChange::Cancel(Some(origin)), _) => news = news.with(ALERT, false).with(ORIGINATED_BY, origin),
            (AlertChange::Cancel(None), _) => news = news.with(ALERT, false),
            _ => {}
        }
        if let Some(user) = change.by {
            news = news.with(CALLING_USER, &self.directory[user].id);
        }
        news.with(CALLING_GROUP, &state.id)
    }

    fn record_alert(&mut self, group: GroupKey, change: &Change) {
        let notice = match &change.alert {
            AlertChange::None => return,
            AlertChange::Raise(_) => {
                self.directory[group].alerts.extend(change.by);
                Notice::Alert
            }
            AlertChange::Cancel(origin) => {
                let owner = origin.as_ref().map_or(change.by, |id| self.directory.user(id));
                self.directory[group].alerts.retain(|&user| Some(user) != owner);
                Notice::AlertCancelled
            }
        };
        for user in self.directory.audience(group).into_iter().filter(|&user| Some(user) != change.by) {
            self.directory[user].tell(notice);
        }
    }

    fn set_urgency(&mut self, group: GroupKey, urgency: CallType) {
        let state = &mut self.directory[group];
        let old = std::mem::replace(&mut state.urgency, urgency);
        let limit = deadline(self.now, state.emergency_time_limit).filter(|_| urgency == CallType::Emergency);
        self.timers.set(Timer::Emergency(group), limit);
        let Some(key) = state.call else { return };
        if let Some(since) =
            self.calls.get_mut(&key).and_then(|call| call.running_since.as_mut()).filter(|_| old == CallType::Emergency)
        {
            *since = self.now;
        }
        self.set_call_urgency(key, urgency);
        self.apply_time_limits(key);
    }

    /// A member whose invitation is still open gets the re-INVITE on joining.
    fn reinvite_others(&mut self, key: CallKey, origin: Option<Far>, news: &Enclosures) {
        for leg in self.calls.get(&key).map(|call| call.legs.clone()).unwrap_or_default() {
            let content = match self.legs.get(&leg).map(|leg| leg.far).filter(|&far| Some(far) != origin) {
                Some(Far::Member(user)) => news.clone().with(REQUEST_URI, &self.directory[user].id),
                Some(Far::Controller) => news.clone(),
                None => continue,
            };
            self.reinvite(leg, content);
        }
    }

    /// A new alert goes to all other members; anything else to those outside the call.
    fn notify_members(&mut self, group: GroupKey, change: &Change, news: Enclosures) {
        let is_alert_alone = change.urgency.is_none() && matches!(change.alert, AlertChange::Raise(_));
        let mut untold = match self.directory[group].call {
            Some(call) if !is_alert_alone => self.participants(call),
            _ => Vec::new(),
        };
        untold.extend(change.by.filter(|_| is_alert_alone || change.asks_for_priority));
        for user in self.directory.audience(group) {
            if !self.directory[user].is_radio() && !untold.contains(&user) {
                self.message_user(group, user, news.clone());
            }
        }
    }
}
