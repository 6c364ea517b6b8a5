//! Joins the harness and the reference IWF, which reach each other as any bench and device do.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::mpsc;

use tokio::sync::oneshot;

use super::{ReferenceSetup, SetupError, reference_config};
use crate::clock::in_real_time;
use crate::engine::Rig;
use crate::lmr::Control;
use crate::net::http::Url;
use crate::reference::faults::Edge;
use crate::reference::{Config, Reference};
use crate::suite::profile::Profile;

/// The reference stops when this is dropped.
pub struct Serving {
    _stop: oneshot::Sender<()>,
}

/// For a load: the reference gets a thread of its own, so that its work does not count as the harness's.
pub fn serve_reference(setup: &ReferenceSetup, rig: &mut Rig) -> Result<Serving, SetupError> {
    let config = config_facing(rig, &setup.profile, setup.edge())?;
    let ((stop, stopped), (started, addresses)) = (oneshot::channel::<()>(), mpsc::channel());
    std::thread::spawn(move || {
        in_real_time(async move {
            match Reference::start(config) {
                Ok(reference) => {
                    started.send(Ok((reference.sip_address(), reference.lmr_url()))).ok();
                    stopped.await.ok();
                }
                Err(error) => drop(started.send(Err(error))),
            }
        })
    });
    let (sip, lmr_url) = addresses.recv().or(Err(SetupError::ReferenceThread))??;
    point_at(rig, sip, lmr_url);
    Ok(Serving { _stop: stop })
}

/// For a reference on the rig's network, which sends its requests there and fetches the documents that are served there.
pub(super) fn config_facing(rig: &Rig, provisioned: &Profile, edge: Option<Edge>) -> Result<Config, SetupError> {
    let socket = rig.server_socket();
    let documents = |server: SocketAddr| {
        if server.ip().is_unspecified() { (socket.local().ip(), server.port()).into() } else { server }
    };
    Ok(Config {
        network: socket.network().clone(),
        listen: loopback_for(&rig.wiring.profile),
        peer: Some(socket.local()),
        xcap_root: rig.group_server.as_ref().map(|server| Url::at(documents(server.address()), "/")),
        edge,
        ..reference_config(provisioned)?
    })
}

/// Where the reference takes SIP: on a free port, in the address family that the harness is reached in.
pub(super) fn loopback_for(profile: &Profile) -> SocketAddr {
    let network = &profile.network;
    let harness = network.announce.as_ref().or(network.listen.as_ref()).and_then(|at| at.resolve(0).ok());
    if harness.is_some_and(|at| at.is_ipv6()) {
        (Ipv6Addr::LOCALHOST, 0).into()
    } else {
        (Ipv4Addr::LOCALHOST, 0).into()
    }
}

pub(super) fn point_at(rig: &mut Rig, sip: SocketAddr, lmr_url: Url) {
    rig.control = Some(Control::at(rig.server_socket().network().clone(), lmr_url, &rig.wiring.profile.lmr));
    rig.wiring.first_hop.address = sip;
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::{Policy, Scene, run_case};
    use crate::net::{MemoryNetwork, Network};
    use crate::runner::never_interrupted;
    use crate::suite::Suite;
    use crate::suite::cast::Cast;

    #[test]
    fn the_reference_waits_five_seconds_for_a_group_document() {
        let profile = Arc::new(Profile::reference());
        let case = "id: trial\npurpose: A trial.\nsteps:\n  - { send: INVITE, from: alice, to: ops }\n  - { expect: 500, at: alice, within: 10s }";
        let suite = Suite::of_text("case.yaml", case, &profile).unwrap_or_else(|problems| panic!("{problems}"));
        let run = async {
            let (network, free) = (Network::Memory(MemoryNetwork::start()), loopback_for(&profile));
            let (_never_answers, address) = network.listen(free).unwrap();
            let (mut rig, mut line) = Rig::open(profile.clone(), &free.into(), network).await.unwrap();
            let config =
                Config { xcap_root: Some(Url::at(address, "/")), ..config_facing(&rig, &profile, None).unwrap() };
            let reference = Reference::start(config).unwrap();
            point_at(&mut rig, reference.sip_address(), reference.lmr_url());
            let (cast, policy) = (Cast::new(profile.population.clone()), Policy::default());
            let scene = Scene { case: &suite.cases[0], cast: &cast, wiring: &rig.wiring, policy: &policy };
            run_case(&scene, &rig, &mut line, &never_interrupted()).await
        };
        let result = crate::clock::in_virtual_time(run).unwrap();
        let refusal = result.trace.iter().find(|entry| entry.summary.starts_with("500")).unwrap();
        assert_eq!(refusal.micros / 100_000, 50);
        assert!(String::from_utf8_lossy(&refusal.bytes).contains("\"114 "));
    }
}
