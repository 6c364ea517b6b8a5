//! The priority of a private call, or of a radio's call to a group of the MCPTT system.

use super::{ALERT, HEADER, INDICATOR};
use crate::monitor::Rulings;
use crate::monitor::ledger::{Book, Flags, Word, may_alert_unasked};
use crate::monitor::sighting::Sighting;
use crate::suite::cast::{Cast, PartyId};
use crate::wire::sip::{Header, Message};

/// Caller and callee whose latest call has shown that no emergency lasts between them. Others can have one from an
/// earlier case.
#[derive(Default)]
pub(super) struct OrdinaryPairs(Vec<(PartyId, PartyId)>);

impl OrdinaryPairs {
    /// An upgrade, or an emergency call the other way, can begin one.
    pub fn follow(&mut self, seen: &Sighting) {
        if !self.0.is_empty() && Flags::of(seen.info).raises_level() {
            self.0.clear();
        }
    }

    pub fn judge(
        &mut self,
        word: &Word,
        invite: &Message,
        book: &Book,
        cast: &Cast,
        seen: &Sighting,
        rulings: &mut Rulings,
    ) -> Option<()> {
        let (caller, to) = word.caller.zip(word.to)?;
        let dial = book.dials.iter().rfind(|dial| (dial.caller, dial.to) == (word.caller, word.to))?;
        let (may, values, is_private) = (cast.user(caller)?.may, &cast.population.priority, seen.call?.is_private);
        let subject = format!("the INVITE of {} for {}", cast[caller].name, cast[to].name);
        let (said, asked) = (word.flags.only(true), [dial.asked.number]);
        // The rights to a group of the MCPTT system are for its controlling function to check.
        let wish = Flags::chosen(
            true,
            dial.wish.emergency == Some(true) && (may.emergency_private_call || !is_private),
            dial.wish.peril == Some(true),
            dial.wish.alert == Some(true) && (may.raise_alert || !is_private),
        );
        let is_due = if is_private { may.emergency_private_call } else { may.emergency_group_call };
        let is_due = is_due && wish.emergency.is_some();
        let may_callee = cast.user(to).is_none_or(|callee| callee.may.emergency_private_call);
        let may_last = (may.emergency_private_call || may_callee) && !self.0.contains(&(caller, to));
        let may_be_emergency = wish.emergency.is_some() || may_last;

        let is_unasked =
            said.emergency.is_some() && !may_be_emergency || said.peril.is_some() && wish.peril.is_none() && is_private;
        let text = || format!("{subject} has {}, and the call is {}", word.flags.without_alert(), kind(is_due));
        rulings.judge(&INDICATOR, !is_unasked && (!is_due || said.emergency.is_some()), text, asked);

        let value = if is_private { &values.emergency_private } else { &values.emergency };
        let has_value = invite.has_token(Header::ResourcePriority, value.as_str());
        if is_due || !may_be_emergency && *value != values.normal {
            let has = if has_value { "has" } else { "lacks" };
            let text = || format!("{subject} {has} the emergency Resource-Priority, and the call is {}", kind(is_due));
            rulings.judge(&HEADER, has_value == is_due, text, asked);
        }
        if is_private && said.emergency.is_some() && wish.emergency.is_some() {
            let has = if said.alert.is_some() { "carries an alert that was not" } else { "lacks the alert that was" };
            let fits = said.alert == wish.alert || said.alert.is_some() && may_alert_unasked(caller, cast);
            rulings.judge(&ALERT, fits, || format!("{subject} {has} raised with the right"), asked);
        }
        self.0.retain(|pair| *pair != (caller, to));
        if is_private && !has_value && said == Flags::NONE {
            self.0.push((caller, to));
        }
        Some(())
    }
}

fn kind(is_emergency: bool) -> &'static str {
    if is_emergency { "an authorised emergency" } else { "no authorised emergency" }
}
