//! SDP offers and answers (RFC 3264, TS 24.380 clause 14).

use super::StreamId;
use crate::{
    engine::{result::Verdict, run::Run, sip::LegId, tally::rule},
    net::MediaSockets,
    stack::token,
    suite::case::SdpOptions,
    wire::sdp::{Codec, FloorParams, Sdp, SdpWriter},
};

const CODED: [&str; 3] = ["AMR-WB", "PCMU", "PCMA"];
const FIRST_DYNAMIC_TYPE: u8 = 97;

/// The media of one call.
pub(super) struct Stream {
    sockets: MediaSockets,
    session_id: u64,
    version: u64,
    /// The latest description that we sent.
    local: String,
}

impl Stream {
    /// The version goes up only if something has changed (RFC 3264 8).
    fn describe(&mut self, write: impl Fn(&mut SdpWriter, &MediaSockets)) -> String {
        let text = |version| {
            let mut writer = SdpWriter::new(self.sockets.announced_rtp.ip(), self.session_id, version);
            write(&mut writer, &self.sockets);
            writer.finish()
        };
        if self.local.is_empty() || text(self.version) != self.local {
            self.local = text(self.version + 1);
            self.version += 1;
        }
        self.local.clone()
    }
}

impl Run<'_> {
    fn stream(&mut self, leg: LegId) -> Option<&mut Stream> {
        if self.legs[leg].stream.is_none() {
            let sockets = self.rig.media_ports.allocate();
            let sockets = sockets.inspect_err(|error| {
                self.tally.halt(Verdict::Error, rule::BENCH, format!("cannot open media ports: {error}"), None)
            });
            self.media.streams.push(Stream {
                sockets: sockets.ok()?,
                session_id: token::number() >> 33,
                version: 0,
                local: String::new(),
            });
            self.legs[leg].stream = Some(StreamId(self.media.streams.len() - 1));
        }
        self.media.streams.get_mut(self.legs[leg].stream?.0)
    }

    /// Without options, a call that has a description repeats it.
    pub(in crate::engine) fn offer_sdp(&mut self, leg: LegId, options: Option<&SdpOptions>) -> Option<String> {
        let group = self.legs[leg].target.and_then(|target| self.cast.group(target));
        let mut names: Vec<&str> =
            group.map(|group| group.preferred_codec.as_str()).into_iter().chain([CODED[0]]).collect();
        names.dedup();
        if let Some(written) = options.and_then(|options| options.codecs.as_ref()) {
            names = written.iter().map(String::as_str).collect();
        }
        let codecs: Vec<_> = (FIRST_DYNAMIC_TYPE..).zip(names).map(|(dynamic, name)| codec(name, dynamic)).collect();
        let usual = FloorParams { queueing: true, priority: Some(self.floor_priority(leg)), ..FloorParams::default() };
        let floor = floor_params(options, usual);
        let stream = self.stream(leg)?;
        if options.is_none() && !stream.local.is_empty() {
            return Some(stream.local.clone());
        }
        Some(stream.describe(|writer, sockets| {
            writer.speech(sockets.announced_rtp.port(), &codecs);
            if let Some(params) = &floor {
                writer.floor(sockets.announced_floor.port(), params);
            }
        }))
    }

    pub(in crate::engine) fn answer_sdp(
        &mut self,
        leg: LegId,
        offer: &Sdp,
        options: Option<&SdpOptions>,
    ) -> Option<String> {
        self.take_remote_sdp(leg, offer);
        let wanted = options.and_then(|options| options.codecs.as_ref());
        let is_wanted = |codec: &Codec| match wanted {
            Some(names) => names
                .iter()
                .any(|name| name.split('/').next().is_some_and(|name| name.eq_ignore_ascii_case(codec.name))),
            None => CODED.iter().any(|name| name.eq_ignore_ascii_case(codec.name)),
        };
        Some(self.stream(leg)?.describe(|writer, sockets| {
            let (mut has_speech, mut has_floor) = (false, false);
            for media in offer.media() {
                let offered = media.floor_params();
                let floor = floor_params(
                    options,
                    FloorParams { queueing: offered.queueing, priority: offered.priority, ..FloorParams::default() },
                );
                // Signalling can be judged even with a codec that the harness cannot speak.
                let codec =
                    media.codecs().find(is_wanted).or_else(|| media.codecs().next().filter(|_| wanted.is_none()));
                match (codec, floor) {
                    (Some(codec), _) if media.is_active() && media.is_audio() && !has_speech => {
                        has_speech = true;
                        writer.speech(sockets.announced_rtp.port(), &[codec])
                    }
                    (_, Some(params)) if media.is_active() && media.is_floor() && !has_floor => {
                        has_floor = true;
                        writer.floor(sockets.announced_floor.port(), params)
                    }
                    _ => writer.refuse(&media),
                };
            }
        }))
    }

    pub(in crate::engine) fn take_remote_sdp(&mut self, _leg: LegId, _sdp: &Sdp) {}

    fn floor_priority(&self, leg: LegId) -> u8 {
        self.legs[leg].party.and_then(|party| self.cast.user(party)).map_or(1, |user| user.floor_priority)
    }
}

/// `None` for a call without floor control.
fn floor_params(options: Option<&SdpOptions>, usual: FloorParams) -> Option<String> {
    let is_on = options.and_then(|options| options.floor).unwrap_or(true);
    is_on.then(|| options.and_then(|options| options.floor_params.clone()).unwrap_or_else(|| usual.to_string()))
}

/// `NAME` or `NAME/rate`.
fn codec(written: &str, dynamic_type: u8) -> Codec<'_> {
    let (name, rate) = written.split_once('/').map_or((written, None), |(name, rate)| (name, rate.parse().ok()));
    let (payload_type, usual_rate, fmtp) = match name.to_ascii_uppercase().as_str() {
        "PCMU" => (0, 8000, ""),
        "PCMA" => (8, 8000, ""),
        "AMR-WB" => (dynamic_type, 16000, "mode-change-capability=2;max-red=0"),
        _ => (dynamic_type, 8000, ""),
    };
    Codec { payload_type, name, clock_rate: rate.unwrap_or(usual_rate), channels: 1, fmtp }
}
