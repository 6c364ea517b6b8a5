//! Changes to the settings while the IWF runs (TS 22.179 6.4.9), and undoing them.

use super::actions::refused;
use super::directory::Affiliated;
use super::urgency::Change;
use super::{GroupKey, Iwf, UserKey};
use crate::lmr::Reply;
use crate::population::{self, Changes, Group, Home, User};
use crate::reference::media::CallType;

impl Iwf {
    pub(super) fn configure(
        &mut self,
        group: Option<&str>,
        user: Option<&str>,
        by: Option<&str>,
        changes: &Changes,
    ) -> Result<(), Reply> {
        if let Some(by) = by
            && !self.directory[self.known_user(by)?].may.administer
        {
            return Err(refused("the user may not change settings"));
        }
        if let Some(group) = group {
            let group = self.known_group(group)?;
            let changed = self
                .directory
                .population
                .changed_group(&self.directory[group], changes)
                .map_err(|error| Reply::Error(error.to_string()))?;
            self.directory[group].configured.extend(changes.clone());
            self.change_group(group, changed);
        }
        if let Some(user) = user {
            let user = self.known_user(user)?;
            let changed = population::changed(&self.directory[user].settings, changes)
                .map_err(|error| Reply::Error(error.to_string()))?;
            self.change_user(user, |settings| *settings = changed);
        }
        Ok(())
    }

    /// A running call follows the new settings, apart from those for its start.
    pub(super) fn change_group(&mut self, group: GroupKey, settings: Group) {
        self.directory.set_group(group, settings);
        let Some(key) = self.directory[group].call else { return };
        self.apply_time_limits(key);
        for user in self.participants(key) {
            let state = &self.directory[group];
            if !state.members.contains(&user) || !self.directory.is_in_area(user, group) {
                self.remove_user(key, user);
            } else if let Some(call) = self.calls.get(&key) {
                call.media.set_receive_only(&self.directory[user].id, state.receive_only.contains(&user));
            }
        }
    }

    /// A user who leaves a group's area leaves its call; one who enters it, or comes back on the air, is called in.
    pub(super) fn change_user(&mut self, user: UserKey, change: impl FnOnce(&mut User)) {
        let calls: Vec<_> = self.calls.iter().filter_map(|(&key, call)| Some((key, call.kind.group()?))).collect();
        let is_available = |iwf: &Self, group| iwf.directory[user].present && iwf.directory.is_in_area(user, group);
        let was_available: Vec<_> = calls.iter().map(|&(_, group)| is_available(self, group)).collect();
        change(&mut self.directory[user].settings);
        for ((key, group), was_available) in calls.into_iter().zip(was_available) {
            if !self.directory.is_in_area(user, group) {
                self.remove_user(key, user);
            } else if !was_available && is_available(self, group) {
                self.offer_late_entry(group, user);
            }
            self.review(key);
        }
    }

    /// Undoes what was done through LMR control. What MCPTT users did over SIP stays.
    pub(super) fn reset(&mut self) {
        let population = self.directory.population.clone();
        self.congested = false;
        self.private_emergencies.clear();
        self.media.reset_radios();
        for radio in self.directory.users() {
            self.directory[radio].call.inspect(|&call| self.hang_up(call, radio));
        }
        for (group, settings) in self.directory.groups().zip(population.groups.values()) {
            self.directory[group].configured.clear();
            self.change_group(group, settings.clone());
            self.forget_radios_in(group);
        }
        for (user, settings) in self.directory.users().zip(population.users.values()) {
            let state = &mut self.directory[user];
            state.settings = settings.clone();
            state.notices.clear();
            state.missing.clear();
        }
    }

    fn forget_radios_in(&mut self, group: GroupKey) {
        let state = &self.directory[group];
        let is_own = state.home == Home::Iwf;
        let is_radio = |user: &UserKey| self.directory[*user].is_radio();
        let provisioned = self.directory.provisioned_affiliations(group);
        let mut affiliated = state.affiliated.clone();
        affiliated.retain(|user, _| !is_radio(user));
        affiliated.extend(provisioned.into_iter().filter(is_radio).map(|radio| (radio, Affiliated::Explicit)));
        let alerts = state.alerts.iter().copied().filter(|user| is_own && !is_radio(user)).collect();
        let is_urgent_by_radio = state.urgency != CallType::Normal && state.urgent_user.as_ref().is_some_and(is_radio);

        let state = &mut self.directory[group];
        state.alerts = alerts;
        if !is_own {
            state.urgency = CallType::Normal;
        } else if is_urgent_by_radio {
            self.apply_change(
                group,
                None,
                Change { urgency: Some(CallType::Normal), is_unannounced: true, ..Change::default() },
            );
        }
        self.directory[group].affiliated = affiliated;
    }
}
