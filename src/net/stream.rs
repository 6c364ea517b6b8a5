//! Messages in and out of one connection.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::{Notify, mpsc};
use tokio::time::{Instant, timeout, timeout_at};

use super::event::{Arrival, Cause, NetEvent, Sink};
use crate::clock::now;
use crate::stack::Peer;
use crate::wire::sip::{Frame, Framer};

/// From the first byte of a message to its last, in either direction.
pub(super) const MAX_MESSAGE_TIME: Duration = Duration::from_secs(32);
const READ_BYTES: usize = 16 * 1024;
/// Queued messages that go out in one write.
const WRITE_BATCH: usize = 64;

/// Runs until the peer closes the connection, or the queue's sender is dropped.
pub(super) async fn serve(
    stream: impl AsyncRead + AsyncWrite,
    peer: Peer,
    local: SocketAddr,
    queue: &mut mpsc::Receiver<Bytes>,
    sink: &Sink,
) -> Result<(), Cause> {
    let (reader, writer) = tokio::io::split(stream);
    let ping = Notify::new();
    tokio::select! {
        // Reading first: it may hold the alert that explains why a write fails.
        biased;
        outcome = read(reader, peer, local, &ping, sink) => outcome,
        outcome = write(writer, queue, &ping) => outcome,
    }
}

async fn read(
    mut reader: impl AsyncRead + Unpin,
    source: Peer,
    local: SocketAddr,
    ping: &Notify,
    sink: &Sink,
) -> Result<(), Cause> {
    let mut framer = Framer::default();
    let mut buffer = Vec::with_capacity(READ_BYTES);
    let mut deadline = None;
    loop {
        buffer.clear();
        let read = match deadline {
            Some(deadline) => timeout_at(deadline, reader.read_buf(&mut buffer)).await.map_err(|_| {
                Cause::Framing(format!("a message was still incomplete after {} s", MAX_MESSAGE_TIME.as_secs()))
            })?,
            None => reader.read_buf(&mut buffer).await,
        };
        match read {
            Ok(1..) => framer.push(&buffer),
            // Many peers close without ceremony, and between messages nothing is lost by it.
            Err(error) if !matches!(error.kind(), io::ErrorKind::UnexpectedEof | io::ErrorKind::ConnectionReset) => {
                return Err(error.into());
            }
            Err(error) if error.kind() == io::ErrorKind::ConnectionReset && framer.pending().is_empty() => {
                return Err(Cause::Reset);
            }
            _ if framer.pending().is_empty() => return Ok(()),
            _ => return Err(Cause::Framing("the connection was closed in the middle of a message".into())),
        }
        let at = now();
        while let Some(frame) = framer.next_frame().transpose() {
            match frame {
                Ok(Frame::Ping) => ping.notify_one(),
                Ok(Frame::Message(message)) => {
                    deadline = None;
                    sink.deliver(NetEvent::Message(Arrival { message, source, local, at })).await;
                }
                Err(error) => {
                    let cause = Cause::Framing(format!("the connection was closed, as it does not carry SIP: {error}"));
                    sink.deliver(NetEvent::Unreadable(super::Unreadable {
                        bytes: error.bytes,
                        fault: error.fault,
                        source,
                        local,
                        at,
                    }))
                    .await;
                    return Err(cause);
                }
            }
        }
        if !framer.pending().is_empty() {
            deadline.get_or_insert_with(|| Instant::now() + MAX_MESSAGE_TIME);
        }
    }
}

async fn write(
    mut writer: impl AsyncWrite + Unpin,
    queue: &mut mpsc::Receiver<Bytes>,
    ping: &Notify,
) -> Result<(), Cause> {
    let mut batch = Vec::new();
    loop {
        tokio::select! {
            count = queue.recv_many(&mut batch, WRITE_BATCH) => if count == 0 { break },
            () = ping.notified() => batch.push(Bytes::from_static(b"\r\n")),
        }
        let bytes = std::mem::take(&mut batch).concat();
        let written = async {
            writer.write_all(&bytes).await?;
            writer.flush().await
        };
        timeout(MAX_MESSAGE_TIME, written).await.or(Err(Cause::Congested))??;
    }
    let _ = timeout(MAX_MESSAGE_TIME, writer.shutdown()).await;
    Ok(())
}
