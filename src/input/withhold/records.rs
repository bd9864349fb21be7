//! Withholding from a record, before any of it becomes a statement.

use super::matcher::{Ends, Match, Matcher};
use crate::input::record::{Description, Details};
use crate::vocab::ns::{dcterms, k};

impl Matcher {
    /// Removes what is withheld, and gives the match for each thing removed.
    pub fn trim(&mut self, description: &mut Description) -> Vec<Match> {
        let mut removed = Vec::new();
        let mut keeps = |found: Option<Match>| {
            let is_kept = found.is_none();
            removed.extend(found);
            is_kept
        };
        description.attributes.retain(|(property, _)| keeps(self.property(property)));

        let mut former_names = Vec::new();
        description.variants.retain(|variant| {
            let found = variant.designator.as_ref().and_then(|term| self.property(term));
            if found.as_ref().is_some_and(|found| found.ends == Ends::FormerNameIsObject) {
                former_names.push(variant.text.clone());
            }
            keeps(found)
        });
        description.variants.retain(|variant| {
            !former_names.contains(&variant.text) && keeps(self.property(k::VARIANT_NAME.as_str()))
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
