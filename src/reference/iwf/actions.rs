//! The simulated radios behind LMR control: what their users do, and what they show.

use std::time::Instant;

use super::admission::Entrance;
use super::call::{CallKind, RadioState};
use super::compose::{ALERT, EMERGENCY, ORIGINATED_BY, PERIL, radio_location};
use super::directory::Affiliated;
use super::leg::Far;
use super::refusal::{SipRefusal, Warning, require};
use super::urgency::{AlertChange, Change};
use super::{CallKey, GroupKey, Iwf, UserKey};
use crate::lmr::{Action, CallMode, CallState, EmergencyState, Observation, Reply};
use crate::population::Home;
use crate::reference::media::CallType;
use crate::wire::mcptt::Info;

/// The kind of call that a radio's user asks for.
#[derive(Clone, Copy)]
pub struct Wish {
    pub urgency: CallType,
    pub alert: bool,
}

impl Wish {
    fn new(emergency: bool, imminent_peril: bool, alert: bool) -> Self {
        let urgency = match (emergency, imminent_peril) {
            (true, _) => CallType::Emergency,
            (_, true) => CallType::ImminentPeril,
            _ => CallType::Normal,
        };
        Self { urgency, alert }
    }
}

impl From<SipRefusal> for Reply {
    fn from(refusal: SipRefusal) -> Self {
        Self::Refused(refusal.to_string())
    }
}

impl Iwf {
    pub fn perform(&mut self, action: &Action, now: Instant) -> Reply {
        self.turn(now, |iwf| iwf.act(action)).unwrap_or_else(|reply| reply)
    }

    fn act(&mut self, action: &Action) -> Result<Reply, Reply> {
        match action {
            Action::Reset {} => self.reset(),
            Action::Configure { group, user, by, settings } => {
                self.configure(group.as_deref(), user.as_deref(), by.as_deref(), settings)?;
            }
            Action::Move { user, area } => {
                self.change_user(self.known_user(user)?, |user| user.area = Some(area.clone()))
            }
            Action::Presence { user, present } => {
                self.change_user(self.known_user(user)?, |user| user.present = *present)
            }
            Action::Congest { on } => self.congested = *on,
            Action::Affiliate { user, group } => self.set_affiliation(user, group, true)?,
            Action::Deaffiliate { user, group } => self.set_affiliation(user, group, false)?,
            &Action::Call { ref user, ref to, mode, emergency, imminent_peril, alert, floor, acknowledged } => {
                self.call(
                    self.known_radio(user)?,
                    to,
                    Wish::new(emergency, imminent_peril, alert),
                    mode,
                    floor,
                    acknowledged,
                )?;
            }
            Action::Answer { user } => self.answer(self.known_radio(user)?)?,
            Action::Refuse { user } => {
                let radio = self.known_radio(user)?;
                self.hang_up(self.ringing_call(radio)?, radio);
            }
            Action::HangUp { user } => {
                let radio = self.known_radio(user)?;
                self.directory[radio].call.inspect(|&call| self.hang_up(call, radio));
            }
            &Action::Upgrade { ref user, emergency, imminent_peril, alert } => {
                self.upgrade(self.known_radio(user)?, Wish::new(emergency, imminent_peril, alert))?;
            }
            Action::Convert { user } => self.convert(self.known_radio(user)?)?,
            Action::Alert { user, group } => self.alert(self.known_group(group)?, self.known_radio(user)?)?,
            Action::Cancel { user, group, alert, emergency, imminent_peril, originated_by } => {
                let mut flags = Info::default();
                for (element, _) in [(ALERT, alert), (EMERGENCY, emergency), (PERIL, imminent_peril)]
                    .iter()
                    .filter(|(_, asked)| **asked)
                {
                    flags.set(element, false);
                }
                if let Some(origin) = originated_by {
                    flags.set(ORIGINATED_BY, origin);
                }
                self.cancel(self.known_radio(user)?, group.as_deref(), flags)?;
            }
            Action::PreEmpt { user } => {
                let user = self.known_user(user)?;
                let on_leg = || self.legs.values().find(|leg| leg.far == Far::Member(user) && leg.is_joined())?.call;
                self.pre_empt(
                    self.directory[user].call.or_else(on_leg).ok_or(refused("the user is in no call"))?,
                    user,
                );
            }
            Action::Press { user }
            | Action::Release { user }
            | Action::Play { user, .. }
            | Action::Record { user }
            | Action::Recording { user } => {
                return self.on_air(user, action);
            }
            Action::Observe { what, user, group } => {
                return self.observe(action, *what, user.as_deref().or(group.as_deref()).unwrap_or_default());
            }
        }
        Ok(Reply::OK)
    }

