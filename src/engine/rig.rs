//! The harness's end of the bench: what outlives one case.

use std::{
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use super::{Line, Source, Switchboard, lag::Lag};
use crate::{
    check::Witness,
    lmr::Control,
    net::{self, Guard, MediaPorts, MediaSockets, Sink, SipSocket, SocketConfig, Tls, TlsSettings, xcap::GroupServer},
    population::{Credentials, Keyring},
    stack::{self, Peer, Transactions, Transport},
    suite::profile::{Feature, HostPort, Profile},
};

/// The bench cannot be set up.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct RigError(String);

impl RigError {
    pub fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

pub struct Rig {
    pub profile: Arc<Profile>,
    pub socket: SipSocket,
    /// The SIP core, or else the device.
    pub first_hop: Peer,
    /// The first hop of clients, if they have one of their own.
    pub(super) registrar: Option<Peer>,
    /// One for each of the profile's clients, if it claims client access.
    client_sockets: Vec<SipSocket>,
    pub(super) keyring: Option<Keyring>,
    pub control: Option<Control>,
    pub group_server: Option<GroupServer>,
    /// How long the device has to be silent after clean-up before the next case may start.
    pub settle_time: Duration,
    pub witness: Option<Arc<dyn Witness>>,
    pub media_ports: MediaPorts,
    /// The ports that every call announces, if none of them uses its media.
    pub(super) shared_media: Option<MediaSockets>,
    pub(super) lag: Arc<Lag>,
    settings: Arc<stack::Settings>,
}

impl Rig {
    /// Binds the harness's SIP port, facing `device`. Nothing is sent yet.
    pub async fn open(profile: Arc<Profile>, device: &HostPort, sink: Sink) -> Result<Self, RigError> {
        Self::bind(profile, device, sink, false).await
    }

    /// Like [`open`](Self::open), for the many calls of a load.
    pub async fn open_shared(profile: Arc<Profile>, device: &HostPort, board: &Switchboard) -> Result<Self, RigError> {
        Self::bind(profile, device, board.sink(), true).await
    }

    async fn bind(profile: Arc<Profile>, device: &HostPort, sink: Sink, batches: bool) -> Result<Self, RigError> {
        let (network, transport) = (&profile.network, profile.device.transport);
        let guard = Guard::new(profile.allowed_hosts().chain([device.host.as_str()])).await.map_err(RigError::new)?;
        let hop = network.sip_core.as_ref().unwrap_or(device);
        let hop = guard.resolve(&hop.host, hop.port.unwrap_or(transport.default_port())).map_err(RigError::new)?;
        let bind = match &network.listen {
            Some(listen) => listen
                .resolve(transport.default_port())
                .map_err(|error| RigError::new(format!("cannot listen on {listen}: {error}")))?,
            None => SocketAddr::new(default_bind(hop.ip()), 0),
        };
        let config = SocketConfig {
            announce_host: network.announce.as_ref().map(|announce| announce.host.clone()),
            announce_port: network.announce.as_ref().and_then(|announce| announce.port),
            towards: Some(hop.ip()),
            batches,
            tls: (transport == Transport::Tls)
                .then(|| Tls::load(&TlsSettings::from(&profile.tls)).map_err(RigError::new))
                .transpose()?,
            ..SocketConfig::new(bind, Arc::new(guard))
        };
        let registrar = network
            .registrar
            .as_ref()
            .map(|at| config.guard.resolve(&at.host, at.port.unwrap_or(transport.default_port())));
        let registrar = registrar.transpose().map_err(RigError::new)?.map(|address| Peer::new(transport, address));
        let socket = SipSocket::bind(config.clone(), sink.clone()).map_err(RigError::new)?;
        let client_sockets = bind_clients(&profile, &config, &sink)?;
        let announced = match &network.announce {
            Some(announce) => announce.resolve(0).map(|address| address.ip()),
            None => net::own_address(bind.ip(), Some(hop.ip())),
        };
        let announced =
            announced.map_err(|error| RigError::new(format!("cannot tell which address to put in SDP: {error}")))?;
        Ok(Self {
            first_hop: Peer::new(transport, hop),
            control: Control::new(&profile.lmr, profile.folder(), &profile.population),
            group_server: serve_groups(&profile, bind.ip()).await?,
            settle_time: Duration::ZERO,
            witness: None,
            media_ports: MediaPorts::new(
                net::Network::System,
                bind.ip(),
                announced,
                network.media_ports.clone().map(|range| range.0),
            ),
            shared_media: None,
            lag: Lag::watch(),
            settings: Arc::new(stack::Settings {
                others_sent_by: client_sockets.iter().map(|socket| socket.announced().to_owned()).collect(),
                ..transaction_settings(&profile, socket.announced())
            }),
            keyring: Keyring::new(&profile.protection, &profile.population),
            registrar,
            client_sockets,
            socket,
            profile,
        })
    }

    pub fn line(&self, source: Source) -> Line {
        Line {
            source,
            transactions: Transactions::new(self.settings.clone()),
            alarm: Default::default(),
            radios_are_fresh: false,
        }
    }

    pub(super) fn socket_for(&self, peer: Peer) -> &SipSocket {
        usize::from(peer.socket).checked_sub(1).and_then(|index| self.client_sockets.get(index)).unwrap_or(&self.socket)
    }

    /// For a load without media steps: what the device sends to these ports is not read.
    pub fn share_media_ports(&mut self) -> std::io::Result<()> {
        self.media_ports.allocate().map(|sockets| self.shared_media = Some(sockets))
    }

    pub fn is_protected(&self) -> bool {
        self.keyring.is_some()
    }

    pub(super) fn message_timeout(&self) -> Duration {
        self.profile.timers.message.into()
    }
}

async fn serve_groups(profile: &Profile, own: IpAddr) -> Result<Option<GroupServer>, RigError> {
    if !profile.group_management.serve {
        return Ok(None);
    }
    let listen = profile.group_management.listen.clone().unwrap_or(SocketAddr::new(own, 0).into());
    let failure = |error| RigError::new(format!("cannot serve group documents on {listen}: {error}"));
    let address = listen.resolve(net::http::DEFAULT_PORT).map_err(failure)?;
    GroupServer::bind(&net::Network::System, address, Arc::new(profile.population.with_pool()))
        .map(Some)
        .map_err(failure)
}

fn bind_clients(profile: &Profile, server: &SocketConfig, sink: &Sink) -> Result<Vec<SipSocket>, RigError> {
    let bind = |(number, client): (u8, &Credentials)| {
        let bind = SocketAddr::new(server.bind.ip(), client.port.unwrap_or(0));
        SipSocket::bind(SocketConfig { bind, announce_port: None, ..server.clone() }, sink.for_socket(number))
            .map_err(RigError::new)
    };
    (1..=u8::MAX).zip(profile.clients.values()).filter(|_| profile.claims(Feature::ClientAccess)).map(bind).collect()
}

/// A bench on loopback stays on loopback.
fn default_bind(towards: IpAddr) -> IpAddr {
    match (towards, towards.is_loopback()) {
        (IpAddr::V4(_), true) => Ipv4Addr::LOCALHOST.into(),
        (IpAddr::V4(_), false) => Ipv4Addr::UNSPECIFIED.into(),
        (IpAddr::V6(_), true) => Ipv6Addr::LOCALHOST.into(),
        (IpAddr::V6(_), false) => Ipv6Addr::UNSPECIFIED.into(),
    }
}

fn transaction_settings(profile: &Profile, sent_by: &str) -> stack::Settings {
    let mut settings = stack::Settings::new(sent_by);
    settings.timers.t1 = profile.timers.t1.into();
    settings.large_requests = profile.network.large_requests;
    settings
}
