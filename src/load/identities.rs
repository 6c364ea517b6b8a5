//! The identities that running calls use.

use std::{
    collections::{HashSet, VecDeque},
    rc::Rc,
    sync::Arc,
    time::Instant,
};

use crate::{
    monitor::Sight,
    population::Population,
    suite::{
        case::{Awaited, Case, RequestKind, StepKind},
        cast::Cast,
    },
    wire::sip::Method,
};

pub struct Identities {
    population: Arc<Population>,
    /// Made when first needed.
    casts: Vec<Option<Rc<Cast>>>,
    /// The sets that were ever disturbed. A later call that passes does not show that nothing is left.
    disturbed: HashSet<usize>,
    /// Longest unused first, so that a late message of one call seldom meets the next. `None`: all share one set.
    free: Option<VecDeque<(usize, Rest)>>,
}

/// What is known of a set of identities that no call has.
#[derive(Clone, Copy)]
pub enum Rest {
    Unused,
    /// Its latest call ended well, and by this time the device has said all that it had to say about it.
    From(Instant),
    /// A call may have left something behind.
    Disturbed,
}

/// A set of identities, in the hands of one call.
pub struct Taken {
    pub set: usize,
    /// No other running call has it.
    pub is_own: bool,
    pub cast: Rc<Cast>,
    pub sight: Sight,
}

/// Whether two calls with the same identities would meet: in a group, in a radio, or in a request of the device's.
pub(super) fn needs_own_identities(case: &Case, cast: &Cast) -> bool {
    let starts_something =
        |kind: &RequestKind| !matches!(kind, RequestKind::ReInvite | RequestKind::Method(Method::Ack | Method::Bye));
    let awaits_new_request = case.every_step().any(|step| {
        let selector = match &step.kind {
            StepKind::Expect(expect) => &expect.selector,
            StepKind::Never(never) => &never.selector,
            _ => return false,
        };
        matches!(&selector.awaited, Awaited::Request(kinds) if kinds.is_empty() || kinds.iter().any(starts_something))
    });
    awaits_new_request || case.index.uses_lmr || case.index.parties.iter().any(|party| cast[*party].is_group)
}

impl Identities {
    /// Without a pool there is one set, the profile's own, which calls take turns with if they must not meet.
    pub fn new(population: Arc<Population>, exclusive: bool) -> Self {
        let size = population.pool.size as usize;
        let free = (size > 0 || exclusive).then(|| (0..size.max(1)).map(|number| (number, Rest::Unused)).collect());
        Self { casts: vec![None; size.max(1)], disturbed: HashSet::new(), population, free }
    }

    /// A set that no running call has, unless all share one.
    pub fn take(&mut self, now: Instant) -> Option<Taken> {
        let (number, sight) = match self.free.as_mut().map(VecDeque::pop_front) {
            Some(None) => return None,
            Some(Some((number, Rest::Unused))) => (Some(number), Sight::Whole),
            Some(Some((number, Rest::From(calm)))) if calm <= now => (Some(number), Sight::Whole),
            Some(Some((number, _))) => (Some(number), Sight::Partial),
            None => (None, Sight::Partial),
        };
        let (population, index) = (&self.population, number.unwrap_or_default());
        let cast = self.casts[index].get_or_insert_with(|| {
            let own = if population.pool.size == 0 {
                population.clone()
            } else {
                Arc::new(population.pool_copy(index as u32))
            };
            Rc::new(Cast::new(own))
        });
        Some(Taken { set: index, is_own: number.is_some(), cast: cast.clone(), sight })
    }

    pub fn give_back(&mut self, number: usize, rest: Rest) {
        if let Some(free) = &mut self.free {
            if matches!(rest, Rest::Disturbed) {
                self.disturbed.insert(number);
            }
            free.push_back((number, if self.disturbed.contains(&number) { Rest::Disturbed } else { rest }));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::suite::profile::Profile;

    #[test]
    fn a_call_sees_everything_only_with_identities_that_have_come_to_rest() {
        let (population, now) = (Profile::default().population, Instant::now());
        assert_eq!(Identities::new(population.clone(), false).take(now).unwrap().sight, Sight::Partial);

        let mut identities = Identities::new(population, true);
        let soon = Rest::From(now + Duration::from_secs(1));
        let sights = [soon, Rest::From(now), Rest::Disturbed, Rest::From(now), Rest::From(now)].map(|rest| {
            let taken = identities.take(now).unwrap();
            identities.give_back(taken.set, rest);
            taken.sight
        });
        assert_eq!(sights, [Sight::Whole, Sight::Partial, Sight::Whole, Sight::Partial, Sight::Partial]);
    }
}
