//! Whose call a message belongs to, where only its Call-ID can tell.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use thin_vec::ThinVec;

use crate::event::LegId;
use crate::suite::cast::PartyId;
use crate::wire::sip::Message;

const MOST_REMEMBERED: usize = 500;

#[derive(Clone, Copy, Default)]
pub(super) struct Owner {
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
}

/// By a hash of the Call-ID, the latest last.
#[derive(Default)]
pub(super) struct Owners(ThinVec<(u64, Owner)>);

impl Owners {
    pub fn learn(&mut self, request: &Message, owner: Owner) {
        let Some(key) = key(request).filter(|_| owner.party.is_some()) else { return };
        self.0.retain(|(known, _)| *known != key);
        if self.0.len() == MOST_REMEMBERED {
            self.0.remove(0);
        }
        // Most calls of a load have one.
        self.0.reserve_exact(usize::from(self.0.is_empty()));
        self.0.push((key, owner));
    }

    pub fn of(&self, message: &Message) -> Owner {
        let key = key(message);
        self.0.iter().rfind(|(known, _)| Some(*known) == key).map(|(_, owner)| *owner).unwrap_or_default()
    }
}

fn key(message: &Message) -> Option<u64> {
    Some(FixedState::default().hash_one(message.call_id()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::cast::Cast;
    use crate::suite::profile::Profile;

    #[test]
    fn past_the_bound_the_oldest_call_id_is_forgotten() {
        let (party, mut owners) = (Cast::new(Profile::default().population).named("alice"), Owners::default());
        let request = |call: u32| Message::parse(format!("MESSAGE sip:h SIP/2.0\r\nCall-ID: {call}\r\n\r\n")).unwrap();
        (0..=500).for_each(|call| owners.learn(&request(call), Owner { party, leg: None }));
        assert_eq!([0, 1, 500].map(|call| owners.of(&request(call)).party.is_some()), [false, true, true]);
    }
}
