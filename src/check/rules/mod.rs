//! Standing rules: the form of every message from the device.

pub mod floor;
