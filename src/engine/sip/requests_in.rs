//! Requests from the device.

use std::time::Instant;

use super::{
    LegId,
    edge::Receipt,
    legs::{Leg, LegState},
};
use crate::{
    check::{Finding, Reading, Severity},
    engine::{
        inbox::{Arrival, What},
        run::Run,
        tally::Phase,
    },
    rule::Rule,
    stack::{Dialog, Peer, Rejection, TxId},
    suite::{
        case::{Held, RequestKind},
        cast::PartyId,
    },
    wire::{
        mcptt::{self, resource_list},
        protection::Stage,
        sdp::Sdp,
        sip::{Header, Message, Method, Warning},
    },
};

impl Run<'_> {
    pub(super) fn on_request(
        &mut self,
        transaction: TxId,
        request: Message,
        source: Peer,
        invite: Option<TxId>,
        receipt: Receipt,
    ) {
        self.judge_form(&request, None, receipt.number);
        let Some(method) = request.method().cloned() else { return };
        let in_dialog = request.to_tag().is_some();
        let kind = if method == Method::Invite && in_dialog {
            RequestKind::ReInvite
        } else {
            RequestKind::Method(method.clone())
        };
        let mut reading = self.reading(request);
        reading.bypassed_core = self.bypassed_core(&reading.message, source);
        let leg = match &method {
            Method::Cancel if !in_dialog => self.leg_with_call_id(&reading.message),
            Method::Invite | Method::Subscribe if !in_dialog => self.open_incoming_leg(transaction, &reading, source),
            _ if in_dialog => self.leg_of(&reading.message),
            _ => None,
        };
        let party =
            leg.map_or_else(|| self.addressee(&reading, source).filter(|_| !in_dialog), |leg| self.legs[leg].party);
        self.attribute(receipt, party, false);
        let arrival = Arrival {
            reading,
            at: receipt.at,
            number: receipt.number,
            party,
            leg,
            transaction,
            what: What::Request(kind.clone()),
        };
        if self.admit(&arrival, &method, invite) {
            self.answer_by_default(&arrival, &kind, invite);
        }
        self.inbox.push(arrival);
    }

    /// Refuses what no user agent could accept, and says whether the request is still open.
    fn admit(&mut self, arrival: &Arrival, method: &Method, invite: Option<TxId>) -> bool {
        let (request, now) = (&arrival.reading.message, Instant::now());
        if let Some((number, text)) = self.unreadable_at().map(Stage::warning)
            && let Some(mut refusal) = self.line.transactions.response(arrival.transaction, 403)
        {
            refusal.add(Header::Warning, Warning::mcptt(self.rig.socket.announced(), number, text));
            self.line.transactions.respond(arrival.transaction, refusal, now);
            if let Some(leg) = arrival.leg.filter(|_| request.to_tag().is_none()) {
                self.end_leg(leg, now);
            }
            return false;
        }
        let state = arrival.leg.map(|leg| self.legs[leg].state);
        let status = match (method, state) {
            (Method::Cancel | Method::Prack, _) if invite.is_none() => 481,
            (Method::Cancel, _) => return true,
            (Method::Invite, None) if request.to_tag().is_none() => 486,
            (Method::Bye | Method::Update | Method::Info | Method::Notify, None) => 481,
            (_, None) if request.to_tag().is_some() => 481,
            (Method::Invite | Method::Update | Method::Info, Some(LegState::Ended | LegState::Releasing)) => 481,
            _ => return self.admit_to_dialog(arrival, now),
        };
        self.line.transactions.reply(arrival.transaction, status, now);
        false
    }

    fn admit_to_dialog(&mut self, arrival: &Arrival, now: Instant) -> bool {
        let request = &arrival.reading.message;
        let dialog = arrival.leg.filter(|_| request.to_tag().is_some()).and_then(|leg| self.legs[leg].dialog.as_mut());
        let Some(Err(rejection)) = dialog.map(|dialog| dialog.on_request(request)) else { return true };
        if rejection == Rejection::OutOfOrder {
            // On UDP one request can overtake another.
            let text = format!("{} was refused: {rejection}", self.describe(arrival));
            self.tally.standing([Finding::new(Rule::SIP_CSEQ_ORDER, Severity::Warning, text)], Some(arrival.number));
        }
        self.line.transactions.respond(arrival.transaction, rejection.response(request), now);
        false
    }

    fn answer_by_default(&mut self, arrival: &Arrival, kind: &RequestKind, invite: Option<TxId>) {
        let (transaction, now) = (arrival.transaction, Instant::now());
        let is_closing = self.tally.phase == Phase::CleanUp;
        let applies = |held: &&Held| held.kind == *kind && held.at.is_none_or(|party| arrival.party == Some(party));
        let held = self.case.index.held.iter().filter(applies).max_by_key(|held| held.silent).filter(|_| !is_closing);
        let is_new_call = *kind == RequestKind::Method(Method::Invite);
        if is_new_call && is_closing {
            self.answer(transaction, arrival.leg, 480, now);
        } else if is_new_call || held.is_some() {
            if (is_new_call || *kind == RequestKind::ReInvite) && !held.is_some_and(|held| held.silent) {
                self.line.transactions.reply(transaction, 100, now);
            }
        } else {
            self.answer(transaction, arrival.leg, 200, now);
        }
        match (kind, arrival.leg, invite) {
            (RequestKind::Method(Method::Cancel), leg, Some(invite)) if held.is_none() => {
                self.answer(invite, leg, 487, now)
            }
            (RequestKind::Method(Method::Bye), Some(leg), _) => {
                if let LegState::Ringing(invite) = self.legs[leg].state {
                    self.answer(invite, Some(leg), 487, now);
                }
                self.end_leg(leg, now);
            }
            (RequestKind::Method(Method::Subscribe), Some(leg), _) if held.is_none() => {
                let is_over = is_closing || arrival.reading.message.header(Header::Expires) == Some("0");
                self.legs[leg].state = LegState::Established;
                if is_over {
                    self.hang_up(leg, now);
                }
            }
            (RequestKind::Method(Method::Notify), Some(leg), _) if is_last_notify(&arrival.reading.message) => {
                self.end_leg(leg, now)
            }
            _ => {}
        }
    }

    fn open_incoming_leg(&mut self, transaction: TxId, reading: &Reading, source: Peer) -> Option<LegId> {
        if self.legs.is_full() {
            return None;
        }
        let party = self.addressee(reading, source);
        let named = |element| self.cast.with_id(reading.info()?.get(element)?);
        let is_group = party.is_some_and(|party| self.cast[party].is_group);
        let target =
            if is_group { party } else { named("mcptt-calling-group-id").or_else(|| named("mcptt-calling-user-id")) };
        let focus = source.socket == 0 && (is_group || !mcptt::is_from_focus(&reading.message));
        let contact = self.new_contact(party, focus && reading.message.method() == Some(&Method::Invite));
        let dialog = Dialog::answering(&reading.message, &transaction.tag(), &contact)?;
        let mut leg = Leg::new(party, target, focus, LegState::Ringing(transaction), &contact);
        leg.dialog = Some(Box::new(dialog));
        leg.subscribe = (reading.message.method() == Some(&Method::Subscribe)).then(|| reading.message.clone());
        leg.is_notifier = leg.subscribe.is_some();
        Some(self.legs.add(leg))
    }

    /// Whom a request outside a dialog is for.
    fn addressee(&self, reading: &Reading, source: Peer) -> Option<PartyId> {
        match source.socket {
            0 => self.named_in(reading).filter(|party| self.as_client(Some(*party)).is_none()),
            _ => self.client_at(source).map(|client| client.party),
        }
    }

    fn named_in(&self, reading: &Reading) -> Option<PartyId> {
        match reading.info().and_then(|info| info.get("mcptt-request-uri")) {
            Some(id) => self.cast.with_id(id),
            None => match resource_list::of(&reading.message).as_deref() {
                Some([callee]) => self.cast.with_id(callee),
                _ => self.cast.with_id(reading.message.request_uri()?),
            },
        }
    }

    fn leg_of(&mut self, request: &Message) -> Option<LegId> {
        self.legs.find(|leg| leg.dialog.as_ref().is_some_and(|dialog| dialog.owns(request))).or_else(|| {
            let notified =
                |leg: &Leg| Dialog::notified(leg.subscribe.as_ref().filter(|_| leg.dialog.is_none())?, request);
            let leg = self.legs.find(|leg| notified(leg).is_some())?;
            self.legs[leg].dialog = notified(&self.legs[leg]).map(Box::new);
            Some(leg)
        })
    }

    fn leg_with_call_id(&self, message: &Message) -> Option<LegId> {
        let (call_id, tag) = (message.call_id()?, message.from_tag().unwrap_or_default());
        self.legs.find(|leg| {
            leg.dialog.as_ref().is_some_and(|dialog| dialog.call_id() == call_id && dialog.remote_tag() == tag)
        })
    }

    /// The sender's address, if the profile has a SIP core and the request did not come through it.
    fn bypassed_core(&self, request: &Message, source: Peer) -> Option<Box<str>> {
        self.rig.profile.network.sip_core.as_ref()?;
        // A core may send from an address other than the one that it is reached at, but it always adds its Via.
        let is_routed = source.address == self.rig.first_hop.address || request.values(Header::Via).count() > 1;
        (!is_routed).then(|| source.address.to_string().into())
    }

    pub(super) fn on_ack(&mut self, invite: TxId, request: Message, receipt: Receipt) {
        self.judge_form(&request, None, receipt.number);
        let leg = self.legs.find(|leg| leg.awaiting_ack == Some(invite)).or_else(|| self.leg_with_call_id(&request));
        if let Some(leg) = leg.filter(|leg| self.legs[*leg].awaiting_ack == Some(invite)) {
            self.legs[leg].awaiting_ack = None;
            if let Some(answer) = Sdp::of(&request) {
                self.take_remote_sdp(leg, &answer);
            }
        }
        let party = leg.and_then(|leg| self.legs[leg].party);
        self.attribute(receipt, party, false);
        let what = What::Request(RequestKind::Method(Method::Ack));
        self.inbox.push(Arrival {
            reading: Reading::new(request),
            at: receipt.at,
            number: receipt.number,
            party,
            leg,
            transaction: invite,
            what,
        });
    }

    pub(super) fn on_repeat(&mut self, transaction: TxId, message: Message, receipt: Receipt) {
        let party = self.party_of(&message);
        self.attribute(receipt, party, true);
        self.acknowledge_again(transaction, &message);
        if !self.case.index.labels.is_empty() && message.method() != Some(&Method::Ack) {
            let reading = Reading::new(message);
            self.inbox.push(Arrival {
                reading,
                at: receipt.at,
                number: receipt.number,
                party,
                leg: None,
                transaction,
                what: What::Repeat,
            });
        }
    }

    /// A message that belongs to no transaction. It may be a late one of an earlier case, so only its form is judged.
    pub(super) fn on_stray(&mut self, message: Message, receipt: Receipt) {
        self.judge_form(&message, None, receipt.number);
        let party = self.party_of(&message);
        self.attribute(receipt, party, false);
        if !message.is_request() && party.is_some() {
            let text = "a response fits no request: its Via branch or CSeq method is not the request's";
            self.tally
                .standing([Finding::new(Rule::SIP_STRAY_RESPONSE, Severity::Warning, text)], Some(receipt.number));
        }
    }
}

fn is_last_notify(notify: &Message) -> bool {
    let state = notify.header("Subscription-State").unwrap_or_default();
    state.split(';').next().is_some_and(|state| state.trim().eq_ignore_ascii_case("terminated"))
}
