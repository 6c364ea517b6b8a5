//! Tests the suite against the reference IWF: faults have to be caught, and variations must change no verdict.

mod choice;
mod cores;
mod duties;
mod lines;
mod mutations;
mod outcome;
mod spoiling;
mod sweep;
mod trials;

use std::sync::Arc;

use duties::Duties;
pub use outcome::{CaseClaim, Milestone, SelfTestReport};
use outcome::{FaultOutcome, VariationOutcome};
use trials::Trials;

use crate::result::Verdict;
use crate::runner::faults::FaultEntry;
use crate::runner::in_parallel;
use crate::suite::case::Case;
use crate::suite::profile::Profile;
use crate::suite::yaml::Problem;
use crate::suite::{Problems, Suite};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Portion {
    Faults,
    Variations,
    Sweep,
    /// Every case on the plain reference, and nothing else
    Plain,
}

pub struct SelfTestOptions {
    /// Parts of names, or beginnings of the IDs of requirements and rules.
    pub filters: Vec<String>,
    /// Beginnings of case IDs.
    pub cases: Vec<String>,
    /// The suite is the user's, and need not cover the built-in requirements.
    pub has_own_suite: bool,
    pub has_own_faults: bool,
    pub only: Vec<Portion>,
    /// Tries each variation on every case that it concerns.
    pub thorough: bool,
    pub jobs: usize,
}

impl SelfTestOptions {
    fn includes(&self, part: Portion) -> bool {
        self.only.is_empty() || self.only.contains(&part)
    }

    fn takes_case(&self, id: &str) -> bool {
        self.cases.is_empty() || self.cases.iter().any(|prefix| id.starts_with(prefix))
    }

    fn takes_requirement(&self, id: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|prefix| id.starts_with(prefix))
    }

    fn takes(&self, entry: &FaultEntry) -> bool {
        self.includes(if entry.is_fault() { Portion::Faults } else { Portion::Variations })
            && (self.filters.is_empty()
                || entry.breaks.iter().any(|id| self.takes_requirement(id))
                || self.filters.iter().any(|part| entry.name.contains(part)))
    }
}

/// `load_suite` gives the cases as they are under a profile.
pub fn run(
    entries: &[FaultEntry],
    load_suite: impl Fn(&Profile) -> Result<Suite, Problems>,
    options: &SelfTestOptions,
    mut progress: impl FnMut(Milestone),
) -> Result<SelfTestReport, Problems> {
    let profile = Arc::new(Profile::reference());
    let suite = load_suite(&profile)?;
    let duties = Duties::of(&suite);
    entries.iter().try_for_each(|entry| duties.check(entry))?;
    entries.iter().try_for_each(|entry| check_cases(entry, &suite))?;
    let cases: Vec<_> = suite.cases.iter().filter(|case| options.takes_case(&case.id)).cloned().collect();
    let is_wanted = |entry: &&FaultEntry| {
        options.takes(entry) && (options.cases.is_empty() || cases.iter().any(|case| duties.concerns(entry, case)))
    };
    let mut trials =
        Trials::new(entries.iter().filter(is_wanted).collect(), cases, profile.clone(), &duties, &load_suite)?;
    trials.is_narrowed = !options.cases.is_empty();
    let sweeps = options.only.contains(&Portion::Sweep) || options.only.is_empty() && options.filters.is_empty();
    trials.sweep = sweeps.then(|| sweep::Sweep::new(profile.clone()));
    let mut report = SelfTestReport::default();
    if options.includes(Portion::Faults) {
        report.without_fault = duties.requirements_without_fault(entries, options);
        report.rules_without_fault = duties.rules_without_fault(entries, options);
        let lines = duties.lines_to_try(options);
        trials.line_faults = (!lines.is_empty()).then(|| lines::LineFaults::new(profile, lines));
    }

    let claims = claims(&trials, options);
    let is_needed = |case: &usize| {
        sweeps
            || trials.serves_lines(*case)
            || options.only.contains(&Portion::Plain)
            || claims.iter().any(|(claimant, _)| claimant == case)
            || trials.entries.iter().any(|entry| duties.concerns(entry, &trials.cases[*case]))
    };
    let needed: Vec<_> = (0..trials.cases.len()).filter(is_needed).collect();
    let (faults, variations): (Vec<_>, Vec<_>) =
        (0..trials.entries.len()).partition(|entry| trials.entries[*entry].is_fault());
    let tasks: Vec<_> = (needed.iter().copied().map(Task::Baseline))
        .chain(faults.into_iter().map(Task::Fault))
        .chain(claims.iter().map(|(case, requirement)| Task::Claim(*case, requirement)))
        .collect();
    in_parallel(
        &tasks,
        options.jobs,
        |task| task.has_speech(&trials),
        |task| task.perform(&trials),
        |event| {
            if let Some(event) = event {
                progress(event.clone());
                report.add(event);
            }
        },
    );
    if let Some(lines) = &trials.line_faults {
        lines.try_all(&trials, options.jobs, |outcome| {
            report.rules_without_fault.retain(|rule| *rule != outcome.requirement);
            progress(Milestone::Fault(outcome.clone()));
            report.add(Milestone::Fault(outcome));
        });
    }
    vary(&variations, &trials, options, |outcome| {
        progress(Milestone::Variation(outcome.clone()));
        report.add(Milestone::Variation(outcome));
    });
    report.sweep = trials.sweep.as_ref().map(|sweep| sweep.finish(&trials, options.jobs));
    report.runs = trials.count() + report.sweep.as_ref().map_or(0, |sweep| sweep.live);
    report.repeated = trials.repeated();
    report.sort();
    Ok(report)
}

