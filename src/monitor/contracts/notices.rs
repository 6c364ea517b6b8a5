//! The requests by which the device tells a user of an alert or a priority: MESSAGE, re-INVITE and INFO.

use super::causes::{Cause, Causes, Indicators, Means, Telling};
use super::situation::{Situation, group_of_call, has_element, named};
use crate::monitor::Sighting;
use crate::monitor::calls::DeviceRole;
use crate::suite::case::MessageKind;
use crate::suite::cast::PartyId;

pub(super) fn of_message<'a>(seen: &Sighting<'a>, causes: &'a Causes) -> Vec<Situation<'a>> {
    let Some(says) = seen.info.map(Indicators::of) else { return Vec::new() };
    let (addressee, group) = (seen.event.party, named(seen, "mcptt-calling-group-id"));
    if seen.calls.is_client(addressee) {
        return vec![Situation::new(MessageKind::ClientMessage, seen)];
    }
    let is_for_user = seen.around.cast.zip(addressee).map(|(cast, party)| !cast[party].is_group);
    let has_group = has_element(seen, "mcptt-calling-group-id");
    let says_received = has_element(seen, "alert-ind-rcvd") || has_element(seen, "emergency-ind-rcvd");
    if is_for_user == Some(false) || says == Indicators::default() && !says_received {
        return Vec::new();
    }
    let unconfirmed = causes.iter().filter(|(_, cause)| {
        cause.means == Means::Message
            && addressee.is_none_or(|party| party == cause.user && !cause.is_told(addressee, Telling::Receipt))
            && cause.is_fresh(seen)
    });
    let receipt = || Situation::new(MessageKind::Receipt, seen);
    let receipts: Vec<_> = unconfirmed.map(|cause| receipt().caused_by(cause, Telling::Receipt)).collect();
    if !receipts.is_empty() && (says_received || !has_group && addressee.is_some()) {
        receipts
    } else if says_received {
        vec![receipt()]
    } else if has_group || is_for_user == Some(true) {
        announcing(MessageKind::Notification, says, group, seen, causes)
    } else {
        Vec::new()
    }
}

/// One that has no indicator only refreshes the session.
pub(super) fn of_re_invite<'a>(seen: &Sighting<'a>, causes: &'a Causes) -> Vec<Situation<'a>> {
    let says = Indicators { alert: None, ..seen.info.map(Indicators::of).unwrap_or_default() };
    match seen.call {
        Some(call) if call.role == DeviceRole::Focus && !call.is_private && says != Indicators::default() => {
            announcing(MessageKind::PriorityReInvite, says, group_of_call(seen), seen, causes)
        }
        _ => Vec::new(),
    }
}

pub(super) fn of_info<'a>(seen: &Sighting<'a>) -> Vec<Situation<'a>> {
    let is_of_focus = seen.info.is_some() && seen.call.is_some_and(|call| call.role == DeviceRole::Focus);
    Vec::from_iter(is_of_focus.then(|| Situation::new(MessageKind::FocusInfo, seen).in_group(group_of_call(seen))))
}

/// As the news of each recent request that asked for what the message says.
fn announcing<'a>(
    kind: MessageKind,
    says: Indicators,
    group: Option<PartyId>,
    seen: &Sighting<'a>,
    causes: &'a Causes,
) -> Vec<Situation<'a>> {
    let addressee = seen.event.party;
    let telling = if kind == MessageKind::Notification { Telling::Notification } else { Telling::ReInvite };
    let is_news = |cause: &Cause| match seen.call {
        Some(call) => Some(cause.target) == group && cause.begun > call.invited.at,
        None => seen.around.cast.is_some_and(|cast| cast[cause.target].in_iwf && cast[cause.target].is_group),
    };
    let fitting =
        causes.iter().filter(|(_, cause)| cause.is_fresh(seen) && cause.asks.agrees_in_one(says) && is_news(cause));
    let is_untold = |cause: &Cause| Some(cause.user) != addressee && !cause.is_told(addressee, telling);
    let could_be_timer = says.emergency == Some(false) && could_have_timed_out(group, seen, causes);
    if could_be_timer || !fitting.clone().any(|(_, cause)| is_untold(cause)) {
        return vec![Situation::new(kind, seen).in_group(group)];
    }
    // The latest can be told of twice, in one message for each indicator.
    let latest = fitting.clone().next_back().map(|(place, _)| place);
    let mut found = Vec::new();
    for (place, cause) in fitting.filter(|(place, cause)| !cause.is_told(addressee, telling) || Some(*place) == latest)
    {
        let situation = || Situation::new(kind, seen).caused_by((place, cause), telling);
        found.push(situation());
        // Only for a MESSAGE's notification do the texts say whether an end names who asked for it or who began the state.
        let is_an_end = cause.asks.emergency == Some(false) || cause.asks.peril == Some(false);
        if is_an_end && (kind, cause.means) != (MessageKind::Notification, Means::Message) {
            let beginners = causes.iter().take(place).filter(|(_, earlier)| has_begun_state(earlier, cause.target));
            found.extend(beginners.map(|(_, earlier)| situation().called_by(earlier.user)));
        }
    }
    found
}

fn has_begun_state(cause: &Cause, group: PartyId) -> bool {
    cause.target == group && (cause.asks.emergency == Some(true) || cause.asks.peril == Some(true))
}

/// Whether the group's emergency may have reached its time limit, in which case nobody has ended it.
fn could_have_timed_out(group: Option<PartyId>, seen: &Sighting, causes: &Causes) -> bool {
    let Some((cast, group)) = seen.around.cast.zip(group) else { return false };
    let Some(limit) = cast.group(group).and_then(|group| group.emergency_time_limit.duration()) else { return false };
    let start = causes.iter().find(|(_, cause)| has_begun_state(cause, group));
    start.is_none_or(|(_, start)| seen.event.at.saturating_duration_since(start.begun) + seen.around.slack() >= limit)
}
