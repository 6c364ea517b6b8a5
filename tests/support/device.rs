//! A device made of a few lines of script, which shares no code with the harness.

use std::{
    fs,
    net::{SocketAddr, UdpSocket},
    path::Path,
    process::Command,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    thread::JoinHandle,
    time::Duration,
};

use serde_json::Value;

use super::{Ran, iwftest, ran};

pub struct Device {
    pub address: SocketAddr,
    heard: Arc<Mutex<Vec<String>>>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

/// A message that the device received, and the way back.
pub struct Heard<'a> {
    pub text: String,
    pub socket: &'a UdpSocket,
    pub source: SocketAddr,
}

impl Device {
    pub fn start(mut script: impl FnMut(&Heard) + Send + 'static) -> Self {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.set_read_timeout(Some(Duration::from_millis(20))).unwrap();
        let (address, heard, stop) =
            (socket.local_addr().unwrap(), Arc::<Mutex<Vec<_>>>::default(), Arc::<AtomicBool>::default());
        let (log, stopped) = (heard.clone(), stop.clone());
        let thread = std::thread::spawn(move || {
            let mut buffer = vec![0; 65_536];
            while !stopped.load(Ordering::Relaxed) {
                let Ok((length, source)) = socket.recv_from(&mut buffer) else { continue };
                let text = String::from_utf8_lossy(&buffer[..length]).into_owned();
                if !text.contains("SIP/2.0") {
                    continue;
                }
                log.lock().unwrap().push(text.clone());
                script(&Heard { text, socket: &socket, source });
            }
        });
        Self { address, heard, stop, thread: Some(thread) }
    }

    /// The messages so far whose first line begins so.
    pub fn heard(&self, start: &str) -> Vec<String> {
        self.heard.lock().unwrap().iter().filter(|text| text.starts_with(start)).cloned().collect()
    }

    /// The command that runs one case, given without `id` and `purpose`, and keeps its files in `folder`.
    pub fn command(&self, case: &str, folder: &Path) -> Command {
        fs::write(folder.join("case.yaml"), format!("id: trial\npurpose: A trial.\n{}", case.trim_start())).unwrap();
        let mut command = iwftest();
        command.current_dir(folder).args([
            "run",
            "--cases",
            "case.yaml",
            "--out",
            "out",
            "--device",
            &self.address.to_string(),
        ]);
        command
    }

    /// Runs one case, and returns its result too.
    pub fn run(&self, case: &str) -> (Ran, Value) {
        self.run_under(case, "{}")
    }

    /// For a script whose requests have only what the test is about.
    pub fn run_without_contracts(&self, case: &str) -> (Ran, Value) {
        self.run_under(case, "rules-off: [contract]")
    }

    fn run_under(&self, case: &str, profile: &str) -> (Ran, Value) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("profile.yaml"), profile).unwrap();
        let output = ran(self.command(case, folder.path()).args(["--profile", "profile.yaml"]));
        let stored =
            fs::read(folder.path().join("out/results.json")).unwrap_or_else(|_| panic!("no results: {output:?}"));
        (output, serde_json::from_slice::<Value>(&stored).unwrap()["cases"][0].take())
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

impl Heard<'_> {
    pub fn is(&self, start: &str) -> bool {
        self.text.starts_with(start)
    }

    pub fn header(&self, name: &str) -> &str {
        self.text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap_or_default()
    }

    pub fn send(&self, bytes: impl AsRef<[u8]>) {
        self.socket.send_to(bytes.as_ref(), self.source).ok();
    }

    /// Answers a request other than ACK. A 200 to INVITE has SDP.
    pub fn answer(&self, status: u16) {
        match (self.is("INVITE") && status == 200, self.is("ACK") || self.is("SIP/")) {
            (_, true) => {}
            (true, _) => self.answer_with(status, "Content-Type: application/sdp\r\n", &self.sdp()),
            (false, _) => self.answer_with(status, "", ""),
        }
    }

    /// Media goes to the SIP port, which ignores it.
    pub fn sdp(&self) -> String {
        let port = self.socket.local_addr().unwrap().port();
        format!(
            "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio {port} RTP/AVP 97\r\ni=speech\r\n\
             b=RS:0\r\nb=RR:0\r\na=rtpmap:97 AMR-WB/16000\r\nm=application {port} udp MCPTT\r\n"
        )
    }

    pub fn answer_with(&self, status: u16, headers: &str, body: &str) {
        self.send(self.response(status, headers, body));
    }

    pub fn response(&self, status: u16, headers: &str, body: &str) -> String {
        let copied: String =
            ["Via", "From", "Call-ID", "CSeq"].map(|name| format!("{name}: {}\r\n", self.header(name))).concat();
        let tag = if self.header("To").contains("tag=") { "" } else { ";tag=device" };
        let (to, own, length) = (self.header("To"), self.socket.local_addr().unwrap(), body.len());
        format!(
            "SIP/2.0 {status} Status\r\n{copied}To: {to}{tag}\r\nContact: <sip:{own}>\r\n{headers}Content-Length: {length}\r\n\r\n{body}"
        )
    }

    /// A MESSAGE for `user`, with further mcptt-info elements. The same `key` makes a retransmission.
    pub fn message(&self, key: &str, user: &str, elements: &str) -> String {
        let body = format!(
            "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params><mcptt-request-uri type=\"Normal\">\
             <mcpttURI>sip:{user}@mcptt.example.org</mcpttURI></mcptt-request-uri>{elements}</mcptt-Params></mcpttinfo>"
        );
        let (own, length) = (self.socket.local_addr().unwrap(), body.len());
        format!(
            "MESSAGE sip:participating@mcptt.example.org SIP/2.0\r\nVia: SIP/2.0/UDP {own};branch=z9hG4bK{key}\r\nMax-Forwards: 70\r\n\
             From: <sip:groups@iwf.example.org>;tag=1\r\nTo: <sip:participating@mcptt.example.org>\r\nCall-ID: {key}\r\nCSeq: 1 MESSAGE\r\n\
             Content-Type: application/vnd.3gpp.mcptt-info+xml\r\nContent-Length: {length}\r\n\r\n{body}"
        )
    }
}

pub fn boolean(name: &str, value: &str) -> String {
    format!("<{name} type=\"Normal\"><mcpttBoolean>{value}</mcpttBoolean></{name}>")
}
