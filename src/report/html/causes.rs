//! What went wrong, once for each cause, and what was skipped, once for each reason.

use askama::Template;

use super::{anchor, case::FindingView, tone};
use crate::{
    report::{
        again::command_for,
        causes::{Cause, Effect, causes},
        recap::extent,
        run::Run,
        skips::skips,
        text::{counted, verdict_name},
        visible::visible_line,
    },
    result::CaseResult,
};

/// So many are open at first.
const MOST_OPEN: usize = 3;

#[derive(Template)]
#[template(path = "causes.html")]
pub struct CausesView {
    sections: Vec<(&'static str, Vec<CauseView>)>,
}

struct CauseView {
    number: usize,
    tone: &'static str,
    effect: &'static str,
    extent: String,
    text: String,
    is_open: bool,
    is_waived: bool,
    /// Only where several cases have it; a lone case is one click away.
    finding: Option<FindingView>,
    example: CaseLink,
    rules: Vec<String>,
    requirements: Vec<String>,
    within: Option<usize>,
    hint: Option<String>,
    command: String,
    cases: Vec<CaseLink>,
}

struct CaseLink {
    anchor: String,
    id: String,
    tone: &'static str,
}

pub struct SkipView {
    pub what: String,
    pub why: String,
    pub options: Option<String>,
    pub ids: Vec<String>,
}

impl CausesView {
    pub fn of(run: &Run) -> Self {
        let causes = causes(run);
        let views = |warnings: bool| {
            let numbered = causes.iter().zip(1..).filter(|(cause, _)| (cause.effect == Effect::Warning) == warnings);
            numbered.map(|(cause, number)| CauseView::new(run, cause, number)).collect::<Vec<_>>()
        };
        let sections = [("Needs attention", views(false)), ("Warnings", views(true))];
        Self { sections: sections.into_iter().filter(|(_, causes)| !causes.is_empty()).collect() }
    }
}

impl CauseView {
    fn new(run: &Run, cause: &Cause, number: usize) -> Self {
        let (header, example, is_warning) = (&run.header, cause.example(), cause.effect == Effect::Warning);
        let link = |case: &CaseResult| CaseLink {
            anchor: anchor(&case.id),
            id: visible_line(&case.id),
            tone: tone(case.verdict),
        };
        let is_waived = !is_warning && cause.cases.iter().all(|case| cause.is_waived_in(header, case));
        let finding = cause.finding().filter(|_| cause.cases.len() > 1);
        Self {
            number,
            tone: if is_warning { "warned" } else { tone(example.verdict) },
            effect: cause.effect.name(),
            extent: extent(cause.effect, &cause.cases),
            text: visible_line(&cause.text()),
            is_open: number <= MOST_OPEN && cause.cases.len() > 1 && !is_warning && !is_waived,
            is_waived,
            finding: finding.map(|it| FindingView::new(it, &header.catalogue, &example.trace, &anchor(&example.id))),
            example: link(example),
            rules: cause.rules().into_iter().map(visible_line).collect(),
            requirements: cause.requirements().into_iter().map(visible_line).collect(),
            within: cause.within.map(|place| place + 1),
            hint: cause.hint(header),
            command: visible_line(&command_for(header, example)),
            cases: cause.cases.iter().map(|case| link(case)).collect(),
        }
    }
}

impl SkipView {
    pub fn all(run: &Run) -> Vec<Self> {
        let views = skips(run).into_iter().map(|skip| Self {
            what: format!("{} {}", counted(skip.cases.len(), "case"), verdict_name(skip.verdict)),
            why: visible_line(&skip.reason),
            options: skip.options().as_deref().map(visible_line),
            ids: skip.cases.iter().map(|id| visible_line(id)).collect(),
        });
        views.collect()
    }
}
