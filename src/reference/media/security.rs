//! SRTP and SRTCP on a call's legs (TS 29.380 13.3). Floor control, the radios and the faults see plain packets.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use schemars::JsonSchema;
use serde::Deserialize;

use super::call::MediaCall;
use super::{MediaLegId, Peer, lock, now};
use crate::audio::PayloadFormat;
use crate::media_keys::{Link, MediaKind, MediaTamper};
use crate::net::Channel;
use crate::wire::floor::{Kind, Message};
use crate::wire::rtp::RtpPacket;
use crate::wire::rtp::rtcp::RtcpReport;
use crate::wire::srtp::{Opened, ReplayList, SpeechKeys, SpeechOpener, SpeechSealer};

/// With two members, the bandwidth never asks for more than this least interval (RFC 3550 6.2).
const REPORT_INTERVAL: Duration = Duration::from_secs(5);
/// Most talkers whose latest packet a call keeps; the oldest goes first.
const MAX_PASSING: usize = 8;
/// The tag, the index and the MKI.
const SRTCP_TRAILER: usize = 24;

/// A check that a fault leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(title = "`lapse`")]
pub enum Lapse {
    /// It acts on a floor message in clear.
    TakesClear,
    /// It does not check the tag.
    IgnoresTag,
    /// It does not check the MKI.
    IgnoresKeyId,
    /// It acts on a floor message that it has had.
    TakesReplays,
    /// It acts on the subtype, which is in clear, of a message that does not open.
    TrustsHeader,
    /// It takes the rollover counter to be 0.
    IgnoresRollover,
}

/// A leg to a server with which floor control is protected.
pub(super) struct LegSecurity {
    link: Arc<Link>,
    replays: ReplayList,
    /// Of our reports.
    ssrc: u32,
    report_due: Option<Instant>,
}

#[derive(Default)]
pub(super) struct SpeechSecurity {
    /// The call's own, which go before those of its group.
    pub keys: Option<SpeechKeys>,
    /// With the MIKEY message that offers them.
    pub key_attribute: Option<std::sync::Arc<str>>,
    opener: SpeechOpener,
    passing: Vec<Passing>,
    /// For the radios. One talker in two formats is two streams, which must not share indexes.
    sealers: Vec<(Option<PayloadFormat>, SpeechSealer)>,
}

/// A talker's latest packet from a leg.
struct Passing {
    datagram: Bytes,
    /// If it did not open, its payload is cipher text.
    packet: RtpPacket,
    opened: Option<Opened>,
}

impl LegSecurity {
    pub fn start_reports(&mut self) {
        self.report_due = Some(now() + randomised(REPORT_INTERVAL / 2));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.report_due
    }
}

impl MediaCall {
    pub(super) fn security_towards(&self, peer: &Peer) -> Option<Box<LegSecurity>> {
        let keyring = self.media.0.keyring.get()?;
        let link = keyring.link(keyring.population().name_of(peer.id()))?;
        Some(Box::new(LegSecurity { link, replays: ReplayList::default(), ssrc: fastrand::u32(1..), report_due: None }))
    }

    /// `None` if speech is not protected.
    pub(super) fn speech_keys(&self) -> Option<SpeechKeys> {
        let of_group = || {
            let (keyring, group) = (self.media.0.keyring.get()?, self.settings.key_group.as_deref()?);
            let delivered = lock(&self.media.0.group_keys).get(group).cloned();
            delivered.or_else(|| keyring.group_keys(keyring.population().name_of(group).unwrap_or_default()))
        };
        self.security.keys.clone().or_else(of_group)
    }

    /// `None` if the datagram must have no effect.
    pub(super) fn open_floor(&mut self, id: MediaLegId, datagram: Bytes) -> Option<Bytes> {
        if self.leg(id)?.security.is_none() {
            return Some(datagram);
        }
        let lapse = self.lapse(MediaKind::Floor, id);
        let LegSecurity { link, replays, .. } = self.leg_mut(id)?.security.as_deref_mut()?;
        let Some(opened) = link.key.open(&datagram) else { return lapse?.misread(link, &datagram) };
        (replays.admits(opened.ssrc, opened.index) || lapse == Some(Lapse::TakesReplays)).then_some(opened.plain)
    }

    pub(super) fn seal_control(&self, id: MediaLegId, kind: MediaKind, plain: Bytes) -> Bytes {
        let Some(LegSecurity { link, .. }) = self.leg(id).and_then(|leg| leg.security.as_deref()) else { return plain };
        let tamper = self.tamper(kind, id);
        let other = self.media.0.keyring.get().filter(|_| tamper == Some(MediaTamper::OtherPeer));
        other.and_then(|keyring| keyring.other_link(link)).as_ref().unwrap_or(link).seal(&plain, tamper).into()
    }

