//! The sections on failures, deviations, waivers and retests. Each list has a bound; annex A has every case.

use std::collections::{BTreeMap, HashSet};

use super::{Source, flowed, stated};
use crate::{
    check::{Finding, Severity},
    report::{
        breaches::{Breach, Subject, breaches},
        causes::{Cause, Effect, causes},
        day::to_the_minute,
        run::{MergedPart, Run},
        skips::skips,
        summary::incomplete_notice,
        text::{clipped, counted, distinct, gravest_first, headline, in_brief, some_of, verdict_name},
        visible::visible_line,
        waivers::{Usage, Waiver, usage},
    },
    result::{CaseResult, Verdict},
};

const MOST_FAILURES: usize = 60;
const MOST_SHARED: usize = 10;
const MOST_WARNINGS: usize = 20;
const MOST_GAPS: usize = 20;
const MOST_RETESTS: usize = 60;
const MOST_OBSERVATIONS: usize = 3;
const MOST_MEASURES: usize = 20;
const LONGEST_OBSERVATION: usize = 200;

/// The first rows of a table, and how many it leaves out.
pub struct Bounded<T> {
    pub rows: Vec<T>,
    pub more: usize,
}

pub struct Results {
    /// What was observed in several failed cases, and in how many.
    pub shared: Bounded<[String; 2]>,
    pub failures: Bounded<BreachRow>,
    pub warnings: Bounded<BreachRow>,
    pub measures: Bounded<[String; 4]>,
    pub deviations: Vec<String>,
    /// How many cases, why they have no verdict, and which.
    pub gaps: Bounded<[String; 3]>,
    pub waivers: Vec<WaiverRow>,
    /// Number, kind, start, firmware and extent of each.
    pub runs: Vec<[String; 5]>,
    pub retests: Bounded<Retest>,
    pub remarks: Vec<String>,
}

pub struct BreachRow {
    pub id: String,
    pub duty: String,
    pub observed: Bounded<String>,
    pub cases: String,
    /// Such as `waiver 2`.
    pub waivers: String,
}

pub struct WaiverRow {
    pub reason: String,
    pub subject: String,
    pub term: String,
    pub effect: String,
}

pub struct Retest {
    pub id: String,
    pub verdict: &'static str,
    pub attempts: Vec<String>,
}

fn bounded<T>(items: impl IntoIterator<Item = T>, most: usize) -> Bounded<T> {
    let mut items = items.into_iter();
    Bounded { rows: items.by_ref().take(most).collect(), more: items.count() }
}

impl Results {
    pub fn of(Source { run, cover, failures, .. }: &Source) -> Self {
        let (waivers, causes) = (usage(run), causes(run));
        let mut retested: Vec<_> = run.cases.iter().filter(|case| !case.other_attempts.is_empty()).collect();
        retested.sort_by_key(|case| !case.has_overturned_failure());
        let warnings = breaches(run, Severity::Warning);
        Self {
            shared: bounded(causes.iter().filter_map(shared_row), MOST_SHARED),
            failures: bounded(failures.iter().map(|breach| breach_row(run, breach, &waivers)), MOST_FAILURES),
            warnings: bounded(warnings.iter().map(|breach| breach_row(run, breach, &[])), MOST_WARNINGS),
            measures: bounded(measures(run), MOST_MEASURES),
            deviations: deviations(run).into_iter().chain(cover.deviations.iter().map(|text| flowed(text))).collect(),
            gaps: bounded(gaps(run, &causes), MOST_GAPS),
            waivers: waivers.iter().map(waiver_row).collect(),
            runs: run.header.parts.iter().zip(1..).map(run_row).collect(),
            retests: bounded(retested.into_iter().map(retest), MOST_RETESTS),
            remarks: cover.remarks.iter().map(|text| flowed(text)).collect(),
        }
    }
}

/// As a sentence. A step's text does not say what it wanted, and a monitor's does.
pub fn observation(finding: &Finding, most: usize) -> String {
    sentence(&if finding.is_of_monitor() { finding.text.clone() } else { in_brief(finding) }, most)
}

