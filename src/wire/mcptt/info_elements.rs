//! The elements of mcptt-info (TS 24.379 F.1, Releases 17 and 18).

/// How a value is read and compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Uri,
    Boolean,
    String,
    /// A whole number from 0.
    Count,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Elements of its own.
    Structure,
}

impl Kind {
    /// The child that holds a wrapped value.
    pub fn wrapper(self) -> &'static str {
        match self {
            Self::Uri => "mcpttURI",
            Self::Boolean => "mcpttBoolean",
            _ => "mcpttString",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InfoElement {
    pub name: &'static str,
    pub kind: Kind,
    /// The value is inside `mcpttURI`, `mcpttBoolean` or `mcpttString`, and can be encrypted.
    pub wrapped: bool,
    /// Its place is in `anyExt`.
    pub extension: bool,
}

const fn plain(name: &'static str, kind: Kind) -> InfoElement {
    InfoElement { name, kind, wrapped: false, extension: false }
}

const fn wrapped(name: &'static str, kind: Kind) -> InfoElement {
    InfoElement { wrapped: true, ..plain(name, kind) }
}

const fn extension(element: InfoElement) -> InfoElement {
    InfoElement { extension: true, ..element }
}

const OUTCOME: Kind = Kind::Choice(&["success", "fail"]);
const RELEASE_REASON: Kind = Kind::Choice(&[
    "private-call-expiry",
    "administrator-action",
    "not selected for call",
    "call-request-for-listened-to-client",
    "call-request-initiated-by-listened-to-client",
    "authentication of the MIKEY-SAKE I_MESSAGE failed",
]);

/// The children of `mcptt-Params` in the order that they must keep, then the extensions that bear on calls and alerts.
pub const INFO_ELEMENTS: &[InfoElement] = &[
    wrapped("mcptt-access-token", Kind::String),
    plain("session-type", Kind::String),
    wrapped("mcptt-request-uri", Kind::Uri),
    wrapped("mcptt-calling-user-id", Kind::Uri),
    wrapped("mcptt-called-party-id", Kind::Uri),
    wrapped("mcptt-calling-group-id", Kind::Uri),
    wrapped("required", Kind::Boolean),
    wrapped("emergency-ind", Kind::Boolean),
    wrapped("alert-ind", Kind::Boolean),
    wrapped("imminentperil-ind", Kind::Boolean),
    plain("broadcast-ind", Kind::Boolean),
    plain("mc-org", Kind::String),
    plain("floor-state", Kind::String),
    // Release 18 wraps it.
    plain("associated-group-id", Kind::Uri),
    wrapped("originated-by", Kind::Uri),
    plain("MKFC-GKTPs", Kind::Structure),
    wrapped("mcptt-client-id", Kind::String),
    wrapped("alert-ind-rcvd", Kind::Boolean),
    plain("gw-mcptt-usage", Kind::Boolean),
    extension(wrapped("emergency-ind-rcvd", Kind::Boolean)),
    extension(wrapped("non-acknowledged-user", Kind::Uri)),
    extension(wrapped("functional-alias-URI", Kind::Uri)),
    extension(wrapped("called-functional-alias-URI", Kind::Uri)),
    extension(wrapped("multiple-devices-ind", Kind::Boolean)),
    extension(wrapped("req-type", Kind::String)),
    extension(wrapped("resp-type", Kind::String)),
    extension(plain("release-reason", RELEASE_REASON)),
    extension(plain("request-type", Kind::String)),
    extension(plain("response-type", Kind::String)),
    extension(plain("ambient-listening-type", Kind::Choice(&["remote-init", "local-init"]))),
    extension(plain("urgency-ind", Kind::Choice(&["low", "normal", "high"]))),
    extension(plain("user-requested-priority", Kind::Count)),
    extension(plain("affiliation-required", Kind::Boolean)),
    extension(plain("notify-remote-user", Kind::Boolean)),
    extension(plain("emergency-alert-area-ind", Kind::Boolean)),
    extension(plain("group-geo-area-ind", Kind::Boolean)),
    extension(plain("call-to-functional-alias-ind", Kind::Boolean)),
    extension(plain("call-transfer-ind", Kind::Boolean)),
    extension(plain("call-forwarding-ind", Kind::Boolean)),
    extension(plain("end-to-end-security", Kind::Boolean)),
    extension(plain("adhoc-emergency-ind", Kind::Boolean)),
    extension(plain("adhoc-alert-ind", Kind::Boolean)),
    extension(plain("preconfigured-group-id", Kind::Uri)),
    extension(plain("selected-group-change-outcome", OUTCOME)),
    extension(plain("remotely-initiated-call-outcome", OUTCOME)),
    extension(plain("transfer-call-outcome", OUTCOME)),
    extension(plain("forwarding-call-outcome", OUTCOME)),
];

pub fn info_element(name: &str) -> Option<&'static InfoElement> {
    INFO_ELEMENTS.iter().find(|element| element.name == name)
}
