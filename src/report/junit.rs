//! `junit.xml`, in the form that Jenkins's schema accepts.

use std::io::{self, Write};

use quick_xml::{
    Writer,
    events::{BytesDecl, BytesText, Event},
};

use super::{
    gate::Waived,
    run::Run,
    summary::{BASIS, Summary, incomplete_notice},
    text::{case_text, headline, verdict_name, waiver_notice},
    visible::visible_line,
};
use crate::{
    check::Severity,
    result::{CaseResult, Verdict},
};

#[derive(Clone, Copy, PartialEq)]
enum Marker {
    Failure,
    Error,
    Skipped,
}

struct Testcase {
    name: String,
    seconds: f64,
    /// With its type and message. A pass has none.
    mark: Option<(Marker, &'static str, String)>,
    text: String,
}

pub fn write(run: &Run, out: impl Write) -> io::Result<()> {
    let testcases = testcases(run);
    let count = |mark| testcases.iter().filter(|case| case.mark.as_ref().is_some_and(|its| its.0 == mark)).count();
    let totals = [
        ("tests", testcases.len().to_string()),
        ("failures", count(Marker::Failure).to_string()),
        ("errors", count(Marker::Error).to_string()),
        ("time", format!("{:.3}", run.seconds())),
    ];
    let totals = || totals.iter().map(|(name, value)| (*name, value.as_str()));
    let summary = Summary::of(run);

    let mut xml = Writer::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let suites = xml.create_element("testsuites").with_attribute(("name", "iwftest")).with_attributes(totals());
    suites.write_inner_content(|xml| {
        xml.create_element("testsuite")
            .with_attribute(("name", visible_line(&run.header.device.title()).as_str()))
            .with_attributes(totals())
            .with_attribute(("skipped", count(Marker::Skipped).to_string().as_str()))
            .with_attribute(("timestamp", run.header.started.strftime("%Y-%m-%dT%H:%M:%S").to_string().as_str()))
            .write_inner_content(|xml| {
                xml.create_element("properties").write_inner_content(|xml| write_properties(xml, run, &summary))?;
                testcases.iter().try_for_each(|testcase| testcase.write(xml))?;
                let lines = [&summary.lead].into_iter().chain(&summary.cautions).chain([&summary.conclusion]);
                let text: String = lines.map(|line| format!("{line}\n")).collect();
                xml.create_element("system-out").write_text_content(BytesText::new(&text)).map(drop)
            })
            .map(drop)
    })?;
    xml.get_mut().write_all(b"\n")
}

fn write_properties(xml: &mut Writer<impl Write>, run: &Run, summary: &Summary) -> io::Result<()> {
    let (header, device) = (&run.header, &run.header.device);
    let off: Vec<_> = header.rules.iter().filter(|rule| rule.off).map(|rule| rule.id.as_str()).collect();
    let properties = [
        ("device", Some(device.title())),
        ("requirements.untested", Some(summary.untested.to_string())),
        ("requirements.total", Some(header.catalogue.len().to_string())),
        ("device.vendor", device.vendor.clone()),
        ("device.model", device.model.clone()),
        ("device.firmware", device.firmware.clone()),
        ("device.serial", device.serial.clone()),
        ("device.reference", Some(device.reference.to_string())),
        ("lab", header.lab.clone()),
        ("operator", header.operator.clone()),
        ("tool.version", Some(header.tool_version.clone())),
        ("cases.digest", Some(header.cases_digest.clone())),
        ("dialect", Some(header.dialect.clone())),
        ("shard", header.shard.map(|shard| shard.to_string())),
        ("shuffle.seed", header.shuffle_seed.map(|seed| seed.to_string())),
        ("rules.off", Some(off.join(" ")).filter(|_| !off.is_empty())),
        ("complete", Some(run.complete.to_string())),
        ("basis", Some(BASIS.into())),
    ];
    for (name, value) in properties {
        if let Some(value) = value {
            xml.create_element("property")
                .with_attributes([("name", name), ("value", &visible_line(&value))])
                .write_empty()?;
        }
    }
    Ok(())
}

fn testcases(run: &Run) -> Vec<Testcase> {
    let bare =
        |name: &str, mark| Testcase { name: visible_line(name), seconds: 0.0, mark: Some(mark), text: String::new() };
    let finished = run.cases.iter().map(|case| Testcase::of(run, case));
    let unfinished = run
        .unfinished()
        .into_iter()
        .map(|id| bare(id, (Marker::Skipped, "not run", "The run ended before this case.".into())));
    // Without this, a CI system that reads only this file would show a run that was cut short as green.
    let incomplete = incomplete_notice(run).map(|notice| bare("run/complete", (Marker::Error, "incomplete", notice)));
    finished.chain(unfinished).chain(incomplete).collect()
}

impl Testcase {
    fn of(run: &Run, case: &CaseResult) -> Self {
        let notice = || visible_line(&waiver_notice(&run.header, case).unwrap_or_default());
        let plain = |mark| Some((mark, verdict_name(case.verdict), headline(case)));
        let mark = match (case.verdict, run.header.gate.waived(case)) {
            (_, Waived::Known(_)) => Some((Marker::Skipped, "waived", notice())),
            (_, Waived::Stale(_)) => Some((Marker::Error, "stale waiver", notice())),
            (Verdict::Pass, _) => None,
            (Verdict::Fail, _) => plain(Marker::Failure),
            (Verdict::Inconclusive | Verdict::Error, _) => plain(Marker::Error),
            (Verdict::NotApplicable | Verdict::NotRun, _) => plain(Marker::Skipped),
        };
        let text = case_text(&run.header, case, Severity::Note);
        Self { name: visible_line(&case.id), seconds: case.seconds, mark, text }
    }

