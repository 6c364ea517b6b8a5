//! The verdict by standard: what is proved of each specification, clause and role.

mod claims;
mod outcome;
mod row;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

pub use self::claims::CaseClaims;
pub use self::outcome::{Judgement, Outcome, Tally};
use self::row::Evidence;
use super::{
    breaches::{Breach, Subject, breaches},
    rules::WatchedRule,
    run::Run,
};
use crate::{
    check::Severity,
    result::{CaseResult, Verdict},
    runner::Selection,
    suite::{
        Suite,
        case::Case,
        profile::{Declaration, Profile, Role},
        requirements::Requirement,
    },
};

#[derive(Serialize)]
#[serde(transparent)]
pub struct Standards<'a>(pub Vec<Standard<'a>>);

#[derive(Serialize)]
pub struct Standard<'a> {
    pub specification: &'a str,
    /// Its every duty is a row. Otherwise the verdict speaks of a selection alone.
    pub complete: bool,
    #[serde(flatten)]
    pub verdicts: Verdicts,
    /// Each takes in its subclauses, which follow it.
    pub clauses: Vec<Clause<'a>>,
    pub requirements: Vec<RowVerdict<'a>>,
    /// Rules that rest on it and name no requirement. Each counts as a failed row.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub broken_rules: Vec<&'a str>,
}

#[derive(Serialize)]
pub struct Clause<'a> {
    pub clause: &'a str,
    #[serde(flatten)]
    pub verdicts: Verdicts,
    #[serde(skip)]
    rows: Vec<&'a Requirement>,
}

/// On some rows: as a whole, and in each role that they bind.
#[derive(Serialize)]
pub struct Verdicts {
    #[serde(flatten)]
    pub whole: Tally,
    pub roles: BTreeMap<Role, Tally>,
}

#[derive(Serialize)]
pub struct RowVerdict<'a> {
    pub id: &'a str,
    #[serde(flatten)]
    pub whole: Judgement,
    pub roles: BTreeMap<Role, Judgement>,
    #[serde(skip)]
    pub requirement: &'a Requirement,
}

impl Run {
    /// Of a merged run, with every claim of any part.
    pub fn declaration(&self) -> Declaration {
        let mut declaration = Declaration::stored_in(&self.header.profile);
        self.other_declarations().for_each(|other| declaration.widen(&other));
        declaration
    }

    fn other_declarations(&self) -> impl Iterator<Item = Declaration> {
        self.header.parts.iter().filter_map(|part| part.profile.as_ref()).map(Declaration::stored_in)
    }

    /// What a reader must know before trusting the verdict by standard.
    pub fn doubts(&self) -> Vec<&'static str> {
        let first = Declaration::stored_in(&self.header.profile).to_json();
        let doubts = [
            (
                self.header.claims.is_none(),
                "This run does not record the cases that it left out, so \"proved\" speaks only of those that it has.",
            ),
            (
                self.other_declarations().any(|other| other.to_json() != first),
                "The parts of this run differ in their declarations. Whatever one of them claims counts as claimed.",
            ),
        ];
        doubts.into_iter().filter_map(|(holds, doubt)| holds.then_some(doubt)).collect()
    }
}

impl<'a> Standards<'a> {
    pub fn of(run: &'a Run) -> Self {
        let header = &run.header;
        let claims = CaseClaims::completed(header.claims.as_deref().unwrap_or_default(), &run.cases);
        let declaration = run.declaration();
        let evidence = Evidence::new(&declaration, &claims, &header.rules, &run.cases, &header.selected);
        let mut standards =
            Self::judged(header.catalogue.iter(), &header.complete_standards, |row| evidence.judge(row));
        for breach in breaches(run, Severity::Error) {
            let Some(index) = standards.resting_place(&breach) else { continue };
            let failed = claims.iter().filter(|claims| breach.cases.iter().any(|case| case.id == claims.id));
            let roles: Vec<_> = failed.flat_map(|claims| Role::among(&claims.needs)).collect();
            let Standard { verdicts, broken_rules, .. } = &mut standards.0[index];
            let in_roles = verdicts.roles.iter_mut().filter(|(role, _)| roles.contains(role)).map(|(_, tally)| tally);
            in_roles.chain([&mut verdicts.whole]).for_each(Tally::add_failure);
            broken_rules.push(breach.id());
        }
        standards
    }

