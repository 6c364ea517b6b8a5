//! Every case with what it checks, and every requirement in the scope with its verdict.

use std::collections::{HashMap, HashSet};

use super::{Source, title_of, tone};
use crate::{
    report::{
        gate::Waived,
        run::Run,
        standards::{Outcome, Standard},
        text::{clipped, counted, distinct, headline, verdict_name},
        visible::visible_line,
    },
    result::{CaseResult, Verdict},
};

pub struct Annexes {
    /// The first level of the cases' IDs, and the rows under it.
    pub topics: Vec<(String, Vec<CaseRow>)>,
    /// Why cases did not apply, and which.
    pub inapplicable: Vec<[String; 2]>,
    pub standards: Vec<StandardPart>,
}

/// The variants of a case that check the same, with the same outcome.
pub struct CaseRow {
    pub ids: String,
    pub purpose: String,
    pub verdict: String,
    pub tone: &'static str,
}

pub struct StandardPart {
    pub title: String,
    pub verdict: String,
    pub roles: String,
    pub rows: Vec<RequirementRow>,
    /// How many requirements lie outside the scope.
    pub others: usize,
}

pub struct RequirementRow {
    pub id: String,
    pub text: String,
    pub verdict: Outcome,
    pub tone: &'static str,
    pub reason: String,
}

impl Annexes {
    pub fn of(Source { run, standards, .. }: &Source) -> Self {
        let (inapplicable, cases): (Vec<_>, Vec<_>) =
            run.cases.iter().partition(|case| case.verdict == Verdict::NotApplicable);
        let is_own = |case: &CaseResult| {
            run.header.suites.len() > 1 && run.header.suite_of(&case.id).is_some_and(|suite| !suite.is_built_in())
        };
        let topic = |case: &&CaseResult| match is_own(case) {
            true => "Cases that are not built in".to_owned(),
            false => clipped(case.id.split_once('/').map_or("other", |(topic, _)| topic), 60),
        };
        let topics = grouped(cases, topic).into_iter().map(|(topic, cases)| (topic, case_rows(run, cases)));
        let reasons = grouped(inapplicable, |case| clipped(&headline(case), 160)).into_iter();

        let is_whole = run.header.claims.as_ref().is_some_and(|suite| suite.len() == run.header.selected.len())
            && run.header.suites.iter().any(|suite| suite.is_built_in());
        let claimed: HashSet<_> = run.cases.iter().flat_map(|case| &case.requirements).collect();
        let asked: Vec<_> = run.header.scopes.iter().map(|scope| scope.selection()).collect();
        let is_in_scope = |row: &crate::report::run::Requirement| {
            is_whole || claimed.contains(&row.id) || asked.iter().any(|it| it.asks_for_requirements() && it.covers(row))
        };
        let parts = standards.0.iter().map(|standard| standard_part(standard, &is_in_scope));
        Self {
            topics: topics.collect(),
            inapplicable: reasons.map(|(why, cases)| [why, stems(&cases)]).collect(),
            standards: parts.filter(|part| !part.rows.is_empty()).collect(),
        }
    }
}

/// In the order in which each key first comes.
fn grouped<T, K: Clone + Eq + std::hash::Hash>(items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<(K, Vec<T>)> {
    let (keys, mut groups) = (distinct(items.iter().map(&key)), HashMap::<_, Vec<_>>::new());
    items.into_iter().for_each(|item| groups.entry(key(&item)).or_default().push(item));
    keys.into_iter().filter_map(|key| groups.remove_entry(&key)).collect()
}

fn case_rows(run: &Run, cases: Vec<&CaseResult>) -> Vec<CaseRow> {
    let outcome = |case: &CaseResult| {
        let note = match run.header.waived(case) {
            Waived::Known(_) => ", waived",
            _ if case.has_overturned_failure() => " after a failure",
            _ if case.is_retested() => ", retested",
            _ if case.repetition.is_some() => ", repeated",
            _ if case.operator => ", by an operator",
            _ => "",
        };
        let tone = match case.verdict {
            Verdict::Pass if !case.has_overturned_failure() => "pass",
            Verdict::Fail => "fail",
            _ => "open",
        };
        (format!("{}{note}", verdict_name(case.verdict)), tone)
    };
    let groups = grouped(cases, |case| (&case.source.file, &case.purpose, outcome(case))).into_iter();
    let row = |((_, purpose, (verdict, tone)), cases): ((_, &String, _), Vec<&CaseResult>)| CaseRow {
        ids: variants(&cases),
        purpose: clipped(purpose, 400),
        verdict,
        tone,
    };
    groups.map(row).collect()
}

/// Such as `call/refused: own, another`.
fn variants(cases: &[&CaseResult]) -> String {
    let first = cases[0].id.as_str();
    let stems = first.rmatch_indices('/').map(|(end, _)| &first[..=end]);
    let stem = stems.filter(|_| cases.len() > 1).find(|stem| cases.iter().all(|case| case.id.starts_with(stem)));
    let endings: Vec<_> = cases.iter().map(|case| clipped(&case.id[stem.map_or(0, str::len)..], 100)).collect();
    let lead = stem.map(|stem| format!("{}: ", clipped(stem.trim_end_matches('/'), 100)));
    lead.unwrap_or_default() + &endings.join(", ")
}

fn stems(cases: &[&CaseResult]) -> String {
    let files = grouped(cases.to_vec(), |case| &case.source.file);
    let lists: Vec<_> = files.iter().map(|(_, cases)| variants(cases)).collect();
    format!("{}: {}", counted(cases.len(), "case"), lists.join("; "))
}

fn standard_part(standard: &Standard, is_in_scope: &impl Fn(&crate::report::run::Requirement) -> bool) -> StandardPart {
    let is_judged = |outcome| matches!(outcome, Outcome::Failed | Outcome::Warned | Outcome::Proved);
    let shown = standard.requirements.iter().filter(|row| is_judged(row.whole.verdict) || is_in_scope(row.requirement));
    let rows = shown.map(|row| RequirementRow {
        id: clipped(row.id.split_once('/').map_or(row.id, |(_, rest)| rest), 100),
        text: clipped(&row.requirement.text, 400),
        verdict: row.whole.verdict,
        tone: tone(row.whole.verdict),
        reason: row.whole.reason.as_deref().map(|reason| clipped(reason, 130)).unwrap_or_default(),
    });
    let (rows, whole): (Vec<_>, _) = (rows.collect(), &standard.verdicts.whole);
    StandardPart {
        title: title_of(standard.specification),
        verdict: format!("{} ({})", whole.verdict, whole.counted()),
        roles: if standard.complete { visible_line(&standard.verdicts.by_role()) } else { String::new() },
        others: standard.requirements.len() - rows.len(),
        rows,
    }
}
