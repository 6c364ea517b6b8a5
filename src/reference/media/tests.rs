use std::net::Ipv4Addr;

use tokio::net::UdpSocket;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::time::timeout;

use super::*;
use crate::audio::{Codec, Decoder, Encoder, FRAME_SAMPLES, speech, wav};
use crate::lmr::{Action, Observation, Wav};
use crate::wire::floor::{Attribute, Field, Kind, Message, decode};
use crate::wire::rtp::{RtpPacket, RtpSource};
use crate::wire::sdp::Sdp;

const PATIENCE: Duration = Duration::from_secs(20);
const AMR: &str = "97\r\na=rtpmap:97 AMR-WB/16000";
const RADIO: &str = "sip:radio@iwf";

fn plane() -> (Media, UnboundedReceiver<MediaEvent>) {
    let (sender, events) = unbounded_channel();
    let (bind, timers) =
        (Ipv4Addr::LOCALHOST.into(), Timers { end_of_rtp: PATIENCE, repeat: PATIENCE, ..Timers::default() });
    (
        Media::new(
            MediaSettings { network: Default::default(), bind, announce: bind, multiplexes: false, timers },
            move |event| sender.send(event).unwrap(),
        ),
        events,
    )
}

fn member(id: &str) -> Peer {
    Peer::Member(Member::new(id))
}

/// The far end of a leg.
struct Remote {
    speech: UdpSocket,
    floor: UdpSocket,
    answer: String,
    source: RtpSource,
}

impl Remote {
    /// `formats` is the end of the audio line and its attributes.
    async fn join(session: &Session, peer: Peer, formats: &str, floor_params: &str) -> (Self, MediaLegId) {
        let bind = || UdpSocket::bind((Ipv4Addr::LOCALHOST, 0));
        let (speech, floor) = (bind().await.unwrap(), bind().await.unwrap());
        let [speech_port, floor_port] = [&speech, &floor].map(|socket| socket.local_addr().unwrap().port());
        let offer = format!(
            "v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio {speech_port} RTP/AVP {formats}\r\n\
             m=application {floor_port} udp MCPTT\r\na=fmtp:MCPTT {floor_params}\r\n"
        );
        let (leg, answer) = session.answer(peer, &Offer::read(offer.as_bytes(), &["PCMU".into()]).unwrap()).unwrap();
        let sdp = Sdp::parse(answer.as_bytes());
        speech.connect(sdp.speech().unwrap().address().unwrap()).await.unwrap();
        if let Some(line) = sdp.floor() {
            floor.connect(line.address().unwrap()).await.unwrap();
        }
        drop(sdp);
        session.start(leg);
        (Self { speech, floor, answer, source: RtpSource::new(speech_port.into()) }, leg)
    }

    async fn send(&self, message: Message) {
        self.floor.send(&message.encode()).await.unwrap();
    }

    async fn expect(&self, kind: Kind) -> Message {
        let message = decode(&receive(&self.floor).await).messages.remove(0);
        assert_eq!(message.kind, kind, "{message}");
        message
    }

    async fn talk(&mut self, frames: usize) {
        let mut encoder = Encoder::new(Codec::AMR_WB);
        for (index, frame) in words(frames).chunks(FRAME_SAMPLES).enumerate() {
            let packet = self.source.packet(97, 320 * index as u32, index == 0, encoder.encode(frame));
            self.speech.send(&packet.to_bytes()).await.unwrap();
        }
    }

    /// The payload type and the sound of the next packets, which must follow on from each other.
    async fn hear(&self, codec: Codec, frames: usize) -> (u8, Vec<i16>) {
        let mut packets = Vec::new();
        while packets.len() < frames {
            packets.push(RtpPacket::parse(receive(&self.speech).await.into()).unwrap());
        }
        assert!(
            packets.windows(2).all(|pair| pair[1].timestamp.wrapping_sub(pair[0].timestamp) == codec.frame_ticks())
        );
        let mut decoder = Decoder::new(codec);
        (packets[0].payload_type, packets.iter().flat_map(|packet| decoder.decode(&packet.payload).unwrap()).collect())
    }
}

