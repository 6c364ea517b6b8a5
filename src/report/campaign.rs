//! Joins a run with its retests, and with runs of other suites. Every attempt is kept.

use std::collections::{HashMap, HashSet};

use super::{
    conditions::Departure,
    evidence,
    merge::{self, MergeError},
    run::{Header, MergedPart, Run},
    text::{counted, distinct},
};
use crate::result::{CaseResult, Verdict};

/// One of the runs, and its attempts.
struct Stage {
    part: MergedPart,
    attempts: Vec<CaseResult>,
    /// It was in no campaign before.
    is_new: bool,
}

/// Each run comes with its name, for messages. `mended` says what was put right before the retests among them.
pub fn campaign(runs: &[(String, &Run)], mended: Option<&str>) -> Result<Run, MergeError> {
    merge::check_agreement(runs, &merge::SAME_ITEM)?;
    check_cases(runs)?;
    let mut in_order = runs.to_vec();
    in_order.sort_by_key(|(_, run)| run.header.started);
    let mut header = merge::joined_header(&in_order)?;
    let mut stages: Vec<_> = in_order.iter().flat_map(|(_, run)| stages(run, &header)).collect();
    stages.sort_by_key(|stage| stage.part.started);

    let (mut attempts, mut is_noted) = (HashMap::<_, Vec<_>>::new(), false);
    header.parts.clear();
    for (Stage { mut part, attempts: own, is_new }, number) in stages.into_iter().zip(1..) {
        part.retest = part.cases.iter().any(|id| attempts.contains_key(id));
        if part.retest && is_new && mended.is_some() {
            (part.mended, is_noted) = (mended.map(Into::into), true);
        }
        for attempt in own {
            attempts.entry(attempt.id.clone()).or_default().push(CaseResult { part: Some(number), ..attempt });
        }
        header.parts.push(part);
    }
    if mended.is_some() && !is_noted {
        return Err(MergeError::NothingRetested);
    }
    // A retest adds nothing to the scope of its run.
    if header.scopes.iter().any(|scope| !scope.retest) {
        header.scopes.retain(|scope| !scope.retest);
    }
    let cases: Vec<_> = attempts.into_values().map(|attempts| decide(&header, attempts)).collect();
    let mut run = merge::joined(runs, header, cases, is_still_open);
    if run.complete {
        run.lost.clear();
    }
    Ok(run)
}

/// Whether a part that was cut short has left something that no retest has made good.
fn is_still_open(number: usize, cases: &[CaseResult], lacking: usize) -> bool {
    let is_open = |case: &CaseResult| case.verdict == Verdict::NotRun || !case.lost.is_empty();
    lacking > 0 || cases.iter().any(|case| case.part == Some(number) && is_open(case))
}

/// A retest has to be of the very same case, or an easier one could take its place.
fn check_cases(runs: &[(String, &Run)]) -> Result<(), MergeError> {
    let (mut seen, mut first_of) = (HashMap::new(), HashMap::new());
    let built_in = runs.iter().flat_map(|(name, run)| run.header.suites.iter().map(move |suite| (name, suite)));
    for (name, suite) in built_in.filter(|(_, suite)| suite.is_built_in()) {
        first_of.extend(suite.cases.iter().map(|id| (id, (name, &suite.digest))));
    }
    for (name, run) in runs {
        for case in &run.cases {
            let beside = |other: &String| [other.clone(), name.clone()];
            let digest = run.header.suite_of(&case.id).map_or(&run.header.cases_digest, |suite| &suite.digest);
            let (other, theirs) = *first_of.entry(&case.id).or_insert((name, digest));
            if theirs != digest {
                return Err(MergeError::OtherCase { runs: beside(other), case: case.id.clone() });
            }
            let times: HashSet<_> = case.attempts().iter().map(|attempt| attempt.started).collect();
            if let Some(other) = times.into_iter().find_map(|started| seen.insert((&case.id, started), name)) {
                return Err(MergeError::SameAttempt { runs: beside(other), case: case.id.clone() });
            }
        }
    }
    Ok(())
}

fn stages(run: &Run, joined: &Header) -> Vec<Stage> {
    let is_new = !run.is_campaign();
    let stage = |part| Stage { part, attempts: Vec::new(), is_new };
    let mut stages: Vec<_> = merge::parts(run, &joined.profile).into_iter().map(stage).collect();
    for attempt in run.cases.iter().flat_map(CaseResult::attempts) {
        let listing = || stages.iter().position(|stage| stage.part.cases.contains(&attempt.id));
        let index = attempt.part.and_then(|number| number.checked_sub(1)).or_else(listing).unwrap_or_default();
        let last = stages.len() - 1;
        stages[index.min(last)].attempts.push(CaseResult { other_attempts: Vec::new(), ..attempt.clone() });
    }
    stages
}

