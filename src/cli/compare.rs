//! `iwftest compare`.

use std::path::PathBuf;

use super::exit::Outcome;
use crate::report::{self, Comparison, Stored};

#[derive(clap::Args)]
pub struct Args {
    /// The run to compare with: its folder or its results.json
    earlier: PathBuf,
    /// The run to judge
    later: PathBuf,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let (earlier, later) = (Stored::open(&self.earlier)?.run, Stored::open(&self.later)?.run);
        let comparison = Comparison::new(&earlier, &later);
        report::print(&comparison.to_string());
        Ok(comparison.status().into())
    }
}
