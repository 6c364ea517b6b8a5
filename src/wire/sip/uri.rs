//! URIs and their comparison (RFC 3261 19.1, RFC 3966, RFC 8141).

use std::borrow::Cow;
use std::net::{IpAddr, Ipv6Addr};

use percent_encoding::percent_decode_str;

use super::grammar::{Class, Param, Params, number};
use crate::wire::scan::{cut, position};

static SCHEME: Class = Class::alphanumeric_and(b"+-.");

/// Parameters of one URI that a comparison looks at, which keeps it linear.
const MAX_COMPARED_PARAMS: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HostPort<'a> {
    /// As written: an IPv6 address has its brackets.
    pub host: &'a str,
    pub port: Option<u16>,
}

impl<'a> HostPort<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim_ascii();
        let end =
            if text.starts_with('[') { position(text, b']')? + 1 } else { position(text, b':').unwrap_or(text.len()) };
        let (host, rest) = text.split_at(end);
        let port = match rest.trim_ascii() {
            "" => None,
            rest => Some(number(rest.strip_prefix(':')?.trim_ascii())?),
        };
        (!host.is_empty()).then_some(Self { host: host.trim_ascii(), port })
    }

    /// The address, unless the host is a name.
    pub fn ip(&self) -> Option<IpAddr> {
        match self.host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            // RFC 5118 4.10: the RFC 3261 grammar allows a third colon before an IPv4 part.
            Some(inner) if inner.contains(":::") && inner.contains('.') => {
                inner.replacen(":::", "::", 1).parse::<Ipv6Addr>().ok().map(IpAddr::V6)
            }
            Some(inner) => inner.parse().ok().map(IpAddr::V6),
            None => self.host.parse().ok().map(IpAddr::V4),
        }
    }

    pub fn same_as(&self, other: &HostPort<'_>) -> bool {
        self.port == other.port
            && (self.host.eq_ignore_ascii_case(other.host) || self.ip().is_some_and(|ip| other.ip() == Some(ip)))
    }
}

/// A URI in pieces, still percent-encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uri<'a> {
    pub scheme: &'a str,
    /// Of `sip:` the user and any password, of `tel:` the number, of other schemes all after the colon.
    pub user: Option<&'a str>,
    /// Empty unless the scheme is `sip` or `sips`.
    pub address: HostPort<'a>,
    pub params: Params<'a>,
    /// What follows `?`.
    pub headers: Option<&'a str>,
}

impl<'a> Uri<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (scheme, rest) = cut(text, b':')?;
        if !SCHEME.spells(scheme) || !scheme.as_bytes()[0].is_ascii_alphabetic() || rest.is_empty() {
            return None;
        }
        let mut uri =
            Self { scheme, user: Some(rest), address: HostPort::default(), params: Params(""), headers: None };
        let before_params = |text: &'a str| text.split_at(position(text, b';').unwrap_or(text.len()));
        if uri.is_sip() {
            let (user, rest) = cut(rest, b'@').map_or((None, rest), |(user, rest)| (Some(user), rest));
            let (rest, headers) = cut(rest, b'?').map_or((rest, None), |(rest, headers)| (rest, Some(headers)));
            let (address, params) = before_params(rest);
            uri = Self { scheme, user, address: HostPort::parse(address)?, params: Params(params), headers };
        } else if uri.has_scheme("tel") {
            let (number, params) = before_params(rest);
            (uri.user, uri.params) = (Some(number), Params(params));
        }
        Some(uri)
    }

    pub fn has_scheme(&self, scheme: &str) -> bool {
        self.scheme.eq_ignore_ascii_case(scheme)
    }

    /// `sip:` or `sips:`.
    pub fn is_sip(&self) -> bool {
        self.has_scheme("sip") || self.has_scheme("sips")
    }

    /// Equality by the rules of the scheme.
    pub fn same_as(&self, other: &Uri<'_>) -> bool {
        if !self.has_scheme(other.scheme) {
            return false;
        }
        let (ours, theirs) = (self.user.unwrap_or(""), other.user.unwrap_or(""));
        if self.is_sip() {
            let never_ignored =
                |name: &str| ["user", "ttl", "method", "maddr", "transport"].iter().any(|n| same_text(n, name));
            unescaped(ours).eq(unescaped(theirs))
                && self.address.same_as(&other.address)
                && params_agree(self.params, other.params, never_ignored)
                && params_agree(other.params, self.params, never_ignored)
                && self.sorted_headers() == other.sorted_headers()
        } else if self.has_scheme("tel") {
            dialled(ours).eq(dialled(theirs))
                && params_agree(self.params, other.params, |_| true)
                && params_agree(other.params, self.params, |_| true)
        } else if let (true, Some(a), Some(b)) = (self.has_scheme("urn"), cut(ours, b':'), cut(theirs, b':')) {
            let ignores_case = ["uuid", "service", "urn-7"].iter().any(|space| a.0.eq_ignore_ascii_case(space));
            a.0.eq_ignore_ascii_case(b.0) && (a.1 == b.1 || ignores_case && a.1.eq_ignore_ascii_case(b.1))
        } else {
            ours == theirs
        }
    }

    fn sorted_headers(&self) -> Vec<String> {
        let headers = self.headers.into_iter().flat_map(|headers| headers.split('&'));
        let mut headers: Vec<_> = headers.map(|h| percent_decode_str(h).decode_utf8_lossy().to_lowercase()).collect();
        headers.sort();
        headers
    }
}

