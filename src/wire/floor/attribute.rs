//! Floor control messages as cases and faults write them: named values in text.

use std::fmt;
use std::str::FromStr;

use super::{Field, FieldId, Form, Indicator, Kind, Message, QueueInfo, Source, TrackInfo};

/// Longest text that fits every field, the Reject Cause with its number included.
const MAX_TEXT_OCTETS: usize = 253;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TextError {
    #[error("`{0}` is not a floor control message; there are: {names}", names = Kind::ALL.map(Kind::name).join(", "))]
    Kind(String),
    #[error("`{0}` is not a floor control field; there are: {names}", names = Attribute::ALL.map(Attribute::name).join(", "))]
    Attribute(String),
    #[error("`{0}` is not a form of a floor message; there are: {names}", names = Form::NAMED.map(|(name, _)| name).join(", "))]
    Form(String),
    #[error("`{text}` is no value for `{attribute}`, which takes {}", .attribute.takes())]
    Value { attribute: Attribute, text: String },
}

/// Takes `Floor Queue Position Info` as well as `queue-position-info`.
impl FromStr for Kind {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        let plain =
            |name: &str| name.to_ascii_lowercase().replace([' ', '_'], "-").trim_start_matches("floor-").to_owned();
        let wanted = plain(text);
        Self::ALL.into_iter().find(|kind| plain(kind.name()) == wanted).ok_or_else(|| TextError::Kind(text.into()))
    }
}

/// One named value of a message: a field, a part of one, or the acknowledgement bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    Priority,
    Duration,
    Cause,
    Phrase,
    Position,
    QueuePriority,
    GrantedParty,
    MayRequest,
    User,
    QueueSize,
    Sequence,
    QueuedUser,
    Source,
    TrackQueueing,
    TrackType,
    TrackReferences,
    Acknowledges,
    Indicator,
    Ssrc,
    Alias,
    AckRequired,
}

impl Attribute {
    pub const ALL: [Self; 21] = [
        Self::Priority,
        Self::Duration,
        Self::Cause,
        Self::Phrase,
        Self::Position,
        Self::QueuePriority,
        Self::GrantedParty,
        Self::MayRequest,
        Self::User,
        Self::QueueSize,
        Self::Sequence,
        Self::QueuedUser,
        Self::Source,
        Self::TrackQueueing,
        Self::TrackType,
        Self::TrackReferences,
        Self::Acknowledges,
        Self::Indicator,
        Self::Ssrc,
        Self::Alias,
        Self::AckRequired,
    ];

    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// The field that holds the value; the acknowledgement bit has none.
    pub fn field(self) -> Option<FieldId> {
        self.row().1
    }

    fn row(self) -> (&'static str, Option<FieldId>) {
        let (name, id) = match self {
            Self::Priority => ("priority", FieldId::PRIORITY),
            Self::Duration => ("duration", FieldId::DURATION),
            Self::Cause => ("cause", FieldId::REJECT_CAUSE),
            Self::Phrase => ("phrase", FieldId::REJECT_CAUSE),
            Self::Position => ("position", FieldId::QUEUE_INFO),
            Self::QueuePriority => ("queue-priority", FieldId::QUEUE_INFO),
            Self::GrantedParty => ("granted-party", FieldId::GRANTED_PARTY),
            Self::MayRequest => ("may-request", FieldId::PERMISSION),
            Self::User => ("user", FieldId::USER),
            Self::QueueSize => ("queue-size", FieldId::QUEUE_SIZE),
            Self::Sequence => ("sequence", FieldId::SEQUENCE),
            Self::QueuedUser => ("queued-user", FieldId::QUEUED_USER),
            Self::Source => ("source", FieldId::SOURCE),
            Self::TrackQueueing => ("track-queueing", FieldId::TRACK_INFO),
            Self::TrackType => ("track-type", FieldId::TRACK_INFO),
            Self::TrackReferences => ("track-references", FieldId::TRACK_INFO),
            Self::Acknowledges => ("acknowledges", FieldId::MESSAGE_TYPE),
            Self::Indicator => ("indicator", FieldId::INDICATOR),
            Self::Ssrc => ("ssrc", FieldId::SSRC),
            Self::Alias => ("alias", FieldId::ALIAS),
            Self::AckRequired => return ("ack-required", None),
        };
        (name, Some(id))
    }

    /// Whether the value is an MCPTT ID, and so compares as a URI.
    pub fn is_identity(self) -> bool {
        matches!(self, Self::GrantedParty | Self::User | Self::QueuedUser | Self::Alias)
    }

    fn takes(self) -> String {
        match self {
            Self::Priority | Self::Position | Self::QueuePriority => "a number from 0 to 255".into(),
            Self::Duration | Self::Cause | Self::QueueSize | Self::Sequence => "a number from 0 to 65535".into(),
            Self::Ssrc => "a 32-bit number".into(),
            Self::TrackReferences => "32-bit numbers with spaces between them".into(),
            Self::MayRequest | Self::TrackQueueing | Self::AckRequired => "true or false".into(),
            Self::Source => format!("one of {}", Source::NAMES.join(", ")),
            Self::Indicator => format!("any of {}, with spaces between them", Indicator::NAMES.join(", ")),
            Self::Acknowledges => "the name of a floor control message".into(),
            Self::Phrase | Self::TrackType | Self::GrantedParty | Self::User | Self::QueuedUser | Self::Alias => {
                format!("text of up to {MAX_TEXT_OCTETS} octets")
            }
        }
    }

