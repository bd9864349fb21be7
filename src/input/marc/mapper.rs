//! What one record says.

use oxrdf::{NamedNode, NamedNodeRef};

use super::record::{Field, Record};
use super::tracing::{Statement, Terms, Tracing};
use super::{attributes, heading, identity};
use crate::input::catalog::Account;
use crate::input::record::{
    Agent, Aliases, Attributes, Description, Details, Identity, Kind, Link, Minter, NoAgent, Value,
    Variant,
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
        record.see_also().filter_map(|field| {
            let kind = identity.agent.as_ref().ok()?.heading.kind;
            Some((
                field,
                Tracing::of(field, kind, identity.source.as_deref(), &self.aliases, &self.minter),
            ))
        })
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
                others.on_skipped_records += record.see_also().count() as u64;
                return description;
            }
        };
        description.variants = self.variants(record, agent, account);

        let mut values = Attributes::new(agent.heading.kind);
        if agent.heading.kind == Kind::Person && record.fixed(32) == Some(b'b') {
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
                    let details = Details::default();
                    description.links.push(Link { from: None, designators, to, details });
                }
            }
        }
        description.attributes = values.finish();
        description
    }

    fn variants(&self, record: &Record, agent: &Agent, account: &mut Account) -> Vec<Variant> {
        let mut variants = Vec::new();
        let is_variant =
            |field: &Field| field.tag.starts_with('4') && heading::kind(*field).is_ok();
        for field in record.fields().filter(is_variant) {
            let text = heading::label(field);
            if text.is_empty() || text == agent.heading.label {
                continue;
            }
            if field.has_any("4iej") {
                let terms = Terms::of(field, agent.heading.kind, &self.aliases);
                variants.extend(terms.meanings.iter().map(|meaning| Variant {
                    text: text.clone(),
                    designator: Some(meaning.term.as_str().to_owned()),
                }));
                account.count_unknown(terms.unknown);
            }
            variants.push(Variant::plain(text));
        }
        variants
    }
}
