//! Lays a step's headers and bodies over the message that the engine would send.

use bytes::Bytes;
use smallvec::SmallVec;

use crate::{
    engine::run::Run,
    suite::case::{Content, Edit, Payload, Variables},
    suite::cast::PartyId,
    wire::{
        body::{NewPart, multipart},
        mcptt::{Info, ValueForm, content_type},
        sip::Draft,
    },
};

impl Run<'_> {
    /// The mcptt-info to send: `usual` with the step's changes.
    pub(super) fn info(&self, content: &Content, usual: Option<Info>) -> Option<Info> {
        let changes = match &content.info {
            Edit::Keep => return usual,
            Edit::Remove => return None,
            Edit::Change(changes) => changes,
        };
        let mut info = usual.unwrap_or_default();
        for (name, value) in changes {
            match value {
                Some(value) => info.set(name, value.render(&self.values())),
                None => info.remove(name),
            };
        }
        Some(info)
    }

    pub(super) fn fill(
        &self,
        draft: &mut Draft,
        party: Option<PartyId>,
        content: &Content,
        sdp: Option<String>,
        usual_info: Option<Info>,
        others: Vec<NewPart>,
    ) {
        let (values, dialect) = (self.values(), &self.rig.profile.dialect);
        let form = match (dialect.bare_identities, dialect.bare_booleans) {
            (true, _) => ValueForm::Bare,
            (false, true) => ValueForm::BareBooleans,
            (false, false) => ValueForm::Wrapped,
        };
        let mut parts = SmallVec::<[_; 3]>::new();
        parts.extend(sdp.map(|sdp| NewPart::new(content_type::SDP, sdp)));
        parts.extend(self.info(content, usual_info).map(|info| info.to_part(form)));
        parts.extend(others);
        let usual = parts.len();
        for part in &content.parts {
            let mut new = NewPart::new(&part.content_type, bytes(&part.payload, &part.content_type, &values));
            new.headers =
                part.headers.iter().map(|(name, value)| (name.clone(), value.render(&values).into_owned())).collect();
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
        if !parts.is_empty() && self.as_client(party).is_none() {
            self.seal(draft, content.tamper);
        }
        for (name, written) in &content.headers {
            match written.split_first() {
                Some((first, _)) => draft.set(name, first.render(&values)),
                None => draft.remove(name),
            };
            for value in written.iter().skip(1) {
                draft.add(name, value.render(&values));
            }
        }
    }
}

/// XML keeps its line ends, and what its variables hold is escaped. Other text gets CRLF.
pub(super) fn bytes(payload: &Payload, content_type: &str, values: &dyn Variables) -> Bytes {
    match payload {
        Payload::Binary(bytes) => bytes.clone(),
        Payload::Text(text) if content_type.contains("xml") => text.render_escaped(values).into_owned().into(),
        Payload::Text(text) => text.render(values).replace("\r\n", "\n").replace('\n', "\r\n").into(),
    }
}
