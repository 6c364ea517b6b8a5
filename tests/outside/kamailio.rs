//! The harness and `sim` with a real Kamailio between them.

use std::{
    fs,
    net::UdpSocket,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    time::Duration,
};

use crate::support::{
    free_address, iwftest, own_network, project, ran, report_text,
    sim::{DECLARATION, Sim, on_the_sample, passes},
    suite::{NEEDS_DIRECT_UDP, NEEDS_NO_CORE, NEEDS_PROTECTION, assert_sample_passed_but},
};

const PASSWORD: &str = "known-to-kamailio";

struct SimBehindCore {
    kamailio: Child,
    sim: Sim,
    settings: String,
}

impl SimBehindCore {
    /// The core's and the harness's addresses are needed before either starts.
    fn start(folder: &Path) -> Self {
        let network = own_network();
        let free = |host| free_address(&format!("{network}.{host}"));
        let (core, harness) = (free(1), free(2));
        let settings = format!("network: {{ sip-core: '{core}', listen: '{harness}' }}\n");
        let provisioned = folder.join("sim.yaml");
        fs::write(&provisioned, format!("{DECLARATION}{settings}")).unwrap();
        let sim = Sim::listening(&format!("{network}.3:0"), &["--profile", provisioned.to_str().unwrap()]);

        let log = folder.join("kamailio.log");
        let mut command = Command::new("kamailio");
        command
            .args(["-DD", "-E", "-m", "32", "-l", &format!("udp:{core}"), "-f"])
            .arg(project("fixtures/kamailio/core.cfg"));
        for (name, value) in [
            ("DEVICE", format!("sip:{}", sim.sip)),
            ("HARNESS", format!("sip:{harness}")),
            ("PASSWORD", PASSWORD.into()),
        ] {
            command.args(["-A", &format!("{name}=\"{value}\"")]);
        }
        command.arg("-Y").arg(folder).stdout(Stdio::null()).stderr(fs::File::create(&log).unwrap());
        let bench = Self { kamailio: command.spawn().expect("kamailio is installed"), sim, settings };
        assert!(answers(&core, &network), "{}", fs::read_to_string(log).unwrap());
        bench
    }

    fn profile(&self, folder: &Path, password: &str) -> PathBuf {
        let clients =
            ["alice", "carol", "dispatcher"].map(|user| format!("{user}: {{ password: {password} }}")).join(", ");
        self.sim.profile(folder, "udp", &format!("{}clients: {{ {clients} }}\n", self.settings))
    }
}

impl Drop for SimBehindCore {
    /// SIGKILL would leave its workers behind.
    fn drop(&mut self) {
        Command::new("sh").args(["-c", "kill \"$0\"", &self.kamailio.id().to_string()]).status().ok();
        self.kamailio.wait().ok();
    }
}

/// Waits for the 483 to a request that has no hops left.
fn answers(core: &str, network: &str) -> bool {
    let socket = UdpSocket::bind(format!("{network}.4:0")).unwrap();
    socket.set_read_timeout(Some(Duration::from_millis(200))).unwrap();
    let own = socket.local_addr().unwrap();
    let request = format!(
        "OPTIONS sip:{core} SIP/2.0\r\nVia: SIP/2.0/UDP {own};branch=z9hG4bK1\r\nMax-Forwards: 0\r\nFrom: <sip:{own}>;tag=1\r\n\
         To: <sip:{core}>\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n"
    );
    (0..150).any(|_| socket.send_to(request.as_bytes(), core).is_ok() && socket.recv(&mut [0; 2048]).is_ok())
}

#[test]
#[ignore = "needs kamailio, and runs a quarter of the suite, one case at a time"]
fn a_sample_passes_through_a_core_that_record_routes() {
    let passed = on_the_sample(|shard, folder| {
        let bench = SimBehindCore::start(folder);
        passes(&["--profile", bench.profile(folder, PASSWORD).to_str().unwrap(), "--shard", shard], &folder.join("out"))
    });
    assert_sample_passed_but(&passed, &[NEEDS_PROTECTION, NEEDS_DIRECT_UDP, NEEDS_NO_CORE]);
}

#[test]
#[ignore = "needs kamailio"]
fn a_client_registers_under_digest_and_is_called_through_the_core() {
    let folder = tempfile::tempdir().unwrap();
    let (bench, out) = (SimBehindCore::start(folder.path()), |name| folder.path().join(name));
    let run = |password, name| {
        let mut command = iwftest();
        command.args(["run", "client-access/private-call/", "--profile"]).arg(bench.profile(folder.path(), password));
        ran(command.arg("--out").arg(out(name)))
    };
    run(PASSWORD, "right").exits(0).says("2 pass");
    let reports = report_text(&out("right"));
    for seen in ["401 Unauthorized", "Server: kamailio", "qop=auth, nc=00000001", "Record-Route: <sip:127."] {
        assert!(reports.contains(seen), "{seen}");
    }
    assert!(!reports.contains(PASSWORD));
    run("a-wrong-one", "wrong").exits(3).says("the password of `alice` was not accepted");
}
