//! Hands requests to their transactions, towards the right hop.

use super::compose::UsualBody;
use super::{OwnRequest, Sent, SipAgent};
use crate::engine::halt::Undecided;
use crate::engine::peers::Turn;
use crate::event::LegId;
use crate::stack::{Dialog, Peer, TxId};
use crate::suite::case::{Content, RequestKind};
use crate::suite::cast::PartyId;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Draft, Message};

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
            request,
            label: None,
            is_answered: false,
            acknowledge: true,
            must_rewrite_ack: false,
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
        let reason = match dialog.next_hop().map(|hop| wiring.guard.peer(&hop, wiring.first_hop.transport)) {
            Some(Ok(peer)) => {
                return Some(Peer { socket: self.composer().first_hop(self.legs[leg].party).socket, ..peer });
            }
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

    pub(super) fn fill(&self, draft: &mut Draft, party: Option<PartyId>, content: &Content, usual: UsualBody) {
        self.composer().fill(draft, party, content, usual, &self.values());
    }
}
