//! The alerts and the in-progress emergency or imminent peril state of each group.

mod change;
mod rules;

use std::collections::BTreeSet;

use super::directory::{ByGroup, Directory, GroupKey, UserKey};
use super::sip::compose::{ALERT, CALLING_GROUP, CALLING_USER, EMERGENCY, Enclosures, ORIGINATED_BY, PERIL};
use super::timers::{Timer, deadline};
use super::turn::Turn;
use crate::lmr::Notice;
use crate::population::Home;
use crate::reference::media::CallType;
use crate::wire::mcptt::Info;
pub use change::{AlertChange, Change, Wish, indicated, location_in};
use rules::Rules;

#[derive(Default)]
struct PriorityState {
    alerts: BTreeSet<UserKey>,
    urgency: CallType,
    /// Who brought that urgency about.
    urgent_user: Option<UserKey>,
    /// All who have indicated it since.
    urgent_users: BTreeSet<UserKey>,
}

pub struct Priorities {
    groups: ByGroup<PriorityState>,
}

impl Priorities {
    pub fn new(directory: &Directory) -> Self {
        Self { groups: ByGroup::new(directory) }
    }

    pub fn urgency(&self, group: GroupKey) -> CallType {
        self.groups[group].urgency
    }

    pub fn alerts(&self, group: GroupKey) -> &BTreeSet<UserKey> {
        &self.groups[group].alerts
    }

    pub fn rules<'a>(&'a self, group: GroupKey, directory: &'a Directory) -> Rules<'a> {
        Rules::new(
            directory,
            &directory[group],
            self.urgency(group),
            self.alerts(group),
            &self.groups[group].urgent_users,
        )
    }

    /// The indicators for re-INVITE and MESSAGE alike, before the change is made (TS 24.379 6.3.3.1.6, .10, .11, .15).
    pub fn news_of(&self, group: GroupKey, change: &Change, directory: &Directory) -> Enclosures {
        let state = &self.groups[group];
        let mut news = match change.urgency {
            Some(CallType::Normal) => {
                let ended = if state.urgency == CallType::ImminentPeril { PERIL } else { EMERGENCY };
                Enclosures { priority: Some(directory.priority(CallType::Normal).clone()), ..Enclosures::default() }
                    .with(ended, false)
            }
            Some(CallType::Emergency) if state.urgency == CallType::ImminentPeril => {
                Enclosures::urgent(CallType::Emergency, directory).with(PERIL, false)
            }
            Some(urgency) => Enclosures::urgent(urgency, directory),
            None if change.further == Some(CallType::ImminentPeril) => Enclosures::default().with(PERIL, true),
            None if change.confirms_emergency || change.further.is_some() => {
                Enclosures::default().with(EMERGENCY, true)
            }
            None => Enclosures::default(),
        };
        match (&change.alert, change.by) {
            (AlertChange::Raise(location), Some(user)) => news = news.with_alert(&directory[user], location.clone()),
            (AlertChange::Cancel(Some(origin)), _) => news = news.with(ALERT, false).with(ORIGINATED_BY, origin),
            (AlertChange::Cancel(None), _) => news = news.with(ALERT, false),
            _ => {}
        }
        if let Some(user) = change.by {
            news = news.with(CALLING_USER, &directory[user].id);
        }
        news.with(CALLING_GROUP, &directory[group].id)
    }

    /// Returns what the group's radios are to show.
    pub fn record_alert(&mut self, group: GroupKey, change: &Change, directory: &Directory) -> Option<Notice> {
        let alerts = &mut self.groups[group].alerts;
        match &change.alert {
            AlertChange::None => None,
            AlertChange::Raise(_) => {
                alerts.extend(change.by);
                Some(Notice::Alert)
            }
            AlertChange::Cancel(origin) => {
                let owner = origin.as_ref().map_or(change.by, |id| directory.user(id));
                alerts.retain(|&user| Some(user) != owner);
                Some(Notice::AlertCancelled)
            }
        }
    }

    /// Sets TNG2 as well, and returns the old state.
    pub fn set_urgency(
        &mut self,
        group: GroupKey,
        urgency: CallType,
        by: Option<UserKey>,
        turn: &mut Turn,
    ) -> CallType {
        let limit = deadline(turn.now, turn.directory[group].emergency_time_limit);
        turn.timers.set(Timer::Emergency(group), limit.filter(|_| urgency == CallType::Emergency));
        let state = &mut self.groups[group];
        state.urgent_user = by.filter(|_| urgency != CallType::Normal);
        state.urgent_users = state.urgent_user.into_iter().collect();
        std::mem::replace(&mut state.urgency, urgency)
    }

    pub fn add_urgent_user(&mut self, group: GroupKey, user: UserKey) {
        self.groups[group].urgent_users.insert(user);
    }

    /// The state is as a controlling function in the MCPTT system says.
    pub fn adopt_urgency(&mut self, group: GroupKey, urgency: CallType) {
        self.groups[group].urgency = urgency;
    }

    /// Keeps up with the state of a group that the MCPTT system controls.
    pub fn mirror(&mut self, group: GroupKey, info: &Info, is_in_call: bool, directory: &Directory) {
        let owner = info.get(ORIGINATED_BY).or(info.get(CALLING_USER)).and_then(|id| directory.user(id));
        let state = &mut self.groups[group];
        state.urgency = indicated(info, state.urgency);
        match info.flag(ALERT) {
            Some(true) => state.alerts.extend(owner),
            // Beside a new emergency it only says that no alert comes with it.
            Some(false) if !is_in_call || info.flag(EMERGENCY) == Some(false) => {
                state.alerts.retain(|&user| Some(user) != owner)
            }
            _ => {}
        }
    }

    /// Forgets the radios' alerts, and all about a group of the MCPTT system. Returns whether what remains is an
    /// emergency or imminent peril that a radio began.
    pub fn forget_radios(&mut self, group: GroupKey, directory: &Directory) -> bool {
        let state = &mut self.groups[group];
        if directory[group].home != Home::Iwf {
            *state = PriorityState::default();
        }
        state.alerts.retain(|&user| !directory[user].is_radio());
        state.urgency != CallType::Normal && state.urgent_user.is_some_and(|user| directory[user].is_radio())
    }
}
