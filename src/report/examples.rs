//! Made-up results for the tests of this folder.

use bytes::Bytes;
use jiff::{SignedDuration, Timestamp};

use super::{
    run::{Device, Header, Requirement, Run},
    waivers::{KnownMismatch, Waiver},
};
use crate::{
    check::{Finding, Mismatch, Severity, SourceLine},
    result::{Carrier, CaseResult, Direction, Hop, Measurement, TraceEntry, TraceKind, Verdict},
    rule::Rule,
    suite::requirements::{Needs, Weight},
};

const STARTED: Timestamp = Timestamp::constant(1_790_000_000, 0);
const CLAIMED: &str = "24.883/1/1";

pub fn run_of(cases: Vec<CaseResult>) -> Run {
    let requirement = |id: &str, needs, weight, text: &str| Requirement {
        id: id.into(),
        needs,
        weight,
        text: text.into(),
        applicability: Default::default(),
    };
    let device = Device { name: "Bench IWF".into(), ..Device::default() };
    let header = Header {
        started: STARTED,
        cases_digest: "ab".repeat(32),
        catalogue: vec![
            requirement(CLAIMED, Needs::Wire, Weight::Fails, "An emergency call says so"),
            requirement("24.883/1/2", Needs::Lmr, Weight::Warns, "The radio is told"),
            requirement("24.883/1/3", Needs::Nothing, Weight::Internal, "The IWF remembers the caller"),
        ],
        ..Header::new(device, cases.iter().map(|case| case.id.clone()).collect())
    };
    Run::new(header, cases, STARTED + SignedDuration::from_secs(3), None)
}

pub fn case(id: &str, verdict: Verdict) -> CaseResult {
    let judged = matches!(verdict, Verdict::Pass | Verdict::Fail);
    CaseResult {
        id: id.into(),
        purpose: "An emergency call reaches its callee.".into(),
        source: SourceLine { file: format!("{id}.yaml"), line: 1 },
        verdict,
        reason: (!judged).then(|| "the bench has no radio".into()),
        requirements: vec![CLAIMED.into()],
        proved: Vec::from_iter((verdict == Verdict::Pass).then(|| CLAIMED.into())),
        held: Vec::new(),
        findings: Vec::new(),
        started: STARTED,
        seconds: 0.25,
        operator: false,
        measurements: Vec::new(),
        recordings: Vec::new(),
        lost: Vec::new(),
        trace: Vec::from_iter(judged.then(|| received(TraceKind::Sip, "INVITE", request("INVITE", "")))),
        part: None,
        company: None,
        repetition: None,
        other_attempts: Vec::new(),
        packets: Vec::new(),
        journal: None,
        ends_in_silence: false,
    }
}

pub fn failing(id: &str) -> CaseResult {
    let source = |file: &str, line| SourceLine { file: file.into(), line };
    let finding = Finding {
        requirements: vec![CLAIMED.into()],
        source: vec![source("fragments/answer.yaml", 4), source(&format!("{id}.yaml"), 21)],
        mismatches: vec![Mismatch { at: "info emergency-ind".into(), wanted: "true".into(), got: "false".into() }],
        diff: Some("-<emergency-ind>true\n+<emergency-ind>false\n".into()),
        message: Some(1),
        ..Finding::new(Rule::STEP_MISMATCH, Severity::Error, "The INVITE at alice differs")
    };
    CaseResult { findings: vec![finding], ..case(id, Verdict::Fail) }
}

/// Covers the failure of [`failing`].
pub fn waiver(id: &str) -> Waiver {
    Waiver {
        cases: vec![id.into()],
        reason: "IWF-212".into(),
        rules: vec![Rule::STEP_MISMATCH],
        requirements: vec![CLAIMED.into()],
        mismatches: vec![KnownMismatch { at: "info emergency-ind".into(), got: Some("false".into()) }],
        ..Waiver::default()
    }
}

pub fn every_verdict() -> Run {
    run_of(vec![
        case("call/pass", Verdict::Pass),
        failing("call/fail"),
        case("call/inconclusive", Verdict::Inconclusive),
        case("call/error", Verdict::Error),
        case("call/not-applicable", Verdict::NotApplicable),
        case("call/not-run", Verdict::NotRun),
    ])
}

/// A run with markup and every control character wherever a device or a user can put text.
pub fn hostile() -> Run {
    let controls: String = ('\0'..='\u{a0}').filter(|character| character.is_control()).collect();
    let text = format!("\x1b[2J\"'><script>alert(1)</script>]]>&#0;{controls}\u{fffe}\u{ffff}");
    let text = || text.clone();
    let finding = Finding {
        requirements: vec![text()],
        source: vec![SourceLine { file: text(), line: 1 }],
        mismatches: vec![Mismatch { at: text(), wanted: text(), got: text() }],
        diff: Some(text()),
        message: Some(1),
        offset: Some(usize::MAX),
        ..Finding::new(text().as_str().into(), Severity::Error, text())
    };
    let bytes = [text().as_bytes(), b"\xff\xc0\xed\xa0\x80"].concat();
    let entry = TraceEntry { party: Some(text()), decoded: Some(text()), ..received(TraceKind::Sip, &text(), bytes) };
    let mut run = run_of(vec![CaseResult {
        purpose: text(),
        reason: Some(text()),
        findings: vec![finding],
        measurements: vec![Measurement { name: text(), value: 1.0, unit: text() }],
        trace: vec![entry],
        ..case(&text(), Verdict::Fail)
    }]);
    run.header.device = Device { name: text(), vendor: Some(text()), address: Some(text()), ..Device::default() };
    run.header.operator = Some(text());
    run.header.profile = serde_json::json!({ text(): text() });
    run.header.catalogue[0] = Requirement { id: text(), text: text(), ..run.header.catalogue[0].clone() };
    (run.complete, run.cut_short) = (false, Some(text()));
    run
}

pub fn received(kind: TraceKind, summary: &str, bytes: impl Into<Bytes>) -> TraceEntry {
    let hop =
        Hop { transport: Carrier::Udp, from: ([192, 0, 2, 7], 40_001).into(), to: ([192, 0, 2, 1], 40_002).into() };
    TraceEntry {
        micros: 1500,
        kind,
        direction: Direction::Received,
        party: Some("alice".into()),
        summary: summary.into(),
        hop: Some(hop),
        bytes: bytes.into(),
        decoded: None,
        repeat: false,
    }
}

pub fn request(method: &str, body: &str) -> String {
    format!(
        "{method} sip:alice@example.org SIP/2.0\r\nVia: SIP/2.0/UDP 192.0.2.7;branch=z9hG4bK1\r\n\
         From: <sip:radio@example.org>;tag=1\r\nTo: <sip:alice@example.org>\r\nCall-ID: 1\r\nCSeq: 1 {method}\r\n\
         Content-Type: text/plain\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}
