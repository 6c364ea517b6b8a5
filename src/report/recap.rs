//! The end of the console's summary: what went wrong, once for each cause, and what did not run, once for each reason.

use std::{cmp::Reverse, collections::HashSet};

use super::{
    again::{command_for, for_shell},
    causes::{Cause, Effect, causes},
    console::{Colour, Console},
    gate::Waived,
    run::Run,
    skips::{Skip, skips},
    text::{clipped, counted, distinct, headline, some_of, verdict_name},
    visible::visible_line,
};
use crate::result::{CaseResult, Verdict};

/// With these limits a summary has at most about 80 lines. The reports have the rest.
const MOST_IN_FULL: usize = 5;
const MOST_IN_A_LINE: usize = 20;
const MOST_WARNINGS: usize = 4;
const MOST_SKIPS: usize = 8;
const MOST_NAMED: usize = 3;
const LONGEST_TEXT: usize = 400;

pub(super) struct Recap<'a> {
    run: &'a Run,
    console: &'a Console,
    causes: Vec<Cause<'a>>,
}

impl<'a> Recap<'a> {
    pub fn of(run: &'a Run, console: &'a Console) -> Self {
        Self { run, console, causes: causes(run) }
    }

    pub fn lines(&self) -> Vec<String> {
        [self.troubles(), self.warnings(), self.skipped()].concat()
    }

    /// What to do about the end of a run that was cut short. The summary's first caution says why it was.
    pub fn hints(&self, folder: &str) -> Vec<String> {
        let hint = self.causes.iter().filter(|cause| self.ended_run(cause)).find_map(|it| it.hint(&self.run.header));
        let rest = format!("`--rerun-failed {}` then runs what is left", for_shell(folder));
        hint.map(|hint| [hint, rest]).iter().flatten().map(|it| visible_line(&format!("  hint: {it}"))).collect()
    }

    fn ended_run(&self, cause: &Cause) -> bool {
        cause.effect == Effect::Error && self.is_why_cut_short(&cause.text())
    }

    fn is_why_cut_short(&self, reason: &str) -> bool {
        self.run.cut_short.as_ref().is_some_and(|cut_short| cut_short.starts_with(reason))
    }

