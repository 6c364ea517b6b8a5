//! What a device has to be provisioned with for some cases to be fair to it.

mod topics;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use self::topics::{Topic, Topics};
use super::bench::sounding_cases;
use super::{cannot_start, never_interrupted};
use crate::media_keys::DEFAULT_GROUP_KEY;
use crate::population::{Home, Party, Population, User};
use crate::result::Verdict;
use crate::suite::case::Case;
use crate::suite::cast::Cast;
use crate::suite::profile::{Feature, Profile};

pub struct Needs<'a> {
    profile: &'a Profile,
    /// Each user and group, with what goes on in the cases that have it.
    parties: BTreeMap<String, Topics>,
    /// Of all but the soundings, which only have to get through.
    judged: Topics,
}

/// A setting of the whole system that only some cases depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemSetting {
    GroupService,
    PrivateService,
    RadioService,
    PartnerEntry,
    ImminentPerilPriority,
    EmergencyPriority,
    PrivateEmergencyPriority,
    Floor,
}

impl SystemSetting {
    pub const ALL: [Self; 8] = [
        Self::GroupService,
        Self::PrivateService,
        Self::RadioService,
        Self::PartnerEntry,
        Self::ImminentPerilPriority,
        Self::EmergencyPriority,
        Self::PrivateEmergencyPriority,
        Self::Floor,
    ];

    /// In the profile.
    pub fn key(self) -> &'static str {
        match self {
            Self::GroupService => "services.iwf-groups",
            Self::PrivateService => "services.iwf-private",
            Self::RadioService => "services.iwf-participating",
            Self::PartnerEntry => "services.partner",
            Self::ImminentPerilPriority => "priority.imminent-peril",
            Self::EmergencyPriority => "priority.emergency",
            Self::PrivateEmergencyPriority => "priority.emergency-private",
            Self::Floor => "floor",
        }
    }
}

impl<'a> Needs<'a> {
    /// Those of the cases that apply, and of the soundings that a run may take between them.
    pub fn of(cases: &[Arc<Case>], profile: &'a Profile) -> Self {
        let mut needs = Self { profile, parties: BTreeMap::new(), judged: Topics::new() };
        needs.add(cases);
        needs.add_cast_of(&sounding_cases(profile));
        needs
    }

    /// LMR control and a scoring tool are often set up after the device, so a case that lacks one counts.
    pub fn counts(case: &Case, profile: &Profile) -> bool {
        let obstacle = cannot_start(case, profile, true, &never_interrupted());
        obstacle.is_none_or(|result| result.verdict != Verdict::NotApplicable)
    }

    pub fn add(&mut self, cases: &[Arc<Case>]) {
        let topics = self.add_cast_of(cases);
        self.judged.extend(topics);
    }

    /// Returns what goes on in these cases.
    fn add_cast_of(&mut self, cases: &[Arc<Case>]) -> Topics {
        let (profile, mut all) = (self.profile, Topics::new());
        let cast = Cast::new(profile.population.clone());
        for case in cases.iter().filter(|case| Self::counts(case, profile)) {
            let topics = Topic::all_in(case, &cast);
            let parties = case.index.parties.iter().chain(&case.index.mentioned);
            self.add_parties(parties.map(|party| cast[*party].name.as_str()), &topics);
            all.extend(topics);
        }
        all
    }

    /// For the whole suite. Its sheet then depends on the profile alone, and not on whom each case happens to cast.
    /// The parties that the profile adds are there for a reason of the user's.
    pub fn widen(&mut self) {
        let (topics, built_in, profile) = (self.topics(), Profile::reference(), self.profile);
        self.parties.values_mut().for_each(|own| own.clone_from(&topics));
        let added = profile.population.parties().filter(|(name, _)| built_in.population.party(name).is_none());
        for (name, party) in added {
            let members = if let Party::Group(group) = party { &group.members[..] } else { &[] };
            self.add_parties(members.iter().map(String::as_str).chain([name]), &Topic::ALL.into());
        }
    }

