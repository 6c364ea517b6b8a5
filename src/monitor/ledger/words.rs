//! Enters what the device tells users, and learns from it what only the device can know.

use std::fmt;

use super::group::Seat;
use super::{Book, Cause, Entry, Flags, GroupRecord, Levels, Outcome, Posting, Session, Source};
use crate::event::LegId;
use crate::monitor::calls::{DeviceRole, Moment};
use crate::suite::cast::PartyId;
use crate::wire::sip::{Message, Method};

/// One request of the device. A party is `None` if it is left out or is not in the profile.
#[derive(Clone, Copy)]
pub struct Word {
    pub form: Form,
    /// A group of the device.
    pub group: Option<PartyId>,
    pub to: Option<PartyId>,
    pub caller: Option<PartyId>,
    pub flags: Flags,
    pub leg: Option<LegId>,
    pub moment: Moment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// To a member, for a group call.
    Invitation,
    /// To a temporary group's controlling function.
    Onward,
    /// For a private call, or for a radio's call to a group of the MCPTT system.
    Dialled,
    ReInvite,
    Notification,
    Receipt,
}

impl Word {
    pub fn is_like(&self, other: &Self) -> bool {
        self.form == other.form && self.to == other.to
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invitation | Self::Onward | Self::Dialled => "INVITE",
            Self::ReInvite => "re-INVITE",
            Self::Notification => "notification",
            Self::Receipt => "receipt",
        })
    }
}

impl Book {
    pub(super) fn enter_word(&mut self, request: &Message, posting: &Posting) -> Option<()> {
        let word = self.read_word(request, posting)?;
        self.latest = Entry::Word(word);
        let record = self.record(word.group?, posting.cast)?;
        let granted = match word.form {
            Form::Invitation | Form::Onward => {
                let user = word.to.filter(|_| word.form == Form::Invitation);
                record.seats.push(Seat { leg: word.leg?, user, idle_since: None });
                learn_from_invitation(record, &word, request, posting)
            }
            _ => confirm(record, &word),
        };
        record.words.push(word);
        self.granted = word.group.zip(granted);
        Some(())
    }

    fn read_word(&self, request: &Message, posting: &Posting) -> Option<Word> {
        let flags = Flags::of(posting.info);
        let client = posting.event.party.filter(|party| posting.calls.is_client(Some(*party)));
        let called = client.or_else(|| posting.named("mcptt-request-uri"));
        let group =
            || posting.own_group(posting.named("associated-group-id").or(posting.named("mcptt-calling-group-id")));
        let is_user = |party: PartyId| !posting.cast[party].is_group;
        let (form, group, to) = match (request.method()?, request.to_tag()) {
            (Method::Invite, None) => match posting.call?.role {
                _ if posting.call?.is_private => (Form::Dialled, None, called),
                DeviceRole::Focus => (Form::Invitation, group(), called),
                DeviceRole::Constituent => (Form::Onward, group(), called),
                DeviceRole::Participating if posting.own_group(called).is_some() => return None,
                DeviceRole::Participating => (Form::Dialled, None, called),
            },
            (Method::Invite, Some(_)) => {
                let record = self.group_of(posting.event.leg?)?;
                (Form::ReInvite, Some(record.id), Some(record.seat(posting.event.leg?)?.user?))
            }
            (Method::Message, None) if called.is_some_and(is_user) => {
                let info = posting.info?;
                if info.get("alert-ind-rcvd").or(info.get("emergency-ind-rcvd")).is_some() {
                    (Form::Receipt, self.latest_group_told_by(called).or_else(group), called)
                } else if flags == Flags::NONE {
                    return None;
                } else {
                    (Form::Notification, group(), called)
                }
            }
            _ => return None,
        };
        let caller = posting.named("mcptt-calling-user-id");
        Some(Word { form, group, to, caller, flags, leg: posting.event.leg, moment: posting.now })
    }

    /// A receipt need not name its group.
    fn latest_group_told_by(&self, user: Option<PartyId>) -> Option<PartyId> {
        let latest = |record: &GroupRecord| {
            let cause = record.causes.iter().rfind(|cause| cause.by == user && cause.source == Source::Message)?;
            Some((cause.asked.at, record.id))
        };
        self.groups.iter().filter_map(latest).max_by_key(|(at, _)| *at).map(|(_, group)| group)
    }
}

/// The first invitations of a call show that it was accepted, and which state earlier cases have left the group in.
fn learn_from_invitation(record: &mut GroupRecord, word: &Word, request: &Message, posting: &Posting) -> Option<usize> {
    let Some(session) = &record.session else {
        let opener = record.causes.len();
        record.session = Some(Session { began: word.moment, opener, is_sure: false, is_troubled: true, ended: None });
        return None;
    };
    let (began, index) = (session.began, session.opener);
    let reasons: Vec<_> = record.reasons_to_invite(word, posting.around).collect();
    let is_plain = |opener: &&Cause| matches!(reasons[..], [only] if std::ptr::eq(only, *opener));
    let opener = record.opener().filter(is_plain).filter(|opener| opener.by == word.caller)?;
    let is_news = opener.granted().is_none();
    record.causes[index].outcome = Outcome::Granted(began.at);
    // Neither a request since the call began nor an unanswered one before it can have changed the state.
    let is_recent = |cause: &Cause| cause.asked.at + posting.around.patience() >= began.at;
    let is_unsettled = |cause: &Cause| {
        cause.by.is_some() && cause.wish.without_alert() != Flags::NONE && matches!(cause.outcome, Outcome::Open)
    };
    let is_still = record.causes.len() == index + 1
        && !record.causes[..index].iter().any(|cause| is_recent(cause) && is_unsettled(cause));
    if is_still && word.form == Form::Invitation {
        let header = Levels::of_header(request, &posting.cast.population.priority).unwrap_or(Levels::NORMAL);
        let shown = word.flags.only(true).levels() & header;
        let cause = Cause::new(Source::Shown(shown), None, word.moment, Flags::NONE);
        record.causes.push(Cause { outcome: Outcome::Granted(began.at), ..cause });
    }
    is_news.then_some(index)
}

/// News of a request shows that it was carried out.
fn confirm(record: &mut GroupRecord, word: &Word) -> Option<usize> {
    let fits = |cause: &Cause| {
        let level = cause.wish.without_alert();
        let news = if level == Flags::NONE { cause.wish } else { level };
        cause.stands() && cause.source != Source::CallEnd && news.shares(word.flags)
    };
    let index = record.causes.iter().rposition(fits)?;
    let cause = &mut record.causes[index];
    let is_of_it = match word.form {
        Form::Receipt => cause.by == word.to,
        _ => cause.by.is_none() || cause.by == word.caller,
    };
    // A refresh may repeat what its dialog has said before.
    let is_repeat = word.form == Form::ReInvite
        && record.words.iter().rfind(|old| old.leg == word.leg).is_some_and(|old| old.flags == word.flags);
    (is_of_it && !is_repeat && cause.granted().is_none()).then(|| {
        cause.outcome = Outcome::Granted(word.moment.at);
        index
    })
}
