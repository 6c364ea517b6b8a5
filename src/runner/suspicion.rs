//! Remembers what a failed clean-up may have left in the device, so that the next case is not blamed for it.

use std::collections::{HashMap, HashSet};

use crate::{
    check::Finding,
    result::{CaseResult, TraceKind, Verdict},
    rule::Rule,
    suite::{
        case::Case,
        cast::{Cast, PartyId},
    },
    wire::sip::{Message, Method},
};

/// For each group or radio, the case that may have left state in it.
#[derive(Default)]
pub struct Suspicion(HashMap<PartyId, String>);

impl Suspicion {
    pub fn weigh(&mut self, case: &Case, cast: &Cast, result: &mut CaseResult) {
        let stateful =
            || case.index.parties.iter().copied().filter(|party| cast[*party].is_group || cast[*party].in_iwf);
        let earlier = stateful().find_map(|party| Some((party, self.0.get(&party)?)));
        let breaks_form = result.findings.iter().any(Finding::breaks_form);
        if let (Some((party, earlier)), Verdict::Fail | Verdict::Inconclusive, false) =
            (earlier, result.verdict, breaks_form)
        {
            result.verdict = Verdict::Inconclusive;
            result.reason = Some(format!(
                "the clean-up of {earlier} did not finish, so `{}` may not have been in its initial state; reset the device and run this case again",
                cast[party].name
            ));
        }
        let is_unfinished = result.findings.iter().any(|finding| finding.rule == Rule::CLEAN_UP_INCOMPLETE);
        if is_unfinished && !had_nothing_to_undo(result) {
            for party in stateful() {
                self.0.entry(party).or_insert_with(|| case.id.clone());
            }
        } else if !is_unfinished && result.verdict == Verdict::Pass {
            stateful().for_each(|party| drop(self.0.remove(&party)));
        }
    }
}

/// Whether the clean-up was refused as every call and message was, so that there was nothing to undo. Affiliation has
/// a clean-up of its own, which must have gone well.
fn had_nothing_to_undo(result: &CaseResult) -> bool {
    let is_affiliation = |message: &Message| {
        message.cseq().is_some_and(|cseq| matches!(cseq.method, Method::Publish | Method::Subscribe | Method::Notify))
    };
    let is_refusal = |message: &Message| message.status() >= Some(300) && !is_affiliation(message);
    let messages: Vec<_> = result.exchanged().map(|(_, message)| message).collect();
    // Anything else, such as a radio's action, may have changed something.
    if messages.len() < result.trace.iter().filter(|entry| entry.kind != TraceKind::Note).count() {
        return false;
    }
    let refused: HashSet<_> = messages.iter().filter(|message| is_refusal(message)).map(Message::branch).collect();
    let mut unfinished = result.findings.iter().filter(|finding| finding.rule == Rule::CLEAN_UP_INCOMPLETE);
    unfinished.all(|finding| result.message_of(finding).is_some_and(|message| is_refusal(&message)))
        && messages.iter().all(|message| is_affiliation(message) || refused.contains(&message.branch()))
}
