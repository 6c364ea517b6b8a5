//! A key on its way from one identity to another: encrypted to the receiver, and signed by the sender.

use std::fmt;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::kms::{Certificate, Kms, NtpTime, Uid};
use super::message::{Contents, Malformed, Message, Name, PRF_HMAC_SHA_256, Role};
use super::parameters::GroupParameters;
use super::{Secret, random, sakke};
use crate::wire::sip::same_uri;
use crate::wire::srtp::{CallEnd, KeyId, SpeechKeys, TrafficKey};

/// The top four bits of a key's ID (TS 33.180 annex G).
const GMK_TAG: u32 = 0;
const PCK_TAG: u32 = 1;
const MOST_QUOTED: usize = 200;

/// An identity whose private keys are at hand.
#[derive(Clone, Copy)]
pub struct Holder<'a> {
    pub uri: &'a str,
    pub kms: &'a Kms,
}

/// An identity of which only the KMS's certificate is known.
#[derive(Clone, Copy)]
pub struct Stranger<'a> {
    pub uri: &'a str,
    pub certificate: &'a Certificate,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Delivery {
    pub key: Secret,
    /// The PCK-ID, or for a GMK the receiver's GUK-ID.
    pub csb_id: u32,
    pub rand: Vec<u8>,
    pub time: NtpTime,
    pub parameters: Option<GroupParameters>,
}

/// A signature made wrong on purpose, by a case or a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(title = "`forged-key`")]
pub enum Forgery {
    /// A bit of the RAND is changed after signing.
    Altered,
    /// It is signed with the key of another user of the same KMS.
    OtherSigner,
    /// It is signed with a key from an impostor with the KMS's name.
    OtherKms,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error("its {role} is {found:?}, not {wanted:?}")]
    Name { role: Role, found: String, wanted: String },
    #[error("its {role} hides another identity than {wanted:?}, or one of another key period")]
    HiddenName { role: Role, wanted: String },
    #[error("its signature is not that of {signer:?} in key period {period} of {kms:?}")]
    Signature { signer: String, kms: String, period: u64 },
    #[error("its key is not encrypted to {receiver:?} in key period {period} of {kms:?}")]
    Encapsulation { receiver: String, kms: String, period: u64 },
    #[error("it names the key derivation function {0}, and only 1, PRF-HMAC-SHA-256, has to be supported")]
    Prf(u8),
    #[error("its key parameters do not decrypt under the key")]
    Parameters,
    #[error("its CSB ID {0:08x} is no PCK-ID, which begins with 1")]
    NoPckId(u32),
}

impl Refusal {
    /// Whether a KMS that is set up differently at the two ends would explain it.
    pub fn may_be_a_slip(&self) -> bool {
        match self {
            Self::Name { role, .. } => matches!(role, Role::InitiatorKms | Role::ResponderKms),
            Self::HiddenName { .. } | Self::Signature { .. } | Self::Encapsulation { .. } => true,
            Self::Malformed(_) | Self::Prf(_) | Self::Parameters | Self::NoPckId(_) => false,
        }
    }
}

pub fn new_gmk() -> Arc<TrafficKey> {
    TrafficKey::new(KeyId(random_id(GMK_TAG)), random(), &random::<16>())
}

fn random_id(tag: u32) -> u32 {
    tag << 28 | u32::from_be_bytes(random()) >> 4
}

impl Delivery {
    pub fn new_pck(time: NtpTime) -> Self {
        Self { key: random(), csb_id: random_id(PCK_TAG), rand: random::<16>().to_vec(), time, parameters: None }
    }

    /// The message names a GMK by its receiver's GUK-ID (TS 33.180 5.2.3).
    pub fn of_gmk(gmk: &TrafficKey, receiver: &str, time: NtpTime, parameters: GroupParameters) -> Self {
        let csb_id = gmk.guk_id(receiver).0;
        Self { key: *gmk.expose(), csb_id, rand: gmk.rand().to_vec(), time, parameters: Some(parameters) }
    }

    /// The PCK, as one end of its call holds it.
    pub fn keys_of(&self, own_end: CallEnd) -> SpeechKeys {
        SpeechKeys::Private { key: TrafficKey::new(KeyId(self.csb_id), self.key, &self.rand), own_end }
    }

    /// `None` if it is another kind of key.
    pub fn gmk(&self, receiver: &str) -> Option<Arc<TrafficKey>> {
        // The salt that made the GUK-ID also undoes it.
        let id = TrafficKey::new(KeyId(self.csb_id), self.key, &[]).guk_id(receiver);
        (id.0 >> 28 == GMK_TAG).then(|| TrafficKey::new(id, self.key, &self.rand))
    }

