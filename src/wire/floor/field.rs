//! The fields of a floor control message (TS 24.380 8.2.3).

use std::fmt;

use serde_json::{Value, json};

use super::Indicator;
use crate::wire::hex;

/// The number of a field on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldId(pub u8);

impl FieldId {
    pub const PRIORITY: Self = Self(0);
    pub const DURATION: Self = Self(1);
    pub const REJECT_CAUSE: Self = Self(2);
    pub const QUEUE_INFO: Self = Self(3);
    pub const GRANTED_PARTY: Self = Self(4);
    pub const PERMISSION: Self = Self(5);
    pub const USER: Self = Self(6);
    pub const QUEUE_SIZE: Self = Self(7);
    pub const SEQUENCE: Self = Self(8);
    pub const QUEUED_USER: Self = Self(9);
    pub const SOURCE: Self = Self(10);
    pub const TRACK_INFO: Self = Self(11);
    pub const MESSAGE_TYPE: Self = Self(12);
    pub const INDICATOR: Self = Self(13);
    pub const SSRC: Self = Self(14);
    pub const ALIAS: Self = Self(17);

    const LAST_ASSIGNED: u8 = 25;
    const TITLES: [&'static str; 21] = [
        "Floor Priority",
        "Duration",
        "Reject Cause",
        "Queue Info",
        "Granted Party's Identity",
        "Permission to Request the Floor",
        "User ID",
        "Queue Size",
        "Message Sequence Number",
        "Queued User ID",
        "Source",
        "Track Info",
        "Message Type",
        "Floor Indicator",
        "SSRC",
        "List of Granted Users",
        "List of SSRCs",
        "Functional Alias",
        "List of Functional Aliases",
        "Location",
        "List of Locations",
    ];

    /// Whether a release of TS 24.380 that we know gives this number a meaning.
    pub fn is_assigned(self) -> bool {
        self.0 <= Self::LAST_ASSIGNED
    }

    /// Octets that hold the length of the value.
    pub(super) fn length_octets(self) -> usize {
        if self.0 >= 192 { 2 } else { 1 }
    }
}

impl fmt::Display for FieldId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::TITLES.get(usize::from(self.0)) {
            Some(title) => f.write_str(title),
            None => write!(f, "field {}", self.0),
        }
    }
}

/// The causes in Floor Deny that the state machines give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DenyCause {
    FloorTaken = 1,
    OnlyParticipant = 3,
    ReceiveOnly = 5,
    QueueFull = 7,
}

/// The causes in Floor Revoke that the state machines give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RevokeCause {
    TooLong = 2,
    NoPermission = 3,
    PreEmpted = 4,
}

/// Who sent a Floor Ack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source(pub u16);

impl Source {
    pub const PARTICIPANT: Self = Self(0);
    pub const CONTROLLING: Self = Self(2);
    pub const NON_CONTROLLING: Self = Self(3);
    pub const NAMES: [&'static str; 4] = ["participant", "participating", "controlling", "non-controlling"];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct QueueInfo {
    /// From 1; 255 means that the server does not tell.
    pub position: u8,
    pub priority: u8,
}

impl QueueInfo {
    pub const NOT_QUEUED: u8 = 254;
    pub const UNTOLD: u8 = 255;
}

/// The path of a request through non-controlling functions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TrackInfo {
    /// 1 if the client can be queued.
    pub queueing: u8,
    pub participant_type: String,
    /// One for each function on the way, the one nearest to the server last.
    pub references: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    Priority(u8),
    /// Seconds.
    Duration(u16),
    RejectCause {
        cause: u16,
        phrase: String,
    },
    QueueInfo(QueueInfo),
    GrantedParty(String),
    Permission(u16),
    User(String),
    QueueSize(u16),
    Sequence(u16),
    QueuedUser(String),
    Source(Source),
    TrackInfo(TrackInfo),
    /// The subtype that is acknowledged.
    MessageType(u8),
    Indicator(Indicator),
    Ssrc(u32),
    Alias(String),
    /// A field that is carried but not interpreted.
    Other {
        id: FieldId,
        value: Vec<u8>,
    },
}

