//! Who is in a dialog, what may be sent in it, and when it ends (RFC 3261 12 to 15).

use super::conversation::Conversation;
use super::digest::Digest;
use super::passing::{Kind, Passing, Side, Stamp};
use super::routing;
use super::rules::{CSEQ, EARLY_BYE, ENDED, OVERLAP, PARTIES, REVIVED};
use super::transaction::{Scope, Transaction};
use crate::monitor::Rulings;
use crate::wire::sip::Header;

#[derive(Default)]
pub(super) struct Dialog {
    device_tag: Option<Digest>,
    harness_tag: Option<Digest>,
    /// The device's identity, then the harness's.
    parties: Option<Digest>,
    /// The harness's Contact, unless something on the way may put another in its place.
    pub target: Option<Digest>,
    /// More than one end has responded to the opening request.
    is_forked: bool,
    /// Both ends have been seen, so it is known which of them is the device.
    pub is_two_way: bool,
    /// The Call-ID stands for more than one dialog, and nothing more is said of it.
    pub is_tangled: bool,
}

/// The message that shows that the device knows of the end.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub stamp: Stamp,
    /// The CSeq number, if that message is the device's BYE or last NOTIFY.
    pub last_request: Option<u32>,
}

impl Dialog {
    pub fn opened_by(request: &Passing) -> Self {
        if !matches!(request.kind, Kind::Invite | Kind::Subscribe) {
            return Self::default();
        }
        let tag = Digest::of_token(request.message.from_tag());
        let (device_tag, harness_tag) = if request.is_from_device() { (tag, None) } else { (None, tag) };
        Self { device_tag, harness_tag, parties: Some(parties(request)), ..Self::default() }
    }

    /// A tag that is not known yet fits, since a NOTIFY may come ahead of the 2xx.
    fn has_tags_of(&self, request: &Passing) -> bool {
        let [from, to] = [request.message.from_tag(), request.message.to_tag()].map(Digest::of_token);
        let (device, harness) = if request.is_from_device() { (from, to) } else { (to, from) };
        let fits = |known: Option<Digest>, written| known.is_none() || known == written;
        fits(self.device_tag, device) && fits(self.harness_tag, harness)
    }

    fn tag_of(&mut self, side: Side) -> &mut Option<Digest> {
        if side == Side::Device { &mut self.device_tag } else { &mut self.harness_tag }
    }
}

pub(super) fn ending(call: &Conversation) -> Option<Ending> {
    call.later()?.ending
}

/// A new request that is not an ACK or a CANCEL.
pub(super) fn follow_request(call: &mut Conversation, request: &Passing, rulings: &mut Rulings) -> Scope {
    if !request.is_from_device() {
        return match call.dialog.parties.is_some() && call.dialog.has_tags_of(request) {
            true if ending(call).is_some() => Scope::AfterEnd,
            true => Scope::InDialog,
            false => Scope::Astray,
        };
    }
    if !judge_addresses(call, request, rulings) {
        return Scope::Astray;
    }
    judge_sequence(call, request, rulings);
    judge_moment(call, request, rulings);
    if request.kind == Kind::Bye && call.opening.is_accepted() && ending(call).is_none() {
        call.later_mut().ending = Some(Ending { stamp: request.stamp, last_request: Some(request.cseq) });
    }
    Scope::InDialog
}

/// Says whether the device's request is in the dialog.
pub(super) fn judge_addresses(call: &Conversation, request: &Passing, rulings: &mut Rulings) -> bool {
    let (dialog, opened) = (&call.dialog, call.opening.sent.number());
    let has_tags = dialog.has_tags_of(request);
    // Each end of a fork notifies under its own tag, and need not have responded.
    let may_be_other_end = dialog.is_forked || request.kind == Kind::Notify && request.is_through_proxy();
    if dialog.parties.is_none() || !has_tags && (may_be_other_end || !request.sees_all()) {
        return false;
    }
    let holds = has_tags && dialog.parties == Some(parties(request));
    let wrong = if has_tags { "URIs" } else { "tags" };
    let text = || format!("the {} does not have the {wrong} of its dialog in From and To", request.name());
    rulings.judge(&PARTIES, holds, text, [opened]);
    if has_tags && !dialog.is_forked {
        routing::judge(call, request, rulings);
    }
    has_tags
}

