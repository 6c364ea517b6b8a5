//! The grammar of RFC 3261 clause 25, for the start line and the headers whose values the harness reads.

use std::cell::RefCell;

use super::findings::{Findings, Quoted};
use crate::rule::Rule;
use crate::wire::offset_in;
use crate::wire::scan::{cut, has_control, position};
use crate::wire::sip::grammar::{Class, is_token, number, quoted_len, split, split_params};
use crate::wire::sip::{Address, CSeq, Field, Header, HostPort, Message, Param, Params, Uri, Via, Warning};

static URI: Class = Class::alphanumeric_and(b"-_.!~*'();/?:@&=+$,%[]");
static URI_USER: Class = Class::alphanumeric_and(b"-_.!~*'()&=+$,;?/:%");
static URI_PARAM: Class = Class::alphanumeric_and(b"-_.!~*'()[]/:&+$%");
static HOST_LABEL: Class = Class::alphanumeric_and(b"-_");
/// A token or a host.
static PARAM_VALUE: Class = Class::alphanumeric_and(b"-.!%*_+`'~:[]");
static WORD: Class = Class::alphanumeric_and(b"-.!%*_+`'~()<>:\\\"/[]?{}");

/// The offending piece of a value, and what is wrong with it.
type Verdict<'a> = Result<(), (&'a str, &'static str)>;

fn require<'a>(holds: bool, at: &'a str, otherwise: &'static str) -> Verdict<'a> {
    if holds { Ok(()) } else { Err((at, otherwise)) }
}

pub(super) fn check(message: &Message, own_request: Option<&Message>, findings: &mut Findings) {
    let line = message.start_line();
    if let Err((at, cause)) = start_line(message) {
        let text = format_args!("the start line {cause}: {}", Quoted(line));
        findings.error(Rule::SIP_SYNTAX_START_LINE, offset_in(line, at), text);
    }
    for field in message.fields().filter(|field| !is_echo_of_bad_request(message, field.header)) {
        let verdict = match own_request.and_then(|request| added_to_ours(&field, request)) {
            Some("") => Ok(()),
            Some(added) => no_control_characters(added).and_then(|()| params(Params(added))),
            None if field.header == Some(Header::Contact) => contact(message, &field),
            None => value(message, &field),
        };
        if let Err((at, cause)) = verdict {
            let name = field.key().as_str();
            let rule = field.header.map_or(Rule::SIP_SYNTAX_HEADER, |header| Rule::header_syntax(header.as_str()));
            let text = format_args!("{} {cause}: {}", &name[..name.len().min(40)], Quoted(field.value));
            findings.error(rule, field.offset + offset_in(field.value, at), text);
        }
    }
}

/// A device gives the same Contact in each message of a call, so the latest sound one is not read again.
fn contact<'a>(message: &Message, field: &Field<'a>) -> Verdict<'a> {
    thread_local!(static LATEST: RefCell<Option<String>> = const { RefCell::new(None) });
    LATEST.with_borrow_mut(|latest| {
        if latest.as_deref() != Some(field.value) {
            value(message, field)?;
            field.value.clone_into(latest.get_or_insert_default());
        }
        Ok(())
    })
}

/// What a response copies from the harness's own request is not the device's writing. Parameters that it adds are.
fn added_to_ours<'a>(field: &Field<'a>, request: &Message) -> Option<&'a str> {
    use Header::*;
    let header = field.header.filter(|header| matches!(header, Via | From | To | CallId | CSeq))?;
    let ours = request.header(header)?;
    let added = field.value.strip_prefix(ours)?;
    (added.is_empty() || header == To && ours.ends_with('>') && added.starts_with(';')).then_some(added)
}

/// A 400 has to repeat these headers, however wrong they were in the request.
pub(super) fn is_echo_of_bad_request(message: &Message, header: Option<Header>) -> bool {
    use Header::*;
    message.status() == Some(400) && matches!(header, Some(Via | From | To | CallId | CSeq))
}

fn start_line(message: &Message) -> Verdict<'_> {
    let line = message.start_line();
    let version = |text| require(str::eq_ignore_ascii_case(text, "SIP/2.0"), text, "has a version other than SIP/2.0");
    let words = cut(line, b' ').and_then(|(first, rest)| Some((first, cut(rest, b' ')?)));
    let (first, (second, third)) = words.ok_or((&line[line.len()..], "lacks the space before its third field"))?;
    let spacing = "does not have exactly one space between its three fields, and none elsewhere";
    require(!first.is_empty() && !second.is_empty(), second, spacing)?;
    if let Some(status) = message.status() {
        version(first)?;
        require(second.len() == 3 && status < 700, second, "has a status code outside 100 to 699")?;
        return no_control_characters(third);
    }
    require(!third.contains(' '), third, spacing)?;
    version(third)?;
    uri(second)?;
    let has_headers = second.contains('?') && Uri::parse(second).is_some_and(|uri| uri.headers.is_some());
    require(!has_headers, second, "has headers in its Request-URI")
}