impl From<DenyCause> for Field {
    fn from(cause: DenyCause) -> Self {
        Self::RejectCause { cause: cause as u16, phrase: String::new() }
    }
}

impl From<RevokeCause> for Field {
    fn from(cause: RevokeCause) -> Self {
        Self::RejectCause { cause: cause as u16, phrase: String::new() }
    }
}

/// What a malformed value should have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WantedShape {
    #[error("{0} octets")]
    Octets(u8),
    #[error("at least {0} octets")]
    AtLeastOctets(u8),
    #[error("UTF-8 text")]
    Text,
    #[error("2 octets, a participant type padded to whole words, then references of 4 octets each")]
    TrackInfo,
}

impl Field {
    pub fn id(&self) -> FieldId {
        match self {
            Self::Priority(_) => FieldId::PRIORITY,
            Self::Duration(_) => FieldId::DURATION,
            Self::RejectCause { .. } => FieldId::REJECT_CAUSE,
            Self::QueueInfo(_) => FieldId::QUEUE_INFO,
            Self::GrantedParty(_) => FieldId::GRANTED_PARTY,
            Self::Permission(_) => FieldId::PERMISSION,
            Self::User(_) => FieldId::USER,
            Self::QueueSize(_) => FieldId::QUEUE_SIZE,
            Self::Sequence(_) => FieldId::SEQUENCE,
            Self::QueuedUser(_) => FieldId::QUEUED_USER,
            Self::Source(_) => FieldId::SOURCE,
            Self::TrackInfo(_) => FieldId::TRACK_INFO,
            Self::MessageType(_) => FieldId::MESSAGE_TYPE,
            Self::Indicator(_) => FieldId::INDICATOR,
            Self::Ssrc(_) => FieldId::SSRC,
            Self::Alias(_) => FieldId::ALIAS,
            Self::Other { id, .. } => *id,
        }
    }

    /// How many octets at the end of its value are spare, and so have to be zero.
    pub(super) fn spare_octets(&self) -> usize {
        match self {
            Self::Priority(_) | Self::MessageType(_) => 1,
            Self::Ssrc(_) => 2,
            _ => 0,
        }
    }

    /// Reads a value, or says what it should have been.
    pub(super) fn read(id: FieldId, value: &[u8]) -> Result<Self, WantedShape> {
        let pair = || <[u8; 2]>::try_from(value).map_err(|_| WantedShape::Octets(2));
        let number = || pair().map(u16::from_be_bytes);
        Ok(match id {
            FieldId::PRIORITY => Self::Priority(pair()?[0]),
            FieldId::DURATION => Self::Duration(number()?),
            FieldId::REJECT_CAUSE => {
                let (cause, phrase) = value.split_first_chunk().ok_or(WantedShape::AtLeastOctets(2))?;
                Self::RejectCause { cause: u16::from_be_bytes(*cause), phrase: String::from_utf8_lossy(phrase).into() }
            }
            FieldId::QUEUE_INFO => {
                pair().map(|[position, priority]| Self::QueueInfo(QueueInfo { position, priority }))?
            }
            FieldId::GRANTED_PARTY => Self::GrantedParty(text(value)?),
            FieldId::PERMISSION => Self::Permission(number()?),
            FieldId::USER => Self::User(text(value)?),
            FieldId::QUEUE_SIZE => Self::QueueSize(number()?),
            FieldId::SEQUENCE => Self::Sequence(number()?),
            FieldId::QUEUED_USER => Self::QueuedUser(text(value)?),
            FieldId::SOURCE => Self::Source(Source(number()?)),
            FieldId::TRACK_INFO => Self::TrackInfo(read_track_info(value)?),
            FieldId::MESSAGE_TYPE => Self::MessageType(pair()?[0]),
            FieldId::INDICATOR => Self::Indicator(Indicator(number()?)),
            FieldId::SSRC => match *value {
                [a, b, c, d, _, _] => Self::Ssrc(u32::from_be_bytes([a, b, c, d])),
                _ => return Err(WantedShape::Octets(6)),
            },
            FieldId::ALIAS => Self::Alias(text(value)?),
            _ => Self::Other { id, value: value.to_vec() },
        })
    }

