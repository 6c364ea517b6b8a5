//! TLS for SIP in both directions, and its failures in plain words.

use std::fmt;
use std::io;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use rustls::server::WebPkiClientVerifier;
use rustls::{AlertDescription, CertificateError, ClientConfig, RootCertStore, ServerConfig};
use tokio::net::TcpStream;
use tokio_rustls::{TlsAcceptor, TlsConnector, client, server};

use super::certificate::SipServerVerifier;

/// PEM files and choices, as the profile gives them.
#[derive(Clone, Debug)]
pub struct TlsSettings {
    /// The authorities that may sign the peer's certificate.
    pub ca: Option<PathBuf>,
    /// Our chain, shown as server and as client. Without it no connection can be accepted.
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
    /// The name that the peer's certificate must carry; by default the host that is connected to.
    pub server_name: Option<String>,
    pub verify: bool,
    /// A peer that connects must show a certificate. One that it shows unasked is verified either way.
    pub require_client_certificate: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("TLS: {0}")]
pub struct TlsSetupError(String);

#[derive(Clone)]
pub struct Tls {
    connector: TlsConnector,
    acceptor: Option<TlsAcceptor>,
    server_name: Option<ServerName<'static>>,
}

impl fmt::Debug for Tls {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Tls").field("server_name", &self.server_name).finish_non_exhaustive()
    }
}

type Identity = (Vec<CertificateDer<'static>>, PrivateKeyDer<'static>);

impl Tls {
    pub fn load(settings: &TlsSettings) -> Result<Self, TlsSetupError> {
        let roots = match (&settings.ca, settings.verify) {
            (Some(path), true) => Some(Arc::new(read_roots(path)?)),
            (None, true) => {
                return Err(TlsSetupError(
                    "set `ca` to the authority that signed the peer's certificate, or `verify: false`".into(),
                ));
            }
            (_, false) => None,
        };
        let identity = || match (&settings.certificate, &settings.key) {
            (Some(certificate), Some(key)) => Ok(Some((read_certificates(certificate)?, read_key(key)?))),
            (None, None) => Ok(None),
            _ => Err(TlsSetupError("`certificate` and `key` must be set together".into())),
        };
        let server_name = settings.server_name.clone().map(|name| {
            ServerName::try_from(name)
                .map_err(|_| TlsSetupError("`server-name` is not a host name or an address".into()))
        });
        let connector = client_config(roots.clone(), identity()?).map_err(unusable)?;
        let acceptor = identity()?.map(|identity| server_config(roots, identity, settings.require_client_certificate));
        Ok(Self {
            connector: Arc::new(connector).into(),
            acceptor: acceptor.transpose().map_err(unusable)?.map(|config| Arc::new(config).into()),
            server_name: server_name.transpose()?,
        })
    }

    pub(super) async fn connect(
        &self,
        tcp: TcpStream,
        host: Option<&str>,
        address: IpAddr,
    ) -> io::Result<client::TlsStream<TcpStream>> {
        let by_host = || host.and_then(|host| ServerName::try_from(host.to_owned()).ok());
        self.connector.connect(self.server_name.clone().or_else(by_host).unwrap_or(address.into()), tcp).await
    }

    pub(super) async fn accept(&self, tcp: TcpStream) -> io::Result<server::TlsStream<TcpStream>> {
        let missing =
            || rustls::Error::General("a peer connected, but the profile sets no TLS `certificate` to show it".into());
        self.acceptor.as_ref().ok_or_else(|| io::Error::other(missing()))?.accept(tcp).await
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds with only a C compiler")]
fn provider() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}

fn client_config(roots: Option<Arc<RootCertStore>>, identity: Option<Identity>) -> Result<ClientConfig, rustls::Error> {
    let provider = provider();
    let verifier = SipServerVerifier { roots, algorithms: provider.signature_verification_algorithms };
    let builder = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions()?;
    let builder = builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier));
    match identity {
        Some((chain, key)) => builder.with_client_auth_cert(chain, key),
        None => Ok(builder.with_no_client_auth()),
    }
}

fn server_config(
    roots: Option<Arc<RootCertStore>>,
    (chain, key): Identity,
    require_client: bool,
) -> Result<ServerConfig, rustls::Error> {
    let provider = provider();
    let verifier = match roots {
        Some(roots) => {
            let builder = WebPkiClientVerifier::builder_with_provider(roots, Arc::clone(&provider));
            let builder = if require_client { builder } else { builder.allow_unauthenticated() };
            builder.build().map_err(|error| rustls::Error::General(error.to_string()))?
        }
        None if require_client => {
            return Err(rustls::Error::General("client certificates cannot be required with `verify: false`".into()));
        }
        None => WebPkiClientVerifier::no_client_auth(),
    };
    let builder = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions()?;
    builder.with_client_cert_verifier(verifier).with_single_cert(chain, key)
}

