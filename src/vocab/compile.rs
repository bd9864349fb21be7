//! From source files to a checked [`Vocabulary`].

use super::checks;
use super::entries::EntryReader;
use super::model::{Metadata, Place, Problems, Set};
use super::names::{
    FILE_NAME_RULE, LANGUAGE_RULE, LOCAL_NAME_RULE, is_file_name, is_language_tag, is_local_name,
};
use super::ns::{NAMESPACE, PREFIXES, k};
use super::source::{SourceFile, SourceText};
use super::vocabulary::Vocabulary;
use oxrdf::{NamedNode, NamedNodeRef};
use std::str::FromStr;

/// `base` gives the vocabulary that sources in a namespace other than Kindred's build on.
pub(super) fn compile(
    sources: &[SourceText],
    base: impl FnOnce() -> &'static Vocabulary,
) -> Result<Vocabulary, Problems> {
    let mut files = parse(sources)?;
    // The header's file leads and the rest go by name, so the order of arguments changes nothing.
    files.sort_by_key(|(source, file)| (file.vocabulary.is_none(), source.name));
    let metadata = header(&files)?;
    let base = (metadata.namespace != NAMESPACE).then(base);

    let mut reader = EntryReader::new(&metadata);
    let mut sets: Vec<Set> = Vec::new();
    for (source, file) in &files {
        for entry in &file.set {
            let place = source.place(entry.name.span().start);
            let name = entry.name.get_ref();
            if !is_file_name(name) {
                reader.problems.add(&place, format!("the set name \"{name}\" {FILE_NAME_RULE}"));
            } else if sets.iter().any(|set| set.name == *name) {
                reader.problems.add(&place, format!("the set \"{name}\" is defined twice"));
            }
            sets.push(Set {
                name: name.clone(),
                title: entry.title.clone(),
                description: entry.description.clone(),
                provisional: entry.provisional,
                since: entry.since.clone(),
                top: entry.top.as_ref().map(|top| reader.resolve(top, &place)),
            });
        }
        reader.read_terms(source, file);
    }
    for (source, file) in &files {
        reader.read_annotations(source, file);
        reader.read_translations(source, file);
    }
    let EntryReader { terms, mirrored, translations, problems, .. } = reader;
    problems.into_result()?;

    if sets.is_empty() {
        sets.push(Set {
            name: "terms".to_owned(),
            title: metadata.title.clone(),
            description: metadata.description.clone().unwrap_or_default(),
            provisional: false,
            since: None,
            top: None,
        });
    }
    let mut vocabulary = Vocabulary::new(metadata, sets, terms, base);
    vocabulary.translations = translations;
    complete_hierarchy(&mut vocabulary, &mirrored);
    checks::check(&vocabulary).into_result()?;
    Ok(vocabulary)
}

fn parse<'a>(sources: &[SourceText<'a>]) -> Result<Vec<(SourceText<'a>, SourceFile)>, Problems> {
    let mut problems = Problems::default();
    let mut files = Vec::new();
    for source in sources {
        match toml::from_str(source.text) {
            Ok(file) => files.push((*source, file)),
            Err(error) => {
                let offset = error.span().map_or(0, |span| span.start);
                problems.add(&source.place(offset), error.message());
            }
        }
    }
    problems.into_result().map(|()| files)
}

fn header(files: &[(SourceText, SourceFile)]) -> Result<Metadata, Problems> {
    let mut problems = Problems::default();
    let mut headers = files.iter().filter_map(|(source, file)| {
        let header = file.vocabulary.as_ref()?;
        Some((source.place(header.span().start), header.get_ref()))
    });
    let Some((place, metadata)) = headers.next() else {
        let file = files.first().map_or("", |(source, _)| source.name).to_owned();
        let cause = "no source has a [vocabulary] table with name, namespace, prefix and title";
        problems.add(&Place { file, line: 1 }, cause);
        return Err(problems);
    };
    for (other, _) in headers {
        problems.add(&other, format!("a second [vocabulary] table (the first is at {place}); build each vocabulary on its own"));
    }
    for cause in header_faults(metadata) {
        problems.add(&place, cause);
    }
    let language = metadata.language.to_ascii_lowercase();
    problems.into_result().map(|()| Metadata { language, ..metadata.clone() })
}

