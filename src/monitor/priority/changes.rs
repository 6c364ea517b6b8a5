//! Who may change a group's state, and who has to hear of it.

use super::UNAUTHORISED;
use crate::monitor::Rulings;
use crate::monitor::calls::Call;
use crate::monitor::ledger::{
    Answer, Asked, Cause, Duty, Flags, GroupRecord, Levels, Owed, Source, permitted, possible_levels,
};
use crate::monitor::sighting::Sighting;
use crate::suite::cast::{Cast, PartyId};

pub(super) fn judge_right(answer: &Answer, record: &GroupRecord, cast: &Cast, rulings: &mut Rulings) -> Option<()> {
    let Asked::Cause { index, flags, .. } = answer.asked else { return None };
    // A call goes on without an alert that its user may not raise.
    let is_alert = record.causes[index].source == Source::Message;
    let asked = if is_alert { Flags { alert: flags.alert, ..Flags::NONE } } else { flags.without_alert() }.only(true);
    let (user, group) = (answer.user?, record.id);
    if asked != Flags::NONE && permitted(asked, cast.user(user)?, cast.group(group)?) == Flags::NONE {
        let (name, group) = (&cast[user].name, &cast[group].name);
        let text = || format!("{name} has no right to {asked} in {group}, and the request is accepted");
        rulings.judge(&UNAUTHORISED, !answer.is_accepted(), text, [answer.request.number]);
    }
    Some(())
}

/// What the members are owed, now that this cause is known to be granted.
pub(super) fn news_owed(record: &GroupRecord, index: usize, cast: &Cast, seen: &Sighting) -> Vec<Duty> {
    let (earlier, cause, now) = (&record.causes[..index], &record.causes[index], seen.event.at);
    let slack = seen.around.slack();
    let changed = if cause.source == Source::Timer { now.checked_sub(slack).unwrap_or(now) } else { cause.asked.at };
    let duty = |user, owed| Duty { group: record.id, user, owed, cause: cause.asked, since: now };
    let members =
        record.surely_affiliated(changed, cast, seen.around).into_iter().filter(|user| Some(*user) != cause.by);
    // The device can take one who has just hung up for a participant.
    let is_over = |call: &Call| {
        call.ended.is_some_and(|(end, _)| if call.answered.is_some() { end.at + slack } else { end.at } < changed)
    };
    let is_outside = |user: &PartyId| record.calls_of(*user, seen.calls).all(is_over);
    let alert = Flags { alert: cause.wish.alert, ..Flags::NONE };

    if let Some(news) = change_of_level(cause.wish, possible_levels(earlier, now)) {
        let is_in = |call: &Call| call.is_up() && call.answered.is_some_and(|answered| answered.at < changed);
        let seats = record.seats.iter().filter(|seat| seen.calls.get(seat.leg).is_some_and(is_in));
        let inside = seats.filter_map(|seat| {
            Some(duty(seat.user.filter(|user| Some(*user) != cause.by)?, Owed::ReInvite(seat.leg, news)))
        });
        // One who joins with an emergency has only the participants told.
        let outside = members.filter(is_outside).filter(|_| cause.source != Source::Call);
        inside.chain(outside.map(|user| duty(user, Owed::NewsOutside(news)))).collect()
    } else if cause.source != Source::Message || cause.wish != alert {
        Vec::new()
    } else if alert.alert == Some(true) {
        members.map(|user| duty(user, Owed::Notification(alert))).collect()
    } else if alert.alert == Some(false) && ends_known_alert(earlier, cause, cast) {
        members.filter(is_outside).map(|user| duty(user, Owed::NewsOutside(alert))).collect()
    } else {
        Vec::new()
    }
}

/// The indicator that tells of it, if the request surely changes the state.
fn change_of_level(wish: Flags, before: Levels) -> Option<Flags> {
    let (emergency, peril) =
        (Flags { emergency: wish.emergency, ..Flags::NONE }, Flags { peril: wish.peril, ..Flags::NONE });
    match (wish.emergency, wish.peril) {
        (Some(true), _) => (!before.meets(Levels::EMERGENCY)).then_some(emergency),
        (_, Some(true)) => (before == Levels::NORMAL).then_some(peril),
        (Some(false), _) if before == Levels::EMERGENCY => Some(emergency),
        (_, Some(false)) if before == Levels::PERIL => Some(peril),
        _ => None,
    }
}

fn ends_known_alert(earlier: &[Cause], cancel: &Cause, cast: &Cast) -> bool {
    let latest = earlier.iter().rfind(|cause| cause.stands() && cause.wish.alert.is_some());
    let has_right = cancel.by.and_then(|user| cast.user(user)).is_some_and(|user| user.may.cancel_alert);
    has_right
        && latest.is_some_and(|raised| {
            raised.wish.alert == Some(true) && raised.granted().is_some() && raised.alert_of == cancel.alert_of
        })
}
