//! The users and groups that the IWF is provisioned with, and their present settings.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::{Deref, Index, IndexMut};
use std::sync::Arc;

use crate::population::{Changes, Group, GroupKind, Home, Id, Population, Priority, User};
use crate::reference::media::CallType;
use crate::wire::group_document::{GroupDocument, Member};
use crate::wire::sip::same_uri;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UserKey(usize);

impl UserKey {
    pub const FIRST: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupKey(usize);

/// What a part keeps about each group.
pub struct ByGroup<T>(Vec<T>);

impl<T: Default> ByGroup<T> {
    pub fn new(directory: &Directory) -> Self {
        Self(directory.groups().map(|_| T::default()).collect())
    }
}

/// A group's settings, with the names in them looked up.
#[derive(Default)]
pub struct GroupEntry {
    settings: Group,
    member_keys: BTreeSet<UserKey>,
    required_keys: Vec<UserKey>,
    receive_only_keys: BTreeSet<UserKey>,
    affiliated_keys: Vec<UserKey>,
    demanded_keys: Vec<UserKey>,
    subscriber_keys: Vec<UserKey>,
    temporary_group: Option<GroupKey>,
    /// The groups elsewhere that this one is the temporary group of.
    constituents: Vec<GroupKey>,
    /// Members whom a fetched group document gives less than their own rights.
    may_not_start: BTreeSet<UserKey>,
    may_not_join: BTreeSet<UserKey>,
    /// The settings that LMR control has changed.
    configured: Changes,
}

impl GroupEntry {
    pub fn has_member(&self, user: UserKey) -> bool {
        self.member_keys.contains(&user)
    }

    pub fn required_members(&self) -> &[UserKey] {
        &self.required_keys
    }

    pub fn is_receive_only(&self, user: UserKey) -> bool {
        self.receive_only_keys.contains(&user)
    }

    pub fn provisioned_affiliations(&self) -> &[UserKey] {
        &self.affiliated_keys
    }

    pub fn demanded_affiliations(&self) -> &[UserKey] {
        &self.demanded_keys
    }

    pub fn lets_subscribe(&self, user: UserKey) -> bool {
        self.subscriber_keys.contains(&user)
    }

    pub fn temporary_group(&self) -> Option<GroupKey> {
        self.temporary_group
    }

    pub fn constituents(&self) -> &[GroupKey] {
        &self.constituents
    }

    pub fn lets_start(&self, user: UserKey) -> bool {
        !self.may_not_start.contains(&user)
    }

    pub fn lets_join(&self, user: UserKey) -> bool {
        !self.may_not_join.contains(&user)
    }

    pub fn is_prearranged(&self) -> bool {
        self.kind == GroupKind::Prearranged
    }

    /// Whether the user is where the group can be used (TS 22.179 R-6.4.9-007).
    pub fn covers(&self, user: &User) -> bool {
        self.area.is_none() || self.area == user.area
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
    population: Arc<Population>,
    services: Vec<(Id, Service)>,
    user_keys: HashMap<String, UserKey>,
    group_keys: HashMap<String, GroupKey>,
    users: Vec<User>,
    groups: Vec<GroupEntry>,
}

impl Directory {
    pub fn new(population: Arc<Population>) -> Self {
        let mut directory = Self {
            services: services(&population),
            user_keys: population.users.keys().cloned().zip((0..).map(UserKey)).collect(),
            group_keys: population.groups.keys().cloned().zip((0..).map(GroupKey)).collect(),
            users: population.users.values().cloned().collect(),
            groups: population.groups.values().map(|_| GroupEntry::default()).collect(),
            population: population.clone(),
        };
        for (key, group) in (0..).map(GroupKey).zip(population.groups.values()) {
            directory.set_group(key, group.clone());
            if let (Some(temporary), Home::Mcptt) = (directory[key].temporary_group, group.home) {
                directory.groups[temporary.0].constituents.push(key);
            }
        }
        directory
    }

    /// As it was provisioned.
    pub fn population(&self) -> &Arc<Population> {
        &self.population
    }

    pub fn set_user(&mut self, key: UserKey, settings: User) {
        self.users[key.0] = settings;
    }

    /// Takes the settings that LMR control's `changes` have led to.
    pub fn configure_group(&mut self, key: GroupKey, settings: Group, changes: &Changes) {
        self.groups[key.0].configured.extend(changes.clone());
        self.set_group(key, settings);
    }

    /// Forgets what LMR control has configured.
    pub fn restore_group(&mut self, key: GroupKey, provisioned: Group) {
        self.groups[key.0].configured.clear();
        self.set_group(key, provisioned);
    }

    /// What was configured through LMR control stays on top of the document.
    pub fn adopt(&mut self, key: GroupKey, document: &GroupDocument) {
        let fetched = self.population.group_from(document, &self[key]);
        let settings = self.population.changed_group(&fetched, &self[key].configured).unwrap_or(fetched);
        let barred = |may: fn(&Member) -> bool| {
            document.members.iter().filter(|member| !may(member)).filter_map(|member| self.user(&member.id)).collect()
        };
        let barred = (barred(|member| member.may_start), barred(|member| member.may_join));
        let group = &mut self.groups[key.0];
        (group.may_not_start, group.may_not_join) = barred;
        self.set_group(key, settings);
    }

    fn set_group(&mut self, key: GroupKey, settings: Group) {
        let keys =
            |names: &[String]| names.iter().filter_map(|name| self.user_keys.get(name).copied()).collect::<Vec<_>>();
        let group = &mut self.groups[key.0];
        group.member_keys = keys(&settings.members).into_iter().collect();
        group.required_keys = keys(&settings.required);
        group.receive_only_keys = keys(&settings.receive_only).into_iter().collect();
        group.affiliated_keys = keys(&settings.affiliated);
        group.demanded_keys = keys(&settings.must_be_affiliated);
        group.subscriber_keys = keys(&settings.subscribers);
        group.temporary_group = settings.regrouped_into.as_ref().and_then(|name| self.group_keys.get(name).copied());
        group.settings = settings;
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

    pub fn is_in_area(&self, user: UserKey, group: GroupKey) -> bool {
        self[group].covers(&self[user])
    }

    /// The Resource-Priority of a group call (TS 24.379 6.3.3.1.19).
    pub fn priority(&self, urgency: CallType) -> &Priority {
        let priorities = &self.population.priority;
        match urgency {
            CallType::Normal => &priorities.normal,
            CallType::ImminentPeril => &priorities.imminent_peril,
            CallType::Emergency => &priorities.emergency,
        }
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

impl Deref for GroupEntry {
    type Target = Group;

    fn deref(&self) -> &Group {
        &self.settings
    }
}

impl Index<UserKey> for Directory {
    type Output = User;

    fn index(&self, key: UserKey) -> &User {
        &self.users[key.0]
    }
}

impl Index<GroupKey> for Directory {
    type Output = GroupEntry;

    fn index(&self, key: GroupKey) -> &GroupEntry {
        &self.groups[key.0]
    }
}

impl<T> Index<GroupKey> for ByGroup<T> {
    type Output = T;

    fn index(&self, key: GroupKey) -> &T {
        &self.0[key.0]
    }
}

impl<T> IndexMut<GroupKey> for ByGroup<T> {
    fn index_mut(&mut self, key: GroupKey) -> &mut T {
        &mut self.0[key.0]
    }
}
