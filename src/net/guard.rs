//! The hosts that may be sent to. The harness sends emergency calls, so a device cannot point it elsewhere.

use std::net::{IpAddr, SocketAddr};

use crate::stack::{NextHop, Peer, Transport};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("nothing was sent to {}, which the profile does not name; add it to `allow-hosts` if it is part of the bench", host.escape_debug())]
pub struct Refusal {
    pub host: String,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot resolve the host `{host}`: {cause}")]
pub struct Unresolved {
    pub host: String,
    pub cause: std::io::Error,
}

/// Names are resolved once, when the guard is made. Nothing that a device says causes a look-up.
#[derive(Clone, Debug, Default)]
pub struct Guard {
    hosts: Vec<Host>,
    any_address: bool,
}

#[derive(Clone, Debug)]
struct Host {
    name: Option<String>,
    address: IpAddr,
}

impl Guard {
    /// Allows these names and addresses, which come from the profile or the command line.
    pub async fn new(hosts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Unresolved> {
        let hosts: Vec<String> = hosts.into_iter().map(|host| host.as_ref().to_owned()).collect();
        let mut guard = Self::default();
        for host in hosts {
            if let Some(address) = literal(&host) {
                guard.hosts.push(Host { name: None, address });
                continue;
            }
            let found = tokio::net::lookup_host((host.as_str(), 0)).await;
            let mut addresses: Vec<_> = found
                .map_err(|cause| Unresolved { host: host.clone(), cause })?
                .map(|found| found.ip().to_canonical())
                .collect();
            // A name with both kinds of address, such as localhost, far more often has its SIP service on IPv4.
            addresses.sort_by_key(IpAddr::is_ipv6);
            guard.hosts.extend(addresses.into_iter().map(|address| Host { name: Some(host.clone()), address }));
        }
        Ok(guard)
    }

    #[cfg(test)]
    pub fn of(addresses: impl IntoIterator<Item = IpAddr>) -> Self {
        let hosts = addresses.into_iter().map(|address| Host { name: None, address: address.to_canonical() });
        Self { hosts: hosts.collect(), any_address: false }
    }

    /// Also allows every IP address, for a server that answers whoever calls it. Names must still be listed.
    pub fn and_any_address(self) -> Self {
        Self { any_address: true, ..self }
    }

    pub fn check(&self, address: SocketAddr) -> Result<SocketAddr, Refusal> {
        let ip = address.ip().to_canonical();
        if !ip.is_unspecified() && (self.any_address || self.hosts.iter().any(|host| host.address == ip)) {
            Ok(SocketAddr::new(ip, address.port()))
        } else {
            Err(Refusal { host: ip.to_string() })
        }
    }

    /// `host` is a name or an address, as in a URI or in SDP.
    pub fn resolve(&self, host: &str, port: u16) -> Result<SocketAddr, Refusal> {
        if let Some(address) = literal(host) {
            return self.check(SocketAddr::new(address, port));
        }
        let is_named = |name: &String| name.trim_end_matches('.').eq_ignore_ascii_case(host.trim_end_matches('.'));
        let known = self.hosts.iter().find(|known| known.name.as_ref().is_some_and(is_named));
        known.map(|known| SocketAddr::new(known.address, port)).ok_or_else(|| Refusal { host: host.to_owned() })
    }

    /// Where a request for `hop` goes; over `usual` if the URI names no transport.
    pub fn peer(&self, hop: &NextHop, usual: Transport) -> Result<Peer, Refusal> {
        let transport = hop.transport(usual);
        Ok(Peer::new(transport, self.resolve(hop.host, hop.port.unwrap_or(transport.default_port()))?))
    }

    /// The name under which an address was allowed, which its certificate should then carry.
    pub fn name_of(&self, address: IpAddr) -> Option<&str> {
        self.hosts.iter().filter(|host| host.address == address).find_map(|host| host.name.as_deref())
    }
}

fn literal(host: &str) -> Option<IpAddr> {
    let bare = host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(host);
    bare.parse().ok().map(|address: IpAddr| address.to_canonical())
}
