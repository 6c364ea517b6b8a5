//! One set of identities, and the cases that have it in turn.

use std::sync::Arc;
use std::time::Duration;

use super::attempt::Attempt;
use crate::clock::now;
use crate::engine::{Interrupt, Policy, Rig};
use crate::net::{IdentitySet, Sorter};
use crate::result::{CaseResult, Verdict};
use crate::runner::CutShort;
use crate::runner::bench::{Bench, Shown};
use crate::runner::on_device::Visit;
use crate::suite::case::Case;

/// What all lanes share.
#[derive(Clone, Copy)]
pub(super) struct Road<'r> {
    pub rig: &'r Rig,
    pub sorter: &'r Sorter,
    pub interrupt: &'r Interrupt,
}

pub(super) struct Lane {
    pub set: IdentitySet,
    pub visit: Visit,
    /// What the device has shown of knowing this very set.
    shown: Shown,
    /// Why the device does not seem to be provisioned with it.
    pub closure: Option<String>,
}

impl Lane {
    pub fn new(set: IdentitySet, Road { rig, sorter, .. }: Road) -> Self {
        let own = &rig.wiring.profile.population;
        let population = set.copy().map_or_else(|| own.clone(), |index| Arc::new(own.pool_copy(index)));
        let visit = Visit::new(rig.sorted_line(sorter, set), population);
        Self { set, visit, shown: Shown::default(), closure: None }
    }

    /// Until it is, a case may pass only because the device refuses strangers.
    pub fn is_known_to_device(&self) -> bool {
        self.set == IdentitySet::Original || self.shown.knows_anyone()
    }

    /// Takes no soundings, since a case that would need them is repeated alone.
    pub async fn run_beside_others(&mut self, case: &Case, road: Road<'_>) -> (Attempt, Option<CutShort>) {
        let Road { rig, sorter, interrupt } = road;
        sorter.occupy(self.set);
        let policy = Policy { has_neighbours: true, ..Policy::on_device() };
        let (result, trouble) = self.visit.play(case, rig, &policy, interrupt).await;
        let mut attempt = self.vacate(result, road);
        if self.set != IdentitySet::Original {
            let (cast, result) = (&self.visit.cast, &attempt.result);
            self.shown.learn(result, cast, rig);
            if result.verdict != Verdict::Pass
                && let Some(fault) = self.shown.missing_provision(case, cast, result, rig)
            {
                attempt.unprovisioned = Some(format!("for {}, {fault}", self.set.shown(&cast.population.pool)));
                self.closure.clone_from(&attempt.unprovisioned);
            }
        }
        (attempt, trouble)
    }

    pub async fn run_alone(
        &mut self,
        case: &Case,
        bench: &mut Bench,
        road: Road<'_>,
    ) -> (CaseResult, Option<CutShort>) {
        road.sorter.occupy(self.set);
        let (result, trouble) = self.visit.run(case, road.rig, bench, road.interrupt).await;
        (self.vacate(result, road).result, trouble)
    }

    pub async fn greet(&mut self, cases: &[Arc<Case>], Road { rig, sorter, .. }: Road<'_>) {
        sorter.occupy(self.set);
        for case in cases {
            self.visit.pulse.greet(case, rig, &mut self.visit.line).await;
        }
        // No case can have caused what came meanwhile.
        sorter.vacate(self.set, now());
    }

    fn vacate(&self, result: CaseResult, road: Road) -> Attempt {
        let remarks = road.sorter.vacate(self.set, now() + road.time_to_calm());
        Attempt::new(result, &remarks, &road.rig.wiring.profile)
    }
}

impl Road<'_> {
    /// For how long a slow device may go on sending what a case has set off.
    pub fn time_to_calm(self) -> Duration {
        self.rig.wiring.profile.timers.message.into()
    }
}
