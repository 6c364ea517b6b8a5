//! Addresses and port ranges as people write them.

use std::fmt;
use std::io;
use std::net::{IpAddr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::population::stored_as_text;

/// `iwf.example.org`, `192.0.2.1:5060` or `[2001:db8::1]:5060`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostPort {
    /// A name or an address, without brackets.
    pub host: String,
    pub port: Option<u16>,
}

impl HostPort {
    /// Looks a name up, and blocks meanwhile. IPv4 is preferred.
    pub fn resolve(&self, default_port: u16) -> io::Result<SocketAddr> {
        let found = (self.host.as_str(), self.port.unwrap_or(default_port)).to_socket_addrs();
        let first = found.and_then(|all| all.min_by_key(SocketAddr::is_ipv6).ok_or(io::ErrorKind::NotFound.into()));
        first.map_err(|error| io::Error::new(error.kind(), format!("cannot resolve `{}`: {error}", self.host)))
    }

    /// To listen here is to take one certain port, and not any free one.
    pub fn has_fixed_port(&self) -> bool {
        self.port != Some(0)
    }

    pub fn is_wildcard(&self) -> bool {
        self.host.parse::<IpAddr>().is_ok_and(|address| address.is_unspecified())
    }
}

pub(super) fn is_host(text: &str) -> bool {
    let is_label =
        |label: &str| !label.is_empty() && label.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_".contains(&b));
    let looks_numeric = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.parse::<IpAddr>().is_ok() || (!looks_numeric && text.trim_end_matches('.').split('.').all(is_label))
}

impl From<SocketAddr> for HostPort {
    fn from(address: SocketAddr) -> Self {
        Self { host: address.ip().to_string(), port: Some(address.port()) }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("`{}` is not an address such as `192.0.2.1:5060` or `[2001:db8::1]:5060`", .0.escape_debug())]
pub struct NotAnAddress(String);

impl FromStr for HostPort {
    type Err = NotAnAddress;

    fn from_str(text: &str) -> Result<Self, NotAnAddress> {
        let wrong = || NotAnAddress(text.into());
        let (host, port) = match text.rsplit_once(':') {
            Some((host, port)) if !text.ends_with(']') && text.parse::<Ipv6Addr>().is_err() => {
                (host, Some(port.parse().map_err(|_| wrong())?))
            }
            _ => (text, None),
        };
        let host = host.strip_prefix('[').and_then(|host| host.strip_suffix(']')).unwrap_or(host);
        if is_host(host) { Ok(Self { host: host.to_owned(), port }) } else { Err(wrong()) }
    }
}

impl fmt::Display for HostPort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.host.contains(':') { write!(f, "[{}]", self.host) } else { f.write_str(&self.host) }?;
        self.port.map_or(Ok(()), |port| write!(f, ":{port}"))
    }
}

stored_as_text!(HostPort, "A host name or address, with an optional port");

/// `40000-40199`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PortRange(pub RangeInclusive<u16>);

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a range of ports such as `40000-40199`")]
pub struct NotAPortRange(String);

impl FromStr for PortRange {
    type Err = NotAPortRange;

    fn from_str(text: &str) -> Result<Self, NotAPortRange> {
        let port = |text: &str| text.trim().parse::<u16>().ok().filter(|port| *port > 0);
        match text.split_once('-').map(|(first, last)| (port(first), port(last))) {
            Some((Some(first), Some(last))) if first < last => Ok(Self(first..=last)),
            _ => Err(NotAPortRange(text.into())),
        }
    }
}

impl fmt::Display for PortRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.0.start(), self.0.end())
    }
}

stored_as_text!(PortRange, "A range of ports, such as `40000-40199`");