enum Task<'a> {
    Baseline(usize),
    Fault(usize),
    Claim(usize, &'a str),
}

impl Task<'_> {
    fn has_speech(&self, trials: &Trials) -> bool {
        match *self {
            Self::Baseline(case) | Self::Claim(case, _) => trials.cases[case].index.has_speech(),
            Self::Fault(fault) => trials
                .cases
                .iter()
                .any(|case| case.index.has_speech() && trials.duties.concerns(trials.entries[fault], case)),
        }
    }

    fn perform(&self, trials: &Trials) -> Option<Milestone> {
        match *self {
            Self::Baseline(case) => trials.flaw_of_baseline(case).map(Milestone::Broken),
            Self::Fault(fault) => try_fault(trials, fault).map(Milestone::Fault),
            Self::Claim(case, requirement) => {
                let has_run = trials.baseline(case).verdict == Verdict::Pass;
                let is_exercised = has_run
                    && choice::for_claim(trials, case, requirement)
                        .into_iter()
                        .any(|fault| trials.catch(fault, requirement, case).is_some());
                let claim = CaseClaim { case: trials.cases[case].id.clone(), requirement: requirement.to_owned() };
                has_run.then_some(Milestone::Claim(claim, is_exercised))
            }
        }
    }
}

/// The outcome on the first duty on which the fault is missed, or else on its first. A duty that none of the chosen
/// cases judges is left out when `--case` has narrowed them.
fn try_fault(trials: &Trials, fault: usize) -> Option<FaultOutcome> {
    let entry = trials.entries[fault];
    let is_judged = |duty: &&String| {
        !trials.is_narrowed
            || trials.cases.iter().any(|case| entry.is_for(&case.id) && trials.duties.can_catch(entry, duty, case))
    };
    let outcomes = entry.breaks.iter().filter(is_judged).map(|duty| {
        let candidates = choice::for_fault(trials, fault, duty);
        let catch = candidates.iter().find_map(|case| trials.catch(fault, duty, *case));
        let missed = candidates.iter().filter(|_| catch.is_none()).map(|case| trials.describe(fault, *case));
        FaultOutcome {
            name: entry.name.clone(),
            requirement: duty.clone(),
            description: entry.description.clone(),
            caught: catch.is_some(),
            tried: missed.collect(),
            by: catch,
        }
    });
    outcomes.min_by_key(|outcome| outcome.caught)
}

fn vary(variations: &[usize], trials: &Trials, options: &SelfTestOptions, mut finished: impl FnMut(VariationOutcome)) {
    let mut pairs = Vec::new();
    let choose = |variation: &usize| (*variation, choice::for_variation(trials, *variation, options.thorough));
    in_parallel(
        variations,
        options.jobs,
        |_| false,
        choose,
        |(variation, cases)| {
            pairs.extend(cases.into_iter().map(|case| (variation, case)));
        },
    );
    pairs.sort_by(|a, b| trials.baseline(b.1).seconds.total_cmp(&trials.baseline(a.1).seconds));
    let mut changes = Vec::new();
    let compare =
        |&(variation, case): &(usize, usize)| trials.change(variation, case).map(|change| (variation, change));
    in_parallel(
        &pairs,
        options.jobs,
        |(_, case)| trials.cases[*case].index.has_speech(),
        compare,
        |change| changes.extend(change),
    );
    for &variation in variations {
        let changed: Vec<_> = changes.extract_if(.., |(of, _)| *of == variation).map(|(_, change)| change).collect();
        let cases = pairs.iter().filter(|&&(of, case)| of == variation && trials.applies(of, case)).count();
        let acted = cases > 0 && trials.has_acted(variation);
        // Under `--case`, a variation may simply be about other cases.
        if acted || options.cases.is_empty() {
            let FaultEntry { name, description, .. } = trials.entries[variation];
            let (name, description) = (name.clone(), description.clone());
            finished(VariationOutcome { name, description, passed: acted && changed.is_empty(), cases, changed });
        }
    }
}

fn claims_of(case: &Case) -> impl Iterator<Item = &str> {
    case.index.requirements.iter().map(|claimed| claimed.id.as_str())
}

fn check_cases(entry: &FaultEntry, suite: &Suite) -> Result<(), Problem> {
    let ids = || suite.cases.iter().map(|case| &case.id);
    // A suite of one's own need not have the cases that a built-in file names.
    let is_foreign = |prefix: &str| !ids().any(|id| id.split('/').next() == prefix.split('/').next());
    match entry.cases.iter().find(|prefix| !is_foreign(prefix) && !ids().any(|id| id.starts_with(*prefix))) {
        Some(prefix) => Err(Problem::unknown(&entry.at, "case", prefix, ids())),
        None => Ok(()),
    }
}

/// The claims to exercise. A filter that picks faults by name leaves too few of them to tell.
fn claims<'a>(trials: &'a Trials, options: &SelfTestOptions) -> Vec<(usize, &'a str)> {
    let all = trials.cases.iter().enumerate().flat_map(|(place, case)| claims_of(case).map(move |id| (place, id)));
    all.filter(|(_, id)| options.includes(Portion::Faults) && options.takes_requirement(id)).collect()
}
