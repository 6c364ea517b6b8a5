//! Bytes to values and back.
pub mod floor;
pub mod rtp;

pub mod body;
mod fault;
pub mod mcptt;
pub mod sdp;
pub mod sip;
pub mod xml;

pub use fault::{Fault, MAX_FAULTS, offset_in};
