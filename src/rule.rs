//! The IDs by which findings and waivers name a rule.

mod standing;

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

pub use standing::{BodyFlaw, FIXED, HEADER_SYNTAX, IN_BODIES, Meaning};

/// A dotted name, such as `sip.syntax.via`. One that is read from a file may be unknown to this release.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Rule(Cow<'static, str>);

impl Rule {
    pub const fn fixed(id: &'static str) -> Self {
        Self(Cow::Borrowed(id))
    }

    pub fn of_contract(contract: &str, line: &str) -> Self {
        Self(format!("contract.{contract}.{line}").into())
    }

    /// The name of the contract that it is a line of.
    pub fn contract(&self) -> Option<&str> {
        Some(self.0.strip_prefix("contract.")?.split_once('.')?.0)
    }

    /// The grammar of the header with this name.
    pub fn header_syntax(header: &str) -> Self {
        Self(format!("sip.syntax.{}", header.to_ascii_lowercase()).into())
    }

    /// `body` is the kind of document, such as `mcptt-info`.
    pub fn in_body(body: &str, flaw: BodyFlaw) -> Self {
        Self(format!("{body}.{}", IN_BODIES[flaw as usize].id).into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether it tells of the bench, and not of the device.
    pub fn is_about_bench(&self) -> bool {
        self.0.starts_with("bench.")
    }

    /// Whether this is its ID, or whole words at its beginning, such as `dialog` or `contract.notification.`.
    pub fn is_named_by(&self, name: &str) -> bool {
        self.0.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || name.ends_with('.'))
    }

    /// Whether a message that breaks it may hold something that the harness could not see.
    pub fn leaves_body_unread(&self) -> bool {
        self.is_named_by("xml")
            || [Self::SIP_BODY_ENCODED, Self::MULTIPART_BOUNDARY, Self::MULTIPART_LIMIT].contains(self)
    }

    pub fn is_about_media(&self) -> bool {
        self.is_named_by("floor-state") || self.is_named_by("speech")
    }

    /// Whether a correct device can seem to break it, if it is not in the state that the profile describes.
    pub fn depends_on_state(&self) -> bool {
        self.is_named_by("audience") || self.is_named_by("priority") || self.is_about_media()
    }

    pub fn is_about_protection(&self) -> bool {
        self.0.starts_with("protection.")
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Tests write the IDs out, so that a change to one is noticed.
#[cfg(test)]
impl PartialEq<&str> for Rule {
    fn eq(&self, id: &&str) -> bool {
        self.0 == *id
    }
}

impl From<&str> for Rule {
    fn from(id: &str) -> Self {
        Self(id.to_owned().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_named_by_whole_words_only() {
        let names = ["dialog", "dialog.", "dialog.ack", "dialog.ack.late", "dia", "dialog.a", "dialog.ack.late.x", ""];
        let named = names.map(|name| Rule::fixed("dialog.ack.late").is_named_by(name));
        assert_eq!(named, [true, true, true, true, false, false, false, false]);
    }

    #[test]
    fn an_id_of_a_later_release_is_kept_as_it_was_stored() {
        let rule: Rule = serde_json::from_str(r#""audience.outsider""#).unwrap();
        assert_eq!(serde_json::to_string(&rule).unwrap(), r#""audience.outsider""#);
        assert_eq!(serde_json::from_str::<Rule>(r#""step.missing""#).unwrap(), Rule::STEP_MISSING);
    }
}
