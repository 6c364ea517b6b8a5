//! What an operation on SIP says, and which messages it is about.

use std::ops::RangeInclusive;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, Error, MapAccess, Visitor};

use super::Way;
use super::added::Addition;
use super::forms::Form;
use super::values::{Choice, HeaderValues, InfoValues, Parsed, Pattern, satisfies};
use crate::population::Tamper;
use crate::wire::mcptt::Info;
use crate::wire::sip::{Message, Method};

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
#[schemars(title = "Operations on SIP")]
pub struct SipRule {
    /// SIP that leaves the reference: a method, `re-INVITE`, `request`, a status, a class such as `4xx`, `final`,
    /// `response` or `any`, or a list. `INVITE` is a new call only.
    sends: Choice<SipKind>,
    /// The same for SIP that reaches it.
    receives: Choice<SipKind>,
    /// Only responses to this method, where `re-INVITE` differs from `INVITE`.
    to: Choice<SipKind>,
    /// Only messages that fit this filter.
    #[serde(rename = "where")]
    filter: SipFilter,
    /// Like `where`, for the request that a response answers, or that began the call of a later request.
    request: Option<SipFilter>,
    /// A retransmission is treated like its first copy, and is not counted. `first` acts on the first copy alone, and
    /// `repeats` on retransmissions alone.
    pub(super) copies: Copies,

    /// It goes on twice, byte for byte.
    pub(super) duplicate: bool,
    /// It is sent with its protection done wrong. All other operations see the plain message.
    pub(super) tamper: Option<Tamper>,
    /// Another status.
    pub(super) status: Option<Parsed<StatusCode>>,
    /// Another Request-URI.
    pub(super) uri: Option<String>,
    /// `Name: value` replaces a header, a list gives several, and `absent` removes it.
    pub(super) headers: HeaderValues,
    /// Sets or removes (`absent`) mcptt-info elements, in schema order, and adds the part if need be.
    pub(super) info: InfoValues,
    /// Removes the body parts of this type, such as `application/sdp`.
    pub(super) without: Vec<String>,
    /// One or a list of replacements in the whole message. Content-Length is corrected.
    pub(super) replace: Vec<Replacement>,
    /// One or a list of legal rewritings.
    pub(super) form: Vec<Form>,
    /// How it is sent.
    pub(super) deliver: Option<Delivery>,
    /// A request outside a dialog goes to this party instead.
    pub(super) redirect: Option<String>,
    /// It also goes to this party, as a new request.
    pub(super) copy: Vec<String>,
    /// The edge answers with this status, or this response, and the reference never sees the request.
    #[serde(deserialize_with = "status_or_mapping")]
    pub(super) answer: Option<Answer>,
    /// One or a list of further messages.
    pub(super) add: Vec<Addition>,
}

#[derive(Clone, Copy, Debug)]
pub struct StatusCode(pub u16);

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a status from 100 to 699")]
pub struct NotAStatus(String);

impl FromStr for StatusCode {
    type Err = NotAStatus;

    fn from_str(text: &str) -> Result<Self, NotAStatus> {
        let status = text.parse().ok().filter(|status| (100..700).contains(status));
        status.map(Self).ok_or_else(|| NotAStatus(text.into()))
    }
}

#[derive(Debug)]
pub enum SipKind {
    Request,
    Method(Method),
    ReInvite,
    Statuses(RangeInclusive<u16>),
}

#[derive(Debug, thiserror::Error)]
pub enum SipKindError {
    #[error(transparent)]
    Status(#[from] NotAStatus),
    #[error("`{0}` is not a method, `re-INVITE`, a status, `4xx`, `final` or `any`")]
    Unknown(String),
}

impl FromStr for SipKind {
    type Err = SipKindError;

