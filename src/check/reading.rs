//! The values of a message's fields.

use std::{borrow::Cow, cell::OnceCell};

use super::{Finding, matching::Equality};
use crate::{
    suite::case::{Field, SDP_FACTS, SdpFact, XmlPath},
    wire::{
        Text, body,
        mcptt::{Info, Kind},
        protection::Observed,
        sdp::{CONTENT_TYPE, FloorParams, Media, Sdp},
        sip::Message,
        xml::Element,
    },
};

const ADDRESS_HEADERS: [&str; 9] = [
    "From",
    "To",
    "Contact",
    "Route",
    "Record-Route",
    "P-Asserted-Identity",
    "P-Preferred-Identity",
    "Referred-By",
    "Refer-To",
];

/// A message from the device, with what has been read from it so far.
#[derive(Clone, Debug)]
pub struct Reading {
    pub message: Message,
    /// Where it came from, if the profile has a SIP core and it did not come through it.
    pub bypassed_core: Option<Box<str>>,
    /// On a protected link: how it came, and what the standing rules made of that.
    pub protection: Option<Box<(Observed, Vec<Finding>)>>,
    /// For a 2xx: an earlier reliable response of its dialog, whose SDP stands if the 2xx has none.
    pub early_sdp: Option<Message>,
    info: OnceCell<Option<Info>>,
}

impl Reading {
    pub fn new(message: Message) -> Self {
        Self { message, bypassed_core: None, protection: None, early_sdp: None, info: OnceCell::new() }
    }

    /// For a message whose mcptt-info has been read already.
    pub fn with_info(message: Message, info: Option<Info>) -> Self {
        Self { info: info.into(), ..Self::new(message) }
    }

    pub fn info(&self) -> Option<&Info> {
        self.info.get_or_init(|| Info::of(&self.message)).as_ref()
    }

    pub fn document(&self, content_type: &str) -> Option<Element> {
        Element::parse(body::find(&self.message, content_type)?).ok()
    }

    pub fn values(&self, field: &Field) -> Vec<Cow<'_, str>> {
        let message = &self.message;
        match field {
            Field::Uri => message.request_uri().into_iter().map(Cow::from).collect(),
            Field::Header(name) => message.values(name).map(Cow::from).collect(),
            Field::Warning => message
                .warnings()
                .filter_map(|warning| warning.mcptt_number())
                .map(|number| number.to_string().into())
                .collect(),
            Field::Info(element) => {
                self.info().into_iter().flat_map(|info| info.values(element.name)).map(Cow::from).collect()
            }
            Field::Parts => body::parts(message).iter().map(|part| part.media_type().to_owned().into()).collect(),
            Field::Sdp(fact) => Sdp::of(message)
                .or_else(|| Sdp::of(self.early_sdp.as_ref()?))
                .map(|sdp| sdp_values(&sdp, message, *fact))
                .unwrap_or_default(),
            Field::Xml { content_type, path } => {
                let document = self.document(content_type);
                let found = document.iter().flat_map(|root| select(root, path, Namespaces::Count));
                found.filter_map(|element| value_of(element, path)).map(|value| value.to_owned().into()).collect()
            }
        }
    }

    /// Why a path selects nothing, when the cause is a namespace.
    pub fn misplaced(&self, field: &Field) -> Option<String> {
        let Field::Xml { content_type, path } = field else { return None };
        let root = self.document(content_type)?;
        if !select(&root, path, Namespaces::Count).is_empty() || select(&root, path, Namespaces::Ignored).is_empty() {
            return None;
        }
        let named = |element: &&Element| path.elements.iter().any(|(_, name)| *name == element.name);
        let stray = root
            .descendants()
            .filter(named)
            .find(|element| !path.elements.iter().any(|(space, name)| element.is(space, name)))?;
        Some(format!("(absent: `{}` is in the namespace \"{}\")", stray.name, stray.namespace))
    }
}

