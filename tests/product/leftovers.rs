//! `doctor` on a device in which an earlier run has left something.

use std::fs;
use std::process::Stdio;

use tempfile::TempDir;

use crate::support::{Ran, Sim, iwftest, ran, wait_for};

struct Bench {
    sim: Sim,
    folder: TempDir,
}

impl Bench {
    /// A run that is killed after these steps, and so cleans nothing up.
    fn left_by(steps: &str) -> Self {
        let bench = Self { sim: Sim::start(&[]), folder: tempfile::tempdir().unwrap() };
        // The adapter only marks the moment.
        let adapter = r#"lmr: { command: [sh, -c, 'grep -q congest && touch reached; echo "{\"result\":\"ok\"}"'] }"#;
        let mut run = bench.run(&format!("{steps}, {{ lmr: congest, on: true }}, {{ wait: 50s }}"), adapter);
        let mut run = run.stdout(Stdio::null()).spawn().unwrap();
        wait_for(|| bench.folder.path().join("reached").exists().then_some(()));
        run.kill().unwrap();
        run.wait().unwrap();
        fs::remove_dir_all(bench.folder.path().join("out")).unwrap();
        bench
    }

    fn command(&self, name: &str, profile: &str) -> std::process::Command {
        fs::write(self.folder.path().join("lab.yaml"), profile).unwrap();
        let mut command = iwftest();
        command.args([name, "--profile", "lab.yaml", "--timeout", "30s", "--device", &self.sim.sip]);
        command.current_dir(&self.folder);
        command
    }

    fn run(&self, steps: &str, profile: &str) -> std::process::Command {
        fs::write(self.folder.path().join("case.yaml"), format!("id: a\npurpose: A trial.\nsteps: [{steps}]")).unwrap();
        let mut command = self.command("run", profile);
        command.args(["--cases", "case.yaml", "--out", "out"]);
        command
    }

    fn doctor(&self, profile: &str) -> Ran {
        ran(&mut self.command("doctor", profile))
    }
}

#[test]
fn a_call_is_noticed_without_lmr_control() {
    let bench = Bench::left_by(
        "{ use: affiliate, with: { group: fire, users: [alice, bob] } }, { send: INVITE, from: alice, to: fire }, \
         { expect: INVITE, at: bob, reply: 200 }, { expect: 200, at: alice }",
    );
    bench.doctor("{}").exits(3).says("FIX   leftovers   a call is going on in `fire`");
}

#[test]
fn an_alert_is_noticed_and_left_as_it_is() {
    let bench = Bench::left_by(
        "{ send: MESSAGE, from: alice, to: ops, info: { alert-ind: true } }, { expect: 200, at: alice }",
    );
    for _ in 0..2 {
        let doctor = bench.doctor(&format!("lmr: {{ url: '{}' }}", bench.sim.lmr_url));
        doctor.exits(3).says("FIX   leftovers   `ops` has an outstanding alert of `alice`");
    }
}

#[test]
fn whoever_was_affiliated_is_so_afterwards_and_nobody_else() {
    let bench = Bench::left_by("{ use: affiliate, with: { group: fire, users: [alice, carol] } }");
    for _ in 0..2 {
        let said = bench.doctor("timers: { quiet: 10ms }").exits(0).stdout;
        let leftovers: Vec<_> = said.lines().filter(|line| line.contains("leftovers")).collect();
        assert_eq!(leftovers, ["note  leftovers   `fire` has members who are affiliated already: `alice`, `carol`"]);
    }
}
