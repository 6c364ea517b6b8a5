//! Hands requests to their transactions, towards the right hop.

use std::net::IpAddr;

use super::compose::UsualBody;
use super::{OwnRequest, Sent, SipAgent};
use crate::engine::Scene;
use crate::engine::halt::Undecided;
use crate::engine::peers::Turn;
use crate::event::LegId;
use crate::stack::token::{self, Token};
use crate::stack::{Dialog, Peer, TxId};
use crate::suite::case::{Content, RequestKind};
use crate::suite::cast::PartyId;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Draft, Header, Message, Uri};

impl SipAgent<'_> {
    pub(super) fn start(
        &mut self,
        draft: Draft,
        peer: Peer,
        kind: RequestKind,
        party: Option<PartyId>,
        leg: Option<LegId>,
        turn: &Turn,
    ) -> TxId {
        let transaction = self.transactions.request(draft, peer, turn.now);
        self.remember(OwnRequest { transaction, kind, party, leg });
        transaction
    }

    pub(super) fn remember(&mut self, request: OwnRequest) {
        // Most calls of a load send one request, and then wait.
        self.sent.reserve_exact(usize::from(self.sent.is_empty()));
        self.sent.push(Sent {
            current: request.transaction,
            request,
            label: None,
            is_answered: false,
            has_had_effect: false,
            acknowledge: true,
            must_rewrite_ack: false,
            owes_answer: false,
            has_written_expiry: false,
            glares: 0,
            authenticator: Default::default(),
            copy: None,
        });
    }

    pub(super) fn send_in_dialog(
        &mut self,
        leg: LegId,
        draft: Draft,
        kind: RequestKind,
        turn: &mut Turn,
    ) -> Option<TxId> {
        let peer = self.next_hop(leg, turn)?;
        Some(self.start(draft, peer, kind, self.legs[leg].party, Some(leg), turn))
    }

    /// Where the dialog's requests go. If the profile does not allow that host, the case ends and the call is dropped.
    pub(super) fn next_hop(&mut self, leg: LegId, turn: &mut Turn) -> Option<Peer> {
        let (dialog, wiring) = (self.legs[leg].dialog.as_ref()?, self.scene.wiring);
        let first_hop = self.composer().first_hop(self.legs[leg].party);
        let reason = match dialog.next_hop().map(|hop| wiring.guard.peer(&hop, wiring.first_hop.transport)) {
            Some(Ok(peer)) => return Some(Peer { socket: first_hop.socket, ..peer }),
            Some(Err(_)) if is_routed_by_domain(dialog.next_uri(), self.scene) => return Some(first_hop),
            Some(Err(refusal)) => Undecided::ForeignHost(refusal),
            None => Undecided::UnusableAddress(dialog.next_uri().to_owned()),
        };
        self.end_leg(leg, turn);
        turn.halt(reason);
        None
    }

    /// `must_answer`: the INVITE had no offer, so the 2xx has one.
    pub(super) fn acknowledge(
        &mut self,
        leg: LegId,
        (invite, response): (TxId, &Message),
        must_answer: bool,
        content: Option<&Content>,
        turn: &mut Turn,
    ) {
        let Some(mut ack) = self.legs[leg].dialog.as_ref().map(|dialog| dialog.ack(response)) else { return };
        let sdp = must_answer.then(|| self.answer_sdp(leg, &Sdp::of(response)?, None, turn)).flatten();
        let is_bare = sdp.is_none() && content.is_none();
        if !is_bare {
            self.fill(&mut ack, self.legs[leg].party, content.unwrap_or(&Content::default()), sdp.into());
        }
        let Some(peer) = self.next_hop(leg, turn) else { return };
        if !is_bare || self.scene.policy.keeps_acks {
            return self.transactions.acknowledge(invite, ack, peer);
        }
        self.transactions.acknowledge_without_copy(invite, ack, peer, false);
        if let Some(index) = self.position_of(invite) {
            self.sent[index].must_rewrite_ack = true;
        }
    }

    /// Answers a repeated 2xx whose ACK was not kept.
    pub(super) fn acknowledge_again(&mut self, invite: TxId, response: &Message, turn: &mut Turn) -> Option<()> {
        let sent = &self.sent[self.position_of(invite)?];
        let leg = sent.request.leg.filter(|_| sent.must_rewrite_ack)?;
        let is_its_2xx = |dialog: &&Dialog| matches!(response.status(), Some(200..300)) && dialog.owns(response);
        let ack = self.legs[leg].dialog.as_deref().filter(is_its_2xx)?.ack(response);
        let peer = self.next_hop(leg, turn)?;
        self.transactions.acknowledge_without_copy(invite, ack, peer, true);
        Some(())
    }

    /// For a new leg: its user part, and the whole. A controlling function has one address for all the legs of a
    /// group's session (TS 24.379 4.5).
    pub(super) fn new_contact(&self, party: Option<PartyId>, target: Option<PartyId>, focus: bool) -> (Token, String) {
        let is_group = |target: &PartyId| focus && self.scene.cast[*target].is_group;
        let in_session =
            |_| self.legs.find(|leg| leg.focus && leg.target == target && leg.subscribe.is_none() && !leg.has_ended());
        let session = target.filter(is_group).and_then(in_session).and_then(|leg| self.legs[leg].contact);
        let user = session.unwrap_or_else(token::tag);
        (user, self.composer().contact(party, focus, user))
    }

    /// A server names itself in its responses to an INVITE, and a participating function in its BYE too.
    pub(super) fn assert_identity(&self, draft: &mut Draft, leg: LegId) {
        let (leg, composer) = (&self.legs[leg], self.composer());
        if composer.as_client(leg.party).is_none() && (!leg.focus || draft.method().is_none()) {
            draft.add(Header::PAssertedIdentity, ("<", composer.service_of(leg.party, leg.focus), ">"));
        }
    }

    pub(super) fn fill(&self, draft: &mut Draft, party: Option<PartyId>, content: &Content, usual: UsualBody) {
        self.composer().fill(draft, party, content, usual, &self.values());
    }
}

/// A GRUU, or another URI in the device's own domain, names no host: the first hop knows the way (RFC 5627 6.1).
fn is_routed_by_domain(uri: &str, scene: &Scene) -> bool {
    Uri::parse(uri).is_some_and(|uri| {
        let host = uri.address.host;
        let is_name = host.trim_matches(['[', ']']).parse::<IpAddr>().is_err();
        is_name && (uri.params.has("gr") || host.eq_ignore_ascii_case(&scene.cast.population.domains.iwf))
    })
}
