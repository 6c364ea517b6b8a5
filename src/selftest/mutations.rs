//! Ways to spoil what a check looks at. Each is the effect of a fault's operation.

use regex_lite::escape;
use serde_json::{Value, json};

use crate::check::Reading;
use crate::suite::case::{Check, Field, Matcher, SdpFact, Variables, XmlPath};
use crate::wire::floor::{self, Attribute};
use crate::wire::mcptt::Kind;
use crate::wire::sip::Header;
use crate::wire::xml;

const OTHER_URI: &str = "sip:changed@example.invalid";

/// Whether the check names one value, so that every change has to be noticed. Other checks allow some.
pub fn is_exact(matcher: &Matcher) -> bool {
    matches!(matcher, Matcher::Equal(_) | Matcher::Contains(_))
}

/// The removal comes first, if there is something to remove.
pub fn of_sip(check: &Check, reading: &Reading, variables: &dyn Variables) -> Vec<Value> {
    let (field, matcher) = match check {
        Check::Field(field, matcher) => (field, matcher),
        Check::Like { content_type, .. } => return vec![json!({ "without": content_type })],
        Check::Routed | Check::Protected(_) => return Vec::new(),
    };
    let values = reading.values(field);
    let present = values.first().map_or("", |value| value);
    let others = [other_value(field, present)].into_iter().chain(forbidden(matcher, present, variables));
    let removals = if values.is_empty() { Vec::new() } else { removals(field, matcher, &values) };
    removals.into_iter().chain(others.filter_map(|other| setting(field, present, &other))).collect()
}

pub fn of_floor(
    attribute: Attribute,
    matcher: &Matcher,
    message: &floor::Message,
    variables: &dyn Variables,
) -> Vec<Value> {
    let present = message.values(attribute);
    let is_other =
        |text: &&str| attribute.canonical(text).is_ok_and(|values| values.iter().all(|value| !present.contains(value)));
    let other =
        ["77", "78", "true", "false", "system", "Floor Deny", "participating", OTHER_URI].into_iter().find(is_other);
    let removal = (!present.is_empty()).then_some("absent");
    let values = removal
        .into_iter()
        .chain(other)
        .map(str::to_owned)
        .chain(forbidden(matcher, "", variables).into_iter().filter(|text| attribute.canonical(text).is_ok()));
    values.map(|value| json!({ "fields": { attribute.name(): value } })).collect()
}

fn removals(field: &Field, matcher: &Matcher, values: &[impl AsRef<str>]) -> Vec<Value> {
    vec![match field {
        Field::Uri => return Vec::new(),
        Field::Parts if let Matcher::Contains(wanted) = matcher => json!({ "without": wanted.literal() }),
        Field::Parts => json!({ "without": values.iter().map(AsRef::as_ref).collect::<Vec<_>>() }),
        Field::Header(name) => json!({ "headers": { name: "absent" } }),
        Field::Warning => json!({ "headers": { "Warning": "absent" } }),
        Field::Info(element) => json!({ "info": { element.name: "absent" } }),
        Field::Xml { path, .. } if let Some(name) = &path.attribute => replace(&attribute(path, name), "\\1"),
        Field::Xml { content_type, .. } => json!({ "without": content_type }),
        Field::Sdp(SdpFact::Speech | SdpFact::Codecs | SdpFact::FirstCodec) => replace(r"^m=audio \d+", "m=video 0"),
        Field::Sdp(SdpFact::SpeechTitle) => replace(r"^i=.*\r\n", ""),
        Field::Sdp(SdpFact::Floor) => replace(r"^m=application .*", "m=video 0 RTP/AVP 31"),
        Field::Sdp(SdpFact::FloorParams) => replace(r"^a=fmtp:MCPTT.*\r\n", ""),
        Field::Sdp(SdpFact::Lines | SdpFact::SpeechStreams | SdpFact::Place) => json!({ "without": "application/sdp" }),
    }]
}

/// A well-formed value that no case wants.
fn other_value(field: &Field, present: &str) -> String {
    match field {
        Field::Info(element) if element.kind == Kind::Boolean => (xml::boolean(present) != Some(true)).to_string(),
        Field::Uri | Field::Info(_) | Field::Xml { .. } => OTHER_URI.to_owned(),
        Field::Header(name) if Header::find(name).is_some_and(Header::holds_addresses) => format!("<{OTHER_URI}>"),
        Field::Sdp(SdpFact::Lines) => "a=changed".to_owned(),
        Field::Header(_) | Field::Warning | Field::Parts | Field::Sdp(_) => "777".to_owned(),
    }
}

