//! Slips that show in a file as it is written, before any variable has a value: gaps, and conditions that decide nothing.

use super::{
    fields::{is_word, items},
    template::{Lexeme, tokens},
};
use crate::suite::{
    spelling::{Slip, Spelling, Warnings, truth, truth_meant},
    yaml::{Key, Node, Position, Problem, Value},
};

/// The keys of the steps that judge.
const JUDGES: &[&str] = &["expect", "never", "observe", "hear", "score", "contract"];
/// The keys of such a step that are no check.
const NOT_CHECKS: &[&str] = &["as", "proves", "severity", "reply", "optional", "purpose", "format", "known"];
/// Left empty, these take whole steps away.
const HOLDERS: &[&str] = &["if", "for_each", "steps", "any_order"];

/// What a mapping's keys are.
#[derive(Clone, Copy, PartialEq)]
enum Keys {
    Checks,
    Parameters,
    MatrixAxes,
    /// The rows of a matrix, which need no value.
    Rows,
    Other,
}

pub fn check_as_written(file: &Node, warnings: &Warnings) -> Result<(), Problem> {
    walk(file, Keys::Other, warnings)
}

fn walk(node: &Node, outer: Keys, warnings: &Warnings) -> Result<(), Problem> {
    let entries = match &node.value {
        Value::List(items) => return items.iter().try_for_each(|item| walk(item, outer, warnings)),
        Value::Map(entries) => entries,
        Value::Null | Value::Text(_) => return Ok(()),
    };
    let judges = entries.iter().any(|(key, _)| JUDGES.contains(&key.name.as_str()));
    if let Some((proves, _)) = node.entry("proves").filter(|_| node.get("result").is_some_and(|it| is_word(it, "any")))
    {
        warnings.add(Problem::new(&proves.at, "with `result: any` this step cannot fail, so it proves nothing"));
    }
    let keys = if judges && outer != Keys::Rows { Keys::Checks } else { outer };
    for (key, value) in entries {
        let name = key.name.as_str();
        let inner = match keys {
            Keys::MatrixAxes => Keys::Rows,
            Keys::Rows | Keys::Parameters => Keys::Parameters,
            Keys::Other if name == "matrix" => Keys::MatrixAxes,
            Keys::Other if ["with", "defaults"].contains(&name) => Keys::Parameters,
            Keys::Checks if NOT_CHECKS.contains(&name) => Keys::Other,
            same => same,
        };
        if !matches!(keys, Keys::Rows | Keys::MatrixAxes) {
            warnings.weigh(entry(key, value, inner))?;
        }
        walk(value, inner, warnings)?;
    }
    Ok(())
}

fn entry(key: &Key, value: &Node, keys: Keys) -> Spelling {
    let name = key.name.as_str();
    if key.is_left_empty(value) {
        let is_void = keys == Keys::Checks || keys == Keys::Other && HOLDERS.contains(&name);
        return Err(if is_void { Slip::Certain(key.left_empty()) } else { Slip::Likely(key.left_empty()) });
    }
    let problem = |cause: &str| Problem::new(&value.at, format!("`{name}` {cause}"));
    let is_empty = match &value.value {
        Value::List(items) => items.is_empty(),
        Value::Map(entries) => entries.is_empty(),
        Value::Null | Value::Text(_) => false,
    };
    match (name, &value.value) {
        _ if keys == Keys::Parameters => Ok(()),
        ("at" | "for_each" | "if" | "unless", _) if is_empty => {
            Err(Slip::Certain(problem("is an empty list, which leaves nothing to do").hint("fill it in, or remove it")))
        }
        ("steps", _) if is_empty => Err(Slip::Likely(problem("is empty"))),
        ("for_each", Value::Null) => Err(Slip::Likely(problem("has no values, so the step is left out"))),
        (_, _) if is_empty && keys == Keys::Checks => Err(Slip::Likely(problem("is empty, so it checks nothing"))),
        ("if" | "unless", _) => items(value).iter().try_for_each(condition),
        ("routed", Value::Text(text)) if truth(text) == Some(false) => {
            Err(Slip::Likely(problem("checks nothing when it is `false`")))
        }
        ("within" | "for", Value::Text(text)) if is_too_many_minutes(text) => {
            Err(Slip::Likely(problem("is in minutes").did_you_mean(format!("{text}s"))))
        }
        _ => Ok(()),
    }
}

fn is_too_many_minutes(text: &str) -> bool {
    text.strip_suffix('m').and_then(|minutes| minutes.parse::<u32>().ok()).is_some_and(|minutes| minutes >= 100)
}

/// Stands for a variable, whose name may hold anything.
const VARIABLE: &str = "\0";

/// Any text counts as true, so one that is not in a known form would keep or drop its step whatever the profile says.
fn condition(node: &Node) -> Spelling {
    let at = &node.at;
    let written = match &node.value {
        Value::Text(text) => text.trim(),
        Value::List(all) => return all.iter().try_for_each(condition),
        Value::Map(_) => return Err(not_a_condition(at, "a mapping")),
        Value::Null => return Ok(()),
    };
    let Some(tokens) = tokens(written) else { return Ok(()) };
    let piece = |token| match token {
        Lexeme::Text(text) => text,
        Lexeme::Dollar => "$",
        Lexeme::Variable(_) => VARIABLE,
    };
    let shape: String = tokens.into_iter().map(piece).collect();
    let refusal =
        |hint: &str| Err(Slip::Certain(Problem::new(at, format!("`{written}` is not a condition")).hint(hint)));
    if shape.starts_with('!') || shape.starts_with("not ") {
        return refusal("to turn a condition round, change `if` to `unless`, or `unless` to `if`");
    }
    if ["&&", "||", " and ", " or ", " AND ", " OR "].iter().any(|word| shape.contains(word)) {
        return refusal("conditions in a list must all hold; for a choice of values write `A in [B, C]`");
    }
    let Some((left, right)) =
        [" not in ", " in ", "==", "!=", "<"].iter().find_map(|operator| shape.split_once(operator))
    else {
        return match truth_meant(&shape) {
            _ if shape == VARIABLE || truth(&shape).is_some() || shape.starts_with("claims ") => Ok(()),
            Some(meant) => refusal(&format!("did you mean `{meant}`?")),
            None if shape.matches('=').count() == 1 && !shape.contains(['<', '>', '!']) => {
                refusal(&format!("did you mean `{}`?", written.replace('=', "==")))
            }
            None => Err(not_a_condition(at, &format!("`{written}`"))),
        };
    };
    let (left, right) = (left.trim(), right.trim());
    if left.is_empty() || right.is_empty() {
        return refusal("a value is missing; one that is not set is written `~`");
    }
    if left.ends_with(['=', '!', '<', '>']) || right.starts_with('=') || right.contains("==") || right.contains("!=") {
        return Err(not_a_condition(at, &format!("`{written}`")));
    }
    if [left, right].iter().any(|side| side.starts_with(['"', '\'', '“', '‘'])) {
        return refusal("the quotes would be part of the value; leave them out");
    }
    if !shape.contains(VARIABLE) {
        let problem = Problem::new(at, format!("`{written}` has no variable, so it always comes out the same"));
        return Err(Slip::Certain(problem.hint("a parameter or setting is written `${name}`")));
    }
    Ok(())
}

fn not_a_condition(at: &Position, what: &str) -> Slip {
    let hint = "write `true`, `false`, `${name}`, `A == B`, `A != B`, `A < B`, `A in LIST`, `A not in LIST` or `claims FEATURE`";
    Slip::Certain(Problem::new(at, format!("{what} is not a condition")).hint(hint))
}
