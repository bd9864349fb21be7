//! The server's settings.

use crate::input::ReadOptions;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone)]
pub(crate) struct Config {
    /// Without it, writes are refused.
    pub token: Option<String>,
    pub timeout: Duration,
    /// For each query, update or upload, in bytes.
    pub max_memory: usize,
    pub max_body: usize,
    pub max_queries: usize,
    pub max_connections: usize,
    /// How long a client may send or take nothing.
    pub client_timeout: Duration,
    /// Refuse a write that would add a violation.
    pub validate: bool,
    pub backup_folder: Option<PathBuf>,
    /// The address that clients use, with no slash at the end, when a proxy stands in front.
    pub public_url: Option<String>,
    /// How uploads are read.
    pub read: ReadOptions,
}
