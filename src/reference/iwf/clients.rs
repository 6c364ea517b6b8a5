//! Just enough of an MCPTT server for clients to reach the IWF: a registrar and a participating function.
//!
//! It shares the IWF's controlling function, so nothing passes between the two on a wire.

use std::collections::{BTreeMap, HashMap};

use super::call::{CallKind, RadioState};
use super::compose::{CALLING_USER, REQUEST_URI, SESSION_TYPE};
use super::directory::Affiliated;
use super::dispatch::Request;
use super::in_dialog::check_session_interval;
use super::leg::Far;
use super::participating::commencement;
use super::refusal::{SipRefusal, Warning, require};
use super::timers::deadline;
use super::{Iwf, Timer, UserKey};
use crate::population::{Commencement, Credentials, Id, Secret};
use crate::reference::media::Role;
use crate::stack::digest::{self, Challenge};
use crate::stack::{Peer, token};
use crate::wire::mcptt::{Presence, resource_list};
use crate::wire::sip::grammar::split_params;
use crate::wire::sip::{Draft, Header, Message, Method, same_uri};

const ACCESS_TOKEN: &str = "mcptt-access-token";

pub struct Client {
    identity: Id,
    credentials: Credentials,
    challenge: Option<Challenge>,
    /// Its Contact URI and where it registered from. Behind a SIP core, the core knows that.
    binding: Option<(String, Peer)>,
    is_authorised: bool,
}

impl Iwf {
    pub(super) fn provision_clients(&mut self, credentials: &BTreeMap<String, Credentials>) {
        let population = &self.directory.population;
        let client = |(name, credentials): (&String, &Credentials)| {
            let user = population.users.get(name)?;
            let (identity, credentials) = (credentials.identity_of(user).clone(), credentials.clone());
            Some((
                self.directory.user(&user.id)?,
                Client { identity, credentials, challenge: None, binding: None, is_authorised: false },
            ))
        };
        self.clients = credentials.iter().filter_map(client).collect::<HashMap<_, _>>();
    }

    /// Whether a message of ours is for a client, which has no SPK.
    pub fn is_for_client(&self, message: &Message) -> bool {
        let user = self.client_named(message, if message.is_request() { Header::To } else { Header::From });
        user.is_some_and(|user| self.clients[&user].is_authorised)
    }

    /// Clients have sockets of their own, so they say nothing about where the MCPTT system is.
    pub(super) fn is_from_client(&self, request: &Message) -> bool {
        self.client_named(request, Header::From).is_some()
    }

    /// Addresses a new request to the user's client, if it has one, and returns the first hop.
    pub(super) fn reach(&self, user: Option<UserKey>, request: &mut Draft) -> Option<Peer> {
        let Some(client) = user.and_then(|user| self.clients.get(&user)).filter(|client| client.is_authorised) else {
            return self.server();
        };
        request.set(Header::To, format_args!("<{}>", client.identity));
        request.set_uri(client.binding.as_ref().map_or(client.identity.as_str(), |(contact, _)| contact));
        client.binding.as_ref().filter(|_| self.site.route.is_none()).map(|&(_, peer)| peer).or(self.server())
    }

    /// RFC 3261 10.3. A binding lasts until it is removed or replaced.
    pub(super) fn on_register(&mut self, request: &Request) -> Result<(), SipRefusal> {
        let message = &request.message;
        let user = self.client_named(message, Header::To).ok_or(SipRefusal::new(404))?;
        let Some(client) = self.clients.get_mut(&user) else { return Err(SipRefusal::new(404)) };
        if let Some(password) = &client.credentials.password {
            let username = client.credentials.username_of(&self.directory[user]);
            let credentials = digest::Credentials { username, password: password.expose() };
            if !client.challenge.take().is_some_and(|challenge| challenge.is_met_by(message, credentials)) {
                let challenge = client.challenge.insert(Challenge::new(client.identity.domain()));
                return Err(SipRefusal::new(401).with_header(Header::WwwAuthenticate, challenge.header()));
            }
        }
        let mut response = request.response(200);
        if let Some(contact) = message.address(Header::Contact) {
            let expires = contact.params.get("expires").or(message.header(Header::Expires)).unwrap_or("3600");
            client.binding = (expires != "0").then(|| (contact.uri.to_owned(), request.sender));
            client.is_authorised &= client.binding.is_some();
            if client.binding.is_some() {
                response.add(Header::Contact, format_args!("<{}>;expires={expires}", contact.uri));
            }
        }
        self.transactions.respond(request.id, response, self.now);
        Ok(())
    }

    pub(super) fn is_client_service(&self, uri: &str) -> bool {
        self.clients.keys().any(|&user| same_uri(&self.directory[user].participating, uri))
    }

