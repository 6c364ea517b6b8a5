//! Names of methods, headers, parameters, content types and XML elements, and patterns.

use super::{Slip, Spelling, near_miss, near_miss_in_any_case, words};
use crate::suite::yaml::{Position, Problem, nearest};
use crate::wire::mcptt::{INFO_ELEMENTS, body_kind, content_type as types, info_element};
use crate::wire::sip::{Header, grammar::is_token};

/// Any token in capitals is a method, but one that no standard has is unlikely ever to come.
pub fn method(name: &str, at: &Position) -> Spelling {
    if words::METHODS.contains(&name) {
        return Ok(());
    }
    let unknown = Problem::unknown(at, "method", name, words::METHODS);
    let is_near = |known: &&str| strsim::damerau_levenshtein(&known.to_uppercase(), name) <= 1;
    match name {
        "*" | "ALL" | "ANY" | "REQUEST" => Err(Slip::Certain(unknown.did_you_mean("any"))),
        "FINAL" | "RESPONSE" => Err(Slip::Certain(unknown.did_you_mean("final"))),
        "OK" => Err(Slip::Certain(unknown.did_you_mean("200"))),
        _ if !is_token(name) || name != name.to_uppercase() || words::METHODS.iter().any(is_near) => {
            Err(Slip::Certain(unknown))
        }
        _ => Err(Slip::Likely(unknown)),
    }
}

/// Any token is a header name, but `absent` on a misspelt one could never fail.
pub fn header_name(name: &str, at: &Position) -> Spelling {
    if Header::find(name).is_some() {
        return Ok(());
    }
    let (lower, known) = (name.to_lowercase(), Header::ALL.iter().map(|header| header.as_str()));
    let is_near = |known: &&str| known.len() > 5 && strsim::damerau_levenshtein(&known.to_lowercase(), &lower) == 1;
    let unknown = || Problem::new(at, format!("unknown header `{name}`"));
    if let Some(meant) = known.clone().find(is_near) {
        Err(Slip::Certain(unknown().did_you_mean(meant)))
    } else if !is_token(name) {
        Err(Slip::Certain(Problem::new(at, format!("`{name}` cannot be a header name"))))
    } else if info_element(name).is_some() {
        Err(Slip::Likely(unknown().hint("it is an element of mcptt-info, which goes under `info`")))
    } else {
        // A longer name is that of an extension, such as `X-Reason` or `Content-Transfer-Encoding`.
        let meant = nearest(name, known).filter(|meant| !lower.starts_with("x-") && name.len() <= meant.len() + 1);
        let is_close = |meant: &&str| {
            strsim::damerau_levenshtein(&meant.to_lowercase(), &lower.replace('_', "-")) <= 2
                || meant.to_lowercase().starts_with(&lower)
        };
        meant.filter(is_close).map_or(Ok(()), |meant| Err(Slip::Likely(unknown().did_you_mean(meant))))
    }
}

pub fn header_parameter(name: &str, at: &Position) -> Spelling {
    if !is_token(name) {
        let problem = Problem::new(at, format!("`{name}` cannot be the name of a parameter"));
        return Err(Slip::Certain(problem.hint("write each as `name: matcher`, with no `;` or `=`")));
    }
    near_miss_in_any_case(at, "parameter", name, words::HEADER_PARAMETERS)
}

pub fn content_type(name: &str, at: &Position) -> Spelling {
    let name = name.split(';').next().unwrap_or_default().trim();
    if name.contains('/') {
        return near_miss_in_any_case(at, "content type", name, words::CONTENT_TYPES);
    }
    let problem = Problem::new(at, format!("`{name}` is not a content type"));
    Err(Slip::Certain(match words::CONTENT_TYPES.iter().find(|known| known.contains(&name.to_lowercase())) {
        Some(meant) => problem.did_you_mean(meant),
        None => problem.hint("write it whole, such as `application/sdp`"),
    }))
}

pub fn pattern(pattern: &str, at: &Position) -> Spelling {
    if pattern.contains('\u{8}') {
        let problem = Problem::new(at, "inside double quotes `\\b` is a backspace");
        return Err(Slip::Certain(problem.hint("use single quotes for patterns")));
    }
    match pattern.strip_prefix('/').and_then(|rest| rest.strip_suffix('/').or(rest.strip_suffix("/i"))) {
        Some(meant) => Err(Slip::Likely(Problem::new(at, "the slashes are part of this pattern").did_you_mean(meant))),
        None => Ok(()),
    }
}

/// A path in a part of this type. One with a prefix of the user's own is left alone from there on.
pub fn xml_path(path: &str, content_type: &str, at: &Position) -> Spelling {
    let Some(kind) = body_kind(content_type) else { return Ok(()) };
    let known: Vec<_> = match kind.content_type {
        types::PIDF => words::PRESENCE_NAMES.to_vec(),
        types::INFO => words::INFO_NAMES.iter().copied().chain(INFO_ELEMENTS.iter().map(|it| it.name)).collect(),
        _ => Vec::new(),
    };
    let mut steps = path.split('/').take_while(|step| !step.contains(':') || step.starts_with("pres:"));
    if let Some(root) = steps.next().filter(|root| *root != kind.root) {
        let problem = Problem::new(at, format!("a path starts at the root, which is `{}` and not `{root}`", kind.root));
        return Err(Slip::Likely(problem));
    }
    steps.try_for_each(|step| match known.iter().find(|name| name.strip_prefix("pres:") == Some(step)) {
        Some(meant) => Err(Slip::Likely(Problem::new(at, format!("`{step}` has no prefix")).did_you_mean(meant))),
        None => near_miss(at, "element or attribute", step, &known),
    })
}
