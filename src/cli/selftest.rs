//! `iwftest selftest`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::bench_args::warn_of;
use super::exit::{Exit, Failure, Outcome};
use crate::report::print;
use crate::runner::faults::{self, FaultEntry};
use crate::selftest::{self, Portion, SelfTestOptions};
use crate::suite::Suite;
use crate::suite::profile::Profile;

/// The runs that need real sockets mostly wait.
const DEFAULT_JOBS: usize = 64;

#[derive(clap::Args)]
pub struct Args {
    /// Only faults and variations whose name contains one of these, or whose requirement or rule begins with it
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// Only the cases whose ID begins so, and the faults for what they claim
    #[arg(long = "case", value_name = "PREFIX")]
    case_prefixes: Vec<String>,
    /// Only this part of the self-test
    #[arg(long, value_name = "PART")]
    only: Vec<Portion>,
    /// Try each variation on every case that it concerns, not on a sample
    #[arg(long)]
    thorough: bool,
    /// A folder of faults and variations, or one file, in place of the built-in ones
    #[arg(long, value_name = "DIR")]
    faults: Option<PathBuf>,
    /// A folder of cases, or one case file, in place of the built-in suite
    #[arg(long, value_name = "DIR")]
    cases: Option<PathBuf>,
    /// Cases that run at once
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    /// The self-test itself reports what is wrong with them.
    fn warn_of_own_files(&self, entries: &[FaultEntry]) {
        let profile = Profile::reference();
        for deviation in entries.iter().filter(|_| self.faults.is_some()).filter_map(|it| it.prepare(&profile).ok()) {
            warn_of(&deviation.warnings);
        }
        if let Some(Ok(suite)) = self.cases.as_deref().map(|cases| Suite::load(Some(cases), &profile)) {
            warn_of(&suite.warnings);
        }
    }

    pub fn execute(self) -> Outcome {
        let entries = faults::load(self.faults.as_deref()).map_err(Failure::usage)?;
        self.warn_of_own_files(&entries);
        let jobs = self.jobs.map_or(DEFAULT_JOBS, NonZeroUsize::get);
        let options = SelfTestOptions {
            filters: self.filters,
            cases: self.case_prefixes,
            has_own_suite: self.cases.is_some(),
            has_own_faults: self.faults.is_some(),
            only: self.only,
            thorough: self.thorough,
            jobs,
        };
        let report = selftest::run(
            &entries,
            |profile| Suite::load(self.cases.as_deref(), profile),
            &options,
            |event| {
                if !self.json {
                    print(&event.to_string());
                }
            },
        );
        let report = report.map_err(Failure::usage)?;
        if report.is_empty() {
            return Err(Failure::usage("nothing is selected: no fault, variation or case fits the filters"));
        }
        print(&if self.json { format!("{:#}\n", serde_json::json!(report)) } else { report.to_string() });
        Ok(if report.holds() { Exit::Passed } else { Exit::Failed })
    }
}
