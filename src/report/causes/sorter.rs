//! Decides which symptoms have one cause. It takes cases one by one, so the console can ask it while a run goes on.

use std::collections::{HashMap, HashSet};

use super::{
    steady::Parties,
    symptom::{Awaited, Seen, Sighting, Symptom, symptoms},
};
use crate::{
    report::run::Header,
    result::{CaseResult, Direction},
};

/// A message that is missed on so many occasions and is never sent, or a refusal that explains itself and is given on so
/// many, is one defect and not one for each.
const ALWAYS_FROM: usize = 3;

pub struct Sorter {
    parties: Parties,
    /// Those that look alike, each with the first case that showed it.
    alike: HashMap<(bool, Seen), Vec<(Symptom, String)>>,
    /// The kinds of message that the device has sent, for each party.
    sent: HashMap<Option<String>, HashSet<String>>,
}

/// Which of the causes that look alike a symptom has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Share<'a> {
    Always,
    On(&'a str),
    Unknown,
}

impl Sorter {
    pub fn new(header: &Header) -> Self {
        Self { parties: Parties::of(&header.profile), alike: HashMap::new(), sent: HashMap::new() }
    }

    pub fn add<'a>(&mut self, case: &'a CaseResult) -> Vec<(Sighting<'a>, Symptom)> {
        for entry in case.trace.iter().filter(|entry| entry.direction == Direction::Received) {
            self.sent.entry(entry.party.clone()).or_default().insert(entry.summary.clone());
        }
        let found = symptoms(case, &self.parties);
        for (_, symptom) in &found {
            let known = self.alike.entry((symptom.is_warning, symptom.seen.clone())).or_default();
            if known.iter().all(|(other, _)| other != symptom) {
                known.push((symptom.clone(), case.id.clone()));
            }
        }
        found
    }

    /// For a symptom that was added: the first with the same cause, and the case that showed it.
    pub fn first_like(&self, symptom: &Symptom) -> Option<&(Symptom, String)> {
        let known = self.alike.get(&(symptom.is_warning, symptom.seen.clone()))?;
        let shares = self.shares(known);
        let own = shares[known.iter().position(|(other, _)| other == symptom)?];
        known.get(shares.iter().position(|share| *share == own)?)
    }

    fn shares<'a>(&self, known: &'a [(Symptom, String)]) -> Vec<Share<'a>> {
        let symptoms = || known.iter().map(|(symptom, _)| symptom);
        let is_unsent = |symptom: &Symptom| {
            symptom.awaited.as_ref().is_some_and(|it| symptom.seen.explains_itself() || !self.has_sent(it))
        };
        let missed_on: HashSet<_> = symptoms().filter(|it| is_unsent(it)).map(|it| it.occasion.as_deref()).collect();
        let is_always = |symptom: &Symptom| {
            missed_on.len() >= ALWAYS_FROM
                && symptom.awaited.is_some()
                && missed_on.contains(&symptom.occasion.as_deref())
        };
        let share = |symptom: &'a Symptom| match &symptom.occasion {
            _ if is_always(symptom) => Share::Always,
            Some(occasion) => Share::On(occasion),
            None => Share::Unknown,
        };
        let mut shares: Vec<_> = symptoms().map(share).collect();
        // What names no occasion belongs to the others only if they all have one cause.
        let mut named = shares.iter().copied().filter(|share| *share != Share::Unknown);
        if let Some(only) = named.next().filter(|first| named.all(|other| other == *first)) {
            shares.fill(only);
        }
        shares
    }

    fn has_sent(&self, awaited: &Awaited) -> bool {
        let is_met = |summaries: &HashSet<String>| summaries.iter().any(|summary| awaited.is_met_by(summary));
        match awaited.party {
            Some(_) => self.sent.get(&awaited.party).is_some_and(is_met),
            None => self.sent.values().any(is_met),
        }
    }
}
