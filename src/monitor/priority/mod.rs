//! Emergency, imminent peril and alerts: whether what the device says fits the state that requests have led to.
//!
//! - At the start of a case any state is possible. An accepted request or the first invitation of a call narrows that
//!   down.
//! - A radio's action and a cancel by MESSAGE may have taken effect, and surely have once the device tells someone so.
//! - A state may end with the call, and an emergency may end at any time if its group has a limit. Cases judge that
//!   timer.
//! - A session refresh may repeat the indicators that its dialog has had. Floor control has `timers.channel` and
//!   `timers.tolerance` after a re-INVITE to follow it.
//! - Members are owed the news of a change only if the state before it was certain.
//! - Two users can be in an emergency from an earlier case, until an ordinary private call between them shows
//!   otherwise.
//! - The state of a regrouped group is not judged, because the temporary group's controlling function keeps it.

mod changes;
mod claims;
mod dialled;
#[cfg(test)]
mod tests;

use std::time::Instant;

use super::ledger::{Duties, Entry, Form, Ledger, Levels, Place};
use super::ruling::monitor_rules;
use super::sighting::Sighting;
use super::{Monitor, Rulings, Surroundings};
use crate::event::What;
use claims::Participants;
use dialled::OrdinaryPairs;

monitor_rules! {
    INDICATOR = "priority.indicator", Error, "TS 24.379 10.1.1.4.1.1, 6.3.3.1.6, 6.3.3.1.15, 11.1.1.4.1", [],
        "The emergency and imminent peril indicators of a request fit the state of its group or call.";
    ALERT = "priority.alert", Error, "TS 24.379 10.1.1.4.1.1, 6.3.3.1.6, 11.1.1.4.1", [],
        "A call carries an alert exactly when a user with the right has raised one with it, which a radio may do unasked.";
    HEADER = "priority.resource-priority", Error, "TS 24.379 10.1.1.4.1.1, 6.3.3.1.6, 6.3.3.1.15, 6.3.3.1.19", [],
        "The Resource-Priority of an INVITE or re-INVITE fits the state of its group or call.";
    FLOOR = "priority.floor-indicator", Error, "TS 29.380 6.3.4.3.2, 6.3.4.4.2, 6.3.5", [],
        "The server's floor control messages show an emergency or imminent peril exactly while the group is in it.";
    UNAUTHORISED = "priority.unauthorised", Error, "TS 24.379 10.1.1.4.2, 10.1.1.4.7, 12.1.3.1", [],
        "A request for an emergency, imminent peril or an alert is refused if the user lacks the right.";
    NOT_TOLD = "priority.not-told", Error, "TS 24.379 10.1.1.4.7, 10.1.1.4.8, 6.3.3.1.16, 12.1.3", [],
        "Every participant, and every affiliated member outside the call, is told of a change of the group's state.";
}

#[derive(Default)]
pub(super) struct Priority(Option<Box<Memory>>);

#[derive(Default)]
struct Memory {
    owed: Duties,
    participants: Participants,
    pairs: OrdinaryPairs,
}

impl Priority {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }
}

impl Monitor for Priority {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        let Some((book, cast)) = seen.ledger.book().zip(seen.around.cast) else { return };
        let memory = self.0.get_or_insert_default();
        // The state of a regrouped group is the temporary group's, which the device does not keep.
        let record =
            |group| book.group(group).filter(|_| cast.group(group).is_some_and(|it| it.regrouped_into.is_none()));
        match (&book.latest, &seen.event.what) {
            (Entry::Word(word), What::Sip(sip)) if word.form == Form::Dialled => {
                memory.pairs.judge(word, sip.plain(), book, cast, seen, rulings);
            }
            (Entry::Word(word), What::Sip(sip)) if let Some(record) = word.group.and_then(record) => {
                memory.participants.judge(word, sip.plain(), record, cast, seen, rulings);
            }
            (Entry::Answer(answer), _) if let Some(record) = record(answer.group) => {
                changes::judge_right(answer, record, cast, rulings);
                memory.participants.follow_answer(answer, record, seen);
            }
            (_, What::Floor(floor)) if seen.is_from_device() => {
                memory.participants.judge_floor(floor, book, cast, seen, rulings);
            }
            (_, What::Sip(_)) => memory.pairs.follow(seen),
            _ => {}
        }
        if let Entry::Word(word) = &book.latest
            && !rulings.findings.is_empty()
        {
            let is_in_peril =
                || word.group.and_then(record).is_some_and(|it| it.levels(word.moment.at) == Levels::PERIL);
            let is_about_peril =
                word.flags.emergency != Some(true) && (word.flags.peril == Some(true) || is_in_peril());
            Place::Info(if is_about_peril { "imminentperil-ind" } else { "emergency-ind" })
                .mark(&INDICATOR, seen, rulings);
            Place::Info("alert-ind").mark(&ALERT, seen, rulings);
            Place::Header("Resource-Priority").mark(&HEADER, seen, rulings);
        }
        if let Some((record, index)) = book.granted.and_then(|(group, index)| Some((record(group)?, index))) {
            memory.owed.add(changes::news_owed(record, index, cast, seen));
        }
        memory.owed.settle(&NOT_TOLD, seen.event.at, (Some(book), seen.calls), seen.around, rulings);
    }

    fn awaits(&self, ledger: &Ledger, around: &Surroundings) -> Option<Instant> {
        self.0.as_ref()?.owed.deadline(ledger.book(), around)
    }
}
