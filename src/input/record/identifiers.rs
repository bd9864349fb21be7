//! Identifiers in one spelling, `(source)number`, so that a link meets the record it means.

use std::borrow::Cow;

use oxrdf::{NamedNode, NamedNodeRef};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use sha2::{Digest, Sha256};

use super::text::{clean, without_blanks};

const LC: &str = "(DLC)";
const GND: &str = "(DE-588)";

/// The sources whose numbers give an agent its IRI, in order of preference.
pub(crate) const AUTHORITIES: [(&str, &str); 2] =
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

/// The sources whose codes are known, in any case.
const SOURCES: [(&str, &[&str]); 7] = [
    (LC, &["dlc", "lccn", "lcnaf", "naf"]),
    (GND, &["de-588", "gnd", "dnb"]),
    ("(viaf)", &["viaf"]),
    ("(isni)", &["isni"]),
    ("(orcid)", &["orcid"]),
    ("(wikidata)", &["wikidata"]),
    ("(idref)", &["idref"]),
];

/// What goes before and after the numbers of other authorities, to make the IRI of an agent.
const OUTSIDE_IRIS: [(&str, &str, &str); 10] = [
    ("bnf", "http://data.bnf.fr/ark:/12148/cb", "#about"),
    ("gettyulan", "http://vocab.getty.edu/ulan/", ""),
    ("idref", "http://www.idref.fr/", "/id"),
    ("isni", "https://isni.org/isni/", ""),
    ("orcid", "https://orcid.org/", ""),
    ("ror", "https://ror.org/", ""),
    ("snac", "http://n2t.net/ark:/99166/", ""),
    ("ulan", "http://vocab.getty.edu/ulan/", ""),
    ("viaf", "http://viaf.org/viaf/", ""),
    ("wikidata", "http://www.wikidata.org/entity/", ""),
];

/// What follows `http://` or `https://`. Publishers use one address under both.
pub(crate) fn after_scheme(address: &str) -> Option<&str> {
    address.strip_prefix("http://").or_else(|| address.strip_prefix("https://"))
}

/// The text as an IRI, if it is the address of something on the web.
pub(crate) fn web_address(text: &str) -> Option<NamedNodeRef<'_>> {
    let rest = after_scheme(text)?;
    // Archives put such things as `http://toBeCreated` where an address is still to come.
    rest.contains(['.', '/']).then(|| NamedNodeRef::new(text).ok())?
}

/// Whether [`outside_iri`] knows the authority.
pub(crate) fn is_authority(name: &str) -> bool {
    let mut outside = OUTSIDE_IRIS.iter().map(|(known, ..)| known);
    matches!(known_source(name), Some(LC | GND))
        || name == "lc"
        || outside.any(|known| *known == name)
}

/// The IRI that another authority gives an agent. The value is an address, or a number of the
/// authority that it names (`ISNI 0000 0001`, `(viaf)1`) or else of `authority`.
pub(crate) fn outside_iri(value: &str, authority: &str) -> Option<String> {
    if let Some(address) = web_address(value) {
        let of_agent = canonical(value, None).and_then(|identifier| authority_iri(&identifier));
        return of_agent.or_else(|| Some(address.as_str().to_owned()));
    }
    let iri = |authority: &str, number: &str| {
        let number = ungrouped(without_blanks(number.trim_start_matches([':', ' '])));
        match authority.to_ascii_lowercase().as_str() {
            _ if !is_number(&number) => None,
            "viaf" | "ulan" | "gettyulan" if number.contains(|c: char| !c.is_ascii_digit()) => None,
            "dlc" | "lc" | "lccn" | "lcnaf" | "naf" => {
                authority_iri(&[LC, &lccn(&number)].concat())
            }
            "de-588" | "gnd" => authority_iri(&[GND, &number].concat()),
            authority => {
                let number = if authority == "isni" { with_lost_zeros(number) } else { number };
                let (_, before, after) =
                    OUTSIDE_IRIS.iter().find(|(name, ..)| *name == authority)?;
                Some([before, &*escaped(&number), after].concat())
            }
        }
    };
    let named = value.trim_start_matches('(').split_once([')', ':', ' ']);
    named.and_then(|(authority, number)| iri(authority, number)).or_else(|| iri(authority, value))
}

/// Whether the text can be an authority's number. `not found`, `0` and a spreadsheet's
/// `1.02333E+08` cannot, and would make one agent of all who have them.
fn is_number(text: &str) -> bool {
    text.contains(|c: char| ('1'..='9').contains(&c))
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "-/".contains(c))
}