async fn receive(socket: &UdpSocket) -> Vec<u8> {
    let mut buffer = vec![0; 2048];
    let length = timeout(PATIENCE, socket.recv(&mut buffer)).await.expect("nothing came").unwrap();
    buffer[..length].to_vec()
}

fn words(frames: usize) -> &'static [i16] {
    &speech::voice(0).sound()[..frames * FRAME_SAMPLES]
}

fn assert_as_loud_as_words(sound: &[i16], frames: usize) {
    let energy = |sound: &[i16]| sound.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    let ratio = energy(sound) / energy(words(frames));
    assert!((0.4..1.5).contains(&ratio), "{ratio}");
}

fn act(media: &Media, action: fn(String) -> Action) -> crate::lmr::Reply {
    media.radio(RADIO).perform(&action(RADIO.into()), true).unwrap()
}

fn play(user: String) -> Action {
    Action::Play { user, wav: Wav(wav::write(words(20)).as_ref().into()) }
}

#[tokio::test]
async fn an_answer_holds_only_what_was_offered_and_keeps_its_version_while_it_stands() {
    let session = plane().0.open(1, SessionSettings::default());
    let formats = format!("9 {AMR}\r\na=sendonly\r\nm=video 9 RTP/AVP 31");
    let (alice, leg) = Remote::join(&session, member("alice"), &formats, "mc_queueing;mc_priority=9").await;
    let lines: Vec<_> = alice.answer.lines().collect();
    for wanted in ["a=rtpmap:97 AMR-WB/16000", "a=recvonly", "m=video 0 RTP/AVP 31", "a=fmtp:MCPTT mc_priority=1"] {
        assert!(lines.contains(&wanted), "{wanted} is not in {lines:?}");
    }
    assert_eq!(session.reoffer(leg), alice.answer);
    let unknown_codec = b"v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio 9 RTP/AVP 0 9\r\n";
    assert!(matches!(Offer::read(unknown_codec, &[]), Err(MediaError::Unacceptable(_))));
}

#[tokio::test]
async fn an_arbiter_passes_the_talker_on_in_each_listeners_codec_and_reports_the_hang_time() {
    let (media, mut events) = plane();
    let session = media.open(7, SessionSettings { hang_time: Some(Duration::from_millis(50)), ..Default::default() });
    session.add_radio(Member::new(RADIO));
    act(&media, |user| Action::Record { user });
    let (mut alice, _) = Remote::join(&session, member("alice"), AMR, "mc_implicit_request").await;
    let aligned = "99\r\na=rtpmap:99 AMR-WB/16000\r\na=fmtp:99 octet-align=1";
    let (bob, _) = Remote::join(&session, member("bob"), aligned, "").await;
    let (carol, _) = Remote::join(&session, member("carol"), "0", "").await;
    alice.expect(Kind::Granted).await;
    assert_eq!(bob.expect(Kind::Taken).await.granted_party(), Some("alice"));
    assert_eq!(
        act(&media, |_| Action::Observe { what: Observation::Talker, user: None, group: None }).values(),
        ["alice"]
    );
    alice.talk(20).await;
    for (listener, codec, payload_type) in
        [(&bob, Codec::from_sdp("AMR-WB", "octet-align=1").unwrap(), 99), (&carol, Codec::PCMU, 0)]
    {
        let heard = listener.hear(codec, 20).await;
        assert_eq!(heard.0, payload_type);
        assert_as_loud_as_words(&heard.1, 20);
    }
    assert_as_loud_as_words(&wav::read(&act(&media, |user| Action::Recording { user }).wav().unwrap().0).unwrap(), 20);
    alice.send(Message::new(Kind::Release, 1)).await;
    bob.expect(Kind::Idle).await;
    for kind in [MediaEventKind::BurstEnded, MediaEventKind::Inactive] {
        assert_eq!(timeout(PATIENCE, events.recv()).await.unwrap(), Some(MediaEvent { call: 7, kind }));
    }
}

