//! Findings from captures and single messages.

mod file;
mod layers;
mod open;
mod packets;
mod recent;
mod signs;
mod skipped;
#[cfg(test)]
mod tests;
mod traffic;
mod transport;
mod watch;

use std::io::{self, Read};
use std::time::Duration;

use bytes::Bytes;
use encoding_rs::Encoding;
use serde::Serialize;

use crate::check::{Finding, rules};
use crate::result::Hop;
use crate::wire::floor;
use crate::wire::sip::{MAX_MESSAGE_BYTES, Message};
pub use skipped::{Blind, Cipher, Unjudged, Unrelated};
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
    /// A SIP message with its XML as the profile's keys have opened it.
    pub decrypted: Option<Message>,
    pub findings: Vec<Finding>,
}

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

#[derive(Debug, thiserror::Error)]
pub enum InspectError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the capture's header cannot be read: {0}")]
    Capture(&'static str),
    #[error("it is packed with {0}, and only gzip, Zstandard and LZ4 are read; unpack it first")]
    Packed(&'static str),
    #[error("it is compressed more than the limit of {0} times over; unpack it first")]
    Wrappings(usize),
    #[error("it is a capture in the format of {0}; `editcap -F pcapng` converts it")]
    OtherCapture(&'static str),
    #[error("it is no capture, and is larger than the limit of {MAX_MESSAGE_BYTES} bytes for one message")]
    TooLarge,
    #[error("it is empty")]
    Empty,
    #[error("it is none of pcap, pcapng, a SIP message, XML and SDP")]
    Unknown,
}

/// Tells the kind of file by its content, and hands each message to `found`, in order.
pub fn inspect(
    file: impl Read,
    viewpoint: &Viewpoint,
    found: &mut dyn FnMut(Inspected),
) -> Result<Unjudged, InspectError> {
    let (start, mut file) = file::unpacked(file)?;
    if let Some(format) = file::CaptureFormat::of(&start) {
        let mut packets = packets::Packets::new(Traffic::new(viewpoint, found));
        let lacking = format.read(&mut file, &mut |frame| packets.add(frame))?;
        let mut unjudged = packets.finish();
        unjudged.blind.extend(lacking);
        return Ok(unjudged);
    } else if let Some(refusal) = file::refusal(&start) {
        return Err(refusal);
    }
    let mut bytes = Vec::new();
    file.take(MAX_MESSAGE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    single(bytes.into(), viewpoint, found)
}

fn single(bytes: Bytes, viewpoint: &Viewpoint, found: &mut dyn FnMut(Inspected)) -> Result<Unjudged, InspectError> {
    if bytes.len() > MAX_MESSAGE_BYTES {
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
        decrypted: None,
        findings,
    };
    let mut unjudged = Unjudged::default();
    match text.trim_ascii_start() {
        [] => return Err(InspectError::Empty),
        [b'<', ..] | [0, b'<', ..] => {
            unjudged.blind.extend(watch::is_encrypted(&text).then_some((Blind::LoneDocument, 1)));
            found(alone(MessageKind::Xml, "XML", rules::xml(&bytes)));
        }
        [b'a'..=b'z', b'=', ..] => found(alone(MessageKind::Sdp, "SDP", rules::sdp(&text))),
        _ if floor::looks_like_floor(&bytes) => Traffic::new(viewpoint, found).floor(None, &bytes),
        start => {
            let mut traffic = Traffic::new(viewpoint, found);
            match Message::parse(&text) {
                Err(_) if !signs::mentions_sip(start) => return Err(InspectError::Unknown),
                Err(fault) => traffic.unreadable(None, text, &fault),
                Ok(message) => traffic.sip(None, message),
            }
            unjudged = traffic.into_unjudged();
        }
    }
    Ok(unjudged)
}
