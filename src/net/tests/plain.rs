use std::net::{IpAddr, Ipv4Addr};

use tokio::io::AsyncReadExt;
use tokio::net::{TcpSocket, TcpStream};

use super::*;
use crate::net::connections::{MAX_CONNECTIONS, MAX_QUEUED_MESSAGES};
use crate::net::{Channel, Network};

const LOOPBACK: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

#[tokio::test]
async fn one_port_carries_full_size_messages_over_udp_and_tcp() {
    let (mut near, mut far) = (End::new(loopback()), End::new(loopback()));
    exchange(&mut near, &mut far, Transport::Udp).await;
    exchange(&mut near, &mut far, Transport::Tcp).await;
    let [first, second] = [(); 2].map(|()| near.socket.send(&message(1), far.peer(Transport::Tcp)).unwrap());
    assert_eq!(first, second, "the connection is reused");
}

#[tokio::test]
#[ignore = "needs IPv6 on loopback"]
async fn ipv6_works_too() {
    let (mut near, mut far) = (End::new(config("[::1]:0")), End::new(config("[::1]:0")));
    assert!(near.socket.announced().starts_with("[::1]:"));
    exchange(&mut near, &mut far, Transport::Udp).await;
    exchange(&mut near, &mut far, Transport::Tcp).await;
}

#[tokio::test]
async fn a_wildcard_is_never_announced() {
    let derived = End::new(SocketConfig { towards: Some(LOOPBACK), ..config("0.0.0.0:0") });
    assert_eq!(derived.socket.announced(), format!("127.0.0.1:{}", derived.socket.local().port()));
    let named = SocketConfig { announce_host: Some("2001:db8::1".into()), announce_port: Some(7), ..loopback() };
    assert_eq!(End::new(named).socket.announced(), "[2001:db8::1]:7");
    for config in [config("0.0.0.0:0"), SocketConfig { announce_host: Some("0.0.0.0".into()), ..loopback() }] {
        assert!(SipSocket::bind(config, Sink::queue().0).err().unwrap().to_string().contains("wildcard"));
    }
}

#[tokio::test]
async fn a_fixed_port_is_refused_while_in_use_and_free_after_close() {
    let first = End::new(loopback());
    let same = SocketConfig { bind: first.socket.local(), ..loopback() };
    assert!(SipSocket::bind(same.clone(), Sink::queue().0).is_err());
    first.socket.close().await;
    End::new(same);
}

