//! The INVITE of a private call, or of a radio's call to a group of the MCPTT system.

use super::{AFTER_REFUSAL, AFTER_RELEASE, CALLER, Hearing, SECOND_COPY, UNCAUSED};
use crate::monitor::Rulings;
use crate::monitor::calls::Call;
use crate::monitor::ledger::Dial;

pub(super) fn judge(hearing: &Hearing, rulings: &mut Rulings) {
    let (word, dials) = (hearing.word, &hearing.book.dials);
    let Some(call) = hearing.seen.call else { return };
    let subject = hearing.subject();
    // Where the callee of a client's call could not be read, it can be anyone.
    let for_callee: Vec<_> = dials.iter().filter(|dial| dial.to == word.to || dial.to.is_none()).collect();
    let Some(latest) = for_callee.last() else {
        // A gateway may join a group's call for its radios whenever it likes.
        let is_of_radio = word.caller.is_none_or(|caller| hearing.cast[caller].in_iwf);
        let has_radio_dialled = dials.iter().any(|dial| dial.caller == word.caller);
        let may_be_unseen =
            is_of_radio && !has_radio_dialled && (hearing.may_be_of_unseen_radio() || hearing.is_early());
        if call.is_private && !may_be_unseen {
            let asked = dials.last().and_then(|dial| dial.asked.number);
            let text = format!("{} is invited to a private call that nobody made to them", hearing.name(word.to));
            rulings.broken(&UNCAUSED, text, [asked]);
        }
        return;
    };
    let standing: Vec<&Dial> = for_callee.iter().copied().filter(|dial| !dial.is_refused).collect();
    let text = || format!("{subject} is for a call that the radio was refused");
    rulings.judge(&AFTER_REFUSAL, !standing.is_empty(), text, [latest.asked.number]);
    let Some(first) = standing.first() else { return };
    rulings.held(&UNCAUSED);
    let is_like = |old: &&Call| {
        let is_same = (&old.member, &old.group, old.is_private) == (&call.member, &call.group, call.is_private);
        is_same && old.is_begun_by_device && old.leg != call.leg && old.invited.at >= first.asked.at
    };
    // One that failed may be tried again, elsewhere or with a login.
    let earlier: Vec<_> =
        hearing.seen.calls.iter().filter(is_like).filter(|old| old.ended.is_none() || old.answered.is_some()).collect();
    let patience = hearing.seen.around.patience();
    match earlier.last().filter(|_| earlier.len() >= standing.len()).map(|old| (old, old.ended)) {
        Some((old, None)) if old.answered.is_some() || word.moment.at <= old.invited.at + patience => {
            rulings.broken(&SECOND_COPY, format!("{subject} is the second for one call"), [old.invited.number]);
        }
        Some((_, Some((end, _)))) if call.is_private => {
            rulings.broken(&AFTER_RELEASE, format!("{subject} comes after the private call has ended"), [end.number]);
        }
        _ => rulings.held(&SECOND_COPY),
    }
    if call.is_private && hearing.names_caller() {
        let waiting = &standing[earlier.len().min(standing.len() - 1)..];
        let is_right = waiting.iter().any(|dial| dial.caller == word.caller);
        let (named, caller) = (hearing.name(word.caller), hearing.name(latest.caller));
        let text = || format!("{subject} names {named} as the caller, and not {caller}");
        rulings.judge(&CALLER, is_right, text, [latest.asked.number]);
    }
}
