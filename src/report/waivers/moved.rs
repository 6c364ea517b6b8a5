//! Checks that were steps in version 0.1.0 and are lines of contracts now, so that its waivers and runs still match.

use crate::check::Finding;
use crate::rule::Rule;

/// For each contract, the requirements of the steps that checked such a message. A step could name another than the line.
const STEPS: &[(&str, &[&str])] = &[
    (
        "group-invite",
        &[
            "24.379/10.1.1.4/invite",
            "24.379/10.1.1.4/from-radio",
            "24.379/10.1.1.4/late-entry",
            "24.379/6.3.3.1/emergency-call",
            "24.883/112.1.3.2/1b-i",
            "24.883/112.1.3.2/2d-i",
            "24.883/106.6.2.2/",
        ],
    ),
    ("private-invite", &["24.883/111.1.1.4.1/", "22.179/6.2.1.2/"]),
    ("regrouped-invite", &["24.883/110.1.1.5.5/ok-5", "24.883/110.1.1.5.5/refused-2"]),
    ("radio-invite", &["24.379/10.1.1.3/originate"]),
    (
        "priority-re-invite",
        &[
            "24.379/6.3.3.1/emergency-upgrade",
            "24.379/6.3.3.1/emergency-cancel",
            "24.883/112.1.3.2/1b-iii",
            "24.883/112.1.3.2/2d-iii",
            "24.883/112.1.3.2/out-1b-ii",
            "24.883/112.1.3.2/out-2b-iii",
        ],
    ),
    ("focus-answer", &["24.379/10.1.1.4/answer"]),
    ("chat-answer", &["24.379/10.1.2.4/chat"]),
    ("regrouped-answer", &["24.883/110.1.1.5.5/ok-2b"]),
    ("priority-refusal", &["24.379/6.3.3.1/emergency-", "24.379/12.1.3.1/refused", "24.883/112.1.3.2/1a-"]),
    (
        "notification",
        &[
            "24.379/12.1.3.1/notification",
            "24.379/12.1.3.1/from-radio",
            "24.883/112.1.3.2/2c-",
            "24.883/112.1.3.2/1b-iv",
            "24.883/112.1.3.2/2d-iv",
            "24.883/112.1.3.2/out-",
        ],
    ),
    (
        "receipt",
        &[
            "24.379/12.1.3.1/receipt",
            "24.883/112.1.3.2/1b-viii",
            "24.883/112.1.3.2/2g",
            "24.883/112.1.3.2/2h",
            "24.883/112.1.3.2/2i",
        ],
    ),
];

/// Whether a step with this rule and these requirements was about the message that the finding is about. The caller
/// compares the places in it.
pub fn was_step(rule: &Rule, requirements: &[String], finding: &Finding) -> bool {
    let Some(contract) = finding.rule.contract().filter(|_| *rule == Rule::STEP_MISMATCH) else { return false };
    let steps = STEPS.iter().find(|(name, _)| *name == contract).map_or(&[][..], |(_, steps)| steps);
    let is_listed =
        |id: &String| steps.iter().any(|listed| id == listed || listed.ends_with(['/', '-']) && id.starts_with(listed));
    // A case of the user's own can have claimed what the line does.
    requirements.iter().any(is_listed) || finding.requirements.iter().all(|id| requirements.contains(id))
}

#[cfg(test)]
mod tests {
    use std::path::{Path, PathBuf};
    use std::sync::Arc;

    use serde_json::{Value, json};

    use crate::report::Header;
    use crate::report::compare::Comparison;
    use crate::report::examples::run_of;
    use crate::report::gate::{Gate, Status, Waived, errors};
    use crate::report::waivers::{KnownMismatch, Waiver};
    use crate::result::{CaseResult, Verdict};
    use crate::runner::{faults, never_interrupted, run_in_memory};
    use crate::suite::requirements::{Catalogue, Weight};
    use crate::suite::{Suite, profile::Profile};

