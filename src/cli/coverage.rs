//! `iwftest coverage`.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use super::bench_args::BenchArgs;
use super::exit::{Exit, Failure, Outcome};
use super::suite_args::SuiteArgs;
use crate::describe::{Coverage, rule_coverage_json, rule_coverage_text, standards_text};
use crate::report::{self, Run, WatchedRule, print, rule_rows, standards::Standards};
use crate::result::{CaseResult, Verdict};
use crate::runner::{self, ReferenceSetup, Selection, in_parallel, never_interrupted, run_in_memory, run_on_reference};
use crate::suite::case::Case;
use crate::suite::profile::{Declaration, Profile};

#[derive(clap::Args)]
#[command(after_help = "With --profile or --device, only the cases that will run on that bench count.\n\
                        --requirement and --role choose the requirements that are shown.")]
pub struct Args {
    /// Show which rules of the monitors come up, by running the cases on the reference IWF in virtual time
    #[arg(long, conflicts_with_all = ["requirements", "roles"])]
    rules: bool,
    /// Show what this stored run proved of each standard, and which rules of the monitors came up in it
    #[arg(long, value_name = "DIR", conflicts_with_all = ["filters", "skips", "exact", "cases", "add_cases", "profile", "device"])]
    run: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    bench: BenchArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let selection = self.suite.selection();
        if let Some(folder) = &self.run {
            return self.show_run(&report::load(folder)?, &selection);
        }
        let profile = self.bench.profile()?;
        let mut suite = self.suite.load(&profile)?;
        selection.check_names(&suite).map_err(Failure::usage)?;
        let is_chosen = |case: &Case| selection.admits(&case.ids());
        runner::rule_out_misfits(&mut suite, self.suite.cases.as_deref(), &profile, is_chosen);
        let obstacle = |case: &Case| {
            let unchosen =
                || (!is_chosen(case)).then(|| runner::not_started(case, Verdict::NotRun, "it is not selected"));
            runner::obstacle(case, &profile, self.bench.is_reference(), &never_interrupted()).or_else(unchosen)
        };
        let cases = suite.cases.iter().map(|case| &**case).filter(|case| is_chosen(case));
        let cases = cases.filter(|case| self.bench.is_reference() || obstacle(case).is_none());
        let rules = WatchedRule::all(&suite, &profile);
        if self.rules {
            return self.show_rules(&rules, &rehearse(&cases.collect::<Vec<_>>(), &self.suite)?);
        }
        let standards = narrowed(Standards::planned(&suite, &profile, obstacle), &selection)?;
        let coverage = Coverage::of(suite.catalogue.iter().filter(|row| selection.covers(row)), cases, &rules);
        self.show(&profile.declaration(), &standards, &[], (json!(coverage), coverage.to_string()))
    }

    fn show_run(&self, run: &Run, selection: &Selection) -> Outcome {
        if self.rules {
            return self.show_rules(&run.header.rules, &run.cases);
        }
        let mut rows = rule_rows(&run.header.rules, &run.cases);
        let is_asked = |id: &String| run.header.requirement(id).is_some_and(|row| selection.covers(row));
        rows.retain(|row| !selection.asks_for_requirements() || row.rule.requirements.iter().any(is_asked));
        let text = if rows.is_empty() { String::new() } else { rule_coverage_text(&rows) };
        let standards = narrowed(Standards::of(run), selection)?;
        self.show(&run.declaration(), &standards, &run.doubts(), (rule_coverage_json(&rows), text))
    }

    /// Puts the verdict by standard after a table, which comes as JSON and as text.
    fn show(
        &self,
        declaration: &Declaration,
        standards: &Standards,
        doubts: &[&str],
        table: (Value, String),
    ) -> Outcome {
        let (mut json, text) = table;
        if self.json {
            (json["declaration"], json["standards"]) = (declaration.to_json(), json!(standards));
            json["doubts"] = doubts.into();
            print(&format!("{json:#}\n"));
        } else {
            let cautions = declaration.defect().into_iter().chain(doubts.iter().map(ToString::to_string));
            let parts = [text, standards_text(standards), cautions.map(|caution| caution + "\n").collect()];
            print(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n"));
        }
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

fn narrowed<'a>(mut standards: Standards<'a>, selection: &Selection) -> Result<Standards<'a>, Failure> {
    let rows = || standards.0.iter().flat_map(|standard| &standard.requirements);
    if let Some(prefix) =
        selection.requirements.iter().find(|prefix| !rows().any(|row| Selection::is_under(row.id, prefix)))
    {
        return Err(Failure::usage(format!("no requirement ID begins with `{prefix}`")));
    }
    standards.narrow(selection);
    if standards.0.is_empty() && !selection.roles.is_empty() {
        return Err(Failure::usage("none of these requirements binds that role"));
    }
    Ok(standards)
}

/// The results of these cases, without their evidence. The reference has its own profile, so nothing reaches a device.
fn rehearse(wanted: &[&Case], suite: &SuiteArgs) -> Result<Vec<CaseResult>, Failure> {
    let profile = Arc::new(Profile::reference());
    let (mut cases, setup) = (suite.load(&profile)?.cases, ReferenceSetup::plain(&profile));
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
