//! What the controlling function sends, and what members and radios are told because of it.

use super::{Relay, Relayed, Talker};
use crate::stack::floor::{Hears, MemberId, Stream};
use crate::wire::floor::{Field, FieldId, Indicator, Kind, Message, QueueInfo};

impl Relay {
    /// TS 29.380 6.4.4 and 6.5.4.6. Where 6.5.4 has no procedure, that of TS 24.380 6.5.4 is taken.
    pub(super) fn on_controller_message(&mut self, from: MemberId, mut message: Message) {
        use Kind::*;
        if !matches!(message.kind, Granted | Deny | Revoke | QueuePositionInfo | Ack | Idle | Taken) {
            return;
        }
        let is_for_all =
            matches!(message.kind, Idle | Taken) && (message.track_info().is_none() || !self.non_controlling);
        if is_for_all || !self.non_controlling {
            self.acknowledge(from, &mut message);
        }
        if is_for_all || message.kind == Granted {
            self.announced = Some(message.indicator().without(Indicator::DUAL_FLOOR));
        }
        match message.kind {
            Taken if is_for_all => self.taken(&message),
            Idle if is_for_all => self.idle(message.is_dual_floor()),
            _ => self.pass_down(message),
        }
    }

    fn addressee(&self, message: &Message) -> Option<MemberId> {
        let reference = message.track_info().and_then(|track| track.references.last());
        let is_meant = |client: &&Relayed| match (reference, message.user()) {
            (Some(reference), _) => client.reference == *reference,
            (None, Some(user)) => client.member.user == user,
            (None, None) if message.kind == Kind::Revoke && self.non_controlling => self.has_permission(client.id),
            (None, None) => client.asking.is_some(),
        };
        // The first radio of a participant is the one whose INVITE can have asked.
        let otherwise = self.clients.first().filter(|_| !self.non_controlling && message.user().is_none());
        self.clients.iter().find(is_meant).or(otherwise).map(|client| client.id)
    }

    fn pass_down(&mut self, mut message: Message) {
        let Some(id) = self.addressee(&message) else { return };
        let (kind, dual, own_ssrc) = (message.kind, message.is_dual_floor(), self.ssrc);
        let is_refused =
            kind == Kind::Deny || message.queue_info().is_some_and(|info| info.position == QueueInfo::NOT_QUEUED);
        if matches!(kind, Kind::Idle | Kind::Taken) {
            message.set_field(self.next_sequence());
            if !dual && self.has_permission(id) {
                self.end_permission(id);
            }
        }
        let Some(client) = self.client_mut(id) else { return };
        client.asking.take_if(|_| is_refused);
        if message.ack_required && !client.acks_expected.contains(&kind) {
            client.acks_expected.push(kind);
        }
        let granted = (kind == Kind::Granted).then(|| {
            let asked = *client.asking.get_or_insert(own_ssrc);
            let (user, ssrc) = (Some(client.member.user.clone()), message.talker_ssrc().or(Some(asked)));
            Talker { client: Some(id), user, ssrc, lets_others_ask: true }
        });
        let mut track = message.track_info().cloned().unwrap_or_default();
        track.references.pop();
        message.remove_field(FieldId::TRACK_INFO);
        let rest_of_track = (!track.references.is_empty()).then_some(Field::TrackInfo(track));
        self.send(id, Message { ssrc: self.ssrc, ..message }.with_optional(rest_of_track));
        if let Some(talker) = granted {
            self.seat(talker, dual);
        }
    }

    fn taken(&mut self, message: &Message) {
        let user = message.granted_party();
        let ours = self.clients.iter().find(|client| client.asking.is_some() && Some(&*client.member.user) == user);
        let talker = Talker {
            client: ours.map(|client| client.id),
            user: user.map(Into::into),
            ssrc: message.talker_ssrc(),
            lets_others_ask: message.field(FieldId::PERMISSION) != Some(&Field::Permission(0)),
        };
        self.seat(talker, message.is_dual_floor());
    }

    fn seat(&mut self, talker: Talker, dual: bool) {
        if dual {
            self.overriding = Some(talker.clone());
            self.clear_floor_for_overrider();
        } else {
            self.unseat_all_but(talker.client);
            self.talker = Some(talker.clone());
        }
        self.announce(Some(&talker), dual, |_| true);
    }

    /// For those who will hear the overrider alone, the first burst is over (TS 29.380 6.5.4.6 step 4).
    fn clear_floor_for_overrider(&mut self) {
        let talkers = [&self.talker, &self.overriding].map(|talker| talker.as_ref().and_then(|talker| talker.client));
        if self.non_controlling {
            self.announce(None, false, |client| {
                client.member.hears == Hears::Overriding && !talkers.contains(&Some(client.id))
            });
        }
    }

    fn idle(&mut self, dual: bool) {
        self.announce(None, dual, |_| true);
        if !dual {
            return self.unseat_all_but(None);
        }
        // One of the two talkers is done. The server names the other next, unless that one is ours.
        let ours =
            [self.talker.take(), self.overriding.take()].into_iter().flatten().find(|talker| talker.client.is_some());
        if let Some(talker) = ours {
            self.seat(talker, false);
        }
    }

    /// A participant keeps its permission whatever it is told of the floor (TS 29.380 6.4.4.1, 6.4.4.2).
    fn unseat_all_but(&mut self, kept: Option<MemberId>) {
        for id in [self.talker.take(), self.overriding.take()].into_iter().filter_map(|talker| talker?.client) {
            if self.non_controlling && Some(id) != kept {
                self.end_permission(id);
            }
        }
    }

    pub(super) fn tell_state(&mut self, id: MemberId) {
        if self.announced.is_some() {
            self.announce(self.talker.clone().as_ref(), false, |client| client.id == id);
            if let Some(overriding) = self.overriding.clone() {
                self.announce(Some(&overriding), true, |client| client.id == id);
            }
        }
    }

    /// Floor Taken, or with no talker Floor Idle, under our own sequence number.
    fn announce(&mut self, talker: Option<&Talker>, dual: bool, is_for: impl Fn(&Relayed) -> bool) {
        let sequence = self.next_sequence();
        let indicator = self.own_indicator(if dual { Indicator::DUAL_FLOOR } else { Indicator::NONE });
        let is_broadcast = self.announced.is_some_and(|bits| bits.contains(Indicator::BROADCAST));
        for index in 0..self.clients.len() {
            let client @ &Relayed { id, ref member, .. } = &self.clients[index];
            let message = match talker {
                _ if !is_for(client) => continue,
                Some(talker) if talker.client == Some(id) => continue,
                Some(_) if dual && self.non_controlling && !member.hears.includes(Stream::Overriding) => continue,
                Some(talker) => Message::new(Kind::Taken, self.ssrc)
                    .with_optional(talker.user.clone().map(Field::GrantedParty))
                    .with(Field::Permission((talker.lets_others_ask && !is_broadcast && !member.receive_only).into()))
                    .with_optional(talker.ssrc.map(Field::Ssrc)),
                None => Message::new(Kind::Idle, self.ssrc),
            };
            self.send(id, message.with(sequence.clone()).with(indicator.clone()));
        }
    }

    fn next_sequence(&mut self) -> Field {
        self.sequence = self.sequence.wrapping_add(1);
        Field::Sequence(self.sequence)
    }
}
