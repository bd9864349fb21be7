//! The nodes that stand for a link, in each of the ways that sources model them.

use super::identity::Identity;
use super::occurrence::Occurrence;
use super::reader::Agents;
use super::{Node, iri};
use crate::infer::as_node;
use crate::vocab::ns::k;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TripleRef};

/// A relation that connects more agents than this is no link between each two.
const MAX_ENDS: usize = 100;

const RANK: NamedNodeRef = iri!("http://wikiba.se/ontology#rank");
const DEPRECATED: NamedNodeRef = iri!("http://wikiba.se/ontology#DeprecatedRank");

/// RiC-O's relations that have no direction. All but the first are of version 0.2.
const CONNECTS: [NamedNodeRef; 8] = [
    iri!(rico: "relationConnects"),
    iri!(rico: "agentRelationConnects"),
    iri!(rico: "familyRelationConnects"),
    iri!(rico: "spouseRelationConnects"),
    iri!(rico: "siblingRelationConnects"),
    iri!(rico: "workRelationConnects"),
    iri!(rico: "knowingRelationConnects"),
    iri!(rico: "correspondenceRelationConnects"),
];

impl<'a> Agents<'a> {
    pub(super) fn relationships_at(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let ends = [k::RELATIONSHIP_FROM, k::RELATIONSHIP_TO].into_iter().chain(CONNECTS);
        let ends = ends.take_while(|_| self.has_relationships);
        let triples =
            ends.flat_map(move |end| self.index.triples(None, Some(end), Some(node.into())));
        triples.map(|triple| triple.subject).filter(|node| self.is_relationship(*node))
    }

    /// Every `k:Relationship`.
    pub fn relationships(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let typed = self.index.triples(None, Some(rdf::TYPE), Some(k::RELATIONSHIP.into()));
        typed.map(|triple| triple.subject)
    }

    pub fn occurrence(&self, relationship: Node<'a>) -> Occurrence<'a> {
        Occurrence::read(self.index, relationship)
    }

    pub(super) fn occurrence_for(
        &self,
        agent: &Identity,
        relationship: Node<'a>,
    ) -> Occurrence<'a> {
        let occurrence = self.occurrence(relationship);
        let has_roles_reversed = !occurrence.roles.is_empty()
            && !self.told_by(relationship).iter().any(|link| agent.has(link.subject));
        Occurrence { has_roles_reversed, ..occurrence }
    }

    /// The links that a `k:Relationship` stands for, whether or not the data has them as triples.
    pub fn told_by(&self, node: Node<'a>) -> Vec<TripleRef<'a>> {
        if self.index.contains(TripleRef::new(node, RANK, DEPRECATED)) {
            return Vec::new();
        }
        let ends = |end| self.index.objects(node, end).filter_map(as_node).take(MAX_ENDS);
        let mut pairs = Vec::from_iter(
            ends(k::RELATIONSHIP_FROM).flat_map(|a| ends(k::RELATIONSHIP_TO).map(move |b| (a, b))),
        );
        let mut designators = Vec::from_iter(ends(k::DESIGNATOR).filter_map(|node| match node {
            Node::NamedNode(designator) => Some(designator),
            Node::BlankNode(_) => None,
        }));
        if pairs.is_empty() {
            let connected = Vec::from_iter(CONNECTS.into_iter().flat_map(ends));
            for (position, a) in connected.iter().enumerate() {
                pairs.extend(connected[position + 1..].iter().map(|b| (*a, *b)));
            }
            designators.retain(|p| self.meaning(*p).backwards.contains(p));
        }
        if pairs.is_empty() {
            return self.told_by_role(node);
        }
        if designators.is_empty() {
            designators.push(k::RELATED_AGENT);
        }
        let links = |(a, b)| designators.iter().map(move |p| TripleRef::new(a, *p, b));
        pairs.into_iter().flat_map(links).collect()
    }

    /// A role of schema.org stands in the place of the object, and repeats the property.
    fn told_by_role(&self, role: Node<'a>) -> Vec<TripleRef<'a>> {
        let is_link =
            |triple: &TripleRef<'a>| self.meaning(triple.predicate).implies(k::RELATED_AGENT);
        let incoming = self.index.stated(None, None, Some(role.into())).filter(is_link);
        let links = incoming.take(MAX_ENDS).flat_map(|link| {
            let onwards = self.index.stated(Some(role), Some(link.predicate), None).take(MAX_ENDS);
            onwards.map(move |onward| TripleRef { object: onward.object, ..link })
        });
        links
            .filter(|link| !link.object.is_literal() && link.object != link.subject.into())
            .collect()
    }
}
