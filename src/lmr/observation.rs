//! What can be seen on the radio side, and the words for it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::error::BadReply;
use super::reply::excerpt;
use crate::mask::Mask;

macro_rules! words {
    ($(#[$about:meta])* $type:ident { $($(#[$meaning:meta])* $variant:ident $word:literal)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
        pub enum $type {
            $($(#[$meaning])* #[serde(rename = $word)] $variant,)*
        }

        #[allow(dead_code, reason = "not every vocabulary is walked through")]
        impl $type {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            pub const WORDS: &[&str] = &[$($word),*];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(Self::WORDS[*self as usize])
            }
        }
    };
}

words! {
    Observation {
        /// A radio's call state.
        Call "call"
        /// A radio's floor state.
        Floor "floor"
        /// Who a radio shows as talking.
        Talker "talker"
        /// What a radio has told its user since the last reset.
        Notices "notices"
        /// The members that a radio was told are missing from its latest call.
        MissingMembers "missing-members"
        /// The groups that a user is affiliated to.
        Affiliations "affiliations"
        /// The users with an outstanding alert in a group.
        Alerts "alerts"
        /// A group's emergency state.
        Emergency "emergency"
    }
}

words! {
    CallState {
        Idle "idle"
        /// The radio has called, and has heard nothing yet.
        Calling "calling"
        /// The radio has called, and knows that the other end rings.
        RingingBack "ringing-back"
        /// A call waits for the radio's user to answer or acknowledge.
        Ringing "ringing"
        Active "active"
    }
}

words! {
    FloorState {
        Idle "idle"
        Requesting "requesting"
        Queued "queued"
        Talking "talking"
        Listening "listening"
    }
}

words! {
    EmergencyState {
        None "none"
        ImminentPeril "imminent-peril"
        Emergency "emergency"
    }
}

words! {
    Notice {
        /// A group call was set up.
        CallSetUp "call-set-up"
        /// The radio's private call request reached the callee.
        CalleeReached "callee-reached"
        CallRefused "call-refused"
        CallEnded "call-ended"
        /// The radio's group call goes on without some members.
        MembersMissing "members-missing"
        /// The radio's group call was given up for lack of acknowledgements.
        CallAbandoned "call-abandoned"
        TimeLimitNear "time-limit-near"
        TimeLimitReached "time-limit-reached"
        /// The radio was removed from a call for lack of capacity.
        PreEmpted "pre-empted"
        /// Someone who listened to the radio was removed.
        ListenerPreEmpted "listener-pre-empted"
        FloorDenied "floor-denied"
        FloorRevoked "floor-revoked"
        Alert "alert"
        AlertCancelled "alert-cancelled"
    }
}

/// The values that an observation can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    /// Exactly one of these words.
    OneOf(&'static [&'static str]),
    /// Any number of these words.
    ListOf(&'static [&'static str]),
    /// Any number of MCPTT IDs, which cases write as names.
    Parties,
}

impl Observation {
    pub fn vocabulary(self) -> Vocabulary {
        match self {
            Self::Call => Vocabulary::OneOf(CallState::WORDS),
            Self::Floor => Vocabulary::OneOf(FloorState::WORDS),
            Self::Emergency => Vocabulary::OneOf(EmergencyState::WORDS),
            Self::Notices => Vocabulary::ListOf(Notice::WORDS),
            Self::Talker | Self::MissingMembers | Self::Affiliations | Self::Alerts => Vocabulary::Parties,
        }
    }

    /// Whether it is asked of a `group` rather than of a `user`.
    pub fn is_of_group(self) -> bool {
        matches!(self, Self::Alerts | Self::Emergency)
    }
}

impl Vocabulary {
    /// `None` for parties.
    pub fn words(self) -> Option<&'static [&'static str]> {
        match self {
            Self::OneOf(words) | Self::ListOf(words) => Some(words),
            Self::Parties => None,
        }
    }

    /// With the letter case and the separators that an adapter may have used taken out.
    pub(super) fn tidied(self, values: &[String]) -> Vec<String> {
        if matches!(self, Self::OneOf(_)) {
            return values.iter().map(|value| value.trim().to_lowercase()).collect();
        }
        // The user part of an ID may hold a comma, and its parameters follow a semicolon.
        let spaced = |value: &String| match self {
            Self::Parties => value.replace(",sip", " sip").replace(";sip:", " sip:"),
            _ => value.to_lowercase().replace([',', ';'], " "),
        };
        let text = values.iter().map(spaced).collect::<Vec<_>>().join(" ");
        let words = text.split_whitespace().map(|word| word.trim_matches([',', ';', '<', '>']));
        words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
    }

    /// A word that we do not know is the adapter's slip, and must not be held against the device.
    pub(super) fn check(self, values: &[String], mask: &Mask) -> Result<(), BadReply> {
        let Some(words) = self.words() else { return Ok(()) };
        if matches!(self, Self::OneOf(_)) && values.len() != 1 {
            return Err(BadReply::NotOneWord(words));
        }
        match values.iter().find(|value| !words.contains(&value.as_str())) {
            Some(value) => Err(BadReply::UnknownWord(excerpt(&mask.text(value)), words)),
            None => Ok(()),
        }
    }
}
