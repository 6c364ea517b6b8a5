//! Whole runs on one reference IWF, in virtual time.

use serde_json::{Value, json};

use super::company::Shortfall;
use super::*;
use crate::check::Severity;
use crate::clock::in_virtual_time;
use crate::net::MemoryNetwork;
use crate::reference::Reference;
use crate::rule::Rule;
use crate::runner::serving::{config_facing, loopback_for, point_at};
use crate::runner::{Progress, ReferenceSetup, faults, in_parallel, never_interrupted, run_in_memory};
use crate::suite::Suite;

const JOBS: usize = 4;
const FAULTS_IN_SAMPLE: usize = 60;
/// Always in the sample: what they do depends on the messages before, or looks like a gap in the provisioning.
const DELICATE_FAULTS: [&str; 5] = [
    "client-override-drops-radio",
    "private-emergency-state-forgotten",
    "regroup-newcomer-from-partner-untold",
    "regroup-not-announced-again",
    "session-identity-unknown",
];

const CALL: &str = "id: call\npurpose: A call.\nmatrix: { n: [1, 2, 3] }\nsteps:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: 200, at: alice }
  - wait: 1s";

fn pooled(size: usize) -> Profile {
    let mut profile = Profile::reference();
    Arc::make_mut(&mut profile.population).pool.size = size as u32;
    profile
}

fn written(text: &str, profile: &Profile) -> Vec<Arc<Case>> {
    Suite::of_text("case.yaml", text, profile).unwrap_or_else(|problems| panic!("{problems}")).cases
}

/// The results in the order of their IDs, and the seconds that the run took. `None` if it needs real sockets.
fn run_together(cases: &[Arc<Case>], profile: &Profile, setup: &ReferenceSetup) -> Option<(Vec<CaseResult>, f64)> {
    // The harness is pointed at the reference's own LMR control below.
    let mut profile = profile.clone();
    profile.lmr.url = Some("http://127.0.0.1/".parse().unwrap());
    let (interrupt, progress) = (never_interrupted(), Progress::default());
    let steering = Steering {
        device_jobs: JOBS,
        repeat: Default::default(),
        interrupt: &interrupt,
        progress: &progress,
        note: &|_| (),
    };
    let run = async {
        let (memory, device, start) = (MemoryNetwork::start(), loopback_for(&profile).into(), now());
        let (mut rig, sorter) =
            Rig::open_sorted(profile.into(), &device, Network::Memory(memory.clone())).await.unwrap();
        let reference = Reference::start(config_facing(&rig, &setup.profile, setup.edge()).unwrap()).unwrap();
        point_at(&mut rig, reference.sip_address(), reference.lmr_url());
        let mut results = Vec::new();
        run_with(cases, (&rig, &sorter), &steering, &mut |result| results.push(result)).await.ok();
        results.sort_by(|one, other| one.id.cmp(&other.id));
        assert_eq!(results.len(), cases.len());
        (!memory.has_fallen_short()).then(|| (results, (now() - start).as_secs_f64()))
    };
    in_virtual_time(run).unwrap()
}

fn calls_under(operation: Value) -> Vec<CaseResult> {
    let profile = pooled(JOBS);
    run_together(&written(CALL, &profile), &profile, &faults::of_operation(&operation, &profile).unwrap()).unwrap().0
}

/// Each case's verdict, then that of its other attempt.
fn verdicts(results: &[CaseResult]) -> Vec<Vec<Verdict>> {
    let of = |result: &CaseResult| [result].into_iter().chain(&result.other_attempts).map(|it| it.verdict).collect();
    results.iter().map(of).collect()
}

fn text_of<'r>(result: &'r CaseResult, rule: &Rule) -> &'r str {
    result.findings.iter().find(|finding| finding.rule == *rule).map_or("", |finding| &finding.text)
}

#[test]
fn cases_pass_side_by_side_at_the_first_attempt_in_a_fraction_of_the_time() {
    let mut profile = pooled(JOBS);
    (profile.protection.confidentiality, profile.protection.integrity) = (true, true);
    profile.group_management.serve = true;
    let suite = Suite::load(None, &profile).unwrap();
    let is_short = |case: &&Arc<Case>| crate::runner::estimate::expected_length(case).as_secs() < 3;
    let applies = |case: &&Arc<Case>| crate::runner::cannot_start(case, &profile, true, &never_interrupted()).is_none();
    let short = || suite.cases.iter().filter(is_short).filter(applies);
    let special =
        [Need::Originals, Need::WholeDevice].map(|need| short().find(|case| Need::of(case, true) == need).unwrap());
    let plain = short().filter(|case| Need::of(case, true) == Need::AnyCopy);
    let cases: Vec<_> = plain.step_by(12).chain(special).cloned().collect();
    let (results, seconds) = run_together(&cases, &profile, &ReferenceSetup::plain(&profile)).unwrap();
    for result in &results {
        let is_clean = result.findings.iter().all(|finding| finding.severity == Severity::Note);
        assert!(result.verdict == Verdict::Pass && is_clean, "{}: {:?}", result.id, result.findings);
    }
    let in_turn: f64 = results.iter().map(|result| result.seconds).sum();
    assert!(seconds < in_turn / 2.0, "{seconds} s, where the cases took {in_turn} s");
}

