//! The AMR-WB payload of RFC 4867, for one channel and without CRCs or interleaving.

use bytes::Bytes;

/// One second of speech. MCPTT asks for 240 ms at most.
pub const MAX_FRAMES_PER_PACKET: usize = 50;

const NO_MODE_REQUEST: u8 = 15;
const SPEECH_BITS: [usize; 9] = [132, 177, 253, 285, 317, 365, 397, 461, 477];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    BandwidthEfficient,
    OctetAligned,
}

/// One of the nine bit rates, from 0 (6.6 kbit/s) to 8 (23.85 kbit/s).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mode(u8);

impl Mode {
    /// 12.65 kbit/s.
    pub const USUAL: Self = Self(2);

    pub fn new(index: u8) -> Option<Self> {
        (usize::from(index) < SPEECH_BITS.len()).then_some(Self(index))
    }

    pub fn index(self) -> u8 {
        self.0
    }
}

/// The CMR field: the mode in which a payload's sender wishes to receive (RFC 4867 4.3.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModeRequest {
    #[default]
    Any,
    AtMost(Mode),
}

impl ModeRequest {
    /// It is in the same place in both layouts. A reserved value is to be ignored.
    pub fn of(payload: &[u8]) -> Option<Self> {
        match payload.first()? >> 4 {
            NO_MODE_REQUEST => Some(Self::Any),
            index => Mode::new(index).map(Self::AtMost),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameType {
    Speech(Mode),
    /// Describes the background noise during a pause.
    Sid,
    Lost,
    NoData,
}

impl FrameType {
    pub fn from_index(index: u8) -> Option<Self> {
        match index {
            9 => Some(Self::Sid),
            14 => Some(Self::Lost),
            15 => Some(Self::NoData),
            _ => Mode::new(index).map(Self::Speech),
        }
    }

    fn index(self) -> u8 {
        match self {
            Self::Speech(mode) => mode.0,
            Self::Sid => 9,
            Self::Lost => 14,
            Self::NoData => 15,
        }
    }

    pub fn bits(self) -> usize {
        match self {
            Self::Speech(mode) => SPEECH_BITS[usize::from(mode.0)],
            Self::Sid => 40,
            Self::Lost | Self::NoData => 0,
        }
    }
}

/// 20 ms of coded sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AmrFrame {
    pub kind: FrameType,
    /// The Q bit: the frame is undamaged.
    pub good: bool,
    /// The frame's bits, filled up with zeros to whole octets.
    pub data: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AmrError {
    #[error("the payload ends before its frames do")]
    Truncated,
    #[error("frame type {0} is reserved")]
    FrameType(u8),
    #[error("{0} octets follow the last frame")]
    Trailing(usize),
    #[error("the payload has more than {MAX_FRAMES_PER_PACKET} frames")]
    TooManyFrames,
}

/// A payload that holds these frames and requests no mode.
pub fn pack(frames: &[AmrFrame], layout: Layout) -> Bytes {
    let mut writer = BitWriter { bytes: Vec::new(), position: 0, layout };
    writer.put(NO_MODE_REQUEST, 4);
    writer.end_field();
    for (index, frame) in frames.iter().enumerate() {
        let follows = index + 1 < frames.len();
        writer.put(u8::from(follows) << 5 | frame.kind.index() << 1 | u8::from(frame.good), 6);
        writer.end_field();
    }
    for frame in frames {
        for (octet, width) in frame.data.iter().zip(octet_widths(frame.kind)) {
            writer.put(octet >> (8 - width), width);
        }
        writer.end_field();
    }
    writer.bytes.into()
}

/// The frames of a payload. A wrong length is an error (RFC 4867 4.5.1), which also exposes the wrong layout.
pub fn unpack(payload: &[u8], layout: Layout) -> Result<Vec<AmrFrame>, AmrError> {
    let mut reader = BitReader { bytes: payload, position: 0, layout };
    reader.get(4)?;
    reader.end_field();
    let mut frames = Vec::new();
    loop {
        let entry = reader.get(6)?;
        reader.end_field();
        let index = entry >> 1 & 0x0f;
        let kind = FrameType::from_index(index).ok_or(AmrError::FrameType(index))?;
        frames.push(AmrFrame { kind, good: entry & 1 != 0, data: Vec::new() });
        if entry & 0x20 == 0 {
            break;
        }
        if frames.len() == MAX_FRAMES_PER_PACKET {
            return Err(AmrError::TooManyFrames);
        }
    }
    for frame in &mut frames {
        for width in octet_widths(frame.kind) {
            frame.data.push(reader.get(width)? << (8 - width));
        }
        reader.end_field();
    }
    match payload.len() - reader.position.div_ceil(8) {
        0 => Ok(frames),
        extra => Err(AmrError::Trailing(extra)),
    }
}

/// How many bits of each of a frame's octets are in use.
fn octet_widths(kind: FrameType) -> impl Iterator<Item = usize> {
    let bits = kind.bits();
    (0..bits).step_by(8).map(move |start| (bits - start).min(8))
}

struct BitWriter {
    bytes: Vec<u8>,
    position: usize,
    layout: Layout,
}

impl BitWriter {
    fn put(&mut self, value: u8, width: usize) {
        let [high, low] = (u16::from(value) << (16 - width - self.position % 8)).to_be_bytes();
        let first = self.position / 8;
        self.position += width;
        self.bytes.resize(self.position.div_ceil(8), 0);
        self.bytes[first] |= high;
        if let Some(next) = self.bytes.get_mut(first + 1) {
            *next = low;
        }
    }

    fn end_field(&mut self) {
        self.position = field_end(self.position, self.layout);
    }
}

struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
    layout: Layout,
}

impl BitReader<'_> {
    fn get(&mut self, width: usize) -> Result<u8, AmrError> {
        if self.position + width > self.bytes.len() * 8 {
            return Err(AmrError::Truncated);
        }
        let first = self.position / 8;
        let pair = u16::from_be_bytes([self.bytes[first], self.bytes.get(first + 1).copied().unwrap_or(0)]);
        let value = pair << (self.position % 8) >> (16 - width);
        self.position += width;
        Ok(value as u8)
    }

    fn end_field(&mut self) {
        self.position = field_end(self.position, self.layout);
    }
}

/// The two layouts differ only in whether each field is filled up to an octet.
fn field_end(position: usize, layout: Layout) -> usize {
    match layout {
        Layout::BandwidthEfficient => position,
        Layout::OctetAligned => position.next_multiple_of(8),
    }
}
