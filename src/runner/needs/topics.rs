//! What goes on in a case, as far as rights and settings depend on it. It is read from the steps, since a user's case
//! need not declare the features that it uses.

use std::collections::BTreeSet;

use crate::lmr::Action;
use crate::suite::case::{Awaited, Case, Content, Edit, RequestKind, StepKind};
use crate::suite::cast::Cast;
use crate::wire::sip::Method;

pub(super) type Topics = BTreeSet<Topic>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Call,
    PrivateCall,
    Alert,
    Emergency,
    ImminentPeril,
    Administration,
    Protection,
}

use Topic::*;

const INVITE: RequestKind = RequestKind::Method(Method::Invite);
const INDICATORS: [(&str, Topic); 3] =
    [("alert-ind", Alert), ("emergency-ind", Emergency), ("imminentperil-ind", ImminentPeril)];

impl Topic {
    pub const ALL: [Self; 7] = [Call, PrivateCall, Alert, Emergency, ImminentPeril, Administration, Protection];

    pub fn all_in(case: &Case, cast: &Cast) -> Topics {
        let of_steps = case.every_step().flat_map(|step| of_step(&step.kind, cast));
        of_steps.chain(those([(case.index.uses_media, Call), (case.index.protection.is_some(), Protection)])).collect()
    }
}

fn those<const N: usize>(topics: [(bool, Topic); N]) -> Vec<Topic> {
    topics.into_iter().filter_map(|(holds, topic)| holds.then_some(topic)).collect()
}

fn of_step(step: &StepKind, cast: &Cast) -> Vec<Topic> {
    match step {
        StepKind::Request(request) => {
            let is_call = request.kind == INVITE;
            let is_to_group = request.to.as_ref().is_some_and(|to| cast[to.party].is_group || to.group.is_some());
            [those([(is_call, Call), (is_call && !is_to_group, PrivateCall)]), of_content(&request.content)].concat()
        }
        StepKind::Respond(response) => of_content(&response.reply.content),
        StepKind::Expect(expect) => {
            let is_call = matches!(&expect.selector.awaited, Awaited::Request(kinds) if kinds.contains(&INVITE));
            expect.replies.iter().flat_map(|reply| of_content(&reply.content)).chain(is_call.then_some(Call)).collect()
        }
        // The bytes can be anything.
        StepKind::Raw { .. } => vec![Call, PrivateCall, Alert, Emergency, ImminentPeril],
        StepKind::Act(act) => of_action(&act.action, cast),
        StepKind::Resend(_) | StepKind::Rekey(_) | StepKind::Never(_) | StepKind::Wait { .. } => Vec::new(),
        StepKind::Inconclusive(_) | StepKind::Observe(_) | StepKind::Media(_) => Vec::new(),
        StepKind::AnyOrder(_) | StepKind::OneOf { .. } | StepKind::Undo(_) => Vec::new(),
    }
}

fn of_content(content: &Content) -> Vec<Topic> {
    let has_priority = content.headers.iter().any(|(name, _)| name.eq_ignore_ascii_case("Resource-Priority"));
    let has_own_info = content.parts.iter().any(|part| part.content_type.to_lowercase().contains("mcptt-info"));
    let names = |element| matches!(&content.info, Edit::Change(info) if info.iter().any(|(name, _)| name == element));
    those(INDICATORS.map(|(element, topic)| (has_priority || has_own_info || names(element), topic)))
}

fn of_action(action: &Action, cast: &Cast) -> Vec<Topic> {
    let mut topics = match action {
        Action::Call { to, .. } => {
            those([(true, Call), (cast.named(to).is_none_or(|party| !cast[party].is_group), PrivateCall)])
        }
        Action::Broadcast { .. } => vec![Call],
        Action::Alert { .. } => vec![Alert],
        Action::Configure { .. } => vec![Administration],
        _ => Vec::new(),
    };
    if let Action::Call { alert, emergency, imminent_peril, .. }
    | Action::Upgrade { alert, emergency, imminent_peril, .. }
    | Action::Cancel { alert, emergency, imminent_peril, .. } = action
    {
        topics.extend(those([(*alert, Alert), (*emergency, Emergency), (*imminent_peril, ImminentPeril)]));
    }
    topics
}
