//! Hands requests to their transactions, towards the right hop.

use std::time::Instant;

use super::{LegId, Sent};
use crate::{
    engine::run::Run,
    result::Verdict,
    rule::Rule,
    stack::{self, Dialog, Peer, TxId},
    suite::{
        case::{self, RequestKind},
        cast::PartyId,
    },
    wire::{
        sdp::Sdp,
        sip::{Draft, Message},
    },
};

impl Run<'_> {
    pub(super) fn give_up(&mut self, reason: &str) -> Option<TxId> {
        self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, None);
        None
    }

    pub(super) fn start(
        &mut self,
        draft: Draft,
        peer: Peer,
        kind: RequestKind,
        party: Option<PartyId>,
        leg: Option<LegId>,
        now: Instant,
    ) -> TxId {
        let transaction = self.line.transactions.request(draft, peer, now);
        self.remember(transaction, kind, party, leg);
        transaction
    }

    pub(super) fn remember(
        &mut self,
        transaction: TxId,
        kind: RequestKind,
        party: Option<PartyId>,
        leg: Option<LegId>,
    ) {
        // Most calls of a load send one request, and then wait.
        self.sent.reserve_exact(usize::from(self.sent.is_empty()));
        self.sent.push(Sent {
            at: Instant::now(),
            transaction,
            kind,
            party,
            leg,
            label: None,
            awaited: false,
            is_answered: false,
            acknowledge: true,
            must_rewrite_ack: false,
            authenticator: Default::default(),
            copy: None,
        });
    }

    pub(super) fn send_in_dialog(&mut self, leg: LegId, draft: Draft, kind: RequestKind, now: Instant) -> Option<TxId> {
        let peer = self.next_hop(leg)?;
        Some(self.start(draft, peer, kind, self.legs[leg].party, Some(leg), now))
    }

    /// Where the dialog's requests go. If the profile does not allow that host, the case ends and the call is dropped.
    pub(super) fn next_hop(&mut self, leg: LegId) -> Option<Peer> {
        let dialog = self.legs[leg].dialog.as_ref()?;
        let peer = dialog
            .next_hop()
            .map(|hop: stack::NextHop| self.rig.socket.guard().peer(&hop, self.rig.first_hop.transport));
        let reason = match peer {
            Some(Ok(peer)) => return Some(Peer { socket: self.first_hop(self.legs[leg].party).socket, ..peer }),
            Some(Err(refusal)) => refusal.to_string(),
            None => format!(
                "the device gave `{}` as its address in the call, which the harness cannot send to",
                dialog.next_uri()
            ),
        };
        self.end_leg(leg, Instant::now());
        self.give_up(&reason);
        None
    }

    /// `must_answer`: the INVITE had no offer, so the 2xx has one.
    pub(super) fn acknowledge(
        &mut self,
        leg: LegId,
        invite: TxId,
        response: &Message,
        must_answer: bool,
        content: Option<&case::Content>,
    ) {
        let Some(mut ack) = self.legs[leg].dialog.as_ref().map(|dialog| dialog.ack(response)) else { return };
        let sdp = must_answer.then(|| self.answer_sdp(leg, &Sdp::of(response)?, None)).flatten();
        // A load would hold a copy for every call, so there an ACK that its dialog can write again is not kept.
        let needs_copy = sdp.is_some() || content.is_some() || self.line.share().is_none();
        if sdp.is_some() || content.is_some() {
            self.fill(&mut ack, self.legs[leg].party, content.unwrap_or(&Default::default()), sdp, None, Vec::new());
        }
        let Some(peer) = self.next_hop(leg) else { return };
        if needs_copy {
            return self.line.transactions.acknowledge(invite, ack, peer);
        }
        self.line.transactions.acknowledge_without_copy(invite, ack, peer, false);
        if let Some(sent) = self.sent.iter_mut().find(|sent| sent.transaction == invite) {
            sent.must_rewrite_ack = true;
        }
    }

    /// Answers a repeated 2xx whose ACK was not kept.
    pub(super) fn acknowledge_again(&mut self, invite: TxId, response: &Message) -> Option<()> {
        let leg = self.sent.iter().find(|sent| sent.transaction == invite && sent.must_rewrite_ack)?.leg?;
        let is_its_2xx = |dialog: &&Dialog| matches!(response.status(), Some(200..300)) && dialog.owns(response);
        let ack = self.legs[leg].dialog.as_deref().filter(is_its_2xx)?.ack(response);
        let peer = self.next_hop(leg)?;
        self.line.transactions.acknowledge_without_copy(invite, ack, peer, true);
        Some(())
    }
}
