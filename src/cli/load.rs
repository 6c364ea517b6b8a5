//! `iwftest load`

use std::{io::IsTerminal, path::PathBuf, sync::Arc, time::Duration};

use super::{
    bench_args::{BenchArgs, PoolArgs, load_suite},
    exit::{Failure, Outcome},
    fault_args::FaultArgs,
};
use crate::clock;
use crate::{
    check::Severity,
    load::{self, Length, Limit, LoadOrder, LoadProgress, Pages, Schedule, measures_of},
    net::Batching,
    population::{Period, PeriodError},
    report::{Header, LoadFolder, case_text, print, tell, tell_in_place},
    runner::{self, Target},
    suite::{Suite, case::Case, profile::Profile},
};

/// The reference gets this many seconds' worth of identities, up to the second figure.
const REFERENCE_POOL: (f64, f64) = (10.0, 2000.0);
/// Up to this rate there is CPU to spare, and a capture that shows each datagram is worth more.
const HIGHEST_RATE_WITHOUT_OFFLOAD: f64 = 1000.0;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("length").required(true))]
pub struct Args {
    /// A case file, or the ID of a built-in case. The variants of a matrix take turns
    #[arg(value_name = "CASE.yaml")]
    case: PathBuf,
    /// Calls to start each second
    #[arg(long, value_name = "N", value_parser = rate)]
    rate: f64,
    /// Let the rate go evenly to this one
    #[arg(long, value_name = "N", value_parser = rate)]
    ramp_to: Option<f64>,
    /// How many calls to start
    #[arg(long, value_name = "N", group = "length", value_parser = count)]
    count: Option<u64>,
    /// For how long to start calls, such as 30s
    #[arg(long, value_name = "DURATION", group = "length", value_parser = duration)]
    duration: Option<Duration>,
    /// A bound that decides the exit status, such as call-setup:95%:300ms
    #[arg(long = "limit", value_name = "NAME:PERCENT:TIME")]
    limits: Vec<Limit>,
    /// Hand each datagram to the system by itself at any rate, so that a capture on this machine shows them apart
    #[arg(long)]
    no_offload: bool,
    /// The folder for the reports [default: a new one under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    pool: PoolArgs,
    #[command(flatten)]
    fault: FaultArgs,
}

#[derive(Debug, thiserror::Error)]
enum BadFigure {
    #[error("a rate is a number of calls a second, from 0.001 to 10000000")]
    Rate,
    #[error("a count is a whole number of calls, at least 1")]
    Count,
    #[error(transparent)]
    Duration(#[from] PeriodError),
    #[error("it has to be at least 1ms")]
    NoTime,
}

fn rate(text: &str) -> Result<f64, BadFigure> {
    text.parse().ok().filter(|rate| (0.001..=1e7).contains(rate)).ok_or(BadFigure::Rate)
}

fn count(text: &str) -> Result<u64, BadFigure> {
    text.parse().ok().filter(|count| *count > 0).ok_or(BadFigure::Count)
}

fn duration(text: &str) -> Result<Duration, BadFigure> {
    Some(text.parse::<Period>()?.0).filter(|time| !time.is_zero()).ok_or(BadFigure::NoTime)
}

impl Args {
    pub fn execute(self) -> Outcome {
        let length = self.count.map_or(Length::Time(self.duration.unwrap_or_default()), Length::Count);
        let schedule = Schedule::new(self.rate, self.ramp_to.unwrap_or(self.rate), length);
        let profile = self.pool.apply(self.bench.profile()?)?;
        let (suite, cases) = self.cases(&profile)?;
        self.check_limits(&cases)?;
        let (profile, target) = self.target(profile, &cases, schedule)?;
        let (profile, folder) = (Arc::new(profile), LoadFolder::claim(self.out.as_deref())?);
        let job = LoadOrder {
            cases: &cases,
            profile: &profile,
            target: &target,
            schedule,
            limits: &self.limits,
            batching: self.batching(schedule),
        };
        let driven = clock::in_real_time(load::drive(job, runner::on_signal(), |progress| show(&progress, schedule)));
        let (mut summary, examples) = driven.map_err(Failure::bench)?.map_err(Failure::bench)?;
        let header = Header::of(&profile, &target, &suite, examples.iter().map(|example| example.id.clone()).collect());
        summary.notices.extend(header.changed_settings());
        let pages = Pages {
            device: header.device.title(),
            case: self.case.display().to_string(),
            summary: &summary,
            has_examples: !examples.is_empty(),
        };
        let files = pages.files();
        let stored = folder.store(&files, &header, &examples);
        let spare = stored.as_ref().err().and_then(|_| LoadFolder::rescue(&files, &header, &examples));
        if self.json {
            print(&pages.json());
        } else {
            let first = examples
                .first()
                .map(|first| format!("{}: {}\n", first.id, case_text(&header, first, Severity::Warning)));
            print(&format!(
                "\n{}{}  Reports: {}\n{}\n",
                first.unwrap_or_default(),
                pages.text(),
                spare.as_deref().unwrap_or(folder.path()).display(),
                pages.conclusion()
            ));
        }
        let Err(error) = stored else { return Ok(summary.status().into()) };
        Failure::from(error).report();
        Err(Failure::bench(match spare {
            Some(spare) => format!("the load was stored in {} instead; move it to keep it", spare.display()),
            None => "the load's reports are not stored whole; its summary is on standard output".to_owned(),
        }))
    }

