//! `iwftest report`, and the options and exit statuses that it shares with `run`.

use std::path::PathBuf;

use super::bench_args::warn_of;
use super::exit::{Exit, Failure, Outcome};
use crate::report::{
    self, CUSTOMER, Console, Gate, Run, Status, StoreError, Stored, WatchedRule,
    cover::{self, Cover},
    waivers,
};

#[derive(clap::Args)]
pub struct Args {
    /// The run: its folder or its results file
    run: PathBuf,
    /// Write a copy of the run here, and leave the original as it is
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    issue: IssueArgs,
    /// Print a waivers file for the run's failures, with the reasons left blank
    #[arg(long, conflicts_with = "out")]
    draft_waivers: bool,
    /// Print a cover sheet to fill in, for --cover
    #[arg(long, conflicts_with_all = ["out", "draft_waivers"])]
    draft_cover: bool,
}

/// What can be laid on results that are already stored.
#[derive(clap::Args)]
pub struct IssueArgs {
    #[command(flatten)]
    gate: GateArgs,
    /// The cover sheet of the customer's edition: its number, the customer, the item and who authorised it
    #[arg(long, value_name = "FILE")]
    cover: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct GateArgs {
    /// Known failures, which then do not fail the job
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Exit with 3 if a case could not be run, or was skipped by only a part of its ID
    #[arg(long)]
    complete: bool,
}

impl GateArgs {
    /// `suite` is the ID of every case, selected or not.
    pub fn load(&self, suite: &[String], rules: &[WatchedRule]) -> Result<Gate, Failure> {
        Gate::read(self.waivers.as_deref(), self.complete, suite, rules).map_err(Failure::usage)
    }
}

impl IssueArgs {
    /// Whether that has changed the run.
    pub fn apply(&self, run: &mut Run) -> Result<bool, Failure> {
        let before = (run.header.gate.clone(), run.header.cover.clone());
        run.header.gate.complete |= self.gate.complete;
        if let Some(path) = &self.gate.waivers {
            let file = Gate::read_waivers(path, &run.header.rules).map_err(Failure::usage)?;
            if let Some(claims) = &run.header.claims {
                warn_of(&file.unknown_cases(&Vec::from_iter(claims.iter().map(|case| case.id.clone()))));
            }
            run.header.gate.waivers = file.waivers;
        }
        // A report that was issued cannot change and keep its number and revision.
        if run.header.gate != before.0 {
            run.header.cover = None;
        }
        if let Some(path) = &self.cover {
            let cover = Cover::read(path, Some(run)).map_err(Failure::usage)?;
            let gaps = cover.gaps().join(", ");
            if !gaps.is_empty() {
                report::tell(&format!(
                    "warning: {} lacks {gaps}, so {CUSTOMER} is marked as a draft\n",
                    path.display()
                ));
            }
            run.header.cover = Some(cover.into());
        }
        Ok((&run.header.gate, &run.header.cover) != (&before.0, &before.1))
    }
}

impl Args {
    pub fn execute(self) -> Outcome {
        let mut stored = Stored::open(&self.run)?;
        let is_changed = self.issue.apply(&mut stored.run)?;
        let run = &stored.run;
        if self.draft_waivers || self.draft_cover {
            report::print(&if self.draft_cover { cover::draft(run) } else { waivers::draft(run) });
            return Ok(Exit::Passed);
        }
        let folder = match &stored.folder {
            Some(folder) if self.out.is_none() && !is_changed => {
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
