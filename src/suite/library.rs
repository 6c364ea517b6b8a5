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
    /// A user's fragment hides a built-in one of the same name.
    pub own_fragments: BTreeMap<String, Fragment>,
    pub built_in_fragments: BTreeMap<String, Fragment>,
}

impl Library {
    pub fn fragment(&self, name: &str, at: &Position) -> Result<&Fragment, Problem> {
        self.own_fragments.get(name).or_else(|| self.built_in_fragments.get(name)).ok_or_else(|| {
            Problem::unknown(at, "fragment", name, self.own_fragments.keys().chain(self.built_in_fragments.keys()))
        })
    }
}
