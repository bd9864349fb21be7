//! What the user has chosen to withhold.

use crate::error::{Error, Result};
use crate::input::record::identifiers::after_scheme;
use crate::vocab::Vocabulary;
use crate::vocab::ns::{self, NAMESPACE, k};
use oxrdf::{NamedNode, NamedNodeRef};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::fmt;

pub(super) const GENDER: &str = "gender";
pub(super) const ADDRESS: &str = "address";
pub(super) const FORMER_NAMES: &str = "former-names";

/// The local names that properties for these have in vocabularies with no alignment.
const GENDER_NAMES: &[&str] = &["gender", "hasGender", "sex", "hasSex"];
const ADDRESS_NAMES: &[&str] = &[
    "address",
    "hasAddress",
    "hasAffiliationAddress",
    "streetAddress",
    "street-address",
    "extendedAddress",
    "fullAddress",
    "postalCode",
    "postal-code",
    "postcode",
    "email",
    "hasEmail",
    "mbox",
    "mbox_sha1sum",
];

/// What cataloguers write for a gender in fields that are meant for something else, such as 368 and 376.
const GENDER_WORDS: &[&str] = &[
    "male",
    "males",
    "female",
    "females",
    "man",
    "men",
    "woman",
    "women",
    "transgender people",
    "transgender men",
    "transgender women",
    "gender minorities",
    "non-binary people",
    "intersex people",
];

/// A publisher's host with its numbers, each of which it uses in several namespaces.
type Numbers = [(&'static str, &'static [&'static str]); 2];
const GENDER_NUMBERS: Numbers = [("wikidata.org", &["P21"]), ("rdaregistry.info", &["P50116"])];
const ADDRESS_NUMBERS: Numbers = [
    ("wikidata.org", &["P669", "P968", "P6375"]),
    ("rdaregistry.info", &["P50036", "P50114", "P50418", "P50419", "P50420"]),
];

/// Each choice is `gender`, `address`, `former-names` or the IRI of a property.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Withheld(BTreeSet<String>);

impl Withheld {
    /// The choices that have a name.
    pub fn personal() -> Self {
        Self([GENDER, ADDRESS, FORMER_NAMES].map(str::to_owned).into())
    }

    pub fn parse<'a>(items: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        Ok(Self(items.into_iter().map(choice).collect::<Result<_>>()?))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.0.is_superset(&other.0)
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(&self.0 | &other.0)
    }

    /// The choice under which the members of the class are withheld.
    pub(super) fn naming_class(&self, class: NamedNodeRef) -> Option<&str> {
        let is_address = ["Address", "PostalAddress"].contains(&local_name(class));
        (is_address && self.0.contains(ADDRESS)).then_some(ADDRESS)
    }

    /// The choice under which the text is withheld, though its property is a general one.
    pub(super) fn naming_text(&self, property: NamedNodeRef, text: &str) -> Option<&str> {
        let name = property.as_str().strip_prefix(NAMESPACE)?;
        let is_gender = ["otherInformation", "otherDesignation"].contains(&name)
            && GENDER_WORDS
                .iter()
                .any(|word| word.eq_ignore_ascii_case(text.trim_end_matches('.')));
        (is_gender && self.0.contains(GENDER)).then_some(GENDER)
    }

    /// The choice that names this very property.
    pub(super) fn naming(&self, property: NamedNodeRef) -> Option<&str> {
        let is_named = |choice: &&String| match choice.as_str() {
            GENDER => is_among(property, GENDER_NAMES, &GENDER_NUMBERS),
            ADDRESS => is_among(property, ADDRESS_NAMES, &ADDRESS_NUMBERS),
            FORMER_NAMES => property == k::NAME_BEFORE_GENDER_CHANGE,
            iri => without_scheme(property.as_str()) == without_scheme(iri),
        };
        self.0.iter().find(is_named).map(String::as_str)
    }
}

/// Publishers such as schema.org use one vocabulary under both schemes.
fn without_scheme(iri: &str) -> &str {
    after_scheme(iri).unwrap_or(iri)
}

fn local_name(iri: NamedNodeRef<'_>) -> &str {
    iri.as_str().rsplit(['/', '#', ':']).next().unwrap_or_default()
}

fn is_among(property: NamedNodeRef, names: &[&str], numbers: &Numbers) -> bool {
    let iri = property.as_str();
    let local = local_name(property);
    names.iter().any(|name| name.eq_ignore_ascii_case(local))
        || numbers.iter().any(|(host, numbers)| numbers.contains(&local) && iri.contains(host))
}

fn choice(item: &str) -> Result<String> {
    let item = item.trim().trim_start_matches('<').trim_end_matches('>');
    let word = item.to_lowercase().replace(['_', ' '], "-");
    if [GENDER, ADDRESS, FORMER_NAMES].contains(&word.as_str()) {
        return Ok(word);
    }
    let refusal = |hint: &str| {
        Error::usage(format!(
            "cannot withhold \"{item}\": name gender, address, former-names, or a property such as k:dateOfBirth{hint}"
        ))
    };
    let iri = if item.contains(':') { ns::expand(item) } else { format!("{NAMESPACE}{item}") };
    let is_full =
        iri.contains("://") || iri.starts_with("urn:") && !iri.starts_with("urn:kindred:");
    let property = NamedNode::new(iri).ok().filter(|_| is_full && !item.is_empty());
    let property = property.ok_or_else(|| refusal(""))?;
    let vocabulary = Vocabulary::in_force();
    if vocabulary.is_unknown(property.as_ref()) {
        let nearest = vocabulary.nearest(property.as_str());
        let hint =
            nearest.map(|term| format!("; did you mean {}?", ns::shorten(term.iri.as_str())));
        return Err(refusal(&hint.unwrap_or_default()));
    }
    if vocabulary.classes().any(|class| class.iri == property) {
        return Err(refusal("; this is a class"));
    }
    Ok(property.into_string())
}

impl fmt::Display for Withheld {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let choices: Vec<_> = self.0.iter().map(|choice| ns::shorten(choice)).collect();
        formatter.write_str(&choices.join(","))
    }
}
