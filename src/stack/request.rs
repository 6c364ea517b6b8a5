//! Requests outside a dialog, and where a request goes first.

use super::{Transport, token};
use crate::wire::Text;
use crate::wire::sip::grammar::number;
use crate::wire::sip::{Draft, Header, Message, Method, Uri};

/// A request with a new Call-ID and From tag. `from` and `to` are URIs.
pub fn new_request(method: Method, uri: impl Text, from: impl Text, to: impl Text) -> Draft {
    let mut draft = Draft::request(method.clone(), uri);
    draft
        .add(Header::MaxForwards, 70)
        .add(Header::From, ("<", from, ">;tag=", token::tag()))
        .add(Header::To, ("<", to, ">"))
        .add(Header::CallId, token::call_id())
        .add(Header::CSeq, ("1 ", method));
    draft
}

/// The same request as a new transaction, as after a 401 or 422. Within a dialog, follow with
/// [`Dialog::renumber`](super::Dialog::renumber).
pub fn retry(request: &Message) -> Draft {
    let mut draft = Draft::from(request);
    draft.remove(Header::Via);
    if let Some(cseq) = request.cseq() {
        draft.set(Header::CSeq, format_args!("{} {}", cseq.number.saturating_add(1), cseq.method));
    }
    draft
}

/// The RSeq of a provisional response that asks for a PRACK (RFC 3262).
pub fn reliable_sequence(response: &Message) -> Option<u32> {
    let is_reliable = matches!(response.status(), Some(101..200)) && response.has_token(Header::Require, "100rel");
    number(response.header(Header::RSeq).filter(|_| is_reliable)?)
}

/// The host that a SIP URI leads to, not yet resolved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NextHop<'a> {
    pub host: &'a str,
    pub port: Option<u16>,
    named_transport: Option<Transport>,
}

impl<'a> NextHop<'a> {
    /// `None` if it is no SIP URI, or names a transport that we lack.
    pub fn of(uri: &'a str) -> Option<Self> {
        let uri = Uri::parse(uri).filter(Uri::is_sip)?;
        let (mut transport, mut host) = (None, None);
        for param in uri.params.iter() {
            for (name, value) in [("transport", &mut transport), ("maddr", &mut host)] {
                if param.name.eq_ignore_ascii_case(name) {
                    value.get_or_insert(param.value.unwrap_or(""));
                }
            }
        }
        let named = transport.map(str::parse).transpose().ok()?;
        Some(Self {
            host: host.unwrap_or(uri.address.host),
            port: uri.address.port,
            named_transport: if uri.has_scheme("sips") { Some(Transport::Tls) } else { named },
        })
    }

    pub fn transport(&self, usual: Transport) -> Transport {
        self.named_transport.unwrap_or(usual)
    }
}