    /// The I_MESSAGE. `None` if nothing can be encrypted under the receiver's certificate.
    pub fn seal(&self, from: Holder, to: Stranger, forgery: Option<Forgery>) -> Option<Vec<u8>> {
        let receiver = to.certificate.uid(to.uri, self.time);
        let encapsulated = sakke::encapsulate(&self.key, &receiver.0, &to.certificate.encryption)?;
        let parameters = self.parameters.as_ref().map(|parameters| parameters.seal(&self.key, self.csb_id, self.time));
        let contents = Contents {
            csb_id: self.csb_id,
            prf: PRF_HMAC_SHA_256,
            time: self.time,
            rand: &self.rand,
            initiator: Name::Plain(from.uri.as_bytes()),
            responder: Name::Plain(to.uri.as_bytes()),
            initiator_kms: from.kms.certificate.uri.as_bytes(),
            responder_kms: to.certificate.uri.as_bytes(),
            encapsulated: &encapsulated,
            parameters: parameters.as_deref(),
        };
        Some(sign(&contents, from, forgery))
    }

    /// TS 33.180 5.2.2. The costly pairing comes last, and is spared for a message that its sender has not signed.
    pub fn open(bytes: &[u8], from: Stranger, to: Holder) -> Result<Self, Refusal> {
        let (Message { contents, signed, signature }, own) = (Message::parse(bytes)?, &to.kms.certificate);
        let Contents { csb_id, time, .. } = contents;
        check_kms(Role::InitiatorKms, contents.initiator_kms, from.certificate)?;
        check_kms(Role::ResponderKms, contents.responder_kms, own)?;
        let sender = uid_of(Role::Initiator, contents.initiator, from, time)?;
        let receiver = uid_of(Role::Responder, contents.responder, Stranger { uri: to.uri, certificate: own }, time)?;
        if !from.certificate.authentication.verifies(signature, signed, &sender.0) {
            let (kms, period) = (from.certificate.uri.clone(), from.certificate.periods.number_at(time));
            return Err(Refusal::Signature { signer: from.uri.to_owned(), kms, period });
        }
        if contents.prf != PRF_HMAC_SHA_256 {
            return Err(Refusal::Prf(contents.prf));
        }
        let key =
            sakke::decapsulate(contents.encapsulated, &receiver.0, &own.encryption, &to.kms.receiver_key(&receiver));
        let (kms, period) = (own.uri.clone(), own.periods.number_at(time));
        let key = key.ok_or(Refusal::Encapsulation { receiver: to.uri.to_owned(), kms, period })?;
        // Nothing in the parameters of a PCK bears on its use.
        let parameters = (contents.parameters.filter(|_| csb_id >> 28 != PCK_TAG))
            .map(|data| GroupParameters::open(data, &key, csb_id, time).ok_or(Refusal::Parameters));
        Ok(Self { key, csb_id, rand: contents.rand.to_vec(), time, parameters: parameters.transpose()? })
    }

    pub fn open_pck(bytes: &[u8], from: Stranger, to: Holder) -> Result<Self, Refusal> {
        match Message::parse(bytes)?.contents.csb_id {
            id if id >> 28 == PCK_TAG => Self::open(bytes, from, to),
            id => Err(Refusal::NoPckId(id)),
        }
    }
}

impl fmt::Debug for Delivery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Delivery").field("csb_id", &self.csb_id).field("time", &self.time).finish_non_exhaustive()
    }
}

pub(super) fn sign(contents: &Contents, from: Holder, forgery: Option<Forgery>) -> Vec<u8> {
    let certificate = &from.kms.certificate;
    let signer = certificate.uid(from.uri, contents.time);
    let key = match forgery {
        None | Some(Forgery::Altered) => from.kms.signing_key(&signer),
        Some(Forgery::OtherSigner) => from.kms.signing_key(&certificate.uid(super::IMPOSTOR, contents.time)),
        Some(Forgery::OtherKms) => {
            Kms::new(&random::<16>(), &certificate.uri, certificate.periods).signing_key(&signer)
        }
    };
    let signature = key.sign(&contents.to_signed_bytes());
    let mut rand = contents.rand.to_vec();
    if let (Some(Forgery::Altered), Some(last)) = (forgery, rand.last_mut()) {
        *last ^= 1;
    }
    [Contents { rand: &rand, ..contents.clone() }.to_signed_bytes(), signature].concat()
}

fn check_kms(role: Role, found: &[u8], certificate: &Certificate) -> Result<(), Refusal> {
    if found == certificate.uri.as_bytes() { Ok(()) } else { Err(other_name(role, found, &certificate.uri)) }
}

/// The UID is made from the URI as the message spells it (TS 33.180 F.2.1.1).
fn uid_of(role: Role, name: Name, wanted: Stranger, time: NtpTime) -> Result<Uid, Refusal> {
    match name {
        Name::Plain(found) => (std::str::from_utf8(found).ok())
            .filter(|uri| *uri == wanted.uri || same_uri(uri, wanted.uri))
            .map(|uri| wanted.certificate.uid(uri, time))
            .ok_or_else(|| other_name(role, found, wanted.uri)),
        Name::Hidden(found) => Some(wanted.certificate.uid(wanted.uri, time))
            .filter(|uid| uid.0 == found)
            .ok_or_else(|| Refusal::HiddenName { role, wanted: wanted.uri.to_owned() }),
    }
}

fn other_name(role: Role, found: &[u8], wanted: &str) -> Refusal {
    let found = String::from_utf8_lossy(&found[..found.len().min(MOST_QUOTED)]).into_owned();
    Refusal::Name { role, found, wanted: wanted.to_owned() }
}
