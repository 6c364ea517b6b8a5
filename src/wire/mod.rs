//! Bytes to values and back.

pub mod body;
mod fault;
pub mod floor;
pub mod group_document;
pub mod mcptt;
pub mod protection;
pub mod rtp;
pub mod sdp;
pub mod sip;
pub mod xml;

pub use fault::{Fault, MAX_FAULTS, offset_in};
