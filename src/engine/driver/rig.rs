//! The harness's end of the bench: the sockets and servers that outlive one case.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;

use super::lag::Lag;
use super::line::{Feed, Queue};
use super::{Line, Switchboard, Tap};
use crate::engine::peers::RadioSide;
use crate::engine::scene::Wiring;
use crate::lmr::{Action, Control};
use crate::media_keys::MediaKeyring;
use crate::net::http::Url;
use crate::net::xcap::GroupServer;
use crate::net::{
    self, Batching, BindError, Guard, IdentitySet, MediaPorts, Naming, Network, Refusal, Sink, SipSocket, SocketConfig,
    Sorter, Tls, TlsSettings, TlsSetupError, Unresolved,
};
use crate::population::{Credentials, KeyService, Keyring};
use crate::stack::{self, Peer, Transactions, Transport};
use crate::suite::cast::Cast;
use crate::suite::profile::{Feature, HostPort, Profile};

/// The bench cannot be set up.
#[derive(Debug, thiserror::Error)]
pub enum RigError {
    #[error(transparent)]
    Unresolved(#[from] Unresolved),
    #[error(transparent)]
    ForeignHost(#[from] Refusal),
    #[error("cannot listen on {0}: {1}")]
    Listen(HostPort, io::Error),
    #[error(transparent)]
    Bind(#[from] BindError),
    #[error(transparent)]
    Tls(#[from] TlsSetupError),
    #[error("cannot tell which address to put in SDP: {0}")]
    MediaAddress(io::Error),
    #[error("cannot serve group documents on {0}: {1}")]
    GroupServer(HostPort, io::Error),
}

pub struct Rig {
    pub wiring: Wiring,
    /// The server's, then one for each of the profile's clients if it claims client access.
    sockets: Vec<SipSocket>,
    pub control: Option<Control>,
    pub group_server: Option<GroupServer>,
    pub media_ports: MediaPorts,
    pub(super) lag: Arc<Lag>,
    settings: Arc<stack::Settings>,
}

impl Rig {
    /// Binds the harness's SIP port, facing `device`, for one case at a time. Nothing is sent yet.
    pub async fn open(profile: Arc<Profile>, device: &HostPort, network: Network) -> Result<(Self, Line), RigError> {
        let (sink, events) = Sink::queue();
        let rig = Self::bind(profile, device, network, sink, Batching::Off).await?;
        let line = rig.line(Queue::Whole(events).into());
        Ok((rig, line))
    }

    /// Like [`open`](Self::open), for the many cases of a load. Also returns the tap for what belongs to none of them.
    pub async fn open_shared(
        profile: Arc<Profile>,
        device: &HostPort,
        batching: Batching,
    ) -> Result<(Self, Switchboard, Tap), RigError> {
        let naming = (profile.population.pool.size > 0).then(|| Naming::new(&profile.population, &profile.protection));
        let keyring = naming.as_ref().and_then(|naming| naming.keyring.clone());
        let (board, unclaimed) = Switchboard::new(naming);
        let mut rig = Self::bind(profile, device, Network::System, board.sink(), batching).await?;
        rig.wiring.keyring = keyring.or(rig.wiring.keyring);
        Ok((rig, board, unclaimed))
    }

    /// Like [`open`](Self::open), for cases that run side by side with the copies in the pool.
    pub async fn open_sorted(
        profile: Arc<Profile>,
        device: &HostPort,
        network: Network,
    ) -> Result<(Self, Sorter), RigError> {
        let naming = Naming::new(&profile.population, &profile.protection);
        let (keyring, sorter) = (naming.keyring.clone(), Sorter::new(naming));
        let mut rig = Self::bind(profile, device, network, sorter.sink(), Batching::Off).await?;
        sorter.heed(rig.wiring.guard.clone());
        rig.wiring.keyring = keyring;
        Ok((rig, sorter))
    }

    async fn bind(
        profile: Arc<Profile>,
        device: &HostPort,
        network: Network,
        sink: Sink,
        batching: Batching,
    ) -> Result<Self, RigError> {
        let (settings, transport) = (&profile.network, profile.device.transport);
        let guard = Arc::new(Guard::new(profile.allowed_hosts().chain([device.host.as_str()])).await?);
        let peer = |at: &HostPort| {
            guard
                .resolve(&at.host, at.port.unwrap_or(transport.default_port()))
                .map(|address| Peer::new(transport, address))
        };
        let first_hop = peer(settings.sip_core.as_ref().unwrap_or(device))?;
        let towards = first_hop.address.ip();
        let bind = match &settings.listen {
            Some(at) => at.resolve(transport.default_port()).map_err(|error| RigError::Listen(at.clone(), error))?,
            None => SocketAddr::new(default_bind(towards), 0),
        };
        let config = SocketConfig {
            network: network.clone(),
            announce_host: settings.announce.as_ref().map(|announce| announce.host.clone()),
            announce_port: settings.announce.as_ref().and_then(|announce| announce.port),
            towards: Some(towards),
            batching,
            tls: (transport == Transport::Tls).then(|| Tls::load(&TlsSettings::from(&profile.tls))).transpose()?,
            ..SocketConfig::new(bind, guard.clone())
        };
        let registrar = settings.registrar.as_ref().map(peer).transpose()?;
        let sockets = bind_sockets(&profile, &config, &sink)?;
        let media_address = match &settings.announce {
            Some(announce) => announce.resolve(0).map(|address| address.ip()),
            None => net::own_address(bind.ip(), Some(towards)),
        };
        let (media_address, range) = (media_address.map_err(RigError::MediaAddress)?, settings.media_ports.clone());
        let announced: Vec<_> = sockets.iter().map(|socket| socket.announced().to_owned()).collect();
        let keyring = Keyring::new(&profile.protection, &profile.population);
        let media_keys = MediaKeyring::new(&profile.protection, &profile.population);
        let key_service = KeyService::new(&profile.key_management, &profile.population.domains);
        let group_server = serve_groups(&profile, &network, bind.ip())?;
        let xcap_root =
            group_server.as_ref().map(|server| Url::at((media_address, server.address().port()).into(), "/"));
        Ok(Self {
            control: Control::new(&profile.lmr, profile.folder(), &profile.population),
            group_server,
            media_ports: MediaPorts::new(network, bind.ip(), media_address, range.map(|range| range.0)),
            lag: Lag::watch(),
            settings: Arc::new(transaction_settings(&profile, &announced)),
            sockets,
            wiring: Wiring {
                profile,
                first_hop,
                registrar,
                announced,
                xcap_root,
                guard,
                keyring,
                media_keys,
                key_service,
            },
        })
    }

    /// For one case at the switchboard.
    pub fn shared_line(&self, tap: Tap) -> Line {
        self.line(Feed::Shared(tap))
    }

    /// For the cases that have this set of identities in turn.
    pub fn sorted_line(&self, sorter: &Sorter, set: IdentitySet) -> Line {
        self.line(Queue::Sorted(sorter.connect(set)).into())
    }

    pub fn server_socket(&self) -> &SipSocket {
        &self.sockets[0]
    }

    /// Returns when the SIP ports can be bound again.
    pub async fn close(self) {
        for socket in self.sockets {
            socket.close().await;
        }
    }

    pub(super) fn socket(&self, number: u8) -> &SipSocket {
        self.sockets.get(usize::from(number)).unwrap_or(self.server_socket())
    }

    pub(super) fn radio_side(&self) -> RadioSide {
        match &self.control {
            None => RadioSide::Nobody,
            Some(control) if control.is_manual() => RadioSide::Operator,
            Some(_) => RadioSide::Adapter,
        }
    }

    fn line(&self, feed: Feed) -> Line {
        Line { feed, transactions: Transactions::new(self.settings.clone()), radios_are_fresh: false }
    }
}

impl Wiring {
    /// A reset that leaves everyone outside this cast as they are.
    pub fn reset_of(&self, cast: &Cast) -> Action {
        let ids = |of_groups: bool| {
            let members = cast.names().filter(|name| !self.profile.omits(name)).filter_map(|name| cast.named(name));
            members.filter(|party| cast[*party].is_group == of_groups).map(|party| cast[party].id.to_string()).collect()
        };
        Action::ResetRadios { users: ids(false), groups: ids(true) }
    }
}

fn serve_groups(profile: &Profile, network: &Network, own: IpAddr) -> Result<Option<GroupServer>, RigError> {
    if !profile.group_management.serve {
        return Ok(None);
    }
    let listen = profile.group_management.listen.clone().unwrap_or(SocketAddr::new(own, 0).into());
    let serve = |address| {
        GroupServer::bind(network, address, Arc::new(profile.population.with_pool()), profile.protection.of_groups())
    };
    listen
        .resolve(net::http::DEFAULT_PORT)
        .and_then(serve)
        .map(Some)
        .map_err(|error| RigError::GroupServer(listen, error))
}

fn bind_sockets(profile: &Profile, server: &SocketConfig, sink: &Sink) -> Result<Vec<SipSocket>, BindError> {
    let bind_client = |(number, client): (u8, &Credentials)| {
        let bind = SocketAddr::new(server.bind.ip(), client.port.unwrap_or(0));
        SipSocket::bind(SocketConfig { bind, announce_port: None, ..server.clone() }, sink.for_socket(number))
    };
    let clients = (1..=u8::MAX).zip(profile.clients.values()).filter(|_| profile.claims(Feature::ClientAccess));
    std::iter::once(SipSocket::bind(server.clone(), sink.clone())).chain(clients.map(bind_client)).collect()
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

fn transaction_settings(profile: &Profile, announced: &[String]) -> stack::Settings {
    let mut settings = stack::Settings::new(&announced[0]);
    settings.others_sent_by = announced[1..].to_vec();
    settings.timers.t1 = profile.timers.t1.into();
    settings.large_requests = profile.network.large_requests;
    settings
}