    fn released_cases() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/support/release-0.1.0/testcases")
    }

    fn run(suite: &Suite, id: &str, operation: &Value) -> CaseResult {
        let (profile, case) = (Arc::new(Profile::reference()), suite.cases.iter().find(|case| case.id == id).unwrap());
        run_in_memory(case, &profile, &faults::of_operation(operation, &profile).unwrap(), &never_interrupted())
            .unwrap()
    }

    /// The failure as the release's own case reports it, and the waivers that would be drafted from that.
    fn as_released(released: &Suite, id: &str, operation: &Value) -> (CaseResult, Header) {
        let mut result = run(released, id, operation);
        result.findings.retain(|finding| !finding.is_of_monitor());
        let waiver = |finding: &crate::check::Finding| Waiver {
            cases: vec![id.to_owned()],
            reason: "Known".to_owned(),
            rules: vec![finding.rule.clone()],
            requirements: finding.requirements.clone(),
            mismatches: Vec::from_iter(
                finding.mismatches.iter().map(|it| KnownMismatch { at: it.at.clone(), got: Some(it.got.clone()) }),
            ),
            ..Waiver::default()
        };
        let gate = Gate { waivers: errors(&result).map(waiver).collect(), ..Gate::default() };
        let gate = Header { gate, ..run_of(Vec::new()).header };
        (result, gate)
    }

    #[test]
    fn the_releases_waivers_and_runs_match_a_check_that_has_moved_and_no_other() {
        let [released, today] =
            [Some(released_cases()), None].map(|it| Suite::load(it.as_deref(), &Profile::reference()).unwrap());
        let without = |kind: &str, header: &str| json!({ "sends": kind, "headers": { header: "absent" } });
        let astray = |kind: &str| json!({ "sends": kind, "uri": "sip:other@mcptt.example.org" });
        let bare_answer = json!({ "sends": 200, "to": "INVITE", "headers": { "P-Asserted-Identity": "absent" } });
        let bare_invitation = without("INVITE", "P-Asserted-Identity");
        let to_carol = json!({ "sends": "MESSAGE", "party": "carol", "uri": "sip:other@mcptt.example.org" });
        for (id, operation) in [
            ("group-call/prearranged", &bare_invitation),
            ("group-call/prearranged", &bare_answer),
            ("group-call/from-radio", &without("INVITE", "Accept-Contact")),
            ("group-call/radio-calls-mcptt-group/chat/accepted", &astray("INVITE")),
            ("private-call/invite/own", &without("INVITE", "P-Asserted-Service")),
            ("private-call/invite/partner", &astray("INVITE")),
            ("temporary-group/accepted", &bare_answer),
            ("alert-cancel/with-emergency/in-the-call", &to_carol),
            ("emergency/alert", &to_carol),
        ] {
            let ((earlier, gate), later) = (as_released(&released, id, operation), run(&today, id, operation));
            assert!(errors(&later).any(|finding| finding.rule.contract().is_some()), "{id}");
            assert!(matches!(gate.waived(&later), Waived::Known(_)), "{id}: {:#?}", later.findings);
            assert_eq!(Comparison::new(&run_of(vec![earlier]), &run_of(vec![later])).status(), Status::Passed, "{id}");
        }
        let (earlier, gate) = as_released(&released, "group-call/prearranged", &bare_invitation);
        let later = run(&today, "group-call/prearranged", &bare_answer);
        assert_eq!((later.verdict, gate.waived(&later)), (Verdict::Fail, Waived::Different));
        assert_eq!(Comparison::new(&run_of(vec![earlier]), &run_of(vec![later])).status(), Status::Failed);
    }

    #[test]
    fn a_copy_of_the_released_cases_loads_with_its_own_weights_and_todays_contracts() {
        let released = Suite::load(Some(&released_cases()), &Profile::reference()).unwrap();
        let weight = |catalogue: &Catalogue| catalogue.get("24.379/9.2.2.3/notify").unwrap().weight;
        assert_eq!([&released.catalogue, Catalogue::built_in()].map(weight), [Weight::Warns, Weight::Fails]);
        assert_eq!(released.contracts.len(), Suite::built_in_contracts(&Default::default()).len());
    }
}
