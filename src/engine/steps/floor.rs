//! Which floor message or RTP packet a step is about, and what taking a floor message involves.

use std::time::{Duration, Instant};

use super::context::Labelled;
use super::expect::{Expectation, Found, Need, Taking, instead};
use super::inbox::FloorArrival;
use super::never::{Offender, Prohibition};
use super::overtaking::Novelty;
use super::{Progress, StepContext};
use crate::check::{Finding, Severity, floor_mismatches};
use crate::engine::halt::Undecided;
use crate::net::Channel;
use crate::population::{Period, Safeguard};
use crate::rule::Rule;
use crate::suite::case::{
    Claim, ExpectFloor, FieldChecks, FloorSelector, Label, NeverMedia, Place, Step, Timing, Unwanted,
};

/// Other messages that a timeout names.
const MOST_LISTED: usize = 5;

impl Expectation for ExpectFloor {
    fn timing(&self) -> &Timing {
        &self.timing
    }

    fn is_optional(&self) -> bool {
        self.optional
    }

    /// A floor message belongs to no transaction, so only its time ties it to what caused it.
    fn horizon(&self, cx: &StepContext) -> Option<Instant> {
        Some(cx.time_of(self.timing.since).unwrap_or(cx.floor_stimulated()))
    }

    fn find(&self, _: Need, horizon: Option<Instant>, cx: &StepContext) -> Option<Found> {
        let (position, arrival) = find(&self.selector, &[Novelty::News, Novelty::Doubtful], self.at, horizon, cx)?;
        Some(Found { position, at: arrival.at, number: arrival.number })
    }

    fn dead_end(&self, claim: &Claim, cx: &mut StepContext) -> Option<Progress> {
        cx.usable_seat(self.at, Channel::Floor, claim).is_none().then_some(Progress::Stopped)
    }

    fn take(&self, step: &Step, found: Found, cx: &mut StepContext) -> Taking<'_> {
        let FloorArrival { at, number, message, .. } = cx.memory.inbox.take_floor(found.position);
        cx.mark_as(step.label, Labelled { at, transaction: None, is_reliable: false, is_ack: false });
        let values = cx.peers.sip.values();
        let objection = |claim: &Claim, checks: &FieldChecks| {
            if let Some(witness) = &cx.scene.policy.witness {
                witness.floor(claim, checks, &message, &values);
            }
            let mismatches = floor_mismatches(checks, &message, &values);
            (!mismatches.is_empty()).then(|| {
                let text = format!("the {} for {} is not as wanted", message.kind, cx.scene.name(self.at.party));
                Finding {
                    mismatches,
                    message: Some(number),
                    ..Finding::new(Rule::STEP_MISMATCH, Severity::Error, text)
                }
            })
        };
        let own = objection(&step.claim, &self.fields);
        Taking::Checked(own, self.groups.iter().map(|(claim, checks)| (claim, objection(claim, checks))).collect())
    }

    fn wanted(&self, cx: &StepContext) -> String {
        let kinds: Vec<_> = self.selector.kinds.iter().map(|kind| kind.name()).collect();
        format!("{} for {}", kinds.join(" or "), cx.scene.name(self.at.party))
    }

    /// The step's own claim, and those of its groups of checks that weigh as much.
    fn whole_claim(&self, step: &Step) -> Claim {
        let mut claim = step.claim.clone();
        self.groups
            .iter()
            .filter(|(group, _)| group.severity >= step.claim.severity)
            .for_each(|(group, _)| claim.join(group));
        Claim { severity: step.claim.severity, ..claim }
    }

    /// A device drops what it cannot open, and says nothing.
    fn excuse(&self, cx: &StepContext) -> Option<Undecided> {
        let key = cx.peers.legs_at(self.at).into_iter().find_map(|leg| cx.peers.media.unconfirmed_spk(leg))?;
        (cx.scene.case.index.protection != Some(Safeguard::FloorControl)).then_some(Undecided::SpkUnconfirmed(key))
    }

    fn explain_absence(&self, waited: Duration, horizon: Option<Instant>, cx: &StepContext) -> Finding {
        let came = instead(untaken(self.at, horizon, cx).take(MOST_LISTED).map(|(_, arrival)| {
            let remark = if arrival.novelty == Novelty::Repeat { ", a repeat" } else { "" };
            format!("{} (message {}{remark})", arrival.message, arrival.number)
        }));
        let text = format!("no {} came within {}{came}", self.wanted(cx), Period(waited));
        Finding::new(Rule::STEP_MISSING, Severity::Error, text)
    }
}

impl Prohibition for NeverMedia {
    fn span(&self) -> (Duration, Option<Label>) {
        (self.length, self.since)
    }

    fn first_offender(&self, since: Instant, cx: &StepContext) -> Option<Offender> {
        let (what, at, number, shown) = match &self.what {
            Unwanted::Floor(selector) => {
                let (_, arrival) = find(selector, &[Novelty::News], self.at, Some(since), cx)?;
                ("this floor message", arrival.at, arrival.number, arrival.message.to_string())
            }
            Unwanted::Rtp => {
                let firsts = cx
                    .peers
                    .legs_at(self.at)
                    .into_iter()
                    .filter_map(|leg| cx.memory.inbox.rtp_since(leg, since).first());
                let first = firsts.min_by_key(|arrival| arrival.at)?;
                ("RTP", first.at, first.number, format!("a packet after {} ms", (first.at - since).as_millis()))
            }
        };
        Some(Offender {
            at,
            number,
            complaint: format!("{what} must not come for {}", cx.scene.name(self.at.party)),
            shown,
        })
    }

    fn could_come(&self, claim: &Claim, cx: &mut StepContext) -> bool {
        let channel = if matches!(self.what, Unwanted::Rtp) { Channel::Speech } else { Channel::Floor };
        cx.usable_seat(self.at, channel, claim).is_some()
    }
}

/// The oldest arrival that fits, and its position.
fn find<'a>(
    selector: &FloorSelector,
    counted: &[Novelty],
    place: Place,
    since: Option<Instant>,
    cx: &'a StepContext,
) -> Option<(usize, &'a FloorArrival)> {
    let counts = |novelty| selector.takes_repeats || counted.contains(novelty);
    untaken(place, since, cx).find(|(_, FloorArrival { message, novelty, .. })| {
        (selector.kinds.is_empty() || selector.kinds.contains(&message.kind) && counts(novelty))
            && floor_mismatches(&selector.filter, message, &cx.peers.sip.values()).is_empty()
    })
}

fn untaken<'a>(
    place: Place,
    since: Option<Instant>,
    cx: &'a StepContext,
) -> impl Iterator<Item = (usize, &'a FloorArrival)> {
    let legs = cx.peers.legs_at(place);
    cx.memory
        .inbox
        .floor()
        .iter()
        .enumerate()
        .filter(move |(_, arrival)| Some(arrival.at) >= since && legs.contains(&arrival.leg))
}
