//! The users and groups that the IWF is provisioned with, and what it knows of each.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::{Deref, Index, IndexMut};
use std::sync::Arc;

use super::CallKey;
use crate::lmr::Notice;
use crate::population::{Changes, Group, Home, Id, Population, User};
use crate::reference::media::CallType;
use crate::wire::sip::same_uri;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UserKey(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupKey(usize);

pub struct UserState {
    pub settings: User,
    /// A radio is in one call at a time.
    pub call: Option<CallKey>,
    /// What a radio has told its user, each once.
    pub notices: Vec<Notice>,
    /// Who is missing from the radio's latest call.
    pub missing: BTreeSet<UserKey>,
}

impl UserState {
    pub fn tell(&mut self, notice: Notice) {
        if self.is_radio() && !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Affiliated {
    Explicit,
    /// For as long as the call or the alert that needed it.
    Implicit,
}

#[derive(Default)]
pub struct GroupState {
    settings: Group,
    pub members: BTreeSet<UserKey>,
    pub required: Vec<UserKey>,
    pub receive_only: BTreeSet<UserKey>,
    /// Members whom a fetched group document gives less than their own rights.
    pub may_not_start: BTreeSet<UserKey>,
    pub may_not_join: BTreeSet<UserKey>,
    /// The settings that LMR control has changed.
    pub configured: Changes,
    pub temporary_group: Option<GroupKey>,
    pub affiliated: BTreeMap<UserKey, Affiliated>,
    pub alerts: BTreeSet<UserKey>,
    /// The in-progress emergency or imminent peril state.
    pub urgency: CallType,
    /// Who brought that state about.
    pub urgent_user: Option<UserKey>,
    /// The call that the IWF hosts for the group.
    pub call: Option<CallKey>,
}

impl GroupState {
    pub fn is_affiliated(&self, user: UserKey) -> bool {
        self.affiliated.contains_key(&user)
    }
}

/// The functions that a Request-URI can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    Groups,
    Participating,
    Private,
}

pub struct Directory {
    pub population: Arc<Population>,
    services: Vec<(Id, Service)>,
    user_keys: HashMap<String, UserKey>,
    group_keys: HashMap<String, GroupKey>,
    users: Vec<UserState>,
    groups: Vec<GroupState>,
}

impl Directory {
    pub fn new(population: Arc<Population>) -> Self {
        let user = |user: &User| UserState {
            settings: user.clone(),
            call: None,
            notices: Vec::new(),
            missing: BTreeSet::new(),
        };
        let mut directory = Self {
            services: services(&population),
            user_keys: population.users.keys().cloned().zip((0..).map(UserKey)).collect(),
            group_keys: population.groups.keys().cloned().zip((0..).map(GroupKey)).collect(),
            users: population.users.values().map(user).collect(),
            groups: population.groups.values().map(|_| GroupState::default()).collect(),
            population: population.clone(),
        };
        for (key, group) in (0..).map(GroupKey).zip(population.groups.values()) {
            directory.set_group(key, group.clone());
        }
        directory
    }

    /// Gives a group these settings. Affiliations that the old ones made, or that the new ones rule out, end.
    pub fn set_group(&mut self, key: GroupKey, settings: Group) {
        let keys =
            |names: &[String]| names.iter().filter_map(|name| self.user_keys.get(name).copied()).collect::<Vec<_>>();
        let group = &mut self.groups[key.0];
        group.members = keys(&settings.members).into_iter().collect();
        group.required = keys(&settings.required);
        group.receive_only = keys(&settings.receive_only).into_iter().collect();
        group.temporary_group = settings.regrouped_into.as_ref().and_then(|name| self.group_keys.get(name).copied());
        if group.settings.affiliated != settings.affiliated {
            for user in keys(&group.settings.affiliated) {
                group.affiliated.remove(&user);
            }
            group.affiliated.extend(keys(&settings.affiliated).into_iter().map(|user| (user, Affiliated::Explicit)));
        }
        group.affiliated.retain(|user, _| group.members.contains(user));
        group.settings = settings;
    }

    pub fn provisioned_affiliations(&self, group: GroupKey) -> Vec<UserKey> {
        self[group].settings.affiliated.iter().filter_map(|name| self.user_keys.get(name).copied()).collect()
    }

    pub fn service(&self, uri: &str) -> Option<Service> {
        let exact = self.services.iter().find(|(id, _)| id.as_str() == uri);
        exact.or_else(|| self.services.iter().find(|(id, _)| same_uri(id, uri))).map(|&(_, service)| service)
    }

    pub fn user(&self, id: &str) -> Option<UserKey> {
        self.user_keys.get(self.population.name_of(id)?).copied()
    }

    pub fn radio(&self, id: &str) -> Option<UserKey> {
        self.user(id).filter(|&user| self[user].is_radio())
    }

    pub fn group(&self, id: &str) -> Option<GroupKey> {
        self.group_keys.get(self.population.name_of(id)?).copied()
    }

    pub fn own_group(&self, id: &str) -> Option<GroupKey> {
        self.group(id).filter(|&group| self[group].home == Home::Iwf)
    }

    pub fn users(&self) -> impl Iterator<Item = UserKey> + use<> {
        (0..self.users.len()).map(UserKey)
    }

    pub fn groups(&self) -> impl Iterator<Item = GroupKey> + use<> {
        (0..self.groups.len()).map(GroupKey)
    }

    /// Whether the user is where the group can be used (TS 22.179 R-6.4.9-007).
    pub fn is_in_area(&self, user: UserKey, group: GroupKey) -> bool {
        self[group].area.is_none() || self[group].area == self[user].area
    }

    /// The affiliated members who can use the group where they are.
    pub fn audience(&self, group: GroupKey) -> Vec<UserKey> {
        self[group].affiliated.keys().copied().filter(|&user| self.is_in_area(user, group)).collect()
    }
}

fn services(population: &Population) -> Vec<(Id, Service)> {
    let own = &population.services;
    let radios = population.users.values().filter(|user| user.is_radio()).map(|radio| &radio.participating);
    let groups = population.groups.values().filter(|group| group.home == Home::Iwf).map(|group| &group.controlling);
    let mut services = BTreeMap::from([(&own.iwf_private, Service::Private)]);
    services.extend(radios.chain([&own.iwf_participating]).map(|id| (id, Service::Participating)));
    services.extend(groups.chain([&own.iwf_groups]).map(|id| (id, Service::Groups)));
    services.into_iter().map(|(id, service)| (id.clone(), service)).collect()
}

impl Deref for UserState {
    type Target = User;

    fn deref(&self) -> &User {
        &self.settings
    }
}

impl Deref for GroupState {
    type Target = Group;

    fn deref(&self) -> &Group {
        &self.settings
    }
}

impl Index<UserKey> for Directory {
    type Output = UserState;

    fn index(&self, key: UserKey) -> &UserState {
        &self.users[key.0]
    }
}

impl IndexMut<UserKey> for Directory {
    fn index_mut(&mut self, key: UserKey) -> &mut UserState {
        &mut self.users[key.0]
    }
}

impl Index<GroupKey> for Directory {
    type Output = GroupState;

    fn index(&self, key: GroupKey) -> &GroupState {
        &self.groups[key.0]
    }
}

impl IndexMut<GroupKey> for Directory {
    fn index_mut(&mut self, key: GroupKey) -> &mut GroupState {
        &mut self.groups[key.0]
    }
}
