//! Known failures, each with a reason.

use serde::{Deserialize, Serialize};

use crate::check::{Finding, Mismatch};

/// One known failure of one case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Waiver {
    pub case: String,
    pub reason: String,
    pub rule: String,
    #[serde(default)]
    pub requirements: Vec<String>,
    #[serde(default)]
    pub mismatches: Vec<KnownMismatch>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownMismatch {
    pub at: String,
    /// Left out where the wrong value changes from run to run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub got: Option<String>,
}

impl Waiver {
    /// Whether everything that is wrong in the finding is written here.
    pub fn covers(&self, finding: &Finding) -> bool {
        let known = |mismatch: &Mismatch| {
            self.mismatches
                .iter()
                .any(|known| known.at == mismatch.at && known.got.as_ref().is_none_or(|got| *got == mismatch.got))
        };
        self.rule == finding.rule
            && finding.requirements.iter().all(|id| self.requirements.contains(id))
            && finding.mismatches.iter().all(known)
    }
}
