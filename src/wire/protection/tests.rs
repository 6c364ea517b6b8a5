use std::path::Path;
use std::process::Command;

use base64::prelude::*;
use serde_json::Value;

use super::key::Purpose;
use super::*;
use crate::wire::mcptt::{Info, Location, ValueForm, namespace, resource_list};
use crate::wire::sip::Method;
use crate::wire::xml::{self, Element};

const SENDER: &str = "sip:mcptt-server@mcptt.example";

fn vectors(section: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("../../../fixtures/vectors/xml-protection.json")).unwrap();
    let vectors = all[section].as_array().unwrap().clone();
    assert!(!vectors.is_empty());
    vectors
}

fn text<'a>(vector: &'a Value, name: &str) -> &'a str {
    vector[name].as_str().unwrap()
}

fn hex<const N: usize>(text: &str) -> [u8; N] {
    std::array::from_fn(|index| u8::from_str_radix(&text[index * 2..][..2], 16).unwrap())
}

fn key_with(identity: Option<&str>) -> Key {
    Key::new(hex("f5b165224a58b791df6af1d8303e61cd"), KeyId(0x3a1b2c4d), identity)
}

fn key() -> Key {
    key_with(Some(SENDER))
}

fn message(parts: &[NewPart]) -> Message {
    Draft::request(Method::Message, "sip:groups@iwf.example").parts(parts).finish()
}

fn info_message(xml: &str) -> Message {
    message(&[NewPart::new(content_type::INFO, xml.to_owned())])
}

fn outcome(opened: &Opened) -> String {
    opened.failure.as_ref().map_or("ok".into(), |failure| failure.stage.warning().0.to_string())
}

fn tree(xml: impl AsRef<[u8]>) -> Element {
    Element::parse(xml.as_ref()).unwrap()
}

fn alert() -> Message {
    let mut info = Info::default();
    info.set("mcptt-request-uri", "sip:fire&rescue@iwf.example").set("alert-ind", true).set("mc-org", "north");
    message(&[
        NewPart::new("application/octet-stream", &b"\0\xff\r\n"[..]),
        info.to_part(ValueForm::Wrapped),
        Location { emergency: true, longitude: 1234567, latitude: 7654321 }.to_part(),
        resource_list::to_part(["sip:radio-7@iwf.example"]),
    ])
}

#[test]
fn derives_the_keys_of_the_vectors() {
    for vector in vectors("kdf") {
        let id = KeyId(u32::from_be_bytes(hex(text(&vector, "xpk_id"))));
        let key = Key::new(hex(text(&vector, "xpk")), id, Some(text(&vector, "kdf_identity")));
        assert_eq!(id.name(), text(&vector, "key_name"));
        assert_eq!(key.secret(Purpose::Confidentiality), &hex(text(&vector, "confidentiality_key")));
        assert_eq!(key.secret(Purpose::Integrity), &hex(text(&vector, "integrity_key")));
    }
}

#[test]
fn element_vectors_hold() {
    for vector in vectors("elements") {
        let name = text(&vector, "name");
        let opened = unprotect(&info_message(text(&vector, "protected_xml")), &[key()], &[]);
        assert_eq!(outcome(&opened), text(&vector, "expect"), "{name}: {:?}", opened.failure);
        if opened.failure.is_none() {
            assert_eq!(tree(opened.plain.body()), tree(text(&vector, "plain_xml")), "{name}");
            assert_eq!(opened.observed.bare_values.is_empty(), name != "bare-value-plaintext", "{name}");
            for part in vector["parts"].as_array().unwrap() {
                let iv = hex(text(part, "iv"));
                let value = [&iv[..], &cipher::encrypt(&key(), iv, text(part, "plaintext"))].concat();
                assert_eq!(BASE64_STANDARD.encode(value), text(part, "cipher_value"), "{name}");
            }
        }
    }
}

