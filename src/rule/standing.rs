//! The standing rules, and the findings of steps and of the bench: each with its ID, its severity and when it is broken.

use super::Rule;

/// What `list --standing` and docs/reference/rules.md say of a rule.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub id: &'static str,
    /// In words, since that of some rules depends on the place.
    pub severity: &'static str,
    pub broken_when: &'static str,
}

macro_rules! rules {
    ($($name:ident = $id:literal, $severity:literal, $broken_when:literal;)*) => {
        impl Rule {
            $(pub const $name: Self = Self::fixed($id);)*
        }

        pub const FIXED: &[Meaning] = &[$(Meaning { id: $id, severity: $severity, broken_when: $broken_when }),*];
    };
}

macro_rules! body_flaws {
    ($($name:ident = $id:literal, $severity:literal, $broken_when:literal;)*) => {
        /// What can be wrong in an XML body of any kind.
        #[derive(Clone, Copy, Debug)]
        pub enum BodyFlaw {
            $($name,)*
        }

        /// Each ID follows the kind of body. They are in the order of [`BodyFlaw`].
        pub const IN_BODIES: &[Meaning] = &[$(Meaning { id: $id, severity: $severity, broken_when: $broken_when }),*];
    };
}

/// The rules of [`Rule::header_syntax`].
pub const HEADER_SYNTAX: Meaning = Meaning {
    id: "sip.syntax.HEADER",
    severity: "error",
    broken_when: "A value breaks the grammar of that header, or CSeq names another method than the request line. A 400 may repeat the malformed headers of its request.",
};

