use super::*;
use crate::{
    check::Severity,
    report::{
        Run, Status,
        examples::{case, every_verdict, failing, hostile, run_of},
        gate::Waived,
        standards::CaseClaims,
    },
    result::{CaseResult, Verdict},
    suite::{Suite, profile::Profile, yaml},
};

const ELEMENT: &str = "reason: r, rule: step.mismatch, mismatches: [{ at: info emergency-ind, got: 'false' }]";

fn parsed(text: &str) -> Result<Vec<Waiver>, String> {
    let file = WaiverFile::of(&yaml::parse("w.yaml", text).unwrap());
    let checked = file.and_then(|file| file.check_rules(&["dialog.cseq".into()]).map(|()| file.waivers));
    checked.map_err(|problem| problem.to_string())
}

fn with(mut run: Run, waivers: &[&str]) -> Run {
    let entries: String = waivers.iter().map(|waiver| format!("\n  - {{ {waiver} }}")).collect();
    run.header.gate.waivers = parsed(&format!("waivers:{entries}")).unwrap();
    run
}

fn also_wrong(id: &str, at: &str) -> CaseResult {
    let mut case = failing(id);
    case.findings[0].mismatches.push(Mismatch::new(at, "present", "(absent)"));
    case
}

fn bare(id: &str, element: &str) -> CaseResult {
    let finding = Finding::new("mcptt-info.bare-value".into(), Severity::Error, format!("`{element}` is bare"));
    CaseResult { findings: vec![finding], ..case(id, Verdict::Fail) }
}

fn drafted(run: &Run) -> Vec<Waiver> {
    parsed(&draft(run).replace("reason: \"\"", "reason: IWF-1")).unwrap()
}

#[test]
fn a_draft_covers_the_failures_once_it_has_reasons() {
    for mut run in [every_verdict(), hostile()] {
        serde_yaml::from_str::<serde_yaml::Value>(&draft(&run)).unwrap();
        assert!(parsed(&draft(&run)).unwrap_err().starts_with("w.yaml:5:13: a waiver needs a reason"));
        run.header.gate.waivers = drafted(&run);
        let failed = run.cases.iter().find(|case| case.verdict == Verdict::Fail).unwrap();
        assert!(matches!(run.header.waived(failed), Waived::Known(_)));
    }
}

#[test]
fn a_draft_has_one_waiver_for_each_defect_and_holds_for_the_firmware_that_was_tested() {
    let mut run = run_of(vec![failing("a"), also_wrong("b", "header Via"), bare("c", "alert-ind"), bare("d", "x-y")]);
    run.header.device.firmware = Some("4.10".into());
    run.header.gate.waivers = drafted(&run);
    let cases: Vec<_> = run.header.gate.waivers.iter().map(|waiver| waiver.cases.join(" ")).collect();
    assert_eq!((cases, run.status()), (vec!["a b".into(), "b".into(), "c d".into()], Status::Passed));
    assert_eq!(run.header.gate.waivers[2].elements, ["alert-ind", "x-y"]);
    run.header.device.firmware = Some("4.1".into());
    assert!(matches!(run.header.waived(&run.cases[0]), Waived::Lapsed(..)));
    assert_eq!(drafted(&run_of(vec![also_wrong("a", "header Via"), also_wrong("b", "header Via")])).len(), 1);
}

#[test]
fn a_draft_keeps_apart_the_checks_that_one_wrong_status_fails_and_holds_no_measured_value() {
    let wrong = |id: &str, rule, mismatch| {
        let mut case = failing(id);
        (case.findings[0].rule, case.findings[0].mismatches) = (rule, vec![mismatch]);
        case.findings[0].requirements = vec![format!("x/{id}")];
        case
    };
    let accepted = |id| wrong(id, Rule::STEP_MISMATCH, Mismatch::new("status", "403", "200 OK"));
    let early = |got| wrong("c", Rule::STEP_TIMING, Mismatch::new("time", "not before 3s", got));
    let waivers = drafted(&run_of(vec![accepted("a"), accepted("b"), early("after 1850ms")]));
    assert_eq!(Vec::from_iter(waivers.iter().map(|waiver| waiver.cases.join(" "))), ["a", "b", "c"]);
    assert_eq!(waivers[0].mismatches[0].got.as_deref(), Some("200 OK"));
    let mut next = run_of(vec![accepted("a"), accepted("b"), early("after 1793ms")]);
    next.header.gate.waivers = waivers;
    assert_eq!(next.status(), Status::Passed);
}