#[test]
fn uri_vectors_hold() {
    for vector in vectors("uris") {
        let (name, protected) = (text(&vector, "name"), text(&vector, "protected_uri"));
        let opened = unprotect(&message(&[resource_list::to_part([protected])]), &[key()], &[]);
        assert_eq!(outcome(&opened), text(&vector, "expect"), "{name}");
        if opened.failure.is_none() {
            let (plain, iv) = (text(&vector, "plain_uri"), hex(text(&vector, "iv")));
            assert_eq!(resource_list::of(&opened.plain).unwrap(), [plain]);
            let ours = cipher::protected_uri(key().id(), iv, &cipher::encrypt(&key(), iv, plain), DEFAULT_URI_DOMAIN);
            let their_iv = protected.split(';').nth(1).unwrap();
            let url_safe = protected.replace(their_iv, &their_iv.replace('+', "-").replace('/', "_"));
            assert_eq!(ours == url_safe, name != "url-safe-alphabet-unpadded", "{name}");
        }
    }
}

#[test]
fn signature_vectors_hold() {
    for vector in vectors("signatures") {
        let (name, signatures) = (text(&vector, "name"), text(&vector, "signatures_xml"));
        let bodies = vector["bodies"].as_array().unwrap().iter().map(|body| {
            NewPart::new(text(body, "content_type"), text(body, "body").to_owned())
                .with_header("Content-ID", format!("<{}>", text(body, "content_id")))
        });
        let parts: Vec<_> = bodies.chain([NewPart::new(content_type::SIGNED, signatures.to_owned())]).collect();
        let opened = unprotect(&message(&parts), &[key()], &[]);
        assert_eq!(outcome(&opened), text(&vector, "expect"), "{name}: {:?}", opened.failure);
        if let Some(wanted) = vector["canonical_signed_info"].as_array() {
            let document = xml::document(signatures).unwrap();
            let infos = document.descendants().filter(|node| node.tag_name().name() == "SignedInfo");
            assert_eq!(
                &infos.map(|info| signature::canonical_form(info).unwrap().into()).collect::<Vec<Value>>(),
                wanted
            );
            assert_eq!((opened.observed.signatures, opened.observed.unsigned), (wanted.len(), vec![]), "{name}");
        }
    }
}

/// A message with `body`, whose signature has these transforms and the digest of `digested`.
fn signed_through(transforms: &[&str], body: &str, digested: &str) -> Opened {
    use hmac::Mac;
    let signatures = signature::sign(&[("one".into(), digested.to_owned().into())], &key());
    let signatures = str::from_utf8(&signatures.body).unwrap();
    let list: String = transforms.iter().map(|name| format!("<Transform Algorithm=\"{name}\"></Transform>")).collect();
    let changed = signatures.replace("<DigestMethod ", &format!("<Transforms>{list}</Transforms><DigestMethod "));
    let value = |text: &str| {
        let info = &text[text.find("<SignedInfo").unwrap()..text.find("<SignatureValue").unwrap()];
        BASE64_STANDARD.encode(key::hmac(key().secret(Purpose::Integrity), info.as_bytes()).finalize().into_bytes())
    };
    let signatures = NewPart::new(content_type::SIGNED, changed.replace(&value(signatures), &value(&changed)));
    let part = NewPart::new(content_type::INFO, body.to_owned()).with_header("Content-ID", "<one>");
    unprotect(&message(&[part, signatures]), &[key()], &[])
}

#[test]
fn a_reference_may_digest_the_canonical_form() {
    let (inclusive, exclusive) = (canonical::INCLUSIVE, canonical::EXCLUSIVE);
    let body = "<?xml version='1.0'?>\r\n<!--c--><?p?><a xmlns:s='urn:s' z='1' b='2'>\r\n<b/></a>\r\n";
    let cause = |transforms: &[&str], digested| signed_through(transforms, body, digested).failure.map(|it| it.cause);
    let whole = "<?p?>\n<a xmlns:s=\"urn:s\" b=\"2\" z=\"1\">\n<b></b></a>";
    let (commented, pruned) = (format!("<!--c-->\n{whole}"), whole.replace(" xmlns:s=\"urn:s\"", ""));
    assert_eq!(cause(&[inclusive], whole), None);
    assert_eq!(cause(&[&format!("{inclusive}#WithComments")], &commented), None);
    assert_eq!(cause(&[inclusive, exclusive], &pruned), None);
    assert_eq!(cause(&[inclusive], body), Some(Cause::Digest));
    assert_eq!(cause(&["urn:example:xslt"], whole), Some(Cause::Transform("urn:example:xslt".into())));
    assert_eq!(cause(&[inclusive; 17], whole), Some(Cause::Transform(inclusive.into())));
}

