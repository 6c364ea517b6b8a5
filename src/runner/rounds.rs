//! Many cases at once, each against an instance of the reference IWF of its own.

use std::sync::Arc;

use super::parallel::{Quota, in_order};
use super::{ReferenceSetup, Steering, run_on_reference};
use crate::clock::now;
use crate::result::{CaseResult, Verdict};
use crate::rule::Rule;
use crate::suite::case::Case;
use crate::suite::profile::Profile;

pub(super) fn run(
    cases: &[Arc<Case>],
    profile: &Arc<Profile>,
    setup: &ReferenceSetup,
    jobs: usize,
    steering: &Steering,
    finished: impl FnMut(CaseResult),
) {
    let run_one = |case: &Arc<Case>| {
        steering.progress.begin(case, now());
        run_on_reference(case, profile, setup, steering.interrupt)
    };
    in_rounds(cases.to_vec(), Quota::for_cases(jobs), steering, run_one, finished);
}

/// How many cases a machine can carry shows only as they run. One that the others have starved judged nothing, so it
/// runs again among fewer.
fn in_rounds(
    mut cases: Vec<Arc<Case>>,
    mut quota: Quota,
    steering: &Steering,
    run_one: impl Fn(&Arc<Case>) -> CaseResult + Sync,
    mut finished: impl FnMut(CaseResult),
) {
    loop {
        let (fewer, mut starved) = (quota.thinned().filter(|_| cases.len() > 1), Vec::new());
        let sort = |(case, result): (Arc<Case>, CaseResult)| match fewer {
            Some(_) if was_starved(&result) && !*steering.interrupt.borrow() => {
                steering.progress.put_back(&case);
                starved.push(case);
            }
            _ => finished(result),
        };
        in_order(&cases, quota, |case| case.index.has_speech(), |case| (case.clone(), run_one(case)), sort);
        let Some(fewer) = fewer.filter(|_| !starved.is_empty()) else { return };
        (steering.note)(&format!(
            "this machine could not keep up with {} of the cases, so they run again, {} at a time",
            starved.len(),
            fewer.jobs
        ));
        (cases, quota) = (starved, fewer);
    }
}

fn was_starved(result: &CaseResult) -> bool {
    result.verdict == Verdict::Inconclusive && result.findings.iter().any(|it| it.rule == Rule::BENCH_OVERLOADED)
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::check::{Finding, Severity};
    use crate::runner::{Progress, Repeat, never_interrupted};
    use crate::suite::Suite;

    #[test]
    fn only_a_starved_case_runs_again_and_only_while_there_can_be_fewer_beside_it() {
        let text = "id: a\npurpose: b\nmatrix: { n: [once, always, also, failing, unsure] }\nsteps: [{ never: BYE, at: alice }]";
        let suite =
            Suite::of_text("a.yaml", text, &Profile::reference()).unwrap_or_else(|problems| panic!("{problems}"));
        let (tries, notes, mut verdicts) = (Mutex::new(Vec::new()), Mutex::new(Vec::new()), Vec::new());
        let run_one = |case: &Arc<Case>| {
            let mut tries = tries.lock().unwrap();
            let (verdict, rule) = match &*case.id {
                "a/once" if tries.contains(&case.id) => (Verdict::Pass, Rule::CLEAN_UP_INCOMPLETE),
                "a/failing" => (Verdict::Fail, Rule::BENCH_OVERLOADED),
                "a/unsure" => (Verdict::Inconclusive, Rule::BENCH_UNDECIDED),
                _ => (Verdict::Inconclusive, Rule::BENCH_OVERLOADED),
            };
            tries.push(case.id.clone());
            let findings = vec![Finding::new(rule, Severity::Warning, "")];
            CaseResult { findings, ..CaseResult::blank(case, verdict, jiff::Timestamp::now()) }
        };
        let (interrupt, progress) = (&never_interrupted(), &Progress::default());
        let note = &|text: &str| notes.lock().unwrap().push(text.to_owned());
        let steering = Steering { device_jobs: 1, repeat: Repeat::ONCE, interrupt, progress, note };
        let quota = Quota { jobs: 16, with_speech: 16 };
        in_rounds(suite.cases, quota, &steering, run_one, |result| verdicts.push((result.id, result.verdict)));

        verdicts.sort_by(|one, other| one.0.cmp(&other.0));
        let tries = tries.into_inner().unwrap();
        let told = verdicts.iter().map(|(id, verdict)| (tries.iter().filter(|it| *it == id).count(), *verdict));
        use Verdict::{Fail, Inconclusive, Pass};
        assert_eq!(
            Vec::from_iter(told),
            [(3, Inconclusive), (3, Inconclusive), (1, Fail), (2, Pass), (1, Inconclusive)]
        );
        assert!(notes.into_inner().unwrap()[0].ends_with("3 of the cases, so they run again, 4 at a time"));
    }
}
