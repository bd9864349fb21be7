//! The vocabulary for people: what the HTML reference and the term pages show.

use super::alignments::alignments;
use super::model::{Metadata, Set, Term, Translation};
use super::ns;
use super::vocabulary::Vocabulary;
use askama::Template;
use oxrdf::{NamedNode, NamedOrBlankNode};
use std::io;

/// The style sheet of the reference, which the server's pages share.
pub(crate) const STYLE: &str = include_str!("reference.css");

pub(crate) struct Link {
    pub text: String,
    pub href: Option<String>,
}

/// One term, with every reference to another turned into a link.
#[derive(Template)]
#[template(path = "vocab/term.html")]
pub(crate) struct TermView<'a> {
    pub term: &'a Term,
    /// The prefixed name.
    pub name: String,
    /// How deep the appendix nests the term.
    pub depth: usize,
    example: Option<String>,
    rows: Vec<(&'static str, Vec<Link>)>,
    aligned: Vec<String>,
}

pub(crate) struct SetView<'a> {
    pub set: &'a Set,
    pub terms: Vec<TermView<'a>>,
}

/// Builds views whose links to a term are `term_base` followed by its name.
pub(crate) struct Viewer<'a> {
    pub vocabulary: &'a Vocabulary,
    pub term_base: &'a str,
    /// The terms of the vocabularies that it builds on have their pages there too, as on a server.
    pub covers_bases: bool,
}

impl<'a> Viewer<'a> {
    /// Each set, with its terms nested as the appendix nests them.
    pub fn sets(&self) -> Vec<SetView<'a>> {
        let view = |set| {
            let mut terms = Vec::new();
            self.nest(set, None, 0, &mut terms);
            SetView { set, terms }
        };
        self.vocabulary.sets.iter().map(view).collect()
    }

    fn nest(
        &self,
        set: &'a Set,
        under: Option<&NamedNode>,
        depth: usize,
        views: &mut Vec<TermView<'a>>,
    ) {
        let heading = |term: &'a Term| {
            let heading = term.designator.as_ref()?.listed_under.as_ref()?;
            self.vocabulary.terms_in(set).any(|other| other.iri == *heading).then_some(heading)
        };
        let mut terms: Vec<_> =
            self.vocabulary.terms_in(set).filter(|term| heading(term) == under).collect();
        terms.sort_by_key(|term| {
            term.designator.as_ref().map(|_| (term.sections.first(), &term.label))
        });
        for term in terms {
            views.push(TermView { depth, ..self.term(term) });
            self.nest(set, Some(&term.iri), depth + 1, views);
        }
    }

    pub fn term(&self, term: &'a Term) -> TermView<'a> {
        let links = |iris: &[NamedNode]| iris.iter().map(|iri| self.link(iri)).collect::<Vec<_>>();
        let texts = |texts: &[String]| {
            texts.iter().map(|text| Link { text: text.clone(), href: None }).collect::<Vec<_>>()
        };
        let narrower =
            self.vocabulary.all_terms().filter(|other| other.parents.contains(&term.iri));
        let mut rows = vec![
            ("Subject", links(&term.subject)),
            ("Object", links(&term.object)),
            ("Broader", links(&term.parents)),
            ("Narrower", narrower.map(|other| self.link(&other.iri)).collect()),
            ("Section", texts(&term.sections)),
            ("FRAD", texts(&term.frad)),
            ("See also", links(&term.see_also)),
        ];
        if let Some(designator) = &term.designator {
            let mut reciprocal = self.link(&designator.reciprocal);
            if designator.reciprocal == term.iri {
                reciprocal = Link { text: "itself (symmetric)".to_owned(), href: None };
            }
            rows.insert(0, ("Reciprocal", vec![reciprocal]));
            rows.push(("Names of", links(&designator.names_of)));
            rows.push(("Older labels", texts(&designator.older_labels)));
        }
        rows.push(("Other languages", self.translations(term)));
        rows.retain(|(_, values)| !values.is_empty());
        let aligned =
            alignments().iter().filter(|axiom| axiom.object.as_ref() == term.iri.as_ref().into());
        let prefix = if term.reused {
            String::new()
        } else {
            format!("{}:", self.vocabulary.defining(term).metadata.prefix)
        };
        TermView {
            term,
            name: format!("{prefix}{}", term.name),
            depth: 0,
            example: term.designator.as_ref().map(|designator| designator.in_words("A", "B")),
            rows,
            aligned: aligned
                .filter_map(|axiom| match &axiom.subject {
                    NamedOrBlankNode::NamedNode(other) => Some(ns::shorten(other.as_str())),
                    NamedOrBlankNode::BlankNode(_) => None,
                })
                .collect(),
        }
    }

    fn translations(&self, term: &Term) -> Vec<Link> {
        let languages = self.vocabulary.all_translations();
        let languages = languages.filter(|translation| translation.terms.contains_key(&term.iri));
        let link = |translation: &Translation| {
            let words = self.vocabulary.words(term, &[&translation.language]);
            let definition = words.definition.map(|text| format!(": {text}")).unwrap_or_default();
            Link { text: format!("{} ({}){definition}", words.label, words.language), href: None }
        };
        languages.map(link).collect()
    }

    fn link(&self, iri: &NamedNode) -> Link {
        let vocabulary = self.vocabulary;
        let term = vocabulary.term(iri.as_ref());
        let name = match term.filter(|_| self.covers_bases) {
            Some(term) => vocabulary.served_name(term),
            None => iri.as_str().strip_prefix(&vocabulary.metadata.namespace).map(str::to_owned),
        };
        match (term, name) {
            (Some(term), Some(name)) => {
                Link { text: term.label.clone(), href: Some(format!("{}{name}", self.term_base)) }
            }
            _ => Link {
                text: ns::shorten(iri.as_str()),
                href: web_address(iri.as_str()).map(str::to_owned),
            },
        }
    }
}

/// The IRI, if following it fetches a page. Any other scheme, `javascript:` for one, stays text.
pub(crate) fn web_address(iri: &str) -> Option<&str> {
    (iri.starts_with("https://") || iri.starts_with("http://")).then_some(iri)
}

#[derive(Template)]
#[template(path = "vocab/reference.html")]
struct Reference<'a> {
    metadata: &'a Metadata,
    downloads: &'a [&'a str],
    sets: Vec<SetView<'a>>,
}

/// The whole reference as one file that needs no other, with links to the files in `downloads`.
pub(super) fn standalone_page(vocabulary: &Vocabulary, downloads: &[&str]) -> io::Result<String> {
    let sets = Viewer { vocabulary, term_base: "#", covers_bases: false }.sets();
    let page = Reference { metadata: &vocabulary.metadata, downloads, sets };
    Ok(page.render().map_err(io::Error::other)? + "\n")
}
