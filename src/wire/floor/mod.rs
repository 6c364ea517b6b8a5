//! Floor control messages (TS 24.380 clause 8).

mod attribute;
mod decode;
mod field;
mod form;
mod indicator;
mod message;
#[cfg(test)]
mod tests;

pub use attribute::{Attribute, TextError};
pub use decode::{Decoded, Flaw, FlawKind, decode, looks_like_floor};
pub use field::{DenyCause, Field, FieldId, QueueInfo, RevokeCause, Source, TrackInfo};
pub use form::Form;
pub use indicator::Indicator;
pub use message::{Kind, Message};