#[test]
fn a_waiver_across_cases_is_as_narrow_as_its_element() {
    let status = |cases: &str, other| {
        with(run_of(vec![failing("x/a"), other]), &[&format!("case: {cases}, {ELEMENT}")]).status()
    };
    for cases in ["'*'", "'x/*'", "[x/a, x/b]", "['*/a', 'x*/*b']"] {
        assert_eq!(status(cases, failing("x/b")), Status::Passed, "{cases}");
        assert_eq!(status(cases, also_wrong("x/b", "header Via")), Status::Failed, "{cases}");
        let mut unplaced = failing("x/b");
        unplaced.findings[0].mismatches.clear();
        assert_eq!(status(cases, unplaced), Status::Failed, "{cases}");
    }
    assert_eq!(status("'x/*'", failing("y/x/b")), Status::Failed);
    assert_eq!(status("'x/*'", case("x/b", Verdict::Pass)), Status::Passed);
    assert_eq!(status("[x/a, x/b]", case("x/b", Verdict::Pass)), Status::Undecided);

    let waiver = "case: '*', reason: r, rule: mcptt-info.bare-value, elements: alert-ind";
    let status = |element| with(run_of(vec![bare("a", element)]), &[waiver]).status();
    assert_eq!([status("alert-ind"), status("emergency-ind")], [Status::Passed, Status::Failed]);
}

#[test]
fn a_pattern_that_names_a_requirement_covers_no_other_step() {
    let status = |requirements: &[&str]| {
        let mut missed = failing("a");
        missed.findings[0].mismatches.clear();
        missed.findings[0].rule = Rule::STEP_MISSING;
        missed.findings[0].requirements = requirements.iter().map(|&id| id.into()).collect();
        with(run_of(vec![missed]), &["case: '*', reason: r, rule: step.missing, requirements: x/1"]).status()
    };
    assert_eq!([status(&["x/1"]), status(&["x/2"]), status(&[])], [Status::Passed, Status::Failed, Status::Failed]);
}

#[test]
fn a_waiver_holds_through_its_last_day_and_for_its_firmware() {
    // The example ran on 2026-09-21.
    for (term, firmware, lapse) in [
        ("until: 2026-09-21", None, None),
        ("until: 2026-09-20", None, Some("it expired after 2026-09-20")),
        ("firmware: [4.1, 4.10]", Some("4.10"), None),
        ("firmware: 4.1", Some("4.10"), Some("it is for firmware 4.1, and the device has 4.10")),
        ("firmware: 4.1", None, Some("it is for firmware 4.1, and the profile has no `device.firmware`")),
    ] {
        let mut run = with(run_of(vec![failing("a")]), &[&format!("case: '*', {ELEMENT}, {term}")]);
        run.header.device.firmware = firmware.map(Into::into);
        assert_eq!(run.status(), if lapse.is_some() { Status::Failed } else { Status::Passed }, "{term}");
        let told =
            lapse.map_or("Waived in 1 case, ".into(), |lapse| format!("A waiver no longer holds, since {lapse}: r"));
        assert!(matches!(&cautions(&run)[..], [only] if only.starts_with(&told)), "{:?}", cautions(&run));
        let stored = serde_json::to_string(&run).unwrap();
        assert_eq!(serde_json::from_str::<Run>(&stored).unwrap(), run);
    }
}

#[test]
fn a_run_tells_of_a_waiver_that_names_no_known_case() {
    let mut run = with(run_of(vec![failing("a")]), &[&format!("case: [a, b, 'c/*'], {ELEMENT}")]);
    let claims = CaseClaims {
        id: "a".into(),
        needs: vec![],
        bench: vec![],
        next_obstacle: None,
        requirements: vec![],
        for_other_settings: false,
    };
    run.header.claims = Some(vec![claims]);
    assert_eq!(cautions(&run), ["A waiver names no known case (b, c/*): r", "Waived in 1 case: r (a)"]);
}

