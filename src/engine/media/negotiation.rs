//! SDP offers and answers (RFC 3264, TS 24.380 clause 14).

use smallvec::SmallVec;

use super::StreamId;
use super::port::Port;
use super::stream::{Channel, Flow, Obstacle, Peer, SRTP_ONLY, Stream, coded, is_plain_speech, is_srtp_only};
use crate::check::{Finding, Severity};
use crate::engine::run::Run;
use crate::engine::sip::LegId;
use crate::result::Verdict;
use crate::rule::Rule;
use crate::suite::case::SdpOptions;
use crate::wire::scan::cut;
use crate::wire::sdp::{Codec, FloorParams, Sdp};
use crate::wire::sip::{Header, Message};

const MANDATORY_CODEC: &str = "AMR-WB";
const AMR_WB_PARAMS: &str = "mode-change-capability=2;max-red=0";
const FIRST_DYNAMIC_TYPE: u8 = 97;

impl Run<'_> {
    fn stream(&mut self, leg: LegId) -> Option<&mut Stream> {
        if self.legs[leg].stream.is_none() {
            let sockets = match &self.rig.shared_media {
                Some(shared) => Ok((Port::shared(&shared.speech), Port::shared(&shared.floor))),
                None => self.rig.media_ports.allocate().map(|own| (Port::new(own.speech), Port::new(own.floor))),
            };
            let sockets = sockets.inspect_err(|error| {
                self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, format!("cannot open media ports: {error}"), None)
            });
            self.media.streams.reserve_exact(1);
            self.media.streams.push(Stream::new(leg, sockets.ok()?));
            self.legs[leg].stream = Some(StreamId(self.media.streams.len() - 1));
        }
        self.media.streams.get_mut(self.legs[leg].stream?.0)
    }

    /// Without options, a call that has a description repeats it.
    pub(in crate::engine) fn offer_sdp(&mut self, leg: LegId, options: Option<&SdpOptions>) -> Option<String> {
        let group = self.legs[leg].target.and_then(|target| self.cast.group(target));
        let codecs: SmallVec<[_; 4]> = match options.and_then(|options| options.codecs.as_ref()) {
            Some(written) => (FIRST_DYNAMIC_TYPE..).zip(written).map(|(dynamic, name)| codec(name, dynamic)).collect(),
            None => {
                let preferred =
                    group.map(|group| group.preferred_codec.as_str()).filter(|name| *name != MANDATORY_CODEC);
                let names = preferred.into_iter().chain([MANDATORY_CODEC]);
                (FIRST_DYNAMIC_TYPE..).zip(names).map(|(dynamic, name)| codec(name, dynamic)).collect()
            }
        };
        let usual = FloorParams { queueing: true, priority: Some(self.floor_priority(leg)), ..FloorParams::default() };
        let floor = floor_params(options, usual);
        let stream = self.stream(leg)?;
        if options.is_none()
            && let Some(latest) = stream.description()
        {
            return Some(latest);
        }
        let offer = stream.describe(|writer, stream| {
            writer.speech(stream.rtp.announced.port(), &codecs);
            if let Some(params) = &floor {
                writer.floor(stream.floor.announced.port(), params);
            }
        });
        if stream.flow.is_none() {
            self.settle(leg, None);
        }
        Some(offer)
    }

    pub(in crate::engine) fn answer_sdp(
        &mut self,
        leg: LegId,
        offer: &Sdp,
        options: Option<&SdpOptions>,
    ) -> Option<String> {
        let wanted = options.and_then(|options| options.codecs.as_ref());
        let is_wanted = |codec: &Codec| match wanted {
            Some(names) => names
                .iter()
                .any(|name| name.split(['/', ';']).next().is_some_and(|name| name.eq_ignore_ascii_case(codec.name))),
            None => coded(codec).is_some(),
        };
        let answer = self.stream(leg)?.describe(|writer, stream| {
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
                    (Some(codec), _) if is_plain_speech(&media) && !has_speech => {
                        has_speech = true;
                        writer.speech(stream.rtp.announced.port(), &[codec])
                    }
                    (_, Some(params)) if media.is_active() && media.is_floor() && !has_floor => {
                        has_floor = true;
                        writer.floor(stream.floor.announced.port(), &params)
                    }
                    _ => writer.refuse(&media),
                };
            }
        });
        self.take_remote_sdp(leg, offer);
        Some(answer)
    }

    pub(in crate::engine) fn take_remote_sdp(&mut self, leg: LegId, sdp: &Sdp) {
        if is_srtp_only(sdp) {
            self.note_srtp(self.case.index.uses_media);
        }
        self.settle(leg, Some(sdp));
    }

    /// Ends the case if this answer to our offer shows that the device wants SRTP, which is its right.
    pub(in crate::engine) fn is_refused_for_srtp(&mut self, response: &Message, answer: Option<&Sdp>) -> bool {
        // 302 is "incompatible transport protocol" (RFC 3261 20.43).
        let blames_transport = |warning: &str| warning.starts_with("302 ") || warning.contains("SRTP");
        let is_warned =
            matches!(response.status(), Some(488 | 606)) && response.values(Header::Warning).any(blames_transport);
        let is_refused = is_warned || answer.is_some_and(is_srtp_only);
        if is_refused {
            self.note_srtp(self.case.index.uses_media || response.status() >= Some(300));
        }
        is_refused
    }

    fn note_srtp(&mut self, ends_case: bool) {
        if !ends_case {
            self.tally.standing([Finding::new(Rule::SDP_SRTP_ONLY, Severity::Note, SRTP_ONLY)], None);
        } else if !self.tally.halted {
            self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, SRTP_ONLY, None);
        }
    }

    /// Puts the two descriptions into effect. A case without media steps needs its sockets only for floor control.
    fn settle(&mut self, leg: LegId, theirs: Option<&Sdp>) {
        let Some(id) = self.legs[leg].stream.filter(|_| self.rig.shared_media.is_none()) else { return };
        let stream = &mut self.media.streams[id.0];
        if stream.flow.is_none() && !self.case.index.uses_media && theirs.is_none_or(|sdp| sdp.floor().is_none()) {
            return;
        }
        let ours = stream.description().unwrap_or_default();
        let peer = Peer::new(&Sdp::parse(ours.as_bytes()), theirs, self.rig.socket.guard());
        let mut obstacles = [Channel::Speech, Channel::Floor].into_iter().filter_map(|channel| peer.obstacle(channel));
        if let Some(refusal) = obstacles.find(|obstacle| matches!(obstacle, Obstacle::Host(_))) {
            self.tally
                .standing([Finding::new(Rule::SDP_FOREIGN_HOST, Severity::Note, format!("media: {refusal}"))], None);
        }
        if let Some(flow) = &mut stream.flow {
            return flow.peer = peer;
        }
        if let Err(error) = stream.rtp.watch().and_then(|()| stream.floor.watch()) {
            return self.tally.halt(
                Verdict::Error,
                Rule::BENCH_ERROR,
                format!("cannot watch media ports: {error}"),
                None,
            );
        }
        let conference = self.legs[leg].focus.then(|| self.conference_for(leg));
        let asks_for_floor = conference.is_none() && peer.our_floor.implicit_request;
        self.media.streams[id.0].flow = Some(Box::new(Flow::new(peer, conference)));
        if asks_for_floor {
            self.request_implicitly(id, std::time::Instant::now());
        }
    }

    fn floor_priority(&self, leg: LegId) -> u8 {
        self.legs[leg].party.and_then(|party| self.cast.user(party)).map_or(1, |user| user.floor_priority)
    }
}

/// `None` for a call without floor control.
fn floor_params(options: Option<&SdpOptions>, usual: FloorParams) -> Option<String> {
    let is_on = options.and_then(|options| options.floor).unwrap_or(true);
    is_on.then(|| options.and_then(|options| options.floor_params.clone()).unwrap_or_else(|| usual.to_string()))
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
