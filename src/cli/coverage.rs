//! `iwftest coverage`.

use std::path::PathBuf;

use super::bench_args::BenchArgs;
use super::exit::{Exit, Failure, Outcome};
use crate::describe::Coverage;
use crate::report::print;
use crate::suite::Suite;

#[derive(clap::Args)]
#[command(after_help = "With --profile or --device, only the cases that will run on that bench count.")]
pub struct Args {
    /// Only the requirements whose ID begins so
    #[arg(long, value_name = "PREFIX")]
    requirement: Option<String>,
    /// A folder of cases, or one case file, in place of the built-in suite
    #[arg(long, value_name = "DIR")]
    cases: Option<PathBuf>,
    #[command(flatten)]
    bench: BenchArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let profile = self.bench.profile()?;
        let mut suite = Suite::load(self.cases.as_deref(), &profile).map_err(Failure::usage)?;
        crate::runner::rule_out_misfits(&mut suite, self.cases.as_deref(), &profile, |_| true);
        let prefix = self.requirement.as_deref().unwrap_or_default();
        let requirements: Vec<_> =
            suite.catalogue.iter().filter(|requirement| requirement.id.starts_with(prefix)).collect();
        if requirements.is_empty() {
            return Err(Failure::usage(format!("no requirement ID begins with `{prefix}`")));
        }
        let cases = suite.cases.iter().map(|case| &**case);
        let cases = cases.filter(|case| self.bench.is_reference() || self.bench.obstacle(case, &profile).is_none());
        let coverage = Coverage::of(requirements, cases);
        print(&if self.json { format!("{:#}\n", serde_json::json!(coverage)) } else { coverage.to_string() });
        Ok(Exit::Passed)
    }
}
