//! The rules by which a link finds its record.

use crate::input::record::identifiers::AUTHORITIES;
use crate::input::record::{Claim, Kind, Target, keys_sought_by};

/// A record that was merged may have been merged again. This also ends a circle.
pub(super) const MAX_REDIRECTS: usize = 8;

/// A record that answers to a key.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Holder {
    /// Empty for a deleted record.
    pub(crate) agent: String,
    /// Its place among the records read; none for one that was stored before.
    pub(crate) position: Option<usize>,
    pub(crate) kind: Kind,
    /// The identifiers of what took the place of a deleted record.
    pub(super) replaced_by: Vec<String>,
}

/// Looks up the records that answer to a key.
trait Holders<E>: FnMut(Claim, &str) -> Result<Vec<Holder>, E> {}

impl<E, F: FnMut(Claim, &str) -> Result<Vec<Holder>, E>> Holders<E> for F {}

fn host(iri: &str) -> Option<&str> {
    iri.split('/').nth(2)
}

fn distinct(mut found: Vec<Holder>) -> Vec<Holder> {
    found.sort_unstable();
    found.dedup_by(|a, b| a.agent == b.agent);
    found
}

fn holding<'a, E>(
    claim: Claim,
    keys: impl IntoIterator<Item = &'a String>,
    holders: &mut impl Holders<E>,
) -> Result<Vec<Holder>, E> {
    let mut found = Vec::new();
    for key in keys {
        found.extend(holders(claim, key)?);
    }
    Ok(found)
}

/// Those of `found` that are also among `others`, or all of them if none is.
fn narrowed(mut found: Vec<Holder>, others: &[Holder]) -> Vec<Holder> {
    let is_among_others = |holder: &Holder| others.iter().any(|other| other.agent == holder.agent);
    if found.iter().any(is_among_others) {
        found.retain(is_among_others);
    }
    found
}

/// The agents that a link may mean: one if it is resolved, more if it is ambiguous.
pub(super) fn resolve<E>(
    target: &Target,
    mut holders: impl FnMut(Claim, &str) -> Result<Vec<Holder>, E>,
) -> Result<Vec<Holder>, E> {
    let found = identified(target.possible_identifiers().cloned().collect(), &mut holders)?;
    // Other records may cite an LC or GND number; the record that it belongs to comes first.
    let owner = |iri| found.iter().find(|holder| holder.agent == iri);
    match found.len() {
        0 => {}
        1 => return Ok(found),
        _ => match target.own_iris().find_map(owner) {
            Some(owner) => return Ok(vec![owner.clone()]),
            None => return Ok(narrowed(found, &namesakes(target, &mut holders)?)),
        },
    }
    let mut named = namesakes(target, &mut holders)?;
    // A namesake with another number from the same authority is someone else, unless the number is dead.
    for (identifier, iri) in target.authority_iris() {
        if !named.is_empty() && holders(Claim::DeletedIdentifier, identifier)?.is_empty() {
            let mut namespaces = AUTHORITIES.iter().map(|(_, namespace)| namespace);
            let namespace = namespaces.find(|namespace| iri.starts_with(**namespace));
            named.retain(|holder| {
                !namespace.is_some_and(|namespace| holder.agent.starts_with(namespace))
            });
        }
    }
    if let Some(iri) = &target.iri {
        named.retain(|holder| host(&holder.agent) != host(iri));
    }
    // A local subfield may hold something else than a record's number, so the heading comes first.
    let mut numbered = identified(target.local_numbers.clone(), &mut holders)?;
    numbered.retain(|holder| holder.kind.agrees_with(target.kind));
    Ok(if named.is_empty() { numbered } else { narrowed(named, &numbered) })
}

/// The agents that have one of the identifiers, or had it, or took the place of its record.
fn identified<E>(
    mut identifiers: Vec<String>,
    holders: &mut impl Holders<E>,
) -> Result<Vec<Holder>, E> {
    for _ in 0..=MAX_REDIRECTS {
        for claim in [Claim::Identifier, Claim::FormerIdentifier] {
            let found = holding(claim, &identifiers, holders)?;
            if !found.is_empty() {
                return Ok(distinct(found));
            }
        }
        let deleted = holding(Claim::DeletedIdentifier, &identifiers, holders)?;
        identifiers = deleted.into_iter().flat_map(|holder| holder.replaced_by).collect();
        identifiers.sort_unstable();
        identifiers.dedup();
    }
    Ok(Vec::new())
}

/// The agents of the target's name and kind.
fn namesakes<E>(target: &Target, holders: &mut impl Holders<E>) -> Result<Vec<Holder>, E> {
    if target.name_claim() == Claim::Name {
        let mut named = distinct(holders(Claim::Name, &target.key)?);
        let is_of_its_kind = |holder: &Holder| holder.kind.agrees_with(target.kind);
        if !target.is_kind_guessed || named.iter().any(is_of_its_kind) {
            named.retain(is_of_its_kind);
        }
        return Ok(named);
    }
    for key in keys_sought_by(&target.key) {
        for claim in [Claim::Heading, Claim::OtherHeading] {
            let named = holders(claim, &key)?;
            if !named.is_empty() {
                return Ok(distinct(named));
            }
        }
    }
    Ok(Vec::new())
}
