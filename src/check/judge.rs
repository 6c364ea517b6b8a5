//! A step's checks against one message.

use super::{
    Mismatch,
    likeness::{aligned, differences},
    matching::{describe, holds, show},
    reading::{Reading, equality, name},
};
use crate::{
    suite::case::{Check, Template, Variables},
    wire::xml::Element,
};

/// Every way in which the message breaks the checks.
pub fn mismatches(checks: &[Check], reading: &Reading, variables: &dyn Variables) -> Vec<Mismatch> {
    let mut all = Vec::new();
    checks.iter().for_each(|check| all.extend(broken(check, reading, variables)));
    all
}

pub(super) fn broken(check: &Check, reading: &Reading, variables: &dyn Variables) -> Vec<Mismatch> {
    let one = |at: String, wanted: &str, got: &str| vec![Mismatch { at, wanted: wanted.into(), got: got.into() }];
    match check {
        Check::Field(field, matcher) => {
            let values = reading.values(field);
            if holds(matcher, &values, equality(field), variables) {
                return Vec::new();
            }
            one(name(field), &describe(matcher, variables), &reading.misplaced(field).unwrap_or_else(|| show(&values)))
        }
        Check::Like { content_type, document } => match (expected(document, variables), reading.document(content_type))
        {
            (Some(wanted), Some(got)) => differences(&aligned(&wanted, &got), &got),
            _ => one(format!("part {content_type}"), "a well-formed document", "(absent)"),
        },
        Check::Protected(aspect) => super::protected::broken(*aspect, reading).into_iter().collect(),
        Check::Routed => match &reading.bypassed_core {
            Some(source) => one("route".into(), "through the SIP core", &format!("straight from {source}")),
            None => Vec::new(),
        },
    }
}

pub(super) fn expected(document: &Template, variables: &dyn Variables) -> Option<Element> {
    Element::parse(document.render_escaped(variables).as_bytes()).ok()
}
