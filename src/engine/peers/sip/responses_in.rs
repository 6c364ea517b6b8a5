//! Responses from the device, and requests that get none.

use super::edge::Receipt;
use super::legs::{Leg, LegState};
use super::owners::Owner;
use super::retry::{LOOK_AGAIN, PostponedRequest, Retry};
use super::{SipAgent, protection};
use crate::engine::halt::Undecided;
use crate::engine::peers::Turn;
use crate::event::{Answered, Fit, LegId};
use crate::stack::{Dialog, SessionTimer, Side, TxId, reliable_sequence};
use crate::suite::case::{Content, RequestKind};
use crate::suite::cast::PartyId;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Address, Draft, Header, Message, Method};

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
        let (owner, first_try) = (self.owner_of(index), self.sent[index].request.transaction);
        if let Some(granted) = &mut self.granted {
            granted.entity_tags.on_response(first_try, request, response);
        }
        let composer = self.composer();
        let (retry, trouble) = match self.sent[index].mend(request, response, composer) {
            Ok(retry) => (retry, None),
            Err(halt) => (None, Some(halt)),
        };
        let is_retried = retry.is_some_and(|retry| self.try_again(index, retry, response, turn));
        let answered = Answered { request: request.clone(), is_by_harness: true, is_retried };
        receipt.announce(owner, Some(first_try), Fit::Response(answered), turn);
        if let Some(halt) = trouble {
            turn.halt(halt);
        } else if is_retried {
            return;
        }
        self.follow_registration(owner.party, request, response);
        if let Some(disagreement) = protection::disagreement(self.scene, request, response) {
            turn.halt(disagreement);
        }
        if super::private_keys::is_refused(self.scene, request, response) {
            turn.halt(Undecided::RefusedPck);
        }
        if self.is_congestion(index, response) {
            turn.excuse(Undecided::Congested);
        }
        self.sent[index].has_had_effect |= matches!(response.status(), Some(101..200));
        self.sent[index].is_answered |= response.status() >= Some(200);
        if let Some(leg) = owner.leg {
            let starts_it = request.to_tag().is_none() && request.method() != Some(&Method::Cancel);
            self.legs[leg].follow(request, response, starts_it);
            if matches!(request.method(), Some(Method::Invite | Method::Update)) {
                self.follow_offer(leg, response, turn);
            }
            self.follow_call(leg, index, request, response, turn);
        }
    }

    /// A response after the final one. A 2xx from another end of a fork is acknowledged and hung up on (RFC 3261 13.2.2.4).
    pub(super) fn on_late_response(
        &mut self,
        transaction: TxId,
        response: &Message,
        receipt: Receipt,
        turn: &mut Turn,
    ) {
        let Some(index) = self.position_of(transaction) else {
            return receipt.announce(Owner::default(), Some(transaction), Fit::Leftover, turn);
        };
        let (owner, sent) = (self.owner_of(index), &self.sent[index]);
        let (first_try, owes_answer) = (sent.request.transaction, sent.owes_answer);
        let is_answer =
            sent.request.kind == RequestKind::Method(Method::Invite) && matches!(response.status(), Some(200..300));
        let is_other_end = |leg: &LegId| self.legs[*leg].dialog.as_ref().is_some_and(|dialog| !dialog.owns(response));
        let Some(leg) = owner.leg.filter(|leg| is_answer && is_other_end(leg) && !self.legs.is_full()) else {
            return receipt.announce(owner, Some(first_try), Fit::Late, turn);
        };
        receipt.announce(owner, Some(first_try), Fit::Fork, turn);
        let mut unwanted = Leg::new(owner.party, None, false, LegState::Established, None);
        unwanted.dialog = self.legs[leg].take_fork(response).or_else(|| Dialog::unwanted(response)).map(Box::new);
        let unwanted = self.legs.add(unwanted);
        self.acknowledge(unwanted, (transaction, response), owes_answer, None, turn);
        self.hang_up(unwanted, turn);
    }

    /// Says whether the request goes out again, now or later.
    fn try_again(&mut self, index: usize, retry: Retry, response: &Message, turn: &mut Turn) -> bool {
        let leg = self.sent[index].request.leg;
        let dialog = leg
            .and_then(|leg| self.legs[leg].dialog.as_mut())
            .filter(|dialog| !dialog.is_early() || dialog.owns(response));
        let delay = dialog.map(|dialog| {
            dialog.on_response(response);
            dialog.glare_delay()
        });
        match (retry, delay) {
            (Retry::AtOnce(draft), _) => self.send_again(index, draft, turn),
            (Retry::AfterGlare(draft), Some(delay)) if !self.is_closing => {
                let (due, overdue) = (turn.now + delay, turn.now + delay + self.scene.message_timeout());
                self.postponed.get_or_insert_default().waiting.push(PostponedRequest {
                    sent: index,
                    draft,
                    due,
                    overdue,
                });
                true
            }
            (Retry::AfterGlare(_), _) => false,
        }
    }

    /// Sends the requests whose wait after glare is over, and gives up those whose call has ended.
    pub(super) fn resume_postponed(&mut self, turn: &mut Turn) {
        let Some(mut postponed) = self.postponed.take() else { return };
        for mut request in std::mem::take(&mut postponed.waiting) {
            let leg = self.sent[request.sent].request.leg.map(|leg| &self.legs[leg]).filter(|leg| !leg.has_ended());
            let dialog = leg.and_then(|leg| leg.dialog.as_ref()).filter(|_| !self.is_closing);
            match dialog.map(|dialog| dialog.can_invite() || turn.now >= request.overdue) {
                Some(_) if turn.now < request.due => postponed.waiting.push(request),
                Some(false) => {
                    request.due = turn.now + LOOK_AGAIN;
                    postponed.waiting.push(request);
                }
                is_possible => {
                    postponed.resumed = Some(turn.now);
                    let is_sent = is_possible.is_some() && self.send_again(request.sent, request.draft, turn);
                    self.sent[request.sent].is_answered = !is_sent;
                }
            }
        }
        self.postponed = Some(postponed);
        self.flush(turn);
    }

    fn send_again(&mut self, index: usize, mut again: Draft, turn: &mut Turn) -> bool {
        let Owner { party, leg } = self.owner_of(index);
        let is_first = again.header(Header::To).and_then(Address::parse).is_some_and(|to| to.tag().is_none());
        let peer = match leg.filter(|_| !is_first) {
            Some(leg) => {
                if let Some(dialog) = &mut self.legs[leg].dialog {
                    dialog.renumber(&mut again);
                }
                self.next_hop(leg, turn)
            }
            None if leg.is_some_and(|leg| self.legs[leg].state == LegState::Cancelling) => None,
            None => Some(self.composer().first_hop(party)),
        };
        let Some(peer) = peer else { return false };
        let transaction = self.transactions.request(again, peer, turn.now);
        self.sent[index].current = transaction;
        if let Some(leg) = leg.filter(|_| is_first).map(|leg| &mut self.legs[leg]) {
            // The refusal has ended every early dialog.
            (leg.state, leg.dialog, leg.other_forks) = (LegState::Calling(transaction), None, Default::default());
            if leg.subscribe.is_some() {
                leg.subscribe = self.transactions.pending(transaction).cloned();
            }
        }
        true
    }

    /// Keeps the route that a registrar gives for later requests (RFC 3608).
    fn follow_registration(&mut self, party: Option<PartyId>, request: &Message, response: &Message) {
        let is_accepted = request.method() == Some(&Method::Register) && matches!(response.status(), Some(200..300));
        if let Some(party) = party.filter(|_| is_accepted) {
            let routes = &mut self.granted.get_or_insert_default().service_routes;
            routes.retain(|(other, _)| *other != party);
            routes.extend(response.values(Header::ServiceRoute).map(|route| (party, route.into())));
        }
    }

    fn follow_call(&mut self, leg: LegId, index: usize, request: &Message, response: &Message, turn: &mut Turn) {
        let (transaction, status) = (self.sent[index].current, response.status().unwrap_or_default());
        let (starts_it, state) = (request.to_tag().is_none(), self.legs[leg].state);
        match (request.method(), status) {
            (_, ..200) if reliable_sequence(response).is_some() => self.confirm_provisional(leg, index, response, turn),
            (_, ..200) | (Some(Method::Cancel), _) => {}
            (Some(Method::Invite), ..300) => {
                self.legs[leg].session = SessionTimer::of(response, Side::Uac, turn.now).map(Box::new);
                if starts_it && state != LegState::Ended {
                    self.legs[leg].state = LegState::Established;
                }
                if self.sent[index].acknowledge {
                    let must_answer = self.sent[index].owes_answer;
                    self.acknowledge(leg, (transaction, response), must_answer, None, turn);
                } else {
                    self.legs[leg].unacknowledged = Some(Box::new((transaction, response.clone())));
                }
            }
            (Some(Method::Update), ..300) => {
                self.legs[leg].session = SessionTimer::of(response, Side::Uac, turn.now).map(Box::new)
            }
            (Some(Method::Subscribe), ..300) if starts_it && state != LegState::Ended => {
                self.legs[leg].state = LegState::Established
            }
            (Some(Method::Subscribe | Method::Notify | Method::Bye), _) if state == LegState::Releasing => {
                self.end_leg(leg, turn)
            }
            // The subscriber has forgotten the subscription (RFC 6665 4.2.2).
            (Some(Method::Notify), 481) => self.end_leg(leg, turn),
            (_, 300..) if starts_it => self.end_leg(leg, turn),
            _ => {}
        }
    }

    /// The PRACK holds our answer if the response holds the offer (RFC 3262 5).
    fn confirm_provisional(&mut self, leg: LegId, index: usize, response: &Message, turn: &mut Turn) {
        let Some(mut prack) = self.legs[leg].dialog.as_mut().and_then(|dialog| dialog.prack(response)) else { return };
        if let Some(offer) = self.sent[index].owes_answer.then(|| Sdp::of(response)).flatten() {
            self.sent[index].owes_answer = false;
            let answer = self.answer_sdp(leg, &offer, None, turn);
            self.fill(&mut prack, self.legs[leg].party, &Content::default(), answer.into());
        }
        self.send_in_dialog(leg, prack, RequestKind::Method(Method::Prack), turn);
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
