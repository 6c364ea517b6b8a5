//! Messages that the reference would not have sent.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::calls::SeenCall;
use super::sip_rules::{Answer, SipKind};
use super::values::{HeaderValues, InfoValues, Parsed};
use super::{Item, Memory, Passage, Way, control, edit};
use crate::lmr::Action;
use crate::population::{Party, Period, Population};
use crate::stack::token;
use crate::wire::Text;
use crate::wire::body::{self, NewPart};
use crate::wire::mcptt::{ACCEPT_CONTACT, CONTACT_TAGS, ICSI, Info, ValueForm, content_type};
use crate::wire::sip::{Draft, Header, Message, Method};

/// The To tag of responses that the edge makes up. It is the same for every copy of a request.
const OWN_TAG: &str = "edge";

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(try_from = "WrittenAddition")]
#[schemars(with = "WrittenAddition")]
#[schemars(title = "`add`")]
pub struct Addition {
    what: Added,
    after: Period,
    headers: HeaderValues,
    info: InfoValues,
}

#[derive(Debug)]
enum Added {
    NewRequest { method: Method, to: String },
    InCall { method: Method, of: Option<String> },
    Response(u16),
    Act(Action),
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
struct WrittenAddition {
    /// `MESSAGE` or `INVITE` is a new request, and an INVITE repeats the SDP, group, caller and priority of the call
    /// that set it off. `BYE`, `re-INVITE`, `INFO` and `UPDATE` go in the latest call of `to`, or in that of the
    /// message, and the reference is not told. A status is one more response to the request.
    send: Option<Parsed<SipKind>>,
    /// The party that a request is for. It is needed for a new request, and beside a floor message or an action.
    to: Option<String>,
    /// Changes its headers.
    headers: HeaderValues,
    /// Changes its mcptt-info.
    info: InfoValues,
    /// In place of `send`: the radio side takes this action.
    lmr: Option<String>,
    /// The members of that action.
    members: BTreeMap<String, String>,
    /// How much later it happens.
    after: Period,
}

#[derive(Debug, thiserror::Error)]
pub enum AdditionError {
    #[error("`add` takes either `send`, with one method or status, or `lmr`")]
    NotOneThing,
    #[error("a new {0} needs `to`")]
    NoAddressee(Method),
    #[error(transparent)]
    Members(#[from] control::MembersError),
}

impl TryFrom<WrittenAddition> for Addition {
    type Error = AdditionError;

    fn try_from(
        WrittenAddition { send, to, headers, info, lmr, members, after }: WrittenAddition,
    ) -> Result<Self, AdditionError> {
        let what = match (send.map(|Parsed(kind)| kind), lmr) {
            (None, Some(name)) => Added::Act(control::with_members(serde_json::json!({ "action": name }), &members)?),
            (Some(SipKind::Method(method @ (Method::Invite | Method::Message | Method::Options))), None) => {
                Added::NewRequest { to: to.ok_or_else(|| AdditionError::NoAddressee(method.clone()))?, method }
            }
            (Some(SipKind::Method(method)), None) => Added::InCall { method, of: to },
            (Some(SipKind::ReInvite), None) => Added::InCall { method: Method::Invite, of: to },
            (Some(SipKind::Statuses(range)), None) if range.len() == 1 => Added::Response(*range.start()),
            _ => return Err(AdditionError::NotOneThing),
        };
        Ok(Self { what, after, headers, info })
    }
}

/// The message that set an operation off.
#[derive(Clone, Copy)]
pub struct Trigger<'a> {
    pub way: Way,
    pub message: &'a Message,
}

impl Addition {
    pub fn party(&self) -> Option<&str> {
        match &self.what {
            Added::NewRequest { to, .. } => Some(to),
            Added::InCall { of, .. } => of.as_deref(),
            Added::Response(_) | Added::Act(_) => None,
        }
    }

