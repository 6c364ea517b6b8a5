//! Requests that the device owes to members, until they come, are no longer called for, or are overdue.

use std::time::Instant;

use thin_vec::ThinVec;

use super::{Book, Flags, Form, GroupRecord, Standing, Word};
use crate::event::LegId;
use crate::monitor::calls::{Calls, Moment};
use crate::monitor::{MonitorRule, Rulings, Surroundings};
use crate::suite::cast::PartyId;

pub struct Duty {
    pub group: PartyId,
    pub user: PartyId,
    pub owed: Owed,
    pub cause: Moment,
    /// When the device showed that it acts on the cause.
    pub since: Instant,
}

#[derive(Clone, Copy)]
pub enum Owed {
    Invitation,
    ReInvite(LegId, Flags),
    /// To a member outside the call, whom an invitation tells as well.
    NewsOutside(Flags),
    /// To a member anywhere.
    Notification(Flags),
}

#[derive(Default)]
pub struct Duties(ThinVec<Duty>);

impl Duties {
    pub fn add(&mut self, duties: impl IntoIterator<Item = Duty>) {
        self.0.extend(duties);
    }

    /// When the last of them is overdue.
    pub fn deadline(&self, book: Option<&Book>, around: &Surroundings) -> Option<Instant> {
        self.0.iter().filter_map(|duty| duty.due(book?.group(duty.group)?, around)).max()
    }

    pub fn settle(
        &mut self,
        rule: &MonitorRule,
        now: Instant,
        (book, calls): (Option<&Book>, &Calls),
        around: &Surroundings,
        rulings: &mut Rulings,
    ) {
        self.0.retain(|duty| {
            let Some((record, cast)) = book.and_then(|book| book.group(duty.group)).zip(around.cast) else {
                return false;
            };
            if record.words.iter().any(|word| duty.is_done_by(word)) {
                rulings.held(rule);
                return false;
            }
            if duty.due(record, around).is_none_or(|due| now < due) {
                return !duty.has_lapsed(record, calls);
            }
            let (user, group) = (&cast[duty.user].name, &cast[duty.group].name);
            let text = match duty.owed {
                Owed::Invitation => format!("{user} is affiliated to {group}, and was not invited to its call"),
                Owed::ReInvite(_, news) => {
                    format!("{user} is in the call of {group}, and got no re-INVITE with {news}")
                }
                Owed::NewsOutside(news) | Owed::Notification(news) => {
                    format!("{user} is affiliated to {group}, and got no notification with {news}")
                }
            };
            rulings.broken(rule, text, []).message = duty.cause.number;
            false
        });
    }
}

impl Duty {
    fn is_done_by(&self, word: &Word) -> bool {
        let fits = match self.owed {
            Owed::Invitation => word.form == Form::Invitation,
            Owed::ReInvite(_, news) => word.form == Form::ReInvite && word.flags.shares(news),
            Owed::NewsOutside(news) | Owed::Notification(news) => word.flags.shares(news),
        };
        fits && word.to == Some(self.user) && word.moment.at >= self.cause.at
    }

    /// `None` while an INVITE under way in the dialog keeps the device from sending another.
    fn due(&self, record: &GroupRecord, around: &Surroundings) -> Option<Instant> {
        let free = if let Owed::ReInvite(leg, _) = self.owed { record.seat(leg)?.idle_since? } else { self.since };
        Some(free.max(self.since) + around.patience())
    }

    fn has_lapsed(&self, record: &GroupRecord, calls: &Calls) -> bool {
        let has_come_in = || record.calls_of(self.user, calls).any(|call| call.invited.at >= self.cause.at);
        // A device that is overtaken by events may tell only the newest state.
        let is_overtaken = || {
            let mut later = record.causes.iter().filter(|cause| cause.asked.at > self.cause.at);
            later.any(|cause| cause.stands() && cause.wish.without_alert() != Flags::NONE)
        };
        let has_left = matches!(record.standing(self.user), Some(Standing::Left(_) | Standing::Unknown));
        has_left
            || match self.owed {
                Owed::Invitation => has_come_in() || is_overtaken() || record.opener().is_none(),
                Owed::ReInvite(leg, _) => is_overtaken() || calls.get(leg).is_none_or(|call| !call.is_up()),
                Owed::NewsOutside(_) => has_come_in(),
                Owed::Notification(_) => false,
            }
    }
}
