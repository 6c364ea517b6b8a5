//! The transactions that are alive, and which of them is due next.

use std::collections::BTreeSet;
use std::time::Instant;

use nohash_hasher::{IntMap, IntSet};

use super::{Transaction, TxDue, TxId};

/// Up to this many are looked through one by one. Under load, each of thousands of calls has a table of two or three.
const FEW: usize = 8;
/// Transactions looked at in search of a finished one, when room has to be made.
const EVICTION_SEARCH: usize = 32;

#[derive(Debug)]
pub(super) enum Table {
    Few(Vec<(TxId, Transaction)>),
    Many(Box<Indexed>),
}

#[derive(Debug, Default)]
pub(super) struct Indexed {
    all: IntMap<TxId, Transaction>,
    deadlines: BTreeSet<(Instant, TxId)>,
    /// Requests with no response at all, which a transport error ends.
    unheard: IntSet<TxId>,
    /// INVITE server transactions, by what an ACK for a 2xx or a PRACK says about them.
    aliases: IntMap<TxId, TxId>,
}

/// What a transaction is indexed by.
#[derive(Clone, Copy, Default, PartialEq)]
struct Keys {
    deadline: Option<Instant>,
    is_unheard: bool,
    alias: Option<TxId>,
}

impl Keys {
    fn of(transaction: &Transaction) -> Self {
        Self { deadline: transaction.deadline(), is_unheard: transaction.is_unheard(), alias: transaction.alias() }
    }
}

impl Default for Table {
    fn default() -> Self {
        Self::Few(Vec::new())
    }
}

impl Table {
    pub fn len(&self) -> usize {
        match self {
            Self::Few(all) => all.len(),
            Self::Many(many) => many.all.len(),
        }
    }

    pub fn get(&self, id: TxId) -> Option<&Transaction> {
        match self {
            Self::Few(all) => all.iter().find(|(known, _)| *known == id).map(|(_, transaction)| transaction),
            Self::Many(many) => many.all.get(&id),
        }
    }

    pub fn has(&self, id: TxId) -> bool {
        self.get(id).is_some()
    }

    pub fn with_alias(&self, alias: TxId) -> Option<TxId> {
        match self {
            Self::Few(all) => all.iter().rfind(|(_, one)| one.alias() == Some(alias)).map(|(id, _)| *id),
            Self::Many(many) => many.aliases.get(&alias).copied(),
        }
    }

    pub fn soonest(&self) -> Option<(Instant, TxId)> {
        match self {
            Self::Few(all) => all.iter().filter_map(|(id, one)| Some((one.deadline()?, *id))).min(),
            Self::Many(many) => many.deadlines.first().copied(),
        }
    }

    /// One that only lingers, and is about to end anyway.
    pub fn expendable(&self) -> Option<TxId> {
        match self {
            Self::Few(all) => {
                let finished = all.iter().filter(|(_, one)| one.is_finished());
                finished.min_by_key(|(_, one)| one.deadline()).map(|(id, _)| *id)
            }
            Self::Many(many) => {
                let mut soonest = many.deadlines.iter().take(EVICTION_SEARCH).map(|&(_, id)| id);
                soonest.find(|id| self.get(*id).is_some_and(Transaction::is_finished))
            }
        }
    }

    /// Those requests of ours that have had no response at all, and fit.
    pub fn unheard(&self, fits: impl Fn(&Transaction) -> bool) -> Vec<TxId> {
        match self {
            Self::Few(all) => all.iter().filter(|(_, one)| one.is_unheard() && fits(one)).map(|(id, _)| *id).collect(),
            Self::Many(many) => many.unheard.iter().copied().filter(|id| self.get(*id).is_some_and(&fits)).collect(),
        }
    }

    pub fn insert(&mut self, id: TxId, transaction: Transaction) {
        self.remove(id);
        match self {
            Self::Few(all) if all.len() < FEW => {
                all.reserve_exact(1);
                all.push((id, transaction));
            }
            Self::Few(all) => {
                let all = std::mem::take(all);
                *self = Self::Many(Box::default());
                all.into_iter().chain([(id, transaction)]).for_each(|(id, one)| self.insert(id, one));
            }
            Self::Many(many) => {
                many.reindex(id, Keys::default(), Keys::of(&transaction));
                many.all.insert(id, transaction);
            }
        }
    }

    pub fn remove(&mut self, id: TxId) {
        match self {
            Self::Few(all) => all.retain(|(known, _)| *known != id),
            Self::Many(many) => {
                if let Some(transaction) = many.all.remove(&id) {
                    many.reindex(id, Keys::of(&transaction), Keys::default());
                }
            }
        }
    }

    /// Lets one transaction act, and forgets it if that ends it.
    pub fn change<T>(&mut self, id: TxId, act: impl FnOnce(&mut Transaction) -> T) -> Option<T> {
        let (transaction, old) = match self {
            Self::Few(all) => (&mut all.iter_mut().find(|(known, _)| *known == id)?.1, None),
            Self::Many(many) => {
                let transaction = many.all.get_mut(&id)?;
                let keys = Keys::of(transaction);
                (transaction, Some(keys))
            }
        };
        let result = act(transaction);
        let (has_ended, keys) = (transaction.due() == TxDue::Ended, old.map(|old| (old, Keys::of(transaction))));
        if let (Self::Many(many), Some((old, new))) = (&mut *self, keys) {
            many.reindex(id, old, new);
        }
        if has_ended {
            self.remove(id);
        }
        Some(result)
    }

    /// Whether nothing is left, in any index.
    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Few(all) => all.is_empty(),
            Self::Many(many) => many.all.len() + many.deadlines.len() + many.unheard.len() + many.aliases.len() == 0,
        }
    }
}

impl Indexed {
    fn reindex(&mut self, id: TxId, old: Keys, new: Keys) {
        if old.deadline != new.deadline {
            old.deadline.map(|deadline| self.deadlines.remove(&(deadline, id)));
            self.deadlines.extend(new.deadline.map(|deadline| (deadline, id)));
        }
        if old.alias != new.alias {
            old.alias.map(|alias| self.aliases.remove(&alias));
            self.aliases.extend(new.alias.map(|alias| (alias, id)));
        }
        match (old.is_unheard, new.is_unheard) {
            (false, true) => _ = self.unheard.insert(id),
            (true, false) => _ = self.unheard.remove(&id),
            _ => {}
        }
    }
}
