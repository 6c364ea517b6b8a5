//! `report.html`: one file that needs no network. Templates escape every value; `visible` deals with control characters.

mod audio;
mod case;
mod causes;
mod ladder;
mod overview;
mod rules;
mod standards;
#[cfg(test)]
mod tests;

use std::{
    io::{self, Write},
    path::Path,
};

use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use self::{
    audio::Players,
    case::{CaseView, FindingView},
    causes::{CausesView, SkipView},
    ladder::Ladder,
    overview::{Fact, MatrixRow, Untested},
    rules::RuleTable,
    standards::StandardsView,
};
use super::{
    gate::{Status, Waived},
    origin::BUILT_IN_FILES,
    run::Run,
    summary::{BASIS, Summary, VERDICTS},
    text::{counted, verdict_name},
    visible::{visible, visible_line},
};
use crate::{
    check::{Finding, Severity},
    result::{CaseResult, TraceEntry, Verdict},
};

const STYLE: &str = include_str!("../../../templates/report.css");
const SCRIPT: &str = include_str!("../../../templates/report.js");

#[derive(Template)]
#[template(path = "report.html")]
struct Report {
    title: String,
    summary: Summary,
    requirement_total: usize,
    tone: &'static str,
    /// Tone, verdict and count.
    counts: Vec<(&'static str, &'static str, usize)>,
    device: Vec<Fact>,
    run: Vec<Fact>,
    parts: Vec<Fact>,
    profiles: Vec<(String, Vec<Fact>)>,
    causes: CausesView,
    cites_built_in_files: bool,
    standards: StandardsView,
    skips: Vec<SkipView>,
    untested: Vec<Untested>,
    matrix: Vec<MatrixRow>,
    without_case: Vec<MatrixRow>,
    rules: Option<RuleTable>,
    cases: Vec<CaseView>,
    /// Those that did not give their case's verdict.
    attempts: Vec<CaseView>,
    /// The anchor and ID of each case with a stale waiver.
    stale: Vec<(String, String)>,
}

#[derive(Template)]
#[template(path = "capture.html")]
struct CapturePage {
    title: String,
    remarks: Vec<(Severity, String)>,
    findings: Vec<FindingView>,
    ladder: Ladder,
}

/// Writes the report of a run whose evidence is in `folder`.
pub fn write(run: &Run, folder: &Path, out: &mut dyn Write) -> io::Result<()> {
    let mut cases: Vec<_> = run.cases.iter().collect();
    cases.sort_by_key(|case| urgency(run, case));
    let mut players = Players::new(folder);
    let (matrix, without_case) = overview::matrix(run);
    let counts = VERDICTS.map(|verdict| (tone(verdict), verdict_name(verdict), run.count(verdict)));
    let counts = counts.into_iter().chain([("undecided", "with no result", run.unfinished().len())]);
    let stale = cases.iter().filter(|case| matches!(run.header.waived(case), Waived::Stale(_)));
    let report = Report {
        title: visible_line(&run.header.device.short_title()),
        summary: Summary::of(run),
        requirement_total: run.header.catalogue.len(),
        tone: match run.status() {
            Status::Passed if run.is_plain_pass() => "pass",
            Status::Failed => "fail",
            Status::Passed | Status::Undecided => "undecided",
        },
        counts: counts.filter(|&(tone, _, count)| count > 0 || matches!(tone, "pass" | "fail")).collect(),
        device: overview::device_facts(&run.header.device),
        run: overview::run_facts(run),
        parts: overview::parts(run),
        profiles: overview::profiles(run),
        causes: CausesView::of(run),
        cites_built_in_files: run.cites_built_in_files(),
        skips: SkipView::all(run),
        standards: StandardsView::of(run),
        untested: overview::untested(run),
        matrix,
        without_case,
        rules: RuleTable::of(run),
        stale: stale.map(|case| (anchor(&case.id), visible_line(&case.id))).collect(),
        cases: cases.iter().map(|case| CaseView::new(&run.header, case, folder, &mut players)).collect(),
        attempts: cases.iter().flat_map(|case| CaseView::of_others(&run.header, case, folder, &mut players)).collect(),
    };
    report.write_into(out)
}

/// A page with one ladder diagram whose lanes are the addresses in the entries' hops.
/// A finding marks the entry that its `message` numbers, from 1.
///
/// `remarks` say what the page leaves out.
pub fn ladder_page(
    title: &str,
    trace: &[TraceEntry],
    findings: &[Finding],
    remarks: &[(Severity, String)],
    out: &mut dyn Write,
) -> io::Result<()> {
    const ANCHOR: &str = "capture";
    let mut listed: Vec<_> = findings.iter().collect();
    listed.sort_by_key(|finding| std::cmp::Reverse(finding.severity));
    listed.truncate(super::text::MAX_FINDINGS);
    let page = CapturePage {
        title: visible_line(title),
        remarks: remarks.iter().map(|(severity, text)| (*severity, visible_line(text))).collect(),
        findings: listed.into_iter().map(|finding| FindingView::new(finding, &[], trace, ANCHOR)).collect(),
        ladder: Ladder::by_address(trace, findings, ANCHOR),
    };
    page.write_into(out)
}

/// Lets the page run its own script and no other, whatever a device sent.
fn script_digest() -> String {
    // A browser hashes the script after it has turned CRLF, which a checkout may bring, into LF.
    BASE64_STANDARD.encode(Sha256::digest(visible(SCRIPT)))
}

fn urgency(run: &Run, case: &CaseResult) -> impl Ord + use<> {
    let settled = run.header.case_status(case) == Status::Passed;
    (
        settled,
        VERDICTS.iter().position(|&verdict| verdict == case.verdict),
        case.other_attempts.is_empty(),
        !case::has_warning(case),
    )
}

/// The CSS class, and the filter's group, for a verdict.
fn tone(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => "pass",
        Verdict::Fail => "fail",
        Verdict::Inconclusive | Verdict::Error => "undecided",
        Verdict::NotApplicable | Verdict::NotRun => "untested",
    }
}

/// A case's place in the page, which stays the same from run to run.
fn anchor(id: &str) -> String {
    format!("case-{}", super::evidence::case_name(id))
}
