//! What the cases run against, and how many of them at once.

use std::num::NonZeroUsize;

use super::{DEFAULT_JOBS, ReferenceSetup, Target, jobs_on_device};
use crate::suite::profile::{HostPort, Profile};

impl Target {
    pub fn reference(setup: ReferenceSetup, profile: &Profile, jobs: Option<NonZeroUsize>) -> Self {
        // Each instance needs a port of its own.
        let has_fixed_port = profile.network.listen.as_ref().is_some_and(HostPort::has_fixed_port);
        let jobs = if has_fixed_port { 1 } else { jobs.map_or(DEFAULT_JOBS, NonZeroUsize::get) };
        Self::Reference { setup: Box::new(setup), jobs }
    }

    /// How many cases run at once, and why that is fewer than were wanted.
    pub fn jobs(&self, profile: &Profile, wanted: Option<NonZeroUsize>) -> (usize, Option<String>) {
        if let Self::Reference { jobs, .. } = self {
            return (*jobs, None);
        }
        let (jobs, shortfall) = jobs_on_device(profile, wanted.map_or(1, NonZeroUsize::get));
        (jobs, shortfall.map(|shortfall| shortfall.to_string()))
    }
}