#[test]
fn names_the_reading_that_would_have_worked() {
    let cause = |name: &str| {
        let vector = vectors("elements").into_iter().find(|vector| vector["name"] == name).unwrap();
        let sent = info_message(text(&vector, "protected_xml"));
        unprotect(&sent, &[key()], &["sip:radio-4711@lmr.example"]).failure.unwrap().cause
    };
    let reading = |reading| Cause::OtherReading(key().id(), reading);
    assert_eq!(cause("no-key-derivation"), reading(Reading::Underived));
    assert_eq!(cause("wrong-kdf-identity"), reading(Reading::Identity("sip:radio-4711@lmr.example".into())));
    assert_eq!(cause("integrity-key-used"), reading(Reading::SwappedPurpose));
    assert_eq!(cause("wrong-key"), Cause::WrongKey(key().id()));
    assert_eq!(cause("unknown-key-id"), Cause::UnknownKey(KeyId(0x3a1b2c4c)));
}

#[test]
fn protected_message_hides_its_values_and_opens_again() {
    let sent = protect(&alert(), &key(), &Options::default());
    let wire = String::from_utf8_lossy(sent.bytes());
    for secret in ["rescue", "radio-7", "1234567", "7654321", ">true<"] {
        assert!(!wire.contains(secret), "{secret} is readable");
    }
    let opened = unprotect(&sent, &[key()], &[]);
    assert_eq!(opened.failure, None);
    assert_eq!(Info::of(&opened.plain), Info::of(&alert()));
    assert_eq!(Location::of(&opened.plain), Location::of(&alert()));
    assert_eq!(resource_list::of(&opened.plain), resource_list::of(&alert()));
    assert_eq!(body::parts(&opened.plain)[0].body, b"\0\xff\r\n");
    let seals = opened.observed.seals.clone();
    assert_eq!(seals.iter().map(|seal| seal.iv).collect::<std::collections::HashSet<_>>().len(), 5);
    assert_eq!(opened.observed, Observed { key_ids: vec![key().id()], seals, signatures: 3, ..Observed::default() });
}

#[test]
fn says_what_came_unprotected() {
    let opened = unprotect(&alert(), &[key()], &[]);
    assert_eq!((&opened.plain, opened.failure), (&alert(), None));
    assert_eq!(opened.observed.clear_identities, ["mcptt-request-uri", "entry/@uri"]);
    assert_eq!(opened.observed.clear_values, ["alert-ind", "longitude", "latitude"]);
    assert_eq!(opened.observed.unsigned, [content_type::INFO, content_type::LOCATION, content_type::RESOURCE_LISTS]);
}

#[test]
fn a_part_added_after_signing_is_unsigned_even_under_a_signed_id() {
    let signed = protect(&alert(), &key(), &Options::default());
    let mut parts: Vec<_> = body::parts(&signed).iter().map(NewPart::from).collect();
    parts.push(NewPart { body: "<mcpttinfo/>".into(), ..parts[1].clone() });
    assert_eq!(unprotect(&message(&parts), &[key()], &[]).observed.unsigned, [content_type::INFO]);
}

