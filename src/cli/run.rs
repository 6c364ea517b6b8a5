//! `iwftest run`

mod status_line;

use std::{num::NonZeroUsize, path::PathBuf, sync::Arc};

use self::status_line::StatusLine;
use super::{
    bench_args::{BenchArgs, PoolArgs},
    exit::{Failure, Outcome},
    fault_args::FaultArgs,
    report::GateArgs,
    suite_args::SuiteArgs,
};
use crate::{
    lmr::Adapter,
    report::{self, Console, Header, Recorder, Scope, Shard, Stored, tell},
    runner::{self, Progress, ReferenceSetup, Repeat, Selected, Steering, Target},
    suite::{case::Case, profile::Profile},
};

const NO_RESCUE: &str =
    "the run's reports are not stored\n  hint: make room, and `iwftest report` renders what its folder holds";

const RUNNING: &str = "Running";
const RESULTS: &str = "Results";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    pool: PoolArgs,
    #[command(flatten)]
    fault: FaultArgs,
    /// Cases that run at once; a device needs a pool for more than one [default: 1, or 48 against the reference IWF]
    #[arg(long, value_name = "N", help_heading = RUNNING)]
    jobs: Option<NonZeroUsize>,
    /// Run each case N times; every attempt is kept, and the worst gives the verdict
    #[arg(long, value_name = "N", help_heading = RUNNING)]
    repeat: Option<Repeat>,
    /// Run the cases in the order that this number gives
    #[arg(long, value_name = "SEED", help_heading = RUNNING)]
    shuffle: Option<u64>,
    /// Run share I of N, counted from 1; `merge` joins the results
    #[arg(long, value_name = "I/N", help_heading = RUNNING)]
    shard: Option<Shard>,
    /// Only the cases that failed, were undecided or did not finish in this earlier run
    #[arg(long, value_name = "DIR", help_heading = RUNNING)]
    rerun_failed: Option<PathBuf>,
    /// The folder for the reports [default: a new one under reports/]
    #[arg(long, value_name = "DIR", help_heading = RESULTS)]
    out: Option<PathBuf>,
    #[command(flatten, next_help_heading = RESULTS)]
    gate: GateArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let (profile, setup) = self.fault.apply(self.pool.apply(self.bench.profile()?)?)?;
        let profile = Arc::new(profile);
        let target = self.target(&profile, setup)?;
        let (suite, selected) = self.suite.select(&profile)?;
        let Selected { cases: selected, left_out } = self.still_failing(selected)?;
        let repeat = self.repeat.unwrap_or_default();
        let mut scope = Scope::of(&suite, self.suite.selection(), left_out, repeat);
        scope.retest = self.rerun_failed.is_some();
        let mut cases = self.share(selected.clone())?;
        let header = Header::of(&profile, &target, &suite, ids(&selected));
        let header = Header {
            scopes: vec![scope],
            options: Some(report::bench_options(std::env::args_os().map(|it| it.to_string_lossy().into()), &profile)),
            shard: self.shard,
            shuffle_seed: self.shuffle,
            planned: ids(&cases),
            gate: self.gate.load(&ids(&suite.cases), &header.rules)?,
            ..header
        };
        let (jobs, shortfall) = target.jobs(&profile, self.jobs);
        shortfall.inspect(|shortfall| tell(&format!("note: {shortfall}\n")));
        if self.shuffle.is_none() && jobs > 1 {
            runner::longest_first(&mut cases);
        }
        let interrupt = runner::on_signal();
        let mut recorder = Recorder::create(self.out.as_deref(), header)?;
        let mut console = Console::new();
        console.begin(recorder.header());
        // An operator is asked on the same terminal.
        let is_watched = StatusLine::has_terminal() && profile.lmr.adapter() != Adapter::Manual;
        let (progress, status) =
            (Progress::new(if is_watched { &cases } else { &[] }, jobs, repeat), StatusLine::default());
        let note = |text: &str| status.above(|| tell(&format!("note: {text}\n")));
        let steering = Steering { device_jobs: jobs, repeat, interrupt: &interrupt, progress: &progress, note: &note };
        let cut_short = status.shown_during(is_watched.then_some(&progress), || {
            runner::run_steered(&cases, &profile, &target, &steering, |result| {
                status.above(|| {
                    console.case(recorder.header(), &result);
                    for error in recorder.record(result) {
                        Failure::from(error).report();
                    }
                })
            })
        });
        let folder = recorder.folder().to_owned();
        let (run, sealed) = recorder.finish(cut_short.map(|cause| cause.to_string()));
        if let Err(error) = sealed {
            Failure::from(error).report();
            let stored = Stored { run, folder: Some(folder) };
            let spare = rescue(&stored).ok_or_else(|| Failure::bench(NO_RESCUE))?;
            console.summary(&stored.run, &spare);
            return Err(Failure::bench(format!(
                "the run was stored in {} instead; move it to keep it",
                spare.display()
            )));
        }
        console.summary(&run, &folder);
        Ok(run.status().into())
    }

    fn target(&self, profile: &Profile, setup: ReferenceSetup) -> Result<Target, Failure> {
        if let Some(address) = self.bench.device(profile)? {
            if setup.fault.is_some() {
                return Err(Failure::usage(
                    "--fault is for the built-in reference IWF, and cannot change a device\n  hint: to try it over the network, start `iwftest sim --fault NAME`",
                ));
            }
            return Ok(Target::Device(address));
        }
        Ok(Target::reference(setup, profile, self.jobs))
    }

    fn still_failing(&self, mut selected: Selected) -> Result<Selected, Failure> {
        let Some(folder) = &self.rerun_failed else { return Ok(selected) };
        let earlier = report::load(folder)?;
        let failed = earlier.cases_to_rerun();
        selected.cases.retain(|case| failed.contains(&case.id.as_str()));
        selected.left_out.retain(|case| failed.contains(&case.id.as_str()));
        if selected.cases.is_empty() {
            return Err(Failure::usage(format!(
                "none of the selected cases failed in {}, so there is nothing to run",
                folder.display()
            )));
        }
        Ok(selected)
    }

    fn share(&self, mut cases: Vec<Arc<Case>>) -> Result<Vec<Arc<Case>>, Failure> {
        if let Some(shard) = self.shard {
            let count = cases.len();
            cases = runner::shard(cases, shard.index, shard.count);
            if cases.is_empty() {
                return Err(Failure::usage(format!("shard {shard} is empty: only {count} cases are selected")));
            }
        }
        self.shuffle.inspect(|seed| runner::shuffle(&mut cases, *seed));
        Ok(cases)
    }
}

/// A run may have taken hours, and the system's temporary folder is often on another disk.
fn rescue(stored: &Stored) -> Option<PathBuf> {
    let spare = tempfile::Builder::new().prefix("iwftest-run-").tempdir().ok()?;
    report::store_derived(Some(spare.path()), &stored.run, std::slice::from_ref(stored)).ok()?;
    Some(spare.keep())
}

fn ids(cases: &[Arc<Case>]) -> Vec<String> {
    cases.iter().map(|case| case.id.clone()).collect()
}
