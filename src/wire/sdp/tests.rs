use std::net::{IpAddr, SocketAddr};

use proptest::prelude::*;

use super::read::MAX_LINES;
use super::*;
use crate::wire::examples::seeded;

#[test]
fn a_stream_takes_from_the_session_what_it_does_not_say_itself() {
    let text = b"v=0\ns=caf\xe9\nc=IN IP4 192.0.2.1\na=sendonly\nm=audio 0 RTP/AVP 0\nm=audio 4000/2 RTP/AVP 98 8 97\n\
                 a=rtpmap:97 AMR-WB/16000/1\na=fmtp:97 max-red=0; octet-align=1\nm=application 4002 UDP mcptt\nc=IN IP6 ::1\na=inactive";
    let sdp = Sdp::parse(text);
    let (speech, floor) = (sdp.speech().unwrap(), sdp.floor().unwrap());
    assert_eq!((speech.address(), speech.direction()), ("192.0.2.1:4000".parse().ok(), Direction::SendOnly));
    assert_eq!((floor.address(), floor.direction()), ("[::1]:4002".parse().ok(), Direction::Inactive));
    let codecs: Vec<_> = speech.codecs().map(|codec| (codec.name, codec.param("octet-align"))).collect();
    assert_eq!((codecs, sdp.faults.len()), (vec![("PCMA", None), ("AMR-WB", Some("1"))], 0));
}

#[test]
fn floor_parameters_are_read_in_every_dialect() {
    for text in ["mc_queueing;mc_priority=5", "mc_priority=5:mc_queueing", "MCPTT mc_priority = 5; mc_queueing;other;"]
    {
        assert_eq!(
            FloorParams::parse(text),
            FloorParams { queueing: true, priority: Some(5), ..Default::default() },
            "{text}"
        );
    }
}

#[test]
fn lines_are_bounded() {
    let text = "a=x\r\n".repeat(MAX_LINES + 1);
    let sdp = Sdp::parse(text.as_bytes());
    assert_eq!((sdp.lines.len(), sdp.faults[0].rule.as_str()), (MAX_LINES, "sdp.limit"));
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn what_is_written_is_read_back(
        ip: IpAddr,
        port in 1..u16::MAX,
        (payload_type, name, channels, fmtp) in (0..128_u8, "[A-Z][A-Z-]{0,6}", 1..3_u8, "([a-z]=[0-9];?){0,3}"),
        (flags, priority, ssrc, floor_ssrc) in any::<([bool; 4], Option<u8>, Option<u32>, Option<u32>)>(),
    ) {
        let codec = Codec { payload_type, name: &name, clock_rate: 16_000, channels, fmtp: &fmtp };
        let [queueing, granted, implicit_request, no_floor_control] = flags;
        let params = FloorParams { queueing, priority, granted, implicit_request, ssrc, floor_ssrc, no_floor_control };
        let text = SdpWriter::new(ip, 1, 2).line('a', "x\r\nm=video").speech(port, &[codec]).floor(port + 1, &params.to_string()).finish();
        let sdp = Sdp::parse(text.as_bytes());
        let speech = sdp.speech().unwrap();
        prop_assert_eq!((speech.address(), speech.codecs().collect::<Vec<_>>()), (Some(SocketAddr::new(ip, port)), vec![codec]));
        prop_assert_eq!((sdp.floor().unwrap().floor_params(), sdp.media().count()), (params, 2));
    }
}