    /// `None` if there is no call or request to add it to.
    pub(super) fn make(
        &self,
        trigger: Option<Trigger>,
        memory: &mut Memory,
        population: &Population,
    ) -> Option<Passage> {
        let filled = |message| edit::with_content(message, &self.headers, &self.info);
        let item = match &self.what {
            Added::NewRequest { method, to } => {
                let call = trigger.filter(|_| *method == Method::Invite).and_then(|it| call_info(it.message, memory));
                let request = filled(new_request(method, population.party(to)?, call, memory, population));
                adopt(&request, memory);
                Item::Request(request)
            }
            Added::InCall { method, of } => {
                let call = match of {
                    Some(party) => memory.calls.latest_dialog_of(population.party(party)?.id()),
                    None => memory.calls.of(trigger?.message),
                }?;
                let number = call.take_number();
                Item::Request(filled(in_call(method.clone(), number, call, &memory.via)?))
            }
            Added::Response(status) => Item::Response(filled(response(trigger?, *status, memory)?)),
            Added::Act(action) => Item::Act(control::with_ids(action, population)),
        };
        Some(Passage { after: self.after.0, item })
    }
}

pub(super) fn answer(request: &Message, answer: &Answer, memory: &mut Memory) -> Option<Message> {
    let response = response(Trigger { way: Way::In, message: request }, answer.status.0.0, memory)?;
    Some(edit::with_content(response, &answer.headers, &answer.info))
}

/// The same request for another party, under identifiers of its own.
pub(super) fn copy(request: &Message, party: Party<'_>, memory: &mut Memory) -> Message {
    let mut draft = Draft::from(&edit::addressed_to(request, party));
    draft.set(Header::Via, via(&memory.via)).set(Header::CallId, token::call_id());
    let copy = draft.set(Header::CSeq, format_args!("1 {}", request.method().unwrap_or(&Method::Message))).finish();
    adopt(&copy, memory);
    copy
}

/// The ACK for a final response to an added INVITE.
pub(super) fn acknowledgement(response: &Message, memory: &mut Memory) -> Option<Message> {
    let number = response.cseq().filter(|cseq| cseq.method == Method::Invite)?.number;
    let call = memory.calls.of(response)?;
    if response.status().filter(|status| *status >= 200)? < 300 {
        return in_call(Method::Ack, number, call, &memory.via);
    }
    let is_for_first = (call.first.cseq(), call.first.from_tag()) == (response.cseq(), response.from_tag());
    let mut ack = Draft::request(Method::Ack, if is_for_first { call.first.request_uri() } else { call.target() }?);
    for header in [Header::Via, Header::From, Header::To, Header::CallId] {
        ack.copy(response, header);
    }
    Some(ack.add(Header::MaxForwards, 70).add(Header::CSeq, format_args!("{number} ACK")).finish())
}

/// Makes sure that the responses to a new request of ours stop at the edge.
fn adopt(request: &Message, memory: &mut Memory) {
    memory.calls.note(Way::Out, request);
    memory.calls.of(request).map(SeenCall::take_number);
}

fn via(start: &str) -> String {
    (start, ";branch=", token::branch()).to_text()
}

fn own_contact(via: &str) -> String {
    let (protocol, sent_by) = via.split_once(' ').unwrap_or_default();
    let transport = protocol.trim_start_matches("SIP/2.0/").to_lowercase();
    format!("<sip:{sent_by};transport={transport}>{CONTACT_TAGS};isfocus")
}

/// What an invitation to the group call that this message is in says of it, with its Resource-Priority.
fn call_info(message: &Message, memory: &mut Memory) -> Option<(Info, Option<String>)> {
    let invite = &memory.calls.of(message)?.first;
    let first = Info::of(invite)?;
    let group = first.get("mcptt-calling-group-id").or(first.get("mcptt-request-uri"))?;
    let mut info = Info::default();
    info.set("session-type", first.get("session-type").filter(|kind| *kind != "private")?);
    info.set("mcptt-calling-group-id", group).set("mcptt-calling-user-id", first.get("mcptt-calling-user-id")?);
    for (name, value) in first.iter().filter(|(name, _)| ["emergency-ind", "imminentperil-ind"].contains(name)) {
        info.set(name, value);
    }
    if first.flag("emergency-ind") == Some(true) {
        info.set("alert-ind", false);
    }
    Some((info, invite.header(Header::ResourcePriority).map(str::to_owned)))
}

fn new_request(
    method: &Method,
    party: Party<'_>,
    call: Option<(Info, Option<String>)>,
    memory: &Memory,
    population: &Population,
) -> Message {
    let (service, own) = (edit::service_of(party), &population.services.iwf_groups);
    let mut draft = Draft::request(method.clone(), service);
    draft
        .add(Header::Via, via(&memory.via))
        .add(Header::MaxForwards, 70)
        .add(Header::From, format_args!("<{own}>;tag={}", token::tag()))
        .add(Header::To, format_args!("<{service}>"))
        .add(Header::CallId, token::call_id())
        .add(Header::CSeq, format_args!("1 {method}"))
        .add(Header::AcceptContact, ACCEPT_CONTACT.join(", "))
        .add(Header::PAssertedService, ICSI)
        .add(Header::PAssertedIdentity, format_args!("<{own}>"));
    let mut parts = Vec::new();
    if *method == Method::Invite {
        let contact = memory.calls.latest_contact().unwrap_or_else(|| own_contact(&memory.via));
        draft.add(Header::Contact, contact).add(Header::Supported, "timer");
        parts.extend(memory.calls.latest_sdp());
    }
    let (mut info, priority) = call.unwrap_or_default();
    if let Some(priority) = priority {
        draft.add(Header::ResourcePriority, priority);
    }
    parts.push(info.set("mcptt-request-uri", party.id()).to_part(ValueForm::Wrapped));
    draft.parts(&parts).finish()
}

fn in_call(method: Method, number: u32, call: &SeenCall, via_start: &str) -> Option<Message> {
    let dialog = call.dialog.as_ref()?;
    let mut draft = Draft::request(method.clone(), call.target()?);
    draft.add(Header::Via, via(via_start)).add(Header::MaxForwards, 70);
    for route in &dialog.routes {
        draft.add(Header::Route, route);
    }
    draft.add(Header::From, &dialog.local).add(Header::To, &dialog.remote).copy(&call.first, Header::CallId);
    draft.add(Header::CSeq, format_args!("{number} {method}"));
    if let (Method::Invite | Method::Update, Some(contact)) = (&method, &call.contact) {
        draft.add(Header::Contact, contact);
    }
    if method == Method::Invite {
        draft.parts(call.sdp.as_slice());
    }
    Some(draft.finish())
}

fn response(Trigger { way, message }: Trigger, status: u16, memory: &mut Memory) -> Option<Message> {
    let call = memory.calls.of(message)?;
    let request = match (way, message.is_request()) {
        (Way::In, true) => message,
        (Way::Out, false) => call.request_behind(way, message)?,
        _ => return None,
    };
    let tag = (status > 100).then(|| message.to_tag().unwrap_or(OWN_TAG));
    let mut draft = Draft::response_to(request, status, tag);
    if request.method() == Some(&Method::Invite) && (101..300).contains(&status) {
        draft.copy(request, Header::RecordRoute);
        draft.add(Header::Contact, call.contact.clone().unwrap_or_else(|| own_contact(&memory.via)));
        if status >= 200 {
            let offer = body::find(request, content_type::SDP).map(|sdp| NewPart::new(content_type::SDP, sdp.to_vec()));
            draft.parts(call.sdp.clone().or(offer).as_slice());
        }
    }
    Some(draft.finish())
}
