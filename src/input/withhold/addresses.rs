//! Addresses that have an IRI. What is said of one is withheld, unless the node has another use:
//! people give a town or an institution as an address too.

use super::matcher::Match;
use crate::infer::Rules;
use crate::vocab::ns::k;
use oxrdf::vocab::rdf;
use oxrdf::{NamedOrBlankNode, Quad, Term, TermRef, TripleRef};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Addresses(FxHashMap<NamedOrBlankNode, Match>);

impl Addresses {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add(&mut self, object: &Term, found: Match) {
        if let Term::NamedNode(node) = object {
            self.0.insert(node.clone().into(), found);
        }
    }

    /// Takes a statement that is not withheld by its property.
    pub fn spare(&mut self, quad: &Quad, rules: &Rules) {
        if let Term::NamedNode(node) = &quad.object {
            self.0.remove(&NamedOrBlankNode::from(node.clone()));
        }
        if self.0.contains_key(&quad.subject) {
            let statement = TripleRef::from(quad.as_ref());
            let mut has_other_use = gives_agent_or_place(statement);
            rules.consequences(statement, |follows| has_other_use |= gives_agent_or_place(follows));
            if has_other_use {
                self.0.remove(&quad.subject);
            }
        }
    }

    pub fn find(&self, quad: &Quad) -> Option<&Match> {
        self.0.get(&quad.subject)
    }
}

fn gives_agent_or_place(triple: TripleRef) -> bool {
    let TermRef::NamedNode(object) = triple.object else { return false };
    // GeoNames calls a place a feature.
    let is_place = ["/Place", "#Feature"].iter().any(|name| object.as_str().ends_with(name));
    triple.predicate == k::RELATED_AGENT
        || triple.predicate == rdf::TYPE && (object == k::AGENT || is_place)
}
