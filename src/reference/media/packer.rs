//! Puts several frames in one RTP packet, and with AMR-WB leaves out the pauses (RFC 4867 4.3.2).

use std::time::Instant;

use bytes::Bytes;

use super::MediaLegId;
use crate::audio::{Codec, Decoder, Encoder, FRAME, FRAME_SAMPLES, PayloadFormat};
use crate::wire::rtp::amr::{self, AmrFrame, FrameType};
use crate::wire::rtp::{RtpPacket, RtpSource};

#[derive(Clone, Copy)]
pub struct Packing {
    pub frames: u8,
    pub dtx: bool,
}

/// For one talker on one leg. It codes the speech anew.
pub(super) struct Packer {
    pub leg: MediaLegId,
    pub format: PayloadFormat,
    pub source: RtpSource,
    size: u32,
    decoder: Decoder,
    encoder: Encoder,
    /// The timestamp of a frame that would go on with the talk spurt.
    spurt_goes_on: Option<u32>,
    open: Option<Bundle>,
}

struct Bundle {
    timestamp: u32,
    marker: bool,
    payloads: Vec<Bytes>,
    /// When it leaves, full or not.
    due: Instant,
}

impl Packer {
    pub fn new(leg: MediaLegId, format: PayloadFormat, ssrc: u32, Packing { frames, dtx }: Packing) -> Self {
        Self {
            leg,
            format,
            source: RtpSource::new(ssrc),
            size: frames.into(),
            decoder: Decoder::new(format.codec),
            encoder: if dtx { Encoder::with_dtx(format.codec) } else { Encoder::new(format.codec) },
            spurt_goes_on: None,
            open: None,
        }
    }

    /// The packets that this one completes.
    pub fn push(&mut self, packet: &RtpPacket, now: Instant) -> Vec<RtpPacket> {
        let (ticks, mut ready) = (self.format.codec.frame_ticks(), Vec::new());
        let sound = self.decoder.decode(&packet.payload).unwrap_or_default();
        for (frame, index) in sound.chunks(FRAME_SAMPLES).zip(0..) {
            let timestamp = packet.timestamp.wrapping_add(index * ticks);
            let end_of = |open: &Bundle| open.timestamp.wrapping_add(open.payloads.len() as u32 * ticks);
            if self.open.as_ref().is_some_and(|open| end_of(open) != timestamp) {
                ready.extend(self.close());
            }
            let payload = self.encoder.encode(frame);
            let kind = self.frames_in(&payload).first().map(|frame| frame.kind);
            let is_speech = !matches!(kind, Some(FrameType::Sid | FrameType::NoData));
            let marker = is_speech && self.spurt_goes_on != Some(timestamp);
            self.spurt_goes_on = is_speech.then(|| timestamp.wrapping_add(ticks));
            if self.open.is_none() && kind == Some(FrameType::NoData) {
                continue;
            }
            let due = now + FRAME * self.size;
            let open = self.open.get_or_insert(Bundle { timestamp, marker, payloads: Vec::new(), due });
            open.payloads.push(payload);
            if open.payloads.len() as u32 >= self.size {
                ready.extend(self.close());
            }
        }
        ready
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.open.as_ref().map(|open| open.due)
    }

    pub fn close(&mut self) -> Option<RtpPacket> {
        let Bundle { timestamp, marker, payloads, .. } = self.open.take()?;
        let payload = match self.format.codec {
            Codec::AmrWb { layout, .. } => {
                let mut frames: Vec<_> = payloads.iter().flat_map(|payload| self.frames_in(payload)).collect();
                while frames.pop_if(|frame| frame.kind == FrameType::NoData).is_some() {}
                amr::pack(&frames, layout)
            }
            Codec::G711(_) => payloads.concat().into(),
        };
        Some(self.source.packet(self.format.payload_type, timestamp, marker, payload))
    }

    fn frames_in(&self, payload: &[u8]) -> Vec<AmrFrame> {
        match self.format.codec {
            Codec::AmrWb { layout, .. } => amr::unpack(payload, layout).unwrap_or_default(),
            Codec::G711(_) => Vec::new(),
        }
    }
}
