//! The verdict on one requirement.

use std::collections::{BTreeMap, HashMap};

use super::{CaseClaims, Judgement, Outcome, RowVerdict};
use crate::{
    check::Severity,
    report::{
        matrix::{Standing, shown_by},
        rules::WatchedRule,
        text::verdict_name,
    },
    result::{CaseResult, Verdict},
    rule::Rule,
    suite::{
        applicability::{Exclusion, withheld},
        profile::{Declaration, Role},
        requirements::{Requirement, Weight},
    },
};

const PROVED: Judgement = Judgement { verdict: Outcome::Proved, reason: None };

pub struct Evidence<'a> {
    declared: &'a Declaration,
    rules: &'a [WatchedRule],
    selected: &'a [String],
    witnesses: Vec<Witness<'a>>,
    /// For each requirement, the cases that claim it or whose findings name it.
    bearing: HashMap<&'a str, Vec<Witness<'a>>>,
}

/// A case of the suite, and its result if the run has one.
#[derive(Clone, Copy)]
struct Witness<'a> {
    claims: &'a CaseClaims,
    result: Option<&'a CaseResult>,
}

/// What one case says of a requirement that nothing has broken.
enum Testimony {
    Proof,
    /// It ran, and neither proves the requirement nor leaves a check of it undone.
    Silent,
    Excused(String),
    /// It should have checked the requirement, and has not.
    Gap(String),
}

impl<'a> Evidence<'a> {
    pub fn new(
        declared: &'a Declaration,
        claims: &'a [CaseClaims],
        rules: &'a [WatchedRule],
        results: &'a [CaseResult],
        selected: &'a [String],
    ) -> Self {
        let results: HashMap<_, _> = results.iter().map(|result| (&result.id, result)).collect();
        let witnesses: Vec<_> =
            claims.iter().map(|claims| Witness { claims, result: results.get(&claims.id).copied() }).collect();
        let mut bearing: HashMap<_, Vec<_>> = HashMap::new();
        for witness in &witnesses {
            let findings = witness.result.iter().flat_map(|result| &result.findings);
            let breaches = findings.filter(|finding| finding.severity > Severity::Note);
            let mut ids: Vec<_> =
                witness.claims.requirements.iter().chain(breaches.flat_map(|finding| &finding.requirements)).collect();
            ids.sort();
            ids.dedup();
            ids.into_iter().for_each(|id| bearing.entry(id.as_str()).or_default().push(*witness));
        }
        Self { declared, rules, selected, witnesses, bearing }
    }

