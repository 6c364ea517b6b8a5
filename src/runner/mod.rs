//! Runs a selection of cases against a device or the reference IWF.
pub mod faults;

mod interrupt;
mod on_device;
mod on_reference;
mod parallel;
mod reference_config;
mod selection;
mod serving;
mod suspicion;

use std::sync::Arc;

pub use interrupt::{never_interrupted, on_signal};
pub use on_reference::{ReferenceSetup, run_on_reference, with_protection_for};
pub use parallel::{DEFAULT_JOBS, in_parallel};
pub use reference_config::reference_config;
pub use selection::{Selection, shard, shuffle};
pub use serving::{Serving, serve_reference};

use crate::{
    engine::{Interrupt, cannot_start},
    lmr::Adapter,
    result::CaseResult,
    suite::{
        case::Case,
        profile::{HostPort, Profile},
    },
};

pub enum Target {
    /// Each case gets an instance of its own, and `jobs` of them run at once.
    Reference { setup: Box<ReferenceSetup>, jobs: usize },
    /// Cases run one at a time.
    Device(HostPort),
}

impl Target {
    /// The reference's port is known only once it has started.
    pub fn address(&self) -> HostPort {
        match self {
            Self::Device(address) => address.clone(),
            Self::Reference { .. } => std::net::SocketAddr::from((std::net::Ipv4Addr::LOCALHOST, 0)).into(),
        }
    }
}

/// The result of a case that is known beforehand not to run, against the reference or the profile's device.
pub fn obstacle(case: &Case, profile: &Profile, is_reference: bool) -> Option<CaseResult> {
    let protected = is_reference.then(|| with_protection_for(case, profile)).flatten();
    let has_lmr = is_reference || profile.lmr.adapter() != Adapter::None;
    cannot_start(case, protected.as_ref().unwrap_or(profile), has_lmr, &never_interrupted())
}

/// Gives every case a result, in the order in which they finish. Returns why the run was cut short, if it was.
pub fn run(
    cases: &[Arc<Case>],
    profile: &Arc<Profile>,
    target: &Target,
    interrupt: &Interrupt,
    finished: impl FnMut(CaseResult),
) -> Option<String> {
    let trouble = match target {
        Target::Device(address) => {
            block_on(on_device::run(cases, profile, address, interrupt, finished)).unwrap_or_else(Some)
        }
        Target::Reference { setup, jobs } => {
            in_parallel(
                cases,
                *jobs,
                |case| case.index.has_speech(),
                |case| run_on_reference(case, profile, setup, interrupt),
                finished,
            );
            None
        }
    };
    trouble.or_else(|| interrupt.borrow().then(|| "it was interrupted".to_owned()))
}

/// On a runtime of its own, so that one case's work never delays another's timers.
pub fn block_on<T>(work: impl Future<Output = T>) -> Result<T, String> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| format!("cannot start the runtime: {error}"))?;
    let outcome = runtime.block_on(work);
    // A prompt or a scorer that was abandoned must not hold up the reports.
    runtime.shutdown_background();
    Ok(outcome)
}
