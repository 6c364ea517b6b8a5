//! Confidentiality and integrity of XML bodies under the SPK (TS 24.379 6.6, TS 33.180 9.3).

mod canonical;
mod cipher;
mod document;
mod key;
mod signature;
#[cfg(test)]
mod tests;

pub use cipher::{Iv, Seal};
pub use key::{Key, KeyId, Reading};

use super::body::{self, NewPart, Part};
use super::mcptt::content_type;
use super::sip::{Draft, Header, Message};
use cipher::{Opener, Sealer};

pub const DEFAULT_URI_DOMAIN: &str = "mc1-encryption.3gppnetwork.org";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub encrypt: bool,
    pub sign: bool,
    /// The host part that marks a URI as encrypted.
    pub uri_domain: String,
    pub damage: Option<Damage>,
}

impl Default for Options {
    fn default() -> Self {
        Self { encrypt: true, sign: true, uri_domain: DEFAULT_URI_DOMAIN.into(), damage: None }
    }
}

/// Protection done wrong on purpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// One bit of each cipher value changes before signing, which calls for warning 140.
    Ciphertext,
    /// Each XML part gains a line end after signing, which calls for warning 139.
    SignedBody,
    /// Every value is encrypted with the same IV.
    ReusedIv,
}

/// The message with its XML parts encrypted, then signed. A part that is not well-formed is signed as it is.
pub fn protect(message: &Message, key: &Key, options: &Options) -> Message {
    let received = body::parts(message);
    if !(options.encrypt || options.sign) || !received.iter().any(needs_protection) {
        return message.clone();
    }
    let sealer = Sealer::new(key, options);
    let (mut parts, mut signed) = (Vec::new(), Vec::new());
    for old in received.iter().filter(|part| !part.is(content_type::SIGNED)) {
        let mut part = NewPart::from(old);
        if needs_protection(old) {
            if options.encrypt
                && let Some(sealed) = document::encrypt(old.body, &sealer)
            {
                part.body = sealed.into();
            }
            if options.sign {
                signed.push((signature::label(&mut part), part.body.clone()));
            }
            if options.damage == Some(Damage::SignedBody) {
                part.body = [&part.body, &b"\r\n"[..]].concat().into();
            }
        }
        parts.push(part);
    }
    parts.extend(options.sign.then(|| signature::sign(&signed, key)));
    rebuilt(message, &parts)
}

/// A message after [`unprotect`].
#[derive(Clone, Debug)]
pub struct Opened {
    /// Decrypted, and without the signatures. A part that could not be decrypted is as it came.
    pub plain: Message,
    pub observed: Observed,
    /// A receiver does not act on the message if there is one. A failed signature comes before a failed decryption.
    pub failure: Option<Failure>,
}

/// How a message was protected.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observed {
    /// Each key that the message names, once.
    pub key_ids: Vec<KeyId>,
    /// Whether an encrypted value or a signature named no key.
    pub unnamed_key: bool,
    /// One for each value that was decrypted.
    pub seals: Vec<Seal>,
    /// Signatures that held.
    pub signatures: usize,
    /// The elements and attributes in which a user or group was readable.
    pub clear_identities: Vec<String>,
    /// Other elements that could have been encrypted.
    pub clear_values: Vec<String>,
    /// Elements that decrypted to a value with no element around it.
    pub bare_values: Vec<String>,
    /// The media type of each XML part that no signature covers.
    pub unsigned: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Integrity,
    Decryption,
}

impl Stage {
    /// The number and text of the Warning in the 403 (TS 24.379 4.4).
    pub fn warning(self) -> (u16, &'static str) {
        match self {
            Self::Integrity => (139, "integrity protection check failed"),
            Self::Decryption => (140, "unable to decrypt XML content"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", .stage.warning().1)]
pub struct Failure {
    pub stage: Stage,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("it names the key ID {0}, which is not configured")]
    UnknownKey(KeyId),
    #[error("the key with ID {0} does not fit, so the two sides have different keys or the content was changed")]
    WrongKey(KeyId),
    #[error("the key with ID {0} does not fit as configured, but does {1}")]
    OtherReading(KeyId, Reading),
    #[error("a signed part was changed after it was signed")]
    Digest,
    #[error("a signature refers to a part that the message does not have")]
    MissingPart,
    #[error("it uses the algorithm {0:?}, which is not supported")]
    Algorithm(String),
    /// The texts leave it open, so the signature may well be sound.
    #[error("it uses the transform {0:?}, which the harness cannot apply to it")]
    Transform(String),
    #[error("{0}")]
    Malformed(&'static str),
}

/// Verifies, then decrypts, whatever is protected. Content that names no key is taken to be under the first of `keys`.
///
/// When a key does not fit, it is derived again from each of `other_identities` and from those in the headers, to say
/// which reading of TS 33.180 F.1.4 the sender has.
pub fn unprotect(message: &Message, keys: &[Key], other_identities: &[&str]) -> Opened {
    let received = body::parts(message);
    let headers = [Header::From, Header::To, Header::PAssertedIdentity, Header::Contact];
    let identities = || {
        let in_headers = headers.into_iter().filter_map(|header| Some(message.address(header)?.uri));
        other_identities.iter().copied().chain(message.request_uri()).chain(in_headers).map(str::to_owned).collect()
    };
    let mut opener = Opener { keys, identities: &identities, observed: Observed::default() };
    let mut failure =
        signature::verify(&received, &mut opener).err().map(|cause| Failure { stage: Stage::Integrity, cause });
    let mut changed = received.iter().any(|part| part.is(content_type::SIGNED));
    let mut parts = Vec::new();
    for old in received.iter().filter(|part| !part.is(content_type::SIGNED)) {
        let mut part = NewPart::from(old);
        match needs_protection(old).then(|| document::decrypt(old.body, &mut opener)) {
            Some(Ok(Some(plain))) => (part.body, changed) = (plain.into(), true),
            Some(Err(cause)) => failure = failure.or(Some(Failure { stage: Stage::Decryption, cause })),
            _ => {}
        }
        parts.push(part);
    }
    Opened {
        plain: if changed { rebuilt(message, &parts) } else { message.clone() },
        observed: opener.observed,
        failure,
    }
}

fn needs_protection(part: &Part<'_>) -> bool {
    part.is_xml() && !part.is(content_type::SIGNED)
}

fn rebuilt(message: &Message, parts: &[NewPart]) -> Message {
    Draft::from(message).parts(parts).finish()
}
