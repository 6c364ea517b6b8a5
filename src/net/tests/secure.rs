use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, IsCa, KeyPair, SanType};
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
        self.issue_with(name, |params| params.not_after = rcgen::date_time_ymd(last_year, 1, 1))
    }

    fn issue_with(&self, name: &str, change: impl FnOnce(&mut CertificateParams)) -> TlsSettings {
        let (mut params, key) = (CertificateParams::new([name.to_owned()]).unwrap(), KeyPair::generate().unwrap());
        change(&mut params);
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

    fn issue_for_uri(&self, uri: &str) -> TlsSettings {
        self.issue_with("unused", |params| params.subject_alt_names = vec![SanType::URI(uri.try_into().unwrap())])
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
async fn a_sip_uri_names_a_server_too() {
    let authority = Authority::new();
    let mut near = end(&TlsSettings { server_name: Some("iwf.example.org".into()), ..authority.valid() });
    exchange(&mut near, &mut end(&authority.issue_for_uri("sip:IWF.example.org")), Transport::Tls).await;
}

/// Our own server would not load such a certificate.
#[tokio::test]
#[allow(deprecated, reason = "the provider that the product uses")]
async fn a_certificate_of_version_1_serves_without_verification_and_is_explained_with_it() {
    use rustls::pki_types::PrivateKeyDer;
    use rustls::sign::{CertifiedKey, SingleCertAndKey};

    let (authority, key) = (Authority::new(), KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap());
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let signer = provider.key_provider.load_private_key(PrivateKeyDer::Pkcs8(key.serialize_der().into())).unwrap();
    let shown = Arc::new(SingleCertAndKey::from(CertifiedKey::new(vec![of_version_1(&key).into()], signer)));
    for (version, verify) in rustls::ALL_VERSIONS.iter().flat_map(|version| [(version, false), (version, true)]) {
        let builder = rustls::ServerConfig::builder_with_provider(provider.clone()).with_protocol_versions(&[version]);
        let config = builder.unwrap().with_no_client_auth().with_cert_resolver(shown.clone());
        let listener = tokio::net::TcpListener::bind((std::net::Ipv4Addr::LOCALHOST, 0)).await.unwrap();
        let tcp = tokio::net::TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        let server = tokio_rustls::TlsAcceptor::from(Arc::new(config)).accept(listener.accept().await.unwrap().0);
        let client =
            Tls::load(&TlsSettings { verify, require_client_certificate: false, ..authority.valid() }).unwrap();
        let (connected, _) = tokio::join!(client.connect(tcp, None, [127, 0, 0, 1].into()), server);
        let cause = connected.err().map(|error| crate::net::tls::explain(&error).unwrap());
        assert_eq!(cause.as_ref().map(|cause| cause.contains("version 1")), verify.then_some(true), "{cause:?}");
    }
}

/// Its issuer, validity, subject and signature are empty. The key has to be short enough for lengths of one octet.
fn of_version_1(key: &KeyPair) -> Vec<u8> {
    use rcgen::PublicKeyData;
    let sequence = |content: &[u8]| [&[0x30, content.len() as u8], content].concat();
    let (serial, empty, no_bits) = ([2, 1, 1], sequence(&[]), [3, 1, 0]);
    let signed = sequence(&[&serial[..], &empty.repeat(4), &key.subject_public_key_info()].concat());
    sequence(&[&signed[..], &empty, &no_bits].concat())
}

#[tokio::test]
async fn each_failure_names_its_cause() {
    let (ours, other) = (Authority::new(), Authority::new());
    let anonymous = TlsSettings { certificate: None, key: None, ..ours.valid() };
    let as_authority = |params: &mut CertificateParams| params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    for (client, server, cause) in [
        (ours.valid(), ours.issue("127.0.0.1", 2001), "the peer's TLS certificate has expired"),
        (ours.valid(), other.valid(), "not signed by an authority in the profile's `ca`"),
        (ours.valid(), ours.issue("elsewhere.example.org", 2999), "is for another name"),
        (ours.valid(), ours.issue_for_uri("sip:user@127.0.0.1"), "is for another name"),
        (ours.valid(), other.issue_for_uri("sip:127.0.0.1"), "not signed by an authority"),
        (ours.valid(), ours.issue_with("127.0.0.1", as_authority), "is marked as an authority's"),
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
