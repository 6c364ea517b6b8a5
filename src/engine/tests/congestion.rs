//! Where a 500 is a congested device's right, and where it is a wrong answer.

use serde_json::json;

use super::play_first;
use crate::result::Verdict::{Fail, Inconclusive};
use crate::suite::Suite;
use crate::suite::profile::Profile;

#[test]
fn a_bare_500_leaves_a_case_undecided_only_where_the_text_allows_that_refusal() {
    let refuses = |method: &str| json!({ "receives": method, "answer": 500 });
    let answers = |headers| json!({ "receives": "INVITE", "answer": { "status": 500, "headers": headers } });
    let merge = json!({ "receives": "INVITE", "party": "dispatcher", "answer": 500 });
    let mut suite = Suite::load(None, &Profile::reference()).unwrap();
    let cases = std::mem::take(&mut suite.cases);
    for (id, slip, wanted) in [
        ("regroup/announced", refuses("MESSAGE"), Inconclusive),
        ("regroup/radios/users", refuses("MESSAGE"), Inconclusive),
        ("radio-priority/notified/alert", refuses("MESSAGE"), Inconclusive),
        ("constituent/called", refuses("INVITE"), Inconclusive),
        ("group-session/rejoin", json!({ "receives": "INVITE", "party": "bob", "answer": 500 }), Inconclusive),
        ("private-priority/reaches-radio/automatic", answers(json!({ "Retry-After": 5 })), Inconclusive),
        ("private-priority/caller-changes", refuses("re-INVITE"), Inconclusive),
        ("sip/session-refresh", refuses("re-INVITE"), Inconclusive),
        ("private-priority/callee-raises/authorised", refuses("re-INVITE"), Fail),
        ("radio-priority/re-invited/emergency/invited", refuses("re-INVITE"), Fail),
        ("constituent/merged/idle", merge, Fail),
        ("group-owner/subscribe-refused/not-a-member", refuses("SUBSCRIBE"), Fail),
        ("constituent/chat-stranger", answers(json!({ "Warning": "399 iwf \"116 not a member\"" })), Fail),
        ("constituent/called", json!({ "sends": 200, "to": "INVITE", "status": 500 }), Fail),
    ] {
        suite.cases = Vec::from_iter(cases.iter().find(|case| case.id == id).cloned());
        let result = play_first(&suite, Profile::reference(), slip);
        assert_eq!(result.verdict, wanted, "{id}: {:?}", result.findings);
        assert_eq!(result.reason.is_some_and(|reason| reason.contains("short of resources")), wanted == Inconclusive);
    }
}
