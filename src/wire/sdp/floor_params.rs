//! The parameters of `a=fmtp:MCPTT` (TS 24.380 clause 14).

use std::fmt;

use crate::wire::sip::Param;
use crate::wire::sip::grammar::number;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FloorParams {
    pub queueing: bool,
    pub priority: Option<u8>,
    pub granted: bool,
    pub implicit_request: bool,
    pub ssrc: Option<u32>,
    pub floor_ssrc: Option<u32>,
    pub no_floor_control: bool,
}

impl FloorParams {
    /// Every parameter as written. The grammar separates them with `:`, products with `;`.
    pub fn split(text: &str) -> impl Iterator<Item = Param<'_>> {
        let pieces = text.split([';', ':']).map(str::trim_ascii).flat_map(|piece| match piece.split_once(' ') {
            Some((format, rest)) if format.eq_ignore_ascii_case("MCPTT") => [format, rest.trim_ascii()],
            _ => [piece, ""],
        });
        pieces.filter(|piece| !piece.is_empty()).map(Param::parse)
    }

    /// Skips what it does not know.
    pub fn parse(text: &str) -> Self {
        let mut params = Self::default();
        for param in Self::split(text) {
            params.take(param);
        }
        params
    }

    /// Whether the parameter is a known one.
    pub fn take(&mut self, Param { name, value }: Param<'_>) -> bool {
        match name {
            _ if name.eq_ignore_ascii_case("mc_queueing") => self.queueing = true,
            _ if name.eq_ignore_ascii_case("mc_priority") => self.priority = value.and_then(number),
            _ if name.eq_ignore_ascii_case("mc_granted") => self.granted = true,
            _ if name.eq_ignore_ascii_case("mc_implicit_request") => self.implicit_request = true,
            _ if name.eq_ignore_ascii_case("mc_ssrc") => self.ssrc = value.and_then(number),
            _ if name.eq_ignore_ascii_case("mc_floor_ssrc") => self.floor_ssrc = value.and_then(number),
            _ if name.eq_ignore_ascii_case("mc_no_floor_ctrl") => self.no_floor_control = true,
            _ => return false,
        }
        true
    }
}

impl fmt::Display for FloorParams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = [
            self.queueing.then_some(("mc_queueing", None)),
            self.priority.map(|priority| ("mc_priority", Some(priority.into()))),
            self.granted.then_some(("mc_granted", None)),
            self.implicit_request.then_some(("mc_implicit_request", None)),
            self.ssrc.map(|ssrc| ("mc_ssrc", Some(ssrc))),
            self.floor_ssrc.map(|ssrc| ("mc_floor_ssrc", Some(ssrc))),
            self.no_floor_control.then_some(("mc_no_floor_ctrl", None)),
        ];
        for (index, (name, value)) in all.into_iter().flatten().enumerate() {
            write!(f, "{}{name}", if index == 0 { "" } else { ";" })?;
            if let Some(value) = value {
                write!(f, "={value}")?;
            }
        }
        Ok(())
    }
}
