//! The options that give the reference IWF a fault.

use std::path::PathBuf;

use super::bench_args::warn_of;
use super::exit::Failure;
use crate::runner::ReferenceSetup;
use crate::runner::faults::{self, Deviation};
use crate::suite::profile::Profile;
use crate::suite::yaml::Position;

#[derive(clap::Args)]
pub struct FaultArgs {
    /// Give the reference IWF this fault or variation
    #[arg(long, value_name = "NAME")]
    pub fault: Option<String>,
    /// A folder of faults and variations, or one file, in place of the built-in ones
    #[arg(long, value_name = "DIR", requires = "fault")]
    faults: Option<PathBuf>,
}

impl FaultArgs {
    /// The profile for the harness, and what the reference is made from.
    pub fn apply(&self, profile: Profile) -> Result<(Profile, ReferenceSetup), Failure> {
        let Some(name) = &self.fault else { return Ok((profile.clone(), ReferenceSetup::plain(&profile))) };
        let Deviation { harness, setup, warnings } =
            faults::named(name, &Position::whole_file("--fault"), self.faults.as_deref(), &profile)
                .map_err(Failure::usage)?;
        warn_of(&warnings);
        Ok((harness.unwrap_or(profile), setup))
    }
}
