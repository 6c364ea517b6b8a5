//! `iwftest schema`.

use super::exit::{Exit, Outcome};
use crate::describe::{case_schema, profile_schema};
use crate::report::print;

#[derive(clap::Args)]
pub struct Args {
    /// The kind of file
    #[arg(value_enum)]
    kind: Kind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Cases and fragments
    Case,
    Profile,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let schema = match self.kind {
            Kind::Case => case_schema(),
            Kind::Profile => profile_schema(),
        };
        print(&format!("{schema:#}\n"));
        Ok(Exit::Passed)
    }
}
