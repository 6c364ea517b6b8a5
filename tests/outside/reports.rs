//! The reports of real runs, as Chromium, tshark, xmllint and sha256sum read them.

use std::{collections::BTreeMap, fs, net::UdpSocket, path::Path, process::Command};

use serde_json::json;
use tempfile::tempdir;

use crate::{
    browser::Browser,
    support::{
        ran,
        runs::{FAULT, results, short_run},
        shared,
    },
};

const MARKUP: &str = "<script>window.broken=1</script><img src=//device.invalid/x onerror=window.broken=1>";

fn assert_self_contained(browser: &Browser) {
    let requests = browser.events("Network.requestWillBeSent");
    let urls = requests.iter().map(|event| event["request"]["url"].as_str().unwrap());
    let fetched: Vec<_> = urls.filter(|url| !url.starts_with("data:")).collect();
    assert!(matches!(fetched[..], [page] if page.ends_with("/report.html")), "{fetched:?}");
    // A request or script that the page's policy had to block shows in the log.
    assert_eq!(
        [browser.events("Log.entryAdded"), browser.events("Runtime.exceptionThrown")].concat(),
        [&json!(null); 0]
    );
}

#[test]
#[ignore = "needs chromium"]
fn the_filter_panes_and_audio_work_from_the_one_file() {
    let (folder, elsewhere) = (tempdir().unwrap(), tempdir().unwrap());
    ran(short_run(folder.path(), &["quick/", "media/"]).args(FAULT)).exits(1);
    let page = elsewhere.path().join("report.html");
    fs::copy(folder.path().join("report.html"), &page).unwrap();
    let mut browser = Browser::open(&page);
    const CASES: &str = ".case > summary b";
    let all = browser.shown(CASES);
    assert_eq!((all.len(), &*all[0]), (6, "quick/emergency"));

    const AT_FAULT: &str = ".row.error:not(.related) .arrow";
    assert_eq!(browser.shown(AT_FAULT), ["INVITE"]);
    assert_eq!(browser.shown(".row.related .arrow"), ["call user=radio to=bob emergency"]);
    assert_eq!(browser.shown(".pane"), [""; 0]);
    browser.click(AT_FAULT);
    assert!(
        matches!(&browser.shown(".pane")[..], [pane] if pane.contains("INVITE sip:") && pane.contains("emergency-ind"))
    );
    browser.click(AT_FAULT);
    assert_eq!(browser.shown(".pane"), [""; 0]);
    // The link's event comes later, and would show its case again through the filter below.
    browser.eval("void (window.followed = new Promise((done) => addEventListener('hashchange', () => done())))");
    browser.click(".finding a");
    browser.eval("followed");
    assert_eq!(browser.shown(".row.error .pane").len(), 1);

    browser.click("#words");
    browser.call("Input.insertText", json!({ "text": "PLAIN/bob 111.1.1.4.1/2" }));
    assert_eq!(browser.shown(CASES), ["quick/plain/bob/radio", "quick/plain/bob/radio-2"]);
    assert_eq!(browser.shown(".matrix code"), ["24.883/111.1.1.4.1/2", "priority.indicator"]);
    browser.eval("words.value = ''; group.value = 'fail'; group.dispatchEvent(new Event('input', { bubbles: true }))");
    assert_eq!(browser.shown(CASES), ["quick/emergency"]);
    assert_eq!(browser.shown(".matrix code"), ["24.883/111.1.1.4.1/3a", "priority.indicator"]);

    let lengths = browser.eval(
        "Promise.all([...document.querySelectorAll('audio')].map((audio) => new Promise((done) => {
            audio.onloadedmetadata = audio.onerror = () => done(audio.duration > 0);
            audio.preload = 'metadata';
            audio.load();
        })))",
    );
    assert!(lengths[0] == true && !lengths.as_array().unwrap().contains(&json!(false)), "{lengths}");
    assert_self_contained(&browser);
}

/// Turns down every request, with markup, terminal codes and broken UTF-8 in the reason, a header and the body.
fn rude_device() -> String {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = socket.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok((length, peer)) = socket.recv_from(&mut buffer) {
            let request = String::from_utf8_lossy(&buffer[..length]);
            let head = request.lines().take_while(|line| !line.is_empty());
            let copied = head
                .filter(|line| ["Via:", "From:", "To:", "Call-ID:", "CSeq:"].iter().any(|name| line.starts_with(name)));
            let copied: String = copied.map(|line| format!("{line}\r\n")).collect();
            let body = [MARKUP.as_bytes(), b"</pre>]]>\0\x1b[2J\xff\xef\xbf\xbf"].concat();
            let head = format!(
                "SIP/2.0 403 {MARKUP}\x1b[2J\r\n{copied}Server: \"{MARKUP}\x07\r\nContent-Type: text/html\r\nContent-Length: {}\r\n\r\n",
                body.len()
            );
            if !request.starts_with("ACK") {
                socket.send_to(&[head.as_bytes(), &body].concat(), peer).unwrap();
            }
        }
    });
    address
}

