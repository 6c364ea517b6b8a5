//! A run's findings by cause, so that one defect in forty cases reads as one. Where results cannot tell one defect
//! from two, they stay apart.

mod sorter;
mod steady;
mod symptom;
#[cfg(test)]
mod tests;

use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet},
};

use serde::Serialize;
use serde_json::{Value, json};

use self::symptom::{Outage, Sighting, Symptom};
pub use self::{sorter::Sorter, steady::is_unrepeatable};
use super::{
    again::command_for,
    day::Day,
    run::{Header, Run},
    text::{Repeats, distinct, in_brief_at, verdict_name},
    waivers::Waiver,
};
use crate::{
    check::{Finding, Mismatch},
    result::{CaseResult, Verdict},
    rule::Rule,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Effect {
    /// It failed at least one case, and may have kept others from their preconditions.
    Fail,
    /// It broke the bench.
    Error,
    Inconclusive,
    Warning,
}

pub struct Cause<'a> {
    pub effect: Effect,
    /// In the run's order, and at least one.
    pub cases: Vec<&'a CaseResult>,
    /// The place in the list of a wider cause that all of its cases have too. This one may only follow from that.
    pub within: Option<usize>,
    /// The first is the one that stands for all.
    sightings: Vec<Sighting<'a>>,
}

/// The gravest first, and of those the widest.
pub fn causes(run: &Run) -> Vec<Cause<'_>> {
    let mut sorter = Sorter::new(&run.header);
    let found: Vec<_> = run.cases.iter().flat_map(|case| sorter.add(case)).collect();
    let (mut groups, mut places) = (Vec::<(bool, Vec<Sighting>)>::new(), HashMap::<&Symptom, usize>::new());
    for (sighting, symptom) in &found {
        let place = places.get(symptom).or_else(|| places.get(&sorter.first_like(symptom)?.0));
        let place = place.copied().unwrap_or(groups.len());
        if place == groups.len() {
            groups.push((symptom.is_warning, Vec::new()));
        }
        places.insert(symptom, place);
        groups[place].1.push(*sighting);
    }
    let mut causes: Vec<_> = groups.into_iter().map(|(is_warning, seen)| Cause::new(is_warning, seen)).collect();
    causes.sort_by_key(|cause| (cause.effect, Reverse(cause.cases.len())));
    let ids: Vec<HashSet<_>> = causes.iter().map(|it| it.cases.iter().map(|case| &case.id).collect()).collect();
    for (place, cause) in causes.iter_mut().enumerate().filter(|(_, cause)| cause.effect != Effect::Warning) {
        cause.within = ids[..place].iter().position(|it| it.len() > ids[place].len() && it.is_superset(&ids[place]));
    }
    causes
}

impl Effect {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fail => verdict_name(Verdict::Fail),
            Self::Error => verdict_name(Verdict::Error),
            Self::Inconclusive => verdict_name(Verdict::Inconclusive),
            Self::Warning => "warning",
        }
    }

    fn on(case: &CaseResult) -> Self {
        match case.verdict {
            Verdict::Fail => Self::Fail,
            Verdict::Error => Self::Error,
            _ => Self::Inconclusive,
        }
    }
}

impl<'a> Cause<'a> {
    fn new(is_warning: bool, mut sightings: Vec<Sighting<'a>>) -> Self {
        let mut cases: Vec<_> = sightings.iter().map(|sighting| sighting.case).collect();
        cases.dedup_by_key(|case| &case.id);
        let is_roundabout = |finding: &Finding| finding.may_echo_a_step() || finding.rule == Rule::STEP_MISSING;
        sightings.sort_by_key(|it| (Effect::on(it.case), it.finding.is_some_and(is_roundabout)));
        let effect = if is_warning { Effect::Warning } else { Effect::on(sightings[0].case) };
        Self { effect, cases, within: None, sightings }
    }

