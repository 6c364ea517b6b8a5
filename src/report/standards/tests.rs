use serde_json::json;

use super::*;
use crate::{
    check::Severity,
    report::{
        examples::{case, failing, run_of},
        merge,
    },
    rule::Rule,
    suite::{profile::Feature, requirements::Catalogue, yaml},
};
use Outcome::*;

/// The one that the made-up results claim.
const ROW: &str = "24.883/1/1";
const RULE: Rule = Rule::fixed("dialog.cseq");

/// Rows are an ID, then the cells from `roles` on.
fn run_with(rows: &[(&str, &str)], profile: &str, cases: Vec<CaseResult>) -> Run {
    let rows: String = rows.iter().map(|(id, cells)| format!("{id}\twire\tfails\tA duty\t{cells}\n")).collect();
    let mut catalogue = Catalogue::default();
    catalogue
        .add("r.tsv", &format!("id\tneeds\tweight\trequirement\troles\tapplies\tproved-by\tuntested\n{rows}"))
        .unwrap();
    let mut run = run_of(cases);
    run.header.catalogue = catalogue.iter().cloned().collect();
    let profile = Profile::from_tree(yaml::parse("lab.yaml", profile).unwrap(), std::path::Path::new("")).unwrap();
    (run.header.profile, run.header.claims) = (json!(profile), Some(Vec::new()));
    run
}

fn claiming(mut run: Run, cases: &[(&str, &[Feature])]) -> Run {
    let claims = |(id, needs): &(&str, &[Feature])| CaseClaims {
        bench: Vec::new(),
        next_obstacle: None,
        id: (*id).into(),
        needs: needs.to_vec(),
        requirements: vec![ROW.into()],
        for_other_settings: false,
    };
    run.header.claims = Some(cases.iter().map(claims).collect());
    run
}

fn told(run: &Run) -> String {
    let Judgement { verdict, reason } = Standards::of(run).0.remove(0).requirements.remove(0).whole;
    format!("{verdict}{}", reason.map(|reason| format!(": {reason}")).unwrap_or_default())
}

fn passed(id: &str) -> CaseResult {
    case(id, Verdict::Pass)
}

#[test]
fn a_row_is_proved_only_when_every_case_that_applies_has_checked_it() {
    let beside = |other: Option<CaseResult>, needs: &[Feature]| {
        let run = run_with(&[(ROW, "-")], "{}", [passed("a")].into_iter().chain(other).collect());
        told(&claiming(run, &[("a", &[]), ("b", needs)]))
    };
    let unproved = |verdict| Some(CaseResult { proved: Vec::new(), ..case("b", verdict) });
    assert_eq!(beside(Some(passed("b")), &[]), "proved");
    assert_eq!(beside(unproved(Verdict::Pass), &[]), "proved");
    assert_eq!(beside(None, &[Feature::BroadcastCall]), "proved");
    assert_eq!(beside(None, &[]), "not run: checked in 1 of 2 cases: b was not selected");
    assert_eq!(beside(Some(failing("b")), &[]), "failed: in b");
    for verdict in [Verdict::NotRun, Verdict::NotApplicable, Verdict::Inconclusive, Verdict::Error, Verdict::Fail] {
        assert!(beside(unproved(verdict), &[]).starts_with("not run: checked in 1 of 2 cases: b "), "{verdict:?}");
    }
}

#[test]
fn only_the_declaration_of_an_option_makes_a_row_inapplicable() {
    let under = |cells, profile, needs: &[Feature]| {
        told(&claiming(run_with(&[(ROW, cells)], profile, vec![case("a", Verdict::NotApplicable)]), &[("a", needs)]))
    };
    let (no_dual, no_floor) = ("features: { dual-floor: false }", "features: { floor-control: false }");
    assert_eq!(under("-\tdual-floor", no_dual, &[]), "not applicable: the profile does not claim dual-floor");
    assert!(under("-\t-", no_dual, &[Feature::DualFloor]).starts_with("not run: it applies, but none of its cases"));
    let mandatory = "not run: the profile does not claim floor-control, which is mandatory in every role";
    assert_eq!(under("controlling\tfloor-control", no_floor, &[]), mandatory);
    assert_eq!(under("-\t-", no_floor, &[Feature::FloorControl]), mandatory);
    assert_eq!(told(&run_with(&[(ROW, "-\tdual-floor")], no_dual, vec![failing("a")])), "failed: in a");
    assert_eq!(told(&run_with(&[(ROW, "-\t-\t-\tno SRTP")], "{}", Vec::new())), "not run: no SRTP");
}

#[test]
fn a_run_of_the_first_release_is_judged_by_the_reasons_of_its_cases() {
    let for_reason = |reason: &str| {
        let mut run = run_of(vec![CaseResult { reason: Some(reason.into()), ..case("a", Verdict::NotApplicable) }]);
        run.header.profile = json!({ "features": { "controlling-role": true, "floor-control": false } });
        assert_eq!(run.doubts().len(), 1);
        told(&run)
    };
    assert!(for_reason("the profile does not claim presence").starts_with("not applicable"));
    assert!(for_reason("the profile does not claim floor-control").ends_with("mandatory in every role"));
    assert!(for_reason("the profile omits `bob`").starts_with("not run"));
}