#[test]
fn faults_that_are_caught_alone_are_caught_side_by_side() {
    let (profile, plain) = (pooled(JOBS), Arc::new(Profile::reference()));
    let (suite, entries) = (Suite::load(None, &plain).unwrap(), faults::load(None).unwrap());
    let faults: Vec<_> = entries.iter().filter(|entry| entry.is_fault()).collect();
    let step = if std::env::var_os("IWFTEST_EVERY_FAULT").is_some() { 1 } else { faults.len() / FAULTS_IN_SAMPLE };
    let is_in_sample =
        |place: &usize| place.is_multiple_of(step) || DELICATE_FAULTS.contains(&faults[*place].name.as_str());
    let sample: Vec<_> = (0..faults.len()).filter(is_in_sample).map(|place| &faults[place]).collect();
    let is_caught = |result: &CaseResult, breaks: &[String]| {
        let mut errors = result.findings.iter().filter(|finding| finding.is_error());
        result.verdict == Verdict::Fail
            && errors.any(|error| breaks.iter().any(|id| error.requirements.contains(id) || error.rule.as_str() == id))
    };
    let try_fault = |entry: &&&faults::FaultEntry| {
        let faults::Deviation { setup, harness: None, .. } = entry.prepare(&plain).unwrap() else { return None };
        let claims_it = |case: &Case| case.index.requirements.iter().any(|claimed| entry.breaks.contains(&claimed.id));
        let mut concerned = suite.cases.iter().filter(|case| {
            entry.is_for(&case.id) && case.index.protection.is_none() && (claims_it(case) || !entry.cases.is_empty())
        });
        let catcher = concerned.find(|case| {
            run_in_memory(case, &plain, &setup, &never_interrupted()).is_some_and(|it| is_caught(&it, &entry.breaks))
        })?;
        // Its neighbours are cases too, and one that the fault upsets may be repeated.
        let cases = [vec![catcher.clone()], written(CALL, &profile)].concat();
        let (results, _) = run_together(&cases, &profile, &entry.prepare(&profile).unwrap().setup)?;
        let result = results.into_iter().find(|result| result.id == catcher.id).unwrap();
        Some((entry.name.clone(), result.id.clone(), is_caught(&result, &entry.breaks)))
    };
    let mut tried = Vec::new();
    in_parallel(&sample, 2, |_| false, try_fault, |outcome| tried.extend(outcome));
    println!("{} of {} faults could be tried", tried.len(), faults.len());
    let missed: Vec<_> = tried.iter().filter(|(.., is_caught)| !is_caught).collect();
    assert!(missed.is_empty() && tried.len() >= 40, "of {} faults, these were missed: {missed:?}", tried.len());
}

#[test]
fn a_failure_that_repeats_alone_stands_and_both_attempts_are_kept() {
    let results = calls_under(json!({ "receives": "INVITE", "answer": 486 }));
    assert_eq!(verdicts(&results), [[Verdict::Fail; 2]; 3]);
    assert!(text_of(&results[0], &Rule::BENCH_CROWDED).ends_with("the failure repeats alone"));
    let calls_as =
        |result: &CaseResult, id| result.trace.iter().any(|entry| String::from_utf8_lossy(&entry.bytes).contains(id));
    assert!(calls_as(&results[0], "sip:alice@") && calls_as(&results[0].other_attempts[0], "sip:alice.1@"));
    assert!(!calls_as(&results[0].other_attempts[0], "sip:alice.2@"));
}

#[test]
fn a_failure_that_does_not_repeat_alone_is_neither_a_failure_nor_a_pass() {
    let results = calls_under(json!({ "receives": "INVITE", "where": { "text": "alice\\.2@" }, "answer": 503 }));
    assert_eq!(
        verdicts(&results),
        [vec![Verdict::Pass], vec![Verdict::Inconclusive, Verdict::Pass], vec![Verdict::Pass]]
    );
    assert!(results[1].reason.as_ref().unwrap().contains("does not repeat alone"));
}

#[test]
fn crowding_excuses_no_malformed_message() {
    let only_for_copy = json!({ "text": "bob\\.2@" });
    let results =
        calls_under(json!({ "sends": "INVITE", "where": only_for_copy, "headers": { "Max-Forwards": "many" } }));
    assert_eq!(verdicts(&results)[1], [Verdict::Fail, Verdict::Pass]);
}

