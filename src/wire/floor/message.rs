//! One floor control message, and its way onto the wire (TS 24.380 8.1, 8.2).

use std::fmt;

use super::{Attribute, Field, FieldId, Indicator, QueueInfo, Source, TrackInfo};
use crate::wire::hex;

pub(super) const HEADER_OCTETS: usize = 12;
pub(super) const RTCP_APP: u8 = 204;
pub(super) const APP_NAME: &[u8; 4] = b"MCPT";
pub(super) const ACK_BIT: u8 = 0x10;

/// A message type; the number is its subtype without the acknowledgement bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Request = 0,
    Granted = 1,
    Taken = 2,
    Deny = 3,
    Release = 4,
    Idle = 5,
    Revoke = 6,
    RevokeRequest = 7,
    QueuePositionRequest = 8,
    QueuePositionInfo = 9,
    Ack = 10,
    MediaFlowControl = 11,
    QueuedRequests = 14,
    ReleaseMultiTalker = 15,
}

impl Kind {
    pub const ALL: [Self; 14] = [
        Self::Request,
        Self::Granted,
        Self::Taken,
        Self::Deny,
        Self::Release,
        Self::Idle,
        Self::Revoke,
        Self::RevokeRequest,
        Self::QueuePositionRequest,
        Self::QueuePositionInfo,
        Self::Ack,
        Self::MediaFlowControl,
        Self::QueuedRequests,
        Self::ReleaseMultiTalker,
    ];

    pub fn from_subtype(subtype: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|&kind| kind as u8 == subtype)
    }

    /// The name in TS 24.380, which cases and faults use too.
    pub fn name(self) -> &'static str {
        match self {
            Self::Request => "Floor Request",
            Self::Granted => "Floor Granted",
            Self::Taken => "Floor Taken",
            Self::Deny => "Floor Deny",
            Self::Release => "Floor Release",
            Self::Idle => "Floor Idle",
            Self::Revoke => "Floor Revoke",
            Self::RevokeRequest => "Floor Revoke Request",
            Self::QueuePositionRequest => "Floor Queue Position Request",
            Self::QueuePositionInfo => "Floor Queue Position Info",
            Self::Ack => "Floor Ack",
            Self::MediaFlowControl => "Unicast Media Flow Control",
            Self::QueuedRequests => "Queued Floor Requests",
            Self::ReleaseMultiTalker => "Floor Release Multi Talker",
        }
    }

    /// Whether the message has a form that asks for a Floor Ack.
    pub fn can_ask_for_ack(self) -> bool {
        use Kind::*;
        matches!(self, Granted | Taken | Deny | Release | Idle | QueuePositionInfo | MediaFlowControl | QueuedRequests)
    }

    /// What a Reject Cause means in a message of this kind.
    pub fn cause_text(self, cause: u16) -> Option<&'static str> {
        Some(match (self, cause) {
            (Self::Deny, 1) => "another client has the floor",
            (Self::Deny, 2) => "server error",
            (Self::Deny, 3) | (Self::Revoke, 1) => "nobody else is in the call",
            (Self::Deny, 4) => "too soon to ask again",
            (Self::Deny, 5) => "receive only",
            (Self::Deny, 7) => "queue full",
            (Self::Revoke, 2) => "talked too long",
            (Self::Revoke, 3) => "no permission to talk",
            (Self::Revoke, 4) => "pre-empted",
            (Self::Revoke, 7) => "revoked by another client",
            (Self::Deny | Self::Revoke, 6) => "no resources",
            (Self::Deny | Self::Revoke, 255) => "other reason",
            _ => return None,
        })
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub kind: Kind,
    pub ack_required: bool,
    /// The sender's SSRC. The talker's is in a field.
    pub ssrc: u32,
    /// In wire order.
    pub fields: Vec<Field>,
}

/// The value of the first field that fits the pattern.
macro_rules! first {
    ($message:expr, $pattern:pat => $value:expr) => {
        $message.fields.iter().find_map(|field| match field {
            $pattern => Some($value),
            _ => None,
        })
    };
}

