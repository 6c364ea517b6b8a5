//! The public interface, as a vendor's tests use it.

#[path = "../../examples/conformance.rs"]
#[expect(dead_code, reason = "its `main` is for the command line")]
mod example;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use iwftest::{Error, Problem, Results, Run, Severity, Status, Verdict};
use tempfile::TempDir;

use crate::support::device::Device;
use crate::support::{free_address, iwftest, own_network, ran, report_text};

const FAULT: &str = "cancel-refusal-says-alert-ended";
const ASK: &str = "  - { send: MESSAGE, from: bob, to: fire, info: { alert-ind: false } }\n";
const ANSWERED: &str = "  - { expect: 200, at: bob, headers: { Subject: absent } }\n";
const NEEDS_RADIO: &str = "  - { observe: call, user: radio, is: idle }\n";

/// Each case is its ID and its steps, which begin in line 4.
fn suite(cases: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (id, steps) in cases {
        fs::write(folder.path().join(format!("{id}.yaml")), format!("id: {id}\npurpose: A trial.\nsteps:\n{steps}"))
            .unwrap();
    }
    folder
}

fn asking() -> TempDir {
    suite(&[("ask", &format!("{ASK}{ANSWERED}"))])
}

fn against(device: &Device, cases: &TempDir) -> Run {
    Run::device_from_text("rules-off: [contract]").set("device.address", device.address).cases(cases.path())
}

fn verdicts(results: &Results) -> Vec<(&str, Verdict)> {
    results.cases.iter().map(|case| (case.id.as_str(), case.verdict)).collect()
}

#[track_caller]
fn refusal(run: Run) -> Vec<Problem> {
    match run.execute() {
        Err(Error::Input { problems, .. }) => problems,
        other => panic!("not refused as bad input: {other:?}"),
    }
}

