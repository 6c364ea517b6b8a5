//! What a correct MCPTT server puts in a new request.

use std::time::Duration;

use super::content::changed_info;
use super::{Composer, UsualBody};
use crate::population::{GroupKind, Id};
use crate::stack::{new_request, token::Token};
use crate::suite::case::{self, Destination, Edit, SendRequest, Variables};
use crate::suite::cast::PartyId;
use crate::wire::Text;
use crate::wire::mcptt::{self, Info, resource_list};
use crate::wire::sip::{Draft, Header, Method, without_port};

impl<'c> Composer<'c> {
    /// A server's request to the IWF, and the usual parts of its body.
    pub fn server_request(
        &self,
        from: PartyId,
        method: Method,
        to: &Destination,
        content: &case::Content,
    ) -> (Draft, UsualBody) {
        let cast = self.0.cast;
        let services = &cast.population.services;
        let is_private = !cast[to.party].is_group && to.group.is_none();
        let service = match cast[to.party].in_iwf {
            _ if is_private && !to.focus => &services.iwf_private,
            true => self.service_of(Some(to.party), false),
            false if cast[to.party].is_group => &services.iwf_groups,
            false => &services.iwf_participating,
        };
        let own = self.service_of(to.group.or(Some(from)), to.focus);
        let mut draft = new_request(method.clone(), service, &*without_port(own), &*without_port(service));
        self.0.wiring.route(&mut draft);
        self.add_service_headers(&mut draft, if is_private { &cast[from].id } else { own });
        let has_body = matches!(method, Method::Invite | Method::Message | Method::Publish | Method::Subscribe);
        let has_info = has_body && !matches!(content.info, Edit::Remove);
        let mut info = has_info.then(|| self.usual_info(from, to.party, to.group, &method));
        let mut others = Vec::new();
        if is_private && !to.focus && method == Method::Invite {
            info.as_mut().map(|info| info.remove("mcptt-request-uri"));
            others.push(resource_list::to_part([cast[to.party].id.as_str()]));
        }
        (draft, UsualBody { sdp: None, info, others })
    }

    /// The Resource-Priority that goes with the indicators in the body.
    pub fn priority_for(&self, send: &SendRequest, target: Option<PartyId>, values: &dyn Variables) -> Option<&'c str> {
        let (info, priority) = (changed_info(&send.content, None, values)?, &self.0.cast.population.priority);
        let is_private = target.is_some_and(|target| !self.0.cast[target].is_group);
        let priority = match (info.flag("emergency-ind"), info.flag("imminentperil-ind")) {
            (Some(true), _) if is_private => &priority.emergency_private,
            (Some(true), _) => &priority.emergency,
            (_, Some(true)) => &priority.imminent_peril,
            (Some(false), _) | (_, Some(false)) if send.to.is_none() => &priority.normal,
            _ => return None,
        };
        Some(priority.as_str())
    }

    pub fn usual_info(&self, from: PartyId, to: PartyId, group: Option<PartyId>, method: &Method) -> Info {
        let mut info = Info::default();
        if *method == Method::Invite {
            let kind = self.0.cast.group(group.unwrap_or(to)).map(|group| group.kind);
            info.set(
                "session-type",
                kind.map_or("private", |kind| if kind == GroupKind::Chat { "chat" } else { "prearranged" }),
            );
        }
        info.set("mcptt-request-uri", &self.0.cast[to].id);
        let temporary = self.0.cast.group(to).and_then(|to| self.0.cast.population.groups.get(to.called_through()?));
        if let Some(temporary) = temporary.filter(|_| *method == Method::Invite && group.is_none()) {
            info.set("mcptt-request-uri", &temporary.id);
            info.set("associated-group-id", &self.0.cast[to].id);
        }
        if let Some(user) = self.0.cast.user(from) {
            info.set("mcptt-calling-user-id", &user.id);
            let is_group_call = group.is_some() && *method == Method::Invite;
            if is_group_call || self.0.cast[to].is_group && matches!(method, Method::Invite | Method::Message) {
                info.set("mcptt-client-id", &user.client);
            }
        }
        if let Some(group) = group {
            info.set("mcptt-calling-group-id", &self.0.cast[group].id);
        }
        info
    }

    pub fn add_accept_contact(&self, draft: &mut Draft) {
        let [tag, service] = mcptt::ACCEPT_CONTACT;
        match self.0.profile().dialect.joined_accept_contact {
            true => draft.add(Header::AcceptContact, format_args!("*{};require;explicit", mcptt::CONTACT_TAGS)),
            false => draft.add(Header::AcceptContact, tag).add(Header::AcceptContact, service),
        };
    }

    fn add_service_headers(&self, draft: &mut Draft, identity: &Id) {
        self.add_accept_contact(draft);
        draft.add(Header::PAssertedService, mcptt::ICSI).add(Header::PAssertedIdentity, ("<", identity, ">"));
    }

    /// A client's is the same in every call, whatever `user` is.
    pub fn contact(&self, party: Option<PartyId>, focus: bool, user: Token) -> String {
        if let Some(client) = self.as_client(party) {
            return self.client_contact(client);
        }
        let (address, transport) = (self.0.wiring.announced(0), self.0.wiring.first_hop.transport.uri_param());
        let mut contact = String::with_capacity(160);
        ("<sip:", user, "@", address, transport, if focus { ";gr>" } else { ">" }).write_to(&mut contact);
        (mcptt::CONTACT_TAGS, focus.then_some(";isfocus")).write_to(&mut contact);
        contact
    }

    /// The public service identity of the function that the harness plays for this party.
    pub fn service_of(&self, party: Option<PartyId>, focus: bool) -> &'c Id {
        let services = &self.0.cast.population.services;
        match (party.and_then(|party| self.0.cast.group(party)), party.and_then(|party| self.0.cast.user(party))) {
            (Some(group), _) => &group.controlling,
            _ if focus => &services.controlling,
            (_, Some(user)) => &user.participating,
            _ => &services.participating,
        }
    }

    pub fn session_seconds(&self) -> u32 {
        Duration::from(self.0.profile().timers.session_expires).as_secs() as u32
    }
}
