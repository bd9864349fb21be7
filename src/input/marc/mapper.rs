//! What one record says.

use oxrdf::{NamedNode, NamedNodeRef};

use super::numbers::Citing;
use super::provenance::provenance;
use super::record::{Field, Record};
use super::tracing::{Statement, Tracing};
use super::{attributes, identity, names};
use crate::input::catalog::Account;
use crate::input::record::identifiers::{authority_iri, escaped, record_key};
use crate::input::record::text::clean;
use crate::input::record::{
    Aliases, Attributes, Description, Identity, Kind, Link, Minter, NoAgent, Period, Redirect,
    Target, Value,
};

const UNDIFFERENTIATED: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("https://w3id.org/kindred/terms/undifferentiated");

#[derive(Clone)]
pub(crate) struct Mapper {
    aliases: Aliases,
    minter: Minter,
}

/// The 5XX fields that gave no link.
#[derive(Default)]
pub(super) struct OtherTracings {
    pub attributes: u64,
    /// By `NotAName`.
    pub not_to_agents: [u64; 3],
    pub on_skipped_records: u64,
}

impl Mapper {
    pub(crate) fn new(minter: Minter, aliases: Aliases) -> Self {
        Self { aliases, minter }
    }

    pub(crate) fn identity(&self, record: &Record) -> Identity {
        identity::identity(record, &self.minter)
    }

    /// The 5XX fields of a record that describes an agent.
    pub(crate) fn tracings<'a>(
        &'a self,
        record: &'a Record,
        identity: &'a Identity,
    ) -> impl Iterator<Item = (Field<'a>, Tracing)> {
        record.see_also().filter_map(|field| Some((field, self.tracing(field, identity)?)))
    }

    /// What a 5XX says in this record, if the record describes an agent.
    pub(crate) fn tracing(&self, field: Field<'_>, identity: &Identity) -> Option<Tracing> {
        let kind = identity.agent.as_ref().ok()?.heading.kind;
        Some(Tracing::of(field, kind, Citing::of(identity, &self.minter), &self.aliases))
    }

    /// The one spelling of what a `$0` or a `$1` of this record holds.
    pub(crate) fn identifier(&self, value: &str, identity: &Identity) -> Option<String> {
        Citing::of(identity, &self.minter).identifier(value)
    }

    pub(super) fn describe(
        &self,
        record: &Record,
        identity: &Identity,
        account: &mut Account,
        others: &mut OtherTracings,
    ) -> Description {
        let version = record.control("005").unwrap_or_default().to_owned();
        let mut description = Description { version, ..Description::default() };
        let agent = match &identity.agent {
            Ok(agent) => agent,
            Err(why) => {
                let status = char::from(record.leader_at(5));
                description.status = (*why == NoAgent::Deleted).then(|| status.into());
                description.redirects.extend(self.redirect(identity));
                others.on_skipped_records += record.see_also().count() as u64;
                return description;
            }
        };
        description.variants = names::variants(record, agent, &self.aliases, account);
        description.same_as = names::same_as(record, &identity.identifiers);
        description.provenance = provenance(record);

        let mut values = Attributes::new(agent.heading.kind);
        if agent.heading.kind == Kind::Person && record.is_undifferentiated() {
            values.state(UNDIFFERENTIATED.as_str(), Value::True);
        }
        record.fields().for_each(|field| attributes::read(field, &mut values));
        for (field, tracing) in self.tracings(record, identity) {
            match (tracing.statement, tracing.target) {
                (Statement::Attribute(attribute), _) => {
                    others.attributes += 1;
                    attributes::read_tracing(field, attribute.as_ref(), &mut values);
                }
                (_, Err(cause)) => others.not_to_agents[cause as usize] += 1,
                (Statement::Link { designators, .. }, Ok(to)) => {
                    account.count_unknown(tracing.unknown_terms);
                    let designators = designators.into_iter().map(NamedNode::into_string).collect();
                    let details = tracing.details;
                    description.links.push(Link { from: None, designators, to, details });
                }
            }
        }
        let dates = record.heading().and_then(|field| field.first('d'));
        if let Some(dates) = dates.filter(|_| agent.heading.kind == Kind::Person) {
            attributes::read_heading_dates(dates, &mut values);
        }
        description.attributes = values.finish();
        for field in record.tagged("373").filter(|field| field.has_any("st")) {
            description.links.extend(affiliations(field, Citing::of(identity, &self.minter)));
        }
        description
    }

    /// From the IRI that a replaced record had to that of the one record in its 682.
    fn redirect(&self, identity: &Identity) -> Option<Redirect> {
        let replacements = &identity.clues.replaced_by;
        let source = identity.source.as_deref();
        let mut new: Vec<_> =
            replacements.iter().filter_map(|number| authority_iri(number)).collect();
        if new.is_empty() {
            let keys = replacements.iter().filter_map(|number| own_key(number, source));
            new.extend(keys.map(|key| self.minter.agent(&key)));
        }
        new.dedup();
        let [new] = <[String; 1]>::try_from(new).ok()?;
        let old = identity::authoritys_iri(&identity.identifiers, source);
        let old = old.unwrap_or_else(|| self.minter.agent(&identity.key));
        (old != new).then_some(Redirect { old, new })
    }
}

/// The key of the record with this identifier, if it is of the same source.
fn own_key(identifier: &str, source: Option<&str>) -> Option<String> {
    let Some(source) = source else {
        return (!identifier.contains(['(', '/'])).then(|| escaped(identifier).into_owned());
    };
    let number = identifier.strip_prefix('(')?.strip_prefix(source)?.strip_prefix(')')?;
    Some(record_key(source, number))
}

/// A 373 with dates, as links that can carry them.
fn affiliations<'a>(field: Field<'a>, citing: Citing<'a>) -> impl Iterator<Item = Link> {
    let names = field.values('a').map(clean).filter(|name| !name.is_empty());
    names.map(move |name| {
        let mut to = Target::named(Kind::Body, name.into_owned());
        if field.values('a').count() == 1 {
            to.identifiers = citing.identifiers(field);
        }
        let mut link = Link::new(Link::AFFILIATION, to);
        let [start, end] = ['s', 't'].map(|code| field.first(code).unwrap_or_default());
        // Two digits are a century, and not a year of the first.
        match [start, end].iter().any(|date| (1..=2).contains(&date.trim().len())) {
            true => link.details.date = Some(format!("{start} - {end}").trim().to_owned()),
            false => link.details.set_period(Period::new(start, end)),
        }
        link
    })
}
