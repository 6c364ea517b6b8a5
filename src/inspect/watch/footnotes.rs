//! The capture of a run says in footnotes what the run knew, so that nothing has to be guessed.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;

use super::media::floor_messages;
use super::sealed::{Expected, kind_on_speech_port};
use super::signalling::Owner;
use super::{Following, Knowledge, Watch};
use crate::event::{Answered, Event, Fit, FloorEvent, LegId, LmrAnswer, MediaSeal, Seal, SipEvent, What};
use crate::inspect::{Caveat, FramePlace};
use crate::lmr::{Action, Reply};
use crate::media_keys::MediaKind;
use crate::monitor::Sight;
use crate::result::journal::{Footnote, Noted, NotedFit};
use crate::result::{Carrier, Direction};
use crate::suite::profile::{Outline, Profile};
use crate::wire::sip::{MAX_MESSAGE_BYTES, Message};

/// Silence of the same length stands for what a radio played, up to about two minutes.
const MOST_SPEECH_BYTES: u64 = 4 << 20;

#[derive(Default)]
pub(super) struct Replay {
    /// The number of the footnote that is due.
    next: usize,
    has_gap: bool,
}

/// The TCP segments since the latest footnote. That of a long message is on its last segment.
#[derive(Default)]
pub(super) struct Segments(Vec<u8>);

