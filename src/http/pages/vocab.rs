//! The list of terms, and the page of each.

use super::{Frame, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::reply;
use crate::store::Uses;
use crate::vocab::reference::{SetView, TermView, Viewer};
use crate::vocab::{Kind, Metadata, Set, Term, Vocabulary};
use askama::Template;

#[derive(Template)]
#[template(path = "http/pages/vocab.html")]
struct VocabularyPage<'a> {
    frame: Frame,
    metadata: &'a Metadata,
    /// Where the vocabulary is, below the root.
    path: String,
    is_local: bool,
    /// The path and the title of each other vocabulary in force.
    others: Vec<(String, &'a str)>,
    filter: &'a str,
    sets: Vec<SetView<'a>>,
}

/// The whole vocabulary or one set, narrowed by the parameter `q`.
pub(in crate::http) fn list(call: &Call, vocabulary: &Vocabulary, only: Option<&Set>) -> Reply {
    let frame = Frame::new(&call.app, "Vocabulary", "/vocab");
    let filter = call.parameter("q")?.unwrap_or_default().trim();
    let words: Vec<_> = filter.split_whitespace().map(str::to_lowercase).collect();
    let term_base = format!("{}/terms/", frame.root);
    let mut sets = Viewer { vocabulary, term_base: &term_base, covers_bases: true }.sets();
    for set in &mut sets {
        set.terms.retain(|view| {
            let older = view.term.designator.iter().flat_map(|designator| &designator.older_labels);
            let texts = [&view.name, &view.term.label, &view.term.definition]
                .into_iter()
                .chain(older)
                .chain(&view.term.sections);
            let text = Vec::from_iter(texts.map(|text| text.to_lowercase())).join(" ");
            words.iter().all(|word| text.contains(word))
        });
    }
    sets.retain(|view| {
        !view.terms.is_empty() && only.is_none_or(|only| only.name == view.set.name)
    });
    // The designators are what people come for.
    sets.sort_by_key(|view| view.set.name == "core");
    let metadata = &vocabulary.metadata;
    let others =
        Vocabulary::in_force().with_bases().filter(|other| other.metadata.name != metadata.name);
    let page = VocabularyPage {
        frame,
        metadata,
        path: path_of(vocabulary),
        is_local: vocabulary.is_local(),
        others: others.map(|other| (path_of(other), other.metadata.title.as_str())).collect(),
        filter,
        sets,
    };
    Ok(call.cacheable(reply::HTML, page.render().map_err(crate::error::Error::io)?))
}

fn path_of(vocabulary: &Vocabulary) -> String {
    match vocabulary.is_local() {
        true => format!("/vocab/{}", vocabulary.metadata.name),
        false => "/vocab".to_owned(),
    }
}

impl VocabularyPage<'_> {
    fn url(&self, term: &Term) -> String {
        self.frame.href(term.iri.as_ref().into(), false).unwrap_or_default()
    }

    fn reciprocal(&self, term: &Term) -> Option<&'static Term> {
        Vocabulary::in_force().reciprocal(term.iri.as_ref())
    }
}

#[derive(Template)]
#[template(path = "http/pages/term.html")]
struct TermPage<'a> {
    frame: Frame,
    view: TermView<'a>,
    set: Option<&'a Set>,
    vocabulary_path: String,
    url: String,
    uses: Uses,
    uses_url: String,
}

pub(in crate::http) fn term(call: &Call, term: &Term) -> Reply {
    let (vocabulary, frame) =
        (Vocabulary::in_force(), Frame::new(&call.app, &term.label, "/vocab"));
    let term_base = format!("{}/terms/", frame.root);
    let view = Viewer { vocabulary, term_base: &term_base, covers_bases: true }.term(term);
    let is_class = term.kind == Kind::Class;
    let index = call.app.store.index()?;
    let iri = term.iri.as_ref();
    let uses = if is_class { index.uses_of_class(iri) } else { index.uses_of_predicate(iri) };
    let pattern = if is_class {
        format!("?subject a {} .\n  OPTIONAL {{ ?subject rdfs:label ?label }}", view.name)
    } else {
        format!(
            "?subject {} ?object .\n  OPTIONAL {{ ?subject rdfs:label ?label }}\n  OPTIONAL {{ ?object rdfs:label ?objectLabel }}",
            view.name
        )
    };
    let columns = if is_class { "?subject ?label" } else { "?subject ?label ?object ?objectLabel" };
    let uses_url = frame
        .url("/sparql", &[("query", &format!("SELECT {columns} {{\n  {pattern}\n}}\nLIMIT 100"))]);
    let home = vocabulary.defining(term);
    let url = frame.term_url(iri).unwrap_or_default();
    let set = home.set(&term.set);
    render(&TermPage { frame, view, set, vocabulary_path: path_of(home), url, uses, uses_url })
}
