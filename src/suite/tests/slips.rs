//! A slip is taken as it was meant, refused at its line, or warned of.

use super::{of_case, warnings};
use crate::suite::Suite;

/// The step is on line 7.
fn with_step(step: &str) -> Result<Suite, String> {
    let matrix = "matrix: { mode: [manual], word: [no] }";
    let around = "  - { send: INVITE, from: alice, to: fire }\n  - { expect: 200, at: alice }";
    of_case(&format!("{matrix}\nsteps:\n{around}\n  - {step}"))
}

fn pairs(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.trim().lines().map(|line| line.trim().split_once(" => ").expect(line))
}

#[test]
fn an_obvious_meaning_is_taken() {
    let plan = |step| {
        let suite = with_step(step).unwrap_or_else(|problems| panic!("{step}: {problems}"));
        assert_eq!(warnings(&suite), "", "{step}");
        format!("{:?}", &suite.cases[0].steps[2..])
    };
    let table = r#"
        { never: ANY } => { never: any }
        { never: 4XX } => { never: 4xx }
        { never: Final } => { never: final }
        { never: rtp, at: alice } => { never: RTP, at: alice }
        { never: FLOOR, at: alice } => { never: floor, at: alice }
        { never: BYE, where: { headers: { Reason: Present } } } => { never: BYE, where: { headers: { Reason: present } } }
        { expect: BYE, info: { alert-ind: { not: TRUE } } } => { expect: BYE, info: { alert-ind: { not: true } } }
        { expect: BYE, optional: False, severity: Warning } => { expect: BYE, severity: warning }
        { expect: INVITE, reply: Later } => { expect: INVITE, reply: later }
        { send: BYE, from: alice, info: { alert-ind: False } } => { send: BYE, from: alice, info: { alert-ind: false } }
        { send: BYE, from: alice, headers: { Via: ABSENT } } => { send: BYE, from: alice, headers: { Via: absent } }
        { expect: Floor Taken, at: bob, fields: { may-request: True } } => { expect: Floor Taken, at: bob, fields: { may-request: true } }
        { never: BYE, unless: False } => { never: BYE }
        { never: BYE, if: FALSE } => []
        { never: BYE, if: "${fire.queueing} == True" } => { never: BYE }
        { never: BYE, if: "${mode} == Manual" } => { never: BYE }
        { never: BYE, if: "${mode} in [alice, manual]", unless: "${device.transport} in [TCP, tls]" } => { never: BYE }
        { never: BYE, if: "${floor.stop-talking} == 0.5m" } => { never: BYE }
        { expect: BYE, headers: { Reason: ~ } } => { expect: BYE }
    "#;
    for (slip, meant) in pairs(table) {
        assert_eq!(plan(slip), plan(meant), "{slip}");
    }
}

