//! Which end of a SIP message is the device.

use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;

use crate::result::{Direction, Hop};
use crate::wire::sip::Message;

const SIP_PORT: u16 = 5060;

/// The port counts only where both ends are on one host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DeviceAddress {
    pub host: IpAddr,
    pub port: Option<u16>,
}

#[derive(Debug, thiserror::Error)]
#[error("give the address as the capture shows it, such as 192.0.2.20 or [2001:db8::20]:5060; no name is looked up")]
pub struct NotAnAddress;

impl FromStr for DeviceAddress {
    type Err = NotAnAddress;

    fn from_str(text: &str) -> Result<Self, NotAnAddress> {
        match text.parse::<SocketAddr>() {
            Ok(address) => Ok(Self { host: address.ip(), port: Some(address.port()) }),
            Err(_) => Ok(Self { host: text.trim_matches(['[', ']']).parse().or(Err(NotAnAddress))?, port: None }),
        }
    }
}

/// `None` if it is neither end, or both.
pub(super) fn direction(device: &[DeviceAddress], hop: Hop, message: &Message) -> Option<Direction> {
    let is_host = |end: SocketAddr| device.iter().any(|known| known.host == end.ip());
    let is_port = |end: SocketAddr| device.iter().any(|known| known.host == end.ip() && known.port == Some(end.port()));
    let (is_sender, is_receiver) = match (is_host(hop.from), is_host(hop.to)) {
        (true, true) if is_port(hop.from) || is_port(hop.to) => (is_port(hop.from), is_port(hop.to)),
        // It may use a passing port for its own requests, whose Via still names it.
        (true, true) => {
            let (asker, port) = (if message.is_request() { hop.from } else { hop.to }, message.top_via()?.sent_by.port);
            let is_asker = is_port(SocketAddr::new(asker.ip(), port.unwrap_or(SIP_PORT)));
            (is_asker && message.is_request(), is_asker && !message.is_request())
        }
        ends => ends,
    };
    (is_sender != is_receiver).then_some(if is_sender { Direction::Received } else { Direction::Sent })
}
