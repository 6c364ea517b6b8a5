//! A call, who is in it, and which procedure hears of what happens on its legs.

use std::time::Instant;

use super::commencement::Setup;
use super::leg::Far;
use super::refusal::SipRefusal;
use super::{GroupKey, Iwf, LegKey, UserKey};
use crate::lmr::{CallState, Notice};
use crate::population::{GroupKind, Id, Listening, Override};
use crate::reference::media::{self, CallType, Member, Offer, Role, Session, SessionSettings};
use crate::stack::floor::Hears;
use crate::wire::body::{self, NewPart};
use crate::wire::mcptt::content_type;
use crate::wire::sip::{Header, Message};

/// The codec that every client has (TS 26.179).
const MANDATORY_CODEC: &str = "AMR-WB";
const RETRY_AFTER_SECONDS: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallKey(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    /// The IWF controls it.
    PrivateFromRadio {
        radio: UserKey,
        callee: UserKey,
    },
    PrivateToRadio,
    Controlling(GroupKey),
    NonControlling(GroupKey),
    /// One radio's part in a call that the MCPTT system hosts.
    Participating(GroupKey),
}

impl CallKind {
    pub fn hosted_group(self) -> Option<GroupKey> {
        match self {
            Self::Controlling(group) | Self::NonControlling(group) => Some(group),
            _ => None,
        }
    }