    /// For a rule that names no requirement, the standard that its clause names first.
    fn resting_place(&self, breach: &Breach) -> Option<usize> {
        let clause = breach.findings[0].clause.as_ref().filter(|_| matches!(breach.subject, Subject::Rule(_)))?;
        let clause = clause.replace("RFC ", "RFC");
        let position = |word: &str| self.0.iter().position(|standard| standard.specification == word);
        clause.split([' ', ',', ';']).find_map(position)
    }

    /// Those breaches that no standard counts.
    pub(super) fn unplaced<'b>(&self, breaches: &'b [Breach<'b>]) -> impl Iterator<Item = &'b Breach<'b>> {
        breaches
            .iter()
            .filter(|breach| matches!(breach.subject, Subject::Rule(_)) && self.resting_place(breach).is_none())
    }

    /// What a run of the whole suite could show at best. `obstacle` gives the result of a case that will not run.
    pub fn planned(suite: &'a Suite, profile: &Profile, obstacle: impl Fn(&Case) -> Option<CaseResult>) -> Self {
        let (declaration, rules) = (profile.declaration(), WatchedRule::all(suite, profile));
        let at_best = |case: &Case| {
            let blank = CaseResult::blank(case, Verdict::Pass, jiff::Timestamp::UNIX_EPOCH);
            let held = suite.catalogue.iter().flat_map(|row| row.applicability.proved_by.clone()).collect();
            CaseResult { proved: blank.requirements.clone(), held, ..blank }
        };
        let results: Vec<_> = suite.cases.iter().map(|case| obstacle(case).unwrap_or_else(|| at_best(case))).collect();
        let claims = CaseClaims::all(suite);
        let evidence = Evidence::new(&declaration, &claims, &rules, &results, &[]);
        Self::judged(suite.catalogue.iter(), &suite.catalogue.complete, |row| {
            let mut verdict = evidence.judge(row);
            let judgements = verdict.roles.values_mut().chain([&mut verdict.whole]);
            judgements.filter(|one| one.verdict == Outcome::Proved).for_each(|one| one.verdict = Outcome::Provable);
            verdict
        })
    }

    fn judged(
        rows: impl Iterator<Item = &'a Requirement>,
        complete: &BTreeSet<String>,
        judge: impl Fn(&'a Requirement) -> RowVerdict<'a>,
    ) -> Self {
        let mut specifications: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        rows.for_each(|row| specifications.entry(row.specification()).or_default().push(judge(row)));
        let standard = |(specification, requirements): (&'a str, Vec<RowVerdict<'a>>)| Standard {
            specification,
            complete: complete.contains(specification),
            verdicts: Verdicts::of(&Vec::from_iter(&requirements)),
            clauses: clauses(&requirements),
            requirements,
            broken_rules: Vec::new(),
        };
        let mut standards: Vec<_> = specifications.into_iter().map(standard).collect();
        standards.sort_by_key(|standard| !standard.complete);
        Self(standards)
    }

    /// Leaves out what was not asked for. What stays has the verdict on all its rows, shown or not.
    pub fn narrow(&mut self, selection: &Selection) {
        let is_asked = |role: &Role| selection.roles.is_empty() || selection.roles.contains(role);
        for standard in &mut self.0 {
            standard.requirements.retain(|row| selection.covers(row.requirement));
            standard.clauses.retain(|Clause { clause, rows, .. }| {
                let is_inside = rows.iter().all(|row| selection.names(&row.id));
                rows.iter().any(|row| selection.covers(row) && (is_inside || row.clause() == *clause))
            });
            let clauses = standard.clauses.iter_mut().map(|clause| &mut clause.verdicts);
            clauses.chain([&mut standard.verdicts]).for_each(|part| part.roles.retain(|role, _| is_asked(role)));
            standard.requirements.iter_mut().for_each(|row| row.roles.retain(|role, _| is_asked(role)));
        }
        self.0.retain(|standard| !standard.requirements.is_empty());
    }
}

impl<'a> Standard<'a> {
    /// The rows of the clause itself that are not proved, and so have a reason.
    pub fn exceptions(&self, clause: &Clause) -> impl Iterator<Item = &RowVerdict<'a>> {
        self.requirements.iter().filter(|row| row.requirement.clause() == clause.clause && row.whole.reason.is_some())
    }
}