#[test]
fn the_example_reads_a_failure_as_data() {
    let (status, lines) = example::check(Run::reference_with_fault(FAULT)).unwrap();
    assert_eq!(status, Status::Failed);
    let has = |start: &str, end: &str| lines.iter().any(|line| line.starts_with(start) && line.ends_with(end));
    assert!(has("Fail alert-cancel/refused/own", ""), "{lines:#?}");
    assert!(has("  testcases/alert-cancel/refused.yaml:", r#"["24.883/112.1.3.2/1a-i"]"#), "{lines:#?}");
    assert!(has("    info alert-ind: wanted true, got false", ""), "{lines:#?}");
}

#[tokio::test]
async fn a_run_within_a_runtime_passes_and_writes_new_reports_each_time() {
    let (device, cases) = (Device::start(|heard| heard.answer(200)), asking());
    let profile = cases.path().join("profile.txt");
    fs::write(&profile, "device: { address: { env: IWFTEST_NOT_SET }, name: Acme }").unwrap();
    let parent = tempfile::tempdir().unwrap();
    let run = Run::device(profile).set("device.address", device.address).cases(cases.path().join("ask.yaml"));
    let run = run.reports(parent.path());
    let first = run.execute().unwrap();
    let second = tokio::task::spawn_blocking(move || run.execute()).await.unwrap().unwrap();
    first.assert_passed();
    assert_eq!(verdicts(&second), [("ask", Verdict::Pass)]);
    assert_ne!(first.reports, second.reports);
    let folder: PathBuf = second.reports.unwrap();
    assert_eq!(folder.parent(), Some(parent.path()));
    ran(iwftest().arg("verify").arg(&folder)).exits(0);
    ran(iwftest().arg("report").arg(&folder)).exits(0).says("Acme");
}

#[test]
fn a_finding_has_its_place_and_values_and_no_secret() {
    const SECRET: &str = "Zq7login4Pw";
    let device = Device::start(|heard| heard.answer_with(200, &format!("Subject: {SECRET} it is\r\n"), ""));
    let (cases, parent) = (asking(), tempfile::tempdir().unwrap());
    let run = against(&device, &cases).set("network.login.username", "lab").set("network.login.password", SECRET);
    let results = run.execute().unwrap();
    assert_eq!((results.status, &results.reports), (Status::Failed, &None));
    let finding = &results.case("ask").unwrap().findings[0];
    assert_eq!((finding.severity, finding.rule.as_str()), (Severity::Error, "step.mismatch"));
    let (location, mismatch) = (finding.location.as_ref().unwrap(), &finding.mismatches[0]);
    assert_eq!((Path::new(&location.file), location.line), (&*cases.path().join("ask.yaml"), 5));
    assert_eq!((&*mismatch.at, &*mismatch.wanted), ("header Subject", "(absent)"));
    let sip = String::from_utf8_lossy(finding.sip.as_ref().unwrap().as_bytes());
    assert!(mismatch.got.contains("it is") && sip.starts_with("SIP/2.0 200"), "{finding:?}");
    let message = *std::panic::catch_unwind(|| results.assert_passed()).unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("FAIL ask") && message.contains("ask.yaml:5"), "{message}");
    let stored = run.clone().reports(parent.path()).execute().unwrap();
    let shown = format!("{run:?} {results:?} {sip} {message} {stored:?} {}", report_text(parent.path()));
    assert!(!shown.contains(SECRET));

    let waivers = parent.path().join("waivers.yaml");
    let draft = ran(iwftest().arg("report").arg(stored.reports.unwrap()).arg("--draft-waivers")).exits(0).stdout;
    fs::write(&waivers, draft.replace("reason: \"\"", "reason: known")).unwrap();
    let waived = run.waivers(waivers).execute().unwrap();
    assert_eq!((waived.status, verdicts(&waived)), (Status::Passed, vec![("ask", Verdict::Fail)]));
}

#[test]
fn what_did_not_run_is_no_success() {
    let device = Device::start(|heard| heard.answer(200));
    let cases = suite(&[("ask", &format!("{ASK}{ANSWERED}")), ("radio", NEEDS_RADIO)]);
    let run = against(&device, &cases);
    let results = run.execute().unwrap();
    assert_eq!(verdicts(&results), [("ask", Verdict::Pass), ("radio", Verdict::NotRun)]);
    assert_eq!(results.status, Status::Undecided);
    assert!(results.to_string().contains("needs LMR control"), "{results}");
    let lenient = run.allow_not_run();
    lenient.execute().unwrap().assert_passed();
    assert_eq!(lenient.clone().filter("radio").execute().unwrap().status, Status::Undecided);
    let inapplicable = lenient.filter("ask").set("omit", "[bob]").execute().unwrap();
    assert_eq!((inapplicable.status, inapplicable.cases[0].verdict), (Status::Undecided, Verdict::NotApplicable));
}

#[test]
fn cases_are_chosen_by_whole_id_left_out_and_repeated() {
    let mut statuses = [200, 403].into_iter();
    let device = Device::start(move |heard| {
        heard.answer(if heard.is("MESSAGE") { statuses.next().unwrap_or(200) } else { 200 });
    });
    let steps = format!("{ASK}{ANSWERED}");
    let cases = suite(&[("ask", &steps), ("ask-again", &steps)]);
    let run = against(&device, &cases);
    let repeated = run.clone().filter("ask").exact().repeat(3).execute().unwrap();
    assert_eq!((repeated.status, verdicts(&repeated)), (Status::Failed, vec![("ask", Verdict::Fail)]));
    assert_eq!(repeated.cases[0].attempts, [Verdict::Pass, Verdict::Fail, Verdict::Pass]);
    let rest = run.skip("again").execute().unwrap();
    assert_eq!((rest.status, verdicts(&rest)), (Status::Passed, vec![("ask", Verdict::Pass)]));
}

#[test]
fn bad_input_names_file_line_and_cause() {
    let (good, bad) = (asking(), suite(&[("a", "  - { snd: MESSAGE }"), ("b", &ASK.replace("bob", "bop"))]));
    let problems = refusal(Run::reference().cases(bad.path()));
    let file = |name: &str| Some(bad.path().join(name).display().to_string());
    let places: Vec<_> = problems.iter().map(|problem| (problem.file.clone(), problem.line)).collect();
    assert_eq!(places, [(file("a.yaml"), Some(4)), (file("b.yaml"), Some(4))]);
    assert_eq!(problems[1].hint.as_deref(), Some("did you mean `bob`?"));
    for (run, wanted) in [
        (Run::device_from_text("\ntimers: { quiet: 3 }"), "(profile text):2:18: the duration `3` has no unit"),
        (Run::device_from_text(""), "(profile text): the profile names no device"),
        (Run::device_from_text("clients: { alice: { password: 7,Hush } }"), "(profile text):1:33: unknown key"),
        (Run::device("absent.yaml"), "absent.yaml: cannot be read"),
        (Run::reference().set("timers.quite", "1s"), "Run::set timers.quite: unknown key `quite`"),
        (Run::reference().set("lmr.token=Hush", 1), "Run::set: this is not the key of a setting"),
        (Run::reference().set("device.address", "127.0.0.1"), "Run::set device.address: the reference IWF takes no"),
        (Run::reference_with_fault("none"), "Run::reference_with_fault: unknown fault `none`"),
        (Run::reference().filter("ask").filter("answer"), "no case ID contains `answer`\n  hint: "),
        (Run::reference().repeat(0), "a case can run from 1 to"),
        (Run::reference().waivers("absent.yaml"), "absent.yaml: cannot be read"),
    ] {
        let text = refusal(run.cases(good.path()))[0].to_string();
        assert!(text.starts_with(wanted) && !text.contains("Hush"), "{text}");
    }
    assert_eq!(refusal(Run::reference().cases(suite(&[]).path()))[0].cause, "no case is selected");
}

#[test]
fn a_broken_bench_is_an_error_of_its_own() {
    let cases = asking();
    let run = Run::device_from_text("").cases(cases.path()).set("timers.message", "300ms");
    let down = run.set("device.address", free_address(&format!("{}.1", own_network())));
    let Err(Error::Bench { cause, results: Some(results), .. }) = down.execute() else { panic!("the device is down") };
    assert!(cause.starts_with("the device cannot be reached"), "{cause}");
    assert_eq!((results.status, verdicts(&results)), (Status::Undecided, vec![("ask", Verdict::Error)]));
    let unwritable = down.reports(cases.path().join("ask.yaml/reports")).execute();
    assert!(matches!(unwritable, Err(Error::Bench { results: None, .. })), "{unwritable:?}");
}

#[test]
fn runs_at_one_device_take_turns() {
    static PORTS: Mutex<Vec<u16>> = Mutex::new(Vec::new());
    let device = Device::start(|heard| {
        PORTS.lock().unwrap().push(heard.source.port());
        heard.answer(200);
    });
    let cases = suite(&[("ask", &format!("{ASK}{ANSWERED}  - {{ never: INVITE, for: 200ms }}\n{ASK}{ANSWERED}"))]);
    let run = against(&device, &cases);
    std::thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(|| run.execute().unwrap().assert_passed()))));
    let mut ports = PORTS.lock().unwrap().clone();
    ports.dedup();
    assert!(ports.len() <= 3 && device.heard("MESSAGE").len() >= 6, "{ports:?}");
}

/// This test runs itself as a process of its own, in which nothing is captured.
#[cfg(target_os = "linux")]
#[test]
fn a_run_prints_nothing_and_catches_no_signal() {
    const NAME: &str = "library::a_run_prints_nothing_and_catches_no_signal";
    if std::env::var_os("IWFTEST_ALONE").is_none() {
        let mut itself = std::process::Command::new(std::env::current_exe().unwrap());
        let output = ran(itself.args([NAME, "--exact", "--nocapture"]).env("IWFTEST_ALONE", "1")).exits(0);
        assert_eq!(output.says("<>").stderr, "");
        return;
    }
    // The C library keeps the signals from 32 on for its threads.
    let caught = || {
        let status = fs::read_to_string("/proc/self/status").unwrap();
        u64::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigCgt:\t")).unwrap(), 16).unwrap() << 33
    };
    let (device, cases, before) = (Device::start(|heard| heard.answer(403)), asking(), caught());
    print!("<");
    let results = against(&device, &cases).jobs(2).reports(cases.path().join("out")).execute().unwrap();
    print!(">");
    assert_eq!((results.status, results.warnings.len(), caught()), (Status::Failed, 1, before));
}
