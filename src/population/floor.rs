//! The settings of a floor control server.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Period;

/// Settings of the floor control server (TS 24.380 11.1). A timer or counter without a value is not judged.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct FloorSettings {
    /// A request of this priority or more overrides a talker who is below it.
    pub pre_emptive_priority: u8,
    /// The number of levels in the priority hierarchy, above which no `mc_priority` is agreed.
    pub priority_levels: Option<u8>,
    /// T1: silence after which the floor goes idle.
    pub end_of_rtp: Period,
    /// T2: the longest talk burst.
    pub stop_talking: Period,
    /// T3: how long speech still passes after a revoke.
    pub grace: Period,
    /// The identities of radios are kept out of floor control messages.
    #[serde(default)]
    pub radio_privacy: bool,
    /// T7: the pause before Floor Idle is sent again.
    pub t7_floor_idle: Option<Period>,
    /// T8: the pause before Floor Revoke is sent again.
    pub t8_floor_revoke: Option<Period>,
    /// T11: silence after which an overriding talker loses the floor.
    pub t11_end_of_rtp_dual: Option<Period>,
    /// T12: the longest burst of an overriding talker.
    pub t12_stop_talking_dual: Option<Period>,
    /// T20: the pause before a queued member's Floor Granted is sent again.
    pub t20_floor_granted: Option<Period>,
    /// C7: how often Floor Idle is sent in all.
    pub c7_floor_idle: Option<u8>,
    /// C20: how often a queued member's Floor Granted is sent in all.
    pub c20_floor_granted: Option<u8>,
}

/// A timer or counter of [`FloorSettings`], by its name in the standard. T4 is each group's `hang-time`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum FloorTimer {
    T1,
    T2,
    T3,
    T7,
    T8,
    T11,
    T12,
    T20,
    C7,
    C20,
}

impl FloorTimer {
    /// Those that have no value until a profile declares one.
    pub const OPTIONAL: [Self; 7] = [Self::T7, Self::T8, Self::T11, Self::T12, Self::T20, Self::C7, Self::C20];

    pub fn all() -> impl Iterator<Item = Self> {
        [Self::T1, Self::T2, Self::T3].into_iter().chain(Self::OPTIONAL)
    }

    /// Its key under `floor` in a profile.
    pub fn key(self) -> &'static str {
        match self {
            Self::T1 => "end-of-rtp",
            Self::T2 => "stop-talking",
            Self::T3 => "grace",
            Self::T7 => "t7-floor-idle",
            Self::T8 => "t8-floor-revoke",
            Self::T11 => "t11-end-of-rtp-dual",
            Self::T12 => "t12-stop-talking-dual",
            Self::T20 => "t20-floor-granted",
            Self::C7 => "c7-floor-idle",
            Self::C20 => "c20-floor-granted",
        }
    }
}

impl fmt::Display for FloorTimer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl FloorSettings {
    /// The value as a profile writes it, if one is declared.
    pub fn written(&self, timer: FloorTimer) -> Option<String> {
        let period = match timer {
            FloorTimer::T1 => Some(self.end_of_rtp),
            FloorTimer::T2 => Some(self.stop_talking),
            FloorTimer::T3 => Some(self.grace),
            FloorTimer::T7 => self.t7_floor_idle,
            FloorTimer::T8 => self.t8_floor_revoke,
            FloorTimer::T11 => self.t11_end_of_rtp_dual,
            FloorTimer::T12 => self.t12_stop_talking_dual,
            FloorTimer::T20 => self.t20_floor_granted,
            FloorTimer::C7 => return self.c7_floor_idle.map(|count| count.to_string()),
            FloorTimer::C20 => return self.c20_floor_granted.map(|count| count.to_string()),
        };
        period.map(|period| period.to_string())
    }

    pub fn is_zero(&self, timer: FloorTimer) -> bool {
        matches!(self.written(timer).as_deref(), Some("0" | "0s"))
    }
}