fn header_faults(metadata: &Metadata) -> Vec<String> {
    let Metadata { name, namespace, prefix, .. } = metadata;
    let mut faults = Vec::new();
    if NamedNodeRef::new(namespace).is_err() || !namespace.ends_with(['/', '#']) {
        faults.push(format!(
            "the namespace \"{namespace}\" must be an absolute IRI that ends in / or #"
        ));
    }
    if metadata.title.trim().is_empty() {
        faults.push("the title is empty".to_owned());
    }
    if !is_language_tag(&metadata.language) {
        faults.push(format!("\"{}\" {LANGUAGE_RULE}", metadata.language));
    }
    if !is_local_name(prefix) {
        faults.push(format!("the prefix \"{prefix}\" {LOCAL_NAME_RULE}"));
    }
    if let Some((_, taken)) =
        PREFIXES.iter().find(|(known, iri)| known == prefix && iri != namespace)
    {
        faults.push(format!("the prefix \"{prefix}\" already stands for {taken}"));
    }
    for text in std::iter::once(name).chain(&metadata.version).filter(|text| !is_file_name(text)) {
        faults.push(format!("\"{text}\" {FILE_NAME_RULE}"));
    }
    if ["context", "shapes", "alignments"].contains(&name.as_str()) {
        faults.push(format!("the name \"{name}\" belongs to another output file"));
    }
    for date in metadata.created.iter().chain(&metadata.modified) {
        if !toml::value::Datetime::from_str(date).is_ok_and(|parsed| parsed.time.is_none()) {
            faults.push(format!("\"{date}\" is not a date of the form YYYY-MM-DD"));
        }
    }
    if let Some(license) = metadata.license.as_ref().filter(|iri| NamedNodeRef::new(iri).is_err()) {
        faults.push(format!("the license \"{license}\" must be an IRI"));
    }
    faults
}

/// Fills in what the sources leave unsaid: default sets, default parents, and the mirror image of
/// the hierarchy for each reciprocal in `mirrored`.
fn complete_hierarchy(vocabulary: &mut Vocabulary, mirrored: &[usize]) {
    for &index in mirrored {
        let mut term = vocabulary.terms[index].clone();
        let Some(first) = vocabulary.reciprocal(term.iri.as_ref()) else { continue };
        let mirror = |iri: &NamedNode| Some(vocabulary.reciprocal(iri.as_ref())?.iri.clone());
        if term.parents.is_empty() {
            term.parents = first.parents.iter().filter_map(mirror).collect();
        }
        if let (Some(designator), Some(first)) = (&mut term.designator, &first.designator)
            && designator.listed_under.is_none()
        {
            designator.listed_under = first.listed_under.as_ref().and_then(mirror);
        }
        vocabulary.terms[index] = term;
    }
    for index in 0..vocabulary.terms.len() {
        if let (term, [only]) = (&mut vocabulary.terms[index], &vocabulary.sets[..])
            && term.set.is_empty()
        {
            term.set = only.name.clone();
        }
        let term = &vocabulary.terms[index];
        if term.designator.is_none() || !term.parents.is_empty() {
            continue;
        }
        let mut ends = term.subject.iter().chain(&term.object);
        let is_local_agent_link = vocabulary.base.is_some()
            && ends.all(|class| vocabulary.is_at_or_below(class.as_ref(), k::AGENT));
        let top = vocabulary.set(&term.set).and_then(|set| set.top.clone());
        let top = top.or_else(|| is_local_agent_link.then(|| k::RELATED_AGENT.into_owned()));
        let top = top.filter(|top| *top != term.iri);
        vocabulary.terms[index].parents.extend(top);
    }
}
