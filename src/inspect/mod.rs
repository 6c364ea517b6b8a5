//! Findings from captures and single messages.

mod capture;
mod packets;
mod recent;
mod streams;
#[cfg(test)]
mod tests;
mod traffic;
mod watch;

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::time::Duration;

use bytes::Bytes;
use encoding_rs::Encoding;
use serde::Serialize;

use crate::check::{Finding, rules};
use crate::result::Hop;
use crate::wire::floor;
use crate::wire::sip::{MAX_MESSAGE_BYTES, Message};
use traffic::Traffic;
pub use watch::{DeviceAddress, Viewpoint};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum MessageKind {
    Sip,
    Floor,
    Xml,
    Sdp,
    /// No message: a packet of speech or the end of a capture, at which a monitor found something.
    Other,
}

impl MessageKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Sip => "SIP message",
            Self::Floor => "floor control message",
            Self::Xml => "XML document",
            Self::Sdp => "session description",
            Self::Other => "other place",
        }
    }
}

/// Where in a capture a message ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FramePlace {
    /// From 1, as Wireshark counts.
    pub frame: u64,
    /// Since the first frame.
    pub time: Duration,
    pub hop: Hop,
}

/// One message, judged.
#[derive(Clone, Debug)]
pub struct Inspected {
    pub kind: MessageKind,
    pub place: Option<FramePlace>,
    /// Such as `INVITE` or `200 OK (BYE)`.
    pub summary: String,
    pub bytes: Bytes,
    /// A floor control message that could be decoded.
    pub floor: Option<floor::Message>,
    pub findings: Vec<Finding>,
}

/// A part of a capture that could not be judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum Blind {
    #[error("the file is damaged or cut short after frame {0}")]
    DamagedAfter(u64),
    #[error("frames of link type {0}, which is not read")]
    LinkType(u32),
    #[error("frames that the capture's snapshot length cut short")]
    Snapped,
    #[error("IP fragments that never made up a whole packet")]
    Fragments,
    #[error("gaps in TCP streams that carry SIP")]
    Gap,
    #[error("TCP streams that end inside a SIP message")]
    Unfinished,
    #[error("TLS streams, which cannot be read")]
    Tls,
}

/// How often each kind of blind spot came up.
pub type BlindSpots = BTreeMap<Blind, u64>;

/// Why the monitors could judge less than they might.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Caveat {
    #[error("only the form of messages was judged; with --device the monitors follow the calls too")]
    NoDevice,
    #[error(
        "the monitors saw no SIP between the device and another end; where both are on one host, give --device a port"
    )]
    DeviceNotSeen,
    #[error("the monitors do not know the users and groups of this run; give --profile")]
    NoCast,
    #[error("frames of the run are missing, so the monitors judged only what began after each gap")]
    FramesLeftOut,
    #[error(
        "the device sent a body that cannot be read, so the monitors lost track; if it is protected, --profile gives the keys"
    )]
    UnreadBody,
}

#[derive(Debug, Default)]
pub struct Unjudged {
    pub blind: BlindSpots,
    pub caveats: Vec<Caveat>,
}

#[derive(Debug, thiserror::Error)]
pub enum InspectError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the capture's header cannot be read: {0}")]
    Capture(String),
    #[error("it is compressed; unpack it first")]
    Compressed,
    #[error("it is no capture, and is larger than the limit of {MAX_MESSAGE_BYTES} bytes for one message")]
    TooLarge,
    #[error("it is empty")]
    Empty,
    #[error("it is none of pcap, pcapng, a SIP message, XML and SDP")]
    Unknown,
}

/// Tells the kind of file by its content, and hands each message to `found`, in order.
pub fn inspect(
    mut file: impl Read,
    viewpoint: &Viewpoint,
    found: &mut dyn FnMut(Inspected),
) -> Result<Unjudged, InspectError> {
    let mut start = Vec::new();
    file.by_ref().take(4).read_to_end(&mut start)?;
    if let Some(format) = capture::CaptureFormat::of(&start) {
        let mut packets = packets::Packets::new(Traffic::new(viewpoint, found));
        let damage = format.read(start.chain(file), &mut |frame| packets.add(frame))?;
        let mut unjudged = packets.finish();
        unjudged.blind.extend(damage.map(|blind| (blind, 1)));
        return Ok(unjudged);
    }
    file.take(MAX_MESSAGE_BYTES as u64).read_to_end(&mut start)?;
    single(start.into(), viewpoint, found)?;
    Ok(Unjudged::default())
}

fn single(bytes: Bytes, viewpoint: &Viewpoint, found: &mut dyn FnMut(Inspected)) -> Result<(), InspectError> {
    if bytes.starts_with(b"\x1f\x8b") {
        return Err(InspectError::Compressed);
    } else if bytes.len() > MAX_MESSAGE_BYTES {
        return Err(InspectError::TooLarge);
    }
    // A byte-order mark comes from the editor that saved the file, not from the device.
    let text = match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) if encoding == encoding_rs::UTF_8 => bytes.slice(mark..),
        Some((encoding, _)) => encoding.decode_with_bom_removal(&bytes).0.into_owned().into(),
        None => bytes.clone(),
    };
    let alone = |kind, summary: &str, findings| Inspected {
        kind,
        place: None,
        summary: summary.into(),
        bytes: text.clone(),
        floor: None,
        findings,
    };
    match text.trim_ascii_start() {
        [] => return Err(InspectError::Empty),
        [b'<', ..] | [0, b'<', ..] => found(alone(MessageKind::Xml, "XML", rules::xml(&bytes))),
        [b'a'..=b'z', b'=', ..] => found(alone(MessageKind::Sdp, "SDP", rules::sdp(&text))),
        _ if floor::looks_like_floor(&bytes) => Traffic::new(viewpoint, found).floor(None, &bytes),
        start => match Message::parse(&text) {
            Err(_) if !traffic::mentions_sip(start) => return Err(InspectError::Unknown),
            Err(fault) => Traffic::new(viewpoint, found).unreadable(None, text, &fault),
            Ok(message) => Traffic::new(viewpoint, found).sip(None, message),
        },
    }
    Ok(())
}
