//! Digest authentication (RFC 3261 22, RFC 8760). rsip computes the hashes.

use std::borrow::Cow;
use std::fmt::Write;

use rsip::headers::auth::{Algorithm, AuthQop};
use rsip::services::DigestGenerator;

use super::{retry, token};
use crate::wire::sip::grammar::{Param, quote, split, unquote};
use crate::wire::sip::{Draft, Header, Message};

/// Challenges answered for one request: a proxy's, a registrar's, and a stale nonce from each.
const MAX_CHALLENGES: u8 = 4;

/// Has no `Debug`, so that the password cannot reach a message.
#[derive(Clone, Copy)]
pub struct Credentials<'a> {
    pub username: &'a str,
    pub password: &'a str,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DigestError {
    #[error("the password of `{username}` was not accepted for the realm `{}`", realm.escape_debug())]
    Refused { username: String, realm: String },
    #[error("the challenge asks for {}; supported are Digest with MD5 or SHA-256, and qop=auth", .0.escape_debug())]
    Unsupported(String),
    #[error("the response has no usable challenge")]
    NoChallenge,
    #[error("still challenged after {MAX_CHALLENGES} answers")]
    Endless,
}

/// The parameters of a challenge or of an answer.
#[derive(Clone, Copy)]
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn parse(value: &'a str) -> Result<Self, DigestError> {
        let (scheme, fields) = value.split_once([' ', '\t']).unwrap_or((value, ""));
        let is_digest = scheme.eq_ignore_ascii_case("Digest");
        is_digest.then_some(Self(fields)).ok_or_else(|| DigestError::Unsupported(format!("the scheme {scheme}")))
    }

    fn get(self, name: &str) -> Option<Cow<'a, str>> {
        split(self.0, b',').map(Param::parse).find(|param| param.name.eq_ignore_ascii_case(name))?.value.map(unquote)
    }

    fn algorithm(self) -> Result<Algorithm, DigestError> {
        match self.get("algorithm") {
            None => Ok(Algorithm::Md5),
            Some(name) if name.eq_ignore_ascii_case("MD5") => Ok(Algorithm::Md5),
            Some(name) if name.eq_ignore_ascii_case("SHA-256") => Ok(Algorithm::Sha256),
            Some(name) => Err(DigestError::Unsupported(format!("the algorithm {name}"))),
        }
    }
}

/// Answers the challenges to one request and its retries.
#[derive(Clone, Copy, Debug, Default)]
pub struct Authenticator {
    answered: u8,
}

impl Authenticator {
    /// The request again, with the answer to a 401 or 407.
    pub fn answer(
        &mut self,
        request: &Message,
        response: &Message,
        credentials: Credentials,
    ) -> Result<Draft, DigestError> {
        let (asked_in, answered_in) = match response.status() {
            Some(407) => (Header::ProxyAuthenticate, Header::ProxyAuthorization),
            _ => (Header::WwwAuthenticate, Header::Authorization),
        };
        let mut offers = response.lines(asked_in).map(|line| {
            let challenge = Fields::parse(line)?;
            Ok((challenge, answer_to(challenge, request, credentials)?))
        });
        let first = offers.next().unwrap_or(Err(DigestError::NoChallenge));
        let (challenge, answer) = first.or_else(|error| offers.find_map(Result::ok).ok_or(error))?;

        let realm = challenge.get("realm");
        let is_for_realm = |line: &&str| Fields::parse(line).is_ok_and(|earlier| earlier.get("realm") == realm);
        let is_stale = challenge.get("stale").is_some_and(|stale| stale.eq_ignore_ascii_case("true"));
        if self.answered > 0 && !is_stale && request.lines(answered_in).any(|line| is_for_realm(&line)) {
            return Err(DigestError::Refused {
                username: credentials.username.into(),
                realm: realm.unwrap_or_default().into(),
            });
        }
        if self.answered == MAX_CHALLENGES {
            return Err(DigestError::Endless);
        }
        self.answered += 1;
        let mut draft = retry(request);
        draft.set(answered_in, answer);
        for other_realm in request.lines(answered_in).filter(|line| !is_for_realm(line)) {
            draft.add(answered_in, other_realm);
        }
        Ok(draft)
    }
}

