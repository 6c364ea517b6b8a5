//! Documents about a suite and a profile, made without running anything.

mod case_schema;
mod contract_schema;
mod copies;
mod coverage;
mod export;
mod fault_schema;
mod glossary;
mod key_files;
mod listing;
mod markdown;
mod procedure;
mod procedure_media;
mod provision;
mod rules;
mod schema;
mod standards;
mod standing_rules;

pub use case_schema::case_schema;
pub use contract_schema::contract_schema;
pub use coverage::Coverage;
pub use export::export;
pub use fault_schema::fault_schema;
pub use key_files::KeyFiles;
pub use listing::Listing;
pub use provision::Provision;
pub use rules::{rule_coverage_json, rule_coverage_text, rules_text};
pub use schema::profile_schema;
pub use standards::{declaration_text, standards_text};
pub use standing_rules::StandingRule;