rules! {
    SIP_ACCEPT_CONTACT_REPEATED = "sip.accept-contact.repeated", "error", "One Accept-Contact value has `require` or `explicit` twice.";
    SIP_BODY_ENCODED = "sip.body.encoded", "warning", "The body is compressed, and so was not read, which leaves a case inconclusive.";
    SIP_BODY_TRAILING = "sip.body.trailing", "warning", "Bytes follow the body.";
    SIP_BRANCH = "sip.branch", "error", "A request's branch is not `z9hG4bK` and more.";
    SIP_CROSSED = "sip.crossed", "error", "Side by side, a message mixes the users or groups of two cases.";
    SIP_CSEQ_ORDER = "sip.cseq-order", "warning", "A request's CSeq went down.";
    SIP_FEATURE_TAG = "sip.feature-tag", "warning", "A 3GPP tag lacks its `+`, or the ICSI is not quoted and percent-encoded.";
    SIP_HEADER_MISSING = "sip.header.missing", "error", "Via, From, To, Call-ID or CSeq is missing; Max-Forwards in a request; Content-Type with a body; or what the method or status demands, such as Min-SE in a 422.";
    SIP_HEADER_REPEATED = "sip.header.repeated", "error", "A header with a single value comes twice.";
    SIP_LIMIT = "sip.limit", "error", "The message is past a limit of the harness.";
    SIP_NO_CASE = "sip.no-case", "warning; note in a call that has ended", "Side by side, a message came that belongs to no running case.";
    SIP_RESOURCE_PRIORITY_LEVEL = "sip.resource-priority.level", "warning", "An MCPTT level is not 0 to 15.";
    SIP_RESOURCE_PRIORITY_NAMESPACE = "sip.resource-priority.namespace", "note", "The namespace is neither `mcpttp` nor `mcpttq`.";
    SIP_RESOURCE_PRIORITY_REPEATED = "sip.resource-priority.repeated", "error", "A namespace comes twice.";
    SIP_RESPONSE_CONTACT = "sip.response.contact", "error; warning in a 1xx", "A response that sets up a dialog, or a 2xx to a re-INVITE, has no Contact.";
    SIP_RESPONSE_ECHO = "sip.response.echo", "error", "From, To, Call-ID or CSeq differs from the request's. From and To may lose a port or a routing parameter, which RFC 3261 does not allow there.";
    SIP_RESPONSE_RECORD_ROUTE = "sip.response.record-route", "error; warning in a 1xx", "A response that sets up a dialog does not repeat Record-Route in order.";
    SIP_RESPONSE_VIA = "sip.response.via", "error", "The Via list differs from the request's.";
    SIP_SECOND_FINAL_RESPONSE = "sip.second-final-response", "warning", "A request got a second final response, other than a 2xx from another end of a fork.";
    SIP_SESSION_EXPIRES = "sip.session-expires", "warning", "The interval is below 90 seconds.";
    SIP_STRAY_RESPONSE = "sip.stray-response", "warning", "A response fits no request.";
    SIP_SYNTAX_CONTENT_LENGTH = "sip.syntax.content-length", "error", "It is no number, exceeds the bytes that came, disagrees with a second one, or is missing on a stream.";
    SIP_SYNTAX_EMPTY_LINE = "sip.syntax.empty-line", "error", "No empty line ends the headers.";
    SIP_SYNTAX_ENCODING = "sip.syntax.encoding", "error", "The headers are not UTF-8.";
    SIP_SYNTAX_FRAMING = "sip.syntax.framing", "error", "A TCP or TLS stream cannot be cut into messages.";
    SIP_SYNTAX_HEADER = "sip.syntax.header", "error", "A line is no header, or holds a control character.";
    SIP_SYNTAX_LINE_END = "sip.syntax.line-end", "error", "A line ends in LF alone.";
    SIP_SYNTAX_START_LINE = "sip.syntax.start-line", "error", "The first line departs from RFC 3261 in spacing, version, status code or Request-URI, or the bytes are no SIP at all.";
    SIP_TAG = "sip.tag", "error", "A request has no From tag, or a response above 100 no To tag.";
    SIP_UNCLAIMED = "sip.unclaimed", "note", "No step asked for a request.";
    SIP_WARNING_AGENT = "sip.warning.agent", "warning", "A Warning names no host.";
    SIP_WARNING_CODE = "sip.warning.code", "warning", "A Warning has an MCPTT number in place of 399, or after another code.";
    MCPTT_ACCEPT_CONTACT = "mcptt.accept-contact", "warning", "A new INVITE with mcptt-info lacks a feature tag in Accept-Contact.";
    MCPTT_CONTACT = "mcptt.contact", "note", "A new INVITE with mcptt-info lacks a feature tag in Contact.";

    MULTIPART_BOUNDARY = "multipart.boundary", "error", "The boundary is not named, is illegal, or opens no part.";
    MULTIPART_HEADER = "multipart.header", "error", "No empty line ends a part's headers.";
    MULTIPART_LIMIT = "multipart.limit", "error", "There are too many parts or levels.";
    MULTIPART_LINE_END = "multipart.line-end", "error", "A boundary follows LF alone.";
    MULTIPART_REPEATED = "multipart.repeated", "warning", "There is a second mcptt-info part.";
    MULTIPART_SDP_FIRST = "multipart.sdp-first", "warning", "Beside mcptt-info, the SDP is not the first part. TS 24.379 6.5 asks that of servers, and no text is known to ask it of an IWF.";
    MULTIPART_UNCLOSED = "multipart.unclosed", "error", "The closing boundary is missing.";
    INFO_DISPOSITION = "sip.info.disposition", "error", "The floor request in an INFO is not marked as its Info-Package.";
    RESOURCE_LISTS_DISPOSITION = "resource-lists.disposition", "warning", "An INVITE's list has no Content-Disposition.";
    XML_DTD = "xml.dtd", "warning", "The document was not read, which leaves a case inconclusive: its DTD gives attributes defaults, has too many declarations, or has entities that are outside it, large, or more than plain words.";
    XML_ENCODING = "xml.encoding", "error", "The document cannot be read in its encoding.";
    XML_LIMIT = "xml.limit", "error", "The document is past a limit of the harness.";
    XML_WELL_FORMED = "xml.well-formed", "error", "The document is not well-formed.";

    SDP_ANSWER_CODEC = "sdp.answer.codec", "error", "The answer has no offered speech codec.";
    SDP_ANSWER_DIRECTION = "sdp.answer.direction", "error", "The answer's direction does not fit the offer's.";
    SDP_ANSWER_FLOOR_PARAM = "sdp.answer.floor-param", "warning; error for `mc_granted`; note for `mc_floor_ssrc`", "The answer has a floor parameter, other than `mc_ssrc`, that was not offered.";
    SDP_ANSWER_FLOOR_PRIORITY = "sdp.answer.floor-priority", "error", "The answer raises `mc_priority`.";
    SDP_ANSWER_OCTET_ALIGN = "sdp.answer.octet-align", "error", "The answer changes the AMR packing.";
    SDP_ANSWER_PROTOCOL = "sdp.answer.protocol", "warning", "The answer changes the transport protocol.";
    SDP_ANSWER_STREAMS = "sdp.answer.streams", "error", "The answer's streams differ from the offer's in number or kind, or it takes one that was switched off.";
    SDP_FLOOR_FORMAT_TWICE = "sdp.floor.format-twice", "error", "The format is written twice, as in `a=fmtp:MCPTT MCPTT`.";
    SDP_FLOOR_LINE = "sdp.floor.line", "warning", "The floor control stream is not `application PORT udp MCPTT`.";
    SDP_FLOOR_OPTIONS = "sdp.floor.options", "warning", "The floor options are not in one `a=fmtp:MCPTT`, or one that begins `mc_` is not defined.";
    SDP_FLOOR_PORT = "sdp.floor.port", "warning", "The floor control port is another stream's RTCP port.";
    SDP_FLOOR_PRIORITY = "sdp.floor.priority", "error; warning for 0, which a group document allows", "`mc_priority` is not 1 to 255.";
    SDP_FLOOR_PROTOCOL = "sdp.floor.protocol", "note", "The floor protocol is not spelt `udp`.";
    SDP_FLOOR_UNKNOWN_PARAM = "sdp.floor.unknown-param", "warning", "A floor parameter is unknown, or misspelt.";
    SDP_FOREIGN_HOST = "sdp.foreign-host", "note", "No media can be sent, since the SDP names a host that the profile does not.";
    SDP_ICE = "sdp.ice", "warning", "There are ICE candidates without credentials.";
    SDP_LIMIT = "sdp.limit", "error", "There are too many lines.";
    SDP_LINE = "sdp.line", "error", "A line is not `x=value`.";
    SDP_LINE_END = "sdp.line-end", "warning", "A line ends in LF alone.";
    SDP_MISSING = "sdp.missing", "error", "`v=`, `o=`, `s=`, `t=` or a stream's `c=` is missing.";
    SDP_ORDER = "sdp.order", "error", "Lines are out of order, or repeated.";
    SDP_RTPMAP = "sdp.rtpmap", "error", "A dynamic payload type has no `a=rtpmap`.";
    SDP_SESSION_NAME = "sdp.session-name", "warning", "`s=` is empty.";
    SDP_SPEECH_CODEC = "sdp.speech.codec", "note", "Beside floor control, the audio has no AMR-WB.";
    SDP_SPEECH_TITLE = "sdp.speech.title", "note", "Beside floor control, the audio has no `i=speech`.";
    SDP_SRTP_ONLY = "sdp.srtp-only", "note", "No media can be sent, since the device insists on SRTP.";
    SDP_VALUE = "sdp.value", "error; warning for a static payload type's `rtpmap`", "The value of `v=`, `o=`, `c=`, `b=`, `t=`, `m=` or `a=rtpmap` is malformed.";

    PROTECTION_BARE_VALUE = "protection.bare-value", "note", "A value decrypts without its wrapper.";
    PROTECTION_CLEAR_IDENTITY = "protection.clear-identity", "error", "A user or group is readable.";
    PROTECTION_CLEAR_VALUE = "protection.clear-value", "error", "A client ID, token, alias, location or indicator is readable.";
    PROTECTION_DECRYPTION = "protection.decryption", "error", "A cipher value does not open. The finding names any other key derivation that would have worked.";
    PROTECTION_INTEGRITY = "protection.integrity", "error", "A signature does not hold. The finding names any other key derivation that would have worked.";
    PROTECTION_KEY_ID = "protection.key-id", "error", "The message names another key than the link's.";
    PROTECTION_REUSED_IV = "protection.reused-iv", "error", "Two different values in one case share a key and an IV.";
    PROTECTION_UNNAMED_KEY = "protection.unnamed-key", "note", "No key is named.";
    PROTECTION_UNSIGNED = "protection.unsigned", "error", "No signature covers an XML part.";

    FLOOR_COMPOUND = "floor.compound", "warning", "Another kind of RTCP packet shares the datagram.";
    FLOOR_FIELD_EARLY_NUMBERING = "floor.field.early-numbering", "warning", "A field ID is from 102 to 116, as in an early version of Release 13.";
    FLOOR_FIELD_MISSING = "floor.field.missing", "error; note for the sequence number, which a monitor judges", "Duration, Reject Cause, Queue Info, Source or Message Type is missing from the message that carries it.";
    FLOOR_FIELD_REPEATED = "floor.field.repeated", "warning", "A field comes twice, other than the queue entries of Floor Granted.";
    FLOOR_FIELD_UNEXPECTED = "floor.field.unexpected", "note", "A field has no use in its message.";
    FLOOR_FIELD_UNKNOWN = "floor.field.unknown", "note", "A field is unassigned.";
    FLOOR_FIELD_VALUE = "floor.field.value", "warning; note for an unknown cause", "A flag or Source is out of range, a Message Type keeps the bit that asked for the Floor Ack, or a spare or reserved bit is set.";
    FLOOR_OTHER_APPLICATION = "floor.other-application", "note", "An RTCP APP packet is not named `MCPT`.";
    FLOOR_SUBTYPE = "floor.subtype", "warning", "The subtype is unassigned, or asks for a Floor Ack where no such form exists.";
    FLOOR_SYNTAX_FIELD = "floor.syntax.field", "error", "A field runs past the message or has the wrong length, or an identity is not UTF-8 or counts its padding in its length.";
    FLOOR_SYNTAX_HEADER = "floor.syntax.header", "error", "The version is not 2, the packet is not RTCP, or the padding bit is set.";
    FLOOR_SYNTAX_LENGTH = "floor.syntax.length", "error", "The header is cut short, or its length runs past the datagram.";
    FLOOR_SYNTAX_PADDING = "floor.syntax.padding", "warning", "A field's padding is not zero.";
    RTP_AMR_WB = "rtp.amr-wb", "warning", "An AMR-WB payload is malformed, or has the other packing. The packet counts as lost.";
    RTP_PAYLOAD_TYPE = "rtp.payload-type", "warning", "The payload type is not in the SDP, and the packet is no empty keep-alive. It counts as lost.";
    RTP_SYNTAX = "rtp.syntax", "warning", "A datagram on a speech port is neither RTP, RTCP, STUN nor empty.";

    LIMIT_FLOOR_ACCESS = "limit.floor-access", "error", "The floor access time is past its bound in the profile's `limits`.";
    LIMIT_JITTER = "limit.jitter", "error", "Jitter is past its bound in the profile's `limits`.";
    LIMIT_LOSS_PERCENT = "limit.loss-percent", "error", "Loss is past its bound in the profile's `limits`.";
    LIMIT_MOUTH_TO_EAR = "limit.mouth-to-ear", "error", "The mouth-to-ear delay is past its bound in the profile's `limits`.";

    STEP_FORBIDDEN = "step.forbidden", "the step's", "A message came against a `never`.";
    STEP_LMR = "step.lmr", "the step's", "The radio side is not as wanted.";
    STEP_MISMATCH = "step.mismatch", "the step's", "A message is not as wanted.";
    STEP_MISSING = "step.missing", "the step's", "A message did not come.";
    STEP_TIMING = "step.timing", "the step's", "A message came too early or too late.";

    BENCH_CROWDED = "bench.crowded", "warning", "The case did not pass side by side, and this says how it went alone.";
    BENCH_ERROR = "bench.error", "warning", "The case has no verdict, because the bench broke.";
    BENCH_OVERLOADED = "bench.overloaded", "warning", "The case has no verdict, because the harness was starved of processor time.";
    BENCH_UNDECIDED = "bench.undecided", "warning", "The case has no verdict, because the harness cannot tell.";
    BENCH_UNREACHABLE = "bench.unreachable", "warning", "The case has no verdict, because the device cannot be reached.";
    CLEAN_UP_INCOMPLETE = "clean-up.incomplete", "warning", "The device may not be as the case found it.";
}

