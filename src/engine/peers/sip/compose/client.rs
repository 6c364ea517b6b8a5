//! The harness as an MCPTT client: a user who speaks SIP from a socket of its own (TS 24.379 7.2, 10.1.1.2, 11.1.1.2).

use super::{Composer, UsualBody};
use crate::population::{Credentials, Id, User};
use crate::stack::{Peer, digest, new_request};
use crate::suite::cast::PartyId;
use crate::wire::mcptt::{self, resource_list};
use crate::wire::sip::{Draft, Header, Method, without_port};

const REGISTRATION_SECONDS: u32 = 600;

/// A user whom the case plays as a client.
#[derive(Clone, Copy)]
pub struct ClientRole<'c> {
    pub party: PartyId,
    pub socket: u8,
    user: &'c User,
    credentials: &'c Credentials,
}

impl<'c> ClientRole<'c> {
    fn identity(self) -> &'c Id {
        self.credentials.identity_of(self.user)
    }

    pub fn username(self) -> &'c str {
        self.credentials.username_of(self.user)
    }

    /// `None` if the profile has no password.
    pub fn login(self) -> Option<digest::Credentials<'c>> {
        Some(digest::Credentials { username: self.username(), password: self.credentials.password.as_ref()?.expose() })
    }
}

impl<'c> Composer<'c> {
    pub fn as_client(&self, party: Option<PartyId>) -> Option<ClientRole<'c>> {
        let party = party.filter(|party| self.0.case.index.clients.contains(party))?;
        let mut known = (1..).zip(&self.0.profile().clients);
        let (socket, (_, credentials)) = known.find(|(_, (name, _))| **name == self.0.cast[party].name)?;
        Some(ClientRole { party, socket, user: self.0.cast.user(party)?, credentials })
    }

    /// Whose socket a message came to.
    pub fn client_at(&self, source: Peer) -> Option<ClientRole<'c>> {
        self.0
            .case
            .index
            .clients
            .iter()
            .filter_map(|party| self.as_client(Some(*party)))
            .find(|client| client.socket == source.socket)
    }

    /// Where a party's requests outside a dialog go.
    pub fn first_hop(&self, party: Option<PartyId>) -> Peer {
        match self.as_client(party) {
            Some(client) => {
                Peer { socket: client.socket, ..self.0.wiring.registrar.unwrap_or(self.0.wiring.first_hop) }
            }
            None => self.0.wiring.first_hop,
        }
    }

    pub fn client_contact(&self, client: ClientRole) -> String {
        let hop = self.first_hop(Some(client.party));
        let (address, transport) = (self.0.wiring.announced(hop.socket), hop.transport.uri_param());
        let instance = &client.user.client;
        format!(
            "<sip:client-{}@{address}{transport}>;+sip.instance=\"<{instance}>\"{}",
            client.socket,
            mcptt::CONTACT_TAGS
        )
    }

    /// A client's request to its registrar or its participating function, and the usual parts of its body.
    pub fn client_request(
        &self,
        client: ClientRole,
        method: &Method,
        to: PartyId,
        service_routes: &[(PartyId, Box<str>)],
    ) -> (Draft, UsualBody) {
        let identity = client.identity();
        if *method == Method::Register {
            let mut draft =
                new_request(Method::Register, format_args!("sip:{}", identity.domain()), identity, identity);
            draft.add(Header::Contact, self.client_contact(client)).add(Header::Expires, REGISTRATION_SECONDS);
            draft.add(Header::Supported, "path");
            return (draft, UsualBody::default());
        }
        let service = &client.user.participating;
        let mut draft = new_request(method.clone(), service, identity, &*without_port(service));
        if self.0.wiring.registrar.is_none() {
            self.0.wiring.route(&mut draft);
        }
        for (_, route) in service_routes.iter().filter(|(party, _)| *party == client.party) {
            draft.add(Header::Route, route);
        }
        self.add_accept_contact(&mut draft);
        draft.add(Header::PPreferredService, mcptt::ICSI).add(Header::PPreferredIdentity, format_args!("<{identity}>"));

        // The server learns who is calling from the public identity, and a private call's callee from a list.
        let mut info = self.usual_info(client.party, to, None, method);
        info.remove("mcptt-calling-user-id").set("mcptt-client-id", &client.user.client);
        let mut others = Vec::new();
        if *method == Method::Invite && !self.0.cast[to].is_group {
            info.remove("mcptt-request-uri");
            others.push(resource_list::to_part([self.0.cast[to].id.as_str()]));
        }
        (draft, UsualBody { sdp: None, info: Some(info), others })
    }
}
