//! The value of From, To, Contact, Route and their like.

use super::grammar::{Params, find_outside, plain_param};
use crate::wire::scan::{cut, position};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address<'a> {
    /// As written, with any quotes; empty if there is none.
    pub display: &'a str,
    pub uri: &'a str,
    /// The header's parameters. Without angle brackets all parameters are (RFC 3261 20.10).
    pub params: Params<'a>,
    pub bracketed: bool,
}

impl<'a> Address<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim_ascii();
        let address = if let Some(open) = find_outside(text, b'<') {
            let (uri, params) = cut(&text[open + 1..], b'>')?;
            let display = text[..open].trim_ascii();
            Self { display, uri: uri.trim_ascii(), params: Params(params.trim_ascii()), bracketed: true }
        } else if let Some((display, rest)) = cut(text, b'<').filter(|_| text.starts_with('"')) {
            // The display name never closes its quotes.
            let (uri, params) = cut(rest, b'>')?;
            Self { display, uri, params: Params(params.trim_ascii()), bracketed: true }
        } else {
            let (uri, params) = text.split_at(position(text, b';').unwrap_or(text.len()));
            Self { display: "", uri: uri.trim_ascii(), params: Params(params), bracketed: false }
        };
        (!address.uri.is_empty()).then_some(address)
    }

    /// The tag of the address in `text`, which in its usual form need not be parsed for that.
    pub(super) fn tag_in(text: &'a str) -> Option<&'a str> {
        let bracketed = text.strip_prefix('<').and_then(|rest| cut(rest, b'>'));
        match bracketed.filter(|(uri, _)| !uri.trim_ascii().is_empty()) {
            Some((_, "")) => None,
            Some((_, params))
                if params.starts_with(';')
                    && let Some(tag) = plain_param(params, ";tag=") =>
            {
                Some(tag)
            }
            _ => Self::parse(text)?.tag(),
        }
    }

    pub fn tag(&self) -> Option<&'a str> {
        self.params.get("tag").filter(|tag| !tag.is_empty())
    }
}
