//! `iwftest report`, and the options and exit statuses that it shares with `run`.

use std::path::PathBuf;

use super::exit::{Exit, Failure, Outcome};
use crate::report::{self, Console, Gate, Status, StoreError, Stored, WatchedRule, waivers};

#[derive(clap::Args)]
pub struct Args {
    /// The run: its folder or its results file
    run: PathBuf,
    /// Write a copy of the run here, and leave the original as it is
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    gate: GateArgs,
    /// Print a waivers file for the run's failures, with the reasons left blank
    #[arg(long, conflicts_with = "out")]
    draft_waivers: bool,
}

#[derive(clap::Args)]
pub struct GateArgs {
    /// Known failures, which then do not fail the job
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Exit with 3 if any case could not be run
    #[arg(long)]
    complete: bool,
}

impl GateArgs {
    /// `suite` is the ID of every case, selected or not.
    pub fn load(&self, suite: &[String], rules: &[WatchedRule]) -> Result<Gate, Failure> {
        self.applied_to(Gate::default(), Some(suite), rules)
    }

    fn applied_to(&self, gate: Gate, suite: Option<&[String]>, rules: &[WatchedRule]) -> Result<Gate, Failure> {
        let rules: Vec<_> = rules.iter().map(|rule| rule.id.clone()).collect();
        let waivers = match &self.waivers {
            Some(file) => waivers::read(file, suite, Some(&rules)).map_err(Failure::usage)?,
            None => gate.waivers,
        };
        Ok(Gate { complete: self.complete || gate.complete, waivers })
    }
}

impl Args {
    pub fn execute(self) -> Outcome {
        let mut stored = Stored::open(&self.run)?;
        let gate = self.gate.applied_to(stored.run.header.gate.clone(), None, &stored.run.header.rules)?;
        let regated = std::mem::replace(&mut stored.run.header.gate, gate) != stored.run.header.gate;
        let run = &stored.run;
        if self.draft_waivers {
            report::print(&waivers::draft(run));
            return Ok(Exit::Passed);
        }
        let folder = match &stored.folder {
            Some(folder) if self.out.is_none() && !regated => {
                report::render_again(folder, run)?;
                folder.clone()
            }
            _ => report::store_derived(self.out.as_deref(), run, std::slice::from_ref(&stored))?,
        };
        let mut console = Console::new();
        run.cases.iter().for_each(|case| console.case(&run.header, case));
        console.summary(run, &folder);
        Ok(run.status().into())
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Passed => Self::Passed,
            Status::Failed => Self::Failed,
            Status::Undecided => Self::Undecided,
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Unwritable { .. } => Self::bench(error),
            _ => Self::usage(error),
        }
    }
}
