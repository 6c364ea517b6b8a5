//! Signatures over XML parts, in a part of their own (TS 24.379 6.6.3 and F.6, TS 33.180 9.3.5).

use std::borrow::Cow;

use base64::prelude::*;
use bytes::Bytes;
use hmac::Mac;
use percent_encoding::percent_decode_str;
use roxmltree::Node;
use sha2::{Digest, Sha256};

use super::canonical::{EXCLUSIVE, INCLUSIVE, Method};
use super::cipher::{Opener, from_base64, shortened, unsupported};
use super::document::{child, key_name};
use super::key::{Purpose, hmac};
use super::{Cause, Key, needs_protection};
use crate::wire::body::{MAX_PARTS, NewPart, Part};
use crate::wire::mcptt::namespace::XML_DSIG;
use crate::wire::mcptt::{content_type, namespace};
use crate::wire::xml;

const HMAC_SHA_256: &str = "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256";
const SHA_256: &str = "http://www.w3.org/2001/04/xmlenc#sha256";
const CONTENT_ID: &str = "Content-ID";
/// `SignedInfo` is canonicalised before anything vouches for it.
const MAX_SIGNED_INFO_NODES: usize = 1000;
/// In one message, and in a part that one is applied to.
const MAX_TRANSFORMS: usize = 16;
const MAX_TRANSFORMED_NODES: usize = 2000;

/// Gives the part a fresh Content-ID, and returns it.
pub(super) fn label(part: &mut NewPart) -> String {
    let id = format!("{:016x}@iwftest.invalid", fastrand::u64(..));
    part.headers.retain(|(name, _)| !name.eq_ignore_ascii_case(CONTENT_ID));
    part.headers.push((CONTENT_ID.into(), format!("<{id}>")));
    id
}

/// One signature for each Content-ID and body.
pub(super) fn sign(bodies: &[(String, Bytes)], key: &Key) -> NewPart {
    let signatures: String = bodies.iter().map(|(id, body)| signature(id, body, key)).collect();
    let root = namespace::SIGNED;
    let document =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n<signatures xmlns=\"{root}\">{signatures}</signatures>");
    NewPart::new(content_type::SIGNED, document)
}

fn signature(id: &str, body: &[u8], key: &Key) -> String {
    let digest = BASE64_STANDARD.encode(Sha256::digest(body));
    // Written in its canonical form.
    let info = format!(
        "<SignedInfo xmlns=\"{XML_DSIG}\"><CanonicalizationMethod Algorithm=\"{INCLUSIVE}\"></CanonicalizationMethod>\
         <SignatureMethod Algorithm=\"{HMAC_SHA_256}\"></SignatureMethod><Reference URI=\"cid:{id}\">\
         <DigestMethod Algorithm=\"{SHA_256}\"></DigestMethod><DigestValue>{digest}</DigestValue></Reference></SignedInfo>"
    );
    let value = BASE64_STANDARD.encode(hmac(key.secret(Purpose::Integrity), info.as_bytes()).finalize().into_bytes());
    let name = key.id().name();
    format!(
        "<Signature xmlns=\"{XML_DSIG}\">{info}<SignatureValue>{value}</SignatureValue>\
         <KeyInfo><KeyName>{name}</KeyName></KeyInfo></Signature>"
    )
}

