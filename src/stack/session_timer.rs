//! Session timers (RFC 4028).

use std::time::{Duration, Instant};

use super::retry;
use crate::wire::Text;
use crate::wire::sip::grammar::{number, split_params};
use crate::wire::sip::{Draft, Header, Message};

/// A side of one transaction: who sent the request, or who answers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Uac,
    Uas,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SessionExpires {
    pub seconds: u32,
    pub refresher: Option<Side>,
}

impl SessionExpires {
    pub fn of(message: &Message) -> Option<Self> {
        let (seconds, params) = split_params(message.header(Header::SessionExpires)?);
        let refresher = match params.get("refresher") {
            Some(side) if side.eq_ignore_ascii_case("uac") => Some(Side::Uac),
            Some(side) if side.eq_ignore_ascii_case("uas") => Some(Side::Uas),
            _ => None,
        };
        Some(Self { seconds: number(seconds)?, refresher })
    }
}

impl Text for SessionExpires {
    fn write_to(&self, out: &mut String) {
        let refresher = match self.refresher {
            Some(Side::Uac) => ";refresher=uac",
            Some(Side::Uas) => ";refresher=uas",
            None => "",
        };
        (self.seconds, refresher).write_to(out);
    }
}

/// What we agree to when we answer an INVITE or UPDATE.
#[derive(Clone, Copy, Debug)]
pub struct SessionPolicy {
    /// The interval when the request names none.
    pub seconds: u32,
    pub min_seconds: u32,
    /// Who refreshes when the request leaves that to us.
    pub refresher: Side,
}

impl SessionPolicy {
    pub fn new(refresher: Side) -> Self {
        Self { seconds: 1800, min_seconds: 90, refresher }
    }

    /// The 422, if the request asks for too short an interval.
    pub fn refusal(&self, request: &Message, tag: &str) -> Option<Draft> {
        let is_short = SessionExpires::of(request)?.seconds < self.min_seconds;
        (is_short && supports_timer(request)).then(|| {
            let mut draft = Draft::response_to(request, 422, Some(tag));
            draft.add(Header::MinSe, self.min_seconds);
            draft
        })
    }

