//! AES-128-GCM for element content and for URIs (TS 33.180 9.3.4).

use aes_gcm::aead::Aead;
use aes_gcm::{Aes128Gcm, KeyInit};
use base64::prelude::*;

use super::key::{Purpose, Secret};
use super::{Cause, Damage, Key, KeyId, Observed, Options};
use crate::wire::mcptt::namespace::{XML_DSIG, XML_ENC};
use crate::wire::sip::Params;

pub(super) const AES_128_GCM: &str = "http://www.w3.org/2009/xmlenc11#aes128-gcm";
const URI_ALGORITHM: &str = "128-aes-gcm";

pub type Iv = [u8; 12];

/// What tells one encrypted value from another. Two with the same IV and different tags break GCM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seal {
    pub key: KeyId,
    pub iv: Iv,
    pub tag: [u8; 16],
}

/// Reads either alphabet, padded or not, with any white space.
pub(super) fn from_base64(text: &str) -> Result<Vec<u8>, Cause> {
    let standard = text.bytes().filter(|byte| !byte.is_ascii_whitespace() && *byte != b'=').map(|byte| match byte {
        b'-' => b'+',
        b'_' => b'/',
        _ => byte,
    });
    BASE64_STANDARD_NO_PAD.decode(standard.collect::<Vec<_>>()).map_err(|_| Cause::Malformed("a value is not base64"))
}

/// Ciphertext, then tag.
pub(super) fn encrypt(key: &Key, iv: Iv, plain: &str) -> Vec<u8> {
    let cipher = Aes128Gcm::new(key.secret(Purpose::Confidentiality).into());
    cipher.encrypt(&iv.into(), plain.as_bytes()).expect("a message is far below the length limit of GCM")
}

pub(super) fn protected_uri(key: KeyId, iv: Iv, sealed: &[u8], domain: &str) -> String {
    // TS 24.379 6.6.2.3.4 names the URL-safe alphabet for the IV alone.
    let (sealed, iv) = (BASE64_STANDARD.encode(sealed), BASE64_URL_SAFE.encode(iv));
    format!("sip:{sealed};iv={iv};key-id={};alg={URI_ALGORITHM}@{domain}", key.name())
}

pub(super) struct Sealer<'a> {
    key: &'a Key,
    options: &'a Options,
}

impl<'a> Sealer<'a> {
    pub fn new(key: &'a Key, options: &'a Options) -> Self {
        Self { key, options }
    }

    fn seal(&self, plain: &str) -> (Iv, Vec<u8>) {
        let mut iv = Iv::default();
        if self.options.damage != Some(Damage::ReusedIv) {
            getrandom::fill(&mut iv).expect("the system has a source of random numbers");
        }
        let mut sealed = encrypt(self.key, iv, plain);
        sealed[0] ^= u8::from(self.options.damage == Some(Damage::Ciphertext));
        (iv, sealed)
    }

    /// The `EncryptedData` that takes the place of an element's content.
    pub fn content(&self, plain: &str) -> String {
        let (iv, sealed) = self.seal(plain);
        let (name, value) = (self.key.id().name(), BASE64_STANDARD.encode([&iv[..], &sealed].concat()));
        format!(
            "<EncryptedData xmlns=\"{XML_ENC}\" Type=\"{XML_ENC}Content\"><EncryptionMethod Algorithm=\"{AES_128_GCM}\"/>\
             <KeyInfo xmlns=\"{XML_DSIG}\"><KeyName>{name}</KeyName></KeyInfo>\
             <CipherData><CipherValue>{value}</CipherValue></CipherData></EncryptedData>"
        )
    }

    pub fn uri(&self, plain: &str) -> String {
        let (iv, sealed) = self.seal(plain);
        protected_uri(self.key.id(), iv, &sealed, &self.options.uri_domain)
    }
}

pub(super) struct Opener<'a> {
    pub keys: &'a [Key],
    /// Asked only when a key does not fit.
    pub identities: &'a dyn Fn() -> Vec<String>,
    pub observed: Observed,
}

impl Opener<'_> {
    /// Runs `attempt` with the key that `name` names. If that fails, finds out whether another reading would not have.
    pub fn with_key<T>(
        &mut self,
        name: Option<&str>,
        purpose: Purpose,
        attempt: impl Fn(&Secret) -> Option<T>,
    ) -> Result<(KeyId, T), Cause> {
        let key = match name {
            Some(name) => {
                let octets = from_base64(name).ok().and_then(|octets| octets.try_into().ok());
                let id = KeyId(u32::from_be_bytes(
                    octets.ok_or(Cause::Malformed("a key name is not the base64 of four octets"))?,
                ));
                if !self.observed.key_ids.contains(&id) {
                    self.observed.key_ids.push(id);
                }
                self.keys.iter().find(|key| key.id() == id).ok_or(Cause::UnknownKey(id))?
            }
            None => {
                self.observed.unnamed_key = true;
                self.keys.first().ok_or(Cause::Malformed("no key is named, and none is configured"))?
            }
        };
        if let Some(result) = attempt(key.secret(purpose)) {
            return Ok((key.id(), result));
        }
        let readings = key.other_readings(purpose, (self.identities)());
        let working = readings.into_iter().find(|(_, secret)| attempt(secret).is_some());
        Err(working.map_or(Cause::WrongKey(key.id()), |(reading, _)| Cause::OtherReading(key.id(), reading)))
    }

    /// `value` is the IV, the ciphertext and the tag.
    pub fn open(&mut self, key_name: Option<&str>, value: &[u8]) -> Result<String, Cause> {
        let too_short = Cause::Malformed("a cipher value is too short for its IV and tag");
        let (iv, sealed): (&Iv, _) = value.split_first_chunk().ok_or(too_short.clone())?;
        let tag = *sealed.last_chunk().ok_or(too_short)?;
        let decrypt = |secret: &Secret| Aes128Gcm::new(secret.into()).decrypt(iv.into(), sealed).ok();
        let (key, plain) = self.with_key(key_name, Purpose::Confidentiality, decrypt)?;
        self.observed.seals.push(Seal { key, iv: *iv, tag });
        String::from_utf8(plain).map_err(|_| Cause::Malformed("the decrypted content is not UTF-8"))
    }

    /// `None` for a URI in clear. The form decides, since the domain is a matter of configuration.
    pub fn uri(&mut self, uri: &str) -> Option<Result<String, Cause>> {
        let (user, _domain) = uri.strip_prefix("sip:")?.rsplit_once('@')?;
        let (sealed, params) = user.split_once(';')?;
        let params = Params(params);
        let iv = params.get("iv")?;
        let mut open = || {
            if let Some(other) = params.get("alg").filter(|name| !name.eq_ignore_ascii_case(URI_ALGORITHM)) {
                return Err(unsupported(other));
            }
            self.open(params.get("key-id"), &[from_base64(iv)?, from_base64(sealed)?].concat())
        };
        Some(open())
    }
}

pub(super) fn unsupported(algorithm: &str) -> Cause {
    Cause::Algorithm(shortened(algorithm))
}

pub(super) fn shortened(algorithm: &str) -> String {
    algorithm.chars().take(100).collect()
}
