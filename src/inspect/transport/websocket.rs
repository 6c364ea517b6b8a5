//! SIP over WebSocket (RFC 7118), where each message of RFC 6455 is one of SIP.

use bytes::{Buf, BytesMut};

use crate::inspect::signs::start_in;
use crate::wire::sip::MAX_MESSAGE_BYTES;

const FINAL: u8 = 0x80;
const COMPRESSED: u8 = 0x40;
const CONTROL: u8 = 0x08;
/// A start line ends within this many bytes.
const START_BYTES: usize = 512;

pub enum Received {
    Message(Vec<u8>),
    Compressed,
    /// Nothing more can be read.
    TooLarge,
}

#[derive(Default)]
pub struct WebSocket {
    buffer: BytesMut,
    /// The frames of a message so far.
    message: Vec<u8>,
    is_compressed: bool,
}

struct FrameHeader {
    flags: u8,
    mask: [u8; 4],
    len: usize,
    payload_len: u64,
}

impl FrameHeader {
    fn of(data: &[u8]) -> Option<Self> {
        let &[flags, second, ref rest @ ..] = data else { return None };
        let (payload_len, len) = match second & 0x7f {
            126 => (u16::from_be_bytes(*rest.first_chunk()?).into(), 4),
            127 => (u64::from_be_bytes(*rest.first_chunk()?), 10),
            short => (short.into(), 2),
        };
        let (mask, len) = if second & 0x80 == 0 { ([0; 4], len) } else { (*data[len..].first_chunk()?, len + 4) };
        Some(Self { flags, mask, len, payload_len })
    }

    fn unmasked(&self, payload: &[u8]) -> impl Iterator<Item = u8> {
        payload.iter().zip(self.mask.into_iter().cycle()).map(|(byte, mask)| byte ^ mask)
    }
}

/// Whether a line of an HTTP head offers or accepts SIP as the protocol.
pub fn names_sip(line: &[u8]) -> bool {
    const NAME: &[u8] = b"sec-websocket-protocol:";
    let Some((name, value)) = line.split_at_checked(NAME.len()) else { return false };
    name.eq_ignore_ascii_case(NAME) && value.split(|byte| *byte == b',').any(|word| word.trim_ascii() == b"sip")
}

/// Whether the bytes are a frame with the start of a SIP message, for a stream whose handshake was missed.
pub fn begins_sip(data: &[u8]) -> bool {
    FrameHeader::of(data).filter(|header| matches!(header.flags & !FINAL, 1 | 2)).is_some_and(|header| {
        let start = header.unmasked(&data[header.len..]).take(START_BYTES);
        start_in(&start.take_while(|byte| *byte != b'\n').collect::<Vec<_>>()) == Some(0)
    })
}

impl WebSocket {
    pub fn held_bytes(&self) -> usize {
        self.buffer.len() + self.message.len()
    }

    pub fn push(&mut self, data: &[u8]) {
        self.buffer.extend_from_slice(data);
    }

    /// `None` until more is pushed.
    pub fn next_message(&mut self) -> Option<Received> {
        loop {
            let header = FrameHeader::of(&self.buffer)?;
            if header.payload_len > (MAX_MESSAGE_BYTES - self.message.len()) as u64 {
                return Some(Received::TooLarge);
            }
            let end = header.len + header.payload_len as usize;
            let (payload, is_data) = (self.buffer.get(header.len..end)?, header.flags & CONTROL == 0);
            if is_data {
                self.message.extend(header.unmasked(payload));
                self.is_compressed |= header.flags & COMPRESSED != 0;
            }
            self.buffer.advance(end);
            if is_data && header.flags & FINAL != 0 {
                let message = std::mem::take(&mut self.message);
                let is_compressed = std::mem::take(&mut self.is_compressed);
                return Some(if is_compressed { Received::Compressed } else { Received::Message(message) });
            }
        }
    }
}
