//! The identities that running calls use.

use std::{
    collections::{HashMap, VecDeque},
    rc::Rc,
    sync::Arc,
};

use crate::{
    population::{Population, lookup_key},
    suite::{
        case::{Awaited, Case, RequestKind, StepKind},
        cast::Cast,
    },
    wire::{
        mcptt::{Info, resource_list},
        sip::{Message, Method},
    },
};

pub struct Identities {
    population: Arc<Population>,
    /// Made when first needed.
    casts: Vec<Option<Rc<Cast>>>,
    /// Longest unused first, so that a late message of one call seldom meets the next. `None`: all share one set.
    free: Option<VecDeque<usize>>,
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
        let free = (size > 0 || exclusive).then(|| (0..size.max(1)).collect());
        Self { casts: vec![None; size.max(1)], population, free }
    }

    /// A set that no running call has, with its number if it is to be given back.
    pub fn take(&mut self) -> Option<(Option<usize>, Rc<Cast>)> {
        let number = match &mut self.free {
            Some(free) => Some(free.pop_front()?),
            None => None,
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
        Some((number, cast.clone()))
    }

    pub fn give_back(&mut self, number: Option<usize>) {
        if let (Some(free), Some(number)) = (&mut self.free, number) {
            free.push_back(number);
        }
    }

    /// Finds the set that a new request is for, by any identity in its body.
    pub fn addressing(&self) -> impl Fn(&Message) -> Option<usize> + Send + use<> {
        let (population, pool) = (&self.population, &self.population.pool);
        let copies = (0..pool.size).flat_map(|index| {
            population
                .parties()
                .map(move |(name, party)| (lookup_key(&pool.id(name, party.id(), index)).into(), index as usize))
        });
        let sets: HashMap<Box<str>, usize> = copies.collect();
        move |request| {
            if sets.is_empty() {
                return Some(0);
            }
            let set_of = |id: &str| sets.get(&*lookup_key(id)).copied();
            let by_info = Info::of(request).and_then(|info| info.iter().find_map(|(_, value)| set_of(value)));
            by_info.or_else(|| resource_list::of(request)?.iter().find_map(|id| set_of(id)))
        }
    }
}
