//! What a handler knows of a request, apart from its body.

use super::App;
use super::problem::{Problem, Reply};
use crate::services::explain::parse_term;
use crate::store::canonical;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, Method, Uri, Version, header};
use oxrdf::{NamedNode, NamedOrBlankNode, Term};
use percent_encoding::percent_decode;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Call {
    pub app: Arc<App>,
    pub method: Method,
    pub uri: Uri,
    pub version: Version,
    pub headers: HeaderMap,
    parameters: Vec<(String, String)>,
}

impl FromRequestParts<Arc<App>> for Call {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Reply<Self> {
        let Parts { method, uri, version, headers, .. } = parts;
        let mut call = Self {
            app: Arc::clone(app),
            method: method.clone(),
            uri: uri.clone(),
            version: *version,
            headers: headers.clone(),
            parameters: Vec::new(),
        };
        call.add_parameters(uri.query().unwrap_or_default().as_bytes())?;
        Ok(call)
    }
}

impl Call {
    /// Takes in a query string or a form. Text that is not UTF-8 is refused, not mended.
    pub fn add_parameters(&mut self, encoded: &[u8]) -> Reply<()> {
        if percent_decode(encoded).decode_utf8().is_err() {
            return Err(Problem::bad_request("the parameters are not percent-encoded UTF-8"));
        }
        for pair in form_urlencoded::parse(encoded).into_owned() {
            if self.parameters.len() == MAX_PARAMETERS {
                return Err(Problem::bad_request(format!(
                    "there are more parameters than the limit of {MAX_PARAMETERS}"
                )));
            }
            self.parameters.push(pair);
        }
        Ok(())
    }

    pub fn parameters(&self, name: &str) -> impl Iterator<Item = &str> {
        self.parameters.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// A parameter that may be given once.
    pub fn parameter(&self, name: &str) -> Reply<Option<&str>> {
        let mut values = self.parameters(name);
        match (values.next(), values.next()) {
            (value, None) => Ok(value),
            _ => Err(Problem::bad_request(format!("the parameter {name} is given more than once"))),
        }
    }

    pub fn required(&self, name: &str) -> Reply<&str> {
        self.parameter(name)?
            .ok_or_else(|| Problem::bad_request(format!("the parameter {name} is missing")))
    }

    pub fn flag(&self, name: &str, default: bool) -> Reply<bool> {
        match self.parameter(name)?.map(str::to_ascii_lowercase).as_deref() {
            None => Ok(default),
            Some("true" | "1" | "") => Ok(true),
            Some("false" | "0") => Ok(false),
            Some(_) => Err(Problem::bad_request(format!("{name} must be true or false"))),
        }
    }

    pub fn number(&self, name: &str, default: usize) -> Reply<usize> {
        let number = self.parameter(name)?.map_or(Ok(default), str::parse);
        number.map_err(|_| Problem::bad_request(format!("{name} must be a whole number")))
    }

    pub fn iris(&self, name: &str) -> Reply<Vec<NamedNode>> {
        let iris = self.parameters(name).filter(|iri| !iri.is_empty()).map(NamedNode::new);
        iris.collect::<Result<_, _>>().map_err(|error| {
            Problem::bad_request(format!("{name} is not an absolute IRI: {error}"))
        })
    }

    /// A required parameter that is an IRI, a prefixed name, or a term in N-Triples syntax.
    /// A literal is spelled as the store keeps it.
    pub fn term(&self, name: &str) -> Reply<Term> {
        Ok(canonical(parse_term(self.required(name)?).map_err(|error| error.at(name))?))
    }

    pub fn node(&self, name: &str) -> Reply<NamedOrBlankNode> {
        self.term(name)?
            .try_into()
            .map_err(|_| Problem::bad_request(format!("{name} cannot be a literal")))
    }

    pub fn header(&self, name: impl header::AsHeaderName) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The type of the body, in lower case and without parameters; empty when there is none.
    pub fn media_type(&self) -> String {
        let value = self.header(header::CONTENT_TYPE).unwrap_or_default();
        value.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
    }

    /// The server's address as the client knows it, with no slash at the end.
    pub fn origin(&self) -> String {
        self.app.config.public_url.clone().unwrap_or_else(|| {
            let host = self.header(header::HOST).filter(|host| host.parse::<Authority>().is_ok());
            host.map(|host| format!("http://{host}"))
                .filter(|url| NamedNode::new(url).is_ok())
                .unwrap_or_else(|| "http://localhost".to_owned())
        })
    }

    /// The address that was asked for, without its query.
    pub fn address(&self) -> Reply<NamedNode> {
        NamedNode::new(self.origin() + self.uri.path())
            .map_err(|error| Problem::bad_request(format!("the address is not an IRI: {error}")))
    }
}

const MAX_PARAMETERS: usize = 1000;
