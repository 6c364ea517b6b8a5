//! Telling a legal repeat of a floor message from news.

use crate::wire::floor::{FieldId, Kind, Message};

/// What the device has said on one call, and could say again.
#[derive(Default)]
pub struct Repeats {
    /// Floor Idle or Floor Taken.
    state: Option<Message>,
    other: Option<Message>,
}

impl Repeats {
    /// Notes a message of the device, and says whether it repeats one.
    pub fn received(&mut self, message: &Message) -> bool {
        let mut gist = message.clone();
        // A repeat has the next sequence number, or the time that is left by now.
        gist.remove_field(FieldId::SEQUENCE);
        gist.remove_field(FieldId::DURATION);
        let is_state = matches!(message.kind, Kind::Idle | Kind::Taken);
        let slot = if is_state { &mut self.state } else { &mut self.other };
        let is_repeat = slot.as_ref().is_some_and(|last| *last == gist || is_bare_repeat(&gist, last));
        if !is_repeat {
            *slot = Some(gist);
        }
        if !is_repeat && message.kind == Kind::Granted {
            self.state = None;
        }
        is_repeat
    }

    /// Notes a message of ours that is no repeat: the device may answer it with the same words as before.
    pub fn sent(&mut self, kind: Kind) {
        let is_answered_by_it = |last: &mut Message| match last.kind {
            // Until a release has arrived, the server goes on revoking.
            Kind::Revoke => kind == Kind::Request,
            _ => kind != Kind::Ack,
        };
        self.other.take_if(is_answered_by_it);
        if kind == Kind::Release {
            self.state = None;
        }
    }
}

/// TS 29.380 6.3.4.3.4 repeats Floor Idle without its Floor Indicator, and 6.3.4.4.9 a grant without its Track Info.
fn is_bare_repeat(gist: &Message, last: &Message) -> bool {
    let mut bare = last.clone();
    match last.kind {
        Kind::Idle if !last.is_dual_floor() => bare.remove_field(FieldId::INDICATOR),
        Kind::Granted => bare.remove_field(FieldId::TRACK_INFO),
        _ => return false,
    }
    bare == *gist
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::floor::{Field, Indicator};

    fn idle(sequence: u16) -> Message {
        Message::new(Kind::Idle, 1).with(Field::Sequence(sequence))
    }

    fn taken(user: &str) -> Message {
        Message::new(Kind::Taken, 1).with(Field::GrantedParty(user.into()))
    }

    #[test]
    fn an_idle_that_crosses_a_request_is_a_repeat_and_one_after_the_burst_is_not() {
        let mut repeats = Repeats::default();
        assert!(!repeats.received(&idle(1)));
        repeats.sent(Kind::Request);
        assert!(repeats.received(&idle(2)));
        assert!(!repeats.received(&Message::new(Kind::Granted, 1).with(Field::Duration(30))));
        assert!(repeats.received(&Message::new(Kind::Granted, 1).with(Field::Duration(29))));
        assert!(!repeats.received(&idle(3)));
    }

    #[test]
    fn a_repeated_idle_may_lack_the_indicator_unless_the_first_ended_a_dual_floor() {
        let is_repeat_after = |bits| {
            let mut repeats = Repeats::default();
            repeats.received(&idle(1).with(Field::Indicator(bits)));
            repeats.received(&idle(2))
        };
        assert_eq!([Indicator::EMERGENCY, Indicator::DUAL_FLOOR].map(is_repeat_after), [true, false]);
    }

    #[test]
    fn another_talker_is_news() {
        let mut repeats = Repeats::default();
        let messages = [taken("a"), taken("a"), taken("b"), idle(1), taken("b")];
        assert_eq!(messages.map(|message| repeats.received(&message)), [false, true, false, false, false]);
    }

    #[test]
    fn a_second_request_gets_a_second_answer_but_a_revoke_can_cross_the_release() {
        let mut repeats = Repeats::default();
        for _ in 0..2 {
            repeats.sent(Kind::Request);
            assert!(!repeats.received(&Message::new(Kind::Deny, 1)));
        }
        assert!(!repeats.received(&Message::new(Kind::Revoke, 1)));
        repeats.sent(Kind::Release);
        assert!(repeats.received(&Message::new(Kind::Revoke, 1)));
    }
}
