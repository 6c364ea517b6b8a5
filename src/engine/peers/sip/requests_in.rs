//! Requests from the device.

use super::edge::Receipt;
use super::legs::{Leg, LegState};
use super::owners::Owner;
use super::{SipAgent, protection};
use crate::engine::peers::Turn;
use crate::event::{Fit, LegId};
use crate::stack::{Dialog, Peer, Rejection, TxId};
use crate::suite::case::{Held, RequestKind};
use crate::suite::cast::{Hosted, PartyId};
use crate::wire::mcptt::{self, Info, resource_list};
use crate::wire::mikey;
use crate::wire::protection::Stage;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Header, Message, Method, Warning};

/// A new request, and what it belongs to.
struct Incoming<'a> {
    request: &'a Message,
    kind: RequestKind,
    transaction: TxId,
    /// For CANCEL and PRACK.
    invite: Option<TxId>,
    owner: Owner,
}

/// Why no user agent could accept a request.
enum Unacceptable {
    Unreadable(Stage),
    /// Its offer lacks a key that can be taken.
    Key,
    Status(u16),
    InDialog(Rejection),
}

impl SipAgent<'_> {
    pub(super) fn on_request(
        &mut self,
        transaction: TxId,
        request: &Message,
        source: Peer,
        invite: Option<TxId>,
        receipt: Receipt,
        turn: &mut Turn,
    ) {
        let Some(kind) = RequestKind::of(request) else { return };
        let owner = self.place(transaction, request, source);
        self.owners.learn(request, owner);
        self.note_effect(request);
        let incoming = Incoming { request, kind, transaction, invite, owner };
        let unreadable = protection::unreadable_at(&receipt.protection).map(Unacceptable::Unreadable);
        let objection = unreadable.or_else(|| self.admit(&incoming).err());
        let rejection = if let Some(Unacceptable::InDialog(rejection)) = objection { Some(rejection) } else { None };
        receipt.announce(owner, Some(transaction), Fit::Request(rejection), turn);
        let may_offer = matches!(request.method(), Some(Method::Invite | Method::Update));
        let offering = owner.leg.filter(|_| may_offer && objection.is_none());
        match objection.or_else(|| (!self.take_pck(offering?, request, turn)).then_some(Unacceptable::Key)) {
            Some(objection) => self.refuse(&incoming, objection, turn),
            None => self.answer_by_default(&incoming, turn),
        }
    }

    /// Finds the request's leg, or opens one.
    fn place(&mut self, transaction: TxId, request: &Message, source: Peer) -> Owner {
        let of_leg = |agent: &Self, leg: LegId| Owner { party: agent.legs[leg].party, leg: Some(leg) };
        if request.to_tag().is_some() {
            return self.leg_of(request).map(|leg| of_leg(self, leg)).unwrap_or_default();
        }
        let info = Info::of(request);
        let party = self.addressee(request, info.as_ref(), source);
        let leg = match request.method() {
            Some(Method::Cancel) => self.leg_with_call_id(request),
            Some(Method::Invite | Method::Subscribe) => {
                self.open_leg(transaction, request, info.as_ref(), party, source)
            }
            _ => None,
        };
        leg.map_or(Owner { party, leg: None }, |leg| of_leg(self, leg))
    }

    fn admit(&mut self, &Incoming { request, invite, owner, .. }: &Incoming) -> Result<(), Unacceptable> {
        let in_dialog = request.to_tag().is_some();
        let status = match (request.method(), owner.leg.map(|leg| self.legs[leg].state)) {
            (Some(Method::Cancel | Method::Prack), _) if invite.is_none() => 481,
            (Some(Method::Cancel), _) => return Ok(()),
            (Some(Method::Invite), None) if !in_dialog => 486,
            (Some(Method::Bye | Method::Update | Method::Info | Method::Notify), None) => 481,
            (_, None) if in_dialog => 481,
            (
                Some(Method::Invite | Method::Update | Method::Info | Method::Subscribe),
                Some(LegState::Ended | LegState::Releasing),
            ) => 481,
            _ => {
                let dialog = owner.leg.filter(|_| in_dialog).and_then(|leg| self.legs[leg].dialog.as_mut());
                return dialog.map_or(Ok(()), |dialog| dialog.on_request(request).map_err(Unacceptable::InDialog));
            }
        };
        Err(Unacceptable::Status(status))
    }

    fn refuse(&mut self, &Incoming { request, transaction, owner, .. }: &Incoming, why: Unacceptable, turn: &mut Turn) {
        let refusal = match why {
            Unacceptable::Status(status) => self.transactions.response(transaction, status),
            Unacceptable::InDialog(rejection) => Some(rejection.response(request)),
            Unacceptable::Unreadable(_) | Unacceptable::Key => {
                if let Some(leg) = owner.leg.filter(|_| request.to_tag().is_none()) {
                    self.end_leg(leg, turn);
                }
                let (status, (number, text)) = if let Unacceptable::Unreadable(stage) = why {
                    (403, stage.warning())
                } else {
                    (488, mikey::WARNING)
                };
                let mut refusal = self.transactions.response(transaction, status);
                let warning = Warning::mcptt(self.scene.wiring.announced(0), number, text);
                refusal.as_mut().map(|refusal| refusal.add(Header::Warning, warning));
                refusal
            }
        };
        refusal.map(|refusal| self.transactions.respond(transaction, refusal, turn.now));
    }

    fn answer_by_default(&mut self, incoming: &Incoming, turn: &mut Turn) {
        let &Incoming { request, ref kind, transaction, invite, owner: Owner { party, leg } } = incoming;
        let applies = |held: &&Held| held.kind == *kind && held.at.is_none_or(|at| party == Some(at));
        let held = self.scene.case.index.held.iter().filter(applies).max_by_key(|held| held.silent);
        let held = held.filter(|_| !self.is_closing);
        let is_new_call = *kind == RequestKind::Method(Method::Invite);
        if is_new_call && self.is_closing && !self.awaits_call {
            self.answer(transaction, leg, 480, turn);
        } else if is_new_call || held.is_some() {
            if (is_new_call || *kind == RequestKind::ReInvite) && !held.is_some_and(|held| held.silent) {
                self.transactions.reply(transaction, 100, turn.now);
            }
        } else if request.method() == Some(&Method::Subscribe) {
            let status = self.subscription_status(request, turn);
            self.answer(transaction, leg, status, turn);
        } else {
            self.answer(transaction, leg, 200, turn);
        }
        match (request.method(), leg, invite) {
            (Some(Method::Cancel), leg, Some(invite)) if held.is_none() => self.answer(invite, leg, 487, turn),
            (Some(Method::Bye), Some(leg), _) => {
                if let LegState::Ringing(invite) = self.legs[leg].state {
                    self.answer(invite, Some(leg), 487, turn);
                }
                self.end_leg(leg, turn);
            }
            (Some(Method::Notify), Some(leg), _) if is_last_notify(request) => self.end_leg(leg, turn),
            _ => {}
        }
    }

    fn open_leg(
        &mut self,
        transaction: TxId,
        request: &Message,
        info: Option<&Info>,
        party: Option<PartyId>,
        source: Peer,
    ) -> Option<LegId> {
        if self.legs.is_full() {
            return None;
        }
        let cast = self.scene.cast;
        let named = |element| cast.with_id(info?.get(element)?);
        let is_group = party.is_some_and(|party| cast[party].is_group);
        let target =
            if is_group { party } else { named("mcptt-calling-group-id").or_else(|| named("mcptt-calling-user-id")) };
        let is_constituent = party.is_some_and(|party| cast[party].hosted == Some(Hosted::Constituent));
        let focus = source.socket == 0 && !is_constituent && (is_group || !mcptt::is_from_focus(request));
        let (user, contact) = self.new_contact(party, target, focus && request.method() == Some(&Method::Invite));
        let dialog = Dialog::answering(request, &transaction.tag(), &contact)?;
        let mut leg = Leg::new(party, target, focus, LegState::Ringing(transaction), Some(user));
        leg.member = (is_group && !mcptt::is_from_focus(request)).then(|| named("mcptt-calling-user-id")).flatten();
        leg.dialog = Some(Box::new(dialog));
        leg.subscribe = (request.method() == Some(&Method::Subscribe)).then(|| request.clone());
        leg.is_notifier = leg.subscribe.is_some();
        Some(self.legs.add(leg))
    }

    /// Whom a request outside a dialog is for.
    fn addressee(&self, request: &Message, info: Option<&Info>, source: Peer) -> Option<PartyId> {
        let (cast, composer) = (self.scene.cast, self.composer());
        if source.socket != 0 {
            return composer.client_at(source).map(|client| client.party);
        }
        let named = match info.and_then(|info| info.get("mcptt-request-uri")) {
            Some(id) => cast.with_id(id),
            None => match resource_list::of(request).as_deref() {
                Some([callee]) => cast.with_id(callee),
                _ => cast.with_id(request.request_uri()?),
            },
        };
        named.filter(|party| composer.as_client(Some(*party)).is_none())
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

    pub(super) fn on_ack(&mut self, invite: TxId, request: &Message, receipt: Receipt, turn: &mut Turn) {
        let waiting = self.legs.find(|leg| leg.awaiting_ack == Some(invite));
        let leg = waiting.or_else(|| self.leg_with_call_id(request));
        let owner = Owner { party: leg.and_then(|leg| self.legs[leg].party), leg };
        receipt.announce(owner, Some(invite), Fit::Request(None), turn);
        let Some(leg) = waiting else { return };
        self.legs[leg].awaiting_ack = None;
        if let Some(answer) = Sdp::of(request) {
            self.take_remote_sdp(leg, &answer, turn);
        }
    }
}

fn is_last_notify(notify: &Message) -> bool {
    let state = notify.header(Header::SubscriptionState).unwrap_or_default();
    state.split(';').next().is_some_and(|state| state.trim().eq_ignore_ascii_case("terminated"))
}