    fn from_str(text: &str) -> Result<Self, SipKindError> {
        Ok(match (text, text.as_bytes()) {
            ("request", _) => Self::Request,
            ("re-INVITE", _) => Self::ReInvite,
            ("response", _) => Self::Statuses(100..=699),
            ("final", _) => Self::Statuses(200..=699),
            (_, [class @ b'1'..=b'6', b'x', b'x']) => {
                let low = u16::from(class - b'0') * 100;
                Self::Statuses(low..=low + 99)
            }
            (_, [b'0'..=b'9', ..]) => text.parse().map(|StatusCode(status)| Self::Statuses(status..=status))?,
            (_, [_, ..]) if text.bytes().all(|byte| byte.is_ascii_uppercase()) => Self::Method(text.into()),
            _ => return Err(SipKindError::Unknown(text.into())),
        })
    }
}

impl SipKind {
    fn fits(&self, message: &Message) -> bool {
        let is_re_invite = message.method() == Some(&Method::Invite) && message.to_tag().is_some();
        match self {
            Self::Request => message.is_request(),
            Self::Method(method) => message.method() == Some(method) && !is_re_invite,
            Self::ReInvite => is_re_invite,
            Self::Statuses(statuses) => message.status().is_some_and(|status| statuses.contains(&status)),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Copies {
    #[default]
    All,
    First,
    Repeats,
}

/// How a message is put on the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Delivery {
    /// As usual.
    Whole,
    /// On a stream, cut at arbitrary bytes.
    InPieces,
    /// Over UDP, from a port that is closed at once.
    FromNewPort,
    /// With its protection done wrong.
    #[serde(skip)]
    Tampered(Tamper),
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(title = "`where` and `request` in SIP")]
struct SipFilter {
    /// From mcptt-info element to a value, `present` or `absent`.
    info: InfoValues,
    /// The same for headers.
    headers: HeaderValues,
    /// A regular expression for the whole message.
    text: Option<Parsed<Pattern>>,
}

impl SipFilter {
    fn fits(&self, message: &Message) -> bool {
        let info = if self.info.is_empty() { Info::default() } else { Info::of(message).unwrap_or_default() };
        self.info.iter().all(|(Parsed(name), wanted)| satisfies(wanted, info.values(name.0)))
            && self.headers.iter().all(|(name, wanted)| wanted.iter().all(|one| satisfies(one, message.values(name))))
            && self.text.as_ref().is_none_or(|Parsed(text)| text.0.is_match(&String::from_utf8_lossy(message.bytes())))
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "`replace`")]
pub struct Replacement {
    /// A regular expression, in which `^` and `$` match at each line.
    pub pattern: Parsed<Pattern>,
    /// The new text, in which `\1` is a group.
    pub with: String,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "`answer`")]
pub struct Answer {
    /// The status of the response.
    pub status: Parsed<StatusCode>,
    /// Changes its headers.
    #[serde(default)]
    pub headers: HeaderValues,
    /// Changes its mcptt-info.
    #[serde(default)]
    pub info: InfoValues,
}

fn status_or_mapping<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Answer>, D::Error> {
    struct Either;

    impl<'de> Visitor<'de> for Either {
        type Value = Answer;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a status, or a mapping with `status`")
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<Answer, E> {
            let status = Parsed(text.parse().map_err(E::custom)?);
            Ok(Answer { status, headers: HeaderValues::new(), info: InfoValues::new() })
        }

        fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Answer, A::Error> {
            Answer::deserialize(MapAccessDeserializer::new(entries))
        }
    }

    deserializer.deserialize_any(Either).map(Some)
}

impl SipRule {
    /// `request` is the one that a response answers, or that began the call of a later request.
    pub(super) fn fits(&self, way: Way, message: &Message, request: Option<&Message>) -> bool {
        let kinds = if way == Way::Out { &self.sends } else { &self.receives };
        let answers = |kind: &SipKind| !message.is_request() && request.is_some_and(|request| kind.fits(request));
        kinds.has(|kind| kind.fits(message))
            && (self.to.is_empty() || self.to.has(answers))
            && self.filter.fits(message)
            && self.request.as_ref().is_none_or(|filter| request.is_some_and(|request| filter.fits(request)))
    }

    /// The names of the parties that messages are sent to.
    pub fn parties(&self) -> impl Iterator<Item = &str> {
        let added = self.add.iter().filter_map(Addition::party);
        self.redirect.iter().chain(&self.copy).map(String::as_str).chain(added)
    }
}
