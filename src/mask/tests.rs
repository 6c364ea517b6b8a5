use proptest::prelude::*;

use super::*;

fn knowing(secret: &str) -> Mask {
    let mut mask = Mask::default();
    mask.add(secret);
    mask
}

/// What is between `«` and `»` has to be masked, and nothing else.
#[track_caller]
fn assert_masks(mask: &Mask, marked: &str) {
    let parts = || marked.split(['«', '»']);
    let starred = parts().enumerate().map(|(n, part)| if n % 2 == 1 { "*".repeat(part.len()) } else { part.into() });
    assert_eq!(mask.text(&parts().collect::<String>()), starred.collect::<String>());
}

#[test]
fn a_known_secret_is_found_in_any_spelling() {
    let mask = knowing("Tr0ub4dor & <3>/é\"horse");
    for marked in [
        "a «Tr0ub4dor & <3>/é\"horse» b",
        "x«TR0UB4DOR & <3>/é\"HORSE»x",
        "?q=«Tr0ub4dor+%26+%3C3%3E%2F%C3%A9%22horse»&",
        "<a>«Tr0ub4dor &amp; &lt;3&#62;/&#xe9;&quot;horse»</a>",
        r#""«Tr0ub4dor \u0026 <3>\/\u00e9\"horse»""#,
        r#""«Tr0ub4dor \u0026amp; \u0026lt;3>/é\"horse»""#,
        "«T\x00r\x000\x00u\x00b\x004\x00d\x00o\x00r\x00», in UTF-16",
        "(«VHIwdWI0ZG9yICYgPDM+L8OpImhvcnNl»)",
        "«547230756234646f72»",
        "cut: «Tr0u»...",
        "cut: «Tr0ub4do»",
        "«Tr0ub4dor »\r\n«& <3>/é\"horse»",
    ] {
        assert_masks(&mask, marked);
    }
    for login in ["a:", "ab:", "abc:"].map(|user| BASE64_STANDARD.encode(format!("{user}Tr0ub4dor & <3>/é\"horse"))) {
        assert!(mask.text(&login).matches('*').count() >= 28, "{login}");
    }
}

#[test]
fn ordinary_text_is_not_taken_for_a_weak_password() {
    assert_masks(&knowing("1234"), "pin «1234», port 41234, tag=a1234");
    assert_masks(&knowing("200"), "SIP/2.0 200 OK");
    assert_masks(&knowing("emergency2024"), "<emergency-ind> «emergency2024»");
    for password in ["alice", "dispatcher"] {
        let mut mask = knowing(password);
        mask.spare(b"sip:alice@example.org sip:dispatcher@example.org");
        assert_masks(&mask, "From: <sip:alice@example.org>, <sip:dispatcher@example.org>");
    }
}

#[test]
fn credentials_are_known_by_their_place() {
    for marked in [
        "Authorization: Digest username=\"a\", nonce=\"n\", response=\"«00ff»\", qop=auth\r\nTo: b",
        "proxy-authorization : Bearer\r\n «abc»\r\nTo: b",
        "+Authorization: «abc»\n-To: b",
        "Authentication-Info: rspauth=\"«00ff»\"\r\nWWW-Authenticate: Digest ik=\"«01»\",ck=«02»",
        "To: b\r\nX-Api-Key: «a b»\r\nCookie: «id=1»\r\n",
        "<sip:alice:«pw»@example.org;access_token=«a%26b»>, http://u:«pw»@host/?key=«k»&a=1",
        "`admin:«pw»@192.0.2.1` is not an address",
        "<m:mcptt-access-token type=\"Normal\">\n <m:mcpttString>«a&amp;b»</m:mcpttString>",
        "<mcptt-access-token> «abc» </mcptt-access-token><password><![CDATA[«a<b»]]></password>",
        "&lt;mcptt-access-token&gt;«abc»&lt;/mcptt-access-token&gt;",
        r#"{"id_token": "«a\"b»", 'Authorization': 'Bearer «abc»'}"#,
        "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:«PS1uQCVe+/=»|2^20\r\nk=clear:«abc»\r\n",
        "refused Basic «YWxpY2U6cHc=» and «eyJhbGci.eyJzdWIi.c2ln»",
        "-----BEGIN EC PRIVATE KEY-----\n«MHcC»\n-----END EC PRIVATE KEY-----",
        "503 Bearer establishment failed; Bearer authorization_uri=\"x\"; invalid token: expired",
        "<sip:alice@[::1]:5060>, URI='cid:a@b', i:abc@host, http://host:80/sip:fire@iwf",
        "<mcptt-access-token type=\"Encrypted\"><EncryptedData>AAAA</EncryptedData><token/>a",
    ] {
        assert_masks(&Mask::default(), marked);
    }
}

#[test]
fn what_stood_in_such_a_place_is_found_elsewhere() {
    let mut mask = Mask::default();
    mask.learn(b"Authorization: Basic YWxpY2U6b3BlbnNlc2FtZQ==\r\n\r\n<token>first&amp;second</token>");
    assert_masks(&mask, "alice: «opensesame», «first&second», «first»...");
    (0..1000).for_each(|n| mask.learn(format!("token=number-{n:04}").as_bytes()));
    assert_eq!(mask.learnt.len(), MOST_LEARNT);
}

#[test]
fn past_the_bound_the_oldest_learnt_secret_is_forgotten() {
    let mut mask = Mask::default();
    (0..=64).for_each(|n| mask.learn(format!("token=number-{n:04}").as_bytes()));
    assert_masks(&mask, "number-0000, «number-0001», «number-0064»");
}

#[test]
fn a_command_line_is_stored_without_its_values() {
    let line =
        ["python3", "bin/adapter.py", "--token", "hush", "--key=hush", "-phush", "-v", "{degraded}", "hush-hush-9"];
    let line = line.map(String::from);
    let stored = command::without_values(&line, serde_json::value::Serializer).unwrap().to_string();
    let wanted =
        r#"["python3","bin/adapter.py","--token","(secret)","--key=(secret)","(secret)","-v","{degraded}","(secret)"]"#;
    assert_eq!(stored, wanted);
    assert_masks(&Mask::of_program(&line, ".".as_ref()), "bin/adapter.py: «hush», «hush-hush-9»");
}

proptest! {
    #[test]
    fn any_text_keeps_its_length(parts in prop::collection::vec(
        prop::sample::select(vec![
            "token", "Authorization", "=", ":", "@", "<", ">", "/", "\"", "\\", "\\u", "\\u{", "%", "&#", ";", "4", "é",
            "\0", " ", "\n", "sip:", "Bearer ", "eyJ", "..", "<![CDATA[", "mcpttString", "-----BEGIN PRIVATE KEY-----",
        ]),
        0..24,
    )) {
        let (text, mut mask) = (parts.concat(), knowing("é4tokené4"));
        mask.learn(text.as_bytes());
        prop_assert_eq!(mask.text(&text).len(), text.len());
    }
}