/// The values that the matcher is there to rule out.
fn forbidden(matcher: &Matcher, present: &str, variables: &dyn Variables) -> Vec<String> {
    match matcher {
        Matcher::Not(inner) => match &**inner {
            Matcher::Params(params) => {
                vec![params.iter().fold(present.to_owned(), |value, (name, _)| format!("{value};{name}"))]
            }
            named => named.templates().iter().map(|value| value.render(variables).into_owned()).collect(),
        },
        Matcher::Params(params) => {
            let unwanted =
                params.iter().filter(|(_, matcher)| matches!(matcher, Matcher::Absent | Matcher::Optional(_)));
            let bare = if present.is_empty() { "777" } else { present };
            unwanted
                .map(|(name, _)| format!("{};{name}=x", bare.split(&format!(";{name}")).next().unwrap_or(bare)))
                .collect()
        }
        Matcher::All(each) | Matcher::OneOf(each) => {
            each.iter().flat_map(|one| forbidden(one, present, variables)).collect()
        }
        Matcher::Pattern(_) | Matcher::Range(..) => vec!["changed".to_owned()],
        Matcher::Optional(inner) => forbidden(inner, present, variables),
        _ => Vec::new(),
    }
}

fn setting(field: &Field, present: &str, value: &str) -> Option<Value> {
    let after_times = |lines: &str| replace(r"^t=.*", &format!("\\0\n{lines}"));
    Some(match field {
        Field::Uri => json!({ "uri": value }),
        Field::Header(name) => json!({ "headers": { name: value } }),
        Field::Warning => json!({ "headers": { "Warning": format!("399 iwf \"{value} changed\"") } }),
        Field::Info(element) => json!({ "info": { element.name: value } }),
        Field::Parts => replace(r"^(Content-Type: *)application/[-+.\w]+", &format!("\\1{value}")),
        Field::Xml { path, .. } if !present.is_empty() => match &path.attribute {
            Some(name) => replace(&attribute(path, name), &format!("\\1 {name}=\"{value}\"")),
            None => replace(&format!(r"({}>(?:\s*<[^/>]*>)?)[^<]*", start_tag(path)), &format!("\\1{value}")),
        },
        Field::Xml { path, .. } => {
            let ((_, root), below) = path.elements.split_first()?;
            let mut attribute = path.attribute.as_ref().map(|name| format!(" {name}=\"{value}\""));
            let added = below.iter().rfold(value.to_owned(), |inner, (namespace, name)| {
                format!("<{name} xmlns=\"{namespace}\"{}>{inner}</{name}>", attribute.take().unwrap_or_default())
            });
            replace(&format!(r"(<{0}\b[^>]*?)(/>|>((?s).*)</{0}>)", escape(root)), &format!("\\1>\\3{added}</{root}>"))
        }
        Field::Sdp(SdpFact::Speech) if present.is_empty() => after_times("m=audio 9 RTP/AVP 0"),
        Field::Sdp(SdpFact::Speech) => replace(r"^(m=audio \d+ )\S+", &format!("\\1{value}")),
        Field::Sdp(SdpFact::Floor) if present.is_empty() => after_times("m=application 9 udp MCPTT"),
        Field::Sdp(SdpFact::Floor) => replace(r"^(m=application \d+ )\S+", &format!("\\1{value}")),
        Field::Sdp(SdpFact::SpeechTitle) => replace(r"^(m=audio.*)(\r\ni=.*)?", &format!("\\1\ni={value}")),
        Field::Sdp(SdpFact::Codecs | SdpFact::FirstCodec) => replace(r"^(a=rtpmap:\d+ )[^/]+", &format!("\\1{value}")),
        Field::Sdp(SdpFact::FloorParams) => {
            replace(r"^(m=application.*)(\r\na=fmtp.*)?", &format!("\\1\na=fmtp:MCPTT {value}"))
        }
        Field::Sdp(SdpFact::SpeechStreams) => after_times("m=audio 9 RTP/AVP 0"),
        Field::Sdp(SdpFact::Place) => json!({ "form": "reversed-parts" }),
        Field::Sdp(SdpFact::Lines) => replace(r"^a=.*", value),
    })
}

/// A pattern for the start tag of the path's last element, without its end.
fn start_tag(path: &XmlPath) -> String {
    format!(r"<(?:[\w-]+:)?{}(?:\s[^>]*?)??", escape(path.elements.last().map_or("", |(_, name)| name)))
}

/// A pattern for that tag up to the end of this attribute. What comes before the attribute is its first group.
fn attribute(path: &XmlPath, name: &str) -> String {
    format!(r#"({})\s{}=["'][^"']*["']"#, start_tag(path), escape(name))
}

fn replace(pattern: &str, with: &str) -> Value {
    json!({ "replace": { "pattern": pattern, "with": with } })
}