fn value<'a>(message: &Message, field: &Field<'a>) -> Verdict<'a> {
    no_control_characters(field.value)?;
    let Some(header) = field.header else { return Ok(()) };
    if !header.is_list() {
        return item(message, header, field.value);
    }
    use Header::*;
    if field.value.is_empty()
        && matches!(
            header,
            Accept
                | AcceptEncoding
                | AcceptLanguage
                | Allow
                | Supported
                | RecvInfo
                | PAssociatedUri
                | AcceptResourcePriority
        )
    {
        return Ok(());
    }
    split(field.value, b',').try_for_each(|text| {
        require(!text.is_empty(), text, "has an empty value")?;
        item(message, header, text)
    })
}

fn item<'a>(message: &Message, header: Header, text: &'a str) -> Verdict<'a> {
    use Header::*;
    let seconds = |text| require(number::<u32>(text).is_some(), text, "is not a number below 2^32");
    let token = |text| require(is_token(text), text, "is not a token");
    match header {
        Contact if text == "*" => Ok(()),
        _ if header.holds_addresses() => address(header, text),
        Via => via(text),
        CallId => require(is_one_or_two(text, b'@', &WORD), text, "is not one word, or two around `@`"),
        CSeq => cseq(message, text),
        MaxForwards => require(number::<u8>(text).is_some(), text, "is not a number from 0 to 255"),
        Expires | MinExpires | RSeq => seconds(text),
        RetryAfter => seconds(text.split([' ', '\t', '(', ';']).next().unwrap_or(text)),
        SessionExpires | MinSe => with_params(text, seconds),
        Allow | Supported | Require | ProxyRequire | Unsupported | ContentEncoding | SipETag | SipIfMatch => {
            token(text)
        }
        AnswerMode | PrivAnswerMode | PAnswerState | Event | SubscriptionState | ContentDisposition | InfoPackage
        | Reason => with_params(text, token),
        AcceptContact | RejectContact => {
            with_params(text, |star| require(star == "*", star, "does not start with `*`"))
        }
        ContentType | Accept => {
            with_params(text, |media| require(is_pair(media, b'/'), media, "is not a type and a subtype"))
        }
        ResourcePriority => require(
            is_pair(text, b'.') && text.matches('.').count() == 1,
            text,
            "is not a namespace, a dot and a priority",
        ),
        RAck => require(is_rack(text), text, "is not two numbers and a method"),
        Warning => warning(text),
        Date => require(is_date(text), text, "is not an RFC 1123 date in GMT"),
        _ => Ok(()),
    }
}

fn no_control_characters(text: &str) -> Verdict<'_> {
    let is_control = |byte: u8| byte.is_ascii_control() & (byte != b'\t');
    if !has_control(text.as_bytes()) {
        return Ok(());
    }
    let escaped = |at: usize, byte: u8| byte != b'\r' && text[..at].ends_with('\\');
    let found = text.bytes().enumerate().find(|(at, byte)| is_control(*byte) && !escaped(*at, *byte));
    found.map_or(Ok(()), |(at, _)| Err((&text[at..], "holds a control character")))
}

fn is_pair(text: &str, separator: u8) -> bool {
    cut(text, separator).is_some_and(|(a, b)| is_token(a.trim_ascii()) && is_token(b.trim_ascii()))
}

/// One word of this class, or two around the separator.
fn is_one_or_two(text: &str, separator: u8, class: &Class) -> bool {
    cut(text, separator).map_or_else(|| class.spells(text), |(a, b)| class.spells(a) && class.spells(b))
}

fn is_rack(text: &str) -> bool {
    text.split_once([' ', '\t'])
        .is_some_and(|(rseq, cseq)| number::<u32>(rseq).is_some() && CSeq::parse(cseq).is_some())
}

fn is_date(text: &str) -> bool {
    text.len() == 29
        && text.ends_with(" GMT")
        && jiff::fmt::rfc2822::DateTimeParser::new().relaxed_weekday(true).parse_timestamp(text).is_ok()
}

fn with_params<'a>(text: &'a str, check: impl Fn(&'a str) -> Verdict<'a>) -> Verdict<'a> {
    let (value, rest) = split_params(text);
    check(value)?;
    params(rest)
}

