//! Runs a selection of cases against a device or the reference IWF.

pub mod bench;
mod error;
mod estimate;
pub mod faults;
mod fit;
mod interrupt;
mod naming;
mod needs;
mod on_device;
mod on_reference;
mod parallel;
mod progress;
mod proofs;
mod pulse;
mod reference_config;
mod repeat;
mod rounds;
mod selection;
mod serving;
mod side_by_side;
mod start;
mod suites;
mod suspicion;
mod target;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use error::{CutShort, SetupError};
pub use estimate::{expected_length, longest_first};
pub use fit::rule_out_misfits;
pub use interrupt::{never_interrupted, on_signal, outlive_file_size_limit};
pub use naming::Matching;
pub use needs::{Needs, SystemSetting};
pub use on_reference::{ReferenceSetup, run_in_memory, run_on_reference, with_protection_for};
pub use parallel::{DEFAULT_JOBS, in_parallel};
pub use progress::{Progress, Standing};
pub use proofs::check_proving_rules;
pub use reference_config::reference_config;
pub use repeat::Repeat;
pub use selection::{LeftOut, Selected, Selection, shard, shuffle};
pub use serving::{Serving, serve_reference};
pub use side_by_side::jobs_on_device;
pub use start::{cannot_start, not_started, obstacle};
pub use suites::load_suites;

use crate::{
    clock::in_real_time,
    engine::Interrupt,
    result::CaseResult,
    suite::{
        case::Case,
        profile::{HostPort, Profile},
    },
};

pub enum Target {
    /// Each case gets an instance of its own, and `jobs` of them run at once.
    Reference {
        setup: Box<ReferenceSetup>,
        jobs: usize,
    },
    Device(HostPort),
}

impl Target {
    /// The reference's port is known only once it has started.
    pub fn address(&self, profile: &Profile) -> HostPort {
        match self {
            Self::Device(address) => address.clone(),
            Self::Reference { .. } => serving::loopback_for(profile).into(),
        }
    }
}

/// How a run is paced, followed and stopped.
pub struct Steering<'a> {
    /// Cases that run at once on a device, from [`jobs_on_device`].
    pub device_jobs: usize,
    pub repeat: Repeat,
    pub interrupt: &'a Interrupt,
    pub progress: &'a Progress,
    /// Tells the user something that is no result.
    pub note: &'a (dyn Fn(&str) + Sync),
}

/// Gives every case a result, in the order in which they finish. Returns why the run was cut short, if it was.
pub fn run_steered(
    cases: &[Arc<Case>],
    profile: &Arc<Profile>,
    target: &Target,
    steering: &Steering,
    mut finished: impl FnMut(CaseResult),
) -> Option<CutShort> {
    let is_reference = matches!(target, Target::Reference { .. });
    let skipped = cases.iter().filter(|case| obstacle(case, profile, is_reference, steering.interrupt).is_some());
    skipped.for_each(|case| steering.progress.discount(case));
    let (chosen, cases) = (cases, &steering.repeat.attempts_at(cases));
    let finished = steering.repeat.gathering(|result| {
        steering.progress.finish(&result);
        finished(result);
    });
    let trouble = match target {
        Target::Device(address) if steering.device_jobs > 1 => {
            // A reset lists whom it is for, and the device may have only those that these cases need.
            let profile = &Arc::new(Needs::of(chosen, profile).with_its_parties());
            side_by_side::run(cases, profile, address, steering, finished).err()
        }
        Target::Device(address) => {
            let ran = in_real_time(on_device::run(cases, profile, address, steering, finished));
            ran.unwrap_or_else(|error| Err(SetupError::from(error).into())).err()
        }
        Target::Reference { setup, jobs } => {
            rounds::run(cases, profile, setup, *jobs, steering, finished);
            None
        }
    };
    trouble.or_else(|| steering.interrupt.borrow().then_some(CutShort::Interrupted))
}
