//! The MESSAGEs that tell members of an alert, an emergency or imminent peril, and the receipts for the sender.

use super::{AFTER_REFUSAL, CALLER, GROUP, Hearing, OWN_NEWS, SECOND_COPY, UNCAUSED};
use crate::monitor::Rulings;
use crate::monitor::ledger::{Cause, Flags, GroupRecord, Source, Word};

pub(super) fn judge(hearing: &Hearing, rulings: &mut Rulings) {
    let (word, record) = (hearing.word, hearing.record());
    let fitting: Vec<_> = record.into_iter().flat_map(|record| record.reasons_to_tell(word.flags)).collect();
    let standing: Vec<_> = fitting.iter().copied().filter(|cause| cause.stands()).collect();
    let is_of_caller = |cause: &Cause| word.caller.is_some() && cause.by == word.caller;
    let is_for =
        |other: &GroupRecord| other.reasons_to_tell(word.flags).any(|cause| cause.stands() && is_of_caller(cause));
    if standing.is_empty() && hearing.names_wrong_group(is_for, rulings) {
        return;
    }
    let Some(record) = record else { return };
    let since = standing.first().map_or(hearing.book.opened, |cause| cause.asked.at);
    // A canceller need not be affiliated, and may be told like the members.
    if !standing.iter().any(|cause| cause.by == word.to) && !hearing.is_entitled(record, since, rulings) {
        return;
    }
    let reasons: Vec<_> = standing.iter().filter(|cause| may_be_named_for(cause, hearing, record)).collect();
    let refusal = fitting.iter().filter(|cause| is_of_caller(cause)).find_map(|cause| cause.refusal());
    let (subject, group) = (hearing.subject(), &hearing.cast[record.id].name);
    match (refusal, standing.last()) {
        _ if !reasons.is_empty() => {
            [&UNCAUSED, &AFTER_REFUSAL, &GROUP, &CALLER].into_iter().for_each(|rule| rulings.held(rule));
            judge_own_news(hearing, &standing, rulings);
            if !may_be_left_over(hearing, record) || reasons.iter().any(|cause| cause.by.is_some()) {
                // The sender can be told both as a member and as the one who asked.
                let own = standing.iter().filter(|cause| cause.by == word.to).count();
                judge_count(hearing, record, standing.len() + own, rulings);
            }
        }
        (Some(refusal), _) => {
            let text = format!("{subject} tells of a request to {group} that was refused");
            rulings.broken(&AFTER_REFUSAL, text, [refusal.number]);
        }
        _ if hearing.may_be_of_unseen_radio() && word.caller.is_some() && record.has_radios() => {}
        _ if may_be_left_over(hearing, record) => {}
        (None, Some(cause)) => {
            let text = format!("{subject} names {}, and not {}", hearing.name(word.caller), hearing.name(cause.by));
            rulings.broken(&CALLER, text, [cause.asked.number]);
        }
        _ if hearing.may_be_of_unseen_radio() => {}
        (None, None) => {
            let text = format!("{subject} has {}, which nobody with the right asked of {group}", word.flags);
            rulings.broken(&UNCAUSED, text, []);
        }
    }
}

/// What a user begins is told to the other members. A cancel may be told to its sender too.
fn judge_own_news(hearing: &Hearing, causes: &[&Cause], rulings: &mut Rulings) {
    let word = hearing.word;
    let raised = word.flags.only(true);
    let is_raise =
        |cause: &&Cause| cause.wish.only(true).shares(raised) && cause.wish.without_alert().only(false) == Flags::NONE;
    let has_cancelled = hearing.record().is_some_and(|record| {
        record.causes.iter().any(|cause| cause.source == Source::Message && cause.wish.only(false) != Flags::NONE)
    });
    if raised != Flags::NONE && word.to.is_some() && causes.iter().all(is_raise) && !has_cancelled {
        let is_own = word.caller == word.to || causes.iter().all(|cause| cause.by == word.to);
        let text = || format!("{} is notified of their own {raised}", hearing.name(word.to));
        rulings.judge(&OWN_NEWS, !is_own, text, causes.last().map(|cause| cause.asked.number));
    }
}

