//! What a scripted device gets from the harness on its media ports.

use std::collections::BTreeSet;
use std::net::UdpSocket;

use crate::support::device::Device;

/// The OPTIONS gives what the device has sent with its answer the time to be read.
const ALICE_TALKS: &str = "
steps:
  - { send: INVITE, from: alice, to: fire }
  - { expect: 200, at: alice }
  - { send: OPTIONS, from: alice, to: fire }
  - { expect: 200, at: alice }
  - { talk: alice, for: 200ms }
";

fn waiting_at(socket: &UdpSocket) -> Vec<Vec<u8>> {
    socket.set_nonblocking(true).unwrap();
    let mut buffer = [0; 1500];
    std::iter::from_fn(|| socket.recv(&mut buffer).ok().map(|length| buffer[..length].to_vec())).collect()
}

#[test]
fn speech_comes_in_the_mode_that_the_device_asks_for() {
    let speech = UdpSocket::bind("127.0.0.1:0").unwrap();
    let (own, port) = (speech.try_clone().unwrap(), speech.local_addr().unwrap().port());
    let device = Device::start(move |heard| {
        let Some((_, offered)) = heard.text.split_once("m=audio ") else { return heard.answer(200) };
        let sdp = format!(
            "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio {port} RTP/AVP 97\r\n\
             b=RS:0\r\nb=RR:0\r\na=rtpmap:97 AMR-WB/16000\r\nm=application 0 udp MCPTT\r\n"
        );
        let asking_for_mode_1 = [0x80, 97, 0, 1, 0, 0, 0, 0, 0, 0, 0, 5, 0x17, 0xc0];
        own.send_to(&asking_for_mode_1, format!("127.0.0.1:{}", offered.split(' ').next().unwrap())).unwrap();
        heard.answer_with(200, "Content-Type: application/sdp\r\n", &sdp);
    });
    device.run(ALICE_TALKS);
    let frame_type = |packet: &Vec<u8>| (packet[12] & 7) << 1 | packet[13] >> 7;
    assert_eq!(waiting_at(&speech).iter().map(frame_type).collect::<BTreeSet<_>>(), [1].into());
}
