//! Writes a description line by line.

use std::fmt::Display;
use std::net::IpAddr;

use super::{Codec, Media};
use crate::wire::sip::write_on_one_line;

#[derive(Clone, Debug)]
pub struct SdpWriter(String);

impl SdpWriter {
    /// The session lines, with `address` for every stream.
    pub fn new(address: IpAddr, session_id: u64, version: u64) -> Self {
        let family = if address.is_ipv4() { "IP4" } else { "IP6" };
        let mut writer = Self(String::with_capacity(320));
        writer.line('v', "0").line('o', format_args!("- {session_id} {version} IN {family} {address}")).line('s', "-");
        writer.line('c', format_args!("IN {family} {address}")).line('t', "0 0");
        writer
    }

    pub fn line(&mut self, kind: char, value: impl Display) -> &mut Self {
        self.0.extend([kind, '=']);
        write_on_one_line(&mut self.0, value);
        self.0.push_str("\r\n");
        self
    }

    /// An audio section titled `speech`. More attributes may follow.
    pub fn speech(&mut self, port: u16, codecs: &[Codec<'_>]) -> &mut Self {
        let formats: String = codecs.iter().map(|codec| format!(" {}", codec.payload_type)).collect();
        self.line('m', format_args!("audio {port} RTP/AVP{formats}")).line('i', "speech");
        for Codec { payload_type, name, clock_rate, channels, fmtp } in codecs {
            let channels = if *channels == 1 { String::new() } else { format!("/{channels}") };
            self.line('a', format_args!("rtpmap:{payload_type} {name}/{clock_rate}{channels}"));
            if !fmtp.is_empty() {
                self.line('a', format_args!("fmtp:{payload_type} {fmtp}"));
            }
        }
        self
    }

    /// A floor control section; `params` is a [`FloorParams`](super::FloorParams) or its text.
    pub fn floor(&mut self, port: u16, params: impl Display) -> &mut Self {
        self.line('m', format_args!("application {port} udp MCPTT"));
        match params.to_string().as_str() {
            "" => self,
            params => self.line('a', format_args!("fmtp:MCPTT {params}")),
        }
    }

    /// The answer to an offered stream that is not taken (RFC 3264 6).
    pub fn refuse(&mut self, offered: &Media<'_>) -> &mut Self {
        let format = offered.formats().next().unwrap_or("0");
        self.line('m', format_args!("{} 0 {} {format}", offered.kind, offered.protocol))
    }

    /// The text, which leaves the writer empty.
    pub fn finish(&mut self) -> String {
        std::mem::take(&mut self.0)
    }
}
