//! `iwftest schema`.

use super::exit::{Exit, Outcome};
use crate::describe::{case_schema, contract_schema, fault_schema, profile_schema};
use crate::report::print;

#[derive(clap::Args)]
pub struct Args {
    /// The kind of file
    #[arg(value_enum)]
    kind: SchemaKind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchemaKind {
    /// Cases and fragments
    Case,
    Contract,
    Profile,
    /// Faults and variations
    Fault,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let schema = match self.kind {
            SchemaKind::Case => case_schema(),
            SchemaKind::Contract => contract_schema(),
            SchemaKind::Profile => profile_schema(),
            SchemaKind::Fault => fault_schema(),
        };
        print(&format!("{schema:#}\n"));
        Ok(Exit::Passed)
    }
}