    fn batching(&self, schedule: Schedule) -> Batching {
        let is_fast = schedule.highest_rate() > HIGHEST_RATE_WITHOUT_OFFLOAD;
        if is_fast && !self.no_offload { Batching::Offloaded } else { Batching::On }
    }

    fn cases(&self, profile: &Profile) -> Result<(Suite, Vec<Arc<Case>>), Failure> {
        let name = self.case.to_string_lossy();
        let is_file =
            self.case.exists() || self.case.extension().is_some_and(|ending| ending == "yaml" || ending == "yml");
        let suite = load_suite(is_file.then_some(&*self.case), profile)?;
        let is_named = |case: &&Arc<Case>| {
            is_file || case.id.strip_prefix(&*name).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let mut cases: Vec<_> = suite.cases.iter().filter(is_named).cloned().collect();
        if cases.iter().any(|case| case.not_applicable.is_none()) {
            cases.retain(|case| case.not_applicable.is_none());
        }
        if cases.is_empty() {
            return Err(Failure::usage(format!(
                "`{name}` is neither a file with a case nor a built-in case\n  hint: `iwftest list` shows the IDs"
            )));
        }
        Ok((suite, cases))
    }

    fn check_limits(&self, cases: &[Arc<Case>]) -> Result<(), Failure> {
        let known = || cases.iter().flat_map(|case| measures_of(case));
        match self.limits.iter().find(|limit| !known().any(|name| name == limit.measure)) {
            Some(limit) => {
                let hint = crate::suite::yaml::suggest(&limit.measure, known()).unwrap_or_default();
                Err(Failure::usage(format!(
                    "--limit names `{}`, which this case does not measure\n  hint: {hint}",
                    limit.measure
                )))
            }
            None => Ok(()),
        }
    }

    fn target(
        &self,
        mut profile: Profile,
        cases: &[Arc<Case>],
        schedule: Schedule,
    ) -> Result<(Profile, Target), Failure> {
        let has_clients = cases.iter().any(|case| !case.index.clients.is_empty());
        if has_clients && profile.population.pool.size > 0 {
            return Err(Failure::usage(
                "clients have one set of credentials, so a case with clients cannot use a pool",
            ));
        }
        if let Some(address) = self.bench.device(&profile)? {
            return match self.fault.fault {
                Some(_) => Err(Failure::usage("--fault is for the reference IWF; give it to `sim` instead")),
                None => Ok((profile, Target::Device(address))),
            };
        }
        if profile.population.pool.size == 0 && !has_clients {
            let (seconds, most) = REFERENCE_POOL;
            let size = (schedule.highest_rate() * seconds).min(most).min(schedule.count as f64).ceil();
            profile = PoolArgs::of(size as u32).apply(profile)?;
        }
        // As in a run, both ends turn on the protection that a case is about.
        cases.iter().filter_map(|case| case.index.protection).for_each(|wanted| profile.protection.turn_on(wanted));
        let (profile, setup) = self.fault.apply(profile)?;
        Ok((profile, Target::Reference { setup: Box::new(setup), jobs: 1 }))
    }
}

fn show(LoadProgress { elapsed, counts }: &LoadProgress, schedule: Schedule) {
    let line = format!(
        "{:>4} s  {} of {} started, {} passed, {} failed, {} undecided, {} running",
        elapsed.as_secs(),
        counts.started,
        schedule.count,
        counts.passed,
        counts.failed,
        counts.undecided,
        counts.running()
    );
    if std::io::stderr().is_terminal() {
        tell_in_place(&line);
    } else if elapsed.as_secs() % 10 == 1 {
        tell(&format!("{line}\n"));
    }
}
