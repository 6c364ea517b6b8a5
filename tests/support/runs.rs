//! Real runs of the few short cases in `short-suite/`, for tests of what is made from a run.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value;

use super::{iwftest, project};

/// Makes the reference IWF fail `quick/emergency`, and no other case.
pub const FAULT: [&str; 2] = ["--fault", "private-emergency-not-said"];

pub fn short_run(out: &Path, filters: &[&str]) -> Command {
    let mut command = iwftest();
    command.arg("run").args(filters).arg("--cases").arg(project("tests/support/short-suite")).arg("--out").arg(out);
    command
}

pub fn results(folder: &Path) -> Value {
    serde_json::from_slice(&fs::read(folder.join("results.json")).unwrap()).unwrap()
}

/// Each case as `ID verdict`, in the stored order.
pub fn verdicts(folder: &Path) -> Vec<String> {
    let described = |case: &Value| format!("{} {}", case["id"].as_str().unwrap(), case["verdict"].as_str().unwrap());
    results(folder)["cases"].as_array().unwrap().iter().map(described).collect()
}

/// The files that the manifest lists, relative to the folder.
pub fn sealed_files(folder: &Path) -> Vec<PathBuf> {
    let manifest = fs::read_to_string(folder.join("SHA256SUMS")).unwrap();
    manifest.lines().map(|line| line.split_once("  ").unwrap().1.into()).collect()
}
