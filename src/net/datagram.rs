//! SIP over UDP.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;

use bytes::Bytes;
use socket2::{SockRef, Type};
use tokio::io::Interest;
use tokio::net::UdpSocket;

use super::address::{canonical, open_socket};
use super::batch::Intake;
use super::event::{Arrival, NetEvent, Sink, Unreadable, now};
use crate::stack::{Peer, Transport};
use crate::wire::sip::Message;

/// Asked of the system for each direction; it may grant less.
const SOCKET_BUFFER: usize = 4 << 20;

pub(super) fn bind(address: SocketAddr) -> io::Result<UdpSocket> {
    let socket = open_socket(address, Type::DGRAM)?;
    // Small buffers only cost throughput.
    let _ = socket.set_recv_buffer_size(SOCKET_BUFFER);
    let _ = socket.set_send_buffer_size(SOCKET_BUFFER);
    socket.bind(&address.into())?;
    let socket = UdpSocket::from_std(socket.into())?;
    icmp::enable(&socket, address);
    Ok(socket)
}

pub(super) fn send(socket: &UdpSocket, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
    // Not through tokio, which refuses until its reactor has seen the socket writable.
    despite_earlier_errors(|| SockRef::from(socket).send_to(bytes, &to.into()).map(drop))
}

/// An ICMP error about an earlier datagram, to any peer, fails one later call in its place.
pub(super) fn despite_earlier_errors<T>(send: impl Fn() -> io::Result<T>) -> io::Result<T> {
    send().or_else(|_| send()).or_else(|_| send())
}

pub(super) async fn receive(socket: Arc<UdpSocket>, local: SocketAddr, sink: Sink, mut intake: Intake) {
    while let Ok(ready) = socket.ready(Interest::READABLE | Interest::ERROR).await {
        if ready.is_error()
            && let Some((address, error)) = icmp::take(&socket)
        {
            sink.fail(Peer::new(Transport::Udp, canonical(address)), error.into()).await;
        }
        intake.read(&socket);
        let at = now();
        for (bytes, source) in intake.datagrams() {
            let is_keep_alive = bytes.iter().all(|byte| matches!(byte, b'\r' | b'\n' | 0));
            if !is_keep_alive {
                let source = Peer::new(Transport::Udp, canonical(source));
                let event = match Message::parse(bytes) {
                    Ok(message) => NetEvent::Message(Arrival { message, source, local, at }),
                    Err(fault) => {
                        let bytes = Bytes::copy_from_slice(bytes);
                        NetEvent::Unreadable(Unreadable { bytes, fault, source, local, at })
                    }
                };
                sink.deliver(event).await;
            }
            // Other tasks get their turn, however many datagrams come.
            tokio::task::consume_budget().await;
        }
        tokio::task::consume_budget().await;
    }
}

/// Linux tells an unconnected socket which destination an ICMP error is about.
#[cfg(target_os = "linux")]
mod icmp {
    use std::io;
    use std::net::SocketAddr;
    use std::os::fd::AsRawFd;

    use nix::libc::{sock_extended_err, sockaddr_in6};
    use nix::sys::socket::{ControlMessageOwned, MsgFlags, SockaddrStorage, recvmsg, setsockopt, sockopt};
    use tokio::io::Interest;
    use tokio::net::UdpSocket;

    /// Where this is refused, an unreachable peer shows as a timeout.
    pub fn enable(socket: &UdpSocket, address: SocketAddr) {
        let _ = setsockopt(socket, sockopt::Ipv4RecvErr, &true);
        if address.is_ipv6() {
            let _ = setsockopt(socket, sockopt::Ipv6RecvErr, &true);
        }
    }

    pub fn take(socket: &UdpSocket) -> Option<(SocketAddr, io::Error)> {
        socket.try_io(Interest::ERROR, || read_error_queue(socket)).ok().flatten()
    }

    fn read_error_queue(socket: &UdpSocket) -> io::Result<Option<(SocketAddr, io::Error)>> {
        let mut control = nix::cmsg_space!(sock_extended_err, sockaddr_in6);
        let mut no_payload = [];
        let report = recvmsg::<SockaddrStorage>(
            socket.as_raw_fd(),
            &mut no_payload,
            Some(&mut control),
            MsgFlags::MSG_ERRQUEUE,
        )?;
        let address = report.address.and_then(crate::net::batch::plain_address);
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
mod icmp {
    use std::io;
    use std::net::SocketAddr;

    use tokio::io::Interest;
    use tokio::net::UdpSocket;

    pub fn enable(_: &UdpSocket, _: SocketAddr) {}

    /// The error does not say which peer it is about, so it is only cleared.
    pub fn take(socket: &UdpSocket) -> Option<(SocketAddr, io::Error)> {
        let _ = socket.take_error();
        socket.try_io(Interest::ERROR, || Err(io::ErrorKind::WouldBlock.into())).ok()
    }
}
