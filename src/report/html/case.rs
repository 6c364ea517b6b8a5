//! One case and its findings, ready for the template.

use std::path::Path;

use askama::Template;

use super::{
    anchor,
    audio::{Player, Players, Sound},
    ladder::Ladder,
    tone,
};
use crate::{
    check::{Finding, Mismatch, Severity},
    report::{
        evidence,
        gate::{Status, Waived},
        matrix::{Standing, shown_by},
        run::{Header, Requirement},
        text::{self, MAX_FINDINGS, OPERATOR_NOTICE},
        visible::visible_line,
    },
    result::{CaseResult, Measurement, TraceEntry, Verdict},
};

#[derive(Template)]
#[template(path = "case.html")]
pub struct CaseView {
    anchor: String,
    id: String,
    tone: &'static str,
    verdict: &'static str,
    /// Whether it keeps the run from passing.
    troubled: bool,
    warned: bool,
    tags: Vec<&'static str>,
    purpose: String,
    source: String,
    seconds: f64,
    /// What the filter searches.
    words: String,
    notices: Vec<String>,
    /// Anchor and description of each, if there were several.
    attempts: Vec<(String, String)>,
    /// Each requirement that the case claims, and what it showed.
    claims: Vec<(String, Standing)>,
    findings: Vec<FindingView>,
    more_findings: usize,
    measurements: Vec<(String, String)>,
    players: Vec<Player>,
    capture: Option<String>,
    ladder: Option<Ladder>,
}