    /// What concerns a radio's button, sound or floor is for the media plane.
    fn on_air(&self, radio: &str, action: &Action) -> Result<Reply, Reply> {
        let radio = &self.directory[self.known_radio(radio)?];
        self.media.radio(&radio.id).perform(action, radio.unstoppable).ok_or(Reply::Unsupported(action.to_string()))
    }

    fn observe(&self, action: &Action, what: Observation, party: &str) -> Result<Reply, Reply> {
        let ids = |users: &std::collections::BTreeSet<UserKey>| {
            Reply::many(users.iter().map(|&user| &self.directory[user].id))
        };
        Ok(match what {
            Observation::Call => {
                let state = self.call_of(self.known_radio(party)?).ok();
                Reply::one(state.map_or(CallState::Idle, |(_, _, state)| state.shown()))
            }
            Observation::Notices => {
                let radio = &self.directory[self.known_radio(party)?];
                Reply::many(radio.notices.iter().chain(&self.media.radio(&radio.id).notices()))
            }
            Observation::MissingMembers => ids(&self.directory[self.known_radio(party)?].missing),
            Observation::Affiliations => {
                let user = self.known_user(party)?;
                let groups = self.directory.groups().map(|group| &self.directory[group]);
                Reply::many(groups.filter(|group| group.is_affiliated(user)).map(|group| &group.id))
            }
            Observation::Alerts => ids(&self.directory[self.known_group(party)?].alerts),
            Observation::Emergency => Reply::one(match self.directory[self.known_group(party)?].urgency {
                CallType::Normal => EmergencyState::None,
                CallType::ImminentPeril => EmergencyState::ImminentPeril,
                CallType::Emergency => EmergencyState::Emergency,
            }),
            Observation::Floor | Observation::Talker => self.on_air(party, action)?,
        })
    }

    fn set_affiliation(&mut self, radio: &str, group: &str, affiliate: bool) -> Result<(), Reply> {
        let (radio, group) = (self.known_radio(radio)?, self.known_group(group)?);
        if self.directory[group].home != Home::Iwf {
            self.check_server()?;
            self.publish(group, radio, affiliate);
        } else if affiliate {
            require(self.directory[group].members.contains(&radio), 403, Warning::NOT_A_MEMBER)?;
            self.affiliate(group, radio, Affiliated::Explicit, None);
            self.offer_late_entry(group, radio);
        } else {
            self.deaffiliate(group, radio, None);
        }
        Ok(())
    }

    fn call(
        &mut self,
        radio: UserKey,
        to: &str,
        wish: Wish,
        mode: Option<CallMode>,
        floor: bool,
        waits: bool,
    ) -> Result<(), Reply> {
        let group = self.directory.group(to);
        match self.call_of(radio) {
            Ok((_, kind, RadioState::Ringing)) if group.is_some() && kind.group() == group => {
                return self.answer(radio);
            }
            // A radio is paged into the calls of its groups, so its user may find that there is nothing to join.
            Ok((_, kind, _)) if group.is_some() && kind.group() == group => {
                return if wish.urgency == CallType::Normal { Ok(()) } else { self.upgrade(radio, wish) };
            }
            Ok(_) => return Err(refused("the radio is in another call")),
            Err(_) => self
                .check_congestion(wish.urgency == CallType::Emergency)
                .map_err(|_| refused("the IWF is congested"))?,
        }
        match group {
            Some(group) if self.directory[group].home == Home::Iwf => {
                self.member(group, &self.directory[radio].id)?;
                let change = self.judge_wish(group, radio, wish)?;
                self.enter_group(group, radio, change, Entrance::Radio { waits_for_acknowledgements: waits })?;
            }
            Some(group) => self.check_server().and_then(|()| Ok(self.call_foreign_group(group, radio, wish)?))?,
            None => {
                let callee = self.known_user(to)?;
                if self.directory[callee].is_radio() {
                    return Err(Reply::Unsupported("a call between two radios does not cross the IWF".to_owned()));
                }
                self.check_server()?;
                self.call_user(radio, callee, wish, mode, floor)?;
            }
        }
        Ok(())
    }

    pub(super) fn judge_wish(&self, group: GroupKey, radio: UserKey, wish: Wish) -> Result<Change, SipRefusal> {
        match wish.urgency {
            CallType::Normal => Ok(Change::default()),
            CallType::ImminentPeril => self.judge_peril(group, radio),
            CallType::Emergency if wish.alert => {
                self.judge_emergency(group, radio, AlertChange::Raise(Some(radio_location())))
            }
            CallType::Emergency => self.judge_emergency(group, radio, AlertChange::None),
        }
    }

