//! Enters what LMR control makes the radios do. An action is only started, so the device's messages confirm it.

use super::{Asked, Book, Flags, Outcome, Posting, Source, Standing};
use crate::event::LmrAnswer;
use crate::lmr::{Action, Reply};
use crate::monitor::calls::Moment;
use crate::suite::cast::{Cast, PartyId};

/// Settings on which the ledger itself rests.
const BASIC_SETTINGS: [&str; 7] =
    ["members", "affiliated", "kind", "allows", "may", "emergency-time-limit", "regrouped-into"];

/// A private call, or a radio's call to a group of the MCPTT system.
pub struct Dial {
    pub caller: Option<PartyId>,
    pub to: Option<PartyId>,
    pub asked: Moment,
    pub wish: Flags,
    pub is_refused: bool,
}

impl Book {
    pub(super) fn enter_action(&mut self, action: &Action, posting: &Posting) {
        self.has_lmr_control = true;
        self.acting.clear();
        self.follow_action(action, posting);
    }

    fn follow_action(&mut self, action: &Action, posting: &Posting) -> Option<()> {
        let cast = posting.cast;
        let own = |name: &str| cast.named(name).filter(|group| cast[*group].is_group && cast[*group].in_iwf);
        match action {
            // It undoes everything, in ways of the device's own choosing.
            Action::Reset {} | Action::ResetRadios { .. } => {
                self.is_closed |= !self.groups.is_empty() || !self.dials.is_empty()
            }
            Action::Configure { group, settings, .. } => {
                self.is_closed |= BASIC_SETTINGS.iter().any(|key| settings.contains_key(*key));
                self.record(own(group.as_ref()?)?, cast)?.is_reconfigured = true;
            }
            Action::Affiliate { user, group } => self.attach(cast.named(user)?, own(group)?, posting)?,
            Action::Call { user, to, .. } | Action::Broadcast { user, group: to } => {
                let wish = match *action {
                    Action::Call { emergency, imminent_peril, alert, .. } => {
                        Flags::chosen(true, emergency, imminent_peril, alert)
                    }
                    _ => Flags::NONE,
                };
                let caller = cast.named(user);
                if let Some(group) = posting.own_group(cast.named(to)) {
                    self.act(caller?, group, Source::Call, wish, None, posting);
                }
                if own(to).is_none() {
                    self.dials.push(Dial { caller, to: cast.named(to), asked: posting.now, wish, is_refused: false });
                }
            }
            Action::Alert { user, group } => {
                let wish = Flags::chosen(true, false, false, true);
                self.act(cast.named(user)?, own(group)?, Source::Message, wish, None, posting);
            }
            Action::Upgrade { user, emergency, imminent_peril, alert } => {
                let (radio, wish) = (cast.named(user)?, Flags::chosen(true, *emergency, *imminent_peril, *alert));
                for group in self.groups_with(radio) {
                    self.act(radio, group, Source::InCall, wish, None, posting);
                }
            }
            Action::Cancel { user, group, alert, emergency, imminent_peril, originated_by } => {
                let (radio, wish) = (cast.named(user)?, Flags::chosen(false, *emergency, *imminent_peril, *alert));
                let alert_of = originated_by.as_ref().and_then(|name| cast.named(name));
                for group in group.as_ref().map_or_else(|| self.groups_with(radio), |name| Vec::from_iter(own(name))) {
                    self.act(radio, group, Source::Message, wish, alert_of, posting);
                }
            }
            // On many radios the talk key starts a call, and the one before may have ended unseen.
            Action::Press { user } => {
                let radio = cast.named(user)?;
                for group in self.groups_with(radio) {
                    if self.group(group)?.all_calls(posting.calls).all(|call| call.ended.is_some()) {
                        self.act(radio, group, Source::Call, Flags::NONE, None, posting);
                    }
                }
            }
            Action::HangUp { .. }
            | Action::Refuse { .. }
            | Action::Deaffiliate { .. }
            | Action::PreEmpt { .. }
            | Action::Congest { .. }
            | Action::Move { .. }
            | Action::Presence { .. } => {
                for record in &mut self.groups {
                    record.trouble();
                    record.allow_for_end(posting.now);
                }
                if let Action::Presence { user, .. } = action {
                    let user = cast.named(user)?;
                    self.groups.iter_mut().for_each(|record| record.set_standing(user, Standing::Unknown));
                }
            }
            Action::Answer { .. }
            | Action::Convert { .. }
            | Action::SubscribeKeys { .. }
            | Action::Release { .. }
            | Action::Play { .. }
            | Action::Record { .. }
            | Action::Recording { .. }
            | Action::Observe { .. } => {}
        }
        Some(())
    }

    pub(super) fn enter_lmr_answer(&mut self, answer: &LmrAnswer, posting: &Posting) {
        let is_refused = matches!(answer.reply, Ok(Reply::Refused(_) | Reply::Unsupported(_)));
        if matches!(answer.action, Action::Reset {}) {
            self.opened = posting.now.at;
        }
        // A radio can be told that it lacks a right, and the rest of its request still be carried out.
        if !is_refused
            || !matches!(
                answer.action,
                Action::Call { emergency: false, imminent_peril: false, .. } | Action::Broadcast { .. }
            )
        {
            return;
        }
        if self.acting.is_empty() {
            self.dials.last_mut().into_iter().for_each(|dial| dial.is_refused = true);
        }
        for (group, index) in std::mem::take(&mut self.acting) {
            let Some(record) = self.record(group, posting.cast) else { continue };
            if let Some(cause) = record.causes.get_mut(index).filter(|cause| cause.granted().is_none()) {
                cause.outcome = Outcome::Refused(posting.now);
                let opened = record.session.as_mut().filter(|session| session.opener == index);
                opened.into_iter().for_each(|session| session.ended = Some(posting.now));
            }
        }
    }

    fn groups_with(&self, radio: PartyId) -> Vec<PartyId> {
        self.groups.iter().filter(|record| record.radios.contains(&radio)).map(|record| record.id).collect()
    }

    fn attach(&mut self, user: PartyId, group: PartyId, posting: &Posting) -> Option<()> {
        let record = self.record(group, posting.cast)?;
        if !posting.cast[user].in_iwf {
            record.set_standing(user, Standing::Unknown);
        } else if !record.radios.contains(&user) {
            record.radios.push(user);
        }
        Some(())
    }

    fn act(
        &mut self,
        radio: PartyId,
        group: PartyId,
        source: Source,
        wish: Flags,
        alert_of: Option<PartyId>,
        posting: &Posting,
    ) -> Option<()> {
        // One button can raise or end an alert too, as a signal of its own. It is entered first, so that news of the
        // emergency does not confirm it.
        if wish.alert.is_none() && wish.emergency.is_some() && may_alert_unasked(radio, posting.cast) {
            self.act(radio, group, Source::Message, Flags { alert: wish.emergency, ..Flags::NONE }, alert_of, posting);
        }
        let Asked::Cause { index, .. } = self.enter_cause(group, source, Some(radio), wish, posting)? else {
            return None;
        };
        self.record(group, posting.cast)?.causes.get_mut(index)?.alert_of = alert_of.or(Some(radio));
        self.acting.push((group, index));
        self.attach(radio, group, posting)
    }
}

/// Many radios have one emergency button, which raises an alert too.
pub fn may_alert_unasked(user: PartyId, cast: &Cast) -> bool {
    cast[user].in_iwf && cast.user(user).is_some_and(|user| user.may.raise_alert)
}