impl Watch<'_> {
    /// For every UDP datagram and TCP segment, before it is read as a message.
    pub fn frame(&mut self, place: FramePlace, payload: &[u8], footnotes: &[&str]) {
        (self.noted_seal, self.unsealed) = (None, None);
        let Segments(earlier) = &mut self.segments;
        if place.hop.transport == Carrier::Udp || earlier.len() > MAX_MESSAGE_BYTES {
            earlier.clear();
        }
        if footnotes.is_empty() {
            return earlier.extend(payload.iter().filter(|_| place.hop.transport != Carrier::Udp));
        }
        let bytes = Bytes::from([&std::mem::take(earlier), payload].concat());
        for footnote in footnotes.iter().filter_map(|text| serde_json::from_str::<Footnote>(text).ok()) {
            let replay = self.replay.get_or_insert_default();
            let is_due = std::mem::replace(&mut replay.next, footnote.n.wrapping_add(1)) == footnote.n;
            if !is_due && footnote.n > 0 {
                self.fall_behind();
            }
            if self.replay_one(footnote, place, &bytes).is_none() {
                self.fall_behind();
            }
        }
    }

    fn fall_behind(&mut self) {
        self.replay.get_or_insert_default().has_gap = true;
        self.warn(Caveat::FramesLeftOut);
        self.lose_track();
    }

    /// `None` if the frame is not what the footnote says.
    fn replay_one(&mut self, footnote: Footnote, place: FramePlace, bytes: &Bytes) -> Option<()> {
        let Footnote { nanos, lag_nanos, direction, party, leg, hop, what, .. } = footnote;
        let (at, lag) = (self.time(Duration::from_nanos(nanos)), Duration::from_nanos(lag_nanos));
        let party = self.knowledge.cast.as_ref().zip(party).and_then(|(cast, name)| cast.named(&name));
        let (mut owner, place) = (Owner { party, leg: leg.map(LegId::new) }, what.is_about_frame().then_some(place));
        let what = match what {
            Noted::Begin { whole, media, profile } => {
                self.begin(whole, media, profile.as_deref());
                return Some(());
            }
            Noted::End => {
                self.end(at, lag);
                return Some(());
            }
            Noted::Sip { fit, protected } => {
                self.sip_as_noted(Message::parse(bytes).ok()?, direction, fit, protected, &mut owner)
            }
            Noted::NotSip => What::NotSip(bytes.clone(), None),
            Noted::Floor { repeats, seal } => {
                let (media, expected) = (&mut self.following.media, Expected::Noted(seal));
                let seal = media.unseal(owner, direction, (MediaKind::Floor, bytes), expected, &self.knowledge);
                let decoded = match MediaSeal::readable(&seal, bytes).map(|plain| floor_messages(plain)) {
                    Some(decoded) if direction == Direction::Sent || decoded.messages.len() == repeats.len() => decoded,
                    Some(_) => return None,
                    None => Default::default(),
                };
                let repeats =
                    repeats.into_iter().chain(std::iter::repeat(false)).take(decoded.messages.len()).collect();
                What::Floor(FloorEvent {
                    bytes: bytes.clone(),
                    decoded,
                    repeats,
                    seal: seal.map(|seal| seal.going(direction)),
                })
            }
            Noted::Rtp { relayed, seal } => {
                let media = &mut self.following.media;
                let seal = media.unseal(
                    owner,
                    direction,
                    (kind_on_speech_port(bytes), bytes),
                    Expected::Noted(seal),
                    &self.knowledge,
                );
                media.speech(owner.leg, direction, bytes.clone(), seal, relayed)
            }
            Noted::LmrRequest { mut action, speech_bytes } => {
                if let Action::Play { wav, .. } = &mut *action {
                    wav.0 = vec![0; speech_bytes.min(MOST_SPEECH_BYTES) as usize].into();
                }
                What::LmrRequest(action)
            }
            Noted::LmrAnswer(answer) => {
                let (action, reply) = *answer;
                What::LmrAnswer(Box::new(LmrAnswer { action, reply: Ok(Reply::from_json(reply).ok()?) }))
            }
            Noted::BrokenStream => What::BrokenStream(String::new()),
            Noted::Note => What::Note(String::new()),
        };
        let hop = place.map(|place| hop.unwrap_or(place.hop));
        self.show(&Event { at, direction, hop, party: owner.party, leg: owner.leg, what }, place, lag);
        Some(())
    }

    fn begin(&mut self, is_whole: bool, has_media: bool, outline: Option<&Outline>) {
        let noted = outline.and_then(Outline::profile);
        let profile = match (&self.viewpoint.profile, noted) {
            // Against the reference, a case turns on the protection that it is about.
            (Some(given), Some(noted)) => {
                let mut profile = Profile::clone(given);
                profile.protection.integrity = noted.protection.integrity;
                profile.protection.confidentiality = noted.protection.confidentiality;
                profile.protection.floor_control = noted.protection.floor_control;
                profile.protection.speech = noted.protection.speech;
                Some(Arc::new(profile))
            }
            (given, noted) => given.clone().or(noted.map(Arc::new)),
        };
        if profile.is_none() {
            self.warn(Caveat::NoCast);
        }
        let sight = if is_whole && profile.is_some() { Sight::Whole } else { Sight::Partial };
        self.knowledge = Knowledge { sight, has_media, ..Knowledge::partial(profile) };
        (self.following, self.told) = (Following::default(), Default::default());
        self.replay.get_or_insert_default().has_gap = false;
    }

    fn sip_as_noted(
        &mut self,
        message: Message,
        direction: Direction,
        fit: NotedFit,
        is_protected: bool,
        owner: &mut Owner,
    ) -> What {
        self.noted_seal = Some((direction, is_protected));
        let protection = match is_protected.then(|| self.knowledge.seal(&message, direction)) {
            Some(Seal::Off) => Seal::Unopened,
            seal => seal.unwrap_or(Seal::Off),
        };
        let plain = if let Seal::Opened(opening) = &protection { &opening.opened.plain } else { &message };
        let Following { sip, media, .. } = &mut self.following;
        let has_gap = self.replay.as_ref().is_some_and(|replay| replay.has_gap);
        let has_no_beginning = matches!(sip.follow(plain, direction, None).0, Fit::Leftover) && has_gap;
        let fit = match fit {
            _ if has_no_beginning => {
                *owner = Owner::default();
                Fit::Leftover
            }
            NotedFit::Own => Fit::Own,
            NotedFit::Request => Fit::Request(None),
            NotedFit::Rejected(rejection) => Fit::Request(Some(rejection)),
            NotedFit::Response | NotedFit::Retried => sip.request_of(plain).map_or(Fit::Leftover, |request| {
                Fit::Response(Answered {
                    request: request.clone(),
                    is_by_harness: true,
                    is_retried: fit == NotedFit::Retried,
                })
            }),
            NotedFit::Late => Fit::Late,
            NotedFit::Fork => Fit::Fork,
            NotedFit::Repeat => Fit::Repeat,
            NotedFit::Stray => Fit::Stray,
            NotedFit::Leftover => Fit::Leftover,
        };
        media.follow_delivery(plain, direction, &fit, *owner, &self.knowledge);
        media.follow_sip(plain, direction, &fit, *owner);
        media.follow_keys(plain, *owner, &self.knowledge);
        What::Sip(SipEvent { message, protection, transaction: None, fit })
    }
}
