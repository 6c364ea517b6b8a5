//! What each case of a suite would prove. A run keeps it, so that it can tell what it left out.

use std::collections::HashSet;

use serde::{Deserialize, Deserializer, Serialize};

use crate::{
    report::skips::BenchNeed,
    result::{CaseResult, Verdict},
    suite::{
        Suite,
        profile::{Declaration, Feature},
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseClaims {
    pub id: String,
    #[serde(deserialize_with = "known_features")]
    pub needs: Vec<Feature>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bench: Vec<BenchNeed>,
    /// Why it would still not apply if the profile claimed what it needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub next_obstacle: Option<String>,
    pub requirements: Vec<String>,
    /// Its own `if` or `unless` rules it out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub for_other_settings: bool,
}

impl CaseClaims {
    pub fn all(suite: &Suite) -> Vec<Self> {
        let claims = suite.cases.iter().map(|case| {
            let mut needs = case.index.needs.clone();
            if !case.index.clients.is_empty() && !needs.contains(&Feature::ClientAccess) {
                needs.push(Feature::ClientAccess);
            }
            let requirements = case.index.requirements.iter().map(|claimed| claimed.id.clone()).collect();
            let (bench, for_other_settings) = (BenchNeed::all_of(case), case.index.is_for_other_settings);
            Self {
                id: case.id.clone(),
                needs,
                bench,
                next_obstacle: case.index.next_obstacle.clone(),
                requirements,
                for_other_settings,
            }
        });
        claims.collect()
    }

    /// The recorded claims, and those of any result that has none.
    pub(super) fn completed(recorded: &[Self], results: &[CaseResult]) -> Vec<Self> {
        let known: HashSet<_> = recorded.iter().map(|claims| &claims.id).collect();
        let others = results.iter().filter(|result| !known.contains(&result.id));
        recorded.iter().cloned().chain(others.map(Self::told_by)).collect()
    }

    /// The first release kept what a case needs only in the words of its reason.
    fn told_by(result: &CaseResult) -> Self {
        let reason = result.reason.as_deref().filter(|_| result.verdict == Verdict::NotApplicable).unwrap_or_default();
        let unclaimed = reason.strip_prefix("the profile does not claim ").unwrap_or_default();
        Self {
            id: result.id.clone(),
            needs: unclaimed.split(", ").filter_map(feature_named).collect(),
            bench: Vec::new(),
            next_obstacle: None,
            requirements: result.requirements.clone(),
            for_other_settings: reason.starts_with("the case applies only "),
        }
    }

    /// Takes in what the case claims under the profile of another part of a merged run.
    pub fn widen(&mut self, other: &Self) {
        self.for_other_settings &= other.for_other_settings;
        let further: Vec<_> = other.requirements.iter().filter(|id| !self.requirements.contains(id)).cloned().collect();
        self.requirements.extend(further);
    }

    /// Why a device that is declared so owes nothing that this case checks. A bench that lacks something is no excuse.
    pub(super) fn excuse(&self, declared: &Declaration) -> Option<String> {
        match self.needs.iter().find(|feature| declared.opts_out_of(**feature)) {
            Some(feature) => Some(format!("the profile does not claim {feature}")),
            None => self.for_other_settings.then(|| format!("{} is for other settings than the profile's", self.id)),
        }
    }
}

fn feature_named(name: &str) -> Option<Feature> {
    Feature::ALL.iter().copied().find(|feature| feature.name() == name)
}

/// A later version may know more features, and its results still have to open.
fn known_features<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Feature>, D::Error> {
    Ok(Vec::<String>::deserialize(deserializer)?.iter().filter_map(|name| feature_named(name)).collect())
}
