//! `iwftest list`.

use super::bench_args::{BenchArgs, SuiteArgs};
use super::exit::{Exit, Failure, Outcome};
use crate::describe::Listing;
use crate::report::print;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    bench: BenchArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a test specification in Markdown, with every step in words
    #[arg(long, conflicts_with = "json")]
    spec: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let profile = self.bench.profile()?;
        let suite = self.suite.load(&profile)?;
        let cases = self.suite.selection().apply(&suite).map_err(Failure::usage)?;
        let listing = Listing::of(&cases, |case| self.bench.obstacle(case, &profile));
        print(&match self {
            Self { json: true, .. } => format!("{:#}\n", listing.to_json()),
            Self { spec: true, .. } => listing.to_specification(&suite, &profile),
            _ => listing.to_text(),
        });
        Ok(Exit::Passed)
    }
}
