//! What a subscriber to one user's affiliation is shown.

use super::PRESENCE;
use crate::event::{Fit, LegId, What};
use crate::monitor::Rulings;
use crate::monitor::calls::Moment;
use crate::monitor::ledger::Book;
use crate::monitor::sighting::Sighting;
use crate::suite::cast::{Cast, PartyId};
use crate::wire::body;
use crate::wire::mcptt::{Affiliation, Presence};
use crate::wire::sip::{Message, Method};

const FILTER: &str = "application/simple-filter+xml";

/// Bounded by the events that the ledger takes.
#[derive(Default)]
pub(super) struct Subscriptions(Vec<Subscription>);

struct Subscription {
    leg: LegId,
    group: PartyId,
    user: PartyId,
    began: Moment,
}

impl Subscriptions {
    pub fn follow(&mut self, book: &Book, cast: &Cast, seen: &Sighting, rulings: &mut Rulings) -> Option<()> {
        let What::Sip(sip) = &seen.event.what else { return None };
        let (message, leg) = (sip.plain(), seen.event.leg?);
        match (&sip.fit, message.method()?) {
            (Fit::Own, Method::Subscribe) if message.to_tag().is_none() => {
                let named = |element| cast.with_id(seen.info?.get(element)?);
                let (group, user) = (named("mcptt-request-uri")?, named("mcptt-calling-user-id")?);
                // Without a filter for that user it may be taken for one to the whole group.
                let filter = String::from_utf8_lossy(body::find(message, FILTER)?);
                if cast[group].is_group && filter.contains(&*cast[user].id) {
                    self.0.push(Subscription {
                        leg,
                        group,
                        user,
                        began: Moment { at: seen.event.at, number: seen.number },
                    });
                }
            }
            (Fit::Request(None), Method::Notify) => {
                self.0.iter().rfind(|known| known.leg == leg)?.judge(message, book, cast, seen, rulings);
            }
            _ => {}
        }
        Some(())
    }
}

impl Subscription {
    fn judge(&self, notify: &Message, book: &Book, cast: &Cast, seen: &Sighting, rulings: &mut Rulings) {
        let Some(presence) = Presence::of(notify) else { return };
        let (name, group, began) = (&cast[self.user].name, &cast[self.group].name, self.began.at);
        let since = seen.event.at.checked_sub(seen.around.patience()).map_or(began, |late| late.max(began));
        let is_out = book.group(self.group).is_some_and(|record| record.is_surely_unaffiliated(self.user, since, cast));
        let is_current =
            |affiliation: &Affiliation| affiliation.status.as_deref().is_none_or(|status| status == "affiliated");
        let wrong = presence.tuples.iter().filter(|tuple| !tuple.affiliations.is_empty()).find_map(|tuple| match cast
            .with_id(&tuple.id)?
        {
            other if other != self.user => Some(format!("shows the affiliation of {}", cast[other].name)),
            _ if is_out && tuple.affiliations.iter().any(is_current) => {
                Some("shows an affiliation that is not there".into())
            }
            _ => None,
        });
        let text = || format!("the NOTIFY about {name} in {group} {}", wrong.as_deref().unwrap_or_default());
        rulings.judge(&PRESENCE, wrong.is_none(), text, [self.began.number]);
    }
}
