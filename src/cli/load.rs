//! `iwftest load`

use std::{
    fs,
    io::IsTerminal,
    num::NonZeroU64,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    bench_args::{BenchArgs, PoolArgs},
    exit::{Failure, Outcome},
    fault_args::FaultArgs,
};
use crate::{
    check::Severity,
    engine::result::CaseResult,
    load::{self, Job, Length, Limit, MEASURES, Pages, Progress, Schedule},
    population::Period,
    report::{self, Header, Recorder, case_text, print},
    runner::{self, Target},
    suite::{Suite, case::Case, profile::Profile},
};

/// The reference gets this many seconds' worth of identities, up to the second figure.
const REFERENCE_POOL: (f64, f64) = (10.0, 2000.0);

#[derive(clap::Args)]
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
    #[arg(long, value_name = "N", required_unless_present = "duration", conflicts_with = "duration")]
    count: Option<NonZeroU64>,
    /// For how long to start calls, such as 30s
    #[arg(long, value_name = "DURATION")]
    duration: Option<Period>,
    /// A bound that decides the exit status, such as call-setup:95%:300ms
    #[arg(long = "limit", value_name = "NAME:PERCENT:TIME")]
    limits: Vec<Limit>,
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    pool: PoolArgs,
    #[command(flatten)]
    fault: FaultArgs,
    /// The folder for the reports [default: a new one under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|rate| (0.001..=1e7).contains(rate))
        .ok_or("a rate is a number of calls a second, from 0.001 to 10000000")
}

impl Args {
    pub fn execute(self) -> Outcome {
        let length =
            self.count.map_or(Length::Time(self.duration.unwrap_or_default().0), |count| Length::Count(count.get()));
        let schedule = Schedule::new(self.rate, self.ramp_to.unwrap_or(self.rate), length);
        let profile = self.pool.apply(self.bench.profile()?)?;
        let (suite, cases) = self.cases(&profile)?;
        self.check_limits(&cases)?;
        let (profile, target) = self.target(profile, &cases, schedule)?;
        let (profile, folder) = (Arc::new(profile), report::free_folder(self.out.as_deref(), jiff::Timestamp::now())?);
        let job = Job { cases: &cases, profile: &profile, target: &target, schedule, limits: &self.limits };
        let driven = runner::block_on(load::drive(job, runner::on_signal(), |progress| show(&progress, schedule)));
        let (summary, examples) = driven.flatten().map_err(Failure::bench)?;
        let header = Header::of(&profile, &target, &suite, examples.iter().map(|example| example.id.clone()).collect());
        let pages = Pages {
            device: header.device.title(),
            case: self.case.display().to_string(),
            summary: &summary,
            has_examples: !examples.is_empty(),
        };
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
                folder.display(),
                pages.conclusion()
            ));
        }
        store(&folder, &pages, header, examples)?;
        Ok(summary.status().into())
    }

    fn cases(&self, profile: &Profile) -> Result<(Suite, Vec<Arc<Case>>), Failure> {
        let name = self.case.to_string_lossy();
        let is_file =
            self.case.exists() || self.case.extension().is_some_and(|ending| ending == "yaml" || ending == "yml");
        let suite = Suite::load(is_file.then_some(&*self.case), profile).map_err(Failure::usage)?;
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
        let known =
            || MEASURES.into_iter().chain(cases.iter().flat_map(|case| case.index.labels.iter().map(String::as_str)));
        match self.limits.iter().find(|limit| !known().any(|name| name == limit.measure)) {
            Some(limit) => {
                let hint = crate::suite::yaml::suggest(&limit.measure, known()).unwrap_or_default();
                Err(Failure::usage(format!(
                    "--limit names `{}`, which is no measure and no step's label\n  hint: {hint}",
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
            let size = (schedule.first.max(schedule.last) * seconds).min(most).min(schedule.count as f64).ceil();
            profile = PoolArgs::of(size as u32).apply(profile)?;
        }
        let (profile, setup) = self.fault.apply(profile)?;
        Ok((profile, Target::Reference { setup: Box::new(setup), jobs: 1 }))
    }
}

fn show(Progress { elapsed, counts }: &Progress, schedule: Schedule) {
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
        eprint!("\r{line}\x1b[K");
    } else if elapsed.as_secs() % 10 == 1 {
        eprintln!("{line}");
    }
}

fn store(folder: &Path, pages: &Pages, header: Header, examples: Vec<CaseResult>) -> Result<(), Failure> {
    let files = [
        ("load.json", Ok(pages.json().into_bytes())),
        ("junit.xml", pages.junit()),
        ("report.html", Ok(pages.html().into_bytes())),
    ];
    for (name, content) in files {
        let path = folder.join(name);
        content
            .and_then(|content| fs::write(&path, content))
            .map_err(|error| Failure::bench(format!("cannot write {}: {error}", path.display())))?;
    }
    if !examples.is_empty() {
        let mut recorder = Recorder::create(Some(&folder.join("failures")), header)?;
        examples.into_iter().try_for_each(|example| recorder.record(example))?;
        recorder.finish(None)?;
    }
    Ok(())
}