    /// Speech is opened only for the radios. A packet that does not open still goes on to the other legs.
    pub(super) fn open_speech(&mut self, id: MediaLegId, datagram: Bytes) -> Option<RtpPacket> {
        let Some(keys) = self.speech_keys() else { return RtpPacket::parse(datagram).ok() };
        let mut header = datagram.to_vec();
        // The count of the padding is encrypted with it.
        *header.first_mut()? &= !0x20;
        let unopened = RtpPacket::parse(header.into()).ok()?;
        let (party, lapse) = (self.party_of(id), self.lapse(MediaKind::Speech, id));
        let talkers = [self.control.talker().unwrap_or_default(), &party];
        let opened = self.security.opener.open(&keys, &datagram, &talkers);
        let opened = opened.filter(|opened| lapse != Some(Lapse::IgnoresRollover) || opened.index >> 16 == 0);
        let packet = opened.as_ref().map_or(Some(unopened), |opened| RtpPacket::parse(opened.plain.clone()).ok())?;
        let passing = &mut self.security.passing;
        passing.retain(|other| other.packet.ssrc != packet.ssrc);
        passing.truncate(MAX_PASSING - 1);
        passing.insert(0, Passing { datagram, packet: packet.clone(), opened });
        Some(packet)
    }

    /// For a source whose speech is protected: whether its latest packet opened.
    pub(super) fn has_opened(&self, ssrc: u32) -> Option<bool> {
        self.security.passing.iter().find(|passing| passing.packet.ssrc == ssrc).map(|passing| passing.opened.is_some())
    }

    /// `voice` is the SSRC that the packet had before the edge. `None` if there is no key to talk with.
    pub(super) fn seal_speech(&mut self, id: MediaLegId, packet: &RtpPacket, voice: u32) -> Option<Bytes> {
        let Some(keys) = self.speech_keys() else { return Some(packet.to_bytes()) };
        let (tamper, party) = (self.tamper(MediaKind::Speech, id), self.party_of(id));
        let format = self.leg(id)?.sending_format().filter(|_| keys.is_group());
        let radio = self.seats.iter().find(|seat| seat.ssrc == voice).map(|seat| seat.member.id.as_str());
        let SpeechSecurity { passing, sealers, .. } = &mut self.security;
        let mut once = SpeechSealer::default();
        let (keying, sealer) = match passing.iter().find(|passing| passing.packet.ssrc == voice && radio.is_none()) {
            Some(passing) if passing.packet == *packet && tamper.is_none() => return Some(passing.datagram.clone()),
            Some(Passing { opened: Some(opened), .. }) => {
                once.resume(packet.ssrc, opened.index);
                (opened.keying.clone(), &mut once)
            }
            Some(_) => return Some(packet.to_bytes()),
            None => {
                let index = sealers.iter().position(|(known, _)| *known == format).unwrap_or_else(|| {
                    let first_rollover = if format.is_some() { (sealers.len() as u32) << 16 } else { 0 };
                    sealers.push((format, SpeechSealer::starting_at(first_rollover)));
                    sealers.len() - 1
                });
                (keys.keying(radio.unwrap_or(&party))?, &mut sealers[index].1)
            }
        };
        Some(Bytes::from(match tamper {
            Some(tamper) => tamper.seal_speech(sealer, keying, &packet.to_bytes()),
            None => sealer.seal(&keying, &packet.to_bytes()),
        }))
    }

    /// A receiver report that names its source, and says nothing of the reception.
    pub(super) fn send_reports(&mut self, now: Instant) {
        for index in 0..self.legs.len() {
            let security = self.legs[index].security.as_deref_mut();
            let Some(security) = security.filter(|security| security.report_due.is_some_and(|due| due <= now)) else {
                continue;
            };
            security.report_due = Some(now + randomised(REPORT_INTERVAL));
            let (ssrc, leg) = (security.ssrc, &self.legs[index]);
            let report = RtcpReport { ssrc, sent: None, blocks: &[], cname: &format!("{ssrc:08x}") }.to_bytes();
            if let Some(to) = leg.remote.as_ref().and_then(|remote| remote.reports) {
                leg.lease.send(Channel::Reports, &self.seal_control(leg.id, MediaKind::Reports, report), to);
            }
        }
    }

    fn tamper(&self, kind: MediaKind, leg: MediaLegId) -> Option<MediaTamper> {
        self.media.0.edge.get()?.tamper(kind, self.leg(leg)?.peer.id())
    }

    fn lapse(&self, kind: MediaKind, leg: MediaLegId) -> Option<Lapse> {
        self.media.0.edge.get()?.lapse(kind, self.leg(leg)?.peer.id())
    }
}

impl Lapse {
    pub fn suits(self, kind: MediaKind) -> bool {
        kind == if self == Self::IgnoresRollover { MediaKind::Speech } else { MediaKind::Floor }
    }

    /// What it makes of a floor datagram that does not open.
    fn misread(self, link: &Link, datagram: &Bytes) -> Option<Bytes> {
        match self {
            Self::TakesClear => Some(datagram.clone()),
            Self::IgnoresKeyId => Some(link.key.open_unnamed(datagram.split_last_chunk::<4>()?.0)?.plain),
            Self::IgnoresTag => {
                // GCM encrypts with a key stream, so sealing the cipher text under its own index decrypts it.
                let (text, trailer) = datagram.split_last_chunk::<SRTCP_TRAILER>()?;
                let index = u32::from_be_bytes(*trailer[16..].first_chunk()?);
                Some(Bytes::from(link.key.seal(text, index)).slice(..text.len()))
            }
            Self::TrustsHeader => Some(Message::new(Kind::from_subtype(datagram.first()? & 0x0f)?, 0).encode().into()),
            Self::TakesReplays | Self::IgnoresRollover => None,
        }
    }
}

/// RFC 3550 6.3.1.
fn randomised(interval: Duration) -> Duration {
    interval.mul_f64((0.5 + fastrand::f64()) / (std::f64::consts::E - 1.5))
}
