//! The INFO by which a group that is merged into a temporary group's call reports who talks in it.

use std::collections::BTreeMap;

use super::rules;
use crate::event::LegId;
use crate::monitor::Rulings;
use crate::monitor::calls::{DeviceRole, Identity};
use crate::monitor::media::View;
use crate::wire::floor::{Kind, Message};
use crate::wire::mcptt::content_type::FLOOR_REQUEST;
use crate::wire::xml::Element;
use crate::wire::{body, sip};

/// Past it the oldest is forgotten.
const MOST_MEMBERS: usize = 256;

#[derive(Default)]
pub(super) struct Talkers(BTreeMap<LegId, Talker>);

/// "The SSRC of the client" can be read as any of its three.
#[derive(Default)]
struct Talker {
    floor_ssrc: Option<u32>,
    granted_ssrc: Option<u32>,
    speech_ssrc: Option<u32>,
    granted_priority: Option<u8>,
}

impl Talkers {
    pub fn follow(&mut self, view: &View, message: &Message) {
        if !view.leg.is_to_member() || !matches!(message.kind, Kind::Request | Kind::Granted) {
            return;
        }
        let talker = self.0.entry(view.leg.id).or_default();
        if view.is_by_device {
            (talker.granted_ssrc, talker.granted_priority) = (message.talker_ssrc(), message.priority());
        } else {
            talker.floor_ssrc = Some(message.ssrc);
        }
        if self.0.len() > MOST_MEMBERS {
            self.0.pop_first();
        }
    }

    pub fn follow_speech(&mut self, view: &View, ssrc: u32) {
        if !view.is_by_device
            && let Some(talker) = self.0.get_mut(&view.leg.id)
        {
            talker.speech_ssrc = Some(ssrc);
        }
    }

    pub fn judge(&self, view: &View, info: &sip::Message, rulings: &mut Rulings) {
        if view.is_by_device && view.leg.role == DeviceRole::Constituent && info.method() == Some(&sip::Method::Info) {
            let parts = body::parts(info);
            for report in parts.iter().filter(|part| part.is(FLOOR_REQUEST)).flat_map(|part| Element::parse(part.body))
            {
                self.judge_report(view, &report, rulings);
            }
        }
    }

    /// What a radio has used is out of sight.
    fn judge_report(&self, view: &View, report: &Element, rulings: &mut Rulings) -> Option<()> {
        let user = Identity::new(report.child("user-id")?.value());
        let member = view.members().filter(|member| member.member.as_ref() == Some(&user)).last()?;
        let (talker, name) = (self.0.get(&member.id)?, view.name(member));
        let number = |element| report.descendants().find(|it| it.name == element)?.value().parse::<u32>().ok();
        if let Some(ssrc) = number("ssrc").filter(|_| talker.floor_ssrc.is_some()) {
            let is_own = [talker.floor_ssrc, talker.granted_ssrc, talker.speech_ssrc].contains(&Some(ssrc));
            let text =
                || format!("the INFO gives {name} the SSRC {ssrc}, which {name} has neither used nor been given");
            rulings.judge(&rules::REPORTED_TALKER, is_own, text, []);
        }
        if let Some((priority, granted)) = number("floor-priority").zip(talker.granted_priority) {
            let text = || format!("the INFO gives {name} the floor priority {priority}, and the grant had {granted}");
            rulings.judge(&rules::REPORTED_TALKER, priority == u32::from(granted), text, []);
        }
        let (capability, (own, peer)) = number("queueing-capability").zip(member.terms.firm()?.floor())?;
        let text = || format!("the INFO gives {name} the queueing capability {capability}, which was not agreed");
        rulings.judge(&rules::REPORTED_TALKER, (capability != 0) == (own.queueing && peer.queueing), text, []);
        Some(())
    }
}
