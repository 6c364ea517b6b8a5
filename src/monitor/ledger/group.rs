//! What is known of one group of the device: its causes, its call, and who is affiliated.

use std::time::Instant;

use super::cause::possible_levels;
use super::{Cause, Flags, Levels, Outcome, Source, Word};
use crate::event::LegId;
use crate::monitor::Surroundings;
use crate::monitor::calls::{Call, Calls, Moment};
use crate::population::{Group, GroupKind, User};
use crate::result::Direction;
use crate::suite::cast::{Cast, PartyId};
use crate::suite::profile::Feature;

pub struct GroupRecord {
    pub id: PartyId,
    pub causes: Vec<Cause>,
    /// The latest call.
    pub session: Option<Session>,
    /// Of earlier calls too.
    pub seats: Vec<Seat>,
    pub words: Vec<Word>,
    /// LMR control has changed its settings, so the profile no longer says who is called and for how long.
    pub is_reconfigured: bool,
    /// Those that may be attached, and so may keep a call alive unseen.
    pub(super) radios: Vec<PartyId>,
    standings: Vec<(PartyId, Standing)>,
}

pub struct Session {
    pub began: Moment,
    /// The index of its first cause.
    pub opener: usize,
    /// That cause did start it, and did not join a call that was running unseen.
    pub is_sure: bool,
    /// Something has happened for which a device may release a participant.
    pub is_troubled: bool,
    pub ended: Option<Moment>,
}

/// One dialog of the group's call.
pub struct Seat {
    pub leg: LegId,
    pub user: Option<PartyId>,
    /// The latest ACK, unless another INVITE is under way.
    pub idle_since: Option<Instant>,
}

#[derive(Clone, Copy, Debug)]
pub enum Standing {
    Unknown,
    Affiliated(Moment),
    Left(Moment),
}

impl GroupRecord {
    pub(super) fn new(id: PartyId, settings: &Group, cast: &Cast) -> Self {
        let always = settings.affiliated.iter().filter_map(|name| cast.named(name));
        let radios = always.filter(|&user| cast[user].in_iwf).collect();
        let (causes, seats, words, standings) = Default::default();
        Self { id, causes, session: None, seats, words, is_reconfigured: false, radios, standings }
    }

    pub fn levels(&self, since: Instant) -> Levels {
        possible_levels(&self.causes, since)
    }

    pub fn has_radios(&self) -> bool {
        !self.radios.is_empty()
    }

    fn live_session(&self) -> Option<&Session> {
        self.session.as_ref().filter(|session| session.ended.is_none())
    }

    pub fn opener(&self) -> Option<&Cause> {
        self.causes.get(self.session.as_ref().filter(|session| session.is_sure)?.opener)
    }

    pub fn seat(&self, leg: LegId) -> Option<&Seat> {
        self.seats.iter().rfind(|seat| seat.leg == leg)
    }

    pub fn calls_of<'a>(&'a self, user: PartyId, calls: &'a Calls) -> impl Iterator<Item = &'a Call> {
        self.seats.iter().filter(move |seat| seat.user == Some(user)).filter_map(|seat| calls.get(seat.leg))
    }

    pub fn all_calls<'a>(&'a self, calls: &'a Calls) -> impl Iterator<Item = &'a Call> {
        self.seats.iter().filter_map(|seat| calls.get(seat.leg))
    }

