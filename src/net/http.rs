//! Plain HTTP/1.1 with bounded bodies: one request a connection as a client, and a small server.

use std::convert::Infallible;
use std::fmt;
use std::io;
use std::net::SocketAddr;
use std::str::FromStr;
use std::time::Duration;

use bytes::Bytes;
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::Incoming;
use hyper::header::{CONTENT_TYPE, HOST, HeaderValue};
pub use hyper::{Method, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tokio::task::JoinSet;

use super::{Listener, Network};

pub const DEFAULT_PORT: u16 = 80;
pub const MAX_CONNECTIONS: usize = 256;
/// How long a client may take over the head of its request, and again over the body.
pub const READ_TIMEOUT: Duration = Duration::from_secs(30);

pub type Request = hyper::Request<Bytes>;
pub type Response = hyper::Response<Bytes>;

/// An `http://` URL. It holds no password, so it can be shown.
#[derive(Clone, Debug, PartialEq, Eq, schemars::JsonSchema)]
#[schemars(with = "String")]
pub struct Url(hyper::Uri);

/// Sends one request and follows no redirect. The caller bounds the time.
pub async fn send(
    network: &Network,
    method: Method,
    url: &Url,
    headers: &[(&str, &str)],
    body: Bytes,
    max_bytes: usize,
) -> io::Result<Response> {
    let stream = network.connect(url.host(), url.port()).await?;
    let mut request = hyper::Request::builder()
        .method(method)
        .uri(url.0.path_and_query().map_or("/", |path| path.as_str()))
        .header(HOST, url.0.authority().map_or("", |authority| authority.as_str()));
    for (name, value) in headers {
        request = request.header(*name, *value);
    }
    let request = request.body(Full::new(body)).map_err(io::Error::other)?;
    // Servers written in an afternoon look headers up by their usual spelling.
    let handshake =
        hyper::client::conn::http1::Builder::new().title_case_headers(true).handshake(TokioIo::new(stream)).await;
    let (mut sender, connection) = handshake.map_err(io::Error::other)?;
    let mut driver = JoinSet::new();
    driver.spawn(connection);
    let (head, body) = sender.send_request(request).await.map_err(io::Error::other)?.into_parts();
    Ok(Response::from_parts(head, collect(body, max_bytes).await?))
}

/// Answers requests until the future is dropped, which also closes its connections.
pub async fn serve<F>(
    mut listener: Listener,
    max_bytes: usize,
    handler: impl Fn(Request) -> F + Clone + Send + Sync + 'static,
) where
    F: Future<Output = Response> + Send + 'static,
{
    let mut connections = JoinSet::new();
    loop {
        if connections.len() >= MAX_CONNECTIONS {
            connections.join_next().await;
        }
        let Ok(stream) = listener.accept().await else {
            // Out of file descriptors, most likely, and an immediate retry would spin.
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        while connections.try_join_next().is_some() {}
        let handler = handler.clone();
        let service = hyper::service::service_fn(move |request| answer(request, max_bytes, handler.clone()));
        let mut server = hyper::server::conn::http1::Builder::new();
        server.timer(TokioTimer::new()).header_read_timeout(READ_TIMEOUT).title_case_headers(true);
        connections.spawn(server.serve_connection(TokioIo::new(stream), service));
    }
}

pub fn response(status: StatusCode, content_type: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}

async fn answer<F: Future<Output = Response>>(
    request: hyper::Request<Incoming>,
    max_bytes: usize,
    handler: impl Fn(Request) -> F,
) -> Result<hyper::Response<Full<Bytes>>, Infallible> {
    let (head, body) = request.into_parts();
    let refusal = |status, text: String| response(status, "text/plain; charset=utf-8", text);
    let response = match tokio::time::timeout(READ_TIMEOUT, collect(body, max_bytes)).await {
        Ok(Ok(body)) => handler(Request::from_parts(head, body)).await,
        Ok(Err(error)) if error.kind() == io::ErrorKind::FileTooLarge => {
            refusal(StatusCode::PAYLOAD_TOO_LARGE, error.to_string())
        }
        Ok(Err(error)) => refusal(StatusCode::BAD_REQUEST, error.to_string()),
        Err(_) => refusal(StatusCode::REQUEST_TIMEOUT, "the body did not come in time".to_owned()),
    };
    Ok(response.map(Full::new))
}

async fn collect(body: Incoming, max_bytes: usize) -> io::Result<Bytes> {
    match Limited::new(body, max_bytes).collect().await {
        Ok(body) => Ok(body.to_bytes()),
        Err(error) if error.is::<LengthLimitError>() => {
            Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("the body passes the limit of {max_bytes} bytes")))
        }
        Err(error) => Err(io::Error::other(error)),
    }
}

