//! The vocabulary as an OWL 2 DL graph, following the
//! [mapping to RDF](https://www.w3.org/TR/owl2-mapping-to-rdf/).

use super::model::{Kind, Metadata, Set, Term, Translation, fill_sentence};
use super::ns::{self, k, owl};
use super::vocabulary::Vocabulary;
use oxrdf::vocab::{rdf, rdfs, xsd};
use oxrdf::{BlankNode, Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, Triple};
use std::collections::{BTreeMap, HashSet};

impl Vocabulary {
    /// The whole vocabulary, without its alignments.
    pub(crate) fn graph(&self) -> Vec<Triple> {
        self.graph_of(&self.sets)
    }

    /// The current or an earlier version: the sets that it had, under its own version IRI.
    pub(crate) fn version_graph(&self, version: &str) -> Option<Vec<Triple>> {
        let versions = self.metadata.earlier_versions.iter().chain(&self.metadata.version);
        let later: Vec<_> = versions.skip_while(|known| *known != version).collect();
        let (version, later) = later.split_first()?;
        let mut sets = self.sets.clone();
        sets.retain(|set| set.since.as_ref().is_none_or(|since| !later.contains(&since)));
        let metadata = Metadata { version: Some((*version).clone()), ..self.metadata.clone() };
        Some(Self::new(metadata, sets, self.terms.clone(), self.base).graph())
    }

    /// The part of the whole that describes one set. It stands alone as an ontology.
    pub(crate) fn set_graph(&self, set: &Set) -> Vec<Triple> {
        self.graph_of(std::slice::from_ref(set))
    }

    /// The part of the whole that describes one term.
    pub(crate) fn term_graph(&self, term: &Term) -> Vec<Triple> {
        let mut builder = Builder::new(self);
        builder.term(term);
        builder.triples
    }

    /// The terms in one more language. It is no part of the whole, so a query on that finds one label
    /// for each term.
    pub(crate) fn translation_graph(&self, translation: &Translation) -> Vec<Triple> {
        let mut builder = Builder::new(self);
        let node = self.metadata.translation_iri(&translation.language);
        builder.texts(&node, "skos:note", &translation.notes);
        builder.language = &translation.language;
        for (iri, wording) in &translation.terms {
            builder.texts(iri, "rdfs:label", [&wording.label]);
            builder.texts(iri, "skos:altLabel", &wording.other_labels);
            builder.texts(iri, "skos:definition", &wording.definition);
            let example = wording.sentence.as_ref().map(|text| fill_sentence(text, "A", "B"));
            builder.texts(iri, "skos:example", &example);
        }
        builder.with_declarations()
    }

    fn graph_of(&self, sets: &[Set]) -> Vec<Triple> {
        let mut builder = Builder::new(self);
        builder.header();
        for set in sets {
            builder.set(set);
            self.terms_in(set).for_each(|term| builder.term(term));
        }
        builder.with_declarations()
    }
}

struct Builder<'a> {
    vocabulary: &'a Vocabulary,
    /// The language of the texts that come next.
    language: &'a str,
    triples: Vec<Triple>,
    /// OWL 2 DL wants each class and property declared where it is used.
    used: BTreeMap<NamedNode, Kind>,
}

fn iri(prefixed: &str) -> NamedNode {
    NamedNode::new_unchecked(ns::expand(prefixed))
}

fn is_built_in(iri: &NamedNode) -> bool {
    let name = ns::shorten(iri.as_str());
    ["rdf:", "rdfs:", "owl:", "xsd:"].iter().any(|prefix| name.starts_with(prefix))
}

impl<'a> Builder<'a> {
    fn new(vocabulary: &'a Vocabulary) -> Self {
        let language = &vocabulary.metadata.language;
        Self { vocabulary, language, triples: Vec::new(), used: BTreeMap::new() }
    }

    fn ontology(&self) -> NamedNode {
        NamedNode::new_unchecked(&self.vocabulary.metadata.namespace)
    }

    fn add(
        &mut self,
        subject: &(impl Into<NamedOrBlankNode> + Clone),
        predicate: NamedNodeRef,
        object: impl Into<oxrdf::Term>,
    ) {
        self.triples.push(Triple::new(subject.clone(), predicate, object));
    }

    fn annotate<T: Into<oxrdf::Term>>(
        &mut self,
        subject: &NamedNode,
        property: impl Into<NamedNode>,
        values: impl IntoIterator<Item = T>,
    ) {
        let property = property.into();
        for value in values {
            self.add(subject, property.as_ref(), value);
            self.used.insert(property.clone(), Kind::Annotation);
        }
    }

