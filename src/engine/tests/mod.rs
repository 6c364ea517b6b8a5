//! The engine against the reference in virtual time, where every time is exact and a long wait costs nothing.

mod congestion;
mod habits;
mod media;
mod peers;
mod shape;
mod steps;

use std::sync::Arc;

use serde_json::Value;

use super::scene::Wiring;
use super::{Policy, Scene};
use crate::result::{CaseResult, Direction, Verdict};
use crate::runner::{ReferenceSetup, faults, never_interrupted, run_in_memory};
use crate::stack::{Peer, Transport};
use crate::suite::Suite;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;

/// alice and bob in a call of a chat group of the IWF's.
const IN_CALL: &str = "given:
  - { send: INVITE, from: alice, to: ops }
  - { expect: 200, at: alice }
  - { send: INVITE, from: bob, to: ops }
  - { expect: 200, at: bob }
";

/// The case has no `id` and `purpose`. `slip` is one operation of a fault, or null.
fn play(case: &str, slip: Value) -> CaseResult {
    play_with(Profile::reference(), case, slip)
}

fn play_with(profile: Profile, case: &str, slip: Value) -> CaseResult {
    let suite = Suite::of_text("case.yaml", &format!("id: trial\npurpose: A trial.\n{case}"), &profile);
    play_first(&suite.unwrap_or_else(|problems| panic!("{problems}")), profile, slip)
}

fn play_first(suite: &Suite, profile: Profile, slip: Value) -> CaseResult {
    let setup = match slip {
        Value::Null => ReferenceSetup::plain(&profile),
        slip => faults::of_operation(&slip, &profile).unwrap(),
    };
    run_in_memory(&suite.cases[0], &Arc::new(profile), &setup, &never_interrupted()).expect("it needs no real socket")
}

/// The verdict, with the rule of each finding.
fn outcome(result: &CaseResult) -> (Verdict, Vec<&str>) {
    (result.verdict, result.findings.iter().map(|finding| finding.rule.as_str()).collect())
}

/// When the harness sent each message with this summary, in tenths of a second.
fn times_sent(result: &CaseResult, summary: &str) -> Vec<u64> {
    let sent = result.trace.iter().filter(|entry| entry.direction == Direction::Sent && entry.summary == summary);
    sent.map(|entry| entry.micros / 100_000).collect()
}

/// For a test of one part of the engine, which needs neither sockets nor a device.
pub(super) fn in_scene(test: impl FnOnce(&Scene)) {
    let profile = Arc::new(Profile::reference());
    let case = format!("id: trial\npurpose: A trial.\n{IN_CALL}steps:\n  - {{ never: BYE }}");
    let suite = Suite::of_text("case.yaml", &case, &profile).unwrap_or_else(|problems| panic!("{problems}"));
    let (cast, first_hop) =
        (Cast::new(profile.population.clone()), Peer::new(Transport::Udp, ([127, 0, 0, 1], 5060).into()));
    let (registrar, announced, xcap_root, guard, keyring, media_keys) = Default::default();
    let key_service = crate::population::KeyService::new(&profile.key_management, &profile.population.domains);
    let wiring =
        Wiring { profile, first_hop, registrar, announced, xcap_root, guard, keyring, media_keys, key_service };
    test(&Scene { case: &suite.cases[0], cast: &cast, wiring: &wiring, policy: &Policy::default() });
}
