//! What an operation on floor control, RTP or speech says.

use std::collections::HashMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::added::Addition;
use super::values::{Choice, Parsed};
use crate::audio::Damage;
use crate::media_keys::{MediaKind, MediaTamper};
use crate::population::Period;
use crate::reference::media::Lapse;
use crate::wire::floor::{Attribute, Decoded, Form, Kind, Message, decode};
use crate::wire::rtp::RtpPacket;
use crate::wire::rtp::amr::MAX_FRAMES_PER_PACKET;

/// Each value is text for the field, `absent`, or in a filter `present`.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(try_from = "HashMap<String, String>")]
#[schemars(with = "HashMap<String, String>")]
pub struct FloorFields(pub Vec<(Attribute, String)>);

impl TryFrom<HashMap<String, String>> for FloorFields {
    type Error = crate::wire::floor::TextError;

    fn try_from(written: HashMap<String, String>) -> Result<Self, Self::Error> {
        let mut written = Vec::from_iter(written);
        written.sort();
        let field = |(name, value): (String, String)| {
            let attribute: Attribute = name.parse()?;
            if !matches!(value.as_str(), "present" | "absent") {
                attribute.canonical(&value)?;
            }
            Ok((attribute, value))
        };
        written.into_iter().map(field).collect::<Result<_, _>>().map(Self)
    }
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
#[schemars(title = "Operations on floor control")]
pub struct FloorRule {
    /// Floor messages that leave the reference: `Request`, `Granted`, `Taken` and so on, a list, or `any`.
    pub sends_floor: Choice<Kind>,
    /// The same for those that reach it.
    pub receives_floor: Choice<Kind>,
    /// Only messages that fit this filter.
    #[serde(rename = "where")]
    pub filter: FloorFilter,
    /// It goes on twice, byte for byte.
    pub duplicate: bool,
    /// It also goes into this party's latest call.
    pub copy: Option<String>,
    /// Another type of message.
    #[serde(rename = "type")]
    pub kind: Option<Parsed<Kind>>,
    /// Sets or removes (`absent`) fields, named as in cases.
    pub fields: FloorFields,
    /// It is sent in one or a list of unusual codings, named as in cases. `with-next` waits for 20 ms.
    pub form: Vec<Parsed<Form>>,
    /// It is sent with another SSRC in the header.
    pub sender_ssrc: Option<u32>,
    /// The datagram is read wrongly, whatever message the operation names: only its first or last message, the subtype
    /// by three bits, by refusing unknown fields or flaws, or by the header of a broken message.
    pub misread: Option<Misreading>,
    /// One more message in the same call, going the same way.
    pub add_floor: Vec<AddedFloor>,
    /// One more message in the same call, going back.
    pub answer_floor: Vec<AddedFloor>,
    /// One or a list of further SIP messages or actions.
    pub(super) add: Vec<Addition>,
}

impl FloorRule {
    /// The names of the parties that messages are sent to.
    pub fn parties(&self) -> impl Iterator<Item = &str> {
        self.copy.as_deref().into_iter().chain(self.add.iter().filter_map(Addition::party))
    }
}

/// A wrong way to read a datagram.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Misreading {
    FirstOnly,
    LastOnly,
    ShortSubtype,
    RefusesUnknownFields,
    RefusesFlaws,
    TrustsHeader,
}

impl Misreading {
    pub fn read(self, datagram: &[u8]) -> Vec<Message> {
        let Decoded { mut messages, flaws } = decode(datagram);
        let first = datagram.first().copied().unwrap_or_default();
        let bare = |mask: u8| {
            Some(Message { ack_required: first & 0x10 != 0, ..Message::new(Kind::from_subtype(first & mask)?, 0) })
        };
        match self {
            Self::FirstOnly => messages.truncate(1),
            Self::LastOnly => messages = Vec::from_iter(messages.pop()),
            Self::ShortSubtype if messages.is_empty() => messages.extend(bare(0x07)),
            Self::TrustsHeader if messages.is_empty() => messages.extend(bare(0x0f)),
            Self::RefusesUnknownFields => {
                messages.retain(|message| message.fields.iter().all(|field| field.id().is_assigned()))
            }
            Self::RefusesFlaws if !flaws.is_empty() => messages.clear(),
            _ => {}
        }
        messages
    }
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(title = "`where` in floor control")]
pub struct FloorFilter {
    /// From field to a value, `present` or `absent`.
    pub fields: FloorFields,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "`add-floor` and `answer-floor`")]
