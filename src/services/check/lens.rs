//! Stated triples seen through the rule table: what a node is, what it is called, what a link means.

use super::declared::Declared;
use super::kinds::{Classes, Kinds, classes};
use super::memo::Memo;
use super::party::Party;
use crate::budget;
use crate::error::Result;
use crate::infer::{Rules, THAT, THIS, as_node};
use crate::services::agent::{Agents, Life};
use crate::store::{Index, Mark};
use crate::vocab::ns::CONTROL_NUMBER;
use crate::vocab::shapes::{Constraint, NAMING};
use crate::vocab::{Term as Definition, Vocabulary};
use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{
    NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef as Node, Term, TermRef, Triple,
    TripleRef,
};
use rustc_hash::FxHashSet;

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

/// One of Kindred's properties that a stated predicate implies.
pub(super) struct Meaning {
    pub term: Arc<Definition>,
    /// The stated subject is the term's object.
    pub swapped: bool,
    pub constraints: Vec<(Constraint, Kinds)>,
}

fn depth(term: &Definition) -> usize {
    let parents =
        term.parents.iter().filter_map(|parent| Vocabulary::in_force().term(parent.as_ref()));
    parents.map(|parent| depth(parent) + 1).max().unwrap_or(0)
}

/// Those who bear a name. There may be thousands, if the data has one node for every "Smith".
pub(super) struct Bearers {
    pub nodes: IndexSet<Term>,
    /// Each set of classes that one of them has.
    pub classes: FxHashSet<Classes>,
}

/// One state of a dataset. What is worked out about a node is remembered, since many links share it.
pub(crate) struct Lens<'a> {
    pub(super) index: &'a Index,
    pub(super) rules: &'a Rules,
    pub(super) agents: Agents<'a>,
    meanings: Memo<Rc<[Meaning]>>,
    superclasses: Memo<Classes>,
    classes: Memo<Classes>,
    pub(super) lives: Memo<Rc<Life>>,
    bearers: Memo<Rc<Bearers>>,
    parties: Memo<Arc<Party>>,
    nearest: Memo<Option<NamedNode>>,
    pub(super) declared: Declared,
}

impl<'a> Lens<'a> {
    pub fn new(index: &'a Index, rules: &'a Rules) -> Self {
        Self {
            index,
            rules,
            agents: Agents::new(index),
            meanings: Memo::new(),
            superclasses: Memo::new(),
            classes: Memo::new(),
            lives: Memo::new(),
            bearers: Memo::new(),
            parties: Memo::new(),
            nearest: Memo::new(),
            declared: Declared::read(index),
        }
    }

    /// What the predicate says in Kindred's terms, the most specific first. A designator is never
    /// `swapped`, since its reciprocal says the same.
    pub(super) fn meanings(&self, predicate: NamedNodeRef) -> Rc<[Meaning]> {
        self.meanings.get(predicate, || self.find_meanings(predicate).into())
    }

    /// A term of the vocabulary in force, or one that the data declares.
    pub(super) fn definition(&self, iri: NamedNodeRef) -> Option<Arc<Definition>> {
        Vocabulary::in_force().term(iri).cloned().map(Arc::new).or_else(|| self.declared.term(iri))
    }

    fn find_meanings(&self, predicate: NamedNodeRef) -> Vec<Meaning> {
        let mut meanings = Vec::new();
        let mut add = |triple: TripleRef| {
            let Some(term) = self.definition(triple.predicate) else { return };
            let (constraints, swapped) = (Constraint::all_on(&term), triple.subject != THIS.into());
            let is_mirror = swapped && term.designator.is_some();
            if !constraints.is_empty() && !is_mirror {
                let constraints =
                    constraints.into_iter().map(|c| (c, Kinds::new(&c.kinds(&term)))).collect();
                meanings.push(Meaning { term, swapped, constraints });
            }
        };
        let link = TripleRef::new(THIS, predicate, THAT);
        add(link);
        self.rules.consequences(link, add);
        meanings.sort_by_cached_key(|meaning| {
            (
                meaning.term.iri != predicate,
                Reverse(depth(&meaning.term)),
                meaning.term.name.clone(),
            )
        });
        meanings
    }

