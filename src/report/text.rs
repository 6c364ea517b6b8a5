//! A case's findings as text. The console and JUnit both show this.

use std::{cmp::Reverse, collections::HashSet, hash::Hash};

use super::{
    day::to_the_minute,
    gate::{Waived, errors},
    run::Header,
    visible::visible_line,
    waivers::Waiver,
};
use crate::{
    check::{Finding, Mismatch, Severity},
    result::{CaseResult, Company, TraceEntry, Verdict},
    rule::Rule,
    suite::profile::{Feature, Role},
    wire::sip::Message,
};

/// Most findings of one case, and most lines of one diff, in a rendered report. `results.json` holds all of them.
pub const MAX_FINDINGS: usize = 100;
const MAX_DIFF_LINES: usize = 300;

pub const OPERATOR_NOTICE: &str = "This verdict rests on an operator's answer.";

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => "pass",
        Verdict::Fail => "fail",
        Verdict::Inconclusive => "inconclusive",
        Verdict::Error => "error",
        Verdict::NotApplicable => "not applicable",
        Verdict::NotRun => "not run",
    }
}

/// Such as `1 case` and `2 cases`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as `a, b and 3 more`.
pub fn some_of<S: AsRef<str>>(items: &[S], most: usize) -> String {
    let named: Vec<_> = items.iter().take(most).map(AsRef::as_ref).collect();
    match items.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

/// In the order in which each first comes.
pub fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// On one line, and of no more than about so many bytes.
pub fn clipped(text: &str, most: usize) -> String {
    let shown = visible_line(text);
    if shown.len() <= most { shown } else { format!("{}...", &shown[..shown.floor_char_boundary(most)]) }
}

/// The reason for the verdict and every finding of at least this severity, the gravest first. Safe for a terminal and XML.
pub fn case_text(header: &Header, case: &CaseResult, least: Severity) -> String {
    abridged_text(header, case, least, &Repeats::default())
}

/// What of a case has been told before, each with the ID of the case that it was told for.
#[derive(Default)]
pub struct Repeats<'a> {
    pub reason: Option<String>,
    pub findings: Vec<(&'a Finding, String)>,
    /// The reason is a part of the bench that does not work, so warnings and attempts only say that again.
    pub has_outage: bool,
}

/// Like [`case_text`], but only points to what has been told before.
pub fn abridged_text(header: &Header, case: &CaseResult, least: Severity, repeats: &Repeats) -> String {
    let is_repeat = |finding: &Finding| repeats.findings.iter().any(|(known, _)| std::ptr::eq(*known, finding));
    let has_nothing_new = repeats.reason.is_some()
        || repeats.findings.iter().any(|(finding, _)| finding.is_error())
            && (case.verdict != Verdict::Fail || errors(case).all(is_repeat));
    let is_same_each_time = case.other_attempts.iter().all(|attempt| attempt.verdict == case.verdict);
    let tells_attempts = !(repeats.has_outage || has_nothing_new && is_same_each_time);
    let mut lines = Vec::from_iter(repeats.reason.iter().map(|first| format!("for the same reason as {first}")));
    let mut findings = gravest_first(case, least);
    findings.retain(|finding| match case.verdict {
        _ if is_repeat(finding) => false,
        _ if !has_nothing_new => !repeats.has_outage || finding.is_error(),
        Verdict::Fail => finding.rule != Rule::BENCH_CROWDED || !is_same_each_time,
        _ => false,
    });
    lines.extend(own_reason(case).filter(|_| !has_nothing_new));
    lines.extend(waiver_notice(header, case));
    lines.extend(repetition_notice(case));
    // A repeated case may have hundreds of passes.
    let attempts = attempt_notices(header, case).into_iter().zip(case.attempts());
    let is_told = |attempt: &CaseResult| tells_attempts && (case.is_retested() || attempt.verdict != Verdict::Pass);
    lines.extend(attempts.filter(|(_, attempt)| is_told(attempt)).map(|(notice, _)| notice));
    lines.extend(case.operator.then(|| OPERATOR_NOTICE.into()));
    for finding in findings.iter().take(MAX_FINDINGS) {
        push_finding(&mut lines, header, case, finding);
    }
    if findings.len() > MAX_FINDINGS {
        lines.push(format!("{} more in results.json", counted(findings.len() - MAX_FINDINGS, "finding")));
    }
    lines.extend(options_notice(header, case).filter(|_| !has_nothing_new));
    for first in distinct(repeats.findings.iter().map(|(_, first)| first)) {
        let told = repeats.findings.iter().filter(|(_, other)| other == first);
        let rules = distinct(told.map(|(finding, _)| format!("{}[{}]", finding.severity, finding.rule)));
        lines.push(format!("as in {first}: {}", rules.join(", ")));
    }
    lines.iter().map(|line| visible_line(line) + "\n").collect()
}

/// A failure may be in something that the device never offered, and that its profile claims by an oversight.
fn options_notice(header: &Header, case: &CaseResult) -> Option<String> {
    let claims = header.claims.iter().flatten().find(|claims| case.verdict == Verdict::Fail && claims.id == case.id)?;
    let is_role = |feature: &&Feature| Role::ALL.into_iter().any(|role| role.feature() == **feature);
    let options = Vec::from_iter(claims.needs.iter().filter(|need| !is_role(need)).map(|feature| feature.name()));
    (!options.is_empty()).then(|| format!("The case applies because the profile claims {}.", options.join(", ")))
}

/// The reason for the verdict, unless an error already says the same.
pub fn own_reason(case: &CaseResult) -> Option<String> {
    case.reason.clone().filter(|reason| errors(case).all(|finding| finding.text != *reason))
}

/// One line on why the case did not simply pass.
pub fn headline(case: &CaseResult) -> String {
    let finding = gravest_first(case, Severity::Warning).first().copied().map(in_brief);
    let (finding, reason) = (finding.as_deref(), case.reason.as_deref());
    let text = if case.verdict == Verdict::Fail { finding.or(reason) } else { reason.or(finding) };
    visible_line(text.unwrap_or(verdict_name(case.verdict)))
}

/// Its text, and its first mismatch.
pub fn in_brief(finding: &Finding) -> String {
    in_brief_at(finding, finding.mismatches.first())
}

pub fn in_brief_at(finding: &Finding, mismatch: Option<&Mismatch>) -> String {
    match mismatch {
        Some(shown @ Mismatch { at, wanted, got }) => {
            // A contract's text ends with the first element that differs.
            let names_other = |first: &Mismatch| first != shown && finding.text.ends_with(&first.at);
            let also = if finding.mismatches.first().is_some_and(names_other) { "and also " } else { "" };
            format!("{} ({also}{at}: wanted {wanted}, got {got})", finding.text)
        }
        None => finding.text.clone(),
    }
}

/// Such as `retest of 2027-03-31 14:05 UTC, firmware 4.2`.
pub fn occasion(header: &Header, attempt: &CaseResult) -> String {
    let kind = if header.part_of(attempt).is_some_and(|part| part.retest) { "retest" } else { "run" };
    let firmware = header.firmware_in(attempt).map(|firmware| format!(", firmware {firmware}")).unwrap_or_default();
    let company = attempt.company.map_or("", |company| match company {
        Company::SideBySide => ", side by side",
        Company::Alone => ", alone",
    });
    format!("{kind} of {}{firmware}{company}", to_the_minute(attempt.started))
}

/// Such as `3 of 5 attempts passed.`
pub fn repetition_notice(case: &CaseResult) -> Option<String> {
    case.repetition.map(|repetition| format!("{repetition}."))
}

/// A line for each attempt at a case that had several.
pub fn attempt_notices(header: &Header, case: &CaseResult) -> Vec<String> {
    let notice = |(index, attempt): (usize, &CaseResult)| {
        let outcome = match (index == case.attempts_before(), attempt.verdict) {
            (true, _) => ", which is the verdict".into(),
            (_, Verdict::Pass) => String::new(),
            _ => format!(": {}", headline(attempt)),
        };
        format!("Attempt {} ({}): {}{outcome}", index + 1, occasion(header, attempt), verdict_name(attempt.verdict))
    };
    if case.other_attempts.is_empty() {
        Vec::new()
    } else {
        case.attempts().into_iter().enumerate().map(notice).collect()
    }
}

pub fn gravest_first(case: &CaseResult, least: Severity) -> Vec<&Finding> {
    let mut findings: Vec<_> = case.findings.iter().filter(|finding| finding.severity >= least).collect();
    // A step knows the value that it wanted, so it says more than its echo does.
    findings.sort_by_key(|finding| (Reverse(finding.severity), finding.may_echo_a_step()));
    findings
}

pub fn waiver_notice(header: &Header, case: &CaseResult) -> Option<String> {
    let reasons = |waivers: Vec<&Waiver>| {
        let mut reasons: Vec<_> = waivers.iter().map(|waiver| waiver.reason.as_str()).collect();
        reasons.dedup();
        reasons.join("; ")
    };
    match header.waived(case) {
        Waived::No => None,
        Waived::Known(waivers) => Some(format!("Known failure, waived: {}", reasons(waivers))),
        Waived::Different => Some("This case has a waiver, but it failed in a different way.".into()),
        Waived::Lapsed(waiver, lapse) => Some(format!("Its waiver no longer holds, since {lapse}: {}", waiver.reason)),
        Waived::Stale(waivers) if waivers.iter().all(|waiver| waiver.cases.len() > 1) => {
            Some(format!("A waived failure is gone, so take this case out of its waiver: {}", reasons(waivers)))
        }
        Waived::Stale(waivers) => Some(format!("A waived failure is gone, so remove its waiver: {}", reasons(waivers))),
    }
}

pub fn diff_lines(diff: &str) -> Vec<String> {
    let mut lines = diff.lines();
    let mut shown: Vec<_> = lines.by_ref().take(MAX_DIFF_LINES).map(|line| line.replace('\t', "    ")).collect();
    match lines.count() {
        0 => {}
        more => shown.push(format!("... {} more in results.json", counted(more, "line"))),
    }
    shown
}

/// The finding's own message, its request, and then the related ones: for each a label, its number, and its place in words, such as
/// `4 in the trace (INVITE), byte 17`.
pub fn message_places(trace: &[TraceEntry], finding: &Finding) -> Vec<(&'static str, usize, String)> {
    let place = |label, number: usize, offset: Option<usize>| {
        let entry = number.checked_sub(1).and_then(|index| trace.get(index));
        let summary = entry.map(|entry| format!(" ({})", entry.summary)).unwrap_or_default();
        let offset = offset.map(|offset| format!(", byte {offset}")).unwrap_or_default();
        (label, number, format!("{number} in the trace{summary}{offset}"))
    };
    let related = finding.messages().into_iter().filter(|number| Some(*number) != finding.message);
    let own = finding.message.map(|number| place("message", number, finding.offset));
    let request = provoking_request(trace, finding).map(|number| place("request", number, None));
    own.into_iter().chain(request).chain(related.map(|number| place("related", number, None))).collect()
}

/// The number of the request whose response a step objects to.
fn provoking_request(trace: &[TraceEntry], finding: &Finding) -> Option<usize> {
    let (last, earlier) = trace.get(..finding.message.filter(|_| finding.rule.is_named_by("step"))?)?.split_last()?;
    let response = last.sip().filter(|message| !message.is_request())?;
    let is_its_request = |request: Message| {
        request.is_request() && (request.branch(), request.cseq()) == (response.branch(), response.cseq())
    };
    earlier.iter().position(|entry| entry.sip().is_some_and(is_its_request)).map(|index| index + 1)
}

fn push_finding(lines: &mut Vec<String>, header: &Header, case: &CaseResult, finding: &Finding) {
    lines.push(format!("{}[{}]: {}", finding.severity, finding.rule, finding.text));
    let mut row = |label: &str, value: &str| lines.push(format!("  {label:<12}{value}"));
    finding.clause.iter().for_each(|clause| row("clause", clause));
    for id in &finding.requirements {
        row("requirement", id);
        if let Some(requirement) = header.requirement(id) {
            row("", &requirement.text);
        }
    }
    for (depth, source) in finding.source.iter().enumerate() {
        row(if depth == 0 { "step" } else { "used at" }, &format!("{}:{}", source.file, source.line));
    }
    for (label, _, place) in message_places(&case.trace, finding) {
        row(label, &place);
    }
    for mismatch in &finding.mismatches {
        row("at", &mismatch.at);
        row("  wanted", &mismatch.wanted);
        row("  got", &mismatch.got);
    }
    // The bar keeps a device's line from being read as a command by a CI system that scans the log.
    lines.extend(finding.diff.iter().flat_map(|diff| diff_lines(diff)).map(|line| format!("  | {line}")));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::examples::{failing, hostile, run_of};

    #[test]
    fn a_failure_names_requirement_step_message_and_both_sides() {
        let run = run_of(vec![failing("a")]);
        let wanted = "\
error[step.mismatch]: The INVITE at alice differs
  requirement 24.883/1/1
              An emergency call says so
  step        fragments/answer.yaml:4
  used at     a.yaml:21
  message     1 in the trace (INVITE)
  at          info emergency-ind
    wanted    true
    got       false
  | -<emergency-ind>true
  | +<emergency-ind>false
";
        assert_eq!(case_text(&run.header, &run.cases[0], Severity::Warning), wanted);
        assert_eq!(headline(&run.cases[0]), "The INVITE at alice differs (info emergency-ind: wanted true, got false)");
    }

    #[test]
    fn a_monitor_names_its_clause_and_every_message() {
        let mut run = run_of(vec![failing("a")]);
        let finding = Finding::new("dialog.x".into(), Severity::Error, "late");
        run.cases[0].findings =
            vec![Finding { clause: Some("RFC 3261 12".into()), message: Some(2), related: vec![2, 1], ..finding }];
        let wanted = "error[dialog.x]: late\n  clause      RFC 3261 12\n  message     2 in the trace\n  related     1 in the trace (INVITE)\n";
        assert_eq!(case_text(&run.header, &run.cases[0], Severity::Warning), wanted);
    }

    #[test]
    fn no_control_code_gets_through() {
        let run = hostile();
        let text = case_text(&run.header, &run.cases[0], Severity::Note) + &headline(&run.cases[0]);
        assert!(text.contains("\\x1b[2J"), "{text}");
        assert!(text.chars().all(|character| character == '\n' || !character.is_control()), "{text:?}");
    }

    #[test]
    fn a_flood_of_warnings_does_not_hide_the_error() {
        let mut run = run_of(vec![failing("a")]);
        run.cases[0].findings.splice(0..0, vec![Finding::new("sip.syntax".into(), Severity::Warning, "odd"); 500]);
        let text = case_text(&run.header, &run.cases[0], Severity::Warning);
        assert!(text.starts_with("error[step.mismatch]") && text.ends_with("401 findings more in results.json\n"));
    }

    #[test]
    fn a_long_diff_is_cut_and_says_so() {
        let lines = diff_lines(&"-a\n".repeat(302));
        assert_eq!((lines.len(), lines[300].as_str()), (301, "... 2 lines more in results.json"));
    }
}
