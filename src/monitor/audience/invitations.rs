//! The INVITEs and re-INVITEs of a group call.

use super::{AFTER_REFUSAL, AFTER_RELEASE, CALLER, GROUP, Hearing, OWN_CALL, SECOND_COPY, UNCAUSED};
use crate::monitor::Rulings;
use crate::monitor::calls::{Call, DeviceRole};
use crate::monitor::ledger::{Cause, Duty, Flags, Form, GroupRecord, Owed, Source, Standing};
use crate::population::GroupKind;

/// Timer B of RFC 3261, in units of T1. After it a device may try again.
const INVITE_TIMEOUT: u32 = 64;

/// Gives the invitations that the device owes to the other members, if this is the first of a new call.
pub(super) fn judge(hearing: &Hearing, rulings: &mut Rulings) -> Vec<Duty> {
    let (word, around) = (hearing.word, hearing.seen.around);
    let record = hearing.record();
    let reasons: Vec<_> = record.into_iter().flat_map(|record| record.reasons_to_invite(word, around)).collect();
    let is_for = |other: &GroupRecord| {
        word.caller.is_some() && other.reasons_to_invite(word, around).any(|cause| cause.by == word.caller)
    };
    if reasons.is_empty() && !record.is_some_and(|record| may_be_late_entry(hearing, record)) {
        if hearing.names_wrong_group(is_for, rulings) {
            return Vec::new();
        }
        record.inspect(|record| judge_without_reason(hearing, record, rulings));
        return Vec::new();
    }
    let Some(record) = record else { return Vec::new() };
    let since = reasons.first().map_or(hearing.book.opened, |cause| cause.asked.at);
    if !hearing.is_entitled(record, since, rulings) || reasons.is_empty() {
        return Vec::new();
    }
    [&UNCAUSED, &AFTER_REFUSAL, &AFTER_RELEASE, &GROUP].into_iter().for_each(|rule| rulings.held(rule));
    judge_copy(hearing, record, &reasons, rulings);
    if let Some(opener) = record.opener().filter(|opener| opener.by.is_some() && hearing.names_caller()) {
        let is_right = reasons.iter().any(|cause| cause.by == word.caller) || is_unseen_radio(hearing, record);
        let (named, caller) = (hearing.name(word.caller), hearing.name(opener.by));
        let text = || format!("{} names {named} as the caller, and not {caller}", hearing.subject());
        rulings.judge(&CALLER, is_right, text, [opener.asked.number]);
    }
    others_owed(hearing, record)
}

fn is_unseen_radio(hearing: &Hearing, record: &GroupRecord) -> bool {
    hearing.may_be_of_unseen_radio() && record.has_radios()
}

/// A member who has just affiliated, to a call that may have been running unseen or has ended since.
fn may_be_late_entry(hearing: &Hearing, record: &GroupRecord) -> bool {
    let Some(session) = &record.session else { return false };
    let patience = hearing.seen.around.patience();
    match (hearing.word.to.and_then(|user| record.standing(user)), session.ended) {
        (Some(Standing::Affiliated(since)), Some(end)) => {
            (session.began.at..=end.at).contains(&since.at) && hearing.word.moment.at <= since.at + patience
        }
        (standing, None) => !session.is_sure && (standing.is_some() || record.has_radios()),
        _ => false,
    }
}

fn judge_without_reason(hearing: &Hearing, record: &GroupRecord, rulings: &mut Rulings) {
    let (subject, group) = (hearing.subject(), &hearing.cast[record.id].name);
    let latest = record.causes.iter().rfind(|cause| cause.source == Source::Call);
    let ended = record.session.as_ref().and_then(|session| session.ended);
    match (latest.and_then(Cause::refusal), ended) {
        _ if hearing.may_be_of_unseen_radio() || hearing.word.to.is_none() => {}
        (Some(refusal), _) => {
            let text = format!("{subject} is for a call to {group} that was refused");
            rulings.broken(&AFTER_REFUSAL, text, [refusal.number]);
        }
        (None, Some(end)) => {
            rulings.broken(
                &AFTER_RELEASE,
                format!("{subject} comes after the call of {group} has ended"),
                [end.number],
            );
        }
        _ if hearing.is_early() && hearing.book.groups.iter().all(|record| record.causes.is_empty()) => {}
        _ => _ = rulings.broken(&UNCAUSED, format!("{subject} is for {group}, which nobody has called"), []),
    }
}

