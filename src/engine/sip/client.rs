//! The harness as an MCPTT client: a user who speaks SIP from a socket of its own (TS 24.379 7.2, 10.1.1.2, 11.1.1.2).

use std::time::Instant;

use crate::{
    engine::run::Run,
    population::{Credentials, Id, User},
    result::Verdict,
    rule::Rule,
    stack::{Peer, digest, new_request},
    suite::cast::PartyId,
    wire::{
        body::NewPart,
        mcptt::{self, Info, resource_list},
        sip::{Draft, Header, Message, Method},
    },
};

const REGISTRATION_SECONDS: u32 = 600;

/// A user whom the case plays as a client.
#[derive(Clone, Copy)]
pub(super) struct Client<'c> {
    pub party: PartyId,
    pub socket: u8,
    user: &'c User,
    credentials: &'c Credentials,
}

impl<'c> Client<'c> {
    fn identity(self) -> &'c Id {
        self.credentials.identity_of(self.user)
    }
}

impl<'c> Run<'c> {
    pub(super) fn as_client(&self, party: Option<PartyId>) -> Option<Client<'c>> {
        let party = party.filter(|party| self.case.index.clients.contains(party))?;
        let mut known = (1..).zip(&self.rig.profile.clients);
        let (socket, (_, credentials)) = known.find(|(_, (name, _))| **name == self.cast[party].name)?;
        Some(Client { party, socket, user: self.cast.user(party)?, credentials })
    }

    /// Whose socket a message came to.
    pub(super) fn client_at(&self, source: Peer) -> Option<Client<'c>> {
        self.case
            .index
            .clients
            .iter()
            .filter_map(|party| self.as_client(Some(*party)))
            .find(|client| client.socket == source.socket)
    }

    /// Where a party's requests outside a dialog go.
    pub(super) fn first_hop(&self, party: Option<PartyId>) -> Peer {
        match self.as_client(party) {
            Some(client) => Peer { socket: client.socket, ..self.rig.registrar.unwrap_or(self.rig.first_hop) },
            None => self.rig.first_hop,
        }
    }

    pub(super) fn client_contact(&self, client: Client) -> String {
        let hop = self.first_hop(Some(client.party));
        let (address, transport) = (self.rig.socket_for(hop).announced(), hop.transport.uri_param());
        let instance = &client.user.client;
        format!(
            "<sip:client-{}@{address}{transport}>;+sip.instance=\"<{instance}>\"{}",
            client.socket,
            mcptt::CONTACT_TAGS
        )
    }

    /// A client's request to its registrar or its participating function, and the usual parts of its body.
    pub(super) fn client_request(
        &self,
        client: Client,
        method: &Method,
        to: PartyId,
    ) -> (Draft, Option<Info>, Vec<NewPart>) {
        let identity = client.identity();
        if *method == Method::Register {
            let mut draft =
                new_request(Method::Register, format_args!("sip:{}", identity.domain()), identity, identity);
            draft.add(Header::Contact, self.client_contact(client)).add(Header::Expires, REGISTRATION_SECONDS);
            draft.add(Header::Supported, "path");
            return (draft, None, Vec::new());
        }
        let service = &client.user.participating;
        let mut draft = new_request(method.clone(), service, identity, service);
        if self.rig.registrar.is_none() {
            self.rig.route(&mut draft);
        }
        for (_, route) in self.service_routes.iter().filter(|(party, _)| *party == client.party) {
            draft.add(Header::Route, route);
        }
        self.add_accept_contact(&mut draft);
        draft.add(Header::PPreferredService, mcptt::ICSI).add(Header::PPreferredIdentity, format_args!("<{identity}>"));

        // The server learns who is calling from the public identity, and a private call's callee from a list.
        let mut info = self.usual_info(client.party, to, None, method);
        info.remove("mcptt-calling-user-id").set("mcptt-client-id", &client.user.client);
        let mut others = Vec::new();
        if *method == Method::Invite && !self.cast[to].is_group {
            info.remove("mcptt-request-uri");
            others.push(resource_list::to_part([self.cast[to].id.as_str()]));
        }
        (draft, Some(info), others)
    }

    /// Keeps the route that a registrar gives for later requests (RFC 3608).
    pub(super) fn follow_registration(&mut self, party: Option<PartyId>, request: &Message, response: &Message) {
        let is_accepted = request.method() == Some(&Method::Register) && matches!(response.status(), Some(200..300));
        if let Some(party) = party.filter(|_| is_accepted) {
            self.service_routes.retain(|(other, _)| *other != party);
            self.service_routes.extend(response.values(Header::ServiceRoute).map(|route| (party, route.into())));
        }
    }

    /// Sends a client's request again with the answer to a challenge, and says whether it did. The step sees only the
    /// last try.
    pub(super) fn answer_challenge(
        &mut self,
        index: usize,
        request: &Message,
        response: &Message,
        now: Instant,
    ) -> bool {
        let Some(client) = self.as_client(self.sent[index].party) else { return false };
        let has_answered =
            request.method() == Some(&Method::Register) && request.header(Header::Authorization).is_some();
        let username = client.credentials.username_of(client.user);
        let answer = match (response.status(), &client.credentials.password) {
            (Some(401 | 407), Some(password)) => {
                let credentials = digest::Credentials { username, password: password.expose() };
                self.sent[index].authenticator.answer(request, response, credentials).map_err(|error| error.to_string())
            }
            (Some(401 | 407), None) => Err("a password is asked for, and the profile has none".to_owned()),
            (Some(403), _) if has_answered => Err(format!("the registrar answers 403 to the password of `{username}`")),
            _ => return false,
        };
        match answer {
            Ok(again) => self.try_again(index, again, response, now),
            Err(cause) => {
                let reason = format!("{cause}; check `clients.{}`", self.cast[client.party].name);
                self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, reason, None);
                false
            }
        }
    }
}