#[derive(Template)]
#[template(path = "finding.html")]
pub struct FindingView {
    severity: Severity,
    rule: String,
    text: String,
    clause: Option<String>,
    /// ID and text.
    requirements: Vec<(String, String)>,
    source: Vec<String>,
    /// Title, anchor and label.
    messages: Vec<(&'static str, String, String)>,
    mismatches: Vec<Mismatch>,
    /// CSS class and line.
    diff: Vec<(&'static str, String)>,
}

pub fn has_warning(case: &CaseResult) -> bool {
    case.findings.iter().any(|finding| finding.severity == Severity::Warning)
}

impl CaseView {
    pub fn new(header: &Header, case: &CaseResult, folder: &Path, players: &mut Players) -> Self {
        let view = Self::of_attempt(header, case, anchor(&case.id), evidence::capture_file(&case.id), folder, players);
        let waived = header.waived(case);
        let tags = [
            (matches!(waived, Waived::Known(_)), "waived"),
            (matches!(waived, Waived::Stale(_)), "stale waiver"),
            (matches!(waived, Waived::Lapsed(..)), "lapsed waiver"),
            (case.has_overturned_failure(), "failed before"),
            (case.is_retested(), "retested"),
            (case.repetition.is_some(), "repeated"),
            (header.suites.len() > 1 && header.suite_of(&case.id).is_some_and(|it| !it.is_built_in()), "own case"),
        ];
        let tags = tags.into_iter().filter_map(|(holds, tag)| holds.then_some(tag));
        let waiver = text::waiver_notice(header, case).map(|notice| visible_line(&notice));
        let attempts = text::attempt_notices(header, case).into_iter().enumerate();
        Self {
            troubled: header.case_status(case) != Status::Passed,
            tags: tags.chain(view.tags).collect(),
            notices: view.notices.into_iter().chain(waiver).chain(text::repetition_notice(case)).collect(),
            attempts: attempts.map(|(index, notice)| (attempt_anchor(case, index), visible_line(&notice))).collect(),
            ..view
        }
    }

    /// The attempts that did not give the verdict.
    pub fn of_others(header: &Header, case: &CaseResult, folder: &Path, players: &mut Players) -> Vec<Self> {
        let indices = (0..).filter(|index| *index != case.attempts_before());
        let views = evidence::captures(case).skip(1).zip(indices).map(|((attempt, capture), index)| Self {
            id: visible_line(&format!("{}, attempt {} ({})", case.id, index + 1, text::occasion(header, attempt))),
            ..Self::of_attempt(header, attempt, attempt_anchor(case, index), capture, folder, players)
        });
        views.collect()
    }

    fn of_attempt(
        header: &Header,
        case: &CaseResult,
        anchor: String,
        capture: String,
        folder: &Path,
        players: &mut Players,
    ) -> Self {
        let findings = text::gravest_first(case, Severity::Note);
        let shown = &findings[..findings.len().min(MAX_FINDINGS)];
        let found = shown.iter().flat_map(|finding| [finding.rule.as_str(), &finding.text]);
        let words = [&case.id, &case.purpose]
            .into_iter()
            .chain(&case.requirements)
            .chain(&case.reason)
            .map(String::as_str)
            .chain(found);
        let notices = [text::own_reason(case), case.operator.then(|| OPERATOR_NOTICE.into())];
        let tags = [(has_warning(case), "warning"), (case.operator, "operator's answer")];
        let judged = matches!(case.verdict, Verdict::Pass | Verdict::Fail);
        Self {
            id: visible_line(&case.id),
            tone: tone(case.verdict),
            verdict: text::verdict_name(case.verdict),
            troubled: false,
            attempts: Vec::new(),
            warned: has_warning(case),
            tags: tags.into_iter().filter_map(|(holds, tag)| holds.then_some(tag)).collect(),
            purpose: visible_line(&case.purpose),
            source: visible_line(&format!("{}:{}", case.source.file, case.source.line)),
            seconds: case.seconds,
            words: words.map(visible_line).collect::<Vec<_>>().join(" "),
            notices: notices.iter().flatten().map(|notice| visible_line(notice)).collect(),
            claims: case.requirements.iter().map(|id| (visible_line(id), shown_by(case, id))).collect(),
            findings: shown
                .iter()
                .map(|finding| FindingView::new(finding, &header.catalogue, &case.trace, &anchor))
                .collect(),
            more_findings: findings.len() - shown.len(),
            measurements: case.measurements.iter().map(measurement).collect(),
            players: case.recordings.iter().map(|recording| players.player(recording)).collect(),
            capture: Some(capture).filter(|file| folder.join(file).is_file()),
            ladder: (judged || !case.trace.is_empty())
                .then(|| Ladder::by_party(case, header.device.reference, &anchor)),
            anchor,
        }
    }
}

/// No case's name has a `~`.
fn attempt_anchor(case: &CaseResult, index: usize) -> String {
    if index == case.attempts_before() { anchor(&case.id) } else { format!("{}~{}", anchor(&case.id), index + 1) }
}

fn measurement(measurement: &Measurement) -> (String, String) {
    let rounded = (measurement.value * 100.0).round() / 100.0;
    (visible_line(&measurement.name), visible_line(&format!("{rounded} {}", measurement.unit)))
}

impl FindingView {
    pub fn new(finding: &Finding, catalogue: &[Requirement], trace: &[TraceEntry], anchor: &str) -> Self {
        let requirement = |id: &String| {
            let text = catalogue.iter().find(|row| row.id == *id).map_or("", |row| &row.text);
            (visible_line(id), visible_line(text))
        };
        let mismatch = |Mismatch { at, wanted, got }: &Mismatch| Mismatch {
            at: visible_line(at),
            wanted: visible_line(wanted),
            got: visible_line(got),
        };
        let diff_line = |line: String| {
            let class = match line.as_bytes().first() {
                Some(b'-') => "wanted",
                Some(b'+') => "got",
                Some(b'@') => "quiet",
                _ => "",
            };
            (class, visible_line(&line))
        };
        let link = |(title, number, place): (_, _, String)| (title, format!("{anchor}:{number}"), visible_line(&place));
        Self {
            severity: finding.severity,
            rule: visible_line(finding.rule.as_str()),
            text: visible_line(&finding.text),
            requirements: finding.requirements.iter().map(requirement).collect(),
            source: finding
                .source
                .iter()
                .map(|source| visible_line(&format!("{}:{}", source.file, source.line)))
                .collect(),
            messages: text::message_places(trace, finding).into_iter().map(link).collect(),
            clause: finding.clause.as_deref().map(visible_line),
            mismatches: finding.mismatches.iter().map(mismatch).collect(),
            diff: finding.diff.iter().flat_map(|diff| text::diff_lines(diff)).map(diff_line).collect(),
        }
    }
}
