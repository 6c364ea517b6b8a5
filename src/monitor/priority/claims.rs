//! What invitations, re-INVITEs, notifications and floor control messages say of a group's state.

use std::time::{Duration, Instant};

use super::{ALERT, FLOOR, HEADER, INDICATOR};
use crate::event::{FloorEvent, LegId};
use crate::monitor::Rulings;
use crate::monitor::calls::Call;
use crate::monitor::ledger::{Answer, Asked, Book, Cause, Flags, Form, GroupRecord, Levels, Source, Word};
use crate::monitor::sighting::Sighting;
use crate::suite::cast::Cast;
use crate::wire::floor::{Indicator, Kind};
use crate::wire::sip::{Header, Message};

/// Bounded by the events that the ledger takes.
#[derive(Default)]
pub(super) struct Participants(Vec<Participant>);

/// A dialog keeps its order, so what it says can be no older than the latest change that it has told of.
struct Participant {
    leg: LegId,
    /// The request that brought it into the call.
    began: Instant,
    informed: Instant,
    /// When the latest request that it knows of was made.
    knows_up_to: Instant,
    first: Flags,
    latest: Flags,
}

/// What one request says, and the time from which the state counts.
struct Claim {
    flags: Flags,
    header: Option<Levels>,
    since: Instant,
    /// The request that it passes on, whose indicators it has to have.
    relays: Flags,
}

impl Participant {
    fn new(leg: LegId, began: Instant, flags: Flags) -> Self {
        Self { leg, began, informed: began, knows_up_to: began, first: flags, latest: flags }
    }
}

impl Participants {
    fn get(&mut self, leg: Option<LegId>) -> Option<&mut Participant> {
        self.0.iter_mut().rfind(|known| Some(known.leg) == leg)
    }

    pub fn follow_answer(&mut self, answer: &Answer, record: &GroupRecord, seen: &Sighting) -> Option<()> {
        let Asked::Cause { index, flags, .. } = answer.asked else { return None };
        let cause = Some(&record.causes[index]).filter(|_| answer.is_accepted())?;
        if cause.source == Source::Call {
            self.0.push(Participant::new(
                seen.event.leg?,
                record.session.as_ref()?.began.at.min(cause.asked.at),
                flags,
            ));
        }
        let participant = self.get(seen.event.leg)?;
        (participant.informed, participant.knows_up_to) = (cause.granted()?, cause.asked.at);
        Some(())
    }

    pub fn judge(
        &mut self,
        word: &Word,
        request: &Message,
        record: &GroupRecord,
        cast: &Cast,
        seen: &Sighting,
        rulings: &mut Rulings,
    ) -> Option<()> {
        let header = Levels::of_header(request, &cast.population.priority);
        let claim = match word.form {
            Form::Invitation => self.read_invitation(word, header, record, seen)?,
            Form::ReInvite => self.read_reinvite(word, header, record)?,
            Form::Notification => {
                // One that no request accounts for is Audience's finding.
                let since = record.reasons_to_tell(word.flags).find(|cause| cause.stands())?.asked.at;
                Claim { flags: word.flags, header: None, since, relays: Flags::NONE }
            }
            Form::Onward | Form::Dialled | Form::Receipt => return None,
        };
        if word.caller.is_some_and(|caller| cast[caller].in_iwf) && !seen.ledger.book()?.has_lmr_control {
            return None;
        }
        let (subject, group) = (format!("the {} for {}", word.form, cast[word.to?].name), &cast[record.id].name);
        let (state, shown_by) = (record.levels(claim.since), latest_change(record));
        let relayed = claim.relays.without_alert();
        let is_lacking = relayed != Flags::NONE && !claim.flags.shares(relayed);
        let said = claim.flags.levels();
        if is_lacking || said != Levels::ANY && state != Levels::ANY {
            let text = || format!("{subject} has {}, and {group} is {state}", word.flags.without_alert());
            rulings.judge(&INDICATOR, !is_lacking && state.meets(said), text, [shown_by]);
        }
        let state = if state.meets(said) { state & said } else { state };
        if let Some(header) = claim.header.filter(|_| state != Levels::ANY) {
            let value = request.header(Header::ResourcePriority);
            let has = value.map_or_else(|| "no Resource-Priority".into(), |value| format!("Resource-Priority {value}"));
            rulings.judge(
                &HEADER,
                state.meets(header),
                || format!("{subject} has {has}, and {group} is {state}"),
                [shown_by],
            );
        }
        // With the end of an emergency it says that an alert goes on, which can be an earlier case's.
        if word.flags.alert == Some(true) && word.flags.emergency != Some(false) {
            let text = || format!("{subject} carries an alert, and {group} has none that was raised with the right");
            rulings.judge(&ALERT, may_have_alert(record, claim.since), text, [shown_by]);
        } else if claim.relays.alert == Some(true) {
            rulings.broken(&ALERT, format!("{subject} lacks the alert that was raised with the emergency"), [shown_by]);
        }
        Some(())
    }

