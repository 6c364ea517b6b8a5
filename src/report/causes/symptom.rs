//! What a case shows to be wrong, in a form that is the same wherever one defect shows.
//!
//! Results of every release have to be read, so this goes by the words that the engine stores.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::steady::{Parties, Steadier};
use crate::{
    check::{Finding, Mismatch, Severity},
    result::{CaseResult, TraceEntry, Verdict},
    rule::Rule,
};

const PRECONDITIONS: &str = "the preconditions were not reached";
const LMR_CONTROL: &str = "LMR control could not `";

/// The status and phrase, the method, and any warning.
static REFUSAL_INSTEAD: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"the ([3-6]\d\d [^()]*) \(([\w-]+)\)(?: for ([\w.-]+))? \(message \d+(, warning "[^"]*")?\)"#)
        .expect("the pattern is fixed")
});

/// One wrong element, one finding without elements, or the reason for a case's verdict.
#[derive(Clone, Copy)]
pub struct Sighting<'a> {
    pub case: &'a CaseResult,
    pub finding: Option<&'a Finding>,
    pub mismatch: Option<&'a Mismatch>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symptom {
    pub is_warning: bool,
    pub seen: Seen,
    /// What tells two defects apart that look alike: the wanted value, or the requirement. A precondition has none.
    pub occasion: Option<String>,
    pub awaited: Option<Awaited>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Seen {
    /// A wrong value in one kind of message, whichever rule objects to it.
    Element {
        message: String,
        at: String,
        got: String,
    },
    /// Such as `403 Forbidden, warning "..."`, in place of another answer or of what the request should have set off.
    Refusal {
        method: String,
        answer: String,
    },
    /// What a step found done or not done, or what a rule objects to.
    Breach {
        rule: Rule,
        words: String,
    },
    Reason(String),
}

/// A message that a step waited for in vain.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Awaited {
    pub party: Option<String>,
    /// Such as `BYE`, `4xx` or `Floor Deny or Floor Queue Position Info`.
    pub kinds: String,
    /// Of the request, for a response.
    pub method: Option<String>,
}

/// A part of the bench that does not work at all.
#[derive(Clone, Copy)]
pub enum Outage {
    Device,
    LmrControl,
}

impl Outage {
    /// The one that left the case without a verdict, and the words that tell of it.
    pub fn of(case: &CaseResult) -> Option<(Self, &str)> {
        let reason =
            case.reason.as_deref().filter(|_| matches!(case.verdict, Verdict::Error | Verdict::Inconclusive))?;
        let words = reason.split_once("it could not be judged alone: ").map_or(reason, |(_, why)| why);
        let starts = [
            ("the device cannot be reached", Self::Device),
            ("cannot reach ", Self::Device),
            (LMR_CONTROL, Self::LmrControl),
        ];
        starts.into_iter().find(|(start, _)| words.starts_with(start)).map(|(_, outage)| (outage, words))
    }
}

impl Seen {
    /// Whether it is a refusal that gives its own cause, or tells of a breakdown.
    pub fn explains_itself(&self) -> bool {
        matches!(self, Self::Refusal { answer, .. } if answer.starts_with('5') || answer.contains(", warning "))
    }
}

impl Awaited {
    /// `summary` is that of a trace entry.
    pub fn is_met_by(&self, summary: &str) -> bool {
        let is_kind = |kind| match kind {
            "a request" | "a final response" => true,
            kind => summary.starts_with(kind.trim_end_matches('x')),
        };
        self.kinds.split(" or ").any(is_kind) && self.method.as_ref().is_none_or(|it| summary.contains(it))
    }
}

