//! The form of a session description (RFC 4566, TS 24.380 12.1.2).

use std::net::IpAddr;

use super::findings::{Findings, Quoted};
use crate::check::Severity;
use crate::rule::Rule;
use crate::wire::scan::{before, cut, position};
use crate::wire::sdp::{Codec, FloorParams, Line, Media, Sdp};
use crate::wire::sip::grammar::{Class, number};

/// Line types in the order of RFC 4566 5. `r` goes with `t`.
const SESSION_ORDER: &str = "vosiuepcbtzka";
const MEDIA_ORDER: &str = "micbka";
const REPEATABLE: &str = "epbtra";
const DYNAMIC_TYPES: std::ops::RangeInclusive<u8> = 96..=127;

static HOST_NAME: Class = Class::alphanumeric_and(b"-._");

pub(super) fn check(bytes: &[u8], findings: &mut Findings) {
    let sdp = Sdp::parse(bytes);
    findings.faults(&sdp.faults);
    if let Some(at) = memchr::memchr_iter(b'\n', bytes).find(|at| !bytes[..*at].ends_with(b"\r")) {
        findings.warning(Rule::SDP_LINE_END, at, "an SDP line ends in LF without CR");
    }
    for kind in ['v', 'o', 's', 't'] {
        if !sdp.lines.iter().any(|line| line.kind == kind) {
            findings.error(Rule::SDP_MISSING, 0, format_args!("the SDP has no `{kind}=` line"));
        }
    }
    order(sdp.session(), SESSION_ORDER, findings);
    for line in &sdp.lines {
        if let Err(wanted) = value(line) {
            let text = format_args!("the `{}=` line is {}, and has to be {wanted}", line.kind, Quoted(line.value));
            findings.add(
                Rule::SDP_VALUE,
                if maps_static_type(line) { Severity::Warning } else { Severity::Error },
                line.offset,
                text,
            );
        } else if line.kind == 's' && line.value.is_empty() {
            findings.warning(
                Rule::SDP_SESSION_NAME,
                line.offset,
                "the `s=` line is empty; a space or a dash stands for no name",
            );
        }
    }
    for media in sdp.media() {
        order(media.lines, MEDIA_ORDER, findings);
        if media.is_active() {
            stream(&sdp, &media, findings);
            super::floor_stream::check(&sdp, &media, findings);
        }
    }
    if let (Some(speech), Some(_)) = (sdp.speech(), sdp.floor()) {
        mcptt_speech(&speech, findings);
    }
}

/// Its codec is known whatever the line says.
fn maps_static_type(line: &Line<'_>) -> bool {
    let payload_type = line.value.strip_prefix("rtpmap:").and_then(|map| number::<u8>(map.split(' ').next()?));
    payload_type.is_some_and(|number| number < *DYNAMIC_TYPES.start())
}

