//! Speech and floor control steps, against the reference IWF and against scripted devices.

use std::fs;
use std::net::UdpSocket;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::support::device::Device;
use crate::support::sim::Sim;
use crate::support::{Ran, iwftest, project, ran};

const ALICE_HAS_THE_FLOOR: &str = "
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
  - { send: INVITE, from: alice, to: fire, sdp: { codecs: ['CODEC'] } }
  - { expect: INVITE, at: bob, reply: 200 }
  - { expect: 200, at: alice }
  - { expect: ACK, at: bob }
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
steps:
";
const BOB_HEARS_ALICE: &str = "  - { talk: alice }\n  - { hear: alice, at: bob }\n";

/// One case against a reference IWF in another process.
struct Trial {
    folder: TempDir,
    _sim: Sim,
}

impl Trial {
    /// `operation` is what the reference does wrong, if anything.
    fn new(codec: &str, steps: &str, profile: &str, operation: Option<&str>) -> Self {
        let folder = tempdir().unwrap();
        let faults = folder.path().join("faults");
        let sim = operation.map_or_else(
            || Sim::start(&[]),
            |operation| {
                let fault =
                    format!("{{ name: trial, breaks: 22.179/R-6.15.5-002, description: A trial., do: {operation} }}");
                fs::create_dir(&faults).unwrap();
                fs::write(faults.join("trial.yaml"), format!("faults: [{fault}]")).unwrap();
                Sim::start(&["--faults", faults.to_str().unwrap(), "--fault", "trial"])
            },
        );
        write_case(folder.path(), &format!("{}{steps}", ALICE_HAS_THE_FLOOR.replace("CODEC", codec)));
        let bench = format!("device: {{ address: '{}' }}\ntimers: {{ message: 10s }}\n", sim.sip);
        fs::write(folder.path().join("profile.yaml"), bench + profile).unwrap();
        Self { folder, _sim: sim }
    }

    fn command(&self) -> Command {
        let mut command = iwftest();
        command.current_dir(&self.folder).args([
            "run",
            "--profile",
            "profile.yaml",
            "--cases",
            "case.yaml",
            "--out",
            "out",
        ]);
        command
    }

    fn run(&self) -> Ran {
        ran(&mut self.command())
    }

    fn result(&self) -> Value {
        serde_json::from_slice::<Value>(&fs::read(self.folder.path().join("out/results.json")).unwrap()).unwrap()["cases"][0].take()
    }

    fn measured(&self, name: &str) -> f64 {
        let result = self.result();
        let found = result["measurements"].as_array().unwrap().iter().find(|measurement| measurement["name"] == name);
        found.unwrap_or_else(|| panic!("no {name} in {}", result["measurements"]))["value"].as_f64().unwrap()
    }
}

fn write_case(folder: &Path, body: &str) {
    fs::write(folder.join("case.yaml"), format!("id: trial\npurpose: A trial.\n{}", body.trim_start())).unwrap();
}

/// Sends a three-second sample of the user's own, and scores it.
fn scored(method: &str, polqa: &str) -> Trial {
    let steps = format!("  - {{ talk: alice, sample: 4, heard_by: bob }}\n  - {{ score: {method}, at_least: 2.7 }}\n");
    let trial =
        Trial::new("AMR-WB", &steps, &format!("voice: {{ samples: [own.wav], polqa: {{ command: {polqa} }} }}"), None);
    fs::copy(project("fixtures/speech/librivox-0880.wav"), trial.folder.path().join("own.wav")).unwrap();
    trial
}