/// `113230702`, from a spreadsheet's `113,230,702` or `113.230.702`.
fn ungrouped(number: String) -> String {
    let groups = || number.split([',', '.']);
    let is_grouped = groups()
        .all(|group| group.len() <= 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
        && groups().skip(1).all(|group| group.len() == 3);
    if is_grouped { groups().collect() } else { number }
}

/// An ISNI with the leading zeros that a spreadsheet drops, if its check character bears that out.
fn with_lost_zeros(isni: String) -> String {
    let padded = format!("{isni:0>16}");
    let values = padded.chars().map(|c| if c == 'X' { Some(10) } else { c.to_digit(10) });
    // ISO 7064, MOD 11-2
    let remainder = values.reduce(|sum, value| Some((sum? * 2 + value?) % 11)).flatten();
    if remainder == Some(1) { padded } else { isni }
}

/// The spelling of an identifier. `source` stands in where the value names none.
pub(crate) fn canonical(value: &str, source: Option<&str>) -> Option<String> {
    let value = clean(value);
    let value = value.strip_prefix("(uri)").unwrap_or(&value).trim();
    if let Some(address) = after_scheme(value) {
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
        Some(source) => Some(match known_source(source) {
            Some(LC) => [LC, &lccn(&number)].concat(),
            Some(known) => [known, &number].concat(),
            None => ["(", source, ")", &number].concat(),
        }),
        None => Some(number),
    }
}

fn known_source(code: &str) -> Option<&'static str> {
    let is_code = |known: &&str| known.eq_ignore_ascii_case(code);
    SOURCES.iter().find(|(_, codes)| codes.iter().any(is_code)).map(|(source, _)| *source)
}

/// The identifier, and the spellings in which Kindred 0.1 may have stored it: that kept the case
/// of a source's code.
pub(crate) fn stored_spellings(identifier: &str) -> Vec<String> {
    let mut spellings = vec![identifier.to_owned()];
    for (source, codes) in SOURCES {
        let Some(number) = identifier.strip_prefix(source) else { continue };
        for code in codes.iter().filter(|code| !["dlc", "de-588"].contains(code)) {
            let upper = code.to_uppercase();
            spellings.push(format!("({upper}){number}"));
            spellings.push(format!("({}{}){number}", &upper[..1], &code[1..]));
        }
    }
    spellings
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
pub(crate) fn is_lc_name(number: &str) -> bool {
    let prefix = number.trim_end_matches(|c: char| c.is_ascii_digit());
    has_lc_shape(number) && ["n", "nb", "nn", "no", "nr", "ns"].contains(&prefix)
}

/// Also true of other files' numbers, such as Canadiana's `ncf10000001`.
pub(crate) fn has_lc_shape(number: &str) -> bool {
    let digits = number.trim_start_matches(|c: char| c.is_ascii_lowercase());
    number.starts_with('n')
        && matches!(digits.len(), 8 | 10)
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The IRI of the agent that an LC name number or a GND number identifies.
pub(crate) fn authority_iri(identifier: &str) -> Option<String> {
    AUTHORITIES.iter().find_map(|&(source, namespace)| {
        let number = identifier.strip_prefix(source)?;
        (source != LC || is_lc_name(number)).then(|| [namespace, &escaped(number)].concat())
    })
}

/// Text as one segment of an IRI.
pub(crate) fn escaped(text: &str) -> Cow<'_, str> {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_');
    utf8_percent_encode(text, RESERVED).into()
}

pub(crate) fn record_key(source: &str, number: &str) -> String {
    [&escaped(source), "/", &escaped(number)].concat()
}

/// Makes the IRIs that records do not supply.
#[derive(Debug, Clone)]
pub(crate) struct Minter {
    base: String,
}

impl Minter {
    pub(crate) fn new(base: Option<&str>) -> Self {
        let mut base = base.unwrap_or("urn:kindred:").to_owned();
        if !base.ends_with(['/', '#', ':']) {
            base.push('/');
        }
        Self { base }
    }

    /// The agent of the record with this escaped key.
    pub(crate) fn agent(&self, record_key: &str) -> String {
        [&self.base, "agent/", record_key].concat()
    }

    /// The agent of the record to which `source` gives this number.
    pub(crate) fn numbered_agent(&self, source: &str, number: &str) -> String {
        self.agent(&record_key(source, number))
    }

    /// The IRI in `folder` of what has this code.
    pub(crate) fn coded(&self, folder: &str, code: &str) -> NamedNode {
        NamedNode::new_unchecked([&self.base, folder, "/", &escaped(code)].concat())
    }

    /// An IRI in `folder` that depends on `parts` alone.
    pub(crate) fn hashed(&self, folder: &str, parts: &[&str]) -> NamedNode {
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
    pub(crate) fn is_placeholder(iri: &str) -> bool {
        iri.as_bytes()[..iri.len().saturating_sub(24)].ends_with(b"heading/")
    }

    /// The key of the record whose agent has this IRI, if it is one made here.
    pub(crate) fn record_key<'a>(&self, iri: &'a str) -> Option<&'a str> {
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