fn sentence(text: &str, most: usize) -> String {
    let text = format!("{}.", text.trim_end_matches('.'));
    clipped(&text.strip_prefix("the ").map(|rest| format!("The {rest}")).unwrap_or(text), most)
}

fn shared_row(cause: &Cause) -> Option<[String; 2]> {
    let failed = cause.cases.iter().filter(|case| case.verdict == Verdict::Fail).count();
    let text = cause.finding().filter(|it| it.is_of_monitor()).map_or_else(|| cause.text(), |it| it.text.clone());
    (cause.effect == Effect::Fail && failed > 1).then(|| [failed.to_string(), sentence(&text, LONGEST_OBSERVATION)])
}

/// Name, how many values, the lowest and the highest.
fn measures(run: &Run) -> Vec<[String; 4]> {
    let mut values: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    for taken in run.cases.iter().flat_map(|case| &case.measurements) {
        // What follows the comma says between whom, or that it is the mean of others.
        let (quantity, detail) = taken.name.split_once(", ").unwrap_or((&taken.name, ""));
        if detail != "mean" {
            values.entry((quantity, &taken.unit)).or_default().push(taken.value);
        }
    }
    let row = |((name, unit), values): ((&str, &String), Vec<f64>)| {
        let [lowest, highest] =
            [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or_default());
        let shown = |value: f64| clipped(&format!("{} {unit}", (value * 100.0).round() / 100.0), 40);
        [clipped(name, 100), values.len().to_string(), shown(lowest), shown(highest)]
    };
    values.into_iter().map(row).collect()
}

fn some_cases(cases: &[&CaseResult]) -> String {
    some_of(&Vec::from_iter(cases.iter().map(|case| clipped(&case.id, 100))), 2)
}

fn breach_row(run: &Run, breach: &Breach, waivers: &[Usage]) -> BreachRow {
    let duty = match breach.subject {
        Subject::Requirement(row) => row.text.clone(),
        Subject::Rule(rule) => match run.header.rules.iter().find(|watched| watched.id == *rule) {
            Some(watched) => format!("{} ({})", watched.text, watched.clause),
            None if breach.findings[0].source.is_empty() => "A rule on the form of every message".into(),
            None => "A step of a case that names no requirement".into(),
        },
    };
    let is_for_it = |usage: &Usage| {
        usage.cases.iter().any(|case| {
            let is_of_it = |finding: &&Finding| match breach.subject {
                Subject::Requirement(row) => finding.requirements.contains(&row.id),
                Subject::Rule(rule) => finding.rule == *rule,
            };
            case.findings.iter().filter(is_of_it).any(|it| it.is_error() && usage.waiver.touches(&case.id, it))
        })
    };
    let numbers = waivers.iter().zip(1..).filter(|(usage, _)| is_for_it(usage));
    let numbers: Vec<_> = numbers.map(|(_, number): (_, usize)| number.to_string()).collect();
    BreachRow {
        id: clipped(breach.id(), 100),
        duty: clipped(&duty, 400),
        observed: bounded(breach.findings.iter().map(|it| observation(it, LONGEST_OBSERVATION)), MOST_OBSERVATIONS),
        cases: some_cases(&breach.cases),
        waivers: some_of(&numbers, 5),
    }
}

fn deviations(run: &Run) -> Vec<String> {
    let fault = run.header.device.fault.as_ref().map(|fault| format!("The item was changed on purpose, by {fault}."));
    let asked = run.cases.iter().filter(|case| case.operator).count();
    let asked =
        (asked > 0).then(|| format!("An operator's answers went into the verdict of {}.", counted(asked, "case")));
    let lines = incomplete_notice(run).into_iter().chain(fault).chain(run.header.changed_settings()).chain(asked);
    lines.chain(run.doubts().into_iter().map(Into::into)).map(|line| visible_line(&line)).collect()
}

