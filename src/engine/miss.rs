//! Explains a message that did not come, or came with the wrong status.

use std::time::{Duration, Instant};

use super::{
    inbox::{Arrival, What},
    run::Run,
    sequence::Progress,
};
use crate::{
    check::{Finding, Mismatch, Severity, diff, mismatches},
    population::Period,
    rule::Rule,
    suite::case::{Awaited, Claim, Expect, Selector, Step, StepKind},
};

/// Other messages that a timeout names.
const MOST_LISTED: usize = 6;

impl Run<'_> {
    pub(super) fn report_missing(&mut self, step: &Step, expect: &Expect, waited: Duration, now: Instant) -> Progress {
        let claim = whole_claim(step, expect);
        // A label read late makes the device look no later, but a stalled machine may have stalled the device too.
        if expect.timing.since.is_some() && self.is_excused(self.rig.profile.timers.tolerance.into(), &claim, now) {
            return Progress::Stopped;
        }
        let selector = &expect.selector;
        let text = format!("{} did not come within {}{}", self.wanted(selector), Period(waited), self.what_came());
        let mut finding = Finding::new(Rule::STEP_MISSING, Severity::Error, text);
        if let Some((arrival, mismatches)) = self.nearest_miss(expect) {
            finding.text += &format!("; the nearest is {}", self.describe(arrival));
            let checks = if selector.filter.is_empty() { &expect.checks } else { &selector.filter };
            finding.diff = diff(None, checks, &arrival.reading, &self.values());
            (finding.message, finding.mismatches) = (Some(arrival.number), mismatches);
        }
        self.tally.broken(&claim, finding);
        Progress::after_miss(claim.severity)
    }

    pub(super) fn report_wrong_status(&mut self, step: &Step, expect: &Expect, arrival: &Arrival) -> Progress {
        let (claim, message) = (whole_claim(step, expect), &arrival.reading.message);
        let wanted = awaited(&expect.selector.awaited);
        let warnings: String = message.warnings().map(|warning| format!(", warning \"{}\"", warning.text)).collect();
        let got =
            format!("{} {}{warnings}", message.status().unwrap_or_default(), message.reason().unwrap_or_default());
        let finding = Finding {
            diff: diff(Some(&format!("SIP/2.0 {wanted}")), &[], &arrival.reading, &self.values()),
            message: Some(arrival.number),
            ..Finding::new(
                Rule::STEP_MISMATCH,
                Severity::Error,
                format!("{} should have been {wanted}", self.describe(arrival)),
            )
        };
        self.tally
            .broken(&claim, Finding { mismatches: vec![Mismatch { at: "status".into(), wanted, got }], ..finding });
        Progress::after_miss(claim.severity)
    }

    pub(super) fn report_no_branch(&mut self, step: &Step, branches: &[Vec<Step>], waited: Duration) -> Progress {
        let mut claim = Claim { severity: Severity::Note, ..step.claim.clone() };
        let mut wanted = Vec::new();
        for opener in branches.iter().filter_map(|branch| branch.first()) {
            let (own, what) = match &opener.kind {
                StepKind::Expect(expect) => (whole_claim(opener, expect), self.wanted(&expect.selector)),
                StepKind::Media(media) => (opener.claim.clone(), self.media_wanted(media)),
                _ => continue,
            };
            add(&mut claim, &own);
            wanted.push(what);
        }
        let text = format!("none of these came within {}: {}{}", Period(waited), wanted.join("; "), self.what_came());
        self.tally.broken(&claim, Finding::new(Rule::STEP_MISSING, Severity::Error, text));
        Progress::after_miss(claim.severity)
    }

    fn wanted(&self, selector: &Selector) -> String {
        let request = self.awaiting(selector).map(|sent| format!(" to the {}", sent.kind)).unwrap_or_default();
        let party = selector.at.map(|party| format!(" for {}", self.cast[party].name)).unwrap_or_default();
        format!("{}{request}{party}", awaited(&selector.awaited))
    }

    fn what_came(&self) -> String {
        let recent = self.inbox.iter().filter(|arrival| arrival.at >= self.stimulated && arrival.what != What::Repeat);
        let listed: Vec<_> = recent
            .take(MOST_LISTED)
            .map(|arrival| format!("{} (message {})", self.describe(arrival), arrival.number))
            .collect();
        if listed.is_empty() { String::new() } else { format!("; instead came {}", listed.join(", ")) }
    }

    /// The untaken request that differs least from what the step wants, and how.
    fn nearest_miss(&self, expect: &Expect) -> Option<(&Arrival, Vec<Mismatch>)> {
        let selector = &expect.selector;
        let Awaited::Request(kinds) = &selector.awaited else { return None };
        let name = |party: Option<_>| {
            party.map_or("no party of the profile, or no call of one".to_owned(), |party| self.cast[party].name.clone())
        };
        let candidates =
            self.inbox.iter().filter(|arrival| matches!(&arrival.what, What::Request(kind) if kinds.contains(kind)));
        let compared = candidates.map(|arrival| {
            let mut found = Vec::new();
            if selector.at.is_some() && selector.at != arrival.party {
                let target = arrival
                    .reading
                    .info()
                    .and_then(|info| info.get("mcptt-request-uri"))
                    .filter(|_| arrival.party.is_none());
                let got = target.map_or_else(|| name(arrival.party), str::to_owned);
                found.push(Mismatch { at: "party".into(), wanted: name(selector.at), got });
            }
            for checks in
                [&selector.filter, &expect.checks].into_iter().chain(expect.groups.iter().map(|(_, checks)| checks))
            {
                found.extend(mismatches(checks, &arrival.reading, &self.values()));
            }
            (arrival, found)
        });
        compared.min_by_key(|(_, found)| found.len())
    }
}

fn awaited(awaited: &Awaited) -> String {
    let names: Vec<String> = match awaited {
        Awaited::Request(kinds) if kinds.is_empty() => vec!["a request".into()],
        Awaited::Request(kinds) => kinds.iter().map(ToString::to_string).collect(),
        Awaited::Response { statuses, .. } => statuses.iter().map(ToString::to_string).collect(),
        Awaited::Repeat(_) => vec!["a retransmission".into()],
    };
    names.join(" or ")
}

/// What it breaks when the message is not there at all: the step's own claim, or else those of its groups of checks.
fn whole_claim(step: &Step, expect: &Expect) -> Claim {
    let mut groups =
        expect.groups.iter().map(|(claim, _)| claim).filter(|claim| !claim.requirements.is_empty()).peekable();
    if !step.claim.requirements.is_empty() || groups.peek().is_none() {
        return step.claim.clone();
    }
    let mut claim = Claim { severity: Severity::Note, ..step.claim.clone() };
    groups.for_each(|group| add(&mut claim, group));
    Claim { severity: claim.severity.min(step.claim.severity), ..claim }
}

fn add(claim: &mut Claim, other: &Claim) {
    claim.severity = claim.severity.max(other.severity);
    for requirement in &other.requirements {
        if !claim.requirements.contains(requirement) {
            claim.requirements.push(*requirement);
        }
    }
}
