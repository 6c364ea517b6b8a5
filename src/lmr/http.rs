//! LMR control over HTTP, from both ends.

use percent_encoding::percent_decode_str;

use super::error::{BadReply, BadRequest, NoAdapter};
use super::reply::{excerpt, masked};
use super::{Action, ControlError, MAX_MESSAGE_BYTES, Reply};
use crate::mask::{HIDDEN, Mask};
use crate::net::http::{self, Method, Request, Response, StatusCode, Url};
use crate::net::{Listener, Network};
use crate::population::Secret;

const JSON: &str = "application/json";

/// A part of a path that is this long may be a key, as in a webhook.
const LONG_SEGMENT: usize = 16;

pub(super) struct Endpoint {
    network: Network,
    url: Url,
    token: Option<Secret>,
    /// Error pages like to repeat the request, and what an adapter says goes into reports.
    pub mask: Mask,
}

impl Endpoint {
    pub fn new(network: Network, url: Url, token: Option<Secret>) -> Self {
        let (mut mask, text) = (Mask::default(), url.to_string());
        let (path, query) = text.split_once('?').unwrap_or((&text, ""));
        token.iter().for_each(|token| mask.add(token.expose()));
        mask.add_placed_in(&text);
        let values = query.split('&').map(|pair| pair.split_once('=').map_or(pair, |(_, value)| value));
        for value in values.chain(path.split('/').skip(3).filter(|segment| segment.len() >= LONG_SEGMENT)) {
            mask.suspect(&percent_decode_str(value).decode_utf8_lossy());
        }
        Self { network, url, token, mask }
    }

    pub async fn perform(&self, action: &Action) -> Result<Reply, ControlError> {
        let bearer = self.token.as_ref().map(|token| format!("Bearer {}", token.expose()));
        let mut headers = vec![("Content-Type", JSON)];
        headers.extend(bearer.as_deref().map(|bearer| ("Authorization", bearer)));
        let body = action.to_json().to_string().into();
        let response = http::send(&self.network, Method::POST, &self.url, &headers, body, MAX_MESSAGE_BYTES).await;
        let response = response.map_err(|error| NoAdapter::Http(shown(&self.url), error))?;
        let status = response.status();
        if matches!(status, StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN) {
            return Err(NoAdapter::Token(shown(&self.url), status).into());
        }
        match Reply::parse(response.body(), &self.mask) {
            reply if status.is_success() => reply.map_err(ControlError::BadReply),
            Ok(reply @ (Reply::Error(_) | Reply::Unsupported(_))) => Ok(reply),
            _ => Err(BadReply::Status(status, excerpt(&masked(response.body(), &self.mask))).into()),
        }
    }
}

/// Without its query, and without the long parts of its path.
pub(super) fn shown(url: &Url) -> String {
    let text = url.to_string();
    let (path, query) = text.split_once('?').map_or((&*text, String::new()), |(path, _)| (path, format!("?{HIDDEN}")));
    let parts =
        path.split('/').enumerate().map(|(n, part)| if n > 2 && part.len() >= LONG_SEGMENT { HIDDEN } else { part });
    parts.collect::<Vec<_>>().join("/") + &query
}

/// Answers LMR control on every path of `listener`, until the future is dropped.
pub async fn serve<F>(listener: Listener, handler: impl Fn(Action) -> F + Clone + Send + Sync + 'static)
where
    F: Future<Output = Reply> + Send + 'static,
{
    http::serve(listener, MAX_MESSAGE_BYTES, move |request| answer(request, handler.clone())).await;
}

async fn answer<F: Future<Output = Reply>>(request: Request, handler: impl Fn(Action) -> F) -> Response {
    let json = serde_json::from_slice(request.body()).map_err(BadRequest::from);
    let (status, reply) = match json.and_then(Action::from_json) {
        _ if request.method() != Method::POST => (StatusCode::METHOD_NOT_ALLOWED, Reply::Error("use POST".to_owned())),
        Ok(action) => (StatusCode::OK, handler(action).await),
        Err(cause) => (
            StatusCode::BAD_REQUEST,
            Reply::Error(format!("the request cannot be used: {}", excerpt(&cause.to_string()))),
        ),
    };
    http::response(status, JSON, reply.to_json().to_string())
}