#[test]
fn damage_has_the_effect_that_it_names() {
    let opened = |key: &Key, sign, damage| {
        unprotect(&protect(&alert(), key, &Options { sign, damage, ..Options::default() }), &[self::key()], &[])
    };
    assert_eq!(outcome(&opened(&key(), true, Some(Damage::Ciphertext))), "140");
    assert_eq!(outcome(&opened(&key(), true, Some(Damage::SignedBody))), "139");
    assert_eq!(outcome(&opened(&key().wrong(), true, None)), "139");
    assert_eq!(outcome(&opened(&key().wrong(), false, None)), "140");
    let seals = opened(&key(), true, Some(Damage::ReusedIv)).observed.seals;
    assert_eq!(seals[0].iv, seals[1].iv);
}

#[test]
fn protects_a_document_in_utf_16_with_prefixes() {
    let xml = format!(
        "\u{feff}<?xml version='1.0' encoding='UTF-16'?><m:mcpttinfo xmlns:m='{}'><m:mcptt-Params>\
         <m:originated-by note='>'><m:mcpttURI>sip:åse@example.org</m:mcpttURI></m:originated-by></m:mcptt-Params></m:mcpttinfo>",
        namespace::INFO
    );
    let bytes: Vec<u8> = xml.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let sent = protect(&message(&[NewPart::new(content_type::INFO, bytes)]), &key_with(None), &Options::default());
    let opened = unprotect(&sent, &[key_with(None)], &[]);
    assert_eq!(
        (opened.observed.seals.len(), Info::of(&opened.plain).unwrap().get("originated-by")),
        (1, Some("sip:åse@example.org"))
    );
}

#[test]
fn debug_output_has_no_secret() {
    assert_eq!(format!("{:?}", key()), format!("Key {{ id: KeyId(974859341), identity: Some({SENDER:?}), .. }}"));
}

/// Runs xmlsec1 in `folder`, where `key` holds the derived key.
fn xmlsec1(folder: &Path, purpose: Purpose, arguments: &str) -> Result<String, String> {
    std::fs::write(folder.join("key"), key().secret(purpose)).unwrap();
    let output =
        Command::new("xmlsec1").args(arguments.split(' ')).current_dir(folder).output().expect("xmlsec1 is installed");
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
#[ignore = "needs xmlsec1"]
fn xmlsec1_verifies_and_decrypts_what_we_send() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let (plain, sent) = (alert(), protect(&alert(), &key(), &Options::default()));
    let parts = body::parts(&sent);
    write("signatures.xml", parts[4].body);
    for (part, index) in parts[1..=3].iter().zip(1..) {
        let id = part.header("Content-ID").unwrap();
        let id = id.trim_matches(['<', '>']);
        let verify = format!(
            "--verify --hmackey:OhssTQ== key --url-map:cid:{id} body.xml --node-xpath /*/*[{index}] signatures.xml"
        );
        write("body.xml", &[part.body, b" "].concat());
        xmlsec1(folder.path(), Purpose::Integrity, &verify).unwrap_err();
        write("body.xml", part.body);
        xmlsec1(folder.path(), Purpose::Integrity, &verify).unwrap();
    }
    for index in [1, 2] {
        let mut xml = String::from_utf8(parts[index].body.to_vec()).unwrap();
        for _ in 0..2 {
            write("body.xml", xml.as_bytes());
            xml = xmlsec1(folder.path(), Purpose::Confidentiality, "--decrypt --aeskey:OhssTQ== key body.xml").unwrap();
        }
        let unmarked = |xml: &str| tree(xml.replace(" type=\"Encrypted\"", "").replace(" type=\"Normal\"", ""));
        assert_eq!(unmarked(&xml), unmarked(str::from_utf8(body::parts(&plain)[index].body).unwrap()));
    }
}