/// The attempt that gives the verdict, with the others in it.
fn decide(header: &Header, mut attempts: Vec<CaseResult>) -> CaseResult {
    let has_decided_its_run = |index: &usize| !attempts[*index].has_given_way();
    let prevailing =
        |earlier, later| if overturns(header, &attempts[later], &attempts[earlier]) { later } else { earlier };
    let deciding = (0..attempts.len()).filter(has_decided_its_run).reduce(prevailing).unwrap_or_default();
    let mut case = attempts.remove(deciding);
    case.other_attempts = attempts;
    evidence::rename_recordings(&mut case);
    case
}

fn overturns(header: &Header, later: &CaseResult, earlier: &CaseResult) -> bool {
    use Verdict::*;
    match (earlier.verdict, later.verdict) {
        (Fail, Pass) => was_mended(header, earlier, later),
        (_, Pass | Fail) => true,
        (Pass | Fail, _) | (Inconclusive | Error, NotApplicable | NotRun) => false,
        _ => true,
    }
}

/// Otherwise the fault comes and goes, or the retest was only easier.
fn was_mended(header: &Header, earlier: &CaseResult, later: &CaseResult) -> bool {
    let between = header.parts.get(earlier.part.unwrap_or_default()..later.part.unwrap_or_default());
    let [before, after] = [earlier, later].map(|attempt| header.device_in(attempt));
    let has_new_firmware = before.firmware.as_ref().zip(after.firmware.as_ref()).is_some_and(|(old, new)| old != new);
    let is_easier = !Departure::between(header.profile_in(earlier), header.profile_in(later)).is_empty();
    between.into_iter().flatten().any(|part| part.mended.is_some())
        || (has_new_firmware || before.fault != after.fault) && !is_easier
}

impl Run {
    pub fn is_campaign(&self) -> bool {
        self.cases.iter().any(|case| case.part.is_some())
    }

    /// What a reader must know of retests.
    pub(super) fn retest_cautions(&self) -> Vec<String> {
        let count = |is_one: fn(&CaseResult) -> bool| self.cases.iter().filter(|case| is_one(case)).count();
        let counts = [
            (count(CaseResult::has_overturned_failure), "failed in an earlier attempt, and passed a later one"),
            (
                count(CaseResult::has_ignored_pass),
                "passed a retest, but the failure stands: no new firmware under the same conditions, and nothing stated as mended, explains that",
            ),
            (
                count(|case| case.repetition.is_some_and(|series| (1..series.of).contains(&series.passed))),
                "passed only some of the attempts; the worst is the verdict",
            ),
            (count(|case| !case.other_attempts.is_empty()), "ran more than once; every attempt is reported"),
        ];
        let counts = counts.into_iter().filter(|(count, _)| *count > 0);
        let mut cautions: Vec<_> = counts.map(|(count, what)| format!("{} {what}.", counted(count, "case"))).collect();
        let parts = &self.header.parts;
        let mended = distinct(parts.iter().filter_map(|part| part.mended.as_ref()));
        cautions.extend(mended.iter().map(|what| format!("Mended before a retest: {what}")));
        let firmware = distinct(parts.iter().map(|part| part.device.firmware.as_deref()));
        if firmware.len() > 1 {
            let share = |firmware: &Option<&str>| {
                let cases = self.cases.iter().filter(|case| self.header.firmware_in(case) == *firmware).count();
                format!("{} on {}", counted(cases, "verdict"), firmware.unwrap_or("one that is not stated"))
            };
            let shares: Vec<_> = firmware.iter().map(share).collect();
            cautions.push(format!("The firmware changed between the runs: {}.", shares.join(", ")));
        }
        if self.header.scopes.iter().any(|scope| scope.retest) {
            cautions.push("This is a retest, without the run that it follows; `merge --campaign` reports both.".into());
        }
        cautions
    }
}

#[cfg(test)]
mod tests {
    use jiff::SignedDuration;
    use serde_json::json;

    use super::*;
    use crate::check::{Finding, Severity};
    use crate::report::{
        Status,
        examples::{case, failing, run_of},
        summary::Summary,
    };
    use crate::result::{Company, LostFile};
    use crate::rule::Rule;

    fn at_hour(hour: i64, firmware: &str, cases: Vec<CaseResult>) -> Run {
        let mut run = run_of(cases);
        run.header.started += SignedDuration::from_hours(hour);
        run.cases.iter_mut().for_each(|case| case.started = run.header.started);
        run.header.device.firmware = Some(firmware.into());
        run
    }

    fn joined(runs: &[&Run], mended: Option<&str>) -> Result<Run, MergeError> {
        campaign(&runs.iter().map(|run| ("run".into(), *run)).collect::<Vec<_>>(), mended)
    }

