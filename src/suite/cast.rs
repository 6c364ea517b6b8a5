//! The profile's users and groups, numbered, with the identities that one run gives them.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::ordinal::Ordinal;
use crate::population::{Group, Home, Id, Party, Population, User};

/// The same in every cast of one profile, so that a compiled case can run with other identities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PartyId(Ordinal);

#[derive(Debug)]
pub struct Member {
    pub name: String,
    pub id: Id,
    pub is_group: bool,
    pub in_iwf: bool,
    /// Its part in a temporary group that the IWF hosts.
    pub hosted: Option<Hosted>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hosted {
    TemporaryGroup,
    Constituent,
}

#[derive(Debug)]
pub struct Cast {
    pub population: Arc<Population>,
    members: Vec<Member>,
}

impl Cast {
    pub fn new(population: Arc<Population>) -> Self {
        let is_hosted = |name: &&str| population.groups.get(*name).is_some_and(|group| group.home == Home::Iwf);
        let hosted: BTreeSet<_> =
            population.groups.values().filter_map(|group| group.regrouped_into.as_deref()).filter(is_hosted).collect();
        let member = |(name, party): (&str, Party)| Member {
            name: name.to_owned(),
            id: party.id().clone(),
            is_group: matches!(party, Party::Group(_)),
            in_iwf: party.home() == Home::Iwf,
            hosted: match party {
                Party::Group(group) if group.regrouped_into.as_deref().is_some_and(|into| hosted.contains(into)) => {
                    Some(Hosted::Constituent)
                }
                _ => hosted.contains(name).then_some(Hosted::TemporaryGroup),
            },
        };
        let members = population.parties().map(member).collect();
        Self { members, population }
    }

    pub fn named(&self, name: &str) -> Option<PartyId> {
        self.members.iter().position(|member| member.name == name).map(Ordinal::of).map(PartyId)
    }

    pub fn with_id(&self, id: &str) -> Option<PartyId> {
        self.named(self.population.name_of(id)?)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| member.name.as_str())
    }

    pub fn user(&self, party: PartyId) -> Option<&User> {
        self.population.users.get(&self[party].name)
    }

    pub fn group(&self, party: PartyId) -> Option<&Group> {
        self.population.groups.get(&self[party].name)
    }
}

impl std::ops::Index<PartyId> for Cast {
    type Output = Member;

    fn index(&self, party: PartyId) -> &Member {
        &self.members[party.0.index()]
    }
}
