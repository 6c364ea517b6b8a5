//! The profile's `lmr` section.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::error::BadSettings;
use super::http::shown;
use crate::net::http::Url;
use crate::population::{Period, Secret};

/// How the radio side is driven.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(rename = "Lmr")]
pub struct Settings {
    /// By default `http` if `url` is set, `command` if that is set, and otherwise `none`.
    pub adapter: Option<Adapter>,
    /// Where each action is posted.
    #[serde(serialize_with = "url_without_secrets")]
    pub url: Option<Url>,
    /// Sent as a bearer token.
    pub token: Option<Secret>,
    /// The program and its arguments, run in the profile's folder for each action, with no shell.
    #[serde(serialize_with = "crate::mask::command::without_values")]
    pub command: Vec<String>,
    /// The longest wait for a reply. An operator has no limit.
    pub timeout: Period,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Adapter {
    None,
    Http,
    Command,
    Manual,
}

fn url_without_secrets<S: serde::Serializer>(url: &Option<Url>, serializer: S) -> Result<S::Ok, S::Error> {
    url.as_ref().map(shown).serialize(serializer)
}

impl Settings {
    pub fn adapter(&self) -> Adapter {
        match self.adapter {
            Some(adapter) => adapter,
            None if self.url.is_some() => Adapter::Http,
            None if !self.command.is_empty() => Adapter::Command,
            None => Adapter::None,
        }
    }

    /// There is an adapter, and it is no operator.
    pub fn is_automatic(&self) -> bool {
        matches!(self.adapter(), Adapter::Http | Adapter::Command)
    }

    pub fn validate(&self) -> Result<(), BadSettings> {
        let token = self.token.as_ref().map_or("", Secret::expose);
        match self.adapter {
            None if self.url.is_some() && !self.command.is_empty() => Err(BadSettings::TwoAdapters),
            Some(Adapter::Http) if self.url.is_none() => Err(BadSettings::NoUrl),
            Some(Adapter::Command) if self.command.is_empty() => Err(BadSettings::NoCommand),
            _ if !token.bytes().all(|byte| byte.is_ascii_graphic()) => Err(BadSettings::Token),
            _ if self.timeout.0.is_zero() => Err(BadSettings::ZeroTimeout),
            _ => Ok(()),
        }
    }
}
