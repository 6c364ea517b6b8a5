//! A case's steps in plain words, with its fragments expanded and the profile's values filled in.

use std::borrow::Cow;
use std::fmt::Display;
use std::time::Duration;

use super::markdown::{code, text};
use crate::check::{Severity, field_name, matching};
use crate::lmr::Action;
use crate::population::Period;
use crate::suite::case::*;
use crate::suite::cast::{Cast, PartyId};

pub struct Procedure<'a> {
    pub index: &'a Index,
    pub cast: &'a Cast,
}

/// A list item in Markdown, and those below it.
pub(super) struct Bullet(pub String, pub Vec<Bullet>);

impl Bullet {
    pub fn plain(line: String) -> Self {
        Self(line, Vec::new())
    }
}

/// The clean-up is not told, and nor is a step whose branches the profile has left empty.
pub(super) fn is_told(step: &Step) -> bool {
    match &step.kind {
        StepKind::Undo(_) => false,
        StepKind::AnyOrder(branches) => branches.iter().flatten().any(is_told),
        _ => true,
    }
}

impl Procedure<'_> {
    /// A numbered list in Markdown.
    pub fn markdown(&self, steps: &[Step]) -> String {
        fn write(Bullet(line, below): &Bullet, indent: usize, marker: &str, page: &mut String) {
            *page += &format!("{:indent$}{marker}{line}\n", "");
            below.iter().for_each(|item| write(item, indent + marker.len(), "- ", page));
        }
        let mut page = String::new();
        for (number, item) in (1..).zip(self.items(steps)) {
            write(&item, 0, &format!("{number}. "), &mut page);
        }
        page
    }

    fn items(&self, steps: &[Step]) -> Vec<Bullet> {
        steps.iter().filter(|step| is_told(step)).map(|step| self.item(step)).collect()
    }

    fn item(&self, step: &Step) -> Bullet {
        let plain = Bullet::plain;
        let branch = |steps: &Vec<Step>| match steps.as_slice() {
            [only] => self.item(only),
            _ => Bullet("In this order:".to_owned(), self.items(steps)),
        };
        let Bullet(line, below) = match &step.kind {
            StepKind::Request(request) => {
                let to = request.to.as_ref().map(|to| {
                    let host = to.group.map(|group| format!(", as the host of {}", self.name(group)));
                    format!(" to {}{}", self.name(to.party), host.unwrap_or_default())
                });
                let stray = if request.stray { " for a dialog that does not exist" } else { "" };
                let line =
                    format!("{} sends {}{}{stray}", self.name(request.from), request.kind, to.unwrap_or_default());
                Bullet(line, self.content(&request.content))
            }
            StepKind::Respond(response) => Bullet(
                format!("{} answers {}", self.name(response.from), response.reply.status),
                self.content(&response.reply.content),
            ),
            StepKind::Raw { .. } => plain("The harness sends the bytes that the case gives".to_owned()),
            StepKind::Resend(label) => plain(format!("The harness repeats {}", self.label(*label))),
            StepKind::Rekey(rekey) => {
                let change = match rekey.change {
                    KeyChange::New => "is given a new key",
                    KeyChange::Revoke => "has its newest key revoked",
                    KeyChange::Forged => "is given a key with a forged signature",
                    KeyChange::Foreign => "is given a key that someone else has signed",
                };
                let clients = if rekey.is_unheeded { ", but the clients keep the one that they had" } else { "" };
                plain(format!("{} {change}, and the device is notified{clients}", self.name(rekey.group)))
            }
            StepKind::Expect(expect) => self.expect(expect),
            StepKind::Never(never) => self.silence(&self.selector(&never.selector), never.length, never.since),
            StepKind::Wait { length, since } => plain(format!("Let {} pass{}", Period(*length), self.since(*since))),
            StepKind::AnyOrder(branches) => {
                let told: Vec<_> = branches.iter().filter(|steps| steps.iter().any(is_told)).collect();
                match told[..] {
                    [only] => return branch(only),
                    _ => Bullet("In any order:".to_owned(), told.into_iter().map(branch).collect()),
                }
            }
            StepKind::OneOf { branches, otherwise, .. } => {
                let otherwise = otherwise.as_ref().map(|steps| match steps.as_slice() {
                    [] => plain("Nothing".to_owned()),
                    _ => Bullet("None of them, and then:".to_owned(), self.items(steps)),
                });
                Bullet("One of these:".to_owned(), branches.iter().map(branch).chain(otherwise).collect())
            }
            StepKind::Undo(steps) => Bullet("In the clean-up:".to_owned(), self.items(steps)),
            StepKind::Inconclusive(reason) => plain(format!("The case is inconclusive: {}", text(reason))),
            StepKind::Act(act) => {
                let refused = if act.wanted == WantedResult::Refused { ", which is refused" } else { "" };
                plain(format!("On the radio side{}: {}{refused}", if_possible(act.optional), code(&act.action)))
            }
            StepKind::Observe(observe) => plain(self.observation(observe)),
            StepKind::Media(step) => self.media(step),
        };
        let label = step.label.map(|label| format!(" (call this {})", self.label(label))).unwrap_or_default();
        Bullet(format!("{line}{label}{}", self.claim(&step.claim)), below)
    }

    pub(super) fn arrival(&self, what: &str, optional: bool, timing: &Timing) -> String {
        let when = match (timing.earliest.map(Period), timing.latest.map(Period)) {
            (Some(earliest), Some(latest)) => format!(", after {earliest} to {latest}"),
            (Some(earliest), None) => format!(", not before {earliest}"),
            (None, Some(latest)) => format!(", within {latest}"),
            (None, None) => String::new(),
        };
        let sends = if optional { "may send" } else { "sends" };
        let by = timing.started_by.map(|label| format!(", or at the latest{}", self.since(Some(label))));
        format!("The device {sends} {what}{when}{}{}", self.since(timing.since), by.unwrap_or_default())
    }

    pub(super) fn silence(&self, what: &str, length: Duration, since: Option<Label>) -> Bullet {
        Bullet::plain(format!("For {}{}, the device does not send {what}", Period(length), self.since(since)))
    }

    fn expect(&self, expect: &Expect) -> Bullet {
        let line = self.arrival(&self.selector(&expect.selector), expect.optional, &expect.timing);
        let own = expect.checks.iter().map(|check| self.check(check));
        let grouped = expect.groups.iter().filter(|(_, checks)| !checks.is_empty());
        let grouped = grouped.map(|(claim, checks)| format!("{}{}", self.checks(checks), self.claim(claim)));
        let reply = (!expect.replies.is_empty()).then(|| {
            format!("The harness answers {}", list(expect.replies.iter().map(|reply| reply.status), ", then "))
        });
        Bullet(line, own.chain(grouped).chain(reply).map(Bullet::plain).collect())
    }

    fn selector(&self, selector: &Selector) -> String {
        let what = match &selector.awaited {
            Awaited::Request(kinds) if kinds.is_empty() => "any request".to_owned(),
            Awaited::Request(kinds) => list(kinds, " or "),
            Awaited::Response { statuses, .. } => list(statuses, " or "),
            Awaited::Repeat(label) => format!("{} again", self.label(*label)),
        };
        let party = selector.at.map(|party| format!(" for {}", self.name(party))).unwrap_or_default();
        let filter =
            if selector.filter.is_empty() { String::new() } else { format!(" with {}", self.checks(&selector.filter)) };
        format!("{what}{party}{filter}")
    }

    fn checks(&self, checks: &[Check]) -> String {
        list(checks.iter().map(|check| self.check(check)), "; ")
    }

    fn check(&self, check: &Check) -> String {
        match check {
            Check::Field(field, matcher) => {
                format!("{}: {}", text(&field_name(field)), code(matching::describe(matcher, self)))
            }
            Check::Like { content_type, .. } => format!("{} is like the case's document", code(content_type)),
            Check::Protected(aspect) => format!("its protection: {}", aspect.wanted()),
            Check::Routed => "it came through the SIP core, if there is one".to_owned(),
        }
    }

    fn content(&self, content: &Content) -> Vec<Bullet> {
        let setting = |kind: &str, name: &str, values: &[Template]| match values {
            [] => format!("without {kind} {}", text(name)),
            _ => format!("{kind} {}: {}", text(name), list(values.iter().map(|value| code(value.render(self))), ", ")),
        };
        let mut lines: Vec<_> = content.headers.iter().map(|(name, values)| setting("header", name, values)).collect();
        if matches!(&content.sdp, Edit::Change(options) if options.forgery.is_some()) {
            lines.push("with a forged signature on the key".to_owned());
        }
        match &content.info {
            Edit::Keep => {}
            Edit::Remove => lines.push("without mcptt-info".to_owned()),
            Edit::Change(elements) => {
                lines.extend(elements.iter().map(|(name, value)| setting("info", name, value.as_slice())))
            }
        }
        match &content.sdp {
            Edit::Keep => {}
            Edit::Remove => lines.push("without SDP".to_owned()),
            Edit::Change(sdp) => {
                lines.extend(sdp.codecs.as_ref().map(|codecs| format!("codecs: {}", code(codecs.join(", ")))));
                lines.extend(sdp.ssrc.map(|ssrc| format!("SSRC of the speech: {}", code(ssrc))));
                lines.extend((sdp.floor == Some(false)).then(|| "without floor control".to_owned()));
                lines.extend(sdp.floor_params.as_ref().map(|params| format!("floor parameters: {}", code(params))));
            }
        }
        lines.extend(content.parts.iter().map(|part| format!("a body part of type {}", code(&part.content_type))));
        lines.extend(content.tamper.map(|tamper| format!("its protection done wrong: {tamper:?}")));
        lines.into_iter().map(Bullet::plain).collect()
    }

    fn observation(&self, observe: &Observe) -> String {
        let what = if let Action::Observe { what, .. } = &observe.action { what.to_string() } else { String::new() };
        let party = observe.party.map(|party| self.name(party)).unwrap_or_default();
        let time = match observe.patience {
            Patience::Within(time) => format!("within {}", Period(time)),
            Patience::Throughout(time) => format!("throughout {}", Period(time)),
        };
        let wanted = code(matching::describe(&observe.matcher, self));
        format!("On the radio side{}: {what} of {party} shows {wanted}, {time}", if_possible(observe.optional))
    }

    pub(super) fn claim(&self, claim: &Claim) -> String {
        let ids = claim.requirements.iter().map(|id| text(&self.index.requirements[id.0].id));
        let weight = (claim.severity != Severity::Error).then(|| format!("a {} only", claim.severity));
        let remarks = list(ids.chain(weight), ", ");
        if remarks.is_empty() { remarks } else { format!(" **({remarks})**") }
    }

    pub(super) fn name(&self, party: PartyId) -> String {
        text(&self.cast[party].name)
    }

    fn label(&self, label: Label) -> String {
        code(&self.index.labels[label.0.index()])
    }

    pub(super) fn since(&self, label: Option<Label>) -> String {
        label.map(|label| format!(" from {}", self.label(label))).unwrap_or_default()
    }
}

impl Variables for Procedure<'_> {
    fn value(&self, variable: Variable) -> Cow<'_, str> {
        match variable {
            Variable::Id(party) => self.cast[party].id.as_str().into(),
            Variable::Client(party) => format!("({}'s client ID)", self.cast[party].name).into(),
            Variable::Contact(party) => format!("({}'s Contact)", self.cast[party].name).into(),
            Variable::Unique => "(a new value)".into(),
            Variable::Token(party) => format!("({}'s access token)", self.cast[party].name).into(),
            Variable::Captured(capture) => format!("({})", self.index.captures[capture.0]).into(),
        }
    }
}

pub(super) fn list(items: impl IntoIterator<Item = impl Display>, joint: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(joint)
}

fn if_possible(optional: bool) -> &'static str {
    if optional { ", if possible" } else { "" }
}
