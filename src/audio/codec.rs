//! Sound to RTP payloads and back: AMR-WB and G.711.

use bytes::Bytes;
use codec_core::codecs::amr::AmrCodec;
use codec_core::types::{CodecConfig, CodedFrame, FrameKind, VariableRateCodec};

use super::g711::Law;
use super::{FRAME_SAMPLES, NARROW_RATE, RATE, Resampler};
use crate::wire::rtp::amr::{self, AmrError, AmrFrame, FrameType, Layout, Mode, ModeRequest};

/// The AMR-WB modes that a session allows. Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModeSet(u16);

impl ModeSet {
    pub const ALL: Self = Self(0x1ff);

    fn parse(list: &str) -> Option<Self> {
        let bit = |index: &str| Some(1 << Mode::new(index.trim().parse().ok()?)?.index());
        list.split(',').try_fold(0, |set, index| Some(set | bit(index)?)).map(Self)
    }

    pub fn contains(self, mode: Mode) -> bool {
        self.0 >> mode.index() & 1 != 0
    }

    /// The mode to send: 12.65 kbit/s, else the next above, else the best below.
    fn preferred(self) -> Mode {
        let modes = [2, 3, 4, 5, 6, 7, 8, 1, 0].into_iter().filter_map(Mode::new);
        modes.into_iter().find(|&mode| self.contains(mode)).unwrap_or(Mode::USUAL)
    }

    /// A sender may stay below the requested mode, so a request never raises it.
    fn under(self, request: ModeRequest) -> Mode {
        match request {
            ModeRequest::AtMost(mode) if self.contains(mode) => mode.min(self.preferred()),
            _ => self.preferred(),
        }
    }

    /// The neighbour of `from` on the way to `to`.
    fn step(self, from: Mode, to: Mode) -> Mode {
        let way = (from.min(to).index()..=from.max(to).index()).filter_map(Mode::new);
        let way = way.filter(|&mode| mode != from && self.contains(mode));
        way.min_by_key(|mode| mode.index().abs_diff(from.index())).unwrap_or(from)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Codec {
    AmrWb { layout: Layout, modes: ModeSet },
    G711(Law),
}

impl Codec {
    /// AMR-WB as it is when SDP gives no parameters.
    pub const AMR_WB: Self = Self::AmrWb { layout: Layout::BandwidthEfficient, modes: ModeSet::ALL };
    pub const PCMU: Self = Self::G711(Law::Mu);
    pub const PCMA: Self = Self::G711(Law::A);

    /// The codec for an `rtpmap` encoding name and the text of its `fmtp`, if we can code it.
    pub fn from_sdp(encoding: &str, parameters: &str) -> Option<Self> {
        match encoding.to_ascii_uppercase().as_str() {
            "PCMU" => return Some(Self::PCMU),
            "PCMA" => return Some(Self::PCMA),
            "AMR-WB" => {}
            _ => return None,
        }
        let (mut layout, mut modes) = (Layout::BandwidthEfficient, ModeSet::ALL);
        for (name, value) in parameters.split(';').filter_map(|parameter| parameter.split_once('=')) {
            match (name.trim().to_ascii_lowercase().as_str(), value.trim()) {
                ("octet-align", "1") => layout = Layout::OctetAligned,
                ("mode-set", list) => modes = ModeSet::parse(list)?,
                ("crc" | "robust-sorting", "1") | ("interleaving", _) => return None,
                _ => {}
            }
        }
        Some(Self::AmrWb { layout, modes })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::AmrWb { .. } => "AMR-WB",
            Self::G711(Law::Mu) => "PCMU",
            Self::G711(Law::A) => "PCMA",
        }
    }

    /// Whether the two differ at most in the modes that they allow.
    pub fn is_packed_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::AmrWb { layout, .. }, Self::AmrWb { layout: other, .. }) => layout == other,
            _ => self == other,
        }
    }

    /// What the sender of this payload asks for, unless the session does not allow it.
    pub fn mode_request(self, payload: &[u8]) -> Option<ModeRequest> {
        let Self::AmrWb { layout, modes } = self else { return None };
        let is_allowed =
            |request: &ModeRequest| !matches!(request, ModeRequest::AtMost(mode) if !modes.contains(*mode));
        // In the wrong layout or codec, the first bits mean nothing.
        ModeRequest::of(payload).filter(|request| is_allowed(request) && amr::unpack(payload, layout).is_ok())
    }

    /// Whether the request makes an encoder leave its usual mode.
    pub fn is_lowered_by(self, request: ModeRequest) -> bool {
        matches!(self, Self::AmrWb { modes, .. } if modes.under(request) != modes.preferred())
    }

    /// How much sound a payload holds, unless it cannot be read.
    pub fn samples_in(self, payload: &[u8]) -> Option<usize> {
        match self {
            Self::AmrWb { layout, .. } => Some(amr::unpack(payload, layout).ok()?.len() * FRAME_SAMPLES),
            Self::G711(_) => Some(payload.len() * (RATE / NARROW_RATE) as usize),
        }
    }

    /// RTP timestamp units in a second.
    pub fn clock_rate(self) -> u32 {
        match self {
            Self::AmrWb { .. } => RATE,
            Self::G711(_) => NARROW_RATE,
        }
    }

    /// RTP timestamp units in a 20 ms frame.
    pub fn frame_ticks(self) -> u32 {
        self.clock_rate() / 50
    }
}

