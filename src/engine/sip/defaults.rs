//! What a correct MCPTT server puts in a new request.

use std::time::Duration;

use super::LegId;
use crate::{
    engine::run::Run,
    population::{GroupKind, Id},
    stack::{new_request, token},
    suite::{
        case::{self, Destination, Edit},
        cast::PartyId,
    },
    wire::{
        Text,
        body::NewPart,
        mcptt::{self, Info, resource_list},
        sip::{Draft, Header, Method},
    },
};

impl<'c> Run<'c> {
    /// A server's request to the IWF, and the usual parts of its body.
    pub(super) fn server_request(
        &self,
        from: PartyId,
        method: Method,
        to: &Destination,
        content: &case::Content,
    ) -> (Draft, Option<Info>, Vec<NewPart>) {
        let cast = self.cast;
        let services = &cast.population.services;
        let is_private = !cast[to.party].is_group && to.group.is_none();
        let service = match (cast[to.party].is_group, to.focus) {
            (true, _) => &services.iwf_groups,
            (false, false) if is_private => &services.iwf_private,
            (false, _) => &services.iwf_participating,
        };
        let own = self.service_of(to.group.or(Some(from)), to.focus);
        let mut draft = new_request(method.clone(), service, own, service);
        self.rig.route(&mut draft);
        self.add_service_headers(&mut draft, if is_private { &cast[from].id } else { own });
        let has_body = matches!(method, Method::Invite | Method::Message | Method::Publish | Method::Subscribe);
        let has_info = has_body && !matches!(content.info, Edit::Remove);
        let mut info = has_info.then(|| self.usual_info(from, to.party, to.group, &method));
        let mut others = Vec::new();
        if is_private && !to.focus && method == Method::Invite {
            info.as_mut().map(|info| info.remove("mcptt-request-uri"));
            others.push(resource_list::to_part([cast[to.party].id.as_str()]));
        }
        (draft, info, others)
    }

    /// The Resource-Priority that goes with the indicators in the body.
    pub(super) fn priority_for(&self, content: &case::Content, in_call: bool, leg: Option<LegId>) -> Option<&str> {
        let (info, priority) = (self.info(content, None)?, &self.cast.population.priority);
        let is_private = leg.and_then(|leg| self.legs[leg].target).is_some_and(|target| !self.cast[target].is_group);
        let priority = match (info.flag("emergency-ind"), info.flag("imminentperil-ind")) {
            (Some(true), _) if is_private => &priority.emergency_private,
            (Some(true), _) => &priority.emergency,
            (_, Some(true)) => &priority.imminent_peril,
            (Some(false), _) | (_, Some(false)) if in_call => &priority.normal,
            _ => return None,
        };
        Some(priority.as_str())
    }

    pub(super) fn usual_info(&self, from: PartyId, to: PartyId, group: Option<PartyId>, method: &Method) -> Info {
        let mut info = Info::default();
        if *method == Method::Invite {
            let kind = self.cast.group(group.unwrap_or(to)).map(|group| group.kind);
            info.set(
                "session-type",
                kind.map_or("private", |kind| if kind == GroupKind::Chat { "chat" } else { "prearranged" }),
            );
        }
        info.set("mcptt-request-uri", &self.cast[to].id);
        if let Some(user) = self.cast.user(from) {
            info.set("mcptt-calling-user-id", &user.id);
            if self.cast[to].is_group && matches!(method, Method::Invite | Method::Message) {
                info.set("mcptt-client-id", &user.client);
            }
        }
        if let Some(group) = group {
            info.set("mcptt-calling-group-id", &self.cast[group].id);
        }
        info
    }

    pub(super) fn add_accept_contact(&self, draft: &mut Draft) {
        let [tag, service] = mcptt::ACCEPT_CONTACT;
        match self.rig.profile.dialect.joined_accept_contact {
            true => draft.add(Header::AcceptContact, format_args!("*{};require;explicit", mcptt::CONTACT_TAGS)),
            false => draft.add(Header::AcceptContact, tag).add(Header::AcceptContact, service),
        };
    }

    pub(super) fn add_service_headers(&self, draft: &mut Draft, identity: &Id) {
        self.add_accept_contact(draft);
        draft.add(Header::PAssertedService, mcptt::ICSI).add(Header::PAssertedIdentity, ("<", identity, ">"));
    }

    pub(super) fn new_contact(&self, party: Option<PartyId>, focus: bool) -> String {
        if let Some(client) = self.as_client(party) {
            return self.client_contact(client);
        }
        let (address, transport) = (self.rig.socket.announced(), self.rig.first_hop.transport.uri_param());
        let mut contact = String::with_capacity(160);
        ("<sip:", token::tag(), "@", address, transport, ">").write_to(&mut contact);
        (mcptt::CONTACT_TAGS, focus.then_some(";isfocus")).write_to(&mut contact);
        contact
    }

    /// The public service identity of the function that the harness plays for this party.
    pub(super) fn service_of(&self, party: Option<PartyId>, focus: bool) -> &'c Id {
        let services = &self.cast.population.services;
        match (party.and_then(|party| self.cast.group(party)), party.and_then(|party| self.cast.user(party))) {
            (Some(group), _) => &group.controlling,
            _ if focus => &services.controlling,
            (_, Some(user)) => &user.participating,
            _ => &services.participating,
        }
    }

    pub(super) fn session_seconds(&self) -> u32 {
        Duration::from(self.rig.profile.timers.session_expires).as_secs() as u32
    }
}
