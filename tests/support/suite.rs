//! Which cases of the built-in suite have to pass on a bench.

use std::collections::BTreeSet;

use super::{iwftest, ran};

/// Picks the IDs of cases that some bench cannot run.
pub type Exemption = fn(&str) -> bool;

/// They are about protected XML or media, which the profile has to turn on.
pub const NEEDS_PROTECTION: Exemption =
    |id| ["protection/", "srtp/", "key-management/"].iter().any(|folder| id.starts_with(folder));
/// They are about lost messages, which are only repeated over UDP, and which a SIP core would absorb.
pub const NEEDS_DIRECT_UDP: Exemption =
    |id| id.starts_with("sip/lost-") || matches!(id, "sip/repeated-invite" | "sip/repeated-message");
/// They are about what a SIP core does in the device's place.
pub const NEEDS_NO_CORE: Exemption = |id| {
    matches!(id, "sip/early-cancel" | "sip/unwanted-answer" | "sip/recorded-route" | "sip/routed-invite")
        || id.starts_with("admission/unknown-service/")
};
/// POLQA is a licensed tool that no bench here has.
const NEEDS_POLQA: Exemption = |id| id.split('/').any(|level| level == "polqa");

#[track_caller]
pub fn assert_all_passed_but(passed: &[String], exemptions: &[Exemption]) {
    assert_every_nth_passed(1, passed, exemptions);
}

#[track_caller]
pub fn assert_sample_passed_but(passed: &[String], exemptions: &[Exemption]) {
    assert_every_nth_passed(super::sim::SAMPLE_STEP, passed, exemptions);
}

/// Takes only the IDs from `list`, and not its opinion of what will run.
#[track_caller]
fn assert_every_nth_passed(step: usize, passed: &[String], exemptions: &[Exemption]) {
    let listing = ran(iwftest().args(["list", "--json"])).exits(0).json();
    let ids = listing["cases"].as_array().unwrap().iter().step_by(step).map(|case| case["id"].as_str().unwrap());
    assert_same_cases(passed, ids.filter(|id| !NEEDS_POLQA(id) && !exemptions.iter().any(|is_exempt| is_exempt(id))));
}

#[track_caller]
pub fn assert_same_cases<'a>(passed: &[String], wanted: impl IntoIterator<Item = &'a str>) {
    let (distinct, wanted) = (BTreeSet::from_iter(passed.iter().map(String::as_str)), BTreeSet::from_iter(wanted));
    assert!(
        distinct == wanted,
        "did not pass: {:?}\npassed, but should not have: {:?}",
        &wanted - &distinct,
        &distinct - &wanted
    );
    assert_eq!(passed.len(), distinct.len(), "a case ran twice");
}