#[test]
fn a_talker_is_heard_in_every_codec_and_the_sound_is_kept() {
    for (codec, name) in [("AMR-WB;octet-align=1;mode-set=0", "AMR-WB"), ("PCMU", "PCMU"), ("PCMA", "PCMA")] {
        let trial = Trial::new(codec, BOB_HEARS_ALICE, "", None);
        trial.run().exits(0);
        let result = trial.result();
        let is_sent_speech = |entry: &&Value| entry["kind"] == "speech" && entry["direction"] == "sent";
        let sent: Vec<_> = result["trace"].as_array().unwrap().iter().filter(is_sent_speech).collect();
        assert!(matches!(sent[..], [only] if only["summary"].as_str().unwrap().contains(name)), "{sent:?}");
        assert_eq!(trial.measured("loss, alice to bob"), 0.0);
        let heard = trial.folder.path().join("out").join(result["recordings"][1]["file"].as_str().unwrap());
        assert!(hound::WavReader::open(heard).unwrap().duration() >= 6_400);
    }
}

#[test]
fn delay_is_measured_and_loss_past_the_profiles_limit_fails() {
    let operations = "[{ sends-rtp: any, every: 10, drop: true }, { sends-rtp: any, delay: 300ms }]";
    let trial = Trial::new("AMR-WB", BOB_HEARS_ALICE, "limits: { loss-percent: 2 }", Some(operations));
    trial.run().exits(1).says("limits.loss-percent");
    assert!((5.0..=11.0).contains(&trial.measured("loss, alice to bob")));
    assert!(trial.measured("mouth-to-ear delay, alice to bob") >= 295.0);
}

#[cfg(feature = "pesq")]
#[test]
fn the_users_own_sample_is_scored_by_pesq() {
    let trial = scored("pesq", "[]");
    trial.run().exits(0);
    assert!((3.5..4.4).contains(&trial.measured("PESQ, alice to bob, sample 4")));
}

#[test]
fn without_a_polqa_tool_nothing_is_sent_and_nothing_passes() {
    let trial = scored("polqa", "[]");
    trial.run().exits(3).says("names no POLQA tool");
    assert_eq!(trial.result()["verdict"], "not_run");
}

