//! A bad case file gives file, line, cause and a suggestion, and exit status 2, before any socket opens.

use std::fs;

use crate::support::{device::Device, iwftest, ran};

const SOUND: &str = "  - { send: OPTIONS, from: alice, to: fire }\n";

/// `step` is line 5 of the file.
#[track_caller]
fn refused(step: &str, wanted: &[&str]) {
    refused_with(
        &format!("steps:\n{SOUND}  - {step}\n  - {{ expect: 200, at: alice }}"),
        "",
        &[&["case.yaml:5:"], wanted].concat(),
    );
}

#[track_caller]
fn refused_with(case: &str, fragment: &str, wanted: &[&str]) {
    let (device, folder) = (Device::start(|_| {}), tempfile::tempdir().unwrap());
    if !fragment.is_empty() {
        fs::write(folder.path().join("part.yaml"), fragment).unwrap();
    }
    let output = ran(&mut device.command(case, folder.path())).exits(2);
    wanted.iter().fold(output, |output, text| output.says(text));
    assert!(device.heard("").is_empty() && !folder.path().join("out").exists());
}

#[test]
fn misspelt_keys() {
    refused("{ expct: 200, at: alice }", &["unknown step `expct`", "did you mean `expect`?"]);
    refused(
        "{ expect: 200, at: alice, heders: { Via: present } }",
        &["unknown key `heders`", "did you mean `headers`?"],
    );
    refused("{ expect: 200, at: alice, headers: { Via: { contians: x } } }", &["did you mean `contains`?"]);
    refused("{ lmr: call, user: radio, to: alice, emergancy: true }", &["did you mean `emergency`?"]);
}

#[test]
fn a_response_for_a_party_that_sends_nothing() {
    refused("{ expect: 403, at: bob }", &["a response is expected at `bob`, who sends no request"]);
}

#[test]
fn the_end_of_a_requirement_without_a_clause() {
    refused("{ expect: 200, at: alice, proves: 1a-i }", &["give the case a `clause`"]);
}

#[test]
fn a_broken_fragment_beside_the_case_does_not_give_way_to_the_built_in_one() {
    let case = "steps:\n  - { use: affiliate, with: { group: fire, users: [alice] } }";
    refused_with(case, "fragment: affiliate\nsteps: [", &["part.yaml:"]);
}

#[test]
fn a_duplicate_key() {
    refused("{ expect: 200, at: alice, at: bob }", &["`at`", "hint:"]);
}

#[test]
fn unknown_names() {
    refused("{ expect: 200, at: alcie }", &["unknown user or group `alcie`", "did you mean `alice`?"]);
    refused("{ expect: 200, headers: { To: \"${alcie.id}\" } }", &["did you mean `alice`?"]);
    refused(
        "{ expect: 200, headers: { To: \"${priority.norml}\" } }",
        &["unknown variable", "did you mean `priority.normal`?"],
    );
    refused(
        "{ expect: 200, headers: { To: \"${alice}\" } }",
        &["unknown variable `alice`", "did you mean `alice.id`?"],
    );
    refused(
        "{ expect: 200, proves: 24.883/112.1.3.2/2ee }",
        &["unknown requirement", "did you mean `24.883/112.1.3.2/2e`?"],
    );
    refused("{ expect: 200, since: start, within: 1s }", &["unknown label `start`", "as: NAME"]);
    refused("{ use: afiliate }", &["unknown fragment", "did you mean `affiliate`?"]);
    refused(
        "{ use: affiliate, with: { group: fire, user: bob } }",
        &["unknown parameter `user`", "did you mean `users`?"],
    );
}

