//! What a fault can break: a requirement that cases claim, or the rule of a monitor, which watches every case.

use super::{SelfTestOptions, claims_of};
use crate::check::{Finding, Severity};
use crate::monitor::{MonitorRule, rules_of};
use crate::runner::faults::FaultEntry;
use crate::suite::Suite;
use crate::suite::case::Case;
use crate::suite::profile::Profile;
use crate::suite::requirements::Weight;
use crate::suite::yaml::Problem;

pub struct Duties<'a> {
    suite: &'a Suite,
    profile: Profile,
    rules: Vec<MonitorRule>,
}

impl<'a> Duties<'a> {
    pub fn of(suite: &'a Suite) -> Self {
        Self { suite, profile: Profile::reference(), rules: rules_of(suite) }
    }

    pub fn check(&self, entry: &FaultEntry) -> Result<(), Problem> {
        entry.check_breaks(&self.suite.catalogue, &self.rules)
    }

    fn rule(&self, id: &str) -> Option<&MonitorRule> {
        self.rules.iter().find(|rule| rule.id.as_str() == id)
    }

    /// Whether the entry is to be tried on the case.
    pub fn concerns(&self, entry: &FaultEntry, case: &Case) -> bool {
        entry.is_for(&case.id) && (!entry.is_fault() || entry.breaks.iter().any(|id| self.can_catch(entry, id, case)))
    }

    /// Whether the case judges this one of the duties that the fault breaks.
    pub fn can_catch(&self, fault: &FaultEntry, id: &str, case: &Case) -> bool {
        let is_watched = || self.rules.iter().any(|rule| rule.id.as_str() == id || rule.names(id));
        claims_of(case).any(|claim| claim == id) || !fault.cases.is_empty() && is_watched()
    }

    /// What a finding must at least weigh to catch a breach of this duty.
    pub fn severity(&self, id: &str) -> Severity {
        match (self.suite.catalogue.get(id), self.rule(id)) {
            (Some(row), _) if row.weight_under(&self.profile) != Weight::Fails => Severity::Warning,
            (None, Some(rule)) => rule.severity,
            _ => Severity::Error,
        }
    }

    pub fn is_breach(&self, id: &str, finding: &Finding) -> bool {
        (finding.rule.as_str() == id || finding.requirements.iter().any(|named| named == id))
            && finding.severity >= self.severity(id)
    }

    pub fn requirements_without_fault(&self, entries: &[FaultEntry], options: &SelfTestOptions) -> Vec<String> {
        let is_claimed = |id: &str| {
            self.suite.cases.iter().any(|case| options.takes_case(&case.id) && claims_of(case).any(|claim| claim == id))
        };
        let has_fault = |id: &str| {
            let mut broken = entries.iter().flat_map(|entry| &entry.breaks);
            broken.any(|broken| broken == id || self.rule(broken).is_some_and(|rule| rule.names(id)))
        };
        let judged = self.suite.catalogue.iter().filter(|row| matches!(row.weight, Weight::Fails | Weight::Warns));
        judged
            .filter(|row| row.applicability.untested.is_none())
            .map(|row| row.id.clone())
            .filter(|id| options.takes_requirement(id))
            .filter(|id| (options.cases.is_empty() && !options.has_own_suite || is_claimed(id)) && !has_fault(id))
            .collect()
    }

    /// Those of contracts get theirs as the self-test runs.
    pub fn rules_without_fault(&self, entries: &[FaultEntry], options: &SelfTestOptions) -> Vec<String> {
        (self.rules.iter().map(|rule| rule.id.to_string()))
            .filter(|id| self.needs_fault(id, options))
            .filter(|id| !entries.iter().any(|entry| entry.breaks.contains(id)))
            .collect()
    }

    pub fn lines_to_try(&self, options: &SelfTestOptions) -> Vec<String> {
        let lines = self.suite.contracts.iter().flat_map(|contract| &contract.lines);
        lines.map(|line| line.rule.to_string()).filter(|id| self.needs_fault(id, options)).collect()
    }

    /// Files of one's own need cover only their own contracts, unless a filter such as `dialog.` asks for more.
    fn needs_fault(&self, rule: &str, options: &SelfTestOptions) -> bool {
        let is_built_in = !options.has_own_suite && !options.has_own_faults;
        let mut own = self.suite.contracts.iter().filter(|contract| !contract.is_borrowed);
        let is_own_line =
            options.has_own_suite && own.any(|contract| contract.lines.iter().any(|line| line.rule.as_str() == rule));
        (is_built_in || is_own_line) && options.cases.is_empty() && options.takes_requirement(rule)
            || options.filters.iter().any(|start| start.contains('.') && rule.starts_with(start))
    }
}