    /// `field` has this attribute's ID.
    pub(super) fn values_in(self, field: &Field) -> Vec<String> {
        let flag = |n: u16| if n > 1 { n.to_string() } else { (n == 1).to_string() };
        let value = match (self, field) {
            (Self::Phrase, Field::RejectCause { phrase, .. }) if phrase.is_empty() => return Vec::new(),
            (Self::Phrase, Field::RejectCause { phrase, .. }) => phrase.clone(),
            (_, Field::RejectCause { cause, .. }) => cause.to_string(),
            (Self::Position, Field::QueueInfo(info)) => info.position.to_string(),
            (_, Field::QueueInfo(info)) => info.priority.to_string(),
            (Self::TrackQueueing, Field::TrackInfo(track)) => flag(track.queueing.into()),
            (Self::TrackType, Field::TrackInfo(track)) => track.participant_type.clone(),
            (_, Field::TrackInfo(track)) => return track.references.iter().map(u32::to_string).collect(),
            (_, Field::Indicator(bits)) => return bits.names(),
            (_, Field::Priority(priority)) => priority.to_string(),
            (_, Field::Duration(n) | Field::QueueSize(n) | Field::Sequence(n)) => n.to_string(),
            (_, Field::Permission(n)) => flag(*n),
            (_, Field::GrantedParty(id) | Field::User(id) | Field::QueuedUser(id) | Field::Alias(id)) => id.clone(),
            (_, Field::Source(Source(n))) => Source::NAMES.get(usize::from(*n)).map_or(n.to_string(), |&s| s.into()),
            (_, Field::MessageType(n)) => Kind::from_subtype(n & 0x0f).map_or(n.to_string(), |kind| kind.name().into()),
            (_, Field::Ssrc(ssrc)) => ssrc.to_string(),
            (_, Field::Other { .. }) => return Vec::new(),
        };
        vec![value]
    }

    /// `text` as [`Message::values`] would give it, such as `Floor Release` for `release`.
    pub fn canonical(self, text: &str) -> Result<Vec<String>, TextError> {
        let mut message = Message::new(Kind::Request, 0);
        message.set(self, text)?;
        Ok(message.values(self))
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Attribute {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        Self::ALL
            .into_iter()
            .find(|attribute| attribute.name() == text)
            .ok_or_else(|| TextError::Attribute(text.into()))
    }
}

impl Message {
    /// Empty when the field is absent. Indicator bits and track references give one value each.
    pub fn values(&self, attribute: Attribute) -> Vec<String> {
        let Some(id) = attribute.field() else { return vec![self.ack_required.to_string()] };
        self.fields.iter().filter(|field| field.id() == id).flat_map(|field| attribute.values_in(field)).collect()
    }

    /// Sets one value and keeps the rest of its field.
    pub fn set(&mut self, attribute: Attribute, text: &str) -> Result<(), TextError> {
        self.try_set(attribute, text).ok_or_else(|| TextError::Value { attribute, text: text.into() })
    }

    /// Removes the field that holds the value; a phrase goes alone.
    pub fn remove(&mut self, attribute: Attribute) {
        match (attribute, attribute.field(), self.cause()) {
            (Attribute::Phrase, _, Some(cause)) => self.set_field(Field::RejectCause { cause, phrase: String::new() }),
            (_, Some(id), _) => self.remove_field(id),
            (_, None, _) => self.ack_required = false,
        }
    }

    fn try_set(&mut self, attribute: Attribute, text: &str) -> Option<()> {
        let owned = || (text.len() <= MAX_TEXT_OCTETS).then(|| text.to_owned());
        let words = || text.split([' ', ',']).filter(|word| !word.is_empty());
        let flag = || match text {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        };
        let queue = self.queue_info().unwrap_or(QueueInfo { position: 1, priority: 0 });
        let track = || self.track_info().cloned().unwrap_or_default();
        let field = match attribute {
            Attribute::Priority => Field::Priority(text.parse().ok()?),
            Attribute::Duration => Field::Duration(text.parse().ok()?),
            Attribute::Cause => {
                Field::RejectCause { cause: text.parse().ok()?, phrase: self.values(Attribute::Phrase).concat() }
            }
            Attribute::Phrase => Field::RejectCause { cause: self.cause().unwrap_or(255), phrase: owned()? },
            Attribute::Position => Field::QueueInfo(QueueInfo { position: text.parse().ok()?, ..queue }),
            Attribute::QueuePriority => Field::QueueInfo(QueueInfo { priority: text.parse().ok()?, ..queue }),
            Attribute::GrantedParty => Field::GrantedParty(owned()?),
            Attribute::MayRequest => Field::Permission(flag()?.into()),
            Attribute::User => Field::User(owned()?),
            Attribute::QueueSize => Field::QueueSize(text.parse().ok()?),
            Attribute::Sequence => Field::Sequence(text.parse().ok()?),
            Attribute::QueuedUser => Field::QueuedUser(owned()?),
            Attribute::Source => Field::Source(Source(Source::NAMES.iter().position(|&name| name == text)? as u16)),
            Attribute::TrackQueueing => Field::TrackInfo(TrackInfo { queueing: flag()?.into(), ..track() }),
            Attribute::TrackType => Field::TrackInfo(TrackInfo { participant_type: owned()?, ..track() }),
            Attribute::TrackReferences => {
                let references = words().map(|word| word.parse().ok()).collect::<Option<_>>()?;
                Field::TrackInfo(TrackInfo { references, ..track() })
            }
            Attribute::Acknowledges => Field::MessageType(text.parse::<Kind>().ok()? as u8),
            Attribute::Indicator => Field::Indicator(
                words().try_fold(Indicator::NONE, |all, word| Some(all | Indicator::from_name(word)?))?,
            ),
            Attribute::Ssrc => Field::Ssrc(text.parse().ok()?),
            Attribute::Alias => Field::Alias(owned()?),
            Attribute::AckRequired => {
                self.ack_required = flag()?;
                return Some(());
            }
        };
        self.set_field(field);
        Some(())
    }
}
