//! Cases, fragments, the profile and the requirements: loaded and validated, with source positions.

pub mod lmr_action;
pub mod profile;
pub mod requirements;
pub mod yaml;
