//! Standing rules for what arrives on a speech port (RFC 3550, RFC 4867).
//!
//! They only warn. A packet that cannot be read counts as lost, so a step that listens gives the verdict.

use crate::check::{Finding, Severity};
use crate::rule::Rule;
use crate::wire::rtp::RtpError;
use crate::wire::rtp::amr::{self, AmrError, Layout};

pub fn unreadable(error: RtpError) -> Finding {
    Finding::new(Rule::RTP_SYNTAX, Severity::Warning, format!("A datagram on a speech port is not RTP: {error}."))
}

pub fn not_negotiated(payload_type: u8) -> Finding {
    Finding::new(
        Rule::RTP_PAYLOAD_TYPE,
        Severity::Warning,
        format!("RTP payload type {payload_type} is not in the SDP."),
    )
}

pub fn amr_payload(payload: &[u8], layout: Layout) -> Option<Finding> {
    let error: AmrError = amr::unpack(payload, layout).err()?;
    let (other, complaint) = match layout {
        Layout::BandwidthEfficient => (Layout::OctetAligned, "it is octet-aligned, but the SDP has no octet-align=1"),
        Layout::OctetAligned => {
            (Layout::BandwidthEfficient, "it is bandwidth-efficient, but the SDP has octet-align=1")
        }
    };
    let cause = if amr::unpack(payload, other).is_ok() { complaint.to_owned() } else { error.to_string() };
    Some(Finding::new(Rule::RTP_AMR_WB, Severity::Warning, format!("An AMR-WB payload cannot be read: {cause}.")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::{Codec, Encoder};

    #[test]
    fn the_wrong_layout_is_named() {
        let payload = Encoder::new(Codec::AMR_WB).encode(&[]);
        assert_eq!(amr_payload(&payload, Layout::BandwidthEfficient), None);
        assert!(amr_payload(&payload, Layout::OctetAligned).unwrap().text.contains("it is bandwidth-efficient"));
    }
}
