//! What a 4XX or 5XX field says about the agent in the 1XX.

use oxrdf::{NamedNode, NamedNodeRef};

use super::heading::{heading, kind, relator_code};
use super::numbers::Citing;
use super::record::Field;
use super::remark;
use crate::input::record::text::clean;
use crate::input::record::{Aliases, Details, Heading, Kind, Meaning, NotAName, Role, Target};
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;

macro_rules! designator {
    ($name:literal) => {
        NamedNodeRef::new_unchecked(concat!("https://w3id.org/kindred/terms/", $name))
    };
}

pub(crate) const PREDECESSOR: NamedNodeRef<'static> = designator!("predecessor");
pub(crate) const SUCCESSOR: NamedNodeRef<'static> = designator!("successor");
const RELATIVE: NamedNodeRef<'static> = designator!("relative");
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
    pub(super) details: Details,
}

/// The terms of one field that are known in its place, and those that are not.
#[derive(Default)]
pub(super) struct Terms<'a> {
    pub(super) meanings: Vec<&'a Meaning>,
    pub(super) unknown: Vec<String>,
}

fn words(value: &str) -> String {
    clean(value).trim_end_matches([':', ' ', '.', ',']).to_owned()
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
                    unknown.push(words(value));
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
    /// Reads a 5XX of a record whose agent is of the kind `from`.
    pub(super) fn of(field: Field<'_>, from: Kind, citing: Citing, aliases: &Aliases) -> Self {
        let target = target(field, citing);
        let Terms { meanings, unknown } = Terms::of(field, from, aliases);
        let with_role = |role| {
            meanings
                .iter()
                .filter(move |meaning| meaning.role == role)
                .map(|meaning| meaning.term.clone())
        };
        let mut designators: Vec<_> = with_role(Role::Link).collect();
        let mut details = Details::default();
        if let Ok(target) = &target {
            unplaced_words(field, &unknown, [from, target.kind], aliases)
                .iter()
                .for_each(|words| details.add_role(words));
            for note in field.values('9').map(clean) {
                if let Some(remark) = note.strip_prefix("v:") {
                    refine(
                        &mut designators,
                        remark::designators(remark, from, target.kind, aliases),
                    );
                    details.add_role(remark.trim());
                } else if let Some(dates) = note.strip_prefix("Z:") {
                    details.set_date(dates.trim());
                }
            }
        }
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
        Self { target, statement, unknown_terms: unknown, details }
    }
}

fn target(field: Field<'_>, citing: Citing) -> Result<Target, NotAName> {
    let identifiers = citing.identifiers(field);
    let local_numbers = citing.local_numbers(field);
    let heading = heading(field).or_else(|cause| {
        // A link may be nothing but a number.
        let number = identifiers.iter().chain(&local_numbers).next();
        let label = number.filter(|_| cause == NotAName::Empty).ok_or(cause)?.clone();
        Ok(Heading { kind: kind(field)?, key: label.clone(), label })
    })?;
    Ok(Target { local_numbers, ..Target::headed(heading, identifiers) })
}

/// The words that no designator carries: unknown ones, and those for a relationship of names.
fn unplaced_words(
    field: Field<'_>,
    unknown: &[String],
    [from, to]: [Kind; 2],
    aliases: &Aliases,
) -> Vec<String> {
    let is_between_names = |value: &&str| {
        let meanings = aliases.meanings(value);
        let mut holding =
            meanings.iter().filter(|meaning| meaning.holds(from, Some(to))).peekable();
        holding.peek().is_some() && holding.all(|meaning| meaning.role == Role::Name)
    };
    let values = field.values('4').chain(field.values('i'));
    let mut unplaced = unknown.to_vec();
    for value in values.filter(is_between_names).map(words) {
        if !unplaced.contains(&value) {
            unplaced.push(value);
        }
    }
    unplaced
}

/// A remark says more than a code for any kinship or none, and does not overrule another code.
fn refine(designators: &mut Vec<NamedNode>, mut remarked: Vec<NamedNode>) {
    let is_below = |narrow: &NamedNode, broad: &NamedNode| {
        Vocabulary::in_force().is_at_or_below(narrow.as_ref(), broad.as_ref())
    };
    remarked.retain(|narrow| {
        *narrow != k::RELATED_AGENT
            && designators.iter().all(|coded| *coded == RELATIVE || is_below(narrow, coded))
    });
    designators.retain(|coded| !remarked.iter().any(|narrow| is_below(narrow, coded)));
    designators.extend(remarked);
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
