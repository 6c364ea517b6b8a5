//! Reads a datagram as far as it can, and says what was wrong with it.

use super::field::WantedShape;
use super::message::{ACK_BIT, APP_NAME, HEADER_OCTETS, RTCP_APP};
use super::{Field, FieldId, Kind, Message};

/// Most flaws that are kept for one datagram.
const MAX_FLAWS: usize = 16;
const RTCP_TYPES: std::ops::RangeInclusive<u8> = 192..=223;
const PADDING_BIT: u8 = 0x20;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    /// The messages to act on, without their malformed fields.
    pub messages: Vec<Message>,
    pub flaws: Vec<Flaw>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// Offset in the datagram.
    pub offset: usize,
    pub kind: FlawKind,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FlawKind {
    #[error("{0} octets are too few for the header of a floor control message")]
    Short(usize),
    #[error("the RTCP version is {0}, not 2")]
    Version(u8),
    #[error("packet type {0} is not RTCP")]
    NotRtcp(u8),
    #[error("the header announces {announced} octets, but {left} are left in the datagram")]
    Length { announced: usize, left: usize },
    #[error("the RTCP padding bit is set")]
    PaddingBit,
    #[error("the floor control message shares its datagram with another kind of RTCP packet")]
    Compound,
    #[error("the RTCP APP packet is named \"{}\", not \"MCPT\"", .0.escape_ascii())]
    OtherApplication([u8; 4]),
    #[error("subtype {0} is not a floor control message")]
    Subtype(u8),
    #[error("{0} has no form that asks for a Floor Ack")]
    AckBit(Kind),
    #[error("{0} runs past the end of the message")]
    FieldOverrun(FieldId),
    #[error("{id} has a value of {length} octets, but must hold {wanted}")]
    FieldValue { id: FieldId, length: usize, wanted: WantedShape },
    #[error("the padding after {0} is not zero")]
    FieldPadding(FieldId),
    #[error("the spare bits of {0} are not zero")]
    SpareBits(FieldId),
}

/// Whether a datagram of unknown purpose starts as a floor control message, well formed or not.
pub fn looks_like_floor(datagram: &[u8]) -> bool {
    datagram.get(1) == Some(&RTCP_APP) && datagram.get(8..HEADER_OCTETS) == Some(APP_NAME)
}

/// Ordinary RTCP packets give neither a message nor a flaw.
pub fn decode(datagram: &[u8]) -> Decoded {
    let mut decoded = Decoded::default();
    let mut offset = 0;
    let mut after_other_rtcp = false;
    while offset < datagram.len() {
        let packet = match next_packet(&datagram[offset..]) {
            Ok(packet) => packet,
            Err(kind) => {
                decoded.flag(offset, kind);
                break;
            }
        };
        if packet[1] == RTCP_APP {
            if after_other_rtcp && looks_like_floor(packet) {
                decoded.flag(offset, FlawKind::Compound);
            }
            decoded.read_app(packet, offset);
        } else {
            if !after_other_rtcp && !decoded.messages.is_empty() {
                decoded.flag(offset, FlawKind::Compound);
            }
            after_other_rtcp = true;
        }
        offset += packet.len();
    }
    decoded
}

fn next_packet(rest: &[u8]) -> Result<&[u8], FlawKind> {
    let &[first, packet_type, high, low] = rest.first_chunk().ok_or(FlawKind::Short(rest.len()))?;
    if first >> 6 != 2 {
        return Err(FlawKind::Version(first >> 6));
    }
    if !RTCP_TYPES.contains(&packet_type) {
        return Err(FlawKind::NotRtcp(packet_type));
    }
    let announced = (usize::from(u16::from_be_bytes([high, low])) + 1) * 4;
    rest.get(..announced).ok_or(FlawKind::Length { announced, left: rest.len() })
}

impl Decoded {
    fn flag(&mut self, offset: usize, kind: FlawKind) {
        if self.flaws.len() < MAX_FLAWS {
            self.flaws.push(Flaw { offset, kind });
        }
    }

    fn read_app(&mut self, packet: &[u8], offset: usize) {
        let Some((&[first, _, _, _, a, b, c, d, ref name @ ..], mut body)) =
            packet.split_first_chunk::<HEADER_OCTETS>()
        else {
            return self.flag(offset, FlawKind::Short(packet.len()));
        };
        if name != APP_NAME {
            return self.flag(offset + 8, FlawKind::OtherApplication(*name));
        }
        let ack_required = first & ACK_BIT != 0;
        let Some(kind) = Kind::from_subtype(first & 0x0f) else {
            return self.flag(offset, FlawKind::Subtype(first & 0x1f));
        };
        if ack_required && !kind.can_ask_for_ack() {
            return self.flag(offset, FlawKind::AckBit(kind));
        }
        if first & PADDING_BIT != 0 {
            self.flag(offset, FlawKind::PaddingBit);
            let padding = body.last().map_or(0, |&count| usize::from(count));
            body = &body[..body.len().saturating_sub(padding).next_multiple_of(4)];
        }
        if let Some(fields) = self.read_fields(body, offset + HEADER_OCTETS) {
            self.messages.push(Message { kind, ack_required, ssrc: u32::from_be_bytes([a, b, c, d]), fields });
        }
    }

    /// `body` is a whole number of words. Gives nothing when the bounds of a field cannot be trusted.
    fn read_fields(&mut self, mut body: &[u8], mut offset: usize) -> Option<Vec<Field>> {
        let mut fields = Vec::new();
        while let Some(&[id, high, low, _]) = body.first_chunk() {
            let id = FieldId(id);
            let start = 1 + id.length_octets();
            let length = usize::from(if start == 2 { high.into() } else { u16::from_be_bytes([high, low]) });
            let Some((whole, rest)) = body.split_at_checked((start + length).next_multiple_of(4)) else {
                self.flag(offset, FlawKind::FieldOverrun(id));
                return None;
            };
            let (value, padding) = whole[start..].split_at(length);
            match Field::read(id, value) {
                Ok(field) => {
                    if value.iter().rev().take(field.spare_octets()).any(|&octet| octet != 0) {
                        self.flag(offset, FlawKind::SpareBits(id));
                    }
                    fields.push(field);
                }
                Err(wanted) => self.flag(offset, FlawKind::FieldValue { id, length, wanted }),
            }
            if padding.iter().any(|&octet| octet != 0) {
                self.flag(offset + start + length, FlawKind::FieldPadding(id));
            }
            offset += whole.len();
            body = rest;
        }
        Some(fields)
    }
}
