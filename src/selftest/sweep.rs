//! The search for blind checks: what a passing case checks is changed or removed, one thing at a time.
//!
//! Each change is judged again on the spot, which is cheap. One that is noticed is then made in a live run too.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::{Value, json};

use super::outcome::{BlindCheck, SweepOutcome};
use super::trials::Trials;
use super::{mutations, spoiling};
use crate::check::matching::describe;
use crate::check::{Reading, Witness, field_name, floor_mismatches, mismatches};
use crate::result::Verdict;
use crate::runner::in_parallel;
use crate::suite::case::{Check, Claim, FieldChecks, Variables};
use crate::suite::profile::Profile;
use crate::wire::floor;
use crate::wire::sip::Message;

/// A check by where it is written, what it looks at, and what it wants.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct CheckSite {
    place: String,
    field: String,
    wanted: String,
}

struct Probed {
    changes: usize,
    /// The changes that had to be noticed, and were not.
    unnoticed: Vec<Value>,
    /// The cases that make the check, each with the message that it judged and a change that it noticed.
    sightings: Vec<(usize, Judged, Value)>,
}

#[derive(Clone)]
enum Judged {
    Sip(Message),
    Floor(floor::Kind),
}

pub struct Sweep {
    profile: Arc<Profile>,
    sites: Mutex<BTreeMap<CheckSite, Probed>>,
}

struct Watcher {
    sweep: Arc<Sweep>,
    case: usize,
}

/// Sightings of one check among which the quickest is chosen for the live run.
const SIGHTINGS: usize = 3;

impl Sweep {
    pub fn new(profile: Arc<Profile>) -> Arc<Self> {
        Arc::new(Self { profile, sites: Mutex::default() })
    }

    /// For the plain run of this case.
    pub fn witness(self: &Arc<Self>, case: usize) -> Arc<dyn Witness> {
        Arc::new(Watcher { sweep: self.clone(), case })
    }

    /// Call it once the plain runs are over.
    pub fn finish(&self, trials: &Trials, jobs: usize) -> SweepOutcome {
        let sites = Vec::from_iter(std::mem::take(&mut *self.sites.lock().unwrap_or_else(PoisonError::into_inner)));
        let mut outcome = SweepOutcome {
            checks: sites.len(),
            changes: sites.iter().map(|(_, probed)| probed.changes).sum(),
            ..SweepOutcome::default()
        };
        // Variants of a step differ in what they want, and are all judged again. One live run shows that the step reports.
        let mut confirmed = HashSet::new();
        let mut live = Vec::new();
        for (site, probed) in &sites {
            outcome.blind.extend(probed.unnoticed.iter().map(|change| site.blind(change, None)));
            let passing = probed.sightings.iter().filter(|(case, ..)| trials.baseline(*case).verdict == Verdict::Pass);
            let quickest = passing.min_by(|a, b| trials.baseline(a.0).seconds.total_cmp(&trials.baseline(b.0).seconds));
            live.extend(
                quickest.filter(|_| confirmed.insert((&site.place, &site.field))).map(|sighting| (site, sighting)),
            );
        }
        outcome.live = live.len();
        let confirm = |(site, (case, seen, change)): &(&CheckSite, &(usize, Judged, Value))| {
            let selector = match seen {
                Judged::Sip(message) => spoiling::selector(message, &trials.baseline(*case).messages, &self.profile),
                Judged::Floor(kind) => json!({ "sends-floor": kind.name() }),
            };
            let is_noticed = spoiling::setup(selector, change, &self.profile)
                .is_some_and(|setup| trials.brings_new_finding(*case, &setup));
            (!is_noticed).then(|| site.blind(change, Some(&trials.cases[*case].id)))
        };
        in_parallel(
            &live,
            jobs,
            |(_, (case, ..))| trials.cases[*case].index.has_speech(),
            confirm,
            |blind| outcome.blind.extend(blind),
        );
        outcome
    }
}

