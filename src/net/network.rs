//! The choice between the system's sockets and those in memory.

use std::io;
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::sync::Arc;

use tokio::io::{AsyncRead, AsyncWrite, DuplexStream};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;

use super::MemoryNetwork;

#[derive(Clone, Default)]
pub enum Network {
    #[default]
    System,
    Memory(Arc<MemoryNetwork>),
}

pub trait ByteStream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> ByteStream for T {}

pub enum Listener {
    System(TcpListener),
    Memory(mpsc::UnboundedReceiver<DuplexStream>),
}

impl Network {
    /// Also returns the address, with its port filled in. Must be called within a tokio runtime.
    pub fn listen(&self, address: SocketAddr) -> io::Result<(Listener, SocketAddr)> {
        match self {
            Self::System => {
                let listener = std::net::TcpListener::bind(address)?;
                listener.set_nonblocking(true)?;
                let address = listener.local_addr()?;
                Ok((Listener::System(TcpListener::from_std(listener)?), address))
            }
            Self::Memory(memory) => memory.listen(address).map(|(callers, at)| (Listener::Memory(callers), at)),
        }
    }

    pub(super) async fn connect(&self, host: &str, port: u16) -> io::Result<Box<dyn ByteStream>> {
        match self {
            Self::System => {
                let stream = TcpStream::connect((host, port)).await?;
                stream.set_nodelay(true)?;
                Ok(Box::new(stream))
            }
            Self::Memory(memory) => Ok(Box::new(memory.connect(port).await?)),
        }
    }

    /// Sends one datagram from a port that is closed at once.
    pub fn send_from_new_port(&self, own: IpAddr, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        match self {
            Self::System => UdpSocket::bind((own, 0))?.send_to(bytes, to).map(drop),
            Self::Memory(memory) => Err(memory.fall_short()),
        }
    }
}

impl Listener {
    pub(super) async fn accept(&mut self) -> io::Result<Box<dyn ByteStream>> {
        match self {
            Self::System(listener) => {
                let (stream, _) = listener.accept().await?;
                // It only costs time if this fails.
                let _ = stream.set_nodelay(true);
                Ok(Box::new(stream))
            }
            Self::Memory(callers) => match callers.recv().await {
                Some(stream) => Ok(Box::new(stream)),
                None => std::future::pending().await,
            },
        }
    }
}
