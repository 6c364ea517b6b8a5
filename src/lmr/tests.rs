use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use tokio::sync::{Mutex, mpsc};

use super::manual::{Operator, Terminal};
use super::*;
use crate::net::http::{self as web, StatusCode};
use crate::net::{Listener, Network};
use crate::population::{Period, Secret};
use crate::suite::profile::Profile;

const RADIO: &str = "sip:radio@iwf.example.org";

fn action(request: serde_json::Value) -> Action {
    Action::from_json(request).unwrap()
}

fn observe(what: &str) -> Action {
    action(json!({ "action": "observe", "what": what, "user": RADIO }))
}

fn control(change: impl FnOnce(&mut Settings)) -> Control {
    let mut profile = Profile::default();
    profile.lmr.timeout = Period::from_secs(60);
    change(&mut profile.lmr);
    Control::new(&profile.lmr, Path::new(env!("CARGO_MANIFEST_DIR")), &profile.population).unwrap()
}

fn endpoint() -> (Listener, Control) {
    let (listener, address) = Network::System.listen(([127, 0, 0, 1], 0).into()).unwrap();
    let url = format!("http://{}/lmr", address).parse().ok();
    (listener, control(|lmr| (lmr.url, lmr.token) = (url, Some(Secret::new("hush")))))
}

#[test]
fn requests_are_flat_and_versioned() {
    let call = action(json!({ "action": "call", "user": "radio", "to": "alice", "emergency": true, "floor": false }));
    let wanted = json!({ "format": 1, "action": "call", "user": "radio", "to": "alice", "emergency": true,
        "imminent-peril": false, "alert": false, "floor": false, "acknowledged": true });
    assert_eq!(call.to_json(), wanted);
    assert_eq!(call.to_string(), "call user=radio to=alice emergency floor=false");
    assert_eq!(Action::Reset {}.to_json(), json!({ "format": 1, "action": "reset" }));
    let refusal = |request| Action::from_json(request).unwrap_err().to_string();
    assert!(refusal(json!({ "format": 2, "action": "reset" })).contains("format 2"));
    assert!(refusal(json!({ "action": "reset", "hard": true })).contains("hard"));
    assert!(refusal(json!({ "action": "observe", "what": "alerts", "user": "a" })).contains("takes `group`"));
    assert!(
        refusal(json!({ "action": "configure", "group": "g", "settings": { "id": "x" } }))
            .contains("cannot change `id`")
    );
}

#[test]
fn the_manual_has_every_action_and_word_and_its_examples_are_valid() {
    let manual = include_str!("../../docs/lmr-control.md");
    let schema = serde_json::to_value(schemars::schema_for!(Action)).unwrap();
    let actions = schema["oneOf"].as_array().unwrap().iter().map(|variant| variant["required"][0].as_str().unwrap());
    let words =
        [Observation::WORDS, CallState::WORDS, FloorState::WORDS, EmergencyState::WORDS, Notice::WORDS].concat();
    let missing: Vec<_> = actions.chain(words).filter(|word| !manual.contains(&format!("`{word}`"))).collect();
    assert_eq!(missing, [""; 0], "docs/lmr-control.md lacks these");
    let examples: Vec<_> = manual.lines().filter(|line| line.starts_with("{\"format\"")).collect();
    assert!(examples.len() >= 4);
    for example in examples {
        let json: serde_json::Value = serde_json::from_str(example).unwrap();
        let read = if json.get("action").is_some() {
            Action::from_json(json).map(drop).map_err(|error| error.to_string())
        } else {
            Reply::from_json(json).map(drop).map_err(|error| error.to_string())
        };
        assert_eq!(read, Ok(()), "{example}");
    }
}

#[tokio::test]
async fn actions_and_replies_cross_http() {
    let (listener, control) = endpoint();
    tokio::spawn(serve(listener, async |action| match action {
        Action::Observe { what: Observation::Notices, .. } => Reply::many([Notice::CallEnded]),
        Action::Observe { .. } => Reply::one("on the phone"),
        Action::Play { wav, .. } => Reply::one(wav),
        _ => Reply::Refused("no\x1b[31m right".into()),
    }));
    assert_eq!(control.perform(&observe("notices")).await.unwrap().values(), ["call-ended"]);
    assert_eq!(control.perform(&Action::Reset {}).await.unwrap(), Reply::Refused("no [31m right".into()));
    let wav = Wav((0..=255).collect());
    assert_eq!(control.perform(&Action::Play { user: RADIO.into(), wav: wav.clone() }).await.unwrap().wav(), Ok(wav));
    let slip = control.perform(&observe("call")).await.unwrap_err().to_string();
    assert!(slip.contains("`on the phone` is none of idle, calling"), "{slip}");
}

