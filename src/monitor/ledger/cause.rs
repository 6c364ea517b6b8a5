//! Whatever can make the device call or notify the members of a group, or change its state.

use std::time::Instant;

use super::{Flags, Levels};
use crate::monitor::calls::Moment;
use crate::population::{Group, User};
use crate::suite::cast::PartyId;

pub struct Cause {
    pub source: Source,
    pub by: Option<PartyId>,
    pub asked: Moment,
    /// The part of the request that the user has the right to.
    pub wish: Flags,
    /// Whose alert it raises or cancels.
    pub alert_of: Option<PartyId>,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// An INVITE or a radio's call, which starts the group's call or joins it.
    Call,
    /// A re-INVITE, or a radio's upgrade.
    InCall,
    /// A MESSAGE, or a radio's alert or cancel.
    Message,
    /// The emergency time limit. When it expires is for a case to judge.
    Timer,
    /// A device may end the emergency or the imminent peril with the call.
    CallEnd,
    /// No request: an invitation has shown which state the group was in.
    Shown(Levels),
}

#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    /// It may have taken effect, or may still do so.
    Open,
    /// It had taken effect by then.
    Granted(Instant),
    Refused(Moment),
}

impl Cause {
    pub fn new(source: Source, by: Option<PartyId>, asked: Moment, wish: Flags) -> Self {
        Self { source, by, asked, wish, alert_of: by, outcome: Outcome::Open }
    }

    pub fn refusal(&self) -> Option<Moment> {
        if let Outcome::Refused(moment) = self.outcome { Some(moment) } else { None }
    }

    pub fn stands(&self) -> bool {
        self.refusal().is_none()
    }

    pub fn granted(&self) -> Option<Instant> {
        if let Outcome::Granted(at) = self.outcome { Some(at) } else { None }
    }

    /// An upgrade can, since the members of a chat group are then called in.
    pub fn can_invite(&self) -> bool {
        self.source == Source::Call || self.wish.raises_level()
    }
}

/// Every state that a group can have been in from `since` on. Earlier cases can have left it in any.
pub fn possible_levels(causes: &[Cause], since: Instant) -> Levels {
    causes.iter().filter(|cause| cause.stands()).fold(Levels::ANY, |before, cause| {
        let after = match cause.source {
            Source::Shown(shown) if before.meets(shown) => before & shown,
            _ => before.after(cause.wish),
        };
        if cause.granted().is_some_and(|at| at <= since) { after } else { before | after }
    })
}

/// What a device may carry out of a request. Local policy can let those who may begin something end it as well.
pub fn permitted(asked: Flags, user: &User, group: &Group) -> Flags {
    let (may, allows) = (user.may, group.allows);
    let keep = |flag: Option<bool>, may_raise: bool, may_cancel: bool| {
        flag.filter(|raises| may_raise || !raises && may_cancel)
    };
    Flags {
        emergency: keep(asked.emergency, may.emergency_group_call && allows.emergency_call, may.cancel_group_emergency),
        peril: keep(asked.peril, may.imminent_peril_call && allows.imminent_peril_call, may.cancel_imminent_peril),
        alert: keep(asked.alert, may.raise_alert && allows.alert, may.cancel_alert),
    }
}
