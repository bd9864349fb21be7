//! Withholding from a record, before any of it becomes a statement.

use super::former_names::{folded, forms};
use super::matcher::{Ends, Match, Matcher};
use crate::input::record::{Description, Details, Heading, Identity, Value};
use crate::vocab::ns::{dcterms, k};
use oxrdf::{LiteralRef, NamedNodeRef};

impl Matcher {
    /// Removes what is withheld, and gives the match for each thing removed.
    pub fn trim(&mut self, identity: &mut Identity, description: &mut Description) -> Vec<Match> {
        let mut removed = Vec::new();
        let mut keeps = |found: Option<Match>| {
            let is_kept = found.is_none();
            removed.extend(found);
            is_kept
        };
        description.attributes.retain(|(property, value)| {
            keeps(match value {
                Value::Text(text) => {
                    let text = LiteralRef::new_simple_literal(text);
                    self.statement(NamedNodeRef::new_unchecked(property), text.into())
                }
                _ => self.property(property),
            })
        });

        let mut former_names = Vec::new();
        let mut former_heading = None;
        description.variants.retain(|variant| {
            let found = variant.designator.as_ref().and_then(|term| self.property(term));
            match (found.as_ref().map(|found| found.ends), &mut identity.agent) {
                (Some(Ends::FormerNameIsObject), _) => former_names.push(folded(&variant.text)),
                // The heading is the former name, so the later one takes its place.
                (Some(Ends::FormerNameIsSubject), Ok(agent)) if former_heading.is_none() => {
                    former_heading = Some(folded(&agent.heading.label));
                    agent.heading = Heading::new(agent.heading.kind, variant.text.clone());
                    identity.clues.other_headings.clear();
                }
                _ => {}
            }
            keeps(found)
        });
        former_names.extend(former_heading);
        description.variants.retain(|variant| {
            (former_names.is_empty()
                || !forms(&variant.text).iter().any(|form| former_names.contains(form)))
                && keeps(self.property(k::VARIANT_NAME.as_str()))
        });

        description.links.retain_mut(|link| {
            let found = self.trim_link(&mut link.designators, &mut link.details);
            let is_gone = found.is_some() && link.designators.is_empty();
            keeps(found);
            !is_gone
        });
        removed
    }

    /// A link that is withheld whole is left with no designator.
    pub fn trim_link(
        &mut self,
        designators: &mut Vec<String>,
        details: &mut Details,
    ) -> Option<Match> {
        if let Some(found) = details.role.as_ref().and_then(|words| self.role(words)) {
            designators.clear();
            return Some(found);
        }
        let texts = [
            (k::RELATIONSHIP_START, &mut details.start),
            (k::RELATIONSHIP_END, &mut details.end),
            (k::RELATIONSHIP_DATE, &mut details.date),
            (k::ROLE, &mut details.role),
        ];
        let mut removed = None;
        for (property, text) in texts {
            if let Some(found) = self.property(property.as_str()).filter(|_| text.is_some()) {
                *text = None;
                removed = Some(found);
            }
        }
        if let Some(found) = self.property(dcterms::SOURCE.as_str())
            && !details.sources.is_empty()
        {
            details.sources.clear();
            removed = Some(found);
        }
        designators.retain(|designator| {
            let found = self.property(designator);
            let is_kept = found.is_none();
            removed = found.or(removed.take());
            is_kept
        });
        removed
    }
}