/// A codec under the payload type that SDP gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PayloadFormat {
    pub payload_type: u8,
    pub codec: Codec,
}

/// Codes one stream. AMR-WB takes about 30 ms of CPU for a second of sound.
pub struct Encoder(Encoding);

enum Encoding {
    AmrWb { coder: Box<AmrCodec>, layout: Layout, rate: BitRate },
    G711 { law: Law, narrow: Resampler },
}

/// The mode moves to a neighbour at every second frame, which suits any `mode-change-period` and `-neighbor`.
struct BitRate {
    modes: ModeSet,
    mode: Mode,
    wanted: Mode,
    may_change: bool,
}

impl BitRate {
    fn next_mode(&mut self) -> Mode {
        if self.may_change {
            self.mode = self.modes.step(self.mode, self.wanted);
        }
        self.may_change = !self.may_change;
        self.mode
    }
}

impl Encoder {
    pub fn new(codec: Codec) -> Self {
        Self::starting_under(codec, ModeRequest::Any)
    }

    pub fn starting_under(codec: Codec, request: ModeRequest) -> Self {
        Self(match codec {
            Codec::AmrWb { layout, modes } => {
                let mode = modes.under(request);
                let rate = BitRate { modes, mode, wanted: mode, may_change: true };
                Encoding::AmrWb { coder: amr_coder(&[], false), layout, rate }
            }
            Codec::G711(law) => Encoding::G711 { law, narrow: Resampler::new(RATE, NARROW_RATE) },
        })
    }

    /// In a pause AMR-WB then gives comfort noise, and frames without data.
    pub fn with_dtx(codec: Codec) -> Self {
        let mut encoder = Self::new(codec);
        if let Encoding::AmrWb { coder, .. } = &mut encoder.0 {
            *coder = amr_coder(&[], true);
        }
        encoder
    }

    pub fn follow(&mut self, request: ModeRequest) {
        if let Encoding::AmrWb { rate, .. } = &mut self.0 {
            rate.wanted = rate.modes.under(request);
        }
    }

    /// The payload for one frame of [`FRAME_SAMPLES`]; a shorter one is filled up with silence.
    pub fn encode(&mut self, frame: &[i16]) -> Bytes {
        let mut frame = frame.to_vec();
        frame.resize(FRAME_SAMPLES, 0);
        match &mut self.0 {
            Encoding::AmrWb { coder, layout, rate } => {
                let mode = rate.next_mode();
                coder.set_mode(mode.index()).expect("the coder has every mode");
                let coded = coder.encode_frame(&frame).expect("a whole frame can be coded");
                let kind = match coded.kind {
                    FrameKind::Speech => FrameType::Speech(mode),
                    FrameKind::ComfortNoise => FrameType::Sid,
                    _ => FrameType::NoData,
                };
                amr::pack(&[AmrFrame { kind, good: true, data: coded.data }], *layout)
            }
            Encoding::G711 { law, narrow } => {
                narrow.push(&frame).into_iter().map(|sample| law.compress(sample)).collect()
            }
        }
    }
}

/// Decodes one stream, whose payloads must come in order.
pub struct Decoder(Decoding);

enum Decoding {
    AmrWb { coder: Box<AmrCodec>, layout: Layout, mode: Mode, in_pause: bool },
    G711 { law: Law, wide: Resampler },
}

impl Decoder {
    pub fn new(codec: Codec) -> Self {
        Self(match codec {
            Codec::AmrWb { layout, .. } => Decoding::AmrWb {
                coder: amr_coder(&[Mode::USUAL.index()], false),
                layout,
                mode: Mode::USUAL,
                in_pause: false,
            },
            Codec::G711(law) => Decoding::G711 { law, wide: Resampler::new(NARROW_RATE, RATE) },
        })
    }

    /// The sound in a payload, which may be any number of frames.
    pub fn decode(&mut self, payload: &[u8]) -> Result<Vec<i16>, AmrError> {
        match &mut self.0 {
            Decoding::AmrWb { layout, .. } => {
                let frames = amr::unpack(payload, *layout)?;
                Ok(frames.into_iter().map(|frame| self.decode_frame(Some(frame))).collect::<Vec<_>>().concat())
            }
            Decoding::G711 { law, wide } => {
                Ok(wide.push(&payload.iter().map(|&code| law.expand(code)).collect::<Vec<_>>()))
            }
        }
    }

    /// One frame in place of one that did not come: concealment, or comfort noise during a pause.
    pub fn conceal(&mut self) -> Vec<i16> {
        self.decode_frame(None)
    }