fn params(Params(text): Params<'_>) -> Verdict<'_> {
    if text.is_empty() {
        return Ok(());
    }
    let text = text.strip_prefix(';').ok_or((text, "has text where only parameters may follow"))?;
    split(text, b';').try_for_each(|text| {
        let Param { name, value } = Param::parse(text);
        require(is_token(name), text, "has a parameter whose name is missing or is no token")?;
        let valid = value.is_none_or(|value| PARAM_VALUE.spells(value) || quoted_len(value) == Some(value.len()));
        require(valid, text, "has a parameter whose value is neither a token nor a quoted string")
    })
}

fn cseq<'a>(message: &Message, text: &'a str) -> Verdict<'a> {
    let cseq = CSeq::parse(text).filter(|cseq| is_token(cseq.method.as_str()));
    let cseq = cseq.ok_or((text, "is not a number below 2^32 and a method"))?;
    require(
        message.method().is_none_or(|method| *method == cseq.method),
        text,
        "names another method than the request line",
    )
}

fn via(text: &str) -> Verdict<'_> {
    let via = Via::parse(text).ok_or((text, "is not a protocol, a transport and a host"))?;
    require(
        via.protocol.eq_ignore_ascii_case("SIP") && via.version == "2.0",
        text,
        "names a protocol other than SIP/2.0",
    )?;
    require(is_token(via.transport), via.transport, "has a transport that is no token")?;
    host(via.sent_by)?;
    params(via.params)
}

fn warning(text: &str) -> Verdict<'_> {
    let code = text.split([' ', '\t']).next().unwrap_or(text);
    require(code.len() == 3 && number::<u16>(code).is_some(), text, "does not start with three digits")?;
    let quoted = &text[text.find('"').unwrap_or(text.len())..];
    require(quoted_len(quoted) == Some(quoted.len()), quoted, "does not end in a quoted text")?;
    let agent = Warning::parse(text).map_or("", |warning| warning.agent);
    require(agent.is_empty() || PARAM_VALUE.spells(agent), agent, "has an agent that is neither a host nor a token")
}

fn address(header: Header, text: &str) -> Verdict<'_> {
    let address = Address::parse(text).ok_or((text, "is not an address"))?;
    let Address { display, uri: target, .. } = address;
    if display.starts_with('"') {
        require(
            quoted_len(display) == Some(display.len()),
            display,
            "has a display name that is not one quoted string",
        )?;
    } else {
        require(display.split_ascii_whitespace().all(is_token), display, "has a display name that needs quotes")?;
    }
    if address.bracketed {
        let (before, after) = text.split_at(offset_in(text, target));
        let tight = before.ends_with('<') && after[target.len()..].starts_with('>');
        require(tight, target, "has white space inside its angle brackets")?;
    } else {
        let is_route = matches!(header, Header::Route | Header::RecordRoute | Header::Path | Header::ServiceRoute);
        require(!is_route && !target.contains(['?', ',']), target, "needs angle brackets around its URI")?;
    }
    uri(target)?;
    params(address.params)?;
    let expires = (header == Header::Contact).then(|| address.params.get("expires")).flatten();
    expires.map_or(Ok(()), |text| {
        require(number::<u32>(text).is_some(), text, "has an expiry that is not a number below 2^32")
    })
}

fn uri(text: &str) -> Verdict<'_> {
    let legal = URI.run(text.as_bytes());
    require(legal == text.len(), &text[legal..], "has a character that no URI may hold")?;
    let first_escape = position(text, b'%').unwrap_or(text.len());
    for at in (first_escape..text.len()).filter(|at| text.as_bytes()[*at] == b'%') {
        let digits = text.as_bytes().get(at + 1..at + 3);
        require(
            digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)),
            &text[at..],
            "has a broken % escape",
        )?;
    }
    let uri = Uri::parse(text).ok_or((text, "has a URI whose scheme, host or port cannot be read"))?;
    if !uri.is_sip() {
        return Ok(());
    }
    require(
        uri.user.is_none_or(|user| URI_USER.spells(user)),
        text,
        "has a URI whose user part is empty or malformed",
    )?;
    host(uri.address)?;
    let mut rest = uri.params.0.strip_prefix(';');
    while let Some(text) = rest {
        let param;
        (param, rest) = cut(text, b';').map_or((text, None), |(param, rest)| (param, Some(rest)));
        require(is_one_or_two(param, b'=', &URI_PARAM), param, "has a malformed URI parameter")?;
    }
    Ok(())
}

fn host(address: HostPort<'_>) -> Verdict<'_> {
    let name = address.host.strip_suffix('.').unwrap_or(address.host);
    let is_name = || {
        name.as_bytes()
            .split(|byte| *byte == b'.')
            .all(|label| !label.is_empty() && label.iter().all(|byte| HOST_LABEL.has(*byte)))
    };
    require(is_name() || address.ip().is_some(), address.host, "has a host that is neither a name nor an IP address")
}
