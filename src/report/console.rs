//! Progress and the summary, on standard output.

use std::{
    collections::HashSet,
    io::{self, IsTerminal},
    path::Path,
};

use super::{
    causes::Sorter,
    gate::{Status, Waived},
    origin::BUILT_IN_FILES,
    output::print_styled,
    recap::Recap,
    rules::{rule_counts, rule_rows},
    run::{Header, Run},
    summary::{Summary, case_counts, standard_lines},
    text::{abridged_text, counted, verdict_name},
    visible::visible_line,
};
use crate::{
    check::Severity,
    result::{CaseResult, Verdict},
};

/// In a run of more cases, only the summary tells of those that are skipped.
const MOST_WITH_SKIPS: usize = 40;

#[derive(Clone, Copy)]
pub(super) enum Colour {
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
}

pub struct Console {
    colour: bool,
    finished: usize,
    /// What has been told so far.
    told: Option<Sorter>,
    told_reasons: HashSet<Option<String>>,
}

impl Console {
    pub fn new() -> Self {
        let unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self { colour: io::stdout().is_terminal() && !unwanted, ..Self::plain() }
    }

    pub(super) fn plain() -> Self {
        Self { colour: false, finished: 0, told: None, told_reasons: HashSet::new() }
    }

    pub fn begin(&self, header: &Header) {
        let mut text = format!("Running {} against {}", counted(header.planned.len(), "case"), header.device.title());
        // A device with no name goes by its address already.
        let address = header
            .device
            .address
            .as_ref()
            .filter(|address| !address.split(' ').next().is_some_and(|host| text.ends_with(host)));
        text.extend(address.map(|address| format!(" at {address}")));
        text.extend(header.shard.map(|shard| format!(", shard {shard}")));
        text.extend(header.shuffle_seed.map(|seed| format!(", shuffled with seed {seed}")));
        print_styled(&(visible_line(&text) + "\n"));
    }

    /// One line for a finished case, then those of its errors and warnings that no earlier case had.
    pub fn case(&mut self, header: &Header, case: &CaseResult) {
        self.finished += 1;
        print_styled(&self.case_lines(header, case));
    }

    pub fn summary(&self, run: &Run, folder: &Path) {
        print_styled(&self.summary_lines(run, folder));
    }

    fn case_lines(&mut self, header: &Header, case: &CaseResult) -> String {
        let repeats = self.told.get_or_insert_with(|| Sorter::new(header)).repeats_in(case);
        let mut details = abridged_text(header, case, Severity::Warning, &repeats);
        if matches!(case.verdict, Verdict::NotApplicable | Verdict::NotRun) {
            if header.planned.len() > MOST_WITH_SKIPS {
                return String::new();
            } else if self.told_reasons.contains(&case.reason) {
                details.clear();
            }
        }
        self.told_reasons.insert(case.reason.clone());
        let total = header.planned.len().to_string();
        let progress = self.paint(Colour::Dim, &format!("[{:>1$}/{total}]", self.finished, total.len()));
        let time = self.paint(Colour::Dim, &format!("({:.2} s)", case.seconds));
        let mut text = format!("{progress} {} {} {time}\n", self.label(header, case), visible_line(&case.id));
        for line in details.lines() {
            let colour = [
                ("error[", Colour::Red),
                ("warning[", Colour::Yellow),
                ("  | -", Colour::Green),
                ("  | +", Colour::Red),
            ]
            .into_iter()
            .find_map(|(start, colour)| line.starts_with(start).then_some(colour));
            text += &format!("    {}\n", colour.map_or_else(|| line.into(), |colour| self.paint(colour, line)));
        }
        text
    }

