use std::net::UdpSocket;
use std::time::{Duration, Instant};

use super::*;

fn batching() -> End {
    End::new(SocketConfig { batching: Batching::Offloaded, ..loopback() })
}

#[tokio::test]
async fn datagrams_keep_their_order_and_size_whether_the_socket_is_quiet_or_busy() {
    let (mut near, mut far) = (batching(), batching());
    exchange(&mut near, &mut far, Transport::Udp).await;
    for count in [1, 70, 70, 3, 1] {
        for length in 1..=count {
            near.socket.send(&message(length), far.peer(Transport::Udp)).unwrap();
        }
        for length in 1..=count {
            assert_eq!(far.arrival().await.message.body().len(), length);
        }
    }
}

#[tokio::test]
async fn a_datagram_that_is_read_late_has_the_time_at_which_it_came() {
    let (mut near, far) = (batching(), UdpSocket::bind("127.0.0.1:0").unwrap());
    // The system starts to stamp datagrams a moment after it is asked to.
    for _ in 0..1000 {
        tokio::task::yield_now().await;
        let before = Instant::now();
        far.send_to(&message(1), near.socket.local()).unwrap();
        std::thread::sleep(Duration::from_millis(20));
        let unread = Instant::now();
        let at = near.arrival().await.at;
        assert!(at + Duration::from_millis(1) >= before);
        if at < unread {
            return;
        }
    }
    panic!("every arrival has the time at which it was read");
}

#[tokio::test]
async fn one_datagram_that_cannot_go_or_arrive_is_told_and_holds_up_no_other() {
    let (mut near, mut far) = (batching(), End::new(loopback()));
    // Connected elsewhere, it holds the port and takes nothing from us.
    let deaf = UdpSocket::bind("127.0.0.1:0").unwrap();
    deaf.connect(far.socket.local()).unwrap();
    let closed = Peer::new(Transport::Udp, deaf.local_addr().unwrap());
    near.socket.send(&message(1), far.peer(Transport::Udp)).unwrap();
    assert!(matches!(
        near.socket.send(&message(70_000), far.peer(Transport::Udp)),
        Err(Failure { cause: Cause::Other(_), .. })
    ));
    for (length, peer) in [(1, closed), (1, closed), (2, far.peer(Transport::Udp))] {
        near.socket.send(&message(length), peer).unwrap();
    }
    for _ in 0..2 {
        assert_eq!(near.failure().await, Failure { peer: closed, cause: Cause::Refused });
    }
    far.arrival().await;
    assert_eq!(far.arrival().await.message.body().len(), 2);
}

#[tokio::test]
async fn what_waits_for_its_batch_leaves_when_the_socket_closes() {
    let (near, mut far) = (batching(), End::new(loopback()));
    for length in [1, 7] {
        near.socket.send(&message(length), far.peer(Transport::Udp)).unwrap();
    }
    drop(near);
    far.arrival().await;
    assert_eq!(far.arrival().await.message.body().len(), 7);
}
