use jiff::SignedDuration;

use super::*;
use crate::report::examples::{case, failing, run_of, waiver};
use crate::report::{Comparison, Run, Status, campaign};
use crate::result::Company;

/// Each begins a second after the one before, and they finish in the opposite order.
fn gathered(mut attempts: Vec<CaseResult>) -> CaseResult {
    for (attempt, seconds) in attempts.iter_mut().zip(0..) {
        attempt.started += SignedDuration::from_secs(10 * seconds);
        attempt
            .other_attempts
            .iter_mut()
            .for_each(|other| other.started = attempt.started - SignedDuration::from_secs(1));
    }
    let mut results = Vec::new();
    let gather = Repeat::new(attempts.len() as u32).unwrap().gathering(|result| results.push(result));
    attempts.into_iter().rev().for_each(gather);
    assert_eq!(results.len(), 1);
    results.remove(0)
}

fn of_verdicts(verdicts: &[Verdict]) -> CaseResult {
    gathered(
        verdicts
            .iter()
            .map(|&verdict| if verdict == Verdict::Fail { failing("a") } else { case("a", verdict) })
            .collect(),
    )
}

fn failing_with(got: &str) -> CaseResult {
    let mut result = failing("a");
    result.findings[0].mismatches[0].got = got.into();
    result
}

#[test]
fn the_worst_attempt_is_the_verdict_and_all_that_began_are_kept_in_order() {
    use Verdict::*;
    for (attempts, verdict, count, kept) in [
        (&[Pass, Pass][..], Pass, Some("2 of 2 attempts passed"), &[Pass, Pass][..]),
        (&[Pass, Fail, Error, Pass], Fail, Some("2 of 4 attempts passed"), &[Pass, Fail, Error, Pass]),
        (&[Pass, Inconclusive], Inconclusive, Some("1 of 2 attempts passed"), &[Pass, Inconclusive]),
        (&[Pass, NotRun, NotRun], NotRun, Some("1 of 3 attempts passed"), &[Pass, NotRun]),
        (&[Error, NotRun, NotRun], Error, Some("0 of 3 attempts passed"), &[Error]),
        (&[NotApplicable, NotApplicable], NotApplicable, None, &[NotApplicable]),
        (&[Fail], Fail, None, &[Fail]),
    ] {
        let result = of_verdicts(attempts);
        assert_eq!((result.verdict, result.repetition.map(|it| it.to_string()).as_deref()), (verdict, count));
        assert_eq!(Vec::from_iter(result.attempts().iter().map(|attempt| attempt.verdict)), kept);
    }
}

#[test]
fn an_attempt_that_was_made_again_alone_counts_once_and_keeps_both_traces() {
    let crowded = CaseResult { company: Some(Company::SideBySide), ..case("a", Verdict::Inconclusive) };
    let alone = CaseResult { company: Some(Company::Alone), other_attempts: vec![crowded], ..case("a", Verdict::Pass) };
    let result = gathered(vec![case("a", Verdict::Pass), alone]);
    assert_eq!((result.verdict, result.repetition.unwrap().passed, result.attempts().len()), (Verdict::Pass, 2, 3));
    assert!(result.other_attempts.iter().all(|other| other.other_attempts.is_empty() && other.has_given_way()));
}

#[test]
fn a_waiver_has_to_cover_the_failure_of_every_attempt() {
    let status = |attempts| {
        let mut run = run_of(vec![gathered(attempts)]);
        run.header.gate.waivers = vec![waiver("a")];
        (run.status(), run.cases[0].findings.len())
    };
    assert_eq!(status(vec![failing("a"), case("a", Verdict::Pass), failing("a")]), (Status::Passed, 1));
    assert_eq!(status(vec![failing("a"), failing_with("absent"), failing_with("absent")]), (Status::Failed, 2));
}

#[test]
fn a_requirement_that_one_attempt_breaks_is_not_proved_by_another() {
    let first = CaseResult { proved: vec!["24.883/1/2".into()], ..failing("a") };
    let mut second = failing("a");
    second.findings[0].requirements = vec!["24.883/1/2".into()];
    let result = gathered(vec![first, second]);
    assert!(result.proved.is_empty() && result.findings[1].requirements == ["24.883/1/2"]);
    assert_eq!(result.findings[1].message, None, "it would point into the trace of the first");
}

#[test]
fn a_campaign_takes_the_verdict_of_the_series_and_not_of_its_last_attempt() {
    let run = run_of(vec![of_verdicts(&[Verdict::Inconclusive, Verdict::Pass])]);
    let joined = campaign(&[("run".into(), &run)], None).unwrap();
    assert_eq!((joined.cases[0].verdict, joined.cases[0].is_retested()), (Verdict::Inconclusive, false));
    assert!(!of_verdicts(&[Verdict::Fail, Verdict::Pass]).has_ignored_pass());
}

#[test]
fn one_pass_is_no_improvement_on_a_failure_that_comes_and_goes() {
    use Verdict::{Fail, Pass};
    let run = |verdicts: &[Verdict]| -> Run { run_of(vec![of_verdicts(verdicts)]) };
    let kind = |earlier, later| Comparison::new(&run(earlier), &run(later)).to_json()["changes"][0]["kind"].clone();
    assert_eq!(kind(&[Pass, Fail], &[Pass]), "change");
    assert_eq!(kind(&[Pass, Fail], &[Pass, Pass]), "improvement");
    assert_eq!(kind(&[Fail, Fail], &[Pass]), "improvement");
    assert_eq!(kind(&[Pass], &[Pass, Fail]), "regression");
}
