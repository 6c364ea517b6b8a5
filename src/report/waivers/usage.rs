//! What became of each waiver in a run.

use super::{Lapse, Waiver};
use crate::{
    report::{
        day::Day,
        gate::errors,
        run::Run,
        text::{counted, some_of},
    },
    result::{CaseResult, Verdict},
};

const MOST_TOLD: usize = 10;

pub struct Usage<'a> {
    pub waiver: &'a Waiver,
    /// The failed cases in which it held, and covered an error.
    pub cases: Vec<&'a CaseResult>,
    /// Why it did not hold for some case that it is for.
    pub lapse: Option<Lapse>,
    /// Its IDs and patterns that the suite lacks.
    pub unknown: Vec<&'a str>,
}

pub fn usage(run: &Run) -> Vec<Usage<'_>> {
    let header = &run.header;
    let suite: Option<Vec<_>> = header.claims.as_ref().map(|claims| claims.iter().map(|case| &case.id).collect());
    let usage = header.gate.waivers.iter().map(|waiver| {
        let own = || run.cases.iter().filter(|case| waiver.applies_to(&case.id));
        let lapse = |case: &CaseResult| waiver.lapse(Day::of(case.started), header.firmware_in(case));
        let is_used = |case: &&CaseResult| {
            case.verdict == Verdict::Fail
                && lapse(case).is_none()
                && errors(case).any(|finding| waiver.touches(&case.id, finding))
        };
        Usage {
            waiver,
            cases: own().filter(is_used).collect(),
            lapse: own().find_map(lapse),
            unknown: suite.as_ref().map(|suite| waiver.unknown_cases(suite)).unwrap_or_default(),
        }
    });
    usage.collect()
}

/// What a reader must know of the waivers. One that lists only cases which passed or were left out says nothing here.
pub fn cautions(run: &Run) -> Vec<String> {
    let (mut always, mut used) = (Vec::new(), Vec::new());
    for Usage { waiver, cases, lapse, unknown } in usage(run) {
        let (reason, term) = (&waiver.reason, waiver.term().map(|term| format!(", {term}")).unwrap_or_default());
        if !unknown.is_empty() {
            always.push(format!("A waiver names no known case ({}): {reason}", some_of(&unknown, 3)));
        }
        always.extend(lapse.iter().map(|lapse| format!("A waiver no longer holds, since {lapse}: {reason}")));
        if waiver.is_for_whole_rule() && (lapse.is_none() || !cases.is_empty()) {
            let rules: Vec<_> = waiver.rules.iter().map(|rule| rule.as_str()).collect();
            let place = if waiver.cases == ["*"] { "every case".into() } else { some_of(&waiver.cases, 3) };
            always.push(format!("{} is waived in {place}{term}: {reason}", rules.join(", ")));
        } else if !cases.is_empty() {
            let ids = some_of(&Vec::from_iter(cases.iter().map(|case| &case.id)), 2);
            used.push(format!("Waived in {}{term}: {reason} ({ids})", counted(cases.len(), "case")));
        } else if waiver.has_pattern() && lapse.is_none() && unknown.is_empty() {
            used.push(format!("A waiver for {} covered nothing in this run: {reason}", some_of(&waiver.cases, 3)));
        }
    }
    if used.len() > MOST_TOLD {
        let others = used.split_off(MOST_TOLD);
        used.push(format!("The customer's edition lists {}.", counted(others.len(), "further waiver")));
    }
    [always, used].concat()
}
