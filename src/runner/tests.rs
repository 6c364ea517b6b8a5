//! Virtual time has to give what real sockets give.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{DEFAULT_JOBS, ReferenceSetup, faults, in_parallel, never_interrupted, run_in_memory, run_on_reference};
use crate::result::{CaseResult, Verdict};
use crate::rule::Rule;
use crate::suite::Suite;
use crate::suite::case::Case;
use crate::suite::profile::Profile;

/// Of the faults, in their order.
const EVERY_NTH: usize = 8;
/// Longer runs are left out of the comparison, which has to sit through them.
const LONGEST_SECONDS: f64 = 10.0;

fn reference_suite() -> (Arc<Profile>, Suite) {
    let profile = Profile::reference();
    let suite = Suite::load(None, &profile).unwrap();
    (Arc::new(profile), suite)
}

/// The verdict, and each error by its rule, requirements and step.
fn essence(result: &CaseResult) -> (Verdict, BTreeSet<String>) {
    // A monitor allows for the time that the harness has lost, so on a busy machine it may not yet miss a message.
    let errors = result.findings.iter().filter(|finding| finding.is_error() && !finding.is_of_monitor());
    (
        result.verdict,
        errors.map(|error| format!("{} {:?} {:?}", error.rule, error.requirements, error.source)).collect(),
    )
}

/// tests/cases.rs shows the same on real sockets.
#[test]
fn every_case_passes_in_virtual_time() {
    let (profile, suite) = reference_suite();
    let (setup, mut others) = (ReferenceSetup::plain(&profile), BTreeSet::new());
    let run = |case: &Arc<Case>| run_in_memory(case, &profile, &setup, &never_interrupted()).expect(&case.id);
    in_parallel(
        &suite.cases,
        2,
        |_| false,
        run,
        |result| others.extend((result.verdict != Verdict::Pass).then_some(result.id)),
    );
    let without_tool = suite.cases.iter().filter(|case| case.index.missing_tool.is_some()).map(|case| case.id.clone());
    assert_eq!(others, without_tool.collect());
}

#[test]
fn faults_give_the_same_verdicts_and_errors_in_virtual_time_as_on_real_sockets() {
    let ((profile, suite), entries) = (reference_suite(), faults::load(None).unwrap());
    let mut caught = Vec::new();
    for entry in entries.iter().filter(|entry| entry.is_fault()).step_by(EVERY_NTH) {
        let faults::Deviation { setup, harness: None, .. } = entry.prepare(&profile).unwrap() else { continue };
        let claims_it = |case: &&Arc<Case>| {
            entry.is_for(&case.id) && case.index.requirements.iter().any(|claimed| entry.breaks.contains(&claimed.id))
        };
        let failure = suite.cases.iter().filter(claims_it).find_map(|case| {
            let result = run_in_memory(case, &profile, &setup, &never_interrupted())?;
            (!essence(&result).1.is_empty() && result.verdict == Verdict::Fail && result.seconds < LONGEST_SECONDS)
                .then_some((case, result))
        });
        caught.extend(failure.map(|(case, result)| (&entry.name, case, setup, result)));
    }
    let mut compared = 0;
    in_parallel(
        &caught,
        DEFAULT_JOBS,
        |(_, case, ..)| case.index.has_speech(),
        |(fault, case, setup, in_memory)| {
            (*fault, essence(in_memory), run_on_reference(case, &profile, setup, &never_interrupted()))
        },
        |(fault, in_memory, real)| {
            // A harness that was starved says so, and has no verdict to compare.
            if real.findings.iter().all(|finding| finding.rule != Rule::BENCH_OVERLOADED) {
                assert_eq!(in_memory, essence(&real), "{fault} in {}", real.id);
                compared += 1;
            }
        },
    );
    assert!(compared >= 20, "only {compared} of {} runs could be compared", caught.len());
}

#[test]
fn what_memory_cannot_carry_is_left_to_real_sockets() {
    let (profile, suite) = reference_suite();
    let case = suite.cases.iter().find(|case| case.id.starts_with("private-call/invite")).unwrap();
    for (variation, is_carried) in [("compact-headers", true), ("over-tcp", false), ("new-source-ports", false)] {
        let deviation =
            faults::named(variation, &crate::suite::yaml::Position::whole_file("test"), None, &profile).unwrap();
        let told = deviation.harness.map_or_else(|| profile.clone(), Arc::new);
        let verdict = run_in_memory(case, &told, &deviation.setup, &never_interrupted()).map(|result| result.verdict);
        assert_eq!(verdict, is_carried.then_some(Verdict::Pass), "{variation}");
    }
}
