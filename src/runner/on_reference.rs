//! One case against an instance of the reference IWF that nothing else uses.

use std::sync::Arc;

use super::SetupError;
use super::serving::{config_facing, loopback_for, point_at};
use super::start::{cannot_start, not_started};
use crate::check::Witness;
use crate::clock::{in_real_time, in_virtual_time};
use crate::engine::{Interrupt, Policy, Rig, Scene, run_case};
use crate::net::{MemoryNetwork, Network};
use crate::reference::Reference;
use crate::reference::faults::{Edge, Rewrite, Script};
use crate::result::{CaseResult, Verdict};
use crate::suite::case::Case;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;

/// What each instance is made from.
pub struct ReferenceSetup {
    /// What the reference is provisioned with. Under a fault it differs from what the harness is told.
    pub profile: Profile,
    /// The name and operations of a fault or variation.
    pub fault: Option<(String, Arc<Script>)>,
    /// The same operations for a copy in the pool, if there is one.
    pub for_copies: Option<Rewrite>,
    pub witness: Option<Arc<dyn Witness>>,
}

/// A case, and how the harness is told to run it.
struct Meeting<'a> {
    case: &'a Case,
    profile: Arc<Profile>,
    setup: &'a ReferenceSetup,
    interrupt: &'a Interrupt,
}

impl ReferenceSetup {
    pub fn plain(profile: &Profile) -> Self {
        Self { profile: profile.clone(), fault: None, for_copies: None, witness: None }
    }

    pub fn fault_name(&self) -> Option<String> {
        self.fault.as_ref().map(|(name, _)| name.clone())
    }

    pub fn script(&self) -> Option<&Arc<Script>> {
        self.fault.as_ref().map(|(_, script)| script)
    }

    /// For one instance.
    pub fn edge(&self) -> Option<Edge> {
        Some(Edge::new(self.script()?.clone(), self.profile.population.clone(), self.for_copies.clone()))
    }
}

/// On real sockets, and in real time.
pub fn run_on_reference(
    case: &Case,
    profile: &Arc<Profile>,
    setup: &ReferenceSetup,
    interrupt: &Interrupt,
) -> CaseResult {
    let meeting = Meeting::new(case, profile, setup, interrupt);
    meeting.obstacle().unwrap_or_else(|| {
        in_real_time(meeting.run(Network::System)).unwrap_or_else(|error| not_started(case, Verdict::Error, error))
    })
}

/// In memory, and in virtual time. `None` if the case turns out to need real sockets, or may call an outside tool.
pub fn run_in_memory(
    case: &Case,
    profile: &Arc<Profile>,
    setup: &ReferenceSetup,
    interrupt: &Interrupt,
) -> Option<CaseResult> {
    let meeting = Meeting::new(case, profile, setup, interrupt);
    let run = async {
        let network = MemoryNetwork::start();
        let result = meeting.run(Network::Memory(network.clone())).await;
        (!network.has_fallen_short()).then_some(result)
    };
    meeting.obstacle().or_else(|| profile.voice.polqa.command.is_empty().then(|| in_virtual_time(run).ok()?)?)
}

/// An instance serves one case, so both ends can turn on the protection that the case is about.
pub fn with_protection_for(case: &Case, profile: &Profile) -> Option<Profile> {
    let safeguard = case.index.protection?;
    let mut profile = profile.clone();
    profile.protection.turn_on(safeguard);
    Some(profile)
}

impl<'a> Meeting<'a> {
    fn new(case: &'a Case, profile: &Arc<Profile>, setup: &'a ReferenceSetup, interrupt: &'a Interrupt) -> Self {
        Self {
            case,
            profile: with_protection_for(case, profile).map_or_else(|| profile.clone(), Arc::new),
            setup,
            interrupt,
        }
    }

    fn obstacle(&self) -> Option<CaseResult> {
        cannot_start(self.case, &self.profile, true, self.interrupt)
    }

    async fn run(&self, network: Network) -> CaseResult {
        self.try_run(network).await.unwrap_or_else(|error| not_started(self.case, Verdict::Error, error))
    }

    async fn try_run(&self, network: Network) -> Result<CaseResult, SetupError> {
        let &Self { case, ref profile, setup, interrupt } = self;
        let (mut rig, mut line) = Rig::open(profile.clone(), &loopback_for(profile).into(), network).await?;
        let protected = with_protection_for(case, &setup.profile);
        let reference =
            Reference::start(config_facing(&rig, protected.as_ref().unwrap_or(&setup.profile), setup.edge())?)?;
        point_at(&mut rig, reference.sip_address(), reference.lmr_url());
        let (cast, policy) =
            (Cast::new(profile.population.clone()), Policy { witness: setup.witness.clone(), ..Policy::default() });
        let scene = Scene { case, cast: &cast, wiring: &rig.wiring, policy: &policy };
        Ok(run_case(&scene, &rig, &mut line, interrupt).await)
    }
}
