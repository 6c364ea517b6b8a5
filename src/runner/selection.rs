//! Which cases run, and in what order.

use std::sync::Arc;

use crate::suite::{Suite, case::Case, yaml::suggest};

#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// A case's ID has to contain one of these.
    pub filters: Vec<String>,
    /// One of its requirements has to begin with one of these.
    pub requirements: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum SelectionError {
    #[error("no case ID contains `{filter}`\n  hint: {}", .suggestion.as_deref().unwrap_or("`iwftest list` shows the IDs"))]
    UnknownId { filter: String, suggestion: Option<String> },
    #[error("no case ID contains `{0}`\n  hint: a file or folder of cases goes after --cases")]
    FileAsFilter(String),
    #[error("no case claims a requirement that begins with `{0}`\n  hint: `iwftest coverage` shows the requirements")]
    UnclaimedRequirement(String),
    #[error("no case is selected")]
    Empty,
}

impl Selection {
    pub fn has(&self, case: &Case) -> bool {
        (self.filters.is_empty() || self.filters.iter().any(|filter| is_named(case, filter)))
            && (self.requirements.is_empty() || self.requirements.iter().any(|prefix| claims(case, prefix)))
    }

    /// A filter that selects nothing is an error even beside one that does: it is most likely a slip.
    pub fn apply(&self, suite: &Suite) -> Result<Vec<Arc<Case>>, SelectionError> {
        if let Some(filter) = self.filters.iter().find(|filter| !suite.cases.iter().any(|case| is_named(case, filter)))
        {
            if filter.ends_with(".yaml") || filter.ends_with(".yml") {
                return Err(SelectionError::FileAsFilter(filter.clone()));
            }
            let levels = suite
                .cases
                .iter()
                .flat_map(|case| case.id.match_indices('/').map(|(end, _)| &case.id[..end]).chain([case.id.as_str()]));
            let suggestion = suggest(filter, levels).filter(|hint| hint.starts_with("did you mean"));
            return Err(SelectionError::UnknownId { filter: filter.clone(), suggestion });
        }
        if let Some(prefix) =
            self.requirements.iter().find(|prefix| !suite.cases.iter().any(|case| claims(case, prefix)))
        {
            return Err(SelectionError::UnclaimedRequirement(prefix.clone()));
        }
        let selected: Vec<_> = suite.cases.iter().filter(|case| self.has(case)).cloned().collect();
        if selected.is_empty() { Err(SelectionError::Empty) } else { Ok(selected) }
    }
}

fn is_named(case: &Case, filter: &str) -> bool {
    case.id.contains(filter)
}

fn claims(case: &Case, prefix: &str) -> bool {
    case.index.requirements.iter().any(|claimed| claimed.id.starts_with(prefix))
}

/// Share `index` (from 1) of `count`. Cases are dealt in turn, which spreads the slow ones of a folder.
pub fn shard(cases: Vec<Arc<Case>>, index: usize, count: usize) -> Vec<Arc<Case>> {
    cases.into_iter().skip(index - 1).step_by(count).collect()
}

pub fn shuffle(cases: &mut [Arc<Case>], seed: u64) {
    fastrand::Rng::with_seed(seed).shuffle(cases);
}
