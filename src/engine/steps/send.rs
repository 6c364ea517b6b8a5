//! Steps that make the peers send a message.

use super::inbox::Asked;
use super::{Progress, Start, StepContext, limits};
use crate::check::{Finding, Severity};
use crate::engine::halt::BadCase;
use crate::engine::peers::{OwnRequest, Seat, Unanswerable};
use crate::net::Channel;
use crate::rule::Rule;
use crate::suite::case::{Label, Payload, Place, RequestKind, SendFloor, SendRequest, SendResponse, Step};
use crate::suite::cast::PartyId;
use crate::wire::floor::Kind;
use crate::wire::sip::Method;

pub(super) fn request(step: &Step, send: &SendRequest, start: Start, cx: &mut StepContext) -> Progress {
    if send.to.is_none()
        && let Some(progress) = await_turn(step, send, start, cx)
    {
        return progress;
    }
    if send.to.is_some() || send.kind != RequestKind::Method(Method::Ack) {
        cx.stimulate();
    }
    let request = cx.peers.sip.send(send, step.label, &mut cx.turn);
    sent(step, request, cx)
}

pub(super) fn raw(step: &Step, from: Option<PartyId>, payload: &Payload, cx: &mut StepContext) -> Progress {
    cx.stimulate();
    let request = cx.peers.sip.send_raw(from, payload, step.label, &mut cx.turn);
    sent(step, request, cx)
}

pub(super) fn again(step: &Step, original: Label, cx: &mut StepContext) -> Progress {
    cx.stimulate();
    match cx.peers.sip.resend(original, &mut cx.turn) {
        Ok(()) => sent(step, None, cx),
        Err(error) => cx.halt(error, &step.claim),
    }
}

pub(super) fn response(step: &Step, send: &SendResponse, cx: &mut StepContext) -> Progress {
    match cx.peers.sip.respond(send, &mut cx.turn) {
        Ok(()) => {}
        // The steps that follow will say what that means.
        Err(Unanswerable::AlreadyAnswered) => {
            cx.turn.note(format!("{} is not sent: the request has had its answer", send.reply.status))
        }
        Err(Unanswerable::NeverTaken) => return cx.halt(BadCase::AnswersUnexpected, &step.claim),
    }
    sent(step, None, cx)
}

pub(super) fn floor(step: &Step, send: &SendFloor, cx: &mut StepContext) -> Progress {
    let Some(seat) = cx.usable_seat(send.from, Channel::Floor, &step.claim) else { return Progress::Stopped };
    cx.stimulate();
    cx.stimulate_floor();
    if let (Seat::Wire(leg), Kind::Request, None) = (seat, send.kind, send.tamper) {
        limits::await_floor(leg, cx);
    }
    let (legs, answered) = (cx.peers.legs_at(send.from), cx.time_of(send.answers));
    match cx.peers.media.send_floor(send, seat, &legs, answered, &cx.peers.sip.values(), &mut cx.turn) {
        Ok(()) => sent(step, None, cx),
        Err(error) => cx.halt(BadCase::FloorField(error), &step.claim),
    }
}

pub(super) fn malformed_rtp(step: &Step, from: Place, cx: &mut StepContext) -> Progress {
    if cx.usable_seat(from, Channel::Speech, &step.claim).is_none() {
        return Progress::Stopped;
    }
    cx.stimulate();
    cx.turn.note(format!("{} sends malformed RTP packets", cx.scene.name(from.party)));
    for leg in cx.peers.legs_at(from) {
        cx.peers.media.transmit_malformed_speech(leg, &mut cx.turn);
    }
    sent(step, None, cx)
}

/// `None` once a request may be sent in its call.
fn await_turn(step: &Step, send: &SendRequest, start: Start, cx: &mut StepContext) -> Option<Progress> {
    let Some(leg) = cx.peers.sip.leg_for(send) else {
        let party = cx.scene.name(send.from).to_owned();
        return Some(cx.halt(BadCase::NoSuchCall { kind: send.kind.clone(), party }, &step.claim));
    };
    let deadline =
        cx.peers.sip.must_wait(leg, &send.kind).then(|| cx.deadline(start, None, cx.scene.message_timeout()))?;
    if !cx.has_come(deadline) {
        return Some(Progress::Waiting(deadline));
    }
    let text = format!("{} cannot be sent, because the device has not completed the INVITE before it", send.kind);
    cx.tally.broken(&step.claim, Finding::new(Rule::STEP_MISSING, Severity::Error, text));
    Some(Progress::Stopped)
}

/// `request` is one whose response a later step can expect.
fn sent(step: &Step, request: Option<OwnRequest>, cx: &mut StepContext) -> Progress {
    if let Some(request) = request {
        let (asked, at) = (&mut cx.memory.inbox.asked, cx.turn.now);
        // Most calls of a load await one at a time.
        asked.reserve_exact(usize::from(asked.is_empty()));
        asked.push(Asked { request, label: step.label, at, provisional: None, early_sdp: None });
    }
    cx.mark(step.label);
    Progress::Done
}