    fn summary_lines(&self, run: &Run, folder: &Path) -> String {
        let summary = Summary::of(run);
        let mut lines = vec![
            String::new(),
            self.paint(Colour::Bold, &summary.lead)
                + if run.header.is_of_chosen_cases() { ", as only some cases were chosen" } else { "" },
            format!("  Requirements  {}", summary.requirement_counts()),
            format!("  Cases         {} ({:.1} s)", case_counts(run), run.seconds()),
            format!(
                "  Reports       {} (report.html, customer.html, junit.xml, results.json)",
                visible_line(&folder.to_string_lossy())
            ),
        ];
        // A run of the first release had no monitors.
        if !run.header.rules.is_empty() {
            lines.insert(3, format!("  Monitor rules {}", rule_counts(&rule_rows(&run.header.rules, &run.cases))));
        }
        lines.splice(3..3, standard_lines(run).iter().map(|(heading, text)| format!("  {heading:<13} {text}")));
        let recap = Recap::of(run, self);
        lines.extend(recap.lines());
        lines.extend(run.cites_built_in_files().then(|| format!("  {BUILT_IN_FILES}")));
        let mut cautions = summary.cautions.iter().map(|caution| self.paint(Colour::Yellow, caution));
        lines.extend(cautions.next());
        lines.extend(recap.hints(&folder.to_string_lossy()));
        lines.extend(cautions);
        let colour = match run.status() {
            Status::Passed if run.is_plain_pass() => Colour::Green,
            Status::Failed => Colour::Red,
            Status::Passed | Status::Undecided => Colour::Yellow,
        };
        lines.push(self.paint(colour, &summary.conclusion));
        lines.join("\n") + "\n"
    }

    pub(super) fn label(&self, header: &Header, case: &CaseResult) -> String {
        let name = verdict_name(case.verdict).to_uppercase();
        match (case.verdict, header.waived(case)) {
            (_, Waived::Known(_)) => self.paint(Colour::Yellow, "FAIL (waived)"),
            (_, Waived::Stale(_)) => self.paint(Colour::Yellow, &format!("{name} (stale waiver)")),
            (_, Waived::Lapsed(..)) => self.paint(Colour::Red, "FAIL (lapsed waiver)"),
            (Verdict::Pass, _) if case.has_overturned_failure() => self.paint(Colour::Yellow, "PASS (after a failure)"),
            (Verdict::Pass, _) => self.paint(Colour::Green, &name),
            (Verdict::Fail, _) => self.paint(Colour::Red, &name),
            (Verdict::Inconclusive | Verdict::Error, _) => self.paint(Colour::Yellow, &name),
            (Verdict::NotApplicable | Verdict::NotRun, _) => self.paint(Colour::Dim, &name),
        }
    }

    pub(super) fn paint(&self, colour: Colour, text: &str) -> String {
        if self.colour { format!("\x1b[{}m{text}\x1b[0m", colour as u8) } else { text.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::examples::{failing, hostile, run_of};

    #[test]
    fn the_summary_leads_with_the_device_and_what_is_untested() {
        let mut run = run_of(vec![failing("a")]);
        let text = Console::plain().summary_lines(&run, Path::new("out"));
        assert!(text.starts_with("\nBench IWF: 2 of 3 requirements left untested\n"), "{text}");
        assert!(text.ends_with("Failed: the device failed 1 case.\n") && !text.contains("eference"), "{text}");
        run.header.device.reference = true;
        assert!(
            Console::plain()
                .summary_lines(&run, Path::new("out"))
                .starts_with("\nReference IWF (built in, not a real device): 2")
        );
    }

    #[test]
    fn the_only_control_codes_are_our_own_colours() {
        let run = hostile();
        let shown = |mut console: Console| {
            console.case_lines(&run.header, &run.cases[0]) + &console.summary_lines(&run, Path::new("out"))
        };
        assert!(shown(Console::plain()).chars().all(|character| character == '\n' || !character.is_control()));
        let coloured = shown(Console { colour: true, ..Console::plain() });
        assert!(coloured.contains("\x1b[31mFAIL\x1b[0m"));
        assert_eq!(
            regex_lite::Regex::new("\x1b\\[[0-9]+m").unwrap().replace_all(&coloured, ""),
            shown(Console::plain())
        );
    }
}
