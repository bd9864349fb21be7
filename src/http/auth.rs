//! The token that writes need.

use super::App;
use super::problem::{Problem, Reply};
use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};
use std::sync::Arc;
use subtle::ConstantTimeEq;

pub(super) async fn require_token(
    State(app): State<Arc<App>>,
    request: Request,
    next: Next,
) -> Reply {
    check_token(&app, request.headers())?;
    Ok(next.run(request).await)
}

pub(super) fn check_token(app: &App, headers: &HeaderMap) -> Reply<()> {
    let Some(token) = &app.config.token else {
        return Err(Problem::new(
            StatusCode::FORBIDDEN,
            "this server is read-only; start it with KINDRED_TOKEN set to allow writes",
        ));
    };
    // Digests have one length, so the comparison gives away neither content nor length.
    let offered = offered_token(headers);
    if !offered
        .is_some_and(|offered| Sha256::digest(offered)[..].ct_eq(&Sha256::digest(token)[..]).into())
    {
        return Err(Problem::new(
            StatusCode::UNAUTHORIZED,
            "send the server's token as a Bearer token, or as the Basic password",
        ));
    }
    Ok(())
}

fn offered_token(headers: &HeaderMap) -> Option<Vec<u8>> {
    let value = headers.get(header::AUTHORIZATION)?.as_bytes();
    let (scheme, credentials) = value.split_at(value.iter().position(|byte| *byte == b' ')?);
    if scheme.eq_ignore_ascii_case(b"bearer") {
        return Some(credentials.trim_ascii().to_vec());
    }
    // A browser adds a remembered password to a form that any other site submits here.
    let is_from_other_page = match headers.get("sec-fetch-site") {
        Some(site) => site != "same-origin" && site != "none",
        None => headers.contains_key(header::ORIGIN),
    };
    if !scheme.eq_ignore_ascii_case(b"basic") || is_from_other_page {
        return None;
    }
    let pair = BASE64_STANDARD.decode(credentials.trim_ascii()).ok()?;
    Some(pair[pair.iter().position(|byte| *byte == b':')? + 1..].to_vec())
}