    fn decode_frame(&mut self, frame: Option<AmrFrame>) -> Vec<i16> {
        let Decoding::AmrWb { coder, mode, in_pause, .. } = &mut self.0 else { return vec![0; FRAME_SAMPLES] };
        let coded = match frame {
            Some(AmrFrame { kind: FrameType::Speech(new), good, data }) => {
                (*mode, *in_pause) = (new, false);
                CodedFrame { quality_ok: good, ..CodedFrame::speech(0, data) }
            }
            Some(AmrFrame { kind: FrameType::Sid, good, data }) => {
                *in_pause = true;
                CodedFrame { quality_ok: good, ..CodedFrame::comfort_noise(data) }
            }
            _ if *in_pause => CodedFrame::no_data(),
            _ => CodedFrame::lost(),
        };
        coder.decode_frame(&CodedFrame { mode: mode.index(), ..coded }).unwrap_or_else(|_| vec![0; FRAME_SAMPLES])
    }
}

/// Without modes, it has them all.
fn amr_coder(modes: &[u8], dtx: bool) -> Box<AmrCodec> {
    let config = CodecConfig::amr_wb().with_amr_mode_set(modes).with_amr_dtx(dtx);
    Box::new(AmrCodec::new(&config).expect("every mode is a valid configuration"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::level::rms;
    use crate::audio::speech;

    #[test]
    fn sdp_parameters_choose_layout_and_mode() {
        let sent = |parameters, layout| {
            let payload = Encoder::new(Codec::from_sdp("amr-wb", parameters).unwrap()).encode(&[0; FRAME_SAMPLES]);
            let FrameType::Speech(mode) = amr::unpack(&payload, layout).unwrap()[0].kind else { panic!("not speech") };
            mode.index()
        };
        assert_eq!(sent("mode-change-capability=2;max-red=0", Layout::BandwidthEfficient), 2);
        assert_eq!(sent("Octet-Align=1; mode-set=0, 1", Layout::OctetAligned), 1);
        assert_eq!(sent("octet-align=0;mode-set=0,4,8", Layout::BandwidthEfficient), 4);
        for (encoding, parameters) in
            [("EVS", ""), ("AMR-WB", "mode-set=9"), ("AMR-WB", "crc=1"), ("AMR-WB", "mode-set=")]
        {
            assert_eq!(Codec::from_sdp(encoding, parameters), None, "{encoding} {parameters}");
        }
    }

    #[test]
    fn a_mode_request_is_followed_by_neighbours_and_only_downwards() {
        let (codec, at_most) = (Codec::AMR_WB, |index| ModeRequest::AtMost(Mode::new(index).unwrap()));
        let mut encoder = Encoder::new(codec);
        let mut modes_under = |request| {
            encoder.follow(request);
            [(); 4].map(|()| match amr::unpack(&encoder.encode(&[]), Layout::BandwidthEfficient).unwrap()[0].kind {
                FrameType::Speech(mode) => mode.index(),
                other => panic!("{other:?}"),
            })
        };
        assert_eq!(modes_under(at_most(8)), [2; 4]);
        assert_eq!(modes_under(at_most(0)), [1, 1, 0, 0]);
        assert_eq!(modes_under(ModeRequest::Any), [1, 1, 2, 2]);

        let narrow = Codec::from_sdp("AMR-WB", "mode-set=0,2").unwrap();
        let no_data_asking = |index: u8| narrow.mode_request(&[index << 4 | 7, 0xc0]);
        assert_eq!([0, 1, 9, 15].map(no_data_asking), [Some(at_most(0)), None, None, Some(ModeRequest::Any)]);
        assert_eq!(narrow.mode_request(&[0; 160]), None);
    }

    #[test]
    fn every_codec_keeps_length_and_level() {
        let sound = &speech::voice(0).sound()[..25 * FRAME_SAMPLES];
        for codec in
            [Codec::AMR_WB, Codec::from_sdp("AMR-WB", "octet-align=1;mode-set=8").unwrap(), Codec::PCMU, Codec::PCMA]
        {
            let (mut encoder, mut decoder) = (Encoder::new(codec), Decoder::new(codec));
            let back: Vec<i16> =
                sound.chunks(FRAME_SAMPLES).flat_map(|frame| decoder.decode(&encoder.encode(frame)).unwrap()).collect();
            assert_eq!(back.len(), sound.len());
            assert!((0.7..1.1).contains(&(rms(&back) / rms(sound))), "{codec:?}: {}", rms(&back) / rms(sound));
        }
    }

    #[test]
    fn random_frames_of_every_type_give_one_frame_of_sound_each() {
        let mut random = fastrand::Rng::with_seed(26_190);
        let mut decoder = Decoder::new(Codec::AMR_WB);
        for _ in 0..600 {
            let frames: Vec<AmrFrame> = (0..random.usize(1..5))
                .map(|_| {
                    let kind = FrameType::from_index(random.u8(..16)).unwrap_or(FrameType::Sid);
                    let data = (0..kind.bits().div_ceil(8)).map(|_| random.u8(..)).collect();
                    AmrFrame { kind, good: random.u8(..4) > 0, data }
                })
                .collect();
            let sound = decoder.decode(&amr::pack(&frames, Layout::BandwidthEfficient)).unwrap();
            assert_eq!(sound.len(), frames.len() * FRAME_SAMPLES);
        }
    }
}