#[test]
#[ignore = "needs chromium, xmllint and the JUnit schema"]
fn a_devices_script_stays_text() {
    let folder = tempdir().unwrap();
    let run = ran(short_run(folder.path(), &["wire/"]).args(["--device", &rude_device(), "--listen", "127.0.0.1:0"]))
        .exits(1);
    assert!(run.stdout.contains("\\x1b[2J") && !run.stdout.contains(['\x1b', '\x07', '\0']), "{}", run.stdout);
    let mut xmllint = Command::new("xmllint");
    ran(xmllint.args(["--noout", "--schema"]).arg(shared("schemas/junit-10.xsd")).arg(folder.path().join("junit.xml")))
        .exits(0);

    let mut browser = Browser::open(&folder.path().join("report.html"));
    browser.click(".row.error > summary");
    assert!(browser.shown(".row.error pre")[0].ends_with(&format!("{MARKUP}</pre>]]>\\x00\\x1b[2J\\xff\\u{{ffff}}")));
    assert_eq!(
        browser.eval("[document.scripts.length, document.images.length, 'broken' in window]"),
        json!([1, 0, false])
    );
    assert_self_contained(&browser);
}

/// Holds every capture of a run against its trace, and returns how many packets tshark took for each protocol.
fn decoded_as_traced(folder: &Path) -> BTreeMap<&'static str, usize> {
    let mut counts = BTreeMap::new();
    for case in results(folder)["cases"].as_array().unwrap() {
        let capture = format!("evidence/{}/capture.pcapng", case["id"].as_str().unwrap().replace('/', "."));
        let fields =
            ["frame.comment", "sip.Request-Line", "sip.Status-Line", "rtcp.app.name", "rtp.seq", "_ws.malformed"];
        let mut tshark = Command::new("tshark");
        // The ports are whichever were free, and a few of those belong to other protocols.
        tshark.args(["-o", "udp.try_heuristic_first:TRUE", "-o", "tcp.try_heuristic_first:TRUE", "-n", "-T", "fields"]);
        // A call that lasts long enough has reports, which are not traced.
        tshark.args(["-Y", "!(rtcp.pt == 200 || rtcp.pt == 201) || _ws.malformed"]);
        let output =
            ran(tshark.args(fields.iter().flat_map(|field| ["-e", field])).arg("-r").arg(folder.join(capture)))
                .exits(0);
        let mut found = BTreeMap::new();
        for line in output.stdout.lines() {
            let (protocol, comment, name) = match line.split('\t').collect::<Vec<_>>()[..] {
                [comment, first, "", "", "", ""] | [comment, "", first, "", "", ""] if !first.is_empty() => {
                    ("sip", comment, first)
                }
                [comment, "", "", "MCPT", "", ""] => ("floor", comment, "MCPT"),
                ["", "", "", "", sequence, ""] if !sequence.is_empty() => ("rtp", "", ""),
                _ => panic!("malformed or not decoded in {}: {line:?}", case["id"]),
            };
            *counts.entry(protocol).or_default() += 1;
            found.extend((protocol != "rtp").then_some((comment.to_owned(), name)));
        }
        let traced = case["trace"].as_array().unwrap().iter().zip(1..).filter_map(|(entry, number)| {
            let name = match entry["kind"].as_str() {
                Some("sip") => entry["bytes"].as_str().unwrap().lines().next(),
                Some("floor") if entry["hop"].is_object() => Some("MCPT"),
                _ => None,
            };
            Some((format!("message {number}"), name?))
        });
        assert_eq!(found, traced.collect(), "{}", case["id"]);
    }
    counts
}

#[test]
#[ignore = "needs tshark and sha256sum"]
fn tshark_finds_the_traced_messages_in_each_capture() {
    for transport in ["udp", "tcp"] {
        let folder = tempdir().unwrap();
        ran(short_run(folder.path(), &["media/", "quick/emergency"]).args(["--transport", transport])).exits(0);
        let counts = decoded_as_traced(folder.path());
        assert_eq!(counts.keys().copied().collect::<Vec<_>>(), ["floor", "rtp", "sip"], "{transport}");
        ran(Command::new("sha256sum").args(["--strict", "-c", "SHA256SUMS"]).current_dir(folder.path())).exits(0);
    }
}