    fn answer(&mut self, radio: UserKey) -> Result<(), Reply> {
        let (key, kind, state) = self.call_of(radio)?;
        match state {
            // It has answered by itself.
            RadioState::Active => {}
            RadioState::Calling | RadioState::RingingBack => return Err(refused("the radio is not ringing")),
            _ if kind.hosted_group().is_none() => self.answer_call(key, radio),
            _ => {
                self.set_radio(key, radio, RadioState::Active);
                self.on_acknowledged(key, radio);
            }
        }
        Ok(())
    }

    fn upgrade(&mut self, radio: UserKey, wish: Wish) -> Result<(), Reply> {
        match self.call_of(radio)? {
            (_, CallKind::Controlling(group) | CallKind::NonControlling(group), _) => {
                self.apply_change(group, Some(Far::Member(radio)), self.judge_wish(group, radio, wish)?);
            }
            (key, CallKind::Participating(group), _) => self.upgrade_foreign_call(key, group, radio, wish)?,
            (key, ..) => self.upgrade_private_call(key, radio, wish)?,
        }
        Ok(())
    }

    fn convert(&mut self, radio: UserKey) -> Result<(), Reply> {
        let (key, ..) = self.call_of(radio)?;
        match self
            .calls
            .get(&key)
            .filter(|call| call.initiator == Some(radio) && matches!(call.kind, CallKind::Controlling(_)))
        {
            Some(_) => self.proceed(key, &self.still_awaited(key)),
            None => return Err(refused("only the caller of one of the IWF's groups can let a call proceed")),
        }
        Ok(())
    }

    fn alert(&mut self, group: GroupKey, radio: UserKey) -> Result<(), Reply> {
        if self.directory[group].home == Home::Iwf {
            self.apply_alert(group, radio, self.judge_alert(group, radio, Some(radio_location()))?);
        } else {
            self.check_server()?;
            self.alert_foreign_group(group, radio)?;
        }
        Ok(())
    }

    /// `flags` holds the indicators that are to become false, and any `originated-by`.
    fn cancel(&mut self, radio: UserKey, group: Option<&str>, flags: Info) -> Result<(), Reply> {
        let named = group.map(|group| self.known_group(group)).transpose()?;
        let Some(group) = named.or_else(|| self.call_of(radio).ok()?.1.group()) else {
            self.cancel_private_emergency(radio, flags);
            return Ok(());
        };
        if self.directory[group].home != Home::Iwf {
            self.check_server()?;
            return Ok(self.cancel_in_foreign_group(group, radio, flags)?);
        }
        let (origin, [alert, emergency, peril]) =
            (Some(Far::Member(radio)), [ALERT, EMERGENCY, PERIL].map(|name| flags.get(name).is_some()));
        if alert {
            self.cancel_alert_for_radio(group, radio, emergency, flags.get(ORIGINATED_BY))?;
        } else if emergency {
            self.apply_change(group, origin, self.judge_emergency_cancel(group, radio)?);
        }
        if peril {
            self.apply_change(group, origin, self.judge_peril_cancel(group, radio)?);
        }
        Ok(())
    }

    fn call_of(&self, radio: UserKey) -> Result<(CallKey, CallKind, RadioState), Reply> {
        let found = self.directory[radio].call.and_then(|key| {
            let call = self.calls.get(&key)?;
            Some((key, call.kind, call.radio_state(radio)?))
        });
        found.ok_or_else(|| refused("the radio is in no call"))
    }

    fn ringing_call(&self, radio: UserKey) -> Result<CallKey, Reply> {
        let (key, _, state) = self.call_of(radio)?;
        if state.shown() == CallState::Ringing { Ok(key) } else { Err(refused("the radio is not ringing")) }
    }

    fn check_server(&self) -> Result<(), Reply> {
        let unknown = || Reply::Error("no MCPTT server has been heard from, and none is configured".to_owned());
        self.server().map(drop).ok_or_else(unknown)
    }

    pub(super) fn known_user(&self, id: &str) -> Result<UserKey, Reply> {
        self.directory.user(id).ok_or_else(|| unknown("user", id))
    }

    pub(super) fn known_radio(&self, id: &str) -> Result<UserKey, Reply> {
        self.directory.radio(id).ok_or_else(|| unknown("radio", id))
    }

    pub(super) fn known_group(&self, id: &str) -> Result<GroupKey, Reply> {
        self.directory.group(id).ok_or_else(|| unknown("group", id))
    }
}

pub fn refused(why: &str) -> Reply {
    Reply::Refused(why.to_owned())
}

fn unknown(kind: &str, id: &str) -> Reply {
    Reply::Error(format!("there is no {kind} `{}`", id.escape_debug()))
}