fn unusable(error: rustls::Error) -> TlsSetupError {
    TlsSetupError(match error {
        rustls::Error::InconsistentKeys(_) => "`key` does not belong to `certificate`".into(),
        rustls::Error::General(text) => text,
        other if let Some(form) = unverifiable_form(&other) => format!("`certificate` {form}"),
        other => format!("the certificate or key cannot be used: {other}"),
    })
}

fn read(path: &Path) -> Result<Vec<u8>, TlsSetupError> {
    std::fs::read(path).map_err(|error| TlsSetupError(format!("cannot read {}: {error}", path.display())))
}

fn read_certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, TlsSetupError> {
    let chain: Option<Vec<_>> = CertificateDer::pem_slice_iter(&read(path)?).map(Result::ok).collect();
    chain
        .filter(|chain| !chain.is_empty())
        .ok_or_else(|| TlsSetupError(format!("{} holds no PEM certificate", path.display())))
}

/// The parser's own error is left out, as it may quote the key.
fn read_key(path: &Path) -> Result<PrivateKeyDer<'static>, TlsSetupError> {
    PrivateKeyDer::from_pem_slice(&read(path)?)
        .map_err(|_| TlsSetupError(format!("{} holds no unencrypted PEM private key", path.display())))
}

fn read_roots(path: &Path) -> Result<RootCertStore, TlsSetupError> {
    let mut roots = RootCertStore::empty();
    for certificate in read_certificates(path)? {
        roots.add(certificate).map_err(|error| TlsSetupError(format!("{}: {error}", path.display())))?;
    }
    Ok(roots)
}

/// The cause of a TLS failure, if `error` is one.
pub(super) fn explain(error: &io::Error) -> Option<String> {
    use {AlertDescription as Alert, CertificateError as Bad, rustls::Error};
    let cause = match error.get_ref()?.downcast_ref::<Error>()? {
        Error::InvalidCertificate(Bad::Expired | Bad::ExpiredContext { .. }) => {
            "the peer's TLS certificate has expired"
        }
        Error::InvalidCertificate(Bad::NotValidYet | Bad::NotValidYetContext { .. }) => {
            "the peer's TLS certificate is not valid yet; check both clocks"
        }
        Error::InvalidCertificate(Bad::UnknownIssuer | Bad::BadSignature) => {
            "the peer's TLS certificate is not signed by an authority in the profile's `ca`"
        }
        Error::InvalidCertificate(bad @ (Bad::NotValidForName | Bad::NotValidForNameContext { .. })) => {
            return Some(format!("the peer's TLS certificate is for another name; set `server-name` ({bad})"));
        }
        Error::NoCertificatesPresented => "the peer showed no TLS client certificate, which the profile requires",
        Error::AlertReceived(Alert::CertificateExpired) => "the peer says that our TLS certificate has expired",
        Error::AlertReceived(Alert::UnknownCA) => {
            "the peer does not trust the authority that signed our TLS certificate"
        }
        Error::AlertReceived(Alert::CertificateRequired) => {
            "the peer requires a TLS client certificate; set `certificate` and `key`"
        }
        Error::AlertReceived(Alert::BadCertificate | Alert::CertificateUnknown | Alert::UnsupportedCertificate) => {
            "the peer refused our TLS certificate"
        }
        Error::InvalidMessage(_) => "the peer does not speak TLS on this connection",
        Error::General(text) => text,
        other if let Some(form) = unverifiable_form(other) => {
            return Some(format!("the peer's TLS certificate {form}, or set `verify: false`"));
        }
        other => return Some(format!("TLS failed: {other}")),
    };
    Some(cause.to_owned())
}

/// Two things that the `openssl` command writes by default, and that cannot be verified.
fn unverifiable_form(error: &rustls::Error) -> Option<&'static str> {
    let rustls::Error::InvalidCertificate(CertificateError::Other(other)) = error else { return None };
    match other.0.downcast_ref()? {
        webpki::Error::UnsupportedCertVersion => {
            Some("is of X.509 version 1; issue it again with a subject alternative name")
        }
        webpki::Error::CaUsedAsEndEntity => {
            Some("is marked as an authority's; issue it again with `basicConstraints=CA:FALSE`")
        }
        _ => None,
    }
}