    /// Those in which it keeps the run from passing.
    fn open_cases(&self, cause: &Cause<'a>) -> Vec<&'a CaseResult> {
        cause.cases.iter().copied().filter(|case| !cause.is_waived_in(&self.run.header, case)).collect()
    }

    fn troubles(&self) -> Vec<String> {
        let troubles =
            self.causes.iter().enumerate().filter(|(_, it)| it.effect != Effect::Warning && !self.ended_run(it));
        let troubles = troubles.map(|(place, cause)| (place, cause, self.open_cases(cause)));
        let (shared, mut own): (Vec<_>, Vec<_>) =
            troubles.filter(|(.., cases)| !cases.is_empty()).partition(|(.., cases)| cases.len() > 1);
        let in_full = shared.iter().take(MOST_IN_FULL);
        let mut lines: Vec<_> = in_full.flat_map(|(place, cause, cases)| self.in_full(*place, cause, cases)).collect();
        let in_a_line = shared.iter().skip(MOST_IN_FULL).map(|(place, cause, cases)| {
            format!("{} (such as {})", self.heading(*place, cause, cases), visible_line(&cases[0].id))
        });
        let in_shared: HashSet<_> = shared.iter().flat_map(|(.., cases)| cases).map(|case| &case.id).collect();
        // First what no wider cause could explain.
        own.sort_by_key(|(.., cases)| in_shared.contains(&cases[0].id));
        let of_one = own.iter().map(|(_, cause, cases)| self.of_one(cause, cases[0], in_shared.contains(&cases[0].id)));
        let brief = distinct(in_a_line.chain(of_one).chain(self.changes()));
        let more = brief.len().saturating_sub(MOST_IN_A_LINE);
        lines.extend(brief.into_iter().take(MOST_IN_A_LINE));
        lines.extend((more > 0).then(|| format!("  and {more} more, in report.html")));
        if let ([], [(.., cases), ..], 2..) = (&shared[..], &own[..], self.run.cases.len()) {
            lines.push(visible_line(&format!("  To run one again: {}", command_for(&self.run.header, cases[0]))));
        }
        lines
    }

    /// A case whose causes are all its own, and unwaived, gets the same line for each, and so one line in all.
    fn of_one(&self, cause: &Cause, case: &CaseResult, has_shared_cause: bool) -> String {
        let is_plain = !has_shared_cause && self.run.header.waived(case) == Waived::No;
        let text = if is_plain { headline(case) } else { clipped(&cause.text(), LONGEST_TEXT) };
        let beside = cause.within.filter(|_| has_shared_cause).map(|wider| format!(" (beside cause {})", wider + 1));
        let hint = cause.hint(&self.run.header).map(|hint| format!("\n    hint: {hint}"));
        self.of_case(case, &text) + &beside.or(hint).unwrap_or_default()
    }

    /// The failures that are gone: those with a stale waiver, and those that a later attempt overturned.
    fn changes(&self) -> Vec<String> {
        let stale = self.run.cases.iter().filter(|case| matches!(self.run.header.waived(case), Waived::Stale(_)));
        let overturned = self.run.cases.iter().filter(|case| case.has_overturned_failure()).filter_map(|case| {
            Some(self.of_case(case, &headline(case.other_attempts.iter().find(|it| it.verdict == Verdict::Fail)?)))
        });
        stale.map(|case| self.of_case(case, &headline(case))).chain(overturned).collect()
    }

    fn of_case(&self, case: &CaseResult, text: &str) -> String {
        format!("  {} {}: {text}", self.console.label(&self.run.header, case), visible_line(&case.id))
    }

    fn heading(&self, place: usize, cause: &Cause, cases: &[&CaseResult]) -> String {
        let colour = if cause.effect == Effect::Fail { Colour::Red } else { Colour::Yellow };
        let effect = self.console.paint(colour, &cause.effect.name().to_uppercase());
        let text = clipped(&cause.text(), LONGEST_TEXT);
        format!("  Cause {}, {effect} in {}: {text}", place + 1, extent(cause.effect, cases))
    }

    fn in_full(&self, place: usize, cause: &Cause, cases: &[&CaseResult]) -> Vec<String> {
        let header = &self.run.header;
        let example = cases.iter().find(|case| case.id == cause.example().id).unwrap_or(&cases[0]);
        let ids: Vec<_> = cases.iter().map(|case| &case.id).collect();
        let rows = [
            ("rule", some_of(&cause.rules(), 2)),
            ("requirement", some_of(&cause.requirements(), 2)),
            ("cases", some_of(&ids, MOST_NAMED)),
            ("beside", cause.within.map(|it| format!("cause {}, in each of them", it + 1)).unwrap_or_default()),
            ("hint", cause.hint(header).unwrap_or_default()),
            ("again", command_for(header, example)),
            ("", cause.finding().map(|_| format!("({})", clipped(&example.purpose, LONGEST_TEXT))).unwrap_or_default()),
        ];
        let rows = rows.into_iter().filter(|(_, value)| !value.is_empty());
        let rows = rows.map(|(label, value)| visible_line(&format!("      {label:<12}{value}")));
        [self.heading(place, cause, cases)].into_iter().chain(rows).collect()
    }

    /// Those of a lone case are just above.
    fn warnings(&self) -> Vec<String> {
        let warnings = self.causes.iter().filter(|cause| cause.effect == Effect::Warning && self.run.cases.len() > 1);
        let line = |cause: &Cause| {
            let cases = match cause.cases[..] {
                [case] => visible_line(&case.id),
                _ => format!("{} cases, such as {}", cause.cases.len(), visible_line(&cause.example().id)),
            };
            let label = self.console.paint(Colour::Yellow, "WARNING");
            format!("  {label} in {cases}: {}", clipped(&cause.text(), LONGEST_TEXT))
        };
        let more = warnings.clone().count().saturating_sub(MOST_WARNINGS);
        let more = (more > 0).then(|| format!("  and {} more, in report.html", counted(more, "warning")));
        warnings.take(MOST_WARNINGS).map(line).chain(more).collect()
    }

    fn skipped(&self) -> Vec<String> {
        let mut skips = skips(self.run);
        skips.retain(|skip| !self.is_why_cut_short(&skip.reason));
        // Features come in many combinations, and can be summed up in one line.
        let is_for_features = |skip: &Skip| skip.settings.first().is_some_and(|it| it.feature().is_some());
        let (for_features, others): (Vec<_>, Vec<_>) = skips.iter().partition(|skip| is_for_features(skip));
        let room = (2 * MOST_SKIPS - others.len().min(MOST_SKIPS)).min(for_features.len());
        let room = if room == for_features.len() { room } else { MOST_SKIPS / 2 };
        let mut shown: Vec<_> = others.iter().take(MOST_SKIPS).chain(&for_features[..room]).collect();
        shown.sort_by_key(|skip| (skip.verdict != Verdict::NotRun, Reverse(skip.cases.len())));
        let mut lines: Vec<_> = shown.into_iter().map(|skip| self.skip_line(skip)).collect();
        let cases_in = |skips: &[&Skip]| counted(skips.iter().map(|skip| skip.cases.len()).sum(), "more case");
        if let rest @ [_, ..] = &for_features[room..] {
            let features = distinct(rest.iter().flat_map(|skip| &skip.settings).filter_map(|it| it.feature()));
            lines.push(visible_line(&format!(
                "  {} with `--set features.NAME=true` for one or more of: {}; report.html says which",
                cases_in(rest) + " would run",
                features.join(", ")
            )));
        }
        if let Some(rest @ [_, ..]) = others.get(MOST_SKIPS..) {
            lines.push(format!("  {} did not run for other reasons, which report.html gives", cases_in(rest)));
        }
        lines
    }

    fn skip_line(&self, skip: &Skip) -> String {
        let label = self.console.paint(Colour::Dim, &verdict_name(skip.verdict).to_uppercase());
        let cases = match skip.cases[..] {
            [id] => visible_line(id),
            _ => counted(skip.cases.len(), "case"),
        };
        let remedy = skip.options().map(|options| format!("; to run, add {}", visible_line(&options)));
        format!("  {label} {cases}: {}{}", clipped(&skip.reason, LONGEST_TEXT), remedy.unwrap_or_default())
    }
}

/// Such as `40 cases`, or `38 cases, and 2 inconclusive`.
pub(super) fn extent(effect: Effect, cases: &[&CaseResult]) -> String {
    let failed = cases.iter().filter(|case| case.verdict == Verdict::Fail).count();
    match cases.len() - failed {
        others @ 1.. if effect == Effect::Fail => format!("{}, and {others} inconclusive", counted(failed, "case")),
        _ => counted(cases.len(), "case"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        check::Mismatch,
        report::examples::{case, failing, run_of, waiver},
    };

    fn wrong_in(id: &str, at: &str) -> CaseResult {
        let mut case = failing(id);
        case.findings[0].mismatches = vec![Mismatch::new(at, "x", "y")];
        case
    }

    fn lines(run: &Run) -> Vec<String> {
        Recap::of(run, &Console::plain()).lines()
    }

    #[test]
    fn a_new_failure_is_not_hidden_behind_one_that_is_waived() {
        let mut run = run_of(vec![failing("a"), failing("b")]);
        run.header.gate.waivers = vec![waiver("a"), waiver("b")];
        run.cases[1].findings.extend(wrong_in("b", "header Via").findings);
        let lines = lines(&run);
        assert_eq!(
            (&*lines[0], lines.len()),
            ("  FAIL b: The INVITE at alice differs (header Via: wanted x, got y)", 2)
        );
    }

    #[test]
    fn any_number_of_causes_and_reasons_fits_two_screens() {
        let name = |number: u8| format!("{}{}", char::from(b'a' + number / 26), char::from(b'a' + number % 26));
        let failed = (0..200).map(|number| wrong_in(&format!("f{number}"), &name(number / 2)));
        let skipped = (0..200).map(|number| CaseResult {
            reason: Some(format!(
                "the profile does not {} {}",
                ["claim", "like"][usize::from(number % 2)],
                name(number)
            )),
            ..case(&format!("s{number}"), Verdict::NotApplicable)
        });
        let lines = lines(&run_of(failed.chain(skipped).collect()));
        assert!(lines.len() <= 75, "{}", lines.len());
        for end in ["and 75 more, in report.html", "96 more cases would run", "92 more cases did not run"] {
            assert!(lines.iter().any(|line| line.trim_start().starts_with(end)), "{end} in {lines:#?}");
        }
    }
}
