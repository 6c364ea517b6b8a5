//! What a case can draw on: fragments, requirements and fixtures.

use std::collections::BTreeMap;

use super::{
    case::Fragment,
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
}

impl Library {
    pub fn fragment(&self, name: &str, at: &Position) -> Result<&Fragment, Problem> {
        self.own_fragments.get(name).or_else(|| self.borrowed_fragments.get(name)).ok_or_else(|| {
            Problem::unknown(at, "fragment", name, self.own_fragments.keys().chain(self.borrowed_fragments.keys()))
        })
    }
}
