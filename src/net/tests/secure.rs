use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, IsCa, KeyPair};
use tempfile::TempDir;

use super::*;

struct Authority {
    folder: TempDir,
    issuer: CertifiedIssuer<'static, KeyPair>,
}

impl Authority {
    fn new() -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(rcgen::DnType::CommonName, crate::stack::token::tag().to_string());
        let issuer = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
        Self { folder: tempfile::tempdir().unwrap(), issuer }
    }

    fn issue(&self, name: &str, last_year: i32) -> TlsSettings {
        let (mut params, key) = (CertificateParams::new([name.to_owned()]).unwrap(), KeyPair::generate().unwrap());
        params.not_after = rcgen::date_time_ymd(last_year, 1, 1);
        let write = |pem: String| {
            let path = self.folder.path().join(crate::stack::token::tag().to_string());
            std::fs::write(&path, pem).unwrap();
            Some(path)
        };
        TlsSettings {
            ca: write(self.issuer.pem()),
            certificate: write(params.signed_by(&key, &self.issuer).unwrap().pem()),
            key: write(key.serialize_pem()),
            server_name: None,
            verify: true,
            require_client_certificate: true,
        }
    }

    fn valid(&self) -> TlsSettings {
        self.issue("127.0.0.1", 2999)
    }
}

fn end(settings: &TlsSettings) -> End {
    End::new(SocketConfig { tls: Some(Tls::load(settings).unwrap()), ..loopback() })
}

#[tokio::test]
async fn both_directions_work_with_client_certificates_and_server_names() {
    let authority = Authority::new();
    let mut near = end(&TlsSettings { server_name: Some("iwf.example.org".into()), ..authority.valid() });
    let mut far = end(&authority.issue("iwf.example.org", 2999));
    exchange(&mut near, &mut far, Transport::Tls).await;
    exchange(&mut far, &mut near, Transport::Tls).await;
}

#[tokio::test]
async fn each_failure_names_its_cause() {
    let (ours, other) = (Authority::new(), Authority::new());
    let anonymous = TlsSettings { certificate: None, key: None, ..ours.valid() };
    for (client, server, cause) in [
        (ours.valid(), ours.issue("127.0.0.1", 2001), "the peer's TLS certificate has expired"),
        (ours.valid(), other.valid(), "not signed by an authority in the profile's `ca`"),
        (ours.valid(), ours.issue("elsewhere.example.org", 2999), "is for another name"),
        (ours.issue("127.0.0.1", 2001), ours.valid(), "our TLS certificate has expired"),
        (anonymous, ours.valid(), "requires a TLS client certificate"),
    ] {
        let (mut near, mut far) = (end(&client), end(&server));
        near.socket.send(&message(1), far.peer(Transport::Tls)).unwrap();
        let failure = near.failure().await.to_string();
        assert!(failure.contains(cause), "{failure}");
        assert!(matches!(far.failure().await.cause, Cause::Tls(_)));
    }
}

#[tokio::test]
async fn plain_sip_is_not_accepted_on_a_tls_port() {
    let (near, mut far) = (End::new(loopback()), end(&Authority::new().valid()));
    near.socket.send(&message(1), far.peer(Transport::Tcp)).unwrap();
    assert!(far.failure().await.to_string().contains("does not speak TLS"));
}

#[tokio::test]
async fn verification_can_be_turned_off() {
    let (ours, other) = (Authority::new(), Authority::new());
    let lax = |settings| TlsSettings { ca: None, verify: false, require_client_certificate: false, ..settings };
    exchange(&mut end(&lax(ours.valid())), &mut end(&lax(other.issue("elsewhere", 2001))), Transport::Tls).await;
}

#[test]
fn bad_settings_name_the_file_or_the_setting() {
    let authority = Authority::new();
    let good = authority.valid();
    for (settings, cause) in [
        (TlsSettings { ca: None, ..good.clone() }, "set `ca`"),
        (TlsSettings { ca: Some("missing.pem".into()), ..good.clone() }, "cannot read missing.pem"),
        (TlsSettings { ca: good.key.clone(), ..good.clone() }, "holds no PEM certificate"),
        (TlsSettings { key: authority.valid().key, ..good.clone() }, "does not belong to `certificate`"),
        (TlsSettings { key: None, ..good.clone() }, "must be set together"),
    ] {
        let error = Tls::load(&settings).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