pub fn equality(field: &Field) -> Equality {
    match field {
        Field::Uri => Equality::Uri,
        Field::Header(name) if ADDRESS_HEADERS.contains(&name.as_str()) => Equality::Address,
        Field::Header(name) if name == "Call-ID" => Equality::Exact,
        Field::Info(element) => match element.kind {
            Kind::Boolean => Equality::Boolean,
            // A client ID is a string that holds a URN.
            Kind::Uri | Kind::String => Equality::Uri,
            _ => Equality::Exact,
        },
        Field::Sdp(SdpFact::Codecs | SdpFact::FirstCodec) => Equality::Codec,
        Field::Sdp(SdpFact::Lines) => Equality::Exact,
        Field::Xml { .. } => Equality::Untyped,
        Field::Header(_) | Field::Warning | Field::Parts | Field::Sdp(_) => Equality::Token,
    }
}

/// The field's name in a finding.
pub fn name(field: &Field) -> String {
    match field {
        Field::Uri => "Request-URI".into(),
        Field::Header(name) => format!("header {name}"),
        Field::Warning => "warning".into(),
        Field::Info(element) => format!("info {}", element.name),
        Field::Sdp(fact) => {
            format!("sdp {}", SDP_FACTS.iter().find(|(_, known)| known == fact).map_or("", |(name, _)| name))
        }
        Field::Parts => "parts".into(),
        Field::Xml { path, .. } => format!("xml {}", path.written),
    }
}

fn sdp_values(sdp: &Sdp, message: &Message, fact: SdpFact) -> Vec<Cow<'static, str>> {
    fn all(values: impl IntoIterator<Item: Text>) -> Vec<Cow<'static, str>> {
        let mut texts = Vec::new();
        values.into_iter().for_each(|value| texts.push(value.to_text().into()));
        texts
    }
    let codecs = |most| {
        let named = |speech: Media| all(speech.codecs().take(most).map(|codec| (codec.name, "/", codec.clock_rate)));
        sdp.speech().map(named).unwrap_or_default()
    };
    match fact {
        SdpFact::Speech => {
            all(sdp.media().filter(|media| media.is_audio() && media.is_active()).map(|media| media.protocol))
        }
        SdpFact::SpeechStreams => all([sdp.media().filter(|media| media.is_audio()).count()]),
        SdpFact::Place => {
            all(body::parts(message).iter().position(|part| part.is(CONTENT_TYPE)).map(|index| index + 1))
        }
        SdpFact::SpeechTitle => all(sdp.speech().and_then(|speech| speech.title())),
        SdpFact::Codecs => codecs(usize::MAX),
        SdpFact::FirstCodec => codecs(1),
        SdpFact::Floor => all(sdp.floor().map(|floor| floor.protocol)),
        SdpFact::FloorParams => {
            let written = sdp.floor().and_then(|floor| floor.formats().find_map(|format| floor.fmtp(format)));
            let params = FloorParams::split(written.unwrap_or_default());
            all(params.map(|param| (param.name, param.value.map(|value| ("=", value)))))
        }
        SdpFact::Lines => all(sdp.lines.iter().map(|line| format!("{}={}", line.kind, line.value))),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Namespaces {
    Count,
    Ignored,
}

fn select<'a>(root: &'a Element, path: &XmlPath, namespaces: Namespaces) -> Vec<&'a Element> {
    let mut found = vec![root];
    for (depth, (namespace, name)) in path.elements.iter().enumerate() {
        if depth > 0 {
            found = found.into_iter().flat_map(|element| &element.children).collect();
        }
        found.retain(|element| {
            element.name == *name && (namespaces == Namespaces::Ignored || *element.namespace == **namespace)
        });
    }
    found
}

fn value_of<'a>(element: &'a Element, path: &XmlPath) -> Option<&'a str> {
    path.attribute.as_ref().map_or(Some(element.value()), |name| element.attribute(name))
}
