//! A library's practice: which reciprocals it writes, and how. docs/marc.md gives the format.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use oxrdf::{NamedNode, NamedNodeRef};
use serde::Deserialize;

use super::stamp::Stamp;
use crate::input::record::{Aliases, Kind};
use crate::vocab::Vocabulary;

pub(crate) const BUILT_IN_PROFILES: [(&str, &str); 2] = [
    ("naco", include_str!("../../../vocab/marc/profiles/naco.toml")),
    ("gnd", include_str!("../../../vocab/marc/profiles/gnd.toml")),
];

/// The subfields of a new field, where `a` is the whole heading.
const ORDER: &str = "wia40179";

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Profile {
    /// Write no reciprocal that no rule lists.
    only_listed: bool,
    order: Order,
    /// None stands for the forms that the link has.
    pub(super) identifiers: Option<Vec<IdentifierForm>>,
    /// Cite a 151 in a 510, unless the record that gains the field is a 151 too.
    pub(super) jurisdiction_as_510: bool,
    /// Answer `$w nnnc` with the same.
    pub(super) keep_nnnc: bool,
    pub(super) stamp: Stamp,
    reciprocal: Vec<Rule>,
    /// The words for `$9 v:`.
    remarks: BTreeMap<Designator, Text>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Rule {
    /// Those of the new field. Empty for any, as are the next three.
    designators: Vec<Designator>,
    /// The kinds of record that gain the field.
    record: Vec<Kind>,
    /// The kinds of agent that the field cites.
    heading: Vec<Kind>,
    /// The link has one of these in `$4`.
    link_codes: Vec<String>,
    skip: bool,
    /// For `$i`. Empty for none.
    pub label: Option<Text>,
    /// For `$4`.
    pub codes: Vec<Text>,
}

/// What a rule is chosen by.
pub(super) struct Case<'a> {
    pub designator: NamedNodeRef<'a>,
    pub record: Kind,
    pub heading: Kind,
    pub link_codes: Vec<&'a str>,
}

/// The value of a subfield.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Text(pub String);

/// With `*` after its name, it stands for those below it too.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
struct Designator {
    iri: NamedNode,
    includes_narrower: bool,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub(super) enum IdentifierForm {
    /// The number by which the record is usually cited.
    Number,
    Uri,
    /// The number of one source, such as `(DE-588)`.
    Source(String),
}

#[derive(Debug, Default, Deserialize)]
#[serde(try_from = "String")]
struct Order(String);

impl TryFrom<String> for Text {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match text.contains(char::is_control) {
            true => Err("a subfield cannot hold a line break or another control character"),
            false => Ok(Self(text)),
        }
    }
}

impl TryFrom<String> for Designator {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let bare = name.trim_end_matches('*');
        match Aliases::default().designators(bare).first() {
            Some(iri) => Ok(Self { iri: iri.into_owned(), includes_narrower: bare != name }),
            None => Err(not_a_designator(bare)),
        }
    }
}

pub(crate) fn not_a_designator(name: &str) -> String {
    let nearest = Vocabulary::in_force().nearest(name);
    let hint = nearest.map(|term| format!("; did you mean \"{}\"?", term.label));
    format!("\"{name}\" is not a designator between agents{}", hint.unwrap_or_default())
}

impl TryFrom<String> for IdentifierForm {
    type Error = &'static str;

    fn try_from(form: String) -> Result<Self, Self::Error> {
        match form.to_lowercase().as_str() {
            "number" => Ok(Self::Number),
            "uri" => Ok(Self::Uri),
            _ if form.starts_with('(') && form.ends_with(')') => Ok(Self::Source(form)),
            _ => Err("expected number, uri, or a source in brackets such as (DE-588)"),
        }
    }
}

impl TryFrom<String> for Order {
    type Error = String;

    fn try_from(codes: String) -> Result<Self, String> {
        match codes.chars().all(|code| ORDER.contains(code)) {
            true => Ok(Self(codes)),
            false => Err(format!("expected some of the subfield codes {ORDER}")),
        }
    }
}

impl Designator {
    fn covers(&self, designator: NamedNodeRef<'_>) -> bool {
        self.iri == designator
            || self.includes_narrower
                && Vocabulary::in_force().is_at_or_below(designator, self.iri.as_ref())
    }
}

impl Rule {
    fn fits(&self, case: &Case) -> bool {
        let has_kind = |kinds: &[Kind], kind: Kind| {
            kinds.is_empty() || kinds.contains(&kind) || kinds.contains(&kind.broad())
        };
        let has_code = |code: &String| case.link_codes.contains(&code.as_str());
        (self.designators.is_empty() || self.designators.iter().any(|d| d.covers(case.designator)))
            && has_kind(&self.record, case.record)
            && has_kind(&self.heading, case.heading)
            && (self.link_codes.is_empty() || self.link_codes.iter().any(has_code))
    }
}

impl Profile {
    pub fn parse(toml: &str) -> Result<Self, String> {
        toml::from_str(toml).map_err(|error| error.to_string().trim_end().to_owned())
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let is_named = |(known, _): &&(&str, &str)| known.eq_ignore_ascii_case(name.trim());
        let (name, toml) = BUILT_IN_PROFILES.iter().find(is_named)?;
        Some(Self::parse(toml).unwrap_or_else(|cause| panic!("{name}.toml: {cause}")))
    }

    /// The first rule that fits. None if the reciprocal is not written.
    pub(super) fn rule(&self, case: &Case) -> Option<&Rule> {
        static PLAIN: LazyLock<Rule> = LazyLock::new(Rule::default);
        let listed = self.reciprocal.iter().find(|rule| rule.fits(case));
        listed.or((!self.only_listed).then_some(&PLAIN)).filter(|rule| !rule.skip)
    }

    pub(super) fn remark(&self, designator: NamedNodeRef<'_>) -> Option<&str> {
        let (_, words) = self.remarks.iter().find(|(listed, _)| listed.covers(designator))?;
        Some(&words.0)
    }

    /// Where a subfield stands in a new field.
    pub(super) fn rank(&self, code: char) -> usize {
        self.order.0.chars().chain(ORDER.chars()).position(|listed| listed == code).unwrap_or(0)
    }
}
