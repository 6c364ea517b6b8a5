//! Keys and credentials, none of which can be printed or stored.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Domains;
use super::identity::domain_of;
use crate::mask::HIDDEN;
use crate::wire::group_document::Protects;
use crate::wire::srtp::{self, TrafficKey};

const MAX_SECRET_FILE_BYTES: u64 = 64 << 10;

/// A password, token or key: the value, `{ env: NAME }` or `{ file: PATH }`.
#[derive(Clone, PartialEq, Eq, JsonSchema)]
#[schemars(with = "Written")]
pub struct Secret(Arc<str>);

#[derive(JsonSchema)]
#[schemars(untagged)]
#[expect(dead_code, reason = "only describes the forms to editors")]
enum Written {
    Value(String),
    Elsewhere(SecretPlace),
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(rename = "Source")] // Its name in the published schema.
enum SecretPlace {
    Env(String),
    File(PathBuf),
}

impl Secret {
    pub fn new(value: &str) -> Self {
        Self(value.into())
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    /// `None` unless it is 32 hexadecimal digits.
    pub fn octets(&self) -> Option<[u8; 16]> {
        let digits = self.0.trim();
        let well_formed = digits.len() == 32 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        u128::from_str_radix(digits, 16).ok().filter(|_| well_formed).map(u128::to_be_bytes)
    }
}

#[derive(Debug, thiserror::Error)]
enum SecretError {
    #[error("the environment variable `{0}` is not set")]
    Unset(String),
    #[error("`{}` cannot be read: {cause}", .path.display())]
    Unreadable { path: PathBuf, cause: std::io::Error },
    #[error("`{}` is not a text file of at most {} KiB", .0.display(), MAX_SECRET_FILE_BYTES >> 10)]
    NotShortText(PathBuf),
}

impl SecretPlace {
    fn fetch(self) -> Result<Secret, SecretError> {
        let value = match self {
            Self::Env(name) => std::env::var(&name).map_err(|_| SecretError::Unset(if_a_variable(name)))?,
            Self::File(path) => {
                let mut bytes = Vec::new();
                std::fs::File::open(&path)
                    .and_then(|file| file.take(MAX_SECRET_FILE_BYTES + 1).read_to_end(&mut bytes))
                    .map_err(|cause| SecretError::Unreadable { path: if_a_file(&path), cause })?;
                let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
                if malformed || bytes.len() as u64 > MAX_SECRET_FILE_BYTES {
                    return Err(SecretError::NotShortText(path));
                }
                text.into_owned()
            }
        };
        Ok(Secret::new(value.trim_end_matches(['\r', '\n'])))
    }
}

/// The secret itself may have been written where its variable's name belongs, as by `{ env: $NAME }` in a template.
fn if_a_variable(name: String) -> String {
    let is_capital = name.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_');
    if is_capital && (name.contains('_') || is_word(&name)) { name } else { HIDDEN.into() }
}

/// Likewise.
fn if_a_file(path: &Path) -> PathBuf {
    let ending = path.extension().or(path.file_name()).and_then(|name| name.to_str());
    if path.exists() || ending.is_some_and(is_word) { path.into() } else { HIDDEN.into() }
}

fn is_word(text: &str) -> bool {
    text.len() <= 8 && text.bytes().all(|byte| byte.is_ascii_alphabetic())
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(HIDDEN)
    }
}

impl Serialize for Secret {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(HIDDEN)
    }
}

impl<'de> Deserialize<'de> for Secret {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SecretVisitor)
    }
}

struct SecretVisitor;

impl<'de> Visitor<'de> for SecretVisitor {
    type Value = Secret;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a secret: the value, `{ env: NAME }` or `{ file: PATH }`")
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Secret, E> {
        match value {
            HIDDEN => Err(E::custom("this stands for a secret that a report left out; give the secret itself")),
            _ => Ok(Secret::new(value)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Secret, A::Error> {
        let source = match map.next_entry::<String, String>()? {
            Some((key, name)) if key == "env" => Some(SecretPlace::Env(name)),
            Some((key, path)) if key == "file" => Some(SecretPlace::File(path.into())),
            _ => None,
        };
        match (source, map.next_key::<de::IgnoredAny>()?) {
            (Some(source), None) => source.fetch().map_err(de::Error::custom),
            _ => Err(de::Error::custom(format_args!("expected {}", &self as &dyn de::Expected))),
        }
    }
}

/// Protection of XML (TS 24.379 6.6) and of media (TS 29.380 13) between the IWF and the MCPTT system.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Protection {
    /// Encrypts identities and indicators.
    pub confidentiality: bool,
    /// Signs XML bodies.
    pub integrity: bool,
    /// Sends floor control and RTCP reports as SRTCP, under the SPK.
    #[serde(default)]
    pub floor_control: bool,
    /// Sends the speech of group calls as SRTP, under the group's GMK.
    #[serde(default)]
    pub speech: bool,
    /// Sends the speech of private calls as SRTP, under a PCK from the caller's offer.
    #[serde(default)]
    pub private_speech: bool,
    /// The domain that marks a URI as encrypted.
    pub uri_domain: String,
    /// The key that the IWF shares with each peer: `mcptt`, `partner` or a domain.
    pub keys: BTreeMap<String, Spk>,
    /// The key of each group by its name, and `default` for all the others.
    #[serde(default)]
    pub group_keys: BTreeMap<String, Gmk>,
}

/// A group master key.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Gmk {
    /// The GMK-ID.
    pub id: KeyId,
    /// 32 hexadecimal digits.
    pub key: Secret,
    /// The RAND of the MIKEY message that would deliver it: 32 hexadecimal digits.
    pub rand: Secret,
}

/// A signalling protection key.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Spk {
    /// The SPK-ID.
    pub id: KeyId,
    /// 32 hexadecimal digits.
    pub key: Secret,
    /// Derives the working keys as in TS 33.180 F.1.4, instead of using the SPK as it is.
    #[serde(default = "yes")]
    pub derive: bool,
    /// The identity in the derivation for what the IWF sends; by default the sender's service identity.
    pub iwf_identity: Option<String>,
    /// Likewise for what the peer sends.
    pub peer_identity: Option<String>,
    /// The SPK-RAND, which SRTCP needs: 32 hexadecimal digits.
    pub rand: Option<Secret>,
    /// The CS-ID in the derivation for SRTCP, which TS 33.180 does not assign.
    #[serde(default = "usual_cs_id")]
    pub cs_id: u8,
}