fn answer_to(challenge: Fields, request: &Message, credentials: Credentials) -> Result<String, DigestError> {
    let (realm, nonce) = challenge.get("realm").zip(challenge.get("nonce")).ok_or(DigestError::NoChallenge)?;
    let offered = challenge.get("qop");
    let offers = |wanted: &str| {
        offered.iter().flat_map(|list| list.split(',')).any(|qop| qop.trim().eq_ignore_ascii_case(wanted))
    };
    let cnonce = token::tag();
    let qop = match &offered {
        None => None,
        Some(_) if offers("auth") => Some(("auth", AuthQop::Auth { cnonce: cnonce.clone(), nc: 1 })),
        // rsip hashes an empty body whatever the request has.
        Some(_) if offers("auth-int") && request.body().is_empty() => {
            Some(("auth-int", AuthQop::AuthInt { cnonce: cnonce.clone(), nc: 1 }))
        }
        Some(list) => return Err(DigestError::Unsupported(format!("qop={list}"))),
    };
    let uri = request.request_uri().unwrap_or_default();
    let hash =
        hash(request, uri, credentials, &realm, &nonce, qop.as_ref().map(|(_, qop)| qop), challenge.algorithm()?)?;
    let [username, realm, nonce, uri] = [credentials.username, &realm, &nonce, uri].map(quote);
    let mut answer =
        format!("Digest username={username}, realm={realm}, nonce={nonce}, uri={uri}, response=\"{hash}\"");
    if let Some(algorithm) = challenge.get("algorithm") {
        let _ = write!(answer, ", algorithm={algorithm}");
    }
    if let Some(opaque) = challenge.get("opaque") {
        let _ = write!(answer, ", opaque={}", quote(&opaque));
    }
    if let Some((qop, _)) = qop {
        let _ = write!(answer, ", qop={qop}, nc=00000001, cnonce=\"{cnonce}\"");
    }
    Ok(answer)
}

fn hash(
    request: &Message,
    uri: &str,
    Credentials { username, password }: Credentials,
    realm: &str,
    nonce: &str,
    qop: Option<&AuthQop>,
    algorithm: Algorithm,
) -> Result<String, DigestError> {
    let name = request.method().map_or("", |method| method.as_str());
    let method = name.parse().map_err(|_| DigestError::Unsupported(format!("a digest of the method {name}")))?;
    // As a bare host, rsip prints the URI unchanged; its parser would rewrite or refuse some.
    let host_with_port = rsip::Host::Domain(uri.into()).into();
    let uri = rsip::Uri { scheme: None, auth: None, host_with_port, params: Vec::new(), headers: Vec::new() };
    Ok(DigestGenerator { username, password, nonce, uri: &uri, realm, method: &method, qop, algorithm }.compute())
}

/// A registrar's challenge, which it keeps until the answer comes.
#[derive(Clone, Debug)]
pub struct Challenge {
    realm: String,
    nonce: String,
}

impl Challenge {
    pub fn new(realm: &str) -> Self {
        Self { realm: realm.to_owned(), nonce: token::call_id() }
    }

    /// The value for WWW-Authenticate.
    pub fn header(&self) -> String {
        format!("Digest realm={}, nonce=\"{}\", algorithm=MD5, qop=\"auth\"", quote(&self.realm), self.nonce)
    }

    pub fn is_met_by(&self, request: &Message, credentials: Credentials) -> bool {
        let is_right = |answer: Fields| {
            let uri = answer.get("uri").filter(|uri| Some(&**uri) == request.request_uri())?;
            // rsip counts in decimal, so the count goes in as written, with the nonce that it follows.
            let nonce = format!("{}:{}:{}:auth", self.nonce, answer.get("nc")?, answer.get("cnonce")?);
            let wanted = hash(request, &uri, credentials, &self.realm, &nonce, None, Algorithm::Md5).ok()?;
            Some(
                answer.get("username")? == credentials.username
                    && answer.get("response")?.eq_ignore_ascii_case(&wanted),
            )
        };
        request
            .lines(Header::Authorization)
            .filter_map(|line| Fields::parse(line).ok())
            .any(|answer| is_right(answer) == Some(true))
    }
}
