//! Settings of the two systems as a whole.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Home, Id};

/// The domains of identities that are written without one.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Domains {
    /// The MCPTT system that the harness plays.
    pub mcptt: String,
    /// The device and its radios.
    pub iwf: String,
    /// A partner MCPTT system, also played by the harness.
    pub partner: String,
}

impl Domains {
    pub fn of(&self, home: Home) -> &str {
        match home {
            Home::Mcptt => &self.mcptt,
            Home::Iwf => &self.iwf,
        }
    }
}

/// Public service identities.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Services {
    /// The IWF in the controlling or non-controlling role for its groups.
    pub iwf_groups: Id,
    /// The IWF in the controlling role for private calls.
    pub iwf_private: Id,
    /// The IWF in the participating role for its radios.
    pub iwf_participating: Id,
    /// The MCPTT system's participating function.
    pub participating: Id,
    /// The MCPTT system's controlling function.
    pub controlling: Id,
    /// The partner system's entry point.
    pub partner: Id,
}

impl Services {
    pub(super) fn complete(&mut self, domains: &Domains) {
        self.iwf_groups.complete("groups", &domains.iwf);
        self.iwf_private.complete("private", &domains.iwf);
        self.iwf_participating.complete("participating", &domains.iwf);
        self.participating.complete("participating", &domains.mcptt);
        self.controlling.complete("controlling", &domains.mcptt);
        self.partner.complete("entry", &domains.partner);
    }
}

/// Resource-Priority values. No standard fixes them.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Priorities {
    /// For ordinary calls.
    pub normal: Priority,
    /// For imminent peril group calls.
    pub imminent_peril: Priority,
    /// For emergency group calls.
    pub emergency: Priority,
    /// For emergency private calls.
    pub emergency_private: Priority,
}

/// One Resource-Priority value: `namespace.level` (RFC 4412).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Priority(String);

impl Priority {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

#[derive(Debug, thiserror::Error)]
#[error("`{}` is not a Resource-Priority value such as `mcpttp.15`", .0.escape_debug())]
pub struct NotAPriority(String);

impl FromStr for Priority {
    type Err = NotAPriority;

    fn from_str(text: &str) -> Result<Self, NotAPriority> {
        let is_token =
            |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_!%*+`'~".contains(c));
        match text.split_once('.') {
            Some((namespace, level)) if is_token(namespace) && is_token(level) => Ok(Self(text.to_owned())),
            _ => Err(NotAPriority(text.into())),
        }
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

super::stored_as_text!(Priority, "A Resource-Priority value, such as `mcpttp.15`");
