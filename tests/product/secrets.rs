//! Markers are planted in every place that holds a secret, and sought in every output of every command.
#![cfg_attr(not(unix), allow(unused, reason = "the tests that need a shell or signals are left out"))]

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs;
use std::io::{Read, Write};
use std::net::TcpListener;

use base64::prelude::{BASE64_STANDARD, Engine};
use tempfile::TempDir;

use crate::support::device::{Device, Heard};
use crate::support::{Ran, iwftest, ran, report_text};

const PASSWORD: &str = "Zq7&pass<1>/word";
const TOKEN: &str = "Zq7access9Tok3n";
const LOGIN: &str = "Zq7login4Pw";
const SPK: &str = "5eca1ab1e5eca1ab1e0ddba11f00d123";
const LMR_TOKEN: &str = "Zq7lmr5Bearer";
const QUERY: &str = "Zq7query6Key";
const ARGUMENT: &str = "Zq7argument8";
const INHERITED: &str = "Zq7inherited2";
/// The profile does not know this one.
const DEVICES_OWN: &str = "Zq7devices0wn";

const CLIENT_CASE: &str = "id: client\npurpose: A client signs on.\nclients: [alice]\nsteps:
  - { send: REGISTER, from: alice }
  - { expect: final, at: alice }
  - { use: publish-settings, with: { user: alice, info: { mcptt-access-token: '${alice.token}' } } }
  - { expect: 200, at: alice, headers: { Subject: absent } }";
const SERVER_CASE: &str = "id: server\npurpose: A server logs in.\nsteps:
  - { send: MESSAGE, from: bob, to: fire, headers: { Accept-Language: en }, info: { alert-ind: false } }
  - { expect: 200, at: bob, headers: { Subject: absent } }";
const RADIO_CASE: &str = "id: radio\npurpose: A radio acts.\nsteps:\n  - { observe: call, user: radio, is: idle }";

struct Lab {
    folder: TempDir,
    device: Device,
    tried: RefCell<BTreeSet<String>>,
}

/// Every form in which a marker is sent, by its first bytes, so that a shortened one is found too.
fn traces(device: &Device) -> Vec<String> {
    let encoded = [PASSWORD, LOGIN, SPK].map(|secret| BASE64_STANDARD.encode(secret));
    let digests = device.heard("").into_iter().filter_map(|text| Some(text.split_once("response=\"")?.1.to_owned()));
    let long = encoded.into_iter().chain(digests).chain([SPK.to_owned(), SPK.to_uppercase()]);
    long.map(|form| form[..10].to_owned())
        .chain(["Zq7&", "Zq7%", "Zq7\\", "Zq7a", "Zq7l", "Zq7q", "Zq7i", "Zq7d"].map(String::from))
        .collect()
}

/// Challenges, and then refuses with all that it knows.
fn gossip(heard: &Heard) {
    if heard.is("OPTIONS") {
        return heard.answer(200);
    }
    let Some((_, digest)) = heard.text.split_once("response=\"") else {
        return heard.answer_with(401, "WWW-Authenticate: Digest realm=\"lab\", nonce=\"n\"\r\n", "");
    };
    let [password, login, key] = [PASSWORD, LOGIN, SPK].map(|secret| BASE64_STANDARD.encode(secret));
    let headers = format!(
        "Warning: 399 iwf \"{PASSWORD} {TOKEN} {LOGIN} {}\"\r\nSubject: {password} {login} {key} {} {DEVICES_OWN}\r\n\
         Error-Info: <http://192.0.2.1/?p=Zq7%26pass%3C1%3E%2Fword>\r\nAuthorization: Bearer {DEVICES_OWN}\r\n\
         Expires: {LOGIN}\r\nContent-Type: text/plain\r\n",
        SPK.to_uppercase(),
        &digest[..32],
    );
    let body = format!("Zq7&amp;pass&lt;1&gt;/word Zq7\\u0026pass<1>\\/word {}", heard.text);
    // The arrow's label is cut in the midst of one of these.
    heard.send(heard.response(480, &headers, &body).replacen("Status", &format!("{TOKEN} ").repeat(20), 1));
}

/// An LMR adapter whose error page repeats the request, with a secret across the place where an excerpt ends.
fn careless_adapter() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().map(Result::unwrap) {
            let (mut request, mut byte) = (Vec::new(), [0]);
            while !request.ends_with(b"}") && stream.read_exact(&mut byte).is_ok() {
                request.push(byte[0]);
            }
            let said = format!("{:.<294}{LMR_TOKEN}", format!("adapter says {LMR_TOKEN} {QUERY} {LOGIN}"));
            let page = format!("{said} {}", String::from_utf8_lossy(&request));
            write!(stream, "HTTP/1.1 500 Error\r\nContent-Length: {}\r\n\r\n{page}", page.len()).ok();
        }
    });
    format!("{{ url: 'http://{address}/lmr?k={QUERY}', token: {LMR_TOKEN} }}")
}

