//! Text with variables in it.

use std::borrow::Cow;

use super::plan::CaptureId;
use crate::suite::cast::PartyId;

/// Text whose variables get their values while the case runs.
#[derive(Clone, Debug, Default)]
pub struct Template(pub(super) Vec<Piece>);

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(String),
    Variable(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Id(PartyId),
    Client(PartyId),
    Contact(PartyId),
    /// New each time that it is used.
    Unique,
    Token(PartyId),
    Captured(CaptureId),
}

pub trait Variables {
    fn value(&self, variable: Variable) -> Cow<'_, str>;
}

impl Template {
    pub fn render<'a>(&'a self, variables: &'a dyn Variables) -> Cow<'a, str> {
        self.render_with(variables, |value| value)
    }

    /// For XML: what a variable holds stays text, whoever supplied it.
    pub fn render_escaped<'a>(&'a self, variables: &'a dyn Variables) -> Cow<'a, str> {
        self.render_with(variables, quick_xml::escape::escape)
    }

    fn render_with<'a>(
        &'a self,
        variables: &'a dyn Variables,
        escape: impl Fn(Cow<'a, str>) -> Cow<'a, str>,
    ) -> Cow<'a, str> {
        let text = |piece: &'a Piece| match piece {
            Piece::Text(text) => Cow::Borrowed(text.as_str()),
            Piece::Variable(variable) => escape(variables.value(*variable)),
        };
        match self.0.as_slice() {
            [only] => text(only),
            pieces => Cow::Owned(pieces.iter().map(text).collect()),
        }
    }

    /// The text, if it has no variable.
    pub fn literal(&self) -> Option<&str> {
        match self.0.as_slice() {
            [] => Some(""),
            [Piece::Text(text)] => Some(text),
            _ => None,
        }
    }

    /// The text with a stand-in for each variable, for what can be told of it before the run.
    pub(super) fn sketch(&self) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Variable(Variable::Id(_) | Variable::Contact(_)) => "sip:user@example.org".to_owned(),
            Piece::Variable(_) => "urn:x".to_owned(),
        };
        self.0.iter().map(text).collect()
    }

    pub(super) fn push_text(&mut self, text: &str) {
        match self.0.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ => self.0.push(Piece::Text(text.to_owned())),
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Lexeme<'a> {
    Text(&'a str),
    /// `$$`
    Dollar,
    Variable(&'a str),
}

/// Splits text at its variables. `None` means that a `${` is never closed.
pub(super) fn tokens(mut text: &str) -> Option<Vec<Lexeme<'_>>> {
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let (token, rest) = if let Some(rest) = text.strip_prefix("$$") {
            (Lexeme::Dollar, rest)
        } else if let Some(rest) = text.strip_prefix("${") {
            let (name, rest) = rest.split_once('}')?;
            (Lexeme::Variable(name.trim()), rest)
        } else {
            let end = text.match_indices('$').map(|(at, _)| at).find(|&at| at > 0).unwrap_or(text.len());
            (Lexeme::Text(&text[..end]), &text[end..])
        };
        tokens.push(token);
        text = rest;
    }
    Some(tokens)
}

#[cfg(test)]
mod tests {
    use super::{Lexeme::*, *};

    #[test]
    fn splits_at_variables_and_keeps_lone_dollars() {
        let found = tokens("é${a.id}$$^x$").unwrap();
        assert_eq!(found, [Text("é"), Variable("a.id"), Dollar, Text("^x"), Text("$")]);
        assert_eq!(tokens("${open"), None);
    }
}
