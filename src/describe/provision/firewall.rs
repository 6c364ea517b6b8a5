//! The traffic between the harness and the device.

use serde::Serialize;

use crate::describe::markdown::Markdown;
use crate::lmr::Adapter;
use crate::net::http;
use crate::stack::Transport;
use crate::suite::profile::{HostPort, Profile};

/// Traffic that a firewall must let through.
#[derive(Serialize)]
pub(super) struct FirewallFlow {
    purpose: &'static str,
    from: String,
    to: String,
    protocol: &'static str,
    ports: String,
}

pub(super) fn describe(flows: &[FirewallFlow], page: &mut Markdown) {
    page.block("## Firewall");
    let row = |flow: &FirewallFlow| [flow.purpose, &flow.from, &flow.to, flow.protocol, &flow.ports].map(String::from);
    page.table(["Traffic", "From", "To", "Protocol", "Ports"], flows.iter().map(row));
}

/// The harness's SIP address as the device sees it, if the profile fixes its port.
pub(super) fn harness(profile: &Profile) -> Option<HostPort> {
    let (listen, announce) = (profile.network.listen.as_ref(), profile.network.announce.as_ref());
    let listening_port = listen.map(|listen| listen.port.unwrap_or(profile.device.transport.default_port()));
    let port = announce.and_then(|announce| announce.port).or(listening_port).filter(|port| *port != 0)?;
    Some(HostPort { host: announce.or(listen)?.host.clone(), port: Some(port) })
}

pub(super) fn flows(profile: &Profile, has_calls: bool) -> Vec<FirewallFlow> {
    let flow = |purpose, from: &str, to: &str, protocol, ports: Option<String>| FirewallFlow {
        purpose,
        from: from.to_owned(),
        to: to.to_owned(),
        protocol,
        ports: ports.unwrap_or_else(|| "any".to_owned()),
    };
    let (network, transport) = (&profile.network, profile.device.transport);
    // A large request may move from UDP to TCP.
    let sip = if transport == Transport::Udp { "UDP and TCP" } else { "TCP" };
    let (peer, hop) = match &network.sip_core {
        Some(core) => ("SIP core", Some(core)),
        None => ("device", profile.device.address.as_ref()),
    };
    let hop_port = hop.and_then(|hop| hop.port).unwrap_or(transport.default_port());
    let media_ports = network.media_ports.as_ref().map(ToString::to_string);
    let mut flows = vec![
        flow("SIP", "harness", peer, sip, Some(hop_port.to_string())),
        flow("SIP", peer, "harness", sip, harness(profile).and_then(|own| own.port).map(|port| port.to_string())),
    ];
    if has_calls {
        flows.push(flow("RTP and floor control", "device", "harness", "UDP", media_ports));
        flows.push(flow("RTP and floor control", "harness", "device", "UDP", Some("those in its SDP".to_owned())));
    }
    if let Some(url) = profile.lmr.url.as_ref().filter(|_| profile.lmr.adapter() == Adapter::Http) {
        flows.push(flow("LMR control", "harness", url.host(), "TCP", Some(url.port().to_string())));
    }
    if profile.group_management.serve {
        let port = profile.group_management.listen.as_ref().map(|listen| listen.port.unwrap_or(http::DEFAULT_PORT));
        flows.push(flow("Group documents", "device", "harness", "TCP", port.map(|port| port.to_string())));
    }
    flows
}
