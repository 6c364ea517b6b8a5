//! What a case can draw on: fragments, contracts, requirements and fixtures.

use std::{
    cell::Cell,
    collections::{BTreeMap, HashSet},
    sync::{Arc, LazyLock},
};

use super::{
    case::{Comparisons, Contract, Fragment},
    fixtures::Fixtures,
    requirements::Catalogue,
    sources,
    spelling::Warnings,
    yaml::{self, Position, Problem},
};

/// By name. A broken one stops only the cases that use it.
pub type Fragments = BTreeMap<String, Result<Fragment, Problem>>;

static BUILT_IN_FRAGMENTS: LazyLock<Fragments> = LazyLock::new(|| {
    let read = |source: sources::SuiteFile| {
        let fragment = yaml::parse(&source.path, &source.text).and_then(|file| Fragment::read(&file));
        let fragment = fragment.unwrap_or_else(|problem| panic!("a built-in fragment is broken: {problem}"));
        (fragment.name.clone(), Ok(fragment))
    };
    sources::built_in_under(&["fragments"]).into_iter().map(read).collect()
});

pub struct Library {
    pub catalogue: Catalogue,
    pub fixtures: Fixtures,
    /// A user's, which hide the built-in ones of the same name.
    pub fragments: Fragments,
    pub contracts: Arc<[Contract]>,
    /// The paths of the files that the user can mend.
    pub own_files: HashSet<String>,
    pub warnings: Warnings,
    pub comparisons: Comparisons,
    /// What the cases so far have expanded to, in bytes.
    pub spent: Cell<usize>,
}

impl Library {
    pub fn new(catalogue: Catalogue, fixtures: Fixtures) -> Self {
        let (fragments, contracts, own_files, warnings, comparisons, spent) = Default::default();
        Self { catalogue, fixtures, fragments, contracts, own_files, warnings, comparisons, spent }
    }

    pub fn fragment(&self, name: &str, at: &Position) -> Result<&Fragment, Problem> {
        let known = || self.fragments.keys().chain(BUILT_IN_FRAGMENTS.keys());
        let found = self.fragments.get(name).or_else(|| BUILT_IN_FRAGMENTS.get(name));
        found.ok_or_else(|| Problem::unknown(at, "fragment", name, known()))?.as_ref().map_err(Problem::clone)
    }

    pub fn is_own(&self, at: &Position) -> bool {
        self.own_files.contains(&*at.file)
    }
}