    /// The originating participating function: it names the user, and hands the request on.
    pub(super) fn on_client_request(&mut self, request: &Request, method: &Method) -> Result<(), SipRefusal> {
        let unknown = || SipRefusal::warning(404, Warning::UNKNOWN_USER);
        let is_registered = |user: &UserKey| self.site.route.is_some() || self.clients[user].binding.is_some();
        let user = self.client_named(&request.message, Header::From).filter(is_registered).ok_or_else(unknown)?;
        let event = request.message.header(Header::Event).map(|event| split_params(event).0);
        if (method, event) == (&Method::Publish, Some("poc-settings")) {
            return self.authorise(user, request);
        }
        if !self.clients[&user].is_authorised {
            return Err(unknown());
        }
        let mut request = request.clone();
        request.info.set(CALLING_USER, &self.directory[user].id);
        match method {
            Method::Publish if event == Some("presence") => self.change_affiliations(user, &request),
            Method::Publish => Err(SipRefusal::new(489)),
            Method::Invite if request.element(SESSION_TYPE) == "private" => self.call_radio(user, &request),
            Method::Invite => self.on_group_invite(&request, self.directory.group(request.element(REQUEST_URI))),
            Method::Message => self.on_group_message(&request),
            _ => Err(SipRefusal::new(403)),
        }
    }

    /// Service authorisation, and logging off (TS 24.379 7.3.3, 7.3.5).
    fn authorise(&mut self, user: UserKey, request: &Request) -> Result<(), SipRefusal> {
        let Some(client) = self.clients.get_mut(&user) else { return Err(SipRefusal::new(404)) };
        let is_leaving = request.message.header(Header::Expires) == Some("0");
        let token = client.credentials.token.as_ref().map(Secret::expose);
        require(
            is_leaving || token.is_none() || token == request.info.get(ACCESS_TOKEN),
            403,
            Warning::NOT_AUTHORISED,
        )?;
        client.is_authorised = !is_leaving;
        self.confirm_publication(request);
        Ok(())
    }

    /// A client publishes all of its groups at once (TS 24.379 9.2.2.2.3).
    fn change_affiliations(&mut self, user: UserKey, request: &Request) -> Result<(), SipRefusal> {
        let is_leaving = request.message.header(Header::Expires) == Some("0");
        let presence = Presence::of(&request.message).filter(|_| !is_leaving).unwrap_or_default();
        let named =
            presence.tuples.iter().flat_map(|tuple| &tuple.affiliations).filter_map(|entry| entry.group.as_deref());
        let wanted: Vec<_> = named.filter_map(|id| self.directory.group(id)).collect();
        self.confirm_publication(request);
        for group in self.directory.groups() {
            if wanted.contains(&group) && self.directory[group].members.contains(&user) {
                self.affiliate(group, user, Affiliated::Explicit, None);
                self.offer_late_entry(group, user);
            } else if self.directory[group].is_affiliated(user)
                && !self.directory.provisioned_affiliations(group).contains(&user)
            {
                self.deaffiliate(group, user, None);
            }
        }
        Ok(())
    }

    fn confirm_publication(&mut self, request: &Request) {
        let mut response = request.response(200);
        response
            .add(Header::Expires, request.message.header(Header::Expires).unwrap_or("3600"))
            .add(Header::SipETag, token::tag());
        self.transactions.respond(request.id, response, self.now);
    }

    /// A client's private call to a radio, which lasts no longer than the caller may talk (TS 23.283 10.4.2, 10.4.4.2).
    fn call_radio(&mut self, user: UserKey, request: &Request) -> Result<(), SipRefusal> {
        let message = &request.message;
        require(self.directory[user].may.private_call, 403, Warning::NO_PRIVATE_CALLS)?;
        let Some([callee]) = resource_list::of(message).and_then(|list| <[String; 1]>::try_from(list).ok()) else {
            return Err(SipRefusal::warning(403, Warning::NO_CALLEE));
        };
        let radio = self.directory.radio(&callee).ok_or(SipRefusal::new(404))?;
        let offer = self.read_offer(message, None)?;
        check_session_interval(request, Far::Member(user))?;
        let state = &self.directory[radio];
        if state.call.is_some() {
            return Err(SipRefusal::new(486));
        }
        let waits = commencement(message, state.answer_mode) == Commencement::Manual && !state.answers_by_itself;
        let role = if offer.has_floor() { Role::Arbiter } else { Role::NoFloorControl };
        let identity = self.directory.population.services.controlling.clone();
        let key = self.open_call(CallKind::PrivateFromRadio { radio, callee: user }, identity, Some(user), role);
        let leg = self.take_invite(key, Far::Member(user), request, offer);
        self.set_radio(key, radio, RadioState::Ringing);
        self.timers.set(Timer::Duration(key), deadline(self.now, self.directory[user].private_call_limit));
        if waits {
            self.progress(leg, 180, |_| {});
        } else {
            self.answer_call(key, radio);
        }
        Ok(())
    }

    fn client_named(&self, message: &Message, header: Header) -> Option<UserKey> {
        let uri = message.address(header)?.uri;
        self.clients.iter().find(|(_, client)| same_uri(&client.identity, uri)).map(|(&user, _)| user)
    }
}