/// As To and From must have it (RFC 3261 19.1.1).
pub fn without_port(uri: &str) -> Cow<'_, str> {
    if cut(uri, b':').is_none_or(|(_, rest)| position(rest, b':').is_none()) {
        return uri.into();
    }
    let host = uri.rfind(['@', ']']).or(uri.find(':')).map_or(0, |before| before + 1);
    let end = uri[host..].find([';', '?']).map_or(uri.len(), |length| host + length);
    match uri[host..end].find(':').filter(|_| Uri::parse(uri).is_some_and(|uri| uri.address.port.is_some())) {
        Some(colon) => format!("{}{}", &uri[..host + colon], &uri[end..]).into(),
        None => uri.into(),
    }
}

/// Whether two texts are the same URI. Texts that are no URIs have to be identical.
pub fn same_uri(a: &str, b: &str) -> bool {
    a == b || Uri::parse(a).zip(Uri::parse(b)).is_some_and(|(a, b)| a.same_as(&b))
}

/// Each byte, and whether it is a reserved one that was escaped: those differ from their plain form.
fn unescaped(text: &str) -> impl Iterator<Item = (u8, bool)> {
    let mut rest = text.as_bytes();
    std::iter::from_fn(move || {
        let digit = |byte: &u8| char::from(*byte).to_digit(16);
        if let [b'%', high, low, after @ ..] = rest
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            rest = after;
            let byte = (high * 16 + low) as u8;
            return Some((byte, b";/?:@&=+$,".contains(&byte)));
        }
        let (byte, after) = rest.split_first()?;
        rest = after;
        Some((*byte, false))
    })
}

fn same_text(a: &str, b: &str) -> bool {
    let fold = |(byte, reserved): (u8, bool)| (byte.to_ascii_lowercase(), reserved);
    unescaped(a).map(fold).eq(unescaped(b).map(fold))
}

fn dialled(number: &str) -> impl Iterator<Item = u8> {
    number.bytes().filter(|byte| !b"-.()".contains(byte)).map(|byte| byte.to_ascii_lowercase())
}

fn params_agree(ours: Params<'_>, theirs: Params<'_>, needed_in_both: impl Fn(&str) -> bool) -> bool {
    ours.iter().take(MAX_COMPARED_PARAMS).all(|Param { name, value }| {
        match theirs.iter().find(|param| same_text(param.name, name)) {
            Some(param) => same_text(value.unwrap_or(""), param.value.unwrap_or("")),
            None => !needed_in_both(name),
        }
    })
}
