//! One way to understand a message from the device: its kind, and what is known to be right for it.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use super::Outcome;
use super::causes::{Cause, Telling};
use crate::check::matching::{Equality, holds};
use crate::check::{Mismatch, Reading, mismatches};
use crate::monitor::Sighting;
use crate::population::{GroupKind, Id, Services, User};
use crate::suite::case::{CaptureId, Contract, Fact, Line, MessageKind, Variable, Variables};
use crate::suite::cast::{Cast, PartyId};
use crate::wire::sip::Message;

pub(super) struct Situation<'a> {
    kind: MessageKind,
    cast: Option<&'a Cast>,
    facts: [Option<&'a str>; Fact::WORDS.len()],
    /// The request that the message answers, or that set it off.
    request: Option<&'a Message>,
    /// The place of its cause among the causes.
    pub cause: Option<(usize, Telling)>,
    pub related: Option<usize>,
}

/// The variables of a situation, which remember whether one was asked for that has no value.
pub(super) struct Values<'s> {
    situation: &'s Situation<'s>,
    has_gap: Cell<bool>,
}

impl<'a> Situation<'a> {
    pub fn new(kind: MessageKind, seen: &Sighting<'a>) -> Self {
        let cast = seen.around.cast;
        let addressee = cast.zip(seen.event.party).and_then(|(cast, party)| cast.user(party));
        Self { kind, cast, facts: Default::default(), request: None, cause: None, related: None }
            .with(Fact::UserServer, addressee.map(|user| user.participating.as_str()))
    }

    pub fn with(mut self, fact: Fact, value: Option<&'a str>) -> Self {
        self.facts[fact as usize] = value;
        self
    }

    pub fn answering(self, request: &'a Message) -> Self {
        Self { request: Some(request), ..self }
    }

    pub fn served_by(self, service: impl FnOnce(&'a Services) -> &'a Id) -> Self {
        let own = self.cast.map(|cast| service(&cast.population.services).as_str());
        self.with(Fact::OwnServer, own)
    }

    /// By the participating function of this radio, which the profile can give an identity of its own. A message under an ID
    /// that radios share can come from the function of any, so nothing is known if those differ.
    pub fn serving(self, radio: Option<PartyId>) -> Self {
        let Some(cast) = self.cast else { return self };
        let usual = &cast.population.services.iwf_participating;
        let is_usual = |user: &User| !user.is_radio() || user.participating == *usual;
        let own = match radio.and_then(|radio| cast.user(radio)).filter(|user| user.is_radio()) {
            Some(radio) => Some(&radio.participating),
            None => cast.population.users.values().all(is_usual).then_some(usual),
        };
        self.with(Fact::OwnServer, own.map(Id::as_str))
    }

    /// Gives the group's settings. Its ID stays unknown, for a message is not held to what it says itself.
    pub fn in_group(self, party: Option<PartyId>) -> Self {
        let Some((cast, party)) = self.cast.zip(party) else { return self };
        let Some(group) = cast.group(party) else { return self };
        let temporary = group.regrouped_into.as_ref().and_then(|name| cast.population.groups.get(name));
        let own = if cast[party].in_iwf { Some(group.controlling.as_str()) } else { self.fact(Fact::OwnServer) };
        self.with(Fact::GroupKind, Some(if group.kind == GroupKind::Chat { "chat" } else { "prearranged" }))
            .with(Fact::GroupServer, Some(&group.controlling))
            .with(Fact::OwnServer, own)
            .with(Fact::TemporaryGroup, temporary.map(|group| group.id.as_str()))
            .with(Fact::TemporaryServer, temporary.map(|group| group.controlling.as_str()))
    }

    pub fn caused_by(self, (place, cause): (usize, &'a Cause), telling: Telling) -> Self {
        let Some(cast) = self.cast else { return self };
        let (target, request) = (&cast[cause.target], cause.request.as_ref());
        let element = |name| request.and_then(|(_, info)| info.get(name));
        let request = request.map(|(message, _)| message);
        Self { request, cause: Some((place, telling)), related: cause.number, ..self }
            .in_group(Some(cause.target))
            .with(if target.is_group { Fact::Group } else { Fact::User }, Some(&target.id))
            .with(Fact::CallerClient, element("mcptt-client-id"))
            .with(Fact::OriginatedBy, element("originated-by"))
            .called_by(cause.user)
    }

    pub fn called_by(self, party: PartyId) -> Self {
        let user = self.cast.and_then(|cast| cast.user(party));
        self.with(Fact::Caller, user.map(|user| user.id.as_str()))
            .with(Fact::CallerOrganisation, user.map(|user| user.organisation.as_str()))
    }

    fn fact(&self, fact: Fact) -> Option<&'a str> {
        self.facts[fact as usize]
    }

    pub fn values(&self) -> Values<'_> {
        Values { situation: self, has_gap: Cell::new(false) }
    }

    pub fn outcome<'c>(&self, reading: &Reading, contracts: &'c [Contract]) -> Outcome<'c> {
        let request = OnceCell::new();
        let lines = contracts.iter().filter(|contract| contract.kind == self.kind).flat_map(|contract| &contract.lines);
        lines.filter_map(|line| Some((line, self.against(line, reading, &request)?))).collect()
    }

    /// `None` if the line does not come up.
    fn against(&self, line: &Line, reading: &Reading, request: &OnceCell<Option<Reading>>) -> Option<Vec<Mismatch>> {
        let values = self.values();
        let has_status = |wanted| {
            let status = reading.message.status().map(|status| Cow::from(status.to_string()));
            holds(wanted, status.as_slice(), Equality::Token, &values)
        };
        let follows_request = || {
            let request = request.get_or_init(|| self.request.cloned().map(Reading::new));
            request.as_ref().is_some_and(|request| mismatches(&line.request, request, &values).is_empty())
        };
        let is_selected = (self.cast.is_some() || !line.needs_profile)
            && line.known.iter().all(|fact| self.fact(*fact).is_some())
            && line.status.as_ref().is_none_or(has_status)
            && mismatches(&line.filter, reading, &values).is_empty()
            && (line.request.is_empty() || follows_request());
        is_selected.then(|| mismatches(&line.checks, reading, &values)).filter(|_| !values.has_gap.get())
    }
}

impl Variables for Values<'_> {
    fn value(&self, variable: Variable) -> Cow<'_, str> {
        let Situation { cast, facts, .. } = self.situation;
        let value = match variable {
            Variable::Captured(CaptureId(fact)) => facts.get(fact).copied().flatten(),
            Variable::Id(party) => cast.map(|cast| cast[party].id.as_str()),
            Variable::Client(party) => cast.and_then(|cast| cast.user(party)).map(|user| user.client.as_str()),
            Variable::Contact(_) | Variable::Token(_) | Variable::Unique => None,
        };
        self.has_gap.set(self.has_gap.get() || value.is_none());
        value.unwrap_or_default().into()
    }
}

/// The user or group that an element of the message's mcptt-info names.
pub(super) fn named(seen: &Sighting, element: &str) -> Option<PartyId> {
    seen.around.cast?.with_id(seen.info?.get(element)?)
}

pub(super) fn has_element(seen: &Sighting, element: &str) -> bool {
    seen.info.is_some_and(|info| info.get(element).is_some())
}

pub(super) fn group_of_call(seen: &Sighting) -> Option<PartyId> {
    seen.call?.group.as_ref()?.party(seen.around)
}

/// The temporary group that this one is part of.
pub(super) fn temporary_of(cast: &Cast, group: PartyId) -> Option<PartyId> {
    cast.named(cast.group(group)?.regrouped_into.as_deref()?)
}
