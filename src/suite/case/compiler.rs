//! Turns the names in one case into numbers: parties, requirements, labels, calls and variables.

use std::cell::RefCell;

use super::{
    fields::{Fields, choice, items, text},
    plan::{CallName, CaptureId, Claim, Claimed, Index, Label, RequirementId},
    scope::{Resolver, Scope},
    template::{Lexeme, Piece, Template, Variable, tokens},
};
use crate::ordinal::Ordinal;
use crate::suite::{
    Severity, SourceLine,
    cast::{Cast, PartyId},
    library::Library,
    profile::Profile,
    requirements::Weight,
    spelling::{Speller, Spelling},
    yaml::{Node, Position, Problem, Value},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Given,
    Steps,
    Undo,
}

pub(super) struct Compiler<'a> {
    pub library: &'a Library,
    pub profile: &'a Profile,
    pub cast: &'a Cast,
    pub resolver: Resolver<'a>,
    pub index: Index,
    pub section: Section,
    /// The parameters in force, for suggestions.
    pub visible: Vec<String>,
    /// For the index, once the case is whole.
    pub mentioned: RefCell<Vec<PartyId>>,
}

impl<'a> Compiler<'a> {
    pub fn new(library: &'a Library, profile: &'a Profile, cast: &'a Cast) -> Self {
        let resolver = Resolver::new(profile);
        let (index, visible, mentioned) = Default::default();
        Self { library, profile, cast, resolver, index, section: Section::Given, visible, mentioned }
    }

    pub fn warn(&self, warning: Problem) {
        self.library.warnings.add(warning);
    }

    pub fn weigh(&self, spelling: Spelling) -> Result<(), Problem> {
        self.library.warnings.weigh(spelling)
    }

    pub fn speller<'s>(&'s self, at: &'s Position) -> Speller<'s> {
        let variables = self.visible.iter().chain(&self.index.captures).map(String::as_str).collect();
        Speller { profile: self.profile, variables, at }
    }

    pub fn party(&mut self, node: &Node) -> Result<PartyId, Problem> {
        let party = self.party_named(text(node)?, &node.at)?;
        if !self.index.parties.contains(&party) {
            self.index.parties.push(party);
        }
        Ok(party)
    }

    /// A party that the harness plays.
    pub fn own_party(&mut self, node: &Node) -> Result<PartyId, Problem> {
        let party = self.party(node)?;
        if self.cast[party].in_iwf {
            let cause = format!("`{}` is homed in the IWF, so the harness cannot play it", self.cast[party].name);
            return Err(Problem::new(&node.at, cause).hint("reach the radio side with an `lmr` or `observe` step"));
        }
        Ok(party)
    }

    fn party_named(&self, name: &str, at: &Position) -> Result<PartyId, Problem> {
        self.cast.named(name).ok_or_else(|| Problem::unknown(at, "user or group", name, self.cast.names()))
    }

    pub fn template(&self, node: &Node) -> Result<Template, Problem> {
        let mut template = Template::default();
        for token in tokens(text(node)?).unwrap_or_default() {
            match token {
                Lexeme::Text(text) => template.push_text(text),
                Lexeme::Dollar => template.push_text("$"),
                Lexeme::Variable(name) => template.0.push(Piece::Variable(self.variable(name, &node.at)?)),
            }
        }
        Ok(template)
    }

    fn variable(&self, name: &str, at: &Position) -> Result<Variable, Problem> {
        let Some((party, member)) = name.split_once('.') else {
            let capture = self.index.captures.iter().position(|known| known == name).map(CaptureId);
            return capture.map(Variable::Captured).ok_or_else(|| self.unknown_variable(name, at));
        };
        let party = self.party_named(party, at)?;
        if !self.mentioned.borrow().contains(&party) {
            self.mentioned.borrow_mut().push(party);
        }
        Ok(match member {
            "id" => Variable::Id(party),
            "client" => Variable::Client(party),
            "unique" => Variable::Unique,
            "token" if self.index.clients.contains(&party) => Variable::Token(party),
            "token" => {
                return Err(Problem::new(at, "only a client has a token").hint("name the user in the case's `clients`"));
            }
            _ => Variable::Contact(party),
        })
    }

    fn unknown_variable(&self, name: &str, at: &Position) -> Problem {
        let problem = Problem::unknown(at, "variable", name, self.visible.iter().chain(&self.index.captures));
        match (&problem.hint, self.cast.named(name)) {
            (_, Some(_)) => problem.hint(format!("did you mean `{name}.id`?")),
            (None, None) => {
                problem.hint("a variable is a parameter, a captured value, or a setting such as `alice.id`")
            }
            _ => problem,
        }
    }

    /// In a condition a misspelt parameter would otherwise just be true.
    pub fn refuse_unknown_variables(&self, node: &Node, scope: &Scope) -> Result<(), Problem> {
        let params = || scope.params.iter().map(|(name, _)| name);
        for token in tokens(text(node)?).unwrap_or_default() {
            match token {
                Lexeme::Variable(name) if name.contains('.') => drop(self.variable(name, &node.at)?),
                Lexeme::Variable(name) => return Err(Problem::unknown(&node.at, "parameter", name, params())),
                _ => {}
            }
        }
        Ok(())
    }

