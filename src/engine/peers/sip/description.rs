//! The SDP that the harness writes for one call (RFC 3264, TS 24.380 clause 14).

use std::sync::Arc;

use smallvec::SmallVec;

use crate::engine::peers::MediaAddresses;
use crate::engine::peers::media::coded;
use crate::stack::{Twins, token};
use crate::suite::case::SdpOptions;
use crate::wire::scan::cut;
use crate::wire::sdp::{Codec, Direction, FloorParams, RtcpWishes, Sdp, SdpWriter};

const MANDATORY_CODEC: &str = "AMR-WB";
const AMR_WB_PARAMS: &str = "mode-change-capability=2;max-red=0";
const FIRST_DYNAMIC_TYPE: u8 = 97;

thread_local! {
    /// The calls of a load without media announce the same ports.
    static SECTIONS: Twins<String> = const { Twins::new() };
}

pub(super) struct OwnSdp {
    pub own: MediaAddresses,
    /// The media plane has been told of the call.
    pub is_in_use: bool,
    session_id: u32,
    version: u32,
    /// Of the latest one that we sent, what follows the session's lines.
    sections: Option<Arc<String>>,
}

/// What the harness may say of floor control in one call.
#[derive(Clone, Copy)]
pub(super) struct FloorStance {
    pub offered_priority: u8,
    /// An answer has no more than this, and without it has none.
    pub highest_priority: Option<u8>,
    pub names_ssrc: bool,
    /// The call's speech is protected, so an offer of `RTP/SAVP` can be taken.
    pub has_keys: bool,
    pub offers_savp: bool,
}

impl OwnSdp {
    pub fn new(own: MediaAddresses) -> Self {
        // Always ten digits, so that the offers of a load have one length and can leave together.
        let session_id = (1 << 30) | (token::number() >> 34) as u32;
        Self { own, is_in_use: false, session_id, version: 0, sections: None }
    }

    /// The latest one that we sent.
    pub fn latest(&self) -> Option<String> {
        Some(self.session_lines().finish() + self.sections.as_deref()?)
    }

    /// The latest one as an offer. A hold is the device's own to repeat, or it could never end (RFC 6337 5.3).
    pub fn offer_again(&mut self) -> Option<String> {
        let holds = [Direction::SendOnly, Direction::RecvOnly, Direction::Inactive].map(Direction::as_str);
        let is_hold = |line: &str| line.strip_prefix("a=").is_some_and(|name| holds.contains(&name.trim_ascii_end()));
        if let Some(held) = self.sections.as_mut().filter(|sections| sections.lines().any(is_hold)) {
            *held = Arc::new(held.split_inclusive('\n').filter(|line| !is_hold(line)).collect());
            self.version += 1;
        }
        self.latest()
    }

    /// `preferred` is the codec of the call's group, and `key` the attribute with a private call's key.
    pub fn offer(
        &mut self,
        options: Option<&SdpOptions>,
        preferred: Option<&str>,
        stance: FloorStance,
        key: Option<String>,
    ) -> String {
        let mut names = SmallVec::<[&str; 4]>::new();
        match options.and_then(|options| options.codecs.as_ref()) {
            Some(written) => names.extend(written.iter().map(String::as_str)),
            None => {
                names.extend(preferred.filter(|name| *name != MANDATORY_CODEC).into_iter().chain([MANDATORY_CODEC]))
            }
        }
        let codecs: SmallVec<[_; 4]> =
            (FIRST_DYNAMIC_TYPE..).zip(names).map(|(dynamic, name)| codec(name, dynamic)).collect();
        let (priority, floor_ssrc) = (Some(stance.offered_priority), self.floor_ssrc(stance));
        let floor =
            floor_params(options, FloorParams { queueing: true, priority, floor_ssrc, ..FloorParams::default() });
        self.write(|writer, own| {
            if let Some(key) = &key {
                writer.line('a', key);
            }
            writer.speech_over(stance.offers_savp, own.speech, &codecs, within_means(RtcpWishes::default(), own));
            if let Some(ssrc) = options.and_then(|options| options.ssrc) {
                writer.line('a', format_args!("ssrc:{ssrc} cname:{ssrc}@{}", own.host));
            }
            if let Some(params) = &floor {
                writer.floor(own.floor, params);
            }
        })
    }