    #[test]
    fn a_pass_overturns_a_failure_only_after_something_was_mended() {
        let first = at_hour(0, "1", vec![failing("a"), case("b", Verdict::Pass)]);
        let retest = |firmware| at_hour(1, firmware, vec![case("a", Verdict::Pass)]);
        let mut easier = retest("2");
        easier.header.profile = json!({ "timers": { "quiet": "100ms" } });
        for (retest, mended, status, told) in [
            (retest("1"), None, Status::Failed, "1 case passed a retest, but the failure stands"),
            (easier, None, Status::Failed, "timers.quiet is 100ms"),
            (retest("1"), Some("The group list"), Status::Passed, "Mended before a retest: The group list"),
            (retest("2"), None, Status::Passed, "1 verdict on 1, 1 verdict on 2"),
        ] {
            let run = joined(&[&retest, &first], mended).unwrap();
            let verdicts: Vec<_> = run.cases[0].attempts().iter().map(|attempt| attempt.verdict).collect();
            assert_eq!((run.status(), verdicts), (status, vec![Verdict::Fail, Verdict::Pass]), "{told}");
            assert_eq!(run.header.parts.iter().map(|part| part.retest).collect::<Vec<_>>(), [false, true]);
            let Summary { cautions, conclusion, .. } = Summary::of(&run);
            assert!(cautions.concat().contains(told), "{cautions:?}");
            assert_eq!(conclusion.contains("only on a retest"), status == Status::Passed, "{conclusion}");
        }
    }

    #[test]
    fn a_pass_alone_that_its_run_did_not_take_for_the_verdict_is_not_taken_here_either() {
        for verdict in [Verdict::Fail, Verdict::Inconclusive] {
            let mut first =
                at_hour(0, "1", vec![CaseResult { company: Some(Company::SideBySide), ..case("a", verdict) }]);
            let crowded = &mut first.cases[0];
            let started = crowded.started + SignedDuration::from_mins(1);
            crowded.other_attempts =
                vec![CaseResult { company: Some(Company::Alone), started, ..case("a", Verdict::Pass) }];
            crowded.findings.push(Finding::new(Rule::BENCH_CROWDED, Severity::Warning, "it does not repeat alone"));
            let run = joined(&[&first, &at_hour(1, "1", vec![case("b", Verdict::Pass)])], None).unwrap();
            assert_eq!((run.cases[0].verdict, run.cases[0].has_ignored_pass()), (verdict, false));
        }
    }

    #[test]
    fn no_retest_that_was_not_decided_replaces_a_verdict() {
        use Verdict::*;
        for (earlier, later, wanted) in [
            (Fail, NotApplicable, Fail),
            (Fail, Error, Fail),
            (Pass, Inconclusive, Pass),
            (Inconclusive, NotRun, Inconclusive),
            (Pass, Fail, Fail),
            (Error, Pass, Pass),
        ] {
            let runs = [at_hour(0, "1", vec![case("a", earlier)]), at_hour(1, "2", vec![case("a", later)])];
            assert_eq!(joined(&[&runs[0], &runs[1]], None).unwrap().cases[0].verdict, wanted, "{earlier:?} {later:?}");
        }
    }

    #[test]
    fn a_campaign_can_be_joined_again_but_takes_no_attempt_twice() {
        let runs = [0, 1].map(|hour| at_hour(hour, "1", vec![failing("a")]));
        let last = at_hour(2, "2", vec![case("a", Verdict::Pass)]);
        let begun = joined(&[&runs[0], &runs[1]], None).unwrap();
        let (in_steps, at_once) = (joined(&[&begun, &last], None), joined(&[&runs[0], &runs[1], &last], None));
        assert_eq!(in_steps.unwrap(), at_once.unwrap());
        assert!(matches!(joined(&[&begun, &runs[1]], None), Err(MergeError::SameAttempt { .. })));
        assert!(matches!(joined(&[&begun], Some("x")), Err(MergeError::NothingRetested)));
        assert!(matches!(merge::merge(&[("run".into(), &begun)]), Err(MergeError::IsCampaign(_))));
    }

    #[test]
    fn another_suite_may_add_cases_but_not_stand_in_for_one() {
        let first = at_hour(0, "1", vec![failing("a")]);
        let own = |id| {
            let mut run = at_hour(1, "2", vec![case(id, Verdict::Pass)]);
            run.header.cases_digest = "cd".into();
            run
        };
        assert_eq!(joined(&[&first, &own("b")], None).unwrap().cases.len(), 2);
        assert!(matches!(joined(&[&first, &own("a")], None), Err(MergeError::OtherCase { .. })));
    }

    #[test]
    fn a_run_that_was_cut_short_is_complete_once_a_retest_has_made_all_of_it_good() {
        let lost = vec![LostFile { file: "evidence/a/capture.pcapng".into(), cause: "no room".into() }];
        let mut first =
            at_hour(0, "1", vec![CaseResult { lost, ..case("a", Verdict::Pass) }, case("b", Verdict::NotRun)]);
        (first.complete, first.cut_short) = (false, Some("it was interrupted".into()));
        let status = |ids: &[&str]| {
            let retest = at_hour(1, "1", ids.iter().map(|id| case(id, Verdict::Pass)).collect());
            joined(&[&first, &retest], None).unwrap().status()
        };
        assert_eq!(
            [status(&["a"]), status(&["b"]), status(&["a", "b"])],
            [Status::Undecided, Status::Undecided, Status::Passed]
        );
    }
}
