//! The reference IWF.

mod media;