    pub fn group(self) -> Option<GroupKey> {
        if let Self::Participating(group) = self { Some(group) } else { self.hosted_group() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RadioState {
    Calling,
    RingingBack,
    Ringing,
    /// In the call, and asked to confirm that it still is available.
    Confirming,
    Active,
}

impl RadioState {
    pub fn is_joined(self) -> bool {
        matches!(self, Self::Confirming | Self::Active)
    }

    pub fn shown(self) -> CallState {
        match self {
            Self::Calling => CallState::Calling,
            Self::RingingBack => CallState::RingingBack,
            Self::Ringing | Self::Confirming => CallState::Ringing,
            Self::Active => CallState::Active,
        }
    }
}

pub struct Call {
    pub kind: CallKind,
    /// The service identity under which the IWF acts.
    pub identity: Id,
    /// The MCPTT ID that the controlling function stands for, where that is not the IWF.
    pub controller: String,
    /// `None` if the IWF does not know the caller.
    pub initiator: Option<UserKey>,
    pub media: Session,
    pub urgency: CallType,
    /// The location that came with the initiator's alert.
    pub location: Option<NewPart>,
    pub legs: Vec<LegKey>,
    pub radios: Vec<(UserKey, RadioState)>,
    /// The acknowledgements that speech waits for.
    pub setup: Option<Setup>,
    /// What the maximum duration counts from; `None` until a group call has commenced.
    pub running_since: Option<Instant>,
}

impl Call {
    pub fn radio_state(&self, radio: UserKey) -> Option<RadioState> {
        self.radios.iter().find(|(user, _)| *user == radio).map(|&(_, state)| state)
    }
}

impl Iwf {
    pub(super) fn open_call(
        &mut self,
        kind: CallKind,
        identity: Id,
        initiator: Option<UserKey>,
        role: Role,
    ) -> CallKey {
        let key = CallKey(self.next_serial());
        let mut settings = SessionSettings {
            role,
            queueing: true,
            pre_emptive_priority: self.directory.population.floor.pre_emptive_priority,
            ..SessionSettings::default()
        };
        if let Some(group) = kind.group().map(|group| &self.directory[group]) {
            settings.codecs = vec![group.preferred_codec.clone()];
            settings.queueing = group.queueing;
            settings.dual_floor = group.on_override == Override::DualFloor;
            settings.radios_hear = match group.override_listening {
                Listening::Overriding => Hears::Overriding,
                Listening::Overridden => Hears::Overridden,
                Listening::Both => Hears::Both,
            };
        }
        let call = Call {
            kind,
            identity,
            controller: String::new(),
            initiator,
            media: self.media.open(key.0, settings),
            urgency: CallType::Normal,
            location: None,
            legs: Vec::new(),
            radios: Vec::new(),
            setup: None,
            running_since: None,
        };
        self.calls.insert(key, call);
        key
    }

    /// An emergency is let in even then.
    pub(super) fn check_congestion(&self, is_emergency: bool) -> Result<(), SipRefusal> {
        if self.congested && !is_emergency {
            return Err(SipRefusal::new(500).with_header(Header::RetryAfter, RETRY_AFTER_SECONDS));
        }
        Ok(())
    }

    pub(super) fn read_offer(&self, message: &Message, group: Option<GroupKey>) -> Result<Offer, SipRefusal> {
        let preferred = group.map(|group| self.directory[group].preferred_codec.as_str());
        let codecs: Vec<_> =
            preferred.into_iter().chain([MANDATORY_CODEC, "PCMU", "PCMA"]).map(str::to_owned).collect();
        Ok(Offer::read(body::find(message, content_type::SDP).unwrap_or_default(), &codecs)?)
    }

    pub(super) fn media_peer(&self, call: &Call, far: Far) -> media::Peer {
        match far {
            Far::Member(user) => media::Peer::Member(self.media_member(call.kind, user)),
            Far::Controller => media::Peer::Controller(call.controller.clone()),
        }
    }

    fn media_member(&self, kind: CallKind, user: UserKey) -> Member {
        let receive_only = kind.group().is_some_and(|group| self.directory[group].receive_only.contains(&user));
        let user = &self.directory[user];
        Member { priority: user.floor_priority, receive_only, ..Member::new(user.id.as_str()) }
    }

    pub(super) fn set_call_urgency(&mut self, key: CallKey, urgency: CallType) {
        if let Some(call) = self.calls.get_mut(&key).filter(|call| call.urgency != urgency) {
            call.urgency = urgency;
            call.media.set_call_type(urgency);
        }
    }

    /// Puts a radio in a call, or moves it on there.
    pub(super) fn set_radio(&mut self, key: CallKey, radio: UserKey, state: RadioState) {
        let Some(kind) = self.calls.get(&key).map(|call| call.kind) else { return };
        let member = self.media_member(kind, radio);
        let Some(call) = self.calls.get_mut(&key) else { return };
        if state.is_joined() && !call.radio_state(radio).is_some_and(RadioState::is_joined) {
            call.media.add_radio(member);
        }
        match call.radios.iter_mut().find(|(user, _)| *user == radio) {
            Some((_, old)) => *old = state,
            None => {
                call.radios.push((radio, state));
                self.directory[radio].call = Some(key);
                self.directory[radio].missing.clear();
            }
        }
    }

    /// The notice can be turned off for normal calls only (TS 22.179 6.2.1.1).
    pub(super) fn tell_of_setup(&mut self, radio: UserKey, urgency: CallType) {
        if self.directory[radio].setup_notice || urgency != CallType::Normal {
            self.directory[radio].tell(Notice::CallSetUp);
        }
    }

    pub(super) fn tell_radios(&mut self, key: CallKey, notice: Notice) {
        for &(radio, _) in self.calls.get(&key).into_iter().flat_map(|call| &call.radios) {
            self.directory[radio].tell(notice);
        }
    }

    /// The users who are in the call, on legs or radios.
    pub(super) fn participants(&self, key: CallKey) -> Vec<UserKey> {
        let Some(call) = self.calls.get(&key) else { return Vec::new() };
        let legs = call.legs.iter().filter_map(|leg| self.legs.get(leg)).filter(|leg| leg.is_joined());
        let radios = call.radios.iter().filter(|(_, state)| state.is_joined()).map(|&(radio, _)| radio);
        legs.filter_map(|leg| leg.far.member()).chain(radios).collect()
    }

    pub(super) fn legs_to(&self, key: CallKey, far: Far) -> Vec<LegKey> {
        let legs = self.calls.get(&key).into_iter().flat_map(|call| &call.legs).copied();
        legs.filter(|leg| self.legs.get(leg).is_some_and(|leg| leg.far == far)).collect()
    }

    pub(super) fn is_prearranged(&self, group: GroupKey) -> bool {
        self.directory[group].kind == GroupKind::Prearranged
    }

    /// Our INVITE has its 2xx.
    pub(super) fn on_answered(&mut self, key: CallKey, far: Far, request: &Message, response: &Message) {
        match (self.calls.get(&key).map(|call| call.kind), far) {
            (Some(CallKind::PrivateFromRadio { radio, .. }), _) => {
                // The callee may have turned floor control down.
                if self.read_offer(response, None).is_ok_and(|answer| !answer.has_floor()) {
                    self.calls.get(&key).inspect(|call| call.media.set_role(Role::NoFloorControl));
                }
                self.directory[radio].tell(Notice::CalleeReached);
                self.set_radio(key, radio, RadioState::Active);
            }
            (Some(CallKind::Participating(group)), _) => self.on_radio_call_accepted(key, group, request, response),
            (Some(CallKind::NonControlling(group)), Far::Controller) => self.on_temporary_group_joined(key, group),
            (Some(_), Far::Member(user)) => self.on_acknowledged(key, user),
            _ => {}
        }
    }

    /// Our INVITE has a 180.
    pub(super) fn on_ringing(&mut self, key: CallKey) {
        if let Some(CallKind::PrivateFromRadio { radio, .. }) = self.calls.get(&key).map(|call| call.kind) {
            self.directory[radio].tell(Notice::CalleeReached);
            self.set_radio(key, radio, RadioState::RingingBack);
        }
    }
}
