//! The reference IWF.
