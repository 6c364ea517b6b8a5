//! tshark reads the floor control and speech of a real run as we meant them.

use std::path::Path;
use std::process::Command;

use crate::support::{iwftest, ran};

/// Both the harness and the reference send, as server, participant and relay.
const CASE: &str = r#"
id: capture
purpose: Sends floor control messages of many kinds, and speech from a client and a radio.
given:
  - { use: affiliate-radio, with: { group: north, user: radio } }
  - { use: temporary-group-call, with: { joined: bob } }
steps:
  - { send: Floor Request, from: alice, fields: { priority: 3 } }
  - { expect: Floor Granted, at: alice }
  - { talk: alice, for: 500ms }
  - { send: Floor Request, from: bob }
  - { expect: [Floor Deny, Floor Queue Position Info], at: bob }
  - { send: Floor Release, from: bob, fields: { ack-required: true } }
  - { expect: Floor Ack, at: bob }
  - { expect: Floor Release, at: incident }
  - { send: Floor Request, from: dispatcher }
  - { expect: Floor Revoke, at: alice }
  - { expect: Floor Taken, at: bob }
  - { send: Floor Release, from: dispatcher }
  - { expect: Floor Idle, at: bob }
  - { lmr: press, user: radio }
  - { expect: Floor Taken, at: bob }
  - { talk: radio, for: 500ms }
"#;

/// The distinct rows of these fields, sorted.
fn tshark(capture: &Path, filter: &str, fields: &[&str]) -> Vec<String> {
    let mut command = Command::new("tshark");
    command.arg("-r").arg(capture).args(["-n", "-Y", filter, "-T", "fields", "-E", "separator=|"]);
    // tshark does not take the AMR layout from SDP, and a free port can be one that it knows for something else.
    command.args(["-o", "amr.encoding.version:RFC 3267 BW-efficient", "-o", "udp.try_heuristic_first:TRUE"]);
    command.args(fields.iter().flat_map(|field| ["-e", field]));
    let rows: std::collections::BTreeSet<_> = ran(&mut command).exits(0).stdout.lines().map(str::to_owned).collect();
    rows.into_iter().collect()
}

#[test]
#[ignore = "needs tshark"]
fn floor_control_and_amr_wb_read_as_meant() {
    let folder = tempfile::tempdir().unwrap();
    let (cases, out) = (folder.path().join("cases"), folder.path().join("out"));
    std::fs::create_dir(&cases).unwrap();
    std::fs::write(cases.join("capture.yaml"), CASE).unwrap();
    ran(iwftest().args(["run", "--timeout", "20s", "--cases"]).arg(&cases).arg("--out").arg(&out)).exits(0);
    let capture = out.join("evidence/capture/capture.pcapng");

    let floor = tshark(
        &capture,
        r#"rtcp.app.name == "MCPT""#,
        &[
            "rtcp.app.subtype",
            "rtcp.app_data.mcptt.priority",
            "rtcp.app_data.mcptt.duration",
            "rtcp.app_data.mcptt.user_id",
            "rtcp.mcptt.granted_partys_id",
            "rtcp.mcptt.participant_type",
            "rtcp.app_data.mcptt.queue_pos_inf",
            "rtcp.app_data.mcptt.rej_cause.floor_revoke",
            "rtcp.app_data.mcptt.source",
            "rtcp.app_data.mcptt.msg_type",
            "rtcp.app_data.mcptt.floor_ind",
        ],
    );
    // Indicator 32768 is a normal call; 256 adds the temporary group, and 1024 queueing.
    for meant in [
        "0|3|||||||||32768",
        "0|3||sip:alice@mcptt.example.org||unknown|||||32768",
        "1|3|30|sip:alice@mcptt.example.org||unknown|||||34048",
        "1|3|30|sip:alice@mcptt.example.org|||||||34048",
        "2||||sip:alice@mcptt.example.org||||||34048",
        "2||||sip:radio@iwf.example.org||||||34048",
        "9|||sip:bob@mcptt.example.org|||1||||34048",
        "20||||||||||32768",
        "10||||||||3|4|",
        "6|||||||4|||34048",
        "5||||||||||34048",
    ] {
        assert!(floor.iter().any(|row| row == meant), "{meant} is not in {floor:#?}");
    }

    // No mode request, and one good 12.65 kbit/s frame: 33 octets, bandwidth-efficient.
    let speech =
        tshark(&capture, "rtp", &["rtp.p_type", "amr.wb.cmr", "amr.toc.f", "amr.wb.toc.ft", "amr.toc.q", "udp.length"]);
    assert_eq!(speech, ["97|15|0|2|1|53"]);
    assert_eq!(tshark(&capture, "rtp.marker == 1", &["rtp.ssrc"]).len(), 2, "alice and the radio each begin a burst");
    let complaints =
        "(rtp || rtcp) && (_ws.malformed || _ws.expert.severity > comment) || udp && !(sip || rtp || rtcp)";
    assert_eq!(tshark(&capture, complaints, &["frame.number", "_ws.expert.message"]), [""; 0]);
}
