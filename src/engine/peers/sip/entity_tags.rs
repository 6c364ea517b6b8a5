//! The entity tags of our publications. A PUBLISH without one would start a second publication (RFC 3903 4.1).

use thin_vec::ThinVec;

use crate::stack::TxId;
use crate::suite::cast::PartyId;
use crate::wire::sip::{Header, Message};

#[derive(PartialEq, Eq)]
pub(super) struct Subject {
    pub publisher: PartyId,
    pub target: PartyId,
    pub event: Box<str>,
}

#[derive(Default)]
pub(super) struct EntityTags(ThinVec<OwnPublication>);

struct OwnPublication {
    subject: Subject,
    tag: Option<Box<str>>,
    /// The latest request about it.
    transaction: TxId,
}

impl EntityTags {
    pub fn of(&self, subject: &Subject) -> Option<&str> {
        self.0.iter().find(|known| known.subject == *subject)?.tag.as_deref()
    }

    pub fn on_request(&mut self, subject: Subject, transaction: TxId) {
        match self.0.iter_mut().find(|known| known.subject == subject) {
            Some(known) => known.transaction = transaction,
            None => self.0.push(OwnPublication { subject, tag: None, transaction }),
        }
    }

    /// A refusal leaves the publication as it was, unless it says that the device does not know the tag.
    pub fn on_response(&mut self, transaction: TxId, request: &Message, response: &Message) {
        let Some(known) = self.0.iter_mut().find(|known| known.transaction == transaction) else { return };
        let is_removal = request.header(Header::Expires) == Some("0");
        match response.status() {
            Some(200..300) => known.tag = response.header(Header::SipETag).filter(|_| !is_removal).map(Box::from),
            Some(412) => known.tag = None,
            _ => {}
        }
    }
}