impl CheckSite {
    fn blind(&self, change: &Value, case: Option<&str>) -> BlindCheck {
        let Self { place, field, wanted } = self.clone();
        BlindCheck { place, field, wanted, change: change.clone(), live_case: case.map(str::to_owned) }
    }
}

impl Watcher {
    /// `changes` gives each change with whether the check notices it; `None` if it would change nothing.
    fn probe(
        &self,
        site: CheckSite,
        is_exact: bool,
        seen: Judged,
        changes: impl FnOnce() -> Vec<(Value, Option<bool>)>,
    ) {
        let lock = || self.sweep.sites.lock().unwrap_or_else(PoisonError::into_inner);
        if lock().get(&site).is_some_and(|known| known.sightings.len() >= SIGHTINGS) {
            return;
        }
        let changes: Vec<_> = changes().into_iter().filter_map(|(change, noticed)| Some((change, noticed?))).collect();
        let noticed = changes.iter().find(|(_, noticed)| *noticed).map(|(change, _)| change.clone());
        let missed = changes.iter().filter(|(_, is_noticed)| !is_noticed && (is_exact || noticed.is_none()));
        let mut unnoticed: Vec<_> = missed.map(|(change, _)| change.clone()).collect();
        unnoticed.extend(changes.is_empty().then(|| json!("no change could be made")));
        let mut sites = lock();
        let probed = sites.entry(site).or_insert(Probed { changes: changes.len(), unnoticed, sightings: Vec::new() });
        probed.sightings.extend(noticed.map(|change| (self.case, seen, change)));
    }
}

fn place(claim: &Claim) -> String {
    claim.source.first().map(|source| format!("{}:{}", source.file, source.line)).unwrap_or_default()
}

impl Witness for Watcher {
    fn sip(&self, claim: &Claim, checks: &[Check], reading: &Reading, variables: &dyn Variables) {
        for check in checks {
            let objects = |reading: &Reading| !mismatches(std::slice::from_ref(check), reading, variables).is_empty();
            let (field, wanted, is_exact) = match check {
                Check::Field(field, matcher) => {
                    (field_name(field), describe(matcher, variables), mutations::is_exact(matcher))
                }
                Check::Like { content_type, .. } => (format!("part {content_type}"), "a document".to_owned(), true),
                // These are about the way that a message came, not about a value in it.
                Check::Routed | Check::Protected(_) => continue,
            };
            let judged = |change: Value| {
                let noticed = spoiling::changed(&reading.message, &change, &self.sweep.profile)
                    .map(|changed| objects(&Reading::new(changed)));
                (change, noticed)
            };
            if !objects(reading) {
                let changes = || mutations::of_sip(check, reading, variables).into_iter().map(judged).collect();
                self.probe(
                    CheckSite { place: place(claim), field, wanted },
                    is_exact,
                    Judged::Sip(reading.message.clone()),
                    changes,
                );
            }
        }
    }

    fn floor(&self, claim: &Claim, checks: &FieldChecks, message: &floor::Message, variables: &dyn Variables) {
        for check @ (attribute, matcher) in checks {
            let objects = |message: &floor::Message| {
                !floor_mismatches(std::slice::from_ref(check), message, variables).is_empty()
            };
            let judged = |change: Value| {
                let mut changed = message.clone();
                match change["fields"][attribute.name()].as_str().unwrap_or_default() {
                    "absent" => changed.remove(*attribute),
                    value => drop(changed.set(*attribute, value)),
                }
                (change, (changed != *message).then(|| objects(&changed)))
            };
            if !objects(message) {
                let site = CheckSite {
                    place: place(claim),
                    field: format!("field {attribute}"),
                    wanted: describe(matcher, variables),
                };
                let changes =
                    || mutations::of_floor(*attribute, matcher, message, variables).into_iter().map(judged).collect();
                self.probe(site, mutations::is_exact(matcher), Judged::Floor(message.kind), changes);
            }
        }
    }
}