/// A case that was skipped has none.
pub fn symptoms<'a>(case: &'a CaseResult, parties: &Parties) -> Vec<(Sighting<'a>, Symptom)> {
    let findings: Vec<_> = case.findings.iter().filter(|finding| counts(case, finding)).collect();
    let lacks_error = case.verdict != Verdict::Pass && !findings.iter().any(|finding| finding.is_error());
    if matches!(case.verdict, Verdict::NotApplicable | Verdict::NotRun) || findings.is_empty() && !lacks_error {
        return Vec::new();
    }
    let reader = Reader { case, parties, steady: Steadier::new(parties, case) };
    let reason = lacks_error.then(|| (Sighting { case, finding: None, mismatch: None }, reader.of_reason()));
    let mut found = Vec::from_iter(reason);
    for &finding in &findings {
        let sighting = |mismatch| Sighting { case, finding: Some(finding), mismatch };
        if !is_about_elements(finding) {
            found.push((sighting(finding.mismatches.first()), reader.of_whole(finding)));
            continue;
        }
        for mismatch in &finding.mismatches {
            let (judge, objection) = most_general(&findings, finding, mismatch);
            found.push((sighting(Some(mismatch)), reader.of_element(judge, objection)));
        }
    }
    found
}

/// Where the bench is to blame, what the steps found says nothing.
fn counts(case: &CaseResult, finding: &Finding) -> bool {
    match case.verdict {
        _ if finding.severity == Severity::Note => false,
        Verdict::Pass => true,
        Verdict::Fail => finding.rule != Rule::BENCH_CROWDED,
        Verdict::Inconclusive if case.reason.as_ref().is_some_and(|reason| reason.starts_with(PRECONDITIONS)) => {
            finding.rule.is_named_by("step") || !finding.is_error() && !finding.rule.is_about_bench()
        }
        _ => false,
    }
}

/// Whether it objects to what a message holds, and not to its coming or staying away.
pub(super) fn is_about_elements(finding: &Finding) -> bool {
    let is_conduct = |mismatch: &Mismatch| ["status", "party", "speech"].contains(&mismatch.at.as_str());
    let is_by_value = [Rule::STEP_MISMATCH, Rule::STEP_MISSING].contains(&finding.rule) || finding.is_of_monitor();
    is_by_value
        && finding.message.is_some()
        && !finding.mismatches.is_empty()
        && (finding.is_of_monitor() || !finding.mismatches.iter().any(is_conduct))
}

/// Of all that object to this element of this message: a contract holds in every case, and a step knows more than its echo.
fn most_general<'a>(all: &[&'a Finding], finding: &'a Finding, mismatch: &'a Mismatch) -> (&'a Finding, &'a Mismatch) {
    let alike = all.iter().filter(|it| (it.message, it.severity) == (finding.message, finding.severity));
    let objections = alike.filter(|other| is_about_elements(other)).filter_map(|&other| {
        let is_same = |it: &&Mismatch| it.at == mismatch.at && it.got == mismatch.got;
        Some((other, other.mismatches.iter().find(is_same)?))
    });
    let general = objections.min_by_key(|(it, _)| (it.rule.contract().is_none(), it.may_echo_a_step()));
    general.unwrap_or((finding, mismatch))
}

struct Reader<'a> {
    case: &'a CaseResult,
    parties: &'a Parties,
    steady: Steadier<'a>,
}

