//! ICMP errors. Linux tells an unconnected socket which destination each is about.

pub(super) use system::*;

#[cfg(target_os = "linux")]
mod system {
    use std::io;
    use std::net::SocketAddr;
    use std::os::fd::AsRawFd;

    use nix::libc::{sock_extended_err, sockaddr_in6};
    use nix::sys::socket::{ControlMessageOwned, MsgFlags, SockaddrStorage, recvmsg, setsockopt, sockopt};
    use nix::sys::time::TimeSpec;
    use tokio::io::Interest;
    use tokio::net::UdpSocket;

    /// Where this is refused, an unreachable peer shows as a timeout.
    pub fn enable(socket: &std::net::UdpSocket, address: SocketAddr) {
        let _ = setsockopt(socket, sockopt::Ipv4RecvErr, &true);
        if address.is_ipv6() {
            let _ = setsockopt(socket, sockopt::Ipv6RecvErr, &true);
        }
    }

    pub fn take(socket: &UdpSocket) -> Option<(SocketAddr, io::Error)> {
        socket.try_io(Interest::ERROR, || read_error_queue(socket)).ok().flatten()
    }

    pub fn plain_address(address: SockaddrStorage) -> Option<SocketAddr> {
        let v4 = address.as_sockaddr_in().map(|v4| SocketAddr::from(*v4));
        v4.or_else(|| address.as_sockaddr_in6().map(|v6| SocketAddr::from(*v6)))
    }

    pub fn read_error_queue(socket: &impl AsRawFd) -> io::Result<Option<(SocketAddr, io::Error)>> {
        let mut control = nix::cmsg_space!(TimeSpec, (sock_extended_err, sockaddr_in6));
        let mut no_payload = [];
        let report = recvmsg::<SockaddrStorage>(
            socket.as_raw_fd(),
            &mut no_payload,
            Some(&mut control),
            MsgFlags::MSG_ERRQUEUE,
        )?;
        let address = report.address.and_then(plain_address);
        let error = report.cmsgs()?.find_map(|control| match control {
            ControlMessageOwned::Ipv4RecvErr(error, _) | ControlMessageOwned::Ipv6RecvErr(error, _) => {
                i32::try_from(error.ee_errno).ok()
            }
            _ => None,
        });
        // Path MTU discovery is routine: the retransmission goes out in fragments.
        let error = error.filter(|&number| number != nix::libc::EMSGSIZE);
        Ok(address.zip(error.map(io::Error::from_raw_os_error)))
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::io;
    use std::net::SocketAddr;

    use tokio::io::Interest;
    use tokio::net::UdpSocket;

    pub fn enable(_: &std::net::UdpSocket, _: SocketAddr) {}

    /// The error does not say which peer it is about, so it is only cleared.
    pub fn take(socket: &UdpSocket) -> Option<(SocketAddr, io::Error)> {
        let _ = socket.take_error();
        socket.try_io(Interest::ERROR, || Err(io::ErrorKind::WouldBlock.into())).ok()
    }
}
