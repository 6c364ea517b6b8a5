//! What a description says about the RTCP of a stream.

use super::Media;
use crate::wire::scan::{before, cut};
use crate::wire::sip::grammar::number;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RtcpWishes {
    /// `a=rtcp-mux` (RFC 5761).
    pub shares_port: bool,
    /// `b=RS:0` (RFC 3556). Senders then use the share of the receivers.
    pub none_for_senders: bool,
    /// `b=RR:0`.
    pub none_for_receivers: bool,
}

impl RtcpWishes {
    pub fn turn_off(&mut self) {
        (self.none_for_senders, self.none_for_receivers) = (true, true);
    }
}

impl<'a> Media<'a> {
    pub fn rtcp_wishes(&self) -> RtcpWishes {
        let mut wishes = RtcpWishes::default();
        // The stream's own lines overrule the session's.
        for line in self.session.iter().chain(self.lines) {
            match line.kind {
                'a' => wishes.shares_port |= line.value.trim_ascii_end() == "rtcp-mux",
                'b' => match cut(line.value, b':').map(|(kind, width)| (kind, number(width.trim_ascii()) == Some(0))) {
                    Some(("RS", is_zero)) => wishes.none_for_senders = is_zero,
                    Some(("RR", is_zero)) => wishes.none_for_receivers = is_zero,
                    _ => {}
                },
                _ => {}
            }
        }
        wishes
    }

    /// The host and port of `a=rtcp` (RFC 3605), or else the port above the stream's.
    pub fn rtcp_destination(&self) -> Option<(&'a str, u16)> {
        let mut words = self.attribute("rtcp").unwrap_or_default().split_ascii_whitespace();
        let port = words.next().map_or(self.port.checked_add(1), number).filter(|port| *port != 0)?;
        Some((words.nth(2).map(|host| before(host, b'/')).or(self.host())?, port))
    }
}
