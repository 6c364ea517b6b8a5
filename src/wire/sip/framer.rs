//! Messages out of a byte stream (RFC 3261 18.3).

use bytes::{Buf, Bytes, BytesMut};

use super::Message;
use super::index::Span;
use super::parse::{MAX_MESSAGE_BYTES, start_line, stream_body_len, too_large};
use crate::wire::{Fault, rtp};

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    Message(Message),
    /// Two CRLFs between messages, which ask for one in return (RFC 5626 4.4.1).
    Ping,
}

/// Whether a datagram only keeps a path open: it is blank, or it is STUN (RFC 5626 4.4.2).
pub fn is_keep_alive(datagram: &[u8]) -> bool {
    datagram.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace()) || rtp::is_keep_alive(datagram)
}

/// Where the next message starts is no longer known, so the connection has to close.
#[derive(Debug, thiserror::Error)]
#[error("{fault}")]
pub struct FramingError {
    pub fault: Fault,
    /// What was waiting to be read.
    pub bytes: Bytes,
}

/// Holds at most one message and one read, provided that [`next_frame`](Self::next_frame) is drained after each push.
#[derive(Debug, Default)]
pub struct Framer {
    buffer: BytesMut,
    /// How far the search for the empty line has come.
    searched: usize,
    start_line_seen: bool,
    /// Length of the whole message, once its head is there.
    length: Option<usize>,
    line_feeds: u8,
}

impl Framer {
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    /// The start of a message whose end has not come.
    pub fn pending(&self) -> &[u8] {
        &self.buffer
    }

    /// `None` until more is pushed. After an error the framer is empty again.
    pub fn next_frame(&mut self) -> Result<Option<Frame>, FramingError> {
        self.advance().map_err(|fault| FramingError { fault, bytes: std::mem::take(self).buffer.freeze() })
    }

    fn advance(&mut self) -> Result<Option<Frame>, Fault> {
        while let Some(byte @ (b'\r' | b'\n')) = self.buffer.first().copied() {
            self.buffer.advance(1);
            self.line_feeds += u8::from(byte == b'\n');
            if self.line_feeds == 2 {
                self.line_feeds = 0;
                return Ok(Some(Frame::Ping));
            }
        }
        if self.length.is_none()
            && let Some(head) = self.head_len()?
        {
            self.length = Some(head.saturating_add(stream_body_len(&self.buffer[..head])?.unwrap_or(0)));
        }
        if self.length.unwrap_or(self.buffer.len()) > MAX_MESSAGE_BYTES {
            return Err(too_large());
        }
        let Some(bytes) = self.length.and_then(|length| self.buffer.get(..length)) else { return Ok(None) };
        let message = Message::framed(bytes)?;
        self.buffer.advance(message.bytes().len());
        (self.searched, self.start_line_seen, self.length, self.line_feeds) = (0, false, None, 0);
        Ok(Some(Frame::Message(message)))
    }

    fn head_len(&mut self) -> Result<Option<usize>, Fault> {
        for end in memchr::memchr_iter(b'\n', &self.buffer[self.searched..]).map(|at| self.searched + at) {
            if !std::mem::replace(&mut self.start_line_seen, true) {
                start_line(&self.buffer, Span::new(0, end))?;
            }
            if matches!(self.buffer[..end], [.., b'\n'] | [.., b'\n', b'\r']) {
                return Ok(Some(end + 1));
            }
        }
        self.searched = self.buffer.len();
        Ok(None)
    }
}