#[test]
fn slips_that_would_make_a_check_blind() {
    refused("{ never: MESAGE }", &["did you mean `MESSAGE`?"]);
    refused("{ expect: 200, info: { alert-indd: absent } }", &["did you mean `alert-ind`?"]);
    refused("{ expect: 200, info: { alert-ind: { not: ture } } }", &["did you mean `true`?"]);
    refused("{ expect: 200, headers: { Resource-Priorty: absent } }", &["did you mean `Resource-Priority`?"]);
    refused("{ observe: call, user: radio, is: { not: ringin } }", &["did you mean `ringing`?"]);
    refused("{ expect: 200, if: \"${mdoe} == manual\" }", &["unknown parameter `mdoe`"]);
    refused(
        "{ expect: 200, after: \"${fire.duration-warning}\" }",
        &["the profile does not set `fire.duration-warning`"],
    );
    refused("{ never: INVITE, at: radio }", &["homed in the IWF"]);
    refused_with(&format!("steps:\n{SOUND}"), "", &["case.yaml:4:", "no step here can fail"]);
}

#[test]
fn bad_values() {
    refused("{ wait: 5 }", &["has no unit"]);
    refused("{ wait: 1s - 2s }", &["negative"]);
    refused("{ expect: 200, headers: { To: { pattern: \"(\" } } }", &["bad pattern"]);
    refused("{ expect: 99 }", &["not a status"]);
    refused("{ expect: 200, proves: 24.883/112.1.3.2/2d-ii }", &["cannot be observed"]);
    refused_with("format: 2\nsteps: []", "", &["case.yaml:3:", "format 2"]);
}

#[test]
fn a_fragment_that_includes_itself() {
    let wanted = ["part.yaml:3:", "fragment `loop` includes itself: loop > loop", "hint:"];
    refused_with("steps:\n  - use: loop", "fragment: loop\nsteps:\n  - use: loop\n", &wanted);
}

#[test]
fn a_case_cannot_read_outside_its_folders() {
    refused(
        "{ send: MESSAGE, from: alice, to: fire, parts: { type: text/plain, file: ../secret } }",
        &["outside the case and fixture"],
    );
    refused(
        "{ send: MESSAGE, from: alice, to: fire, parts: { type: text/plain, file: /secret } }",
        &["outside the case and fixture"],
    );
}

#[cfg(unix)]
#[test]
fn nor_through_a_link() {
    let (folder, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
    std::os::unix::fs::symlink(elsewhere.path(), folder.path().join("link")).unwrap();
    let case = "steps:\n  - { send: MESSAGE, from: alice, to: fire, parts: { type: text/plain, file: link } }";
    ran(&mut Device::start(|_| {}).command(case, folder.path())).exits(2).says("outside the case and fixture");
}

#[test]
fn expansion_is_bounded() {
    let ten = "[a, b, c, d, e, f, g, h, i, j]";
    let matrix = format!("matrix: {{ a: {ten}, b: {ten}, c: {ten}, d: {ten} }}\nsteps:\n{SOUND}");
    refused_with(&matrix, "", &["case.yaml:3:", "more than 1000 combinations"]);
    let nested = (0..9).fold("{ wait: 1s }".to_owned(), |inner, _| format!("{{ for_each: {ten}, steps: [{inner}] }}"));
    refused(&nested, &["expands to more than"]);
}

#[test]
fn check_reports_every_bad_file() {
    let folder = tempfile::tempdir().unwrap();
    let case = |id, user| format!("id: {id}\npurpose: x\nsteps:\n  - {{ never: INVITE, at: {user} }}\n");
    for (file, text) in
        [("a", case("a", "bbo")), ("b", case("b", "carl")), ("c", case("twin", "bob")), ("d", case("Twin", "bob"))]
    {
        fs::write(folder.path().join(format!("{file}.yaml")), text).unwrap();
    }
    ran(iwftest().arg("check").arg(folder.path()))
        .exits(2)
        .says("a.yaml:4:")
        .says("b.yaml:4:")
        .says("is also defined at");
    ran(iwftest().arg("check").arg(folder.path().join("c.yaml"))).exits(0).says("1 case, valid");
}

#[test]
fn a_selection_of_nothing_is_bad_usage() {
    ran(iwftest().args(["run", "private-cal/"])).exits(2).says("did you mean `private-call`?");
    ran(iwftest().args(["run", "--requirement", "99.999"])).exits(2).says("no case claims");
}
