//! What the harness tells a device that subscribes.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::mpsc;

use crate::support::device::{Device, Heard};
use crate::support::{iwftest, ran, runs::results};

const ASK: &str = "steps:\n  - { send: MESSAGE, from: alice, to: fire }\n  - { expect: 200, at: alice }\n";
const SUBSCRIBED: &str = "  - { expect: SUBSCRIBE }\n";
const PRESENCE: &str = "Event: presence\r\nExpires: 600\r\n";
const DOCUMENT: &str = "org.openmobilealliance.groups/global/byGroupID/sip:fire@iwf.example.org";

/// Sends a request about the group `patrol`. A `body` has its type, and takes the place of mcptt-info.
fn request(heard: &Heard, method: &str, headers: &str, body: Option<(&str, &str)>) {
    let own = heard.socket.local_addr().unwrap();
    let mut request = heard.message(method, "patrol", "").replace("MESSAGE", method);
    if let Some((content_type, body)) = body {
        request.truncate(request.find("Content-Type").unwrap());
        request += &format!("Content-Type: {content_type}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    }
    heard.send(request.replacen("Max-Forwards", &format!("Contact: <sip:{own}>\r\n{headers}Max-Forwards"), 1));
}

/// Answers every request with 200, after `react` has seen it.
fn device(mut react: impl FnMut(&Heard) + Send + 'static) -> Device {
    Device::start(move |heard| {
        react(heard);
        heard.answer(200);
    })
}

fn subscribing(headers: &'static str) -> Device {
    device(move |heard| {
        if heard.is("MESSAGE") {
            request(heard, "SUBSCRIBE", headers, None);
        }
    })
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    text.split_once(before).and_then(|(_, rest)| rest.split(after).next()).unwrap_or_else(|| panic!("{before}: {text}"))
}

#[test]
fn a_subscription_is_notified_at_once_and_when_it_ends() {
    let device = subscribing(PRESENCE);
    device.run_without_contracts(&format!("{ASK}{SUBSCRIBED}")).0.exits(0);
    let notices = device.heard("NOTIFY");
    let state = |notice| between(notice, "Subscription-State: ", "\r\n");
    assert_eq!(
        [state(&notices[0]), state(notices.last().unwrap())],
        ["active;expires=600", "terminated;reason=timeout"]
    );
    assert!(notices[0].contains("application/pidf+xml"));
}

#[test]
fn a_subscriber_hears_of_the_client_and_the_p_id_that_were_published() {
    let affiliation = "<presence xmlns=\"urn:ietf:params:xml:ns:pidf\" xmlns:m=\"urn:3gpp:ns:mcpttPresInfo:1.0\" \
        entity=\"sip:patrol@mcptt.example.org\"><tuple id=\"sip:radio@iwf.example.org\"><status>\
        <m:affiliation client=\"urn:uuid:of-the-device\"/></status></tuple><m:p-id>request-7</m:p-id></presence>";
    let device = device(move |heard| {
        if heard.is("MESSAGE") {
            request(heard, "SUBSCRIBE", PRESENCE, None);
            request(heard, "PUBLISH", PRESENCE, Some(("application/pidf+xml", affiliation)));
        }
    });
    device.run_without_contracts(&format!("{ASK}{SUBSCRIBED}  - {{ expect: PUBLISH }}")).0.exits(0);
    let notices = device.heard("NOTIFY");
    let echo = notices.iter().find(|notice| notice.contains(">request-7<")).unwrap();
    assert!(echo.contains("client=\"urn:uuid:of-the-device\"") && echo.contains("expires=\"20"), "{echo}");
    assert!(!notices[0].contains("of-the-device"));
}

#[test]
fn a_subscriber_to_a_group_document_is_told_where_to_fetch_that_version() {
    let list = format!(
        "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list><entry uri=\"{DOCUMENT}\"/></list></resource-lists>"
    );
    let (fetched, versions) = mpsc::channel();
    let device = device(move |heard| {
        if heard.is("MESSAGE") {
            request(heard, "SUBSCRIBE", "Event: xcap-diff\r\n", Some(("application/resource-lists+xml", &list)));
        } else if heard.is("NOTIFY") && heard.header("Subscription-State").starts_with("active") {
            let host = between(&heard.text, "xcap-root=\"http://", "/");
            let (mut server, mut response) = (TcpStream::connect(host).unwrap(), String::new());
            let path = between(&heard.text, "sel=\"", "\"");
            write!(server, "GET /{path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
            server.read_to_string(&mut response).unwrap();
            fetched.send((between(&heard.text, "new-etag=\"", "\"").to_owned(), response)).unwrap();
            heard.send(heard.message("fetched", "bob", ""));
        }
    });
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("profile.yaml"), "group-management: { serve: true }").unwrap();
    let case = format!("{ASK}{SUBSCRIBED}  - {{ expect: MESSAGE, at: bob }}");
    ran(device.command(&case, folder.path()).args(["--profile", "profile.yaml"])).exits(0);
    let (tag, response) = versions.try_recv().unwrap();
    assert!(response.starts_with("HTTP/1.1 200") && response.contains(&format!(": \"{tag}\"\r\n")), "{response}");
}

#[test]
fn a_device_that_lacks_group_documents_is_not_blamed_for_its_silence() {
    let case = format!("{ASK}{SUBSCRIBED}  - {{ expect: INVITE, at: bob, within: 1s }}");
    let (output, result) = subscribing("Event: xcap-diff\r\n").run(&case);
    output.exits(3).says("set `group-management.serve`");
    assert_eq!(result["verdict"], "inconclusive");
}

#[test]
fn a_notifier_may_be_pending_first_and_tell_an_old_state_again() {
    let (mut subscription, mut count) = (None, 0);
    let device = Device::start(move |heard| {
        let (mut news, own) = (Vec::new(), heard.socket.local_addr().unwrap());
        let document = |tuple: &str| {
            format!(
                "<presence xmlns=\"urn:ietf:params:xml:ns:pidf\" entity=\"sip:fire@iwf.example.org\">{tuple}</presence>"
            )
        };
        if heard.is("SUBSCRIBE") || heard.is("PUBLISH") {
            heard.answer_with(200, &format!("Expires: {}\r\nSIP-ETag: 1\r\n", heard.header("Expires")), "");
        }
        if heard.is("SUBSCRIBE") && subscription.is_none() {
            subscription = Some(["Contact", "From", "To", "Call-ID"].map(|name| heard.header(name).to_owned()));
            news = vec![("pending", String::new()), ("active", document(""))];
        } else if heard.is("PUBLISH") && heard.header("Expires") != "0" && count == 2 {
            let published = &heard.text[heard.text.find("<presence").unwrap()..heard.text.find("</presence>").unwrap()];
            let published = published.replace("\"/></status>", "\" expires=\"2100-01-01T00:00:00Z\"/></status>");
            news = vec![("active", document("")), ("active", published + "</presence>")];
        }
        for (state, body) in news {
            let [contact, to, from, call] = subscription.as_ref().unwrap();
            let content = if body.is_empty() { "" } else { "Content-Type: application/pidf+xml\r\n" };
            count += 1;
            heard.send(format!(
                "NOTIFY {} SIP/2.0\r\nVia: SIP/2.0/UDP {own};branch=z9hG4bK{count}\r\nMax-Forwards: 70\r\n\
                 From: {from};tag=device\r\nTo: {to}\r\nCall-ID: {call}\r\nCSeq: {count} NOTIFY\r\nContact: <sip:{own}>\r\n\
                 Event: presence\r\nSubscription-State: {state};expires=600\r\n{content}Content-Length: {}\r\n\r\n{body}",
                between(contact, "<", ">"),
                body.len()
            ));
        }
    });
    let folder = tempfile::tempdir().unwrap();
    let run = ["run", "affiliation/subscription", "--out", "out", "--device", &device.address.to_string()];
    let output = ran(iwftest().current_dir(folder.path()).args(run));
    let proved = &results(&folder.path().join("out"))["cases"][0]["proved"];
    assert!(proved.as_array().unwrap().contains(&"24.379/9.2.2.3/notify".into()), "{}", output.stdout);
}
