//! What a floor control server is told about its call and its members.

use std::time::Duration;

use crate::wire::floor::Indicator;

/// The timers of TS 24.380 clause 11, with its defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timers {
    /// T1 and T11: silence that ends a burst.
    pub end_of_rtp: Duration,
    /// T2 and T12: the longest burst.
    pub stop_talking: Duration,
    /// T3: how long a revoked talker is still heard.
    pub grace: Duration,
    /// T8, T20, T100 and T101: the pause before an unanswered message is sent again.
    pub repeat: Duration,
}

impl Default for Timers {
    fn default() -> Self {
        Self {
            end_of_rtp: Duration::from_secs(4),
            stop_talking: Duration::from_secs(30),
            grace: Duration::from_secs(3),
            repeat: Duration::from_secs(1),
        }
    }
}

/// C20, C100 and C101: how often a message is sent in all.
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
    /// A request at this priority or above displaces a talker of lower priority.
    pub pre_emptive_priority: u8,
    /// Such a request is granted beside the talker, who is not revoked (6.3.6).
    pub dual_floor: bool,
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
            hang_time: None,
            held: false,
        }
    }
}

/// The caller's name for a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemberId(pub u32);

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
    /// Several users can be behind it, as with an IWF or a non-controlling function.
    pub gateway: bool,
    pub hears: Hears,
}

impl Member {
    pub fn new(user: impl Into<String>) -> Self {
        Self {
            user: user.into(),
            max_priority: u8::MAX,
            queueing: false,
            receive_only: false,
            gateway: false,
            hears: Hears::default(),
        }
    }
}
