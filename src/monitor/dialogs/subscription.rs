//! Subscriptions (RFC 6665) and publications (RFC 3903).

use super::conversation::Conversation;
use super::dialog::Ending;
use super::digest::{Caseless, Digest};
use super::passing::{Kind, Passing, Side};
use super::rules::{ENTITY_TAG, EXPIRES, NOTIFY};
use super::transaction::{Scope, Transaction};
use crate::monitor::Rulings;
use crate::wire::sip::Header;
use crate::wire::sip::grammar::{number, split_params};

pub(super) fn follow_request(call: &mut Conversation, new: &Transaction, request: &Passing, rulings: &mut Rulings) {
    match (request.sender, request.kind) {
        (Side::Harness, Kind::Subscribe) if new.scope == Scope::Outside => call.later_mut().event = event(request),
        (Side::Device, Kind::Notify) => follow_notify(call, request, rulings),
        _ => {}
    }
}

/// A missing Event or Subscription-State has a standing rule.
fn follow_notify(call: &mut Conversation, notify: &Passing, rulings: &mut Rulings) {
    let mut most = 0;
    for subscribe in
        call.transactions_mut().filter(|known| (known.asker, known.kind) == (Side::Harness, Kind::Subscribe))
    {
        subscribe.is_followed_up = true;
        // Until a refresh has surely taken effect, the time that was granted before it may still be shown.
        let is_in_effect = subscribe.is_accepted() && notify.is_well_after(subscribe.answered);
        most = if is_in_effect { subscribe.seconds } else { subscribe.seconds.max(most) };
    }
    let Some(subscribed) = call.later().and_then(|later| later.event) else { return };
    let Some((state, params)) = notify.message.header(Header::SubscriptionState).map(split_params) else { return };
    let is_last = state.eq_ignore_ascii_case("terminated");
    let wrong = match params.get("expires").and_then(number::<u64>) {
        _ if event(notify).is_some_and(|event| event != subscribed) => Some("has another Event than its subscription"),
        _ if is_last => None,
        None => Some("has no `expires` in Subscription-State"),
        Some(left) if left > most.into() && call.knows_every_request(notify) => {
            Some("shows more time than was granted")
        }
        Some(_) => None,
    };
    let text = || format!("the NOTIFY {}", wrong.unwrap_or_default());
    rulings.judge(&NOTIFY, wrong.is_none(), text, [call.opening.sent.number()]);
    if is_last {
        call.later_mut().ending.get_or_insert(Ending { stamp: notify.stamp, last_request: Some(notify.cseq) });
    }
}

pub(super) fn follow_response(asked: &mut Transaction, response: &Passing, rulings: &mut Rulings) {
    if !matches!(asked.kind, Kind::Subscribe | Kind::Publish) || !asked.is_accepted() || !response.is_from_device() {
        return;
    }
    let (granted, related) = (response.seconds(Header::Expires), [asked.sent.number()]);
    // What is said of a publication that has been removed is of no use to anyone.
    let is_removal = asked.kind == Kind::Publish && asked.seconds == 0;
    let text = || match granted {
        Some(granted) => format!("the {} grants {granted} s, where {} were asked for", response.name(), asked.seconds),
        None => format!("the {} has no Expires", response.name()),
    };
    rulings.judge(&EXPIRES, granted.map_or(is_removal, |granted| granted <= asked.seconds), text, related);
    if asked.kind == Kind::Publish && !is_removal && granted != Some(0) {
        let text = || format!("the {} has no SIP-ETag", response.name());
        rulings.judge(&ENTITY_TAG, response.message.has(Header::SipETag), text, related);
    }
    asked.seconds = granted.unwrap_or(asked.seconds);
}

fn event(passing: &Passing) -> Option<Digest> {
    let (package, params) = split_params(passing.message.header(Header::Event)?);
    Some(Digest::of((Caseless(package), params.get("id"))))
}
