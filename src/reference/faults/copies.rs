//! A script is written for the profile's own users and groups, and does the same to each copy of them in the pool.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Edge, Script, Shared};
use crate::net::PoolIndex;
use crate::population::Population;

/// Makes the script again, with the identities of a copy.
pub type Rewrite = Arc<dyn Fn(&Arc<Population>) -> Option<Script> + Send + Sync>;

pub(super) struct PoolCopies {
    index: PoolIndex,
    rewrite: Rewrite,
    /// Made when first needed.
    edges: Mutex<HashMap<u32, Edge>>,
}

impl PoolCopies {
    pub fn new(population: &Population, rewrite: Rewrite) -> Self {
        Self { index: PoolIndex::new(population), rewrite, edges: Mutex::default() }
    }
}

impl Edge {
    /// The edge for the copy that has this ID, if one has.
    pub(super) fn of_copy(&self, id: &str) -> Option<Self> {
        let copies = self.0.copies.as_ref()?;
        let copy = copies.index.find(id)?.copy()?;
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
