//! How a word of the user's names cases, and what was meant if it names none.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::suite::{case::Case, yaml::nearest};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Matching {
    /// The ID contains the name.
    #[default]
    Part,
    /// The name is the whole ID of a case, or of the matrix that the case is a variant of.
    Exact,
}

#[derive(Debug, thiserror::Error)]
pub enum NameError {
    #[error("no case ID contains `{0}`\n  hint: {1}")]
    NoPart(String, Hint),
    #[error("no case has the ID `{0}`\n  hint: {1}")]
    NoId(String, Hint),
}

#[derive(Debug, thiserror::Error)]
pub enum Hint {
    #[error("a file or folder of cases goes after --cases")]
    File,
    #[error("a requirement goes after --requirement")]
    Requirement,
    #[error("give each name as an argument of its own")]
    List,
    #[error("there are no wildcards; without --exact any part of an ID will do, as in `{0}`")]
    Wildcard(String),
    #[error("did you mean `{0}`?")]
    Near(String),
    #[error("without --exact it names {count} cases, such as `{first}`")]
    PartOfMany { count: usize, first: String },
    #[error("`iwftest list` shows the IDs")]
    Nothing,
}

impl Matching {
    pub(super) fn is_part(&self) -> bool {
        *self == Self::Part
    }

    pub(super) fn names(self, name: &str, ids: &[&str]) -> bool {
        ids.iter().any(|id| if self.is_part() { id.contains(name) } else { *id == name })
    }

    pub(super) fn check(self, name: &str, cases: &[Arc<Case>]) -> Result<(), NameError> {
        match self {
            _ if cases.iter().any(|case| self.names(name, &case.ids())) => Ok(()),
            Self::Part => Err(NameError::NoPart(name.into(), self.hint(name, cases))),
            Self::Exact => Err(NameError::NoId(name.into(), self.hint(name, cases))),
        }
    }

    fn hint(self, name: &str, cases: &[Arc<Case>]) -> Hint {
        let containing = |part: &str| Vec::from_iter(cases.iter().map(|case| &case.id).filter(|id| id.contains(part)));
        let is_claimed = |case: &Arc<Case>| case.index.requirements.iter().any(|claimed| claimed.id.starts_with(name));
        let is_clause = name.split_once('.').is_some_and(|(series, _)| series.parse::<u8>().is_ok());
        let literal = name.split('*').max_by_key(|piece| piece.len()).unwrap_or_default();
        match containing(name)[..] {
            [only] => Hint::Near(only.clone()),
            ref many @ [first, ..] => Hint::PartOfMany { count: many.len(), first: first.clone() },
            [] if name.ends_with(".yaml") || name.ends_with(".yml") => Hint::File,
            [] if is_clause || cases.iter().any(is_claimed) => Hint::Requirement,
            [] if name.contains([',', ' ', '|']) => Hint::List,
            [] if !literal.is_empty() && !containing(literal).is_empty() => Hint::Wildcard(literal.into()),
            [] => match nearest(name, cases.iter().flat_map(|case| self.names_of(case))) {
                Some(near) => Hint::Near(near.into()),
                None if std::path::Path::new(name).exists() => Hint::File,
                None => Hint::Nothing,
            },
        }
    }

    /// What a user would give to name this case.
    fn names_of(self, case: &Case) -> Vec<&str> {
        let beginnings = case.id.match_indices('/').map(|(end, _)| &case.id[..end]);
        let parts = beginnings.chain(case.id.split('/')).filter(|_| self.is_part());
        case.ids().into_iter().chain(parts).collect()
    }
}