body_flaws! {
    BareValue = "bare-value", "error", "In mcptt-info, a value lacks the wrapper that the schema has, as in `<alert-ind>true</alert-ind>`.";
    Misplaced = "misplaced", "warning", "In mcptt-info, an element of `mcptt-Params` is inside `anyExt`.";
    Missing = "missing", "error", "An element or attribute that the schema demands is missing.";
    Namespace = "namespace", "error", "An element is not in its namespace.";
    Order = "order", "error", "The elements are not in the order of the schema.";
    Repeated = "repeated", "error", "An element comes more often than the schema allows.";
    RequestUri = "request-uri", "note", "In mcptt-info, `mcptt-request-uri` names the calling group.";
    Root = "root", "error", "The root element does not fit the content type.";
    SessionType = "session-type", "warning", "In mcptt-info, the session type is unknown.";
    Structure = "structure", "error", "Text, elements or attributes are where none belong.";
    Type = "type", "error; warning if it only does not fit the content", "In mcptt-info, `type` is neither `Normal` nor `Encrypted`.";
    UnknownElement = "unknown-element", "error", "An element is not in the schema.";
    Value = "value", "error", "A value is not of its type.";
    Wrapper = "wrapper", "error for a boolean; warning between URI and string; note in `required` or an extension", "In mcptt-info, a value has the wrong wrapper.";
}
