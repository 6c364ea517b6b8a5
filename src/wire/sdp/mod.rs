//! Session descriptions (RFC 4566), as lines.

mod floor_params;
mod read;
mod rtcp;
#[cfg(test)]
mod tests;
mod write;

pub use floor_params::FloorParams;
pub use read::{Codec, Direction, Line, Media, Sdp};
pub use rtcp::RtcpWishes;
pub use write::SdpWriter;

pub const CONTENT_TYPE: &str = "application/sdp";