    fn texts<'t>(
        &mut self,
        subject: &NamedNode,
        property: &str,
        texts: impl IntoIterator<Item = &'t String>,
    ) {
        let texts = texts.into_iter().filter(|text| !text.is_empty());
        let language = self.language;
        let tagged = |text| Literal::new_language_tagged_literal_unchecked(text, language);
        self.annotate(subject, iri(property), texts.map(tagged));
    }

    fn link(
        &mut self,
        subject: &NamedNode,
        predicate: NamedNodeRef,
        object: &NamedNode,
        kind: Kind,
    ) {
        self.add(subject, predicate, object.clone());
        self.used.insert(object.clone(), kind);
    }

    fn header(&mut self) {
        let (metadata, ontology) = (&self.vocabulary.metadata, &self.ontology());
        self.add(ontology, rdf::TYPE, owl::ONTOLOGY);
        if self.vocabulary.base.is_some() {
            self.add(ontology, owl::IMPORTS, NamedNode::new_unchecked(ns::NAMESPACE));
        }
        self.texts(ontology, "dcterms:title", [&metadata.title]);
        self.texts(ontology, "dcterms:description", &metadata.description);
        self.texts(ontology, "dcterms:source", &metadata.sources);
        self.texts(ontology, "skos:note", &metadata.notes);
        self.annotate(ontology, iri("owl:versionIRI"), metadata.version_iri());
        self.annotate(
            ontology,
            iri("dcterms:license"),
            metadata.license.iter().map(NamedNode::new_unchecked),
        );
        for (property, value) in [
            ("owl:versionInfo", metadata.version.as_ref()),
            ("dcterms:creator", metadata.creator.as_ref()),
            ("vann:preferredNamespacePrefix", Some(&metadata.prefix)),
            ("vann:preferredNamespaceUri", Some(&metadata.namespace)),
        ] {
            self.annotate(ontology, iri(property), value.map(Literal::new_simple_literal));
        }
        for (property, date) in
            [("dcterms:created", &metadata.created), ("dcterms:modified", &metadata.modified)]
        {
            // xsd:date is not among the datatypes of OWL 2.
            let typed =
                |date| Literal::new_typed_literal(format!("{date}T00:00:00Z"), xsd::DATE_TIME);
            self.annotate(ontology, iri(property), date.iter().map(typed));
        }
    }

    fn set(&mut self, set: &Set) {
        let node = &self.vocabulary.metadata.set_iri(&set.name);
        self.texts(node, "dcterms:title", [&set.title]);
        self.texts(node, "dcterms:description", [&set.description]);
        self.annotate(node, iri("dcterms:isPartOf"), [self.ontology()]);
    }

    fn term(&mut self, term: &Term) {
        let node = &term.iri;
        if !is_built_in(node) {
            self.add(node, rdf::TYPE, term.kind.owl_type());
        }
        if term.reused {
            // Its label, domain and range are its own vocabulary's to give.
            self.texts(node, "vann:usageNote", [&term.definition]);
        } else {
            self.definition(term);
        }
        self.texts(node, "skos:scopeNote", &term.note);
        self.annotate(node, k::SECTION, term.sections.iter().map(Literal::new_simple_literal));
        self.texts(node, k::FRAD_ELEMENT.as_str(), &term.frad);
        self.annotate(node, rdfs::SEE_ALSO, term.see_also.iter().cloned());
        self.annotate(node, iri("dcterms:isPartOf"), [self.vocabulary.metadata.set_iri(&term.set)]);
    }

    fn definition(&mut self, term: &Term) {
        let node = &term.iri;
        self.texts(node, "rdfs:label", [&term.label]);
        // Vocabulary browsers look for one or the other.
        self.texts(node, "skos:definition", [&term.definition]);
        self.texts(node, "rdfs:comment", [&term.definition]);
        self.annotate(node, rdfs::IS_DEFINED_BY, [self.ontology()]);
        let provisional = self.vocabulary.set(&term.set).is_some_and(|set| set.provisional);
        self.annotate(
            node,
            iri("vs:term_status"),
            [Literal::from(if provisional { "testing" } else { "stable" })],
        );
        let below =
            if term.kind == Kind::Class { rdfs::SUB_CLASS_OF } else { rdfs::SUB_PROPERTY_OF };
        for parent in &term.parents {
            self.link(node, below, parent, term.kind);
        }
        self.end(term, rdfs::DOMAIN, "domain", &term.subject);
        self.end(term, rdfs::RANGE, "range", &term.object);

        if term.symmetric {
            self.add(node, rdf::TYPE, owl::SYMMETRIC_PROPERTY);
        }

        let Some(designator) = &term.designator else { return };
        if designator.reciprocal == term.iri {
            self.add(node, rdf::TYPE, owl::SYMMETRIC_PROPERTY);
        } else {
            self.link(node, owl::INVERSE_OF, &designator.reciprocal, Kind::Object);
        }
        let example = format!("A {0} B: {1}.", term.name, designator.in_words("A", "B"));
        self.texts(node, "skos:example", [&example]);
        self.texts(node, "skos:altLabel", &designator.older_labels);
        self.annotate(node, k::LISTED_UNDER, designator.listed_under.clone());
    }

    fn end(&mut self, term: &Term, predicate: NamedNodeRef, end: &str, classes: &[NamedNode]) {
        self.used.extend(classes.iter().map(|class| (class.clone(), Kind::Class)));
        match classes {
            [] => {}
            [class] => self.add(&term.iri, predicate, class.clone()),
            // OWL allows no class expression on an annotation property.
            _ if term.kind == Kind::Annotation => {
                self.annotate(
                    &term.iri,
                    iri(&format!("dcam:{end}Includes")),
                    classes.iter().cloned(),
                );
            }
            _ => {
                // Fixed labels keep the output the same from run to run.
                let node =
                    |suffix: &str| BlankNode::new_unchecked(format!("{}-{end}{suffix}", term.name));
                let cell = |index: usize| node(&format!("-{index}"));
                self.add(&term.iri, predicate, node(""));
                self.add(&node(""), rdf::TYPE, owl::CLASS);
                self.add(&node(""), owl::UNION_OF, cell(0));
                for (index, class) in classes.iter().enumerate() {
                    self.add(&cell(index), rdf::FIRST, class.clone());
                    let rest: oxrdf::Term = if index + 1 < classes.len() {
                        cell(index + 1).into()
                    } else {
                        rdf::NIL.into()
                    };
                    self.add(&cell(index), rdf::REST, rest);
                }
            }
        }
    }

    fn with_declarations(mut self) -> Vec<Triple> {
        for (node, kind) in std::mem::take(&mut self.used) {
            if !is_built_in(&node) {
                self.add(&node, rdf::TYPE, kind.owl_type());
            }
        }
        let mut seen = HashSet::new();
        self.triples.retain(|triple| seen.insert(triple.clone()));
        self.triples
    }
}
