mod graph_store;
mod operations;
mod protocol;
mod token;
mod vocabulary;

use super::*;
use crate::support::{TOKEN, encode};
use std::io::Read;
use std::net::TcpStream;

/// A connection on which `request` has been sent as it is.
pub fn connect(app: &TestApp, request: impl AsRef<[u8]>) -> TcpStream {
    let mut stream = TcpStream::connect(app.url.trim_start_matches("http://")).unwrap();
    stream.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    stream.write_all(request.as_ref()).unwrap();
    stream
}

/// Everything that the server sends before it closes the connection.
pub fn reply(mut stream: TcpStream) -> String {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn sparql_path(query: &str) -> String {
    format!("/sparql?{}", encode(&[("query", query)]))
}

pub fn metric(app: &TestApp, name: &str) -> Option<u64> {
    let text = app.get("/metrics", "*/*").body;
    text.lines()
        .find_map(|line| line.strip_prefix("kindred_")?.strip_prefix(name)?.trim().parse().ok())
}

fn media_type(response: &Response) -> &str {
    response.header("content-type").split(';').next().unwrap()
}