#[tokio::test]
async fn a_broken_endpoint_is_explained_without_the_token() {
    let replies = [
        (StatusCode::OK, "<html>", "it is not JSON"),
        (StatusCode::OK, r#"{"format":2,"result":"ok"}"#, "it has format 2"),
        (StatusCode::OK, r#"{"result":"ok"}"#, "it has no `value`"),
        (StatusCode::UNAUTHORIZED, "", "check `lmr.token`"),
        (StatusCode::BAD_GATEWAY, r#"{"result":"ok","value":"idle"}"#, "HTTP 502"),
        (StatusCode::BAD_REQUEST, "got TOKEN", "got Bearer ****"),
    ];
    for (status, body, wanted) in replies {
        let (listener, control) = endpoint();
        tokio::spawn(web::serve(listener, 1000, move |request: web::Request| async move {
            web::response(
                status,
                "text/html",
                body.replace("TOKEN", request.headers()["authorization"].to_str().unwrap()),
            )
        }));
        let error = control.perform(&observe("call")).await.unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
}

#[tokio::test]
async fn http_bodies_are_bounded_both_ways() {
    let (listener, address) = Network::System.listen(([127, 0, 0, 1], 0).into()).unwrap();
    let url = web::Url::at(address, "/");
    tokio::spawn(web::serve(listener, 100, async |_| web::response(StatusCode::OK, "text/plain", vec![b'x'; 500])));
    let post =
        async |bytes, max| web::send(&Network::System, web::Method::POST, &url, &[], vec![0; bytes].into(), max).await;
    assert_eq!(post(101, 500).await.unwrap().status(), StatusCode::PAYLOAD_TOO_LARGE);
    assert_eq!(post(100, 500).await.unwrap().body().len(), 500);
    assert!(post(100, 499).await.unwrap_err().to_string().contains("limit of 499 bytes"));
}

#[tokio::test(start_paused = true)]
async fn an_endpoint_that_never_answers_times_out() {
    let (_listener, control) = endpoint();
    let outcome = control.perform(&Action::Reset {}).await;
    assert!(matches!(outcome, Err(ControlError::Timeout(waited)) if waited == Duration::from_secs(60)), "{outcome:?}");
}

#[test]
fn an_adapters_text_is_cut_at_its_bound() {
    let reply = Reply::from_json(json!({ "result": "error", "text": "é".repeat(301) })).unwrap();
    assert_eq!(reply, Reply::Error("é".repeat(300) + "..."));
}

#[cfg(unix)]
mod command {
    use super::*;

    fn script(script: &str) -> Control {
        control(|lmr| lmr.command = ["sh", "-c", script].map(String::from).into())
    }

    #[tokio::test]
    async fn reads_the_request_and_is_judged_by_its_reply() {
        let echo = script(r#"grep -q '"what":"call"' && printf '\357\273\277{"result":"ok","value":"ringing"}'"#);
        assert_eq!(echo.perform(&observe("call")).await.unwrap(), Reply::one(CallState::Ringing));
        let failures = [
            (script("echo trace >&2; echo no radio >&2; exit 3"), "exit status: 3: no radio"),
            (script("cat /dev/zero"), "limit of 32 MiB"),
            (control(|lmr| lmr.command = vec!["python3 adapter.py".into()]), "write the command as a list"),
        ];
        for (control, wanted) in failures {
            let error = control.perform(&Action::Reset {}).await.unwrap_err().to_string();
            assert!(error.contains(wanted), "{error}");
        }
    }

    #[tokio::test]
    async fn letter_case_separators_and_utf_16_change_no_reply() {
        let printing = |json: &str| script(&format!("printf '%s' '{json}'"));
        let utf16: String = r#"{"result":"ok","value":"idle"}"#.bytes().map(|byte| format!("\\{byte:o}\\0")).collect();
        let replies = [
            (printing(r#"{"result":"OK","value":"Ringing\r\n"}"#), "call", vec!["ringing"]),
            (printing(r#"{"result":"ok","value":"Alert;call-ended"}"#), "notices", vec!["alert", "call-ended"]),
            (
                printing(r#"{"result":"ok","value":"<sip:A@h>, sip:b@h,sip:c@h;x"}"#),
                "talker",
                vec!["sip:A@h", "sip:b@h", "sip:c@h;x"],
            ),
            (printing(r#"{"result":"ok","value":""}"#), "talker", vec![]),
            (script(&format!("printf '\\377\\376{utf16}'")), "call", vec!["idle"]),
        ];
        for (control, what, wanted) in replies {
            assert_eq!(control.perform(&observe(what)).await.unwrap().values(), wanted);
        }
    }

    #[tokio::test]
    async fn is_killed_when_it_is_abandoned() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let control = script(&format!("exec sleep 600 > '{}'", pipe.display()));
        let performing = tokio::spawn(async move { control.perform(&Action::Reset {}).await });
        // Opening waits until the program runs, and reading until it is gone.
        let mut held_open = tokio::fs::File::open(&pipe).await.unwrap();
        performing.abort();
        let gone =
            tokio::time::timeout(Duration::from_secs(60), tokio::io::AsyncReadExt::read_u8(&mut held_open)).await;
        assert_eq!(gone.unwrap().unwrap_err().kind(), std::io::ErrorKind::UnexpectedEof);
    }
}

#[tokio::test]
#[ignore = "needs python3"]
async fn the_example_adapter_works_as_a_command_and_over_http() {
    use tokio::io::AsyncBufReadExt;

    async fn exercise(control: Control) {
        let fire = "sip:fire@iwf.example.org";
        let perform = async |action| control.perform(&action).await.unwrap();
        assert_eq!(perform(Action::Affiliate { user: RADIO.into(), group: fire.into() }).await, Reply::OK);
        assert_eq!(perform(observe("affiliations")).await, Reply::many([fire]));
        assert!(matches!(perform(Action::Answer { user: RADIO.into() }).await, Reply::Refused(_)));
        assert_eq!(perform(action(json!({ "action": "call", "user": RADIO, "to": fire }))).await, Reply::OK);
        assert_eq!(perform(observe("call")).await, Reply::one(CallState::Calling));
        let emergency = action(json!({ "action": "call", "user": RADIO, "to": fire, "emergency": true }));
        assert!(matches!(perform(emergency).await, Reply::Unsupported(_)));
        assert!(matches!(perform(Action::Congest { on: true }).await, Reply::Unsupported(_)));
        assert_eq!(perform(Action::Reset {}).await, Reply::OK);
        assert_eq!(perform(observe("call")).await, Reply::one(CallState::Idle));
    }

    let folder = tempfile::tempdir().unwrap();
    let adapter = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/adapters/example.py");
    let command = ["python3", adapter, "--state", folder.path().join("state.json").to_str().unwrap()].map(String::from);
    exercise(control(|lmr| lmr.command = command.to_vec())).await;

    let mut server = tokio::process::Command::new(&command[0]);
    server
        .args(&command[1..])
        .args(["--listen", "127.0.0.1:0"])
        .stdout(std::process::Stdio::piped())
        .kill_on_drop(true);
    let mut server = server.spawn().unwrap();
    let url = tokio::io::BufReader::new(server.stdout.take().unwrap()).lines().next_line().await.unwrap().unwrap();
    exercise(control(|lmr| lmr.url = url.parse().ok())).await;
}

#[tokio::test]
async fn the_operator_is_asked_in_names_until_the_answer_is_clear() {
    let prompts = tempfile::NamedTempFile::new().unwrap();
    let (keyboard, answers) = mpsc::channel(10);
    for line in ["", "", "ringin", "Ringing", "bob, nobody", "bob, sip:carol@mcptt.example.org", "none", "u"] {
        keyboard.try_send(line.to_owned()).unwrap();
    }
    drop(keyboard);
    let console = Terminal { answers, prompts: Box::new(prompts.reopen().unwrap()) };
    let operator = Operator { console: Some(Arc::new(Mutex::new(console))), population: Profile::default().population };
    let call = action(json!({ "action": "call", "user": RADIO, "to": "sip:bob@mcptt.example.org", "emergency": true }));
    assert_eq!(operator.perform(&call).await.unwrap(), Reply::OK);
    assert_eq!(operator.perform(&observe("call")).await.unwrap(), Reply::one(CallState::Ringing));
    let missing = operator.perform(&observe("missing-members")).await.unwrap();
    assert_eq!(missing.values(), ["sip:bob@mcptt.example.org", "sip:carol@mcptt.example.org"]);
    assert_eq!(operator.perform(&observe("notices")).await.unwrap(), Reply::many([""; 0]));
    assert!(matches!(operator.perform(&call).await.unwrap(), Reply::Unsupported(_)));
    assert!(matches!(operator.perform(&call).await, Err(ControlError::Unreachable(_))));
    let wanted = "On radio (sip:radio@iwf.example.org), call bob (sip:bob@mcptt.example.org) as an emergency call.";
    assert!(std::fs::read_to_string(prompts.path()).unwrap().contains(wanted));
}
