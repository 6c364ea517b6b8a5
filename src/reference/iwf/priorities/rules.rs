//! Who may change a group's alerts and its emergency or imminent peril state. Nothing here changes anything.

use std::collections::BTreeSet;

use super::{AlertChange, Change, Wish, indicated, location_in};
use crate::population::Priority;
use crate::reference::iwf::directory::{Directory, GroupEntry, UserKey};
use crate::reference::iwf::sip::compose::{ALERT, CALLING_USER, EMERGENCY, ORIGINATED_BY, PERIL, radio_location};
use crate::reference::iwf::sip::{Request, SipRefusal, Warning, require};
use crate::reference::media::CallType;
use crate::wire::body::NewPart;
use crate::wire::mcptt::Info;
use crate::wire::sip::Header;

/// The rules for one group as it stands.
pub struct Rules<'a> {
    directory: &'a Directory,
    group: &'a GroupEntry,
    urgency: CallType,
    alerts: &'a BTreeSet<UserKey>,
    urgent_users: &'a BTreeSet<UserKey>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(
        directory: &'a Directory,
        group: &'a GroupEntry,
        urgency: CallType,
        alerts: &'a BTreeSet<UserKey>,
        urgent_users: &'a BTreeSet<UserKey>,
    ) -> Self {
        Self { directory, group, urgency, alerts, urgent_users }
    }

    /// Judges the indicators of a member's INVITE or re-INVITE (TS 24.379 6.3.3.1.13, .14 and .17).
    pub fn judge_request(&self, user: UserKey, request: &Request) -> Result<Change, SipRefusal> {
        let (message, [emergency, alert, peril]) =
            (&request.message, [EMERGENCY, ALERT, PERIL].map(|name| request.info.flag(name)));
        let is_valid = match (emergency, peril) {
            (_, Some(_)) => emergency.is_none() && alert.is_none(),
            (Some(true), None) => alert.is_some(),
            (Some(false), None) => true,
            (None, None) => alert != Some(true),
        };
        require(is_valid, 403, Warning::INVALID_COMBINATION)?;
        let is_new = message.to_tag().is_none();
        let mut change = match (emergency, peril) {
            (Some(true), _) => {
                let alert =
                    if alert == Some(true) { AlertChange::Raise(location_in(message)) } else { AlertChange::None };
                self.judge_emergency(user, alert)?
            }
            (_, Some(true)) => self.judge_peril(user)?,
            _ if is_new => Change::default(),
            (Some(false), _) if self.urgency == CallType::Emergency => {
                let change = self.judge_emergency_cancel(user).map_err(|_| self.cancel_refusal(user, &request.info))?;
                if alert == Some(false) { self.with_alert_cancel(change, user, &request.info) } else { change }
            }
            (_, Some(false)) => self.judge_peril_cancel(user)?,
            _ => Change::default(),
        };
        // A user who comes back into the call is announced again (10.1.1.4.2 steps 15f and 15g).
        if is_new && indicated(&request.info, CallType::Normal) == self.urgency && change.asks_for_priority {
            change.further = Some(self.urgency);
        }
        self.check_priority(request).map(|()| change)
    }

    /// A raised Resource-Priority needs its indicator, or a group in that state (10.1.1.4.2 step 12).
    fn check_priority(&self, request: &Request) -> Result<(), SipRefusal> {
        let grounds = [CallType::Normal, self.urgency, indicated(&request.info, CallType::Normal)];
        let is_groundless = |urgency| {
            let value = self.directory.priority(urgency);
            request.message.has_token(Header::ResourcePriority, value.as_str())
                && grounds.iter().all(|&ground| self.directory.priority(ground) != value)
        };
        if [CallType::Emergency, CallType::ImminentPeril].into_iter().any(is_groundless) {
            return Err(SipRefusal::new(403));
        }
        Ok(())
    }

    /// What an accepted request to a chat group should have had, if it lacks that and can be corrected (10.1.2.4.1).
    pub fn priority_to_set(&self, request: &Request, change: &Change) -> Option<Priority> {
        let (message, urgency) = (&request.message, change.urgency.unwrap_or(self.urgency));
        let is_checked = match message.to_tag() {
            None => urgency != CallType::Normal,
            Some(_) => {
                change.urgency.is_some()
                    || change.asks_for_priority && indicated(&request.info, CallType::Normal) == urgency
            }
        };
        let priority = self.directory.priority(urgency);
        let takes_prack =
            [Header::Supported, Header::Require].into_iter().any(|header| message.has_token(header, "100rel"));
        let is_wrong = is_checked && !message.has_token(Header::ResourcePriority, priority.as_str());
        (is_wrong && takes_prack && !self.group.is_prearranged()).then(|| priority.clone())
    }

    /// An emergency is not ended under another user who is in it and talks (10.1.1.4.7 step 7a).
    pub fn check_talker(&self, change: &Change, talker: Option<UserKey>, info: &Info) -> Result<(), SipRefusal> {
        let ends_emergency = self.urgency == CallType::Emergency && change.urgency == Some(CallType::Normal);
        match change.by.zip(talker).filter(|_| ends_emergency && self.group.is_prearranged()) {
            Some((user, talker)) if user != talker && self.urgent_users.contains(&talker) => {
                Err(self.cancel_refusal(user, info))
            }
            _ => Ok(()),
        }
    }

    /// For a re-INVITE that may not end the emergency (10.1.1.4.7 steps 7 and 7a).
    fn cancel_refusal(&self, user: UserKey, info: &Info) -> SipRefusal {
        let refusal = SipRefusal::new(403).with_flag(EMERGENCY, true);
        if info.flag(ALERT) == Some(false) && self.alerts.contains(&user) {
            refusal.with_flag(ALERT, true)
        } else {
            refusal
        }
    }

    fn judge_emergency(&self, user: UserKey, alert: AlertChange) -> Result<Change, SipRefusal> {
        if !(self.directory[user].may.emergency_group_call && self.group.allows.emergency_call) {
            return Err(SipRefusal::new(403).with_flag(EMERGENCY, false).with_flag(ALERT, false));
        }
        let change = self.raised(user, CallType::Emergency);
        Ok(match alert {
            AlertChange::Raise(_) if !self.may_raise_alert(user) => {
                Change { correction: flags(&[(EMERGENCY, true), (ALERT, false)]), ..change }
            }
            alert => Change { alert, ..change },
        })
    }

    fn judge_peril(&self, user: UserKey) -> Result<Change, SipRefusal> {
        if !(self.directory[user].may.imminent_peril_call && self.group.allows.imminent_peril_call) {
            return Err(SipRefusal::new(403).with_flag(PERIL, false));
        }
        let change = self.raised(user, CallType::ImminentPeril);
        Ok(match self.urgency {
            CallType::Emergency => Change {
                urgency: None,
                further: None,
                correction: flags(&[(EMERGENCY, true), (PERIL, false)]),
                ..change
            },
            _ => change,
        })
    }

    fn raised(&self, user: UserKey, urgency: CallType) -> Change {
        let further = Some(urgency).filter(|_| urgency == self.urgency && !self.urgent_users.contains(&user));
        let urgency = Some(urgency).filter(|&urgency| urgency != self.urgency);
        Change { by: Some(user), urgency, further, asks_for_priority: true, ..Change::default() }
    }

    pub fn judge_emergency_cancel(&self, user: UserKey) -> Result<Change, SipRefusal> {
        let is_running = self.urgency == CallType::Emergency;
        if !self.may_cancel_emergency(user) {
            return Err(SipRefusal::new(403).with_flag(EMERGENCY, is_running));
        }
        Ok(Change { by: Some(user), urgency: is_running.then_some(CallType::Normal), ..Change::default() })
    }

    pub fn judge_peril_cancel(&self, user: UserKey) -> Result<Change, SipRefusal> {
        let is_running = self.urgency == CallType::ImminentPeril;
        if is_running && !(self.directory[user].may.cancel_imminent_peril && self.group.has_member(user)) {
            return Err(SipRefusal::new(403).with_flag(PERIL, true));
        }
        Ok(Change { by: Some(user), urgency: is_running.then_some(CallType::Normal), ..Change::default() })
    }

    /// `alert-ind` false in a re-INVITE is a cancel only if there is such an alert.
    fn with_alert_cancel(&self, change: Change, user: UserKey, info: &Info) -> Change {
        let origin = info.get(ORIGINATED_BY);
        let owner = origin.map_or(Some(user), |id| self.directory.user(id));
        if !owner.is_some_and(|owner| self.alerts.contains(&owner)) {
            change
        } else if self.may_cancel_alert(user) {
            Change { alert: AlertChange::Cancel(origin.map(str::to_owned)), ..change }
        } else {
            Change { correction: flags(&[(EMERGENCY, false), (ALERT, true)]), ..change }
        }
    }

    /// What a temporary group's controlling function says needs no authorisation here.
    pub fn dictated_change(&self, info: &Info) -> Change {
        let old = self.urgency;
        let by = info.get(CALLING_USER).and_then(|id| self.directory.user(id));
        Change { by, urgency: Some(indicated(info, old)).filter(|&new| new != old), ..Change::default() }
    }

    pub fn judge_wish(&self, radio: UserKey, wish: Wish) -> Result<Change, SipRefusal> {
        match wish.urgency {
            CallType::Normal => Ok(Change::default()),
            CallType::ImminentPeril => self.judge_peril(radio),
            CallType::Emergency if wish.alert => {
                self.judge_emergency(radio, AlertChange::Raise(Some(radio_location())))
            }
            CallType::Emergency => self.judge_emergency(radio, AlertChange::None),
        }
    }

    pub fn judge_alert(&self, user: UserKey, location: Option<NewPart>) -> Result<Change, SipRefusal> {
        require(!self.group.disabled, 403, Warning::DISABLED)?;
        require(self.group.has_member(user), 403, Warning::NOT_AFFILIATED)?;
        require(self.group.covers(&self.directory[user]), 403, Warning::OUTSIDE_AREA)?;
        if !self.may_raise_alert(user) {
            return Err(SipRefusal::new(403).with_flag(ALERT, false));
        }
        Ok(Change { by: Some(user), alert: AlertChange::Raise(location), ..Change::default() })
    }

    /// The decision of 112.1.3.2, which is the same for an MCPTT user and for a radio.
    pub fn judge_alert_cancel(
        &self,
        user: UserKey,
        with_emergency: bool,
        originated_by: Option<&str>,
    ) -> Result<Change, SipRefusal> {
        let meets_emergency = with_emergency && self.urgency == CallType::Emergency;
        let ends_emergency = meets_emergency && self.may_cancel_emergency(user);
        let change =
            Change { by: Some(user), urgency: ends_emergency.then_some(CallType::Normal), ..Change::default() };
        if self.may_cancel_alert(user) {
            Ok(Change { alert: AlertChange::Cancel(originated_by.map(str::to_owned)), ..change })
        } else if ends_emergency {
            Ok(change)
        } else {
            let refusal = SipRefusal::new(403).with_flag(ALERT, true);
            Err(if meets_emergency { refusal.with_flag(EMERGENCY, true) } else { refusal })
        }
    }

    /// TS 24.379 6.3.3.1.13.1.
    pub fn may_raise_alert(&self, user: UserKey) -> bool {
        self.directory[user].may.raise_alert && self.group.allows.alert
    }

    /// 6.3.3.1.13.3. The TR points at .13.1, which is the right to raise one.
    fn may_cancel_alert(&self, user: UserKey) -> bool {
        self.directory[user].may.cancel_alert && self.group.has_member(user)
    }

    /// 6.3.3.1.13.4.
    pub fn may_cancel_emergency(&self, user: UserKey) -> bool {
        self.directory[user].may.cancel_group_emergency && self.group.has_member(user)
    }
}

fn flags(flags: &[(&str, bool)]) -> Option<Info> {
    let mut info = Info::default();
    for (element, value) in flags {
        info.set(element, value);
    }
    Some(info)
}
