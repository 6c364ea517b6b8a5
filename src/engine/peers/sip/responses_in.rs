//! Responses from the device, and requests that get none.

use super::edge::Receipt;
use super::legs::LegState;
use super::owners::Owner;
use super::{SipAgent, protection};
use crate::engine::halt::{BrokenBench, LoginError};
use crate::engine::peers::Turn;
use crate::event::{Answered, Fit, LegId};
use crate::stack::{Dialog, SessionTimer, Side, TxId, reliable_sequence, retry_with_longer_session};
use crate::suite::case::RequestKind;
use crate::suite::cast::PartyId;
use crate::wire::sip::{Address, Draft, Header, Message, Method};
use crate::wire::{body, sdp};

impl SipAgent<'_> {
    pub(super) fn on_response(
        &mut self,
        transaction: TxId,
        request: &Message,
        response: &Message,
        receipt: Receipt,
        turn: &mut Turn,
    ) {
        let Some(index) = self.position_of(transaction) else {
            return receipt.announce(Owner::default(), Some(transaction), Fit::Leftover, turn);
        };
        let owner = self.owner_of(index);
        // A device may want longer sessions than the profile asks for (RFC 4028 6).
        let mended = retry_with_longer_session(request, response)
            .or_else(|| self.answer_challenge(index, request, response, turn));
        let retry = mended.and_then(|again| self.try_again(index, again, response, turn));
        let answered = Answered { request: request.clone(), is_by_harness: true, retry };
        receipt.announce(owner, Some(transaction), Fit::Response(answered), turn);
        if retry.is_some() {
            return;
        }
        self.follow_registration(owner.party, request, response);
        if let Some(disagreement) = protection::disagreement(self.scene, request, response) {
            turn.halt(disagreement);
        }
        self.sent[index].is_answered |= response.status() >= Some(200);
        if let Some(leg) = owner.leg {
            self.follow_dialog(leg, request, response);
            if matches!(request.method(), Some(Method::Invite | Method::Update)) {
                self.follow_offer(leg, response, turn);
            }
            self.follow_call(leg, index, request, response, turn);
        }
    }

    /// A client's request again, with the answer to a challenge.
    fn answer_challenge(
        &mut self,
        index: usize,
        request: &Message,
        response: &Message,
        turn: &mut Turn,
    ) -> Option<Draft> {
        let client = self.composer().as_client(self.sent[index].request.party)?;
        let has_answered =
            request.method() == Some(&Method::Register) && request.header(Header::Authorization).is_some();
        let cause = match (response.status(), client.login()) {
            (Some(401 | 407), Some(login)) => match self.sent[index].authenticator.answer(request, response, login) {
                Ok(again) => return Some(again),
                Err(error) => error.into(),
            },
            (Some(401 | 407), None) => LoginError::NoPassword,
            (Some(403), _) if has_answered => LoginError::Refused(client.username().to_owned()),
            _ => return None,
        };
        turn.halt(BrokenBench::Login { client: self.scene.name(client.party).to_owned(), cause });
        None
    }

    /// Sends a refused request again, mended, and returns its new transaction.
    fn try_again(&mut self, index: usize, mut again: Draft, response: &Message, turn: &mut Turn) -> Option<TxId> {
        let Owner { party, leg } = self.owner_of(index);
        let is_first = again.header(Header::To).and_then(Address::parse).is_some_and(|to| to.tag().is_none());
        let peer = match leg.filter(|_| !is_first) {
            Some(leg) => {
                if let Some(dialog) = &mut self.legs[leg].dialog {
                    dialog.on_response(response);
                    dialog.renumber(&mut again);
                }
                self.next_hop(leg, turn)?
            }
            None if leg.is_some_and(|leg| self.legs[leg].state == LegState::Cancelling) => return None,
            None => self.composer().first_hop(party),
        };
        let transaction = self.transactions.request(again, peer, turn.now);
        self.sent[index].request.transaction = transaction;
        if let Some(leg) = leg.filter(|_| is_first) {
            self.legs[leg].state = LegState::Calling(transaction);
        }
        Some(transaction)
    }

    /// Keeps the route that a registrar gives for later requests (RFC 3608).
    fn follow_registration(&mut self, party: Option<PartyId>, request: &Message, response: &Message) {
        let is_accepted = request.method() == Some(&Method::Register) && matches!(response.status(), Some(200..300));
        if let Some(party) = party.filter(|_| is_accepted) {
            self.service_routes.retain(|(other, _)| *other != party);
            self.service_routes.extend(response.values(Header::ServiceRoute).map(|route| (party, route.into())));
        }
    }

    fn follow_dialog(&mut self, leg: LegId, request: &Message, response: &Message) {
        let starts_it = request.to_tag().is_none() && request.method() != Some(&Method::Cancel);
        let leg = &mut self.legs[leg];
        match &mut leg.dialog {
            Some(dialog) if dialog.owns(response) => dialog.on_response(response),
            // Behind a forking proxy, the answer may come from another end than the ringing did.
            Some(dialog) if !dialog.is_early() => {}
            slot if starts_it => *slot = Dialog::calling(request, response).map(Box::new).or(slot.take()),
            _ => {}
        }
    }

    fn follow_call(&mut self, leg: LegId, index: usize, request: &Message, response: &Message, turn: &mut Turn) {
        let (transaction, status) = (self.sent[index].request.transaction, response.status().unwrap_or_default());
        let (starts_it, state) = (request.to_tag().is_none(), self.legs[leg].state);
        match (request.method(), status) {
            (_, ..200) if reliable_sequence(response).is_some() => {
                if let Some(prack) = self.legs[leg].dialog.as_mut().and_then(|dialog| dialog.prack(response)) {
                    self.send_in_dialog(leg, prack, RequestKind::Method(Method::Prack), turn);
                }
            }
            (_, ..200) | (Some(Method::Cancel), _) => {}
            (Some(Method::Invite), ..300) => {
                self.legs[leg].session = SessionTimer::of(response, Side::Uac, turn.now);
                if starts_it && state != LegState::Ended {
                    self.legs[leg].state = LegState::Established;
                }
                if self.sent[index].acknowledge {
                    let must_answer = body::find(request, sdp::CONTENT_TYPE).is_none();
                    self.acknowledge(leg, (transaction, response), must_answer, None, turn);
                } else {
                    self.legs[leg].unacknowledged = Some(Box::new((transaction, response.clone())));
                }
            }
            (Some(Method::Update), ..300) => self.legs[leg].session = SessionTimer::of(response, Side::Uac, turn.now),
            (Some(Method::Subscribe), ..300) if starts_it && state != LegState::Ended => {
                self.legs[leg].state = LegState::Established
            }
            (Some(Method::Subscribe | Method::Notify | Method::Bye), _) if state == LegState::Releasing => {
                self.end_leg(leg, turn)
            }
            (_, 300..) if starts_it => self.end_leg(leg, turn),
            _ => {}
        }
    }

    pub(super) fn on_no_response(&mut self, transaction: TxId, request: &Message, turn: &mut Turn) {
        let Some(index) = self.position_of(transaction) else { return };
        self.sent[index].is_answered = true;
        let Some(leg) = self.sent[index].request.leg else { return };
        if let Some(dialog) = &mut self.legs[leg].dialog {
            dialog.on_failure(request);
        }
        if request.to_tag().is_none() || self.legs[leg].state == LegState::Releasing {
            self.end_leg(leg, turn);
        }
    }
}