/// A lower number may have been overtaken, so it counts only if it is in use, or below that of the opening request.
fn judge_sequence(call: &Conversation, request: &Passing, rulings: &mut Rulings) {
    let is_counted = |known: &&Transaction| known.asker == Side::Device && known.kind != Kind::Cancel;
    let is_in_way = |known: &&Transaction| match known.scope {
        Scope::Outside => known.cseq >= request.cseq && !known.is_refused(),
        _ => known.cseq == request.cseq && known.content != Some(Digest::of_content(request.sip)),
    };
    match call.transactions().filter(is_counted).find(is_in_way) {
        _ if call.dialog.is_forked => {}
        Some(earlier) => {
            let text =
                format!("the CSeq of the {} is not above that of an earlier {}", request.name(), earlier.kind.name());
            rulings.broken(&CSEQ, text, [earlier.sent.number()]);
        }
        None if call.transactions().any(|known| is_counted(&known)) => rulings.held(&CSEQ),
        None => {}
    }
}

fn judge_moment(call: &Conversation, request: &Passing, rulings: &mut Rulings) {
    let opening = &call.opening;
    // A subscription within a call outlives it (RFC 5057).
    let is_other_usage = opening.kind == Kind::Invite && matches!(request.kind, Kind::Subscribe | Kind::Notify);
    match ending(call) {
        _ if is_other_usage => {}
        Some(Ending { stamp, last_request }) => {
            let is_second_end = matches!(request.kind, Kind::Bye | Kind::Notify)
                && last_request.is_some_and(|last| request.cseq > last);
            if is_second_end || request.is_well_after(stamp) {
                let text = format!("the {} is in a dialog that has ended", request.name());
                rulings.broken(&ENDED, text, [stamp.number()]);
            }
        }
        None => rulings.held(&ENDED),
    }
    if !request.sees_all() || call.dialog.is_forked {
        return;
    }
    if request.kind == Kind::Invite {
        let is_open = |known: &&Transaction| {
            (known.asker, known.kind) == (Side::Device, Kind::Invite)
                && !known.is_final()
                && known.cseq < request.cseq
                && request.is_in_time_for(known.sent)
        };
        let open = call.transactions().find(is_open);
        let text = || "the re-INVITE comes while the device's last INVITE has no final response".to_owned();
        rulings.judge(&OVERLAP, open.is_none(), text, [open.and_then(|open| open.sent.number())]);
    } else if (request.kind, opening.kind, opening.asker) == (Kind::Bye, Kind::Invite, Side::Harness) {
        let has_given_up = opening.is_final() && request.since(opening.answered) > request.around.patience();
        let text = || "the called end sends BYE before its answer is acknowledged".to_owned();
        rulings.judge(&EARLY_BYE, opening.is_followed_up || has_given_up, text, [opening.sent.number()]);
    }
}

pub(super) fn follow_response(call: &mut Conversation, asked: &Transaction, response: &Passing, rulings: &mut Rulings) {
    let (is_opening, is_devices) = (asked.scope == Scope::Outside, response.is_from_device());
    if call.dialog.parties.is_none() {
        return;
    }
    if is_opening && !asked.is_refused() {
        let tag = Digest::of_token(response.message.to_tag());
        let former = std::mem::replace(call.dialog.tag_of(response.sender), tag);
        if former.is_some() && former != tag {
            (call.dialog.is_forked, call.description) = (true, None);
        }
    }
    if is_devices && asked.scope == Scope::AfterEnd && asked.is_final() && call.opening.kind == Kind::Invite {
        if matches!(asked.kind, Kind::Invite | Kind::Update | Kind::Info) {
            let text = || format!("the device accepts a request in a call that it has ended: {}", response.name());
            rulings.judge(&REVIVED, asked.is_refused(), text, [ending(call).and_then(|end| end.stamp.number())]);
        }
    } else if is_devices && (is_opening && asked.is_refused() || asked.kind == Kind::Bye && asked.is_accepted()) {
        call.later_mut().ending.get_or_insert(Ending { stamp: response.stamp, last_request: None });
    } else if asked.is_refused() && !is_devices && ending(call).is_some_and(|end| end.last_request == Some(asked.cseq))
    {
        // It may be tried again, with a login for instance.
        call.later_mut().ending = None;
    }
}

/// A second end that accepts has a dialog of its own.
pub(super) fn follow_late_response(call: &mut Conversation, asked: &Transaction, response: &Passing, status: u16) {
    if asked.scope == Scope::Outside && matches!(asked.kind, Kind::Invite | Kind::Subscribe) && status / 100 == 2 {
        let is_other_end = *call.dialog.tag_of(response.sender) != Digest::of_token(response.message.to_tag());
        call.dialog.is_tangled |= is_other_end || asked.is_refused();
    }
}

/// An identity may change by agreement (RFC 4916). The harness never gives it, but an unseen message may have.
fn parties(request: &Passing) -> Digest {
    if !request.sees_all() {
        return Digest::of(());
    }
    let (from, to) = (Header::From, Header::To);
    Digest::of_parties(request.message, if request.is_from_device() { [from, to] } else { [to, from] })
}