impl Reader<'_> {
    fn entry(&self, finding: &Finding) -> Option<&TraceEntry> {
        self.case.trace.get(finding.message?.checked_sub(1)?)
    }

    fn of_reason(&self) -> Symptom {
        let reason = Outage::of(self.case).map(|(_, words)| words).or(self.case.reason.as_deref()).unwrap_or_default();
        // An adapter that is broken is so whatever it was asked, and its garbage need not repeat.
        let broken_adapter = reason.strip_prefix(LMR_CONTROL).and_then(|rest| rest.split_once("`: LMR control "));
        let words = broken_adapter.map_or(reason, |(_, cause)| before(cause, "is not JSON"));
        let words = words.strip_prefix("the clean-up of ").map_or(words, |rest| before(rest, " "));
        Symptom { is_warning: false, seen: Seen::Reason(self.steady.sentence(words)), occasion: None, awaited: None }
    }

    fn of_element(&self, finding: &Finding, Mismatch { at, wanted, got }: &Mismatch) -> Symptom {
        let message = self.entry(finding).map(|entry| self.steady.sentence(&entry.summary)).unwrap_or_default();
        Symptom {
            is_warning: !finding.is_error(),
            seen: Seen::Element { message, at: self.steady.wanted("", at), got: self.steady.got(at, got) },
            occasion: (!finding.may_echo_a_step() && wanted != "(present)").then(|| self.steady.wanted(at, wanted)),
            awaited: None,
        }
    }

    fn of_whole(&self, finding: &Finding) -> Symptom {
        let is_of_step = finding.rule.is_named_by("step");
        let requirement =
            finding.requirements.first().filter(|_| is_of_step && self.case.verdict != Verdict::Inconclusive);
        let (seen, awaited) = match self.refusal(finding).filter(|_| is_of_step) {
            Some((seen, awaited)) => (seen, Some(awaited)),
            None => (self.breach(finding), self.awaited(finding)),
        };
        Symptom { is_warning: !finding.is_error(), seen, occasion: requirement.cloned(), awaited }
    }

    fn breach(&self, finding: &Finding) -> Seen {
        let has_context = finding.rule.is_named_by("step") || finding.rule == Rule::CLEAN_UP_INCOMPLETE;
        let text = if has_context { before(&finding.text, "; ") } else { &finding.text };
        let mut words = vec![self.steady.sentence(text)];
        words.extend(self.awaited(finding).map(|awaited| awaited.kinds));
        // The first release did not name the message.
        if finding.rule == Rule::STEP_TIMING {
            words.extend(self.entry(finding).map(|entry| self.steady.sentence(&entry.summary)));
        }
        // The message that came nearest to a missing one is a guess.
        for Mismatch { at, wanted, got } in finding.mismatches.iter().filter(|_| finding.rule != Rule::STEP_MISSING) {
            words.extend([self.steady.wanted("", at), self.steady.wanted(at, wanted), self.steady.got(at, got)]);
        }
        Seen::Breach { rule: finding.rule.clone(), words: words.join("\n") }
    }

    fn refusal(&self, finding: &Finding) -> Option<(Seen, Awaited)> {
        let (answer, method, party, wanted) = match finding.mismatches.iter().find(|it| it.at == "status") {
            Some(status) if status.got.starts_with(['3', '4', '5', '6']) => {
                let entry = self.entry(finding)?;
                let method = entry.summary.rsplit_once('(')?.1.trim_end_matches(')');
                // Where a refusal was due, the wrong one is the defect, whatever its warning says.
                let answer = if status.wanted.starts_with(['4', '5', '6']) {
                    before(&status.got, ", warning")
                } else {
                    &status.got
                };
                (answer.to_owned(), method.to_owned(), entry.party.clone(), status.wanted.as_str())
            }
            None if finding.rule == Rule::STEP_MISSING => {
                let came = REFUSAL_INSTEAD.captures(finding.text.split_once("; instead came ")?.1)?;
                let [party, warning] = [3, 4].map(|group| came.get(group).map(|it| it.as_str().to_owned()));
                (came[1].to_owned() + &warning.unwrap_or_default(), came[2].to_owned(), party, "200")
            }
            _ => return None,
        };
        let awaited = Awaited { party, kinds: wanted.into(), method: Some(format!("({method})")) };
        Some((Seen::Refusal { method, answer: self.steady.got("", &answer) }, awaited))
    }

    fn awaited(&self, finding: &Finding) -> Option<Awaited> {
        let text = Some(before(&finding.text, "; ")).filter(|_| finding.rule == Rule::STEP_MISSING)?;
        let subject = match text.strip_prefix("no ") {
            Some(rest) => rest.split_once(" came within ")?.0,
            None => text.split_once(" did not come within ")?.0,
        };
        let (what, party) = subject.split_once(" for ").unwrap_or((subject, ""));
        let (kinds, method) = what.split_once(" to the ").map_or((what, None), |(it, method)| (it, Some(method)));
        let party = self.parties.first_in(party).map(str::to_owned);
        Some(Awaited { party, kinds: kinds.into(), method: method.map(|method| format!("({method})")) })
    }
}

fn before<'t>(text: &'t str, mark: &str) -> &'t str {
    text.split_once(mark).map_or(text, |(start, _)| start)
}
