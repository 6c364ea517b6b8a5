//! The media of one call: its sockets, what was negotiated, and what has arrived.

use std::net::SocketAddr;

use super::port::Port;
use super::receive::Incoming;
use super::repeats::Repeats;
use crate::audio::track::Arrival;
use crate::audio::{Codec, PayloadFormat};
use crate::engine::sip::LegId;
use crate::net::{Guard, Refusal};
use crate::stack::token;
use crate::wire::rtp::RtpSource;
use crate::wire::sdp::{self, FloorParams, Sdp, SdpWriter};

pub(super) const SRTP_ONLY: &str = "the device insists on SRTP, which the harness does not offer";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channel {
    Speech,
    Floor,
}

/// Why nothing can be sent on a channel.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Obstacle {
    #[error("the device has sent no SDP")]
    NoDescription,
    #[error("the call's SDP has no speech stream")]
    NoSpeech,
    #[error("the call's SDP has no floor control stream")]
    NoFloor,
    #[error("{SRTP_ONLY}")]
    Srtp,
    #[error("the call has no codec that the harness can code: AMR-WB, PCMU or PCMA")]
    NoCodec,
    #[error(transparent)]
    Host(#[from] Refusal),
}

pub(super) struct Stream {
    pub leg: LegId,
    pub rtp: Port,
    pub floor: Port,
    session_id: u32,
    version: u32,
    /// Of the latest description that we sent, what follows the session's lines.
    sections: Box<str>,
    /// There is none while the sockets are not watched.
    pub flow: Option<Box<Flow>>,
}

/// A call whose media is in use.
pub(super) struct Flow {
    pub peer: Peer,
    /// The floor control server that the call is part of, where the harness is its focus.
    pub conference: Option<usize>,
    /// The call is established, and has not ended.
    pub is_live: bool,
    /// One for each of our talkers.
    pub sources: Vec<RtpSource>,
    pub arrivals: Vec<Arrival>,
    /// When each RTP packet came, whatever its payload.
    pub incoming: Vec<Incoming>,
    pub repeats: Repeats,
}

/// What the device's latest description and ours come to.
pub(super) struct Peer {
    pub speech: Result<(SocketAddr, PayloadFormat), Obstacle>,
    pub floor: Result<SocketAddr, Obstacle>,
    pub wants_speech: bool,
    /// Every payload type in either description, with its codec if we have it.
    pub payload_types: Vec<(u8, Option<Codec>)>,
    pub their_floor: FloorParams,
    pub our_floor: FloorParams,
}

impl Stream {
    pub fn new(leg: LegId, (rtp, floor): (Port, Port)) -> Self {
        Self {
            leg,
            rtp,
            floor,
            session_id: (token::number() >> 33) as u32,
            version: 0,
            sections: Box::default(),
            flow: None,
        }
    }

    pub fn port(&self, channel: Channel) -> &Port {
        match channel {
            Channel::Speech => &self.rtp,
            Channel::Floor => &self.floor,
        }
    }

    /// The latest description that we sent.
    pub fn description(&self) -> Option<String> {
        (self.version > 0).then(|| self.session_lines().finish() + &self.sections)
    }

    /// The version goes up only if something has changed (RFC 3264 8).
    pub fn describe(&mut self, write: impl FnOnce(&mut SdpWriter, &Self)) -> String {
        self.version += 1;
        let mut writer = self.session_lines();
        let start = writer.written().len();
        write(&mut writer, self);
        let sections = &writer.written()[start..];
        if self.version > 1 && *self.sections == *sections {
            self.version -= 1;
            return self.session_lines().finish() + sections;
        }
        self.sections = sections.into();
        writer.finish()
    }

    fn session_lines(&self) -> SdpWriter {
        SdpWriter::new(self.rtp.announced.ip(), self.session_id.into(), self.version.into())
    }
}

impl Flow {
    pub fn new(peer: Peer, conference: Option<usize>) -> Self {
        let (sources, arrivals, incoming, repeats) = Default::default();
        Self { peer, conference, is_live: false, sources, arrivals, incoming, repeats }
    }
}

impl Peer {
    pub fn new(ours: &Sdp, theirs: Option<&Sdp>, guard: &Guard) -> Self {
        let (speech, floor) = (theirs.and_then(plain_speech), theirs.and_then(Sdp::floor));
        let address =
            |media: sdp::Media| Ok::<_, Obstacle>(guard.resolve(media.host().unwrap_or_default(), media.port)?);
        let our_codecs: Vec<_> = ours.speech().iter().flat_map(sdp::Media::codecs).collect();
        let their_codecs: Vec<_> = speech.iter().flat_map(sdp::Media::codecs).collect();
        Self {
            speech: match (theirs, speech) {
                (None, _) => Err(Obstacle::NoDescription),
                (Some(theirs), None) if is_srtp_only(theirs) => Err(Obstacle::Srtp),
                (_, None) => Err(Obstacle::NoSpeech),
                (_, Some(media)) => {
                    address(media).and_then(|address| Ok((address, format_to_send(&our_codecs, &their_codecs)?)))
                }
            },
            floor: match (theirs, floor.filter(|_| ours.floor().is_some())) {
                (None, _) => Err(Obstacle::NoDescription),
                (_, None) => Err(Obstacle::NoFloor),
                (_, Some(media)) => address(media),
            },
            wants_speech: speech.is_some_and(|media| media.direction().receives()),
            payload_types: their_codecs
                .iter()
                .chain(&our_codecs)
                .map(|codec| (codec.payload_type, coded(codec)))
                .collect(),
            their_floor: floor.map(|media| media.floor_params()).unwrap_or_default(),
            our_floor: ours.floor().map(|media| media.floor_params()).unwrap_or_default(),
        }
    }

    pub fn obstacle(&self, channel: Channel) -> Option<&Obstacle> {
        match channel {
            Channel::Speech => self.speech.as_ref().err(),
            Channel::Floor => self.floor.as_ref().err(),
        }
    }
}

pub(super) fn coded(codec: &sdp::Codec) -> Option<Codec> {
    Codec::from_sdp(codec.name, codec.fmtp)
        .filter(|known| known.clock_rate() == codec.clock_rate && codec.channels == 1)
}

/// The first of theirs that we named too, under the same number if there is one.
fn format_to_send(ours: &[sdp::Codec], theirs: &[sdp::Codec]) -> Result<PayloadFormat, Obstacle> {
    let shared = |same_number: bool| {
        let is_ours = |codec: &&sdp::Codec| {
            let fits = |our: &sdp::Codec| !same_number || our.payload_type == codec.payload_type;
            ours.iter().any(|our| our.name.eq_ignore_ascii_case(codec.name) && fits(our))
        };
        let format =
            |codec: &sdp::Codec| Some(PayloadFormat { payload_type: codec.payload_type, codec: coded(codec)? });
        theirs.iter().filter(is_ours).find_map(format)
    };
    shared(true).or_else(|| shared(false)).ok_or(Obstacle::NoCodec)
}

pub(super) fn is_plain_speech(media: &sdp::Media) -> bool {
    media.is_active() && media.is_audio() && !media.is_secure()
}

fn plain_speech<'a>(sdp: &'a Sdp) -> Option<sdp::Media<'a>> {
    sdp.media().find(is_plain_speech)
}

pub(super) fn is_srtp_only(sdp: &Sdp) -> bool {
    sdp.media().any(|media| media.is_audio() && media.is_secure()) && plain_speech(sdp).is_none()
}