    fn write(&self, xml: &mut Writer<impl Write>) -> io::Result<()> {
        let class = self.name.split_once('/').map_or("iwftest".into(), |(topic, _)| format!("iwftest.{topic}"));
        let time = format!("{:.3}", self.seconds);
        let element = xml.create_element("testcase").with_attributes([
            ("name", &*self.name),
            ("classname", &class),
            ("time", &time),
        ]);
        if self.mark.is_none() && self.text.is_empty() {
            return element.write_empty().map(drop);
        }
        element.write_inner_content(|xml| {
            let child = match &self.mark {
                None => xml.create_element("system-out"),
                Some((mark, kind, message)) => {
                    let name = match mark {
                        Marker::Failure => "failure",
                        Marker::Error => "error",
                        Marker::Skipped => "skipped",
                    };
                    xml.create_element(name).with_attributes([("type", *kind), ("message", message)])
                }
            };
            child.write_text_content(BytesText::new(&self.text)).map(drop)
        })?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;
    use crate::report::examples::{every_verdict, hostile, waiver};

    fn rendered(run: &Run) -> String {
        let mut bytes = Vec::new();
        write(run, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    fn marks(run: &Run) -> Vec<String> {
        let xml = rendered(run);
        let document = roxmltree::Document::parse(&xml).unwrap();
        let testcases = document.descendants().filter(|node| node.has_tag_name("testcase"));
        testcases.map(|node| node.first_element_child().map_or("-", |mark| mark.tag_name().name()).into()).collect()
    }

    #[test]
    fn each_verdict_has_its_element() {
        let mut run = every_verdict();
        assert_eq!(marks(&run), ["-", "failure", "error", "error", "skipped", "skipped"]);
        assert!(rendered(&run).contains(r#"tests="6" failures="1" errors="2""#));
        run.header.gate.waivers = vec![waiver("call/pass"), waiver("call/fail")];
        assert_eq!(marks(&run)[..2], ["error", "skipped"]);
    }

    #[test]
    fn a_run_cut_short_is_an_error() {
        let Run { header, mut cases, finished, .. } = every_verdict();
        cases.truncate(1);
        let marks = marks(&Run::new(header, cases, finished, None));
        assert_eq!(marks, ["-", "skipped", "skipped", "skipped", "skipped", "skipped", "error"]);
    }

    #[test]
    fn a_failure_carries_the_console_text_whatever_the_device_sent() {
        let run = hostile();
        let xml = rendered(&run);
        let document = roxmltree::Document::parse(&xml).unwrap();
        let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
        assert_eq!(failure.text().unwrap(), case_text(&run.header, &run.cases[0], Severity::Warning));
    }

    #[test]
    #[ignore = "needs xmllint and the JUnit schema"]
    fn xmllint_finds_it_valid_whatever_the_device_sent() {
        let schema = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/schemas/junit-10.xsd");
        let Run { header, finished, .. } = every_verdict();
        let long_and_empty = Run::new(header, Vec::new(), finished + jiff::SignedDuration::from_hours(30), None);
        for run in [every_verdict(), hostile(), long_and_empty] {
            let file = tempfile::NamedTempFile::new().unwrap();
            write(&run, file.as_file()).unwrap();
            let output =
                Command::new("xmllint").args(["--noout", "--schema", schema]).arg(file.path()).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        }
    }
}
