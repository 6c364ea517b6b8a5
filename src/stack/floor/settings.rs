//! What a floor control server is told about its call and its members.

use std::time::Duration;

use crate::wire::floor::Indicator;

/// The timers of TS 24.380 clause 11, with its defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timers {
    /// T1: silence that ends a burst.
    pub end_of_rtp: Duration,
    /// T2: the longest burst.
    pub stop_talking: Duration,
    /// T3: how long a revoked talker is still heard.
    pub grace: Duration,
    /// T100 and T101: the pause before an unanswered message is sent again.
    pub repeat: Duration,
    /// T7 and C7. Without them Floor Idle is sent once.
    pub idle_again: Option<Repetition>,
    /// T8, where it differs from `repeat`.
    pub revoke_again: Option<Duration>,
    /// T20 and C20, where they differ from a participant's.
    pub grant_again: Option<Repetition>,
    /// T11 and T12, where they differ from T1 and T2.
    pub end_of_rtp_dual: Option<Duration>,
    pub stop_talking_dual: Option<Duration>,
}

/// A timer and its counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repetition {
    pub every: Duration,
    /// The first one included.
    pub sendings: u8,
}

impl Timers {
    pub(super) fn revoke_pause(&self) -> Duration {
        self.revoke_again.unwrap_or(self.repeat)
    }

    pub fn grant_repetition(&self) -> Repetition {
        self.grant_again.unwrap_or(Repetition { every: self.repeat, sendings: SENDINGS })
    }
}

impl Default for Timers {
    fn default() -> Self {
        Self {
            end_of_rtp: Duration::from_secs(4),
            stop_talking: Duration::from_secs(30),
            grace: Duration::from_secs(3),
            repeat: Duration::from_secs(1),
            idle_again: None,
            revoke_again: None,
            grant_again: None,
            end_of_rtp_dual: None,
            stop_talking_dual: None,
        }
    }
}

/// C100 and C101: how often a message is sent in all.
pub(super) const SENDINGS: u8 = 3;

/// The speech of one of the two talkers that a call can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// The only talker.
    Sole,
    Overridden,
    Overriding,
}

/// What a listener gets while two talkers have the floor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hears {
    #[default]
    Overriding,
    Overridden,
    Both,
}

impl Hears {
    pub fn includes(self, stream: Stream) -> bool {
        !matches!((self, stream), (Self::Overriding, Stream::Overridden) | (Self::Overridden, Stream::Overriding))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// For the headers of the server's messages.
    pub ssrc: u32,
    pub timers: Timers,
    /// The Floor Indicator of the call: its type, and whether the group is temporary.
    pub indicator: Indicator,
    /// A request at this priority or above displaces a talker who is below it.
    pub pre_emptive_priority: u8,
    /// Such a request is granted beside the talker, who is not revoked (6.3.6).
    pub dual_floor: bool,
    /// Every request displaces the talker, at once.
    pub cut_in: bool,
    /// T4: how long the floor may be idle before [`super::Output::Inactive`].
    pub hang_time: Option<Duration>,
    /// While set, requests wait and nobody is heard.
    pub held: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            ssrc: fastrand::u32(1..),
            timers: Timers::default(),
            indicator: Indicator::NORMAL,
            pre_emptive_priority: 10,
            dual_floor: false,
            cut_in: false,
            hang_time: None,
            held: false,
        }
    }
}

/// The caller's name for a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemberId(pub u32);

/// What is at the far end of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemberKind {
    Client,
    /// An IWF's own user, to whom neither T2 nor T12 applies (TS 29.380 6.3.4.4.5).
    Radio,
    /// A participant for several users, such as an IWF for its radios.
    Gateway,
    /// The non-controlling function of a temporary group's constituent group.
    Constituent,
}

/// One floor control connection of the server.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// The MCPTT ID for Floor Taken.
    pub user: String,
    /// The negotiated `mc_priority`: a request is lowered to it.
    pub max_priority: u8,
    /// Whether `mc_queueing` was negotiated.
    pub queueing: bool,
    pub receive_only: bool,
    pub kind: MemberKind,
    pub hears: Hears,
}

impl Member {
    pub fn new(user: impl Into<String>) -> Self {
        Self {
            user: user.into(),
            max_priority: u8::MAX,
            queueing: false,
            receive_only: false,
            kind: MemberKind::Client,
            hears: Hears::default(),
        }
    }
}
