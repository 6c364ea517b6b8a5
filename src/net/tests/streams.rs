//! Framing on a connection, in virtual time.

use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream};
use tokio::sync::mpsc;

use super::*;
use crate::net::stream::{MAX_MESSAGE_TIME, serve};

/// Serves a connection whose far end does `act` and then closes. Reads are at most `chunk` bytes long.
async fn run(chunk: usize, act: impl AsyncFnOnce(DuplexStream)) -> (Result<(), Cause>, Vec<NetEvent>) {
    let (near, far) = tokio::io::duplex(chunk);
    let address = "127.0.0.1:1".parse().unwrap();
    let ((sink, mut events), (_sender, mut queue)) = (Sink::queue(), mpsc::channel(1));
    let (outcome, ()) =
        tokio::join!(serve(near, Peer::new(Transport::Tcp, address), address, &mut queue, &sink), act(far));
    (outcome, std::iter::from_fn(|| events.try_recv().ok()).collect())
}

#[tokio::test(start_paused = true)]
async fn messages_are_framed_however_the_stream_is_cut() {
    let stream = [&message(3)[..], b"\r\n", &message(0), &message(5)].concat();
    for chunk in 1..=stream.len() {
        let (outcome, events) = run(chunk, async |mut far| far.write_all(&stream).await.unwrap()).await;
        let length =
            |event| if let NetEvent::Message(arrival) = event { arrival.message.body().len() } else { panic!() };
        assert_eq!((outcome, events.into_iter().map(length).collect()), (Ok(()), vec![3, 0, 5]));
    }
}

#[tokio::test(start_paused = true)]
async fn an_idle_connection_stays_open_and_answers_a_ping() {
    let (outcome, _) = run(1024, async |mut far| {
        far.write_all(&message(1)).await.unwrap();
        tokio::time::sleep(MAX_MESSAGE_TIME * 10).await;
        far.write_all(b"\r\n\r\n").await.unwrap();
        assert_eq!(far.read_u16().await.unwrap().to_be_bytes(), *b"\r\n");
    })
    .await;
    assert_eq!(outcome, Ok(()));
}

#[tokio::test(start_paused = true)]
async fn a_drip_and_an_endless_head_are_cut_off() {
    for (piece, pause, cause) in
        [(1, Duration::from_secs(1), "still incomplete"), (4096, Duration::ZERO, "does not carry SIP")]
    {
        let (outcome, _) = run(4096, async |mut far| {
            far.write_all(b"MESSAGE sip:b SIP/2.0\r\nSubject: ").await.unwrap();
            while far.write_all(&vec![b'x'; piece]).await.is_ok() {
                tokio::time::sleep(pause).await;
            }
        })
        .await;
        assert!(outcome.unwrap_err().to_string().contains(cause));
    }
}

#[tokio::test(start_paused = true)]
async fn a_close_in_mid_message_is_reported() {
    let (outcome, events) = run(1024, async |mut far| far.write_all(&message(9)[..70]).await.unwrap()).await;
    assert!(outcome.unwrap_err().to_string().contains("middle of a message") && events.is_empty());
}
