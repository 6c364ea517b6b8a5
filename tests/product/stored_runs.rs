//! `report`, `verify`, `merge`, `compare` and waivers, on real runs.

use std::{
    fs,
    io::{BufRead, BufReader},
    mem::discriminant,
    path::Path,
    process::Stdio,
    time::{Duration, Instant},
};

use serde_json::Value;
use tempfile::tempdir;

use crate::support::{
    iwftest, project, ran,
    runs::{FAULT, results, sealed_files, short_run, verdicts},
};

#[test]
fn a_killed_run_keeps_its_finished_cases_and_is_marked_incomplete() {
    let folder = tempdir().unwrap();
    let out = folder.path();
    let mut run =
        short_run(out, &["quick/emergency", "slow/"]).args(["--jobs", "2"]).stdout(Stdio::piped()).spawn().unwrap();
    let finished = BufReader::new(run.stdout.take().unwrap()).lines().any(|line| line.unwrap().contains("PASS quick/"));
    let journal_lines = || fs::read(out.join("journal.jsonl")).unwrap().iter().filter(|&&byte| byte == b'\n').count();
    let deadline = Instant::now() + Duration::from_secs(60);
    while finished && journal_lines() < 2 && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    let while_running = ran(iwftest().arg("report").arg(out));
    run.kill().unwrap();
    run.wait().unwrap();

    while_running.exits(2).says("still going on");
    ran(&mut short_run(out, &["quick/"])).exits(2).says("earlier run");
    ran(iwftest().arg("report").arg(out)).exits(3).says("1 pass, 1 with no result").says("This run is incomplete");
    assert_eq!((verdicts(out), &results(out)["complete"]), (vec!["quick/emergency pass".into()], &false.into()));
    for report in ["report.html", "junit.xml"] {
        assert!(fs::read_to_string(out.join(report)).unwrap().contains("This run is incomplete"), "{report}");
    }
    assert!(sealed_files(out).contains(&"evidence/quick.emergency/capture.pcapng".into()));
    ran(iwftest().arg("verify").arg(out)).exits(0);
}

#[test]
fn an_earlier_run_is_never_overwritten() {
    let folder = tempdir().unwrap();
    ran(short_run(folder.path(), &["quick/emergency"]).args(FAULT)).exits(1);
    ran(&mut short_run(folder.path(), &["quick/emergency"])).exits(2).says("earlier run");
    ran(iwftest().arg("merge").arg(folder.path()).arg("--out").arg(folder.path())).exits(2).says("earlier run");
    assert_eq!(verdicts(folder.path()), ["quick/emergency fail"]);
    ran(iwftest().arg("verify").arg(folder.path())).exits(0);
}

#[test]
fn one_changed_byte_in_any_file_fails_verify() {
    let folder = tempdir().unwrap();
    let out = folder.path();
    ran(&mut short_run(out, &["media/"])).exits(0);
    let verify = || ran(iwftest().arg("verify").arg(out));
    let digest = verify().exits(0).stdout.split_whitespace().last().unwrap().to_owned();
    let files = sealed_files(out);
    for kind in ["json", "xml", "html", "pcapng", "wav"] {
        let file = files.iter().find(|file| file.extension().unwrap() == kind).expect(kind);
        let original = fs::read(out.join(file)).unwrap();
        let mut changed = original.clone();
        changed[original.len() / 2] ^= 1;
        fs::write(out.join(file), changed).unwrap();
        verify().exits(1).says(&format!("{} has changed", file.display()));
        if !matches!(kind, "xml" | "html") {
            ran(iwftest().arg("report").arg(out)).exits(2).says("not as it was written");
        }
        fs::write(out.join(file), original).unwrap();
    }

    let verify_signed = || ran(iwftest().arg("verify").arg(out).args(["--digest", &digest]));
    ran(iwftest().arg("report").arg(out)).exits(0);
    verify_signed().exits(0);
    fs::write(out.join("evidence/media.speech/capture.pcapng"), "forged").unwrap();
    fs::remove_file(out.join("SHA256SUMS")).unwrap();
    ran(iwftest().arg("report").arg(out)).exits(0);
    verify_signed().exits(1).says("another digest");
}

#[test]
fn three_shards_merged_are_one_run() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let merge =
        |parts: &[&str], out| ran(iwftest().current_dir(folder.path()).arg("merge").args(parts).args(["--out", out]));
    ran(short_run(&at("whole"), &["quick/"]).args(FAULT)).exits(1);
    let shard =
        |index: &str| ran(short_run(&at(index), &["quick/"]).args(FAULT).args(["--shard", &format!("{index}/3")]));
    let passing: Vec<_> = ["1", "2", "3"].into_iter().filter(|index| shard(index).code == Some(0)).collect();

    merge(&["3", "1", "2"], "merged").exits(1).says("1 fail, 4 pass");
    assert_eq!(verdicts(&at("merged")), verdicts(&at("whole")));
    assert_eq!(sealed_files(&at("merged")), sealed_files(&at("whole")));
    assert_eq!(results(&at("merged"))["complete"], true);
    ran(iwftest().arg("verify").arg(at("merged"))).exits(0);

    assert_eq!(passing.len(), 2);
    merge(&passing, "partial").exits(3).says("This run is incomplete: shard").says("/3 is missing");
    ran(iwftest().args(["run", "private-call/emergency/no-alert", "--out"]).arg(at("other")).args(FAULT)).exits(1);
    merge(&["1", "other"], "mixed").exits(2).says("differ in their suite");
    assert!(!at("mixed").exists());
}