/// Cases that do not apply are a matter of scope, and annex A has them.
fn gaps(run: &Run, causes: &[Cause]) -> Vec<[String; 3]> {
    let (mut groups, mut told) = (BTreeMap::<_, Vec<_>>::new(), HashSet::new());
    for cause in causes.iter().filter(|cause| cause.effect != Effect::Warning) {
        let mut why = None;
        for case in cause.cases.iter().filter(|case| case.verdict != Verdict::Fail && told.insert(&case.id)) {
            let why = why.get_or_insert_with(|| headline(case)).clone();
            groups.entry((verdict_name(case.verdict), why)).or_default().push(clipped(&case.id, 100));
        }
    }
    for skip in skips(run).into_iter().filter(|skip| skip.verdict == Verdict::NotRun) {
        let ids = skip.cases.iter().map(|id| clipped(id, 100));
        groups.entry((verdict_name(skip.verdict), skip.reason)).or_default().extend(ids);
    }
    for id in run.unfinished() {
        groups.entry(("no result", "the run ended first".into())).or_default().push(clipped(id, 100));
    }
    let row = |((verdict, why), ids): ((&str, String), Vec<String>)| {
        [format!("{}: {verdict}", counted(ids.len(), "case")), clipped(&why, LONGEST_OBSERVATION), some_of(&ids, 2)]
    };
    groups.into_iter().map(row).collect()
}

fn waiver_row(Usage { waiver, cases, lapse, unknown }: &Usage) -> WaiverRow {
    let Waiver { rules, mismatches, elements, requirements, .. } = waiver;
    let places = mismatches.iter().map(|known| &known.at).chain(elements);
    let places = distinct(places.map(String::as_str));
    let rules: Vec<_> = rules.iter().map(|rule| rule.as_str()).collect();
    let subject = match (&places[..], &requirements[..]) {
        ([], []) => some_of(&rules, 3),
        ([], _) => format!("{} for {}", some_of(&rules, 3), some_of(requirements, 3)),
        _ => some_of(&places, 6),
    };
    let effects = [
        (!cases.is_empty()).then(|| format!("{}: {}", counted(cases.len(), "case"), some_cases(cases))),
        lapse.as_ref().map(|lapse| format!("no longer holds: {lapse}")),
        (!unknown.is_empty()).then(|| format!("names no known case: {}", some_of(unknown, 2))),
    ];
    let effect = effects.into_iter().flatten().reduce(|one, other| format!("{one}; {other}"));
    WaiverRow {
        reason: flowed(&waiver.reason),
        subject: clipped(&subject, LONGEST_OBSERVATION),
        term: visible_line(&waiver.term().unwrap_or("no limit".into())),
        effect: visible_line(&effect.unwrap_or("not needed".into())),
    }
}

fn run_row((part, number): (&MergedPart, usize)) -> [String; 5] {
    let kind = match (part.retest, &part.mended) {
        (true, Some(what)) => format!("Retest, after this was mended: {}", flowed(what)),
        (true, None) => "Retest".into(),
        (false, _) => "First test".into(),
    };
    let shard = part.shard.map(|shard| format!(", share {shard}")).unwrap_or_default();
    let serial = part.device.serial.as_ref().map(|serial| format!(", serial number {}", visible_line(serial)));
    let item = stated(part.device.firmware.as_ref()) + &serial.unwrap_or_default();
    [number.to_string(), kind, to_the_minute(part.started), item, counted(part.cases.len(), "case") + &shard]
}

fn retest(case: &CaseResult) -> Retest {
    let mut before = None;
    let told = |attempt: &CaseResult| {
        let run = attempt.part.map(|number| format!("Run {number}: ")).unwrap_or_default();
        let why = match (attempt.verdict, gravest_first(attempt, Severity::Error).first()) {
            (Verdict::Pass, _) => String::new(),
            (Verdict::Fail, Some(finding)) => observation(finding, 160),
            _ => clipped(&headline(attempt), 160),
        };
        let is_same = before.replace(why.clone()).is_some_and(|before| before == why && !why.is_empty());
        format!(
            "{run}{}{}",
            verdict_name(attempt.verdict),
            if is_same { ", in the same way.".into() } else { format!(". {why}") }
        )
    };
    Retest {
        id: clipped(&case.id, 100),
        verdict: verdict_name(case.verdict),
        attempts: case.attempts().into_iter().map(told).collect(),
    }
}
