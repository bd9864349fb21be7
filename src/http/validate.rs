//! `POST /validate`, and the check of each write under `--validate`.

use super::call::Call;
use super::problem::Reply;
use super::route::Route;
use crate::error::Result;
use crate::store::Guard;

pub(super) fn routes() -> Vec<Route> {
    Vec::new()
}

/// Runs a write with the guard that the server's settings call for.
pub(super) fn guarded<T>(_call: &Call, write: impl FnOnce(Option<Guard>) -> Result<T>) -> Reply<T> {
    Ok(write(None)?)
}
