//! The two key management servers of a bench: the MCPTT system's, and the IWF's as a security gateway (TS 33.180 L.3.2).

use std::num::NonZeroU32;
use std::sync::OnceLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Domains, Home, Secret};
use crate::wire::mikey::{BadPublicKey, Certificate, Delivery, Forgery, Holder, Kms, Periods, Refusal, Stranger};
use crate::wire::unhex;

/// The test KMS, from which MIKEY-SAKKE takes its keys.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct KeyManagement {
    /// Any text. Every key of the test KMS follows from it.
    pub secret: Secret,
    /// `UserKeyPeriod`: for how many seconds a user's keys hold. The offset is 0.
    pub key_period: NonZeroU32,
    /// The KMS URI of MCPTT users; by default `kms.` and the MCPTT domain.
    pub mcptt_kms: Option<String>,
    /// The KMS URI of the IWF and its radios; by default `kms.` and the IWF's domain.
    pub iwf_kms: Option<String>,
    /// For a device with a KMS of its own. Without it the harness issues the IWF's keys too.
    pub iwf_certificate: Option<OwnCertificate>,
    /// The identity that signs GMKs (TS 24.481 7.4.2); by default `http://gms.DOMAIN/org.openmobilealliance.groups`.
    /// Nothing is fetched from it.
    pub gms: Option<String>,
}

/// The fields of a `KmsCertificate` (TS 33.180 D.3.2).
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct OwnCertificate {
    /// `UserKeyPeriod`, in seconds.
    pub key_period: NonZeroU32,
    /// `UserKeyOffset`, in seconds.
    #[serde(default)]
    pub key_offset: u32,
    /// `PubEncKey`, in hexadecimal.
    pub encryption_key: String,
    /// `PubAuthKey`, in hexadecimal.
    pub authentication_key: String,
}

impl OwnCertificate {
    pub fn read(&self, uri: &str) -> Result<Certificate, BadPublicKey> {
        let bytes = |digits: &str| unhex(&digits.split_whitespace().collect::<String>()).unwrap_or_default();
        let periods = Periods { length: self.key_period, offset: self.key_offset };
        Certificate::new(uri, periods, &bytes(&self.encryption_key), &bytes(&self.authentication_key))
    }
}

/// Who sends a key to whom. The two are at home in different systems.
#[derive(Clone, Copy)]
pub struct KeyRoute<'a> {
    pub sender: Home,
    pub from: &'a str,
    pub to: &'a str,
}

/// Most runs need no key, so nothing is derived until it is asked for.
#[derive(Debug)]
pub struct KeyService {
    settings: KeyManagement,
    domains: Domains,
    mcptt: OnceLock<Box<Kms>>,
    iwf: OnceLock<Box<Kms>>,
    devices_own: OnceLock<Option<Box<Certificate>>>,
}

impl KeyService {
    pub fn new(settings: &KeyManagement, domains: &Domains) -> Self {
        let (mcptt, iwf, devices_own) = Default::default();
        Self { settings: settings.clone(), domains: domains.clone(), mcptt, iwf, devices_own }
    }

    pub fn kms_uri(&self, home: Home) -> String {
        let (written, domain) = match home {
            Home::Mcptt => (&self.settings.mcptt_kms, &self.domains.mcptt),
            Home::Iwf => (&self.settings.iwf_kms, &self.domains.iwf),
        };
        written.clone().unwrap_or_else(|| format!("kms.{domain}"))
    }

    /// Stands where the harness serves no group documents. Nothing is fetched from it.
    pub fn nominal_xcap_root(&self) -> String {
        format!("http://gms.{}/", self.domains.mcptt)
    }

    /// TS 24.481 7.4.2 d.
    pub fn gms_identity(&self) -> String {
        self.settings.gms.clone().unwrap_or_else(|| self.nominal_xcap_root() + "org.openmobilealliance.groups")
    }