    /// Appends the field with its padding. A value too long for its length octets is cut.
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let (start, id) = (out.len(), self.id());
        out.push(id.0);
        let value_start = out.len() + id.length_octets();
        out.resize(value_start, 0);
        self.write_value(out);
        out.truncate(value_start + (1 << (8 * id.length_octets())) - 1);
        let length = ((out.len() - value_start) as u16).to_be_bytes();
        out[start + 1..value_start].copy_from_slice(&length[2 - id.length_octets()..]);
        out.resize(start + (out.len() - start).next_multiple_of(4), 0);
    }

    fn write_value(&self, out: &mut Vec<u8>) {
        match self {
            Self::Priority(octet) | Self::MessageType(octet) => out.extend([*octet, 0]),
            Self::Duration(n)
            | Self::Permission(n)
            | Self::QueueSize(n)
            | Self::Sequence(n)
            | Self::Source(Source(n))
            | Self::Indicator(Indicator(n)) => out.extend(n.to_be_bytes()),
            Self::RejectCause { cause, phrase } => {
                out.extend(cause.to_be_bytes());
                out.extend(whole_characters(phrase, 253));
            }
            Self::QueueInfo(info) => out.extend([info.position, info.priority]),
            Self::GrantedParty(text) | Self::User(text) | Self::QueuedUser(text) | Self::Alias(text) => {
                out.extend(whole_characters(text, 255));
            }
            Self::TrackInfo(track) => {
                let length = track.participant_type.len();
                out.extend([track.queueing, u8::try_from(length).unwrap_or(u8::MAX)]);
                out.extend(track.participant_type.bytes());
                out.resize(out.len() + length.next_multiple_of(4) - length, 0);
                out.extend(track.references.iter().flat_map(|reference| reference.to_be_bytes()));
            }
            Self::Ssrc(ssrc) => out.extend(ssrc.to_be_bytes().into_iter().chain([0, 0])),
            Self::Other { value, .. } => out.extend(value),
        }
    }

    /// The value for machine-readable output, in the shape that the test vectors have.
    pub fn json_value(&self) -> Value {
        match self {
            Self::Priority(octet) | Self::MessageType(octet) => json!(octet),
            Self::Duration(n)
            | Self::Permission(n)
            | Self::QueueSize(n)
            | Self::Sequence(n)
            | Self::Source(Source(n))
            | Self::Indicator(Indicator(n)) => json!(n),
            Self::RejectCause { cause, phrase } => json!({ "cause": cause, "phrase": phrase }),
            Self::QueueInfo(info) => json!({ "position": info.position, "priority": info.priority }),
            Self::GrantedParty(text) | Self::User(text) | Self::QueuedUser(text) | Self::Alias(text) => json!(text),
            Self::TrackInfo(track) => json!({
                "queueing_capability": track.queueing,
                "participant_type": track.participant_type,
                "references": track.references,
            }),
            Self::Ssrc(ssrc) => json!(ssrc),
            Self::Other { value, .. } => json!({ "hex": hex(value) }),
        }
    }
}

fn text(value: &[u8]) -> Result<String, WantedShape> {
    str::from_utf8(value).map(str::to_owned).map_err(|_| WantedShape::Text)
}

/// Cuts text to fit its field, and leaves it valid UTF-8.
fn whole_characters(text: &str, most: usize) -> &[u8] {
    &text.as_bytes()[..text.floor_char_boundary(most)]
}

fn read_track_info(value: &[u8]) -> Result<TrackInfo, WantedShape> {
    let (&[queueing, length], rest) = value.split_first_chunk().ok_or(WantedShape::TrackInfo)?;
    let length = usize::from(length);
    let (participant_type, references) =
        rest.split_at_checked(length.next_multiple_of(4)).ok_or(WantedShape::TrackInfo)?;
    let (references, []) = references.as_chunks() else { return Err(WantedShape::TrackInfo) };
    Ok(TrackInfo {
        queueing,
        participant_type: text(&participant_type[..length])?,
        references: references.iter().copied().map(u32::from_be_bytes).collect(),
    })
}
