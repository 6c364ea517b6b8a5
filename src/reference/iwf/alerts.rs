//! Emergency alerts in the IWF's groups, and their cancellation (TS 24.379 12.1.3.1, TR 24.883 112.1.3.2).

use super::compose::{
    ALERT, ALERT_RECEIVED, CALLING_USER, CLIENT, EMERGENCY, EMERGENCY_RECEIVED, Enclosures, ORIGINATED_BY, PERIL,
    REQUEST_URI,
};
use super::directory::Affiliated;
use super::dispatch::Request;
use super::leg::Far;
use super::refusal::{SipRefusal, Warning, require};
use super::urgency::{AlertChange, Change, location_in};
use super::{GroupKey, Iwf, UserKey};
use crate::reference::media::CallType;
use crate::wire::body::NewPart;
use crate::wire::mcptt::has_icsi_tag;
use crate::wire::sip::Header;

impl Iwf {
    pub(super) fn on_group_message(&mut self, request: &Request) -> Result<(), SipRefusal> {
        if !has_icsi_tag(&request.message, Header::AcceptContact) {
            return Err(SipRefusal::new(403));
        }
        let group = self.directory.own_group(request.element(REQUEST_URI));
        let group = group.ok_or(SipRefusal::warning(404, Warning::NO_GROUP_DOCUMENT))?;
        let [alert, emergency, peril] = [ALERT, EMERGENCY, PERIL].map(|name| request.info.flag(name));
        let user = self.directory.user(request.element(CALLING_USER)).ok_or_else(|| match alert {
            Some(false) => SipRefusal::new(403).with_flag(ALERT, true),
            _ => SipRefusal::warning(403, Warning::NOT_AFFILIATED),
        })?;
        let mut receipt = Enclosures::default();
        let change = match (alert, emergency, peril) {
            (Some(true), ..) => {
                receipt = receipt.with(ALERT, true).with(ALERT_RECEIVED, true);
                self.judge_alert(group, user, location_in(&request.message))?
            }
            (Some(false), ..) => {
                let with_emergency = emergency == Some(false);
                let change = self.judge_alert_cancel(group, user, with_emergency, request.info.get(ORIGINATED_BY))?;
                // Steps 1b-viii, 2h and 2j.
                receipt = receipt.with(ALERT, matches!(change.alert, AlertChange::None)).with(ALERT_RECEIVED, true);
                let may = self.may_cancel_emergency(group, user);
                if with_emergency && (may || self.directory[group].urgency == CallType::Emergency) {
                    receipt = receipt.with(EMERGENCY, !may);
                }
                change
            }
            (None, Some(false), _) => {
                receipt = receipt.with(EMERGENCY, false).with(EMERGENCY_RECEIVED, true);
                self.judge_emergency_cancel(group, user)?
            }
            (None, None, Some(false)) => self.judge_peril_cancel(group, user)?,
            _ => return Err(SipRefusal::warning(403, Warning::INVALID_COMBINATION)),
        };
        self.apply_alert(group, user, change);
        self.reply(request, 200);
        if !receipt.info.is_empty() {
            if let Some(client) = request.info.get(CLIENT) {
                receipt = receipt.with(CLIENT, client);
            }
            self.message_user(group, user, receipt);
        }
        Ok(())
    }

    pub(super) fn judge_alert(
        &self,
        group: GroupKey,
        user: UserKey,
        location: Option<NewPart>,
    ) -> Result<Change, SipRefusal> {
        require(!self.directory[group].disabled, 403, Warning::DISABLED)?;
        require(self.directory[group].members.contains(&user), 403, Warning::NOT_AFFILIATED)?;
        require(self.directory.is_in_area(user, group), 403, Warning::OUTSIDE_AREA)?;
        if !self.may_raise_alert(group, user) {
            return Err(SipRefusal::new(403).with_flag(ALERT, false));
        }
        Ok(Change { by: Some(user), alert: AlertChange::Raise(location), ..Change::default() })
    }

    /// The decision of 112.1.3.2, which is the same for an MCPTT user and for a radio.
    pub(super) fn judge_alert_cancel(
        &self,
        group: GroupKey,
        user: UserKey,
        with_emergency: bool,
        originated_by: Option<&str>,
    ) -> Result<Change, SipRefusal> {
        let meets_emergency = with_emergency && self.directory[group].urgency == CallType::Emergency;
        let ends_emergency = meets_emergency && self.may_cancel_emergency(group, user);
        let change =
            Change { by: Some(user), urgency: ends_emergency.then_some(CallType::Normal), ..Change::default() };
        if self.may_cancel_alert(group, user) {
            Ok(Change { alert: AlertChange::Cancel(originated_by.map(str::to_owned)), ..change })
        } else if ends_emergency {
            Ok(change)
        } else {
            let refusal = SipRefusal::new(403).with_flag(ALERT, true);
            Err(if meets_emergency { refusal.with_flag(EMERGENCY, true) } else { refusal })
        }
    }

    /// The second half of 112.1.3.2: a radio cancels an alert.
    pub(super) fn cancel_alert_for_radio(
        &mut self,
        group: GroupKey,
        radio: UserKey,
        with_emergency: bool,
        originated_by: Option<&str>,
    ) -> Result<(), SipRefusal> {
        let mut change = self.judge_alert_cancel(group, radio, with_emergency, originated_by)?;
        if let (AlertChange::Cancel(origin), None) = (&mut change.alert, change.urgency) {
            // Steps 2a-ii and 2c.
            origin.get_or_insert_with(|| self.directory[radio].id.to_string());
            change.confirms_emergency = with_emergency && self.directory[group].urgency == CallType::Emergency;
        }
        self.apply_alert(group, radio, change);
        Ok(())
    }

    pub(super) fn apply_alert(&mut self, group: GroupKey, user: UserKey, change: Change) {
        if matches!(change.alert, AlertChange::Raise(_)) {
            self.affiliate(group, user, Affiliated::Implicit, None);
        }
        self.apply_change(group, Some(Far::Member(user)), change);
    }

    /// TS 24.379 6.3.3.1.13.1.
    pub(super) fn may_raise_alert(&self, group: GroupKey, user: UserKey) -> bool {
        self.directory[user].may.raise_alert && self.directory[group].allows.alert
    }

    /// 6.3.3.1.13.3. The TR points at .13.1, which is the right to raise one.
    pub(super) fn may_cancel_alert(&self, group: GroupKey, user: UserKey) -> bool {
        self.directory[user].may.cancel_alert && self.directory[group].members.contains(&user)
    }

    /// 6.3.3.1.13.4.
    pub(super) fn may_cancel_emergency(&self, group: GroupKey, user: UserKey) -> bool {
        self.directory[user].may.cancel_group_emergency && self.directory[group].members.contains(&user)
    }
}