    /// What an invitation can be for, the oldest first: the running call, or an earlier one whose invitation a slow
    /// device still owed that user.
    pub fn reasons_to_invite<'a>(
        &'a self,
        invitation: &'a Word,
        around: &'a Surroundings,
    ) -> impl Iterator<Item = &'a Cause> {
        let now = invitation.moment.at;
        let is_running = |session: &&Session| session.ended.is_none_or(|end| now <= end.at + around.slack());
        let running = self.session.as_ref().filter(is_running).map_or(usize::MAX, |session| session.opener);
        let invited = self.words.iter().rfind(|word| word.is_like(invitation) && word.leg != invitation.leg);
        let is_owed = move |cause: &Cause| {
            now <= cause.asked.at + around.patience() && invited.is_none_or(|word| word.moment.at < cause.asked.at)
        };
        let fitting = self.causes.iter().enumerate().filter(|(_, cause)| cause.can_invite() && cause.stands());
        fitting.filter(move |(index, cause)| *index >= running || is_owed(cause)).map(|(_, cause)| cause)
    }

    /// The requests that these indicators can be the news of, the oldest first, refused ones too.
    pub fn reasons_to_tell(&self, flags: Flags) -> impl DoubleEndedIterator<Item = &Cause> {
        self.causes.iter().filter(move |cause| cause.wish.shares(flags))
    }

    pub fn standing(&self, user: PartyId) -> Option<Standing> {
        self.standings.iter().find(|(known, _)| *known == user).map(|(_, standing)| *standing)
    }

    pub(super) fn set_standing(&mut self, user: PartyId, standing: Standing) {
        self.standings.retain(|(known, _)| *known != user);
        self.standings.push((user, standing));
    }

    /// The MCPTT users who were surely affiliated at that time and still are, and whom no setting leaves out.
    pub fn surely_affiliated(&self, at: Instant, cast: &Cast, around: &Surroundings) -> Vec<PartyId> {
        let is_open = |group: &&Group| !self.is_reconfigured && group.area.is_none() && group.regrouped_into.is_none();
        let Some(settings) = cast.group(self.id).filter(is_open) else { return Vec::new() };
        let has_partners = around.profile.claims(Feature::PartnerSystem);
        let is_reached = |party: &PartyId| {
            let is_fit = |user: &User| {
                !user.is_radio() && user.present && user.may.join_group_call && (has_partners || !user.partner)
            };
            cast.user(*party).is_some_and(is_fit) && !around.profile.omits(&cast[*party].name)
        };
        let is_in = |user: &PartyId| match self.standing(*user) {
            Some(Standing::Affiliated(since)) => since.at <= at,
            Some(Standing::Left(_) | Standing::Unknown) => false,
            None => settings.affiliated.contains(&cast[*user].name),
        };
        let changed = self.standings.iter().map(|(user, _)| *user);
        let always = settings.affiliated.iter().filter_map(|name| cast.named(name));
        let candidates = changed.chain(always.filter(|user| self.standing(*user).is_none()));
        candidates.filter(is_in).filter(is_reached).filter(|user| settings.has_member(&cast[*user].name)).collect()
    }

    /// Whether the user has been without an affiliation from `since` on. An earlier case can have left anyone
    /// affiliated implicitly, but for a user who may start nothing.
    pub fn is_surely_unaffiliated(&self, party: PartyId, since: Instant, cast: &Cast) -> bool {
        let (Some(group), Some(user)) = (cast.group(self.id), cast.user(party)) else { return false };
        let name = &cast[party].name;
        let is_exempt = group.affiliated.contains(name) || group.temporary_affiliation && group.required.contains(name);
        let may = user.may;
        let may_start = may.start_group_call || may.raise_alert || may.emergency_group_call || may.imminent_peril_call;
        match self.standing(party) {
            _ if is_exempt || self.is_reconfigured => false,
            Some(Standing::Left(left)) => left.at <= since,
            Some(Standing::Affiliated(_) | Standing::Unknown) => false,
            None => !may_start && group.kind == GroupKind::Prearranged,
        }
    }

    pub(super) fn add(&mut self, cause: Cause, settings: &Group, calls: &Calls) -> usize {
        let (index, asked) = (self.causes.len(), cause.asked);
        if cause.source == Source::Call && self.live_session().is_none() {
            let may_run_unseen = self.session.is_none() && self.radios.iter().any(|radio| Some(*radio) != cause.by);
            let is_sure = !may_run_unseen
                && self.all_calls(calls).all(|call| call.ended.is_some() || call.invited.at >= asked.at);
            self.session = Some(Session { began: asked, opener: index, is_sure, is_troubled: false, ended: None });
        }
        let starts_timer = cause.wish.emergency == Some(true) && settings.emergency_time_limit.duration().is_some();
        self.causes.push(cause);
        if starts_timer {
            self.causes.push(Cause::new(Source::Timer, None, asked, Flags::chosen(false, true, false, false)));
        }
        index
    }

    pub(super) fn trouble(&mut self) {
        if let Some(session) = &mut self.session {
            session.is_troubled = true;
        }
    }

    /// Somebody has left, so the call may be over.
    pub(super) fn allow_for_end(&mut self, now: Moment) {
        if self.causes.last().is_some_and(|last| last.source != Source::CallEnd) {
            self.causes.push(Cause::new(Source::CallEnd, None, now, Flags::chosen(false, true, true, false)));
        }
    }

    pub(super) fn on_call_ended(&mut self, call: &Call, now: Moment, calls: &Calls) {
        let is_empty = self.all_calls(calls).all(|call| call.ended.is_some());
        if is_empty || call.answered.is_some() || !call.is_begun_by_device {
            self.allow_for_end(now);
        }
        let is_released = call.answered.is_some() && matches!(call.ended, Some((_, Direction::Received)));
        let never_began = self.opener().is_some_and(|opener| matches!(opener.outcome, Outcome::Refused(_)));
        if let Some(session) = self.session.as_mut().filter(|session| is_empty && session.ended.is_none())
            && (self.radios.is_empty() || never_began || is_released && !session.is_troubled)
        {
            session.ended = Some(now);
        }
    }
}