    pub fn answer(&mut self, offer: &Sdp, options: Option<&SdpOptions>, stance: FloorStance) -> String {
        let floor_ssrc = self.floor_ssrc(stance);
        let wanted = options.and_then(|options| options.codecs.as_ref());
        let is_wanted = |codec: &Codec| match wanted {
            Some(names) => names
                .iter()
                .any(|name| name.split(['/', ';']).next().is_some_and(|name| name.eq_ignore_ascii_case(codec.name))),
            None => coded(codec).is_some(),
        };
        self.write(|writer, own| {
            let (mut has_speech, mut has_floor) = (false, false);
            let usable = offer.usable_speech(stance.has_keys);
            for media in offer.media() {
                let FloorParams { queueing, priority, .. } = media.floor_params();
                let priority = priority.min(stance.highest_priority);
                let floor =
                    floor_params(options, FloorParams { queueing, priority, floor_ssrc, ..FloorParams::default() });
                // Signalling can be judged even with a codec that the harness cannot speak.
                let codec =
                    media.codecs().find(is_wanted).or_else(|| media.codecs().next().filter(|_| wanted.is_none()));
                let is_usable = usable.is_some_and(|usable| {
                    (usable.kind, usable.port, usable.protocol) == (media.kind, media.port, media.protocol)
                });
                match (codec, floor) {
                    (Some(codec), _) if is_usable && !has_speech => {
                        has_speech = true;
                        let rtcp = within_means(media.rtcp_wishes(), own);
                        writer
                            .speech_over(media.is_secure(), own.speech, &[codec], rtcp)
                            .direction(media.direction().reversed())
                    }
                    (_, Some(params)) if media.is_active() && media.is_floor() && !has_floor => {
                        has_floor = true;
                        writer.floor(own.floor, &params)
                    }
                    _ => writer.refuse(&media),
                };
            }
        })
    }

    /// The session's ID is random, and stays the same throughout the call.
    fn floor_ssrc(&self, stance: FloorStance) -> Option<u32> {
        stance.names_ssrc.then_some(self.session_id)
    }

    /// The version goes up only if something has changed (RFC 3264 8).
    fn write(&mut self, write_sections: impl FnOnce(&mut SdpWriter, &MediaAddresses)) -> String {
        self.version += 1;
        let mut writer = self.session_lines();
        let start = writer.written().len();
        write_sections(&mut writer, &self.own);
        let sections = &writer.written()[start..];
        if self.sections.as_deref().is_some_and(|latest| latest == sections) {
            self.version -= 1;
            return self.session_lines().finish() + sections;
        }
        self.sections = Some(SECTIONS.with(|known| known.share(sections.to_owned())));
        writer.finish()
    }

    fn session_lines(&self) -> SdpWriter {
        SdpWriter::new(self.own.host, self.session_id.into(), self.version.into())
    }
}

/// RTCP is turned off where it would have no port.
fn within_means(mut wishes: RtcpWishes, own: &MediaAddresses) -> RtcpWishes {
    if !own.has_report_port && !wishes.shares_port {
        wishes.turn_off();
    }
    wishes
}

/// `None` for a call without floor control.
fn floor_params(options: Option<&SdpOptions>, usual: FloorParams) -> Option<String> {
    let is_on = options.and_then(|options| options.floor).unwrap_or(true);
    is_on.then(|| match (options.and_then(|options| options.floor_params.as_deref()), usual.floor_ssrc) {
        (None, _) => usual.to_string(),
        (Some(written), Some(ssrc)) if FloorParams::parse(written).floor_ssrc.is_none() => {
            format!("{written}{}mc_floor_ssrc={ssrc}", if written.is_empty() { "" } else { ";" })
        }
        (Some(written), _) => written.to_owned(),
    })
}

/// `NAME` or `NAME/rate`, and after a `;` its format parameters.
fn codec(written: &str, dynamic_type: u8) -> Codec<'_> {
    let (written, own_fmtp) = cut(written, b';').map_or((written, None), |(codec, fmtp)| (codec, Some(fmtp)));
    let (name, rate) = cut(written, b'/').map_or((written, None), |(name, rate)| (name, rate.parse().ok()));
    let known = [("PCMU", 0, 8000, ""), ("PCMA", 8, 8000, ""), ("AMR-WB", dynamic_type, 16000, AMR_WB_PARAMS)];
    let (_, payload_type, usual_rate, fmtp) =
        known.into_iter().find(|known| known.0.eq_ignore_ascii_case(name)).unwrap_or((name, dynamic_type, 8000, ""));
    Codec { payload_type, name, clock_rate: rate.unwrap_or(usual_rate), channels: 1, fmtp: own_fmtp.unwrap_or(fmtp) }
}
