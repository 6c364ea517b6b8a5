//! Conversions to and from the `rsip` crate's types, for library users who build on it.

use super::sip::{Draft, Header, Message, grammar, same_uri, write_header};

/// A SIP message, byte for byte as it travels.
///
/// ```
/// use iwftest::{SipMessage, rsip};
///
/// let message = SipMessage::parse(b"SIP/2.0 486 Busy Here\r\ni: 7@example.org\r\nl: 0\r\n\r\n")?;
/// let typed = rsip::SipMessage::try_from(&message)?;
/// assert_eq!(
///     SipMessage::from(&typed).as_bytes(),
///     b"SIP/2.0 486 Busy Here\r\nCall-ID: 7@example.org\r\nContent-Length: 0\r\n\r\n",
/// );
/// # Ok::<(), iwftest::SipError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SipMessage(Message);

/// Why bytes are no SIP message, or why `rsip` cannot hold one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SipError(String);

impl SipMessage {
    /// Reads one datagram. Only what has no SIP start line, or is past a limit on size, is refused.
    pub fn parse(bytes: &[u8]) -> Result<Self, SipError> {
        Message::parse(bytes).map(Self).map_err(|fault| SipError(fault.to_string()))
    }

    /// The bytes for the wire.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.bytes()
    }
}

/// Compact names, folded lines and comma-joined addresses, which `rsip` misreads, are spelt out first. A method or
/// Request-URI that it cannot hold is an error.
impl TryFrom<&SipMessage> for rsip::SipMessage {
    type Error = SipError;

    fn try_from(SipMessage(message): &SipMessage) -> Result<Self, SipError> {
        let mut head = format!("{}\r\n", message.start_line());
        for field in message.fields() {
            let one_a_line = |header: Header| {
                header.is_list() && (header.holds_addresses() || matches!(header, Header::Via | Header::Warning))
            };
            let mut line = |value| write_header(&mut head, field.key().as_str(), value);
            if field.header.is_some_and(one_a_line) {
                grammar::split(field.value, b',').for_each(line);
            } else {
                line(field.value);
            }
        }
        let refused = |cause: &str| SipError(format!("rsip cannot hold the message: {cause}"));
        let mut typed = Self::try_from(head + "\r\n").map_err(|error| refused(&error.to_string()))?;
        if let (Self::Request(request), Some(uri)) = (&typed, message.request_uri())
            && !same_uri(&request.uri.to_string(), uri)
        {
            return Err(refused("it would change the Request-URI"));
        }
        *typed.body_mut() = message.body().to_vec();
        Ok(typed)
    }
}

/// Unlike `rsip`'s own printing, this keeps a binary body, and writes a real reason phrase and the true Content-Length.
impl From<&rsip::SipMessage> for SipMessage {
    fn from(typed: &rsip::SipMessage) -> Self {
        let (mut draft, headers) = match typed {
            rsip::SipMessage::Request(request) => {
                (Draft::request(request.method.to_string().as_str().into(), request.uri.to_string()), &request.headers)
            }
            rsip::SipMessage::Response(response) => {
                let status = response.status_code.code();
                let mut draft = Draft::response(status);
                if let rsip::StatusCode::Other(_, reason) = &response.status_code {
                    draft.set_status(status, reason);
                }
                (draft, &response.headers)
            }
        };
        for line in headers.iter().map(ToString::to_string) {
            let (name, value) = line.split_once(':').unwrap_or((&line, ""));
            if Header::find(name) != Some(Header::ContentLength) {
                draft.add(name, value.trim_ascii());
            }
        }
        Self(draft.bare_body(typed.body().clone()).finish())
    }
}

#[cfg(test)]
mod tests {
    use rsip::prelude::*;

    use super::*;
    use crate::wire::examples::invite;

    #[test]
    fn rsip_reads_our_drafts_as_we_meant_them() {
        let request = rsip::Request::try_from(invite().bytes()).unwrap();
        assert_eq!(
            (request.method, request.uri.to_string()),
            (rsip::Method::Invite, "sip:participating@mcptt.example".into())
        );
        assert_eq!(request.via_header().unwrap().typed().unwrap().branch().unwrap().to_string(), "z9hG4bK-1");
        assert_eq!((request.headers.iter().count(), &request.body[..]), (invite().fields().count(), invite().body()));

        let sent = Draft::response_to(&invite(), 486, Some("b")).finish();
        let response = rsip::Response::try_from(sent.bytes()).unwrap();
        assert_eq!(response.status_code, rsip::StatusCode::BusyHere);
        assert_eq!(response.to_header().unwrap().tag().unwrap().unwrap().to_string(), "b");
        assert_eq!(response.cseq_header().unwrap().seq().unwrap(), 1);
    }

    #[test]
    fn a_binary_body_survives_both_conversions() {
        let message =
            SipMessage(Draft::from(&invite()).body("application/octet-stream", &b"\xff\0\r\n\xfe"[..]).finish());
        assert_eq!(SipMessage::from(&rsip::SipMessage::try_from(&message).unwrap()), message);
    }

    #[test]
    fn what_rsip_would_misread_is_spelt_out_or_refused() {
        let typed = |text: &str| rsip::SipMessage::try_from(&SipMessage::parse(text.as_bytes()).unwrap());
        let folded = typed("BYE sip:a@b SIP/2.0\r\nv: SIP/2.0/UDP one,\r\n SIP/2.0/UDP two\r\n\r\n").unwrap();
        assert_eq!(folded.headers().iter().filter(|header| matches!(header, rsip::Header::Via(_))).count(), 2);
        assert!(typed("WAVE sip:a@b SIP/2.0\r\n\r\n").unwrap_err().to_string().starts_with("rsip cannot hold"));
    }
}
