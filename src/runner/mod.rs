//! Runs a selection of cases against a device or the reference IWF.
pub mod faults;