#[tokio::test]
async fn a_refused_connection_is_an_event() {
    let deaf = TcpSocket::new_v4().unwrap();
    deaf.bind((LOOPBACK, 0).into()).unwrap();
    let (mut near, peer) = (End::new(loopback()), Peer::new(Transport::Tcp, deaf.local_addr().unwrap()));
    near.socket.send(&message(1), peer).unwrap();
    assert_eq!(near.failure().await, Failure { peer, cause: Cause::Refused });
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_closed_udp_port_is_an_event_and_does_not_disturb_other_peers() {
    let (mut near, mut far) = (End::new(loopback()), End::new(loopback()));
    // Connected elsewhere, it keeps the port but refuses us.
    let deaf = std::net::UdpSocket::bind((LOOPBACK, 0)).unwrap();
    deaf.connect(far.socket.local()).unwrap();
    let peer = Peer::new(Transport::Udp, deaf.local_addr().unwrap());
    for _ in 0..3 {
        near.socket.send(&message(1), peer).unwrap();
        near.socket.send(&message(2), far.peer(Transport::Udp)).unwrap();
    }
    for _ in 0..3 {
        assert_eq!(near.failure().await, Failure { peer, cause: Cause::Refused });
        assert_eq!(far.arrival().await.message.body(), b"xx");
    }
    exchange(&mut near, &mut far, Transport::Udp).await;
}

#[tokio::test]
async fn keep_alives_are_passed_over_and_garbage_is_reported() {
    let (near, mut far) = (End::new(loopback()), End::new(loopback()));
    for bytes in [&b"\r\n\r\n"[..], b"\x80garbage"] {
        near.socket.send(&Bytes::from_static(bytes), far.peer(Transport::Udp)).unwrap();
    }
    assert!(matches!(far.event().await, NetEvent::Unreadable(unreadable) if unreadable.bytes.ends_with(b"garbage")));
}

#[tokio::test]
async fn a_response_whose_connection_is_gone_goes_to_the_via_port() {
    let (near, mut far) = (End::new(loopback()), End::new(loopback()));
    let gone = Peer { reopen_port: Some(far.socket.local().port()), ..near.peer(Transport::Tcp) };
    near.socket.send(&message(3), gone).unwrap();
    assert_eq!(far.arrival().await.message.body(), b"xxx");
}

#[tokio::test]
async fn connections_and_their_queues_are_bounded() {
    let (near, far) = (End::new(loopback()), End::new(loopback()));
    let mut connections = Vec::new();
    for _ in 0..=MAX_CONNECTIONS {
        connections.push(TcpStream::connect(far.socket.local()).await.unwrap());
    }
    assert_eq!(connections[0].read(&mut [0]).await.unwrap(), 0, "the idlest is closed");
    let bytes = message(1);
    let sends = (0..=MAX_QUEUED_MESSAGES).map(|_| near.socket.send(&bytes, far.peer(Transport::Tcp)));
    assert_eq!(sends.filter_map(Result::err).map(|failure| failure.cause).collect::<Vec<_>>(), [Cause::Congested]);
}

#[tokio::test]
async fn the_guard_keeps_packets_from_hosts_that_are_not_named() {
    let guard = Guard::new(["localhost", "[::1]"]).await.unwrap();
    assert_eq!(guard.resolve("LocalHost.", 5060), Ok((LOOPBACK, 5060).into()));
    assert_eq!(guard.resolve("[::ffff:127.0.0.1]", 1), Ok((LOOPBACK, 1).into()));
    assert!(guard.resolve("127.0.0.2", 1).unwrap_err().to_string().contains("`allow-hosts`"));
    let open = Guard::default().and_any_address();
    assert!(
        open.resolve("127.0.0.2", 1).is_ok()
            && open.resolve("localhost", 1).is_err()
            && open.resolve("0.0.0.0", 1).is_err()
    );

    let (strict, other, mut far) =
        (End::new(SocketConfig { guard: Arc::default(), ..loopback() }), End::new(loopback()), End::new(loopback()));
    for transport in [Transport::Udp, Transport::Tcp] {
        assert!(matches!(
            strict.socket.send(&message(1), far.peer(transport)).unwrap_err().cause,
            Cause::NotAllowed(_)
        ));
        other.socket.send(&message(2), far.peer(transport)).unwrap();
        assert_eq!(far.arrival().await.message.body(), b"xx");
    }
}

#[test]
fn media_ports_are_even_announced_and_within_their_range() {
    let announced = "192.0.2.1".parse().unwrap();
    let free = MediaPorts::new(Network::System, LOOPBACK, announced, None).allocate().unwrap();
    let port = free[Channel::Speech].announced.port();
    assert_eq!(
        (free[Channel::Speech].announced, port % 2, free[Channel::Floor].announced.port() % 2),
        ((announced, port).into(), 0, 0)
    );

    let taken = MediaPorts::new(Network::System, LOOPBACK, announced, Some(port..=port + 1)).allocate().err().unwrap();
    assert!(taken.to_string().contains(&format!("{port}-{}", port + 1)));
    let range = port - 41..=port;
    let ports = MediaPorts::new(Network::System, LOOPBACK, announced, Some(range.clone()));
    let [first, second] = [(); 2].map(|()| ports.allocate().unwrap()[Channel::Speech].announced.port());
    assert!(first != second && range.contains(&first) && range.contains(&second) && first % 2 == 0);
}

#[tokio::test]
async fn reports_take_the_port_above_speech_and_a_call_does_without_if_the_range_has_none() {
    let ports_of =
        |sockets: &MediaSockets| sockets.channels().map(|on| sockets[on].announced.port()).collect::<Vec<_>>();
    for network in [Network::System, Network::Memory(MemoryNetwork::start())] {
        let ports = ports_of(&MediaPorts::new(network, LOOPBACK, LOOPBACK, None).allocate().unwrap());
        assert!(matches!(ports[..], [_, speech, reports] if reports == speech + 1), "{ports:?}");
    }
    // Below the ports that the system hands out, so that no other test has them.
    let narrow = MediaPorts::new(Network::System, LOOPBACK, LOOPBACK, Some(24_100..=24_102));
    for _ in 0..2 {
        assert_eq!(ports_of(&narrow.allocate().unwrap()), [24_102, 24_100, 24_101]);
    }
    let _in_the_way = std::net::UdpSocket::bind((LOOPBACK, 24_101)).unwrap();
    assert_eq!(narrow.allocate().unwrap().channels().count(), 2);
}
