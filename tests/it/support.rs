//! The real binary, as a command and as a server on a free port.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use ureq::http::{HeaderMap, Request};

pub const TOKEN: &str = "a-token-for-tests";

/// A path in the folder of real data. A test that calls this is marked `#[ignore]`, so that it
/// shows as skipped where there is no such folder.
pub fn test_data(path: &str) -> PathBuf {
    let folder = std::env::var_os("KINDRED_TEST_DATA").expect("KINDRED_TEST_DATA is not set");
    PathBuf::from(folder).join(path)
}

pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kindred"));
    command.args(args).env_remove("KINDRED_TOKEN");
    command
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs the command to its end with this standard input.
pub fn kindred(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = command(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // A command that refuses its input may not read all of it.
    std::thread::spawn(move || drop(stdin.write_all(&input)));
    let output = child.wait_with_output().unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Run {
        status: output.status.code().unwrap_or_else(|| panic!("killed by a signal: {err}")),
        out,
        err,
    }
}

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Response {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.body).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A server that is killed when dropped.
pub struct TestApp {
    pub process: Child,
    /// `http://127.0.0.1:port`
    pub url: String,
    log: Arc<Mutex<String>>,
    agent: ureq::Agent,
}

impl TestApp {
    /// `kindred serve` with these arguments, and writes on.
    pub fn start(args: &[&str]) -> Self {
        Self::spawn(args, Some(TOKEN))
    }

    pub fn read_only(args: &[&str]) -> Self {
        Self::spawn(args, None)
    }

    /// A server with no data: its standard input is an empty document.
    pub fn empty(args: &[&str]) -> Self {
        Self::start(&[args, &["-"]].concat())
    }

    /// A server with this Turtle, in which `k:`, `rdfs:`, `owl:` and `:` are declared.
    pub fn with(turtle: &str) -> Self {
        let app = Self::empty(&[]);
        let response =
            app.write("POST", "/store?default", "text/turtle", format!("{PREFIXES}{turtle}"));
        assert_eq!(response.status, 204, "{response:?}");
        app
    }

    fn spawn(args: &[&str], token: Option<&str>) -> Self {
        let mut command = command(&[&["serve", "--bind", "127.0.0.1:0"], args].concat());
        command.envs(token.map(|token| ("KINDRED_TOKEN", token)));
        let mut process = command.stdin(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines =
            BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let mut log = String::new();
        let url = loop {
            let line = lines.next().unwrap_or_else(|| panic!("the server did not start: {log}"));
            log += &format!("{line}\n");
            if line.starts_with("Serving ") {
                break line.rsplit(' ').next().unwrap().trim_end_matches('/').to_owned();
            }
        };
        let log = Arc::new(Mutex::new(log));
        let rest = Arc::clone(&log);
        std::thread::spawn(move || lines.for_each(|line| *rest.lock().unwrap() += &(line + "\n")));
        let agent = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None)
            .build()
            .into();
        Self { process, url, log, agent }
    }

    /// Standard error so far.
    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    /// Sends the server a signal, such as `TERM`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Fails when the connection breaks.
    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: impl AsRef<[u8]>,
    ) -> Result<Response, ureq::Error> {
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request =
            headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let mut response = if ["POST", "PUT"].contains(&method) {
            self.agent.run(request.body(body.as_ref())?)?
        } else {
            self.agent.run(request.body(())?)?
        };
        let body = response.body_mut().with_config().read_to_string()?;
        Ok(Response {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            body,
        })
    }

    pub fn send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: impl AsRef<[u8]>,
    ) -> Response {
        self.try_send(method, path, headers, body)
            .unwrap_or_else(|error| panic!("{method} {path}: {error}"))
    }

    pub fn get(&self, path: &str, accept: &str) -> Response {
        self.send("GET", path, &[("accept", accept)], "")
    }

    /// A request with the token.
    pub fn write(
        &self,
        method: &str,
        path: &str,
        media_type: &str,
        body: impl AsRef<[u8]>,
    ) -> Response {
        self.send(
            method,
            path,
            &[("authorization", &format!("Bearer {TOKEN}")), ("content-type", media_type)],
            body,
        )
    }

    /// An update in which `:` is declared.
    pub fn update(&self, update: &str) -> Response {
        self.write(
            "POST",
            "/update",
            "application/sparql-update",
            format!("PREFIX : <{EX}> {update}"),
        )
    }

    /// A query in which `:` is declared, answered as TSV or N-Triples.
    pub fn query(&self, query: &str) -> Response {
        let headers = [
            ("content-type", "application/sparql-query"),
            ("accept", "text/tab-separated-values, application/n-triples"),
        ];
        self.send("POST", "/sparql", &headers, format!("PREFIX : <{EX}> {query}"))
    }

    pub fn ask(&self, pattern: &str) -> bool {
        let response = self.query(&format!("ASK {{ {pattern} }}"));
        response.body.trim().parse().unwrap_or_else(|_| panic!("{response:?}"))
    }
}

impl Drop for TestApp {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub const EX: &str = "http://example.org/";

pub const PREFIXES: &str = "PREFIX : <http://example.org/>
PREFIX k: <https://w3id.org/kindred/terms/>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
";

/// A query string.
pub fn encode(pairs: &[(&str, &str)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}