#[test]
#[ignore = "needs xmlsec1"]
fn we_verify_and_decrypt_what_xmlsec1_writes() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let (enc, dsig) = (namespace::XML_ENC, namespace::XML_DSIG);
    let mut info = Info::default();
    write(
        "plain.xml",
        &info.set("originated-by", "sip:alice@mcptt.example").to_element(ValueForm::Wrapped).to_document(),
    );
    write(
        "template.xml",
        &format!(
            "<e:EncryptedData xmlns:e='{enc}' Type='{enc}Content'><e:EncryptionMethod Algorithm='{}'/>\
         <KeyInfo xmlns='{dsig}'><KeyName>OhssTQ==</KeyName></KeyInfo><e:CipherData><e:CipherValue/></e:CipherData></e:EncryptedData>",
            cipher::AES_128_GCM
        ),
    );
    let encrypt = "--encrypt --aeskey:OhssTQ== key --xml-data plain.xml --node-xpath /*/*/* template.xml";
    let body = xmlsec1(folder.path(), Purpose::Confidentiality, encrypt).unwrap();
    assert!(!body.contains("alice"));
    write("body.xml", &body);
    let (inclusive, exclusive) = (canonical::INCLUSIVE, canonical::EXCLUSIVE);
    let listed = format!("<InclusiveNamespaces xmlns='{exclusive}' PrefixList='spare #default'/>");
    let with_comments = format!("{inclusive}#WithComments");
    for (method, inside) in [(inclusive, ""), (&with_comments, ""), (exclusive, ""), (exclusive, &listed)] {
        write(
            "template.xml",
            &format!(
                "<signatures xmlns='{}' xmlns:spare='urn:example:spare' xml:lang='en'><d:Signature xmlns:d='{dsig}'>\n\
             <d:SignedInfo Id='a&amp;b'><!-- note -->\n <d:CanonicalizationMethod Algorithm='{method}'>{inside}</d:CanonicalizationMethod>\
             <d:SignatureMethod Algorithm='http://www.w3.org/2001/04/xmldsig-more#hmac-sha256'/>\
             <d:Reference URI='cid:one@example' Type='urn:example:part'><d:DigestMethod Algorithm='{enc}sha256'/><d:DigestValue/></d:Reference>\
             </d:SignedInfo><d:SignatureValue/><d:KeyInfo><d:KeyName>OhssTQ==</d:KeyName></d:KeyInfo></d:Signature></signatures>",
                namespace::SIGNED
            ),
        );
        let sign = "--sign --hmackey:OhssTQ== key --url-map:cid:one@example body.xml template.xml";
        let signatures = xmlsec1(folder.path(), Purpose::Integrity, sign).unwrap();
        let part = NewPart::new(content_type::INFO, body.clone()).with_header("Content-ID", "<one@example>");
        let opened = unprotect(&message(&[part, NewPart::new(content_type::SIGNED, signatures)]), &[key()], &[]);
        assert_eq!((opened.failure, opened.observed.signatures), (None, 1), "{method} {inside}");
        assert_eq!(Info::of(&opened.plain).as_ref(), Some(&info));
    }
}

#[test]
fn signatures_past_a_bound_are_refused() {
    let signed = signature::sign(&[("one".into(), "<a/>".to_owned().into())], &key());
    let signed = str::from_utf8(&signed.body).unwrap();
    let cause = |signatures: String| {
        let part = NewPart::new(content_type::INFO, "<a/>").with_header("Content-ID", "<one>");
        let opened = unprotect(&message(&[part, NewPart::new(content_type::SIGNED, signatures)]), &[key()], &[]);
        format!("{:?}", opened.failure.map(|failure| failure.cause))
    };
    let one = &signed[signed.find("<Signature ").unwrap()..signed.find("</signatures>").unwrap()];
    assert_eq!(cause(signed.replace(one, &one.repeat(100))), "None");
    assert!(cause(signed.replace(one, &one.repeat(101))).contains("more signatures than"));
    let padded = signed.replace("</SignedInfo>", &format!("{}</SignedInfo>", "<x/>".repeat(1000)));
    assert!(cause(padded).contains("past the limit"));

    let large = format!("<a>{}</a>", "<b></b>".repeat(2000));
    let failure = signed_through(&[canonical::INCLUSIVE], &large, &large).failure.unwrap();
    assert_eq!(failure.cause, Cause::Transform(canonical::INCLUSIVE.into()));
    let is_named = |length| canonical::Method::named(canonical::EXCLUSIVE, &"p".repeat(length)).is_some();
    assert_eq!([256, 257].map(is_named), [true, false]);
}
