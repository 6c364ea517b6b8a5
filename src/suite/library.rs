//! What a case can draw on: fragments, contracts, requirements and fixtures.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    case::{Contract, Fragment},
    fixtures::Fixtures,
    requirements::Catalogue,
    yaml::{Position, Problem},
};

pub struct Library {
    pub catalogue: Catalogue,
    pub fixtures: Fixtures,
    /// A user's fragment hides one of the same name that is built in, or lies beside a lone case.
    pub own_fragments: BTreeMap<String, Fragment>,
    pub borrowed_fragments: BTreeMap<String, Fragment>,
    pub contracts: Arc<[Contract]>,
}

impl Library {
    pub fn new(catalogue: Catalogue, fixtures: Fixtures) -> Self {
        let (own_fragments, borrowed_fragments, contracts) = Default::default();
        Self { catalogue, fixtures, own_fragments, borrowed_fragments, contracts }
    }

    pub fn fragment(&self, name: &str, at: &Position) -> Result<&Fragment, Problem> {
        self.own_fragments.get(name).or_else(|| self.borrowed_fragments.get(name)).ok_or_else(|| {
            Problem::unknown(at, "fragment", name, self.own_fragments.keys().chain(self.borrowed_fragments.keys()))
        })
    }
}
