//! The places that SIP, SDP, HTTP, XML and JSON have for credentials, whose values nobody has told us.

use std::ops::Range;

/// How far a name, or the rest of a tag, is followed. It keeps the search linear.
const REACH: usize = 256;
const SECRET_ENDINGS: [&str; 12] = [
    "token",
    "password",
    "passwd",
    "passphrase",
    "secret",
    "apikey",
    "api-key",
    "api_key",
    "private_key",
    "private-key",
    "credentials",
    "cookie",
];
/// A password can be guessed at leisure from a digest's hashes. The other two are the keys of IMS AKA.
const DIGEST_PARAMETERS: [&str; 4] = ["response", "rspauth", "ik", "ck"];
const QUERY_PARAMETERS: [&str; 6] = ["key", "auth", "sig", "signature", "pass", "pwd"];
/// What follows their colon is a user, not a password.
const SCHEMES: [&str; 9] = ["sip", "sips", "tel", "cid", "mid", "mailto", "pres", "im", "urn"];

type Place = Option<Range<usize>>;

/// Whether a header, parameter, member, element, option or variable of this name holds a secret.
pub fn is_secret_name(name: impl AsRef<[u8]>) -> bool {
    SECRET_ENDINGS.iter().any(|ending| ends_with(name.as_ref(), ending))
}

pub(super) fn secrets_in(text: &[u8]) -> Vec<Range<usize>> {
    let (mut found, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let place = match text[at] {
            b'=' => parameter(text, at),
            b':' => field(text, at),
            b'@' => password_in_uri(text, at),
            b'<' => element(text, at),
            b'b' | b'B' => after_scheme(text, at),
            b'e' => web_token(text, at),
            b'-' => private_key(text, at),
            _ => None,
        };
        at = place.as_ref().map_or(0, |place| place.end).max(at + 1);
        found.extend(place.filter(|place| !place.is_empty()));
    }
    found
}

/// `access_token=...`, `response="..."`.
fn parameter(text: &[u8], equals: usize) -> Place {
    let name = back(text, back(text, equals, is_blank).start, is_name);
    let (is_in_query, name) = (matches!(text[..name.start].last(), Some(b'?' | b'&')), &text[name]);
    if !(is_secret_name(name) || is_among(name, &DIGEST_PARAMETERS) || is_in_query && is_among(name, &QUERY_PARAMETERS))
    {
        return None;
    }
    let bare = || onward(text, equals + 1, |byte| byte.is_ascii_graphic() && !b"&;,\"'`<>".contains(&byte));
    quoted(text, onward(text, equals + 1, is_blank).end).or_else(|| Some(bare()))
}

/// A header, a member of a JSON object, or a key in SDP.
fn field(text: &[u8], colon: usize) -> Place {
    let end = back(text, colon, is_blank).start;
    let is_quoted = matches!(text[..end].last(), Some(b'"' | b'\''));
    let name = back(text, end - usize::from(is_quoted), is_name);
    let (before, name) = (&text[..name.start], &text[name]);
    if is_among(name, &["inline"]) || before.ends_with(b"k=") && is_among(name, &["clear", "base64"]) {
        return Some(onward(text, colon + 1, |byte| byte.is_ascii_graphic() && !b"|;".contains(&byte)));
    }
    let is_authorization = is_among(name, &["authorization", "proxy-authorization"]);
    if !is_authorization && !is_secret_name(name) {
        return None;
    }
    // A diff puts a mark before the line.
    let indentation = back(before, before.len(), |byte| is_blank(byte) || b"+-".contains(&byte));
    let begins_line = matches!(before[..indentation.start].last(), None | Some(b'\n'));
    let value = match quoted(text, onward(text, colon + 1, is_blank).end) {
        None if begins_line && !is_quoted => rest_of_header(text, colon + 1),
        quoted => quoted?,
    };
    let scheme = onward(&text[..value.end], value.start, |byte| byte.is_ascii_alphanumeric());
    let gap = onward(&text[..value.end], scheme.end, |byte| byte.is_ascii_whitespace());
    match is_authorization && !gap.is_empty() {
        // Its other parameters are no secret, and tell why a login failed.
        true if is_among(&text[scheme], &["digest"]) => Some(gap.end..gap.end),
        true => Some(gap.end..value.end),
        false => Some(value),
    }
}

fn rest_of_header(text: &[u8], start: usize) -> Range<usize> {
    let is_end = |at: &usize| text[*at] == b'\n' && !text.get(at + 1).is_some_and(|byte| is_blank(*byte));
    trimmed(text, start..(start..text.len()).find(is_end).unwrap_or(text.len()))
}

