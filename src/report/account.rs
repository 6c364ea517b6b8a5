//! A whole run as plain text, for the message of a test that has failed.

use std::path::Path;

use super::{
    console::Console,
    gate::Status,
    recap::Recap,
    run::Run,
    summary::{Summary, case_counts},
    text::case_text,
    visible::visible_line,
};
use crate::check::Severity;

const MOST_IN_FULL: usize = 3;

/// The findings of the first cases that keep it from passing, and the console's recap of them all. `conclusion` takes
/// the place of the run's own.
pub fn account(run: &Run, folder: Option<&Path>, conclusion: Option<String>) -> String {
    let (console, header, mut lines) = (Console::plain(), &run.header, Vec::new());
    for case in run.cases.iter().filter(|case| header.case_status(case) != Status::Passed).take(MOST_IN_FULL) {
        lines.push(format!("{} {}", console.label(header, case), visible_line(&case.id)));
        lines.extend(case_text(header, case, Severity::Warning).lines().map(|line| format!("    {line}")));
    }
    lines.push(format!("{}: {}", visible_line(&header.device.title()), case_counts(run)));
    lines.extend(Recap::of(run, &console).lines());
    lines.extend(folder.map(|folder| format!("The reports are in {}.", visible_line(&folder.to_string_lossy()))));
    let summary = Summary::of(run);
    [lines, summary.cautions, vec![conclusion.unwrap_or(summary.conclusion)]].concat().join("\n")
}
