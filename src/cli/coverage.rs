//! `iwftest coverage`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bench_args::{BenchArgs, load_suite};
use super::exit::{Exit, Failure, Outcome};
use crate::describe::{Coverage, rule_coverage_json, rule_coverage_text};
use crate::report::{self, WatchedRule, print, rule_rows};
use crate::result::CaseResult;
use crate::runner::{ReferenceSetup, in_parallel, never_interrupted, run_in_memory, run_on_reference};
use crate::suite::{case::Case, profile::Profile};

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
    /// Show which rules of the monitors come up, by running the cases on the reference IWF in virtual time
    #[arg(long, conflicts_with = "requirement")]
    rules: bool,
    /// Show which rules of the monitors were broken, held or never came up in this stored run
    #[arg(long, value_name = "DIR", conflicts_with_all = ["requirement", "cases", "profile", "device"])]
    run: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        if let Some(folder) = &self.run {
            let run = report::load(folder)?;
            return self.show_rules(&run.header.rules, &run.cases);
        }
        let profile = self.bench.profile()?;
        let mut suite = load_suite(self.cases.as_deref(), &profile)?;
        crate::runner::rule_out_misfits(&mut suite, self.cases.as_deref(), &profile, |_| true);
        let prefix = self.requirement.as_deref().unwrap_or_default();
        let requirements: Vec<_> =
            suite.catalogue.iter().filter(|requirement| requirement.id.starts_with(prefix)).collect();
        if requirements.is_empty() {
            return Err(Failure::usage(format!("no requirement ID begins with `{prefix}`")));
        }
        let cases = suite.cases.iter().map(|case| &**case);
        let cases = cases.filter(|case| self.bench.is_reference() || self.bench.obstacle(case, &profile).is_none());
        let rules = WatchedRule::all(&suite, &profile);
        if self.rules {
            return self.show_rules(&rules, &rehearse(&cases.collect::<Vec<_>>(), self.cases.as_deref())?);
        }
        let coverage = Coverage::of(requirements, cases, &rules);
        print(&if self.json { format!("{:#}\n", serde_json::json!(coverage)) } else { coverage.to_string() });
        Ok(Exit::Passed)
    }

    fn show_rules(&self, rules: &[WatchedRule], cases: &[CaseResult]) -> Outcome {
        if rules.is_empty() {
            return Err(Failure::usage("this run was made by a version that had no monitors"));
        }
        let rows = rule_rows(rules, cases);
        print(&if self.json { format!("{:#}\n", rule_coverage_json(&rows)) } else { rule_coverage_text(&rows) });
        Ok(Exit::Passed)
    }
}

/// The results of these cases, without their evidence. The reference has its own profile, so nothing reaches a device.
fn rehearse(wanted: &[&Case], path: Option<&Path>) -> Result<Vec<CaseResult>, Failure> {
    let profile = Arc::new(Profile::reference());
    let (mut cases, setup) = (load_suite(path, &profile)?.cases, ReferenceSetup::plain(&profile));
    cases.retain(|case| wanted.iter().any(|other| other.id == case.id));
    let (cores, mut results) = (std::thread::available_parallelism().map_or(1, usize::from), Vec::new());
    let run = |case: &Arc<Case>| {
        let CaseResult { verdict, held, findings, started, .. } =
            run_in_memory(case, &profile, &setup, &never_interrupted())
                .unwrap_or_else(|| run_on_reference(case, &profile, &setup, &never_interrupted()));
        CaseResult { held, findings, ..CaseResult::blank(case, verdict, started) }
    };
    in_parallel(&cases, cores, |_| false, run, |result| results.push(result));
    results.sort_by(|a, b| a.id.cmp(&b.id));
    Ok(results)
}