impl Url {
    /// `path` begins with a slash.
    pub fn at(address: SocketAddr, path: &'static str) -> Self {
        Self(format!("http://{address}{path}").parse().expect("an address and a fixed path make a URL"))
    }

    /// Without the brackets of an IPv6 address.
    pub fn host(&self) -> &str {
        self.0.host().unwrap_or_default().trim_matches(['[', ']'])
    }

    pub fn port(&self) -> u16 {
        self.0.port_u16().unwrap_or(DEFAULT_PORT)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadUrl {
    #[error("this is not a URL such as `http://192.0.2.1:8080/lmr`")]
    Malformed,
    #[error("a URL appears in reports, so it cannot hold a user or password")]
    HasUser,
    #[error("https is not supported here; use http, or a command that speaks https")]
    Https,
}

impl FromStr for Url {
    type Err = BadUrl;

    fn from_str(text: &str) -> Result<Self, BadUrl> {
        let uri: hyper::Uri = text.parse().or(Err(BadUrl::Malformed))?;
        let authority = uri.authority().ok_or(BadUrl::Malformed)?;
        match uri.scheme_str() {
            _ if authority.as_str().contains('@') => Err(BadUrl::HasUser),
            Some("https") => Err(BadUrl::Https),
            // A port that is out of range reads as no port at all.
            _ if uri.port().is_none() && authority.as_str() != authority.host() => Err(BadUrl::Malformed),
            Some("http") if !authority.host().is_empty() => Ok(Self(uri)),
            _ => Err(BadUrl::Malformed),
        }
    }
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Url {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Url {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::MemoryNetwork;
    use tokio::io::{AsyncReadExt, AsyncWriteExt};
    use tokio::time::{Instant, timeout};

    fn server() -> (Network, SocketAddr) {
        let network = Network::Memory(MemoryNetwork::start());
        let (listener, address) = network.listen(([127, 0, 0, 1], 0).into()).unwrap();
        tokio::spawn(serve(listener, 100, |_| async { response(StatusCode::OK, "text/plain", "") }));
        (network, address)
    }

    /// What a client that stops after this text is told, and after how many seconds it is hung up on.
    async fn stall(text: &str) -> (String, u64) {
        let (network, address) = server();
        let mut client = network.connect("", address.port()).await.unwrap();
        client.write_all(text.as_bytes()).await.unwrap();
        let (began, mut answer) = (Instant::now(), String::new());
        timeout(Duration::from_secs(100), client.read_to_string(&mut answer)).await.unwrap().unwrap();
        (answer, began.elapsed().as_secs_f64().round() as u64)
    }

    #[tokio::test(start_paused = true)]
    async fn a_slow_head_is_cut_off_at_its_bound() {
        assert_eq!(stall("GET / HT").await, (String::new(), 30));
    }

    #[tokio::test(start_paused = true)]
    async fn a_slow_body_is_refused_at_its_bound() {
        let (answer, seconds) = stall("POST / HTTP/1.1\r\nContent-Length: 2\r\n\r\nx").await;
        assert!(answer.starts_with("HTTP/1.1 408 "), "{answer}");
        assert_eq!(seconds, 30);
    }

    #[tokio::test(start_paused = true)]
    async fn a_connection_past_the_bound_waits_until_another_ends() {
        let (network, address) = server();
        let (url, mut idle) = (Url::at(address, "/"), Vec::new());
        let ask = || timeout(Duration::from_secs(1), send(&network, Method::GET, &url, &[], Bytes::new(), 100));
        for _ in 0..255 {
            idle.push(network.connect("", address.port()).await.unwrap());
        }
        assert_eq!(ask().await.unwrap().unwrap().status(), StatusCode::OK);
        idle.push(network.connect("", address.port()).await.unwrap());
        assert!(ask().await.is_err());
        idle.pop();
        assert_eq!(ask().await.unwrap().unwrap().status(), StatusCode::OK);
    }
}
