//! How a description announces floor control (TS 29.380 4.3.3.1, TS 24.380 12.1.2).

use super::findings::{Findings, Quoted};
use crate::rule::Rule;
use crate::wire::sdp::{FloorParams, Line, Media, Sdp};

const FORMAT: &str = "MCPTT";

/// `media` is any active stream, since a wrong line may not look like floor control.
pub(super) fn check(sdp: &Sdp<'_>, media: &Media<'_>, findings: &mut Findings) {
    let has_format = media.formats().any(|format| format.eq_ignore_ascii_case(FORMAT));
    if !has_format && (media.is_audio() || media.fmtp(FORMAT).is_none()) {
        return;
    }
    let Line { value, offset, .. } = media.lines[0];
    if !media.is_floor() || !media.protocol.eq_ignore_ascii_case("udp") || media.formats().count() > 1 {
        let text = format_args!("the floor control stream is {}, not `application PORT udp MCPTT`", Quoted(value));
        findings.warning(Rule::SDP_FLOOR_LINE, offset, text);
    }
    if sdp.media().any(|other| takes_reports_at(&other, media)) {
        let text = format_args!("floor control has port {}, which is the RTCP port of another stream", media.port);
        findings.warning(Rule::SDP_FLOOR_PORT, offset, text);
    }
    options(media, findings);
}

fn takes_reports_at(stream: &Media<'_>, floor: &Media<'_>) -> bool {
    if !stream.is_active() || !stream.protocol.starts_with("RTP/") {
        return false;
    }
    let wishes = stream.rtcp_wishes();
    let place = if wishes.shares_port { stream.host().zip(Some(stream.port)) } else { stream.rtcp_destination() };
    let is_off = wishes.none_for_senders && wishes.none_for_receivers;
    !is_off && place.is_some() && place == floor.host().zip(Some(floor.port))
}

fn options(media: &Media<'_>, findings: &mut Findings) {
    let is_option = |name: &str| name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("mc_"));
    let mut has_line = false;
    for line in media.lines {
        let objection = match line.attribute() {
            Some((name, _)) if is_option(name) => "is a floor option outside `a=fmtp:MCPTT`",
            Some(("fmtp", value)) => {
                let (format, params) = value.split_once([' ', '\t']).unwrap_or((value, ""));
                let mut named = FloorParams::split(params).filter(|param| is_option(param.name));
                if !format.eq_ignore_ascii_case(FORMAT) {
                    "does not name the format MCPTT"
                } else if std::mem::replace(&mut has_line, true) {
                    "is a second line of floor options"
                } else if named.any(|param| !FloorParams::default().take(param)) {
                    "has a floor option under a name that is not defined"
                } else {
                    continue;
                }
            }
            _ => continue,
        };
        findings.warning(Rule::SDP_FLOOR_OPTIONS, line.offset, format_args!("{} {objection}", Quoted(line.value)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_the_port_and_the_options_are_each_judged() {
        for (rest, wanted) in [
            ("m=application 5002 UDP MCPTT\na=fmtp:MCPTT mc_queueing;x-vendor", ""),
            ("a=rtcp:6000\nm=application 5001 udp MCPTT", ""),
            ("a=rtcp-mux\nm=application 5001 udp MCPTT", ""),
            ("b=RS:0\nb=RR:0\nm=application 5001 udp MCPTT", ""),
            ("m=application 5001 udp MCPTT\nc=IN IP4 192.0.2.2", ""),
            ("m=application 5001 udp BFCP", ""),
            ("m=application 5001 udp MCPTT", "sdp.floor.port"),
            ("a=rtcp:6000\nm=application 6000 udp MCPTT", "sdp.floor.port"),
            ("a=rtcp-mux\nm=application 5000 udp MCPTT", "sdp.floor.port"),
            ("m=application 5002 tcp MCPTT", "sdp.floor.line"),
            ("m=control 5002 udp MCPTT", "sdp.floor.line"),
            ("m=application 5002 udp TBCP\na=fmtp:MCPTT mc_queueing", "sdp.floor.line"),
            ("m=application 5002 udp MCPTT\na=mc_queueing", "sdp.floor.options"),
            ("m=application 5002 udp MCPTT\na=fmtp:0 mc_queueing", "sdp.floor.options"),
            ("m=application 5002 udp MCPTT\na=fmtp:MCPTT mc_queuing", "sdp.floor.options"),
            ("m=application 5002 udp MCPTT\na=fmtp:MCPTT mc_queueing\na=fmtp:MCPTT mc_priority=1", "sdp.floor.options"),
        ] {
            let text = format!("c=IN IP4 192.0.2.1\nm=audio 5000 RTP/AVP 0\n{rest}\n");
            let (sdp, mut findings) = (Sdp::parse(text.as_bytes()), Findings::default());
            sdp.media().for_each(|media| check(&sdp, &media, &mut findings));
            let found: String = findings.finish().iter().map(|finding| finding.rule.to_string()).collect();
            assert_eq!(found, wanted, "{rest}");
        }
    }
}