    /// Text that has to be known before the run.
    pub fn literal(&self, node: &Node) -> Result<String, Problem> {
        let template = self.template(node)?;
        let literal = template.literal().map(str::to_owned);
        literal.ok_or_else(|| Problem::new(&node.at, "identities and captured values cannot be used here"))
    }

    /// The `proves` and `severity` of a step or a group of checks.
    pub fn claim(&mut self, fields: Fields, scope: &Scope) -> Result<Claim, Problem> {
        let severities = [("error", Severity::Error), ("warning", Severity::Warning), ("note", Severity::Note)];
        let written = fields.read("severity", |node| choice(node, "severity", &severities))?;
        let mut heaviest = None;
        let mut requirements = Vec::new();
        for node in fields.get("proves").map_or(&[][..], items).iter().filter(|node| !matches!(node.value, Value::Null))
        {
            let (id, severity) = self.requirement(node, scope)?;
            if self.section == Section::Steps {
                heaviest = heaviest.max(Some(severity));
                requirements.push(self.claim_site(id));
            } else if scope.fragments.is_empty() {
                return Err(
                    Problem::new(&node.at, "nothing is proved in `given` or `undo`").hint("move the step to `steps`")
                );
            }
        }
        let severity = written.unwrap_or(Severity::Error).min(heaviest.unwrap_or(Severity::Error));
        let source = std::iter::once(source_line(fields.at)).chain(scope.callers.iter().cloned()).collect();
        Ok(Claim { requirements, severity, source })
    }

    fn requirement(&self, node: &Node, scope: &Scope) -> Result<(String, Severity), Problem> {
        let id = match (text(node)?, &scope.clause) {
            (short, Some(clause)) if !short.contains('/') => format!("{clause}/{short}"),
            (short, None) if !short.contains('/') => {
                let problem = Problem::new(&node.at, format!("`{short}` is only the end of a requirement's ID"));
                return Err(
                    problem.hint("give the case a `clause`, or write the whole ID as `iwftest coverage` shows it")
                );
            }
            (id, _) => id.to_owned(),
        };
        let catalogue = &self.library.catalogue;
        let row = catalogue.find(&id, &node.at)?;
        if let (Some(_), Some(place)) = (&row.applicability.untested, catalogue.place_of(&id)) {
            return Err(Problem::new(&node.at, format!("`{id}` is marked `untested`, so no case proves it"))
                .hint(format!("if this case does, empty that cell, at {place}")));
        }
        match row.weight_under(self.profile) {
            Weight::Internal => Err(Problem::new(&node.at, format!("`{id}` cannot be observed, so no case proves it"))),
            Weight::Warns => Ok((id, Severity::Warning)),
            Weight::Fails | Weight::Tool => Ok((id, Severity::Error)),
        }
    }

    fn claim_site(&mut self, id: String) -> RequirementId {
        let claimed = &mut self.index.requirements;
        let position = claimed.iter().position(|known| known.id == id).unwrap_or_else(|| {
            claimed.push(Claimed { id, sites: 0 });
            claimed.len() - 1
        });
        claimed[position].sites += 1;
        RequirementId(position)
    }

    pub fn define_label(&mut self, node: &Node) -> Result<Label, Problem> {
        Ok(Label(Ordinal::of(define(&mut self.index.labels, text(node)?))))
    }

    pub fn label(&self, node: &Node) -> Result<Label, Problem> {
        find(&self.index.labels, "label", node, "give an earlier step `as: NAME`").map(Ordinal::of).map(Label)
    }

    pub fn since(&self, fields: Fields) -> Result<Option<Label>, Problem> {
        fields.read("since", |node| self.label(node))
    }

    pub fn define_call(&mut self, node: &Node) -> Result<CallName, Problem> {
        Ok(CallName(Ordinal::of(define(&mut self.index.calls, text(node)?))))
    }

    pub fn call(&self, node: &Node) -> Result<CallName, Problem> {
        find(&self.index.calls, "call", node, "give the INVITE's step `call: NAME`").map(Ordinal::of).map(CallName)
    }

    pub fn define_capture(&mut self, name: &str) -> CaptureId {
        CaptureId(define(&mut self.index.captures, name))
    }
}

fn define(names: &mut Vec<String>, name: &str) -> usize {
    names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    })
}

fn find(names: &[String], what: &str, node: &Node, remedy: &str) -> Result<usize, Problem> {
    let name = text(node)?;
    names.iter().position(|known| known == name).ok_or_else(|| {
        let problem = Problem::unknown(&node.at, what, name, names);
        if problem.hint.is_some() { problem } else { problem.hint(remedy) }
    })
}

pub(super) fn source_line(at: &Position) -> SourceLine {
    SourceLine { file: at.file.to_string(), line: at.line }
}
