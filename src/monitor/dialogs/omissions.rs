//! What the device has left undone when the events end.

use super::conversation::Conversation;
use super::dialog::ending;
use super::digest::Digest;
use super::passing::{Kind, Passing, Side, Stamp};
use super::rules::{PRACK, UNACKNOWLEDGED, UNANSWERED, UNNOTIFIED};
use super::transaction::{Recovery, Scope, Transaction};
use crate::monitor::{MonitorRule, Rulings, Surroundings};

/// The latest sign of life. Silence proves nothing of a device that has died, or whose connection has.
#[derive(Clone, Copy)]
pub(super) struct LastHeard {
    /// In two halves, so that it fits the room that is left beside a conversation.
    millis: [u16; 2],
    link: Digest,
}

impl LastHeard {
    /// A proxy sends these in a dead device's place.
    pub fn of(passing: &Passing) -> Option<Self> {
        let millis = passing.stamp.millis();
        let heard = Self { millis: [(millis >> 16) as u16, millis as u16], link: passing.link };
        (!matches!(passing.message.status(), Some(100 | 408 | 503))).then_some(heard)
    }

    fn millis(self) -> u32 {
        u32::from(self.millis[0]) << 16 | u32::from(self.millis[1])
    }
}

pub(super) fn judge(call: &Conversation, heard: LastHeard, around: &Surroundings, rulings: &mut Rulings) {
    let mut owes = |rule: &MonitorRule, asked: &Transaction, since: Stamp, is_done: bool, what: &dyn Fn() -> String| {
        let is_reachable = asked.recovery != Recovery::OnStream || asked.link == heard.link;
        if is_done {
            rulings.held(rule);
        } else if is_reachable && since.until(heard.millis()) >= around.patience() && !call.dialog.is_tangled {
            rulings.broken(rule, what(), []).message = since.number();
        }
    };
    for asked in call.transactions().filter(|asked| asked.scope != Scope::Unsound) {
        let name = || asked.kind.name();
        match (asked.asker, asked.kind) {
            (Side::Harness, Kind::Invite) => {
                owes(&UNANSWERED, asked, asked.sent, asked.status != 0, &|| "the INVITE gets no response".to_owned());
                let cancels = |known: &&Transaction| known.is(Side::Harness, Kind::Cancel, asked.cseq);
                if let Some(cancel) = call.transactions().find(cancels) {
                    let text = || "the INVITE that was cancelled gets no final response".to_owned();
                    owes(&UNANSWERED, asked, cancel.sent, asked.is_final(), &text);
                }
            }
            (Side::Harness, _) => {
                owes(&UNANSWERED, asked, asked.sent, asked.is_final(), &|| {
                    format!("the {} gets no final response", name())
                });
                if asked.kind == Kind::Subscribe && asked.is_accepted() && asked.scope != Scope::AfterEnd {
                    let text = || "the SUBSCRIBE is accepted, and no NOTIFY follows".to_owned();
                    owes(&UNNOTIFIED, asked, asked.answered, asked.is_followed_up, &text);
                }
            }
            (Side::Device, Kind::Invite) if asked.is_final() && is_still_awaited(call, asked, around) => {
                let text = || format!("the {} to the device's INVITE is not acknowledged", asked.status);
                owes(&UNACKNOWLEDGED, asked, asked.answered, asked.is_followed_up, &text);
            }
            (Side::Device, _) => {}
        }
    }
    let provisional = call.later().and_then(|later| later.provisional).filter(|sent| sent.sender == Side::Harness);
    if let Some(provisional) = provisional
        && let Some(invite) = call.transactions().find(|known| known.is(Side::Device, Kind::Invite, provisional.cseq))
        // The final response ends the duty.
        && (!invite.is_final() || provisional.stamp.until(invite.answered.millis()) >= around.patience())
    {
        let text = || "the reliable provisional response gets no PRACK".to_owned();
        owes(&PRACK, invite, provisional.stamp, provisional.is_acknowledged, &text);
    }
}

/// The device may have given its INVITE up, or left the dialog.
fn is_still_awaited(call: &Conversation, invite: &Transaction, around: &Surroundings) -> bool {
    let t1 = std::time::Duration::from(around.profile.timers.t1);
    invite.sent.until(invite.answered.millis()) < t1 * 32 && (invite.scope == Scope::Outside || ending(call).is_none())
}