/// Checks every signature and, if all hold, notes the parts that none covers.
pub(super) fn verify(parts: &[Part<'_>], opener: &mut Opener<'_>) -> Result<(), Cause> {
    let ids = parts.iter().map(|part| part.header(CONTENT_ID)).collect();
    let mut digests = Digests { parts, ids, covered: vec![None; parts.len()], transforms: 0 };
    for part in parts.iter().filter(|part| part.is(content_type::SIGNED)) {
        let unreadable = |_| Cause::Malformed("the part with the signatures is not well-formed XML");
        let text = xml::decode(part.body).map_err(unreadable)?;
        let document = xml::document(&text).map_err(unreadable)?;
        for signature in document.descendants().filter(|node| node.has_tag_name((XML_DSIG, "Signature"))) {
            if opener.observed.signatures == MAX_PARTS {
                return Err(Cause::Malformed("there are more signatures than a body may have parts"));
            }
            let info = authenticate(signature, opener)?;
            let mut references = info.children().filter(|node| node.has_tag_name((XML_DSIG, "Reference")));
            references.try_for_each(|reference| digests.check(reference))?;
            opener.observed.signatures += 1;
        }
    }
    let unsigned =
        parts.iter().zip(digests.covered).filter(|(part, digest)| needs_protection(part) && digest.is_none());
    opener.observed.unsigned = unsigned.map(|(part, _)| part.media_type().to_owned()).collect();
    Ok(())
}

fn needed<'a, 'i>(parent: Node<'a, 'i>, name: &str) -> Result<Node<'a, 'i>, Cause> {
    child(parent, XML_DSIG, name).ok_or(Cause::Malformed("a signature lacks an element that XML Signature requires"))
}

fn expect_algorithm(method: Node<'_, '_>, wanted: &str) -> Result<(), Cause> {
    let algorithm = method.attribute("Algorithm").unwrap_or("");
    if algorithm == wanted { Ok(()) } else { Err(unsupported(algorithm)) }
}

pub(super) fn canonical_form(info: Node<'_, '_>) -> Result<String, Cause> {
    if info.descendants().count() > MAX_SIGNED_INFO_NODES {
        return Err(Cause::Malformed("a SignedInfo is past the limit on its size"));
    }
    Ok(canonicalisation(needed(info, "CanonicalizationMethod")?)?.apply(info))
}

/// The one that a `CanonicalizationMethod` or a `Transform` names.
fn canonicalisation<'a>(method: Node<'a, '_>) -> Result<Method<'a>, Cause> {
    let algorithm = method.attribute("Algorithm").ok_or(Cause::Malformed("a signature's method names no algorithm"))?;
    let prefixes = child(method, EXCLUSIVE, "InclusiveNamespaces").and_then(|list| list.attribute("PrefixList"));
    Method::named(algorithm, prefixes.unwrap_or("")).ok_or_else(|| beyond_us(method))
}

fn beyond_us(method: Node<'_, '_>) -> Cause {
    Cause::Transform(shortened(method.attribute("Algorithm").unwrap_or("")))
}

fn transformed(body: &[u8], transform: Node<'_, '_>) -> Result<Vec<u8>, Cause> {
    let method = canonicalisation(transform)?;
    let unreadable = |_| Cause::Malformed("a part whose canonical form is signed is not well-formed XML");
    let text = xml::decode(body).map_err(unreadable)?;
    let document = xml::document(&text).map_err(unreadable)?;
    if document.descendants().count() > MAX_TRANSFORMED_NODES {
        return Err(beyond_us(transform));
    }
    Ok(method.apply_to_document(&document).into())
}

/// The `SignedInfo`, once its HMAC has held.
fn authenticate<'a, 'i>(signature: Node<'a, 'i>, opener: &mut Opener<'_>) -> Result<Node<'a, 'i>, Cause> {
    let info = needed(signature, "SignedInfo")?;
    expect_algorithm(needed(info, "SignatureMethod")?, HMAC_SHA_256)?;
    let canonical = canonical_form(info)?;
    let value = from_base64(needed(signature, "SignatureValue")?.text().unwrap_or(""))?;
    opener.with_key(key_name(signature), Purpose::Integrity, |secret| {
        hmac(secret, canonical.as_bytes()).verify_slice(&value).ok()
    })?;
    Ok(info)
}

struct Digests<'a> {
    parts: &'a [Part<'a>],
    ids: Vec<Option<Cow<'a, str>>>,
    /// The digest of each part that a reference has named.
    covered: Vec<Option<[u8; 32]>>,
    transforms: usize,
}

impl Digests<'_> {
    fn check(&mut self, reference: Node<'_, '_>) -> Result<(), Cause> {
        expect_algorithm(needed(reference, "DigestMethod")?, SHA_256)?;
        let id = reference.attribute("URI").and_then(|uri| uri.strip_prefix("cid:")).ok_or(Cause::MissingPart)?;
        let id = percent_decode_str(id).decode_utf8_lossy();
        let is_named = |own: &Option<Cow<'_, str>>| own.as_ref().is_some_and(|own| own.trim_matches(['<', '>']) == id);
        let index = self.ids.iter().position(is_named).ok_or(Cause::MissingPart)?;
        let mut body = Cow::Borrowed(self.parts[index].body);
        let mut digest = *self.covered[index].get_or_insert_with(|| Sha256::digest(&body).into());
        let transforms = child(reference, XML_DSIG, "Transforms").into_iter().flat_map(|list| list.children());
        for transform in transforms.filter(Node::is_element) {
            self.transforms += 1;
            if self.transforms > MAX_TRANSFORMS {
                return Err(beyond_us(transform));
            }
            body = transformed(&body, transform)?.into();
            digest = Sha256::digest(&body).into();
        }
        if from_base64(needed(reference, "DigestValue")?.text().unwrap_or(""))? == digest {
            Ok(())
        } else {
            Err(Cause::Digest)
        }
    }
}
