//! Which properties, classes and words say something that is withheld.

use super::choices::{FORMER_NAMES, Withheld};
use crate::infer::{Rules, THAT, THIS};
use crate::input::record::Aliases;
use crate::vocab::ns::{k, owl};
use crate::vocab::shapes::NAMING;
use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, NamedNode, NamedNodeRef, TermRef, Triple, TripleRef};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a withheld property says of its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    /// The object is a value, which may have parts, as an address has.
    Value,
    /// The object is a name of the subject.
    Name,
    /// Both stay: only the link between them is withheld.
    Linked,
    FormerNameIsSubject,
    FormerNameIsObject,
}

#[derive(Clone)]
pub(super) struct Match {
    pub choice: Arc<str>,
    pub ends: Ends,
}

#[derive(Clone, Default)]
struct ClassMatch {
    /// Its members are withheld whole.
    of_members: Option<Match>,
    /// Being a member implies a withheld statement.
    of_membership: Option<Match>,
}

pub(super) struct Matcher {
    withheld: Withheld,
    aliases: Aliases,
    axioms: Vec<Triple>,
    rules: Arc<Rules>,
    properties: FxHashMap<String, Option<Match>>,
    classes: FxHashMap<String, ClassMatch>,
}

impl Matcher {
    pub fn new(withheld: Withheld, aliases: Aliases, axioms: Vec<Triple>) -> Self {
        Self {
            withheld,
            aliases,
            rules: Rules::with_axioms(axioms.iter().map(Triple::as_ref)),
            axioms,
            properties: FxHashMap::default(),
            classes: FxHashMap::default(),
        }
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The user's.
    pub fn axioms(&self) -> &[Triple] {
        &self.axioms
    }

    pub fn learn(&mut self, axioms: Vec<Triple>) {
        let axioms = [std::mem::take(&mut self.axioms), axioms].concat();
        *self = Self::new(self.withheld.clone(), self.aliases.clone(), axioms);
    }

    /// Whether the statement is withheld, or implies one that is, whatever else is stated.
    pub fn statement(&mut self, predicate: NamedNodeRef, object: TermRef) -> Option<Match> {
        self.property(predicate.as_str()).or_else(|| match (predicate, object) {
            (rdf::TYPE, TermRef::NamedNode(class)) => self.class(class).of_membership,
            (_, TermRef::Literal(text)) => {
                let choice = self.withheld.naming_text(predicate, text.value())?;
                Some(Match { choice: choice.into(), ends: Ends::Value })
            }
            _ => None,
        })
    }

    /// Whether the property is withheld, or implies one that is.
    pub fn property(&mut self, property: &str) -> Option<Match> {
        if let Some(known) = self.properties.get(property) {
            return known.clone();
        }
        let found = self.find(NamedNodeRef::new_unchecked(property)).or_else(|| {
            let direct = self.find(direct_twin(property)?.as_ref())?;
            Some(Match { ends: Ends::Value, ..direct })
        });
        self.properties.insert(property.to_owned(), found.clone());
        found
    }

    fn find(&self, property: NamedNodeRef) -> Option<Match> {
        let mut implied = Vec::new();
        // Some alignments hold only of nodes, and some only of text.
        for object in [THAT.into(), TermRef::from(LiteralRef::new_simple_literal(""))] {
            let statement = TripleRef::new(THIS, property, object);
            implied.push(statement);
            self.rules.consequences(statement, |consequence| implied.push(consequence));
        }
        let marker = implied.iter().find(|triple| {
            self.withheld.naming(triple.predicate).is_some_and(|choice| choice == FORMER_NAMES)
        });
        if let Some(marker) = marker {
            let is_swapped = marker.object == THIS.into();
            let ends =
                if is_swapped { Ends::FormerNameIsSubject } else { Ends::FormerNameIsObject };
            return Some(Match { choice: FORMER_NAMES.into(), ends });
        }
        let choice = implied.iter().find_map(|triple| self.withheld.naming(triple.predicate))?;
        let has_reciprocal = implied.iter().any(|triple| triple.subject == THAT.into());
        let is_name = implied.iter().any(|triple| NAMING.contains(&triple.predicate));
        let ends = match (is_name, has_reciprocal) {
            (true, _) => Ends::Name,
            (_, true) => Ends::Linked,
            _ => Ends::Value,
        };
        Some(Match { choice: choice.into(), ends })
    }

    /// Whether a link's own words, between semicolons, stand for a withheld property.
    pub fn role(&mut self, words: &str) -> Option<Match> {
        let meanings = words.split(';').flat_map(|words| self.aliases.meanings(words));
        let terms: Vec<_> = meanings.map(|meaning| meaning.term.clone()).collect();
        terms.iter().find_map(|term| self.property(term.as_str()))
    }

    /// Whether the statement shows its subject to be an address, or to describe a withheld link.
    pub fn description(&mut self, triple: TripleRef) -> Option<Match> {
        match (triple.predicate, triple.object) {
            (
                k::DESIGNATOR | rdf::PREDICATE | owl::ANNOTATED_PROPERTY,
                TermRef::NamedNode(property),
            ) => self.property(property.as_str()),
            (k::ROLE, TermRef::Literal(words)) => self.role(words.value()),
            (rdf::TYPE, TermRef::NamedNode(class)) => self.class(class).of_members,
            _ => None,
        }
    }

    fn class(&mut self, class: NamedNodeRef) -> ClassMatch {
        if let Some(known) = self.classes.get(class.as_str()) {
            return known.clone();
        }
        let mut implied = Vec::new();
        let membership = TripleRef::new(THIS, rdf::TYPE, class);
        self.rules.consequences(membership, |triple| implied.push(triple.into_owned()));
        implied.retain(|triple| triple.predicate != rdf::TYPE);
        let address = self.withheld.naming_class(class);
        let address = address.map(|choice| Match { choice: choice.into(), ends: Ends::Value });
        let found = ClassMatch {
            // RiC-O has a class of relationships for each designator.
            of_members: address
                .or_else(|| implied.iter().find_map(|triple| self.description(triple.as_ref()))),
            of_membership: implied
                .iter()
                .find_map(|triple| self.property(triple.predicate.as_str())),
        };
        self.classes.insert(class.as_str().to_owned(), found.clone());
        found
    }
}

/// Wikidata says each thing again through a node for the statement, by properties with the same number.
fn direct_twin(property: &str) -> Option<NamedNode> {
    const PROPERTIES: &str = "http://www.wikidata.org/prop/";
    let number = property.strip_prefix(PROPERTIES)?.rsplit('/').next()?;
    Some(NamedNode::new_unchecked([PROPERTIES, "direct/", number].concat()))
}
