//! MCPTT IDs and service identities.

use std::fmt;
use std::ops::Deref;
use std::str::FromStr;
use std::sync::Arc;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::wire::Text;

const SCHEMES: [&str; 4] = ["sip:", "sips:", "tel:", "urn:"];
/// With everything beyond ASCII, what RFC 3261 wants escaped in a user part and [`Id`] lets through.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'#').add(b'\\').add(b'^').add(b'`').add(b'|');

/// A URI that is safe to put in a header. A profile may leave out the scheme and the domain.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(Arc<str>);

impl Id {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The host, or nothing for a URI that has none.
    pub fn domain(&self) -> &str {
        domain_of(self)
    }

    /// Makes a whole URI of `1001`, of `1001@example.org`, or of nothing and `name`.
    pub(super) fn complete(&mut self, name: &str, domain: &str) {
        let written = if self.is_empty() { name } else { self.as_str() };
        let written = utf8_percent_encode(written, ESCAPED).to_string();
        self.0 = if SCHEMES.iter().any(|scheme| written.to_ascii_lowercase().starts_with(scheme)) {
            written.into()
        } else if written.contains('@') {
            format!("sip:{written}").into()
        } else {
            format!("sip:{written}@{domain}").into()
        };
    }

    pub(super) fn from_checked(text: String) -> Self {
        Self(text.into())
    }

    pub(super) fn or(&mut self, default: &Id) {
        if self.is_empty() {
            self.clone_from(default);
        }
    }
}

pub(super) fn domain_of(uri: &str) -> &str {
    let after_user = uri.rsplit_once('@').or_else(|| uri.split_once(':').filter(|_| uri.starts_with("sip")));
    after_user.and_then(|(_, rest)| rest.split([';', '?']).next()).unwrap_or_default()
}

/// The same for every spelling of one identity.
pub fn lookup_key(uri: &str) -> String {
    let (scheme, rest) = uri.trim().split_once(':').unwrap_or_default();
    let (user, host) = rest.rsplit_once('@').unwrap_or(("", rest));
    let host = host.split([';', '?']).next().unwrap_or_default();
    let user = percent_decode_str(user).decode_utf8_lossy();
    let mut key = [scheme, ":", &user, "@", host].concat();
    let host_start = key.len() - host.len();
    key[..scheme.len()].make_ascii_lowercase();
    key[host_start..].make_ascii_lowercase();
    key
}

impl Deref for Id {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Id {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

#[derive(Debug, thiserror::Error)]
#[error("an identity cannot hold {0:?}; write it as `sip:name@example.org`")]
pub struct ForbiddenCharacter(char);

impl FromStr for Id {
    type Err = ForbiddenCharacter;

    fn from_str(text: &str) -> Result<Self, ForbiddenCharacter> {
        match text.chars().find(|c| c.is_whitespace() || c.is_control() || "<>\"“”‘’".contains(*c)) {
            Some(character) => Err(ForbiddenCharacter(character)),
            None => Ok(Self(text.into())),
        }
    }
}

impl Text for Id {
    fn write_to(&self, out: &mut String) {
        out.push_str(self);
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

super::stored_as_text!(Id, "A URI, or only its user part, which then takes the domain of its home");
