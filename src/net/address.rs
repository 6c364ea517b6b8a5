//! The address that is bound, and the one that is announced.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};

use socket2::{Domain, Socket, Type};

/// The local address from which `remote` is reached. Asking the routing table this way sends no packet.
fn route_to(remote: IpAddr) -> io::Result<IpAddr> {
    let any = if remote.is_ipv4() { IpAddr::from(Ipv4Addr::UNSPECIFIED) } else { Ipv6Addr::UNSPECIFIED.into() };
    let probe = UdpSocket::bind((any, 0))?;
    probe.connect((remote, 9))?;
    Ok(probe.local_addr()?.ip())
}

/// The address of a socket bound to `bound`, as `remote` sees it without NAT. Never a wildcard.
pub fn own_address(bound: IpAddr, remote: Option<IpAddr>) -> io::Result<IpAddr> {
    match remote {
        _ if !bound.is_unspecified() => Ok(bound),
        Some(remote) => route_to(remote),
        None => {
            Err(io::Error::other("a wildcard address cannot be announced; listen on one address, or set `announce`"))
        }
    }
}

/// A non-blocking socket that is not bound yet. On `[::]` it serves IPv4 too.
pub(super) fn open_socket(address: SocketAddr, kind: Type) -> io::Result<Socket> {
    let socket = Socket::new(Domain::for_address(address), kind, None)?;
    if address.ip() == Ipv6Addr::UNSPECIFIED {
        socket.set_only_v6(false)?;
    }
    socket.set_nonblocking(true)?;
    Ok(socket)
}

/// Whether another port may do. Windows reserves ranges of them, and denies access to those.
pub(super) fn is_taken(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::AddrInUse || cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied
}

/// Undoes the IPv4-in-IPv6 form in which a dual-stack socket reports its peers.
pub(super) fn canonical(address: SocketAddr) -> SocketAddr {
    match address.ip().to_canonical() {
        IpAddr::V4(ip) => SocketAddr::from((ip, address.port())),
        IpAddr::V6(_) => address,
    }
}

/// `remote` in the form that a socket bound to `bound` takes.
pub(super) fn for_socket(bound: SocketAddr, remote: SocketAddr) -> SocketAddr {
    match remote {
        SocketAddr::V4(v4) if bound.is_ipv6() => SocketAddr::from((v4.ip().to_ipv6_mapped(), v4.port())),
        _ => remote,
    }
}
