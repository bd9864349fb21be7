//! What a 4XX or 5XX field says about the agent in the 1XX.

use oxrdf::{NamedNode, NamedNodeRef};

use super::heading::{heading, kind, relator_code};
use super::record::Field;
use crate::input::record::identifiers::{canonical, is_lc_name};
use crate::input::record::text::{clean, without_blanks};
use crate::input::record::{Aliases, Heading, Kind, Meaning, Minter, NotAName, Role, Target};
use crate::vocab::ns::k;

macro_rules! designator {
    ($name:literal) => {
        NamedNodeRef::new_unchecked(concat!("https://w3id.org/kindred/terms/", $name))
    };
}

pub(crate) const PREDECESSOR: NamedNodeRef<'static> = designator!("predecessor");
pub(crate) const SUCCESSOR: NamedNodeRef<'static> = designator!("successor");
const HIERARCHICAL_SUPERIOR: NamedNodeRef<'static> = designator!("hierarchicalSuperior");

#[derive(Debug)]
pub(crate) enum Statement {
    Link {
        /// Never empty: `k:relatedAgent` if the field says no more.
        designators: Vec<NamedNode>,
        /// The designator is from `$w`.
        coded: bool,
    },
    Attribute(NamedNode),
}

/// A 5XX, read.
#[derive(Debug)]
pub(crate) struct Tracing {
    pub(crate) target: Result<Target, NotAName>,
    pub(crate) statement: Statement,
    pub(crate) unknown_terms: Vec<String>,
}

/// The terms of one field that are known in its place, and those that are not.
#[derive(Default)]
pub(super) struct Terms<'a> {
    pub(super) meanings: Vec<&'a Meaning>,
    pub(super) unknown: Vec<String>,
}

impl<'a> Terms<'a> {
    /// Reads `$4`, then `$i`, then the relator term, until one says something specific.
    pub(super) fn of(field: Field<'_>, from: Kind, aliases: &'a Aliases) -> Self {
        let (to, in_4xx) = (kind(field).ok(), field.tag.starts_with('4'));
        let mut terms = Self::default();
        let mut understood = false;
        for code in ['4', 'i', relator_code(field)] {
            let understood_before = understood;
            let mut unknown = Vec::new();
            for value in field.values(code).filter(|value| value.contains(char::is_alphanumeric)) {
                // GND follows each code with the same thing as an IRI, which knows nothing of the ends.
                if understood && value.contains("d-nb.info/standards/") {
                    continue;
                }
                let meanings = aliases.meanings(value);
                let in_place: Vec<_> = meanings
                    .iter()
                    .filter(|meaning| (meaning.role == Role::Name) == in_4xx)
                    .collect();
                if meanings.is_empty() || (in_place.is_empty() && !in_4xx) {
                    unknown.push(clean(value).trim_end_matches([':', ' ', '.', ',']).to_owned());
                    continue;
                }
                understood = true;
                let specific = |meaning: &&Meaning| {
                    meaning.term != k::RELATED_AGENT && meaning.term != k::VARIANT_NAME
                };
                terms.meanings.extend(
                    in_place
                        .into_iter()
                        .copied()
                        .filter(|meaning| meaning.holds(from, to))
                        .filter(specific),
                );
            }
            // A `$4` and a `$i` say one thing twice, so it is unknown only if neither is understood.
            if understood && !understood_before {
                terms.unknown = if code == 'i' { unknown } else { Vec::new() };
            } else if !understood && !unknown.is_empty() {
                terms.unknown = unknown;
            }
            if !terms.meanings.is_empty() {
                break;
            }
        }
        terms
    }
}

impl Tracing {
    /// Reads a 5XX of a record that `source` numbers, and whose agent is of the kind `from`.
    pub(super) fn of(
        field: Field<'_>,
        from: Kind,
        source: Option<&str>,
        aliases: &Aliases,
        minter: &Minter,
    ) -> Self {
        let target = heading(field)
            .map(|heading| Target::headed(heading, identifiers(field, source, minter)));
        let target = target.or_else(|cause| {
            // A link may be nothing but a `$0`.
            let identifiers = identifiers(field, source, minter);
            let label =
                identifiers.first().filter(|_| cause == NotAName::Empty).ok_or(cause)?.clone();
            let heading = Heading { kind: kind(field)?, key: label.clone(), label };
            Ok(Target::headed(heading, identifiers))
        });
        let Terms { meanings, unknown } = Terms::of(field, from, aliases);
        let with_role = |role| {
            meanings
                .iter()
                .filter(move |meaning| meaning.role == role)
                .map(|meaning| meaning.term.clone())
        };
        let mut designators: Vec<_> = with_role(Role::Link).collect();
        designators.sort_unstable();
        designators.dedup();
        let statement = match with_role(Role::Attribute).next() {
            Some(attribute) if designators.is_empty() => Statement::Attribute(attribute),
            _ if designators.is_empty() => {
                let coded = target.as_ref().ok().and_then(|target| coded(field, from, target.kind));
                Statement::Link {
                    designators: vec![coded.unwrap_or(k::RELATED_AGENT).into_owned()],
                    coded: coded.is_some(),
                }
            }
            _ => Statement::Link { designators, coded: false },
        };
        Self { target, statement, unknown_terms: unknown }
    }
}

/// The designator that the first position of `$w` stands for.
fn coded(field: Field<'_>, from: Kind, to: Kind) -> Option<NamedNodeRef<'static>> {
    let kind = Some(from.broad()).filter(|kind| *kind == to.broad() && *kind != Kind::Person)?;
    match field.first('w')?.trim_end().chars().next()? {
        'a' => Some(PREDECESSOR),
        'b' => Some(SUCCESSOR),
        't' if kind == Kind::Body => Some(HIERARCHICAL_SUPERIOR),
        _ => None,
    }
}

fn identifiers(field: Field<'_>, source: Option<&str>, minter: &Minter) -> Vec<String> {
    let mut identifiers = Vec::new();
    for (_, value) in field.subfields().filter(|(code, _)| matches!(code, '0' | '1')) {
        let identifier = match minter.record_key(value.trim()) {
            Some(key) => {
                let key = percent_encoding::percent_decode_str(key).decode_utf8_lossy();
                key.split_once('/').map_or_else(
                    || canonical(&key, None),
                    |(source, number)| canonical(number, Some(source)),
                )
            }
            None if is_lc_name(&without_blanks(value)) => canonical(value, Some("DLC")),
            None => canonical(value, source),
        };
        identifiers.extend(identifier);
    }
    identifiers.dedup();
    identifiers
}
