//! Enters the requests of the MCPTT side, and the device's answers to them.

use super::cause::permitted;
use super::group::Seat;
use super::{Book, Cause, Dial, Entry, Flags, Outcome, Posting, Source, Standing};
use crate::monitor::calls::{DeviceRole, Moment};
use crate::population::GroupKind;
use crate::suite::cast::{Cast, PartyId};
use crate::wire::mcptt::{Presence, resource_list};
use crate::wire::sip::{Header, Message, Method};

/// An affiliation for less may run out during a case.
const LASTING_SECONDS: u64 = 3_600;
/// "Session already exists" (TS 24.379 4.4).
const JOINED_WARNING: u16 = 123;

/// A request that has no final response yet.
pub(super) struct Awaited {
    call_id: Box<str>,
    cseq: u32,
    answer: Answer,
}

/// The device's final response to a member's request.
#[derive(Clone, Copy)]
pub struct Answer {
    pub group: PartyId,
    pub user: Option<PartyId>,
    pub asked: Asked,
    pub request: Moment,
    pub status: u16,
}

#[derive(Clone, Copy)]
pub enum Asked {
    /// With the indicators as they were sent, and whether the user was surely without an affiliation then.
    Cause { index: usize, flags: Flags, was_unaffiliated: bool },
    /// `None` where the request can be read either way.
    Affiliation { joins: Option<bool>, former: Option<Standing> },
}

impl Answer {
    pub fn is_accepted(&self) -> bool {
        self.status < 300
    }

    /// The other failures of an INVITE can come from what the members did with their invitations.
    pub fn turns_caller_away(&self) -> bool {
        matches!(self.status, 300..500) && !matches!(self.status, 408 | 480 | 486 | 487)
    }
}

impl Book {
    pub(super) fn enter_request(&mut self, request: &Message, posting: &Posting) -> Option<()> {
        let is_client = posting.calls.is_client(posting.event.party);
        let sender = if is_client { posting.event.party } else { posting.named("mcptt-calling-user-id") };
        let called = posting.named("associated-group-id").or_else(|| posting.named("mcptt-request-uri"));
        let flags = Flags::of(posting.info);
        let (group, user, asked) = match (request.method()?, request.to_tag()) {
            (Method::Invite, None) if posting.call.is_some_and(|call| call.is_private) => {
                let listed = || posting.cast.with_id(resource_list::of(request)?.first()?);
                let to = listed().or(called);
                self.dials.push(Dial { caller: sender, to, asked: posting.now, wish: flags, is_refused: false });
                return None;
            }
            (Method::Invite, None) => {
                let (call, group) = posting.call.zip(posting.own_group(called))?;
                let user = sender.filter(|_| call.role != DeviceRole::Constituent);
                self.record(group, posting.cast)?.seats.push(Seat { leg: call.leg, user, idle_since: None });
                (group, user, self.enter_cause(group, Source::Call, sender, flags.only(true), posting)?)
            }
            (Method::Invite, Some(_)) if flags != Flags::NONE => {
                let record = self.seated(posting.event.leg)?;
                let (group, user) = (record.id, record.seat(posting.event.leg?)?.user);
                let flags = if flags.raises_level() { flags.only(true) } else { flags };
                (group, user, self.enter_cause(group, Source::InCall, user.or(sender), flags, posting)?)
            }
            (Method::Message, None) => {
                let group = posting.own_group(called)?;
                (group, sender, self.enter_cause(group, Source::Message, sender, flags, posting)?)
            }
            (Method::Publish, _) if is_client => {
                // Its server accepts first and asks the groups' owners afterwards.
                let (user, groups) = (sender?, posting.cast.population.groups.keys());
                for group in groups.filter_map(|name| posting.cast.named(name)) {
                    self.record(group, posting.cast)?.set_standing(user, Standing::Unknown);
                }
                return None;
            }
            (Method::Publish, _) => {
                let (group, user) = posting.own_group(called).zip(sender)?;
                let record = self.record(group, posting.cast)?;
                let (joins, former) = (joins(request, group, user, posting.cast), record.standing(user));
                record.set_standing(user, Standing::Unknown);
                if joins != Some(true) {
                    record.trouble();
                }
                (group, sender, Asked::Affiliation { joins, former })
            }
            _ => return None,
        };
        let answer = Answer { group, user, asked, request: posting.now, status: 0 };
        self.awaited.push(Awaited { call_id: request.call_id()?.into(), cseq: request.cseq()?.number, answer });
        Some(())
    }

