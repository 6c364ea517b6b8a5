//! Who gets the device's requests, and whom it admits: members, those who are affiliated, those in the call.
//!
//! - It judges only when it sees all the traffic of the profile's users and groups. It says no more in a case once the
//!   harness has sent raw bytes or spoilt its protection, or LMR control has reset the radios or changed members or
//!   rights.
//! - A member counts as affiliated from an accepted PUBLISH, and as unaffiliated from an accepted removal. An earlier
//!   case can have left anyone else affiliated, except a user who may start nothing, such as `dave`.
//! - For the length of `timers.message`, a slow device may still send what an earlier call or case has set off. A
//!   member who has declined or left may be invited again.
//! - Without LMR control, a request in a radio's name is taken for that radio's own doing.
//! - Session identities are compared until somebody leaves the call or one of its timers can have run out.
//! - A release is judged only in the first 10 s of a call whose group sets no conditions, and in which nothing has gone
//!   wrong. A member who has not obeyed a Floor Revoke may be removed.
//! - A conference document may show the call as it was up to `timers.message` ago. Radios may be listed or not.
//!
//! When the steps of a case have passed and the device still owes a member an invitation or a notification, the
//! clean-up waits for it, for `timers.message` at most. A load does not wait.

mod admission;
mod conference;
mod dialled;
mod identity;
mod invitations;
mod notifications;
mod release;
mod subscriptions;
#[cfg(test)]
mod tests;

use std::time::Instant;

use super::ledger::{Book, Duties, Entry, Form, GroupRecord, Ledger, Place, Standing, Word};
use super::ruling::monitor_rules;
use super::sighting::Sighting;
use super::{Monitor, Rulings, Surroundings};
use crate::suite::cast::{Cast, PartyId};
use conference::Conferences;
use identity::Identities;
use release::Releases;
use subscriptions::Subscriptions;

monitor_rules! {
    UNCAUSED = "audience.uncaused", Error, "TS 24.379 10.1.1.4.2, 11.1.1.4.1, 12.1.3", [],
        "An invitation, a notification or a receipt follows from a request that calls for one to that user.";
    SECOND_COPY = "audience.second-copy", Error, "TS 24.379 10.1.1.4.2, 12.1.3", [],
        "One request brings each user one invitation, one notification and one receipt at most.";
    NON_MEMBER = "audience.non-member", Error, "TS 24.379 6.3.5.5", [],
        "Only members are invited to a group's call, or notified of its state.";
    UNAFFILIATED = "audience.unaffiliated", Error, "TS 24.379 6.3.5.5, 6.3.3.1.11", [],
        "A member who is not affiliated is neither invited nor notified.";
    AFTER_REFUSAL = "audience.after-refusal", Error, "TS 24.379 10.1.1.4.2, 12.1.3.1", [],
        "Nobody is invited or notified for a request that is refused.";
    AFTER_RELEASE = "audience.after-release", Error, "TS 24.379 6.3.8.1", [],
        "Nobody is invited to a call that is over.";
    OWN_CALL = "audience.own-call", Error, "TS 24.379 10.1.1.4.2", [],
        "The caller is not invited to the call that they are making.";
    OWN_NEWS = "audience.own-news", Error, "TS 24.379 10.1.1.4.2, 10.1.1.4.7, 12.1.3.1", [],
        "A user is not notified of their own alert, emergency or imminent peril.";
    SESSION_IDENTITY = "audience.session-identity", Error, "TS 24.379 6.3.3.1.2, 6.3.3.2.3.2", ["24.379/6.3.3.1.2/session-identity"],
        "All who come into one group call are given the same session identity.";
    CALLER = "audience.caller", Error, "TS 24.379 6.3.3.1.2, 6.3.3.1.6, 12.1.3", [],
        "Each member's copy names the user whose request it follows from.";
    GROUP = "audience.group", Error, "TS 24.379 10.1.1.4.1.1, 6.3.3.1.11", [],
        "Each member's copy names the group that the request was for.";
    ADMITTED = "audience.admitted", Error, "TS 24.379 10.1.1.4.2, 9.2.2.3.3, 12.1.3.1", [],
        "A call, an affiliation or an alert of a non-member is refused, and so is an ordinary prearranged call of a member who is not affiliated.";
    LEFT_OUT = "audience.left-out", Error, "TS 24.379 6.3.5.5, 10.1.1.4.2", [],
        "Every affiliated member is invited to a new prearranged call.";
    RELEASED = "audience.released", Error, "TS 24.379 6.3.8.1, 10.1.1.4.4", [],
        "A participant stays in a group call until one of the conditions for its release is met.";
    PRESENCE = "audience.presence", Error, "TS 24.379 9.2.2.3.5", [],
        "A NOTIFY shows the affiliation of the user who was asked about, and none that this user does not have.";
    CONFERENCE = "audience.conference", Error, "TS 24.379 6.3.3.4, 10.1.3.4", [],
        "A conference document shows as connected only those who are in the call, and a full one all of them.";
    CONFERENCE_VERSION = "audience.conference-version", Error, "RFC 4575, TS 24.379 10.1.3.4", [],
        "A conference document has a version, which has gone up if the participants have changed.";
}

