//! Documents about a suite and a profile, made without running anything.

mod coverage;
mod estimate;
mod listing;
mod markdown;
mod procedure;
mod provision;

pub use coverage::Coverage;
pub use listing::Listing;
pub use provision::Provision;
