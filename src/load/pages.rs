//! A load's summary as console text, JSON, JUnit and HTML.

use std::{fmt::Write as _, io};

use askama::Template;
use quick_xml::{Writer, events::BytesText};
use serde::Serialize;

use super::{
    LoadSummary,
    plot::{HEIGHT, Plot, WIDTH, plots},
    statistics::Counts,
    summary::Slice,
};
use crate::report::{HTML, JUNIT, LOAD, Status, counted, visible, visible_line};

const STYLE: &str = include_str!("../../templates/report.css");
const QUARTERS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

#[derive(Serialize, Template)]
#[template(path = "load.html")]
pub struct Pages<'a> {
    pub device: String,
    pub case: String,
    #[serde(flatten)]
    pub summary: &'a LoadSummary,
    /// Whether `failures/` holds the traces of some calls.
    #[serde(skip)]
    pub has_examples: bool,
}

impl Pages<'_> {
    pub fn conclusion(&self) -> String {
        let (summary, counts) = (self.summary, self.summary.counts);
        let word = match summary.status() {
            Status::Passed => "Passed",
            Status::Failed => "Failed",
            Status::Undecided => "Undecided",
        };
        let broken = summary.limits.iter().filter(|judged| !judged.met).count();
        let limits = (broken > 0).then(|| format!("; {} not met", counted(broken, "limit")));
        let pace = (!summary.rate.kept).then_some("; the rate was not kept");
        let started = match counts.started < summary.planned {
            true => format!("cut short after {} of {}", counts.started, counted(summary.planned as usize, "call")),
            false => format!("{} started", counted(counts.started as usize, "call")),
        };
        let Counts { passed, failed, undecided, .. } = counts;
        let (limits, pace) = (limits.unwrap_or_default(), pace.unwrap_or_default());
        format!("{word}: {started}, {passed} passed, {failed} failed, {undecided} undecided{limits}{pace}.")
    }

    fn tone(&self) -> &'static str {
        match self.summary.status() {
            Status::Passed => "pass",
            Status::Failed => "fail",
            Status::Undecided => "undecided",
        }
    }

    fn plots(&self) -> Vec<Plot> {
        // The last interval is cut short, and would look like a drop in the rate.
        let is_whole = |slice: &&Slice| slice.from_seconds + slice.seconds * 0.9 <= self.summary.seconds;
        let timeline = &self.summary.timeline;
        plots(&timeline[..timeline.iter().filter(is_whole).count().max(1).min(timeline.len())])
    }

    fn rate(&self) -> String {
        let rate = &self.summary.rate;
        let wanted = if rate.first == rate.last {
            format!("{}", rate.first)
        } else {
            format!("{} to {}", rate.first, rate.last)
        };
        let achieved = rate.achieved.map(|achieved| format!(", {achieved:.1} achieved")).unwrap_or_default();
        format!("Calls a second: {wanted} wanted{achieved}; {:.1} s in all", self.summary.seconds)
    }

    /// Why calls did not pass, then what else went wrong.
    fn troubles(&self) -> Vec<String> {
        let summary = self.summary;
        let causes = summary.causes.iter().map(|cause| format!("{} x {}", cause.calls, cause.cause));
        let malformed = summary.first_malformed.iter().map(|first| {
            let count = counted(summary.malformed_messages as usize, "malformed message");
            format!("{count} outside any call; the first: {first}")
        });
        let warnings =
            summary.warnings.iter().map(|one| format!("{} x warning {}: {}", one.calls, one.warning, one.example));
        causes
            .chain(malformed)
            .chain(warnings)
            .chain(summary.cautions.iter().chain(&summary.notices).cloned())
            .map(|line| visible_line(&line))
            .collect()
    }

    pub fn text(&self) -> String {
        let mut text = format!("{}: {}\n  {}\n\n", visible_line(&self.device), self.case, self.rate());
        if !self.summary.latencies.is_empty() {
            let columns = ["count", "50%", "95%", "99%", "max"].map(|title| format!(" {title:>9}"));
            let _ = writeln!(text, "  {:<32}{}", "Latency in ms", columns.concat());
        }
        for row in &self.summary.latencies {
            let (name, source) = (visible_line(&row.name), row.source.as_deref().unwrap_or_default());
            let _ = writeln!(
                text,
                "  {name:<32} {:>9} {:>9.2} {:>9.2} {:>9.2} {:>9.2}  {source}",
                row.count, row.p50_ms, row.p95_ms, row.p99_ms, row.max_ms
            );
        }
        for line in self.summary.limits.iter().map(limit_line).chain(self.troubles()) {
            let _ = writeln!(text, "  {line}");
        }
        text
    }

    /// The files of the load's folder.
    pub fn files(&self) -> [(&'static str, Vec<u8>); 3] {
        [(LOAD, self.json().into()), (JUNIT, self.junit().unwrap_or_default()), (HTML, self.html().into())]
    }

    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    fn html(&self) -> String {
        self.render().unwrap_or_default()
    }

    /// One test for the calls, and one for each limit.
    fn junit(&self) -> io::Result<Vec<u8>> {
        let summary = self.summary;
        let calls = match (
            summary.counts.failed + summary.malformed_messages,
            summary.counts.undecided + summary.cautions.len() as u64,
        ) {
            (0, 0) => None,
            (0, _) => Some("error"),
            _ => Some("failure"),
        };
        let mut tests = vec![(self.case.clone(), calls, self.conclusion(), self.text())];
        tests.extend(summary.limits.iter().map(|judged| {
            let mark = (!judged.met).then_some(if judged.value_ms.is_some() { "failure" } else { "error" });
            (judged.limit.clone(), mark, limit_line(judged), limit_line(judged))
        }));
        let count = |wanted| tests.iter().filter(|(_, mark, ..)| *mark == Some(wanted)).count().to_string();
        let totals = [
            ("name", self.device.clone()),
            ("tests", tests.len().to_string()),
            ("failures", count("failure")),
            ("errors", count("error")),
        ];
        let mut xml = Writer::new_with_indent(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_vec(), b' ', 2);
        let totals = totals.map(|(name, value)| (name, visible_line(&value)));
        let suite =
            xml.create_element("testsuite").with_attributes(totals.iter().map(|(name, value)| (*name, value.as_str())));
        suite.with_attribute(("time", format!("{:.3}", summary.seconds).as_str())).write_inner_content(|xml| {
            for (name, mark, message, text) in &tests {
                let test = xml
                    .create_element("testcase")
                    .with_attributes([("name", visible_line(name).as_str()), ("classname", "iwftest.load")]);
                test.write_inner_content(|xml| {
                    let child = xml.create_element(mark.unwrap_or("system-out"));
                    child
                        .with_attributes(mark.map(|_| ("message", message.as_str())))
                        .write_text_content(BytesText::new(&visible(text)))
                        .map(drop)
                })?;
            }
            Ok(())
        })?;
        Ok(xml.into_inner())
    }
}

fn limit_line(judged: &super::summary::Judged) -> String {
    let value = judged.value_ms.map_or("nothing was measured".into(), |value| format!("it was {value:.2} ms"));
    visible_line(&format!("Limit {} {}: {value}", judged.limit, if judged.met { "is met" } else { "is NOT met" }))
}