#[test]
fn only_a_waiver_that_may_be_the_releases_need_not_list_what_its_check_has_gained() {
    const CASE: &str = "private-call/server-release/duration/to-radio/automatic/floor";
    const OLD: [&str; 2] = ["23.283/10.4.4.2/4", "23.283/10.4.4.2/3-note"];
    const GAINED: [&str; 3] = ["RFC3261/12.2.2/unknown-dialog", "29.380/6.4.4.7/release", "24.379/7.3.3/false-token"];
    let covers = |listed: &[&str], more: &str, broken: &[&str]| {
        let text =
            format!("waivers: {{ case: {CASE}, reason: r, rule: step.missing, requirements: {listed:?}, {more} }}");
        let requirements = broken.iter().map(|&id| id.to_owned()).collect();
        let step = failing(CASE).findings.remove(0);
        let finding = Finding { rule: Rule::STEP_MISSING, requirements, mismatches: Vec::new(), ..step };
        Waiver::cover(&[&parsed(&text).unwrap()[0]], CASE, &finding)
    };
    for gained in GAINED {
        assert!(covers(&OLD[..1], "", &[OLD[0], gained]), "{gained}");
        assert!(!covers(&OLD[..1], "", &[gained]) && !covers(&OLD[..1], "until: 2099-01-01", &[OLD[0], gained]));
    }
    assert!(!covers(&OLD[..1], "", &OLD) && !covers(&OLD[..1], "", &[OLD[0], "own/1"]));
    assert!(!covers(&GAINED[1..2], "", &GAINED[1..]) && !covers(&[OLD[0], GAINED[1]], "", &[OLD[0], GAINED[2]]));
}

#[test]
fn the_released_claims_are_those_of_the_released_cases() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/release-0.1.0/testcases");
    let suite = Suite::load(Some(folder.as_ref()), &Profile::reference()).unwrap();
    assert_eq!(suite.cases.len(), released::CLAIMS.len());
    for mut case in CaseClaims::all(&suite) {
        case.requirements.sort();
        assert_eq!(case.requirements, released::CLAIMS[&*case.id]);
    }
}

#[test]
fn a_slip_is_refused_with_its_line() {
    let unknown = |cases| {
        let file =
            WaiverFile::of(&yaml::parse("w.yaml", &format!("waivers:\n  - {{ case: {cases}, {ELEMENT} }}")).unwrap());
        file.unwrap().unknown_cases(&["call/basic".into()]).iter().map(ToString::to_string).collect::<String>()
    };
    assert_eq!(unknown("call/basci"), "w.yaml:2:13: unknown case `call/basci`\n  hint: did you mean `call/basic`?");
    assert_eq!(unknown("[call/*, cal/*]"), "w.yaml:2:22: no case fits `cal/*`");
    assert_eq!(
        parsed("waivers:\n  - { case: '*', reason: r, rule: dialog.csq }").unwrap_err(),
        "w.yaml:2:35: unknown monitor rule `dialog.csq`\n  hint: did you mean `dialog.cseq`?"
    );
    for (slip, wanted) in [
        ("case: a", "`rule` is missing"),
        ("case: a, rule: x, requirement: y", "`requirements`"),
        ("case: a, rule: step.mising", "did you mean `step.missing`?"),
        ("case: a, rule: SIP.Tag", "did you mean `sip.tag`?"),
        ("case: a, rule: step.mismatch, mismatches: [{ at: warning, got: }]", "`got` has no value"),
        ("case: '*', rule: dialog, mismatches: ", "`mismatches` has no value"),
        ("case: a, rule: x, until: ", "`until` has no value"),
        ("case: a, rule: x, until: 01-02-27", "is not a date"),
        ("case: a, rule: x, until: 2027-02-30", "is not a date"),
        ("case: a, rule: x, firmware: []", "`firmware` is an empty list"),
        ("case: [], rule: x", "this list is empty"),
        ("case: 'a/*', rule: step.missing", "would waive every `step.missing`"),
    ] {
        let refusal = parsed(&format!("waivers: {{ reason: r, {slip} }}")).unwrap_err();
        assert!(refusal.contains(wanted), "{refusal}");
    }
    assert!(parsed("format: 2\nknown: []").unwrap_err().contains("format 2"));
}