pub struct AddedFloor {
    /// The type of message.
    #[serde(rename = "type")]
    pub kind: Parsed<Kind>,
    /// Its fields.
    #[serde(default)]
    pub fields: FloorFields,
    /// How much later it goes.
    #[serde(default)]
    pub after: Period,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Any {
    Any,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
#[schemars(title = "Operations on RTP")]
pub struct RtpRule {
    /// Packets that leave the reference.
    pub sends_rtp: Option<Any>,
    /// Packets that reach it.
    pub receives_rtp: Option<Any>,
    /// It sends that many frames in a packet. Only `party` narrows this.
    pub pack: Option<FramesInPacket>,
    /// It leaves out the pauses of AMR-WB. Only `party` narrows this.
    pub dtx: bool,
    /// The sequence numbers start again after 16, or the timestamps go up at half the rate.
    pub numbering: Option<Numbering>,
    /// Another SSRC.
    pub ssrc: Option<u32>,
    /// The marker bit.
    pub marker: Option<bool>,
    /// It also goes into this party's latest call.
    pub copy: Option<String>,
    /// It goes on twice, byte for byte.
    pub duplicate: bool,
}

/// A wrong way to number RTP packets.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Numbering {
    ShortCycle,
    HalfClock,
}

impl Numbering {
    pub fn apply(self, packet: &mut RtpPacket) {
        match self {
            Self::ShortCycle => packet.sequence %= 16,
            Self::HalfClock => packet.timestamp /= 2,
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "u8")]
pub struct FramesInPacket(pub u8);

impl TryFrom<u8> for FramesInPacket {
    type Error = String;

    fn try_from(frames: u8) -> Result<Self, String> {
        let fits = (1..=MAX_FRAMES_PER_PACKET).contains(&frames.into());
        fits.then_some(Self(frames)).ok_or_else(|| format!("a packet holds from 1 to {MAX_FRAMES_PER_PACKET} frames"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum AudioPath {
    ToRadio,
    FromRadio,
    Any,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
#[schemars(title = "Operations on audio")]
pub struct AudioRule {
    /// Speech between the codecs, 20 ms at a time.
    pub audio: Vec<AudioPath>,
    /// Adds white noise at this SNR, in dB.
    pub noise: Option<i8>,
    /// Changes the level, in dB.
    pub gain: Option<i8>,
    /// Puts a tone of this frequency in place of the speech.
    pub tone: Option<u16>,
    /// Puts other words in place of the speech.
    pub wrong_sentence: bool,
    /// Passes the speech through a simple low-rate vocoder.
    pub vocoder: bool,
}

impl AudioRule {
    /// What replaces the speech comes before what is added to it.
    pub fn damages(&self) -> impl Iterator<Item = Damage> {
        let replaced = [self.wrong_sentence.then_some(Damage::WrongSentence), self.tone.map(Damage::Tone)];
        let added =
            [self.vocoder.then_some(Damage::Vocoder), self.gain.map(Damage::Gain), self.noise.map(Damage::Noise)];
        replaced.into_iter().chain(added).flatten()
    }
}

/// What the media plane is told about a leg or a radio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(title = "`media`")]
pub enum MediaOrder {
    /// A leg is up.
    Start,
    /// Speech must wait for acknowledgements.
    Hold,
    /// A talk burst begins. Radios neither hear it nor are heard until the `delay` is over.
    Channel,
    /// Someone talks who may not. It can only be dropped.
    Mute,
    /// A leg, a radio or the call is released. If this is dropped, media and floor control live on for a minute.
    End,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "Operations on the media plane")]
pub struct MediaRule {
    /// What the media plane is told, which only `drop` and `delay` change.
    pub media: Vec<MediaOrder>,
}

/// It acts only where that kind of media is protected.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(try_from = "WrittenSealRule")]
#[schemars(with = "WrittenSealRule")]
#[schemars(title = "Operations on protected media")]
pub enum SealRule {
    Seals(Vec<MediaKind>, MediaTamper),
    Opens(Vec<MediaKind>, Lapse),
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
struct WrittenSealRule {
    /// Protected packets that leave the reference. The other operations see the plain ones.
    seals: Vec<MediaKind>,
    /// Protected packets that reach it.
    opens: Vec<MediaKind>,
    /// With `seals`: what is done wrong.
    tamper: Option<MediaTamper>,
    /// With `opens`: the check that is left out.
    lapse: Option<Lapse>,
}

impl TryFrom<WrittenSealRule> for SealRule {
    type Error = &'static str;

    fn try_from(WrittenSealRule { seals, opens, tamper, lapse }: WrittenSealRule) -> Result<Self, Self::Error> {
        match (tamper, lapse) {
            (Some(tamper), None) if opens.is_empty() => {
                let suits = tamper != MediaTamper::Replayed && seals.iter().all(|kind| tamper.suits(*kind));
                suits.then_some(Self::Seals(seals, tamper)).ok_or("this `tamper` cannot be done to what `seals` names")
            }
            (None, Some(lapse)) if seals.is_empty() => {
                let suits = opens.iter().all(|kind| lapse.suits(*kind));
                suits.then_some(Self::Opens(opens, lapse)).ok_or("this `lapse` is not one of what `opens` names")
            }
            _ => Err("`seals` goes with `tamper`, and `opens` with `lapse`"),
        }
    }
}