/// That of floor control between a client and its server (TS 33.180 table E.1.3-1).
fn usual_cs_id() -> u8 {
    6
}

fn yes() -> bool {
    true
}

/// One of the things that protection gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safeguard {
    Confidentiality,
    Integrity,
    FloorControl,
    Speech,
    PrivateSpeech,
}

impl Protection {
    pub fn has(&self, safeguard: Safeguard) -> bool {
        match safeguard {
            Safeguard::Confidentiality => self.confidentiality,
            Safeguard::Integrity => self.integrity,
            Safeguard::FloorControl => self.floor_control,
            Safeguard::Speech => self.speech,
            Safeguard::PrivateSpeech => self.private_speech,
        }
    }

    pub fn turn_on(&mut self, safeguard: Safeguard) {
        *match safeguard {
            Safeguard::Confidentiality => &mut self.confidentiality,
            Safeguard::Integrity => &mut self.integrity,
            Safeguard::FloorControl => &mut self.floor_control,
            Safeguard::Speech => &mut self.speech,
            Safeguard::PrivateSpeech => &mut self.private_speech,
        } = true;
    }

    pub fn covers_media(&self) -> bool {
        self.floor_control || self.speech
    }

    /// As group documents say it.
    pub fn of_groups(&self) -> Protects {
        Protects { media: self.speech, floor_control: self.floor_control }
    }

    /// For XML.
    pub fn is_on(&self) -> bool {
        self.confidentiality || self.integrity
    }

    /// The key for the server that a user ID or service identity belongs to; that of `mcptt` if no other fits.
    pub fn key_for(&self, domains: &Domains, peer: &str) -> Option<&Spk> {
        self.keys.get(self.peer_for(domains, peer))
    }

    /// The name of that key.
    pub fn peer_for(&self, domains: &Domains, peer: &str) -> &str {
        let domain = domain_of(peer);
        let own = self.keys.keys().find(|name| name.eq_ignore_ascii_case(domain)).map(String::as_str);
        own.unwrap_or(if domains.partner.eq_ignore_ascii_case(domain) { "partner" } else { "mcptt" })
    }
}

impl Spk {
    /// `None` unless the key is 32 hexadecimal digits, which a loaded profile's keys are.
    pub fn bytes(&self) -> Option<[u8; 16]> {
        self.key.octets()
    }

    /// A profile that turns SRTCP on has a RAND. One that leaves that to a case against the reference may not.
    pub fn traffic_key(&self) -> Option<Arc<TrafficKey>> {
        let rand = self.rand.as_ref().and_then(Secret::octets).unwrap_or_default();
        Some(TrafficKey::new(srtp::KeyId(self.id.0), self.bytes()?, &rand))
    }
}

impl Gmk {
    pub fn traffic_key(&self) -> Option<Arc<TrafficKey>> {
        Some(TrafficKey::new(srtp::KeyId(self.id.0), self.key.octets()?, &self.rand.octets()?))
    }
}

/// An SPK-ID or a GMK-ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyId(pub u32);

#[derive(Debug, thiserror::Error)]
#[error("a key ID is 8 hexadecimal digits, such as `3a1b2c4d`")]
pub struct NotAKeyId;

impl FromStr for KeyId {
    type Err = NotAKeyId;

    fn from_str(text: &str) -> Result<Self, NotAKeyId> {
        let digits = text.trim_start_matches("0x");
        let id = u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 8 && !digits.starts_with('+'));
        id.map(Self).ok_or(NotAKeyId)
    }
}

impl fmt::Display for KeyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08x}", self.0)
    }
}

super::stored_as_text!(KeyId, "A key ID of 8 hexadecimal digits");

/// What a user's client needs to register and to be authorised.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
pub struct Credentials {
    /// The public identity that registers; by default the MCPTT ID.
    pub identity: Option<super::Id>,
    /// The digest user name; by default the user part of that identity.
    pub username: Option<String>,
    /// The digest password.
    pub password: Option<Secret>,
    /// The access token for service authorisation.
    pub token: Option<Secret>,
    /// The client's own SIP port; by default a free one.
    pub port: Option<u16>,
}

impl Credentials {
    pub fn identity_of<'a>(&'a self, user: &'a super::User) -> &'a super::Id {
        self.identity.as_ref().unwrap_or(&user.id)
    }

    pub fn username_of<'a>(&'a self, user: &'a super::User) -> &'a str {
        let identity = self.identity_of(user);
        self.username.as_deref().or_else(|| crate::wire::sip::Uri::parse(identity)?.user).unwrap_or(identity)
    }
}
