//! The reference IWF for a load: on a thread of its own, so that its work does not count as the harness's.

use std::{net::SocketAddr, sync::mpsc};

use tokio::sync::oneshot;

use super::{ReferenceSetup, block_on, reference_config};
use crate::{
    engine::Rig,
    lmr::Control,
    net::http::Url,
    reference::{Config, Reference},
};

/// The reference stops when this is dropped.
pub struct Serving {
    _stop: oneshot::Sender<()>,
}

/// Starts the reference, and points the rig at it.
pub fn serve_reference(setup: &ReferenceSetup, rig: &mut Rig) -> Result<Serving, String> {
    let config = Config { peer: Some(rig.socket.local()), edge: setup.edge(), ..reference_config(&setup.profile)? };
    let ((stop, stopped), (started, addresses)) = (oneshot::channel::<()>(), mpsc::channel());
    std::thread::spawn(move || {
        block_on(async move {
            let reference = Reference::start(config).map_err(|error| error.to_string());
            started.send(reference.as_ref().map(|it| (it.sip_address(), it.lmr_url())).map_err(String::clone)).ok();
            stopped.await.ok();
        })
    });
    let (sip, lmr_url) = addresses.recv().map_err(|_| "the reference IWF could not start".to_owned())??;
    point_at(rig, sip, lmr_url);
    Ok(Serving { _stop: stop })
}

/// The engine reaches the reference as it reaches any device: over SIP, and over LMR control by HTTP.
pub(super) fn point_at(rig: &mut Rig, sip: SocketAddr, lmr_url: Url) {
    rig.control = Some(Control::at(rig.socket.network().clone(), lmr_url, &rig.profile.lmr));
    rig.first_hop.address = sip;
}