    /// The case that stands for all of them.
    pub fn example(&self) -> &'a CaseResult {
        self.sightings[0].case
    }

    /// In the example. A cause that is only the reason for a verdict has none.
    pub fn finding(&self) -> Option<&'a Finding> {
        self.sightings[0].finding
    }

    /// One sentence, with the values of the example.
    pub fn text(&self) -> String {
        match self.sightings[0] {
            Sighting { finding: Some(finding), mismatch, .. } => in_brief_at(finding, mismatch),
            Sighting { case, .. } => case.reason.clone().unwrap_or_else(|| verdict_name(case.verdict).into()),
        }
    }

    /// Whether this very finding shows it, in this element if the finding has several causes.
    pub fn is_shown_by(&self, finding: &Finding, mismatch: Option<&Mismatch>) -> bool {
        let is_it = |sighting: &Sighting| {
            sighting.finding.is_some_and(|it| std::ptr::eq(it, finding))
                && (sighting.mismatch == mismatch || !symptom::is_about_elements(finding))
        };
        self.sightings.iter().any(is_it)
    }

    /// Whether waivers that hold cover all that shows it in this case.
    pub fn is_waived_in(&self, header: &Header, case: &CaseResult) -> bool {
        let holds = |waiver: &&Waiver| waiver.lapse(Day::of(case.started), header.firmware_in(case)).is_none();
        let waivers: Vec<_> = header.gate.waivers.iter().filter(holds).collect();
        let mut own = self.sightings.iter().filter(|it| it.case.id == case.id);
        case.verdict == Verdict::Fail
            && own.all(|it| it.finding.is_some_and(|it| Waiver::cover(&waivers, &case.id, it)))
    }

    pub fn rules(&self) -> Vec<&'a str> {
        distinct(self.sightings.iter().filter_map(|it| Some(it.finding?.rule.as_str())))
    }

    /// Those that it breaks. A precondition that was not reached breaks none.
    pub fn requirements(&self) -> Vec<&'a str> {
        let decided = self.sightings.iter().filter(|it| matches!(it.case.verdict, Verdict::Pass | Verdict::Fail));
        distinct(decided.filter_map(|it| it.finding).flat_map(|it| &it.requirements).map(String::as_str))
    }

    /// What to do about a bench that is broken.
    pub fn hint(&self, header: &Header) -> Option<String> {
        let has_url = !header.profile_in(self.example())["lmr"]["url"].is_null();
        Some(match Outage::of(self.example())?.0 {
            Outage::Device => "see that the device is running, and check `device.address` and `device.transport` with `iwftest doctor`".into(),
            Outage::LmrControl => format!(
                "check `lmr.{}` with `iwftest doctor`, or run without LMR control by `--set lmr.adapter=none`",
                if has_url { "url" } else { "command" }
            ),
        })
    }

    /// As `results.json` has it.
    pub fn to_json(&self, header: &Header) -> Value {
        let Sighting { case, finding, mismatch } = self.sightings[0];
        let place = finding.and_then(|finding| case.findings.iter().position(|it| std::ptr::eq(it, finding)));
        json!({
            "effect": self.effect,
            "text": self.text(),
            "rules": self.rules(),
            "requirements": self.requirements(),
            "cases": Vec::from_iter(self.cases.iter().map(|case| &case.id)),
            "example": { "case": case.id, "finding": place.map(|place| place + 1), "mismatch": mismatch },
            "within": self.within.map(|place| place + 1),
            "hint": self.hint(header),
            "command": command_for(header, case),
        })
    }
}

impl Sorter {
    /// Adds the case, and says what of it an earlier one has shown.
    pub fn repeats_in<'a>(&mut self, case: &'a CaseResult) -> Repeats<'a> {
        let found = self.add(case);
        let earlier =
            |symptom: &Symptom| self.first_like(symptom).map(|(_, id)| id).filter(|id| **id != case.id).cloned();
        let mut repeats = Repeats { has_outage: Outage::of(case).is_some(), ..Repeats::default() };
        let finding_of = |(sighting, _): &(Sighting, Symptom)| sighting.finding.map(std::ptr::from_ref);
        for of_one in found.chunk_by(|one, other| finding_of(one) == finding_of(other)) {
            let firsts: Option<Vec<_>> = of_one.iter().map(|(_, symptom)| earlier(symptom)).collect();
            match (of_one[0].0.finding, firsts) {
                (_, None) => {}
                (None, Some(mut firsts)) => repeats.reason = firsts.pop(),
                (Some(finding), Some(firsts)) => repeats.findings.extend(firsts.into_iter().map(|id| (finding, id))),
            }
        }
        repeats
    }
}
