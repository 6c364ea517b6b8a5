//! A case file to its cases.

use super::{
    compiler::{Compiler, Section, source_line},
    fields::{Fields, choice, text},
    matrix::{Variant, variants},
    plan::{Awaited, Case, SentRequest, Step, StepKind},
    scope::Scope,
    written::check_as_written,
};
use crate::population::Safeguard;
use crate::suite::{
    cast::Cast,
    library::Library,
    profile::{Feature, Profile},
    yaml::{Node, Position, Problem, Value, from_node},
};

pub const CASE_KEYS: &[&str] = &[
    "format",
    "id",
    "purpose",
    "clause",
    "needs",
    "if",
    "unless",
    "clients",
    "protection",
    "alone",
    "matrix",
    "given",
    "steps",
];

const LONGEST_ID: usize = 200;
/// What all the variants of one file may expand to.
const LARGEST_FILE_MB: usize = 32;
const LARGEST_SUITE_MB: usize = 256;

/// A profile and its parties.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub profile: &'a Profile,
    pub cast: &'a Cast,
}

/// Compiles each variant of the file for `device`.
///
/// A case that is sound under `built_in` but names a party or setting that the device's profile lacks is not a bad
/// file: it does not apply to that device.
pub fn cases(file: &Node, library: &Library, device: Setting, built_in: Setting) -> Result<Vec<Case>, Problem> {
    let fields = Fields::of(file, &[CASE_KEYS])?;
    check_as_written(file, &library.warnings)?;
    let (spent_before, at) = (library.spent.get(), &file.get("matrix").unwrap_or(file).at);
    let compile = |variant: &Variant, setting: Setting| {
        let mut compiler = Compiler::new(library, setting.profile, setting.cast);
        let case = compile(fields, variant, &mut compiler);
        library.spent.set(library.spent.get() + compiler.resolver.spent());
        case
    };
    let case_of = |variant: &Variant| {
        if library.spent.get() - spent_before > LARGEST_FILE_MB * 1_000_000 {
            let cause = format!("the variants of this case expand to more than the limit of {LARGEST_FILE_MB} MB");
            return Err(Problem::new(at, cause).hint("give the matrix fewer rows, or the case fewer steps"));
        }
        if library.spent.get() > LARGEST_SUITE_MB * 1_000_000 {
            let cause = format!("with this case the suite expands to more than the limit of {LARGEST_SUITE_MB} MB");
            return Err(Problem::new(at, cause).hint("split it into folders, and run them one by one"));
        }
        compile(variant, device).or_else(|problem| {
            let mut case = compile(variant, built_in).map_err(|_| problem.clone())?;
            let misfit = || format!("the profile does not fit this case: {}", problem.cause);
            case.not_applicable = Some(unclaimed(&case.index.needs, device.profile).unwrap_or_else(misfit));
            (case.index.is_for_other_settings, case.index.next_obstacle) = (false, Some(misfit()));
            (case.given, case.steps, case.index.parties, case.index.mentioned) = Default::default();
            let is_claimed = unclaimed(&case.index.needs, device.profile).is_none();
            if is_claimed && problem.has_guess() && library.is_own(&problem.at) {
                // It may be a slip in a step that only this profile keeps.
                library
                    .warnings
                    .add(Problem { cause: format!("{}, so the case is left out", problem.cause), ..problem });
            }
            Ok(case)
        })
    };
    variants(fields.get("matrix"))?.iter().map(case_of).collect()
}

fn compile(fields: Fields, variant: &Variant, compiler: &mut Compiler) -> Result<Case, Problem> {
    let mut scope = Scope { clause: fields.read("clause", text)?.map(str::to_owned), ..Scope::default() };
    for (name, value) in variant.params.iter().map(|param| &**param) {
        scope.params.push((name.clone(), compiler.resolver.resolve(value, &scope)?.into()));
    }
    let id = fields.require("id")?;
    let purpose = compiler.literal(&compiler.resolver.resolve(fields.require("purpose")?, &scope)?)?;
    let ruled_out = ruled_out(fields, compiler, &scope)?;
    declare_bench(fields, compiler, &scope)?;
    let given = fields.read("given", |list| compiler.steps(list, &scope))?.unwrap_or_default();
    compiler.section = Section::Steps;
    let list = fields.require("steps")?;
    let steps = compiler.steps(list, &scope)?;
    let parties = compiler.index.parties.iter().map(|party| &compiler.cast[*party].name);
    let omitted = parties.into_iter().find(|name| compiler.profile.omits(name));
    let not_applicable = ruled_out.or_else(|| omitted.map(|name| format!("the profile omits `{name}`")));
    if not_applicable.is_none() && !steps.iter().any(judges) {
        return Err(Problem::new(&list.at, "no step here can fail").hint("add an `expect`, `never` or `observe` step"));
    }
    compiler.index.has_written_identity = compiler.resolver.has_met_identity();
    compiler.index.mentioned = compiler.mentioned.take();
    let case = Case {
        id: checked_id(format!("{}{}", text(id)?, variant.suffix), id)?,
        written_id: text(id)?.to_owned(),
        purpose: purpose.trim().to_owned(),
        source: source_line(&id.at),
        not_applicable,
        given,
        steps,
        contracts: compiler.library.contracts.clone(),
        index: std::mem::take(&mut compiler.index),
    };
    if case.not_applicable.is_none() {
        check_responses(&case, compiler)?;
    }
    Ok(case)
}

