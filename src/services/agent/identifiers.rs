//! The properties that give an agent an identifier.

use super::joins::DEPRECATED_IRI;
use crate::vocab::ns::{CONTROL_NUMBER, expand};
use oxrdf::{NamedNode, NamedNodeRef};
use std::sync::LazyLock;

/// Each with the code of the authority, where its values are bare numbers of one.
pub(super) static IDENTIFYING: LazyLock<Vec<(NamedNode, Option<&str>)>> = LazyLock::new(|| {
    let general = [
        "dcterms:identifier",
        "k:assignedIdentifier",
        "rico:identifier",
        "schema:identifier",
        "https://schema.org/identifier",
        CONTROL_NUMBER.as_str(),
        "gndo:oldAuthorityNumber",
        "http://d-nb.info/standards/elementset/gnd#oldAuthorityNumber",
    ];
    let general = general.into_iter().chain(DEPRECATED_IRI.map(NamedNodeRef::as_str));
    let rda = ["P50006", "P50052", "P50094", "P50383", "P50384"]
        .into_iter()
        .flat_map(|element| ["", "datatype/", "object/"].map(|set| format!("rdaa:{set}{element}")));
    let of_one_authority = [
        ("gndo:gndIdentifier", "DE-588"),
        ("http://d-nb.info/standards/elementset/gnd#gndIdentifier", "DE-588"),
        ("wdt:P213", "isni"),
        ("wdt:P214", "viaf"),
        ("wdt:P227", "DE-588"),
        ("wdt:P244", "DLC"),
        ("wdt:P245", "ulan"),
        ("wdt:P268", "bnf"),
        ("wdt:P269", "idref"),
        ("wdt:P496", "orcid"),
        ("wdt:P6782", "ror"),
    ];
    let names = general.map(str::to_owned).chain(rda).map(|name| (name, None));
    let names = names.chain(of_one_authority.map(|(name, code)| (name.to_owned(), Some(code))));
    names.map(|(name, code)| (NamedNode::new_unchecked(expand(&name)), code)).collect()
});

pub(crate) fn is_identifier(property: NamedNodeRef) -> bool {
    IDENTIFYING.iter().any(|(known, _)| *known == property)
}

/// The code of the authority whose numbers the property gives, as `wdt:P214` gives VIAF's.
pub(crate) fn authority_of_property(property: NamedNodeRef) -> Option<&'static str> {
    IDENTIFYING.iter().find(|(known, _)| *known == property)?.1
}
