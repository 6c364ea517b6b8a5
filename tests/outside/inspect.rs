//! `inspect` on other people's messages, against their published verdicts, tshark and xmllint.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::{iwftest, ran, shared};

fn messages(file: &Path) -> Vec<Value> {
    ran(iwftest().args(["inspect", "--json"]).arg(file)).json()["messages"].as_array().unwrap().clone()
}

fn rules<'a>(message: &'a Value, severity: &str) -> BTreeSet<&'a str> {
    let findings = message["findings"].as_array().unwrap().iter().filter(|finding| finding["severity"] == severity);
    findings.map(|finding| finding["rule"].as_str().unwrap()).collect()
}

fn joined(rules: BTreeSet<&str>) -> String {
    Vec::from_iter(rules).join(" ")
}

fn mcptt(path: &str) -> PathBuf {
    shared(&format!("corpus/mcptt/{path}"))
}

fn tshark(capture: &Path, filter: &str, field: &str) -> Vec<String> {
    let mut command = Command::new("tshark");
    command.arg("-r").arg(capture).args([
        "-d",
        "udp.port==11000-11002,rtcp",
        "-Y",
        filter,
        "-T",
        "fields",
        "-e",
        field,
    ]);
    ran(&mut command).exits(0).stdout.lines().map(str::to_owned).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn agrees_with_every_message_of_rfc_4475_and_rfc_5118() {
    let index = fs::read_to_string(shared("corpus/sip/index.tsv")).unwrap();
    let rows: Vec<Vec<_>> = index.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert_eq!(rows.len(), 61);
    for row in rows {
        let (file, expect) = (row[0], row[3]);
        let [message] = &messages(&shared(&format!("corpus/sip/{file}")))[..] else {
            panic!("{file} is not one message")
        };
        let errors = rules(message, "error");
        let bad_syntax = errors.iter().any(|rule| rule.starts_with("sip.syntax"));
        assert_eq!(bad_syntax, expect.ends_with("reject"), "{file}, {expect}: {:#}", message["findings"]);
        let broken_rule = match file {
            "rfc4475/badbranch.dat" => Some("sip.branch"),
            "rfc4475/insuf.dat" => Some("sip.header.missing"),
            "rfc4475/multi01.dat" => Some("sip.header.repeated"),
            _ => None,
        };
        assert_eq!(broken_rule.is_some_and(|rule| errors.contains(rule)), expect == "accept-then-check", "{file}");
    }
}

#[test]
#[ignore = "needs tshark and ../shared"]
fn finds_the_frames_that_tshark_finds() {
    for (capture, sip, floor) in
        [("vectorcore/calls.pcap", 113, 17), ("psc-ns3/floor.pcap", 0, 62), ("cims/floor.pcap", 0, 104)]
    {
        let found = messages(&mcptt(capture));
        for (kind, filter, count) in [("sip", "sip", sip), ("floor", "rtcp.app.name==\"MCPT\"", floor)] {
            let ours: Vec<_> = found
                .iter()
                .filter(|message| message["kind"] == kind)
                .map(|message| message["frame"].to_string())
                .collect();
            assert_eq!(ours.len(), count, "{kind} in {capture}");
            if count > 0 {
                assert_eq!(ours, tshark(&mcptt(capture), filter, "frame.number"), "{kind} in {capture}");
            }
        }
        let faulty = found.iter().filter(|message| message["kind"] == "floor" && !rules(message, "error").is_empty());
        assert_eq!(faulty.count(), if sip == 0 { floor } else { 0 }, "{capture}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn errors_are_the_illegal_forms_of_other_implementations_and_no_more() {
    for (file, wanted) in [
        ("vectorcore/021-notify-affiliation.sip", ""),
        ("vectorcore/026-invite-group-member.sip", "mcptt-info.order sdp.rtpmap"),
        ("vectorcore/029-200-group.sip", "sdp.floor.format-twice sdp.rtpmap"),
        ("vectorcore/096-403-not-affiliated.sip", ""),
        ("vectorcore/108-message-alert.sip", "mcptt-info.bare-value"),
        ("vectorcore/118-403-alert-refused.sip", "mcptt-info.bare-value"),
        ("mcop/private.xml", ""),
        ("mcop/chat.xml", "mcptt-info.order"),
        ("mcop/imminent-peril.xml", "mcptt-info.order mcptt-info.repeated"),
        ("mcop/no-namespace.xml", "mcptt-info.namespace"),
        ("openmcx/client-private-offer.sdp", ""),
        ("openmcx/server-private-answer.sdp", ""),
        ("openmcx/server-private-200.xml", ""),
        ("openmcx/test-system-answer.sdp", ""),
        ("sipp-scenarios/register.sip", ""),
        ("sipp-scenarios/invite.sip", "sdp.order"),
    ] {
        assert_eq!(joined(rules(&messages(&mcptt(file))[0], "error")), wanted, "{file}");
    }
    let warnings = |file| joined(rules(&messages(&mcptt(file))[0], "warning"));
    assert_eq!(warnings("openmcx/test-system-answer.sdp"), "sdp.ice");
    assert_eq!(
        warnings("sipp-scenarios/invite.sip"),
        "mcptt.accept-contact resource-lists.disposition sdp.floor.options sdp.floor.unknown-param"
    );
}

#[test]
#[ignore = "needs xmllint and ../shared"]
fn mcptt_info_rules_agree_with_xmllint_on_every_body() {
    let folders = fs::read_dir(mcptt("")).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    let files =
        folders.flat_map(|folder| fs::read_dir(folder).unwrap()).map(|entry| fs::read(entry.unwrap().path()).unwrap());
    let mut bodies = BTreeSet::new();
    for text in files.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()) {
        let ends = |rest: &str| rest.find("</mcpttinfo>").map(|end| format!("<mcpttinfo{}</mcpttinfo>", &rest[..end]));
        bodies.extend(text.split("<mcpttinfo").skip(1).filter_map(ends));
    }
    let (file, mut valid) = (tempfile::NamedTempFile::new().unwrap(), 0);
    for body in &bodies {
        fs::write(&file, body).unwrap();
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--noout", "--nonet", "--schema"]).arg(shared("spec/schemas/all-rel18.xsd")).arg(file.path());
        let theirs = ran(&mut xmllint).code == Some(0);
        assert_eq!(rules(&messages(file.path())[0], "error").is_empty(), theirs, "{body}");
        valid += usize::from(theirs);
    }
    assert_eq!((bodies.len(), valid), (36, 18), "distinct bodies, and valid ones");
}