fn order(lines: &[Line<'_>], wanted: &str, findings: &mut Findings) {
    let mut latest: Option<(usize, char)> = None;
    for &Line { kind, offset, .. } in lines {
        match (position(wanted, if kind == 'r' { b't' } else { kind as u8 }), latest) {
            (None, _) => findings.error(Rule::SDP_ORDER, offset, format_args!("a `{kind}=` line has no place here")),
            (Some(rank), Some((before, other))) if rank < before => {
                findings.error(
                    Rule::SDP_ORDER,
                    offset,
                    format_args!("the `{kind}=` line has to come before `{other}=` (RFC 4566 5)"),
                );
            }
            (_, Some((_, other)))
                if other == kind && !REPEATABLE.contains(kind) && (kind, wanted) != ('c', MEDIA_ORDER) =>
            {
                findings.error(Rule::SDP_ORDER, offset, format_args!("the `{kind}=` line appears twice"));
            }
            (Some(rank), _) => latest = Some((rank, kind)),
        }
    }
}

/// Exactly `N` words.
fn words<const N: usize>(text: &str) -> Option<[&str; N]> {
    let mut words = text.split_ascii_whitespace();
    let found: [&str; N] = std::array::from_fn(|_| words.next().unwrap_or(""));
    (!found.contains(&"") && words.next().is_none()).then_some(found)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn value(line: &Line<'_>) -> Result<(), &'static str> {
    let text = line.value;
    let (valid, wanted) = match line.kind {
        'v' => (text.trim_ascii_end() == "0", "0"),
        'o' => (
            words(text).is_some_and(|[_, id, version, _, _, _]| is_digits(id) && is_digits(version)),
            "a user, two numbers, a network type, an address type and an address",
        ),
        'c' => (words(text).is_some_and(is_connection), "`IN IP4` or `IN IP6` and an address of that type"),
        't' => (words(text).is_some_and(|times: [&str; 2]| times.into_iter().all(is_digits)), "two numbers"),
        'b' => (
            text.split_once(':').is_some_and(|(_, width)| is_digits(width.trim_ascii())),
            "a type, a colon and a number",
        ),
        'm' => (is_media(text), "a media type, a port, a protocol and its formats"),
        _ => match line.attribute() {
            Some(("", _)) => (false, "an attribute"),
            Some(("rtpmap", map)) => {
                (Codec::from_rtpmap(map).is_some(), "a payload type, an encoding and a clock rate")
            }
            _ => return Ok(()),
        },
    };
    if valid { Ok(()) } else { Err(wanted) }
}

fn is_connection([network, family, address]: [&str; 3]) -> bool {
    let host = before(address, b'/');
    network == "IN"
        && match (family, host.parse()) {
            ("IP4", Ok(IpAddr::V4(_))) | ("IP6", Ok(IpAddr::V6(_))) => true,
            ("IP4" | "IP6", Err(_)) => HOST_NAME.spells(host) && host.contains(char::is_alphabetic),
            _ => false,
        }
}

fn is_media(text: &str) -> bool {
    let mut words = text.split_ascii_whitespace().skip(1).peekable();
    let has_port = words.next().is_some_and(|port| {
        let (port, count) = cut(port, b'/').unwrap_or((port, "1"));
        number::<u16>(port).is_some() && number::<u16>(count).is_some()
    });
    let is_rtp = words.next().is_some_and(|protocol| protocol.starts_with("RTP/"));
    has_port && words.peek().is_some() && (!is_rtp || words.all(|format| number::<u8>(format).is_some_and(|n| n < 128)))
}

fn stream(sdp: &Sdp<'_>, media: &Media<'_>, findings: &mut Findings) {
    let offset = media.lines[0].offset;
    if !media.lines.iter().chain(sdp.session()).any(|line| line.kind == 'c') {
        findings.error(Rule::SDP_MISSING, offset, "neither the session nor this stream has a `c=` line");
    }
    if media.protocol.starts_with("RTP/") {
        let mapped = media
            .attributes("rtpmap")
            .filter_map(Codec::from_rtpmap)
            .fold(0_u128, |set, codec| set | 1 << codec.payload_type);
        for unnamed in
            media.formats().filter_map(number::<u8>).filter(|n| DYNAMIC_TYPES.contains(n) && mapped >> n & 1 == 0)
        {
            let text = format_args!(
                "the dynamic payload type {unnamed} has no `a=rtpmap`, so its codec is unknown (RFC 3264 5.1)"
            );
            findings.error(Rule::SDP_RTPMAP, offset, text);
        }
    }
    let has =
        |name| media.lines.iter().chain(sdp.session()).filter_map(Line::attribute).any(|(written, _)| written == name);
    if media.attribute("candidate").is_some() && !(has("ice-ufrag") && has("ice-pwd")) {
        findings.warning(
            Rule::SDP_ICE,
            offset,
            "the stream has ICE candidates without `ice-ufrag` and `ice-pwd` (RFC 8839 5.4)",
        );
    }
    if media.is_floor() {
        floor(media, findings);
    }
}

fn floor(media: &Media<'_>, findings: &mut Findings) {
    if media.protocol != "udp" {
        let text = format_args!("the floor control protocol is spelt {}, not `udp`", Quoted(media.protocol));
        findings.note(Rule::SDP_FLOOR_PROTOCOL, media.lines[0].offset, text);
    }
    let offset = media.lines.iter().find(|line| line.value.starts_with("fmtp")).map(|line| line.offset);
    for param in FloorParams::split(media.fmtp("MCPTT").unwrap_or("")) {
        let mut read = FloorParams::default();
        if param.name.eq_ignore_ascii_case("MCPTT") {
            findings.error(Rule::SDP_FLOOR_FORMAT_TWICE, offset, "`a=fmtp` names the format MCPTT twice (RFC 4566 6)");
        } else if !read.take(param) {
            let text = format_args!("the floor parameter {} is unknown, and so has no effect", Quoted(param.name));
            findings.warning(Rule::SDP_FLOOR_UNKNOWN_PARAM, offset, text);
        } else if param.name.eq_ignore_ascii_case("mc_priority") && read.priority.is_none_or(|priority| priority == 0) {
            let text = format_args!(
                "`mc_priority` is {}, and has to be from 1 to 255 (TS 24.380 12.1.2.2)",
                Quoted(param.value.unwrap_or(""))
            );
            // TS 24.380 14.2.3 has a server copy `user-priority`, which TS 24.481 lets be 0.
            let severity = if read.priority.is_some() { Severity::Warning } else { Severity::Error };
            findings.add(Rule::SDP_FLOOR_PRIORITY, severity, offset, text);
        }
    }
}

fn mcptt_speech(speech: &Media<'_>, findings: &mut Findings) {
    let offset = speech.lines[0].offset;
    if speech.title() != Some("speech") {
        findings.note(Rule::SDP_SPEECH_TITLE, offset, "the audio stream of an MCPTT session has no `i=speech`");
    }
    if speech.codecs().next().is_some() && !speech.codecs().any(|codec| codec.name.eq_ignore_ascii_case("AMR-WB")) {
        findings.note(Rule::SDP_SPEECH_CODEC, offset, "the audio stream of an MCPTT session has no AMR-WB");
    }
}
