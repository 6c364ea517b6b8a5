//! Contracts: what every message of one kind has to hold, in whichever case it comes.

use super::{
    checks::{CHECK_KEYS, Check},
    compiler::{Compiler, Section, source_line},
    contract_terms::{Fact, MessageKind},
    fields::{Fields, choice, items, text},
    file::Setting,
    matcher::Matcher,
    scope::{Scope, text_node},
    send::status,
    template::{Lexeme, Template, tokens},
    written::check_as_written,
};
use crate::{
    rule::Rule,
    suite::{
        Severity, SourceLine,
        library::Library,
        yaml::{Key, Node, Position, Problem, Value},
    },
    wire::mcptt::ICSI,
};

const CONTRACT_KEYS: &[&str] = &["format", "contract", "kind", "purpose", "proves", "lines"];
const LINE_KEYS: &[&str] =
    &["says", "clause", "proves", "severity", "known", "status", "where", "request", "if", "unless"];

#[derive(Debug)]
pub struct Contract {
    pub name: String,
    pub at: Position,
    pub kind: MessageKind,
    /// It is built in, and the cases are a user's.
    pub is_borrowed: bool,
    pub lines: Vec<Line>,
}

/// One duty of a kind of message, which is one rule.
#[derive(Debug)]
pub struct Line {
    pub rule: Rule,
    pub says: String,
    pub clause: String,
    pub severity: Severity,
    pub requirements: Vec<String>,
    pub source: SourceLine,
    /// It uses the profile, which says nothing of a foreign capture.
    pub needs_profile: bool,
    pub known: Vec<Fact>,
    pub status: Option<Matcher>,
    pub filter: Vec<Check>,
    /// Selects by the request that the message answers, or that set it off.
    pub request: Vec<Check>,
    pub checks: Vec<Check>,
}

impl Contract {
    pub fn read(file: &Node, library: &Library, setting: Setting) -> Result<Self, Problem> {
        let fields = Fields::of(file, &[CONTRACT_KEYS])?;
        check_as_written(file, &library.warnings)?;
        let name_node = fields.require("contract")?;
        let name = rule_level(text(name_node)?, &name_node.at)?;
        text(fields.require("purpose")?)?;
        let kind = choice(fields.get("kind").unwrap_or(name_node), "kind of message", MessageKind::WORDS);
        let kind = kind.map_err(|problem| match (fields.get("kind"), &problem.hint) {
            (None, None) => problem.hint("say with `kind` which messages this contract is for"),
            _ => problem,
        })?;

        let mut compiler = Compiler::new(library, setting.profile, setting.cast);
        compiler.section = Section::Steps;
        compiler.index.captures = Fact::WORDS.iter().map(|(word, _)| (*word).to_owned()).collect();
        let scope = Scope::default().with("icsi", text_node(&file.at, ICSI.to_owned()));
        let written = Fields::unchecked(fields.require("lines")?)?;
        if written.all().is_empty() {
            return Err(Problem::new(written.at, "this contract has no line"));
        }
        let mut lines = Vec::new();
        for (key, node) in written.all() {
            let rule = Rule::of_contract(name, rule_level(&key.name, &key.at)?);
            lines.extend(line(rule, (key, node), fields, &mut compiler, &scope)?);
        }
        Ok(Self { name: name.to_owned(), at: name_node.at.clone(), kind, is_borrowed: false, lines })
    }
}

/// `None` if its conditions leave it out.
fn line(
    rule: Rule,
    (key, written): (&Key, &Node),
    file: Fields,
    compiler: &mut Compiler,
    scope: &Scope,
) -> Result<Option<Line>, Problem> {
    let guard = Fields::of(written, &[LINE_KEYS, CHECK_KEYS])?;
    if !compiler.is_kept(guard, scope)? {
        return Ok(None);
    }
    let is_condition = |key: &Key| ["if", "unless"].contains(&key.name.as_str());
    let mut entries: Vec<_> = guard.all().iter().filter(|(key, _)| !is_condition(key)).cloned().collect();
    if guard.written("proves").is_none() {
        entries.extend(file.all().iter().filter(|(key, _)| key.name == "proves").cloned());
    }
    let node = compiler.resolver.resolve(&Node { at: key.at.clone(), value: Value::Map(entries) }, scope)?;
    let fields = Fields::unchecked(&node)?;
    let checks = message_checks(fields, compiler, scope)?;
    if checks.is_empty() {
        return Err(Problem::new(&key.at, "this line checks nothing").hint("add `headers`, `info` or another check"));
    }
    let selection = |key| fields.read(key, |node| message_checks(Fields::of(node, &[CHECK_KEYS])?, compiler, scope));
    let (filter, request) = (selection("where")?.unwrap_or_default(), selection("request")?.unwrap_or_default());
    let known = fields.get("known").map_or(&[][..], items).iter().map(|node| choice(node, "variable", Fact::WORDS));
    let claim = compiler.claim(fields, scope)?;
    Ok(Some(Line {
        rule,
        says: compiler.literal(fields.require("says")?)?.trim().to_owned(),
        clause: compiler.literal(fields.require("clause")?)?,
        severity: claim.severity,
        requirements: claim.requirements.iter().map(|id| compiler.index.requirements[id.0].id.clone()).collect(),
        source: source_line(&key.at),
        needs_profile: guard.all().iter().any(|(key, _)| is_condition(key)) || uses_profile(written)?,
        known: known.collect::<Result<_, _>>()?,
        status: fields.read("status", |node| status_matcher(node, compiler))?,
        filter,
        request,
        checks,
    }))
}

fn status_matcher(node: &Node, compiler: &Compiler) -> Result<Matcher, Problem> {
    let matcher = compiler.matcher(node)?;
    for written in matcher.templates().into_iter().filter_map(Template::literal) {
        let hint = "a status is from 100 to 699; for a class write `{ range: [400, 499] }`";
        status(&text_node(&node.at, written.to_owned())).map_err(|problem| problem.hint(hint))?;
    }
    Ok(matcher)
}

fn message_checks(fields: Fields, compiler: &Compiler, scope: &Scope) -> Result<Vec<Check>, Problem> {
    fields.forbid(&["routed", "protected"], "is about the way that a message came, which only a case can check")?;
    compiler.checks(fields, scope)
}

/// Whether it names a setting. It refuses what only a running case has.
fn uses_profile(node: &Node) -> Result<bool, Problem> {
    let any = |found: bool, inner: &Node| Ok(uses_profile(inner)? || found);
    match &node.value {
        Value::Null => Ok(false),
        Value::List(items) => items.iter().try_fold(false, any),
        Value::Map(entries) => entries.iter().map(|(_, value)| value).try_fold(false, any),
        Value::Text(text) => tokens(text).unwrap_or_default().into_iter().try_fold(false, |found, token| {
            let Lexeme::Variable(name) = token else { return Ok(found) };
            match name.split_once('.') {
                Some((_, "contact" | "token" | "unique")) => {
                    Err(Problem::new(&node.at, format!("`{name}` has a value only in a case")))
                }
                setting => Ok(found || setting.is_some()),
            }
        }),
    }
}

fn rule_level<'n>(name: &'n str, at: &Position) -> Result<&'n str, Problem> {
    if !name.is_empty() && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-') {
        return Ok(name);
    }
    Err(Problem::new(at, format!("`{name}` cannot be part of a rule's ID")).hint("use small letters, digits and `-`"))
}
