//! Responses from the device, and requests that get none.

use std::time::Instant;

use super::{LegId, edge::Receipt, legs::LegState};
use crate::{
    check::{Finding, Severity, rules},
    engine::{
        inbox::{Arrival, What},
        run::Run,
    },
    rule::Rule,
    stack::{Dialog, SessionTimer, Side, TxId, reliable_sequence, retry_with_longer_session},
    suite::case::RequestKind,
    wire::{
        body,
        sdp::{self, Sdp},
        sip::{Address, Draft, Header, Message, Method},
    },
};

impl Run<'_> {
    pub(super) fn on_response(&mut self, transaction: TxId, request: &Message, response: Message, receipt: Receipt) {
        // Without a record it answers a probe, or a request of an earlier case.
        let Some(index) = self.sent.iter().position(|sent| sent.transaction == transaction) else { return };
        let (status, now) = (response.status().unwrap_or_default(), Instant::now());
        let (party, leg) = (self.sent[index].party, self.sent[index].leg);
        self.attribute(receipt, party, false);
        self.judge_form(&response, Some(request), receipt.number);
        self.tally.standing(rules::response(request, &response), Some(receipt.number));
        // A device may want longer sessions than the profile asks for (RFC 4028 6).
        let longer = retry_with_longer_session(request, &response);
        if longer.is_some_and(|again| self.try_again(index, again, &response, now))
            || self.answer_challenge(index, request, &response, now)
        {
            return;
        }
        self.follow_registration(party, request, &response);
        self.notice_refused_protection(request, &response);
        self.sent[index].is_answered |= status >= 200;
        if let Some(leg) = leg {
            self.follow_dialog(leg, request, &response);
            self.follow_offer(leg, request, &response, receipt);
            self.follow_call(leg, index, request, &response, now);
        }
        if self.sent[index].awaited {
            self.offer_to_steps(index, response, receipt);
        }
    }

    /// Puts the response to the request at `index` in the inbox.
    fn offer_to_steps(&mut self, index: usize, response: Message, receipt: Receipt) {
        let sent = &self.sent[index];
        self.inbox.push(Arrival {
            what: What::Response(response.status().unwrap_or_default()),
            reading: self.reading(response),
            at: receipt.at,
            number: receipt.number,
            party: sent.party,
            leg: sent.leg,
            transaction: sent.transaction,
        });
    }

    /// Sends a refused request again, mended. The step sees only the last try.
    pub(super) fn try_again(&mut self, index: usize, mut again: Draft, response: &Message, now: Instant) -> bool {
        let (party, leg) = (self.sent[index].party, self.sent[index].leg);
        let is_first = again.header(Header::To).and_then(Address::parse).is_some_and(|to| to.tag().is_none());
        let peer = match leg.filter(|_| !is_first) {
            Some(leg) => {
                if let Some(dialog) = &mut self.legs[leg].dialog {
                    dialog.on_response(response);
                    dialog.renumber(&mut again);
                }
                self.next_hop(leg)
            }
            None if leg.is_some_and(|leg| self.legs[leg].state == LegState::Cancelling) => None,
            None => Some(self.first_hop(party)),
        };
        let Some(peer) = peer else { return false };
        let transaction = self.line.transactions.request(again, peer, now);
        self.sent[index].transaction = transaction;
        if let Some(leg) = leg.filter(|_| is_first) {
            self.legs[leg].state = LegState::Calling(transaction);
        }
        true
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

    fn follow_offer(&mut self, leg: LegId, request: &Message, response: &Message, receipt: Receipt) {
        if !matches!(request.method(), Some(Method::Invite | Method::Update)) {
            return;
        }
        let remote = Sdp::of(response);
        let wants_srtp = self.is_refused_for_srtp(response, remote.as_ref());
        let Some(remote) = remote.filter(|_| response.status() < Some(300) && !wants_srtp) else { return };
        if let Some(offer) = Sdp::of(request) {
            self.tally.standing(rules::answer(&offer, &remote), Some(receipt.number));
        }
        self.take_remote_sdp(leg, &remote);
    }

    fn follow_call(&mut self, leg: LegId, index: usize, request: &Message, response: &Message, now: Instant) {
        let (transaction, status) = (self.sent[index].transaction, response.status().unwrap_or_default());
        let starts_it = request.to_tag().is_none();
        match (request.method(), status) {
            (_, ..200) if reliable_sequence(response).is_some() => {
                if let Some(prack) = self.legs[leg].dialog.as_mut().and_then(|dialog| dialog.prack(response)) {
                    self.send_in_dialog(leg, prack, RequestKind::Method(Method::Prack), now);
                }
            }
            (_, ..200) | (Some(Method::Cancel), _) => {}
            (Some(Method::Invite), ..300) => {
                self.legs[leg].session = SessionTimer::of(response, Side::Uac, now);
                if starts_it && self.legs[leg].state != LegState::Ended {
                    self.establish_leg(leg);
                }
                match self.sent[index].acknowledge {
                    true => self.acknowledge(
                        leg,
                        transaction,
                        response,
                        body::find(request, sdp::CONTENT_TYPE).is_none(),
                        None,
                    ),
                    false => self.legs[leg].unacknowledged = Some(Box::new((transaction, response.clone()))),
                }
            }
            (Some(Method::Update), ..300) => self.legs[leg].session = SessionTimer::of(response, Side::Uac, now),
            (Some(Method::Subscribe), ..300) if starts_it && self.legs[leg].state != LegState::Ended => {
                self.establish_leg(leg)
            }
            (Some(Method::Subscribe | Method::Notify | Method::Bye), _)
                if self.legs[leg].state == LegState::Releasing =>
            {
                self.end_leg(leg, now)
            }
            (_, 300..) if starts_it => self.end_leg(leg, now),
            _ => {}
        }
    }

    pub(super) fn on_late_response(&mut self, transaction: TxId, response: Message, receipt: Receipt) {
        let Some(index) = self.sent.iter().position(|sent| sent.transaction == transaction) else { return };
        let status = response.status().unwrap_or_default();
        self.attribute(receipt, self.sent[index].party, false);
        self.judge_form(&response, None, receipt.number);
        if status >= 200 {
            let text = format!("a request that had its final response got another: {status}");
            return self.tally.standing(
                [Finding::new(Rule::SIP_SECOND_FINAL_RESPONSE, Severity::Warning, text)],
                Some(receipt.number),
            );
        }
        self.offer_to_steps(index, response, receipt);
    }

    pub(super) fn on_no_response(&mut self, transaction: TxId, request: &Message) {
        let Some(sent) = self.sent.iter_mut().find(|sent| sent.transaction == transaction) else { return };
        sent.is_answered = true;
        let Some(leg) = sent.leg else { return };
        if let Some(dialog) = &mut self.legs[leg].dialog {
            dialog.on_failure(request);
        }
        if request.to_tag().is_none() || self.legs[leg].state == LegState::Releasing {
            self.end_leg(leg, Instant::now());
        }
    }
}
