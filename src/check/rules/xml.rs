//! What XML bodies share, and the structure of the smaller ones.

use std::fmt::Display;

use super::findings::{Findings, Quoted};
use super::info;
use crate::check::Severity;
use crate::rule::{BodyFlaw, Rule};
use crate::wire::mcptt::{BODY_KINDS, BodyKind, namespace};
use crate::wire::xml::Element;

const LARGEST_COORDINATE: u32 = 0xff_ffff;

pub(super) fn check(bytes: &[u8], declared: Option<BodyKind>, findings: &mut Findings) {
    let root = match Element::parse_shared(bytes) {
        Ok(root) => root,
        Err(fault) if fault.rule == Rule::XML_DTD => return findings.warning(fault.rule, fault.offset, &fault.text),
        Err(fault) => return findings.faults(&[fault]),
    };
    let by_root = || BODY_KINDS.into_iter().find(|kind| kind.root == root.name || kind.namespace == &*root.namespace);
    let Some(kind) = declared.or_else(by_root) else { return };
    let family = if kind.namespace == namespace::INFO { "mcptt-info" } else { kind.root };
    let mut judge = Judge { family, namespace: &root.namespace, findings };
    if root.name != kind.root {
        return judge.error(BodyFlaw::Root, &root, format_args!("is the root element, where `{}` belongs", kind.root));
    }
    if &*root.namespace != kind.namespace {
        judge.error(BodyFlaw::Namespace, &root, format_args!("is not in the namespace {}", kind.namespace));
    }
    match kind.namespace {
        namespace::INFO => info::check(&root, &mut judge),
        namespace::LOCATION => location(&root, &mut judge),
        namespace::RESOURCE_LISTS => resource_lists(&root, &mut judge),
        namespace::PIDF => presence(&root, &mut judge),
        _ => {}
    }
}

/// Judges the elements of one document. A wrong namespace is reported once, and then taken for the right one.
pub(super) struct Judge<'a> {
    family: &'static str,
    namespace: &'a str,
    pub findings: &'a mut Findings,
}

impl<'a> Judge<'a> {
    /// `text` follows the element's name.
    pub fn add(&mut self, flaw: BodyFlaw, severity: Severity, element: &Element, text: impl Display) {
        let rule = Rule::in_body(self.family, flaw);
        self.findings.add(rule, severity, element.offset, format_args!("{} {text}", Quoted(&element.name)));
    }

    pub fn error(&mut self, flaw: BodyFlaw, element: &Element, text: impl Display) {
        self.add(flaw, Severity::Error, element, text);
    }

    /// The children that are not extensions from another namespace.
    pub fn own<'e>(&self, parent: &'e Element) -> impl Iterator<Item = &'e Element> + use<'a, 'e> {
        let namespace = self.namespace;
        parent.children.iter().filter(move |child| &*child.namespace == namespace)
    }

    /// The layout of 3GPP's schemas: the `names` in order, then elements of other namespaces, then `anyExt`.
    pub fn sequence<'n>(
        &mut self,
        parent: &Element,
        names: impl Iterator<Item = &'n str> + Clone,
        repeatable: &[&str],
    ) {
        const FOREIGN: usize = 62;
        const ANY_EXT: usize = 63;
        if !parent.value().is_empty() {
            self.error(BodyFlaw::Structure, parent, "holds text, where only elements belong");
        }
        let (mut seen, mut latest) = (0_u64, None::<(usize, &Element)>);
        for child in &parent.children {
            let rank = match &*child.namespace {
                own if own == self.namespace && child.name == "anyExt" => Some(ANY_EXT),
                own if own == self.namespace => names.clone().position(|name| name == child.name),
                "" => {
                    self.error(BodyFlaw::Namespace, child, "is in no namespace");
                    continue;
                }
                _ => Some(FOREIGN),
            };
            let Some(rank) = rank else {
                self.error(
                    BodyFlaw::UnknownElement,
                    child,
                    format_args!("is not an element of {}", Quoted(&parent.name)),
                );
                continue;
            };
            if seen >> rank & 1 == 1 && rank != FOREIGN && !repeatable.contains(&child.name.as_str()) {
                self.error(BodyFlaw::Repeated, child, "appears more than once");
            } else if let Some((_, before)) = latest.filter(|(latest, _)| *latest > rank) {
                self.error(BodyFlaw::Order, child, format_args!("has to come before {}", Quoted(&before.name)));
            }
            seen |= 1 << rank;
            latest = Some((rank, child));
        }
    }

    fn required<'e>(&mut self, parent: &'e Element, name: &str) -> Option<&'e Element> {
        let child = self.own(parent).find(|child| child.name == name);
        if child.is_none() {
            self.error(BodyFlaw::Missing, parent, format_args!("has no `{name}`"));
        }
        child
    }

    fn required_attribute(&mut self, element: &Element, name: &str) {
        if element.attribute(name).is_none_or(str::is_empty) {
            self.error(BodyFlaw::Missing, element, format_args!("has no attribute `{name}`"));
        }
    }
}

fn location(root: &Element, judge: &mut Judge<'_>) {
    judge.sequence(root, ["Configuration", "Request", "Report"].into_iter(), &[]);
    let Some(report) = judge.own(root).find(|child| child.name == "Report") else { return };
    if !matches!(report.attribute("ReportType"), Some("Emergency" | "NonEmergency")) {
        judge.error(BodyFlaw::Value, report, "needs a `ReportType` of Emergency or NonEmergency");
    }
    judge.sequence(report, ["TriggerId", "CurrentLocation"].into_iter(), &["TriggerId"]);
    let Some(current) = judge.required(report, "CurrentLocation") else { return };
    let places = ["CurrentServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "CurrentCoordinate"];
    judge.sequence(current, places.into_iter(), &["NeighbouringEcgi"]);
    let Some(point) = judge.own(current).find(|child| child.name == "CurrentCoordinate") else { return };
    judge.sequence(point, ["longitude", "latitude"].into_iter(), &[]);
    for name in ["longitude", "latitude"] {
        let Some(axis) = judge.required(point, name) else { continue };
        judge.sequence(axis, ["threebytes"].into_iter(), &[]);
        let in_range = |value: &Element| value.value().parse::<u32>().is_ok_and(|number| number <= LARGEST_COORDINATE);
        if judge.own(axis).any(|value| value.name == "threebytes" && !in_range(value)) {
            judge.error(BodyFlaw::Value, axis, format_args!("is not a number from 0 to {LARGEST_COORDINATE}"));
        }
    }
}

/// RFC 4826 3.2.
fn resource_lists(parent: &Element, judge: &mut Judge<'_>) {
    for child in judge.own(parent) {
        match (parent.name.as_str(), child.name.as_str()) {
            (_, "list") => resource_lists(child, judge),
            ("list", "entry") => judge.required_attribute(child, "uri"),
            ("list", "entry-ref") => judge.required_attribute(child, "ref"),
            ("list", "external" | "display-name") => {}
            _ => judge.error(
                BodyFlaw::UnknownElement,
                child,
                format_args!("is not an element of {}", Quoted(&parent.name)),
            ),
        }
    }
}

/// RFC 3863 4.1. A tuple's `id` is not held to `xs:ID`, since MCPTT puts a URI there.
fn presence(root: &Element, judge: &mut Judge<'_>) {
    judge.required_attribute(root, "entity");
    for tuple in judge.own(root).filter(|child| child.name == "tuple") {
        judge.required_attribute(tuple, "id");
        judge.required(tuple, "status");
    }
}