    /// Adds Session-Expires and Require to our 2xx, and starts the timer (RFC 4028 9).
    pub fn accept(&self, request: &Message, response: &mut Draft, now: Instant) -> SessionTimer {
        let asked = SessionExpires::of(request);
        let seconds = asked.map_or(self.seconds.max(min_se(request).unwrap_or(0)), |asked| asked.seconds);
        let refresher = if supports_timer(request) {
            response.add(Header::Require, "timer");
            asked.and_then(|asked| asked.refresher).unwrap_or(self.refresher)
        } else {
            Side::Uas
        };
        response.set(Header::SessionExpires, SessionExpires { seconds, refresher: Some(refresher) });
        SessionTimer::new(seconds, refresher == Side::Uas, now)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SessionDue {
    /// Send a re-INVITE or UPDATE with [`SessionTimer::refresh`].
    Refresh,
    /// Send BYE.
    Expired,
}

/// Runs from one 2xx to an INVITE or UPDATE; the next one replaces it, or ends it by having no Session-Expires.
#[derive(Clone, Copy, Debug)]
pub struct SessionTimer {
    started: Instant,
    seconds: u32,
    we_refresh: bool,
    refresh_sent: bool,
}

impl SessionTimer {
    fn new(seconds: u32, we_refresh: bool, now: Instant) -> Self {
        // An interval of zero must not make us refresh in a loop.
        Self { started: now, seconds: seconds.max(2), we_refresh, refresh_sent: false }
    }

    /// The timer that a 2xx sets, for the side that we had in its transaction.
    pub fn of(response: &Message, ours: Side, now: Instant) -> Option<Self> {
        let expires = SessionExpires::of(response)?;
        Some(Self::new(expires.seconds, expires.refresher.unwrap_or(Side::Uac) == ours, now))
    }

    pub fn deadline(&self) -> Instant {
        let interval = Duration::from_secs(self.seconds.into());
        self.started
            + match (self.we_refresh, self.refresh_sent) {
                (true, false) => interval / 2,
                (true, true) => interval,
                (false, _) => interval - (interval / 3).min(Duration::from_secs(32)),
            }
    }

    /// After `Expired`, drop the timer.
    pub fn advance(&mut self, now: Instant) -> Option<SessionDue> {
        (now >= self.deadline()).then(|| {
            let is_refresh = self.we_refresh && !std::mem::replace(&mut self.refresh_sent, true);
            if is_refresh { SessionDue::Refresh } else { SessionDue::Expired }
        })
    }

    /// Makes a re-INVITE or UPDATE keep the interval and the refresher.
    pub fn refresh(&self, request: &mut Draft) {
        let refresher = Some(if self.we_refresh { Side::Uac } else { Side::Uas });
        request.set(Header::SessionExpires, SessionExpires { seconds: self.seconds, refresher });
        if request.header(Header::Supported).is_none() {
            request.add(Header::Supported, "timer");
        }
    }
}

/// After a 422, the request again with the interval demanded. `None` if that is no longer than what we asked for.
pub fn retry_with_longer_session(request: &Message, response: &Message) -> Option<Draft> {
    let seconds = min_se(response).filter(|_| response.status() == Some(422))?;
    let asked = SessionExpires::of(request);
    if asked.is_some_and(|asked| asked.seconds >= seconds) {
        return None;
    }
    let mut draft = retry(request);
    let refresher = asked.and_then(|asked| asked.refresher);
    draft.set(Header::SessionExpires, SessionExpires { seconds, refresher }).set(Header::MinSe, seconds);
    Some(draft)
}

fn supports_timer(request: &Message) -> bool {
    request.has_token(Header::Supported, "timer") || request.has_token(Header::Require, "timer")
}

fn min_se(message: &Message) -> Option<u32> {
    number(split_params(message.header(Header::MinSe)?).0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stack::new_request;
    use crate::wire::sip::Method;

    fn invite(supported: &str, expires: &str) -> Message {
        let mut draft = new_request(Method::Invite, "sip:b", "sip:a", "sip:b");
        draft.add(Header::Supported, supported).add(Header::SessionExpires, expires).finish()
    }

    /// What is due until the session expires, and after how many seconds.
    fn course(mut timer: SessionTimer, start: Instant) -> Vec<(u64, SessionDue)> {
        let mut course = Vec::new();
        while course.last().is_none_or(|(_, due)| *due != SessionDue::Expired) {
            let deadline = timer.deadline();
            assert_eq!(timer.advance(deadline - Duration::from_millis(1)), None);
            course.push(((deadline - start).as_secs(), timer.advance(deadline).unwrap()));
        }
        course
    }

    #[test]
    fn both_sides_agree_on_who_refreshes() {
        let now = Instant::now();
        let refreshes = vec![(60, SessionDue::Refresh), (120, SessionDue::Expired)];
        let waits = vec![(88, SessionDue::Expired)];
        for (request, caller_refreshes) in [
            (invite("timer", "120"), true),
            (invite("timer", "120;refresher=uas"), false),
            (invite("100rel", "120"), false),
        ] {
            let mut ok = Draft::response_to(&request, 200, Some("b"));
            let callee = course(SessionPolicy::new(Side::Uac).accept(&request, &mut ok, now), now);
            let caller = course(SessionTimer::of(&ok.finish(), Side::Uac, now).unwrap(), now);
            assert_eq!((&caller, &callee), if caller_refreshes { (&refreshes, &waits) } else { (&waits, &refreshes) });
            assert_eq!(ok.header(Header::Require).is_some(), request.has_token(Header::Supported, "timer"));
        }
    }

    #[test]
    fn a_short_interval_is_refused_and_tried_again_once() {
        let (policy, short) = (SessionPolicy::new(Side::Uac), invite("timer", "30;refresher=uac"));
        let refusal = policy.refusal(&short, "b").unwrap().finish();
        let again = retry_with_longer_session(&short, &refusal).unwrap().finish();
        assert_eq!(again.header(Header::SessionExpires), Some("90;refresher=uac"));
        assert_eq!((again.header(Header::CSeq), again.call_id()), (Some("2 INVITE"), short.call_id()));
        assert!(policy.refusal(&again, "b").is_none() && retry_with_longer_session(&again, &refusal).is_none());
    }
}