impl Message {
    pub fn new(kind: Kind, ssrc: u32) -> Self {
        Self { kind, ack_required: false, ssrc, fields: Vec::new() }
    }

    pub fn with(mut self, field: impl Into<Field>) -> Self {
        self.fields.push(field.into());
        self
    }

    pub fn with_optional(mut self, field: Option<Field>) -> Self {
        self.fields.extend(field);
        self
    }

    /// The Floor Ack for this message, if it asks for one.
    pub fn acknowledgement(&self, ssrc: u32, source: Source) -> Option<Self> {
        self.ack_required.then(|| {
            Self::new(Kind::Ack, ssrc)
                .with(Field::Source(source))
                .with(Field::MessageType(self.kind as u8))
                .with_optional(self.field(FieldId::TRACK_INFO).cloned())
        })
    }

    pub fn field(&self, id: FieldId) -> Option<&Field> {
        self.fields.iter().find(|field| field.id() == id)
    }

    /// Replaces the field of that ID where it stands, or appends it.
    pub fn set_field(&mut self, field: Field) {
        match self.fields.iter_mut().find(|old| old.id() == field.id()) {
            Some(old) => *old = field,
            None => self.fields.push(field),
        }
    }

    pub fn remove_field(&mut self, id: FieldId) {
        self.fields.retain(|field| field.id() != id);
    }

    pub fn priority(&self) -> Option<u8> {
        first!(self, Field::Priority(priority) => *priority)
    }

    pub fn cause(&self) -> Option<u16> {
        first!(self, Field::RejectCause { cause, .. } => *cause)
    }

    pub fn queue_info(&self) -> Option<QueueInfo> {
        first!(self, Field::QueueInfo(info) => *info)
    }

    pub fn granted_party(&self) -> Option<&str> {
        first!(self, Field::GrantedParty(id) => id.as_str())
    }

    pub fn user(&self) -> Option<&str> {
        first!(self, Field::User(id) => id.as_str())
    }

    pub fn track_info(&self) -> Option<&TrackInfo> {
        first!(self, Field::TrackInfo(track) => track)
    }

    /// No bit is set when the field is left out.
    pub fn indicator(&self) -> Indicator {
        first!(self, Field::Indicator(bits) => *bits).unwrap_or_default()
    }

    pub fn is_dual_floor(&self) -> bool {
        self.indicator().contains(Indicator::DUAL_FLOOR)
    }

    pub fn talker_ssrc(&self) -> Option<u32> {
        first!(self, Field::Ssrc(ssrc) => *ssrc)
    }

    /// The five bits on the wire, with the acknowledgement bit.
    pub fn subtype(&self) -> u8 {
        self.kind as u8 | if self.ack_required { ACK_BIT } else { 0 }
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(96);
        out.extend([0x80 | self.subtype(), RTCP_APP, 0, 0]);
        out.extend(self.ssrc.to_be_bytes());
        out.extend(APP_NAME);
        for field in &self.fields {
            field.write(&mut out);
        }
        let words = u16::try_from(out.len() / 4 - 1).unwrap_or(u16::MAX);
        out[2..4].copy_from_slice(&words.to_be_bytes());
        out
    }
}

/// One line, in the words that a case would use: `Floor Deny { cause: 5 (receive only) }`.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut entries = Vec::new();
        for field in &self.fields {
            if let Field::Other { id, value } = field {
                entries.push(format!("{id}: 0x{}", hex(value)));
            }
            for attribute in Attribute::ALL.into_iter().filter(|attribute| attribute.field() == Some(field.id())) {
                let values = attribute.values_in(field).join(" ");
                match (attribute, self.cause().and_then(|cause| self.kind.cause_text(cause))) {
                    (Attribute::Cause, Some(meaning)) => entries.push(format!("{attribute}: {values} ({meaning})")),
                    _ if values.is_empty() => {}
                    _ => entries.push(format!("{attribute}: {}", values.escape_debug())),
                }
            }
        }
        if self.ack_required {
            entries.push(format!("{}: true", Attribute::AckRequired));
        }
        if entries.is_empty() { self.kind.fmt(f) } else { write!(f, "{} {{ {} }}", self.kind, entries.join(", ")) }
    }
}
