//! The JSON-LD contexts that a document may name by address. None is ever fetched.
//!
//! Those of other publishers are Kindred's own renderings of the terms that describe agents.

use super::json_guard::ContextSpan;
use crate::error::{Error, Result};
use crate::input::record::identifiers::after_scheme;
use crate::vocab::write::{Context, JSON_LD};
use crate::vocab::{Vocabulary, ns};
use oxrdfio::LoadedDocument;
use serde_json::Value;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

const SCHEMA_ORG: &str = include_str!("contexts/schema-org.jsonld");
const LOBID: &str = include_str!("contexts/lobid.jsonld");
const ENTITY_FACTS: &str = include_str!("contexts/entity-facts.jsonld");
const LOC: &str = include_str!("contexts/loc.jsonld");

/// The built-in contexts, with those that the user adds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contexts {
    /// By [`address`].
    added: Arc<HashMap<String, String>>,
    /// Where this server publishes Kindred's context.
    own_url: Option<String>,
}

/// Documents name one context with either scheme, and with or without a last slash.
fn address(url: &str) -> &str {
    after_scheme(url).unwrap_or(url).trim_end_matches('/')
}

/// The Library of Congress's bulk files name their context on the host `v3`.
fn is_loc(address: &str) -> bool {
    let path = address.strip_prefix("id.loc.gov/").or(address.strip_prefix("v3/"));
    path.is_some_and(|path| path.ends_with("context.json"))
}

/// In a folder named like the vocabulary, in its namespace, or beside a namespace that ends in `/terms/`.
fn is_context_of(vocabulary: &Vocabulary, url: &str) -> bool {
    let Some(folder) = address(url).strip_suffix("/context.jsonld") else { return false };
    let namespace = address(vocabulary.metadata.namespace.trim_end_matches('#'));
    folder.rsplit('/').next() == Some(&vocabulary.metadata.name)
        || folder == namespace
        || Some(folder) == namespace.strip_suffix("/terms")
}

/// What relative IRIs mean to the publisher whose context the object names.
pub(super) fn base_of(object: &[u8], contexts: &[ContextSpan]) -> Option<&'static str> {
    let outermost = contexts.iter().find(|context| context.is_outermost)?;
    let url: String = serde_json::from_slice(&object[outermost.bytes.clone()]).ok()?;
    is_loc(address(&url)).then_some("http://id.loc.gov/")
}

impl Contexts {
    /// Makes `document` the context at `url`, in place of any built-in one.
    pub fn add(&mut self, url: &str, document: String) -> Result<()> {
        let parsed: Value = serde_json::from_str(&document).map_err(Error::input)?;
        if parsed.get("@context").is_none() {
            return Err(Error::input("a context document is an object with the key @context"));
        }
        Arc::make_mut(&mut self.added).insert(address(url).to_owned(), document);
        Ok(())
    }

    /// Both sets of contexts, where `later` overrides.
    pub fn and(mut self, later: &Self) -> Self {
        Arc::make_mut(&mut self.added).extend(HashMap::clone(&later.added));
        self
    }

    pub fn publish_own_at(&mut self, url: String) {
        self.own_url = Some(url);
    }

    /// By its published address, this server's or that of a server on this machine. It has the terms
    /// of the local vocabularies too, so it also stands for theirs.
    fn is_kindreds(&self, url: &str) -> bool {
        if Vocabulary::in_force().locals().any(|local| is_context_of(local, url)) {
            return true;
        }
        let host =
            url.strip_prefix("http://").and_then(|rest| rest.strip_suffix("/context.jsonld"));
        let host = host.map(|host| host.trim_end_matches(|c: char| c.is_ascii_digit()));
        url == ns::CONTEXT_URL
            || Some(url) == self.own_url.as_deref()
            || matches!(host, Some("127.0.0.1:" | "localhost:" | "[::1]:"))
    }

    pub(super) fn load(&self, url: &str) -> Result<LoadedDocument> {
        static KINDRED: LazyLock<String> =
            LazyLock::new(|| Context::of(Vocabulary::in_force()).document());
        let address = address(url);
        let content = match address.trim_start_matches("www.") {
            _ if self.added.contains_key(address) => self.added[address].as_str(),
            _ if self.is_kindreds(url) => KINDRED.as_str(),
            "schema.org"
            | "schema.org/docs/jsonldcontext.json"
            | "schema.org/docs/jsonldcontext.jsonld" => SCHEMA_ORG,
            "lobid.org/gnd/context.jsonld" => LOBID,
            "hub.culturegraph.org/entityfacts/context/v1/entityfacts.jsonld" => ENTITY_FACTS,
            address if is_loc(address) => LOC,
            _ => {
                return Err(Error::input(format!(
                    "Kindred fetches no remote context; save it to a file, and give --context {url}=FILE"
                )));
            }
        };
        Ok(LoadedDocument { url: url.to_owned(), content: content.into(), format: JSON_LD })
    }
}