    /// The public service identity of the subscription proxy (TS 24.481 6.3.13.3.1).
    pub fn gms_address(&self) -> String {
        format!("sip:gms@{}", self.domains.mcptt)
    }

    pub fn kms(&self, home: Home) -> &Kms {
        let periods = Periods { length: self.settings.key_period, offset: 0 };
        let derive = || Box::new(Kms::new(self.settings.secret.expose().as_bytes(), &self.kms_uri(home), periods));
        if home == Home::Iwf { &self.iwf } else { &self.mcptt }.get_or_init(derive)
    }

    /// What the other system knows of this one's KMS.
    pub fn certificate(&self, home: Home) -> &Certificate {
        // A loaded profile's certificate can be read.
        let read = || Some(Box::new(self.settings.iwf_certificate.as_ref()?.read(&self.kms_uri(Home::Iwf)).ok()?));
        let own = (home == Home::Iwf).then(|| self.devices_own.get_or_init(read).as_deref()).flatten();
        own.unwrap_or_else(|| &self.kms(home).certificate)
    }

    pub fn seal(&self, delivery: &Delivery, route: KeyRoute, forgery: Option<Forgery>) -> Option<Vec<u8>> {
        let to = Stranger { uri: route.to, certificate: self.certificate(route.receiver()) };
        delivery.seal(Holder { uri: route.from, kms: self.kms(route.sender) }, to, forgery)
    }

    pub fn open(&self, message: &[u8], route: KeyRoute) -> Result<Delivery, Refusal> {
        let (from, to) = self.as_receiver_sees(route);
        Delivery::open(message, from, to)
    }

    pub fn open_pck(&self, message: &[u8], route: KeyRoute) -> Result<Delivery, Refusal> {
        let (from, to) = self.as_receiver_sees(route);
        Delivery::open_pck(message, from, to)
    }

    fn as_receiver_sees<'a>(&'a self, route: KeyRoute<'a>) -> (Stranger<'a>, Holder<'a>) {
        let from = Stranger { uri: route.from, certificate: self.certificate(route.sender) };
        (from, Holder { uri: route.to, kms: self.kms(route.receiver()) })
    }
}

impl KeyRoute<'_> {
    fn receiver(&self) -> Home {
        if self.sender == Home::Iwf { Home::Mcptt } else { Home::Iwf }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::profile::Profile;
    use crate::wire::hex;
    use crate::wire::mikey::NtpTime;

    #[test]
    fn a_device_with_its_own_kms_is_reached_and_believed_by_its_certificate_alone() {
        let (profile, periods) = (Profile::default(), Periods { length: 60.try_into().unwrap(), offset: 7 });
        let own = Kms::new(b"the vendor's secret", "kms.vendor", periods);
        let [encryption_key, authentication_key] =
            [own.certificate.encryption_key(), own.certificate.authentication_key()].map(|key| hex(&key));
        let certificate =
            OwnCertificate { key_period: periods.length, key_offset: 7, encryption_key, authentication_key };
        let (iwf_kms, iwf_certificate) = (Some("kms.vendor".to_owned()), Some(certificate));
        let settings = KeyManagement { iwf_kms, iwf_certificate, ..profile.key_management.clone() };
        let service = KeyService::new(&settings, &profile.population.domains);

        let (pck, radio) = (Delivery::new_pck(NtpTime::now()), Holder { uri: "sip:r@i", kms: &own });
        let alice = Stranger { uri: "sip:a@m", certificate: service.certificate(Home::Mcptt) };
        let to_radio =
            service.seal(&pck, KeyRoute { sender: Home::Mcptt, from: alice.uri, to: radio.uri }, None).unwrap();
        assert_eq!(Delivery::open(&to_radio, alice, radio).as_ref(), Ok(&pck));
        let from_radio = pck.seal(radio, alice, None).unwrap();
        assert_eq!(
            service.open_pck(&from_radio, KeyRoute { sender: Home::Iwf, from: radio.uri, to: alice.uri }),
            Ok(pck)
        );
    }
}