    pub fn judge<'r>(&self, row: &'r Requirement) -> RowVerdict<'r> {
        let bound = Role::ALL.into_iter().filter(|role| row.applicability.binds(*role));
        let roles: BTreeMap<_, _> = bound.map(|role| (role, self.judge_in(row, Some(role)))).collect();
        let gravest = roles.values().min_by_key(|judgement| judgement.verdict).cloned();
        let whole = gravest.filter(|_| !row.applicability.roles.is_empty()).unwrap_or_else(|| self.judge_in(row, None));
        RowVerdict { id: &row.id, whole, roles, requirement: row }
    }

    fn judge_in(&self, row: &Requirement, role: Option<Role>) -> Judgement {
        let declared = self.declared.roles();
        let exclusion = row.applicability.exclusion(role, self.declared);
        let bearing = self.bearing.get(row.id.as_str()).map_or(&[][..], Vec::as_slice);
        let is_in = |role: Option<Role>, witness: &Witness| {
            role.is_none_or(|role| row.applicability.is_shown_in(role, &witness.claims.needs))
        };
        // What every role owes alike is shown in another role, if the suite has no case for it in this one.
        let is_borrowed = row.applicability.roles.is_empty()
            && role.is_some_and(|role| declared.contains(&role))
            && !bearing.iter().any(|witness| is_in(role, witness) && witness.claims.requirements.contains(&row.id));
        let role = role.filter(|_| !is_borrowed);
        let witnesses: Vec<_> = bearing.iter().filter(|witness| is_in(role, witness)).copied().collect();
        // A breach is laid to a role that the device lacks only if the row binds none that it has.
        let is_elsewhere = role.is_some_and(|role| !declared.contains(&role))
            && declared.iter().any(|other| row.applicability.binds(*other));
        if let Some(breach) = breach(row, &witnesses).filter(|_| !is_elsewhere) {
            return breach;
        }
        let turned_off = self.rules.iter().find(|rule| rule.off && rule.requirements.contains(&row.id));
        match (exclusion, &row.applicability.untested, turned_off) {
            (Some(Exclusion::Exempt(why)), ..) => Outcome::NotApplicable.because(why),
            _ if row.weight == Weight::Internal => {
                Outcome::NotObservable.because("it concerns the device's inner state")
            }
            (_, Some(why), _) => Outcome::NotRun.because(why),
            (Some(Exclusion::Unjudged(why)), ..) => Outcome::NotRun.because(why),
            (.., Some(rule)) => Outcome::NotRun.because(format!("the profile turned off the rule {}", rule.id)),
            _ => self.weigh(row, &witnesses, |rule| {
                self.witnesses.iter().any(|witness| is_in(role, witness) && witness.saw_hold(rule))
            }),
        }
    }

    /// For a requirement that applies and that nothing has broken.
    fn weigh(&self, row: &Requirement, witnesses: &[Witness], has_held: impl Fn(&Rule) -> bool) -> Judgement {
        let (mut proofs, mut gaps, mut excuses) = (0, Vec::new(), Vec::new());
        for witness in witnesses {
            match self.testimony(witness, &row.id) {
                Testimony::Proof => proofs += 1,
                Testimony::Gap(why) => gaps.push((witness.result.is_none(), why)),
                Testimony::Excused(why) => excuses.push(why),
                Testimony::Silent => {}
            }
        }
        let rules = &row.applicability.proved_by;
        let unseen = rules.iter().find(|rule| !has_held(rule));
        let gap = gaps.iter().min_by_key(|(has_no_result, _)| *has_no_result).map(|(_, why)| why);
        let is_excused = excuses.len() == witnesses.len();
        Outcome::NotRun.because(match (gap, unseen, excuses.first()) {
            (Some(why), ..) if proofs > 0 => format!("checked in {proofs} of {} cases: {why}", proofs + gaps.len()),
            (Some(why), ..) => why.clone(),
            (None, None, _) if proofs > 0 || !rules.is_empty() => return PROVED,
            (None, Some(rule), _) => format!("the rule {rule} never came up"),
            // Without that column, only its cases say when a requirement applies.
            (.., Some(why)) if is_excused && row.applicability.applies.is_none() => {
                return Outcome::NotApplicable.because(why);
            }
            (.., Some(why)) if is_excused => format!("it applies, but none of its cases does: {why}"),
            _ if !witnesses.is_empty() => "its cases ran without coming to the check".into(),
            _ if self.rules.iter().any(|rule| rule.requirements.contains(&row.id) && has_held(&rule.id)) => {
                "no case checks it, and a monitor checked only a part of it".into()
            }
            _ if self.bearing.contains_key(row.id.as_str()) => "no case checks it in every role that it binds".into(),
            _ => "no case checks it".into(),
        })
    }

    fn testimony(&self, witness: &Witness, requirement: &String) -> Testimony {
        let CaseClaims { id, needs, .. } = witness.claims;
        let result = witness.result;
        if result.is_none_or(|result| result.verdict == Verdict::NotApplicable) {
            if let Some(excuse) = witness.claims.excuse(self.declared) {
                return Testimony::Excused(excuse);
            }
            if let Some(feature) = needs.iter().find(|feature| self.declared.withholds(**feature)) {
                return Testimony::Gap(withheld(*feature));
            }
        }
        let Some(result) = result else {
            let fate = if self.selected.contains(id) { "has no result in this run" } else { "was not selected" };
            return Testimony::Gap(format!("{id} {fate}"));
        };
        match (result.verdict, result.proved.contains(requirement), &result.reason) {
            (Verdict::Pass | Verdict::Fail, true, _) => Testimony::Proof,
            (Verdict::Pass, ..) | (_, true, _) => Testimony::Silent,
            (Verdict::Fail, ..) => Testimony::Gap(format!("{id} failed before it had checked this")),
            (Verdict::NotRun | Verdict::NotApplicable, _, Some(why)) => {
                Testimony::Gap(format!("{id} did not run: {why}"))
            }
            (verdict, ..) => Testimony::Gap(format!("{id} has the verdict {}", verdict_name(verdict))),
        }
    }
}

impl Witness<'_> {
    fn saw_hold(&self, rule: &Rule) -> bool {
        self.result
            .is_some_and(|case| matches!(case.verdict, Verdict::Pass | Verdict::Fail) && case.held.contains(rule))
    }
}

/// It counts whatever the device has declared, and whether or not it is waived.
fn breach(row: &Requirement, witnesses: &[Witness]) -> Option<Judgement> {
    [(Standing::Failed, Outcome::Failed), (Standing::Warned, Outcome::Warned)].into_iter().find_map(
        |(shown, outcome)| {
            let results = witnesses.iter().filter_map(|witness| witness.result);
            let mut cases = results.filter(|result| shown_by(result, &row.id) == shown);
            let first = &cases.next()?.id;
            Some(outcome.because(match cases.count() {
                0 => format!("in {first}"),
                more => format!("in {first} and {more} more"),
            }))
        },
    )
}
