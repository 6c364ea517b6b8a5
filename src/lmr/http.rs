//! LMR control over HTTP, from both ends.

use super::error::{BadReply, BadRequest, NoAdapter};
use super::reply::excerpt;
use super::{Action, ControlError, MAX_MESSAGE_BYTES, Reply};
use crate::net::http::{self, Method, Request, Response, StatusCode, Url};
use crate::net::{Listener, Network};
use crate::population::Secret;

const JSON: &str = "application/json";

pub(super) struct Endpoint {
    pub network: Network,
    pub url: Url,
    pub token: Option<Secret>,
}

impl Endpoint {
    pub async fn perform(&self, action: &Action) -> Result<Reply, ControlError> {
        let bearer = self.token.as_ref().map(|token| format!("Bearer {}", token.expose()));
        let mut headers = vec![("Content-Type", JSON)];
        headers.extend(bearer.as_deref().map(|bearer| ("Authorization", bearer)));
        let body = action.to_json().to_string().into();
        let response = http::send(&self.network, Method::POST, &self.url, &headers, body, MAX_MESSAGE_BYTES).await;
        let response = response.map_err(|error| NoAdapter::Http(self.url.clone(), error))?;
        let status = response.status();
        if matches!(status, StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN) {
            return Err(NoAdapter::Token(self.url.clone(), status).into());
        }
        let body = self.without_token(response.body());
        match Reply::parse(&body) {
            reply if status.is_success() => reply.map_err(ControlError::BadReply),
            Ok(reply @ (Reply::Error(_) | Reply::Unsupported(_))) => Ok(reply),
            _ => Err(BadReply::Status(status, excerpt(&String::from_utf8_lossy(&body))).into()),
        }
    }

    /// Error pages like to repeat the request's headers, and what an adapter says goes into reports.
    fn without_token(&self, body: &[u8]) -> Vec<u8> {
        match (&self.token, str::from_utf8(body)) {
            (Some(token), Ok(text)) => text.replace(&format!("Bearer {}", token.expose()), "Bearer (secret)").into(),
            _ => body.to_vec(),
        }
    }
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
