//! Cases, fragments, the profile and the requirements: loaded and validated, with source positions.

pub mod applicability;
pub mod case;
pub mod cast;
mod claim;
mod fixtures;
mod library;
pub mod lmr_action;
mod load;
mod origin;
pub mod profile;
pub mod requirements;
pub mod shipped;
pub mod sources;
pub mod spelling;
mod table;
pub mod yaml;

pub use claim::{Severity, SourceLine};
pub use load::{Problems, Suite};
pub use origin::Origin;

#[cfg(test)]
mod tests;
