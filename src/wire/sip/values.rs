//! The values of Via, CSeq and Warning.

use std::borrow::Cow;

use super::grammar::{Params, number, quote, split_params, unquote};
use super::{HostPort, Method};
use crate::wire::Text;
use crate::wire::scan::{cut, cut_at_blank};

/// Marks a branch as made by the rules of RFC 3261.
pub const BRANCH_COOKIE: &str = "z9hG4bK";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Via<'a> {
    pub protocol: &'a str,
    pub version: &'a str,
    pub transport: &'a str,
    pub sent_by: HostPort<'a>,
    pub params: Params<'a>,
}

impl<'a> Via<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (text, params) = split_params(text);
        let (protocol, rest) = cut(text, b'/')?;
        let (version, rest) = cut(rest, b'/')?;
        let (transport, sent_by) = cut_at_blank(rest.trim_ascii())?;
        let (protocol, version) = (protocol.trim_ascii(), version.trim_ascii());
        Some(Self { protocol, version, transport, sent_by: HostPort::parse(sent_by)?, params })
    }

    pub fn branch(&self) -> Option<&'a str> {
        self.params.get("branch").filter(|branch| !branch.is_empty())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CSeq {
    pub number: u32,
    pub method: Method,
}

impl CSeq {
    pub fn parse(text: &str) -> Option<Self> {
        let (digits, method) = cut_at_blank(text.trim_ascii())?;
        Some(Self { number: number(digits)?, method: method.trim_ascii().into() })
    }
}

impl Text for CSeq {
    fn write_to(&self, out: &mut String) {
        (self.number, " ", &self.method).write_to(out);
    }
}

/// `399 host "148 group is regrouped"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning<'a> {
    pub code: u16,
    /// Empty if left out, as the example in TS 24.379 4.4 does.
    pub agent: &'a str,
    /// Without the quotes.
    pub text: Cow<'a, str>,
}

impl<'a> Warning<'a> {
    /// A warning in the form of TS 24.379 4.4.
    pub fn mcptt(agent: &'a str, number: u16, text: &str) -> Self {
        Self { code: 399, agent, text: format!("{number} {text}").into() }
    }

    pub fn parse(text: &'a str) -> Option<Self> {
        let (code, rest) = cut_at_blank(text.trim_ascii())?;
        let rest = rest.trim_ascii();
        let (agent, text) = rest.split_at(rest.find('"').or_else(|| rest.find([' ', '\t']))?);
        Some(Self { code: number(code)?, agent: agent.trim_ascii(), text: unquote(text.trim_ascii()) })
    }

    /// The three digits that open the text.
    pub fn mcptt_number(&self) -> Option<u16> {
        let text = self.text.trim_ascii_start();
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        if digits == 3 { number(&text[..3]) } else { None }
    }
}

impl Text for Warning<'_> {
    fn write_to(&self, out: &mut String) {
        (self.code, " ", self.agent, " ", quote(&self.text)).write_to(out);
    }
}