#[test]
fn a_failure_is_run_again_and_an_edited_verdict_is_not_compared() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    ran(&mut short_run(&at("good"), &["quick/"])).exits(0);
    ran(short_run(&at("bad"), &["quick/"]).args(FAULT)).exits(1);
    let compare = |earlier, later| ran(iwftest().arg("compare").arg(at(earlier)).arg(at(later)));

    ran(short_run(&at("again"), &[]).arg("--rerun-failed").arg(at("bad"))).exits(0);
    assert_eq!(verdicts(&at("again")), ["quick/emergency pass"]);
    compare("good", "again").exits(3).says("4 missing");
    let results = at("bad").join("results.json");
    fs::write(&results, fs::read_to_string(&results).unwrap().replace("\"fail\"", "\"pass\"")).unwrap();
    compare("good", "bad").exits(2).says("results.json has changed");
}

#[test]
fn a_waiver_lets_its_failure_through_and_anything_else_is_news() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    ran(short_run(&at("first"), &["quick/emergency"]).args(FAULT)).exits(1);
    let draft = ran(iwftest().arg("report").arg(at("first")).arg("--draft-waivers")).exits(0).stdout;
    let waived = |out, fault: &[&str]| {
        ran(short_run(&at(out), &["quick/emergency"]).args(fault).arg("--waivers").arg(at("w.yaml")))
    };

    fs::write(at("w.yaml"), &draft).unwrap();
    waived("blank", &FAULT).exits(2).says("w.yaml:5:13: a waiver needs a reason");
    fs::write(at("w.yaml"), draft.replace("reason: \"\"", "reason: IWF-212")).unwrap();
    waived("known", &FAULT).exits(0).says("waived: IWF-212");
    assert_eq!(verdicts(&at("known")), ["quick/emergency fail"]);
    ran(iwftest().arg("report").arg(at("known"))).exits(0).says("Passed with waivers");
    waived("fixed", &[]).exits(3).says("remove its waiver");

    let other = fs::read_to_string(at("w.yaml")).unwrap().replace("emergency-ind", "alert-ind");
    fs::write(at("w.yaml"), other).unwrap();
    waived("different", &FAULT).exits(1).says("failed in a different way");
}

/// Version 0.1.0 wrote the file, here with less of the profile and catalogue. It is never made again: users have files like it.
#[test]
fn results_of_format_1_stay_readable() {
    let folder = tempdir().unwrap();
    let stored = project("tests/support/results-format-1.json");
    let report = |file: &Path| ran(iwftest().current_dir(folder.path()).arg("report").arg(file));
    report(&stored).exits(1).says("FAIL quick/emergency").says("PASS media/speech").says("info emergency-ind");
}

/// Version 0.1.0 wrote the results and drafted the waivers. Its steps checked what contracts check now.
#[test]
fn what_the_first_release_stored_matches_a_check_that_has_moved() {
    // There it did not look at the invitations, so their fault is news.
    const STRICTER: &str = "alert-cancel/with-emergency/in-the-call";
    let (stored, out) = (project("tests/support/release-0.1.0/moved"), tempdir().unwrap());
    let mut run = iwftest();
    run.current_dir(&stored).args(["run", "group-call/prearranged", "private-call/invite/own", STRICTER]);
    run.args(["--faults", "faults.yaml", "--fault", "bare", "--waivers", "waivers.yaml", "--timeout", "30s"]);
    // No profile of that release claims it.
    run.args(["--set", "features.server-procedures=false"]);
    ran(run.arg("--out").arg(out.path()))
        .exits(1)
        .says("3 cases, 2 of them waived")
        .says("error[contract.private-invite.");
    ran(iwftest().arg("compare").arg(stored.join("results.json")).arg(out.path()))
        .exits(1)
        .says(&format!("REGRESSION {STRICTER}"))
        .says("1 regression in 3 cases");
}

/// Only users' scripts read `load.json`, and they rely on its members.
#[test]
fn a_load_has_every_member_that_the_first_release_wrote() {
    fn assert_keeps(old: &Value, new: &Value, path: &str) {
        assert_eq!(discriminant(old), discriminant(new), "{path}: {old} became {new}");
        match old {
            Value::Object(members) => {
                for (key, old) in members {
                    let path = format!("{path}/{key}");
                    assert_keeps(old, new.get(key).expect(&path), &path);
                }
            }
            Value::Array(items) if !items.is_empty() => assert_keeps(&items[0], &new[0], path),
            _ => {}
        }
    }
    let (release, out) = (project("tests/support/release-0.1.0"), tempdir().unwrap());
    let mut load = iwftest();
    load.arg("load").arg(release.join("cases/options.yaml")).args(["--rate", "10", "--count", "3", "--timeout", "30s"]);
    ran(load.arg("--out").arg(out.path()));
    let read = |folder: &Path| serde_json::from_slice(&fs::read(folder.join("load.json")).unwrap()).unwrap();
    assert_keeps(&read(&release.join("load")), &read(out.path()), "");
}

#[test]
fn the_sample_is_intact() {
    ran(iwftest().arg("verify").arg(project("reports/sample"))).exits(0);
}
