//! Where the device's requests in a dialog have to go (RFC 3261 12.2.1.1).

use super::conversation::Conversation;
use super::digest::{Caseless, Digest, key};
use super::passing::{Passing, Stamp};
use super::rules::{ROUTE, TARGET};
use super::transaction::{Scope, Transaction};
use crate::monitor::Rulings;
use crate::wire::sip::{Address, Header, Uri};

/// The hops that were recorded on the harness's side. Those on the device's side take themselves out of Route.
#[derive(Clone, Copy)]
pub(super) struct Route {
    hops: usize,
    /// The farthest from the device first.
    places: Digest,
}

/// A change of the harness's Contact. Until the device surely knows of it, the target is not judged.
#[derive(Clone, Copy)]
pub(super) struct Move {
    accepted: Option<Stamp>,
}

/// A capture of a live network may be taken anywhere along the route, so it is not judged.
pub(super) fn judge(call: &Conversation, request: &Passing, rulings: &mut Rulings) {
    if !request.sees_all() {
        return;
    }
    let (later, opened) = (call.later(), call.opening.sent.number());
    let is_known = |change: Move| change.accepted.is_some_and(|accepted| request.is_well_after(accepted));
    if call.dialog.target.is_some() && later.and_then(|later| later.target_move).is_none_or(is_known) {
        let place = request.message.request_uri().and_then(Uri::parse).map(|uri| Digest::of_place(&uri));
        let text = || format!("the Request-URI of the {} is not the Contact that the dialog was given", request.name());
        rulings.judge(&TARGET, place == call.dialog.target, text, [opened]);
    }
    if let Some(Route { hops, places }) = later.and_then(|later| later.route) {
        let written: Vec<_> = request.message.values(Header::Route).collect();
        let holds = Digest::of_all(written.into_iter().rev().take(hops).map(place_of)) == places;
        let text = || format!("the {} does not have the dialog's recorded route in Route", request.name());
        rulings.judge(&ROUTE, holds, text, [opened]);
    }
}

pub(super) fn follow_request(call: &mut Conversation, new: &Transaction, request: &Passing) {
    if !request.kind.refreshes_target() || !request.sees_all() {
        return;
    }
    if !request.is_from_device() {
        learn_target(call, request, new.scope == Scope::Outside);
    }
    if new.scope == Scope::Outside && request.message.has(Header::RecordRoute) {
        let mut hops: Vec<_> = request.message.values(Header::RecordRoute).collect();
        hops.reverse();
        if request.is_from_device() {
            call.later_mut().own_hops = hops.len();
        } else {
            learn_route(call, &hops);
        }
    }
}

pub(super) fn follow_response(call: &mut Conversation, asked: &Transaction, response: &Passing) {
    if !asked.kind.refreshes_target() || asked.is_refused() || !response.sees_all() {
        return;
    }
    if !response.is_from_device() {
        learn_target(call, response, asked.scope == Scope::Outside);
        if asked.scope == Scope::Outside && asked.is_accepted() {
            let hops: Vec<_> = response.message.values(Header::RecordRoute).collect();
            learn_route(call, &hops[..hops.len().saturating_sub(call.later().map_or(0, |later| later.own_hops))]);
        }
    }
    if asked.is_accepted()
        && call.later().is_some_and(|later| matches!(later.target_move, Some(Move { accepted: None })))
    {
        call.later_mut().target_move = Some(Move { accepted: Some(response.stamp) });
    }
}

fn learn_target(call: &mut Conversation, passing: &Passing, is_opening: bool) {
    let Some(contact) = passing.message.address(Header::Contact) else { return };
    // A registrar resolves a GRUU, and a strict router stands in the Request-URI itself.
    let is_kept = |uri: &Uri| !uri.params.has("gr") && passing.message.values(Header::RecordRoute).all(is_loose);
    let target = Uri::parse(contact.uri).filter(is_kept).map(|uri| Digest::of_place(&uri));
    match call.dialog.target {
        None if is_opening => call.dialog.target = target,
        Some(former) if Some(former) != target => {
            call.dialog.target = target;
            call.later_mut().target_move = Some(Move { accepted: None });
        }
        _ => {}
    }
}

fn learn_route(call: &mut Conversation, farthest_first: &[&str]) {
    if !farthest_first.is_empty() && farthest_first.iter().copied().all(is_loose) {
        let places = Digest::of_all(farthest_first.iter().copied().map(place_of));
        call.later_mut().route = Some(Route { hops: farthest_first.len(), places });
    }
}

fn is_loose(hop: &str) -> bool {
    Address::parse(hop).and_then(|address| Uri::parse(address.uri)).is_some_and(|uri| uri.params.has("lr"))
}

/// A proxy keeps its state in the parameters, so they count, in any order.
fn place_of(hop: &str) -> Option<(Digest, u64)> {
    let uri = Uri::parse(Address::parse(hop)?.uri)?;
    let params = uri.params.iter().map(|param| key((Caseless(param.name), param.value.map(Caseless))));
    Some((Digest::of_place(&uri), params.fold(0, u64::wrapping_add)))
}
