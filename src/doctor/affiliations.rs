//! Reads who is affiliated, and puts that back after the soundings.

use std::collections::BTreeMap;

use super::parties::publish;
use super::{Doctor, DoctorError, Health, quoted};
use crate::engine::{Line, Rig};
use crate::population::{Home, lookup_key};
use crate::result::{CaseResult, Direction};
use crate::wire::mcptt::Presence;
use crate::wire::sip::{Message, Method};

/// Whether each user is affiliated to one group. Those of whom the device did not tell are left out.
pub(super) type Standings = BTreeMap<String, bool>;

/// Who was found affiliated, by group, though the profile does not say so.
pub(super) type Found = BTreeMap<String, Vec<String>>;

impl Doctor<'_> {
    pub(super) async fn standings(
        &mut self,
        group: &str,
        users: &[&String],
        bench: (&Rig, &mut Line),
    ) -> Result<Standings, DoctorError> {
        let rig = bench.0;
        let steps = users.iter().map(|user| {
            format!(
                "{{ use: subscribe, with: {{ group: '{group}', user: '{user}' }} }}, {{ one_of: [ \
                 [ {{ expect: 2xx, at: '{user}' }}, \
                 {{ expect: NOTIFY, at: '{user}', where: {{ headers: {{ Subscription-State: {{ not: pending }} }} }} }} ], \
                 [ {{ expect: final, at: '{user}' }} ] ] }}"
            )
        });
        let result = self.play(steps, bench).await?;
        let standing = |user: &&String| {
            let id = lookup_key(&self.profile.population.users[*user].id);
            let presence = received_for(user, &result, rig)
                .filter(|message| message.method() == Some(&Method::Notify))
                .find_map(|notify| Presence::of(&notify))?;
            let mut tuples = presence.tuples.iter().filter(|tuple| lookup_key(&tuple.id) == id);
            Some(((*user).clone(), tuples.any(|tuple| !tuple.affiliations.is_empty())))
        };
        Ok(users.iter().filter_map(standing).collect())
    }

    /// The soundings end by de-affiliating the members that they used.
    pub(super) async fn restore(&mut self, found: &Found, rig: &Rig, line: &mut Line) -> Result<(), DoctorError> {
        for (group, users) in found {
            let users: Vec<_> = users.iter().collect();
            let now = self.standings(group, &users, (rig, line)).await?;
            let gone: Vec<_> = users.into_iter().filter(|user| now.get(*user) != Some(&true)).collect();
            if gone.is_empty() {
                continue;
            }
            let result = self.play(gone.iter().map(|user| publish(group, user, true)), (rig, line)).await?;
            let lost: Vec<_> = gone.into_iter().filter(|user| !is_accepted(user, &result)).collect();
            if !lost.is_empty() {
                let seen = format!("{} could not be affiliated to `{group}` again", quoted(lost));
                self.note(Health::Doubtful, "members", seen, "they were before; the trial calls de-affiliated them");
            }
        }
        Ok(())
    }
}

/// With their bodies decrypted.
pub(super) fn received_for(user: &str, result: &CaseResult, rig: &Rig) -> impl Iterator<Item = Message> {
    for_user(user, result).map(|message| match &rig.wiring.keyring {
        Some(keyring) => keyring.open(&message, Home::Iwf).plain,
        None => message,
    })
}

/// The one to the last try, since a challenge may have come first.
pub(super) fn answer_to(user: &str, result: &CaseResult) -> Option<Message> {
    for_user(user, result).rfind(|message| message.status() >= Some(200))
}

pub(super) fn is_accepted(user: &str, result: &CaseResult) -> bool {
    answer_to(user, result).is_some_and(|answer| answer.status() < Some(300))
}

fn for_user(user: &str, result: &CaseResult) -> impl DoubleEndedIterator<Item = Message> {
    let theirs = result.exchanged().filter(move |(entry, _)| entry.party.as_deref() == Some(user));
    theirs.filter(|(entry, _)| entry.direction == Direction::Received).map(|(_, message)| message)
}
