//! The roles that an IWF can have in a call.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Feature;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Controlling,
    Participating,
    NonControlling,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Controlling, Self::Participating, Self::NonControlling];

    /// What every role includes, by TS 29.380 5.3 to 5.5.
    pub const MANDATORY: [Feature; 3] = [Feature::Speech, Feature::FloorControl, Feature::MediaSecurity];

    /// The roles among these features.
    pub fn among(features: &[Feature]) -> Vec<Self> {
        Self::ALL.into_iter().filter(|role| features.contains(&role.feature())).collect()
    }

    /// How a profile declares it.
    pub fn feature(self) -> Feature {
        match self {
            Self::Controlling => Feature::ControllingRole,
            Self::Participating => Feature::ParticipatingRole,
            Self::NonControlling => Feature::NonControllingRole,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Controlling => "controlling",
            Self::Participating => "participating",
            Self::NonControlling => "non-controlling",
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
