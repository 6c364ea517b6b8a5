//! Whose requests the device accepts.

use super::{ADMITTED, AFTER_REFUSAL};
use crate::monitor::Rulings;
use crate::monitor::ledger::{Answer, Asked, Book, Flags, Form, Source};
use crate::monitor::sighting::Sighting;
use crate::population::GroupKind;
use crate::suite::cast::Cast;

pub(super) fn judge(answer: &Answer, book: &Book, cast: &Cast, seen: &Sighting, rulings: &mut Rulings) {
    let (Some(record), Some(settings), Some(user)) = (book.group(answer.group), cast.group(answer.group), answer.user)
    else {
        return;
    };
    let (name, group) = (&cast[user].name, &cast[answer.group].name);
    let (request, needs_affiliation) = match answer.asked {
        Asked::Affiliation { joins: Some(true), .. } => ("affiliation", false),
        Asked::Cause { index, flags, was_unaffiliated } => match record.causes[index].source {
            Source::Call => {
                let is_ordinary = flags == Flags::NONE && settings.kind == GroupKind::Prearranged;
                ("call", was_unaffiliated && is_ordinary && settings.regrouped_into.is_none())
            }
            Source::Message if flags.alert == Some(true) => ("alert", false),
            _ => return,
        },
        Asked::Affiliation { .. } => return,
    };
    let is_member = settings.has_member(name);
    if !is_member || needs_affiliation {
        let lack = if is_member { "is not affiliated to" } else { "is no member of" };
        let text = || format!("{name} {lack} {group}, and the {request} is accepted");
        rulings.judge(&ADMITTED, !answer.is_accepted(), text, [answer.request.number]);
    }
    // Where members have to acknowledge, the caller can be given the status of one who did not.
    let waits = record.is_reconfigured || !settings.required.is_empty() || settings.minimum_to_start > 0;
    let is_opener = record.opener().is_some_and(|opener| opener.asked.at == answer.request.at);
    if answer.turns_caller_away() && is_opener && !waits {
        let mut invited = record.all_calls(seen.calls).filter(|call| call.is_begun_by_device);
        let is_passed_on = invited.any(|call| call.ended.is_some_and(|(end, _)| end.at >= answer.request.at));
        let invitation = record.words.iter().find(|word| {
            word.form == Form::Invitation && word.caller == Some(user) && word.moment.at >= answer.request.at
        });
        let text = || format!("the call of {name} to {group} is refused, and members have been invited to it");
        rulings.judge(
            &AFTER_REFUSAL,
            is_passed_on || invitation.is_none(),
            text,
            invitation.map(|word| word.moment.number),
        );
    }
}
