//! A whole run as plain text, for the message of a test that has failed.

use std::path::Path;

use super::{
    gate::Status,
    run::Run,
    summary::{Summary, case_counts},
    text::{case_text, counted, verdict_name},
    visible::visible_line,
};
use crate::check::Severity;
use crate::result::{CaseResult, Verdict};

const MOST_CASES: usize = 20;

/// The cases that did not pass, with their findings. `conclusion` takes the place of the run's own.
pub fn account(run: &Run, folder: Option<&Path>, conclusion: Option<String>) -> String {
    let is_told = |case: &&CaseResult| {
        run.header.case_status(case) != Status::Passed || case.verdict == Verdict::NotRun || !run.judged_any()
    };
    let mut told: Vec<_> = run.cases.iter().filter(is_told).collect();
    told.sort_by_key(|case| case.findings.is_empty());
    let mut lines = vec![format!("{}: {}", visible_line(&run.header.device.title()), case_counts(run))];
    for case in told.iter().take(MOST_CASES) {
        lines.push(format!("{} {}", verdict_name(case.verdict).to_uppercase(), visible_line(&case.id)));
        lines.extend(case_text(&run.header, case, Severity::Warning).lines().map(|line| format!("    {line}")));
    }
    let untold = told.len().saturating_sub(MOST_CASES);
    lines.extend((untold > 0).then(|| format!("and {}", counted(untold, "more case"))));
    lines.extend(folder.map(|folder| format!("The reports are in {}.", visible_line(&folder.to_string_lossy()))));
    let summary = Summary::of(run);
    [lines, summary.cautions, vec![conclusion.unwrap_or(summary.conclusion)]].concat().join("\n")
}
