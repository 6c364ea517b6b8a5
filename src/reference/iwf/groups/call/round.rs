//! Whom a group call waits for, and when it has waited enough (TS 24.379 6.3.3.3, TS 22.179 6.2.1.1).

use std::collections::BTreeSet;

use crate::population::OnTimeout;
use crate::reference::iwf::directory::{Directory, GroupKey, UserKey};

/// One round of acknowledgements: at the start of a call, or again at a significant event.
pub struct Round {
    group: GroupKey,
    required: BTreeSet<UserKey>,
    minimum: usize,
    /// Everyone who was asked. The user who caused the round is not.
    asked: BTreeSet<UserKey>,
    acknowledged: BTreeSet<UserKey>,
    /// Who will not acknowledge, each with a SIP status.
    withheld: Vec<(UserKey, u16)>,
    is_overdue: bool,
}

pub enum Decision {
    Wait,
    Proceed,
    /// With the status for the caller.
    Abandon(u16),
}

impl Round {
    /// `None` if the group has no condition.
    pub fn begin(group: GroupKey, asked: BTreeSet<UserKey>, directory: &Directory) -> Option<Self> {
        let settings = &directory[group];
        let (named, area, minimum) =
            (settings.required_members(), &settings.required_area, settings.minimum_to_start as usize);
        if named.is_empty() && area.is_none() && minimum == 0 {
            return None;
        }
        let is_required = |user: &UserKey| named.contains(user) || area.is_some() && *area == directory[*user].area;
        let required = asked.iter().copied().filter(is_required).collect();
        Some(Self {
            group,
            required,
            minimum,
            asked,
            acknowledged: BTreeSet::new(),
            withheld: Vec::new(),
            is_overdue: false,
        })
    }

    pub fn acknowledge(&mut self, user: UserKey) {
        self.withheld.retain(|&(other, _)| other != user);
        self.asked.insert(user);
        self.acknowledged.insert(user);
    }

    pub fn withhold(&mut self, user: UserKey, status: u16) {
        self.acknowledged.remove(&user);
        self.withheld.push((user, status));
    }

    pub fn expire(&mut self) {
        self.is_overdue = true;
    }

    /// Who has not acknowledged, of those whom the call waits for.
    pub fn awaited(&self, directory: &Directory) -> Vec<UserKey> {
        let needed = if self.has_minimum(directory) { &self.required } else { &self.asked };
        needed.iter().copied().filter(|&user| !self.counts(user, directory)).collect()
    }

    pub fn decide(&self, directory: &Directory) -> Decision {
        let (missing, abandons) = (self.awaited(directory), directory[self.group].on_timeout == OnTimeout::Abandon);
        let reachable = self.asked.iter().filter(|&&user| self.status_of(user).is_none()).count();
        let is_settled = self.is_overdue || missing.iter().all(|&user| self.status_of(user).is_some());
        // With required members the timer is TNG1, whose expiry waits for the minimum number.
        let is_expired = self.is_overdue && (self.required.is_empty() || self.has_minimum(directory));
        if let Some(status) = self.required.iter().find_map(|&user| self.status_of(user)).filter(|_| abandons) {
            Decision::Abandon(status)
        } else if reachable < self.minimum || is_expired && abandons && !missing.is_empty() {
            Decision::Abandon(480)
        } else if self.has_minimum(directory) && is_settled || is_expired {
            Decision::Proceed
        } else {
            Decision::Wait
        }
    }

    fn has_minimum(&self, directory: &Directory) -> bool {
        self.asked.iter().filter(|&&user| self.counts(user, directory)).count() >= self.minimum
    }

    fn counts(&self, user: UserKey, directory: &Directory) -> bool {
        self.acknowledged.contains(&user)
            || directory[self.group].presence_counts && directory[user].present && self.status_of(user).is_none()
    }

    fn status_of(&self, user: UserKey) -> Option<u16> {
        self.withheld.iter().find(|&&(other, _)| other == user).map(|&(_, status)| status)
    }
}
