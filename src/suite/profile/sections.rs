//! The profile's sections about the device and the bench. Their defaults are in `fixtures/default-profile.yaml`.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{HostPort, PortRange};
use crate::population::{Period, Secret};
use crate::stack::{LargeRequests, Transport};

/// The device under test. Reports show its description.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Device {
    /// What reports call the device.
    pub name: Option<String>,
    /// Its maker.
    pub vendor: Option<String>,
    /// Its model.
    pub model: Option<String>,
    /// The version under test, to which waivers and retests refer.
    pub firmware: Option<String>,
    /// Its serial number.
    pub serial: Option<String>,
    /// Where the device takes SIP. The port is 5060, or 5061 for TLS, unless one is given.
    pub address: Option<HostPort>,
    pub transport: Transport,
}

/// Who runs the tests, for reports.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Lab {
    /// The laboratory.
    pub name: Option<String>,
    /// The person or bench that runs the tests.
    pub operator: Option<String>,
}

/// The harness's side of the network.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Network {
    /// Where the harness takes SIP. The device has to send its own requests there.
    pub listen: Option<HostPort>,
    /// The address in Via, Contact and SDP, if the device sees another than `listen`.
    pub announce: Option<HostPort>,
    /// The outbound proxy that requests go through, in both directions.
    pub sip_core: Option<HostPort>,
    /// Where clients register and send their requests; by default the SIP core, or else the device.
    pub registrar: Option<HostPort>,
    /// Hosts that may be sent to, such as a media gateway, besides the device, the SIP core and the registrar.
    pub allow_hosts: Vec<String>,
    /// The ports for RTP and floor control; by default any free ones.
    pub media_ports: Option<PortRange>,
    pub large_requests: LargeRequests,
    /// The answer to a device or core that challenges the harness as a server. Without it, a 401 or 407 leaves the case
    /// `inconclusive`.
    pub login: Option<ServerLogin>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct ServerLogin {
    /// The digest user name.
    pub username: String,
    /// The digest password.
    pub password: Secret,
}

/// How long the harness waits and listens.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Timers {
    /// The longest wait for a message.
    pub message: Period,
    /// How long a `never` step listens.
    pub quiet: Period,
    /// How early or late a timer of the device may fire.
    pub tolerance: Period,
    /// How long the radio side may need for a channel, or to start a recording. `0s` makes the cases stricter and
    /// quicker.
    pub channel: Period,
    /// SIP's estimate of the round-trip time.
    pub t1: Period,
    /// The Session-Expires that the harness asks for.
    pub session_expires: Period,
}

/// PEM files and choices for `transport: tls`.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Tls {
    /// The authorities that may sign the peer's certificate.
    pub ca: Option<PathBuf>,
    /// The harness's chain, shown as server and as client.
    pub certificate: Option<PathBuf>,
    /// The private key of that certificate.
    pub key: Option<PathBuf>,
    /// The name that the peer's certificate must carry; by default the host that is connected to.
    pub server_name: Option<String>,
    /// Whether the peer's certificate is checked at all.
    pub verify: bool,
    /// A peer that connects must show a certificate.
    pub require_client_certificate: bool,
}

impl From<&Tls> for crate::net::TlsSettings {
    fn from(tls: &Tls) -> Self {
        let Tls { ca, certificate, key, server_name, verify, require_client_certificate } = tls.clone();
        Self { ca, certificate, key, server_name, verify, require_client_certificate }
    }
}

/// Forms to send to a device that cannot read the standard ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Dialect {
    /// `<alert-ind>true</alert-ind>`, without `mcpttBoolean`.
    pub bare_booleans: bool,
    /// Identities without `mcpttURI` or `mcpttString`.
    pub bare_identities: bool,
    /// Both feature tags in one Accept-Contact value.
    pub joined_accept_contact: bool,
    /// Even a lone XML body goes in `multipart/mixed`.
    pub always_multipart: bool,
    /// Every offer and answer of floor control has `mc_floor_ssrc`. TS 24.379 always has it, TS 24.380 only with
    /// multiplexing, and TS 29.380 never.
    pub floor_ssrc: bool,
    /// An offer of protected speech says `RTP/SAVP`, and not `RTP/AVP`.
    #[serde(default)]
    pub savp: bool,
}

/// The harness's group management server.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct GroupManagement {
    /// The device fetches its group documents from the harness, instead of being provisioned with them.
    pub serve: bool,
    /// Where the harness takes HTTP.
    pub listen: Option<HostPort>,
}

/// How voice quality is scored.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Voice {
    /// WAV files of speech, scored besides the built-in ones.
    pub samples: Vec<PathBuf>,
    pub polqa: Polqa,
}

/// The user's own P.863 tool.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Polqa {
    /// The program and its arguments, with `{reference}` and `{degraded}` for the two WAV files.
    #[serde(serialize_with = "crate::mask::command::without_values")]
    pub command: Vec<String>,
    /// A regular expression for its output, whose first group is the score.
    pub pattern: String,
    /// The longest wait for one score.
    pub timeout: Period,
}

/// Bounds on measurements. One that is not set is only reported.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Limits {
    /// From a Floor Request to its Floor Granted.
    pub floor_access: Option<Period>,
    /// From the talker to the listener.
    pub mouth_to_ear: Option<Period>,
    /// The highest jitter of the RTP in which a talker was heard.
    pub jitter: Option<Period>,
    /// The share of that RTP which was lost.
    pub loss_percent: Option<f64>,
}
