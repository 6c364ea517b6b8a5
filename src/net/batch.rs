//! Several datagrams in one system call, where the system has such a call.

use std::io;
use std::net::SocketAddr;

use bytes::Bytes;
use tokio::net::UdpSocket;

pub(super) const MAX_DATAGRAM: usize = 65_535;

/// Room for the datagrams of one read.
pub(super) struct Intake {
    /// The system backs only those pages that a datagram has reached.
    room: Vec<u8>,
    filled: Vec<(usize, Option<SocketAddr>)>,
}

impl Intake {
    pub fn new(datagrams: usize) -> Self {
        Self { room: vec![0; datagrams * MAX_DATAGRAM], filled: Vec::with_capacity(datagrams) }
    }

    /// What the latest read brought, and from where.
    pub fn datagrams(&self) -> impl Iterator<Item = (&[u8], SocketAddr)> {
        let slots = self.room.chunks(MAX_DATAGRAM).zip(&self.filled);
        slots.filter_map(|(slot, &(length, source))| Some((slot.get(..length)?, source?)))
    }
}

#[cfg(target_os = "linux")]
mod system {
    use std::io::{IoSlice, IoSliceMut};
    use std::os::fd::AsRawFd;

    use nix::sys::socket::{MsgFlags, MultiHeaders, SockaddrStorage, recvmmsg, sendmmsg};
    use tokio::io::Interest;

    use super::*;

    impl Intake {
        /// An error means only that there was nothing, or echoes an ICMP error that is read elsewhere.
        pub fn read(&mut self, socket: &UdpSocket) {
            self.filled.clear();
            let mut slots: Vec<_> = self.room.chunks_mut(MAX_DATAGRAM).map(|slot| [IoSliceMut::new(slot)]).collect();
            let (room, mut headers) = (slots.len(), MultiHeaders::preallocate(slots.len(), None));
            let _ = socket.try_io(Interest::READABLE, || {
                let read = recvmmsg(socket.as_raw_fd(), &mut headers, &mut slots, MsgFlags::empty(), None)?;
                self.filled.extend(read.map(|datagram| (datagram.bytes, datagram.address.and_then(plain_address))));
                // Fewer than there is room for have emptied the socket, which saves the call that would say so.
                if self.filled.len() < room { Err(io::ErrorKind::WouldBlock.into()) } else { Ok(()) }
            });
        }
    }

    /// Sends the first datagram, and as many more as go. Returns how many went.
    pub fn send(socket: &UdpSocket, datagrams: &[(Bytes, SocketAddr)]) -> io::Result<usize> {
        let contents: Vec<_> = datagrams.iter().map(|(bytes, _)| [IoSlice::new(bytes)]).collect();
        let addresses: Vec<_> = datagrams.iter().map(|&(_, to)| Some(SockaddrStorage::from(to))).collect();
        let mut headers = MultiHeaders::preallocate(datagrams.len(), None);
        Ok(sendmmsg(socket.as_raw_fd(), &mut headers, &contents, addresses, [], MsgFlags::empty())?.count())
    }

    pub fn plain_address(address: SockaddrStorage) -> Option<SocketAddr> {
        let v4 = address.as_sockaddr_in().map(|v4| SocketAddr::from(*v4));
        v4.or_else(|| address.as_sockaddr_in6().map(|v6| SocketAddr::from(*v6)))
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use super::*;

    impl Intake {
        pub fn read(&mut self, socket: &UdpSocket) {
            self.filled.clear();
            let read = socket.try_recv_from(&mut self.room[..MAX_DATAGRAM]);
            self.filled.extend(read.map(|(length, source)| (length, Some(source))));
        }
    }

    pub fn send(socket: &UdpSocket, datagrams: &[(Bytes, SocketAddr)]) -> io::Result<usize> {
        let Some((bytes, to)) = datagrams.first() else { return Ok(0) };
        socket2::SockRef::from(socket).send_to(bytes, &(*to).into()).map(|_| 1)
    }
}

pub(super) use system::*;
