//! The options that choose cases, which are the same for every command.

use std::path::PathBuf;
use std::sync::Arc;

use super::bench_args::load_suites;
use super::exit::Failure;
use crate::doctor;
use crate::runner::{Matching, Needs, Selected, Selection};
use crate::suite::Suite;
use crate::suite::case::Case;
use crate::suite::profile::{Profile, Role};

const NONE_APPLIES: &str =
    "none of the selected cases applies to this profile\n  hint: `iwftest list` with the same options says why";

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing cases")]
pub struct SuiteArgs {
    /// Only the cases whose ID contains one of these
    #[arg(value_name = "FILTER", help_heading = "Arguments")]
    filters: Vec<String>,
    /// Leave out the cases whose ID contains this; may be given several times
    #[arg(long = "skip", value_name = "FILTER")]
    skips: Vec<String>,
    /// Each FILTER is a whole ID; that of a matrix stands for all of its variants
    #[arg(long)]
    exact: bool,
    /// Only the cases that prove a requirement under this specification, clause or ID, such as 29.380/6.4
    #[arg(long = "requirement", value_name = "PREFIX")]
    requirements: Vec<String>,
    /// Only the cases that prove the requirements of this role
    #[arg(long = "role", value_name = "ROLE")]
    roles: Vec<Role>,
    /// A folder of cases, or one case file, in place of the built-in suite
    #[arg(long, value_name = "DIR")]
    pub cases: Option<PathBuf>,
    /// A folder of cases, or one case file, besides that suite
    #[arg(long, value_name = "DIR")]
    add_cases: Vec<PathBuf>,
}

/// The selected cases that apply, and what the device needs for them and for `doctor`.
pub struct Demand<'p> {
    pub cases: Vec<Arc<Case>>,
    pub is_whole_suite: bool,
    pub needs: Needs<'p>,
}

impl SuiteArgs {
    /// The suite, and the cases that are selected from it.
    pub fn select(&self, profile: &Profile) -> Result<(Suite, Selected), Failure> {
        let mut suite = self.load(profile)?;
        let selected = self.selection().apply(&mut suite, self.cases.as_deref(), profile).map_err(Failure::usage)?;
        Ok((suite, selected))
    }

    pub fn demand<'p>(&self, profile: &'p Profile) -> Result<Demand<'p>, Failure> {
        let suite = self.load(profile)?;
        let mut cases = self.selection().pick(&suite, self.cases.as_deref(), profile).map_err(Failure::usage)?.cases;
        cases.retain(|case| Needs::counts(case, profile));
        let mut needs = Needs::of(&cases, profile);
        needs.add(&doctor::questions(profile));
        let is_whole_suite = self.selection().is_everything() && suite.origins[0].is_built_in();
        if is_whole_suite {
            needs.widen();
        } else if cases.is_empty() {
            return Err(Failure::usage(NONE_APPLIES));
        }
        Ok(Demand { cases, is_whole_suite, needs })
    }

    pub fn load(&self, profile: &Profile) -> Result<Suite, Failure> {
        load_suites(self.cases.as_deref(), &self.add_cases, profile)
    }

    pub fn selection(&self) -> Selection {
        Selection {
            filters: self.filters.clone(),
            requirements: self.requirements.clone(),
            roles: self.roles.clone(),
            skips: self.skips.clone(),
            matching: if self.exact { Matching::Exact } else { Matching::Part },
        }
    }
}
