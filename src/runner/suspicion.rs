//! Remembers what a failed clean-up may have left in the device, so that the next case is not blamed for it.

use std::collections::HashMap;

use crate::{
    result::{CaseResult, Verdict},
    rule::Rule,
    suite::{
        case::Case,
        cast::{Cast, PartyId},
    },
};

/// For each group or radio, the case that may have left state in it.
#[derive(Default)]
pub struct Suspicion(HashMap<PartyId, String>);

impl Suspicion {
    pub fn weigh(&mut self, case: &Case, cast: &Cast, result: &mut CaseResult) {
        let stateful =
            || case.index.parties.iter().copied().filter(|party| cast[*party].is_group || cast[*party].in_iwf);
        let earlier = stateful().find_map(|party| Some((party, self.0.get(&party)?)));
        // A malformed message is a fault whatever state the device was in.
        let breaks_form = result.findings.iter().any(|finding| finding.is_error() && finding.source.is_empty());
        if let (Some((party, earlier)), Verdict::Fail | Verdict::Inconclusive, false) =
            (earlier, result.verdict, breaks_form)
        {
            result.verdict = Verdict::Inconclusive;
            result.reason = Some(format!(
                "the clean-up of {earlier} did not finish, so `{}` may not have been in its initial state; reset the device and run this case again",
                cast[party].name
            ));
        }
        if result.findings.iter().any(|finding| finding.rule == Rule::CLEAN_UP_INCOMPLETE) {
            for party in stateful() {
                self.0.entry(party).or_insert_with(|| case.id.clone());
            }
        } else if result.verdict == Verdict::Pass {
            stateful().for_each(|party| drop(self.0.remove(&party)));
        }
    }
}
