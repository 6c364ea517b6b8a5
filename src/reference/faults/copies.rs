//! A script is written for the profile's own users and groups, and does the same to each copy of them in the pool.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::calls::SeenCall;
use super::{Edge, Script, Shared};
use crate::net::{IdentitySet, Naming, PoolIndex};
use crate::population::Population;

/// Makes the script again, with the identities of a copy.
pub type Rewrite = Arc<dyn Fn(&Arc<Population>) -> Option<Script> + Send + Sync>;

pub(super) struct PoolCopies {
    naming: Naming,
    rewrite: Rewrite,
    /// Made when first needed.
    edges: Mutex<HashMap<u32, Edge>>,
}

impl PoolCopies {
    pub fn new(population: &Population, rewrite: Rewrite) -> Self {
        Self { naming: Naming { index: PoolIndex::new(population), keyring: None }, rewrite, edges: Mutex::default() }
    }
}

impl Edge {
    /// The edge for the copy that has this ID, if one has.
    pub(super) fn of_copy(&self, id: &str) -> Option<Self> {
        self.of_set(self.0.copies.as_ref()?.naming.index.find(id)?)
    }

    /// The same for the call's party. Some requests, such as that for a regroup, name theirs only in another body.
    pub(super) fn of_copy_in(&self, call: &SeenCall) -> Option<Self> {
        let naming = &self.0.copies.as_ref()?.naming;
        let of_party = call.party.as_ref().and_then(|party| naming.index.find(party));
        self.of_set(of_party.or_else(|| naming.sets_in(&call.first, true).first().copied())?)
    }

    fn of_set(&self, set: IdentitySet) -> Option<Self> {
        let (copies, copy) = (self.0.copies.as_ref()?, set.copy()?);
        let mut edges = copies.edges.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || {
            let (population, memory) = (Arc::new(self.0.population.pool_copy(copy)), self.0.memory.clone());
            let script = (copies.rewrite)(&population).map_or_else(|| self.0.script.clone(), Arc::new);
            Self(Arc::new(Shared {
                script,
                population,
                memory,
                outlet: self.0.outlet.clone(),
                copy: Some(copy),
                copies: None,
            }))
        };
        Some(edges.entry(copy).or_insert_with(make).clone())
    }
}