#[test]
fn a_message_for_the_user_of_another_case_fails_the_device_though_it_never_repeats_alone() {
    // The other case is running, or its copy is unused.
    for wrong in ["bob.3@", "bob.4@", "bob@"] {
        let results = calls_under(json!({ "sends": "INVITE", "replace": { "pattern": "bob\\.1@", "with": wrong } }));
        assert_eq!(verdicts(&results)[..2], [vec![Verdict::Fail, Verdict::Pass], vec![Verdict::Pass]], "{wrong}");
        let crossed = results[0].findings.iter().find(|finding| finding.rule == Rule::SIP_CROSSED).unwrap();
        assert!(crossed.text.starts_with("the INVITE mixes copy 1 of the pool and ") && crossed.message.is_some());
    }
}

#[test]
fn a_message_that_names_nobody_is_reported_and_every_case_that_may_have_caused_it_runs_again() {
    let profile = pooled(JOBS);
    let nameless =
        json!({ "send": "MESSAGE", "to": "carol", "info": { "mcptt-request-uri": "sip:nobody@example.org" } });
    let operation = json!({ "receives": "INVITE", "where": { "text": "alice\\.2@" }, "add": nameless });
    let results =
        run_together(&written(CALL, &profile), &profile, &faults::of_operation(&operation, &profile).unwrap());
    let results = results.unwrap().0;
    for result in &results {
        assert!(text_of(result, &Rule::SIP_NO_CASE).contains("belongs to no running case"), "{:?}", result.findings);
        assert_eq!(result.other_attempts.len(), 1);
    }
    let has_judged_it = |result: &&CaseResult| text_of(result, &Rule::SIP_NO_CASE).ends_with("judged in this one");
    assert_eq!(results.iter().filter(has_judged_it).count(), 1);
}

#[test]
fn copies_that_the_device_lacks_are_named_and_not_used_again() {
    let profile = pooled(JOBS);
    let cases = written(&CALL.replace("1, 2, 3", "1, 2, 3, 4, 5, 6, 7"), &profile);
    let (results, _) = run_together(&cases, &profile, &ReferenceSetup::plain(&pooled(JOBS - 1))).unwrap();
    let undecided: Vec<_> = results.iter().filter(|result| result.verdict != Verdict::Pass).collect();
    assert_eq!((undecided.len(), undecided[0].verdict), (1, Verdict::Inconclusive));
    assert!(undecided[0].reason.as_ref().unwrap().contains("for copy 4 of the pool, the device answers"));
}

#[test]
fn a_refusal_proves_nothing_with_a_copy_that_the_device_lacks() {
    let profile = pooled(1);
    let refused =
        "id: a\npurpose: A refusal.\nsteps:\n  - { send: INVITE, from: outsider, to: fire }\n  - { expect: 4xx }";
    let cases = [written(refused, &profile), written(CALL, &profile)].concat();
    let (results, _) = run_together(&cases, &profile, &ReferenceSetup::plain(&pooled(0))).unwrap();
    assert!(text_of(&results[0], &Rule::BENCH_CROWDED).contains("a copy that the device does not know"));
}

#[test]
fn cases_with_radios_run_alone_unless_lmr_control_resets_some_radios_apart() {
    let profile = pooled(JOBS);
    let cases = written(&format!("{CALL}\n  - {{ lmr: affiliate, user: radio, group: fire }}"), &profile);
    let lacking =
        faults::of_operation(&json!({ "action": "reset-radios", "result": "unsupported" }), &profile).unwrap();
    for (setup, rounds) in [(ReferenceSetup::plain(&profile), 1), (lacking, 3)] {
        let (results, seconds) = run_together(&cases, &profile, &setup).unwrap();
        assert_eq!((verdicts(&results), (seconds / results[0].seconds) as u32), (vec![vec![Verdict::Pass]; 3], rounds));
    }
}

#[test]
fn a_case_gets_what_its_file_needs() {
    let profile = pooled(JOBS);
    for (more, need) in [
        ("", Need::AnyCopy),
        ("  - { never: MESSAGE, where: { info: { mcptt-calling-user-id: '${alice.id}' } } }", Need::AnyCopy),
        (
            "  - { never: MESSAGE, where: { info: { mcptt-calling-user-id: 'sip:alice@${domains.mcptt}' } } }",
            Need::Originals,
        ),
        ("alone: true", Need::WholeDevice),
        ("  - { lmr: congest }", Need::WholeDevice),
    ] {
        assert_eq!(Need::of(&written(&format!("{CALL}\n{more}"), &profile)[0], true), need, "{more}");
    }
}

#[test]
fn the_pool_and_the_media_ports_bound_the_jobs() {
    let mut profile = pooled(8);
    assert_eq!(
        [1, 8, 9].map(|jobs| jobs_on_device(&profile, jobs)),
        [(1, None), (8, None), (8, Some(Shortfall::Copies(8)))]
    );
    profile.network.media_ports = Some("40000-40199".parse().unwrap());
    assert_eq!([6, 16].map(|jobs| jobs_on_device(&profile, jobs)), [(6, None), (6, Some(Shortfall::MediaPorts(6)))]);
    assert_eq!([1, 2].map(|jobs| jobs_on_device(&pooled(0), jobs)), [(1, None), (1, Some(Shortfall::NoPool))]);
}