/// The stand-in checks that it was given two files, and prints a fixed number. It is not POLQA.
#[cfg(unix)]
#[test]
fn a_stand_in_for_polqa_decides_the_verdict_unless_it_breaks() {
    let stand_in = |ending: &str| {
        format!(r#"[sh, -c, 'test -s "$0" && test -s "$1" && {ending}', '{{reference}}', '{{degraded}}']"#)
    };
    let good = scored("polqa", &stand_in("echo MOS-LQO: 3.25"));
    good.run().exits(0);
    assert_eq!(good.measured("POLQA, mean"), 3.25);

    let broken = scored("polqa", &stand_in("echo no licence && exit 2"));
    broken.run().exits(3).says("no licence");
    assert_eq!(broken.result()["verdict"], "not_run");

    // On a busy machine, packets that the harness sent late can explain a low score.
    let poor = scored("polqa", &stand_in("echo MOS-LQO: 1.1"));
    let output = poor.run();
    assert_eq!(poor.measured("POLQA, mean"), 1.1);
    match poor.result()["verdict"].as_str() {
        Some("fail") => output.says("voice quality by POLQA is too low"),
        _ => output.exits(3).says("fell behind"),
    };
}

#[test]
fn a_sample_that_cannot_be_used_is_named_before_anything_is_sent() {
    let trial = scored("pesq", "[]");
    fs::write(trial.folder.path().join("own.wav"), "ID3").unwrap();
    trial.run().exits(2).says("own.wav").says("not a WAV file");
}

/// Answers INVITE with this SDP after the origin lines, and everything else with 200.
fn answering(media: String) -> Device {
    Device::start(move |heard| match heard.is("INVITE") {
        true => heard.answer_with(
            200,
            "Content-Type: application/sdp\r\n",
            &format!("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\n{media}"),
        ),
        false => heard.answer(200),
    })
}

fn speech_to(socket: &UdpSocket, protocol: &str) -> String {
    let address = socket.local_addr().unwrap();
    let (ip, port) = (address.ip(), address.port());
    format!(
        "c=IN IP4 {ip}\r\nt=0 0\r\nm=audio {port} {protocol} 97\r\na=rtcp:{port}\r\na=rtpmap:97 AMR-WB/16000\r\nm=application 0 udp MCPTT\r\n"
    )
}

const ALICE_HEARS_HERSELF: &str = "
steps:
  - { send: INVITE, from: alice, to: fire }
  - { expect: 200, at: alice }
  - { talk: alice }
  - { hear: alice, at: alice }
";

fn got_nothing(socket: &UdpSocket) -> bool {
    socket.set_nonblocking(true).unwrap();
    socket.recv(&mut [0; 1500]).is_err()
}

#[cfg(target_os = "linux")]
#[test]
fn speech_is_not_sent_to_a_host_that_the_profile_does_not_name() {
    let elsewhere = UdpSocket::bind("127.0.0.2:0").unwrap();
    let (output, result) = answering(speech_to(&elsewhere, "RTP/AVP")).run(ALICE_HEARS_HERSELF);
    output.exits(3).says("127.0.0.2").says("allow-hosts");
    assert_eq!(result["verdict"], "inconclusive");
    assert!(got_nothing(&elsewhere));
}

#[test]
fn a_device_that_insists_on_srtp_is_not_failed() {
    let speech = UdpSocket::bind("127.0.0.1:0").unwrap();
    let refusing = Device::start(|heard| match heard.is("INVITE") {
        true => heard.answer_with(488, "Warning: 302 iwf \"Incompatible transport protocol\"\r\n", ""),
        false => heard.answer(200),
    });
    for device in [answering(speech_to(&speech, "RTP/SAVP")), refusing] {
        let (output, result) = device.run(ALICE_HEARS_HERSELF);
        output.exits(3).says("insists on SRTP");
        assert_eq!(result["verdict"], "inconclusive");
    }
    assert!(got_nothing(&speech));
}

#[cfg(unix)]
#[test]
fn a_harness_that_stalls_during_speech_does_not_blame_the_device() {
    let (folder, speech) = (tempdir().unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let device = answering(speech_to(&speech, "RTP/AVP"));
    let case = ALICE_HEARS_HERSELF.replace("alice, at: alice }", "alice, at: alice, within: 20s }");
    let harness = device.command(&case, folder.path()).stdout(std::process::Stdio::piped()).spawn().unwrap();
    speech.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    speech.recv(&mut [0; 1500]).unwrap();
    let pause = format!("kill -STOP {0}; sleep 1.5; kill -CONT {0}", harness.id());
    ran(Command::new("sh").args(["-c", &pause])).exits(0);
    let output = harness.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stdout).contains("the harness itself fell behind"));
}

#[test]
fn a_step_that_could_not_work_is_refused_with_its_cause() {
    let folder = tempdir().unwrap();
    for (step, cause) in [
        ("{ expect: Floor Grantd, at: alice }", "Floor Granted"),
        ("{ expect: Floor Deny, at: alice, fields: { cuase: 1 } }", "`cause`"),
        ("{ never: Floor Taken, at: alice, where: { fields: { indicator: dual } } }", "dual-floor"),
        ("{ send: Floor Request, from: alice, fields: { priority: 256 } }", "0 to 255"),
        ("{ hear: bob, at: alice }", "no earlier step makes `bob` talk"),
        ("{ hear: alice, at: radio, since: start }", "only during the step"),
        ("{ talk: alice, sample: 4, heard_by: bob }", "from 1 to 3"),
        ("{ score: pesq, at_least: 2.7 }", "nothing to score"),
        ("{ talk: alice, for: 1s }", "no step here can fail"),
    ] {
        write_case(folder.path(), &format!("steps:\n  - {{ talk: alice, as: start }}\n  - {step}\n"));
        ran(iwftest().current_dir(&folder).args(["check", "case.yaml"])).exits(2).says(cause);
    }
}
