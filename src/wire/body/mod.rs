//! The parts of a message's body, bare or multipart (RFC 2046, RFC 5621). Bodies are bytes throughout.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub(super) use read::PartPlace;
pub use read::{Body, MAX_PARTS, Part, find, is_encoded, parts};
pub use write::{NewPart, multipart};
