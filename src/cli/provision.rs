//! `iwftest provision`.

use super::bench_args::{BenchArgs, PoolArgs};
use super::exit::{Exit, Outcome};
use crate::describe::Provision;
use crate::report::print;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    pool: PoolArgs,
    /// Print JSON instead of Markdown
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let profile = self.pool.apply(self.bench.profile()?)?;
        let provision = Provision::of(&profile);
        print(&if self.json { format!("{:#}\n", provision.to_json()) } else { provision.to_markdown() });
        Ok(Exit::Passed)
    }
}
