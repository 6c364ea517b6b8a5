//! What a run showed about each requirement of the catalogue.

use std::collections::{HashMap, HashSet};

use super::{
    rules::decided,
    run::{Requirement, Run},
};
use crate::{
    check::Severity,
    result::{CaseResult, Verdict},
    suite::requirements::Weight,
};

/// In the order in which reports list them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Failed,
    Warned,
    Met,
    /// Cases for it were selected, but none got as far as its check.
    NotReached,
    /// Every case for it needs a feature that the profile does not claim.
    NotClaimed,
    /// No case claims it, and a monitor's rule that checks only a part of it held.
    Watched,
    /// No case with a result claims it, and no monitor's rule for it came up.
    NoCase,
    /// It cannot be observed from outside the device.
    Internal,
}

impl Standing {
    pub fn is_tested(self) -> bool {
        matches!(self, Self::Failed | Self::Warned | Self::Met)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::Warned => "warned",
            Self::Met => "met",
            Self::NotReached => "not reached",
            Self::NotClaimed => "not claimed by the profile",
            Self::Watched => "checked only in part",
            Self::NoCase => "with no case in this run",
            Self::Internal => "not observable",
        }
    }
}

pub struct RequirementRow<'a> {
    pub requirement: &'a Requirement,
    pub standing: Standing,
    /// What each case that bears on the requirement showed.
    pub cases: Vec<(&'a CaseResult, Standing)>,
    /// In how many cases a monitor's rule for it held.
    pub held_in: usize,
}

/// One row for each requirement, in the catalogue's order.
pub fn matrix(run: &Run) -> Vec<RequirementRow<'_>> {
    let mut bearing: HashMap<&str, Vec<_>> = HashMap::new();
    for case in &run.cases {
        let broken = case.findings.iter().flat_map(|finding| &finding.requirements);
        let mut ids: Vec<_> = case.requirements.iter().chain(broken).collect();
        ids.sort();
        ids.dedup();
        for id in ids {
            bearing.entry(id).or_default().push((case, shown_by(case, id)));
        }
    }
    let held = held_by_monitors(run);
    let rows = run.header.catalogue.iter().map(|requirement| {
        let cases = bearing.remove(requirement.id.as_str()).unwrap_or_default();
        let otherwise = if requirement.weight == Weight::Internal { Standing::Internal } else { Standing::NoCase };
        let held_in = held.get(requirement.id.as_str()).copied().unwrap_or_default();
        let whole = &requirement.applicability.proved_by;
        let has_held = |rule| decided(&run.cases).any(|case| case.held.contains(rule));
        let by_monitors =
            if !whole.is_empty() && whole.iter().all(has_held) { Standing::Met } else { Standing::Watched };
        let shown = cases.iter().map(|&(_, standing)| standing).chain((held_in > 0).then_some(by_monitors));
        RequirementRow { requirement, standing: shown.min().unwrap_or(otherwise), cases, held_in }
    });
    rows.collect()
}

fn held_by_monitors(run: &Run) -> HashMap<&str, usize> {
    let named: HashMap<_, _> = run.header.rules.iter().map(|rule| (&rule.id, &rule.requirements)).collect();
    let mut counts = HashMap::new();
    for case in decided(&run.cases) {
        let ids: HashSet<_> = case.held.iter().filter_map(|rule| named.get(rule).copied()).flatten().collect();
        ids.into_iter().for_each(|id| *counts.entry(id.as_str()).or_default() += 1);
    }
    counts
}

pub fn shown_by(case: &CaseResult, id: &String) -> Standing {
    let gravest =
        case.findings.iter().filter(|finding| finding.requirements.contains(id)).map(|finding| finding.severity).max();
    match gravest {
        Some(Severity::Error) if case.verdict == Verdict::Fail => Standing::Failed,
        // The case was not decided, so its error is not held against the device.
        Some(Severity::Error) => Standing::NotReached,
        Some(Severity::Warning) => Standing::Warned,
        _ if case.proved.contains(id) => Standing::Met,
        _ if case.verdict == Verdict::NotApplicable => Standing::NotClaimed,
        _ => Standing::NotReached,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::examples::{case, failing, run_of};

    fn first_standing(cases: Vec<CaseResult>) -> Standing {
        matrix(&run_of(cases))[0].standing
    }

    #[test]
    fn one_failure_outweighs_any_number_of_passes() {
        assert_eq!(first_standing(vec![case("a", Verdict::Pass), failing("b")]), Standing::Failed);
        assert_eq!(first_standing(vec![case("a", Verdict::Pass), case("b", Verdict::NotRun)]), Standing::Met);
    }

    #[test]
    fn only_a_check_that_ran_and_held_meets_a_requirement() {
        let unproved = CaseResult { proved: Vec::new(), ..case("a", Verdict::Pass) };
        assert_eq!(first_standing(vec![unproved]), Standing::NotReached);
        let undecided = CaseResult { verdict: Verdict::Inconclusive, ..failing("a") };
        assert_eq!(first_standing(vec![undecided]), Standing::NotReached);
        assert_eq!(first_standing(vec![case("a", Verdict::NotApplicable)]), Standing::NotClaimed);
    }

    #[test]
    fn requirements_without_a_case_are_listed_too() {
        let standings: Vec<_> = matrix(&run_of(Vec::new())).iter().map(|row| row.standing).collect();
        assert_eq!(standings, [Standing::NoCase, Standing::NoCase, Standing::Internal]);
    }
}