    fn add_parties<'n>(&mut self, names: impl Iterator<Item = &'n str>, topics: &Topics) {
        let (mut waiting, mut seen) = (Vec::from_iter(names.map(str::to_owned)), BTreeSet::new());
        while let Some(name) = waiting.pop() {
            if !self.profile.omits(&name) && seen.insert(name.clone()) {
                waiting.extend(companions(&name, &self.profile.population));
                self.parties.entry(name).or_default().extend(topics);
            }
        }
    }

    fn topics(&self) -> Topics {
        self.parties.values().flatten().copied().collect()
    }

    pub fn has(&self, setting: SystemSetting) -> bool {
        let population = &self.profile.population;
        let mut parties = self.parties.keys().filter_map(|name| population.party(name));
        let is_judged = |topic| self.judged.contains(&topic);
        match setting {
            SystemSetting::GroupService => parties.any(|it| matches!(it, Party::Group(_)) && it.home() == Home::Iwf),
            SystemSetting::RadioService => parties.any(|it| matches!(it, Party::User(user) if user.is_radio())),
            SystemSetting::PartnerEntry => parties.any(|it| *service_of(it) == *population.services.partner),
            SystemSetting::PrivateService => self.topics().contains(&Topic::PrivateCall),
            SystemSetting::ImminentPerilPriority => is_judged(Topic::ImminentPeril),
            SystemSetting::EmergencyPriority => is_judged(Topic::Emergency),
            SystemSetting::PrivateEmergencyPriority => is_judged(Topic::Emergency) && is_judged(Topic::PrivateCall),
            SystemSetting::Floor => is_judged(Topic::Call),
        }
    }

    pub fn has_calls(&self) -> bool {
        self.topics().contains(&Topic::Call)
    }

    /// The profile, omitting each user and group that is not needed.
    pub fn with_its_parties(&self) -> Profile {
        let names = self.profile.population.parties().map(|(name, _)| name);
        self.profile.without(names.filter(|name| !self.parties.contains_key(*name)))
    }

    /// Likewise, and without the rights and keys that are not needed. It describes the device; cases are not judged by it.
    pub fn provisioned(&self) -> Profile {
        let (mut profile, population) = (self.with_its_parties(), &self.profile.population);
        for (name, user) in &mut Arc::make_mut(&mut profile.population).users {
            self.parties.get(name).inspect(|topics| self.trim_rights(user, topics));
        }
        let parties = self.parties.keys().filter_map(|name| population.party(name));
        let servers = parties.flat_map(|party| [party.id().as_str(), service_of(party)]);
        let protection = &self.profile.protection;
        let peers: BTreeSet<_> = servers.map(|server| protection.peer_for(&population.domains, server)).collect();
        // A case on protection may use the key of another link, which the device has to know as that.
        if !self.judged.contains(&Topic::Protection) {
            profile.protection.keys.retain(|peer, _| peer == "mcptt" || peers.contains(peer.as_str()));
        }
        profile.protection.group_keys.retain(|name, _| name == DEFAULT_GROUP_KEY || self.parties.contains_key(name));
        profile
    }

    /// The rights to make and join ordinary calls are every user's unless taken away, so they stay.
    fn trim_rights(&self, user: &mut User, topics: &Topics) {
        let (may, has, claims) = (&mut user.may, |topic| topics.contains(&topic), |it| self.profile.claims(it));
        may.force_answer &= has(Topic::PrivateCall) && claims(Feature::ForcedAnswer);
        may.emergency_private_call &= has(Topic::PrivateCall) && has(Topic::Emergency);
        // An emergency may come with an alert that nobody asked for.
        may.raise_alert &= has(Topic::Alert) || has(Topic::Emergency);
        may.cancel_alert &= has(Topic::Alert) || has(Topic::Emergency);
        may.emergency_group_call &= has(Topic::Emergency);
        may.cancel_group_emergency &= has(Topic::Emergency);
        may.imminent_peril_call &= has(Topic::ImminentPeril);
        may.cancel_imminent_peril &= has(Topic::ImminentPeril);
        may.administer &= has(Topic::Administration);
        may.see_missing_members &= has(Topic::Call);
    }
}

/// Those without whom the party would behave otherwise, though no step names them.
fn companions(name: &str, population: &Population) -> Vec<String> {
    match population.party(name) {
        Some(Party::User(user)) => user.private_callers.clone(),
        Some(Party::Group(group)) => {
            let members = [&group.affiliated, &group.required, &group.must_be_affiliated].into_iter().flatten();
            let constituents = population.constituents(name).map(|(constituent, _)| constituent.to_owned());
            members.chain(&group.regrouped_into).cloned().chain(constituents).collect()
        }
        None => Vec::new(),
    }
}

fn service_of(party: Party<'_>) -> &str {
    match party {
        Party::User(user) => &user.participating,
        Party::Group(group) => &group.controlling,
    }
}
