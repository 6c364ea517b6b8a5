//! Changes to one SIP message.

use super::sip_rules::Replacement;
use super::values::{ABSENT, HeaderValues, InfoValues, Parsed};
use crate::population::Party;
use crate::wire::body::{self, NewPart};
use crate::wire::mcptt::{INFO_ELEMENTS, Info, ValueForm, content_type};
use crate::wire::sip::{Draft, Header, Message, Name};
use crate::wire::xml::Element;

/// Sets and removes headers and mcptt-info elements.
pub fn with_content(message: Message, headers: &HeaderValues, info: &InfoValues) -> Message {
    let elements: Vec<_> = info.iter().map(|(Parsed(name), value)| (name.0, value.as_str())).collect();
    let message = if elements.is_empty() { message } else { with_info(&message, &elements) };
    if headers.is_empty() {
        return message;
    }
    let mut draft = Draft::from(&message);
    for (name, values) in headers {
        draft.remove(name);
        for value in values.iter().filter(|value| *value != ABSENT) {
            draft.add(name, value);
        }
    }
    draft.finish()
}

/// Works on the tree, so that the other elements stay as they are, encrypted ones too.
pub fn with_info(message: &Message, elements: &[(&str, &str)]) -> Message {
    let mut parts: Vec<_> = body::parts(message).iter().map(NewPart::from).collect();
    let place = parts.iter().position(|part| part.is(content_type::INFO)).unwrap_or_else(|| {
        parts.push(Info::default().to_part(ValueForm::Wrapped));
        parts.len() - 1
    });
    let Ok(mut root) = Element::parse(&parts[place].body) else { return message.clone() };
    let Some(params) = root.children.first_mut() else { return message.clone() };
    let mut additions = Info::default();
    for (name, value) in elements {
        remove_element(params, name);
        if *value != ABSENT {
            additions.add(name, value);
        }
    }
    for addition in additions.to_element(ValueForm::Wrapped).children.into_iter().flat_map(|params| params.children) {
        match params.children.iter_mut().find(|child| child.name == addition.name) {
            Some(extensions) => extensions.children.extend(addition.children),
            None => params.children.push(addition),
        }
    }
    let rank = |child: &Element| INFO_ELEMENTS.iter().position(|known| known.name == child.name);
    params.children.sort_by_key(|child| rank(child).unwrap_or(usize::MAX));
    parts[place].body = root.to_document().into();
    Draft::from(message).parts(&parts).finish()
}

fn remove_element(parent: &mut Element, name: &str) {
    parent.children.retain(|child| child.name != name);
    parent.children.iter_mut().for_each(|child| remove_element(child, name));
}

pub fn without_parts(message: &Message, types: &[String]) -> Message {
    let kept = body::parts(message).into_iter().filter(|part| !types.iter().any(|unwanted| part.is(unwanted)));
    Draft::from(message).parts(&kept.map(|part| NewPart::from(&part)).collect::<Vec<_>>()).finish()
}

/// Where requests for this party go.
pub fn service_of(party: Party<'_>) -> &str {
    match party {
        Party::User(user) => &user.participating,
        Party::Group(group) => &group.controlling,
    }
}

pub fn addressed_to(message: &Message, party: Party<'_>) -> Message {
    let service = service_of(party);
    let readdressed = Draft::from(message).set_uri(service).set(Header::To, format_args!("<{service}>")).finish();
    with_info(&readdressed, &[("mcptt-request-uri", party.id())])
}

pub fn replaced(message: Message, replacement: &Replacement) -> Message {
    let Ok(text) = str::from_utf8(message.bytes()) else { return message };
    let changed = replacement.pattern.0.0.replace_all(text, expansion(&replacement.with));
    let Some((head, body)) = changed.split_once("\r\n\r\n") else { return message };
    let corrected = |line: &str| match line.split_once(':') {
        Some((name, _)) if Name::from(name.trim_end()) == Header::ContentLength.into() => {
            format!("{name}: {}\r\n", body.len())
        }
        _ => format!("{line}\r\n"),
    };
    let text = head.lines().map(corrected).collect::<String>() + "\r\n" + body;
    Message::parse(text).unwrap_or(message)
}

/// From our notation, where `\1` is a group and a line may end in LF, to that of the regex library.
fn expansion(with: &str) -> String {
    let mut text = with.replace('$', "$$").replace("\\r\\n", "\n").replace("\r\n", "\n").replace('\n', "\r\n");
    for group in 0..=9 {
        text = text.replace(&format!("\\{group}"), &format!("${{{group}}}"));
    }
    text
}