    fn read_invitation(
        &mut self,
        word: &Word,
        header: Option<Levels>,
        record: &GroupRecord,
        seen: &Sighting,
    ) -> Option<Claim> {
        let (user, cast) = word.to.zip(seen.around.cast)?;
        let since = record.reasons_to_invite(word, seen.around).next()?.asked.at;
        self.0.push(Participant::new(word.leg?, since, word.flags));
        // For late entry, the texts leave open which request is passed on.
        let was_affiliated = |opener: &&Cause| {
            let is_first = |call: &Call| Some(call.leg) == word.leg || call.invited.at < since;
            record.surely_affiliated(opener.asked.at, cast, seen.around).contains(&user)
                && record.calls_of(user, seen.calls).all(is_first)
        };
        let is_unchanged =
            !record.causes.iter().any(|cause| cause.asked.at > since && cause.stands() && cause.wish != Flags::NONE);
        let opener =
            record.opener().filter(|opener| opener.asked.at == since && opener.granted().is_some() && is_unchanged);
        let mut relays = opener.filter(was_affiliated).map_or(Flags::NONE, |opener| opener.wish);
        let state = record.levels(since);
        if state == Levels::PERIL {
            relays = Flags { peril: Some(true), ..Flags::NONE };
        } else if state != Levels::EMERGENCY || relays.emergency.is_none() {
            relays = Flags::NONE;
        }
        // A false indicator can be a copy of the caller's, in a group that is in emergency.
        Some(Claim { flags: word.flags.only(true), header: header.or(Some(Levels::NORMAL)), since, relays })
    }

    fn read_reinvite(&mut self, word: &Word, header: Option<Levels>, record: &GroupRecord) -> Option<Claim> {
        let (participant, level) = (self.get(word.leg)?, word.flags.without_alert());
        let is_refresh = level == Flags::NONE || [participant.first, participant.latest].contains(&word.flags);
        let is_news = |cause: &&Cause| cause.stands() && cause.by.is_some() && cause.asked.at > participant.knows_up_to;
        let news = record.reasons_to_tell(level).find(is_news).filter(|_| word.flags != participant.latest);
        let claim = match news {
            None if is_refresh => {
                Claim { flags: word.flags.only(true), header, since: participant.began, relays: Flags::NONE }
            }
            _ => {
                // A re-INVITE about an alert alone need not change the priority.
                let is_raise = news.is_some_and(|cause| cause.wish.raises_level());
                let alert =
                    news.filter(|cause| is_raise && cause.wish.emergency.is_some()).and_then(|cause| cause.wish.alert);
                let header = header.or(is_raise.then_some(Levels::NORMAL));
                Claim { flags: word.flags, header, since: participant.informed, relays: Flags { alert, ..Flags::NONE } }
            }
        };
        if let Some(cause) = news {
            participant.knows_up_to = cause.asked.at;
            participant.informed = cause.granted().map_or(participant.informed, |at| at.max(participant.informed));
        }
        participant.latest = word.flags;
        Some(claim)
    }

    pub fn judge_floor(
        &mut self,
        floor: &FloorEvent,
        book: &Book,
        cast: &Cast,
        seen: &Sighting,
        rulings: &mut Rulings,
    ) -> Option<()> {
        let participant = self.get(seen.event.leg).filter(|_| seen.call.is_some_and(|call| call.ended.is_none()))?;
        let record = book.group_of(participant.leg)?;
        let seat = record.seat(participant.leg)?;
        // The media plane learns of a change when the re-INVITE is through, and may then wait for a radio channel.
        let delay = seen.around.slack() + Duration::from(seen.around.profile.timers.channel);
        let is_settled = seat.idle_since.is_some_and(|idle| idle + delay <= seen.event.at);
        let state = record.levels(if is_settled { participant.informed } else { participant.began });
        let (name, group) = (&cast[seat.user?].name, &cast[record.id].name);
        let messages = floor.decoded.messages.iter().zip(&floor.repeats).filter(|(_, is_repeat)| !**is_repeat);
        for (message, _) in messages.filter(|_| state != Levels::ANY) {
            if matches!(message.kind, Kind::Granted | Kind::Taken | Kind::Idle | Kind::Deny | Kind::Revoke) {
                let (said, words) = match message.indicator() {
                    bits if bits.contains(Indicator::EMERGENCY) => (Levels::EMERGENCY, "shows an emergency"),
                    bits if bits.contains(Indicator::IMMINENT_PERIL) => (Levels::PERIL, "shows imminent peril"),
                    _ => (Levels::NORMAL, "shows an ordinary call"),
                };
                let text = || format!("{} for {name} {words}, and {group} is {state}", message.kind.name());
                rulings.judge(&FLOOR, state.meets(said), text, [latest_change(record)]);
            }
        }
        Some(())
    }
}

fn latest_change(record: &GroupRecord) -> Option<usize> {
    let is_change = |cause: &&Cause| cause.by.is_some() && cause.wish != Flags::NONE;
    record.causes.iter().rfind(is_change).or(record.opener())?.asked.number
}

/// Whether an alert that was raised in the case can have been outstanding at some time from `since` on.
fn may_have_alert(record: &GroupRecord, since: Instant) -> bool {
    let is_cancelled = |raised: &Cause| {
        record.causes.iter().any(|cancel| {
            let is_for_it = cancel.wish.alert == Some(false) && cancel.alert_of == raised.alert_of;
            is_for_it && cancel.asked.at > raised.asked.at && cancel.granted().is_some_and(|at| at < since)
        })
    };
    record.causes.iter().any(|cause| cause.stands() && cause.wish.alert == Some(true) && !is_cancelled(cause))
}