#[test]
fn a_check_that_could_never_fail_is_refused_at_its_line() {
    let table = r#"
        { expect: BYE, headers: { Reason: } } => `Reason` has no value
        { expect: BYE, headers: { Require: timer, 100rel } } => `100rel` has no value
        { expect: BYE, headers: { Require:timer } } => put a space after the `:`
        { expect: BYE, checks: [{ warning: }] } => `warning` has no value
        { expect: BYE, within: } => `within` has no value
        { never: BYE, if: } => `if` has no value
        steps: # none => `steps` has no value
        { never: BYE, at: [] } => `at` is an empty list
        { never: BYE, for_each: [] } => `for_each` is an empty list
        { never: ALL } => did you mean `any`?
        { never: OK } => did you mean `200`?
        { never: [BYE, 486] } => `486` is not a method
        { never: [BYE, RTP] } => `RTP` is not a method
        { never: [INVITE, BYE], call: frist } => unknown call `frist`
        { never: BYE, unless: no } => did you mean `false`?
        { never: BYE, unless: flase } => did you mean `false`?
        { never: BYE, unless: "a = b" } => did you mean `a == b`?
        { never: BYE, unless: "${mode} = manual" } => did you mean `${mode} == manual`?
        { never: BYE, if: "${mode} === manual" } => is not a condition
        { never: BYE, if: "${mode} is manual" } => is not a condition
        { never: BYE, if: "${alice.floor-priority} >= 5" } => is not a condition
        { never: BYE, if: "not ${fire.queueing}" } => change `if` to `unless`
        { never: BYE, if: "${mode} == a or ${mode} == b" } => conditions in a list
        { never: BYE, if: "${mode} == 'manual'" } => the quotes
        { never: BYE, if: "mode == manual" } => has no variable
        { never: BYE, if: "bob in fire.members" } => has no variable
        { never: BYE, unless: fire.queueing } => is not a condition
        { never: BYE, unless: claim affiliation } => is not a condition
        { never: BYE, unless: { claims: affiliation } } => a mapping is not a condition
        { never: BYE, if: "${fire.queueing} == yes" } => did you mean `true`?
        { never: BYE, if: "${radio.answer-mode} == automatc" } => did you mean `automatic`?
        { never: BYE, if: "${device.transport} == tpc" } => did you mean `tcp`?
        { never: BYE, if: "carl in ${fire.members}" } => did you mean `carol`?
        { never: BYE, if: "${alice.id} == sip:alice@mcptt.example.org" } => has no value yet
        { never: INVITE, where: { info: { mcptt-calling-user-id: alice } } } => did you mean `${alice.id}`?
        { expect: BYE, headers: { From: { not: Alice } } } => did you mean `${alice.id}`?
        { expect: BYE, uri: { not: $alice.id } } => did you mean `${alice.id}`?
        { expect: BYE, uri: { not: "sip:${alice.id}" } } => its scheme twice
        { expect: BYE, info: { mcptt-client-id: { not: alice } } } => did you mean `${alice.client}`?
        { never: Floor Taken, at: bob, where: { fields: { granted-party: alice } } } => did you mean `${alice.id}`?
        { expect: BYE, headers: { Resource-Priority: { not: priority.emergency } } } => did you mean `${priority.emergency}`?
        { expect: BYE, headers: { Resource-Priority: { not: emergency } } } => is not a Resource-Priority value
        { expect: BYE, headers: { Supported: { not: "timer, 100rel" } } } => several values
        { expect: BYE, headers: { Expires: { not: 1h } } } => not a whole number
        { expect: BYE, headers: { Warning: { not: 111 } } } => write `warning: 111`
        { expect: BYE, headers: { Contact: { params: { ;isfocus: absent } } } } => cannot be the name of a parameter
        { expect: BYE, headers: { Reason: { optional: present } } } => it cannot fail
        { expect: BYE, headers: { Reason: { one_of: [present, absent] } } } => it cannot fail
        { never: BYE, where: { headers: { Reason: { all: [x, absent] } } } } => holds for no message
        { expect: BYE, headers: { Reason: { not: { pattern: "\bx" } } } } => a backspace
        { expect: BYE, warning: { not: 11l } } => not a whole number
        { expect: BYE, parts: { not: sdp } } => did you mean `application/sdp`?
        { expect: BYE, sdp: { floor: { not: true } } } => did you mean `present`?
        { expect: BYE, sdp: { lines: { not: sendonly } } } => did you mean `a=sendonly`?
        { expect: BYE, xml: { type: application/pidf+xml, paths: { presence/@: absent } } } => not an attribute name
        { observe: call, user: radio, is: present } => always has a value
        { observe: affiliations, user: radio, is: { not: alice } } => unknown value `alice`
        { expect: Floor Idle, at: bob, fields: { ack-required: present } } => has this bit
        { never: BYE, unless: "${word}" } => did you mean `false`?
    "#;
    for (slip, wanted) in pairs(table) {
        let refusal = with_step(slip).err().unwrap_or_else(|| panic!("{slip} loads"));
        let line = if slip.contains("${word}") { "c.yaml:3:" } else { "c.yaml:7:" };
        assert!(refusal.starts_with(line) && refusal.contains(wanted), "{slip}: {refusal}");
    }
}