/// Objects to the steps that are about a response to a request which is never sent.
fn check_responses(case: &Case, compiler: &Compiler) -> Result<(), Problem> {
    let sent = |step: &'_ Step| match &step.kind {
        StepKind::Request(request) => Some((Some(request.from), Some(request.kind.clone()), step.label)),
        StepKind::Raw { from, .. } => Some((*from, None, step.label)),
        _ => None,
    };
    let sent: Vec<_> = case.every_step().filter_map(sent).collect();
    let mut steps: Vec<_> = case.every_step().collect();
    steps.reverse();
    for step in steps {
        let (selector, is_required) = match &step.kind {
            StepKind::Expect(expect) => (&expect.selector, !expect.optional),
            StepKind::Never(never) => (&never.selector, false),
            _ => continue,
        };
        let (Awaited::Response { to, .. }, Some(line)) = (&selector.awaited, step.claim.source.first()) else {
            continue;
        };
        let at = Position { file: line.file.as_str().into(), line: line.line, column: 1 };
        let mut own = sent.iter().filter(|(from, ..)| selector.at.is_none() || *from == selector.at).peekable();
        if let (Some(party), true, None) = (selector.at, is_required, own.peek()) {
            let cause = format!("a response is expected at `{}`, who sends no request", compiler.cast[party].name);
            return Err(Problem::new(&at, cause).hint("`at` names the party that sent the request"));
        }
        let can_come = own.any(|(_, kind, label)| match to {
            Some(SentRequest::Kind(wanted)) => kind.as_ref().is_none_or(|kind| kind == wanted),
            Some(SentRequest::Labelled(wanted)) => *label == Some(*wanted),
            None => true,
        });
        if !can_come && !is_required {
            let problem = Problem::new(&at, "no step sends the request that this response would answer");
            compiler.warn(problem.hint("`at` names the party that sent the request, and `to` its method or label"));
        }
    }
    Ok(())
}

/// Reads `clients`, `protection` and `alone`.
fn declare_bench(fields: Fields, compiler: &mut Compiler, scope: &Scope) -> Result<(), Problem> {
    let resolved = |key| fields.read(key, |node| compiler.resolver.resolve(node, scope));
    let (clients, protection) = (resolved("clients")?, resolved("protection")?);
    let alone = resolved("alone")?;
    let safeguards = [
        ("confidentiality", Safeguard::Confidentiality),
        ("integrity", Safeguard::Integrity),
        ("floor-control", Safeguard::FloorControl),
        ("speech", Safeguard::Speech),
        ("private-speech", Safeguard::PrivateSpeech),
    ];
    compiler.index.protection = protection.map(|node| choice(&node, "protection", &safeguards)).transpose()?;
    compiler.index.is_alone = alone.map(|node| from_node(&node)).transpose()?.unwrap_or_default();
    for node in clients.iter().flat_map(super::fields::items) {
        let party = compiler.own_party(node)?;
        let (name, known) = (&compiler.cast[party].name, &compiler.profile.clients);
        if !known.contains_key(name) {
            return Err(Problem::new(&node.at, format!("`{name}` is not among the profile's `clients`")));
        }
        compiler.index.clients.push(party);
    }
    Ok(())
}

/// Why a case with these needs does not apply, if the profile lacks any.
fn unclaimed(needs: &[Feature], profile: &Profile) -> Option<String> {
    let names: Vec<_> =
        needs.iter().filter(|feature| !profile.claims(**feature)).map(|feature| feature.name()).collect();
    (!names.is_empty()).then(|| format!("the profile does not claim {}", names.join(", ")))
}

fn ruled_out(fields: Fields, compiler: &mut Compiler, scope: &Scope) -> Result<Option<String>, Problem> {
    let needs = fields.read("needs", |node| compiler.resolver.resolve(node, scope))?;
    let needs = needs.iter().flat_map(super::fields::items).filter(|node| !matches!(node.value, Value::Null));
    compiler.index.needs = needs.map(from_node).collect::<Result<_, _>>()?;
    if let Some(reason) = unclaimed(&compiler.index.needs, compiler.profile) {
        compiler.index.next_obstacle =
            matches!(compiler.is_kept(fields, scope), Ok(false)).then(|| unmet(fields, compiler, scope));
        return Ok(Some(reason));
    }
    if compiler.is_kept(fields, scope)? {
        return Ok(None);
    }
    compiler.index.is_for_other_settings = true;
    Ok(Some(unmet(fields, compiler, scope)))
}

fn unmet(fields: Fields, compiler: &Compiler, scope: &Scope) -> String {
    format!("the case applies only {}", compiler.unmet_conditions(fields, scope))
}

fn judges(step: &Step) -> bool {
    match &step.kind {
        StepKind::AnyOrder(branches) => branches.iter().flatten().any(judges),
        StepKind::Act(_) => !step.claim.requirements.is_empty(),
        StepKind::Expect(_) | StepKind::Never(_) | StepKind::OneOf { .. } | StepKind::Observe(_) => true,
        StepKind::Rekey(_) => true,
        StepKind::Media(step) => step.judges(),
        _ => false,
    }
}

/// IDs become paths in the report folder.
fn checked_id(id: String, node: &Node) -> Result<String, Problem> {
    let is_name = |level: &str| {
        level.starts_with(char::is_alphanumeric) && level.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c))
    };
    if id.len() <= LONGEST_ID && id.split('/').all(is_name) {
        return Ok(id);
    }
    Err(Problem::new(&node.at, format!("`{id}` cannot be a case ID"))
        .hint(format!("use at most {LONGEST_ID} letters, digits, `-`, `_` and `.`, with `/` between levels")))
}
