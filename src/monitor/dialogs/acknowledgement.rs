//! ACK and CANCEL, which belong to an INVITE (RFC 3261 9.1, 13.2.2.4 and 17.1.1.3).

use super::conversation::Conversation;
use super::dialog::{self, Ending};
use super::negotiation;
use super::passing::{Kind, Passing};
use super::rules::{ACK, CANCEL};
use super::transaction::{Scope, Transaction, addressing};
use crate::monitor::{MonitorRule, Rulings};

pub(super) fn follow_ack(call: &mut Conversation, ack: &Passing, rulings: &mut Rulings) {
    let Some(invite) = invite_of(call, ack, &ACK, rulings).filter(Transaction::is_final) else { return };
    if ack.is_from_device() && invite.is_refused() {
        let wrong = mismatch(&invite, ack).or(ack.message.to_tag().is_none().then_some("To tag"));
        let text = || {
            format!("the ACK of a {} does not have the {} of its transaction", invite.status, wrong.unwrap_or_default())
        };
        rulings.judge(&ACK, wrong.is_none(), text, [invite.sent.number()]);
        if call.opening.is(invite.asker, Kind::Invite, invite.cseq) {
            call.later_mut().ending.get_or_insert(Ending { stamp: ack.stamp, last_request: None });
        }
    } else if ack.is_from_device() && invite.scope != Scope::Astray {
        rulings.held(&ACK);
        dialog::judge_addresses(call, ack, rulings);
    }
    if invite.is_accepted() && !invite.is_followed_up {
        negotiation::follow_acknowledgement(call, ack, rulings);
    }
    for known in call.transactions_mut().filter(|known| known.is(ack.sender, Kind::Invite, ack.cseq)) {
        known.is_followed_up |= known.is_final();
    }
}

pub(super) fn judge_cancel(call: &Conversation, cancel: &Passing, rulings: &mut Rulings) {
    let Some(invite) = invite_of(call, cancel, &CANCEL, rulings).filter(|_| cancel.is_from_device()) else { return };
    let has_stray_tag = invite.scope == Scope::Outside && cancel.message.to_tag().is_some();
    if let Some(wrong) = mismatch(&invite, cancel).or(has_stray_tag.then_some("To")) {
        rulings.broken(&CANCEL, format!("the CANCEL does not have the {wrong} of its INVITE"), [invite.sent.number()]);
    } else if cancel.sees_all() {
        let text = || "the CANCEL comes before its INVITE has had a provisional response".to_owned();
        rulings.judge(&CANCEL, invite.status != 0, text, [invite.sent.number()]);
    }
}

/// It breaks `rule` if the device has sent no INVITE with this number.
fn invite_of(call: &Conversation, request: &Passing, rule: &MonitorRule, rulings: &mut Rulings) -> Option<Transaction> {
    let numbered = || call.transactions().filter(|known| known.is(request.sender, Kind::Invite, request.cseq));
    let invite = numbered().find(|known| known.branch == request.branch).or_else(|| numbered().next()).copied();
    // Any request may be cancelled, though to no effect.
    let is_for_other = || {
        request.kind == Kind::Cancel
            && call.transactions().any(|known| (known.asker, known.cseq) == (request.sender, request.cseq))
    };
    if invite.is_none() && request.is_from_device() && call.knows_every_request(request) && !is_for_other() {
        let text = format!("the CSeq number of the {} is not that of an INVITE", request.name());
        rulings.broken(rule, text, [call.opening.sent.number()]);
    }
    invite
}

fn mismatch(invite: &Transaction, request: &Passing) -> Option<&'static str> {
    if invite.branch != request.branch {
        Some("branch")
    } else {
        (invite.addressing != Some(addressing(request))).then_some("Request-URI, From or To")
    }
}
