//! The events from the device that steps can still take or look at.

use std::time::Instant;

use thin_vec::ThinVec;

use super::overtaking::{Novelty, Overtaking};
use crate::audio::Codec;
use crate::check::Reading;
use crate::engine::Scene;
use crate::engine::peers::{OwnRequest, SipAgent};
use crate::engine::record::Entered;
use crate::event::{Event, Fit, FloorEvent, LegId, RtpEvent, Seal, SipEvent, What, for_party, summary};
use crate::result::Hop;
use crate::stack::{TxId, reliable_sequence};
use crate::suite::case::{Label, RequestKind};
use crate::suite::cast::{Cast, PartyId};
use crate::wire::rtp::RtpPacket;
use crate::wire::sip::{Header, Message, Method};
use crate::wire::{body, floor, sdp};

/// The trace ends the case at about the same number.
const MOST_FLOOR_MESSAGES: usize = 20_000;

#[derive(Default)]
pub(super) struct Inbox {
    /// Those that no step has taken yet.
    pub sip: ThinVec<SipArrival>,
    /// The requests of steps whose final response no step has taken yet.
    pub asked: ThinVec<Asked>,
    media: Option<Box<MediaInbox>>,
}

#[derive(Default)]
struct MediaInbox {
    /// Those that no step has taken yet.
    floor: Vec<FloorArrival>,
    overtaking: Overtaking,
    rtp: Vec<(LegId, Vec<RtpArrival>)>,
}

pub(super) struct Asked {
    pub request: OwnRequest,
    pub label: Option<Label>,
    pub at: Instant,
    /// The status of the latest provisional response other than 100.
    pub provisional: Option<u16>,
    /// A reliable provisional response with SDP, which the 2xx need not repeat (RFC 3262 5).
    pub early_sdp: Option<Message>,
}

pub(super) struct SipArrival {
    pub reading: Reading,
    pub at: Instant,
    /// In the trace.
    pub number: usize,
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
    /// For an ACK, that of its INVITE.
    pub transaction: TxId,
    pub class: SipClass,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum SipClass {
    Request(RequestKind),
    Response(u16),
    Repeat,
}

pub(super) struct FloorArrival {
    pub leg: LegId,
    pub at: Instant,
    pub number: usize,
    pub message: floor::Message,
    pub novelty: Novelty,
}

pub(super) struct RtpArrival {
    pub at: Instant,
    /// Of its burst.
    pub number: usize,
    pub packet: RtpPacket,
    pub codec: Option<Codec>,
}

impl Inbox {
    pub fn file(&mut self, event: Event, Entered { number, findings }: Entered, scene: &Scene) {
        let (Event { at, hop, party, leg, what, .. }, Some(number)) = (event, number) else { return };
        match (what, leg) {
            (What::Sip(sip), _) => {
                let Some((transaction, class)) = self.classify(&sip, scene) else { return };
                let mut reading = Reading::new(sip.plain().clone());
                if let SipClass::Response(200..300) = class {
                    let asked = self.asked.iter().find(|asked| asked.request.transaction == transaction);
                    reading.early_sdp = asked
                        .and_then(|asked| asked.early_sdp.clone())
                        .filter(|early| early.to_tag() == sip.message.to_tag());
                }
                // An ACK may rightly come straight from the device, or be the core's own.
                if matches!(&class, SipClass::Request(kind) if *kind != RequestKind::Method(Method::Ack)) {
                    reading.bypassed_core = hop.and_then(|hop| bypassed_core(&reading.message, hop, scene));
                }
                // No rule has looked at a repeat, so its protection proves nothing.
                if let (Seal::Opened(opening), false) = (sip.protection, class == SipClass::Repeat) {
                    reading.protection = Some(Box::new((opening.opened.observed, findings)));
                }
                self.sip.push(SipArrival { reading, at, number, party, leg, transaction, class });
            }
            (What::Floor(FloorEvent { decoded, repeats, .. }), Some(leg)) => {
                let media = self.media.get_or_insert_default();
                let news = decoded.messages.into_iter().zip(repeats).take(MOST_FLOOR_MESSAGES - media.floor.len());
                for (message, is_repeat) in news {
                    let novelty = media.overtaking.weigh(leg, &message, is_repeat, at, scene.tolerance());
                    media.floor.push(FloorArrival { leg, at, number, message, novelty });
                }
            }
            (What::Rtp(RtpEvent { packet: Ok(packet), format, .. }), Some(leg)) => {
                let arrival = RtpArrival { at, number, packet, codec: format.codec() };
                let rtp = &mut self.media.get_or_insert_default().rtp;
                match rtp.iter_mut().find(|(known, _)| *known == leg) {
                    Some((_, arrivals)) => arrivals.push(arrival),
                    None => rtp.push((leg, vec![arrival])),
                }
            }
            _ => {}
        }
    }