#[tokio::test]
async fn a_radio_talks_on_under_an_override_and_asks_again_after_a_revoke_that_it_missed() {
    let (media, _events) = plane();
    let session = media.open(1, SessionSettings { role: Role::Participant, ..Default::default() });
    let (server, _) = Remote::join(&session, Peer::Controller("police".into()), AMR, "").await;
    session.add_radio(Member::new(RADIO));
    act(&media, |user| Action::Press { user });
    let request = server.expect(Kind::Request).await;
    assert_eq!((request.user(), request.track_info()), (Some(RADIO), None));
    server.send(Message::new(Kind::Granted, 1)).await;
    let taken = Message::new(Kind::Taken, 1).with(Field::Indicator(Indicator::DUAL_FLOOR));
    server.send(Message { ack_required: true, ..taken }).await;
    server.expect(Kind::Ack).await;
    act(&media, play);
    assert_as_loud_as_words(&server.hear(Codec::AMR_WB, 20).await.1, 20);
    server.send(Message::new(Kind::Revoke, 1)).await;
    server.expect(Kind::Release).await;
    server.send(Message::new(Kind::Idle, 1)).await;
    server.expect(Kind::Request).await;
}

#[tokio::test]
async fn a_relay_marks_requests_and_routes_the_answers_by_that_mark() {
    let session = plane().0.open(1, SessionSettings { role: Role::Relay, queueing: true, ..Default::default() });
    let (server, _) = Remote::join(&session, Peer::Controller("incident".into()), AMR, "").await;
    let (mut alice, _) = Remote::join(&session, member("alice"), AMR, "mc_queueing").await;
    let (bob, bobs_leg) = Remote::join(&session, member("bob"), AMR, "").await;
    assert!(!alice.answer.contains("mc_queueing"), "the controller does not queue");
    let mut marks = Vec::new();
    for client in [&alice, &bob] {
        client.send(Message::new(Kind::Request, 5)).await;
        marks.push(Field::TrackInfo(server.expect(Kind::Request).await.track_info().unwrap().clone()));
    }
    server.send(Message::new(Kind::Granted, 1).with(marks[0].clone())).await;
    server.send(Message::new(Kind::QueuePositionInfo, 1).with(marks[1].clone())).await;
    assert_eq!(alice.expect(Kind::Granted).await.track_info(), None);
    assert_eq!(bob.expect(Kind::Taken).await.values(Attribute::Indicator), ["normal", "temporary-group"]);
    bob.expect(Kind::QueuePositionInfo).await;
    alice.talk(3).await;
    assert_eq!(server.hear(Codec::AMR_WB, 3).await, bob.hear(Codec::AMR_WB, 3).await);
    session.remove_leg(bobs_leg);
    assert!(server.expect(Kind::Release).await.fields.contains(&marks[1]));
}

#[tokio::test]
async fn held_speech_is_dropped_and_a_waiting_request_is_served_afterwards() {
    let session = plane().0.open(1, SessionSettings { speech_held: true, ..Default::default() });
    let (mut alice, _) = Remote::join(&session, member("alice"), AMR, "mc_implicit_request").await;
    let (bob, _) = Remote::join(&session, member("bob"), AMR, "").await;
    alice.talk(1).await;
    alice.expect(Kind::Revoke).await;
    session.hold_speech(false);
    alice.expect(Kind::Granted).await;
    alice.talk(2).await;
    bob.hear(Codec::AMR_WB, 2).await;
}

#[tokio::test]
async fn many_calls_in_turn_use_few_ports() {
    let (media, _events) = plane();
    let offers = (0..500).map(|key| media.open(key, SessionSettings::default()).offer(member("alice")).unwrap().1);
    let ports: std::collections::HashSet<_> =
        offers.map(|offer| Sdp::parse(offer.as_bytes()).speech().unwrap().port).collect();
    assert_eq!(ports.len(), 32);
}
