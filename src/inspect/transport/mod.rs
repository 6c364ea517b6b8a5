//! SIP messages out of the transports that cut them into pieces.

mod reader;
mod sctp;
mod tcp;
mod websocket;

pub(super) use sctp::Associations;
pub(super) use tcp::Streams;
