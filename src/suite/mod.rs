//! Cases, fragments, the profile and the requirements: loaded and validated, with source positions.

pub mod yaml;