impl Lab {
    fn new() -> Self {
        let lab =
            Self { folder: tempfile::tempdir().unwrap(), device: Device::start(gossip), tried: Default::default() };
        fs::create_dir_all(lab.folder.path().join("cases")).unwrap();
        fs::create_dir_all(lab.folder.path().join("out")).unwrap();
        for (name, case) in [("client", CLIENT_CASE), ("server", SERVER_CASE), ("radio", RADIO_CASE)] {
            lab.write(&format!("cases/{name}.yaml"), case);
        }
        lab.write("login.txt", LOGIN);
        lab
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn profile(&self, name: &str, lmr: &str) {
        let text = format!(
            "device: {{ address: '{}' }}\nfeatures: all\nlmr: {lmr}\ntimers: {{ message: 30s }}
clients: {{ alice: {{ password: '{PASSWORD}', token: {{ env: ALICE }} }} }}
network: {{ login: {{ username: server, password: {{ file: login.txt }} }} }}
protection: {{ keys: {{ mcptt: {{ key: {SPK} }} }} }}
voice: {{ polqa: {{ command: [scorer, --licence, {ARGUMENT}] }} }}",
            self.device.address
        );
        self.write(name, &text);
    }

    fn unsearched(&self, line: &str) -> Ran {
        self.tried.borrow_mut().extend(line.split(' ').next().map(String::from));
        let mut command = iwftest();
        command.args(line.split(' ')).current_dir(&self.folder).env("ALICE", TOKEN).env("RADIO_API_KEY", INHERITED);
        ran(&mut command)
    }

    #[track_caller]
    fn run(&self, line: &str) -> Ran {
        let ran = self.unsearched(line);
        let all = format!("{}{}{}", ran.stdout, ran.stderr, report_text(&self.folder.path().join("out")));
        for trace in traces(&self.device) {
            let line_of = |at: usize| {
                all[all.floor_char_boundary(at.saturating_sub(200))..].chars().take(300).collect::<String>()
            };
            assert_eq!(all.find(&trace).map(line_of), None, "`{line}` lets out {trace}");
        }
        ran
    }
}

#[cfg(unix)]
#[test]
fn no_output_of_any_command_holds_a_marker() {
    let lab = Lab::new();
    lab.profile("http.yaml", &careless_adapter());
    lab.write("adapter.sh", "echo adapter says \"$@\" $ALICE $RADIO_API_KEY >&2; exit 1");
    lab.profile("command.yaml", &format!("{{ command: [sh, adapter.sh, {ARGUMENT}, --user, 'me:{QUERY}'] }}"));
    lab.profile("unsplit.yaml", &format!("{{ command: 'sh adapter.sh {ARGUMENT}' }}"));
    lab.profile("slip.yaml", &format!("{{ token: 1,{LMR_TOKEN} }}"));

    let run = lab.run("run --profile http.yaml --cases cases --out out/http").exits(1);
    run.says("FAIL client").says("FAIL server").says("adapter says *************");
    assert!(lab.device.heard("PUBLISH").iter().any(|request| request.contains(TOKEN)));
    lab.run("run radio --profile command.yaml --cases cases --out out/command").exits(3).says("adapter says ****");
    lab.run("run radio --profile unsplit.yaml --cases cases --out out/unsplit").exits(3).says("as a list");
    let load = "--rate 100 --count 1 --profile http.yaml";
    lab.run(&format!("load cases/server.yaml {load} --out out/load")).exits(1).says("*****");
    lab.run(&format!("load cases/radio.yaml {load} --json --out out/radio-load")).exits(3).says("adapter says");
    lab.profile("doctor.yaml", "{ command: [sh, adapter.sh] }");
    let doctor = fs::read_to_string(lab.folder.path().join("doctor.yaml")).unwrap();
    lab.write("doctor.yaml", &doctor.replace("features: all", "features: { controlling-role: false }"));
    lab.run("doctor --profile doctor.yaml").exits(3).says("adapter says ****");

    lab.run("report out/http --out out/again").exits(1);
    lab.run("report out/http --draft-waivers").exits(0).says("*****");
    lab.run("merge out/http --out out/merged").exits(1);
    lab.run("compare out/command out/http").says("client");
    lab.run("verify out/http").exits(0);
    lab.run("coverage --run out/http --json").exits(0);
    lab.run("provision --profile http.yaml").exits(0);
    lab.run("provision --profile command.yaml --json").exits(0);
    lab.run("list --profile http.yaml --cases cases --spec").exits(0);
    lab.run("check http.yaml command.yaml cases").exits(0);
    lab.run("init out/starter.yaml").exits(0);
    lab.run("export out/suite").exits(0);
    lab.run("schema profile").exits(0);
    lab.run("completions bash").exits(0);

    lab.run("check slip.yaml").exits(2).says("slip.yaml:3:");
    lab.run("sim --listen 127.0.0.1:0 --profile slip.yaml").exits(2).says("slip.yaml:3:");
    lab.run(&format!("run --device me:{LOGIN}@127.0.0.1:x")).exits(2).says("is not an address");
    lab.write("tag.yaml", &format!("profile: {{ clients: {{ alice: {{ password: !{LOGIN} }} }} }}"));
    lab.run("selftest --faults tag.yaml").exits(2).says("tag.yaml:1:");

    inspect(&lab);
    let help = lab.unsearched("help").stdout;
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    assert_eq!(*lab.tried.borrow(), commands.map(String::from).collect());
}

/// Messages as tcpdump would have had them, with nothing masked.
fn inspect(lab: &Lab) {
    lab.write("publish.sip", &lab.device.heard("PUBLISH").pop().unwrap());
    let own = format!("Authorization: Bearer {DEVICES_OWN}\r\nExpires: {DEVICES_OWN}\r\nVia:");
    lab.write("own.sip", &lab.device.heard("MESSAGE")[0].replacen("Via:", &own, 1));
    lab.write("echo.sip", &lab.device.heard("MESSAGE")[0].replacen("Via:", &format!("Expires: {LOGIN}\r\nVia:"), 1));
    lab.run("inspect publish.sip own.sip --all --html out/ladder.html").exits(1).says("*****");
    lab.run("inspect own.sip echo.sip --json --profile http.yaml").exits(1).says("*****");
    lab.run("inspect out/http/evidence/client/capture.pcapng --html out/capture.html");

    lab.unsearched("inspect publish.sip own.sip --show-secrets --html shown.html").says(DEVICES_OWN);
    assert!(fs::read_to_string(lab.folder.path().join("shown.html")).unwrap().contains(TOKEN));
}
