//! Reliable provisional responses (RFC 3262).

use super::conversation::Conversation;
use super::digest::Digest;
use super::passing::{Kind, Passing, Side, Stamp};
use super::rules::{PRACK, RELIABILITY, RSEQ};
use super::transaction::Transaction;
use crate::monitor::Rulings;
use crate::wire::sip::grammar::number;
use crate::wire::sip::{Header, Message};

const OPTION_TAG: &str = "100rel";

/// What an INVITE says of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reliability {
    Unknown,
    Supported,
    Required,
}

/// The latest reliable provisional response.
#[derive(Clone, Copy)]
pub(super) struct Provisional {
    pub sender: Side,
    pub cseq: u32,
    pub stamp: Stamp,
    pub is_acknowledged: bool,
    tag: Option<Digest>,
    status: u16,
    first_rseq: u32,
    rseq: u32,
}

impl Reliability {
    pub fn of(request: &Passing) -> Self {
        let lists = |header| request.kind == Kind::Invite && request.message.has_token(header, OPTION_TAG);
        match lists(Header::Require) {
            true => Self::Required,
            false if lists(Header::Supported) => Self::Supported,
            false => Self::Unknown,
        }
    }
}

pub(super) fn is_reliable(response: &Passing) -> bool {
    response.kind == Kind::Invite && response.message.has_token(Header::Require, OPTION_TAG)
}

pub(super) fn follow_response(call: &mut Conversation, asked: &Transaction, response: &Passing, rulings: &mut Rulings) {
    if asked.kind != Kind::Invite || asked.is_final() {
        return;
    }
    let is_reliable = is_reliable(response);
    // A proxy sends 199 unreliably, whatever was required (RFC 6228 6).
    if response.is_from_device() && asked.status != 199 && (is_reliable || asked.reliability == Reliability::Required) {
        let wrong = if is_reliable {
            "is reliable, which the INVITE does not support"
        } else {
            "is not reliable, which the INVITE requires"
        };
        let holds = is_reliable && asked.reliability != Reliability::Unknown;
        rulings.judge(&RELIABILITY, holds, || format!("the {} {wrong}", response.name()), [asked.sent.number()]);
    }
    let Some(rseq) = response.message.header(Header::RSeq).and_then(number).filter(|_| is_reliable) else { return };
    let (sender, cseq, tag) = (response.sender, asked.cseq, Digest::of_token(response.message.to_tag()));
    let is_of_same_end = |known: &Provisional| (known.sender, known.cseq, known.tag) == (sender, cseq, tag);
    let former = call.later().and_then(|later| later.provisional).filter(is_of_same_end);
    if let Some(former) = former {
        let is_repeat =
            (former.first_rseq..former.rseq).contains(&rseq) || (rseq, asked.status) == (former.rseq, former.status);
        if is_repeat {
            return;
        }
        if response.is_from_device() && response.sees_all() {
            let text = || format!("the RSeq of the {} is not one above the last", response.name());
            rulings.judge(&RSEQ, former.rseq.checked_add(1) == Some(rseq), text, [former.stamp.number()]);
        }
    }
    // One that the INVITE did not allow for needs no PRACK.
    let (stamp, is_acknowledged) = (response.stamp, asked.reliability == Reliability::Unknown);
    let first_rseq = former.map_or(rseq, |former| former.first_rseq);
    call.later_mut().provisional =
        Some(Provisional { sender, cseq, stamp, is_acknowledged, tag, status: asked.status, first_rseq, rseq });
}

pub(super) fn follow_prack(call: &mut Conversation, request: &Passing, rulings: &mut Rulings) {
    if request.kind != Kind::Prack || !request.is_from_device() || !request.sees_all() {
        return;
    }
    let Some((rseq, cseq, method)) = rack(request.message) else { return };
    let sent = call.later_mut().provisional.as_mut().filter(|known| known.sender == Side::Harness);
    let related = sent.as_ref().and_then(|sent| sent.stamp.number());
    let holds = sent.is_some_and(|sent| {
        sent.is_acknowledged |= rseq == sent.rseq;
        (sent.first_rseq..=sent.rseq).contains(&rseq) && (cseq, method) == (sent.cseq, "INVITE")
    });
    let text = || "the RAck of the PRACK names no reliable provisional response".to_owned();
    rulings.judge(&PRACK, holds, text, [related]);
}

fn rack(prack: &Message) -> Option<(u32, u32, &str)> {
    let mut words = prack.header(Header::RAck)?.split_ascii_whitespace();
    Some((number(words.next()?)?, number(words.next()?)?, words.next()?))
}