    /// `None` if no step could want the message.
    fn classify(&mut self, sip: &SipEvent, scene: &Scene) -> Option<(TxId, SipClass)> {
        let (transaction, message) = (sip.transaction?, &sip.message);
        let class = match &sip.fit {
            Fit::Request(_) => SipClass::Request(RequestKind::of(message)?),
            Fit::Response(answered) => {
                let asked = self.asked.iter_mut().find(|asked| asked.request.transaction == transaction)?;
                let status = message.status().filter(|_| !answered.is_retried)?;
                if (101..200).contains(&status) {
                    asked.provisional = Some(status);
                    let has_sdp =
                        reliable_sequence(message).is_some() && body::find(sip.plain(), sdp::CONTENT_TYPE).is_some();
                    asked.early_sdp = has_sdp.then(|| sip.plain().clone()).or(asked.early_sdp.take());
                }
                SipClass::Response(status)
            }
            Fit::Late => SipClass::Response(message.status().filter(|status| *status < 200)?),
            Fit::Repeat if !scene.case.index.labels.is_empty() => SipClass::Repeat,
            Fit::Repeat | Fit::Fork | Fit::Stray | Fit::Leftover | Fit::Own => return None,
        };
        Some((transaction, class))
    }

    /// Those that no step has taken yet.
    pub fn floor(&self) -> &[FloorArrival] {
        self.media.as_ref().map_or(&[], |media| &media.floor)
    }

    pub fn take_floor(&mut self, position: usize) -> FloorArrival {
        self.media.get_or_insert_default().floor.remove(position)
    }

    /// The packets of one call, in order of arrival.
    pub fn rtp_since(&self, leg: LegId, since: Instant) -> &[RtpArrival] {
        let mut calls = self.media.iter().flat_map(|media| &media.rtp);
        let all = calls.find(|(known, _)| *known == leg).map_or(&[][..], |(_, arrivals)| arrivals);
        &all[all.partition_point(|arrival| arrival.at < since)..]
    }

    /// What the preconditions set off and left untaken must not pass for the device's reaction to the first step.
    pub fn forget_leftovers(&mut self, agent: &SipAgent) {
        self.sip.retain(|arrival| match &arrival.class {
            SipClass::Request(RequestKind::Method(Method::Invite | Method::Ack | Method::Bye | Method::Cancel)) => true,
            SipClass::Request(_) => agent.is_pending(arrival.transaction),
            SipClass::Response(_) | SipClass::Repeat => true,
        });
    }

    pub fn keep_final_responses(&mut self) {
        self.sip.retain(|arrival| matches!(arrival.class, SipClass::Response(200..)));
    }

    pub fn shrink(&mut self) {
        self.sip.shrink_to_fit();
        self.asked.shrink_to_fit();
    }
}

impl SipArrival {
    /// Such as `INVITE for alice`.
    pub fn name(&self, cast: &Cast) -> String {
        summary(&self.reading.message) + &for_party(self.party, cast)
    }
}

/// The sender's address, if the profile has a SIP core and the request did not come through it.
fn bypassed_core(request: &Message, hop: Hop, scene: &Scene) -> Option<Box<str>> {
    scene.profile().network.sip_core.as_ref()?;
    // A core may send from an address other than the one that it is reached at, but it always adds its Via.
    let is_routed = hop.from == scene.wiring.first_hop.address || request.values(Header::Via).count() > 1;
    (!is_routed).then(|| hop.from.to_string().into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::in_scene;
    use crate::result::Direction;

    #[test]
    fn floor_messages_past_the_bound_are_not_kept_for_the_steps() {
        in_scene(|scene| {
            let mut inbox = Inbox::default();
            for (number, count) in [(1, 19_999), (2, 2), (3, 1)] {
                let mut decoded = floor::decode(&floor::Message::new(floor::Kind::Idle, 1).encode());
                decoded.messages = vec![decoded.messages[0].clone(); count];
                let what = What::Floor(FloorEvent {
                    bytes: Default::default(),
                    decoded,
                    repeats: vec![false; count],
                    seal: None,
                });
                let event = Event { leg: Some(LegId::new(0)), ..Event::new(Instant::now(), Direction::Received, what) };
                inbox.file(event, Entered { number: Some(number), findings: Vec::new() }, scene);
            }
            assert_eq!((inbox.floor().len(), inbox.floor()[19_999].number), (20_000, 2));
        });
    }
}