#[test]
fn what_may_have_been_meant_loads_with_a_warning() {
    let table = r#"
        { never: NOTIFICATION } => unknown method
        { never: 486, at: bob } => no step sends the request
        { never: 486, to: MESSAGE } => no step sends the request
        { never: BYE, if: "${mode} == manaul" } => did you mean `manual`?
        { never: BYE, if: "${mode} == auto" } => `mode` is never `auto`
        { never: BYE, proves: } => `proves` has no value
        { send: BYE, from: alice, headers: { Reason: } } => `Reason` has no value
        { send: BYE, from: alice, headers: { Reason: absnet } } => did you mean `absent`?
        { send: BYE, from: alice, info: { originated-by: alice } } => did you mean `${alice.id}`?
        { send: BYE, from: alice, info: { alert-ind: no } } => did you mean `false`?
        { expect: BYE, headers: {} } => checks nothing
        { expect: BYE, routed: false } => checks nothing
        { expect: BYE, within: 500m } => did you mean `500ms`?
        { expect: BYE, headers: { Rout: absent } } => did you mean `Route`?
        { expect: BYE, headers: { P_Asserted_Identity: absent } } => did you mean `P-Asserted-Identity`?
        { expect: BYE, headers: { alert-ind: absent } } => goes under `info`
        { never: BYE, where: { headers: { Reason: presnt } } } => did you mean `present`?
        { never: BYE, where: { headers: { Reason: { contains: present } } } } => the very text
        { expect: BYE, headers: { Answer-Mode: { not: Automatic } } } => `Auto`, `Manual`
        { expect: BYE, headers: { Subject: { not: “x” } } } => U+201C
        { expect: BYE, headers: { Require: { not: 100rell } } } => did you mean `100rel`?
        { expect: BYE, headers: { Contact: { params: { is-focus: absent } } } } => did you mean `isfocus`?
        { expect: BYE, headers: { Subject: { not: { pattern: /x/ } } } } => the slashes
        { expect: BYE, headers: { Subject: { not: "in $mode" } } } => did you mean `${mode}`?
        { expect: BYE, info: { session-type: { not: Private } } } => did you mean `private`?
        { expect: BYE, info: { originated-by: { not: alice@mcptt.example.org } } } => is not a URI
        { expect: BYE, info: { originated-by: { not: "<${alice.id}>" } } } => is not a URI
        { expect: BYE, parts: { not: application/spd } } => did you mean `application/sdp`?
        { expect: BYE, sdp: { codecs: { not: AMRWB } } } => did you mean `AMR-WB`?
        { expect: BYE, sdp: { floor-params: { not: mc_queuing } } } => did you mean `mc_queueing`?
        { expect: BYE, xml: { type: application/pidf+xml, paths: { tuple: absent } } } => starts at the root
        { expect: BYE, xml: { type: application/pidf+xml, paths: { presence/p-id: absent } } } => did you mean `pres:p-id`?
        { expect: BYE, xml: { type: application/pidf+xml, paths: { presence/tupel: absent } } } => did you mean `tuple`?
        { lmr: press, user: radio, result: any, proves: 22.179/R-6.4.9-007 } => proves nothing
    "#;
    for (slip, wanted) in pairs(table) {
        let said = warnings(&with_step(slip).unwrap_or_else(|refusal| panic!("{slip}: {refusal}")));
        assert!(said.starts_with("c.yaml:7:") && said.contains(wanted), "{slip}: {said}");
    }
}

#[test]
fn what_is_only_unusual_draws_no_word() {
    let steps = [
        "{ send: FROBNICATE, from: alice, to: fire, headers: { X-Reason: a, Privacy: id, Target-Dialog: b } }",
        "{ expect: BYE, headers: { Subject: { equal: Present }, From: { not: 'tel:+15551230001' } } }",
        "{ expect: BYE, sdp: { codecs: { not: G729 } }, parts: { not: application/json } }",
        "{ never: BYE, if: false }",
    ];
    for step in steps {
        assert_eq!(warnings(&with_step(step).unwrap()), "", "{step}");
    }
    assert_eq!(warnings(&of_case("matrix:\n  way:\n    plain:\nsteps: { never: BYE }").unwrap()), "");
}
