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