impl Clause<'_> {
    /// The roles that it binds, unless it says the same of all: `controlling`, or `controlling: failed; ...`.
    pub fn roles_in_brief(&self) -> Option<String> {
        let Verdicts { whole, roles } = &self.verdicts;
        let is_uniform = roles.values().all(|tally| tally.verdict == whole.verdict);
        let names: Vec<_> = roles.keys().map(|role| role.name()).collect();
        match is_uniform {
            true => (names.len() < Role::ALL.len()).then(|| names.join(", ")),
            false => Some(self.verdicts.by_role()),
        }
    }
}

impl Verdicts {
    fn of(rows: &[&RowVerdict]) -> Self {
        let in_role = |role| {
            let judgements: Vec<_> = rows.iter().filter_map(|row| row.roles.get(&role)).collect();
            (!judgements.is_empty()).then(|| (role, Tally::of(judgements)))
        };
        Self {
            whole: Tally::of(rows.iter().map(|row| &row.whole).collect()),
            roles: Role::ALL.into_iter().filter_map(in_role).collect(),
        }
    }

    /// Such as `controlling: proved; participating: failed`.
    pub fn by_role(&self) -> String {
        self.roles.iter().map(|(role, tally)| format!("{role}: {}", tally.verdict)).collect::<Vec<_>>().join("; ")
    }
}

/// Every clause that has rows, and every one above that joins several.
fn clauses<'a>(rows: &[RowVerdict<'a>]) -> Vec<Clause<'a>> {
    let mut under: BTreeMap<&str, Vec<&RowVerdict>> = BTreeMap::new();
    for row in rows {
        let clause = row.requirement.clause();
        let is_numbered = clause.starts_with(|first: char| first.is_ascii_digit());
        let above = clause.match_indices('.').filter(|_| is_numbered).map(|(end, _)| &clause[..end]);
        above.chain([clause]).for_each(|name| under.entry(name).or_default().push(row));
    }
    let is_told = |name: &str, rows: &[&RowVerdict]| {
        let next_level =
            |row: &&RowVerdict| row.requirement.clause()[name.len()..].split('.').nth(1).map(str::to_owned);
        let levels: BTreeSet<_> = rows.iter().map(next_level).collect();
        levels.len() > 1 || levels.contains(&None)
    };
    let told = under.into_iter().filter(|(name, rows)| is_told(name, rows));
    let mut clauses: Vec<_> = told
        .map(|(clause, rows)| Clause {
            clause,
            verdicts: Verdicts::of(&rows),
            rows: rows.iter().map(|row| row.requirement).collect(),
        })
        .collect();
    clauses.sort_by_cached_key(|clause| place_in_text(clause.clause));
    clauses
}

/// Puts 6.3.4.4.2 before 6.3.4.4.11, and 6.5.4.2 before 6.5.4.2A.
fn place_in_text(clause: &str) -> Vec<(Option<u32>, &str)> {
    let levels = clause.split('.').map(|level| level.split_at(level.bytes().take_while(u8::is_ascii_digit).count()));
    levels.map(|(number, rest)| (number.parse().ok(), rest)).collect()
}
