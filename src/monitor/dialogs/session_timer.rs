//! Session timers (RFC 4028).

use std::time::Duration;

use super::conversation::Conversation;
use super::passing::{Kind, Passing, Side, Stamp};
use super::rules::{MIN_SE, REFRESH, REFRESHER, SESSION_INTERVAL};
use super::transaction::Transaction;
use crate::monitor::{Rulings, Surroundings};
use crate::wire::sip::Header;
use crate::wire::sip::grammar::split_params;

/// Nobody may ask for less, so an answer may raise what is below it.
const SHORTEST_SECONDS: u32 = 90;

/// Who may refresh, by the request.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refresher {
    Either,
    Asker,
    Answerer,
    /// The asker does not know of session timers.
    AnswererAlone,
}

/// The device has taken on the refreshing.
#[derive(Clone, Copy)]
pub(super) struct Promise {
    made: Stamp,
    seconds: u32,
}

impl Refresher {
    pub fn allowed_by(request: &Passing) -> Self {
        let lists = |header| request.message.has_token(header, "timer");
        match request.kind.refreshes_session() && (lists(Header::Supported) || lists(Header::Require)) {
            true => Self::named_in(request),
            false => Self::AnswererAlone,
        }
    }

    fn named_in(passing: &Passing) -> Self {
        match passing.message.header(Header::SessionExpires).and_then(|value| split_params(value).1.get("refresher")) {
            Some(name) if name.eq_ignore_ascii_case("uac") => Self::Asker,
            Some(name) if name.eq_ignore_ascii_case("uas") => Self::Answerer,
            _ => Self::Either,
        }
    }
}

pub(super) fn follow_request(call: &mut Conversation, request: &Passing, rulings: &mut Rulings) {
    let has_promised = call.later().is_some_and(|later| later.promise.is_some());
    if has_promised && request.kind == Kind::Bye {
        if request.sees_all() {
            judge_lapse(call, request.stamp, request.around, rulings);
        }
        call.later_mut().promise = None;
    }
    if !request.is_from_device() || !request.kind.refreshes_session() {
        return;
    }
    if has_promised {
        call.later_mut().promise = None;
        rulings.held(&REFRESH);
    }
    let (interval, own_least) = (request.seconds(Header::SessionExpires), request.seconds(Header::MinSe));
    if let Some((least, refused)) = call.later().and_then(|later| later.least_interval) {
        // A request that is no refresh has neither header.
        if request.message.to_tag().is_none() || interval.is_some() {
            let holds = own_least >= Some(least) && interval.is_none_or(|interval| interval >= least);
            let text = || {
                format!(
                    "after a 422, the {} does not have {least} s or more in Min-SE and Session-Expires",
                    request.name()
                )
            };
            rulings.judge(&MIN_SE, holds, text, [refused.number()]);
        }
    } else if let Some((interval, least)) = interval.zip(own_least) {
        let text = || format!("the {} has a Session-Expires below its own Min-SE", request.name());
        rulings.judge(&MIN_SE, interval >= least, text, []);
    }
}

pub(super) fn follow_response(call: &mut Conversation, asked: &Transaction, response: &Passing, rulings: &mut Rulings) {
    if asked.status == 422 && !response.is_from_device() {
        call.later_mut().least_interval = response.seconds(Header::MinSe).map(|least| (least, response.stamp));
    }
    if !asked.kind.refreshes_session() || !asked.is_accepted() {
        return;
    }
    let (interval, refresher) = (response.seconds(Header::SessionExpires), Refresher::named_in(response));
    if let Some(interval) = interval.filter(|_| response.is_from_device()) {
        judge_interval(asked, interval, response, rulings);
        judge_refresher(asked, refresher, response, rulings);
    }
    let devices_part = if asked.asker == Side::Device { Refresher::Asker } else { Refresher::Answerer };
    let promise = interval.filter(|_| refresher == devices_part && response.sees_all());
    if promise.is_some() || call.later().is_some() {
        let has_ended = call.transactions().any(|known| known.kind == Kind::Bye);
        let later = call.later_mut();
        later.promise = promise.filter(|_| !has_ended).map(|seconds| Promise { made: response.stamp, seconds });
        later.least_interval = None;
    }
}

fn judge_interval(asked: &Transaction, interval: u32, response: &Passing, rulings: &mut Rulings) {
    let least = u32::from(asked.min_se);
    // A proxy raises the interval for an asker that would not understand a 422.
    let most = if asked.refresher == Refresher::AnswererAlone { u32::MAX } else { asked.seconds };
    let text = || match interval < least {
        true => {
            format!("the {} has Session-Expires {interval}, below the request's Min-SE of {least}", response.name())
        }
        false => format!("the {} raises Session-Expires from {most} to {interval}", response.name()),
    };
    let holds = (least..=most.max(least).max(SHORTEST_SECONDS)).contains(&interval);
    rulings.judge(&SESSION_INTERVAL, holds, text, [asked.sent.number()]);
}

fn judge_refresher(asked: &Transaction, named: Refresher, response: &Passing, rulings: &mut Rulings) {
    let wrong = match (asked.refresher, named) {
        (_, Refresher::Either) => Some("names no refresher in Session-Expires"),
        (Refresher::Asker, Refresher::Answerer)
        | (Refresher::Answerer | Refresher::AnswererAlone, Refresher::Asker) => {
            Some("names another refresher than the request allows")
        }
        (_, Refresher::Asker) if !response.message.has_token(Header::Require, "timer") => {
            Some("leaves the refreshing to the asker, and lacks `Require: timer`")
        }
        _ => None,
    };
    let text = || format!("the {} {}", response.name(), wrong.unwrap_or_default());
    rulings.judge(&REFRESHER, wrong.is_none(), text, [asked.sent.number()]);
}

/// The call has lasted until `now` without a refresh.
pub(super) fn judge_lapse(call: &Conversation, now: Stamp, around: &Surroundings, rulings: &mut Rulings) {
    if let Some(Promise { made, seconds }) = call.later().and_then(|later| later.promise)
        && made.until(now.millis()) > Duration::from_secs(seconds.into()) / 2 + around.slack()
        && !call.dialog.is_tangled
    {
        let text =
            format!("the device is the refresher, and lets more than half of {seconds} s pass without a refresh");
        rulings.broken(&REFRESH, text, []).message = made.number();
    }
}
