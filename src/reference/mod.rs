//! The reference IWF.

pub mod faults;
mod media;
