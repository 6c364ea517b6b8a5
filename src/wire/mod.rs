//! Bytes to values and back.
pub mod floor;
pub mod rtp;
