//! Runs one case against a device.

pub mod result;
mod stored_bytes;
