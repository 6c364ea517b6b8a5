//! One case against an instance of the reference IWF that nothing else uses.

use std::{
    net::{Ipv4Addr, SocketAddr},
    sync::Arc,
};

use super::{block_on, reference_config, serving::point_at};
use crate::{
    check::Witness,
    engine::{Interrupt, Rig, Source, cannot_start, not_started, run_case},
    net::Sink,
    reference::faults::{Edge, Script},
    reference::{Config, Reference},
    result::{CaseResult, Verdict},
    suite::{case::Case, cast::Cast, profile::Profile},
};

/// What each instance is made from.
pub struct ReferenceSetup {
    /// What the reference is provisioned with. Under a fault it differs from what the harness is told.
    pub profile: Profile,
    /// The name and operations of a fault or variation.
    pub fault: Option<(String, Arc<Script>)>,
    pub witness: Option<Arc<dyn Witness>>,
}

impl ReferenceSetup {
    pub fn plain(profile: &Profile) -> Self {
        Self { profile: profile.clone(), fault: None, witness: None }
    }

    pub fn fault_name(&self) -> Option<String> {
        self.fault.as_ref().map(|(name, _)| name.clone())
    }

    pub fn script(&self) -> Option<&Arc<Script>> {
        self.fault.as_ref().map(|(_, script)| script)
    }

    /// For one instance.
    pub fn edge(&self) -> Option<Edge> {
        self.script().map(|script| Edge::new(script.clone(), self.profile.population.clone()))
    }
}

pub fn run_on_reference(
    case: &Case,
    profile: &Arc<Profile>,
    setup: &ReferenceSetup,
    interrupt: &Interrupt,
) -> CaseResult {
    let profile = &with_protection_for(case, profile).map_or_else(|| profile.clone(), Arc::new);
    cannot_start(case, profile, true, interrupt).unwrap_or_else(|| {
        block_on(run(case, profile, setup, interrupt))
            .flatten()
            .unwrap_or_else(|cause| not_started(case, Verdict::Error, &cause))
    })
}

/// An instance serves one case, so both ends can turn on the protection that the case is about.
pub fn with_protection_for(case: &Case, profile: &Profile) -> Option<Profile> {
    let safeguard = case.index.protection?;
    let mut profile = profile.clone();
    profile.protection.turn_on(safeguard);
    Some(profile)
}

async fn run(
    case: &Case,
    profile: &Arc<Profile>,
    setup: &ReferenceSetup,
    interrupt: &Interrupt,
) -> Result<CaseResult, String> {
    let (sink, events) = Sink::queue();
    let loopback = SocketAddr::from((Ipv4Addr::LOCALHOST, 0));
    let mut rig = Rig::open(profile.clone(), &loopback.into(), sink).await.map_err(|error| error.to_string())?;
    let config = Config {
        peer: Some(rig.socket.local()),
        edge: setup.edge(),
        ..reference_config(with_protection_for(case, &setup.profile).as_ref().unwrap_or(&setup.profile))?
    };
    let reference = Reference::start(config).map_err(|error| error.to_string())?;
    point_at(&mut rig, reference.sip_address(), reference.lmr_url());
    rig.witness = setup.witness.clone();
    let (mut line, cast) = (rig.line(Source::Socket(events)), Cast::new(profile.population.clone()));
    Ok(run_case(case, &rig, &cast, &mut line, interrupt.clone()).await)
}
