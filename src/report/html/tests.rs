use super::{audio::MAX_EMBEDDED_AUDIO, ladder::MAX_ROWS, *};
use crate::{
    check::Severity,
    report::examples::{case, every_verdict, failing, hostile, received, run_of},
    result::{Recording, TraceKind},
};

fn page(run: &Run, folder: &Path) -> String {
    let mut bytes = Vec::new();
    write(run, folder, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn without_evidence(run: &Run) -> String {
    page(run, tempfile::tempdir().unwrap().path())
}

#[test]
fn a_devices_markup_and_control_codes_stay_text() {
    let html = without_evidence(&hostile());
    assert!(html.contains("alert(1)") && html.contains("\\x1b[2J") && html.contains("\\xff\\xc0"));
    assert_eq!(html.matches("<script").count(), 1);
    assert!(html.chars().all(|character| matches!(character, '\n' | '\t') || !character.is_control()));
}

#[test]
fn the_profile_has_a_row_for_each_section_and_user() {
    let mut run = every_verdict();
    run.header.profile = serde_json::json!({
    "device": { "name": null, "transport": "udp" },
    "users": { "alice": { "groups": ["fire", "ops"], "may": { "call": false } } },
    });
    let rows =
        "<dt>device</dt><dd>transport: udp</dd><dt>users alice</dt><dd>groups: [fire, ops], may: {call: false}</dd>";
    assert!(without_evidence(&run).contains(rows));
}

#[test]
fn failures_come_first() {
    let html = without_evidence(&every_verdict());
    let places = ["fail", "error", "inconclusive", "pass", "not-run"]
        .map(|name| html.find(&format!("id=\"case-call.{name}\"")).unwrap());
    assert!(places.is_sorted(), "{places:?}");
}

#[test]
fn the_reference_and_an_operators_answer_are_labelled() {
    let mut run = run_of(vec![case("a", Verdict::Pass)]);
    let labels =
        |run: &Run| ["not a real device", "rests on an operator"].map(|label| without_evidence(run).contains(label));
    assert_eq!(labels(&run), [false, false]);
    (run.header.device.reference, run.cases[0].operator) = (true, true);
    assert_eq!(labels(&run), [true, true]);
}

#[test]
fn a_long_trace_is_cut_but_keeps_the_failing_arrow() {
    let mut case = failing("a");
    case.trace = vec![received(TraceKind::Sip, "OPTIONS", "x"); MAX_ROWS + 50];
    case.findings[0].message = Some(MAX_ROWS + 20);
    let html = without_evidence(&run_of(vec![case]));
    assert!(html.contains(&format!("class=\"row sip error\" id=\"case-a:{}\"", MAX_ROWS + 20)));
    assert!(html.contains("49 more entries are not drawn"));
}

#[test]
fn audio_goes_to_failures_first_and_only_once_and_within_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let recording = |byte: u8| {
        std::fs::write(folder.path().join(format!("{byte}.wav")), vec![byte; MAX_EMBEDDED_AUDIO * 2 / 3]).unwrap();
        Recording { label: "heard".into(), file: format!("{byte}.wav"), wav: Default::default() }
    };
    let passed = CaseResult { recordings: vec![recording(1), recording(2)], ..case("a", Verdict::Pass) };
    let failed = CaseResult { recordings: vec![recording(2)], ..failing("b") };
    let html = page(&run_of(vec![passed, failed]), folder.path());
    assert_eq!(html.matches("data:audio/wav").count(), 1);
    assert!(html.contains("base64,AgICAgIC") && html.contains("data-same=\"0\"") && html.contains("src=\"1.wav\""));
}

#[test]
fn a_capture_is_drawn_by_address_with_the_offending_line_marked() {
    let finding =
        Finding { message: Some(1), offset: Some(6), ..Finding::new("sip.syntax".into(), Severity::Error, "Bad") };
    let mut bytes = Vec::new();
    ladder_page("calls", &[received(TraceKind::Sip, "BYE", "one\r\ntwo\r\nthree")], &[finding], &[], &mut bytes)
        .unwrap();
    let html = String::from_utf8(bytes).unwrap();
    assert!(html.contains(">192.0.2.7<") && html.contains(">192.0.2.1<"));
    assert!(html.contains("one\n<mark>two\n</mark>three"));
}
