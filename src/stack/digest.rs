//! Digest authentication (RFC 3261 22, RFC 8760). rsip computes the hashes.

use std::borrow::Cow;
use std::fmt::Write;

use md5::{Digest as _, Md5};
use rsip::headers::auth::Algorithm;
use rsip::services::DigestGenerator;
use sha2::{Digest as _, Sha256};

use super::{retry, token};
use crate::wire::Text;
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
    #[error("the challenge asks for {}; supported are Digest with MD5 or SHA-256, and qop=auth or auth-int", .0.escape_debug())]
    Unsupported(String),
    #[error("the response has no usable challenge")]
    NoChallenge,
    #[error("still challenged after {MAX_CHALLENGES} answers")]
    Endless,
}

/// The parameters of a challenge or of an answer.
#[derive(Clone, Copy)]
struct AuthParams<'a>(&'a str);

impl<'a> AuthParams<'a> {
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
            let challenge = AuthParams::parse(line)?;
            Ok((challenge, answer_to(challenge, request, credentials)?))
        });
        let first = offers.next().unwrap_or(Err(DigestError::NoChallenge));
        let (challenge, answer) = first.or_else(|error| offers.find_map(Result::ok).ok_or(error))?;

        let realm = challenge.get("realm");
        let is_for_realm = |line: &&str| AuthParams::parse(line).is_ok_and(|earlier| earlier.get("realm") == realm);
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

fn answer_to(challenge: AuthParams, request: &Message, credentials: Credentials) -> Result<String, DigestError> {
    let (realm, nonce) = challenge.get("realm").zip(challenge.get("nonce")).ok_or(DigestError::NoChallenge)?;
    let offered = challenge.get("qop");
    let offers = |wanted: &str| {
        offered.iter().flat_map(|list| list.split(',')).any(|qop| qop.trim().eq_ignore_ascii_case(wanted))
    };
    let cnonce = token::tag().to_text();
    let qop = match &offered {
        None => None,
        Some(_) if offers("auth") => Some("auth"),
        Some(_) if offers("auth-int") => Some("auth-int"),
        Some(list) => return Err(DigestError::Unsupported(format!("qop={list}"))),
    };
    let (uri, algorithm) = (request.request_uri().unwrap_or_default(), challenge.algorithm()?);
    let counted = qop.map_or(nonce.to_string(), |qop| format!("{nonce}:00000001:{cnonce}:{qop}"));
    let covered = match (qop, algorithm) {
        (Some("auth-int"), Algorithm::Md5) => format!("{uri}:{:x}", Md5::digest(request.body())),
        (Some("auth-int"), _) => {
            Sha256::digest(request.body()).iter().fold(format!("{uri}:"), |text, byte| format!("{text}{byte:02x}"))
        }
        _ => uri.to_owned(),
    };
    let hash = hash(request, &covered, credentials, &realm, &counted, algorithm)?;
    let [username, realm, nonce, uri] = [credentials.username, &realm, &nonce, uri].map(quote);
    let mut answer =
        format!("Digest username={username}, realm={realm}, nonce={nonce}, uri={uri}, response=\"{hash}\"");
    if let Some(algorithm) = challenge.get("algorithm") {
        let _ = write!(answer, ", algorithm={algorithm}");
    }
    if let Some(opaque) = challenge.get("opaque") {
        let _ = write!(answer, ", opaque={}", quote(&opaque));
    }
    if let Some(qop) = qop {
        let _ = write!(answer, ", qop={qop}, nc=00000001, cnonce=\"{cnonce}\"");
    }
    Ok(answer)
}

/// rsip counts in decimal and hashes no body. So `nonce` comes with the count, cnonce and qop that follow it in the
/// hash, and `uri` with the body's hash.
fn hash(
    request: &Message,
    uri: &str,
    Credentials { username, password }: Credentials,
    realm: &str,
    nonce: &str,
    algorithm: Algorithm,
) -> Result<String, DigestError> {
    let name = request.method().map_or("", |method| method.as_str());
    let method = name.parse().map_err(|_| DigestError::Unsupported(format!("a digest of the method {name}")))?;
    // As a bare host, rsip prints the URI unchanged; its parser would rewrite or refuse some.
    let host_with_port = rsip::Host::Domain(uri.into()).into();
    let uri = rsip::Uri { scheme: None, auth: None, host_with_port, params: Vec::new(), headers: Vec::new() };
    Ok(DigestGenerator { username, password, nonce, uri: &uri, realm, method: &method, qop: None, algorithm }.compute())
}

/// A registrar's challenge, which it keeps until the answer comes.
#[derive(Clone, Debug)]
pub struct Challenge {
    realm: String,
    nonce: String,
}

