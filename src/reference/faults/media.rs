//! What operations do to floor control, RTP and speech.

use std::time::Duration;

use super::media_rules::{AddedFloor, AudioPath, FloorFields, MediaOrder};
use super::values::{ABSENT, satisfies};
use super::{Edge, FloorRule, Gate, Operation};
use crate::audio::Damager;
use crate::reference::media::{self, Command, Passage, Way};
use crate::wire::floor::Message;
use crate::wire::rtp::RtpPacket;

impl media::Edge for Edge {
    fn floor(&self, way: Way, party: &str, message: Message) -> Vec<Passage<Message>> {
        let (mut trip, mut added) = (Trip::new(message), Vec::new());
        for Operation { gate, rule } in &self.script().floor {
            if trip.copies > 0 && rule.fits(way, &trip.packet) && self.admits(gate, Some(party)) {
                trip.packet.kind = rule.kind.map_or(trip.packet.kind, |kind| kind.0);
                rule.fields.write_to(&mut trip.packet);
                trip.pass(gate, rule.duplicate);
                let back = if way == Way::In { Way::Out } else { Way::In };
                added.extend(rule.add_floor.iter().map(|extra| extra.beside(&trip.packet, way)));
                added.extend(rule.answer_floor.iter().map(|extra| extra.beside(&trip.packet, back)));
            }
        }
        trip.passages(way).chain(added).collect()
    }

    fn rtp(&self, way: Way, party: &str, packet: RtpPacket) -> Vec<Passage<RtpPacket>> {
        let mut trip = Trip::new(packet);
        for Operation { gate, rule } in &self.script().rtp {
            let chosen = if way == Way::Out { rule.sends_rtp } else { rule.receives_rtp };
            if trip.copies > 0 && chosen.is_some() && self.admits(gate, Some(party)) {
                trip.pass(gate, rule.duplicate);
            }
        }
        trip.passages(way).collect()
    }

    fn audio(&self, way: Way, radio: &str, frame: &mut [i16]) {
        let path = if way == Way::Out { AudioPath::ToRadio } else { AudioPath::FromRadio };
        for Operation { gate, rule } in &self.script().audio {
            if rule.audio.iter().any(|&chosen| chosen == path || chosen == AudioPath::Any)
                && self.admits(gate, Some(radio))
            {
                let mut memory = self.memory();
                let damagers = memory.damagers.entry((gate.number, way, radio.to_owned()));
                for damager in damagers.or_insert_with(|| rule.damages().map(Damager::new).collect()) {
                    damager.apply(frame);
                }
                if gate.drop {
                    frame.fill(0);
                }
            }
        }
    }

    fn command(&self, command: Command, party: &str) -> Option<Duration> {
        let order = match command {
            Command::Start => MediaOrder::Start,
            Command::Hold => MediaOrder::Hold,
            Command::Mute => MediaOrder::Mute,
            Command::End => MediaOrder::End,
        };
        let operations = self.script().media.iter();
        let acting = operations.filter(|op| op.rule.media.contains(&order) && self.admits(&op.gate, Some(party)));
        acting.map(|op| (!op.gate.drop).then(|| op.gate.delay())).sum()
    }
}

/// A packet on its way through the operations.
struct Trip<T> {
    packet: T,
    copies: usize,
    after: Duration,
}

impl<T: Clone> Trip<T> {
    fn new(packet: T) -> Self {
        Self { packet, copies: 1, after: Duration::ZERO }
    }

    fn pass(&mut self, gate: &Gate, duplicate: bool) {
        self.copies = if gate.drop { 0 } else { self.copies + usize::from(duplicate) };
        self.after += gate.delay();
    }

    fn passages(self, way: Way) -> impl Iterator<Item = Passage<T>> {
        std::iter::repeat_n(Passage { packet: self.packet, way, after: self.after }, self.copies)
    }
}

impl FloorRule {
    fn fits(&self, way: Way, message: &Message) -> bool {
        let kinds = if way == Way::Out { &self.sends_floor } else { &self.receives_floor };
        kinds.has(|&kind| kind == message.kind)
            && self.filter.fields.0.iter().all(|(attribute, wanted)| {
                // `present` and `absent` are values of text fields too, and stay as they are.
                let wanted = attribute.canonical(wanted).unwrap_or_else(|_| vec![wanted.clone()]);
                wanted.iter().all(|wanted| satisfies(wanted, message.values(*attribute)))
            })
    }
}

impl FloorFields {
    fn write_to(&self, message: &mut Message) {
        for (attribute, value) in &self.0 {
            match value.as_str() {
                ABSENT => message.remove(*attribute),
                // The value was checked when the file was read.
                _ => drop(message.set(*attribute, value)),
            }
        }
    }
}

impl AddedFloor {
    fn beside(&self, cause: &Message, way: Way) -> Passage<Message> {
        let mut packet = Message::new(self.kind.0, cause.ssrc);
        self.fields.write_to(&mut packet);
        Passage { packet, way, after: self.after.0 }
    }
}
