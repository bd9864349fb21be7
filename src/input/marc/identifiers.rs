//! Identifiers in one spelling, `(source)number`, so that a `$0` meets the record it means.

use std::borrow::Cow;

use oxrdf::NamedNode;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use sha2::{Digest, Sha256};

use super::record::without_blanks;
use super::text::clean;

const LC: &str = "(DLC)";
const GND: &str = "(DE-588)";

/// The sources whose numbers give an agent its IRI, in order of preference.
pub(super) const AUTHORITIES: [(&str, &str); 2] =
    [(LC, "http://id.loc.gov/rwo/agents/"), (GND, "https://d-nb.info/gnd/")];

/// Addresses, without their scheme, that are a source and a number.
const ADDRESSES: [(&str, &str); 9] = [
    ("id.loc.gov/authorities/names/", LC),
    ("id.loc.gov/rwo/agents/", LC),
    ("id.loc.gov/rwo/locations/", LC),
    ("lccn.loc.gov/", LC),
    ("d-nb.info/gnd/", GND),
    ("viaf.org/viaf/", "(viaf)"),
    ("isni.org/isni/", "(isni)"),
    ("orcid.org/", "(orcid)"),
    ("www.wikidata.org/entity/", "(wikidata)"),
];

/// The spelling of an identifier. `source` stands in where the value names none.
pub(crate) fn canonical(value: &str, source: Option<&str>) -> Option<String> {
    let value = clean(value);
    let value = value.strip_prefix("(uri)").unwrap_or(&value).trim();
    if let Some(address) = value.strip_prefix("http://").or(value.strip_prefix("https://")) {
        let known = ADDRESSES.iter().find_map(|(prefix, source)| {
            let number = address.strip_prefix(prefix)?.trim_end_matches('/');
            Some(format!("{source}{}", number.trim_end_matches(".html")))
        });
        return Some(known.unwrap_or_else(|| value.to_owned()));
    }
    let named = value.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let (source, number) = named.map_or((source, value), |(source, number)| (Some(source), number));
    let number = without_blanks(number);
    match source.map(str::trim) {
        _ if number.is_empty() => None,
        Some("DLC" | "lccn" | "lcnaf" | "naf") => Some([LC, &lccn(&number)].concat()),
        Some("gnd") => Some([GND, &number].concat()),
        Some(source) => Some(["(", source, ")", &number].concat()),
        None => Some(number),
    }
}

/// An LC control number in its normal form: `n79-21164//r85` is `n79021164`.
fn lccn(number: &str) -> String {
    let number = number.split('/').next().unwrap_or_default();
    match number.split_once('-') {
        Some((year, serial)) => format!("{year}{serial:0>6}"),
        None => number.to_owned(),
    }
}

/// Whether a number is from LC's name authority file, as `n79021164` and `no2001012345` are.
pub(super) fn is_lc_name(number: &str) -> bool {
    let digits = number.trim_start_matches(|c: char| c.is_ascii_lowercase());
    number.starts_with('n')
        && matches!(digits.len(), 8 | 10)
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The IRI of the agent that an LC name number or a GND number identifies.
pub(super) fn authority_iri(identifier: &str) -> Option<String> {
    AUTHORITIES.iter().find_map(|&(source, namespace)| {
        let number = identifier.strip_prefix(source)?;
        (source != LC || is_lc_name(number)).then(|| [namespace, &escaped(number)].concat())
    })
}

/// Text as one segment of an IRI.
pub(super) fn escaped(text: &str) -> Cow<'_, str> {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_');
    utf8_percent_encode(text, RESERVED).into()
}

/// Makes the IRIs that MARC does not supply.
#[derive(Debug, Clone)]
pub(super) struct Minter {
    base: String,
}

impl Minter {
    pub(super) fn new(base: Option<&str>) -> Self {
        let mut base = base.unwrap_or("urn:kindred:").to_owned();
        if !base.ends_with(['/', '#', ':']) {
            base.push('/');
        }
        Self { base }
    }

    /// The agent of the record with this escaped key.
    pub(super) fn agent(&self, record_key: &str) -> String {
        [&self.base, "agent/", record_key].concat()
    }

    /// An IRI in `folder` that depends on `parts` alone.
    pub(super) fn hashed(&self, folder: &str, parts: &[&str]) -> NamedNode {
        let mut hasher = Sha256::new();
        for part in parts {
            hasher.update(part);
            hasher.update([0]);
        }
        let mut iri = String::with_capacity(self.base.len() + 40);
        iri.extend([&self.base, folder, "/"]);
        let digits = hasher.finalize().into_iter().take(12).flat_map(|byte| [byte >> 4, byte & 15]);
        iri.extend(digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])));
        NamedNode::new_unchecked(iri)
    }

    /// Whether an IRI has the form that placeholders are given, under any base.
    pub(super) fn is_placeholder(iri: &str) -> bool {
        iri.as_bytes()[..iri.len().saturating_sub(24)].ends_with(b"heading/")
    }

    /// The key of the record whose agent has this IRI, if it is one made here.
    pub(super) fn record_key<'a>(&self, iri: &'a str) -> Option<&'a str> {
        iri.strip_prefix(&self.base)?.strip_prefix("agent/")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_identifier_agree() {
        for value in [
            "(DLC)n  79021164 ",
            "(DLC)n79-21164",
            "http://id.loc.gov/authorities/names/n79021164",
            "(uri) https://id.loc.gov/rwo/agents/n79021164",
        ] {
            assert_eq!(canonical(value, None).unwrap(), "(DLC)n79021164");
        }
        assert_eq!(
            canonical("4075653-1", Some("gnd")),
            canonical("http://d-nb.info/gnd/4075653-1", None)
        );
        assert_eq!(authority_iri("(DLC)sh85094670"), None);
    }
}