#[test]
fn a_rule_that_held_proves_a_row_only_if_the_table_says_that_it_checks_all_of_it() {
    let watched = |cells, verdict, off| {
        let result =
            CaseResult { held: vec![RULE], requirements: Vec::new(), proved: Vec::new(), ..case("a", verdict) };
        let mut run = run_with(&[(ROW, cells)], "{}", vec![result]);
        let (clause, text, requirements) = (String::new(), String::new(), vec![ROW.into()]);
        run.header.rules = vec![WatchedRule { id: RULE, severity: Severity::Error, clause, text, requirements, off }];
        told(&run)
    };
    assert!(watched("-", Verdict::Pass, false).ends_with("a monitor checked only a part of it"));
    assert_eq!(watched("-\t-\tdialog.cseq", Verdict::Pass, false), "proved");
    assert_eq!(
        watched("-\t-\tdialog.cseq, dialog.tag", Verdict::Pass, false),
        "not run: the rule dialog.tag never came up"
    );
    assert!(watched("-\t-\tdialog.cseq", Verdict::Inconclusive, false).starts_with("not run"));
    assert!(watched("-\t-\tdialog.cseq", Verdict::Pass, true).ends_with("turned off the rule dialog.cseq"));
}

#[test]
fn each_role_has_its_own_verdict() {
    let roles = |cells, cases, claims: &[(&str, &[Feature])]| {
        let run = claiming(run_with(&[(ROW, cells)], "features: { non-controlling-role: false }", cases), claims);
        let verdicts = Standards::of(&run).0.remove(0).verdicts;
        format!("{} ({})", verdicts.whole.verdict, verdicts.by_role())
    };
    let both: [(&str, &[Feature]); 2] = [("a", &[Feature::ControllingRole]), ("b", &[Feature::ParticipatingRole])];
    assert_eq!(
        roles("-", vec![passed("a"), failing("b")], &both),
        "failed (controlling: proved; participating: failed; non-controlling: not applicable)"
    );
    assert_eq!(
        roles("controlling, participating", vec![passed("a")], &both[..1]),
        "not run (controlling: proved; participating: not run)"
    );
    assert_eq!(roles("controlling", vec![passed("a"), failing("b")], &both), "failed (controlling: failed)");
    assert_eq!(
        roles("-", vec![passed("a")], &both[..1]),
        "proved (controlling: proved; participating: proved; non-controlling: not applicable)"
    );
}

#[test]
fn several_rows_are_proved_only_if_all_that_apply_are() {
    for (rows, wanted) in [
        (&[Proved, NotApplicable, NotObservable][..], Proved),
        (&[Proved, NotRun], Incomplete),
        (&[Warned, NotRun], Incomplete),
        (&[Proved, Warned], Warned),
        (&[Proved, NotRun, Failed], Failed),
        (&[NotRun, NotApplicable], NotRun),
        (&[NotApplicable, NotObservable], NotObservable),
        (&[NotApplicable], NotApplicable),
    ] {
        let rows: Vec<_> = rows.iter().map(|outcome| outcome.because("")).collect();
        assert_eq!(Tally::of(rows.iter().collect()).verdict, wanted, "{rows:?}");
    }
}

#[test]
fn a_clause_takes_in_its_subclauses_and_narrowing_changes_no_verdict() {
    let rows = [ROW, "24.883/1.10/a", "24.883/1.2.7/a", "24.883/1.2.7/b", "24.883/11/a"].map(|id| (id, "-"));
    let run = run_with(&rows, "{}", vec![passed("a")]);
    let clauses = |standards: &Standards| {
        let clauses = standards.0[0].clauses.iter();
        clauses.map(|one| format!("{} {}", one.clause, one.verdicts.whole.counted())).collect::<Vec<_>>()
    };
    let mut standards = Standards::of(&run);
    assert_eq!(clauses(&standards), ["1 3 not run, 1 proved", "1.2.7 2 not run", "1.10 1 not run", "11 1 not run"]);
    standards.narrow(&Selection { requirements: vec![ROW.into()], ..Selection::default() });
    assert_eq!(clauses(&standards), ["1 3 not run, 1 proved"]);
    assert_eq!((standards.0[0].verdicts.whole.verdict, standards.0[0].requirements.len()), (Incomplete, 1));
}

#[test]
fn merged_runs_prove_together_and_one_parts_declaration_exempts_nothing() {
    let part = |profile, result| {
        claiming(run_with(&[(ROW, "-\tdual-floor")], profile, vec![result]), &[("a", &[]), ("b", &[])])
    };
    let merged = |runs: [&Run; 2]| merge(&runs.map(|run| (String::new(), run))).unwrap();
    let (a, b) = (part("{}", passed("a")), part("{}", passed("b")));
    assert_eq!((told(&merged([&a, &b])), merged([&a, &b]).doubts().len()), ("proved".into(), 0));
    let fewer = part("features: { dual-floor: false }", case("b", Verdict::NotApplicable));
    for run in [merged([&a, &fewer]), merged([&fewer, &a])] {
        assert!(told(&run).starts_with("not run: checked in 1 of 2") && run.doubts().len() == 1, "{}", told(&run));
    }
}