/// `sip:user:password@`, `http://user:password@`, or a quoted address with neither scheme.
fn password_in_uri(text: &[u8], at_sign: usize) -> Place {
    let is_plain = |byte: u8| byte > b' ' && !b":/;<>\"'`@".contains(&byte);
    let password = back(text, at_sign, is_plain);
    let user = back(text, text[..password.start].strip_suffix(b":")?.len(), is_plain);
    let is_in_uri = ["sip:", "sips:", "://", "`", "'"].iter().any(|start| ends_with(&text[..user.start], start));
    (is_in_uri && !is_among(&text[user], &SCHEMES)).then_some(password)
}

/// The text of `<mcptt-access-token>` and its like, bare or in its wrapper. One that is encrypted is left as it is.
fn element(text: &[u8], bracket: usize) -> Place {
    let content_of = |bracket: usize, is_wanted: fn(&[u8]) -> bool| {
        let name = onward(text, bracket + 1, |byte| is_name(byte) || byte == b':');
        let rest = text[name.end..].iter().take(if is_wanted(&text[name.clone()]) { REACH } else { 0 });
        let end = name.end + rest.copied().position(|byte| byte == b'>')?;
        (text[end - 1] != b'/').then(|| onward(text, end + 1, |byte| byte != b'<'))
    };
    let mut content = content_of(bracket, |name| is_secret_name(name))?;
    if trimmed(text, content.clone()).is_empty() && content.end < text.len() {
        content = content_of(content.end, |name| ends_with(name, "mcpttString")).unwrap_or(content);
    }
    if let Some(data) = text[content.end..].strip_prefix(b"<![CDATA[") {
        let start = text.len() - data.len();
        return Some(start..start + memchr::memmem::find(data, b"]]>").unwrap_or(data.len()));
    }
    Some(trimmed(text, content))
}

/// `Bearer ...` or `Basic ...` amid other words. Radio networks have bearers too, so a plain word is no token.
fn after_scheme(text: &[u8], at: usize) -> Place {
    let scheme = ["bearer ", "basic "].into_iter().find(|scheme| starts_with(&text[at..], scheme))?;
    let token = onward(text, at + scheme.len(), |byte| is_name(byte) || b".~+/".contains(&byte));
    let end = onward(text, token.end, |byte| byte == b'=').end;
    let is_parameter = end > token.end && text.get(end).is_some_and(|byte| is_name(*byte) || *byte == b'"');
    let is_word = text[token.clone()].iter().skip(1).all(|byte| byte.is_ascii_lowercase() || *byte == b'.');
    (token.len() >= super::PIECE && !is_word && !is_parameter).then_some(token.start..end)
}

/// A JSON Web Token, wherever it stands.
fn web_token(text: &[u8], at: usize) -> Place {
    if !text[at..].starts_with(b"eyJ") || text[..at].last().is_some_and(|byte| is_name(*byte)) {
        return None;
    }
    let token = onward(text, at, |byte| is_name(byte) || byte == b'.');
    text[token.clone()].contains(&b'.').then_some(token)
}

fn private_key(text: &[u8], at: usize) -> Place {
    let label = text[at..].strip_prefix(b"-----BEGIN ")?;
    let (near, end_of_label) = (&label[..label.len().min(40)], b"PRIVATE KEY-----");
    let key = &label[memchr::memmem::find(near, end_of_label)? + end_of_label.len()..];
    let start = text.len() - key.len();
    Some(start..start + memchr::memmem::find(key, b"-----END").unwrap_or(key.len()))
}

/// What is between the quotation mark here and the next, or the end of the line.
fn quoted(text: &[u8], at: usize) -> Place {
    let mark = *text.get(at).filter(|mark| b"\"'".contains(mark))?;
    let is_end = |end: &usize| text[*end] == mark && text[end - 1] != b'\\' || b"\r\n".contains(&text[*end]);
    Some(at + 1..(at + 1..text.len()).find(is_end).unwrap_or(text.len()))
}

fn onward(text: &[u8], start: usize, goes_on: impl Fn(u8) -> bool) -> Range<usize> {
    start..start + text[start..].iter().take_while(|byte| goes_on(**byte)).count()
}

fn back(text: &[u8], end: usize, goes_on: impl Fn(u8) -> bool) -> Range<usize> {
    end - text[..end].iter().rev().take(REACH).take_while(|byte| goes_on(**byte)).count()..end
}

fn trimmed(text: &[u8], place: Range<usize>) -> Range<usize> {
    let start = place.end - text[place.clone()].trim_ascii_start().len();
    start..start + text[place].trim_ascii().len()
}

fn is_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

fn is_among(name: &[u8], names: &[&str]) -> bool {
    names.iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes()))
}

fn starts_with(text: &[u8], start: &str) -> bool {
    text.get(..start.len()).is_some_and(|text| text.eq_ignore_ascii_case(start.as_bytes()))
}

fn ends_with(text: &[u8], end: &str) -> bool {
    text.len().checked_sub(end.len()).is_some_and(|at| text[at..].eq_ignore_ascii_case(end.as_bytes()))
}