#[derive(Default)]
pub(super) struct Audience(Option<Box<Memory>>);

#[derive(Default)]
struct Memory {
    owed: Duties,
    identities: Identities,
    subscriptions: Subscriptions,
    conferences: Conferences,
    releases: Releases,
}

/// One request of the device, with all that is needed to judge it.
struct Hearing<'a> {
    word: &'a Word,
    book: &'a Book,
    cast: &'a Cast,
    seen: &'a Sighting<'a>,
}

impl Audience {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }
}

impl Monitor for Audience {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        let Some((book, cast)) = seen.ledger.book().zip(seen.around.cast) else { return };
        let memory = self.0.get_or_insert_default();
        match &book.latest {
            Entry::Word(word) => {
                let hearing = Hearing { word, book, cast, seen };
                match word.form {
                    Form::Invitation => memory.owed.add(invitations::judge(&hearing, rulings)),
                    Form::Onward => invitations::judge_onward(&hearing, rulings),
                    Form::ReInvite => invitations::judge_reinvite(&hearing, rulings),
                    Form::Dialled => dialled::judge(&hearing, rulings),
                    Form::Notification => notifications::judge(&hearing, rulings),
                    Form::Receipt => notifications::judge_receipt(&hearing, rulings),
                }
                Place::Info("mcptt-calling-user-id").mark(&CALLER, seen, rulings);
                Place::Info("mcptt-calling-group-id").mark(&GROUP, seen, rulings);
            }
            Entry::Answer(answer) => admission::judge(answer, book, cast, seen, rulings),
            Entry::Other => {
                memory.releases.follow(book, cast, seen, rulings);
                memory.conferences.follow(cast, seen, rulings);
                memory.subscriptions.follow(book, cast, seen, rulings);
            }
        }
        memory.identities.judge(book, cast, seen, rulings);
        memory.owed.settle(&LEFT_OUT, seen.event.at, (Some(book), seen.calls), seen.around, rulings);
    }

    fn awaits(&self, ledger: &Ledger, around: &Surroundings) -> Option<Instant> {
        self.0.as_ref()?.owed.deadline(ledger.book(), around)
    }
}

impl Hearing<'_> {
    fn name(&self, party: Option<PartyId>) -> &str {
        party.map_or("a user who is not in the profile", |party| &self.cast[party].name)
    }

    /// Such as `the INVITE for bob`.
    fn subject(&self) -> String {
        format!("the {} for {}", self.word.form, self.name(self.word.to))
    }

    fn record(&self) -> Option<&GroupRecord> {
        self.book.group(self.word.group?)
    }

    fn names_caller(&self) -> bool {
        self.seen.info.is_some_and(|info| info.get("mcptt-calling-user-id").is_some())
    }

    /// Without LMR control, a radio's user can do anything at any time.
    fn may_be_of_unseen_radio(&self) -> bool {
        !self.book.has_lmr_control && self.word.caller.is_none_or(|caller| self.cast[caller].in_iwf)
    }

    /// What an earlier case has set off can still arrive.
    fn is_early(&self) -> bool {
        self.word.moment.at <= self.book.opened + self.seen.around.patience()
    }

    /// Judges whether the user may hear of the group at all, for a request that was made at `since`.
    fn is_entitled(&self, record: &GroupRecord, since: Instant, rulings: &mut Rulings) -> bool {
        let Some((user, settings)) = self.word.to.zip(self.cast.group(record.id)) else { return true };
        let (name, group, form) = (&self.cast[user].name, &self.cast[record.id].name, self.word.form);
        let is_member = settings.has_member(name);
        let text = || format!("{name} is no member of {group}, and gets its {form}");
        rulings.judge(&NON_MEMBER, is_member, text, []);
        let since = self.word.moment.at.checked_sub(self.seen.around.patience()).map_or(since, |late| late.max(since));
        let is_out = is_member && record.is_surely_unaffiliated(user, since, self.cast);
        if is_member {
            let left = if let Some(Standing::Left(left)) = record.standing(user) { left.number } else { None };
            let text = || format!("{name} is not affiliated to {group}, and gets its {form}");
            rulings.judge(&UNAFFILIATED, !is_out, text, [left]);
        }
        is_member && !is_out
    }

    /// The copy is for no request in the group that it names. Says whether there is one in another group.
    fn names_wrong_group(&self, is_for: impl Fn(&GroupRecord) -> bool, rulings: &mut Rulings) -> bool {
        let named = self.seen.info.and_then(|info| info.get("mcptt-calling-group-id"));
        let mut others = self.book.groups.iter().filter(|record| Some(record.id) != self.word.group);
        let Some((named, meant)) = named.zip(others.find(|record| is_for(record))) else { return false };
        let named = self.cast.population.name_of(named).unwrap_or(named);
        let text = format!("{} names the group {named}, and not {}", self.subject(), self.cast[meant.id].name);
        rulings.broken(&GROUP, text, []);
        true
    }
}
