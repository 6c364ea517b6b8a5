//! Lays a step's headers and bodies over the message that the engine would send.

use bytes::Bytes;
use smallvec::SmallVec;

use super::Composer;
use crate::population::Home;
use crate::suite::case::{Content, Edit, Payload, Variables};
use crate::suite::cast::PartyId;
use crate::wire::body::{NewPart, multipart};
use crate::wire::mcptt::{Info, ValueForm, content_type};
use crate::wire::sip::Draft;

/// What the body would hold if the step said nothing about it.
#[derive(Default)]
pub struct UsualBody {
    pub sdp: Option<String>,
    pub info: Option<Info>,
    pub others: Vec<NewPart>,
}

impl From<Option<String>> for UsualBody {
    fn from(sdp: Option<String>) -> Self {
        Self { sdp, ..Self::default() }
    }
}

impl Composer<'_> {
    pub fn fill(
        &self,
        draft: &mut Draft,
        party: Option<PartyId>,
        content: &Content,
        usual: UsualBody,
        values: &dyn Variables,
    ) {
        let (UsualBody { sdp, info, others }, dialect) = (usual, &self.0.profile().dialect);
        let form = match (dialect.bare_identities, dialect.bare_booleans) {
            (true, _) => ValueForm::Bare,
            (false, true) => ValueForm::BareBooleans,
            (false, false) => ValueForm::Wrapped,
        };
        let mut parts = SmallVec::<[_; 3]>::new();
        parts.extend(sdp.map(|sdp| NewPart::new(content_type::SDP, sdp)));
        parts.extend(changed_info(content, info, values).map(|info| info.to_part(form)));
        parts.extend(others);
        let usual = parts.len();
        for part in &content.parts {
            let mut new = NewPart::new(&part.content_type, rendered(&part.payload, &part.content_type, values));
            new.headers =
                part.headers.iter().map(|(name, value)| (name.clone(), value.render(values).into_owned())).collect();
            match parts[..usual].iter().position(|known| known.is(&part.content_type)) {
                Some(position) => parts[position] = new,
                None => parts.push(new),
            }
        }
        match &parts[..] {
            [] => {}
            [only] if dialect.always_multipart && !only.is(content_type::SDP) => {
                let (content_type, body) = multipart(&parts);
                draft.body(content_type, body);
            }
            _ => drop(draft.parts(&parts)),
        }
        // A client has no SPK.
        if let Some(keyring) =
            self.0.wiring.keyring.as_ref().filter(|_| !parts.is_empty() && self.as_client(party).is_none())
        {
            *draft = Draft::from(&keyring.seal(&draft.finish(), Home::Mcptt, content.tamper));
        }
        for (name, written) in &content.headers {
            match written.split_first() {
                Some((first, _)) => draft.set(name, first.render(values)),
                None => draft.remove(name),
            };
            for value in written.iter().skip(1) {
                draft.add(name, value.render(values));
            }
        }
    }
}

/// The mcptt-info to send: `usual` with the step's changes.
pub(super) fn changed_info(content: &Content, usual: Option<Info>, values: &dyn Variables) -> Option<Info> {
    let changes = match &content.info {
        Edit::Keep => return usual,
        Edit::Remove => return None,
        Edit::Change(changes) => changes,
    };
    let mut info = usual.unwrap_or_default();
    for (name, value) in changes {
        match value {
            Some(value) => info.set(name, value.render(values)),
            None => info.remove(name),
        };
    }
    Some(info)
}

/// XML keeps its line ends, and what its variables hold is escaped. Other text gets CRLF.
pub fn rendered(payload: &Payload, content_type: &str, values: &dyn Variables) -> Bytes {
    match payload {
        Payload::Binary(bytes) => bytes.clone(),
        Payload::Text(text) if content_type.contains("xml") => text.render_escaped(values).into_owned().into(),
        Payload::Text(text) => text.render(values).replace("\r\n", "\n").replace('\n', "\r\n").into(),
    }
}
