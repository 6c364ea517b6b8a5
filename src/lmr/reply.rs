//! The radio side's answer to an action.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::error::{BadReply, OtherFormat};
use super::{BadWav, FORMAT, Wav};
use crate::mask::Mask;

const MAX_EXCERPT_CHARS: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// The action was started. `observe` and `recording` have a value.
    Ok(Option<Observed>),
    /// The LMR system or the IWF would not do it: a reaction of the device.
    Refused(String),
    /// The adapter cannot do it, so the case does not run.
    Unsupported(String),
    /// The adapter or the bench broke.
    Error(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Observed {
    One(String),
    Many(Vec<String>),
}

impl Reply {
    pub const OK: Self = Self::Ok(None);

    /// The reply to an observation with one value, or with a [`Wav`] to `recording`.
    pub fn one(value: impl ToString) -> Self {
        Self::Ok(Some(Observed::One(value.to_string())))
    }

    pub fn many(values: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::Ok(Some(Observed::Many(values.into_iter().map(|value| value.to_string()).collect())))
    }

    /// What was observed, as a list.
    pub fn values(&self) -> &[String] {
        match self {
            Self::Ok(Some(Observed::One(value))) => std::slice::from_ref(value),
            Self::Ok(Some(Observed::Many(values))) => values,
            _ => &[],
        }
    }

    /// The file in the reply to `recording`.
    pub fn wav(&self) -> Result<Wav, BadWav> {
        match self.values() {
            [encoded] => encoded.parse(),
            _ => Err(BadWav::NotOne),
        }
    }

    pub fn to_json(&self) -> Value {
        match self {
            Self::Ok(None) => json!({ "format": FORMAT, "result": "ok" }),
            Self::Ok(Some(value)) => json!({ "format": FORMAT, "result": "ok", "value": value }),
            Self::Refused(text) => json!({ "format": FORMAT, "result": "refused", "text": text }),
            Self::Unsupported(text) => json!({ "format": FORMAT, "result": "unsupported", "text": text }),
            Self::Error(text) => json!({ "format": FORMAT, "result": "error", "text": text }),
        }
    }

    /// Members that we do not know are the adapter's own business.
    pub fn from_json(reply: Value) -> Result<Self, BadReply> {
        let Value::Object(mut members) = reply else { return Err(BadReply::NotAnObject) };
        take_format(&mut members)?;
        let text = excerpt(members.get("text").and_then(Value::as_str).unwrap_or_default());
        match members.get("result").and_then(Value::as_str).map(str::to_lowercase).as_deref() {
            Some("ok") => serde_json::from_value(members.remove("value").unwrap_or_default())
                .map(Self::Ok)
                .or(Err(BadReply::ValueShape)),
            Some("refused") => Ok(Self::Refused(text)),
            Some("unsupported") => Ok(Self::Unsupported(text)),
            Some("error") => Ok(Self::Error(text)),
            _ => Err(BadReply::Result),
        }
    }

    /// The adapter's own words are masked before they are shortened. Values decide verdicts, so only results mask them.
    pub(super) fn parse(bytes: &[u8], mask: &Mask) -> Result<Self, BadReply> {
        // PowerShell and .NET put a byte-order mark first.
        let (text, _, _) = encoding_rs::UTF_8.decode(bytes);
        let mut json: Value =
            serde_json::from_str(&text).map_err(|error| BadReply::NotJson(error, excerpt(&mask.text(&text))))?;
        for member in ["text", "format"] {
            json.get_mut(member).into_iter().for_each(|words| mask.hide_json(words));
        }
        Self::from_json(json)
    }
}

/// One line for traces.
impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (result, detail) = match self {
            Self::Ok(None) => ("ok", String::new()),
            Self::Ok(Some(Observed::One(value))) => ("ok", excerpt(value)),
            Self::Ok(Some(Observed::Many(values))) => ("ok", format!("[{}]", excerpt(&values.join(", ")))),
            Self::Refused(text) => ("refused", text.clone()),
            Self::Unsupported(text) => ("unsupported", text.clone()),
            Self::Error(text) => ("error", text.clone()),
        };
        if detail.is_empty() { f.write_str(result) } else { write!(f, "{result}: {detail}") }
    }
}

pub(super) fn take_format(members: &mut Map<String, Value>) -> Result<(), OtherFormat> {
    match members.shift_remove("format") {
        Some(format) if format != FORMAT => Err(OtherFormat(excerpt(&format.to_string()))),
        _ => Ok(()),
    }
}

pub(super) fn masked(output: &[u8], mask: &Mask) -> String {
    mask.text(&String::from_utf8_lossy(output)).into_owned()
}

/// The start of an adapter's text, on one line and safe for a terminal.
pub(super) fn excerpt(text: &str) -> String {
    let mut characters = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(MAX_EXCERPT_CHARS).collect();
    if characters.next().is_some() { start + "..." } else { start }
}