/// Only for a MESSAGE do the texts say whom the news of a cancel names. Elsewhere it can be whoever began the state.
fn may_be_named_for(cause: &Cause, hearing: &Hearing, record: &GroupRecord) -> bool {
    let caller = hearing.word.caller;
    let may_name_initiator = cause.source != Source::Message && cause.wish.only(true) == Flags::NONE;
    let is_initiator = || record.causes.iter().any(|begun| begun.by == caller && begun.wish.raises_level());
    !hearing.names_caller() || cause.by.is_none() || cause.by == caller || may_name_initiator && is_initiator()
}

/// The clean-up of the case before cancels alerts and emergencies, and the time limit of one can still run out.
fn may_be_left_over(hearing: &Hearing, record: &GroupRecord) -> bool {
    let ends_something = hearing.word.flags.only(true) == Flags::NONE;
    let is_untouched = hearing.book.groups.iter().all(|record| record.causes.is_empty());
    let has_cancel = record.causes.iter().any(|cause| cause.by.is_some() && cause.wish.only(false) != Flags::NONE);
    let has_timer = hearing.cast.group(record.id).is_some_and(|group| group.emergency_time_limit.duration().is_some());
    hearing.is_early() && (is_untouched || ends_something && !has_cancel)
        || has_timer && hearing.word.flags.emergency == Some(false)
}

fn judge_count(hearing: &Hearing, record: &GroupRecord, causes: usize, rulings: &mut Rulings) {
    let word = hearing.word;
    let is_same = |old: &&Word| old.is_like(word) && old.flags == word.flags;
    let copies: Vec<_> = record.words.iter().filter(is_same).collect();
    let earlier = copies.iter().rev().nth(1).and_then(|old| old.moment.number);
    let text = || format!("{} gets a second {} with {} for one request", hearing.name(word.to), word.form, word.flags);
    rulings.judge(&SECOND_COPY, copies.len() <= causes, text, [earlier]);
}

pub(super) fn judge_receipt(hearing: &Hearing, rulings: &mut Rulings) {
    let word = hearing.word;
    let causes = || hearing.book.groups.iter().flat_map(|record| &record.causes);
    let is_confirmable = |cause: &&Cause| cause.source == Source::Message || cause.wish.alert.is_some();
    let own: Vec<_> = causes().filter(|cause| cause.by == word.to).filter(is_confirmable).collect();
    let accepted = own.iter().filter(|cause| cause.stands()).count();
    let words = hearing.book.groups.iter().flat_map(|record| &record.words);
    let receipts: Vec<_> = words.filter(|old| old.is_like(word)).collect();
    let name = hearing.name(word.to);
    match own.iter().rev().find_map(|cause| cause.refusal()) {
        // A client's alert in another server's group is confirmed by that server.
        _ if hearing.seen.calls.is_client(word.to) && own.is_empty() => {}
        Some(refusal) if accepted == 0 => {
            rulings.broken(&AFTER_REFUSAL, format!("{name} gets a receipt for a refused request"), [refusal.number]);
        }
        None if accepted == 0 => {
            let is_untouched = !causes().any(|cause| cause.source == Source::Message);
            let may_cancel = word.to.and_then(|user| hearing.cast.user(user)).is_some_and(|user| user.may.cancel_alert);
            let is_left_over = hearing.is_early() && (is_untouched || may_cancel && word.flags.alert != Some(true));
            if !is_left_over {
                rulings.broken(&UNCAUSED, format!("{name} gets a receipt, and has sent nothing"), []);
            }
        }
        _ => {
            let same: Vec<_> = receipts.iter().filter(|old| old.flags == word.flags).collect();
            let earlier = same.iter().rev().nth(1).and_then(|old| old.moment.number);
            let text = || format!("{name} gets a second receipt for one request");
            rulings.judge(&SECOND_COPY, same.len() <= accepted, text, [earlier]);
        }
    }
}
