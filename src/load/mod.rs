//! One case many times at a rate, through the same engine and checks as a run.

mod driver;
mod identities;
mod limit;
mod pages;
mod plot;
mod refusals;
mod schedule;
mod stage;
mod statistics;
mod strays;
mod summary;

pub use driver::{LoadOrder, LoadProgress, drive};
pub use limit::Limit;
pub use pages::Pages;
pub use schedule::{Length, Schedule};
pub use statistics::measures_of;
pub use summary::LoadSummary;
