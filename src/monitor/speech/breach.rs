//! Why a packet of the device should not hold speech, if there is a reason.

use std::time::{Duration, Instant};

use super::origins::{Origin, Right};
use super::rules;
use crate::audio::Codec;
use crate::event::LegId;
use crate::monitor::MonitorRule;
use crate::monitor::calls::DeviceRole;
use crate::monitor::media::{Stage, View};
use crate::wire::floor::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    AfterRelease,
    BeforeAnswer,
    NotReceiving,
    Codec(Codec),
    NeverGranted,
    AfterBurst,
    OnIdleFloor,
    Echo,
    OtherCall(LegId),
    Intruder(LegId, Right),
}

impl Breach {
    /// `origins` are the peers' packets that had the same payload.
    pub fn of(view: &View, codec: Codec, origins: impl Iterator<Item = Origin>) -> Option<Self> {
        let leg = view.leg;
        let is_past = |since: Instant| view.at() > since + view.around.slack();
        if let Some(over) = leg.over {
            return is_past(over.at).then_some(Self::AfterRelease);
        }
        match leg.terms.firm().filter(|agreed| !leg.terms.has_changed || is_past(agreed.at)) {
            Some(agreed) if !agreed.device.sends || !agreed.peer.receives => return Some(Self::NotReceiving),
            Some(agreed) if !agreed.has_codec(codec) => return Some(Self::Codec(codec)),
            _ => {}
        }
        // One innocent origin is enough.
        let mut passed_on = None;
        for origin in origins {
            let breach = Self::of_origin(view, origin);
            if breach.is_none() || passed_on.is_none() {
                passed_on = Some(breach);
            }
        }
        // Of what the device makes itself, only a radio's speech is judged, since it may play announcements.
        let has_talker = passed_on.is_some() || view.radios().may_be_playing(view.at());
        match leg.role {
            _ if let Some(Some(breach)) = passed_on => Some(breach),
            _ if !leg.is_answered => {
                let is_awaited = leg.is_begun_by_device && !leg.is_promised && leg.used().permit.is_none();
                (is_awaited && has_talker).then_some(Self::BeforeAnswer)
            }
            _ if leg.terms.firm().is_none_or(|agreed| agreed.floor().is_none()) || leg.used().is_role_in_doubt => None,
            DeviceRole::Focus => {
                (has_talker && passed_on.is_none() && is_floor_idle(view)).then_some(Self::OnIdleFloor)
            }
            // Behind one call two users can have a dual floor, and one of them can stop.
            _ if view.session.has_dual_floor && leg.role == DeviceRole::Constituent => None,
            _ => match &leg.used().permit {
                // In a private call the device may be the server after all, until the peer shows that it is.
                None => (!leg.is_private || leg.used().of_peer.has_any()).then_some(Self::NeverGranted),
                Some(permit) => permit.ended_by(view.at(), view.around).map(|_| Self::AfterBurst),
            },
        }
    }

    fn of_origin(view: &View, Origin { leg, right, .. }: Origin) -> Option<Self> {
        let ((source, _), own) = (view.all.get(leg)?, view.leg);
        if source.session != own.session {
            // Two private calls can be the halves of one between two users, and a group can have been regrouped.
            let is_with_client = source.is_with_client || own.is_with_client;
            let may_be_joined = source.is_private && own.is_private && is_with_client || view.radios().is_reconfigured;
            return (!may_be_joined).then_some(Self::OtherCall(leg));
        }
        if source.id == own.id || source.role == DeviceRole::Participating && own.role == DeviceRole::Participating {
            return Some(Self::Echo);
        }
        // A device that buffers may play what was said before the grant.
        let has_floor_now = view.standing_claim(source).is_some_and(|claim| claim.stage == Stage::Holding);
        (right != Right::Possible && !has_floor_now).then_some(Self::Intruder(leg, right))
    }

    pub fn rule(self) -> &'static MonitorRule {
        match self {
            Self::AfterRelease => &rules::AFTER_RELEASE,
            Self::BeforeAnswer => &rules::BEFORE_ANSWER,
            Self::NotReceiving => &rules::NOT_RECEIVING,
            Self::Codec(_) => &rules::CODEC,
            Self::NeverGranted | Self::AfterBurst => &rules::WITHOUT_FLOOR,
            Self::OnIdleFloor => &rules::IDLE_FLOOR,
            Self::Echo => &rules::ECHO,
            Self::OtherCall(_) => &rules::OTHER_CALL,
            Self::Intruder(..) => &rules::INTRUDER,
        }
    }

    /// For how long it has to go on, because the message that allows it can be slower than the speech.
    pub fn shortest(self, view: &View) -> Duration {
        match self {
            Self::Intruder(_, Right::Queued) | Self::OnIdleFloor => view.around.slack(),
            _ => Duration::ZERO,
        }
    }

    /// With the earlier message that shows it.
    pub fn describe(self, view: &View) -> (String, Option<usize>) {
        let (leg, name) = (view.leg, view.name(view.leg));
        let other = |source| view.all.get(source).map_or("another party", |(source, _)| view.name(source));
        let agreed = leg.terms.agreed.and_then(|agreed| agreed.number);
        let came = format!("speech came in the call for {name}");
        match self {
            Self::AfterRelease => (format!("{came} after that call had ended"), leg.over.and_then(|over| over.number)),
            Self::BeforeAnswer => (format!("{came} before that call was answered"), None),
            Self::NotReceiving => (format!("{came}, whose SDP lets none flow that way"), agreed),
            Self::Codec(codec) => (format!("{came} as {}, which is not in both descriptions", codec.name()), agreed),
            Self::NeverGranted => (format!("{came}, in which the device has not been granted the floor"), None),
            Self::AfterBurst => {
                let end = leg.used().permit.as_ref().and_then(|permit| permit.ended_by(view.at(), view.around));
                (format!("{came} after the floor was released or revoked"), end.and_then(|end| end.number))
            }
            Self::OnIdleFloor => {
                let idle = leg.used().idle.as_ref().and_then(|idle| idle.seen.number);
                (format!("a radio's {came} while the floor was idle"), idle)
            }
            Self::Echo => (format!("speech that was sent to the device came back in the call for {name}"), None),
            Self::OtherCall(source) => (format!("{came} that belongs to another call, for {}", other(source)), None),
            Self::Intruder(source, _) => {
                (format!("the speech of {}, who does not have the floor, was passed to {name}", other(source)), None)
            }
        }
    }
}

/// The member was told so a while ago, and only a radio can have taken the floor since.
fn is_floor_idle(view: &View) -> bool {
    let is_past = |since: Instant| view.at() > since + view.around.slack();
    view.leg.used().told.is_some_and(|(kind, since)| kind == Kind::Idle && is_past(since))
        && view.sees_all()
        && !view.radios().keyed().is_empty()
        && view.is_arbiter()
        && !view.session.has_dual_floor
        && view.members().all(|member| view.standing_claim(member).is_none())
}