/// Whether the user has a dialog for this call already.
fn judge_copy(hearing: &Hearing, record: &GroupRecord, reasons: &[&Cause], rulings: &mut Rulings) {
    let (word, around) = (hearing.word, hearing.seen.around);
    let Some((user, latest)) = word.to.zip(reasons.last()) else { return };
    let timeout = std::time::Duration::from(around.profile.timers.t1) * INVITE_TIMEOUT;
    let is_open = |call: &&Call| {
        let is_alive = call.answered.is_some() || word.moment.at + around.slack() < call.invited.at + timeout;
        Some(call.leg) != word.leg && call.ended.is_none() && is_alive
    };
    let open: Vec<_> = record.calls_of(user, hearing.seen.calls).filter(is_open).collect();
    let opener = record.opener().filter(|opener| opener.by == Some(user) && word.caller == opener.by);
    let own = opener.and_then(|opener| open.iter().find(|call| call.invited.at == opener.asked.at));
    let text = || format!("{} is invited to their own call of {}", hearing.name(word.to), hearing.name(word.group));
    rulings.judge(&OWN_CALL, own.is_none(), text, own.map(|call| call.invited.number));
    // A later request may have begun a new call, and the user's own INVITE may have crossed the device's.
    let is_same_call = |call: &&&Call| match call.answered {
        _ if call.is_begun_by_device => latest.asked.at <= call.invited.at,
        Some(answered) => latest.asked.at <= call.invited.at && answered.at + around.patience() < word.moment.at,
        None => false,
    };
    let first = open.iter().find(is_same_call).filter(|_| own.is_none());
    let text =
        || format!("{} is invited a second time to the call of {}", hearing.name(word.to), hearing.name(word.group));
    rulings.judge(&SECOND_COPY, first.is_none(), text, first.map(|call| call.invited.number));
}

fn others_owed(hearing: &Hearing, record: &GroupRecord) -> Vec<Duty> {
    let invites_all = hearing
        .cast
        .group(record.id)
        .is_some_and(|settings| settings.kind == GroupKind::Prearranged && settings.max_participants.is_none());
    // A temporary group's function need invite only its constituent groups (TS 24.379 10.1.1.4.2 step 14f).
    let invites_all = invites_all && hearing.cast[record.id].hosted.is_none();
    let Some(opener) = record.opener().filter(|opener| invites_all && opener.granted().is_some()) else {
        return Vec::new();
    };
    let invitations = record.words.iter().filter(|word| word.form == Form::Invitation);
    if invitations.filter(|word| word.moment.at >= opener.asked.at).count() > 1 {
        return Vec::new();
    }
    let members = record.surely_affiliated(opener.asked.at, hearing.cast, hearing.seen.around);
    let (group, cause, since) = (record.id, opener.asked, hearing.word.moment.at);
    let others = members.into_iter().filter(|user| Some(*user) != opener.by && Some(*user) != hearing.word.to);
    others.map(|user| Duty { group, user, owed: Owed::Invitation, cause, since }).collect()
}

/// The INVITE by which a regrouped group joins the temporary group's call.
pub(super) fn judge_onward(hearing: &Hearing, rulings: &mut Rulings) {
    let Some(record) = hearing.record() else { return };
    let Some(latest) = record.reasons_to_invite(hearing.word, hearing.seen.around).last() else {
        if record.causes.iter().any(|cause| cause.source == Source::Call) {
            judge_without_reason(hearing, record, rulings);
        }
        return;
    };
    let first = record.all_calls(hearing.seen.calls).find(|call| {
        let is_open = call.ended.is_none() && call.role == DeviceRole::Constituent;
        is_open && Some(call.leg) != hearing.word.leg && latest.asked.at <= call.invited.at
    });
    let text = || format!("{} joins the temporary group's call a second time", hearing.name(hearing.word.group));
    rulings.judge(&SECOND_COPY, first.is_none(), text, first.map(|call| call.invited.number));
}

/// "The initiating user" can be read as the one who began the call, the emergency or its end.
pub(super) fn judge_reinvite(hearing: &Hearing, rulings: &mut Rulings) {
    let word = hearing.word;
    let Some(record) = hearing.record() else { return };
    let named = hearing.seen.info.and_then(|info| info.get("mcptt-calling-group-id"));
    if let Some((named, settings)) = named.zip(hearing.cast.group(record.id)) {
        let (named, own) = (hearing.cast.population.name_of(named).unwrap_or(named), hearing.name(word.group));
        let is_right = named == own || Some(named) == settings.regrouped_into.as_deref();
        let text = || format!("{} names the group {named}, and not {own}", hearing.subject());
        rulings.judge(&GROUP, is_right, text, []);
    }
    let Some(opener) = record.opener().filter(|_| hearing.names_caller() && word.flags.without_alert() != Flags::NONE)
    else {
        return;
    };
    // Otherwise the state is an earlier case's, and so is the user who began it.
    if record.causes.iter().any(|cause| cause.wish.raises_level()) && !is_unseen_radio(hearing, record) {
        let is_initiator = |cause: &Cause| {
            let is_in_call = cause.asked.at >= opener.asked.at || cause.wish.raises_level();
            cause.stands() && is_in_call && cause.by.is_some() && cause.by == word.caller
        };
        let text =
            || format!("{} names {} as the caller, who began nothing", hearing.subject(), hearing.name(word.caller));
        rulings.judge(&CALLER, record.causes.iter().any(is_initiator), text, [opener.asked.number]);
    }
}