    pub(super) fn enter_cause(
        &mut self,
        group: PartyId,
        source: Source,
        by: Option<PartyId>,
        flags: Flags,
        posting: &Posting,
    ) -> Option<Asked> {
        let (cast, settings) = (posting.cast, posting.cast.group(group)?);
        // What a temporary group's controlling function says needs no right here.
        let rights = by.and_then(|user| cast.user(user)).filter(|_| settings.regrouped_into.is_none());
        let wish = rights.map_or(flags, |user| permitted(flags, user, settings));
        let record = self.record(group, cast)?;
        let was_unaffiliated = by.is_some_and(|user| record.is_surely_unaffiliated(user, posting.now.at, cast));
        let may_affiliate = flags.only(true) != Flags::NONE || settings.kind == GroupKind::Chat;
        if let Some(user) = by.filter(|_| may_affiliate)
            && !matches!(record.standing(user), Some(Standing::Affiliated(_)))
            && !settings.affiliated.contains(&cast[user].name)
        {
            record.set_standing(user, Standing::Unknown);
        }
        let alert_of = posting.named("originated-by").or(by);
        let index =
            record.add(Cause { alert_of, ..Cause::new(source, by, posting.now, wish) }, settings, posting.calls);
        Some(Asked::Cause { index, flags, was_unaffiliated })
    }

    pub(super) fn enter_answer(&mut self, response: &Message, posting: &Posting) -> Option<()> {
        let (status, cseq) = (response.status().filter(|status| *status >= 200)?, response.cseq()?);
        let is_for = |awaited: &Awaited| {
            cseq.method != Method::Cancel
                && awaited.cseq == cseq.number
                && Some(&*awaited.call_id) == response.call_id()
        };
        let answer = Answer { status, ..self.awaited.remove(self.awaited.iter().position(is_for)?).answer };
        self.latest = Entry::Answer(answer);
        let (now, record) = (posting.now, self.record(answer.group, posting.cast)?);
        match answer.asked {
            Asked::Affiliation { joins, former } => {
                let user = answer.user?;
                // An alert or a call of the user's own can keep an implicit affiliation alive.
                let holds = |cause: &Cause| cause.by == Some(user) && cause.wish.only(true) != Flags::NONE;
                let standing = match joins {
                    _ if !answer.is_accepted() => former?,
                    Some(true) => Standing::Affiliated(now),
                    Some(false) if !record.causes.iter().any(holds) => Standing::Left(now),
                    _ => Standing::Unknown,
                };
                record.set_standing(user, standing);
            }
            Asked::Cause { index, flags, .. } => {
                let opened = record.session.as_mut().filter(|session| session.opener == index);
                let has_joined = response.warnings().any(|warning| warning.mcptt_number() == Some(JOINED_WARNING));
                let is_opener = opened.is_some_and(|session| {
                    session.is_sure &= !has_joined;
                    session.is_sure
                });
                let cause = record.causes.get_mut(index).filter(|cause| matches!(cause.outcome, Outcome::Open))?;
                if !answer.is_accepted() {
                    if cause.source != Source::Call || answer.turns_caller_away() {
                        cause.outcome = Outcome::Refused(now);
                    }
                } else if flags.raises_level() && !cause.wish.raises_level() {
                    // Granted against the profile: one finding, and not one for each member who then hears of it.
                    cause.wish = flags;
                } else if cause.source != Source::Message || cause.wish.without_alert() == Flags::NONE {
                    // The 200 to a MESSAGE does not say which of two cancels it is for.
                    cause.outcome = Outcome::Granted(if is_opener { cause.asked.at } else { now.at });
                    self.granted = Some((answer.group, index));
                }
            }
        }
        Some(())
    }
}

fn joins(publish: &Message, group: PartyId, user: PartyId, cast: &Cast) -> Option<bool> {
    // A document about others is accepted, and has no effect.
    let is_about_them = |presence: &Presence| {
        cast.with_id(&presence.entity) == Some(group)
            && presence.tuples.iter().all(|tuple| cast.with_id(&tuple.id) == Some(user))
    };
    let lists_client =
        Presence::of(publish).filter(is_about_them)?.tuples.iter().any(|tuple| !tuple.affiliations.is_empty());
    match (publish.header(Header::Expires)?.trim().parse().ok()?, lists_client) {
        (0, false) => Some(false),
        (LASTING_SECONDS.., true) => Some(true),
        _ => None,
    }
}
