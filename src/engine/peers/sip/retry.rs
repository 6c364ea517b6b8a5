//! Refusals that a correct client answers by sending its request again, mended. The steps see only the last try.

use std::time::{Duration, Instant};

use super::Sent;
use super::compose::Composer;
use crate::engine::halt::{BrokenBench, Halt, LoginError, Undecided};
use crate::event::refusal_text;
use crate::stack::{digest, retry, retry_with_longer_session};
use crate::wire::sip::grammar::number;
use crate::wire::sip::{Draft, Header, Message, Method};

/// A device that still answers 491 after this many tries is not just crossing ours.
const MOST_GLARES: u8 = 3;
/// How often a request that is due looks whether the device's own INVITE has ended.
pub(super) const LOOK_AGAIN: Duration = Duration::from_millis(100);

pub(super) enum Retry {
    AtOnce(Draft),
    /// After the dialog's random wait (RFC 3261 14.1).
    AfterGlare(Draft),
}

/// The requests that wait for their next try. The wait is the harness's, so it is not counted against the device.
#[derive(Default)]
pub(super) struct Postponed {
    pub waiting: Vec<PostponedRequest>,
    /// When the latest wait ended.
    pub resumed: Option<Instant>,
}

pub(super) struct PostponedRequest {
    /// Its place among the agent's requests.
    pub sent: usize,
    pub draft: Draft,
    pub due: Instant,
    /// From then on it no longer waits for an INVITE of the device's to end.
    pub overdue: Instant,
}

impl Sent {
    /// An error if the refusal is one that only the bench's settings can mend.
    pub(super) fn mend(
        &mut self,
        request: &Message,
        response: &Message,
        composer: Composer,
    ) -> Result<Option<Retry>, Halt> {
        let Some(status @ 400..) = response.status() else { return Ok(None) };
        let is_wanted = || composer.0.case.expects_status(status);
        Ok(match status {
            401 | 403 | 407 => self.log_in(request, response, composer)?.map(Retry::AtOnce),
            412 if request.header(Header::SipIfMatch).is_some() && !is_wanted() => {
                let mut initial = retry(request);
                initial.remove(Header::SipIfMatch);
                Some(Retry::AtOnce(initial))
            }
            422 => retry_with_longer_session(request, response).map(Retry::AtOnce),
            423 if !self.has_written_expiry && !is_wanted() => with_longer_expiry(request, response).map(Retry::AtOnce),
            491 if request.to_tag().is_some() && self.glares < MOST_GLARES && !is_wanted() => {
                self.glares += 1;
                Some(Retry::AfterGlare(retry(request)))
            }
            _ => None,
        })
    }

    /// The request with the answer to a challenge (RFC 3261 22).
    fn log_in(&mut self, request: &Message, response: &Message, composer: Composer) -> Result<Option<Draft>, Halt> {
        let (scene, status) = (composer.0, response.status().unwrap_or_default());
        let is_challenge = status != 403;
        let Some(client) = composer.as_client(self.request.party) else {
            let login = scene.profile().network.login.as_ref();
            return match login
                .map(|login| digest::Credentials { username: &login.username, password: login.password.expose() })
            {
                _ if !is_challenge || scene.case.expects_status(status) => Ok(None),
                Some(login) => {
                    Ok(Some(self.authenticator.answer(request, response, login).map_err(BrokenBench::ServerLogin)?))
                }
                None => Err(Undecided::Challenged(refusal_text(response)).into()),
            };
        };
        let has_answered =
            request.method() == Some(&Method::Register) && request.header(Header::Authorization).is_some();
        let cause = match (is_challenge, client.login()) {
            (true, Some(login)) => match self.authenticator.answer(request, response, login) {
                Ok(again) => return Ok(Some(again)),
                Err(error) => error.into(),
            },
            (true, None) => LoginError::NoPassword,
            (false, _) if has_answered => LoginError::Refused(client.username().to_owned()),
            (false, _) => return Ok(None),
        };
        Err(BrokenBench::Login { client: scene.name(client.party).to_owned(), cause }.into())
    }
}

/// RFC 3261 10.2.8, RFC 3903 5, RFC 6665 4.1.2.1. Once is enough for a device that means its minimum.
fn with_longer_expiry(request: &Message, response: &Message) -> Option<Draft> {
    let least: u32 = number(response.header(Header::MinExpires)?)?;
    let is_too_brief = request.header(Header::Expires).and_then(number).is_none_or(|asked: u32| asked < least);
    is_too_brief.then(|| {
        let mut again = retry(request);
        again.set(Header::Expires, least);
        again
    })
}
