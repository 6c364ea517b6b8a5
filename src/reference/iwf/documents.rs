//! Group documents that are fetched from a group management server (TS 24.379 6.3.5.2).

use std::io;
use std::time::Instant;

use super::dispatch::Request;
use super::refusal::{SipRefusal, Warning};
use super::{GroupKey, Iwf, Output};
use crate::population::Id;
use crate::reference::media::Offer;
use crate::wire::group_document::{GroupDocument, Member};

/// An INVITE that waits for its group's document.
pub struct Inquiry {
    pub group_id: Id,
    group: GroupKey,
    request: Request,
    offer: Offer,
}

impl Iwf {
    pub(super) fn fetch_document(&mut self, request: &Request, group: GroupKey, offer: Offer) {
        self.reply(request, 100);
        let inquiry = Inquiry { group_id: self.directory[group].id.clone(), group, request: request.clone(), offer };
        self.outputs.push_back(Output::Fetch(Box::new(inquiry)));
    }

    pub fn on_document(&mut self, inquiry: Inquiry, fetched: io::Result<Option<GroupDocument>>, now: Instant) {
        let Inquiry { group, request, offer, .. } = inquiry;
        self.turn(now, |iwf| {
            let outcome = match fetched {
                // It has been cancelled meanwhile.
                _ if iwf.transactions.pending(request.id).is_none() => Ok(()),
                Ok(Some(document)) => {
                    iwf.adopt(group, &document);
                    iwf.on_invite_for_known_group(&request, group, offer)
                }
                Ok(None) => Err(SipRefusal::warning(404, Warning::NO_GROUP_DOCUMENT)),
                Err(_) => Err(SipRefusal::warning(500, Warning::DOCUMENT_UNAVAILABLE)),
            };
            outcome.unwrap_or_else(|refusal| iwf.refuse(request.id, &refusal));
        });
    }

    /// What was configured through LMR control stays on top of the document.
    fn adopt(&mut self, group: GroupKey, document: &GroupDocument) {
        let (population, state) = (&self.directory.population, &self.directory[group]);
        let fetched = population.group_from(document, state);
        let settings = population.changed_group(&fetched, &state.configured).unwrap_or(fetched);
        let barred = |may: fn(&Member) -> bool| {
            document
                .members
                .iter()
                .filter(|member| !may(member))
                .filter_map(|member| self.directory.user(&member.id))
                .collect()
        };
        let barred = (barred(|member| member.may_start), barred(|member| member.may_join));
        let state = &mut self.directory[group];
        (state.may_not_start, state.may_not_join) = barred;
        self.change_group(group, settings);
    }
}
