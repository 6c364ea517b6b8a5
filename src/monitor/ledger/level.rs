//! The priority of a group or call, as a set of what it can be, and what a message says of it.

use std::fmt;
use std::ops::{BitAnd, BitOr};

use crate::population::Priorities;
use crate::wire::mcptt::Info;
use crate::wire::sip::{Header, Message};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels(u8);

/// The three indicators of mcptt-info.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub emergency: Option<bool>,
    pub peril: Option<bool>,
    pub alert: Option<bool>,
}

impl Levels {
    pub const NONE: Self = Self(0);
    pub const NORMAL: Self = Self(1);
    pub const PERIL: Self = Self(2);
    pub const EMERGENCY: Self = Self(4);
    pub const ANY: Self = Self(7);

    /// Those whose value is in a group call's Resource-Priority, if any is. A profile may give several the same.
    pub fn of_header(message: &Message, values: &Priorities) -> Option<Self> {
        [(Self::NORMAL, &values.normal), (Self::PERIL, &values.imminent_peril), (Self::EMERGENCY, &values.emergency)]
            .into_iter()
            .filter(|(_, value)| message.has_token(Header::ResourcePriority, value.as_str()))
            .map(|(level, _)| level)
            .reduce(BitOr::bitor)
    }

    pub fn meets(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// When a request with these indicators has been carried out. Imminent peril does not displace an emergency.
    pub fn after(self, wish: Flags) -> Self {
        let turn = |levels: Self, from, to| if levels.meets(from) { levels.without(from) | to } else { levels };
        match (wish.emergency, wish.peril) {
            (Some(true), _) => Self::EMERGENCY,
            (_, Some(true)) => turn(self, Self::NORMAL, Self::PERIL),
            (Some(false), Some(false)) => Self::NORMAL,
            (Some(false), None) => turn(self, Self::EMERGENCY, Self::NORMAL),
            (None, Some(false)) => turn(self, Self::PERIL, Self::NORMAL),
            (None, None) => self,
        }
    }
}

impl BitOr for Levels {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Levels {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// Such as `in its normal state or in emergency`.
impl fmt::Display for Levels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = [
            (Self::NORMAL, "in its normal state"),
            (Self::PERIL, "in imminent peril"),
            (Self::EMERGENCY, "in emergency"),
        ];
        let names: Vec<_> = all.into_iter().filter(|(level, _)| self.meets(*level)).map(|(_, name)| name).collect();
        f.write_str(&names.join(" or "))
    }
}

impl Flags {
    pub const NONE: Self = Self { emergency: None, peril: None, alert: None };

    pub fn of(info: Option<&Info>) -> Self {
        let flag = |name| info?.flag(name);
        Self { emergency: flag("emergency-ind"), peril: flag("imminentperil-ind"), alert: flag("alert-ind") }
    }

    /// What a radio asks for: each of the three is `value` or left out.
    pub fn chosen(value: bool, emergency: bool, peril: bool, alert: bool) -> Self {
        Self { emergency: emergency.then_some(value), peril: peril.then_some(value), alert: alert.then_some(value) }
    }

    /// Only the indicators that have this value.
    pub fn only(self, value: bool) -> Self {
        let [emergency, peril, alert] = self.each().map(|flag| flag == Some(value));
        Self::chosen(value, emergency, peril, alert)
    }

    pub fn without_alert(self) -> Self {
        Self { alert: None, ..self }
    }

    pub fn raises_level(self) -> bool {
        self.emergency == Some(true) || self.peril == Some(true)
    }

    /// Whether some indicator has the same value in both.
    pub fn shares(self, other: Self) -> bool {
        self.each().into_iter().zip(other.each()).any(|(ours, theirs)| ours.is_some() && ours == theirs)
    }

    /// The states in which these indicators are true to the facts.
    pub fn levels(self) -> Levels {
        let fitting = |flag, level| match flag {
            Some(true) => level,
            Some(false) => Levels::ANY.without(level),
            None => Levels::ANY,
        };
        fitting(self.emergency, Levels::EMERGENCY) & fitting(self.peril, Levels::PERIL)
    }

    fn each(self) -> [Option<bool>; 3] {
        [self.emergency, self.peril, self.alert]
    }
}

/// Such as `emergency-ind true and alert-ind false`.
impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = ["emergency-ind", "imminentperil-ind", "alert-ind"].into_iter().zip(self.each());
        let words: Vec<_> = named.filter_map(|(name, flag)| Some(format!("{name} {}", flag?))).collect();
        if words.is_empty() { f.write_str("no indicator") } else { f.write_str(&words.join(" and ")) }
    }
}
