//! The structure of mcptt-info (TS 24.379 F.1). A body that suits Release 17 or Release 18 passes.

use super::findings::Quoted;
use super::xml::Judge;
use crate::check::Severity;
use crate::rule::BodyFlaw;
use crate::wire::mcptt::{INFO_ELEMENTS, InfoElement, Kind, info_element, namespace};
use crate::wire::sip::Uri;
use crate::wire::xml::{Element, boolean};

const SESSION_TYPES: [&str; 6] = ["prearranged", "chat", "private", "first-to-answer", "ambient-listening", "adhoc"];
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub(super) fn check(root: &Element, judge: &mut Judge<'_>) {
    judge.sequence(root, ["mcptt-Params"].into_iter(), &[]);
    for child in judge.own(root) {
        match child.name.as_str() {
            "mcptt-Params" => params(child, judge),
            "anyExt" => extensions(child, judge),
            _ => {}
        }
    }
}

fn params(params: &Element, judge: &mut Judge<'_>) {
    judge.sequence(params, INFO_ELEMENTS.iter().take_while(|known| !known.extension).map(|known| known.name), &[]);
    for child in judge.own(params) {
        match info_element(&child.name) {
            Some(known) if !known.extension => element(child, known, judge),
            _ if child.name == "anyExt" => extensions(child, judge),
            _ => {}
        }
    }
    let uri = |name| params.child(name).and_then(|element| element.child("mcpttURI"));
    if let (Some(target), Some(group)) = (uri("mcptt-request-uri"), uri("mcptt-calling-group-id"))
        && target.value() == group.value()
    {
        judge.add(
            BodyFlaw::RequestUri,
            Severity::Note,
            target,
            "of `mcptt-request-uri` names the calling group, not whom the request is for",
        );
    }
}

fn extensions(any: &Element, judge: &mut Judge<'_>) {
    if !any.value().is_empty() {
        judge.error(BodyFlaw::Structure, any, "holds text, where only elements belong");
    }
    for child in judge.own(any) {
        match info_element(&child.name) {
            Some(known) if known.extension => element(child, known, judge),
            Some(_) => judge.add(
                BodyFlaw::Misplaced,
                Severity::Warning,
                child,
                "is inside `anyExt`, and belongs in `mcptt-Params` itself",
            ),
            None => {}
        }
    }
}

fn element(element: &Element, known: &InfoElement, judge: &mut Judge<'_>) {
    if known.wrapped || known.name == "associated-group-id" && !element.children.is_empty() {
        wrapped(element, known, judge);
    } else if known.kind != Kind::Structure {
        plain(element, element, known.kind, judge);
    }
    if known.name == "session-type" && element.children.is_empty() && !SESSION_TYPES.contains(&element.value()) {
        judge.add(
            BodyFlaw::SessionType,
            Severity::Warning,
            element,
            format_args!("is {}, which is no known type", Quoted(element.value())),
        );
    }
}

fn wrapped(element: &Element, known: &InfoElement, judge: &mut Judge<'_>) {
    let wrapper = known.kind.wrapper();
    let protection = element.attribute("type");
    if !matches!(protection, None | Some("Normal" | "Encrypted")) {
        judge.error(BodyFlaw::Type, element, "has a `type` other than Normal or Encrypted");
    }
    let child = match (&element.children[..], element.value()) {
        ([], "") => return judge.error(BodyFlaw::Value, element, "is empty"),
        ([], _) if judge.findings.decrypted_bare.contains(&element.name) => {
            return value(element, element.value(), known.kind, judge);
        }
        ([], _) => {
            return judge.error(
                BodyFlaw::BareValue,
                element,
                format_args!("holds its value bare, where `{wrapper}` belongs around it"),
            );
        }
        ([child], "") => child,
        _ => return judge.error(BodyFlaw::Structure, element, "holds more than one thing"),
    };
    if child.is(namespace::XML_ENC, "EncryptedData") != (protection == Some("Encrypted")) {
        judge.add(
            BodyFlaw::Type,
            Severity::Warning,
            element,
            "has a `type` that does not say whether its content is encrypted",
        );
    }
    if judge.own(element).next().is_none() {
        if child.namespace.is_empty() {
            judge.error(BodyFlaw::Namespace, child, "is in no namespace");
        }
        return;
    }
    let held = match child.name.as_str() {
        "mcpttURI" => Kind::Uri,
        "mcpttBoolean" => Kind::Boolean,
        "mcpttString" => Kind::String,
        "anyExt" => return,
        _ => return judge.error(BodyFlaw::UnknownElement, child, format_args!("is where `{wrapper}` belongs")),
    };
    if held != known.kind {
        // The schema allows any of the three; which one goes where is known from practice.
        let severity = if known.extension || known.name == "required" {
            Severity::Note
        } else if held == Kind::Boolean || known.kind == Kind::Boolean {
            Severity::Error
        } else {
            Severity::Warning
        };
        judge.add(
            BodyFlaw::Wrapper,
            severity,
            element,
            format_args!("holds `{}`, where `{wrapper}` belongs", child.name),
        );
    }
    plain(element, child, held, judge);
}

/// `holder` is the element itself, or the child that its value is in.
fn plain(element: &Element, holder: &Element, kind: Kind, judge: &mut Judge<'_>) {
    if !holder.children.is_empty() {
        return judge.error(BodyFlaw::Structure, holder, "holds an element, where a plain value belongs");
    }
    if let Some(attribute) = holder.attributes.iter().find(|attribute| attribute.namespace != SCHEMA_INSTANCE) {
        judge.error(
            BodyFlaw::Structure,
            holder,
            format_args!("has the attribute {}, and may have none", Quoted(&attribute.name)),
        );
    }
    value(element, holder.value(), kind, judge);
}

fn value(element: &Element, text: &str, kind: Kind, judge: &mut Judge<'_>) {
    let (valid, wanted) = match kind {
        Kind::Boolean => (boolean(text).is_some(), "true, false, 1 or 0"),
        Kind::Uri => (Uri::parse(text).is_some(), "a URI"),
        Kind::Count => (text.parse::<u128>().is_ok(), "a whole number"),
        Kind::Choice(words) => (words.contains(&text), "one of the values in the schema"),
        Kind::String | Kind::Structure => return,
    };
    if !valid {
        judge.error(BodyFlaw::Value, element, format_args!("is {}, which is not {wanted}", Quoted(text)));
    }
}