impl Challenge {
    pub fn new(realm: &str) -> Self {
        Self { realm: realm.to_owned(), nonce: token::call_id().to_text() }
    }

    /// The value for WWW-Authenticate.
    pub fn header(&self) -> String {
        format!("Digest realm={}, nonce=\"{}\", algorithm=MD5, qop=\"auth\"", quote(&self.realm), self.nonce)
    }

    pub fn is_met_by(&self, request: &Message, credentials: Credentials) -> bool {
        let is_right = |answer: AuthParams| {
            let uri = answer.get("uri").filter(|uri| Some(&**uri) == request.request_uri())?;
            let nonce = format!("{}:{}:{}:auth", self.nonce, answer.get("nc")?, answer.get("cnonce")?);
            let wanted = hash(request, &uri, credentials, &self.realm, &nonce, Algorithm::Md5).ok()?;
            Some(
                answer.get("username")? == credentials.username
                    && answer.get("response")?.eq_ignore_ascii_case(&wanted),
            )
        };
        request
            .lines(Header::Authorization)
            .filter_map(|line| AuthParams::parse(line).ok())
            .any(|answer| is_right(answer) == Some(true))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stack::new_request;
    use crate::wire::sip::Method;

    const ALICE: Credentials = Credentials { username: "alice", password: "secret" };

    fn register() -> Message {
        new_request(Method::Register, "sip:[::1]:5070;x=Y", "sip:alice@example.org", "sip:alice@example.org").finish()
    }

    fn challenge(offers: &[&str]) -> Message {
        let mut draft = Draft::response(401);
        for offer in offers {
            draft.add(Header::WwwAuthenticate, format_args!("Digest realm=\"example.org\", nonce=\"n1\"{offer}"));
        }
        draft.finish()
    }

    fn answer(offers: &[&str]) -> Result<String, DigestError> {
        let draft = Authenticator::default().answer(&register(), &challenge(offers), ALICE)?;
        Ok(draft.header(Header::Authorization).unwrap().to_owned())
    }

    // The hashes in these tests come from Python's hashlib.
    #[test]
    fn the_named_algorithm_is_used_and_qop_only_when_offered() {
        assert!(answer(&[""]).unwrap().ends_with("response=\"30622d8bfeb56c76bf6eace9facb04b5\""));
        let sha = answer(&[", algorithm=AKAv1-MD5", ", algorithm=SHA-256"]).unwrap();
        assert!(
            sha.ends_with("\"9a38f066c54e3643ee162735fd7505e92492383c150b9522c84ff4ad24353818\", algorithm=SHA-256")
        );
        let chosen = answer(&[", qop=\"auth-int, auth\", opaque=\"o\""]).unwrap();
        assert!(chosen.contains("opaque=\"o\", qop=auth, nc=00000001, cnonce="), "{chosen}");
    }

    #[test]
    fn what_is_unsupported_is_named() {
        for (offer, named) in [(", algorithm=MD5-sess", "algorithm MD5-sess"), (", qop=\"token\"", "qop=token")] {
            assert!(answer(&[offer]).unwrap_err().to_string().contains(named));
        }
        assert_eq!(answer(&[]), Err(DigestError::NoChallenge));
    }

    #[test]
    fn retries_are_bounded() {
        let tries = |offer| {
            let (mut authenticator, mut request) = (Authenticator::default(), register());
            loop {
                match authenticator.answer(&request, &challenge(&[offer]), ALICE) {
                    Ok(draft) => request = draft.finish(),
                    Err(error) => return (request.cseq().unwrap().number, error.to_string()),
                }
            }
        };
        assert_eq!(tries(""), (2, "the password of `alice` was not accepted for the realm `example.org`".into()));
        assert_eq!(tries(", stale=true"), (5, DigestError::Endless.to_string()));
    }

    #[test]
    fn the_registrar_accepts_only_the_right_password_for_its_own_nonce() {
        let ours = Challenge { realm: "example.org".into(), nonce: "n1".into() };
        let by_hand = "Digest username=\"alice\", uri=\"sip:[::1]:5070;x=Y\", nc=0000000a, cnonce=\"c1\", qop=auth, \
                       response=\"a28bdb47656786763ae84c725f8c8f98\"";
        let request = Draft::from(&register()).add(Header::Authorization, by_hand).finish();
        assert!(ours.is_met_by(&request, ALICE));
        assert!(!ours.is_met_by(&request, Credentials { password: "other", ..ALICE }));
        assert!(!Challenge::new("example.org").is_met_by(&request, ALICE));
        let asked = Draft::response(401).add(Header::WwwAuthenticate, ours.header()).finish();
        assert!(ours.is_met_by(&Authenticator::default().answer(&register(), &asked, ALICE).unwrap().finish(), ALICE));
    }
}
