//! A document against an expected one with wildcards.

use super::{Mismatch, matching::same_untyped};
use crate::wire::xml::{Attribute, Element};

/// Attributes such as `xsi:schemaLocation` speak to a validator, and any document may have them.
const SCHEMA_HINTS: &str = "http://www.w3.org/2001/XMLSchema-instance";

const ANY_VALUE: &str = "*";
const ANY_CONTENT: &str = "...";

/// `wanted`, with everything that `got` satisfies spelt as `got` has it, so that only true differences remain.
pub fn aligned(wanted: &Element, got: &Element) -> Element {
    let mut result = wanted.clone();
    let agrees = |wanted: &str, got: &str| wanted == ANY_VALUE || same_untyped(wanted, got);
    for attribute in &mut result.attributes {
        let twin =
            got.attributes.iter().find(|other| other.name == attribute.name && other.namespace == attribute.namespace);
        if let Some(twin) = twin.filter(|twin| agrees(&attribute.value, &twin.value)) {
            attribute.value.clone_from(&twin.value);
        }
    }
    // In the 3GPP schemas it only says that the value is not encrypted, and decryption leaves it behind.
    let says_nothing = |attribute: &Attribute| attribute.name == "type" && attribute.value == "Normal";
    if wanted.namespace.starts_with("urn:3gpp:") {
        result.attributes.retain(|attribute| !says_nothing(attribute));
        result.attributes.extend(got.attributes.iter().filter(|attribute| says_nothing(attribute)).cloned());
    }
    if wanted.value() == ANY_CONTENT {
        (result.text, result.children) = (got.text.clone(), got.children.clone());
        return result;
    }
    if agrees(wanted.value(), got.value()) {
        result.text.clone_from(&got.text);
    }
    let mut rest = got.children.as_slice();
    for child in &mut result.children {
        if let Some(position) = rest.iter().position(|other| other.is(&child.namespace, &child.name)) {
            *child = aligned(child, &rest[position]);
            rest = &rest[position + 1..];
        }
    }
    result
}

/// Every difference between an [`aligned`] document and the one received.
pub fn differences(wanted: &Element, got: &Element) -> Vec<Mismatch> {
    let mut found = Vec::new();
    compare(wanted, got, &format!("xml {}", wanted.name), &mut found);
    found
}

fn compare(wanted: &Element, got: &Element, path: &str, found: &mut Vec<Mismatch>) {
    let mut differ = |at: String, wanted: String, got: String| {
        if wanted != got {
            found.push(Mismatch { at, wanted, got });
        }
    };
    differ(path.to_owned(), full_name(wanted), full_name(got));
    differ(format!("{path}/text()"), wanted.value().to_owned(), got.value().to_owned());
    differ(format!("{path}/@*"), attributes(wanted), attributes(got));
    let names =
        |element: &Element| element.children.iter().map(|child| child.name.as_str()).collect::<Vec<_>>().join(", ");
    differ(format!("{path}/*"), names(wanted), names(got));
    let mut rest = got.children.as_slice();
    for child in &wanted.children {
        if let Some(position) = rest.iter().position(|other| other.name == child.name) {
            compare(child, &rest[position], &format!("{path}/{}", child.name), found);
            rest = &rest[position + 1..];
        }
    }
}

fn full_name(element: &Element) -> String {
    format!("{} in the namespace \"{}\"", element.name, element.namespace)
}

fn attributes(element: &Element) -> String {
    let mut all: Vec<_> = element
        .attributes
        .iter()
        .filter(|one| &*one.namespace != SCHEMA_HINTS)
        .map(|one| format!("{}{}=\"{}\"", braced(&one.namespace), one.name, one.value))
        .collect();
    all.sort();
    all.join(" ")
}

fn braced(namespace: &str) -> String {
    if namespace.is_empty() { String::new() } else { format!("{{{namespace}}}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_normal_mark_and_schema_hints_make_no_difference() {
        let differs = |wanted: &str, got: &str| {
            let [wanted, got] =
                [wanted, got].map(|mark| Element::parse(format!("<a xmlns='urn:3gpp:x' {mark}/>").as_bytes()).unwrap());
            !differences(&aligned(&wanted, &got), &got).is_empty()
        };
        assert!(!differs("", "type='Normal'") && !differs("type='Normal'", ""));
        assert!(!differs("", &format!("xmlns:x='{SCHEMA_HINTS}' x:schemaLocation='a b'")));
        assert!(differs("", "xmlns:x='urn:other' x:schemaLocation='a b'"));
        assert!(differs("type='Normal'", "type='Encrypted'") && differs("type='Encrypted'", "type='Normal'"));
    }
}
