//! Which message has to hold an offer or an answer (RFC 3261 13.2.1, RFC 3262 5, RFC 3311 5).

use super::conversation::Conversation;
use super::description::{Description, Purpose};
use super::passing::{Kind, Passing, Side};
use super::reliable::is_reliable;
use super::rules::{ANSWER, OFFER};
use super::transaction::Transaction;
use crate::monitor::Rulings;
use crate::wire::{body, sdp};

/// How far a transaction's exchange has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Offer {
    /// An INVITE had none.
    Invited,
    InRequest,
    InResponse,
    /// The device's next offer has come ahead of its answer to this one.
    Overtaken,
    /// Also where there is none, or it cannot be read.
    Settled,
}

enum Carried<'a> {
    Nothing,
    Unreadable,
    Description(&'a [u8]),
}

pub(super) fn follow_request(call: &mut Conversation, request: &Passing, rulings: &mut Rulings) -> Offer {
    let is_answer = request.kind == Kind::Prack && follow_acknowledgement(call, request, rulings);
    if is_answer || !matches!(request.kind, Kind::Invite | Kind::Update | Kind::Prack) {
        return Offer::Settled;
    }
    match carried(request) {
        Carried::Nothing if request.kind == Kind::Invite => Offer::Invited,
        Carried::Nothing => Offer::Settled,
        Carried::Unreadable => {
            call.description = None;
            Offer::Settled
        }
        Carried::Description(offer) => {
            if request.is_from_device() && overtakes_answer(call) {
                call.description = None;
            }
            describe(call, offer, Purpose::Offer, request, rulings);
            Offer::InRequest
        }
    }
}

/// An ACK or a PRACK. Says whether it had to hold an answer.
pub(super) fn follow_acknowledgement(call: &mut Conversation, request: &Passing, rulings: &mut Rulings) -> bool {
    let awaits_it = |known: &&mut Transaction| {
        known.asker == request.sender
            && known.offer == Offer::InResponse
            && (request.kind == Kind::Prack || known.cseq == request.cseq)
    };
    let Some(invite) = call.transactions_mut().find(awaits_it) else { return false };
    // A PRACK that comes after the 2xx may be for an earlier response.
    if request.kind == Kind::Prack && invite.is_final() && matches!(carried(request), Carried::Nothing) {
        return false;
    }
    invite.offer = Offer::Settled;
    let offered = invite.answered.number();
    take_answer(call, request, offered, rulings);
    true
}

pub(super) fn follow_response(
    call: &mut Conversation,
    asked: &Transaction,
    response: &Passing,
    rulings: &mut Rulings,
) -> Offer {
    match asked.offer {
        Offer::Settled if !asked.is_refused() => Offer::Settled,
        _ if asked.is_refused() => {
            // After a refusal the device may go on from either of its last two descriptions.
            if asked.asker == Side::Device && asked.offer == Offer::InRequest
                || asked.kind == Kind::Invite && asked.offer == Offer::Settled
            {
                call.description = None;
            }
            Offer::Settled
        }
        offer if !asked.is_final() && !is_reliable(response) => offer,
        Offer::InRequest if !asked.is_final() && matches!(carried(response), Carried::Nothing) => Offer::InRequest,
        Offer::InRequest => {
            take_answer(call, response, asked.sent.number(), rulings);
            Offer::Settled
        }
        Offer::Invited => take_offer(call, asked, response, rulings),
        offer => offer,
    }
}

fn take_offer(call: &mut Conversation, asked: &Transaction, response: &Passing, rulings: &mut Rulings) -> Offer {
    let carried = carried(response);
    if response.is_from_device() && response.sees_all() {
        let text = || format!("the INVITE had no offer, and the {} has none either", response.name());
        rulings.judge(&OFFER, !matches!(carried, Carried::Nothing), text, [asked.sent.number()]);
    }
    match carried {
        Carried::Description(offer) => {
            describe(call, offer, Purpose::Offer, response, rulings);
            Offer::InResponse
        }
        Carried::Nothing if !asked.is_final() => Offer::Invited,
        Carried::Nothing | Carried::Unreadable => {
            call.description = None;
            Offer::Settled
        }
    }
}

fn take_answer(call: &mut Conversation, passing: &Passing, offered: Option<usize>, rulings: &mut Rulings) {
    let carried = carried(passing);
    // A capture may have missed the provisional response with the answer, but then it shows a PRACK.
    let may_be_missed = || !passing.sees_all() && call.transactions().any(|known| known.kind == Kind::Prack);
    if passing.is_from_device() && !may_be_missed() {
        let text = || format!("the {} has no answer to the offer, and none came reliably before it", passing.name());
        rulings.judge(&ANSWER, !matches!(carried, Carried::Nothing), text, [offered]);
    }
    match carried {
        Carried::Description(answer) => describe(call, answer, Purpose::Answer, passing, rulings),
        _ if passing.is_from_device() => call.description = None,
        _ => {}
    }
}

fn describe(call: &mut Conversation, bytes: &[u8], purpose: Purpose, passing: &Passing, rulings: &mut Rulings) {
    if passing.is_from_device() {
        call.description = Description::after(call.description.as_ref(), bytes, purpose, passing, rulings);
    }
}

/// Whether the device still owes a description, which may then be on its way.
fn overtakes_answer(call: &mut Conversation) -> bool {
    let owed = call.transactions_mut().filter(|known| match known.asker {
        Side::Harness => matches!(known.offer, Offer::InRequest | Offer::Invited),
        Side::Device => known.offer == Offer::InResponse,
    });
    owed.map(|known| known.offer = Offer::Overtaken).count() > 0
}

fn carried<'a>(passing: &Passing<'a>) -> Carried<'a> {
    let message = passing.message;
    match body::find(message, sdp::CONTENT_TYPE) {
        _ if message.body().is_empty() => Carried::Nothing,
        _ if body::is_encoded(message) => Carried::Unreadable,
        Some(bytes) => Carried::Description(bytes),
        None if body::Body::of(message).faults.is_empty() => Carried::Nothing,
        None => Carried::Unreadable,
    }
}
