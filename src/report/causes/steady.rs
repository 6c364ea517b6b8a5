//! Takes out of a text whatever differs from one call to the next, so that two sightings of one defect compare equal.

use std::{
    collections::{HashMap, HashSet},
    sync::LazyLock,
};

use regex_lite::{Captures, Regex};
use serde_json::Value;

use crate::result::CaseResult;

static TOKEN: LazyLock<Regex> = LazyLock::new(|| pattern(r"[\w](?:[\w.:@%+~!-]*\w)?"));
static OWN_PARAMETER: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?i)\b(tag=|branch=|boundary=|cid:)[^\s;,>`]+"#));
static FLOOR_FIELDS: LazyLock<Regex> = LazyLock::new(|| pattern(r" \{[^}]*\}"));
static ADDRESSEE: LazyLock<Regex> = LazyLock::new(|| pattern(r" (for|to) <(user|radio|group)>"));
static DURATION: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b\d+(\.\d+)? ?(ms|s|m)\b"));
static NUMBER: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b(\d+(\.\d+)*|0x[0-9a-fA-F]+)\b"));
static LONG_NUMBER: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b\d{4,}\b"));
static PORT: LazyLock<Regex> = LazyLock::new(|| pattern(r"[\d\]]:\d{5}\b"));
static LONG_WORD: LazyLock<Regex> = LazyLock::new(|| pattern(r"[0-9A-Za-z]{8,}"));

/// Elements whose numbers count or measure something, and so never repeat.
const COUNTING: [&str; 7] = ["sequence", "ssrc", "cseq", "content-length", "rseq", "etag", "mos"];

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is fixed")
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    User,
    Radio,
    Group,
}

/// The users and groups of a run.
#[derive(Default)]
pub struct Parties {
    names: HashMap<String, Kind>,
    ids: HashMap<String, Kind>,
    /// What stands before and after the number in the IDs of a party's copies.
    copies: Vec<(String, String, Kind)>,
}

/// Steadies the texts of one case.
pub struct Steadier<'a> {
    parties: &'a Parties,
    /// The Call-IDs, tags and branches of its messages.
    call_values: HashSet<String>,
}

impl Parties {
    /// `profile` is as a run stores it.
    pub fn of(profile: &Value) -> Self {
        let mut parties = Self::default();
        for section in ["users", "groups"] {
            for (name, party) in profile[section].as_object().into_iter().flatten() {
                let kind = match section {
                    "groups" => Kind::Group,
                    _ if party["home"] == "iwf" => Kind::Radio,
                    _ => Kind::User,
                };
                parties.names.insert(name.clone(), kind);
                let Some(id) = party["id"].as_str() else { continue };
                parties.ids.insert(id.into(), kind);
                let (local, host) = id.split_once('@').unwrap_or((id, ""));
                parties.copies.push(match profile["pool"]["ids"][name].as_str().and_then(|it| it.split_once("{n}")) {
                    Some((before, after)) => (format!("sip:{before}"), format!("{after}@{host}"), kind),
                    None => (format!("{local}."), format!("@{host}"), kind),
                });
            }
        }
        parties
    }

    /// The first that the text names.
    pub fn first_in<'t>(&self, text: &'t str) -> Option<&'t str> {
        TOKEN.find_iter(text).map(|token| token.as_str()).find(|token| self.names.contains_key(*token))
    }

    fn kind_of(&self, token: &str) -> Option<Kind> {
        let is_copy = |(before, after, _): &&(String, String, Kind)| {
            let number = token.strip_prefix(before.as_str()).and_then(|rest| rest.strip_suffix(after.as_str()));
            number.is_some_and(|number| number.parse::<u64>().is_ok())
        };
        let copied = || token.contains('@').then(|| self.copies.iter().find(is_copy))?.map(|(.., kind)| kind);
        self.names.get(token).or(self.ids.get(token)).or_else(copied).copied()
    }
}

impl<'a> Steadier<'a> {
    pub fn new(parties: &'a Parties, case: &CaseResult) -> Self {
        let mut call_values = HashSet::new();
        for (_, message) in case.exchanged() {
            let values = [message.call_id(), message.from_tag(), message.to_tag(), message.branch()];
            // A short one may be a word of the text by chance.
            call_values.extend(values.into_iter().flatten().filter(|value| value.len() > 5).map(str::to_owned));
        }
        Self { parties, call_values }
    }

    /// A sentence says what is wrong in its words, so it keeps no number and no URI.
    pub fn sentence(&self, text: &str) -> String {
        let text = self.tokens(&FLOOR_FIELDS.replace_all(text, ""), |token, kind| match kind {
            _ if is_uri(token) => Some("<uri>".into()),
            Some(Kind::User) => Some("<user>".into()),
            Some(Kind::Radio) => Some("<radio>".into()),
            Some(Kind::Group) => Some("<group>".into()),
            None => None,
        });
        NUMBER.replace_all(&ADDRESSEE.replace_all(&text, ""), "#").into_owned()
    }

    /// What an element had. A user in place of another is not the same mistake as a group in its place.
    pub fn got(&self, at: &str, value: &str) -> String {
        self.value(at, value, |kind| if kind == Kind::Group { "<group>" } else { "<user>" })
    }

    /// What an element should have had, or the element's name.
    pub fn wanted(&self, at: &str, value: &str) -> String {
        self.value(at, value.trim_end_matches(" or (absent)"), |_| "<party>")
    }

    /// Small numbers stay: they are causes, priorities and warnings.
    fn value(&self, at: &str, value: &str, name: fn(Kind) -> &'static str) -> String {
        let text = self.tokens(&FLOOR_FIELDS.replace_all(value, ""), |token, kind| {
            kind.map(|kind| name(kind).into()).or_else(|| self.foreign_uri(token))
        });
        if counts(at) { &NUMBER } else { &LONG_NUMBER }.replace_all(&text, "#").into_owned()
    }

    /// Its user part may be a party's, or made up for one session.
    fn foreign_uri(&self, token: &str) -> Option<String> {
        if token.starts_with("urn:uuid:") {
            return Some("<client>".into());
        }
        let (scheme, (user, host)) = token.split_once(':').and_then(|(it, rest)| Some((it, rest.split_once('@')?)))?;
        (has_digit(user) || self.parties.names.contains_key(user)).then(|| format!("{scheme}:*@{host}"))
    }

    fn tokens(&self, text: &str, replace: impl Fn(&str, Option<Kind>) -> Option<String>) -> String {
        let text = OWN_PARAMETER.replace_all(text, "$1*");
        let text = TOKEN.replace_all(&text, |found: &Captures| match &found[0] {
            token if self.call_values.contains(token) => "*".into(),
            token => replace(token, self.parties.kind_of(token)).unwrap_or_else(|| token.to_owned()),
        });
        let random = |found: &Captures| if has_digit(&found[0]) { "#".into() } else { found[0].to_owned() };
        LONG_WORD.replace_all(&DURATION.replace_all(&text, "#"), random).into_owned()
    }
}

/// Whether the next run would get another value here, though the defect stayed.
pub fn is_unrepeatable(at: &str, got: &str) -> bool {
    let is_random = |word: &str| has_digit(word) && word.parse::<u32>() != Ok(u32::MAX);
    let is_measured = ["time", "speech"].contains(&at) || counts(at);
    is_measured && has_digit(got)
        || [&OWN_PARAMETER, &FLOOR_FIELDS, &PORT].iter().any(|pattern| pattern.is_match(got))
        || !got.starts_with("urn:uuid:") && LONG_WORD.find_iter(got).any(|word| is_random(word.as_str()))
}

fn counts(at: &str) -> bool {
    let at = at.to_lowercase();
    COUNTING.iter().any(|part| at.contains(part))
}

fn is_uri(token: &str) -> bool {
    ["sip:", "sips:", "tel:", "urn:uuid:"].iter().any(|scheme| token.starts_with(scheme))
}

fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}
