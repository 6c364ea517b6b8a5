//! The copies in the pool that the device does not seem to be provisioned with.

use std::collections::BTreeSet;

use nohash_hasher::IntSet;

use crate::{
    engine::CaseEnd, event::refusal_text, net::IdentitySet, population::Pool, result::Verdict,
    runner::bench::tells_of_provisioning, wire::sip::Message,
};

/// Runs of numbers that the caution spells out.
const MOST_RUNS: usize = 8;

/// By the copies' indexes.
#[derive(Default)]
pub struct RefusedCopies {
    /// A call has passed with each of these, so a refusal there is the device's own doing.
    known: IntSet<u32>,
    refused: BTreeSet<u32>,
    /// The reason for the first such call.
    first: Option<String>,
}

impl RefusedCopies {
    pub const CAUSE: &str = "the device does not know the call's copy of the users and groups";

    /// Takes the end of each call. Returns the reason, if it was refused as one with unknown identities is.
    pub fn weigh(&mut self, copy: u32, ending: &CaseEnd) -> Option<String> {
        if ending.verdict() == Verdict::Pass {
            self.known.insert(copy);
            self.refused.remove(&copy);
        }
        // The controlling function gives a PUBLISH for an unknown group a bare 403, which no precondition expects.
        let is_telling = |refusal: &&Message| {
            tells_of_provisioning(refusal) || refusal.status() == Some(403) && ending.verdict() != Verdict::Fail
        };
        let refusal =
            ending.refusal().filter(is_telling).filter(|_| !self.known.contains(&copy) && !ending.has_broken_form())?;
        let scene = ending.scene();
        let ids: Vec<_> = scene.case.index.parties.iter().map(|party| scene.cast[*party].id.as_str()).collect();
        let (name, said) = (IdentitySet::Copy(copy).shown(&scene.cast.population.pool), refusal_text(refusal));
        let reason = format!("the device answers {said} for {name} ({})", ids.join(", "));
        self.refused.insert(copy);
        self.first.get_or_insert_with(|| reason.clone());
        Some(reason)
    }

    /// As users count them.
    pub fn numbers(&self, pool: &Pool) -> Vec<u64> {
        self.refused.iter().map(|copy| pool.number(*copy)).collect()
    }

    pub fn caution(&self, pool: &Pool) -> Option<String> {
        let (numbers, size) = (self.numbers(pool), pool.size);
        let first = self.first.as_ref().filter(|_| !numbers.is_empty())?;
        let (count, which) = (numbers.len(), in_runs(&numbers));
        Some(format!(
            "the device refused {count} of the {size} copies in the pool: {which}. In the first such call, {first}. Set up \
             what `iwftest provision --pool {size}` lists, or give a smaller --pool"
        ))
    }
}

/// Such as `3, 7 to 9`, for numbers in their order.
fn in_runs(numbers: &[u64]) -> String {
    let runs = numbers.chunk_by(|one, next| one + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    });
    let mut shown: Vec<_> = runs.take(MOST_RUNS + 1).collect();
    if let Some(more) = shown.get_mut(MOST_RUNS) {
        "and more".clone_into(more);
    }
    shown.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_joined_and_a_long_list_is_cut() {
        assert_eq!(in_runs(&[3, 7, 8, 9, 11, 12]), "3, 7 to 9, 11 to 12");
        assert_eq!(in_runs(&Vec::from_iter((0..40).step_by(2))), "0, 2, 4, 6, 8, 10, 12, 14, and more");
    }
}