    fn far_ends(
        &self,
        from: TermRef,
        properties: &[NamedNodeRef<'static>],
        backwards: bool,
    ) -> Result<Vec<Term>> {
        let mut ends = Vec::new();
        for property in properties.iter().copied().map(Some) {
            let links = match as_node(from) {
                Some(_) if backwards => self.index.triples(None, property, Some(from)),
                Some(node) => self.index.triples(Some(node), property, None),
                None => continue,
            };
            for link in links {
                budget::check()?;
                ends.push(if backwards { link.subject.into() } else { link.object }.into_owned());
            }
        }
        // The index has them in the order in which they were loaded.
        ends.sort_by_cached_key(Term::to_string);
        ends.dedup();
        Ok(ends)
    }

    /// The values of the property, stated or inferred, in a fixed order.
    pub fn values(&self, node: TermRef, property: NamedNodeRef<'static>) -> Result<Vec<Term>> {
        self.far_ends(node, &[property], false)
    }

    /// The first value of the property that is text.
    pub fn text(&self, node: TermRef, property: NamedNodeRef<'static>) -> Result<Option<String>> {
        Ok(self.values(node, property)?.into_iter().find_map(|value| match value {
            Term::Literal(literal) => Some(literal.value().to_owned()),
            _ => None,
        }))
    }

    pub(super) fn names(&self, agent: TermRef) -> Result<Vec<Term>> {
        self.far_ends(agent, &NAMING, false)
    }

    pub(super) fn bearers(&self, name: TermRef) -> Result<Rc<Bearers>> {
        self.bearers.try_get(name, || {
            let mut nodes = self.far_ends(name, &NAMING, true)?;
            nodes.retain(|bearer| !bearer.is_literal());
            let classes =
                nodes.iter().map(|bearer| self.classes(bearer.as_ref())).collect::<Result<_>>()?;
            Ok(Rc::new(Bearers { nodes: nodes.into_iter().collect(), classes }))
        })
    }

    pub(super) fn classes(&self, node: TermRef) -> Result<Classes> {
        self.classes.try_get(node, || {
            budget::check()?;
            let held =
                as_node(node).into_iter().flat_map(|node| self.index.objects(node, rdf::TYPE));
            Ok(held.fold(0, |classes, class| classes | self.superclasses(class)))
        })
    }

    /// The vocabulary's classes that the members of a class belong to.
    fn superclasses(&self, class: TermRef) -> Classes {
        self.superclasses.get(class, || {
            let mut implied = vec![class];
            self.rules.consequences(TripleRef::new(THIS, rdf::TYPE, class), |triple| {
                implied.push(triple.object)
            });
            classes(
                Vocabulary::in_force()
                    .classes()
                    .filter(|class| implied.contains(&class.iri.as_ref().into())),
            )
        })
    }

    /// The members of one of the vocabulary's classes, stated or inferred.
    pub fn members(&self, class: NamedNodeRef) -> Result<FxHashSet<NamedOrBlankNode>> {
        let members = self.index.triples(None, Some(rdf::TYPE), Some(class.into()));
        members.map(|triple| budget::check().map(|()| triple.subject.into_owned())).collect()
    }

    /// Whether the node only stands in for a record that is not at hand.
    pub fn is_placeholder(&self, node: Node) -> Result<bool> {
        budget::check()?;
        let mut classes = self.index.marked(Some(node), Some(rdf::TYPE), None);
        let mut labels = self.index.marked(Some(node), Some(rdfs::LABEL), None);
        let is_placeholder = |(_, mark): (_, Mark)| mark.has(Mark::PLACEHOLDER);
        Ok(classes.any(is_placeholder) || labels.any(is_placeholder))
    }

    /// The stated triples that match.
    pub(super) fn stated(
        &self,
        subject: Option<Node>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
    ) -> Result<Vec<Triple>> {
        let triples = self.index.stated(subject, predicate, object);
        triples.map(|triple| budget::check().map(|()| triple.into_owned())).collect()
    }

    /// The term that an unknown one most likely misspells.
    pub(super) fn nearest(&self, unknown: &NamedNode) -> Option<NamedNode> {
        self.nearest.get(unknown.as_ref(), || {
            let in_force = || Some(&Vocabulary::in_force().nearest(unknown.as_str())?.iri);
            self.declared.nearest(unknown.as_str()).or_else(in_force).cloned()
        })
    }

    /// `a person`: the narrowest of the node's classes.
    pub(super) fn kind_in_words(&self, node: TermRef) -> Result<String> {
        let (vocabulary, set) = (Vocabulary::in_force(), self.classes(node)?);
        let held = vocabulary
            .classes()
            .enumerate()
            .filter(|(bit, class)| set & 1 << bit != 0 && !class.reused);
        let held: Vec<_> = held.map(|(_, class)| class.iri.as_ref()).collect();
        let is_narrowest = |class: &NamedNodeRef| {
            !held.iter().any(|other| other != class && vocabulary.is_at_or_below(*other, *class))
        };
        let narrowest: Vec<_> = held.iter().copied().filter(is_narrowest).collect();
        Ok(vocabulary.kinds_in_words(&narrowest).replace(" or ", " and "))
    }

    /// The node as a finding names it. A name belongs to the record of its bearer.
    pub(super) fn party(&self, node: TermRef) -> Result<Arc<Party>> {
        self.parties.try_get(node, || self.describe(node).map(Arc::new))
    }

    fn describe(&self, node: TermRef) -> Result<Party> {
        let label = as_node(node).and_then(|node| self.agents.label_of(node));
        let mut record = self.text(node, CONTROL_NUMBER)?;
        if record.is_none()
            && let Some(bearer) = self.bearers(node)?.nodes.first()
        {
            record = self.text(bearer.as_ref(), CONTROL_NUMBER)?;
        }
        Ok(Party { node: node.into_owned(), label, record })
    }
}
